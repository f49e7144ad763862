"""A chapter as a rerun sees it: its parameters, its data, and the runs that they make."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from paperlib.errors import InputError, SeveralPlacesError, listing
from paperlib.inputs import parameters
from paperlib.inputs.populations import FACT_SHEET, Population, Populations, read
from paperlib.inputs.terms import flag, terms
from paperlib.notices import Notice, warning
from paperlib.paper.chapter import Chapter

INPUT_PARAMETERS = (
    "data",
    "cells",
    "mortality",
    "mortality_cells",
    "sex_ratio",
    "location",
    "year",
    "input_options",
)
UNNAMED = "this population"
MOST_REPORTS = 1000


@dataclass(frozen=True)
class Run:
    """Everything that one run of a notebook needs, already checked.

    A chapter that compares has `everyone` in the file who is of the same place or year.
    One that takes a series has all the chosen years there, and the last as its `population`.
    One that takes a fact sheet has the place's surveys up to that of its `population`.
    """

    population: Population
    name: str
    parameters: dict[str, Any]
    published: bool
    notices: list[Notice] = field(default_factory=list)
    everyone: Sequence[Population] = ()


@dataclass(frozen=True)
class RunnableChapter(Chapter):
    """A chapter, with the parameters and the data that its second part runs on."""

    @property
    def example(self) -> Path:
        """An input file to start from."""
        return next(p for n in ("example.csv", "input.csv") if (p := self.folder / n).exists())

    @property
    def question(self) -> str:
        """The title of its reports."""
        return self.about.get("question", self.about["title"])

    @cached_property
    def parameters(self) -> dict[str, parameters.Parameter]:
        """The parameters of its notebook."""
        cells = json.loads(self.notebook.read_text("utf-8"))["cells"]
        (cell,) = (c for c in cells if "parameters" in c["metadata"].get("tags", []))
        return parameters.parse("".join(cell["source"]))

    def read(self, data: Any = None, **options: Any) -> Populations:
        """Read a user's file, or else the book's own data with the book's own options."""
        kind = self.about["kind"]
        if data is not None:
            found, fallback = read(data, kind, **options), self.about.get("fallback_mortality")
            first = next(iter(found)).data
            if fallback and first.net_maternity and first.life_table is None:
                found = read(data, kind, **{**options, "mortality": fallback})
                found.notices.append(
                    warning(
                        f"The file has no survival, so the model table {fallback} gives the "
                        f"age structure ({flag('mortality')})."
                    )
                )
            return found
        own = dict(self.about.get("input", {}))
        if options.get("mortality") is not None:
            own.pop("survival", None)
        own = {k: self.folder / v if str(v).endswith(".gz") else v for k, v in own.items()}
        found = read(own.pop("data", self.folder / "input.csv"), kind, **{**own, **options})
        found._rename(str(self.folder), f"data/{self.name}")
        return found

    def plan(
        self, given: Mapping[str, Any], data: Any, options: Mapping[str, Any], *, each: bool = False
    ) -> tuple[list[Run], Populations]:
        """Check parameters and data; return a run for each population, and what was read."""
        parameters.require_known(given, self.parameters, self.name)
        own = {name: p for name, p in self.parameters.items() if name not in INPUT_PARAMETERS}
        values = {name: p.checked(given.get(name, p.default)) for name, p in own.items()}
        options = {name: value for name, value in options.items() if value is not None}
        published = data is None and not options
        published &= all(values[name] == p.checked(p.default) for name, p in own.items())
        if each and options.keys() & {"location", "year"}:
            options = {"location": None, "year": None} | options  # the book's own choice yields
        elif each:
            options["location"] = None
        found, everyone = self.read(data, **options), []
        if self.about["kind"] == FACT_SHEET:
            surveys = found
            if options.get("year"):
                surveys = self.read(data, **{**options, "year": None})
            starts = _within_limit(_starting_surveys(found, each, bool(options.get("year"))))
            return _fact_sheet_runs(starts, surveys, values, published and not each, found), found
        if self.about.get("compares"):
            everyone = list(self.read(data, **{**options, "location": None, "year": None}))
        if self.about.get("series"):
            everyone = list(found)
            chosen = _latest(everyone, each)
        else:
            chosen = list(found) if each else [found.one()]
        unnamed = self.about["population"] if data is None else UNNAMED
        runs = []
        for one in _within_limit(chosen):
            related = [p for p in everyone if one.location == p.location]
            if self.about.get("compares"):
                related = [p for p in everyone if one.location == p.location or one.year == p.year]
            name, as_published = _spaced(one.name) or unnamed, published and len(chosen) == 1
            notices = _notices_for(related if self.about.get("series") else [one], found)
            runs.append(Run(one, name, values, as_published, notices, related))
        return runs, found


