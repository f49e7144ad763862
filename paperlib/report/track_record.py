"""How the models have done between past surveys: the plan's record, and the aggregate model's."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import TYPE_CHECKING

import pandas as pd

from paperlib.inputs.chapters import chapter
from paperlib.inputs.populations import Population
from paperlib.models.record import Record

if TYPE_CHECKING:
    from paperlib.report.report import Report


@cache
def of_plans() -> Record:
    """The plan's, on the pairs of surveys that its chapter tries it on."""
    pairs = pd.read_csv(chapter("plan").folder / "trial.csv")
    found = pairs["no_change"] - pairs["no_change_miss"]
    columns = (
        pairs["years"],
        pairs["rise"],
        pairs["won_over"],
        *(tfr / pairs["no_change"] for tfr in (pairs["plan"], found)),
    )
    return Record(*(column.to_numpy(float) for column in columns))


@cache
def indias_states() -> dict[str, list[Population]]:
    """The surveys of each state and union territory, in order. India as a whole is none of them."""
    surveys = chapter("states").read(location=None, year=None)
    states: dict[str, list[Population]] = {}
    for survey in sorted(surveys, key=lambda survey: survey.year or 0):
        if survey.location != "India":
            states.setdefault(survey.location, []).append(survey)
    return states


def misses(
    states: Iterable[Sequence[Population]], assumed: float | None = None, every_pair: bool = False
) -> pd.DataFrame:
    """Predict each survey's TFR from the survey before, as a report would, given the later use.

    With `every_pair`, predict it from each earlier survey. A survey to which the model does not
    apply predicts nothing.
    """
    rows = []
    for surveys in states:
        for before, after in combinations(surveys, 2) if every_pair else pairwise(surveys):
            model = before.data.model(assumed)
            if not model.applies:
                continue
            predicted = model.tfr_at(after.data.using)
            rows.append(
                {
                    "location": after.location,
                    "from_year": before.year,
                    "year": after.year,
                    "from_survey": before.choice[1],
                    "survey": after.choice[1],
                    "predicted_tfr": predicted,
                    "tfr": after.data.tfr,
                    "gap": after.data.tfr - predicted,
                    "gap_if_no_change": after.data.tfr - before.data.tfr,
                }
            )
    return pd.DataFrame(rows)


def own_misses(report: Report) -> pd.DataFrame:
    """The misses between the surveys of the report's place, with the report's own settings."""
    return misses([_own_surveys(report)], report.run.parameters.get("effectiveness"), True)


def _own_surveys(report: Report) -> Sequence[Population]:
    """The place's surveys so far. If they are the book's, its others test the model too."""
    return _surveys_in_the_book(report) or report.run.everyone


def _surveys_in_the_book(report: Report) -> list[Population]:
    """All the book's surveys of the report's place, if the report's figures are among them."""
    in_the_book = indias_states().get(report.run.population.location, [])
    books_figures = [(survey.choice, survey.data) for survey in in_the_book]
    if all((survey.choice, survey.data) in books_figures for survey in report.run.everyone):
        return in_the_book
    return []


def is_in_india(report: Report) -> bool:
    """Whether the place is known to be India or in it. A name such as Punjab does not settle it."""
    return report.run.population.location == "India" or bool(_surveys_in_the_book(report))


def highest_use() -> Population:
    """The survey of India's states that found the most use."""
    surveys = [survey for surveys in indias_states().values() for survey in surveys]
    return max(surveys, key=lambda survey: survey.data.using)


@cache
def misses_in_india() -> pd.DataFrame:
    """The misses between the surveys of each of India's states."""
    return misses(indias_states().values())


@cache
def all_misses_in_india() -> pd.DataFrame:
    """The same between every two of a state's surveys."""
    return misses(indias_states().values(), every_pair=True)


def long_misses_in_india() -> pd.DataFrame:
    """Those over more than ten years."""
    return all_misses_in_india().query("year - from_year > 10")


def median_misses(pairs: pd.DataFrame) -> tuple[float, float]:
    """The median size of the model's miss, and that of assuming no change, as they are shown."""
    sizes = pairs[["gap", "gap_if_no_change"]].abs().median().round(9).round(2)
    return sizes["gap"], sizes["gap_if_no_change"]
