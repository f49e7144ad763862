"""Show a file as a spreadsheet would, with the cells that were used marked."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from paperlib.app.formats import printable
from paperlib.errors import InputError
from paperlib.inputs.cut.pointers import LABEL_ROLES
from paperlib.inputs.grid.files import HEAD_ROWS
from paperlib.inputs.grid.grid import Grid, text_of
from paperlib.inputs.grid.ranges import column_letters
from paperlib.inputs.names.cells import is_number
from paperlib.inputs.reading import View

_TOP_ROWS, _MOST_ROWS, _MOST_COLUMNS = 12, 60, 60
_LONGEST_CELL, _LINE = 18, 100


@dataclass(frozen=True)
class Excerpt:
    """Some `rows` of a grid by their numbers, under the columns' `letters`.

    `used` has the row number and the position in its row of each cell that was read.
    """

    letters: list[str]
    rows: dict[int, list[str]]
    used: set[tuple[int, int]]
    is_whole: bool


def excerpt(view: View, most_rows: int = _MOST_ROWS, most_columns: int = _MOST_COLUMNS) -> Excerpt:
    """Take a grid's first rows and columns; or, of a long one, its top and those that were used."""
    grid = view.grid
    used = _used_cells(view, most_rows)
    width = max((i + 1 for row in grid.head for i, cell in enumerate(row) if cell), default=1)
    columns = _some(range(width), {column for _, column in used}, most_columns)
    rows = _rows(grid, columns, {row for row, _ in used}, most_rows)
    numbers = _some(list(rows), {row for row, _ in used}, most_rows)
    return Excerpt(
        letters=[column_letters(column + 1) for column in columns],
        rows={number: rows[number] for number in numbers},
        used={(row, columns.index(column)) for row, column in used if column in columns},
        is_whole=len(columns) == width and len(numbers) == len(rows) < min(most_rows, HEAD_ROWS),
    )


def _some(lines: range | list[int], used: set[int], most: int) -> list[int]:
    """The first few lines, then those that were used, then any others, up to `most` in all."""
    ranked = [*lines[:_TOP_ROWS], *(line for line in lines if line in used), *lines]
    return sorted(list(dict.fromkeys(ranked))[:most])


def _rows(grid: Grid, columns: list[int], used: set[int], most_rows: int) -> dict[int, list[str]]:
    """The first rows by their numbers, and any later ones that were `used`."""
    cells = np.array(grid.head, dtype=object)[:, columns]
    if len(cells) == HEAD_ROWS < max([most_rows, *used]):
        with suppress(InputError):
            cells = grid.load(columns)
    numbers = sorted({*range(1, min(len(cells), most_rows) + 1), *used})
    rows = {n: [text_of(cell) for cell in cells[n - 1]] for n in numbers if n <= len(cells)}
    while rows and not any(rows[max(rows)]):
        del rows[max(rows)]
    return rows


def _used_cells(view: View, most_rows: int) -> set[tuple[int, int]]:
    """The row number and column position of the cells that were read, in the first such rows."""
    table, catalogue = view.table, view.catalogue
    if table is None:
        return set()
    frame = catalogue.frame[catalogue.frame["population"] >= 0] if catalogue else table.frame
    frame = frame[frame["row"].isin(np.unique(frame["row"])[:most_rows])]
    columns = {
        int(one) for one in frame["column"].unique() if not catalogue or catalogue.role_of(one)
    }
    cells = {
        (int(row), int(at)) for row, at in frame[["row", "column"]].to_numpy() if at in columns
    }
    rows = {row for row, _ in cells}
    for area in (area for area in table.areas if area.role in LABEL_ROLES):
        if len(area.columns) > 1:
            cells |= {(int(row) + 1, int(at)) for row in area.rows for at in area.columns}
        elif not catalogue or catalogue.role_of(area.columns[0]):
            own_rows = rows.intersection((area.rows + 1).tolist()) or {int(area.rows[0]) + 1}
            cells |= {(row, int(area.columns[0])) for row in own_rows}
    header_rows = [
        int(row) + 1 for area in table.areas if area.role == "heading" for row in area.rows
    ]
    return cells | {(row, column) for row in header_rows for _, column in cells}


def as_text(part: Excerpt) -> str:
    """Write an excerpt for a terminal, with each cell that was used in brackets."""
    numbers = ["", *map(str, part.rows)]
    columns = [
        [f" {letter}", *(_cell(row[i], (n, i) in part.used) for n, row in part.rows.items())]
        for i, letter in enumerate(part.letters)
    ]
    panels = []
    for panel in _panels(columns):
        widths = [max(map(len, column)) for column in panel]
        lines = []
        for number, *cells in zip(numbers, *panel, strict=True):
            padded = (cell.ljust(width) for cell, width in zip(cells, widths, strict=True))
            lines.append(f"{number:>{len(numbers[-1])}} {' '.join(padded)}".rstrip())
        panels.append("\n".join(lines))
    key = "The cells in [brackets] were read." if part.used else "No cell was read."
    if not part.is_whole:
        key += " Not all rows and columns are shown."
    return "\n\n".join([*panels, key]) + "\n"


def _cell(text: str, is_used: bool) -> str:
    text = printable(" ".join(text.split()))
    if len(text) > _LONGEST_CELL:
        text = text[: 10 if is_number(text) else _LONGEST_CELL - 1] + "…"
    return f"[{text}]" if is_used and text else f" {text}"


def _panels(columns: list[list[str]]) -> Iterator[list[list[str]]]:
    """Split the columns into groups that each fit a line."""
    panel: list[list[str]] = []
    length = 0
    for column in columns:
        width = max(map(len, column)) + 1
        if panel and length + width > _LINE - 8:
            yield panel
            panel, length = [], 0
        panel.append(column)
        length += width
    yield panel
