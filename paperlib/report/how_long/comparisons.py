"""The tables behind the answer, each shown only if the data bear out what it rests on."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from paperlib.inputs.rates import Rates
from paperlib.models.arrays import Floats
from paperlib.models.maternity import NetMaternity
from paperlib.models.policy import Policy
from paperlib.paper.writer import Writer
from paperlib.report.how_long.accuracy import chance, shortcuts
from paperlib.report.how_long.policies import every_policy, guptas_programme_as_policy, one_footing
from paperlib.report.report import Report
from paperlib.report.shared.premises import ages_belie_rates, use_explains_births

_RESTS_ON_USE = {
    "policies": [
        "users_needed",
        "status",
        "final_growth",
        "years_to_settle",
        "size_after_50_years",
    ],
    "one_footing": ["share_protected", "fall_in_births", "nrr", "r"],
    "shortcuts": ["users_needed", "change_in_points"],
}
_RESTS_ON_AGES = {"policies": ["years_to_settle", "size_after_50_years"]}


class _Withholding(Writer):
    """Writes a report's tables with some columns left empty, and does not show those tables."""

    def __init__(self, report: Report, withheld: Mapping[str, list[str]]) -> None:
        super().__init__(report.chapter)
        self._report = report
        self._withheld = withheld

    def save(self, name: str, frame: Any) -> None:
        empty = dict.fromkeys(self._withheld.get(name, []), np.nan)
        self._report.save(name, frame.assign(**empty))

    def table(
        self, name: str, caption: str, frame: Any, columns: Mapping[str, str] | str, fold: str = ""
    ) -> None:
        if name in self._withheld:
            self.save(name, frame)
        else:
            self._report.table(name, caption, frame, columns, fold)


def births_open_to_change(rates: Rates) -> NetMaternity:
    """Net maternity, knowing which births new users can prevent if the file's use can tell."""
    if rates.net_maternity and use_explains_births(rates.survey):
        return rates.goal(0).schedule
    return rates.net_maternity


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
    page = _Withholding(report, _withheld_columns(rates))
    table = rates.full_life_table()
    tolerance = parameters["tolerance"]
    every_policy(page, women, table, start, start_age, target_rate, tolerance, who="non-users")

    operations = parameters["rate_per_1000"]
    programme = f"Gupta's programme, {operations:g} per 1,000"
    compared = {programme: guptas_programme_as_policy(operations)}
    if unmet:
        compared[f"One start age, {start_age:g}"] = applied
    # That programme's ages are those of Gupta's wives, so it says nothing of this population.
    one_footing(page, rates, women, start, compared, only_saved=[programme])

    shortcuts(page, rates, women, choice, target_rate)
    if rates.births is not None:
        with_users = use_explains_births(rates.survey)
        chance(report, women, rates.births, choice, target_rate, parameters["seed"], with_users)


def _withheld_columns(rates: Rates) -> Mapping[str, list[str]]:
    if not use_explains_births(rates.survey):
        return _RESTS_ON_USE
    if ages_belie_rates(rates):
        return _RESTS_ON_AGES
    return {}
