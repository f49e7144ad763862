"""A user's file as the Run page's grid, and the roles that its ranges can be given."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from paperlib.app import grid_view
from paperlib.errors import InputError
from paperlib.inputs.cut.pointers import LABEL_ROLES, QUANTITY_ROLES, TEXT_ROLES
from paperlib.inputs.grid import grids
from paperlib.inputs.grid.files import File
from paperlib.inputs.names.vocabulary import SURVIVAL
from paperlib.inputs.options import Options
from paperlib.inputs.populations.mortality import read_lives
from paperlib.inputs.reading import Reading, View

_MOST_ROWS, _MOST_COLUMNS = 250, 80
_USUAL_ROLES = {
    "age": "Ages",
    "asfr": "Birth rates of all women",
    "marital_fertility": "Birth rates of wives",
    "births": "Numbers of births",
    "women": "Numbers of women",
    "married": "Women who are married",
    "using": "Wives using any method",
    "tfr": "Total fertility rates",
    "lx": "Survivors",
    "nLx": "Person-years lived",
    "qx": "Probabilities of dying",
    "mx": "Death rates",
    "location": "Places",
    "year": "Years",
    "sex": "Sexes",
}


def roles(side: str) -> list[tuple[str, str]]:
    """The roles in the file of a `side`, the usual ones first, each with its words on the page."""
    quantities = (*SURVIVAL, "women") if side else QUANTITY_ROLES
    possible = [*LABEL_ROLES, *TEXT_ROLES, *quantities]
    usual = [(role, f"{words} ({role})") for role, words in _USUAL_ROLES.items()]
    others = [(role, role) for role in sorted(possible) if role not in _USUAL_ROLES]
    return [pair for pair in usual if pair[0] in possible] + others


def page_grid(side: str, file: File, reading: Reading) -> dict[str, Any] | None:
    """Describe the sheet that was read, or refused. A file that has no cells gives None."""
    view = reading.views.get(side) or _unread_view(side, file, reading.options)
    if view is None:
        return None
    part = grid_view.excerpt(view, _MOST_ROWS, _MOST_COLUMNS)
    return {
        "name": file.name,
        "sheet": view.grid.sheet,
        "sheets": view.grid.all_sheets,
        "letters": part.letters,
        "rows": list(part.rows.items()),
        "used": sorted((int(row), column) for row, column in part.used if row in part.rows),
        "whole": part.is_whole,
    }


def _unread_view(side: str, file: File, options: Options) -> View | None:
    """Open a file that the reading did not reach; at its first sheet, if the one named is not."""
    if side:
        trial = Reading(options)
        with suppress(InputError):
            read_lives(file, trial)
        if side in trial.views:
            return trial.views[side]
    for attempt in (options, replace(options, sheet=None, mortality_sheet=None)):
        with suppress(InputError):
            return View(next(grids(file, Reading(attempt), side)))
    return None
