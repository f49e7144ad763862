"""The input files and output folders that earlier releases wrote still open."""

import json
import shutil
from pathlib import Path

import pandas as pd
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


def headline(folder):
    is_batch = (folder / "index.csv").exists()
    return pd.read_csv(folder / ("index.csv" if is_batch else "tables/headline.csv"))


UNMOVED = ["tfr", "nrr", "r", "prevalence", "couples", "share_protected"]
"""These say how the input was read, and no change of a default has moved them."""


def assert_same_input(out, stored):
    now, then = headline(out), headline(stored)
    shared = [name for name in UNMOVED if name in then]
    assert shared and now[shared].to_numpy() == approx(then[shared].to_numpy(), nan_ok=True)


@pytest.mark.parametrize("stored", FOLDERS, ids=name_of)
def test_an_output_folder_gives_its_report_again(stored, cli, tmp_path):
    data = []
    if stored.parent.name == "release_1_0":
        refusal = cli("rerun", "--from", stored, "--out", tmp_path)
        assert refusal.status == 2 and "--data" in refusal.err
        data = ["--data", stored.parent / "examples" / "couples-protected.csv"]
    result = cli("rerun", "--from", stored, *data, "--out", tmp_path)
    assert result.status == 0, result.err
    assert_same_input(tmp_path, stored)
    now, then = (json.loads((one / "run.json").read_text("utf-8")) for one in (tmp_path, stored))
    chosen = {"beta", "target_rate", "target_tfr", "first_age"} & then["parameters"].keys()
    assert all(now["parameters"][name] == then["parameters"][name] for name in chosen)


@pytest.mark.parametrize(
    "stored", ["release_1_1/output", "release_1_2/wives", "release_1_2/batch/002-south"]
)
def test_a_lone_notebook_gives_its_report_again(stored, cli, tmp_path):
    notebook = shutil.copy(HERE / stored / "report.ipynb", tmp_path)
    result = cli("rerun", "--from", notebook, "--out", tmp_path / "out")
    assert result.status == 0, result.err
    assert_same_input(tmp_path / "out", HERE / stored)


def test_a_report_of_this_release_is_made_again_in_place_with_one_change(cli, tmp_path):
    assert cli("rerun", "--from", HERE / "release_1_2/wives", "--out", tmp_path).status == 0
    before = headline(tmp_path)
    assert cli("rerun", "--from", tmp_path, "-p", "start_age", 20, "--out", tmp_path).status == 0
    after = headline(tmp_path)
    assert after["nrr"][0] == before["nrr"][0]
    assert after["users_needed"][0] < before["users_needed"][0]


def test_a_new_target_for_growth_replaces_the_earlier_one_for_fertility(cli, tmp_path):
    rerun("varanasi", tmp_path, parameters={"target_tfr": 3})
    assert (
        cli("rerun", "--from", tmp_path, "-p", "target_rate", 0.01, "--out", tmp_path).status == 0
    )
    assert headline(tmp_path)["users_needed"][0] == approx(0.61, abs=0.001)


@pytest.mark.parametrize("content", ["", "[]", '{"cells": []}'])
def test_what_is_no_earlier_run_is_refused(content, cli, saved, tmp_path):
    result = cli("rerun", "--from", saved(content, "report.ipynb"), "--out", tmp_path / "out")
    assert result.status == 2 and "is not an output folder" in result.err
