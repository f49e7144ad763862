"""Measure a sheet before it is loaded. Every cell from A1 to its last value takes memory."""

from __future__ import annotations

import re

import numpy as np

from paperlib.errors import InputError
from paperlib.inputs.grid import files
from paperlib.inputs.grid.ranges import column_number
from paperlib.notices import warning

_FAR = 1000  # empty rows or columns
_VALUE = re.compile(
    rb"""<(?:\w+:)?c [^>]*?\br=["']([A-Z]+)(\d+)["'][^>]*(?<!/)>(?!</).*?c>""", re.S
)
_ODS_ROW = re.compile(rb"<table:table-row\b[^>]*?(?:/>|>.*?</table:table-row>)", re.S)


def without_strays(name: str, sheet: bytes, notices: list[str]) -> bytes:
    """An xlsx sheet as it is; or, if that is past the limit, without the values far outside it."""
    _check(name, sheet.count(b"</c>"))  # cells need not state their places
    letters, rows = {b"A"}, {1}
    for value in _VALUE.finditer(sheet):
        letters.add(value[1])
        rows.add(int(value[2]))
    columns = {one: column_number(one.decode()) for one in letters}
    if max(rows) * max(columns.values()) <= files.MOST_CELLS:
        return sheet
    height, width = _before_a_gap(rows), _before_a_gap({*columns.values()})
    _check(name, height * width)
    notices.append(warning(f"{name}: values over {_FAR:,} cells away from the rest are left out."))
    return _VALUE.sub(
        lambda one: one[0] * (int(one[2]) <= height and columns[one[1]] <= width), sheet
    )


def _before_a_gap(lines: set[int]) -> int:
    used = np.array(sorted(lines))
    return int(used[np.argmax(np.diff(used, append=np.inf) > _FAR)])


def check_ods(name: str, content: bytes) -> None:
    """An ods workbook is loaded whole, and one element may stand for many rows or cells."""
    for sheet in content.split(b"</table:table>"):
        position = height = width = 0
        for row in _ODS_ROW.findall(sheet):
            position += sum(map(int, re.findall(rb'rows-repeated="(\d+)', row))) or 1
            if (end := row.rfind(b"value-type")) >= 0:
                repeats = re.findall(rb'columns-repeated="(\d+)', row[: row.find(b">", end)])
                height = position
                width = max(width, row.count(b"<table:table-cell", 0, end) + sum(map(int, repeats)))
        _check(name, height * width)


def _check(name: str, cells: int) -> None:
    if cells > files.MOST_CELLS:
        raise InputError(
            f"{name} is past the limit of {files.MOST_CELLS:,} cells in a sheet, from A1 to "
            "its last "
            "value. Delete the values far from the table, or copy the table to a new workbook."
        )
