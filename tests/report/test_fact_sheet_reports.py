"""On seeded, made-up fact sheets, no figure is impossible and each sentence fits its numbers."""

import json

import numpy as np
import pandas as pd
import pytest
import report_pages
from bs4 import BeautifulSoup
from helpers import REPO, python, shown
from pytest import approx

from paperlib import InputError, rerun
from paperlib.app.browser import reply
from paperlib.app.cells import read_cells
from paperlib.app.job import Job

BOOK = pd.read_csv(REPO / "data" / "states" / "input.csv").query("state != 'India'")
HIGHEST = BOOK["any_method"].max() / 100
EFFECTIVENESS = {"Female sterilization (%)": 0.995, "Pill (%)": 0.937, "Traditional (%)": 0.81}
TWO_PLACES = "place,year,tfr,any method (%)\nEastmark,2010,4,30\nEastmark,2020,3,50\nB,2020,2,60\n"


def report(data, options=None, **parameters):
    got = report_pages.report("states", data, options, **parameters)
    got.lines = {line.get_label(): line.get_xydata() for line in got.ax.lines}
    return got


def seeded_sheet(rng):
    """Some of the methods are given, and the other users' are not."""
    using = round(rng.uniform(5, 88), 1)
    parts = np.floor(10 * using * rng.dirichlet([1, 1, 1, 1])) / 10
    methods = {
        name: part
        for name, part in zip(EFFECTIVENESS, parts[:3], strict=True)
        if rng.random() < 0.6
    }
    row = {"location": "Eastmark", "TFR": round(rng.uniform(1, 7), 1), "Any method (%)": using}
    return row, methods


@pytest.mark.parametrize("seed", range(20))
def test_each_sentence_agrees_with_the_numbers(seed):
    rng = np.random.default_rng(seed)
    row, methods = seeded_sheet(rng)
    target, assumed = round(rng.uniform(0.5, 4), 1), rng.choice([0.5, 0.9])
    sheet = pd.DataFrame([row | methods])
    got = report(sheet, {"shares": "percent"}, target_tfr=target, effectiveness=assumed)

    tfr, using = row["TFR"], row["Any method (%)"] / 100
    not_given = using - sum(methods.values()) / 100
    named = sum(share / 100 * EFFECTIVENESS[name] for name, share in methods.items())
    mean = (named + not_given * assumed) / using
    needed = (1 - target / tfr * (1 - 1.08 * using * mean)) / (1.08 * mean)
    assert got.effectiveness == approx(mean)
    assert got.tables["methods"]["using"].sum() == approx(using)
    is_possible = 1.08 * using * mean < 1
    assert "own_misses" not in got.tables
    assert all(figure in got.answer for figure in (f"{tfr:.1f}", f"{target:.1f}", f"{using:.1%}"))
    assert "India" not in got.first_screen + "".join(got.lines)

    assert got.lines["Eastmark"] == approx(np.array([[100 * using, tfr]]))
    model = got.lines.get("With more use,\nby the model")
    if tfr <= target:
        assert got.status == "already met" and got.status in got.answer
        assert np.isnan([got.prevalence_needed, got.rise_in_points]).all() and model is None
    elif not is_possible:
        assert got.status == "model does not apply" and got.status in got.answer
        assert np.isnan([got.prevalence_needed, got.rise_in_points]).all() and model is None
    elif needed > 1:
        assert got.status == "out of reach" and got.status in got.answer
        assert np.isnan(got.prevalence_needed)
        assert model[-1, 0] == 100 and target < model[-1, 1] < tfr
        assert f"to {model[-1, 1]:.2f}." in got.answer
    else:
        assert using < got.prevalence_needed == approx(needed)
        assert model[-1] == approx([100 * needed, target])
        assert (got.above_indias_states == "yes") == (needed > HIGHEST)


def test_one_of_indias_states_is_set_beside_the_others():
    got = report(None, {"location": "Bihar"})
    assert f"{HIGHEST:.1%}" in got.answer
    assert "India's states and\nunion territories" in got.lines


def test_a_name_alone_does_not_put_a_place_in_india():
    got = report(pd.DataFrame({"place": ["Punjab"], "tfr": [3.4], "any method": [38.3]}))
    assert got.status == "reachable" and "India" not in got.first_screen


def test_a_rise_too_small_to_show_gets_its_own_sentence():
    got = report(pd.DataFrame({"tfr": [2.11], "any method": [60.4]}))
    assert 0 < got.rise_in_points < 1
    assert got.answer.startswith("In this population,") and "less than one point" in got.answer


