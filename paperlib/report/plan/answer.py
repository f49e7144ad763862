"""The first screen of a plan's report, and its headline."""

from __future__ import annotations

from typing import Any

import numpy as np

from paperlib.models.plan import OTHER
from paperlib.models.policy import Policy
from paperlib.models.survey import Goal
from paperlib.report import not_to_wives
from paperlib.report.plan.assumptions import (
    assumptions,
    caution_on_idle_parameters,
    caution_on_what_is_filled_in,
)
from paperlib.report.plan.figures import draw_course, draw_floor
from paperlib.report.plan.outcome import ALREADY_MET, OUT_OF_REACH, Outcome
from paperlib.report.report import Report
from paperlib.report.shared.effectiveness import USUAL_EFFECTIVENESS, births_prevented
from paperlib.report.shared.fertility_alone import draw_fertility
from paperlib.report.shared.goals import DOES_NOT_APPLY, fall_in_fertility_needed
from paperlib.report.shared.premises import (
    ALL_TO_WIVES,
    caution_on_fertile_non_users,
    use_explains_births,
)

NOT_TO_WIVES = "births outside marriage"
_FEW_ACCEPTORS, _MANY_ACCEPTORS = 0.02, 0.25
_VERY_HIGH_USE, _VERY_FAST_RISE = 0.85, 0.03
_TITLE = "What would it take for {place} to have a TFR of at most {target:g} in {years:d year}?"


def plan_answer(report: Report, outcome: Outcome) -> None:
    """Say and draw what the plan takes, or why there is none."""
    values = _values(outcome)
    if premises_fail(report, outcome):
        _withhold(report, outcome, values)
        return
    report.first_screen(_TITLE, _answer(report, outcome), assumptions(report, outcome), **values)
    caution_on_what_is_filled_in(report, outcome)
    _cautions(report, outcome, values)
    if outcome.course:
        draw_course(report, outcome.course, outcome.unchanged)
    else:
        draw_floor(report, outcome)
    _headline(report, outcome.status, values)


def premises_fail(report: Report, outcome: Outcome) -> bool:
    """Whether the plan needs new users, and too few wives are unprotected for today's births."""
    effectiveness = report.run.parameters["effectiveness"]
    is_explained = use_explains_births(report.rates.survey, effectiveness)
    return outcome.status != ALREADY_MET and not is_explained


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
            today, takes **{final_users:count} users** in {years:d year}, on top of those that
            today's use would give."""
    subject = "Keeping use as it is" if outcome.status == ALREADY_MET else "That"
    needs = "needs **{first_acceptors:count} acceptors**, who take up a method"
    if outcome.years == 1:
        return f"{first} {subject} {needs}."
    years = "in the first year and {last_acceptors:count} in the last"
    return f"{first} {subject} {needs}, {years}."


def _cautions(report: Report, outcome: Outcome, values: dict[str, Any]) -> None:
    survey, parameters = report.rates.survey, report.run.parameters
    if survey.using is None:
        report.caution("The file has no column of users, so only the new ones are counted.")
    if not survey.births_are_to_wives:
        report.caution(
            """Not all these births can be to wives. The users here are wives only, so any unmarried
            women who use a method come on top of them."""
        )
    if survey.eligible is not None:
        report.caution("The share eligible for sterilisation is not used.")
    caution_on_idle_parameters(report, outcome)
    if outcome.acceptors_netted > _FEW_ACCEPTORS * outcome.all_acceptors:
        report.caution(
            """These acceptors are a net figure. At some ages the plan needs fewer users than carry
            on from the year before, as when sterilised wives are widowed, and that surplus is set
            against the need at other ages. Counted age by age, all its years together take
            {more:count} more.""",
            more=outcome.acceptors_netted,
        )
    if outcome.traditional_acceptors > _MANY_ACCEPTORS * outcome.all_acceptors:
        report.caution(
            "Of the acceptors, {share:.0%} take up a traditional method, which needs no supplies.",
            share=outcome.traditional_acceptors / outcome.all_acceptors,
        )
    if outcome.status == ALREADY_MET or survey.using is None:
        return
    if outcome.course:
        caution_on_fertile_non_users(report, survey, parameters["effectiveness"], outcome.start_age)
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


def _withhold(report: Report, outcome: Outcome, values: dict[str, Any]) -> None:
    """Say why there is no plan, and give the fall in fertility, which needs no count of wives."""
    survey = report.rates.survey
    if survey.births_are_to_wives:
        _use_too_high(report, outcome, values)
    else:
        _births_outside_marriage(report, values)
    goal, policy = Goal(survey, tfr=outcome.target_tfr), Policy.start_at(outcome.start_age)
    report.add_to_answer(fall_in_fertility_needed(goal, policy))


def _births_outside_marriage(report: Report, values: dict[str, Any]) -> None:
    survey = report.rates.survey
    verdict = "**This table cannot say**, since it gives use among wives only."
    answer = f"{verdict} {not_to_wives.finding(survey)}"
    report.first_screen(_TITLE, answer, not_to_wives.ASSUMPTIONS, **values)
    not_to_wives.explain(report, survey)
    _headline(report, NOT_TO_WIVES, _only_todays(values))


def _use_too_high(report: Report, outcome: Outcome, values: dict[str, Any]) -> None:
    report.first_screen(
        _TITLE,
        """**This table cannot say**, since its births and its use do not fit together. On the
        assumptions below, at some ages each wife who uses no method would have more than one birth
        a year, so one of them is wrong.""",
        [
            ALL_TO_WIVES,
            "users are as fertile as other wives of their age, but for their method",
            f"""{USUAL_EFFECTIVENESS}, and any other prevents
            {births_prevented(outcome.plan.method(OTHER).effectiveness)}""",
        ],
        **values,
    )
    report.caution(
        """Count as married all women in any union. Or, if users are less protected than this, give
        their use without the methods and set a lower `effectiveness`."""
    )
    draw_fertility(report, report.rates.survey)
    _headline(report, DOES_NOT_APPLY, _only_todays(values))


def _only_todays(values: dict[str, Any]) -> dict[str, Any]:
    known = {name: values[name] for name in ("tfr", "users_now", "prevalence")}
    return dict.fromkeys(values, np.nan) | known


def _headline(report: Report, status: str, values: dict[str, Any]) -> None:
    names = (
        *("prevalence", "prevalence_needed", "users_now", "final_users"),
        *("first_acceptors", "last_acceptors", "all_acceptors", "births_averted", "lowest_tfr"),
    )
    results = {name: values[name] for name in names}
    if report.rates.survey.using is None:
        results |= dict.fromkeys(("prevalence", "prevalence_needed", "users_now"), np.nan)
    report.headline(tfr=values["tfr"], status=status, users_needed=values["share"], **results)
