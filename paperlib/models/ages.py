"""The women of all ages, where only those of some ages have been counted."""

from __future__ import annotations

import numpy as np

from paperlib.models.arrays import Floats, share_above
from paperlib.models.life_table import LifeTable

_PAST_DEATHS = 0.01
"""Older cohorts met higher death rates than today's, and are fewer by about this for each year of
age. The figure is fitted to the countries of the chapter `world`."""


def at_all_ages(
    starts: Floats, edges: Floats, women: Floats, table: LifeTable, daughters: float
) -> Floats:
    """Estimate the women in groups with these `starts`, from those counted between some `edges`.

    Each counted cohort shows how many girls were born in its year, given the life table. Younger
    cohorts lie between the youngest of them and the `daughters` who are born this year. Older ones
    continue any rise in births that these show.
    """
    ages = np.arange(np.ceil(table.edges[-1]) + 1)
    middles, lived = ages[:-1] + 0.5, table.person_years(np.minimum(ages, table.edges[-1]))
    within = -np.diff(share_above(ages, edges), axis=0)
    counted = (women > 0) & (within @ lived > 0)
    born_ago = ((edges[:-1] + edges[1:]) / 2)[counted]
    log_births = np.log(women[counted] / (within @ lived)[counted])
    known_ago, known = np.append(0, born_ago), np.append(np.log(daughters), log_births)
    trend = min(np.polyfit(known_ago, known, 1)[0], 0) - _PAST_DEATHS
    older = trend * np.maximum(middles - born_ago[-1], 0)
    estimated = lived * np.exp(np.interp(middles, known_ago, known) + older)
    # The counted groups keep their totals.
    scale = np.ones(women.size)
    scale[counted] = women[counted] / (within @ estimated)[counted]
    estimated *= 1 + (scale - 1) @ within
    by_group: Floats = -np.diff(share_above(ages, starts) @ estimated, append=0)
    return by_group
