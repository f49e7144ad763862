"""Warn when the cells around a user's ranges suggest that they are not the ones meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from paperlib.inputs.grid.grid import Grid
from paperlib.inputs.reading import Reading
from paperlib.inputs.tidy.cells import is_number
from paperlib.inputs.tidy.vocabulary import SURVIVAL
from paperlib.inputs.tidy.words import sex_within, words
from paperlib.notices import warning

if TYPE_CHECKING:
    from paperlib.inputs.tidy.pointed import Area


def check(grid: Grid, figures: Area, labels: Sequence[Area], reading: Reading) -> None:
    """Warn if the `figures` are out of line with their ages, or stand under a heading for men."""
    causes = [
        f"{ages.name} and {figures.name} are out of line with each other"
        for ages in labels
        if ages.role == "age" and _are_out_of_line(ages, figures)
    ]
    has_sexes = any(label.role == "sex" for label in labels)
    if figures.role in SURVIVAL and not has_sexes and (text := _mens_heading(grid, figures)):
        causes.append(f"{figures.name} stands under {text[:60]!r}, but is used as women's")
    for cause in causes:
        reading.notices.append(warning(f"{grid.name}: {cause}. Check the ranges."))
        reading.doubts += 1


def _are_out_of_line(ages: Area, figures: Area) -> bool:
    """Whether they share some rows, or columns, but not all. A later block shares none."""
    for of_ages, of_figures in ((ages.rows, figures.rows), (ages.columns, figures.columns)):
        first, second = set(of_ages.ravel()), set(of_figures.ravel())
        if len(first) == ages.cells.size > 1 and first & second and first != second:
            return True
    return False


def _mens_heading(grid: Grid, figures: Area) -> str:
    """The nearest text that names a sex, if it names men."""
    for text in _texts_around(grid, figures):
        if sex := sex_within(words(text)):
            return text if sex == "male" else ""
    return ""


def _texts_around(grid: Grid, figures: Area) -> Iterator[str]:
    """Going up from the first figure, each row's texts from its column leftwards; then the sheet's.

    Only a grid's first rows are kept as text, so figures further down have the sheet's name alone.
    """
    at_row = np.flatnonzero(grid.row_numbers(0, len(grid.head)) == figures.rows[0, 0])
    rows = grid.head[: at_row[0] + 1] if at_row.size else []
    for row in reversed(rows):
        cells = reversed(row[: figures.columns[0, 0] + 1])
        yield from (cell for cell in cells if cell and not is_number(cell))
    yield grid.sheet
