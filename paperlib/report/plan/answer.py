"""The first screen of a plan's report, and its headline."""

from __future__ import annotations

from typing import Any

import numpy as np

from paperlib.models.planning import ALREADY_MET, OUT_OF_REACH, Outcome
from paperlib.report.plan.assumptions import assumptions
from paperlib.report.plan.figures import draw_course, draw_floor
from paperlib.report.report import Report

_VERY_HIGH_USE, _VERY_FAST_RISE = 0.85, 0.03
_TITLE = "What would it take for {place} to have a TFR of at most {target:g} in {years:d year}?"


def plan_answer(report: Report, outcome: Outcome) -> None:
    """Say and draw what the plan takes, or why there is none."""
    values = _values(outcome)
    report.first_screen(_TITLE, _answer(report, outcome), assumptions(report, outcome), **values)
    _cautions(report, outcome, values)
    if outcome.course:
        draw_course(report, outcome.course, outcome.unchanged)
    else:
        draw_floor(report, outcome)
    _headline(report, outcome.status, values)


def _values(outcome: Outcome) -> dict[str, Any]:
    today, course = outcome.unchanged, outcome.course
    return {
        "target": outcome.target_tfr,
        "years": outcome.years,
        "age": outcome.start_age,
        "tfr": today.tfr[0],
        "lowest_tfr": outcome.lowest_tfr,
        "share": outcome.share,
        "users_now": today.users[0],
        "final_users": outcome.final_users,
        "prevalence": today.users[0] / today.wives[0],
        "prevalence_needed": course.users[-1] / course.wives[-1] if course else np.nan,
        "first_acceptors": course.acceptors[0] if course else np.nan,
        "last_acceptors": course.acceptors[-2] if course else np.nan,
        "all_acceptors": outcome.all_acceptors,
        "births_averted": outcome.births_averted,
    }


def _answer(report: Report, outcome: Outcome) -> str:
    if outcome.status == OUT_OF_REACH:
        return """The target is **out of reach** by contraception from age {age:g}. If every wife
            of that age and over used a method, the TFR would go from {tfr:.2f} to
            {lowest_tfr:.2f}."""
    counts_users = report.rates.survey.using is not None
    if outcome.status == ALREADY_MET and not counts_users:
        return "The TFR is {tfr:.2f}, so the target is **already met** and needs no more users."
    if outcome.status == ALREADY_MET:
        first = """The TFR is {tfr:.2f}, so the target is **already met**; if use stays as it is at
            each age, today's {users_now:count} users will be {final_users:count} in
            {years:d year}."""
    elif counts_users:
        first = """If use rises at ages {age:g} and over, a TFR of {target:g}, against {tfr:.2f}
            today, takes **{final_users:count} users** in {years:d year}: {prevalence_needed:.0%} of
            wives, where today there are {users_now:count} users ({prevalence:.0%})."""
    else:
        first = """If use rises at ages {age:g} and over, a TFR of {target:g}, against {tfr:.2f}
            today, takes **{final_users:count} fully protected wives** in {years:d year}."""
    if np.isnan(outcome.all_acceptors):
        return f"{first} For the acceptors, give a column for a method, or set `attrition`."
    subject = "Keeping use as it is" if outcome.status == ALREADY_MET else "That"
    needs = "needs **{first_acceptors:count} acceptors**, who take up a method"
    if outcome.years == 1:
        return f"{first} {subject} {needs}."
    years = "in the first year and {last_acceptors:count} in the last"
    return f"{first} {subject} {needs}, {years}."


def _cautions(report: Report, outcome: Outcome, values: dict[str, Any]) -> None:
    if outcome.status == ALREADY_MET or report.rates.survey.using is None:
        return
    pace = (values["prevalence_needed"] - values["prevalence"]) / outcome.years
    if values["prevalence_needed"] > _VERY_HIGH_USE:
        report.caution(
            """Use by {prevalence_needed:.0%} of wives would leave few who are pregnant or want a
            child, so this plan is arithmetic more than a prospect.""",
            **values,
        )
    elif outcome.share > _VERY_HIGH_USE:
        report.caution(
            """Of the wives aged {age:g} and over who would use no method, {share:.0%} must use one,
            so this plan is arithmetic more than a prospect.""",
            **values,
        )
    elif pace > _VERY_FAST_RISE:
        report.caution(
            "Use would have to rise by {points:.1f} points every year.", points=100 * pace
        )


def _headline(report: Report, status: str, values: dict[str, Any]) -> None:
    names = (
        *("prevalence", "prevalence_needed", "users_now", "final_users"),
        *("first_acceptors", "last_acceptors", "all_acceptors", "births_averted", "lowest_tfr"),
    )
    results = {name: values[name] for name in names}
    if report.rates.survey.using is None:
        results |= dict.fromkeys(("prevalence", "prevalence_needed", "users_now"), np.nan)
    report.headline(tfr=values["tfr"], status=status, users_needed=values["share"], **results)
