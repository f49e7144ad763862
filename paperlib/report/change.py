"""How far marriage and contraception account for the change in births between surveys."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from paperlib.models.change import AGE_EDGES, Causes, Prediction, Surveys
from paperlib.models.tabular import age_labels, steady
from paperlib.paper import charts
from paperlib.report.views import View, filled_columns

if TYPE_CHECKING:
    from paperlib.report.report import Report

_AGES = age_labels(AGE_EDGES)
_BORROWED = (
    "The prediction borrows another population's fertility without contraception. A gap from it "
    "may say more about those rates than about contraception."
)
_ONE_SURVEY = "Where a file has one survey, there is no earlier one from which to predict it."


def _headline(report: Report, result: Prediction) -> dict[str, Any]:
    predicted, observed = result.predicted_tfr[-1], result.observed_tfr[-1]
    baseline = result.source or f"Survey of {result.surveys.years[0]}"
    if np.isnan(predicted):
        baseline, observed = "No earlier survey", result.surveys.tfr[-1]
    return {
        "tfr": report.rates.tfr,
        "baseline": baseline,
        "predicted_tfr": predicted,
        "observed_tfr": observed,
        "gap": steady(float(observed - predicted)),
        "basis": _BORROWED if result.source else None,
        "why_withheld": _ONE_SURVEY if np.isnan(predicted) else None,
    }


def _figure(report: Report, result: Prediction) -> None:
    def by_age(rates: Any) -> pd.Series:
        return pd.Series(1000 * rates, _AGES[: rates.size])

    found, models = {"Found": by_age(result.surveys.asfr[-1])}, {}
    caption = "Births by age, as found."
    if not np.isnan(result.predicted_tfr[-1]):
        models["Predicted"] = by_age(result.asfr[-1])
        caption = "Births by age, as found and as predicted. This is no proof of cause."
    axes = "Age (years)", "Births per 1,000 women"
    charts.curves(report, "answer", caption, axes, found, models, height=2.8)


def _explain(report: Report, result: Prediction) -> None:
    years, found, predicted = result.surveys.years, result.observed_tfr, result.predicted_tfr
    frame = {
        "year": years,
        "predicted_tfr": predicted,
        "observed_tfr": found,
        "gap": found - predicted,
    }
    if np.isnan(predicted[-1]):
        report.save("predictions", frame)
        return
    titles = {
        "year": "Year",
        "predicted_tfr": "Predicted|.2f",
        "observed_tfr": "Found|.2f",
        "gap": "Gap|+.2f",
    }
    caption = f"Births a woman at ages 15 to {14 + 5 * result.per_wife.size}, each figure rounded."
    report.table("predictions", caption, frame, titles)
    if result.source is None:
        parts = result.parts()
        report.table(
            "causes_by_age",
            f"""The change in total fertility from {years[0]} to {years[-1]}, worked age by age.
            Marriage and contraception share their joint effect equally. Other ways of splitting
            the change can rank its causes differently.""",
            {"cause": list(parts), "change": list(parts.values())},
            {"cause": "Change in", "change": "Births a woman|+.2f"},
        )


def _explain_surveys(report: Report, surveys: Surveys) -> None:
    names = ("women", "married", "asfr", "using", "sterilised", "protected")
    ages = _AGES[: surveys.asfr.shape[1]]
    labels = {"year": np.repeat(surveys.years, len(ages)), "age": ages * len(surveys.years)}
    report.save("surveys", labels | {name: getattr(surveys, name).ravel() for name in names})
    totals = {
        "year": surveys.years,
        "tfr": surveys.tfr,
        "married": np.average(surveys.married, axis=1, weights=surveys.women),
        "using": surveys.among_wives(surveys.using),
        "sterilised": surveys.among_wives(surveys.sterilised),
    }
    titles = {
        "year": "Year",
        "tfr": "TFR|.2f",
        "married": "Women married|.1%",
        "using": "Wives using a method|.1%",
    }
    if surveys.sterilised.any():
        titles["sterilised"] = "Wives sterilised|.1%"
    report.table("totals", f"Women aged 15 to {14 + 5 * len(ages)}.", totals, titles)


def _explain_causes(report: Report, result: Causes) -> None:
    years, indices, change = result.surveys.years, result.indices, result.change()
    by_index = {name: np.broadcast_to(indices.indices[name], len(years)) for name in result.names}
    frame = pd.DataFrame(
        {"year": years, "tfr": indices.tfr, **by_index, "potential": indices.potential}
    )
    titles = {"year": "Year", "tfr": "TFR|.2f"} | {n: f"{n.capitalize()}|.2f" for n in result.names}
    report.tell("change", "on_the_indices", result)
    caption = "The proportion of births that each check leaves: 1 means that it has no effect."
    report.table("indices", caption, frame, filled_columns(frame, titles))
    report.save("causes", {"cause": list(change), "change": list(change.values())})
    if len(result.names) > 2 and len(years) > 1 and not np.isnan(change["unexplained"]):
        caption = f"""The change in total fertility from {years[0]} to {years[-1]}, split among
            those checks. This rougher model counts users of all ages alike, so its parts differ
            from those worked age by age."""
        parts = {name.capitalize(): part for name, part in change.items()}
        charts.bars(report, "causes", caption, "Change in births per woman", parts, "+.2f")


VIEWS = {
    Prediction: View("change", _headline, _figure, _explain),
    Surveys: View("change", explain=_explain_surveys),
    Causes: View("change", explain=_explain_causes),
}
