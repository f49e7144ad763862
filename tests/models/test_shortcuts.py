"""Each shortcut's effect on a schedule of two groups, for which the share has a closed form."""

import numpy as np
import pytest
from pytest import approx

from paperlib import NetMaternity, Policy, Survey, model_life_table
from paperlib.models.goal import Goal
from paperlib.models.shortcuts import shortcuts

WOMEN = NetMaternity([20, 30], [0.7, 0.8])
SURVEY = Survey(WOMEN.edges, np.array([0.2, 0.2]))
MIDPOINTS = np.array([25, 35])


def found(rate, e0=60):
    needed = Goal(SURVEY, WOMEN, rate=rate).solve(Policy.start_at(30))
    return list(shortcuts(needed, model_life_table("west", e0=e0), model_life_table).values())


def share_for(rate, births):
    young, old = births * np.exp(-rate * MIDPOINTS)
    return (young + old - 1) / old


def lived(family, e0):
    return model_life_table(family, e0=e0).person_years(WOMEN.edges)


@pytest.mark.parametrize("rate", [0.0, 0.005])
def test_other_survival_scales_the_births(rate):
    as_above, from_lx, _, lower, higher, _ = found(rate)
    factors = {
        as_above: 1,
        from_lx: 10 * model_life_table("west", e0=60).survivors([20, 30]) / lived("west", 60),
        lower: lived("south", 55) / lived("south", 60),
        higher: lived("south", 65) / lived("south", 60),
    }
    for one, factor in factors.items():
        share = share_for(rate, WOMEN.births * factor)
        assert (one.r, one.users_needed) == approx((WOMEN.scaled(factor).growth_rate(), share))
        assert one.change_in_points == approx(100 * (share - share_for(rate, WOMEN.births)))


def test_births_spread_over_a_group_are_discounted_by_the_integral():
    spread = found(0.01)[2]
    integral_over_midpoint = np.sinh(0.01 * 5) / (0.01 * 5)
    assert spread.users_needed == approx(share_for(0.01, WOMEN.births * integral_over_midpoint))


def test_spreading_births_keeps_each_groups_users():
    survey = Survey(WOMEN.edges, SURVEY.asfr, using=np.array([0.1, 0.5]))
    needed = Goal(survey, WOMEN, rate=0.0).solve(Policy.start_at(25))
    as_above, _, spread, *_ = shortcuts(
        needed, model_life_table("west", e0=60), model_life_table
    ).values()
    assert spread.users_needed == approx(as_above.users_needed)


def test_the_rough_share_meets_the_target_by_the_rough_formula():
    rough = found(0.005)[-1]
    assert rough.r == approx(np.log(1.5) / (WOMEN.births @ MIDPOINTS / 1.5))
    births = WOMEN.births * [1, 1 - rough.users_needed]
    assert np.log(births.sum()) / (births @ MIDPOINTS / births.sum()) == approx(0.005, rel=1e-5)
    assert np.isnan(found(-0.05)[-1].users_needed)


def test_longer_life_cannot_take_survival_above_one():
    higher = found(0.0, e0=84)[4]
    assert higher.r <= WOMEN.scaled(10 / lived("west", 84)).growth_rate()
