"""A report holds the rows that it used, which give it again, and nothing of any other place."""

import shutil
import zipfile

import pandas as pd
import pytest
import seeded
from helpers import ALL_CHAPTERS, BY_AGE, SURVEY, contents

from paperlib import rerun
from paperlib.app.cells import read_cells, run_cells
from paperlib.app.job import Job
from paperlib.inputs.chapters import chapter
from paperlib.paper import figures
from paperlib.report.report import findings_in

SECRET = 987_654


@pytest.fixture(autouse=True)
def no_drawing(monkeypatch):
    monkeypatch.setattr(figures, "png", lambda figure: b"")


def everything_in(folder):
    with zipfile.ZipFile(folder / "tables.xlsx") as book:
        sheets = [book.read(name) for name in book.namelist()]
    return b"".join([*contents(folder).values(), *sheets])


@pytest.mark.parametrize("name", [name for name in BY_AGE if name != "world"])
def test_a_report_in_a_batch_knows_nothing_of_another_place(name, tmp_path):
    other = SURVEY.assign(location="Elsewhere", women=SECRET, asfr=1000 * SURVEY["asfr"])[:-1]
    refused = SURVEY.assign(location="Nowhere", asfr=-1)
    data = pd.concat([SURVEY.assign(location="Here", asfr=1000 * SURVEY["asfr"]), other, refused])
    rerun(name, tmp_path, data, each=True)
    kept = everything_in(tmp_path / "001-here")
    assert b"Here" in kept
    assert not [word for word in (b"Elsewhere", b"Nowhere", b"%d" % SECRET) if word in kept]


def alone_again(name, data, options, folder):
    """The tables of a report, and those that its notebook gives far from its folder."""
    job = Job.planned(name, data, {}, options)
    executed, first = job.run_here(job.runs[0])
    job.write_report(folder / "out", job.runs[0], executed, first, {})
    notebook = shutil.move(folder / "out" / "report.ipynb", folder / "alone.ipynb")
    run_cells(read_cells(notebook), variables := {})
    return first.tables, findings_in(variables).tables


def assert_same(first, again):
    assert list(first) == list(again)
    for name in first:
        pd.testing.assert_frame_equal(first[name], again[name], rtol=1e-6, obj=name)


@pytest.mark.parametrize("name", ALL_CHAPTERS)
def test_the_kept_rows_of_an_example_give_the_same_tables(name, tmp_path):
    options = {"world": {"year": 2020}, "states": {"location": "Bihar"}}.get(name, {})
    assert_same(*alone_again(name, chapter(name).example, options, tmp_path))


@pytest.mark.parametrize("seed", range(1, 5))
@pytest.mark.parametrize("name", ["varanasi", "plan", "projection", "sterilisation"])
def test_the_kept_rows_of_a_survey_give_the_same_tables(name, seed, tmp_path):
    options = {} if name == "sterilisation" else seeded.mortality(seed)
    assert_same(*alone_again(name, seeded.survey(seed), options, tmp_path))
