"""Read single cells as people write them: numbers and years."""

from __future__ import annotations

import html
import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from paperlib.inputs.grid.grid import Cells
from paperlib.models.arrays import Floats

_BLANK = re.compile(
    r"\.{0,4}|[-–—*†]{1,3}|:( [a-z]{1,3})?|#?n[/.]?[ap]\.?|nan|null|\[[xcz]\]"
    r"|not (available|applicable)|suppressed"
)
_FLAG = re.compile(
    r"[(\[](\S+)[)\]]|(.*\d)(?: [bcdefnprsuzEP]{1,3}|[pr]| \d[)/]| ?[*†‡]+| ?\[.*\]| \(\w\))"
)
AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{2,3}})*{0}\d{{3}}"
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:{_GROUPED.format(other)}|\d*)(?:{re.escape(mark)}\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, other in ((".", "[, '’]"), (",", "[. '’]"))
}


def plain(text: str) -> str:
    """Fold odd spaces, digits, raised marks and minus signs, and drop Excel's marks for text."""
    text = re.sub("(?<=.)[⁰¹²³⁴-⁹ᵃᵇᶜᵈ]+", "*", html.unescape(text) if ";" in text else text)
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    text = re.sub("[\u200b-\u200f\ufeff\u2060]", "", text).strip()
    return re.sub(r"""^="(.*)"$|^'(.*?)'?$""", lambda match: match[1] or match[2] or "", text)


def _read_as(text: str, mark: str) -> float:
    if not _NUMBER[mark].fullmatch(text) or not re.match(r"[+-]?[.,]?\d", text):
        return math.nan
    return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))


def number(cell: Any, mark: str = ".") -> float:
    """Read a cell, or return NaN. `mark` decides only where either decimal mark would fit."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, int | float | np.number) else math.nan
    return _number_in(cell, mark)


@lru_cache(maxsize=100_000)
def _number_in(cell: str, mark: str) -> float:
    text = plain(cell)
    if flagged := _FLAG.fullmatch(text):
        text = flagged[1] or flagged[2]
    if text.endswith("%"):
        return number(text.rstrip("% "), mark) / 100
    value = _read_as(text, mark)
    return _read_as(text, "," if mark == "." else ".") if math.isnan(value) else value


def is_number(cell: Any) -> bool:
    """Whether a cell reads as a number."""
    return not math.isnan(number(cell))


def numbers(cells: Cells, mark: str) -> Floats:
    """Read a column of cells; what is blank, infinite or no number becomes NaN."""
    values = None
    if mark == ".":
        try:
            values = cells.astype(float)
        except (ValueError, TypeError):
            values = None
    if values is None:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        values = np.array([number(cell, mark) for cell in distinct], dtype=float)[codes]
    return np.where(np.isfinite(values), values, np.nan)


@lru_cache(maxsize=100_000)
def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds a sign for missing."""
    return bool(_BLANK.fullmatch(plain(text).lower()))


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return the mark that most cells can only be read with, or None if they do not say."""
    bare = (re.sub(r" ?%$| [a-z]+$", "", plain(text)) for text in texts)
    fits = [{m for m in ".," if not math.isnan(_read_as(text, m))} for text in bare]
    lead = fits.count({"."}) - fits.count({","})
    if lead == 0:
        return None
    return "." if lead > 0 else ","


def is_year(value: float) -> bool:
    """Whether a number could be a year."""
    return 1600 <= value <= 2200 and value % 1 == 0


def first_year(label: str) -> int | None:
    """Return the first year in ``2020``, ``2015-2020`` or ``2019-21 DHS``."""
    text = re.sub(r"^(\d)[,. ](\d{3})$", r"\1\2", plain(label))
    match = re.search(r"(?<!\d)\d{4}(?!\d)", text) or re.search(r"\d{4}|^\d{1,3}$", text)
    return int(match[0]) if match else None


def last_year(label: str) -> int | None:
    """Return the last year of a period such as ``2008-12``; of a single year, that year."""
    period = re.search(r"(\d{4}) ?[-–/] ?(\d{4}|\d\d)(?![-/\d])", plain(label))
    if not period:
        return first_year(label)
    first, last = int(period[1]), int(period[2])
    return last if last > 99 else first + (last - first) % 100
