"""A student edits a notebook's second part, and what it says follows the edit."""

import re

import pytest
from helpers import ALL_CHAPTERS, SURVEY, python, shown
from papermill import inspect_notebook
from pytest import approx
from report_pages import report

from paperlib import Policy, read
from paperlib.app import parts
from paperlib.app.cells import read_cells, run_cells, tags
from paperlib.inputs.chapters import chapter
from paperlib.paper import figures

WEST = {"mortality": "west:e0=70"}
LOW = {"target_rate": 0}


@pytest.mark.parametrize(
    "name, parameters",
    [("varanasi", LOW), ("uttar-pradesh", LOW), ("how-long", LOW), ("plan", {"start_age": 25})],
)
def test_the_answer_follows_an_edited_policy(name, parameters):
    edit = {"Policy.start_at(start_age)": "Policy.discontinue(22, 41, 0.1, of='users')"}
    before = report(name, SURVEY, WEST, **parameters)
    after = report(name, SURVEY, WEST, edit, **parameters)
    assert "10% of those who start stop at 41" in after.answer and " 22 " in after.answer
    assert " 25 " not in after.answer and after.answer != before.answer
    assert "to the end of childbearing" not in after.first_screen
    if name != "plan":
        goal = read(SURVEY, **WEST).one().data.goal(0)
        share = goal.solve(Policy.discontinue(22, 41, 0.1, of="users")).share
        assert after.users_needed == approx(share) and f"{share:.1%}" in after.answer


def test_the_words_beside_a_table_follow_it():
    edit = {"start_age + stop_after, stopping,": "start_age + stop_after, 0.1,"}
    got = report("varanasi", None, edits=edit)
    stopping = re.findall(r"(\d+)% of today's non-users stop", got.findings)
    assert set(stopping) == {"10"}


def test_the_answer_follows_an_edited_programme():
    got = report("sterilisation", None, edits={"=rate_per_1000)": "=2.5)"})
    asked = report("sterilisation", None, rate_per_1000=2.5)
    assert got.first_screen == asked.first_screen != report("sterilisation", None).first_screen


def test_the_answer_follows_an_edited_start_in_the_world():
    edit = {"Policy.start_at(start_age)": "Policy.start_at(21)"}
    got, asked = (
        report("world", SURVEY, WEST, edit, start_age=30),
        report("world", SURVEY, WEST, start_age=21),
    )
    assert got.first_screen == asked.first_screen and "aged 21" in got.notes


@pytest.mark.parametrize("name", ALL_CHAPTERS)
def test_the_typed_table_runs_and_no_cell_is_hidden(name, monkeypatch):
    monkeypatch.setattr(figures, "png", lambda figure: b"")
    cells = parts.readers_part(read_cells(chapter(name).notebook))
    assert set().union(*map(tags, cells)) == {"parameters", "example"}
    typed = [cell | {"source": cell["source"].replace("# data = ", "data = ")} for cell in cells]
    assert shown(run_cells(typed, variables := {})) != shown(cells)
    assert variables["data"] is variables["my_table"]


@pytest.mark.parametrize("name", ALL_CHAPTERS)
def test_papermill_sees_every_parameter(name):
    found = inspect_notebook(str(chapter(name).notebook))
    assert list(found) == list(chapter(name).parameters)


def test_a_mistake_in_a_parameter_is_one_sentence_in_jupyter(tmp_path):
    mistake = "from paperlib import Report; Report('plan', {'years': 0})"
    run = python("-m", "IPython", "-c", mistake, cwd=tmp_path, IPYTHONDIR=str(tmp_path))
    (line,) = (run.stdout + run.stderr).strip().splitlines()
    assert "years" in line and "from 1 to 100" in line


def test_a_share_is_of_the_ages_that_the_policy_reaches():
    edit = {"Policy.start_at(start_age)": "Policy.steps({20: None, 30: 0})"}
    got = report("varanasi", SURVEY, edits=edit, target_tfr=2.1)
    non_users = (SURVEY["women"] * SURVEY["married"] * (1 - SURVEY["using"]))[1:3].sum()
    assert "aged 20 to 29" in got.answer and got.more_users == approx(got.users_needed * non_users)
