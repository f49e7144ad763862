"""The goal of a report on the share of users, and what its parts are called."""

from __future__ import annotations

from paperlib.models.goal import Goal
from paperlib.models.tabular import steady
from paperlib.paper import text

OVERSHOT = "met at the least share"
"""The status of a policy that cannot be made small enough to just meet the target."""
PASSED = "more than met"
"""What a report calls that."""


def answerable(goal: Goal) -> bool:
    """Whether the target is a TFR, or there is survival by which to judge a growth rate."""
    return goal.tfr is not None or goal.women is not None


def share_who_stop(share: float, stopping_of: str) -> str:
    """Name a share who stop or restart, with those of whom it is a share."""
    per_cent = f"{100 * share:g}%"
    if stopping_of == "users":
        return f"{per_cent} of those who start"
    return f"new users numbering {per_cent} of today's non-users"


def target_name(goal: Goal) -> str:
    """Name the target, with its figure."""
    if goal.tfr is None:
        return f"growth of at most {text.format_value(goal.rate, '.2%')} a year"
    return f"a TFR of at most {text.format_value(goal.tfr, 'g')}"


def measured_from_replacement(goal: Goal) -> bool:
    """Whether replacement, rather than a target rate above it, is the level to measure from."""
    if goal.tfr is not None or (goal.rate or 0) < 0:
        return False
    return steady(float(goal.schedule.nrr)) < 0.995


def factor_to_level(goal: Goal) -> float:
    """The factor on every rate that would just reach the level that fertility is measured from."""
    if goal.tfr is not None:
        return goal.tfr / goal.survey.tfr
    if measured_from_replacement(goal):
        return 1 / goal.schedule.tail(0)
    return 1 / goal.schedule.tail(goal.rate or 0)
