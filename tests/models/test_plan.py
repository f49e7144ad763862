"""The plan gives each paper's result under its assumptions, and keeps its own books."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from paperlib import Method, Paper, Plan, Policy, Survey, carry_forward, stable_momentum

EDGES = np.array([15.0, 20, 25])
SMALL = Survey(
    EDGES,
    asfr=np.array([0.1, 0.3]),
    women=np.array([600.0, 500]),
    married=np.array([0.5, 1.0]),
    using=np.array([0.2, 0.4]),
)


def share_for_growth(schedule, policy, rate):
    everyone = np.ones(schedule.births.size)
    plan = Plan.from_survey(Survey(schedule.edges, schedule.births / 5, everyone, everyone))
    middle_of_group = np.arange(plan.women.size) // 5 * 5 + 2.5
    return plan.share_needed(policy, target=1, weights=np.exp(-rate * middle_of_group))


@pytest.mark.parametrize(
    ("chapter", "policy", "rate", "printed"),
    [
        ("varanasi", Policy.start_at(25), 0.010, "shares-one-25"),
        ("uttar-pradesh", Policy.discontinue(20, 25, stopping=0.25), 0.020, "shares-two-020"),
    ],
)
def test_it_gives_the_shares_of_singh_and_of_verma(chapter, policy, rate, printed):
    paper = Paper(chapter)
    share = share_for_growth(paper.read(chapter).net_maternity, policy, rate)
    assert 100 * share == approx(paper.printed(printed), abs=0.5)


def test_it_gives_guptas_fall_in_births_among_wives_whose_ages_never_change():
    wives = Paper("sterilisation").read("sterilisation")
    programme = wives.programme(years=25, share=0.1)

    def from_birth(by_age, under_15=0.0):
        return np.insert(by_age, [0] * 15, under_15, axis=-1)

    women = from_birth(wives.married_share, under_15=wives.married_share[0])
    steady = Plan(
        women,
        married=from_birth(np.ones(30)),
        asfr=from_birth(wives.marital_fertility),
        use={"sterilised": np.zeros(45)},
        methods={"sterilised": Method(effectiveness=1)},
        survival=np.append(women[1:] / women[:-1], 0),
    )
    course = steady.course({"sterilised": from_birth(programme.sterilised)})
    # From year 15 on, the plan's own births marry, which Gupta's wives leave out.
    assert (1 - course.births / course.births[0])[:16] == approx(programme.drop[:16])


def test_it_gives_back_the_acceptors_that_the_note_of_1973_carries_forward():
    acceptors = [100, 40, 0, 70]
    users = np.append(0, carry_forward(acceptors, attrition=0.3))
    level = Plan(
        np.full(50, 1000.0),
        married=np.ones(50),
        asfr=np.zeros(50),
        use={"iud": np.zeros(50)},
        methods={"iud": Method(attrition=0.3)},
    )
    course = level.course({"iud": np.outer(users / 1000, np.arange(50) == 25)})
    assert course.acceptors[:-1] == approx(acceptors)


def test_it_gives_yadavas_momentum():
    rural = Paper("varanasi").read("how-long")
    mothers, table = rural.net_maternity, rural.full_life_table()
    rate, ages = mothers.growth_rate(), np.arange(51)
    lived = table.person_years(ages)
    daughters = Survey(mothers.edges, mothers.births / 5, np.ones(8), np.ones(8))
    stable = Plan.from_survey(daughters, life_table=table, share_female=1)
    stable = stable.but(women=lived * np.exp(-rate * (ages[:-1] + 0.5)), asfr=stable.asfr / lived)
    births = stable.course({"other": np.full((300, 50), 1 - 1 / mothers.nrr)}).births
    # The plan's girls are born at the year's end, half a year late, which costs about r / 2.
    momentum = births[-1] * table.e0 * table.birth_rate(rate)
    assert momentum == approx(stable_momentum(mothers, table), rel=rate / 2)


def test_a_first_year_by_hand():
    plan = Plan.from_survey(SMALL, methods={"other": Method(attrition=0.5)})
    course = plan.course(plan.unchanged(years=1))
    # Each age of 10-14 has 120 x 1.2 girls. The 100 wives aged 24 leave, with 40 users.
    wives_15_to_19, wives_20_to_24 = 0.5 * (144 + 4 * 120), 120 + 4 * 100
    assert course.wives.tolist() == approx([800, wives_15_to_19 + wives_20_to_24])
    assert course.users.tolist() == approx([260, 0.2 * wives_15_to_19 + 0.4 * wives_20_to_24])
    assert course.acceptors[0] == approx(course.users[1] - 0.5 * (260 - 40))
    assert np.isnan(course.acceptors[1])
    assert course.births[0] == approx(0.1 * 600 + 0.3 * 500)


def test_counted_girls_take_the_place_of_the_ratio():
    girls = (np.array([5.0, 10, 15]), np.array([50.0, 100]))
    women = Plan.from_survey(SMALL, girls=girls).women
    assert women[[0, 5, 10, 15]].tolist() == approx([5, 10, 20, 120])


def test_later_cohorts_are_the_plans_own_births():
    plan = Plan.from_survey(SMALL, share_female=0.5)
    course = plan.course(plan.unchanged(years=16))
    assert course.women[16, 15] == approx(0.5 * course.births[0])


def test_each_method_has_its_own_effectiveness_and_losses():
    mix = {"sterilised": np.array([0.0, 0.1]), "pill": np.array([0.2, 0.3])}
    survey = Survey(EDGES, SMALL.asfr, SMALL.women, SMALL.married, SMALL.using, methods=mix)
    plan = Plan.from_survey(survey, methods={"pill": Method(0.5, attrition=1.0)})
    assert list(plan.use) == ["sterilised", "pill"]
    assert plan.protection(plan.use)[[15, 20]].tolist() == approx([0.1, 0.15 + 0.0995])
    course = plan.course(plan.unchanged(years=1))
    assert course.acceptors_by_method["pill"][0] == approx(course.users_by_method["pill"][1])
    assert course.acceptors_by_method["sterilised"][0] == approx(0.1 * 120)


@pytest.mark.parametrize("start", [15, 20, 22.5])
def test_the_tfr_falls_in_a_straight_line_to_the_target(start):
    plan, policy = Plan.from_survey(SMALL), Policy.start_at(start)
    course = plan.course(plan.towards(policy.given(plan.share_needed(policy, 1.6)), years=4))
    assert course.tfr == approx([2.0, 1.9, 1.8, 1.7, 1.6])


def test_a_target_met_or_out_of_reach_has_a_share_outside_0_to_1():
    plan = Plan.from_survey(SMALL)
    assert plan.share_needed(Policy.start_at(20), 2.5) < 0
    assert plan.share_needed(Policy.start_at(20), 0.4) > 1
    assert plan.share_needed(Policy.start_at(30), 1.5) > 1


def test_a_plan_needs_wives_and_a_year():
    with pytest.raises(ValueError, match="number of women"):
        Plan.from_survey(Survey(EDGES, SMALL.asfr))
    with pytest.raises(ValueError, match="at least a year"):
        Plan.from_survey(SMALL).towards(Policy.start_at(20).given(0.5), years=0)


def test_demand_is_use_and_unmet_need_among_wives_and_at_most_all_of_them():
    plan = Plan.from_survey(replace(SMALL, unmet=np.array([0.3, 0.7])))
    assert plan.demand == approx((300 * 0.5 + 500 * 1) / 800)
    assert np.isnan(Plan.from_survey(SMALL).demand)


def test_uncounted_girls_continue_the_ratio_of_the_youngest_groups_and_newborns_join_them():
    plan = Plan.from_survey(SMALL)
    assert plan.women[:15] == approx(np.repeat(120 * 1.2 ** np.array([3, 2, 1]), 5))
    assert plan.course(plan.unchanged(1)).women[1, 0] == approx(210 / 2.05)


def test_users_who_die_must_be_replaced():
    plan = Plan.from_survey(SMALL, methods={"other": Method(attrition=0)})
    mortal = plan.but(survival=np.where(np.arange(25) == 19, 0.5, 1.0))
    assert mortal.surviving(15, 20) == 0.5 and mortal.surviving(15, 19) == 1
    table = mortal.course(mortal.unchanged(1)).columns()
    # The 12 users aged 19 and the 40 aged 24 move on, and half of the first die.
    assert table["acceptors"][0] == approx(table["users"][1] - (260 - 40 - 6))
    assert [*table] == ["year", "wives", "users", "acceptors", "births", "tfr"]


def test_given_rates_are_kept_when_marriage_changes():
    plan = Plan.from_survey(SMALL)
    assert plan.but(married=plan.married / 2, asfr=plan.asfr).asfr == approx(plan.asfr)
