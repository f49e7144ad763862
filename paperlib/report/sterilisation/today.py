"""Today's operations, as the file's shares sterilised imply them, to set beside a programme."""

from __future__ import annotations

from paperlib.models.sterilisation import Programme, Wives
from paperlib.paper import text
from paperlib.report.report import Report
from paperlib.report.sterilisation.setting import knows_population, operations_per_wife_today

_LEVEL = 0.01
"""Spreading age groups over single years can move births by about this share."""
_FEWEST_WIVES_COUNTED = 1000
"""A file with fewer may give the women as a distribution, and not as numbers."""


def _drop_at_todays_rate(wives: Wives, years: int) -> float:
    rate = 1000 * wives.married_per_person * operations_per_wife_today(wives)
    return float(wives.programme(years, rate_per_1000=rate).drop[-1])


def _without_limits(wives: Wives) -> Wives:
    """The programme's own limits on who may have the operation did not hold in the past."""
    return wives.but(eligible=1, next_birth=0, first_age=wives.age[0]).at_past_ages()


def _outcome_in_words(drop: float) -> str:
    if abs(drop) < _LEVEL:
        return "leaves births level"
    change = text.format_value(abs(drop), ".1%")
    return f"lowers births by {change}" if drop > 0 else f"lets births rise by {change}"


def carrying_on(report: Report, wives: Wives, run: Programme) -> str:
    """Say how many operations there are today, and what as many would do over the same years."""
    per_wife = operations_per_wife_today(wives)
    rate = 1000 * wives.married_per_person * per_wife
    outcome = _outcome_in_words(_drop_at_todays_rate(_without_limits(wives), run.years))
    count = report.rates.survey.wives.sum() if report.rates else 0
    if count >= _FEWEST_WIVES_COUNTED:
        operations = "{operations:count} operations a year among the file's {count:count} wives"
    else:
        operations = "{per_1000_wives:.1f} operations a year per 1,000 wives"
    if knows_population(report):
        operations += " ({rate} per 1,000 people)"
    else:
        operations += " ({rate} per 1,000 people, if wives are {share:.0%} of them)"
    return text.filled(
        f"If steady, the shares already sterilised imply about {operations}; carrying on with "
        f"them {outcome}.",
        {
            "operations": per_wife * count,
            "count": count,
            "per_1000_wives": 1000 * per_wife,
            "rate": text.format_value(rate, ".1f" if rate >= 1 else ".3f"),
            "share": wives.married_per_person,
        },
    )
