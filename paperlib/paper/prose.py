"""Hold the numbers in a chapter's sentences to its calculation.

A number is *marked* by a comment with the expression that gives it, as in ``61%<!--=needed-->``.
The expression may use any variable of the chapter's first part.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from paperlib.models.tabular import steady

NUMBER = r"(−?\d(?:,?\d)*(?:\.\d+)?)(%?)"
_MARK = r"<!--=(.+?)-->"
_NO_QUANTITY = r"\]\([^)]*\)|\$[^$]*\$|\b(?:19|20)\d\d(?:s|-\d\d)?\b"
"""The address of a link, a symbol, or a year."""


def without_marks(text: str) -> str:
    """The text as a reader sees it."""
    return re.sub(_MARK, "", text)


def wrong_numbers(text: str, variables: dict[str, Any]) -> Iterator[str]:
    """Describe each marked number that its expression does not round to."""
    for digits, percent, expression in re.findall(NUMBER + _MARK, text):
        try:
            ours = float(eval(expression, variables)) * (100 if percent else 1)
        except Exception as error:
            yield f"the text has {digits}{percent}, but `{expression}` fails: {error!r}"
            continue
        places = len(digits.partition(".")[2])
        if float(f"{steady(ours):.{places}f}") != float(digits.replace("−", "-").replace(",", "")):
            yield f"the text has {digits}{percent}, but `{expression}` gives {ours:.6g}{percent}"


def unmarked_numbers(verdict: str) -> Iterator[str]:
    """Describe each number of a verdict that has no mark.

    Examples
    --------
    >>> list(unmarked_numbers("In 1963 he gave 14%, and we find 26%<!--=drop-->."))
    ['a verdict has 14%, which is held to nothing']
    """
    rest = re.sub(_NO_QUANTITY, " ", re.sub(NUMBER + _MARK, " ", verdict))
    for digits, percent in re.findall(NUMBER, rest):
        yield f"a verdict has {digits}{percent}, which is held to nothing"
