"""What the Run page shows of a file before a run: its grid, notices, columns and one population."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from paperlib.app import inspection
from paperlib.app.page_grid import page_grid
from paperlib.inputs.chapters import RunnableChapter
from paperlib.inputs.grid.files import File
from paperlib.inputs.options import Options
from paperlib.inputs.populations import FACT_SHEET, Population, Populations, read_with
from paperlib.inputs.reading import Reading
from paperlib.paper import text

_MOST_ROWS = 60
_MOST_PROBLEMS = 10


def add_preview(
    response: dict[str, Any],
    chapter: RunnableChapter,
    data: File | None,
    options: Mapping[str, Any],
    choice: Mapping[str, str],
    own_files: Mapping[str, File],
) -> None:
    """Put into `response` what was understood. A file that is refused still leaves its columns.

    Every population is read, so that the page can offer them all. The location and year in the
    `options`, or else in the page's `choice`, only say which one to show. Each of the user's
    `own_files`, which are given by role, gets a grid.
    """
    options = dict(options)
    location = options.pop("location", choice.get("location"))
    year = options.pop("year", choice.get("year"))
    reading = Reading(Options.from_values(options))
    try:
        if data is None:
            populations = chapter.read(**options, location=None, year=None)
            reading.notices = [*populations.notices]
        else:
            populations = read_with(reading, data, chapter.about["kind"])
    finally:
        response["notices"] = list(dict.fromkeys(reading.notices))
        response["grids"] = {
            role: page_grid("" if role == "data" else role, file, reading)
            for role, file in own_files.items()
        }
        response["tables"] = [
            _page_table(f"The columns of {view.table.name}", inspection.columns(view))
            for view in reading.views.values()
            if view.table and view.table.columns
        ]
    for problem in populations.problems[:_MOST_PROBLEMS]:
        response["notices"].append(f"Not computed: {problem}")
    response["choices"] = populations.choices
    if chapter.about["kind"] == FACT_SHEET:
        if data is None:
            location = location or chapter.about["input"]["location"]
        location = location or populations.choices[0][0]
        year = year or _latest_period(populations, location)
    shown = _population_to_show(populations, location, year)
    response["tables"].append(_as_read(shown))
    if not pd.isna(tfr := getattr(shown.rates or shown.data, "tfr", None)):
        whose = f" for {shown.name}" if shown.name else ""
        rate = text.format_value(tfr, ".2f")
        response["tfr"] = f"These cells give a total fertility rate of {rate}{whose}."


def _latest_period(sheet: Populations, location: str) -> str | None:
    """The survey that a run on this place would start from."""
    surveys = [survey for survey in sheet if survey.location == location]
    if not surveys:
        return None
    return max(surveys, key=lambda survey: survey.year or 0).choice[1]


def _population_to_show(
    populations: Populations, location: str | None, year: str | None
) -> Population:
    """The population that was chosen, or the first if that one could not be computed."""
    choice = _first_match(populations.choices, location, year)
    for population in populations:
        if population.choice == choice:
            return population
    return next(iter(populations))


def _first_match(
    choices: Sequence[tuple[str, str]], location: str | None, year: str | None
) -> tuple[str, str]:
    for its_location, its_year in choices:
        if location in (None, its_location) and year in (None, its_year):
            return its_location, its_year
    return choices[0]


def _as_read(population: Population) -> dict[str, Any]:
    """Tabulate a population: its survey, if that has users, or else its own figures."""
    figures = population.rates or population.data
    survey = getattr(figures, "survey", None)
    if survey is not None and survey.using is not None:
        figures = survey
    title, columns = figures._summary()
    if population.name:
        caption = f"{title} as read: {population.name}"
    else:
        caption = f"{title} as read"
    return _page_table(caption, pd.DataFrame(columns))


def _page_table(caption: str, frame: pd.DataFrame) -> dict[str, Any]:
    first_rows = frame.head(_MOST_ROWS).itertuples(index=False)
    rows = [[_cell_text(value) for value in row] for row in first_rows]
    return {"caption": caption, "header": list(frame), "rows": rows}


def _cell_text(value: Any) -> str:
    if isinstance(value, float) and value >= 1000:
        return text.format_value(value, ",.0f")
    return text.format_value(value, ".4g")
