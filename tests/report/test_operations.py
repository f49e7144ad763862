"""Counts of operations, against a count that follows women and not wives."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from report_pages import results

from paperlib import read

WOMEN = 500_000
MARRIED = np.array([0.15, 0.6, 0.9, 0.9, 0.9, 0.8, 0.7])
EARLIER = np.array([0.6, 0.8, 0.9, 0.9, 0.9, 0.8, 0.7])
STERILISED = np.array([0, 0.25, 0.6, 0.75, 0.75, 0.75, 0.75])
# Every cohort is as large, so a year's operations are those that one cohort has in its life.
OPERATIONS = WOMEN / 5 * (MARRIED * STERILISED).max()


def survey(married=MARRIED):
    """Made up: most women marry at the ages of sterilisation, and many are widowed after 40."""
    ages = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
    asfr = [0.04, 0.15, 0.1, 0.03, 0.01, 0.002, 0.001]
    columns = {"women": WOMEN, "married": married, "using": STERILISED, "sterilised": STERILISED}
    return pd.DataFrame({"age": ages, "asfr": asfr, **columns})


@pytest.mark.parametrize("married", [MARRIED, EARLIER])
def test_todays_operations_are_those_of_a_cohort_and_leave_births_level(married):
    wives = read(survey(married), "wives").one().data
    counted = wives.past_operations @ wives.married_share * WOMEN * married.sum()
    assert counted == approx(OPERATIONS, rel=0.01)
    people = WOMEN * married.sum() / wives.married_per_person
    got = results("sterilisation", survey(married), rate_per_1000=1000 * OPERATIONS / people)
    assert got.drop == approx(0, abs=0.005)


@pytest.mark.parametrize("youngest", [0.01, 0.6])
def test_late_brides_are_counted_in_a_file_with_no_one_sterilised(youngest):
    late = np.array([0.01, 0.1, 0.35, 0.7, 0.85, 0.85, 0.85]).clip(youngest)
    data = survey(late).drop(columns=["using", "sterilised"]).assign(asfr=0.2 * late)
    got = results("sterilisation", data, share_sterilised=0.2, years=40)

    # Follow one cohort of women. Each year a fifth of its unsterilised wives are sterilised.
    married, sterilised, prevented = np.repeat(late, 5), 0.0, 0.0
    for age, wives in zip(range(15, 50), married, strict=True):
        prevented += sterilised
        if age >= 20:
            sterilised += 0.2 * (wives - sterilised)
    assert got.drop == approx(prevented / married.sum())


def test_an_operation_averts_no_more_births_than_a_woman_could_have():
    wives = read(survey(np.full(7, 0.02)), "wives").one().data
    assert wives.marital_fertility.max() == approx(0.6, abs=0.01)


def test_a_widow_cancels_no_operation_in_a_plan():
    plan = read(survey()).one().data.plan().but(survival=1.0)
    course = plan.course(plan.unchanged(years=1))
    assert course.gross_acceptors_by_method["sterilised"][0] == approx(OPERATIONS)


def test_a_first_age_ends_todays_operations_below_it():
    unset, at_20, at_35 = (
        results("sterilisation", survey(), rate_per_1000=5, first_age=age) for age in (None, 20, 35)
    )
    assert unset.drop > at_20.drop > at_35.drop


def test_carrying_on_with_early_sterilisation_leaves_births_level(samples):
    file = samples / "plans" / "early-sterilisation.csv"
    population = read(file, "wives").one()
    wives, table = population.data, population.rates.survey
    all_married = replace(table, women=table.wives, married=np.ones(7)).as_wives()
    without_brides = all_married.past_operations @ wives.married_share * table.wives.sum()
    assert without_brides == approx(385_000, rel=0.02)  # worked with another spreading of groups
    rate = 1000 * wives.married_per_person * wives.past_operations @ wives.married_share
    assert results("sterilisation", file, rate_per_1000=rate).drop == approx(0, abs=0.01)
