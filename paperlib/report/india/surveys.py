"""A population's surveys, set side by side in groups of five years of age."""

from __future__ import annotations

from collections.abc import Iterable, Sized

import numpy as np
import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.populations import Population
from paperlib.models.arrays import Floats, Values
from paperlib.models.survey import MOST_BIRTHS_A_WIFE, Survey
from paperlib.models.tabular import age_labels
from paperlib.paper.writer import Writer

AGE_EDGES = np.arange(15, 51, 5)
UNDATED = "Survey"
"""Stands for the year of a survey whose file gives none."""


def survey_table(populations: Iterable[Population], effectiveness: float | None) -> pd.DataFrame:
    """Set surveys side by side: a row for each five years of age, a column for quantity and year.

    `effectiveness` replaces the usual one for the users of no named method.
    """
    by_year = {}
    for population in sorted(populations, key=lambda population: population.year or 0):
        survey = population.data.survey
        _require_full_survey(survey, population.name or "The file")
        by_year[population.year or UNDATED] = _in_five_years(survey, effectiveness)
    surveys = pd.concat(by_year, axis=1, names=["year", None]).swaplevel(axis=1).dropna()
    _require_unprotected_mothers(surveys)
    return surveys


def _require_full_survey(survey: Survey, name: str) -> None:
    columns = ("women", "married", "using")
    missing = [column for column in columns if getattr(survey, column) is None]
    if not missing and np.isnan(survey.tfr):
        missing = ["asfr"]
    if missing:
        raise InputError(
            f"{name} has no column {' or '.join(missing)}. This chapter needs a survey table; "
            "start from `paperlib example india`."
        )
    if survey.edges[0] > 15 or survey.edges[-1] < 45 or np.any(survey.edges % 1):
        raise InputError(f"{name} must cover the ages 15 to 44, in whole years.")


def _require_unprotected_mothers(surveys: pd.DataFrame) -> None:
    impossible = (surveys["protected"] >= 1) & (surveys["asfr"] > 0)
    for year in impossible:
        if impossible[year].any():
            raise InputError(f"{year}: at one age all wives are protected, yet have births.")


def _in_five_years(survey: Survey, effectiveness: float | None) -> pd.DataFrame:
    """Add up a survey's people and births in groups of five years, and turn them back to shares."""

    def total(counts: Values) -> pd.Series:
        total_below = np.interp(AGE_EDGES, survey.edges, np.append(0, np.cumsum(counts)))
        return pd.Series(np.diff(total_below), age_labels(AGE_EDGES))

    def share_of_wives(shares: Values) -> pd.Series:
        return (total(survey.wives * shares) / total(survey.wives)).fillna(0)

    columns = {
        "women": total(survey.women),
        "married": total(survey.wives) / total(survey.women),
        "asfr": total(np.diff(survey.edges) * survey.asfr) / 5,
        "using": share_of_wives(survey.using),
        "sterilised": share_of_wives(_sterilised(survey)),
        "protected": share_of_wives(survey.protection(effectiveness)),
    }
    return pd.DataFrame(columns).rename_axis("age")


def _sterilised(survey: Survey) -> Floats:
    if survey.sterilised is None:
        return np.zeros(survey.asfr.shape)
    return np.nan_to_num(survey.sterilised)


def unprotected(surveys: pd.DataFrame) -> pd.DataFrame:
    """Births per wife without protection, by age and year of a `survey_table`."""
    per_wife = (surveys["asfr"] / surveys["married"]).fillna(0).clip(upper=MOST_BIRTHS_A_WIFE)
    return (per_wife / (1 - surveys["protected"])).fillna(0)


def outside_marriage(surveys: pd.DataFrame) -> pd.DataFrame:
    """The same per woman, for the births beyond those that the wives could have had."""
    beyond = (surveys["asfr"] - MOST_BIRTHS_A_WIFE * surveys["married"]).clip(lower=0)
    return (beyond / (1 - surveys["protected"])).fillna(0)


def change_by_age(surveys: pd.DataFrame) -> dict[str, float]:
    """What marriage and contraception each add to the first survey's TFR by the last survey."""
    first, last = surveys["asfr"].columns[[0, -1]]
    married, exposed = surveys["married"][[first, last]], 1 - surveys["protected"][[first, last]]
    baseline, outside = 5 * unprotected(surveys)[first], 5 * outside_marriage(surveys)[first]
    at_risk = baseline * married.mean(axis=1) + outside
    return {
        "marriage": baseline @ ((married[last] - married[first]) * exposed.mean(axis=1)),
        "contraception": at_risk @ (exposed[last] - exposed[first]),
    }


def oldest_age(age_groups: Sized) -> int:
    """The last year of age in a table with a row for each five years from 15."""
    return 14 + 5 * len(age_groups)


def surveys_read(page: Writer, surveys: pd.DataFrame) -> None:
    """Show each survey's totals, and save its figures by age."""
    by_year = {year: surveys.xs(year, axis=1, level="year") for year in surveys["asfr"]}
    page.save("surveys", pd.concat(by_year, names=["year"]).reset_index())
    wives = surveys["women"] * surveys["married"]
    totals = pd.DataFrame(
        {
            "tfr": 5 * surveys["asfr"].sum(),
            "married": wives.sum() / surveys["women"].sum(),
            "using": (wives * surveys["using"]).sum() / wives.sum(),
            "sterilised": (wives * surveys["sterilised"]).sum() / wives.sum(),
        }
    )
    titles = {
        "year": "Year",
        "tfr": "TFR|.2f",
        "married": "Women married|.1%",
        "using": "Wives using a method|.1%",
    }
    if list(totals.index) == [UNDATED]:
        del titles["year"]
    if totals["sterilised"].any():
        titles["sterilised"] = "Wives sterilised|.1%"
    caption = f"Women aged 15 to {oldest_age(surveys)}."
    if len(totals) > 1:
        caption += " These overall shares move with the women's ages too."
    page.table("totals", caption, totals.reset_index(), titles)
