"""Net maternity, the growth rate that it implies, and what a policy does to both."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paperlib.models.arrays import Floats, Values, group_edges, non_negative, share_above, shares
from paperlib.models.lotka import lotka_root
from paperlib.models.policy import Policy
from paperlib.models.tabular import Tabular, age_labels, steady

_ROUNDING = 1e-12


@dataclass(frozen=True)
class UsersNeeded:
    """The share of users that a target rate needs, or why no share fits.

    Attributes
    ----------
    share
        Between 0 and 1, or NaN when the target is out of reach.
    status
        "reachable"; "already met" (the share is 0); "met at the least share" (the policy's
        fixed parts pass the target at the least share that it allows); or "out of reach".
    lowest_rate
        The growth rate at the greatest share that the policy allows.
    unconstrained
        The solution of the linear equation, which may lie outside 0 to 1.
    """

    share: Values
    status: Values
    lowest_rate: Values
    unconstrained: Values

    @property
    def feasible(self) -> Values:
        """Whether the policy can bring growth to the target or below it."""
        return self.status != "out of reach"

    def __str__(self) -> str:
        if np.ndim(self.share):
            return repr(self)
        if self.status == "out of reach":
            if np.isinf(self.lowest_rate):
                return "out of reach: the policy leaves no births"
            return f"out of reach: the lowest rate is {steady(self.lowest_rate):.4f}"
        if self.status == "already met":
            return "already met"
        return f"{steady(self.share):.1%}" + (
            "" if self.status == "reachable" else f" ({self.status})"
        )


class NetMaternity(Tabular):
    """Daughters that a newborn girl will bear in each age group, allowing for mortality.

    A group's births all count at its midpoint. A policy that starts inside a group
    takes its share of them in proportion to the years on each side.

    Parameters
    ----------
    age
        The age at which each group starts.
    births
        One value a group, or an array whose last axis runs over the groups.
    width
        Years in each group. By default the last is as wide as the one before.
    among_non_users
        The share of each group's births that would be prevented if all who use no method yet
        started. A policy acts on these alone.

    Examples
    --------
    >>> women = NetMaternity([20, 25, 30], [0.5, 0.6, 0.4])
    >>> round(float(women.growth_rate()), 5)
    0.01499
    >>> print(women.users_needed(Policy.start_at(25), target_rate=0))
    50.0%
    """

    def __init__(
        self,
        age: ArrayLike,
        births: ArrayLike,
        width: ArrayLike | None = None,
        *,
        among_non_users: ArrayLike = 1.0,
    ) -> None:
        self.among_non_users = shares("among_non_users", among_non_users)
        self.edges = group_edges(age, width)
        self.age, self.width = self.edges[:-1], np.diff(self.edges)
        self.midpoint = self.age + self.width / 2
        self.births = non_negative("births", births)
        if self.births.shape[-1:] != self.age.shape:
            raise ValueError(f"births must have one value for each of {self.age.size} age groups")

    @classmethod
    def from_rates(
        cls,
        age: ArrayLike,
        asfr: ArrayLike,
        survival: ArrayLike,
        *,
        share_female: ArrayLike = 1 / 2.05,
        married: ArrayLike = 1.0,
        width: ArrayLike | None = None,
    ) -> NetMaternity:
        """Multiply births per woman-year by the shares married, female and alive.

        `survival` is the share of girls alive in each group: person-years over width
        (nLx / n) in good practice, or lx at the group's start as the papers have it.
        """
        years = np.diff(group_edges(age, width))
        daughters = non_negative("asfr", asfr) * shares("share_female", share_female)
        alive = shares("survival", survival) * shares("married", married)
        return cls(age, daughters * alive * years, years)

    @property
    def nrr(self) -> Values:
        """The net reproduction rate, R0."""
        return self.births.sum(axis=-1)

    @property
    def mean_age(self) -> Values:
        """The mean age of net maternity."""
        return self.births @ self.midpoint / self.nrr

    @property
    def variance(self) -> Values:
        """The variance of the age of net maternity."""
        return np.maximum(self.births @ self.midpoint**2 / self.nrr - self.mean_age**2, 0)

    @property
    def first_age(self) -> float:
        """The lower limit of childbearing, which is the start of the first group with births."""
        return float(self.age[self.births.reshape(-1, self.age.size).any(axis=0).argmax()])

    @cached_property
    def _root(self) -> Values:
        return lotka_root(self.midpoint, self.births)

    def growth_rate(self, method: str = "exact") -> Values:
        """The intrinsic rate r: Lotka's root ("exact"), or ln(R0) / mean age ("mean-age")."""
        if method not in ("exact", "mean-age"):
            raise ValueError(f"method must be 'exact' or 'mean-age', not {method!r}")
        return self._root if method == "exact" else np.log(self.nrr) / self.mean_age

    def discounted(self, rate: ArrayLike) -> Floats:
        """Each group's term in Lotka's equation at `rate`."""
        return self.births * np.exp(-np.asarray(rate, dtype=float)[..., None] * self.midpoint)

    def tail(self, rate: ArrayLike, age: float = 0.0) -> Values:
        """The part of Lotka's sum at `rate` that comes from `age` onward."""
        return self.discounted(rate) @ share_above(self.edges, age)

    def scaled(self, factor: ArrayLike) -> NetMaternity:
        """The schedule with its births multiplied by a `factor`, or by one for each group."""
        births = self.births * np.asarray(factor)
        return NetMaternity(self.age, births, self.width, among_non_users=self.among_non_users)

    def under(self, policy: Policy, share: ArrayLike | None = None) -> NetMaternity:
        """The schedule that remains under a policy. `share`, one or many, is its unknown share."""
        if share is None:
            policy._require_shares()
        kept, removed = policy._births_kept(self.edges, self.among_non_users)
        factor = kept - shares("share", 0 if share is None else share)[..., None] * removed
        return NetMaternity(
            self.age, self.births * np.where(factor > _ROUNDING, factor, 0), self.width
        )

    def reduction(self, policy: Policy, method: str = "exact", rate: float | None = None) -> Values:
        """The fall in r under a policy: "exact", or "first-order" as in Verma's (14) and (17).

        `rate` stands in for the present rate, where a paper starts from a rounded one.
        """
        if method not in ("exact", "first-order"):
            raise ValueError(f"method must be 'exact' or 'first-order', not {method!r}")
        now, after = self._root if rate is None else rate, self.under(policy)
        if method == "exact":
            return now - after._root
        years_open = policy._years_open(self.edges, self.among_non_users)
        mean_age = np.vecdot(self.discounted(now), self.midpoint * years_open)
        return (1 - after.tail(now)) / mean_age

    def users_needed(self, policy: Policy, target_rate: ArrayLike) -> UsersNeeded:
        """Solve for the policy's unknown share, so that growth settles at `target_rate`."""
        if not np.isfinite(target_rate).all():
            raise ValueError("target_rate must be a finite number")
        kept, removed = policy._births_kept(self.edges, self.among_non_users)
        least, most = policy.limits
        terms = self.discounted(target_rate)
        excess, leverage = np.vecdot(terms, kept) - 1, np.vecdot(terms, removed)
        with np.errstate(divide="ignore", invalid="ignore"):
            solution = excess / leverage
        cases = [
            terms.sum(axis=-1) <= 1 + _ROUNDING,
            excess - most * leverage > _ROUNDING,
            (excess - least * leverage < -_ROUNDING) | (leverage == 0),
        ]
        words = ["already met", "out of reach", "met at the least share"]
        return UsersNeeded(
            share=np.select(cases, [0.0, np.nan, least], np.clip(solution, least, most))[()],
            status=np.select(cases, words, "reachable")[()],
            lowest_rate=self.under(policy, most)._root,
            unconstrained=solution,
        )

    def _summary(self) -> tuple[str, dict[str, Any]]:
        return "Net maternity", {"age": age_labels(self.edges), "births": self.births}
