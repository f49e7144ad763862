"""Surveys over time, on made-up ones whose change has a known cause."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from paperlib import Survey
from paperlib.models.change import Surveys

EDGES = np.arange(15.0, 51, 5)


def survey(married, using, asfr=None, edges=EDGES):
    """Every age is alike, and without contraception a wife has 0.2 births a year."""
    asfr = 0.2 * married * (1 - 0.9 * using) if asfr is None else asfr
    ones = np.ones(edges.size - 1)
    return Survey(edges, asfr * ones, 20 * np.diff(edges), married * ones, using * ones)


def test_single_years_are_added_up_at_the_ages_that_every_survey_covers():
    by_year = survey(0.5, 0.2, edges=np.arange(15.0, 46))
    by_year = replace(by_year, using=np.tile([0, 0, 0, 0.5, 0.5], 6), sterilised=np.full(30, 0.1))
    both = Surveys.of({2000: survey(0.8, 0.5), 2010: by_year}, effectiveness=0.5)
    assert both.years == [2000, 2010] and both.women == approx(np.full((2, 6), 100))
    assert both.married[:, 0] == approx([0.8, 0.5]) and both.using[:, 0] == approx([0.5, 0.2])
    assert both.sterilised[:, 0] == approx([0, 0.1])
    assert both.protected[:, 0] == approx([0.25, 0.4 * (0.995 * 0.1 + 0.5 * 0.4)])
    assert both.tfr == approx([30 * 0.088, 30 * 0.082])
    assert [*both.methods] == ["sterilised", "other"] and both.methods["other"][0] == 0.5


def test_ages_are_weighted_by_their_wives():
    one = Surveys.of({2000: replace(survey(1, 0), married=np.array([0.5, 1, 0, 0, 0, 0, 0]))})
    assert one.among_wives(np.array([0.3, 0.6, 1, 1, 1, 1, 1])) == approx([0.5])


def test_the_change_is_divided_between_marriage_contraception_and_the_rest():
    years = {2000: survey(0.8, 0.2), 2005: survey(0.1, 0.9), 2010: survey(0.6, 0.5, asfr=0.06)}
    prediction = Surveys.of(years).predict()
    assert prediction.source is None and prediction.per_wife == approx(0.2)
    assert prediction.predicted_tfr == approx(7 * np.array([0.8 * 0.82, 0.1 * 0.19, 0.6 * 0.55]))
    assert prediction.parts() == approx(
        {
            "Marriage": 7 * -0.2 * (0.82 + 0.55) / 2,
            "Contraception": 7 * 0.7 * (0.55 - 0.82),
            "All else (the gap)": 35 * (0.06 - 0.066),
        }
    )


def test_births_that_wives_cannot_have_had_stay_when_marriage_changes():
    surveys = Surveys.of({2000: survey(0.1, 0, asfr=0.1), 2010: survey(0.05, 0.5, asfr=0.05)})
    prediction = surveys.predict()
    assert prediction.per_wife == approx(0.6) and prediction.outside == approx(0.04)
    assert prediction.predicted_tfr == approx([3.5, 35 * 0.07 * 0.55])
    assert sum(prediction.parts().values()) == approx(1.75 - 3.5)
    assert np.isnan(surveys.causes().indices.marriage).all()


def test_one_survey_is_predicted_only_from_borrowed_rates():
    one = Surveys.of({2000: survey(0.8, 0.5)})
    assert np.isnan(one.predict().predicted_tfr).all()
    assert one.predict().observed_tfr == approx([30 * 0.088])
    borrowed = one.predict([0.4] * 6, source="natural fertility")
    assert borrowed.source == "natural fertility"
    assert borrowed.predicted_tfr == approx(2 * borrowed.observed_tfr)
    assert one.predict([0.4] * 9).predicted_tfr == approx(2 * one.tfr)


@pytest.mark.parametrize(
    ("given", "names"),
    [({}, []), ({"infecund_months": [6, 3]}, ["infecundity"]), ({"abortions": 1}, ["abortion"])],
)
def test_bongaartss_causes_are_those_given_and_add_up_to_the_change(given, names):
    surveys = Surveys.of({2000: survey(0.8, 0.2), 2005: survey(0.9, 0.1), 2010: survey(0.6, 0.5)})
    given = {name: np.resize(value, 3) * [1, 1, 0.5] for name, value in given.items()}
    causes = surveys.causes(**given)
    # The first of the seven marital rates counts at three quarters.
    assert causes.indices.marriage == approx(np.array([0.8, 0.9, 0.6]) * 7 / 6.75)
    assert causes.indices.contraception == approx(1 - 1.08 * 0.9 * np.array([0.2, 0.1, 0.5]))
    for name in ("infecundity", "abortion"):
        assert np.all(getattr(causes.indices, name) < 1) == (name in names)
        assert np.all(getattr(causes.indices, name) == 1) == (name not in names)
    assert [*causes.change()] == ["marriage", "contraception", *names, "unexplained"]
    assert sum(causes.change().values()) == approx(surveys.tfr[-1] - surveys.tfr[0])


def test_his_indices_are_unknown_where_his_formula_leaves_no_births():
    indices = Surveys.of({2000: survey(0.8, 0.99)}, effectiveness=1.0).causes().indices
    assert np.isnan(indices.contraception).all()
