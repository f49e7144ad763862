"""A target for fertility or growth, and the new users of contraception that it takes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from paperlib.models.arrays import Floats, Values
from paperlib.models.maternity import NetMaternity, UsersNeeded
from paperlib.models.policy import Policy
from paperlib.models.survey import Survey

NO_LIFE_TABLE = "unknown without a life table"


@dataclass(frozen=True, eq=False)
class Goal:
    """A target for a population: a total fertility rate `tfr`, or else a growth `rate`.

    A policy's shares are shares of those who use no method now. A target rate needs `women`, the
    net maternity. `effectiveness` replaces the usual one for the users of no named method.

    Examples
    --------
    >>> asfr, women, married, using = np.array([[0.3], [1000], [0.9], [0.5]])
    >>> half = Survey(np.array([20.0, 30.0]), asfr, women, married, using)
    >>> round(float(Goal(half, tfr=2.1).outcome(Policy.start_at(20))["prevalence_needed"]), 3)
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

    def _schedule(self, births: Floats) -> NetMaternity:
        edges, preventable = self.survey.edges, self.survey.preventable(self.effectiveness)
        return NetMaternity(edges[:-1], births, np.diff(edges), among_non_users=preventable)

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
            return UsersNeeded(np.nan, NO_LIFE_TABLE, np.nan, np.nan)
        return self.schedule.users_needed(policy, self.rate or 0.0)

    def outcome(self, policy: Policy) -> dict[str, Values]:
        """The share that the policy needs, the least that it can reach, and the users it means."""
        survey, needed = self.survey, self.needed(policy)
        fixed, slope = policy._by_group(survey.edges)
        starting = fixed + slope * np.asarray(needed.share)[..., None]
        more = (survey.wives * (1 - survey._or("using", np.nan)) * starting).sum(axis=-1)
        more = more * (needed.status != "already met")
        lowest_tfr, lowest_rate = self.after(policy, policy.limits[1])
        return {
            "users_needed": needed.share,
            "feasible": np.nan if needed.status is NO_LIFE_TABLE else needed.feasible,
            "status": needed.status,
            "lowest_rate": lowest_rate,
            "lowest_tfr": lowest_tfr,
            "prevalence": survey.prevalence,
            "prevalence_needed": survey.prevalence + more / survey.wives.sum(axis=-1),
            "more_users": more,
        }
