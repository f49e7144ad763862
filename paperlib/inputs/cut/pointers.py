"""Ranges with their roles, as the user points at them or the finder gives them."""

from __future__ import annotations

import re
from typing import NamedTuple

from paperlib.errors import InputError, listing, suggestion
from paperlib.inputs.grid.ranges import Range, parse_range
from paperlib.inputs.names.vocabulary import GENERIC, QUANTITIES, STATED_TOTALS
from paperlib.inputs.options import Options, option_for
from paperlib.inputs.terms import flag, quoted

ONCE = ("age", "age_start", "age_end", "age_span", "year", "sex", "variant")
LABEL_ROLES = (*ONCE, "location", "code", "order", "group", "other", "indicator", "unit")
TEXT_ROLES = ("heading", "title", "section")
"""Texts that are read for whatever they say: above the columns, of all, or of the rows below."""
QUANTITY_ROLES = (
    *(role for role in QUANTITIES if role not in ("ignore", *GENERIC)),
    *STATED_TOTALS,
    "value",  # figures that an indicator or a title names
)
_OTHER_NAMES = {"fertility": "asfr", "asmfr": "marital_fertility", "any_method": "using"}
_SHEET_AND_RANGE = re.compile(r"(?:(?:'(?P<quoted>.+)'|(?P<bare>[^!]+))!)?(?P<ranges>[^!]+)")


class Pointer(NamedTuple):
    """A role's ranges, which continue one another."""

    role: str
    ranges: tuple[Range, ...]

    def __str__(self) -> str:
        return f"{self.role}={','.join(map(str, self.ranges))}"


def role_named(name: str, option: str, roles: tuple[str, ...]) -> str:
    """The role that a user means in an `option`, in any letter case."""
    role = {one.lower(): one for one in roles}.get(name.lower(), _OTHER_NAMES.get(name.lower()))
    if role is None:
        raise InputError(f"{flag(option)}: there is no role {name!r}.{suggestion(name, roles, 60)}")
    return role


def pointed_at(options: Options, side: str) -> tuple[list[Pointer], str | None]:
    """The user's ranges in the file of a `side`, and the sheet that they name, if any."""
    option = option_for(side, "cells")
    pointers: dict[object, Pointer] = {}
    sheets: dict[str, None] = {}
    for text, name, place in options.pairs(option) if side != "sex_ratio" else ():
        role = role_named(name, option, (*LABEL_ROLES, *TEXT_ROLES, *QUANTITY_ROLES))
        parts = _SHEET_AND_RANGE.fullmatch(place)
        ranges = [parse_range(part) for part in re.split("[,;]", parts["ranges"])] if parts else []
        if not parts or None in ranges:
            raise InputError(
                f"{flag(option)} {quoted(text)}: write the range as a spreadsheet does, as "
                f"{role}=B3:B9 down a column or {role}=C2:I2 along a row."
            )
        if sheet := parts["bare"] or (parts["quoted"] and parts["quoted"].replace("''", "'")):
            sheets[sheet] = None
        # A second range for a place is a second name, as a district's beside its state's.
        key = role if role in (*ONCE, *QUANTITY_ROLES) else text
        earlier = pointers[key].ranges if key in pointers else ()
        pointers[key] = Pointer(role, (*earlier, *filter(None, ranges)))
    if len(sheets) > 1:
        raise InputError(f"The ranges lie on several sheets ({listing(sheets)}). Point at one.")
    return list(pointers.values()), next(iter(sheets), None)
