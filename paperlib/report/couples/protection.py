"""Users and the protected, who are fewer where methods fail."""

from __future__ import annotations

import numpy as np

from paperlib.models.arrays import Floats
from paperlib.models.couples import Couples
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report import not_to_wives
from paperlib.report.report import Report
from paperlib.report.shared.effectiveness import births_prevented, users_of_no_named_method


def users_given(page: Writer, couples: Couples) -> Floats:
    """The couples who use a method, as the file gives them, before any allowance for failure."""
    if not isinstance(page, Report):
        return couples.protected
    survey = not_to_wives.survey_of(page)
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
    survey = not_to_wives.survey_of(report)
    if survey is None or survey.by_method is None or survey.using is None:
        return f"every method, sterilisation too, prevents {births_prevented(effectiveness)}"
    clause = """the {using:.1%} of wives who use a method are protected in proportion to its usual
        effectiveness"""
    if unnamed := users_of_no_named_method(survey):
        clause += f", which is put at {effectiveness:.0%} for {unnamed} (`effectiveness`)"
    return text.filled(clause, {"using": survey.prevalence})
