"""The ages that a survey does not count, against countries in which all are counted."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from paperlib import Leslie, LifeTable
from paperlib.inputs.chapters import chapter
from paperlib.models.ages import at_all_ages


def test_momentum_from_the_ages_15_to_49_is_near_that_from_all_ages():
    errors = []
    for population in chapter("world").read(location=None, year=[1990, 2020]):
        rates = population.data
        model = Leslie.from_schedule(rates.net_maternity, rates.full_life_table())
        counted = np.arange(15.0, 55, 5), rates.census[1][3:10]
        surveyed = replace(rates, census=None, counted_women=counted)
        assert surveyed.women_by_age(model.age)[3:10] == approx(counted[1])
        starts = rates.age_shares(model), surveyed.age_shares(model), model.stable_shares()
        true, *estimates = map(model.momentum, starts)
        errors.append(np.abs(np.array(estimates) / true - 1))
    # These are the figures in book/own-data.md.
    assert np.percentile(errors, [50, 90], axis=0).round(2).tolist() == [[0.03, 0.13], [0.09, 0.33]]


@pytest.mark.parametrize(("rate", "fall_among_older"), [(0.02, 0.03), (-0.02, 0.01)])
def test_births_that_changed_steadily_are_found_again_at_every_age(rate, fall_among_older):
    """Few are counted, and none aged 20. Older cohorts are thinner by 1% for each year of age."""
    ages = np.arange(61.0)
    table = LifeTable.from_nLx(ages[:-1], np.full(60, 0.9))
    women = 0.9 * 0.5 * np.exp(-rate * (ages[:-1] + 0.5))
    counted = np.where(ages[15:40] == 20, 0, women[15:40])
    estimated = at_all_ages(ages[:-1], ages[15:41], counted, table, daughters=0.5)
    assert estimated[:40] == approx(women[:40])
    assert estimated[40:] == approx(women[39] * np.exp(-fall_among_older * np.arange(1, 21)))
