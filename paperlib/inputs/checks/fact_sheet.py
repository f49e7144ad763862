"""Turn the cells of one population of a fact sheet into checked figures."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from paperlib.errors import InputError, listing
from paperlib.inputs.cut.table import Table
from paperlib.inputs.facts import PARTS, Facts, given_parts
from paperlib.inputs.grid.grid import text_of
from paperlib.inputs.names.cells import is_blank, number
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import adding, flag

_LOWEST_TFR, _HIGHEST_TFR = 0.5, 10
_LAST_DIGITS = 1e-9


def value_of(cell: str, reading: Reading) -> float:
    """Read a number. None here is in the thousands, so a comma is a decimal mark by default."""
    mark = reading.options.decimal or ("comma" if "," in cell else "point")
    return number(cell, "," if mark == "comma" else ".")


def unit_of_shares(table: Table, reading: Reading) -> str:
    """Return "percent" or "fraction": by the option, the headings, or the size of the figures."""
    if reading.options.shares == "count":
        raise InputError(
            f"{flag('shares')} count does not apply to a fact sheet. Give use in per cent."
        )
    if given := reading.option("shares"):
        return str(given)
    shares = table.frame[table.frame["quantity"] != "tfr"]
    cells = [text_of(cell) for cell in shares["cell"].unique()]
    values = [value_of(cell, reading) for cell in cells if "%" not in cell]
    values = [value for value in values if not math.isnan(value)]
    stated = (shares["unit"] == 100).any()
    if not values:
        return "percent"
    if max(values) > 1:
        if not stated:
            reading.notices.append(
                f"{table.name}: use is taken to be in per cent ({flag('shares')})."
            )
        return "percent"
    if any("%" in cell and value_of(cell, reading) > 0 for cell in cells) or max(values) == 0:
        return "percent"
    if stated:
        largest = max(values)
        reading.propose("shares", "fraction", f"{largest:g} means {largest:.1%}")
        reading.propose("shares", "percent", f"{largest:g} means {largest:g}%")
        raise InputError(f"{table.name}: the headings say per cent, but no share is above 1.")
    reading.notices.append(
        f"{table.name}: use is taken to be in fractions of 1 ({flag('shares')})."
    )
    return "fraction"


def facts_of(texts: dict[str, str], names: Mapping[str, str], unit: str, reading: Reading) -> Facts:
    """Read a population's `texts` by role, or raise `InputError` with the cause alone."""
    needed = ["tfr", "using"] if "using" in names else ["tfr", "modern", "traditional"]
    for role in needed:
        if is_blank(texts.get(role, "")):
            lack = "is suppressed" if "*" in texts.get(role, "") else "has no figure"
            raise InputError(f"{names[role]!r} {lack}. Add it, or delete the row.")
    values = {role: value_of(text, reading) for role, text in texts.items() if not is_blank(text)}
    for role, value in values.items():
        if not math.isfinite(value):
            raise InputError(f"{names[role]!r} is {texts[role]!r}, which is no number.")
    tfr = values.pop("tfr")
    if not _LOWEST_TFR <= tfr <= _HIGHEST_TFR:
        raise InputError(
            f"{names['tfr']!r} is {texts['tfr']}. Give the children per woman, from "
            f"{_LOWEST_TFR} to {_HIGHEST_TFR}."
        )
    shares = {}
    for role, value in values.items():
        shares[role] = value / 100 if unit == "percent" and "%" not in texts[role] else value
        if value < 0:
            raise InputError(
                f"{names[role]!r} is {texts[role]}. Excel makes that of ({-value:g}), a survey's "
                "mark for few cases; if so, remove the sign."
            )
        if shares[role] > 1:
            raise InputError(
                f"{names[role]!r} is {texts[role]}, which would be {shares[role]:.1%} of "
                f"wives. Correct it, or check {flag('shares')}."
            )
    if "using" not in shares:
        shares["using"] = min(shares["modern"] + shares["traditional"], 1)
    if unit == "percent" and not reading.options.shares:
        _refuse_stray_fractions(shares, texts, names)
    _check_totals(shares, texts, names)
    return Facts(tfr, shares)


def _refuse_stray_fractions(
    shares: dict[str, float], texts: dict[str, str], names: Mapping[str, str]
) -> None:
    """Among per cents, use of 1% or less is likelier a fraction; so is a whole mix that small."""
    methods = [role for role in shares if role != "using"]
    suspects: list[str] = [role for role in ("using", "modern") if role in texts and role in shares]
    if len(methods) > 2:
        suspects.append(max(methods, key=lambda role: shares[role]))
    for role in suspects:
        if 0 < shares[role] <= 0.01 and "%" not in texts[role]:
            raise InputError(
                f"{names[role]!r} is {texts[role]}, which looks like a fraction among per "
                f"cents. Write it as {100 * 100 * shares[role]:g}; if it is right, "
                f"{adding('shares', 'percent')}."
            )


def _check_totals(
    shares: dict[str, float], texts: dict[str, str], names: Mapping[str, str]
) -> None:
    """No parts may exceed their total by more than the rounding of them all could explain."""
    whole = all(abs(100 * share - round(100 * share)) < _LAST_DIGITS for share in shares.values())
    shows_tenths = any(
        re.search(r"[1-9]\d*[.,]\d", texts[role]) for role in shares if role in texts
    )
    half_a_digit = 0.005 if whole and not shows_tenths else 0.0005
    for total in (total for total in PARTS if total in shares):
        parts = given_parts(total, shares)
        added = sum(shares[part] for part in parts)
        if added > shares[total] + half_a_digit * (len(parts) + 1) + _LAST_DIGITS:
            raise InputError(
                f"{names[total]!r} is {shares[total]:.1%} of wives, but what it includes "
                f"({listing(names[part] for part in parts)}) comes to {added:.1%}. That is "
                "more than "
                "rounding explains; correct the figures."
            )
