"""A plan's tables: its years, its methods, and how its answer moves with the assumptions."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from paperlib.models.contraception import OTHER, Method, is_operation
from paperlib.models.plan import Plan
from paperlib.models.planning import REACHABLE, Outcome, solved
from paperlib.report.plan.inputs import guesses_girls, method_name
from paperlib.report.report import Report
from paperlib.report.shared.columns import filled_columns

_YEAR_COLUMNS = {
    "year": "Year|d",
    "wives": "Wives|count",
    "users": "Users|count",
    "acceptors": "Acceptors|count",
    "births": "Births|count",
    "tfr": "TFR|.2f",
}


def plan_years(report: Report, outcome: Outcome) -> None:
    """Tabulate each year. Where there is no plan, only today's row and the wives are known."""
    years = pd.DataFrame((outcome.course or outcome.unchanged).columns())
    if outcome.course is None:
        years["acceptors"] = np.nan
        years.loc[1:, ["users", "births", "tfr"]] = np.nan
        # From this year on, the wives include girls whose births depend on the plan.
        years.loc[years["year"] > report.rates.survey.edges[0], "wives"] = np.nan
        caption = "Without a plan there are only today's figures."
        report.table("plan", caption, years[:1], filled_columns(years, _YEAR_COLUMNS))
        report.save("plan", years)
        return
    caption = "Year 0 is today. A year's acceptors are those needed to reach the next year's users."
    report.table("plan", caption, years, filled_columns(years, _YEAR_COLUMNS))
    report.save("plan", years)
    if outcome.status == REACHABLE:
        report.say(
            """Of the wives aged {age:g} and over who would otherwise use no method, {share:.0%}
            use one by year {years:d}. Against use staying as it is, the plan averts
            **{averted:count} births** in years 1 to {years:d}.""",
            age=outcome.start_age,
            share=outcome.share,
            years=outcome.years,
            averted=outcome.births_averted,
        )


def plan_methods(report: Report, outcome: Outcome) -> None:
    """Tabulate the users and acceptors of each method, if the file gives any."""
    plan, course = outcome.plan, outcome.course
    if course is None:
        report.say("There is no plan to divide among the methods.")
        return
    if list(plan.use) == [OTHER]:
        report.say(
            "With a column for each method, such as sterilised or pill, each gets its own row."
        )
        return
    by_year = [
        {"year": year, "method": name, "users": users, "acceptors": acceptors}
        for name in plan.use
        for year, (users, acceptors) in enumerate(
            zip(course.users_by_method[name], course.acceptors_by_method[name], strict=True)
        )
    ]
    report.save("plan_by_method", by_year)
    rows = [
        {
            "method": method_name(name),
            **plan.method(name)._asdict(),
            "users_now": course.users_by_method[name][0],
            "final_users": course.users_by_method[name][-1],
            "first_acceptors": course.acceptors_by_method[name][0],
            "last_acceptors": course.acceptors_by_method[name][-2],
        }
        for name in plan.use
    ]
    columns = {
        "method": "Method",
        "effectiveness": "Effectiveness|.1%",
        "attrition": "Give up each year|.0%",
        "users_now": "Users today|count",
        "final_users": "Users at the end|count",
        "first_acceptors": "Acceptors, first year|count",
        "last_acceptors": "Acceptors, last year|count",
    }
    report.table("plan_methods", "Each method's users and acceptors.", rows, columns)
    if any(map(is_operation, plan.use)):
        report.say(
            """The plan takes **{total:count} operations** in {years:d year}. They are counted age
            by age. The table's acceptors are net of any users to spare at other ages, such as
            sterilised wives who are widowed, and so can be fewer.""",
            total=outcome.operations,
            years=outcome.years,
        )


def plan_sensitivity(report: Report, outcome: Outcome) -> None:
    """Solve the plan again, with one assumption changed at a time."""
    if outcome.course is None:
        report.say("There is no plan to vary.")
        return
    target, age, years = outcome.target_tfr, outcome.start_age, outcome.years
    cases = {"As above": outcome}
    for name, plan in _variations(report, outcome):
        cases[name] = solved(plan, target, age, years)
    if outcome.status == REACHABLE:
        cases["Five more years are allowed"] = solved(outcome.plan, target, age, years + 5)
    rows = [
        {
            "variant": name,
            "status": case.status,
            "final_users": case.final_users,
            "acceptors_a_year": case.all_acceptors / case.years,
        }
        for name, case in cases.items()
    ]
    columns = {
        "variant": "If",
        "status": "The target is",
        "final_users": "Users at the end|count",
        "acceptors_a_year": "Acceptors in a mean year|count",
    }
    report.table("plan_sensitivity", "Each row changes one assumption.", rows, columns)


def _variations(report: Report, outcome: Outcome) -> Iterator[tuple[str, Plan]]:
    plan = outcome.plan
    reversible = {name: plan.method(name) for name in plan.use if not is_operation(name)}

    def with_methods(changed: dict[str, Method]) -> Plan:
        return plan.but(methods={**plan.methods, **changed})

    if reversible and not np.isnan(outcome.all_acceptors):
        losing_more = {
            name: method._replace(attrition=min(method.attrition + 0.1, 1))
            for name, method in reversible.items()
        }
        name = "Ten more in a hundred users of reversible methods give up each year"
        yield name, with_methods(losing_more)
    if reversible and outcome.status == REACHABLE:
        failing_more = {
            name: method._replace(effectiveness=0.9 * method.effectiveness)
            for name, method in reversible.items()
        }
        yield "Reversible methods prevent a tenth fewer births", with_methods(failing_more)
    ages = np.arange(plan.women.size)
    fewer = np.where(ages < 25, 0.8, 1)
    if not report.rates.survey.has_births_outside_marriage:
        yield (
            "A fifth fewer women under 25 are married",
            plan.but(married=fewer * plan.married, asfr=fewer * plan.asfr),
        )
    first_age = report.rates.survey.edges[0]
    if guesses_girls(report.rates, outcome.years):
        fewer = np.where(ages < first_age, 0.9, 1)
        yield (
            f"There are a tenth fewer girls under {first_age:g}",
            plan.but(women=fewer * plan.women),
        )
