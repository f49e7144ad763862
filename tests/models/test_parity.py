import numpy as np
import pytest
from pytest import approx

from paperlib import Paper, Wives, WivesByBirths

GUPTA = Paper("sterilisation").read().but(birth_correction=1.1)


@pytest.mark.parametrize("plan", [{"rate_per_1000": 7}, {"rate_per_1000": 30}, {"share": 0.1}])
@pytest.mark.parametrize("exactly", [False, True])
@pytest.mark.parametrize("wives", [GUPTA, GUPTA.but(first_age=25)])
def test_the_default_changes_nothing(wives, exactly, plan):
    ours = WivesByBirths(wives).programme(30, exactly=exactly, **plan)
    plain = (wives.exactly() if exactly else wives).programme(30, **plan)
    asked = {"wives", "rate_asked", "share_asked"}
    for name in vars(plain).keys() - asked:
        assert getattr(ours, name) == approx(getattr(plain, name), abs=1e-12), name


@pytest.mark.parametrize("relative", [(1, 1, 3), (2, 1, 2), (0.5, 1, 2)])
def test_the_groups_keep_each_ages_fertility_and_their_ratios(relative):
    split = WivesByBirths(GUPTA, relative)
    assert (split.shares * split.fertility).sum(axis=0) == approx(GUPTA.marital_fertility)
    assert split.fertility[:, 12] / split.fertility[1, 12] == approx(relative)
    assert split.programme(40, rate_per_1000=0).drop == approx(np.zeros(41), abs=1e-12)


@pytest.mark.parametrize("exactly", [False, True])
def test_both_rules_end_with_births_to_those_not_yet_eligible(exactly):
    split = WivesByBirths(GUPTA, (1, 1, 2))
    run = split.programme(40, rate_per_1000=500, exactly=exactly)
    just_eligible = np.diff(GUPTA.eligible, prepend=0)
    births = split.shares[0] * split.fertility[0] + just_eligible * split.fertility[1]
    assert run.marital_fertility[-1] == approx(births @ GUPTA.married_share)


def test_the_first_years_drop_is_the_births_of_those_sterilised():
    split = WivesByBirths(GUPTA, (1, 1, 2))
    run = split.programme(1, rate_per_1000=7, exactly=True)
    sterilised = run.share[0] * split.shares[1, :-1]
    _, three, more = split.fertility
    prevented = sterilised * ((1 - three[:-1]) * three[1:] + three[:-1] * more[1:])
    assert -np.diff(run.marital_fertility) == approx(prevented @ GUPTA.married_share[1:])


@pytest.mark.parametrize(
    "wives, relative",
    [(GUPTA, (1, 0, 1)), (GUPTA, (1, 2)), (GUPTA, (1, 500, 1)), (GUPTA.exactly(), (1, 1, 1))],
)
def test_what_makes_no_sense_is_refused(wives, relative):
    with pytest.raises(ValueError):
        WivesByBirths(wives, relative)


def three_ages(eligible, fertility=(0.3, 0.2, 0.1), **more):
    return Wives.from_groups([20, 21, 22], [5, 3, 2], fertility, eligible, **more)


def test_the_three_groups_by_hand():
    three = np.array([0.2, 0.2 * 0.7 + 0.2, 0.34 * 0.8 + 0.1])
    split = WivesByBirths(three_ages([0.2, 0.4, 0.5]))
    assert split.shares == approx(np.array([[0.8, 0.6, 0.5], three, [0.2, 0.4, 0.5] - three]))


def test_few_candidates_are_all_taken_and_of_none_no_share_is():
    few, none = (WivesByBirths(three_ages([z] * 3)).programme(0) for z in (0.001, 0))
    assert few.operations == approx([0.2]) and none.share == [0]


def test_one_birth_a_year_is_the_most():
    assert WivesByBirths(three_ages([0.5] * 3, fertility=[1] * 3)).fertility.max() == 1
    with pytest.raises(ValueError, match="more than one birth"):
        WivesByBirths(three_ages([0.5] * 3, fertility=[1.1] * 3))


def test_wives_who_are_already_sterilised_are_refused():
    with pytest.raises(ValueError, match="none is sterilised"):
        WivesByBirths(three_ages([0.5] * 3, sterilised=[0.1] * 3))
