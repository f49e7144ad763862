"""Whatever an answer fills in for itself, and a planner would want to know, is said beside it."""

import pytest
from helpers import SURVEY
from pytest import approx
from report_pages import reporter

WIVES = SURVEY[["age", "women", "married", "asfr"]]
ON_METHODS = [
    ("varanasi", {"target_tfr": 2.1, "start_age": 20}),
    ("uttar-pradesh", {"target_tfr": 2.1}),
    ("couples-protected", {}),
    ("plan", {}),
]


@pytest.fixture
def report(monkeypatch, tmp_path_factory):
    return reporter(monkeypatch, tmp_path_factory)


@pytest.mark.parametrize("chapter, parameters", ON_METHODS)
@pytest.mark.parametrize("pill", [0.13, 0.2])
def test_users_left_over_by_the_methods_are_named(report, chapter, parameters, pill):
    data = WIVES.assign(using=0.3, iud=0.1, pill=pill)
    assumed = " ".join(report(chapter, data, effectiveness=0.77, **parameters).assumptions)
    if pill == 0.2:
        assert "is not given" not in assumed
    else:
        assert "the 7.0% of wives whose method is not given" in assumed and "77%" in assumed


@pytest.mark.parametrize("withdrawal, is_said", [(0.25, True), (0.01, False)])
def test_acceptors_who_need_no_supplies_are_named(report, withdrawal, is_said):
    got = report("plan", WIVES.assign(using=0.3, withdrawal=withdrawal, pill=0.3 - withdrawal))
    acceptors = got.tables["plan_by_method"].groupby("method")["acceptors"].sum()
    share = acceptors["withdrawal"] / acceptors.sum()
    assert (f"{share:.0%} take up a traditional method" in got.notes) == is_said


def test_a_plan_that_takes_nearly_every_older_wife_is_doubted(report):
    data = WIVES.assign(using=0.3)
    lowest = report("plan", data, start_age=35).lowest_tfr
    got = report("plan", data, start_age=35, target_tfr=lowest + 0.01, years=30)
    assert got.prevalence_needed < 0.85
    assert f"{got.users_needed:.0%} must use one" in got.notes


@pytest.mark.parametrize(
    "years, said",
    [(10, "Its last, 1, is kept for 7 years more"), (2, "stops after 2 years"), (3, None)],
)
def test_a_series_that_does_not_fit_the_years_is_named(report, years, said):
    notes = report("sterilisation", WIVES, rate_per_1000=[3, 2, 1], years=years).notes
    assert said in notes if said else "series" not in notes


def test_the_advice_on_births_outside_marriage_leads_to_a_plan(report):
    data = WIVES.assign(using=0.3, married=[0.01, 0.05, 0.5, 0.8, 0.8, 0.8, 0.8])
    assert "make every share married 100%" in report("plan", data).notes
    advised = report("plan", data.assign(married=1.0, using=0.2))
    assert advised.status == "reachable"
    assert advised.users_now == approx(0.2 * WIVES["women"].sum())
