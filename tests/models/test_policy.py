import numpy as np
import pytest
from helpers import AGE, ASFR, NLX, random_schedule
from pytest import approx

from paperlib import NetMaternity, Policy, intervals, rounding

WOMEN = NetMaternity.from_rates(AGE, ASFR, NLX / 5)


def tail(women, rate, age):
    """The papers' integral from `age` on, written out group by group."""
    total = 0
    for start, width, births in zip(women.age, women.width, women.births, strict=True):
        years = min(max(start + width - age, 0), width)
        total += births * years / width * np.exp(-rate * (start + width / 2))
    return total


def every_policy(rng):
    x, y, z = np.sort(rng.uniform(15, 32, 3))
    stop, share = rng.uniform(0, 0.3, 2)
    return [
        Policy.start_at(x),
        Policy.discontinue(x, y, stop),
        Policy.discontinue(x, y, stop, of="users"),
        Policy.restart(x, y, z, stop, stop * share),
        Policy.restart(x, y, z, stop, stop * share, of="users"),
        Policy.two_starts(x, y, second=share),
        Policy.two_starts(x, y, first=share),
        Policy.staged(x, y, z + 12, second=share),
        Policy.staged(x, y, z + 12, first=share, marriage_age=16.5),
        Policy.steps({x: share, y: None, z + 5: stop}, effectiveness=0.9),
    ]


def test_a_solved_share_put_back_gives_the_target():
    reached = np.zeros(10)
    for seed in range(200):
        rng = np.random.default_rng(seed)
        women, target = random_schedule(rng), rng.uniform(-0.01, 0.025)
        for i, policy in enumerate(every_policy(rng)):
            needed = women.users_needed(policy, target)
            if needed.status == "reachable":
                reached[i] += 1
                after = women.under(policy.given(needed.share))
                assert tail(after, target, 0) == approx(1, abs=1e-12)
                assert after.growth_rate() == approx(target, abs=1e-12)
            elif needed.status == "out of reach":
                assert np.isnan(needed.share) and needed.lowest_rate > target
            elif needed.status == "already met":
                assert needed.share == 0 and women.growth_rate() <= target
            else:
                assert women.under(policy.given(needed.share)).growth_rate() < target
    assert reached.min() > 30


@pytest.mark.parametrize("seed", range(25))
def test_the_solver_equals_each_closed_form(seed):
    rng = np.random.default_rng(seed)
    women, r = random_schedule(rng), rng.uniform(-0.005, 0.02)
    x, y, z = np.sort(rng.uniform(15, 30, 3))
    restart, stop = np.sort(rng.uniform(0, 0.5, 2))
    share = rng.uniform(0, 0.6)
    excess, (tx, ty, tz) = tail(women, r, 0) - 1, (tail(women, r, age) for age in (x, y, z))
    forms = {
        Policy.start_at(x): excess / tx,
        Policy.start_at(x).with_effectiveness(0.8): excess / (0.8 * tx),
        Policy.discontinue(x, y, stop): (excess + stop * ty) / tx,
        Policy.discontinue(x, y, stop, of="users"): excess / (tx - stop * ty),
        Policy.two_starts(x, y, second=share): (excess - share * ty) / (tx - share * ty),
        Policy.two_starts(x, y, first=share): (excess - share * tx) / ((1 - share) * ty),
        Policy.restart(x, y, z, stop, restart): (excess + stop * ty - restart * tz) / tx,
    }
    for policy, expected in forms.items():
        assert women.users_needed(policy, r).unconstrained == approx(expected, rel=1e-10)


def test_zero_growth_is_singh_and_yadavas_a_1_3():
    share = WOMEN.users_needed(Policy.start_at(25), 0).share
    assert share == approx((WOMEN.nrr - 1) / WOMEN.births[2:].sum())


