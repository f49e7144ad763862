"""Take a source through the first three steps, to its tidy table."""

from __future__ import annotations

import pandas as pd

from paperlib.inputs.cut import cut
from paperlib.inputs.cut.pointers import LABEL_ROLES, QUANTITY_ROLES, pointed_at, role_named
from paperlib.inputs.cut.table import Table
from paperlib.inputs.find import find
from paperlib.inputs.grid import grids
from paperlib.inputs.grid.files import File, load
from paperlib.inputs.grid.grid import Grid
from paperlib.inputs.names.vocabulary import SURVIVAL, WANTED
from paperlib.inputs.options import Pair, Source, option_for
from paperlib.inputs.reading import Reading, View
from paperlib.inputs.terms import flag


def table_of(source: Source, reading: Reading, side: str = "", fact_sheet: bool = False) -> Table:
    """Cut the ranges that the user points at in the file of a `side`, or else those found."""
    if not isinstance(source, File | pd.DataFrame):
        source = load(source)
    named = _named_columns(reading, side)
    pointers, sheet = pointed_at(reading.options, side)
    sheets = grids(source, reading, side, sheet)
    if pointers:
        first = next(sheets)
        reaches = (grid for grid in sheets if _has_cells(grid, pointers[0].ranges[0].left))
        grid = first if _has_cells(first, pointers[0].ranges[0].left) else next(reaches, first)
        view = reading.views[side] = View(grid, pointers)
        reading.used |= {option_for(side, "cells"), *(option.text for option in named)}
    else:
        view = find(sheets, reading, side, named, fact_sheet)
    option = option_for(side, "sheet")
    if len(view.grid.all_sheets) > 1 and not (sheet or getattr(reading.options, option)):
        reading.notices.append(f"{view.grid.name} is the sheet that is read ({flag(option)}).")
    view.table = cut(view.grid, view.pointers, reading, side, named)
    table: Table = view.table
    return table


def _has_cells(grid: Grid, column: int) -> bool:
    return any(any(row[column - 1 : column]) for row in grid.head)


def _named_columns(reading: Reading, side: str) -> list[Pair]:
    """Return each ROLE=HEADER for this file. A quantity concerns only the file that gives it."""
    roles = (*LABEL_ROLES, *QUANTITY_ROLES, "ignore")
    pairs, for_mortality = (
        [
            one._replace(left=role_named(one.left, name, roles))
            for one in reading.options.pairs(name)
        ]
        for name in ("column", "mortality_column")
    )
    if side:
        pairs = [pair for pair in pairs if pair.left in (*LABEL_ROLES, "ignore", *WANTED[side])]
    elif reading.options.mortality is not None:
        pairs = [pair for pair in pairs if pair.left not in SURVIVAL]
    return pairs + for_mortality if side == "mortality" else pairs
