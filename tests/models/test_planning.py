"""A plan solved for a target, in a population whose numbers at each age stay as they are."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from paperlib import InputError, Method, Plan, Policy, Survey
from paperlib.models.record import Record
from paperlib.models.status import Status

FROM_20 = Policy.start_at(20)
METHODS = {"pill": Method(1.0, 0.2), "sterilised": Method(1.0, 0.0)}


def steady(girls=None, **use):
    """100 women of each age, all married from 20 to 40, with a TFR of 4."""
    use = {name: np.array([share]) for name, share in use.items()}
    rates = np.array([[0.2], [2000], [1]])
    survey = Survey(np.array([20.0, 40]), *rates, using=sum(use.values()), methods=use)
    return Plan.from_survey(survey, methods=METHODS, girls=girls)


def test_halving_fertility_takes_half_of_the_non_users():
    outcome = steady(pill=0.5).solve(FROM_20, target_tfr=2, years=2)
    assert (outcome.status, outcome.start_age) == (Status.REACHABLE, 20)
    assert (outcome.share, outcome.lowest_tfr) == approx((0.5, 0))
    assert (outcome.prevalence, outcome.prevalence_needed) == approx((0.5, 0.75))
    assert (outcome.rise, outcome.births_averted, outcome.operations) == approx((0.25, 300, 0))
    # Of 1,000 users and then 1,250, a twentieth reach 40, and a fifth of the rest give up.
    acceptors = (1250 - 1000 * 0.95 * 0.8) + (1500 - 1250 * 0.95 * 0.8)
    assert outcome.row() == approx(
        {
            "status": "reachable",
            "final_tfr": 2,
            "final_users": 1500,
            "acceptors_a_year": acceptors / 2,
        }
    )


def test_operations_are_the_acceptors_of_sterilisation():
    outcome = steady(sterilised=0.25, pill=0.25).solve(FROM_20, 2, years=1)
    assert outcome.operations == approx(750 - 500 * 0.95)


def test_a_target_that_is_met_leaves_use_as_it_is():
    outcome = steady(pill=0.5).solve(FROM_20, 5, years=3)
    assert outcome.status is Status.MET and outcome.course is outcome.unchanged


def test_a_target_out_of_reach_has_no_figures():
    outcome = steady(pill=0.5).solve(Policy.start_at(30), 1.5, years=3)
    assert outcome.status is Status.OUT_OF_REACH and outcome.lowest_tfr == approx(2)
    assert np.isnan([outcome.births_averted, outcome.rise, *[*outcome.row().values()][1:]]).all()
    assert outcome.variations() == {} and outcome.operations == 0


@pytest.mark.parametrize("years", [1, 30])
def test_a_target_for_use_is_the_inverse_of_one_for_fertility(years):
    plan, policy = steady(pill=0.5), Policy.start_at(25)
    forward = plan.solve(policy, 2, years)
    back = plan.reach(policy, forward.prevalence_needed, years)
    assert (back.target_tfr, back.share) == approx((2, forward.share))
    assert back.again(plan, years + 5).prevalence_needed == approx(forward.prevalence_needed)


@pytest.mark.parametrize(
    ("prevalence", "status", "tfr"),
    [(0.4, Status.MET, 4), (0.75, Status.REACHABLE, 2), (0.76, Status.OUT_OF_REACH, 2)],
)
def test_a_target_for_use_at_and_past_its_limits(prevalence, status, tfr):
    outcome = steady(pill=0.5).reach(Policy.start_at(30), prevalence, years=2)
    assert (outcome.status, outcome.target_prevalence) == (status, prevalence)
    assert outcome.target_tfr == approx(tfr)
    assert (outcome.course is None) == np.isnan(outcome.share) == (status is Status.OUT_OF_REACH)


@pytest.mark.parametrize("own", [{"marriage_age": 22}, {"effectiveness": 0.9}])
def test_a_policy_may_not_change_what_the_plan_holds(own):
    with pytest.raises(InputError, match=r"Plan\.but"):
        steady(pill=0.5).solve(replace(FROM_20, **own), 2, years=2)


def test_the_forecast_starts_from_today_and_from_what_the_plan_promises():
    years, promised = np.array([5.0, 10]), np.array([0.5, 0.9])
    record = Record(years, years, years, promised, came=np.exp(-0.01 * years) * promised**0.5)
    outcome = steady(pill=0.5).solve(FROM_20, 1, years=10)
    assert outcome.forecast(record).middle == approx(2 * np.exp(-0.1))
    assert np.isnan(steady(pill=0.5).solve(Policy.start_at(30), 1, 10).forecast(record).middle)


def test_each_variation_changes_what_it_names():
    outcome = steady(sterilised=0.25, pill=0.25).solve(FROM_20, 2, years=5)
    stopping, failing, unmarried, girls, longer = outcome.variations().values()
    assert stopping.plan.traits == {"sterilised": (1, 0), "pill": approx((1, 0.3))}
    assert failing.plan.traits == {"sterilised": (1, 0), "pill": approx((0.9, 0.2))}
    assert unmarried.plan.married[[24, 25]] == approx([0.8, 1])
    assert unmarried.unchanged.tfr[0] == approx(3.8)
    assert girls.plan.women[[19, 20]] == approx([90, 100])
    assert longer.years == 10


def test_a_method_that_fails_already_fails_a_tenth_more():
    plan = steady(pill=0.5).but(methods={"pill": Method(0.8, 0.95)})
    stopping, failing, *_ = plan.solve(FROM_20, 3, years=5).variations().values()
    assert stopping.plan.traits["pill"] == (0.8, 1)
    assert failing.plan.traits["pill"] == approx((0.72, 0.95))


def test_variations_that_could_change_nothing_are_left_out():
    counted = steady(girls=(np.array([15.0, 20]), np.array([500.0])), sterilised=0.5)
    assert not counted.solve(FROM_20, 2, years=5).estimates_girls
    assert counted.solve(FROM_20, 2, years=6).estimates_girls
    assert [*counted.solve(FROM_20, 5, years=5).variations()] == [
        "A fifth fewer women under 25 are married"
    ]
    from_birth = steady(girls=(np.array([0.0, 20]), np.array([2000.0])), sterilised=0.5)
    assert not from_birth.solve(FROM_20, 2, years=30).estimates_girls