def test_staged_uptake_with_later_marriage_by_hand():
    after = WOMEN.under(Policy.staged(26, 29, 32, 0.5, 0.5, marriage_age=18))
    kept = [2 / 5, 1, (1 + 3 * 0.5 + 0.25) / 5, 2 * 0.25 / 5, 0, 0, 0]
    assert after.births == approx(WOMEN.births * kept)


def test_the_first_order_reduction_is_exact_in_the_limit():
    errors = [
        WOMEN.reduction(policy, "first-order") / WOMEN.reduction(policy) - 1
        for policy in (Policy.start_at(23, share) for share in (0.1, 0.01, 0.001))
    ]
    assert abs(errors[2]) < 1e-3
    assert errors[1] / errors[2] == approx(10, rel=0.05)


def test_the_first_order_reduction_is_vermas_equation_17():
    rate, middle = 0.02, AGE + 2.5
    terms = WOMEN.births * np.exp(-rate * middle)

    def between(low, high, weight=1):
        return (weight * terms)[(low <= AGE) & (high > AGE)].sum()

    above = 0.75 * between(25, 35) + 0.5 * 0.25 * between(30, 35) - between(20, 35) + 1
    policy = Policy.staged(25, 30, 35, 0.75, 0.5, marriage_age=20)
    assert WOMEN.reduction(policy, "first-order", rate) == approx(above / between(20, 35, middle))


def test_a_target_out_of_reach_gives_the_lowest_rate():
    needed = WOMEN.users_needed(Policy.start_at(35), 0)
    lowest = NetMaternity(AGE[:4], WOMEN.births[:4]).growth_rate()
    assert not needed.feasible and needed.lowest_rate == approx(lowest)
    assert str(needed) == f"out of reach: the lowest rate is {lowest:.4f}"


def test_a_start_after_childbearing_is_out_of_reach():
    assert WOMEN.users_needed(Policy.start_at(55), 0).status == "out of reach"


def test_a_target_already_met_says_so():
    needed = WOMEN.users_needed(Policy.start_at(25), 0.03)
    assert (needed.share, needed.feasible, str(needed)) == (0, True, "already met")


def test_no_fewer_start_than_later_stop():
    needed = WOMEN.users_needed(Policy.discontinue(20, 40, 0.9), 0.005)
    assert (needed.share, needed.status) == (0.9, "met at the least share")


def test_many_schedules_equal_one_at_a_time():
    births = WOMEN.births * np.array([[0.5], [1], [3]])
    many = NetMaternity(AGE, births).users_needed(Policy.start_at(25), 0)
    assert many.status.tolist() == ["already met", "reachable", "out of reach"]
    assert many.share[1] == approx(WOMEN.users_needed(Policy.start_at(25), 0).share)


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: Policy.start_at(25, 1.2), "between 0 and 1"),
        (lambda: Policy.discontinue(30, 25, 0.1), "rising order"),
        (lambda: Policy.discontinue(25, 30, 0.5, share=0.3), "between 0 and 1"),
        (lambda: Policy.restart(20, 25, 30, 0.1, 0.2), "restart"),
        (lambda: Policy.two_starts(20, 25), "one of the two"),
        (lambda: WOMEN.under(Policy.start_at(25)), "unknown share"),
    ],
)
def test_impossible_policies_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_intervals_are_seeded_and_match_the_poisson_standard_error():
    counts, policy = (5000 * ASFR).round(), Policy.start_at(25)
    ends = intervals(WOMEN, counts, policy, 0)
    assert ends == intervals(WOMEN, counts, policy, 0)
    assert ends != intervals(WOMEN, counts, policy, 0, seed=1)
    error = np.sqrt((WOMEN.births**2 / counts).sum())
    assert np.ptp(ends["nrr"]) == approx(2 * 1.96 * error, rel=0.03)