def test_the_misses_are_those_of_the_books_surveys():
    got = report(None, {"location": "Bihar"})
    pairs = got.tables["misses_by_state"]
    changes = BOOK.sort_values("survey").groupby("state")["tfr"].diff().dropna()
    assert sorted(pairs["gap_if_no_change"]) == approx(sorted(changes))
    model, no_change = pairs["gap"].abs().median(), changes.abs().median()
    assert f"{model:.2f}, against {no_change:.2f}" in got.notes
    longest = got.tables["misses_by_span"].query("from_survey == '2005-06'").iloc[-1]
    assert longest["survey"] == "2023-24" and longest["median_miss"] < longest["miss_if_no_change"]
    assert got.tables["misses"]["most_too_high"].tolist() == approx(
        [-pairs["gap"].min(), -changes.min()]
    )

    before, after = BOOK.query("state == 'Bihar' and survey in ('2015-16', '2019-21')").iloc
    named = before[["female_sterilisation", "male_sterilisation", "iud", "pill", "condom"]]
    protected = named @ [0.995, 0.9985, 0.988, 0.937, 0.902] + 0.98 * before["injectable"]
    protected += 0.81 * (before["any_method"] - before["modern"])
    protected += 0.95 * (before["modern"] - named.sum() - before["injectable"])
    later = protected * after["any_method"] / before["any_method"]
    predicted = before["tfr"] * (100 - 1.08 * later) / (100 - 1.08 * protected)
    ours = pairs.query("location == 'Bihar' and year == 2019")["predicted_tfr"].item()
    assert ours == approx(predicted)


@pytest.mark.parametrize("year", [None, "2015"])
def test_a_state_is_told_every_miss_there_whichever_survey_it_starts_from(year):
    got = report(None, {"location": "Bihar", "year": year})
    assert got.tables["own_misses"]["from_year"].tolist() == [2005] * 3 + [2015] * 2 + [2019]


def test_a_users_own_figures_for_a_state_are_not_mixed_with_the_books():
    sheet = {"state": "Bihar", "year": [2010, 2020], "tfr": [4, 3], "any method": [30, 50]}
    got = report(pd.DataFrame(sheet))
    predicted = 4 * (1 - 1.08 * 0.9 * 0.5) / (1 - 1.08 * 0.9 * 0.3)
    assert got.tables["own_misses"]["predicted_tfr"].tolist() == approx([predicted])


def test_an_earlier_survey_to_which_the_model_does_not_apply_predicts_nothing():
    got = report(
        pd.DataFrame({"year": [2010, 2020], "tfr": [4, 3], "any method": [95, 50], "iud": [95, 0]})
    )
    assert "own_misses" not in got.tables


def index_of(data, out):
    page = BeautifulSoup(
        rerun("states", out, data, {"target_tfr": 2.5}).page.read_text("utf-8"), "html.parser"
    )
    rows = [[cell.get_text() for cell in row("td")] for row in page.tbody("tr")]
    return " ".join(page.main.get_text().split()), rows


def test_the_index_gives_a_use_needed_only_where_the_model_has_one(saved, tmp_path):
    sheet = "place,tfr,any method,female sterilisation\nA,3,50,30\nB,2,60,30\nC,2.6,95,94\n"
    words, (reachable, met, impossible) = index_of(saved(sheet), tmp_path / "out")
    assert "–" not in reachable
    assert met[3:] == ["–", "–", "already met", "–"]
    assert impossible[3:] == ["–", "–", "beyond the model", "–"]
    assert "A dash marks" in words and "leave no births" in words


def test_the_index_explains_only_what_it_shows(saved, tmp_path):
    words, _ = index_of(saved("place,tfr,any method\nA,3,50\nB,2.8,60\n"), tmp_path / "out")
    assert "A dash" not in words and "does not apply" not in words


def test_the_default_is_the_latest_survey_of_uttar_pradesh():
    (run,) = Job.planned("states", None, {}, {}).runs
    assert run.population.choice == ("Uttar Pradesh", BOOK["survey"].max())


def test_the_path_ends_at_the_chosen_year():
    got = report(None, {"location": "bihar", "year": "2015"})
    assert got.tables["path"]["survey"].tolist() == ["2005-06", "2015-16"]


def test_a_refused_latest_survey_is_not_passed_over_in_silence(saved):
    data = saved(TWO_PLACES.replace("3,50", "3,"))
    (run,) = Job.planned("states", data, {}, {"location": "Eastmark"}).runs
    assert run.name == "Eastmark, 2010" and run.notices[-1].startswith("Warning: not used")


def test_several_places_each_get_a_report_that_runs_again_alone(saved, tmp_path):
    outcome = rerun("states", tmp_path / "out", saved(TWO_PLACES), {"target_tfr": 2.5})
    assert outcome.page.name == "index.html"
    assert outcome.headline["status"].tolist() == ["reachable", "already met"]
    notebook = tmp_path / "out" / "001-eastmark-2020" / "report.ipynb"
    alone = notebook.rename(tmp_path / "report.ipynb")
    run = python("-m", "papermill", alone, "again.ipynb", "-p", "target_tfr", 3, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert "In Eastmark, 2020, the target of 3.0" in shown(read_cells(tmp_path / "again.ipynb"))


def test_the_run_page_asks_for_a_place_and_then_reports(tmp_path):
    (tmp_path / "data").write_text(TWO_PLACES)
    request = {"action": "run", "chapter": "states", "files": {"data": "a.csv"}, "parameters": {}}
    asked = json.loads(reply(json.dumps(request | {"options": {}}), str(tmp_path)))
    assert "Choose with “Place” (one of Eastmark, B)." in asked["error"]
    request["options"] = {"location": "Eastmark"}
    assert json.loads(reply(json.dumps(request), str(tmp_path))).keys() == {
        "folder",
    }


def test_two_years_need_each(saved):
    with pytest.raises(InputError, match="Choose one year"):
        Job.planned("states", saved(TWO_PLACES), {}, {"location": "Eastmark", "year": [2010, 2020]})
