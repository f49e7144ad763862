"""The ledger, and each chapter's tables on the sample files, as `tests/saved/` keeps them.

After a change that is meant to move a number, run this file with PAPERLIB_SAMPLES set, read the
difference, and give each changed result its line in the changelog.
"""

import json
import os
import tempfile
from pathlib import Path
from unittest import mock

import pandas as pd

from paperlib.app.job import Job
from paperlib.app.ledgers import as_table, ledgers
from paperlib.inputs.chapters import chapters
from paperlib.paper import figures

FOLDER = Path(__file__).with_name("saved")
WEST = {"mortality": "west:e0=70"}
TO_REPLACEMENT = {"target_tfr": 2.1, "start_age": 20, "years": 10}
SURVEY = "surveys/survey.csv"
BY_METHOD = "plans/traditional-methods.csv"
OUTSIDE_MARRIAGE = "plans/births-outside-marriage.csv"
YOUNG = "plans/young.csv"

ON_RATES = {
    "book": (None, {}, {}),
    "rates": ("clean.csv", {}, {}),
    "low fertility": ("surveys/low-fertility.csv", WEST, {}),
    "survey": (SURVEY, WEST, {}),
    "young": (YOUNG, WEST, {}),
}
ON_USERS = ON_RATES | {
    "survey to replacement": (SURVEY, {}, TO_REPLACEMENT),
    "methods to a low target": (BY_METHOD, {}, TO_REPLACEMENT | {"target_tfr": 1.5}),
    "outside marriage": (OUTSIDE_MARRIAGE, {}, TO_REPLACEMENT),
}
ON_WIVES = {
    "book": (None, {}, {}),
    "survey": (SURVEY, {}, {}),
    "methods": (BY_METHOD, {}, {}),
    "outside marriage": (OUTSIDE_MARRIAGE, {}, {}),
}
CASES = {
    "varanasi": ON_USERS,
    "uttar-pradesh": ON_USERS,
    "sterilisation": ON_WIVES
    | {
        "early": ("plans/early-sterilisation.csv", {}, {"rate_per_1000": 3.8}),
        "young": (YOUNG, {}, {"share_sterilised": 0.05}),
    },
    "couples-protected": ON_WIVES | {"couples": ("surveys/couples-in-per-cent.csv", {}, {})},
    "projection": {name: (*case[:2], {"years": 30}) for name, case in ON_RATES.items()},
    "how-long": ON_RATES,
    "world": ON_RATES,
    "india": ON_WIVES | {"borrowed baseline": (SURVEY, {}, {"baseline_from": "gupta"})},
    "plan": ON_WIVES | {"young": (YOUNG, {}, {"target_tfr": 5, "attrition": 0.3})},
    "states": {
        "book": (None, {}, {}),
        "fact sheet": ("plans/fact-sheet.csv", {"location": "Norvia"}, {}),
    },
}
"""For each chapter and case: the sample file, the input options and the parameters."""


def columns(frame):
    """A table as plain values, with numbers to ten figures and None for what is missing."""

    def plain(value):
        if pd.isna(value):
            return None
        return float(f"{value:.10g}") if isinstance(value, float) else value

    return {str(name): [plain(value) for value in frame[name].tolist()] for name in frame}


def ledger():
    rows = as_table(ledgers(chapters()))
    kept = rows[["id", "printed", "computed", "verdict"]].groupby(rows["chapter"], sort=False)
    return {chapter: columns(frame) for chapter, frame in kept}


def tables(chapter, case, samples, folder):
    file, options, parameters = CASES[chapter][case]
    job = Job.planned(chapter, file and samples / file, parameters, options)
    (run,) = job.runs
    with mock.patch.object(figures, "png", lambda figure: b""):
        job.write_report(folder, run, *job.run_here(run), {})
    return {path.stem: columns(pd.read_csv(path)) for path in sorted(folder.glob("tables/*"))}


def saved(name):
    """What is kept under a name: by case and table, each column's values."""
    found = {}
    for line in (FOLDER / f"{name}.jsonl").read_text("utf-8").splitlines():
        case, table, column, values = json.loads(line)
        found.setdefault(case, {}).setdefault(table, {})[column] = values
    return found


def save(name, by_case):
    lines = [
        json.dumps([case, table, column, values], ensure_ascii=False) + "\n"
        for case, by_table in by_case.items()
        for table, by_column in by_table.items()
        for column, values in by_column.items()
    ]
    (FOLDER / f"{name}.jsonl").write_text("".join(lines), "utf-8")


if __name__ == "__main__":
    samples = Path(os.environ["PAPERLIB_SAMPLES"])
    save("ledger", {"book": ledger()})
    for chapter, cases in CASES.items():
        with tempfile.TemporaryDirectory() as work:
            found = {case: tables(chapter, case, samples, Path(work, case)) for case in cases}
        save(chapter, found)
