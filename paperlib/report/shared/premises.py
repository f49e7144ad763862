"""What the models take for granted, in words."""

from __future__ import annotations

from paperlib.models.contraception import OTHER
from paperlib.models.survey import Survey

WITHOUT_USE = "the file gives no use, so all its births are taken to be those of non-users"
"""The assumption under which a fall in all births is a share of the non-users."""
WIVES_STAND_FOR_ALL = "use among wives stands for use among all women who are at risk of a birth"
NO_MIGRATION = "no one migrates"
SAME_SURVIVAL = "survival stays as it is"


def how_well_protected(survey: Survey, effectiveness: float | None) -> str:
    """Say what share of their births the users prevent."""
    methods = survey.traits()
    if OTHER not in methods:
        return "each method has its usual effectiveness"
    if effectiveness is None:
        effectiveness = methods[OTHER].effectiveness
    prevented = f"prevents {100 * effectiveness:g}% of its users' births (`effectiveness`)"
    if len(methods) == 1:
        return f"a method {prevented}"
    return f"each method that the file names has its usual effectiveness, and any other {prevented}"