def test_intervals_cover_the_truth_about_95_times_in_100():
    rng, policy = np.random.default_rng(0), Policy.start_at(25)
    truth = [WOMEN.nrr, WOMEN.growth_rate(), WOMEN.users_needed(policy, 0).share]
    covered = []
    for _ in range(400):
        counts = rng.poisson(2000 * ASFR)
        survey = NetMaternity.from_rates(AGE, counts / 2000, NLX / 5)
        low, high = np.transpose(list(intervals(survey, counts, policy, 0, draws=1000).values()))
        covered.append((low <= truth) & (truth <= high))
    assert np.mean(covered, axis=0) == approx(0.95, abs=0.033)  # three standard errors


@pytest.mark.parametrize(
    "of, users", [("women", [0, 0.8, 0.3, 0.5]), ("users", [0, 0.8, 0.4, 0.56])]
)
def test_those_who_stop_and_restart_are_shares_of_the_same_base(of, users):
    # Of users: half of the 0.8 stop, and a fifth of the 0.8 (not of those who stopped) restart.
    policy = Policy.restart(20, 25, 30, stopping=0.5, restarting=0.2, of=of, share=0.8)
    assert policy.users([19, 20, 25, 30]) == approx(users)


def test_the_users_needed_when_a_share_of_users_stop_and_restart():
    women = NetMaternity([20, 25, 30], [0.6, 0.5, 0.4])
    needed = women.users_needed(Policy.restart(20, 25, 30, 0.5, 0.2, of="users"), 0)
    assert needed.share == approx(0.5 / (0.6 + 0.5 * 0.5 + 0.7 * 0.4))


def test_all_who_stopped_may_restart():
    assert Policy.restart(20, 25, 30, 0.2, 0.2, share=0.5).users([27, 30]) == approx([0.3, 0.5])


def test_steps_in_any_order_with_a_pause():
    policy = Policy.steps({30: None, 20: 0.4, 25: 0}).given(0.5)
    assert policy.users([20, 25, 30]) == approx([0.4, 0, 0.5])
    assert NetMaternity([20, 25, 30], [1, 1, 1]).under(policy).births == approx([0.6, 1, 0.5])
    assert NetMaternity([20], [1], 5).under(Policy.steps({20: 1}, 0.9)).births == approx([0.1])


def test_the_limits_keep_every_step_between_0_and_1():
    assert Policy((20, 30), fixed=(-0.1, 0.6), slope=(0.5, 0.8)).limits == approx((0.2, 0.5))
    assert Policy.start_at(20, 0.3).limits == (0, 1)
    assert Policy.discontinue(20, 30, stopping=1).limits == (1, 1)


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: Policy.steps({}), "rising order"),
        (lambda: Policy.steps({20: 1.2}), "between 0 and 1"),
        (lambda: Policy.steps({20: -0.2}), "between 0 and 1"),
        (lambda: Policy((20, 30), (-0.6, 0.6), (1, 1)), "between 0 and 1"),
        (lambda: Policy.restart(20, 25, 30, 0.2, 0.1, of="men"), "'women' or 'users'"),
        (lambda: WOMEN.users_needed(Policy.start_at(25), np.nan), "finite"),
        (lambda: WOMEN.reduction(Policy.start_at(25, 0.1), "second-order"), "method"),
    ],
)
def test_impossible_steps_and_unknown_words_are_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_a_policy_prevents_only_the_births_of_those_who_use_nothing_yet():
    women = NetMaternity([20], [1.0], width=10, among_non_users=0.5).scaled(2)
    assert women.under(Policy.start_at(20, 0.4)).births == approx([2 * (1 - 0.5 * 0.4)])
    assert women.users_needed(Policy.start_at(20), np.log(1.6) / 25).share == approx(0.4)


@pytest.mark.parametrize("effectiveness, reach", [(0.5, 1), (1, 0.5)])
def test_ages_at_which_all_are_users_count_in_the_mean_age_if_births_remain(effectiveness, reach):
    women = NetMaternity([20, 30], [0.6, 0.4], among_non_users=reach)
    policy = Policy.steps({30: 1}, effectiveness)
    assert women.reduction(policy, "first-order") == approx(0.2 / (0.6 * 25 + 0.4 * 35))


