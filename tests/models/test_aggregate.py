"""Bongaarts's aggregate model."""

import math

import pytest
from pytest import approx

from paperlib import Determinants
from paperlib.models.aggregate import Aggregate


def test_it_is_the_index_of_contraception_with_all_else_still():
    rates = {"age": [20, 30], "asfr": [0.2, 0.1], "married": [0.8, 0.8], "effectiveness": 0.9}
    before, after = (Determinants.from_rates(**rates, using=use) for use in (0.3, 0.6))
    expected = 3 * after.contraception / before.contraception
    assert Aggregate(3, 0.3, 0.9).tfr_at(0.6) == approx(expected)


def test_halving_fertility_from_no_use():
    assert Aggregate(6, 0, 1).use_for(3) == approx(0.5 / 1.08)


def test_a_target_that_is_met_or_out_of_reach():
    today = Aggregate(6, 0.1, 0.6)
    assert today.status(6) == "already met" and math.isnan(today.use_for(6))
    assert today.status(2.1) == "out of reach" and math.isnan(today.use_for(2.1))
    assert Aggregate(6, 0.1, 1).tfr_at(1) == 0


@pytest.mark.parametrize("figures", [(0, 0.5, 0.9), (3, 55, 0.9), (3, 0.5, 0)])
def test_impossible_figures_are_refused(figures):
    with pytest.raises(ValueError):
        Aggregate(*figures)


def test_it_applies_while_it_leaves_some_births():
    assert Aggregate(3, 0.9, 1).tfr_at(0) == approx(3 / (1 - 1.08 * 0.9))
    today = Aggregate(2, 0.95, 1)
    assert today.status(1.5) == "model does not apply"
    assert math.isnan(today.use_for(1.5)) and math.isnan(today.tfr_at(1))
    assert today.status(2.5) == "already met"


def test_a_solution_holds_its_target_its_status_and_its_use():
    needed = Aggregate(tfr=4.0, using=0.0, effectiveness=1.0).solve(2.0)
    assert (needed.today.tfr, needed.target_tfr, needed.status) == (4.0, 2.0, "reachable")
    assert needed.prevalence_needed == approx(0.5 / 1.08)
