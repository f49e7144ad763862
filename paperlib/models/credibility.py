"""Whether the fertility that a model credits to wives is one that wives could have."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paperlib.models.arrays import Floats
from paperlib.models.sterilisation import Wives
from paperlib.models.survey import MOST_BIRTHS_A_WIFE, Survey

_NEGLIGIBLE = 0.02
"""A share of births that is too small to change an answer."""


def needs_more_than(limit: float, wives: ArrayLike, fertility: ArrayLike) -> Any:
    """Whether over a fiftieth of these wives' births lie beyond `limit` births a wife a year.

    Examples
    --------
    >>> [bool(needs_more_than(1, [young, 1000], [1.5, 0.2])) for young in (1, 100)]
    [False, True]
    """
    wives = np.asarray(wives)
    births = wives * np.asarray(fertility)
    excess = np.maximum(births - wives * limit, 0)
    return excess.sum(axis=-1) > _NEGLIGIBLE * births.sum(axis=-1)


def use_explains_births(survey: Survey, effectiveness: float) -> Any:
    """Whether the births can be to wives, at no more than one a year to each unprotected wife."""
    married = 1 if survey.married is None else survey.married
    weight = np.diff(survey.edges) if survey.women is None else survey.women
    possible = married * (1 - survey.protection(effectiveness))
    excess = (weight * np.maximum(survey.asfr - possible, 0)).sum(axis=-1)
    is_too_much = excess > _NEGLIGIBLE * (weight * survey.asfr).sum(axis=-1)
    return survey.births_are_to_wives & ~is_too_much


def least_share_outside_marriage(survey: Survey) -> float:
    """The share of one population's births that is left when wives have had all that they could."""
    assert survey.women is not None and survey.married is not None
    excess = np.maximum(survey.asfr - MOST_BIRTHS_A_WIFE * survey.married, 0)
    return float((survey.women @ excess) / (survey.women @ survey.asfr))


def share_of_brides(survey: Survey) -> Floats:
    """By single years, the share of wives who have just married: the rise in the share married."""
    by_group = np.ones(survey.asfr.size) if survey.married is None else survey.married
    married = np.repeat(by_group, np.diff(survey.edges).astype(int))
    rise = np.diff(married, prepend=married[0]).clip(0)
    return np.divide(rise, married, out=np.zeros(married.size), where=married > 0)


def sterilised_brides(survey: Survey, wives: Wives, sterilised: Floats) -> Any:
    """The operations a year, per wife, that Gupta's model leaves out when women marry late.

    It follows shares of wives, so a bride joins her age with its share `sterilised`, and no
    operation is counted for her. Wives `with_brides` leave out only their `brides_sterilised`.
    """
    if np.any(wives.brides):
        sterilised = np.minimum(sterilised, wives.brides_sterilised)
    return sterilised @ (share_of_brides(survey) * wives.married_share)
