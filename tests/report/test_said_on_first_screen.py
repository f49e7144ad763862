"""Whatever an answer fills in for itself, and a planner would want to know, is said beside it."""

import re

import pytest
from helpers import SURVEY
from pytest import approx
from report_pages import reporter

from paperlib import InputError
from paperlib.app.job import Job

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


def test_a_programme_that_varies_is_given_by_its_mean(report):
    answer = report("sterilisation", WIVES, rate_per_1000=[1, 2, 3], years=10).answer
    assert "a programme of on average 2.7 sterilisations" in answer


@pytest.mark.parametrize("limits", [{}, {"first_age": 30}])
def test_limits_that_change_what_todays_operations_do_are_named(report, limits):
    sterilised = [0, 0.1, 0.3, 0.5, 0.55, 0.55, 0.55]
    data = WIVES.assign(married=0.9, using=sterilised, sterilised=sterilised)
    got = report("sterilisation", data, **limits)
    assert "carrying on with them leaves births level" in got.answer
    said = re.search(r"today's number lets births rise by ([\d.]+)%", got.notes)
    assert bool(said) == bool(limits)
    if limits:
        rate = float(re.search(r"\(([\d.]+) per 1,000 people", got.answer)[1])
        as_many = report("sterilisation", data, rate_per_1000=rate, **limits)
        assert -100 * as_many.drop == approx(float(said[1]), abs=0.5)


def test_a_drop_that_was_asked_for_is_answered_on_the_first_screen(report):
    asked = report("sterilisation", WIVES, target_drop=0.1)
    rate = asked.tables["limits"]["rate_needed"][0]
    assert "A drop of 10% in 10 years takes" in asked.notes and f"{rate:.1f} per" in asked.notes
    assert "A drop of" not in report("sterilisation", WIVES).first_screen


@pytest.mark.parametrize("chapter", ["varanasi", "uttar-pradesh", "how-long"])
def test_without_use_a_share_is_still_one_of_non_users(report, chapter):
    got = report(chapter, SURVEY[["age", "asfr"]], {"mortality": "west:e0=70"}, target_rate=0)
    assert "who use no method must start" in got.answer
    assert "all its births are taken to be those of non-users" in got.first_screen
    assert "Women who must start" not in got.findings


EARLY = [0.02, 0.3, 0.6, 0.7, 0.7, 0.7, 0.7]


def test_a_first_age_that_is_asked_for_is_kept_though_it_is_the_default(report):
    data = WIVES.assign(married=0.9, using=EARLY, sterilised=EARLY)
    unset = report("sterilisation", data)
    at_15, at_20, at_21 = (report("sterilisation", data, first_age=age) for age in (15, 20, 21))
    assert "from age 15, the chance" in unset.first_screen and unset.drop == at_15.drop
    assert "from age 20 only" in at_20.answer and at_15.drop > at_20.drop > at_21.drop


def test_a_share_of_wives_that_is_asked_for_is_kept_though_it_is_the_default(report):
    assert "the birth rate" not in report("sterilisation", WIVES).answer
    assert "the birth rate" in report("sterilisation", WIVES, married_per_person=0.2).answer


@pytest.mark.parametrize("given", [{}, {"first_age": 20}, {"married_per_person": 0.2}])
def test_the_values_of_a_run_give_it_again(report, given):
    data = WIVES.assign(married=0.9, using=EARLY, sterilised=EARLY)
    every_value = Job.planned("sterilisation", data, given, {}).runs[0].parameters
    first, again = (report("sterilisation", data, **values) for values in (given, every_value))
    assert again.words == first.words


def test_from_file_refuses_other_names(report):
    with pytest.raises(InputError, match="from_file must be"):
        report("sterilisation", WIVES, from_file="years")


@pytest.mark.parametrize("chapter, parameters", [*ON_METHODS, ("sterilisation", {})])
@pytest.mark.parametrize("methods", [{}, {"sterilised": 0.1}, {"iud": 0.1, "pill": 0.13}])
def test_three_assumptions_are_shown_and_the_others_folded(report, chapter, parameters, methods):
    got = report(chapter, WIVES.assign(using=0.3, **methods), **parameters)
    every = got.assumptions + got.other_assumptions
    assert len(got.assumptions) == 3 and len(set(every)) == len(every) > 3
    assert "all births are to wives" in every
    assert not [item for item in every if ";" in item]


@pytest.mark.parametrize("options", [{}, {"mortality": "west:e0=70"}])
def test_a_plan_says_what_it_filled_in(report, options):
    got = report("plan", WIVES.assign(using=0.3), options)
    assert ("nobody dies" in got.notes) == (not options)
    assert ("women die by the life table" in got.other_assumptions) == bool(options)
    assert "Girls under 15, whom the file does not count" in got.notes


@pytest.mark.parametrize("methods, is_said", [({"pill": 0.1}, True), ({"sterilised": 0.1}, False)])
def test_an_attrition_that_misses_some_who_can_give_up_is_named(report, methods, is_said):
    got = report("plan", WIVES.assign(using=0.3, **methods), attrition=0.1)
    assert ("applies only to the users whose method is not given" in got.notes) == is_said


def test_a_target_given_to_world_is_answered_on_the_first_screen(report):
    data, options = SURVEY[["age", "asfr"]], {"mortality": "west:e0=70"}
    share = report("varanasi", data, options, target_rate=0.002).users_needed
    assert f"fall by {share:.1%}" in report("world", data, options, target_rate=0.002).notes
    assert "is already met" in report("world", data, options, target_rate=0.05).notes
    assert "would be missed" in report("world", data, options, start_age=45).notes
    assert "target" not in report("world", data, options).first_screen
