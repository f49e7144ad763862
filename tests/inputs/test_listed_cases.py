"""Every case that the outside folders list, each with its command and its known answer."""

import csv
import os
import shlex
from pathlib import Path

import pytest
from helpers import advised, unavailable
from pytest import approx

FOLDERS = {
    "PAPERLIB_REAL_FILES": (".", "surveys"),
    "PAPERLIB_SAMPLES": ("layouts", "traps", "surveys-as-saved"),
}


def listed():
    for variable, folders in FOLDERS.items():
        for folder in (Path(os.environ.get(variable, variable), name) for name in folders):
            if not (folder / "cases.csv").is_file():
                yield pytest.param(folder, None, id=f"{variable} {folder.name}")
                continue
            with (folder / "cases.csv").open(encoding="utf-8", newline="") as file:
                for case in csv.DictReader(file):
                    yield pytest.param(folder, case, id=case["arguments"])


def expected(case):
    """The first population's figures, by column; None where there must be no such figure."""
    if "column" in case:
        value = approx(float(case["value"]), rel=0.005) if case["value"] else None
        return {case["column"]: value}
    slack = {"tfr": 0.001, "nrr": 0.005}
    return {name: approx(float(case[name]), rel=slack[name]) for name in slack if case[name]}


@pytest.mark.parametrize("folder, case", list(listed()))
def test_a_listed_case(folder, case, summary, monkeypatch):
    if case is None:
        unavailable(f"{folder} is not part of the project: set its variable")
    monkeypatch.chdir(folder)
    arguments, must = shlex.split(case["arguments"]), case["must"]
    run = summary(*arguments)
    if must == "warn or refuse":
        assert f"states a total of {case['value']} " in run.err
    elif must == "refuse" or not expected(case) or "triangles" in arguments[0]:
        assert (run.status, run.rows) == (2, []) and case.get("value", "") in run.err
        assert Path(arguments[0]).name in run.err
    else:
        if not run.rows and must != "read":
            assert advised(run.err), run.err
            run = summary(*arguments, *advised(run.err)[0])
        assert run.rows, run.err
        assert {name: run.rows[0].get(name) for name in expected(case)} == expected(case)
