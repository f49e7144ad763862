"""Settle each quantity's unit: by an option, else as the file states it, else by its size."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.cut.table import Table, each_label
from paperlib.inputs.names.ages import age_group
from paperlib.inputs.names.vocabulary import COUNTS, SHARES
from paperlib.inputs.names.words import words
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import adding, flag
from paperlib.notices import warning

COUNT, PERCENT = "a count", "in per cent"
_BROAD_SHARES = ("married", "using", "eligible")
_SIZES = {"percent": 100} | {f"per-{10**n}": 10**n for n in range(2, 7)}
_OPTIONS = (
    dict.fromkeys(("asfr", "marital_fertility", "maternity", "acceptor_fertility"), "units")
    | dict.fromkeys(("mx", "qx", "px"), "death_units")
    | dict.fromkeys(SHARES, "shares")
)


def _in_words(unit: float, role: str) -> str:
    if unit == 1:
        return "a share" if role in SHARES else "per person"
    names = {100: PERCENT, 1e-3: "in thousands", 1e-5: "in lakhs", 1e-6: "in millions"}
    return names.get(unit) or f"per {unit:,.0f}"


class Units(dict[str, str]):
    """What each quantity of a table has been read as, in words; and which are `doubted`."""

    def __init__(self, table: Table, sources: Mapping[str, str], reading: Reading) -> None:
        super().__init__()
        self.table, self.sources, self.reading = table, sources, reading
        self.doubted: list[str] = []

    def divisor(self, part: pd.DataFrame, role: str) -> Any:
        """Return what to divide a quantity's values by, and record and announce its unit."""
        stated, option = part["unit"].to_numpy(), _OPTIONS.get(role)
        if option is None:
            in_multiples = (stated > 0) & (stated < 1) & (role in COUNTS)
            divisor = np.where(in_multiples, stated, 1)
            self[role] = _in_words(divisor.min(), role) if in_multiples.any() else ""
            if role in ("women", "couples") and not in_multiples.any():
                self._refuse_unclear_points(part)
            return divisor
        if given := self.reading.option(option):
            unit = _SIZES.get(given, 1)
            self[role] = COUNT if given == "count" else _in_words(unit, role)
            has_sign = part["cell"].astype(str).str.endswith("%") if (stated == 1).any() else False
            return np.where(has_sign, 1, unit)
        if role not in SHARES:  # "x 1000" over a rate
            stated = np.where(stated == 1e-3, 1000, stated)
        elif stated.max(initial=0) == 100 and self._lost_their_format(part):
            stated = np.ones(len(part))
        return self._stated_or_guessed(part, role, stated)

    def _refuse_unclear_points(self, part: pd.DataFrame) -> None:
        """52.000 women are 52,000 in much of the world, and 52 thousands in the UN's tables."""
        cells = part["cell"][part["value"].notna()].head(200).astype(str).str.strip()
        is_grouped = (
            cells.str.fullmatch(r"[1-9]\d{0,2}(\.\d{3})*") & (part["value"] < 1000)[cells.index]
        )
        has_point = cells.str.contains(".", regex=False)
        is_settled = self.reading.options.decimal or not self.table.grid.separator
        if is_grouped.all() and has_point.any() and not is_settled:
            cell, row = cells[has_point].iloc[0], part["row"][cells[has_point].index[0]]
            self.reading.propose("decimal", "comma", f"it is {cell.replace('.', ',')}")
            self.reading.propose("decimal", "point", f"it is about {float(cell):.0f}")
            raise InputError(f"{self.table.name}, row {row}: the count {cell} has two readings.")

    def _lost_their_format(self, part: pd.DataFrame) -> bool:
        """Whether cells that once showed 24% were pasted as 0.24, under a heading in per cent."""
        telling = self.table.first_of("married", "eligible", "protected")
        if self.table.grid.separator or telling is None:
            return False
        return bool(part["value"].max() <= 1 and self._largest(telling) <= 1)

    def _stated_or_guessed(self, part: pd.DataFrame, role: str, stated: np.ndarray) -> Any:
        unstated = part[stated == 0]
        are_counts = role in SHARES and len(unstated) > 0 and self._are_counts(unstated, role)
        guess = 1 if are_counts or unstated.empty else self._by_size(unstated, role)
        is_stated = unstated.empty
        unit = float(stated.max()) if is_stated and stated.size else guess
        self[role] = COUNT if are_counts or unit < 1 else _in_words(unit, role)

        name, notices = self.table.name, self.reading.notices
        is_unusual = are_counts != (role == "protected")
        if unit > 1 or (is_unusual and not is_stated):
            how = "as the file says" if is_stated else "by its size"
            option = flag(_OPTIONS[role])
            notices.append(f"{name}: {how}, {self.sources[role]} is {self[role]} ({option}).")
        if doubt := self._doubt(part["value"], role, stated):
            notices.append(warning(f"{name}: {self.sources[role]} {doubt}"))
            self.doubted.append(role)
        return np.where(stated > 0, stated, guess)

    def _doubt(self, values: pd.Series, role: str, stated: np.ndarray) -> str:
        """Say how a survey's shares could be meant otherwise."""
        largest = values.max()
        if role == "using" and self[role] == PERCENT and 0 < largest <= 1:
            return "is under 1% at every age. If the figures are fractions, remove the heading's %."
        if stated.any() or not largest > 0:
            return ""
        is_small_count = role == "protected" and self[role] == COUNT and largest <= 100
        if is_small_count and self._largest("couples") >= 1000:
            return (
                "is read as a number of couples. If it is per cent of them, "
                f"{adding('shares', 'percent')}."
            )
        if role == "using" and self.get("married") == PERCENT and self[role] == "a share":
            return (
                "is read as a fraction, so that 0.5 is 50%. If it is in per cent too, "
                f"{adding('shares', 'percent')}."
            )
        is_whole_per_cent = role == "married" and self[role] == PERCENT and not (values % 1).any()
        if is_whole_per_cent and largest <= self._largest("women") < 250:
            return f"is read as per cent. If it counts wives, {adding('shares', 'count')}."
        return ""

    def _largest(self, role: str) -> float:
        frame = self.table.frame
        return float(frame["value"][frame["quantity"] == role].max())

    def _are_counts(self, part: pd.DataFrame, role: str) -> bool:
        """Whether the married, users or protected are numbers of people."""
        values = part["value"][part["value"] > 0]
        are_whole = not (values % 1).any()
        if role == "protected":
            # Couples may themselves be given in millions, or as shares of all.
            return bool(are_whole or values.max() > 1 or self._largest("couples") < 50)
        if (values > 100).mean() > 0.5 or words(self.sources[role]).startswith(("number", "no of")):
            return True
        if role in _BROAD_SHARES:
            return are_whole and self.get("married") == COUNT and values.max() > 100
        return are_whole and self.get("married" if role == "living_together" else "using") == COUNT

    def _by_size(self, part: pd.DataFrame, role: str) -> float:
        """Guess a unit from most of the values, so that one mistyped cell does not change it."""
        values = part["value"][part["value"] > 0]
        above_1, largest = (values > 1).mean(), values.max()
        if role in SHARES:
            whole = "married" if role == "living_together" else "using"
            if role not in _BROAD_SHARES and whole in self:  # a part may be under 1%
                return 100 if self[whole] == PERCENT or above_1 > 0.2 else 1
            return 100 if above_1 > 0.5 else 1
        if role == "qx" and largest in (100, 1e3, 1e4, 1e5):  # in the open group all die
            return largest
        if role == "qx" and above_1 > 0.1 and largest < 100:
            starts = each_label(part["age"], lambda text: (age_group(text) or [0])[0], float)
            if starts.max() >= 80:  # by when it is well above 100 per 1,000
                return 100
        return 1000 if above_1 > 1 / 3 else 1
