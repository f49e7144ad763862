"""The ages that a survey does not count, against countries in which all are counted."""

from dataclasses import replace

import numpy as np
from pytest import approx

from paperlib import Leslie
from paperlib.inputs.chapters import chapter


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
