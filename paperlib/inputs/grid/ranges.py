"""Cells and ranges as a spreadsheet names them. Rows and columns count from 1."""

from __future__ import annotations

import re
from typing import NamedTuple

_CORNER = r"(?:\$?([A-Z]{1,3}))?(?:\$?([1-9]\d{0,8}))?"
_RANGE = re.compile(rf"{_CORNER}(?::{_CORNER})?")
END = 10**9
"""The last row or column of a range such as ``B:B`` or ``3:3``, which runs to the sheet's end."""


class Range(NamedTuple):
    """A rectangle of cells."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        if self.right == END:
            return f"{self.top}:{self.bottom}"
        first = f"{column_letters(self.left)}{self.top}"
        last = f"{column_letters(self.right)}{'' if self.bottom == END else self.bottom}"
        return first if first == last else f"{first}:{last}"


def parse_range(text: str) -> Range | None:
    """Read ``B3:B9``, ``$B$3``, ``B:B``, ``3:3`` or ``B3:B``; return None for anything else."""
    match = _RANGE.fullmatch(text.replace(" ", "").upper())
    if not match:
        return None
    first_column, first_row, last_column, last_row = match.groups()
    if ":" not in text:
        if not first_column or not first_row:
            return None
        last_column, last_row = first_column, first_row
    if not (first_column and last_column) and not (first_row and last_row):
        return None
    top, bottom = sorted([int(first_row or 1), int(last_row or END)])
    last = column_number(last_column) if last_column else END
    left, right = sorted([column_number(first_column or "A"), last])
    return Range(top, left, bottom, right)


def column_number(letters: str) -> int:
    """The number of a column: 1 for A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def column_letters(number: int) -> str:
    """The letters of a column: A for 1, and AA for 27."""
    letters = ""
    while number:
        number, place = divmod(number - 1, 26)
        letters = chr(ord("A") + place) + letters
    return letters
