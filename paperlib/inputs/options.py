"""The options of every reader. The command line and the manual are generated from this class."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import pandas as pd

from paperlib.errors import InputError, suggestion
from paperlib.inputs.terms import flag

if TYPE_CHECKING:
    from paperlib.inputs.grid.files import File

Source: TypeAlias = "str | os.PathLike[str] | File | pd.DataFrame"
_BEFORE_A_ROLE = re.compile(r"[\s,;]+(?=\w+=)")


def _option(hint: str, text: str, *, many: bool = False) -> Any:
    """Declare an option; a `hint` in braces lists its choices."""
    return field(default=() if many else None, metadata={"hint": hint, "help": text, "many": many})


@dataclass(frozen=True)
class Options:
    """What to read from a file, and an override for each thing that is otherwise inferred."""

    mortality: Any = _option(
        "SOURCE", "a life-table file, or a Coale-Demeny table such as south:13 or south:e0=68"
    )
    sex_ratio: Any = _option(
        "RATIO", "at birth: 1.05 (default), 105, 918, 0.487, BOYS:GIRLS, or a file of ratios"
    )
    cells: tuple[str, ...] = _option(
        "ROLE=RANGE",
        "point at the cells to read, as age=B3:B9 and asfr=G3:G9; repeatable",
        many=True,
    )
    mortality_cells: tuple[str, ...] = _option(
        "ROLE=RANGE", "point at the cells of the mortality file; repeatable", many=True
    )
    location: tuple[str, ...] = _option("NAME", "a place's name or code; repeatable", many=True)
    year: tuple[str, ...] = _option("N", "a year, or a period's first year; repeatable", many=True)
    where: tuple[str, ...] = _option(
        "LABEL=VALUE", "choose by any other label, as Sex=Female; repeatable", many=True
    )
    variant: str | None = _option("NAME", "the variant to use in place of the median")
    sheet: str | None = _option(
        "NAME", "the data workbook's sheet, in place of the first that fits"
    )
    column: tuple[str, ...] = _option(
        "ROLE=HEADER",
        "say what a column holds, as asfr=Rate or ignore=Notes; repeatable",
        many=True,
    )
    mortality_sheet: str | None = _option("NAME", "the mortality workbook's sheet")
    mortality_column: tuple[str, ...] = _option(
        "ROLE=HEADER", "say what a column of the mortality file holds; repeatable", many=True
    )
    rates: str | None = _option("{all-women,married}", "whose fertility the rates are")
    units: str | None = _option(
        "{per-woman,per-100,per-1000,per-10000,per-100000,per-1000000}",
        "the unit of the fertility rates",
    )
    death_units: str | None = _option(
        "{per-person,percent,per-1000,per-10000,per-100000,per-1000000}", "the unit of mx and qx"
    )
    shares: str | None = _option(
        "{fraction,percent,count}", "the unit of the married, users, eligible and protected"
    )
    radix: float | None = _option("N", "the births that the life table starts from")
    survival: str | None = _option(
        "{person-years,start}", "survival over each age group (default), or at its start"
    )
    decimal: str | None = _option("{point,comma}", "the decimal mark")
    separator: str | None = _option("{comma,semicolon,tab,pipe,space}", "what parts a text's cells")
    encoding: str | None = _option("NAME", "the text encoding, such as cp1251")

    @classmethod
    def from_values(cls, given: Mapping[str, Any]) -> Options:
        """Build options from loosely typed values, refusing unknown names and choices."""
        known = {option.name: option.metadata for option in fields(cls)}
        values: dict[str, Any] = {}
        for name, value in given.items():
            if name not in known:
                raise InputError(f"There is no input option {name!r}.{suggestion(name, known)}")
            if value is None:
                continue
            hint = known[name]["hint"]
            if known[name]["many"]:
                value = _as_texts(name, value)
            elif hint.startswith("{") and value not in hint[1:-1].split(","):
                raise InputError(f"{name} must be one of {hint[1:-1]}, not {value!r}.")
            values[name] = value
        if "radix" in values:
            values["radix"] = float(pd.to_numeric(values["radix"], errors="coerce"))
            if not 0 < values["radix"] < float("inf"):
                raise InputError(f"radix must be a number above 0, not {given['radix']!r}.")
        return cls(**values)

    def given(self) -> list[str]:
        """The names of the options that have a value."""
        return [
            name
            for name, value in vars(self).items()
            if value is not None and not (isinstance(value, tuple) and not value)
        ]

    def pairs(self, name: str) -> list[Pair]:
        """The values of an option such as ``--where A=B``."""
        pairs = []
        for text in getattr(self, name):
            left, _, right = text.partition("=")
            if not left or not right:
                hint = self.__dataclass_fields__[name].metadata["hint"]
                raise InputError(f"Write {flag(name)} as {hint}, not {text!r}.")
            pairs.append(Pair(text, left.strip(), right.strip()))
        return pairs


class Pair(NamedTuple):
    """An option's value as it was given, and what stands on each side of its ``=``."""

    text: str
    left: str
    right: str


def _as_texts(name: str, value: Any) -> tuple[str, ...]:
    """The values of a repeatable option. One text may hold several ranges, as a parameter must."""
    if isinstance(value, Mapping):
        return tuple(f"{left}={right}" for left, right in value.items())
    if isinstance(value, str) or not isinstance(value, Iterable):
        value = [value]
    texts = [str(item) for item in value]
    if name in ("cells", "mortality_cells"):
        texts = [part for text in texts for part in _BEFORE_A_ROLE.split(text.strip())]
    return tuple(texts)


def option_for(side: str, option: str) -> str:
    """The option that does for the file of a `side` what `option` does for the main file."""
    return f"mortality_{option}" if side == "mortality" else option
