"""The committed notebooks, as jupytext, nbval and papermill see them."""

import os
import re
import shutil
import time

import jupytext
import nbformat
import numpy as np
import pytest
from helpers import REPO, contents, copy_of_project, edit, python, shown

from paperlib import Paper
from paperlib.app import parts
from paperlib.app.cells import read_cells, run_cells
from paperlib.inputs.chapters import chapter, chapters
from paperlib.inputs.names import cells
from paperlib.paper import figures


def content(notebook):
    return [(c.cell_type, c.source, c.metadata.get("tags", [])) for c in notebook.cells]


@pytest.mark.parametrize("one", chapters(), ids=lambda one: one.name)
def test_each_pair_has_the_same_content(one):
    text = jupytext.read(one.notebook.with_suffix(".md"))
    assert content(text) == content(nbformat.read(one.notebook, 4)), "run `make notebooks`"


@pytest.mark.parametrize("one", chapters(), ids=lambda one: one.name)
def test_stored_outputs_hold_no_path_or_warning(one):
    text = shown(read_cells(one.notebook))
    assert text and str(REPO) not in text and not re.search(r"\w+Warning|\bnan\b", text)


@pytest.mark.parametrize(
    "file, old, new, row",
    [
        ("data/varanasi/published.csv", "0.75517", "0.76517", "t1-p-15"),
        ("data/varanasi/input.csv", "0.305", "0.306", "t1-net-25"),
        ("notebooks/varanasi.ipynb", "-target * (age + 2.5)", "-target * (age + 2)", "t1-term-25"),
    ],
)
def test_a_slip_in_a_file_or_a_cell_turns_nbval_and_check_red(tmp_path, file, old, new, row):
    project = copy_of_project(tmp_path / "project")
    edit(project / file, old, new)
    there = {"cwd": project, "PYTHONPATH": str(project)}
    nbval = python("-m", "pytest", "--maxfail=2", "--nbval", "notebooks/varanasi.ipynb", **there)
    assert nbval.returncode == 1
    assert "LedgerError" in nbval.stdout and f"{row}: computed" in nbval.stdout
    check = python("-m", "paperlib", "check", "varanasi", "--format", "csv", **there)
    assert check.returncode == 1
    assert re.search(rf"varanasi,{row},.*False,\"?FAILS", check.stdout)


def test_nbval_compares_computed_prose_too(tmp_path):
    project = copy_of_project(tmp_path / "project")
    edit(project / "notebooks" / "varanasi.ipynb", "**61.0% of women", "**62.0% of women")
    nbval = python("-m", "pytest", "--nbval", "notebooks/varanasi.ipynb", cwd=project)
    assert nbval.returncode == 1 and "1 failed" in nbval.stdout


def test_plain_papermill_changes_only_the_readers_part(tmp_path):
    notebook = chapter("varanasi").notebook
    run = python("-m", "papermill", notebook, "out.ipynb", "-p", "target_rate", 0.005, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    assert "unknown parameter" not in run.stderr
    ran, stored = read_cells(tmp_path / "out.ipynb"), read_cells(notebook)
    assert shown(parts.paper_part(ran)) == shown(parts.paper_part(stored))
    assert "to 0.50%" in shown(parts.readers_part(ran))


def test_a_sixth_paper_needs_only_its_data_notebook_and_a_line_of_contents(tmp_path):
    project = copy_of_project(tmp_path / "project")
    (project / "data" / "varanasi").rename(project / "data" / "sixth")
    text = (project / "notebooks" / "varanasi.md").read_text("utf-8")
    text = re.sub(r"\bvaranasi\b", "sixth", text)
    (project / "notebooks" / "sixth.md").write_text(text, "utf-8")
    edit(project / "_toc.yml", "notebooks/varanasi", "notebooks/sixth")
    there = {"cwd": project, "PYTHONPATH": str(project)}
    for command in (["scripts/refresh_notebooks.py"], ["-m", "paperlib", "check"]):
        run = python(*command, "sixth", **there)
        assert run.returncode == 0, run.stderr
    assert "Every row holds" in shown(read_cells(project / "notebooks" / "sixth.ipynb"))


@pytest.mark.parametrize("one", chapters(), ids=lambda one: one.name)
def test_nothing_shown_depends_on_the_last_digits_of_the_inputs(one, monkeypatch):
    """Processors add in different orders, which moves a sum by about a part in 1e16."""
    numbers, inputs, rng = cells.numbers, Paper.inputs, np.random.default_rng(0)
    monkeypatch.setattr(figures, "png", lambda figure: b"")
    notebook = read_cells(one.notebook)
    expected = shown(run_cells(notebook, {}))
    for move in (lambda size: 1, lambda size: -1, lambda size: rng.uniform(-1, 1, size)):

        def moved(values, move=move):
            return values * (1 + 1e-14 * move(values.shape)) if values.dtype == float else values

        monkeypatch.setattr(cells, "numbers", lambda *args: moved(numbers(*args)))
        monkeypatch.setattr(Paper, "inputs", lambda *args: inputs(*args).apply(moved))
        assert shown(run_cells(notebook, {})) == expected


def test_jupytext_sync_changes_nothing(tmp_path):
    shutil.copytree(REPO / "notebooks", copy := tmp_path / "notebooks")
    before = contents(copy)
    for newer in ("md", "ipynb"):
        for path in (paths := sorted(copy.glob(f"*.{newer}"))):
            os.utime(path, (time.time() + 9,) * 2)
        assert python("-m", "jupytext", "--sync", *paths, cwd=tmp_path).returncode == 0
        assert contents(copy) == before
        for path in paths:
            os.utime(path, (0, 0))
