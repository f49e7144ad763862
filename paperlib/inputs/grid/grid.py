"""The result of the first step: rows of cells."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from paperlib.inputs.grid.files import HEAD_ROWS, LONGEST_CELL, MOST_COLUMNS, too_big

Cells: TypeAlias = NDArray[np.object_]


@dataclass(frozen=True)
class Grid:
    """A sheet, or a text that is split at its `separator`. Positions count from 0.

    Attributes
    ----------
    head
        The first rows as text, all of one length.
    load
        Gives the columns at some positions, from the first row to the last.
    sheet, all_sheets
        The names of a workbook's sheet, and of all that it has.
    """

    name: str
    head: list[list[str]]
    load: Callable[[Sequence[int]], Cells]
    separator: str = ""
    sheet: str = ""
    all_sheets: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.width > MOST_COLUMNS:
            raise too_big(self.name, f"{MOST_COLUMNS:,} columns")
        if any(len(cell) > LONGEST_CELL for row in self.head for cell in row):
            raise too_big(self.name, f"{LONGEST_CELL:,} characters in a cell")

    @classmethod
    def of(cls, name: str, cells: Cells, **about: Any) -> Grid:
        """The grid of cells that are in memory already."""
        head = [[text_of(cell) for cell in row] for row in cells[:HEAD_ROWS]]
        return cls(name, head, lambda columns: cells[:, columns], **about)

    @property
    def width(self) -> int:
        """How many columns the first rows have."""
        return len(self.head[0]) if self.head else 0


def text_of(cell: Any) -> str:
    """Return a cell as its user would see it: 15, not 15.0."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return "" if np.isnan(cell) else repr(float(cell)).removesuffix(".0")
    return "" if cell is None or cell is pd.NA else str(cell)
