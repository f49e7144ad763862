"""What a plan assumes, in words."""

from __future__ import annotations

import numpy as np

from paperlib.inputs.rates import USUAL_LIFE_EXPECTANCY
from paperlib.models.planning import Outcome
from paperlib.report.plan.inputs import first_counted_age, guesses_girls, method_name
from paperlib.report.report import Report
from paperlib.report.shared.premises import NO_MIGRATION, WIVES_STAND_FOR_ALL, how_well_protected


def assumptions(report: Report, outcome: Outcome) -> list[str]:
    """List the plan's assumptions, the weightiest first."""
    rates, plan = report.rates, outcome.plan
    items = [
        "marriage, and fertility without contraception, stay as they are at each age",
        how_well_protected(rates.survey, report.run.parameters["effectiveness"]),
    ]
    if not np.isnan(outcome.all_acceptors):
        lost = [f"{method_name(name)} {plan.method(name).attrition:.0%}" for name in plan.use]
        items.append(f"these shares of users give up each year: {'; '.join(lost)}")
    items += [WIVES_STAND_FOR_ALL, "new users choose methods as today's of their age do"]
    if rates.life_table is None:
        items.append(f"women's life expectancy is {USUAL_LIFE_EXPECTANCY} (`mortality`)")
    if guesses_girls(rates, outcome.years):
        items.append(f"girls under {first_counted_age(rates):g} continue the two youngest groups")
    return [*items, NO_MIGRATION]
