"""Each chapter writes its model as a short function, which must agree with the library's."""

import numpy as np
import pytest

from paperlib import Couples, Policy, birth_factor, population_size, renewal
from paperlib.app.ledgers import recompute
from paperlib.paper.chapter import Chapter


def page(name, *names):
    variables = recompute(Chapter(name))[1]
    return [variables[one] for one in names]


def test_singh_and_yadavas_proportion_and_stages():
    must_start, left, net, women = page("varanasi", "must_start", "daughters_left", "net", "women")
    for target, x, stopping in [(0.01, 25, 0), (0, 20, 0.3), (0.02, 15, 0.1)]:
        solved = women.users_needed(Policy.discontinue(x, x + 10, stopping), target)
        assert must_start(net, target, x, stopping, x + 10) == pytest.approx(solved.unconstrained)
    plan = Policy.staged(24, 31, 38, 0.5, 0.5, marriage_age=18)
    assert left(24, 31, 38, marriage=18) == pytest.approx(women.under(plan).nrr)


def test_vermas_pause():
    must_start, women = page("uttar-pradesh", "must_start", "women")
    for target, x, stopping, restarting in [(0.02, 20, 0.4, 0.3), (0.01, 15, 0.2, 0.2)]:
        solved = women.users_needed(Policy.restart(x, x + 5, x + 15, stopping, restarting), target)
        on_the_page = must_start(target, x, stopping, x + 5, restarting, x + 15)
        assert on_the_page == pytest.approx(solved.unconstrained)


@pytest.mark.parametrize("operations", [0, 7, 30])
def test_guptas_programme_under_both_rules(operations):
    birth_rates, wives = page("sterilisation", "birth_rates", "wives")
    for h, rule in [
        (0, wives),
        (0.3, wives.exactly(0.3)),
        (wives.marital_fertility, wives.exactly()),
    ]:
        run = rule.programme(25, rate_per_1000=operations)
        assert birth_rates(operations, 25, h) == pytest.approx(run.birth_rate)


def test_the_three_measures_of_couples():
    measures, N, n, F = page("couples-protected", "measures", "N", "n", "F")
    couples = Couples(N, n, F, acceptor_fertility=1.2 * F)
    expected = [couples.share_protected, couples.standard_share(), couples.fall_in_births]
    assert measures(N, n, F, beta=1.2) == pytest.approx(expected)


def test_the_renewal_equation_and_the_normal_curve():
    project, by_normal, women, south = page("projection", "project", "by_normal", "women", "south")
    births, size = project(120)
    time, fine_births, fine_size = renewal(women, south, 121)
    # The page steps a year at a time, and the library a quarter.
    assert size.to_numpy() == pytest.approx(np.interp(size.index, time, fine_size), rel=0.001)
    in_mid_year = np.interp(births.index + 0.5, time, fine_births)
    assert births.to_numpy() == pytest.approx(in_mid_year, rel=0.002)

    r, t = women.growth_rate(), np.array([5, 10, 15])
    young = south.share_under(t, r)
    expected = population_size(birth_factor(women, "normal"), r, t, young)
    assert by_normal(r, women.nrr, women.variance, young) == pytest.approx(expected)


def test_the_step_of_a_projection():
    path, after, start = page("how-long", "path", "after", "start")
    assert path == pytest.approx(after.project(start, steps=30))
