import numpy as np
import pandas as pd
import pytest
from pytest import approx

from paperlib import Wives, read
from paperlib.inputs.chapters import chapter

GUPTA = chapter("sterilisation").read().one().data
COHORT = 40_000


def simulate(wives, years, seed, share=None, rate_per_1000=None, next_birth=0):
    """Follow individual women, and return the share sterilised by year and age.

    A woman is waiting, eligible, past eligibility or sterilised. She has her third birth at the
    age when Z passes her own random rank, and after it a fourth with the chance `next_birth`.
    """
    waiting, eligible, past, sterilised = range(4)
    rng, size = np.random.default_rng(seed), wives.age.size
    z = wives.eligible * (wives.age >= wives.first_age)

    def birthday(state, rank, i):
        state[(state == eligible) & (rng.random(COHORT) < next_birth)] = past
        state[(state == waiting) & (rank < z[i])] = eligible

    def cohort(birthdays):
        state, rank = np.full(COHORT, waiting, dtype=np.int8), rng.random(COHORT)
        for i in range(birthdays):
            birthday(state, rank, i)
        return state, rank

    cohorts, seen = [cohort(i + 1) for i in range(size)], []
    for year in range(years + 1):
        seen.append([np.mean(state == sterilised) for state, _ in cohorts])
        if share is None:
            pool = [np.mean(state == eligible) for state, _ in cohorts] @ wives.married_share
            chance = rate_per_1000 / (1000 * wives.married_per_person * pool)
        else:
            chance = share[min(year, len(share) - 1)]
        for state, _ in cohorts:
            state[(state == eligible) & (rng.random(COHORT) < chance)] = sterilised
        cohorts = [cohort(0), *cohorts[:-1]]
        for i, (state, rank) in enumerate(cohorts):
            birthday(state, rank, i)
    return np.array(seen)


@pytest.mark.parametrize(
    "wives, plan",
    [
        (GUPTA, {"share": [0.1]}),
        (GUPTA.but(first_age=27), {"share": [0.3, 0, 0.05]}),
        (GUPTA, {"rate_per_1000": 7}),
        (GUPTA, {"rate_per_1000": 25}),
        (GUPTA.but(eligible=1, first_age=15), {"rate_per_1000": 7}),
    ],
    ids=["constant S", "series", "operations", "running out", "all eligible"],
)
def test_the_recursion_equals_a_simulation_of_women(wives, plan):
    simulated, run = simulate(wives, 15, seed=1, **plan), wives.programme(15, **plan)
    assert run.sterilised.max() > 0.3
    assert simulated == approx(run.sterilised, abs=4.5 * 0.5 / np.sqrt(COHORT))
    births = (1 - simulated) @ (wives.married_share * wives.marital_fertility)
    assert births == approx(run.marital_fertility, abs=4e-4)


@pytest.mark.parametrize("plan", [{"share": [0.2]}, {"rate_per_1000": 7}], ids=str)
def test_exactly_three_equals_a_simulation_of_women(plan):
    simulated = simulate(GUPTA, 15, seed=2, next_birth=0.3, **plan)
    error = 4.5 * 0.5 / np.sqrt(COHORT)
    assert simulated == approx(GUPTA.exactly(0.3).programme(15, **plan).sterilised, abs=error)
    net = GUPTA.exactly(0.3).but(flow="net").programme(15, **plan)
    assert abs(simulated - net.sterilised).max() > 10 * error


def births_by_parity(chances, share, years, seed=3):
    """Women aged 15 to 44 who bear children by `chances[parity]`; no Z, and no flow, is assumed.

    Return the share with exactly three births before the programme, and the share sterilised after.
    """
    rng = np.random.default_rng(seed)
    parity, done = np.zeros((30, COHORT), dtype=np.int8), np.zeros((30, COHORT), dtype=bool)
    for year in range(-30, years):
        if year == 0:
            exactly_three = (parity == 3).mean(axis=1)
        if year >= 0:
            done[5:] |= (parity[5:] == 3) & (rng.random((25, COHORT)) < share)
        parity += ~done & (rng.random(parity.shape) < np.take(chances, parity, mode="clip"))
        parity, done = np.roll(parity, 1, axis=0), np.roll(done, 1, axis=0)
        parity[0], done[0] = 0, False
    return exactly_three, done.mean(axis=1)


