"""Solve a plan for a target, or find why it has no answer."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from paperlib.models.contraception import is_operation
from paperlib.models.plan import Course, Plan
from paperlib.models.policy import Policy
from paperlib.models.tabular import steady

REACHABLE, ALREADY_MET, OUT_OF_REACH = "reachable", "already met", "out of reach"


@dataclass(frozen=True)
class Outcome:
    """A plan for a target: its `status`, and the `share` of today's non-users who must start.

    `course` is the plan's, and None if the target is out of reach. `unchanged` is the course if
    use stays as it is, and `lowest_tfr` what all the non-users from the start age would bring.
    """

    plan: Plan
    target_tfr: float
    start_age: float
    years: int
    status: str
    share: float
    course: Course | None
    unchanged: Course
    lowest_tfr: float

    @property
    def births_averted(self) -> float:
        """Births in the years after today, against use staying as it is."""
        if self.course is None:
            return np.nan
        return float((self.unchanged.births - self.course.births).sum())

    @property
    def all_acceptors(self) -> float:
        """Acceptors in all the years of the plan; NaN if attrition is unknown."""
        return float(self.course.acceptors[:-1].sum()) if self.course else np.nan

    @property
    def operations(self) -> float:
        """Sterilisations in all the years. One cannot pass to another wife, so none is netted."""
        by_method = self.course.gross_acceptors_by_method if self.course else {}
        return float(sum(np.nansum(by_method[name]) for name in by_method if is_operation(name)))

    @property
    def final_users(self) -> float:
        """Users in the last year."""
        return float(self.course.users[-1]) if self.course else np.nan


def solved(plan: Plan, target_tfr: float, start_age: float, years: int) -> Outcome:
    """Find the straight path of use that brings the TFR to a target in so many years."""
    policy = Policy.start_at(start_age)
    share = steady(plan.share_needed(policy, target_tfr))
    if share <= 0:
        status, share = ALREADY_MET, 0.0
    elif share <= 1:
        status = REACHABLE
    else:
        status, share = OUT_OF_REACH, np.nan
    course = None if np.isnan(share) else plan.course(plan.towards(policy.given(share), years))
    lowest_tfr = float(plan.fertility(plan.use_under(policy.given(1))).sum())
    unchanged = plan.course(plan.unchanged(years))
    return Outcome(plan, target_tfr, start_age, years, status, share, course, unchanged, lowest_tfr)
