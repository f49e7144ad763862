"""The plan's trial, the range that every plan shows, and plans that start from a goal for use."""

import runpy

import numpy as np
import pandas as pd
import pytest
import seeded
from helpers import REPO, SURVEY
from pytest import approx
from report_pages import report, results

from paperlib import Policy, read
from paperlib.app.ledgers import recompute
from paperlib.inputs.chapters import chapter
from paperlib.report.track_record import of_plans

FROM_20 = Policy.start_at(20)


def test_the_script_gives_the_trial_that_is_kept(reference):
    script = runpy.run_path(str(REPO / "scripts" / "plan_trial.py"))
    kept = pd.read_csv(script["RESULTS"])
    pd.testing.assert_frame_equal(script["trial"](reference), kept, atol=1.1e-4)


def test_the_reports_range_is_the_chapters_and_does_as_well_as_it_says():
    book, record = recompute(chapter("plan"))[1], of_plans()
    assert record.line == approx([book["drift"], book["part_kept"]])
    assert book["mean_miss"]["The plan, corrected"] <= 0.32
    assert book["is_within"].mean() == approx(0.8, abs=0.02)
    low, _, high = record.forecast(1, record.promised, record.years)
    assert np.mean((low <= record.came) & (record.came <= high)) == approx(0.8, abs=0.005)


def latest(reference, country):
    table = pd.read_csv(reference / "dhs_by_age.csv").query("location == @country")
    return table[table["year"] == table["year"].max()]


def test_nigeria_is_told_that_its_plan_is_beyond_the_record_and_its_demand(reference):
    got = report("plan", latest(reference, "Nigeria"))
    assert got.demand == approx(0.35, abs=0.015) and got.prevalence_needed > 0.6
    assert got.final_tfr == approx(2.1) and got.tfr_low > 2.5 and got.beyond_record == "yes"
    assert f"{got.tfr_low:.1f} to {got.tfr_high:.1f}" in got.answer and "No country" in got.answer
    assert "more users than now want" in got.first_screen


def test_a_rise_that_has_been_seen_only_from_low_use_is_beyond_the_record_from_high_use(reference):
    assert of_plans().covers(0.2, 0.24, 10) and not of_plans().covers(0.58, 0.24, 10)
    kenya = report("plan", latest(reference, "Kenya"))
    assert kenya.beyond_record == "yes" and "probably be missed" in kenya.answer


def test_a_modest_plan_is_within_the_record_and_a_long_one_is_not():
    with_need = SURVEY.assign(unmet=0.15)
    modest = report("plan", with_need, target_tfr=2.6)
    assert modest.beyond_record == "no" and modest.tfr_low < 2.6 < modest.tfr_high
    assert modest.demand == approx(modest.prevalence + 0.15)
    assert "more users than" not in modest.first_screen
    assert results("plan", with_need, target_tfr=2.6, years=40).beyond_record == "yes"
    assert np.isnan(results("plan", SURVEY).demand)


@pytest.mark.parametrize("years", [1, 10, 40])
@pytest.mark.parametrize("seed", range(5))
def test_a_goal_for_use_is_the_inverse_of_one_for_fertility(seed, years):
    plan = read(seeded.survey(seed)).one().data.plan(attrition=0.3)
    forth = plan.solve(FROM_20, 0.8 * plan.asfr.sum(), years)
    back = plan.reach(FROM_20, forth.prevalence_needed, years)
    assert back.status is forth.status
    for name, column in forth.course.columns().items():
        assert back.course.columns()[name] == approx(column, rel=1e-6, nan_ok=True), name


@pytest.mark.parametrize(
    "goal, status", [(0.3, "already met"), (0.6, "reachable"), (1, "out of reach")]
)
def test_a_report_on_a_goal_for_use(goal, status):
    got = report("plan", SURVEY, target_prevalence=goal)
    assert got.status == status and f"{goal:.0%} of wives" in got.title
    assert status != "reachable" or got.prevalence_needed == approx(goal)


def test_fewer_wives_have_fewer_births():
    plan = read(SURVEY).one().data.plan()
    assert plan.but(married=plan.married / 2).asfr == approx(plan.asfr / 2)
