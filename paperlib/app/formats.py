"""Tables as CSV, JSON and plain text. In each of them, users' text stays text."""

from __future__ import annotations

import json
import math
import re
from typing import Any

import pandas as pd
from pandas.api.types import is_numeric_dtype

from paperlib.models.tabular import steady
from paperlib.paper.text import printable

FORMATS = ("table", "csv", "json")

_START_OF_A_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def formatted(frame: pd.DataFrame, format_name: str) -> str:
    """Write a frame in one of `FORMATS`."""
    if format_name == "csv":
        return as_csv(frame)
    if format_name == "json":
        return as_json(frame)
    return as_plain_text(frame)


def as_csv(frame: pd.DataFrame) -> str:
    """Write CSV at full precision."""
    text_columns = {
        str(name): frame[name].map(_no_formula)
        for name in frame
        if not is_numeric_dtype(frame[name])
    }
    return frame.assign(**text_columns).to_csv(index=False, lineterminator="\n")


def _no_formula(value: Any) -> Any:
    """A leading apostrophe makes a spreadsheet take a cell as text."""
    if isinstance(value, str) and _START_OF_A_FORMULA.match(value):
        return f"'{value}"
    return value


def csv_file(frame: pd.DataFrame) -> bytes:
    """Return a CSV file that Excel opens."""
    return encoded_for_excel(as_csv(frame))


def encoded_for_excel(text: str) -> bytes:
    """Excel needs a byte-order mark to read anything but ASCII as UTF-8."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def as_json(frame: pd.DataFrame) -> str:
    """Write a list with an object for each row."""
    names = [str(name) for name in frame]
    columns = [_values(frame[name]) for name in frame]
    rows = [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
    return json.dumps(rows, ensure_ascii=False) + "\n"


def as_plain_text(frame: pd.DataFrame) -> str:
    """Write aligned columns, for a terminal."""
    from tabulate import tabulate

    cells = zip(
        *([_cell_text(value) for value in _values(frame[name])] for name in frame), strict=True
    )
    alignment = ["right" if is_numeric_dtype(frame[name]) else "left" for name in frame]
    style: Any = {
        "tablefmt": "plain",
        "colalign": alignment * bool(len(frame)),
        "disable_numparse": True,
    }
    return tabulate(list(cells), [str(name) for name in frame], **style) + "\n"


def _cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{steady(value):.7g}"
    return printable(str(value))


def _values(column: pd.Series) -> list[Any]:
    """Return a column as plain values, with None for what is missing or infinite."""
    return [
        None if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)) else value
        for value in column.tolist()
    ]


def printable_lines(text: str) -> str:
    """Replace the control characters that could steer a terminal, and keep the line breaks."""
    return "\n".join(printable(line) for line in text.split("\n"))
