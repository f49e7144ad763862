"""Users and the protected, who are fewer where methods fail."""

from __future__ import annotations

import numpy as np

from paperlib.models.arrays import Floats
from paperlib.models.couples import Couples
from paperlib.paper.writer import Writer
from paperlib.report.report import Report
from paperlib.report.shared.premises import how_well_protected


def users_given(page: Writer, couples: Couples) -> Floats:
    """The couples who use a method, as the file gives them, before any allowance for failure."""
    if not isinstance(page, Report):
        return couples.protected
    survey = page.data.survey
    if survey is not None and survey.using is not None:
        return survey.wives * survey.using
    given: Couples = page.data.couples
    return given.protected


def protected_called(page: Writer, couples: Couples) -> str:
    """What to call the model's protected. Where methods fail, they are fewer than the users."""
    if np.allclose(users_given(page, couples), couples.protected):
        return "protected"
    return "effectively protected"


def assumed_effectiveness(report: Report) -> str:
    """Say how well each user is taken to be protected."""
    effectiveness = report.run.parameters["effectiveness"]
    if report.data.survey:
        return how_well_protected(report.data.survey, effectiveness)
    if effectiveness is None:
        effectiveness = report.data.usual_effectiveness
    return f"a method prevents {100 * effectiveness:g}% of its users' births (`effectiveness`)"
