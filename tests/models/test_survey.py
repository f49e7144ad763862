"""A survey of two age groups, five and ten years wide, small enough to work by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from paperlib import NetMaternity, Policy
from paperlib.models.goal import Goal
from paperlib.models.survey import Survey

BARE = Survey(np.array([20.0, 25, 35]), asfr=np.array([0.24, 0.08]))
WOMEN = NetMaternity([20, 25], [0.9, 0.4], width=[5, 10])
AT_25 = Policy.start_at(25)


def but(survey, **columns):
    return replace(survey, **{name: np.array(values, float) for name, values in columns.items()})


SURVEY = but(BARE, women=[1000, 500], married=[0.8, 0.4], using=[0.25, 0.5])


def test_the_totals():
    assert SURVEY.tfr == approx(5 * 0.24 + 10 * 0.08)
    assert SURVEY.wives == approx([800, 200])
    assert SURVEY.marital_fertility == approx([0.3, 0.2])
    assert SURVEY.prevalence == approx((200 + 100) / 1000)


def test_what_a_file_does_not_give_is_unknown_but_nobody_is_protected():
    unknown = [*BARE.wives, *BARE.marital_fertility, BARE.prevalence, BARE.fall_in_births()]
    assert np.isnan(unknown).all()
    assert BARE.protection() == approx([0, 0]) and BARE.preventable() == approx([1, 1])


def test_the_effectiveness_given_is_only_for_users_of_no_named_method():
    assert SURVEY.protection() == approx([0.9 * 0.25, 0.9 * 0.5])
    named = replace(SURVEY, methods={"pill": np.array([0.2, 0]), "modern": np.array([0, 0.5])})
    assert named.protection(0.8) == approx([0.937 * 0.2 + 0.8 * 0.05, 0.8 * 0.5])
    assert named.protection()[1] == approx(0.95 * 0.5)


def test_new_users_choose_as_those_of_their_age_do():
    assert SURVEY.preventable(1) == approx([1, 1])
    mixed = but(SURVEY, sterilised=[0, 0.25])
    assert mixed.preventable(0.8) == approx([0.75 * 0.8 / 0.8, 0.5 * 0.8975 / (1 - 0.44875)])


def test_an_age_with_no_users_has_the_mix_of_all_ages():
    survey = but(SURVEY, using=[0, 0.5], sterilised=[0, 0.5])
    assert survey.preventable()[0] == approx(0.995)


def test_the_births_that_todays_use_prevents():
    assert SURVEY.fall_in_births(1) == approx(1 - (240 + 40) / (320 + 80))
    assert SURVEY.fall_in_births(0.8) == approx(1 - (240 + 40) / (240 / 0.8 + 40 / 0.6))


def test_a_group_that_is_wholly_protected_can_have_no_births():
    impossible = but(SURVEY, using=[0.25, 1])
    assert np.isnan(impossible.fall_in_births(1))
    assert np.isnan(but(impossible, women=[1, 1]).fall_in_births(1))
    with pytest.raises(ValueError, match="all the births"):
        impossible.couples(1)
    childless = but(impossible, asfr=[0.24, 0])
    assert childless.fall_in_births(1) == approx(0.25)
    assert childless.couples(1).fertility == approx([0.4, 0])


def test_couples_have_the_fertility_that_they_would_without_protection():
    plain, fertile = SURVEY.couples(1), SURVEY.couples(effectiveness=0.8, beta=1.25)
    assert plain.couples == approx([800, 200]) and plain.protected == approx([200, 100])
    assert plain.fertility == approx([0.3 / 0.75, 0.2 / 0.5])
    assert fertile.protected == approx([160, 80])
    assert fertile.fertility == approx([0.4, 0.4])
    assert fertile.acceptor_fertility == approx([0.5, 0.5])


def test_wives_by_single_years():
    plain = SURVEY.as_wives()
    assert plain.age.tolist() == list(range(20, 35))
    assert plain.married_share == approx([0.8 / 5] * 5 + [0.2 / 10] * 10)
    assert plain.marital_fertility == approx([0.3] * 5 + [0.2] * 10)
    assert plain.eligible == approx(1) and plain.sterilised is None
    some = but(SURVEY, sterilised=[0.25, 1], eligible=[0.5, 1]).as_wives()
    assert some.marital_fertility == approx([0.3 / 0.75] * 5 + [0] * 10)
    assert some.sterilised == approx([0.25] * 5 + [1] * 10)
    assert some.eligible == approx([0.5] * 5 + [1] * 10)


@pytest.mark.parametrize("effectiveness, share, lowest", [(1, 0.5, 1.2), (0.8, 0.75, 2 - 1.6 / 3)])
def test_the_new_users_that_a_target_tfr_takes(effectiveness, share, lowest):
    # 0.4 of the 0.8 births after 25 must go. At 0.8, new users can prevent 0.8 of 5/6 of them.
    outcome = Goal(SURVEY, tfr=1.6, effectiveness=effectiveness).outcome(AT_25)
    assert np.isnan(outcome.pop("lowest_rate"))
    assert outcome == {
        "users_needed": approx(share),
        "feasible": True,
        "status": "reachable",
        "lowest_tfr": approx(lowest),
        "prevalence": approx(0.3),
        "prevalence_needed": approx(0.3 + share * 100 / 1000),
        "more_users": approx(share * 100),
    }


@pytest.mark.parametrize("rate", [0, 0.002])
def test_the_new_users_that_a_target_rate_takes(rate):
    young, old = 0.9 * np.exp(-22.5 * rate), 0.4 * np.exp(-30 * rate)
    outcome = Goal(SURVEY, WOMEN, rate, effectiveness=1).outcome(AT_25)
    assert outcome["users_needed"] == approx((young + old - 1) / old)
    assert outcome["lowest_rate"] == approx(np.log(0.9) / 22.5)


def test_a_policys_fixed_users_count_unless_the_target_is_already_met():
    policy = Policy.steps({20: 0.1, 25: None})
    share = (0.4 - 0.1 * 1.2) / 0.8
    assert Goal(SURVEY, tfr=1.6, effectiveness=1).outcome(policy)["more_users"] == approx(
        60 + 100 * share
    )
    assert Goal(SURVEY, tfr=2.5).outcome(policy)["more_users"] == 0


def test_net_maternity_alone_has_no_tfr():
    tfr, rate = Goal(but(BARE, asfr=[np.nan] * 2), WOMEN, 0).after(AT_25, 0.75)
    assert np.isnan(tfr) and rate == approx(0, abs=1e-12)


def test_no_births_stay_no_births():
    assert Goal(but(BARE, asfr=[0, 0]), tfr=2).after(AT_25, 0.5)[0] == 0


def test_many_populations_at_once():
    both = but(
        BARE,
        asfr=[[0.24, 0.08], [0.2, 0.08]],
        women=[[1000, 500], [100, 100]],
        married=[[0.8, 0.4], [1, 1]],
        using=[[0.25, 0.5], [0, 0.2]],
    )
    outcome = Goal(both, tfr=1.6, effectiveness=1).outcome(AT_25)
    assert outcome["more_users"] == approx([50, 20])
    assert outcome["prevalence_needed"] == approx([0.35, 0.2])
    assert both.fall_in_births(1) == approx([0.3, 1 - 28 / 30])
    assert both[1].tfr == approx(1.8) and both[1].prevalence == approx(0.1)


@pytest.mark.parametrize("target", [{}, {"women": WOMEN}])
def test_a_goal_needs_a_whole_target(target):
    with pytest.raises(ValueError, match="give a target"):
        Goal(SURVEY, **target)


def test_births_outside_marriage_change_no_share():
    few_marry = but(SURVEY, married=[0, 0.01])
    assert few_marry.has_births_outside_marriage and not SURVEY.has_births_outside_marriage
    assert few_marry.couples().fall_in_births == approx(SURVEY.fall_in_births())
    shares = [Goal(one, tfr=1.6).needed(AT_25).share for one in (few_marry, SURVEY)]
    assert shares[0] == approx(shares[1])


def test_more_than_the_wives_are_at_risk_where_those_are_too_few_for_the_births():
    survey = but(SURVEY, married=[0.2, 0.4])
    assert survey.at_risk == approx([0.24 / (0.6 * (1 - 0.9 * 0.25)), 0.4])
    assert but(SURVEY, using=[0.9, 0.5]).at_risk[0] == 1
    assert BARE.at_risk == approx(1)


def test_brides_are_the_rise_in_the_proportion_married():
    brides = but(SURVEY, married=[0.6, 0.8]).as_wives().brides
    assert brides == approx([0] * 5 + [0.25] + [0] * 9)


def test_couples_count_their_users_as_well_as_the_protected():
    couples = SURVEY.couples()
    assert couples.users == approx([200, 100]) and couples.protected == approx([180, 90])
