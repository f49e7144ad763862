"""What a plan's report calls the methods, and which girls it has to estimate."""

from __future__ import annotations

from paperlib.inputs.rates import Rates
from paperlib.models.contraception import MODERN, OTHER

METHOD_NAMES = {
    "female_sterilised": "Female sterilisation",
    "male_sterilised": "Male sterilisation",
    "sterilised": "Sterilisation",
    "iud": "IUD",
    MODERN: "Modern, not named",
    OTHER: "Method not given",
}
"""What a report calls the methods whose names are not plain words."""


def method_name(method: str) -> str:
    """A method's name for a reader."""
    return METHOD_NAMES.get(method, method.capitalize())


def first_counted_age(rates: Rates) -> float:
    """The youngest age at which the file counts women. The plan guesses those below it."""
    counted = [rates.survey.edges[0]]
    if rates.counted_women:
        counted.append(rates.counted_women[0][0])
    return float(min(counted))


def guesses_girls(rates: Rates, years: int) -> bool:
    """Whether girls that the file does not count reach the ages of marriage within the plan."""
    first = first_counted_age(rates)
    return bool(first > 0 and years > rates.survey.edges[0] - first)
