"""Ages and rates together, among women who all live to 80 and have their children from 20 to 40."""

import numpy as np
import pytest
from pytest import approx

from paperlib import LifeTable, NetMaternity, Policy, Survey, stable_momentum
from paperlib.models.goal import Goal
from paperlib.models.growth import Ages, Growth
from paperlib.models.projection import birth_factor

TABLE = LifeTable.from_lx(np.arange(0, 81, 5), np.append(np.linspace(1, 0.9999, 16), 1e-9))
WOMEN = NetMaternity([20, 25, 30, 35], [0.5, 0.5, 0.3, 0.2])
SURVEY = Survey(WOMEN.edges, WOMEN.births * 2.05 / 5)
GOAL = Goal(SURVEY, WOMEN, rate=0.0)
STABLE = Growth(WOMEN, TABLE)
EVEN = Growth(WOMEN, TABLE, (TABLE.edges, 1000 * TABLE.nLx), Ages.COUNTED)
"""As many women at each age as the life table has."""


def test_uncounted_women_have_the_ages_and_the_momentum_that_their_rates_imply():
    assert STABLE.start[1] / STABLE.start[0] == approx(np.exp(-5 * WOMEN.growth_rate()), rel=1e-3)
    assert STABLE.momentum == approx(stable_momentum(WOMEN, TABLE), rel=0.01)


def test_the_ages_of_a_life_table_have_no_momentum():
    assert EVEN.start.sum() == approx(1) and EVEN.momentum == approx(1)
    levelling = EVEN.level_off(60)
    assert levelling.final == approx(1, abs=1e-3) and levelling.size == approx(1, abs=1e-2)


def test_levelling_off_ends_at_the_momentum_of_its_kind_of_fall():
    levelling = STABLE.level_off(60)
    assert levelling.fall == "abrupt" and levelling.times[-1] == approx(60)
    for fall in ("abrupt", "gradual"):
        assert levelling.final_if(fall) == approx(stable_momentum(WOMEN, TABLE, fall))


@pytest.mark.parametrize("counted", [None, (TABLE.edges, STABLE.start)])
def test_births_first_fall_by_what_each_kind_of_fall_takes_from_stable_ages(counted):
    """An abrupt fall divides every rate by R₀, and a gradual one discounts each by its age."""
    growth, rate = Growth(WOMEN, TABLE, counted), WOMEN.growth_rate()
    assert growth.level_off(30).births[0] == approx(1 / 1.5, abs=1e-3)
    assert growth.level_off(30, "gradual").births[0] == approx(WOMEN.tail(2 * rate), abs=1e-3)


def test_settling_follows_the_women_under_the_policy():
    settling = STABLE.settle(GOAL.solve(Policy.start_at(25)))
    sizes = settling.path.sum(axis=1)
    unsettled = np.flatnonzero(abs(np.diff(np.log(sizes)) / 5) > 1e-3)
    assert len(sizes) == 32
    assert settling.row() == approx(
        {
            "users_needed": 0.5,
            "status": "reachable",
            "final_growth": 0,
            "years_to_settle": 5 * (unsettled[-1] + 1),
            "size_after_50_years": sizes[10],
        },
        abs=1e-9,
    )


def test_the_final_growth_is_the_target():
    needed = Goal(SURVEY, WOMEN, rate=0.01).solve(Policy.start_at(25))
    assert STABLE.settle(needed).row()["final_growth"] == approx(0.01, abs=1e-4)


def test_only_counted_women_have_a_time_to_settle_when_nothing_changes():
    met = Goal(SURVEY, WOMEN, rate=0.05).solve(Policy.start_at(25))
    assert np.isnan(STABLE.settle(met).years_to_settle)
    assert np.isnan(STABLE.settle(met).size_after_50_years)
    assert EVEN.settle(met).years_to_settle > 0 and EVEN.settle(met).size_after_50_years > 1
    assert np.isnan(EVEN.settle(met).row()["years_to_settle"])


def test_a_policys_footing_without_counts_rests_on_the_ages_of_the_projection():
    footing = EVEN.footing(GOAL.apply(Policy.start_at(30, 0.6)))
    assert footing[:3] == approx((0.3, 0.2, 1.2), rel=1e-3)
    assert footing.r == approx(WOMEN.scaled([1, 1, 0.4, 0.4]).growth_rate())


def test_a_policys_footing_counts_only_new_users_and_the_births_that_they_prevent():
    counts = np.array([[400.0, 300, 200, 100], [0.5, 1, 1, 1], [0, 0, 0.5, 0.5]])
    goal = Goal(Survey(SURVEY.edges, SURVEY.asfr, *counts), WOMEN, rate=0.0)
    footing = STABLE.footing(goal.apply(Policy.start_at(30, 0.6)))
    assert footing.share_protected == approx(0.6 * 150 / 800)
    assert footing.fall_in_births == approx(0.6 * (1 - 0.1 / 0.55) * 80 / 430)


def test_todays_growth_is_set_beside_that_of_the_long_run():
    needed = GOAL.solve(Policy.start_at(25))
    exact = birth_factor(WOMEN, "exact")
    assert EVEN.stability(needed).row() == approx(
        {
            "tfr": 1.5 * 2.05,
            "nrr": 1.5,
            "r": WOMEN.growth_rate(),
            "natural_increase": (1.5 - 1) / TABLE.e0,
            "momentum": 1,
            "stable_momentum": stable_momentum(WOMEN, TABLE),
            "users_needed": 0.5,
            "status": "reachable",
            "a1_error": birth_factor(WOMEN, "normal") / exact - 1,
            "a2_error": birth_factor(WOMEN, "gamma") / exact - 1,
            "lowest_rate": np.log(0.5) / 22.5,
        }
    )


@pytest.mark.parametrize("growth", [STABLE, Growth(WOMEN, TABLE, EVEN.counted, Ages.ESTIMATED)])
def test_todays_growth_is_unknown_unless_all_ages_were_counted(growth):
    stability = growth.stability(GOAL.solve(Policy.start_at(25)))
    assert np.isnan([stability.natural_increase, stability.momentum]).all()
