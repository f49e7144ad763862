"""How well a method is assumed to protect, in words."""

from __future__ import annotations

from paperlib.models.survey import Survey
from paperlib.paper import text

_LEAST_VISIBLE_SHARE = 0.0005
USUAL_EFFECTIVENESS = "each method that the file names has its usual effectiveness"


def births_prevented(effectiveness: float) -> str:
    """Complete "the method prevents ...". Full protection is a default, and is called an ideal.

    Examples
    --------
    >>> births_prevented(0.9)
    "90% of its users' births (`effectiveness`)"
    """
    if effectiveness == 1:
        return "100% of its users' births, which no real method quite does (`effectiveness`)"
    return f"{100 * effectiveness:g}% of its users' births (`effectiveness`)"


def users_of_no_named_method(survey: Survey) -> str:
    """Name the users whom a file's columns of methods leave over. Empty if there are none.

    They take the parameter `effectiveness`, so a report that speaks of methods must name them.
    """
    if survey.using is None or survey.by_method is None:
        return ""
    unnamed = survey.using - survey.by_method
    if unnamed.max() < _LEAST_VISIBLE_SHARE:
        return ""
    if survey.women is None or survey.married is None:
        return "the users whose method is not given"
    share = survey.wives @ unnamed / survey.wives.sum()
    if share < _LEAST_VISIBLE_SHARE:
        return ""
    return text.filled("the {share:.1%} of wives whose method is not given", {"share": share})
