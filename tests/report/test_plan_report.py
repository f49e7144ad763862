"""What a plan's report says, for the worked cases and for any population."""

import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import seeded
from bs4 import BeautifulSoup
from helpers import SURVEY
from pytest import approx

from paperlib import InputError
from paperlib.app.cells import execute
from paperlib.app.job import Job
from paperlib.app.workbook import described
from paperlib.paper import figures


@pytest.fixture
def report(monkeypatch, tmp_path_factory):
    """Run the report without drawing, and return its words and its tables."""
    monkeypatch.setattr(figures, "png", lambda figure: b"")

    def run(data, options=None, **parameters):
        scratch = tmp_path_factory.mktemp("plan")
        job = Job.planned("plan", data, parameters, options or {})
        job.report(job.runs[0], scratch / "work", out := scratch / "out", execute)
        page = BeautifulSoup((out / "report.html").read_text("utf-8"), "html.parser")
        for part in page.select("style, math"):
            part.decompose()
        tables = {path.stem: pd.read_csv(path) for path in (out / "tables").glob("*.csv")}
        for part in page.select("details"):
            part.decompose()
        first_screen = " ".join(page.get_text(" ").split())
        return SimpleNamespace(first_screen=first_screen, tables=tables, years=tables["plan"])

    return run


def test_a_young_population_needs_the_users_of_its_later_wives(report, samples):
    young = samples / "plans" / "young.csv"
    made = report(young, target_tfr=5, start_age=20, years=10, attrition=0.3)
    years = made.years
    assert list(years) == ["year", "wives", "users", "acceptors", "births", "tfr"]
    assert years["wives"][[0, 10]].tolist() == approx([4.55e6, 7.07e6], abs=5e3)
    assert years["users"][0] == approx(587_000, abs=500)
    assert years["users"][10] == approx(2.60e6, abs=5e3)
    assert years["acceptors"][[0, 9]].tolist() == approx([321_000, 983_000], abs=500)
    assert years["tfr"][10] == approx(5)
    for words in ("2.60 million users", "nobody dies"):
        assert words in made.first_screen


def test_births_outside_marriage_get_no_plan(report, samples):
    made = report(samples / "plans" / "births-outside-marriage.csv", target_tfr=1.2)
    assert "are not to wives" in made.first_screen
    assert made.years[["acceptors"]].isna().all(axis=None)
    assert made.years.loc[1:, ["users", "births", "tfr"]].isna().all(axis=None)


def test_they_still_show_how_far_fertility_must_fall(report, samples):
    made = report(samples / "plans" / "births-outside-marriage.csv", target_tfr=2.1)
    from_20 = 5 * (133 + 139 + 98 + 61 + 23 + 2) / 1000
    fall = (from_20 + 5 * 0.071 - 2.1) / from_20
    assert f"from age 20 would have to fall by {fall:.1%}" in made.first_screen


def test_a_target_that_is_met_needs_no_births_to_be_to_wives(report, samples):
    made = report(samples / "plans" / "births-outside-marriage.csv", target_tfr=3)
    assert "a TFR of at most 3" in made.first_screen and "already met" in made.first_screen
    assert "all births are to wives" not in made.first_screen
    assert "The users here are wives only" in made.first_screen
    assert made.years["tfr"].tolist() == approx([2.635] * 11)


def test_a_rate_of_giving_up_changes_its_method_alone(report):
    data = SURVEY.assign(pill=0.05)
    usual, own = (
        report(data, attrition_by_method=typed).tables["plan_methods"].set_index("method")
        for typed in (None, "pill=0.1")
    )
    change = own["first_acceptors"] - usual["first_acceptors"]
    assert change["Pill"] < 0
    assert change.drop("Pill").tolist() == approx([0, 0])


def test_a_rate_of_giving_up_for_a_method_that_the_file_lacks_is_named(report):
    made = report(SURVEY.assign(pill=0.05), attrition_by_method="pill=0.1 iud=0.1")
    assert "no column for iud, so" in made.first_screen


@pytest.mark.parametrize("typed", ["pill=30", "pil=0.3", "sterilised=0.1", "pill"])
def test_a_mistyped_rate_of_giving_up_is_refused(report, typed):
    with pytest.raises(InputError, match="attrition_by_method"):
        report(SURVEY, attrition_by_method=typed)


def test_a_table_without_wives_is_refused_by_the_missing_column(report):
    with pytest.raises(InputError, match="no column married"):
        report(SURVEY[["age", "women", "asfr"]])


@pytest.mark.parametrize("seed", range(24))
def test_any_plan_says_only_what_its_figures_show(report, seed):
    random = np.random.default_rng(seed)
    target, years = round(random.uniform(1.2, 4), 1), int(random.integers(1, 30))
    made = report(seeded.survey(seed), seeded.mortality(seed), target_tfr=target, years=years)
    plan, headline = made.years, made.tables["headline"].iloc[0]
    assert not re.search(r"\b(nan|inf|None|India)\b|[{}]", made.first_screen)
    for name, table in made.tables.items():
        assert all(described(name, column).meaning for column in table), name
    assert not (plan < 0).any(axis=None)
    assert not (plan["users"] > plan["wives"] * (1 + 1e-9)).any()

    status = headline["status"]
    assert (status == "already met") == ("already met" in made.first_screen)
    assert (status == "out of reach") == ("out of reach" in made.first_screen)
    if status == "already met":
        assert headline["tfr"] <= target
    if status == "out of reach":
        assert headline["lowest_tfr"] > target
    if status == "reachable":
        assert plan["tfr"].iloc[-1] == approx(target)
        assert plan["tfr"].is_monotonic_decreasing
        assert headline["births_averted"] > 0
    if "plan_by_method" in made.tables:
        by_year = made.tables["plan_by_method"].groupby("year")["users"].sum()
        assert by_year.tolist() == approx(plan["users"].tolist())


def test_more_use_never_gives_more_births(report):
    plans = [report(SURVEY, target_tfr=target, years=30).years for target in (3, 2.5, 2, 1.5)]
    births = np.array([plan["births"][1:] for plan in plans])
    assert (np.diff(births, axis=0) < 0).all()
