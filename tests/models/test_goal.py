"""A goal's answers, against the arithmetic of two age groups done by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from paperlib import NetMaternity, Plan, Policy, Survey
from paperlib.models.goal import Goal
from paperlib.models.status import Status

# A TFR of 2 + 1. There are 800 wives from age 30, of whom 400 use no method.
SURVEY = Survey(
    np.array([20.0, 30, 40]),
    asfr=np.array([0.2, 0.1]),
    women=np.array([400.0, 1000]),
    married=np.array([0.5, 0.8]),
    using=np.array([0.25, 0.5]),
)
WOMEN = NetMaternity([20, 30], [0.8, 0.4])
FROM_30 = Policy.start_at(30)
LEFT = 0.1 / 0.55
"""Of the births from 30, if all use a method that is 90% effective."""


def rate_of(births_from_30):
    return NetMaternity([20, 30], [0.8, births_from_30]).growth_rate()


def test_a_target_tfr():
    needed = Goal(SURVEY, WOMEN, tfr=2.5).solve(FROM_30)
    share = 0.5 / (1 - LEFT)
    assert needed.start_age == 30 and needed.status is Status.REACHABLE
    assert needed.row() == approx(
        {
            "target_rate": np.nan,
            "users_needed": share,
            "feasible": True,
            "status": "reachable",
            "lowest_rate": rate_of(0.4 * LEFT),
            "lowest_tfr": 2 + LEFT,
            "prevalence": 0.45,
            "prevalence_needed": 0.45 + 0.4 * share,
            "more_users": 400 * share,
            "target_tfr": 2.5,
        },
        nan_ok=True,
    )


@pytest.mark.parametrize("rate", [0.0, 0.003])
def test_the_share_for_a_target_rate_brings_that_rate(rate):
    goal = Goal(SURVEY, WOMEN, rate=rate)
    needed = goal.solve(FROM_30)
    assert goal.apply(needed.applied).rate == approx(rate, abs=1e-12)
    assert needed.row()["target_rate"] == rate and np.isnan(needed.row()["target_tfr"])


def test_the_fixed_part_of_a_policy_counts_among_the_new_users():
    needed = Goal(SURVEY, tfr=2.0).solve(Policy.two_starts(20, 30, first=0.2))
    effect = needed.goal.apply(needed.applied)
    assert effect.tfr == approx(2.0)
    assert needed.more_users == approx(effect.more_users)
    assert effect.more_users == approx(150 * 0.2 + 400 * (0.2 + 0.8 * needed.share))


def test_a_target_that_is_met_needs_nobody():
    needed = Goal(SURVEY, tfr=3.5).solve(Policy.two_starts(20, 30, first=0.2))
    assert (needed.status, needed.share, needed.more_users) == (Status.MET, 0, 0)
    assert needed.goal.apply(needed.applied).tfr == approx(3)


def test_a_target_out_of_reach_is_shown_with_all_starting():
    needed = Goal(SURVEY, tfr=2.0).solve(FROM_30)
    assert needed.status is Status.OUT_OF_REACH and not needed.row()["feasible"]
    assert needed.goal.apply(needed.applied).tfr == approx(2 + LEFT)


def test_a_rate_needs_survival_and_a_goal_needs_a_target():
    row = Goal(SURVEY, rate=0.0).solve(FROM_30).row()
    assert row["status"] == Status.NO_LIFE_TABLE
    assert np.isnan([row["feasible"], row["users_needed"], row["lowest_rate"]]).all()
    with pytest.raises(ValueError, match="give a target"):
        Goal(SURVEY)
    with pytest.raises(ValueError, match="without survival"):
        _ = Goal(SURVEY, tfr=2).schedule


def test_what_a_given_policy_does():
    policy = Policy.start_at(30, 0.5)
    effect = Goal(SURVEY, WOMEN, rate=0.0, effectiveness=1.0).apply(policy)
    assert effect.applied is policy
    assert (effect.prevalence, effect.more_users) == approx((0.65, 200))
    assert effect.row() == approx(
        {
            "nrr": 1,
            "r": 0,
            "reduction": WOMEN.growth_rate(),
            "first_order": WOMEN.reduction(policy, "first-order"),
            "tfr": 2.5,
        }
    )


def test_what_the_data_do_not_fix_is_unknown():
    half, everyone = Policy.start_at(30, 0.5), Policy.start_at(20, 1)
    assert np.isnan(Goal(SURVEY, tfr=2).apply(half).row()["nrr"])
    no_births = Goal(SURVEY, WOMEN, tfr=2, effectiveness=1.0).apply(everyone).row()
    assert no_births["nrr"] == 0 and np.isnan(no_births["r"])
    net_alone = Goal(Survey(SURVEY.edges, np.full(2, np.nan)), WOMEN, rate=0.0).apply(half)
    assert np.isnan(net_alone.tfr) and net_alone.rate == approx(0)
    no_use = Goal(replace(SURVEY, using=None), tfr=2.5).solve(FROM_30)
    assert no_use.share == approx(0.5) and np.isnan(no_use.more_users)


def test_many_populations_at_once_get_the_answers_of_each():
    columns = {name: np.array([values, 0.9 * values]) for name, values in SURVEY._given.items()}
    both = replace(SURVEY, **columns)
    together = Goal(both, tfr=2.5).outcome(FROM_30)
    for i in range(2):
        alone = Goal(both[i], tfr=2.5).outcome(FROM_30)
        for name in ("users_needed", "more_users", "prevalence_needed", "lowest_tfr"):
            assert together[name][i] == approx(alone[name])


def test_a_plan_by_year_ends_at_the_same_share():
    needed = Goal(SURVEY, tfr=2.5).solve(FROM_30)
    outcome = needed.over(Plan.from_survey(SURVEY), years=4)
    assert (outcome.share, outcome.years) == approx((needed.share, 4))


def test_the_intervals_of_chance_lie_about_the_estimates():
    needed = Goal(SURVEY, WOMEN, rate=0.003).solve(FROM_30)
    found = needed.by_chance(np.array([40_000.0, 20_000])).intervals
    estimates = {"nrr": 1.2, "r": WOMEN.growth_rate(), "users_needed": needed.share}
    for name, (estimate, low, high) in found.items():
        assert low < estimate < high and estimate == approx(estimates[name])
    assert found["nrr"][2] - 1.2 == approx(1.96 * 1.2 / 60_000**0.5, rel=0.05)
