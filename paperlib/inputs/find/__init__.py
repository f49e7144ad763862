"""Step 2: look for the table in a grid, and give the ranges that the user could have pointed at.

A table is a run of ages, down or across, with the header above it. Without ages it is a table of
couples, or a fact sheet, whose indicators are named down or across.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from paperlib.errors import InputError, listing
from paperlib.inputs.cut.pointers import LABEL_ROLES, Pointer
from paperlib.inputs.find import figures
from paperlib.inputs.find.columns import NUMBERS, Column, as_fact_sheet, by_age, columns_below
from paperlib.inputs.find.header import Header, headers
from paperlib.inputs.grid.grid import Grid
from paperlib.inputs.grid.ranges import END, Range
from paperlib.inputs.names.ages import age_group
from paperlib.inputs.names.cells import is_number
from paperlib.inputs.names.vocabulary import WANTED
from paperlib.inputs.names.words import clues_in, clues_in_title, words
from paperlib.inputs.options import Pair, option_for
from paperlib.inputs.reading import Reading, View
from paperlib.inputs.terms import flag, terms


@dataclass(frozen=True)
class Found:
    """A table's `header`, and the `columns` below it with their roles."""

    header: Header
    columns: list[Column]
    is_fact_sheet: bool = False

    def promise(self, side: str, places: Sequence[str]) -> tuple[bool, ...]:
        """What speaks for its sheet: its quantity, that it is for women, and names the `places`."""
        titles = [clues_in_title(title) for title in self.header.titles]
        named = {column.clues.named for column in self.columns if column.role == NUMBERS}
        for column in self.columns:
            if column.role == "indicator":
                named |= {clues_in(cell).named for cell in column.cells}
        named = named - {"", "ignore"} or {title.quantity for title in titles} - {""}
        sex = ""
        if not any(column.role == "sex" or column.clues.sex for column in self.columns):
            sexes = (*(title.sex for title in titles), clues_in(self.header.grid.sheet).sex)
            sex = next(filter(None, sexes), "")
        may_hold = self.is_fact_sheet or not named.isdisjoint(WANTED[side])
        if not named and not may_hold:
            numbers = (column for column in self.columns if column.role == NUMBERS)
            fit = (figures.may_be_fertility(self.header, one, self.columns) for one in numbers)
            may_hold = bool(side) or any(fit)
        texts = {words(cell) for column in self.columns for cell in (column.name, *column.cells)}
        has_place = bool(side) or texts.issuperset(map(words, places))
        return may_hold, sex != "male", sex != "both" or not side, has_place


def find(
    grids: Iterator[Grid], reading: Reading, side: str, named: Sequence[Pair], fact_sheet: bool
) -> View:
    """The first sheet with a table for this `side`. `named` has the user's ROLE=HEADER.

    A table that has both ages and totals is read by age, unless a `fact_sheet` is wanted.
    """
    best = None
    its_promise: tuple[bool, ...] = (False,)
    for grid in grids:
        reading.views.setdefault(side, View(grid))
        if found := _table_in(grid, side, named, fact_sheet):
            promise = found.promise(side, reading.options.location)
            if best is None or promise > its_promise:
                best, its_promise = found, promise
        if all(its_promise):
            break
    if best is None:
        raise _no_table(reading.views[side].grid, side)
    view = reading.views[side] = View(best.header.grid)
    reading.used |= {column.named_by for column in best.columns}
    chosen = figures.to_read(best.header, best.columns, best.is_fact_sheet, reading, side)
    view.pointers = [*_labels(best, chosen), *_figures(best, chosen), *_texts(best)]
    return view


def _table_in(grid: Grid, side: str, named: Sequence[Pair], fact_sheet: bool) -> Found | None:
    for header in sorted(headers(grid), key=lambda header: not header.rows):
        columns = columns_below(header, named)
        facts = None if side else as_fact_sheet(columns)
        if facts and fact_sheet and any(one.role == "indicator" or one.is_tfr for one in facts):
            return Found(header, facts, is_fact_sheet=True)
        if by_age(header, columns, side):
            return Found(header, columns)
        if facts:
            return Found(header, facts, is_fact_sheet=True)
    return None


def _down(header: Header, columns: Sequence[Column]) -> tuple[Range, ...]:
    """From below the header to the sheet's end; neighbours share a range."""
    ranges: list[Range] = []
    for number in sorted(column.index + 1 for column in columns):
        if ranges and ranges[-1].right == number - 1:
            ranges[-1] = ranges[-1]._replace(right=number)
        else:
            ranges.append(Range(header.first + 1, number, END, number))
    return tuple(ranges)


def _labels(found: Found, chosen: Sequence[Column]) -> Iterator[Pointer]:
    header = found.header
    labels = [one for one in found.columns if one.role in LABEL_ROLES and (one.cells or one.name)]
    for column in labels:
        yield Pointer(column.role, _down(header, [column]))
    if found.is_fact_sheet or any(column.role.startswith("age") for column in labels):
        return
    if aged := [column.index + 1 for column in chosen if column.clues.age]:
        yield Pointer("age", (Range(header.rows[0] + 1, min(aged), header.first, max(aged)),))
        return
    for column in labels:
        if column.has_ages_in_names:
            yield Pointer("age", _down(header, [column]))
            return


def _figures(found: Found, chosen: Sequence[Column]) -> Iterator[Pointer]:
    for role in dict.fromkeys(column.quantity for column in chosen):
        yield Pointer(role, _down(found.header, [one for one in chosen if one.quantity == role]))


def _texts(found: Found) -> Iterator[Pointer]:
    """The header, the titles, and the column in which texts head the rows below them."""
    header = found.header
    if header.rows:
        yield Pointer("heading", (Range(header.rows[0] + 1, 1, header.first, len(found.columns)),))
    for row in header.title_rows:
        yield Pointer("title", (Range(row + 1, 1, row + 1, END),))
    body = header.grid.head[header.first : header.last_row]
    lone_texts = [[cell for cell in row if cell] for row in body if not any(map(is_number, row))]
    if any(0 < len(texts) < 3 and not age_group(texts[0]) for texts in lone_texts):
        yield Pointer("section", (Range(header.first + 1, 1, END, len(found.columns)),))


def _no_table(grid: Grid, side: str) -> InputError:
    first_row = next((row for row in grid.head if any(row)), [])
    option, role = flag(option_for(side, "cells")), "mx" if side else "asfr"
    separator = flag("separator")
    return InputError(
        f"{grid.name}: found no header above a run of ages"
        f"{'' if side else ', and no indicators of a fact sheet'}. The first row reads "
        f"{' '.join(listing(filter(None, first_row), 8).split())[:120]!r}. Add headings such "
        "as age "
        f"and {role}, or give {option} their ranges, as age=A1:A7 and {role}=B1:B7. "
        f"You can see the cells in {terms().grid()}"
        f"{f'; if they are wrongly split, set {separator}' if grid.separator else ''}."
    )
