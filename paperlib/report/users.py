"""How many must start contraception for a target, and what a given policy does."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from paperlib.models.goal import Effect, Goal, Needed
from paperlib.models.policy import Policy
from paperlib.models.status import Status
from paperlib.paper import charts, text
from paperlib.report.schedule import draw_fertility
from paperlib.report.views import View, filled_columns, macros, needs_users, status_in_words

if TYPE_CHECKING:
    from paperlib.report.report import Report

_POLICY = {"policy": "Policy", "words": "What it is"}


def in_words(policy: Policy) -> str:
    """Describe a policy for a table's first column."""
    return text.capitalised(macros("shared")["policy"](policy)[0])


def _headline(report: Report, needed: Needed) -> dict[str, Any]:
    goal = needed.goal
    return {
        "nrr": goal.women.nrr if goal.women else np.nan,
        "r": goal.women.growth_rate() if goal.women else np.nan,
        "users_needed": needed.share,
        "status": needed.status.value,
        "tfr": goal.survey.tfr,
        "lowest_rate": needed.lowest_rate,
        "lowest_tfr": needed.lowest_tfr,
        "prevalence": needed.prevalence,
        "prevalence_needed": needed.prevalence_needed,
        "more_users": needed.more_users,
        "aim": f"{macros('shared')['target'](goal)[0]}, with users from age {needed.start_age:g}",
    }


def _figure(report: Report, needed: Needed) -> None:
    """Draw what new users would do; or fertility alone, if they are not needed or not known."""
    goal, share = needed.goal, needed.share
    if needed.status is Status.NO_LIFE_TABLE:
        draw_fertility(report, goal.survey)
        return
    if needed.status is Status.MET and not np.isnan(goal.survey.tfr):
        to_target = (
            goal.tfr / goal.survey.tfr if goal.tfr else 1 / goal.schedule.tail(goal.rate or 0)
        )
        draw_fertility(report, goal.survey, "Target", to_target)
        return
    least, most = needed.policy.limits
    # Go a little past the share that is needed, but at most half way from it to the greatest.
    end = most if np.isnan(share) else min(max(1.5 * share, least + 0.2), (share + most) / 2)
    shares = np.linspace(least, end)
    measure = "Total fertility rate" if goal.tfr else "Long-run growth (% a year)"
    ax = report.axes(
        f"Non-users who start from age {needed.start_age:g} (%)", measure, size=(7, 2.9)
    )
    ax.plot(100 * shares, _measured(goal, needed.policy, shares), label="With the new users")
    ax.axhline(goal.tfr or 100 * (goal.rate or 0), color="C1", ls="--", label="Target")
    if share > 0:
        label = text.format_value(share, ".1%")
        ax.plot(100 * share, _measured(goal, needed.policy, share), "o", color="black", label=label)
    ax.legend()
    caption = f"{'Total fertility' if goal.tfr else 'Long-run growth'} as more non-users start."
    report.figure(ax, "answer", caption, f"Line chart, with a line for the target. {caption}")


def _measured(goal: Goal, policy: Policy, shares: Any) -> Any:
    tfr, rate = goal.after(policy, shares)
    return tfr if goal.tfr else 100 * rate


def _explain(report: Report, needed: Needed) -> None:
    """Show the sum behind the answer, and how the answer depends on the start age."""
    report.tell("users", "working", needed)
    if not needs_users(needed):
        return
    ages = range(15, 41, 5)
    shares = [needed.goal.needed(Policy.start_at(age)).share for age in ages]
    titles = {"age": "Start age|d", "users_needed": "Non-users who must start|.1%"}
    caption = """The share who must start, if all do so at one age and no one stops. A dash means
        that the target is out of reach."""
    report.table("start_ages", caption, {"age": ages, "users_needed": shares}, titles)


def _compare_needs(report: Report, name: str, labelled: list[tuple[str, Needed]]) -> None:
    frame = pd.DataFrame({"policy": label, **needed.row()} for label, needed in labelled)
    shown = frame.assign(words=[in_words(needed.policy) for _, needed in labelled])
    shown.loc[shown["status"] == Status.OVERSHOT, ["users_needed", "prevalence_needed"]] = np.nan
    shown.loc[shown["status"] != Status.OUT_OF_REACH, ["lowest_tfr", "lowest_rate"]] = np.nan
    shown["lowest_rate"] = shown["lowest_rate"].astype(object).replace(-np.inf, "no births")
    shown["status"] = [status_in_words(needed) for _, needed in labelled]
    titles = {
        **_POLICY,
        "target_rate": "Target growth|.2%",
        "target_tfr": "Target TFR|g",
        "status": "The target is",
        "users_needed": "Non-users who must start|.1%",
        "prevalence_needed": "Use among wives|.1%",
        "lowest_tfr": "TFR if all start|.2f",
        "lowest_rate": "Growth if all start|.2%",
    }
    caption = "What each policy needs. Its proportions are of those who use no method today."
    report.table(name, caption, shown, filled_columns(shown, titles))
    report.save(name, frame)
    if (frame["status"] == Status.OVERSHOT).any():
        report.tell("users", "more_than_met")


def _effect_headline(report: Report, effect: Effect) -> dict[str, Any]:
    return {"tfr": effect.goal.survey.tfr, "new_tfr": effect.tfr, "new_rate": effect.rate}


def _effect_figure(report: Report, effect: Effect) -> None:
    goal = effect.goal
    if np.isnan(effect.tfr):
        rates = {"Today": goal.schedule.growth_rate(), "Under the policy": effect.rate}
        caption = "Long-run growth, today and under the policy."
        charts.bars(report, "answer", caption, "Growth (% a year)", rates, ".2%")
    else:
        births = {"Today": goal.survey.tfr, "Under the policy": effect.tfr}
        caption = "Total fertility, today and under the policy."
        charts.bars(report, "answer", caption, "Births per woman", births, ".2f")


def _compare_effects(report: Report, name: str, labelled: list[tuple[str, Effect]]) -> None:
    frame = pd.DataFrame({"policy": label, **effect.row()} for label, effect in labelled)
    shown = frame.assign(words=[in_words(effect.policy) for _, effect in labelled])
    titles = {**_POLICY, "tfr": "New TFR|.2f", "nrr": "New R₀|.3f", "r": "New growth|.2%"}
    caption = "What each policy would do in the long run."
    report.table(name, caption, shown, filled_columns(shown, titles))
    report.save(name, frame)


VIEWS = {
    Needed: View(
        "users", _headline, _figure, _explain, compare=_compare_needs, sets_target=needs_users
    ),
    Effect: View(
        "users",
        _effect_headline,
        _effect_figure,
        compare=_compare_effects,
        sets_target=lambda effect: True,
    ),
}