def test_a_falling_z_gives_what_births_by_parity_give():
    z, sterilised = births_by_parity([0.35, 0.3, 0.15, 0.25, 0.2], share=0.15, years=12)
    wives = GUPTA.but(eligible=z, next_birth=0.25)
    assert z[-1] < z.max() / 2
    assert wives.programme(12, share=0.15).sterilised[-1] == approx(sterilised, abs=0.012)
    assert (
        sterilised - wives.but(flow="net").programme(12, share=0.15).sterilised[-1]
    ).max() > 0.04


def test_exactly_three_has_the_floor_of_three_or_more_and_gets_there_sooner():
    exact = GUPTA.exactly()
    assert exact.floor() == approx(GUPTA.floor())
    drops = exact.programme(25, rate_per_1000=7).drop[[5, 10, 25]]
    assert drops == approx([0.148, 0.258, 0.383], abs=5e-4)
    assert GUPTA.but(eligible=exact.eligible).floor() == approx(GUPTA.floor())


def test_a_file_whose_z_falls_gets_a_warning():
    table = pd.read_csv(chapter("sterilisation").example)
    falling = table.assign(eligible=[0, 0.13, 0.25, 0.17, 0.10, 0.06])
    warned = [any("falls with age" in n for n in read(t).notices) for t in (table, falling)]
    assert warned == [False, True]


def test_operations_follow_their_series_until_the_eligible_run_out():
    run = GUPTA.programme(30, rate_per_1000=[2, 0, 20])
    assert run.operations[:5] == approx([2, 0, 20, 20, 20])
    assert run.share.max() == 1
    assert (run.birth_rate[-1], run.operations[-1]) == approx(GUPTA.floor())


def test_the_floor_and_p0_are_equations_11_and_12():
    z, per_1000 = GUPTA.eligible * (GUPTA.age >= 20), 200 * GUPTA.married_share
    younger = np.append(0, z[:-1])
    lowest = per_1000 @ (GUPTA.marital_fertility * (1 - younger))
    assert GUPTA.floor() == approx((lowest, per_1000 @ (z - younger)))


@pytest.mark.parametrize("rate", [1, 4, 7])
def test_the_inequalities_of_section_11_4(rate):
    limited, everyone = (
        w.programme(20, rate_per_1000=rate) for w in (GUPTA, GUPTA.but(eligible=1))
    )
    means = [run.sterilised[1:] @ GUPTA.married_share for run in (limited, everyone)]
    naive = GUPTA.naive_drop(rate, np.arange(1, 21))
    assert np.all(means[0] < means[1]) and np.all(means[1] < naive)
    assert np.all(limited.drop[1:] < everyone.drop[1:]) and np.all(everyone.drop[1:] < naive)


@pytest.mark.parametrize("drop, years", [(0.01, 1), (0.2, 10), (0.39, 10), (0.3, 60)])
def test_the_rate_needed_brings_the_drop(drop, years):
    needed = GUPTA.rate_needed(drop, years)
    assert needed.feasible
    assert GUPTA.programme(years, rate_per_1000=needed.rate_per_1000).drop[-1] == approx(drop)


def test_a_drop_below_the_floor_says_why_no_rate_can():
    needed = GUPTA.rate_needed(0.5, 10)
    assert not needed.feasible and np.isnan(needed.rate_per_1000)
    assert f"{needed.greatest_drop:.1%} in 10 years" in str(needed)


