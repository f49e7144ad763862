"""A population's fertility, survival and use by age, as they were read."""

from __future__ import annotations

import numpy as np
import pandas as pd

from paperlib.inputs.rates import Rates
from paperlib.models.survey import Survey
from paperlib.models.tabular import age_labels
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report.views import filled_columns

_TITLES = {
    "age": "Age",
    "women": "Women|,.0f",
    "married": "Married|.1%",
    "asfr": "Births per woman|.4f",
    "marital_fertility": "Births per wife|.4f",
    "using": "Wives using a method|.1%",
    "sterilised": "Wives sterilised|.1%",
    "eligible": "Wives eligible|.1%",
    "survival": "Alive|.2%",
    "net_maternity": "Net maternity|.4f",
}


def key_facts(rates: Rates) -> str:
    """The line under a report's title."""
    facts = []
    if not np.isnan(rates.tfr):
        whose = ", from births to wives only" if np.any(rates.married != 1) else ""
        facts.append(f"total fertility (TFR) {text.format_value(rates.tfr, '.2f')}{whose}")
    if rates.net_maternity:
        facts.append(f"net reproduction (R₀) {text.format_value(rates.net_maternity.nrr, '.2f')}")
    return text.capitalised(" · ".join(facts))


def show_rates(page: Writer, rates: Rates) -> None:
    """Tabulate the figures by age, without the columns that the file lacks."""
    survey, women = rates.survey, rates.net_maternity
    frame = pd.DataFrame(
        {
            "age": [label.replace("-", " to ") for label in age_labels(survey.edges)],
            "asfr": rates.asfr,
            "married": rates.married,
            "survival": rates.survival,
            "net_maternity": women.births if women else np.nan,
        }
        | {name: values for name, values in survey._given.items() if name != "asfr"}
    )
    titles, caption = dict(_TITLES), "The figures by age; births are per year."
    if survey.married is None:
        del titles["married"]
    elif survey.has_births_outside_marriage:
        frame["marital_fertility"] = np.nan
        caption += " There are no births per wife, since many births must be outside marriage."
    else:
        frame["marital_fertility"] = survey.marital_fertility
        caption += " Births per wife take all births to be to wives."
    if np.any(rates.married != 1):
        titles["asfr"] = titles.pop("marital_fertility")
    if women:
        caption += " Net maternity is the daughters that a newborn girl will have at those ages."
    page.table("schedule", caption, frame, filled_columns(frame, titles))
    measures = {name: getattr(women, name, np.nan) for name in ("nrr", "mean_age", "variance")}
    rate = women.growth_rate() if women else np.nan
    page.save("summary", [{"tfr": rates.tfr, **measures, "r": rate}])


def draw_fertility(page: Writer, survey: Survey, label: str = "", factor: float = 1) -> None:
    """Draw births per 1,000 women by age; with a `label`, also the same rates times a `factor`."""
    ax = page.axes("Age (years)", "Births per 1,000 women a year", size=(7, 2.9))
    ax.stairs(1000 * survey.asfr, survey.edges, fill=True, color="C5", label="Now")
    caption = "Fertility by age, now."
    if label:
        ax.stairs(1000 * survey.asfr * factor, survey.edges, color="C1", lw=2, label=label)
        ax.legend()
        caption = f"Fertility by age, now and scaled alike to the {label.lower()} level."
    page.figure(ax, "fertility", caption, f"Step chart. {caption}")