def _starting_surveys(sheet: Populations, each: bool, by_year: bool) -> list[Population]:
    """Return each place's latest survey; or all of them, if they were chosen `by_year`."""
    starts = list(sheet)
    places = list(dict.fromkeys(survey.location for survey in starts))
    if not by_year:
        latest = {one.location: one for one in sorted(starts, key=lambda one: one.year or 0)}
        starts = [latest[place] for place in places]
    if len(places) > 1 and not each:
        raise SeveralPlacesError(
            f"The file holds {len(places):,} places. Choose with {flag('location')} (one of "
            f"{listing(places, 20)}){terms().or_each}.",
            option="location",
        )
    if len(starts) > 1 and not each:
        raise InputError(f"Choose one year{terms().or_each}.")
    return starts


def _within_limit(populations: list[Population]) -> list[Population]:
    if len(populations) > MOST_REPORTS:
        raise InputError(
            f"That is {len(populations):,} reports, past the limit of {MOST_REPORTS:,}. Narrow it "
            f"with {flag('location')} or {flag('year')}; a summary has no such limit."
        )
    return populations


def _notices_for(populations: Sequence[Population], found: Populations) -> list[Notice]:
    """What the reader had to tell of these populations, or of the whole file."""
    told = [notice.told_to(one.choice) for notice in found.notices for one in populations]
    return list(dict.fromkeys(filter(None, told)))


def _fact_sheet_runs(
    starts: list[Population],
    surveys: Populations,
    values: dict[str, Any],
    published: bool,
    sheet: Populations,
) -> list[Run]:
    """A row that was refused may be its place's latest, so that place's report warns of it."""
    by_place: dict[str, list[Population]] = {}
    for survey in sorted(surveys, key=lambda one: one.year or 0):
        by_place.setdefault(survey.location, []).append(survey)
    refused = [
        (place, warning(f"not used: {problem}"))
        for problem in map(Notice.of, surveys.problems)
        for place, _ in problem.versions or ()
    ]
    runs = []
    for start in starts:
        place, period = start.choice
        path = [one for one in by_place[place] if (one.year or 0) <= (start.year or 0)]
        notices = _notices_for(path, sheet) + [one for of, one in refused if of == place]
        name = ", ".join(filter(None, [_spaced(place) or UNNAMED, period]))
        runs.append(Run(start, name, values, published, notices, path))
    return runs


def _latest(populations: list[Population], each: bool) -> list[Population]:
    """Return each place in its last year. Choosing it again must bring all its years."""
    last = {one.location: one for one in sorted(populations, key=lambda one: one.year or 0)}
    if len(last) > 1 and not each:
        raise InputError(
            f"The file holds {len(last):,} places. Choose with {flag('location')} (one of "
            f"{listing(last, 20)}){terms().or_each}.",
            option="location",
        )
    return [replace(one, choice=(one.choice[0], "")) for one in last.values()]


def _spaced(name: str) -> str:
    """Write a name such as ``South_Korea``, which was made for a program, as a reader would."""
    return re.sub(r"(?<=[^\W_]{2})_(?=[^\W_])", " ", name)


def chapters() -> list[RunnableChapter]:
    """All chapters, in the book's order."""
    return RunnableChapter.all()


def chapter(name: str) -> RunnableChapter:
    """The chapter with this name."""
    return RunnableChapter.named(name)