def test_groups_keep_their_means_over_single_years():
    eligible = [0, 0.2, 0.9, 0.95]
    wives = Wives.from_groups([15, 20, 25, 30], [1, 1, 1, 1], [0.2] * 4, eligible)
    assert wives.eligible.reshape(4, 5).mean(axis=1) == approx(eligible)
    assert np.all(np.diff(wives.eligible) >= 0) and wives.married_share.sum() == approx(1)


def test_nobody_eligible_changes_nothing():
    run = GUPTA.but(eligible=0).programme(5, rate_per_1000=7)
    assert not run.drop.any() and not run.operations.any()


@pytest.mark.parametrize("plan", [{}, {"share": 0.1, "rate_per_1000": 7}, {"share": 2}])
def test_a_plan_needs_one_valid_measure(plan):
    with pytest.raises(ValueError, match="share"):
        GUPTA.programme(5, **plan)


def three_ages(eligible, **more):
    """Ages 20, 21 and 22, with 100, 60 and 40 wives per 1,000 people, who have 46 births."""
    return Wives.from_groups([20, 21, 22], [5, 3, 2], [0.3, 0.2, 0.1], eligible, **more)


def test_two_years_by_hand():
    run = three_ages([0.2, 0.4, 0.5]).but(birth_correction=1.1).programme(2, share=0.5)
    assert run.sterilised == approx(np.array([[0, 0, 0], [0, 0.1, 0.2], [0, 0.1, 0.25]]))
    assert run.available[1] == approx([0.2, 0.3, 0.3])
    assert run.operations[:2] == approx([32, 25])
    assert run.birth_rate == approx(1.1 * np.array([46, 44, 43.8]))


def test_those_sterilised_before_the_programme_are_not_available():
    run = three_ages([0.2, 0.4, 0.5], sterilised=[0.1, 0.1, 0.6]).programme(1, share=0.5)
    assert run.available == approx(np.array([[0.1, 0.3, 0], [0.2, 0.25, 0.25]]))
    assert run.sterilised[1] == approx([0, 0.15, 0.25])
    # Those sterilised before they were eligible use up the next year's entrants.
    early = three_ages([0.2, 0.4, 0.5], sterilised=[0.3, 0.6, 0.6]).programme(1, share=0.5)
    assert early.available[1] == approx([0.2, 0.1, 0])


def test_under_exact_parity_the_sterilised_are_spread_over_all_parities():
    wives = three_ages([0.2, 0.4, 0.5], sterilised=[0.5, 0.9, 0.5]).but(next_birth=0.5)
    run = wives.programme(1, share=0)
    assert run.available[0] == approx([0.1, 0.04, 0.25])
    # Half stay and 0.3 enter, but at 22 only 0.1 are still unsterilised.
    assert run.available[1] == approx([0.2, 0.35, 0.1])


def test_exactly_by_hand():
    exact = three_ages([0.2, 0.4, 0.5]).exactly()
    assert exact.eligible == approx([0.2, 0.2 * 0.7 + 0.2, 0.34 * 0.8 + 0.1])
    assert exact.programme(1, share=1).available[1] == approx([0.2, 0.2, 0.1])
    net = exact.but(flow="net").programme(1, share=1)
    assert net.available[1] == approx([0.2, 0.34 - 0.2, 0.372 - 0.34])


def test_a_z_that_ends_far_below_its_peak_is_one_of_exact_parity():
    assert [three_ages([0.2, 0.5, z]).exact_parity for z in (0.45, 0.375, 0.3)] == approx(
        [0, 0.25, 1]
    )
    # Half of the available leave as Z halves, although only a fifth have a birth.
    run = three_ages([0.2, 0.5, 0.25]).programme(1, share=0.5)
    assert run.available[1] == approx([0.2, 0.1 * 0.7 + (0.5 - 0.2 * 0.7), 0.25 * 0.5])


