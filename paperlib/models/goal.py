"""A target for fertility or growth, and the new users of contraception that it takes."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from paperlib.models.arrays import Floats, Values
from paperlib.models.contraception import Method, unnamed
from paperlib.models.maternity import NetMaternity, UsersNeeded
from paperlib.models.plan import Plan
from paperlib.models.planning import Outcome
from paperlib.models.policy import Policy
from paperlib.models.status import Status
from paperlib.models.survey import Survey
from paperlib.models.uncertainty import intervals


@dataclass(frozen=True, eq=False)
class Goal:
    """A target for a population: a total fertility rate `tfr`, or else a growth `rate`.

    A policy's shares are shares of those who use no method now. A target rate needs `women`, the
    net maternity. `effectiveness` replaces the usual one for the users of no named method.

    Examples
    --------
    >>> asfr, women, married, using = np.array([[0.3], [1000], [0.9], [0.5]])
    >>> half = Survey(np.array([20.0, 30.0]), asfr, women, married, using)
    >>> round(Goal(half, tfr=2.1).solve(Policy.start_at(20)).prevalence_needed, 3)
    0.683
    """

    survey: Survey
    women: NetMaternity | None = None
    rate: float | None = None
    tfr: float | None = None
    effectiveness: float | None = None

    def __post_init__(self) -> None:
        if self.tfr is None and self.rate is None:
            raise ValueError("give a target tfr, or a target rate")

    @property
    def methods(self) -> dict[str, Method]:
        """The traits of the methods in use."""
        return self.survey.traits(unnamed(self.effectiveness))

    @cached_property
    def _preventable(self) -> Floats:
        return self.survey.preventable(self.effectiveness)

    def _schedule(self, births: Floats) -> NetMaternity:
        edges = self.survey.edges
        return NetMaternity(edges[:-1], births, np.diff(edges), among_non_users=self._preventable)

    @cached_property
    def schedule(self) -> NetMaternity:
        """Net maternity, knowing which of its births new users can prevent."""
        if self.women is None:
            raise ValueError("these rates came without survival")
        return self._schedule(self.women.births)

    def after(self, policy: Policy, share: Values) -> tuple[Values, Values]:
        """Total fertility and the growth rate (NaN without survival) if `share` start."""
        births = np.nan_to_num(self.survey.asfr) * np.diff(self.survey.edges)
        # A file of net maternity alone has no total fertility, and adding its NaN keeps that.
        tfr = self._schedule(births).under(policy, share).nrr + 0 * self.survey.tfr
        if self.women is None:
            return tfr, np.nan * tfr
        return tfr, self.schedule.under(policy, share).growth_rate()

    def needed(self, policy: Policy) -> UsersNeeded:
        """Solve for the policy's unknown share. For a target TFR, `lowest_rate` has no meaning."""
        if self.tfr is not None:
            over_target = self._schedule(self.survey.asfr * np.diff(self.survey.edges) / self.tfr)
            return over_target.users_needed(policy, 0.0)
        if self.women is None:
            return UsersNeeded(np.nan, Status.NO_LIFE_TABLE, np.nan, np.nan)
        return self.schedule.users_needed(policy, self.rate or 0.0)

    def outcome(self, policy: Policy) -> dict[str, Values]:
        """As `solve`, by name, and for many populations at once."""
        survey, needed = self.survey, self.needed(policy)
        fixed, slope = policy._by_group(survey.edges)
        starting = fixed + slope * np.asarray(needed.share)[..., None]
        more = (survey.wives * (1 - survey._or("using", np.nan)) * starting).sum(axis=-1)
        more = more * (needed.status != Status.MET)
        lowest_tfr, lowest_rate = self.after(policy, policy.limits[1])
        return {
            "users_needed": needed.share,
            "feasible": np.nan if needed.status is Status.NO_LIFE_TABLE else needed.feasible,
            "status": needed.status,
            "lowest_rate": lowest_rate,
            "lowest_tfr": lowest_tfr,
            "prevalence": survey.prevalence,
            "prevalence_needed": survey.prevalence + more / survey.wives.sum(axis=-1),
            "more_users": more,
        }

    def solve(self, policy: Policy) -> Needed:
        """Find how many of today's non-users must start, under a policy with an unknown share."""
        start_age, outcome = policy.sought.age, self.outcome(policy)
        status = Status(str(outcome.pop("status")))
        del outcome["feasible"]
        share, *others = map(float, outcome.values())
        return Needed(self, policy, start_age, status, share, *others)

    def apply(self, policy: Policy) -> Effect:
        """Find what a policy does, if all its shares are given."""
        policy._require_shares()
        tfr, rate = self.after(policy, 0)
        survey, starting = self.survey, policy._by_group(self.survey.edges)[0]
        more = survey.wives * (1 - survey._or("using", np.nan)) @ starting
        prevalence = survey.prevalence + more / survey.wives.sum()
        return Effect(self, policy, float(tfr), float(rate), float(prevalence), float(more))


