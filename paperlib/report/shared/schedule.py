"""The table of what was read: a population's fertility, survival and use by age."""

from __future__ import annotations

import numpy as np
import pandas as pd

from paperlib.inputs.rates import Rates
from paperlib.models.tabular import age_labels
from paperlib.paper.writer import Writer
from paperlib.report.shared.columns import filled_columns


def schedule(page: Writer, rates: Rates) -> None:
    """Show the rates, survival and use by age, without the columns that the file lacks."""
    frame = _by_age(rates)
    columns = filled_columns(frame, _titles(rates))
    caption = "The figures by age; births are per year."
    if "marital_fertility" in columns:
        caption += " Births per wife are worked out as if all births were to wives."
    elif rates.survey.has_births_outside_marriage:
        caption += " There are no births per wife, since many births must be outside marriage."
    if rates.net_maternity:
        caption += " Net maternity is the daughters that a newborn girl will have at those ages."
    page.table("schedule", caption, frame, columns)
    page.save("summary", [_summary(rates)])


def _by_age(rates: Rates) -> pd.DataFrame:
    survey = rates.survey
    frame = pd.DataFrame(
        {
            "age": [label.replace("-", " to ") for label in age_labels(survey.edges)],
            "asfr": rates.asfr,
            "married": rates.married if survey.married is None else survey.married,
            "survival": rates.survival,
            "net_maternity": rates.net_maternity.births if rates.net_maternity else np.nan,
        }
    )
    for name in ("women", "using", "sterilised", "eligible"):
        values = getattr(survey, name)
        if values is not None:
            frame[name] = values
    if survey.married is not None:
        frame["marital_fertility"] = survey.marital_fertility
    if survey.has_births_outside_marriage:
        frame["marital_fertility"] = np.nan
    return frame


def _titles(rates: Rates) -> dict[str, str]:
    titles = {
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
    rates_are_per_wife = np.any(rates.married != 1)
    if rates_are_per_wife:
        titles["asfr"] = "Births per wife|.4f"
        del titles["marital_fertility"]
    elif rates.survey.married is None:
        del titles["married"]
    return titles


def _summary(rates: Rates) -> dict[str, float]:
    women = rates.net_maternity
    return {
        "tfr": rates.tfr,
        "nrr": women.nrr if women else np.nan,
        "mean_age": women.mean_age if women else np.nan,
        "variance": women.variance if women else np.nan,
        "r": women.growth_rate() if women else np.nan,
    }
