"""The users and acceptors that a target takes, year by year."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from paperlib.models.contraception import OTHER
from paperlib.models.planning import Outcome
from paperlib.paper import charts
from paperlib.report import track_record
from paperlib.report.views import View, filled_columns, macros, needs_users

if TYPE_CHECKING:
    from paperlib.report.report import Report

_BASIS = (
    "A target is reachable if the model's arithmetic can meet it. The range of TFR is what has "
    "followed such a rise in use in eight cases of ten, between past surveys. If the plan is "
    "beyond that record, the range is an extrapolation."
)
_YEAR_TITLES = {
    "year": "Year|d",
    "wives": "Wives|count",
    "users": "Users|count",
    "acceptors": "Acceptors|count",
    "births": "Births|count",
    "tfr": "TFR|.2f",
}
_METHOD_TITLES = {
    "method": "Method",
    "effectiveness": "Effectiveness|.1%",
    "attrition": "Give up each year|.0%",
    "users_now": "Users today|count",
    "final_users": "Users at the end|count",
    "first_acceptors": "Acceptors, first year|count",
    "last_acceptors": "Acceptors, last year|count",
}


def _headline(report: Report, outcome: Outcome) -> dict[str, Any]:
    acceptors = outcome.course.acceptors if outcome.course else [np.nan] * 2
    record = track_record.of_plans()
    low, _, high = outcome.forecast(record)
    use = {
        "prevalence": outcome.prevalence,
        "prevalence_needed": outcome.prevalence_needed,
        "users_now": outcome.unchanged.users[0],
    }
    return {
        "tfr": outcome.unchanged.tfr[0],
        "status": outcome.status.value,
        "users_needed": outcome.share,
        **(dict.fromkeys(use, np.nan) if report.rates.survey.using is None else use),
        "final_users": outcome.final_users,
        "first_acceptors": acceptors[0],
        "last_acceptors": acceptors[-2],
        "all_acceptors": outcome.all_acceptors,
        "births_averted": outcome.births_averted,
        "lowest_tfr": outcome.lowest_tfr,
        "final_tfr": outcome.row()["final_tfr"],
        "tfr_low": low,
        "tfr_high": high,
        "beyond_record": outcome.course
        and ("no" if record.covers(outcome.prevalence, outcome.rise, outcome.years) else "yes"),
        "demand": outcome.plan.demand,
        "basis": _BASIS,
    }


def _figure(report: Report, outcome: Outcome) -> None:
    if outcome.course:
        charts.course(report, outcome.course, outcome.unchanged)
        return
    rates = {
        "Today": outcome.unchanged.tfr[0],
        "If all who can start do": outcome.lowest_tfr,
    }
    if outcome.target_prevalence is None:
        rates["Target"] = outcome.target_tfr
    caption = "Total fertility today, and the lowest that contraception can bring."
    charts.bars(report, "answer", caption, "Total fertility rate", rates, ".2f")


def _explain(report: Report, outcome: Outcome) -> None:
    years = pd.DataFrame((outcome.course or outcome.unchanged).columns())
    caption = "Year 0 is today. A year's acceptors are those needed to reach the next year's users."
    if outcome.course is None:
        years["acceptors"] = np.nan
        years.loc[1:, ["users", "births", "tfr"]] = np.nan
        # From this year on, the wives include girls whose births depend on the plan.
        years.loc[years["year"] > report.rates.survey.edges[0], "wives"] = np.nan
        caption = "Without a plan, only the wives are known beyond today."
    report.table("plan", caption, years, filled_columns(years, _YEAR_TITLES))
    report.tell("users", "over_the_years", outcome)
    if outcome.course and list(outcome.plan.use) != [OTHER]:
        _by_method(report, outcome)


def _by_method(report: Report, outcome: Outcome) -> None:
    assert outcome.course
    users, acceptors = outcome.course.users_by_method, outcome.course.acceptors_by_method
    by_year = [
        {
            "year": year,
            "method": name,
            "users": users[name][year],
            "acceptors": acceptors[name][year],
        }
        for name in users
        for year in range(outcome.years + 1)
    ]
    report.save("plan_by_method", by_year)
    rows = pd.DataFrame(
        {
            "method": macros("shared")["method"](name)[0],
            **traits._asdict(),
            "users_now": users[name][0],
            "final_users": users[name][-1],
            "first_acceptors": acceptors[name][0],
            "last_acceptors": acceptors[name][-2],
        }
        for name, traits in outcome.plan.traits.items()
    )
    caption = "Each method's users, and its acceptors where it is known how many give it up."
    report.table("plan_methods", caption, rows, filled_columns(rows, _METHOD_TITLES))


def _add(report: Report, outcome: Outcome) -> None:
    users_now = outcome.unchanged.users[0]
    row = {
        "years": outcome.years,
        "attrition": report.run.parameters.get("attrition"),
        "users": users_now,
        "more_users": outcome.final_users - users_now,
        "acceptors_a_year": outcome.all_acceptors / outcome.years,
        "acceptors_to_keep_use": outcome.unchanged.acceptors[:-1].mean(),
        "final_users": outcome.final_users,
    }
    report.save("acceptors", [row])


def _compare(report: Report, name: str, labelled: list[tuple[str, Outcome]]) -> None:
    rows = pd.DataFrame({"variant": label, **outcome.row()} for label, outcome in labelled)
    titles = {
        "variant": "If",
        "status": "The target is",
        "final_tfr": "TFR at the end|.2f",
        "final_users": "Users at the end|count",
        "acceptors_a_year": "Acceptors in a mean year|count",
    }
    report.table(name, "The plan under other assumptions.", rows, filled_columns(rows, titles))


VIEWS = {Outcome: View("users", _headline, _figure, _explain, _add, _compare, needs_users)}