def test_each_outcome_in_words():
    women = NetMaternity([20, 30], [1.2, 0.8])
    assert str(women.users_needed(Policy.start_at(20), 0)) == "50.0%"
    least = women.users_needed(Policy.discontinue(20, 40, 0.9), 0)
    assert str(least) == "90.0% (met at the least share)"
    weak = women.users_needed(Policy.start_at(30), 0)
    assert str(weak) == "out of reach: the lowest rate is 0.0073"  # ln 1.2 / 25


def test_a_target_at_the_very_edge():
    stationary = NetMaternity([20, 30], [0.5, 0.5])
    assert stationary.users_needed(Policy.start_at(20), 0).status == "already met"
    women = NetMaternity([20, 30], [1, 0.5])
    everyone = women.users_needed(Policy.start_at(30), 0)
    assert (everyone.share, everyone.status) == (1, "reachable")
    nobody = women.users_needed(Policy.steps({20: None, 30: 1}), 0)
    assert (nobody.share, nobody.status) == (0, "reachable")
    no_say = women.users_needed(Policy.steps({30: 1, 45: None}), 0)
    assert (no_say.share, no_say.status) == (0, "met at the least share")


def test_intervals_are_poisson_quantiles_and_a_group_without_births_adds_nothing():
    # A Poisson count with mean 4 has its 2.5% and 97.5% points at 1 and 8.
    women = NetMaternity([20, 30], [2, 0])
    ends = intervals(women, [4, 0], Policy.start_at(20), 0, draws=20_000)
    assert ends["nrr"] == approx((0.5, 4))
    assert ends["r"] == approx(np.log([0.5, 4]) / 25)
    assert ends["users_needed"] == approx((0, 0.75))
    assert intervals(women, [4, 0], Policy.start_at(35), 0)["users_needed"] == (0, np.inf)


def test_rounding_adds_up_the_effect_of_each_figure():
    def difference(a, b, c):
        return a[0] - 2 * a[1] + 3 * b - 4 * c

    moved = rounding(difference, np.array([1.0, 2.0]), 3.0, 4.0, places=2)
    assert moved == approx(0.005 * (1 + 2 + 3 + 4))
    assert rounding(np.square, 3.0, places=0) == approx(3.5**2 - 9)


@pytest.mark.parametrize("births", [[1, 1], [0.5, 0.5]])
def test_a_policy_that_can_change_nothing_does_not_warn_of_dividing_by_zero(births):
    with np.errstate(all="raise"):
        needed = NetMaternity([20, 30], births).users_needed(Policy.start_at(50), 0)
    assert not np.isfinite(needed.unconstrained)


@pytest.mark.parametrize(
    ("made", "changes"),
    [
        (
            lambda: Policy.restart(20, 25, 30, 0.5, 0.25, of="users"),
            [
                (20, "start", 0.75, "women"),
                (25, "stop", 0.5, "users"),
                (30, "resume", 0.25, "users"),
            ],
        ),
        (
            lambda: Policy.discontinue(20, 25, 0.5),
            [(20, "start", 0.75, "women"), (25, "stop", 0.5, "women")],
        ),
        (
            lambda: Policy.two_starts(20, 25, first=0.0),
            [(20, "start", 0.0, "women"), (25, "start", 0.75, "rest")],
        ),
        (
            lambda: Policy.staged(20, 25, 30, second=0.5),
            [(20, "start", 0.75, "women"), (25, "start", 0.5, "rest"), (30, "start", 1, "rest")],
        ),
        (
            lambda: Policy.steps({20: 0.5, 25: None}),
            [(20, "use", 0.5, "women"), (25, "use", 0.75, "women")],
        ),
    ],
)
def test_a_policy_tells_its_changes_in_the_terms_in_which_it_was_made(made, changes):
    policy = made()
    assert policy.given(0.75).changes == changes
    assert policy.sought._replace(share=0.75) in changes
