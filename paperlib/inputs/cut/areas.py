"""Load the cells of ranges, and line a label's cells up with the figures'."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.cut.pointers import Pointer
from paperlib.inputs.grid.grid import Cells, Grid, text_of
from paperlib.inputs.grid.ranges import column_letters


@dataclass(frozen=True)
class Area:
    """The `cells` of a pointer's ranges, the positions of their `rows` and `columns`.

    `heading` is the text above them, by which ``--where`` knows a label.
    """

    pointer: Pointer
    rows: np.ndarray
    columns: np.ndarray
    cells: Cells
    heading: str

    @property
    def role(self) -> str:
        """Its pointer's."""
        return self.pointer.role

    def __str__(self) -> str:
        height, width = self.cells.shape
        size = f"{height:,} rows and {width:,} columns"
        if 1 in self.cells.shape:
            size = f"{self.cells.size:,} cell{'s' * (self.cells.size > 1)}"
        return f"{self.pointer} has {size}"


def areas_of(grid: Grid, pointers: Sequence[Pointer]) -> list[Area]:
    """Load the columns that the pointers need. Headings and titles lie in the grid's head."""
    positions = np.arange(grid.width)

    def within(pointer: Pointer, line: np.ndarray, first: str, last: str) -> list[np.ndarray]:
        ends = ((getattr(one, first), getattr(one, last)) for one in pointer.ranges)
        return [line[start - 1 : end] for start, end in ends]

    in_head = [one for one in pointers if one.role in ("heading", "title") and _in_head(one, grid)]
    needed = [within(one, positions, "left", "right") for one in pointers if one not in in_head]
    loaded = np.unique(np.concatenate([[0], *(part for parts in needed for part in parts)]))
    body, head = grid.load(loaded.astype(int).tolist()), np.array(grid.head, dtype=object)
    areas = []
    for pointer in pointers:
        cells, line = (head, positions) if pointer in in_head else (body, loaded)
        rows = within(pointer, np.arange(len(cells)), "top", "bottom")
        columns = within(pointer, positions, "left", "right")
        if (
            len({tuple(part[:1]) + tuple(part[-1:]) for part in rows})
            > 1
            < len({*map(tuple, columns)})
        ):
            raise InputError(
                f"{grid.name}: the ranges of {pointer} share neither their rows nor their columns, "
                "so one does not continue the other. Point at one."
            )
        at_rows, at_columns = (pd.unique(np.concatenate(parts)) for parts in (rows, columns))
        if not at_rows.size or not at_columns.size:
            last = f"{column_letters(grid.width - bool(grid.separator))}{len(body)}"
            raise InputError(
                f"{grid.name}: the cells {pointer} are empty. Its last cell is {last}."
            )
        within_cells = np.searchsorted(line, at_columns)
        above = text_of(cells[max(at_rows[0] - 1, 0), within_cells[0]])
        heading = above or column_letters(at_columns[0] + 1)
        part = cells[:, within_cells][at_rows]
        areas.append(Area(pointer, at_rows, at_columns, part, heading))
    return areas


def _in_head(pointer: Pointer, grid: Grid) -> bool:
    return all(one.bottom <= len(grid.head) for one in pointer.ranges)


def lined_up(label: Area, is_down: bool, figures: Area) -> np.ndarray | None:
    """For each of the `figures`, the position of its label along the label's line.

    That is the one in its own row or column. Ranges elsewhere of the same length pair off in order,
    and one cell serves all. If none of these fits, there is no answer.
    """
    line, theirs = (label.rows, figures.rows) if is_down else (label.columns, figures.columns)
    at = pd.Index(line).get_indexer(theirs)
    if (at < 0).any() and len(line) in (1, len(theirs)):
        at = np.arange(len(theirs)) % len(line)
    if (at >= 0).all():
        return np.broadcast_to(at[:, None] if is_down else at, figures.cells.shape)
    if 1 in figures.cells.shape and len(line) == figures.cells.size:
        return np.arange(len(line)).reshape(figures.cells.shape)
    return None
