"""One rendered page for each template and status, and what must hold of any report."""

import numpy as np
import pandas as pd
import pytest
import seeded
from helpers import ASFR, BY_AGE, SURVEY, rates
from report_pages import report

from paperlib.inputs.chapters import chapter
from paperlib.models.status import Status

LOW = rates().assign(asfr=ASFR / 2)
BARE = rates().drop(columns="nLx")
SHEET = pd.DataFrame({"tfr": [3.0], "any method": [50]})


@pytest.mark.parametrize(
    "name, data, parameters, status, words",
    [
        ("varanasi", None, {}, Status.REACHABLE, "61.0% of women aged 25 and over must"),
        ("varanasi", LOW, {}, Status.MET, "met in the long run"),
        ("varanasi", LOW, {"target_tfr": 2}, Status.MET, "already met"),
        ("varanasi", None, {"start_age": 35}, Status.OUT_OF_REACH, "out of reach from age 35"),
        ("varanasi", BARE, {}, Status.NO_LIFE_TABLE, "needs a life table"),
        ("uttar-pradesh", None, {"start_age": 55}, Status.OUT_OF_REACH, "out of reach"),
        ("plan", SURVEY, {}, Status.REACHABLE, "users in 10 years"),
        ("plan", SURVEY, {"target_tfr": 4}, Status.MET, "already met"),
        ("plan", SURVEY, {"start_age": 40}, Status.OUT_OF_REACH, "out of reach"),
        ("how-long", None, {}, Status.REACHABLE, "settles after"),
        ("how-long", LOW, {}, Status.MET, "met in the long run"),
        ("how-long", None, {"target_rate": -0.05}, Status.OUT_OF_REACH, "out of reach"),
        ("states", SHEET, {}, Status.REACHABLE, "would have to use"),
        ("states", SHEET, {"target_tfr": 4}, Status.MET, "already met"),
        ("projection", LOW, {"years": 1}, None, "rose to replacement"),
        ("projection", BARE, {}, None, "needs a life table"),
        ("world", None, {}, None, "intrinsic"),
        ("sterilisation", None, {"target_drop": 1}, None, "out of reach"),
        ("couples-protected", None, {}, None, "protected"),
        ("india", None, {}, None, "contraception"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_status_has_its_sentence(name, data, parameters, status, words):
    got = report(name, data, **parameters)
    assert words in f"{got.answer} {got.notes}"
    assert status is None or got.status == status
    assert len(got.assumptions) <= 3


def test_a_policy_that_passes_the_target_by_itself():
    edit = {"Policy.start_at(start_age)": "Policy.two_starts(20, 25, second=0.9)"}
    got = report("varanasi", None, edits=edit)
    assert got.status == Status.OVERSHOT and "more than met" in got.answer


@pytest.mark.parametrize(
    "name, data, has_target",
    [("plan", SURVEY, True), ("plan", SURVEY.assign(asfr=ASFR / 2), False), ("world", None, False)],
)
def test_the_line_on_quotas_needs_a_target_for_use(name, data, has_target):
    assert ("no quota" in report(name, data).first_screen) == has_target


@pytest.mark.parametrize("name", BY_AGE)
def test_a_first_screen_has_no_scenario_that_was_not_asked_for(name):
    options = {"mortality": "west:e0=70"} if takes_mortality(name) else {}
    assert report(name, SURVEY, options).further == ""


def takes_mortality(name):
    return "mortality" in chapter(name).parameters


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", BY_AGE)
def test_no_figure_is_impossible(name, seed):
    got = report(name, seeded.survey(seed), seeded.mortality(seed) if takes_mortality(name) else {})
    for table, frame in got.tables.items():
        for column in frame.select_dtypes("number"):
            values = frame[column].dropna()
            if column in ("prevalence", "prevalence_needed", "users_needed", "using", "married"):
                assert values.between(0, 1 + 1e-9).all(), (table, column)
            if column in ("users", "acceptors", "births", "tfr", "more_users"):
                assert (values >= 0).all() and np.isfinite(values).all(), (table, column)