@dataclass(frozen=True, eq=False)
class Needed:
    """What a `policy` needs to meet a `goal`. What the data do not fix is NaN.

    Attributes
    ----------
    status, share
        Whether the target can be met, and the share of non-users who must start at `start_age`.
    lowest_rate, lowest_tfr
        Long-run growth and total fertility if all who can start do.
    prevalence, prevalence_needed, more_users
        Use among today's wives, before and after, and the number of the new users.
    """

    goal: Goal = field(repr=False)
    policy: Policy = field(repr=False)
    start_age: float
    status: Status
    share: float
    lowest_rate: float
    lowest_tfr: float
    prevalence: float
    prevalence_needed: float
    more_users: float

    @property
    def applied(self) -> Policy:
        """The policy with its share filled in, or with its greatest if none is enough."""
        if self.status is Status.MET:
            return Policy.start_at(self.start_age, 0)
        return self.policy.given(self.policy.limits[1] if np.isnan(self.share) else self.share)

    def over(self, plan: Plan, years: int) -> Outcome:
        """The same use, reached in so many `years` as the women of a `plan` grow older."""
        return plan.solve(self.policy, self.goal.apply(self.applied).tfr, years)

    def by_chance(self, births: Floats, seed: int = 0) -> Chance:
        """Set 95% intervals about the figures for a target rate, from the counted `births`."""
        women = self.goal.schedule
        ends = intervals(women, births, self.policy, self.goal.rate or 0.0, seed=seed)
        estimates = {"nrr": women.nrr, "r": women.growth_rate(), "users_needed": self.share}
        return Chance({name: (estimates[name], *ends[name]) for name in ends})

    def row(self) -> dict[str, Any]:
        """The figures, as a table has them."""
        goal = self.goal
        return {
            "target_rate": np.nan if goal.tfr else goal.rate,
            **goal.outcome(self.policy),
            "status": self.status.value,
            "target_tfr": goal.tfr or np.nan,
        }


@dataclass(frozen=True, eq=False)
class Effect:
    """What a `policy` leaves of total fertility and long-run growth, and the use that it means."""

    goal: Goal = field(repr=False)
    policy: Policy = field(repr=False)
    tfr: float
    rate: float
    prevalence: float
    more_users: float

    @property
    def applied(self) -> Policy:
        """The policy, under the name that `Needed` has for it."""
        return self.policy

    def row(self) -> dict[str, float]:
        """The figures, as a table has them. R₀ needs survival, and growth also some births."""
        row = dict.fromkeys(["nrr", "r", "reduction", "first_order"], np.nan) | {"tfr": self.tfr}
        if self.goal.women is not None:
            before = self.goal.schedule
            row["nrr"] = before.under(self.policy).nrr
            if row["nrr"] > 0:
                row["r"], row["reduction"] = self.rate, before.reduction(self.policy)
                row["first_order"] = before.reduction(self.policy, "first-order")
        return row


@dataclass(frozen=True)
class Chance:
    """For "nrr", "r" and "users_needed": the estimate, and the two ends of its interval."""

    intervals: dict[str, tuple[float, float, float]]
