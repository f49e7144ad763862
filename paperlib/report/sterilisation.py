"""What a programme of sterilisation does to births."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from paperlib.models.sterilisation import Programme, RateNeeded, Wives
from paperlib.report.views import View, filled_columns, macros

if TYPE_CHECKING:
    from paperlib.report.report import Report

_BASIS = (
    "The numbers of wives at each age, and the fertility of those not sterilised, are held still. "
    "Unless a file counts women at all ages, the wives' share of the population is an estimate, "
    "and the operations and any birth rate per 1,000 people rest on it."
)


def _knows_population(report: Report, wives: Wives) -> bool:
    return bool(macros("sterilisation", report=report)["knows_population"](wives))


def _per_wife(report: Report, fertility: Any) -> Any:
    """Births per wife have no meaning if many births must be outside marriage."""
    is_meaningless = report.rates and report.rates.survey.has_births_outside_marriage
    return fertility * np.nan if is_meaningless else fertility


def _headline(report: Report, run: Programme) -> dict[str, Any]:
    floor, _ = run.wives.floor()
    return {
        "birth_rate": run.birth_rate[0],
        "final_birth_rate": run.birth_rate[-1],
        "drop": run.drop[-1],
        "greatest_drop": 1 - floor / run.birth_rate[0],
        "tfr": report.rates.tfr if report.rates else np.nan,
        "lowest_birth_rate": floor,
        "married_per_person": run.wives.married_per_person,
        "basis": _BASIS,
    }


def _figure(report: Report, run: Programme) -> None:
    label, scale = "Births\n(start = 100)", 100 / run.birth_rate[0]
    if _knows_population(report, run.wives):
        label, scale = "Births per\n1,000 people", 1
    ax = report.axes("Years since the start", label, size=(7, 2.4))
    ax.plot(scale * run.birth_rate, label="With the programme")
    ax.set_ylim(0, 1.1 * scale * run.birth_rate.max())
    ax.locator_params(axis="x", integer=True)
    caption = "Births in each year of the programme, among wives of unchanging number and ages."
    report.figure(ax, "programme", caption, f"Line chart by year. {caption}")


def _explain(report: Report, run: Programme) -> None:
    frame = pd.DataFrame(
        {
            "year": range(run.years + 1),
            "share_sterilised": run.share,
            "operations_per_1000": run.operations,
            "marital_fertility": _per_wife(report, run.marital_fertility),
            "birth_rate": run.birth_rate,
            "drop": run.drop,
        }
    )
    report.save("programme", frame)
    titles = {
        "year": "Year|d",
        "share_sterilised": "Of the eligible and unsterilised, those sterilised in the year|.1%",
        "operations_per_1000": "Operations per 1,000 people|.1f",
        "marital_fertility": "Births per wife|.4f",
        "birth_rate": "Birth rate|.1f",
        "drop": "Drop in births|.1%",
    }
    if not _knows_population(report, run.wives):
        del titles["birth_rate"]
    years = sorted({0, 1, *range(0, run.years, 5 * (1 + run.years // 51)), run.years})
    caption = "The course of the programme. A negative drop is a rise."
    report.table("selected_years", caption, frame.loc[years], filled_columns(frame, titles))
    report.tell("sterilisation", "limits", run)
    _rule_of_thumb(report, run)
    _wives_by_age(report, run.wives)


def _rule_of_thumb(report: Report, run: Programme) -> None:
    """It starts from no one sterilised, so is shown only beside such a start."""
    years = np.array([year for year in (1, 5, 10, 15) if year <= run.years])
    everyone = run.wives.but(eligible=1, next_birth=0).programme(15, rate_per_1000=run.operations)
    frame = {
        "year": years,
        "sterilised": run.wives_sterilised[years],
        "sterilised_all_eligible": everyone.wives_sterilised[years],
        "drop": run.drop[years],
        "drop_all_eligible": everyone.drop[years],
        "naive": run.wives.naive_drop(1, run.operations.cumsum()[years - 1]),
    }
    titles = {"year": "Year|d", "sterilised": "Wives sterilised|.1%", "drop": "Drop in births|.1%"}
    if run.wives.has_rule_of_eligibility:
        titles["drop_all_eligible"] = "Drop, if all were eligible|.1%"
    caption = """The same operations, against the rule of thumb that each one ends an average wife's
        births for good. That rule ignores their ages, and that they grow older."""
    if run.sterilised[0].any():
        report.save("shortcut", frame)
    else:
        report.table(
            "shortcut", caption, frame, titles | {"naive": "Drop by the rule of thumb|.1%"}
        )


def _wives_by_age(report: Report, wives: Wives) -> None:
    single_years = pd.DataFrame(
        {
            "age": wives.age,
            "married_share": wives.married_share,
            "marital_fertility": _per_wife(report, wives.marital_fertility),
            "eligible": wives.eligible,
        }
    )
    report.save("wives", single_years)
    if report.rates:
        return
    five_years = single_years.groupby(wives.age // 5).agg(
        {
            "age": lambda ages: f"{ages.min():g} to {ages.max():g}",
            "married_share": "sum",
            "marital_fertility": "mean",
            "eligible": "mean",
        }
    )
    titles = {
        "age": "Age",
        "married_share": "Share of all wives|.1%",
        "marital_fertility": "Births per wife|.4f",
        "eligible": "Eligible|.1%",
    }
    report.table("wives_by_group", "The wives by age; births are per year.", five_years, titles)


def _add_limits(report: Report, needed: RateNeeded) -> None:
    floor, operations_at_floor = needed.wives.floor()
    limits = {
        "lowest_birth_rate": floor,
        "p0": operations_at_floor,
        "rate_needed": needed.rate_per_1000,
        "feasible": needed.feasible,
        "reason": needed.reason,
    }
    report.save("limits", [limits])


VIEWS = {
    Programme: View(
        "sterilisation", _headline, _figure, _explain, sets_target=lambda run: run.operations.any()
    ),
    RateNeeded: View("sterilisation", add=_add_limits),
}
