"""The goal of a report on the share of users, and what its parts are called."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from paperlib.inputs.rates import Rates
from paperlib.models.arrays import Values
from paperlib.models.maternity import UsersNeeded
from paperlib.models.policy import Policy
from paperlib.models.survey import Goal, Survey
from paperlib.models.tabular import steady
from paperlib.paper import text
from paperlib.report.shared.premises import use_explains_births

OVERSHOT = "met at the least share"
"""The status of a policy that cannot be made small enough to just meet the target."""
PASSED = "more than met"
"""What a report calls that."""
NO_LIFE_TABLE = "unknown without a life table"
DOES_NOT_APPLY = "model does not apply"


@dataclass(frozen=True, eq=False)
class UnanswerableGoal(Goal):
    """A goal for which the data fix no share of users. Whatever they do not fix is NaN.

    Either it is a growth rate and there is no survival, or the wives' use cannot explain the
    births. In the second case the rates can still show that the target is met already.
    """

    def __post_init__(self) -> None:
        """Allow a target rate without net maternity."""

    def needed(self, policy: Policy) -> UsersNeeded:
        """No share, and as its status the reason; or no users, if the target is met."""
        if lacks_life_table(self):
            return UsersNeeded(np.nan, NO_LIFE_TABLE, np.nan, np.nan)
        if super().needed(policy).status == "already met":
            return UsersNeeded(0.0, "already met", np.nan, np.nan)
        return UsersNeeded(np.nan, DOES_NOT_APPLY, np.nan, np.nan)

    def outcome(self, policy: Policy) -> dict[str, Values]:
        """As for any goal, without what rests on the missing survival or the failed premise."""
        outcome = super().outcome(policy)
        if outcome["status"] != "already met":
            outcome["feasible"] = np.nan
        if not use_explains_births(self.survey, self.effectiveness):
            outcome["lowest_rate"] = outcome["lowest_tfr"] = np.nan
        return outcome


def goal(rates: Rates, target_rate: float, target_tfr: float | None, effectiveness: float) -> Goal:
    """The goal of a report: a target TFR if one is given, or else the growth rate."""
    measurable = target_tfr is not None or rates.net_maternity is not None
    if measurable and use_explains_births(rates.survey, effectiveness):
        return rates.goal(target_rate, target_tfr, effectiveness)
    women = rates.net_maternity
    return UnanswerableGoal(rates.survey, women, target_rate, target_tfr, effectiveness)


def answerable(goal: Goal) -> bool:
    """Whether the data can say what new users would do towards this goal."""
    return not isinstance(goal, UnanswerableGoal)


def lacks_life_table(goal: Goal) -> bool:
    """Whether the target is a growth rate, and there is no survival by which to judge it."""
    return goal.tfr is None and goal.women is None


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


def fall_in_fertility_needed(goal: Goal, policy: Policy) -> str:
    """Say what share of the births from the start age must go, to whomever they are born."""
    all_women = Survey(goal.survey.edges, goal.survey.asfr)
    fall = Goal(all_women, goal.women, goal.rate, goal.tfr).needed(policy).share
    if np.isnan(fall):
        sentence = "The target would be missed even with no births from age {age:g}."
    elif goal.tfr is None:
        sentence = """To bring long-run growth from {rate:.2%} a year to {target_rate:.2%},
            fertility from age {age:g} would have to fall by {fall:.1%}."""
    else:
        sentence = """To bring total fertility from {tfr:.2f} to {target_tfr:g}, fertility from age
            {age:g} would have to fall by {fall:.1%}."""
    tfr, rate = goal.after(policy, 0)
    targets = {"target_tfr": goal.tfr, "target_rate": goal.rate}
    return text.filled(
        sentence, {"age": policy.ages[0], "fall": fall, "tfr": tfr, "rate": rate, **targets}
    )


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