def test_the_rate_needed_by_hand():
    # All 64 operations per 1,000 in the first year prevent 4 of the 46 births.
    wives = three_ages([0.2, 0.4, 0.5])
    assert wives.rate_needed(1 / 46, years=1).rate_per_1000 == approx(16, rel=1e-9)
    assert str(wives.rate_needed(1 / 46, years=1)) == "16.0 operations per 1,000 people a year"
    assert wives.rate_needed(0, years=1).rate_per_1000 == 0
    beyond = wives.rate_needed(0.1, years=1)
    assert beyond.greatest_drop == approx(4 / 46)
    assert str(beyond) == (
        "out of reach: sterilising every eligible woman lowers the birth rate by 8.7% in 1 year"
    )
    assert wives.rate_needed(beyond.greatest_drop, years=1).rate_per_1000 == approx(64)


def test_the_naive_drop_is_operations_over_wives():
    wives = GUPTA.but(married_per_person=0.25)
    assert wives.naive_drop(10, years=[0, 5, 30]) == approx([0, 0.2, 1])


def test_a_programme_of_no_years_or_of_few_operations():
    assert three_ages([0.2, 0.4, 0.5]).programme(0, rate_per_1000=0.64).share == approx([0.01])


def test_a_group_takes_the_gentler_slope_and_a_peak_stays_level():
    # The middles are 21, 24, 28 and 32, so the slopes between them are 0.1, 0.05 and -0.1.
    wives = Wives.from_groups(
        [20, 23, 26, 31], [1] * 4, [0.2] * 4, [0.1, 0.4, 0.6, 0.2], width=[3, 3, 5, 3]
    )
    assert wives.eligible == approx([0.1] * 3 + [0.35, 0.4, 0.45] + [0.6] * 5 + [0.2] * 3)
    falling = Wives.from_groups([20, 23, 26], [1] * 3, [0.2] * 3, [0.9, 0.6, 0])
    assert falling.eligible[3:6] == approx([0.7, 0.6, 0.5])


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: GUPTA.but(married_per_person=0), "married_per_person"),
        (lambda: GUPTA.but(married_per_person=1.1), "married_per_person"),
        (lambda: GUPTA.but(birth_correction=0), "birth_correction"),
        (lambda: GUPTA.but(flow="gross"), "flow"),
        (lambda: GUPTA.programme(-1, share=0.1), "years"),
        (lambda: Wives.from_groups([20, 25], [1, 1], [0, 0], [1, 1]), "no births"),
        (lambda: Wives.from_groups([20, 22.5], [1, 1], [0.2, 0.2], [1, 1]), "whole years"),
    ],
)
def test_impossible_wives_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_the_floor_forgets_who_was_sterilised_at_the_start():
    wives = three_ages([0.2, 0.4, 0.5], sterilised=[0.6] * 3)
    assert wives.floor() == approx((30 + 12 * 0.8 + 4 * 0.6, 100 * 0.2 + 60 * 0.2 + 40 * 0.1))


def test_no_operations_are_needed_if_those_already_sterilised_will_bring_the_drop():
    # Of ten wives, 9.5 bear children now and next year; then 6, or 5.8 with every operation.
    wives = Wives.from_groups(
        [20, 21, 22], [1, 1, 8], [0.2] * 3, [0.2, 0.4, 0.5], sterilised=[0.5, 0, 0]
    )
    needed = wives.rate_needed(0.3, years=2)
    assert needed.rate_per_1000 == 0 and needed.greatest_drop == approx(1 - 5.8 / 9.5)


def test_the_rate_needed_may_be_below_one_per_1000():
    assert three_ages([0.2, 0.4, 0.5]).rate_needed(0.01 / 46, 1).rate_per_1000 == approx(0.16)


def test_other_assumptions_by_hand():
    wives = three_ages([0.2, 0.4, 0.5])
    assert wives.exactly(next_birth=0.5).eligible == approx([0.2, 0.3, 0.25])
    assert wives.but(first_age=21).programme(0, share=1).operations == approx([24 + 20])
    assert wives.but(married_per_person=1).programme(0, share=0).birth_rate == approx([5 * 46])
    assert wives.but(eligible=0).programme(0, rate_per_1000=0).share == [0]


