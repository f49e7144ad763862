"""The input files and output folders that earlier releases wrote still open."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import contents
from pytest import approx

from paperlib import rerun

HERE = Path(__file__).parent
EXAMPLES = sorted(HERE.glob("release_*/examples/*.csv"))
FOLDERS = sorted(record.parent for record in HERE.glob("release_*/*/run.json"))
OF_WIVES = {f"release_1_0/examples/{name}.csv" for name in ("varanasi", "how-long")}
"""These call the rates of wives asfr, and so need the changelog's upgrade step."""


def name_of(path):
    return path.relative_to(HERE).as_posix()


@pytest.mark.parametrize("file", EXAMPLES, ids=name_of)
def test_an_example_file_gives_the_same_summary(file, summary):
    then = json.loads(file.with_name("summaries.json").read_text("utf-8"))[file.stem]["summary"]
    of_wives = name_of(file) in OF_WIVES
    row = summary(file, *["--rates", "married"] * of_wives).rows[0]
    assert list(row)[: len(then)] == list(then)
    if "prevalence" in then:
        del then["fall_in_births"]  # methods then never failed
    assert {key: row[key] for key in then} == approx(then)


@pytest.mark.parametrize("stored", FOLDERS, ids=name_of)
def test_an_output_folder_takes_a_new_run_and_keeps_the_users_files(stored, tmp_path):
    out = shutil.copytree(stored, tmp_path / "out")
    (out / "tables").mkdir(exist_ok=True)
    (out / "tables" / "mine.csv").write_text("mine")
    rerun("projection", out)
    listed = json.loads((out / "run.json").read_text("utf-8"))["files"]
    assert {p.as_posix() for p in contents(out)} == {*listed, "run.json", "tables/mine.csv"}
