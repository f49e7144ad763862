"""Read a fact sheet: a row for each place and year, with total fertility and the use of methods.

`layout` finds the columns in a grid, by the words in `headings`. `figures` checks each row's
numbers, which become `facts`. Here the rows get their names, and are chosen.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from paperlib.errors import InputError, listing, suggestion
from paperlib.inputs.fact_sheets.facts import Facts
from paperlib.inputs.fact_sheets.figures import facts_of, unit_of_shares
from paperlib.inputs.fact_sheets.headings import role_of
from paperlib.inputs.fact_sheets.layout import Layout, laid_out
from paperlib.inputs.grid.files import File
from paperlib.inputs.options import flag
from paperlib.inputs.populations.places import alias
from paperlib.inputs.populations.results import Populations
from paperlib.inputs.reading import Reading
from paperlib.inputs.tidy.cells import first_year, is_blank
from paperlib.notices import Level, Notice

KIND = "fact sheet"
_OPTIONS = ("location", "year", "column", "cells", "shares", "decimal")
_OPTIONS_OF_A_FORMAT = {"sheet": "it is no workbook", "encoding": "it is not text"}
_MOST_FAULTS = 5
_EARLIEST_YEAR, _LATEST_YEAR = 1900, 2100
_MEANT_AS_A_YEAR = re.compile(r"\d{3}|^\d\w?\d")  # unlike a round's name, such as NFHS-5
_DIGIT_TOO_MANY_OR_FEW = re.compile(r"\d{5}|[-–/] ?\d{3}\b")


@dataclass(frozen=True)
class Row:
    """A row with figures. Its `period` is in the file's own words, such as 2019-21.

    Its `place` is made of `names`, such as a state's and a district's.
    """

    number: int
    place: str
    names: list[str]
    period: str
    cells: list[str]

    @property
    def year(self) -> int | None:
        """The first year of its period, unless it has none that can be right."""
        year = first_year(self.period)
        if year is None or _DIGIT_TOO_MANY_OR_FEW.search(self.period):
            return None
        return year if _EARLIEST_YEAR <= year <= _LATEST_YEAR else None

    @property
    def name(self) -> str:
        """Its place and period, as far as it has them."""
        return ", ".join(filter(None, [self.place, self.period]))


class FactSheet(Populations):
    """The populations of a fact sheet, whose `data` are `Facts`."""

    def __init__(
        self, name: str, sound: Sequence[tuple[Row, Facts]], problems: list[str], reading: Reading
    ) -> None:
        rows = [row for row, _ in sound]
        self._file = name
        self._locations = [row.place for row in rows]
        self._years = [row.year for row in rows]
        self._parts = [(np.arange(len(rows)), [facts for _, facts in sound])]
        self._rates = {}
        self._conditions = {}
        self.choices = [(row.place, row.period) for row in rows]
        self.problems = problems
        self.notices = [Notice.of(one) for one in dict.fromkeys(reading.notices)]
        self.checksums = reading.checksums


def read_fact_sheet(source: File | pd.DataFrame, reading: Reading) -> FactSheet:
    """Read the rows that the options choose. One that is faulty becomes one of the `problems`."""
    layout = laid_out(source, reading)
    reading.views[""].table = layout
    _refuse_idle_options(layout, reading)
    _note_unused_columns(layout, reading)
    rows = _chosen(list(_rows(layout, reading)), layout, reading)
    unit = unit_of_shares(layout, reading)
    rows_by_place: dict[str, list[Row]] = {}
    for row in rows:
        rows_by_place.setdefault(row.place, []).append(row)

    sound = []
    problems: list[str] = []
    for row in rows:
        try:
            facts = facts_of(row.cells, layout, unit, reading)
            _check_labels(row, rows_by_place)
        except InputError as cause:
            name = f" ({row.name})" if row.name else ""
            problem = f"{layout.name}, row {row.number}{name}: {cause}"
            problems.append(Notice(problem, versions={(row.place, row.period): problem}))
        else:
            sound.append((row, facts))
    if not sound:
        raise InputError("\n".join(problems[:_MOST_FAULTS]))
    _note_empty_cells(sound, layout, reading)
    return FactSheet(layout.name, sound, problems, reading)


def _rows(layout: Layout, reading: Reading) -> Iterator[Row]:
    """Pass over units, notes and repeated headers. A place keeps its first spelling.

    If places were asked for, the notice of rows without figures is of those places alone.
    """
    asked_for = {alias(place) for place in reading.options.location}
    spellings: dict[str, str] = {}
    without_figures = []
    for number, cells in layout.rows.items():
        figures = [cells[column] for column in layout.figures.values()]
        names = [" ".join(cells[i].split()) for i in layout.places if cells[i]]
        place = ", ".join(names)
        period = "" if layout.year is None or is_blank(cells[layout.year]) else cells[layout.year]
        if role_of(cells[layout.figures["tfr"]]) == "tfr":
            continue
        is_note = sum(map(bool, cells)) == 1 and re.search(r"[^\W\d]", "".join(cells))
        if not is_note and any(re.search(r"\d", cell) for cell in figures):
            yield Row(number, spellings.setdefault(alias(place), place), names, period, cells)
        elif not asked_for or asked_for.intersection(map(alias, [place, *names])):
            without_figures.append(f"row {number} ({place[:40]})" if place else f"row {number}")
    if without_figures:
        left_out = (
            f"{layout.name}: left out, for lack of any figure: {listing(without_figures, 6)}."
        )
        reading.notices.append(Notice(left_out, versions={}))


def _chosen(rows: list[Row], layout: Layout, reading: Reading) -> list[Row]:
    if not rows:
        raise InputError(
            f"{layout.name} has no figures below its header, row {layout.header.row_number}."
        )
    places, years = reading.options.location, reading.options.year
    if places:
        wanted = {found for place in places for found in _places_called(place, rows, layout)}
        rows = [row for row in rows if row.place in wanted]
    for year in years:
        if not any(_is_of(row, year) for row in rows):
            raise InputError(
                f"{layout.name} has no year {year!r} for this selection. It has "
                f"{listing((row.period for row in rows if row.period), 80) or 'none'}."
            )
    if years:
        rows = [row for row in rows if any(_is_of(row, year) for year in years)]
    return rows


def _places_called(name: str, rows: list[Row], layout: Layout) -> list[str]:
    """The place with this whole name; or else all that have it as a part of theirs."""
    places = [row.place for row in rows if alias(row.place) == alias(name)]
    if not places:
        places = [row.place for row in rows if alias(name) in map(alias, row.names)]
    if not places:
        hint = suggestion(name, [row.place for row in rows])
        raise InputError(f"{layout.name} has no location {name!r}.{hint}")
    return places


def _is_of(row: Row, year: str) -> bool:
    return year.replace("–", "-") in (row.period.replace("–", "-"), str(row.year))


def _check_labels(row: Row, rows_by_place: dict[str, list[Row]]) -> None:
    if row.year is None and _MEANT_AS_A_YEAR.search(row.period):
        raise InputError(
            f"the year {row.period!r} looks mistyped. Write a year from {_EARLIEST_YEAR} to "
            f"{_LATEST_YEAR} in four digits, as in 2020 or 2019-21."
        )
    if not row.place and len(rows_by_place) > 1:
        raise InputError("it names no place. Write the place in every row.")
    for other in rows_by_place[row.place]:
        if other is row:
            continue
        if row.year is None:
            raise InputError(
                f"row {other.number} is for the same place, and this one has no year. Give each "
                "row its own place, or a year such as 2019-21."
            )
        if other.year == row.year:
            raise InputError(f"row {other.number} is for the same place and year. Keep only one.")


def _refuse_idle_options(layout: Layout, reading: Reading) -> None:
    """An option that would change nothing is more likely a mistake than a choice."""
    options = reading.options
    for name in options.given():
        if name in _OPTIONS:
            continue
        if name not in _OPTIONS_OF_A_FORMAT:
            raise InputError(f"{flag(name)} does not apply to a fact sheet. Leave it out.")
        if name not in reading.used:
            cause = _OPTIONS_OF_A_FORMAT[name]
            raise InputError(
                f"{flag(name)} changes nothing for {layout.name}: {cause}. Leave it out."
            )
    for name in ("location", "year"):
        if getattr(options, name) and name not in layout.roles.values():
            raise InputError(
                f"{layout.name} has no {name} column. Leave out --{name}, or add the column."
            )


def _note_unused_columns(layout: Layout, reading: Reading) -> None:
    """A column that ``--column ignore=...`` sets aside needs no notice."""
    accounted_for = {*layout.roles, *layout.header.named}
    unused = [
        heading or f"#{i + 1}"
        for i, heading in enumerate([*layout.header.headings, ""])
        if i not in accounted_for and (heading or any(cells[i] for cells in layout.rows.values()))
    ]
    if unused:
        unused_columns = f"{layout.name}: columns not used: {listing(unused, 40)} (--column)."
        reading.notices.append(Notice(unused_columns, Level.UNUSED))


def _note_empty_cells(sound: Sequence[tuple[Row, Facts]], layout: Layout, reading: Reading) -> None:
    methods = [role for role in layout.figures if role != "tfr"]
    gaps = [(row, role) for row, facts in sound for role in methods if role not in facts.shares]
    if gaps:
        where = listing(
            (f"row {row.number} ({row.name})".removesuffix(" ()") for row, _ in gaps), 4
        )
        headings = listing(layout.heading(role) for _, role in gaps)
        rule = "An empty cell is taken as not known, and not as 0."
        versions = {(row.place, row.period): f"{layout.name}: {rule}" for row, _ in gaps}
        notice = f"{layout.name}: some methods have no figure in {where} ({headings}). {rule}"
        reading.notices.append(Notice(notice, versions=versions))