def test_the_available_leave_as_z_falls_although_the_youngest_are_not_eligible():
    run = three_ages([0, 0.5, 0.25]).programme(1, share=0.5)
    assert run.available[1] == approx([0, 0.5, 0.25 * 0.5])


def sterilised_young():
    shares = [0, 0.08, 0.3, 0.47, 0.53, 0.53]
    fertility = [0.4, 0.36, 0.26, 0.14, 0.05, 0.02]
    return Wives.from_groups(range(15, 45, 5), [1] * 6, fertility, [1] * 6, sterilised=shares)


def test_past_operations_at_past_ages_keep_births_level_where_guptas_raise_them():
    wives = sterilised_young().but(first_age=15)
    rate = 1000 * wives.married_per_person * wives.past_operations @ wives.married_share
    assert abs(wives.at_past_ages().programme(25, rate_per_1000=rate).drop[-1]) < 0.005
    assert sterilised_young().programme(25, rate_per_1000=rate).drop[-1] < -0.02


@pytest.mark.parametrize("rate", [1, 20, 90])
def test_no_operation_is_lost_when_the_past_ages_run_out(rate):
    wives = sterilised_young().at_past_ages()
    idle, run = (wives.programme(1, rate_per_1000=one) for one in (0, rate))
    at_any_age = sterilised_young().programme(1, rate_per_1000=rate)
    per_1000 = 1000 * wives.married_per_person * wives.married_share
    done = (run.sterilised[1] - idle.sterilised[1])[1:] @ per_1000[:-1]
    # Those of the last age leave the table, so their operations cannot be counted a year later.
    assert rate - per_1000[-1] * (rate > 1) - 1e-6 <= done <= rate + 1e-6
    assert run.operations[0] == approx(at_any_age.operations[0])


def test_each_sterilised_bride_has_had_an_operation():
    married = np.array([20.0, 50, 90, 100, 100, 100])  # of a cohort of 100 women
    brides = np.diff(married, prepend=married[0]) / married
    wives = Wives.from_groups(np.arange(20, 26), married, [0.2] * 6, [1] * 6)
    run = wives.with_brides(brides).programme(10, share=0.3)
    operations_in_a_life = 0.3 * run.available[-1, :-1] @ married[:-1]
    assert run.sterilised[-1, -1] * 100 == pytest.approx(operations_in_a_life)


def test_todays_operations_carried_on_keep_todays_proportions_sterilised():
    sterilised = [0, 0.2, 0.3, 0.3]
    wives = Wives.from_groups(
        [18, 19, 20, 21], [4, 3, 2, 1], [0.2] * 4, [0, 0.25, 0.5, 0.5], sterilised=sterilised
    )
    programme = wives.carrying_on(3)
    assert programme.years == 3 and programme.sterilised[-1] == approx(sterilised)
    per_wife = 0.4 * 0.2 + 0.3 * 0.1
    assert programme.rate_asked == approx([1000 * wives.married_per_person * per_wife])
    assert programme.share_asked is None


def test_a_programmes_last_year_is_a_policy():
    programme = GUPTA.programme(5, share=0.1)
    assert programme.as_policy().ages == tuple(GUPTA.age)
    assert programme.as_policy().fixed == approx(programme.sterilised[5])
    assert programme.rate_asked is None and programme.share_asked == approx([0.1])


def test_brides_dilute_the_sterilised_and_leave_the_births_as_they_were():
    wives = Wives.from_groups([20, 21, 22], [1] * 3, [0.2] * 3, [1] * 3, sterilised=[0.4] * 3)
    joined = wives.with_brides(np.array([0, 0.5, 0]))
    assert joined.sterilised == approx([0.4, 0.2, 0.4])
    births = (1 - wives.sterilised) * wives.marital_fertility
    assert (1 - joined.sterilised) * joined.marital_fertility == approx(births)
    assert joined.programme(1, share=0).available[1, 1] == approx(0.8)
