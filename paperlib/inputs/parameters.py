"""A notebook's parameters: read from its ``parameters`` cell, and checked against it.

Each is one line, ``name: type = default  # help; range``. The range is optional, and reads
``0 to 1`` or ``women or users``. A ``list`` takes one number or a series; a ``tuple`` takes
that many numbers, in rising order. A default of None makes a parameter optional; the type does
not say so, because papermill cannot parse ``str | None``. Nor can it parse an ``=`` in the help.
"""

from __future__ import annotations

import ast
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from paperlib.errors import InputError, suggestion

_LINE = re.compile(r"(?m)^(\w+): (.+?) = (.+?)  # (.+)$")


@dataclass(frozen=True)
class Parameter:
    """One line of the cell."""

    name: str
    type: str
    default: Any
    help: str
    range: str

    def checked(self, value: Any) -> Any:
        """Return `value` in this parameter's type, or say what is wrong with it."""
        if value is None or (isinstance(value, str) and value == "None"):
            if self.default is not None:
                raise self._refusal(value)
            return None
        if re.search("list|tuple", self.type):
            if isinstance(value, str):
                value = re.split(r"[,;\s]+", value.strip("[]() "))
            series = [self._number(item) for item in np.ravel(np.array(value, dtype=object))]
            if self.type.startswith("tuple"):
                if len(series) != self.type.count("float") or series != sorted(series):
                    raise self._refusal(value)
                return series
            if not series:
                raise self._refusal(value)
            return series if len(series) > 1 else series[0]
        if self.type.startswith(("float", "int")):
            return self._number(value)
        if self.range and value not in self.range.split(" or "):
            raise self._refusal(value)
        return str(value)

    def _number(self, value: Any) -> float:
        try:
            number = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError):
            number = math.nan
        low, high = map(float, self.range.split(" to "))
        whole = self.type.startswith("int")
        if not low <= number <= high or (whole and not number.is_integer()):
            raise self._refusal(value)
        return int(number) if whole else number

    def _refusal(self, value: Any) -> InputError:
        kind = "a whole number" if self.type.startswith("int") else "a number"
        if self.type.startswith("tuple"):
            kind = f"{self.type.count('float')} rising numbers"
        allowed = f"{kind} from {self.range}" if " to " in self.range else self.range or "given"
        return InputError(f"{self.name} ({self.help}) must be {allowed}, not {value!r}.")


def with_values(cell: str, values: Mapping[str, Any]) -> str:
    """Rewrite a cell so that it declares these `values` in place of its defaults."""

    def line(old: re.Match[str]) -> str:
        name, kind, default, comment = old.groups()
        if name in values:  # papermill cannot parse a line with a second equals sign
            default = repr(values[name]).replace("=", r"\x3d")
        return f"{name}: {kind} = {default}  # {comment}"

    return _LINE.sub(line, cell)


def parse(cell: str) -> dict[str, Parameter]:
    """Read the parameters that a cell declares."""
    found = {}
    for name, kind, default, comment in _LINE.findall(cell):
        text, _, limits = comment.partition("; ")
        found[name] = Parameter(name, kind, ast.literal_eval(default), text, limits)
    return found


def require_known(given: Mapping[str, Any], known: Mapping[str, Parameter], chapter: str) -> None:
    """Refuse a name that the notebook does not have; papermill would only warn of it."""
    for name in given:
        if name not in known:
            raise InputError(f"{chapter} has no parameter {name!r}.{suggestion(name, known, 30)}")
