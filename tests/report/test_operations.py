"""Counts of operations, against a count that follows women and not wives."""

import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from wives_reports import report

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


def number(pattern, words):
    return float(re.search(pattern, words)[1].replace(",", ""))


def test_where_brides_are_many_their_operations_are_counted(tmp_path):
    people = 5 * WOMEN * MARRIED.sum()
    got = report(tmp_path, "sterilisation", survey(), rate_per_1000=1000 * OPERATIONS / people)
    assert number(r"imply about ([\d,]+) operations", got.answer) == approx(OPERATIONS, rel=0.01)
    assert (
        got.drop == approx(0, abs=0.005) and "They join the wives unsterilised" in got.first_screen
    )


def test_where_they_are_fewer_the_answer_spans_the_true_count(tmp_path):
    people = 5 * WOMEN * EARLIER.sum()
    rate = 1000 * OPERATIONS / people
    got = report(tmp_path, "sterilisation", survey(EARLIER), rate_per_1000=rate, target_drop=0.1)
    counted = number(r"imply about ([\d,]+) operations", got.answer)
    more = number(r"(\d+)% more for women who marry later", got.answer) / 100
    assert counted < 0.95 * OPERATIONS
    assert counted * (1 + more) == approx(OPERATIONS, rel=0.01)
    assert got.drop > 0.05 and got.drop_with_brides == approx(0, abs=0.005)
    assert f"{got.drop:.1%}" in got.answer and f"{abs(got.drop_with_brides):.1%}" in got.answer
    assert re.search(r"A drop of 10% .{50,125} Operations on women who marry later", got.words)


def test_the_range_does_not_widen_as_the_programme_grows(tmp_path):
    """Its width is what today's operations on brides do, and no programme adds to those."""
    data = survey(EARLIER).assign(using=STERILISED / 2, sterilised=STERILISED / 2)
    small, large = (
        report(tmp_path / str(rate), "sterilisation", data, rate_per_1000=rate) for rate in (3, 4.5)
    )
    assert large.drop > small.drop + 0.2
    assert 0 < large.drop - large.drop_with_brides < 1.5 * (small.drop - small.drop_with_brides)


@pytest.mark.parametrize("youngest", [0.01, 0.6])
def test_late_brides_are_counted_in_a_file_with_no_one_sterilised(tmp_path, youngest):
    late = np.array([0.01, 0.1, 0.35, 0.7, 0.85, 0.85, 0.85]).clip(youngest)
    data = survey(late).drop(columns=["using", "sterilised"]).assign(asfr=0.2 * late)
    got = report(
        tmp_path, "sterilisation", data, {"rates": "all-women"}, share_sterilised=0.2, years=40
    )

    # Follow one cohort of women. Each year a fifth of its unsterilised wives are sterilised.
    married, sterilised, prevented = np.repeat(late, 5), 0.0, 0.0
    for age, wives in zip(range(15, 50), married, strict=True):
        prevented += sterilised
        if age >= 20:
            sterilised += 0.2 * (wives - sterilised)
    assert got.drop == approx(prevented / married.sum())
    assert "between" not in got.answer and "if none is today" in got.answer


def test_todays_operations_do_not_depend_on_the_programme_proposed(tmp_path):
    married = np.array([0.4, 0.7, 0.9, 0.9, 0.9, 0.8, 0.7])
    answers = [
        report(tmp_path / str(rate), "sterilisation", survey(married), rate_per_1000=rate).answer
        for rate in (0.5, 5, 30)
    ]
    assert len({number(r"imply about ([\d,]+) operations", answer) for answer in answers}) == 1


def test_nothing_is_said_of_brides_where_all_marry_before_the_operations(tmp_path):
    got = report(tmp_path, "sterilisation", survey(married=0.9))
    assert "marry" not in got.first_screen


def test_a_widow_cancels_no_operation_in_a_plan(tmp_path):
    got = report(tmp_path, "plan", survey(), years=2)
    assert number(r"takes ([\d,]+) operations", got.words) == approx(2 * OPERATIONS, rel=0.005)
    more = number(r"together take ([\d,]+) more", got.first_screen)
    assert got.all_acceptors + more == approx(2 * OPERATIONS, rel=0.005)


def test_carrying_on_is_not_bound_by_the_new_programmes_first_age(tmp_path):
    got = report(tmp_path, "sterilisation", survey(), first_age=35)
    assert "from age 35 only" in got.answer
    assert got.drop < 0 and "carrying on with them leaves births level" in got.answer
