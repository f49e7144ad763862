"""The tables behind the answer."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from paperlib.models.arrays import Floats
from paperlib.models.maternity import NetMaternity
from paperlib.models.policy import Policy
from paperlib.report.how_long.accuracy import chance, shortcuts
from paperlib.report.how_long.policies import every_policy, guptas_programme_as_policy, one_footing
from paperlib.report.report import Report


def comparisons(
    report: Report,
    women: NetMaternity,
    start: Floats,
    applied: Policy,
    parameters: Mapping[str, Any],
) -> None:
    """Set the `applied` policy beside others, and show how sure its share is.

    `parameters` holds those of the notebook, as its ``globals()`` does.
    """
    rates = report.rates
    start_age, target_rate = parameters["start_age"], parameters["target_rate"]
    choice = Policy.start_at(start_age)
    unmet = women.users_needed(choice, target_rate).status != "already met"
    table = rates.full_life_table()
    tolerance = parameters["tolerance"]
    every_policy(report, women, table, start, start_age, target_rate, tolerance, who="non-users")

    operations = parameters["rate_per_1000"]
    programme = f"Gupta's programme, {operations:g} per 1,000"
    compared = {programme: guptas_programme_as_policy(operations)}
    if unmet:
        compared[f"One start age, {start_age:g}"] = applied
    # That programme's ages are those of Gupta's wives, so it says nothing of this population.
    one_footing(report, rates, women, start, compared, only_saved=[programme])

    shortcuts(report, rates, women, choice, target_rate)
    if rates.births is not None:
        chance(report, women, rates.births, choice, target_rate, parameters["seed"])
