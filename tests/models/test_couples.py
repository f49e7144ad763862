import numpy as np
import pandas as pd
import pytest
from pytest import approx

from paperlib import Couples, carry_forward, protected_couples
from paperlib.app.ledgers import recompute
from paperlib.inputs.chapters import chapter


@pytest.fixture(params=[2, 24, 31_104])
def groups(request):
    rng = np.random.default_rng(request.param)
    couples = rng.integers(10, 500, request.param)
    return (
        couples,
        couples * rng.uniform(0, 0.7, couples.size),
        rng.uniform(0.05, 0.3, couples.size),
    )


def test_two_groups_by_hand():
    village = Couples([100, 100], [10, 50], [0.3, 0.1], acceptor_fertility=[0.36, 0.1])
    assert village.share_protected == approx(0.3)
    assert village.fall_in_births == approx(8.6 / 40)
    assert village.weights() == approx([1, 1 / 3])
    assert (village.beta(), village.beta(1)) == approx((1.2, 1))
    assert village.standard_share() == approx(0.2)
    assert village.adjusted_share() == approx(0.24)


def test_4_equals_5_exactly_when_the_protected_have_average_fertility(groups):
    N, n, F = groups
    average = np.average(F, weights=N)
    assert Couples(N, n, F, average).fall_in_births == approx(n.sum() / N.sum())
    assert Couples(N, n, F, 0.9 * average).fall_in_births == approx(0.9 * n.sum() / N.sum())


def test_10_equals_4_with_weights_from_a_baseline_at_another_level(groups):
    N, n, F = groups
    baseline = Couples(N[::-1], n[::-1], 1.3 * F, 1.3 * 1.15 * F)
    now = Couples(N, n, F, 1.15 * F)
    for standard in (None, 0, 1):
        estimate = now.adjusted_share(baseline.weights(standard), baseline.beta(standard))
        assert estimate == approx(now.fall_in_births)


def test_the_plain_share_overstates_when_the_less_fertile_are_more_often_protected(groups):
    N, n, F = groups
    couples = Couples(N, N * np.sort(n / N), np.sort(F)[::-1])
    assert couples.share_protected > couples.fall_in_births


def test_4_is_guptas_drop_in_every_year():
    wives = chapter("sterilisation").read().one().data
    run, share = wives.programme(25, rate_per_1000=7), wives.married_share
    couples = Couples(share, run.sterilised * share, wives.marital_fertility)
    assert couples.fall_in_births == approx(run.drop, abs=1e-12)


def test_the_chapters_input_is_what_guptas_model_gives():
    ours = chapter("couples-protected")
    derived = recompute(ours)[1]["tenth"][["N", "n", "F"]]
    assert pd.read_csv(ours.example, index_col=0).to_numpy() == approx(derived.to_numpy())


def test_users_carried_forward_approach_acceptors_over_attrition():
    users = carry_forward([[100, 300]] * 400, attrition=[0.05, 0.3], baseline=[1000, 0])
    assert users[0] == approx([1050, 300])
    assert protected_couples(users, [1, 0.9])[-1] == approx(2000 + 900)


def test_more_protected_than_couples_is_refused():
    with pytest.raises(ValueError, match="more couples protected"):
        Couples([10], [11], [0.2])


def test_several_villages_each_have_their_own_standard_group():
    villages = Couples([100, 300], [[10, 60], [50, 30]], [[0.3, 0.1], [0.1, 0.2]], [0.36, 0.1])
    assert villages.weights() == approx(np.array([[1, 1 / 3], [0.5, 1]]))
    assert villages.weights(standard=1) == approx(np.array([[3, 1], [0.5, 1]]))
    assert villages.beta() == approx([1.2, 0.5])
    assert villages.standard_share() == approx([30 / 200, 55 / 350])


def test_weights_and_beta_from_a_baseline_replace_the_couples_own():
    village = Couples([100, 100], [10, 100], [0.3, 0.1])
    assert village.adjusted_share([1, 0.5], beta=1.5) == approx(1.5 * 60 / 150)


def test_couples_without_births_are_refused_as_a_whole_or_as_the_standard():
    with pytest.raises(ValueError, match="no births"):
        Couples([10, 0], [1, 0], [[0.2, 0.2], [0, 0.2]])
    with pytest.raises(ValueError, match="standard group"):
        Couples([10, 10], [1, 1], [0, 0.2]).weights(standard=0)


@pytest.mark.parametrize(("standard", "group", "beta"), [(None, 1, 0.5), (0, 0, 1.0)])
def test_the_measures_of_one_population(standard, group, beta):
    couples = Couples([100, 100], [40, 20], [0.1, 0.3], [0.1, 0.15], users=[50, 25])
    found = couples.measure(standard)
    assert found.standard == group and found.couples.users.tolist() == [50, 25]
    assert (found.share_protected, found.standard_share) == approx((0.3, 10 / 40))
    assert (found.adjusted_share, found.fall_in_births) == approx((beta / 4, 7 / 40))
    assert couples.names == ["group 1", "group 2"]
