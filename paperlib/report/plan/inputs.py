"""Turn a population and a report's parameters into a `Plan`, and say what that assumes."""

from __future__ import annotations

import csv
from functools import cache

import numpy as np

from paperlib.errors import InputError, suggestion
from paperlib.inputs.populations.surveys import effectiveness_by_method
from paperlib.inputs.rates import Rates
from paperlib.locations import DATA
from paperlib.models.plan import OTHER, Method, Plan

METHOD_NAMES = {
    "female_sterilised": "Female sterilisation",
    "male_sterilised": "Male sterilisation",
    "sterilised": "Sterilisation",
    "iud": "IUD",
    OTHER: "Method not given",
}
"""What a report calls the methods whose names are not plain words."""
TRADITIONAL_METHODS = ("withdrawal", "rhythm", "traditional")


def method_name(method: str) -> str:
    """A method's name for a reader."""
    return METHOD_NAMES.get(method, method.capitalize())


def is_operation(method: str) -> bool:
    """Whether a method is a sterilisation."""
    return method.endswith("sterilised")


@cache
def _usual_attrition() -> dict[str, float]:
    with (DATA / "attrition.csv").open(encoding="utf-8") as file:
        return {row["method"]: float(row["attrition"]) for row in csv.DictReader(file)}


def plan_for(
    rates: Rates, effectiveness: float, attrition: float, attrition_by_method: str | None = None
) -> Plan:
    """Build the plan of a survey's population.

    `effectiveness` and `attrition` are for the users whose method the file does not give. The
    others have their method's, unless `attrition_by_method` reads like ``pill=0.4 iud=0.1``.
    """
    survey = rates.survey
    lacking = [name for name in ("women", "married") if getattr(survey, name) is None]
    if lacking or np.isnan(rates.tfr):
        raise InputError(
            f"A plan counts wives and their births, and the file has no column "
            f"{' or '.join(lacking) or 'asfr'}. Give women, married, asfr and using by age, as "
            "`paperlib example plan` does."
        )
    giving_up = _usual_attrition() | typed_attrition(attrition_by_method)
    methods = {
        name: Method(prevented, giving_up[name])
        for name, prevented in effectiveness_by_method().items()
    }
    return Plan.from_survey(
        survey,
        girls=rates.counted_women,
        life_table=rates.life_table and rates.full_life_table(),
        share_female=float(rates.share_female),
        methods=methods | {OTHER: Method(effectiveness, attrition)},
    )


def typed_attrition(text: str | None) -> dict[str, float]:
    """Read the rates of giving up that the user typed, by method."""
    reversible = [name for name in _usual_attrition() if not is_operation(name)]
    rates = {}
    for pair in (text or "").replace(",", " ").split():
        name, _, value = pair.lower().partition("=")
        if name not in reversible:
            hint = suggestion(name, reversible)
            raise InputError(f"attrition_by_method: no one gives up a method {name!r}.{hint}")
        try:
            rates[name] = float(value)
        except ValueError:
            rates[name] = np.nan
        if not 0 <= rates[name] <= 1:
            raise InputError(f"attrition_by_method: write {name}=0.3 for 30% a year, not {pair!r}.")
    return rates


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
