"""What a plan assumes, in words, and which of its parameters change nothing."""

from __future__ import annotations

from paperlib.models.plan import OTHER, Plan
from paperlib.paper import text
from paperlib.report.plan.inputs import (
    first_counted_age,
    guesses_girls,
    is_operation,
    typed_attrition,
)
from paperlib.report.plan.outcome import ALREADY_MET, Outcome
from paperlib.report.report import Report
from paperlib.report.shared.effectiveness import (
    USUAL_EFFECTIVENESS,
    births_prevented,
    users_of_no_named_method,
)
from paperlib.report.shared.premises import ALL_TO_WIVES, NO_MIGRATION


def assumptions(report: Report, outcome: Outcome) -> list[str]:
    """List the plan's assumptions, the weightiest first."""
    if outcome.status == ALREADY_MET:
        held_still = "at each age the share married, and the birth rate, stay as they are"
    else:
        held_still = "marriage, and fertility without contraception, stay as they are at each age"
    items = [held_still, *_on_methods(report, outcome.plan)]
    if outcome.status != ALREADY_MET:
        items += [ALL_TO_WIVES, "users are as fertile as other wives of their age"]
    if report.rates.life_table is not None:
        items.append("women die by the life table")
    return [*items, NO_MIGRATION]


def _names_reversible_methods(plan: Plan) -> bool:
    return any(name != OTHER and not is_operation(name) for name in plan.use)


def _on_methods(report: Report, plan: Plan) -> list[str]:
    if _names_reversible_methods(plan):
        return _on_a_mix(report, plan)
    if OTHER not in plan.use:
        return [
            "new users are sterilised, as all of today's are",
            "no one gives up after an operation",
        ]
    other = plan.method(OTHER)
    prevented = births_prevented(other.effectiveness)
    giving_up = f"{100 * other.attrition:g}%"
    if list(plan.use) == [OTHER]:
        return [
            f"a method prevents {prevented}",
            f"{giving_up} of users give up each year (`attrition`)",
        ]
    return [
        f"any method but sterilisation prevents {prevented}",
        f"{giving_up} of the users who are not sterilised give up each year (`attrition`)",
        "at each age, the sterilised stay the same share of all users",
    ]


def _on_a_mix(report: Report, plan: Plan) -> list[str]:
    other = plan.method(OTHER)
    protection = USUAL_EFFECTIVENESS
    if unnamed := users_of_no_named_method(report.rates.survey):
        protected = f"{100 * other.effectiveness:g}% protected (`effectiveness`)"
        protection = f"{USUAL_EFFECTIVENESS}, and {unnamed} are {protected}"
    if report.run.parameters["attrition_by_method"]:
        giving_up = "users give up each method at the rate that the table of methods shows"
    else:
        giving_up = """users give up a named method as often as first-year users in the United
            States, which overstates the acceptors if many are settled users
            (`attrition_by_method`)"""
    items = [protection, giving_up, "new users choose methods as today's of their age do"]
    if OTHER in plan.use:
        items.append(
            f"""{100 * other.attrition:g}% of the users whose method is not given give up each year
            (`attrition`)"""
        )
    return items


def caution_on_what_is_filled_in(report: Report, outcome: Outcome) -> None:
    """Say what stands in for the deaths and the girls, if the user gave none."""
    sentences = []
    if report.rates.life_table is None:
        sentences.append("There is no life table (`--mortality`), so nobody dies in this plan.")
    if guesses_girls(report.rates, outcome.years):
        girls = """Girls under {first:g}, whom the file does not count, are estimated from the ratio
            of its two youngest groups."""
        sentences.append(text.filled(girls, {"first": first_counted_age(report.rates)}))
    if sentences and outcome.course:
        report.caution(" ".join(sentences))


def caution_on_idle_parameters(report: Report, outcome: Outcome) -> None:
    """Name each parameter that was set, but that reaches none of the users, or only some."""
    parameters, plan = report.run.parameters, outcome.plan
    for name in ("attrition", "effectiveness"):
        if not report.is_default(name) and OTHER not in plan.use:
            report.caution(
                """The parameter {name} changes nothing, because the file gives every user's
                method. To change the rates of giving up, set attrition_by_method.""",
                name=name,
            )
    reaches_only_some = OTHER in plan.use and _names_reversible_methods(plan)
    if reaches_only_some and not report.is_default("attrition"):
        report.caution(
            """The parameter attrition applies only to the users whose method is not given. For the
            others, set attrition_by_method."""
        )
    typed = typed_attrition(parameters["attrition_by_method"])
    if absent := [name for name in typed if name not in plan.use]:
        report.caution(
            "The file has no column for {names}, so `attrition_by_method` changes nothing there.",
            names=" or ".join(absent),
        )
