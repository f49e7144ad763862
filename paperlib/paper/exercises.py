"""Mark a student's answer to an exercise, with a hint that fits the slip."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from paperlib.paper.text import format_value, unwrapped

RIGHT = "**Right.**"
NOT_YET = "**Not yet.**"
UNTOUCHED = "*Put your answer in place of the three dots, and run this cell again.*"


@dataclass(frozen=True)
class Exercise:
    """A question's `answer`, and a hint for each of the usual `slips`, with the value it leads to.

    A number counts as another if it is `within` this share of it.

    Examples
    --------
    >>> Exercise(0.25, {"You left out those who give up.": 0.2}).remark(0.2)
    '**Not yet.** You left out those who give up.'
    """

    answer: float
    slips: Mapping[str, float]
    within: float = 0.005

    def remark(self, attempt: Any) -> str:
        """Say that an attempt is right, or give a hint."""
        if attempt is ... or attempt is None:
            return UNTOUCHED
        value = _as_number(attempt)
        if value is None:
            return f"{NOT_YET} Give one number, with no quotation marks and no commas."
        if self._is_near(value, self.answer):
            return f"{RIGHT} The answer is {format_value(self.answer, _format_for(self.answer))}."
        return f"{NOT_YET} {unwrapped(self._hint(value))}"

    def _is_near(self, value: float, target: float, times: float = 1) -> bool:
        return abs(value - target) <= times * self.within * abs(target) + 1e-12

    def _hint(self, value: float) -> str:
        for hint, slip in [*self.slips.items(), *self._slips_of_form().items()]:
            if self._is_near(value, slip):
                return hint
        if self._is_near(value, self.answer, times=5):
            return "That is close. Keep more digits as you work."
        if value > self.answer:
            return "That is too high."
        return "That is too low."

    def _slips_of_form(self) -> dict[str, float]:
        """The slips that any exercise may meet: the right figure, written in another way."""
        return {
            "That is 100 times too large. A proportion of 25% is written 0.25.": 100 * self.answer,
            "That is 100 times too small. Check the unit that is asked for.": self.answer / 100,
            "That is 1,000 times too large. Check the unit that is asked for.": 1000 * self.answer,
            "That is 1,000 times too small. Check the unit that is asked for.": self.answer / 1000,
            "The size is right. Check the sign.": -self.answer,
        }


def _as_number(attempt: Any) -> float | None:
    """The one finite number that an attempt holds, even inside an array."""
    try:
        values = np.asarray(attempt)
    except ValueError:  # lists of unlike lengths
        return None
    if values.size != 1 or values.dtype.kind not in "iuf" or not math.isfinite(values.item()):
        return None
    return float(values.item())


def _format_for(answer: float) -> str:
    return ",.0f" if abs(answer) >= 1000 else ".4g"
