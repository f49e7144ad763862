"""A place's survey tables, checked to be set side by side."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from paperlib.errors import InputError
from paperlib.inputs.populations import Population
from paperlib.inputs.terms import terms
from paperlib.models.change import Surveys

UNDATED = "Survey"
"""Stands for the year of a survey whose file gives none."""


def surveys_of(populations: Iterable[Population], effectiveness: float | None) -> Surveys:
    """The surveys in their order. `effectiveness` is for the users of no named method."""
    by_year = {}
    for population in sorted(populations, key=lambda one: one.year or 0):
        survey, name = population.data.survey, population.name or "The file"
        missing = [one for one in ("women", "married", "using") if getattr(survey, one) is None]
        if missing or np.isnan(survey.tfr):
            raise InputError(
                f"{name} has no column {' or '.join(missing) or 'asfr'}. This chapter needs a "
                f"survey table; start from {terms().example('india')}."
            )
        if survey.edges[0] > 15 or survey.edges[-1] < 45 or np.any(survey.edges % 1):
            raise InputError(f"{name} must cover the ages 15 to 44, in whole years.")
        if np.any((survey.protection(effectiveness) >= 1) & (survey.asfr > 0)):
            raise InputError(f"{name}: at one age all wives are protected, yet have births.")
        by_year[population.year or UNDATED] = survey
    return Surveys.of(by_year, effectiveness)
