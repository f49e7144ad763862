"""Exercises mark themselves, and an experiment does not stop a notebook."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import PAPERS, shown

from paperlib import LedgerError, Paper
from paperlib.app import parts
from paperlib.app.cells import is_code, read_cells, run_cells, tags
from paperlib.app.kernels import kernel_spec
from paperlib.inputs.chapters import chapter, chapters
from paperlib.paper import figures
from paperlib.paper.exercises import NOT_YET, RIGHT, UNTOUCHED, Exercise
from paperlib.paper.text import unwrapped

each_chapter = pytest.mark.parametrize("name", [one.name for one in chapters()])
SHARE = Exercise(0.25, {"You left out those who give up.": 0.2})


@pytest.fixture(autouse=True)
def no_drawing(monkeypatch):
    monkeypatch.setattr(figures, "png", lambda figure: b"")


def first_part(name):
    return parts.paper_part(read_cells(chapter(name).notebook))


@cache
def ran(name):
    variables = {}
    return run_cells(first_part(name), variables), variables["paper"].exercises


def marks(cell):
    """Each exercise that a cell marks, with what it said."""
    names = re.findall(r'paper\.mark\(\s*"([^"]+)"', cell["source"])
    said = [output.get("data", {}).get("text/markdown", "") for output in cell["outputs"]]
    remarks = [text for text in said if text.startswith((RIGHT, NOT_YET, UNTOUCHED))]
    return list(zip(names, remarks, strict=True))


@pytest.mark.parametrize("attempt", [0.25, 0.251, np.float32(0.25), [0.25], pd.Series([0.25])])
def test_the_answer_is_right_in_any_form(attempt):
    assert SHARE.remark(attempt) == f"{RIGHT} The answer is 0.25."


@pytest.mark.parametrize(
    "attempt, hint",
    [
        (0.2, "You left out"),
        (25, "100 times too large"),
        (-0.25, "Check the sign"),
        (0.254, "Keep more digits"),
        (0.4, "too high"),
        (0, "too low"),
        *((odd, "one number") for odd in ("0.25", (1, 250), np.nan, True, [[1], []], print)),
    ],
)
def test_a_wrong_answer_gets_a_hint(attempt, hint):
    assert SHARE.remark(attempt).startswith(NOT_YET) and hint in SHARE.remark(attempt)


@each_chapter
def test_each_exercise_has_a_cell_to_fill_in_which_is_harmless_untouched(name):
    cells, exercises = ran(name)
    to_fill = [cell for cell in cells if parts.YOUR_ANSWER in tags(cell)]
    assert len(to_fill) == sum(cell["source"].count("<!-- exercise") for cell in cells)
    assert [mark for cell in to_fill for mark in marks(cell)] == [(e, UNTOUCHED) for e in exercises]


@each_chapter
def test_each_worked_solution_is_marked_right(name):
    cells, exercises = ran(name)
    worked = [cell for cell in cells if is_code(cell) and parts.YOUR_ANSWER not in tags(cell)]
    remarks = dict(mark for cell in worked for mark in marks(cell))
    assert exercises and remarks.keys() == exercises.keys()
    assert all(remark.startswith(RIGHT) for remark in remarks.values())


@each_chapter
def test_each_slip_gets_its_own_hint(name):
    for exercise in ran(name)[1].values():
        assert exercise.slips and exercise.within <= 0.02
        assert exercise.remark(float(f"{exercise.answer:.3g}")).startswith(RIGHT)
        for hint, value in exercise.slips.items():
            assert exercise.remark(value) == f"{NOT_YET} {unwrapped(hint)}"


@each_chapter
def test_a_students_own_names_break_no_later_cell(name):
    likely = "T T0 T20 T25 N n F f q r t x age start share rate net first last answer tfr"
    theirs = " = ".join([*likely.split(), "None"])
    cells = [
        cell | {"source": theirs} if parts.YOUR_ANSWER in tags(cell) else cell
        for cell in first_part(name)
        if "hide-input" not in tags(cell)
    ]
    remarks = [
        remark for cell in filter(is_code, run_cells(cells, {})) for _, remark in marks(cell)
    ]
    assert remarks and all(remark.startswith(RIGHT) for remark in remarks)


def test_an_exercise_that_was_not_set_stops_nothing():
    cell = {"cell_type": "code", "source": "paper.mark('later', 1)"}
    [cell] = run_cells([cell], {"paper": Paper("varanasi")})
    assert "Run the cells above" in str(cell["outputs"])


def with_other_inputs(monkeypatch, name, factor=1.05):
    """A chapter's first part, as it runs once a student has changed the rates a little."""
    inputs = Paper.inputs

    def changed(paper, *args):
        table = inputs(paper, *args)
        rates = [column for column in table if re.search("fertility|maternity|asm?fr", column)]
        return table.assign(**{column: factor * table[column] for column in rates})

    monkeypatch.setattr(Paper, "inputs", changed)
    return run_cells(first_part(name), {})


def edited(cells, old, new):
    assert sum(cell["source"].count(old) for cell in cells) == 1
    return [cell | {"source": cell["source"].replace(old, new)} for cell in cells]


@pytest.mark.parametrize("factor", [0.95, 1.05])
@pytest.mark.parametrize("name", PAPERS)
def test_an_experiment_is_shown_to_differ_and_runs_on(monkeypatch, name, factor):
    monkeypatch.setenv("JPY_SESSION_NAME", "lesson.ipynb")
    words = str(shown(with_other_inputs(monkeypatch, name, factor)))
    assert NOT_YET not in words
    if name == "couples-protected":  # its results are shares, which no level of fertility moves
        assert "Every row holds" in words
        return
    assert "no longer matches the paper" in words and "≠" in words
    assert "This notebook no longer matches the book" in words
    assert "Every row holds" not in words


@pytest.mark.parametrize(
    "name, old, new",
    [
        ("varanasi", "target = 0.010", "target = 0.015"),
        ("uttar-pradesh", "table_1 = lotka_table(0.020)", "table_1 = lotka_table(0.030)"),
        ("couples-protected", "rate_per_1000=7", "rate_per_1000=15"),
        ("projection", 'model_life_table("south", 13)', 'model_life_table("south", 18)'),
    ],
)
def test_another_target_or_setting_runs_on_too(monkeypatch, name, old, new):
    monkeypatch.setenv("JPY_SESSION_NAME", "lesson.ipynb")
    words = str(shown(run_cells(edited(first_part(name), old, new), {})))
    assert "This notebook no longer matches the book" in words and NOT_YET not in words


@pytest.mark.parametrize("operations", [15, 30])
def test_more_operations_move_the_figure_and_leave_the_ledger_alone(monkeypatch, operations):
    lines = []
    monkeypatch.setattr(figures, "png", lambda figure: lines.extend(figure.axes[0].lines) or b"")
    cells = read_cells(chapter("sterilisation").notebook)
    cells = edited(cells, "operations_per_1000 = 7", f"operations_per_1000 = {operations}")
    variables = {}
    assert "Every row holds" in str(shown(run_cells(cells, variables)))
    [drawn] = [line for line in lines if line.get_label().startswith(f"With {operations} oper")]
    assert drawn.get_ydata()[10] < variables["seven"].birth_rate[10] - 5


def test_the_same_change_stops_a_run_that_nobody_watches(monkeypatch, tmp_path):
    monkeypatch.setenv("JPY_SESSION_NAME", kernel_spec(tmp_path)["env"]["JPY_SESSION_NAME"])
    with pytest.raises(LedgerError):
        with_other_inputs(monkeypatch, "varanasi")
