"""What several test modules share. All figures here are made up."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from paperlib import NetMaternity

REPO = Path(__file__).resolve().parent.parent
PAPERS = ["varanasi", "uttar-pradesh", "sterilisation", "couples-protected", "projection"]
CHAPTERS = [*PAPERS, "how-long", "world"]
"""The chapters that run on fertility or wives alone, as in release 1.0."""
BY_AGE = [*CHAPTERS, "india", "plan"]
"""The chapters that run on a survey's table by age."""
ALL_CHAPTERS = [*BY_AGE, "states"]

AGE = np.arange(15, 50, 5)
GROUPS = [f"{age}-{age + 4}" for age in AGE]
ASFR = np.array([0.052, 0.211, 0.174, 0.093, 0.041, 0.013, 0.003])
NLX = np.array([4.71, 4.68, 4.64, 4.60, 4.55, 4.48, 4.39])
NRR = ASFR @ NLX / 2.05
SURVEY = pd.DataFrame(
    {
        "age": GROUPS,
        "women": [52_000, 48_500, 44_100, 39_800, 35_200, 31_000, 26_400],
        "married": [0.18, 0.66, 0.88, 0.93, 0.92, 0.90, 0.86],
        "asfr": ASFR,
        "using": [0.12, 0.29, 0.48, 0.61, 0.66, 0.63, 0.55],
        "sterilised": [0.001, 0.06, 0.24, 0.41, 0.49, 0.50, 0.45],
    }
)


def rates(**more):
    return pd.DataFrame({**more, "age": GROUPS, "asfr": ASFR, "nLx": NLX})


def sheet(rows):
    """Rows of any length, as a frame to be saved without its header."""
    return pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)


def random_schedule(rng):
    """A growing population, on age groups of unequal widths."""
    width = rng.choice([1, 2, 5], 12)
    age = 14 + np.cumsum(width) - width
    births = rng.uniform(0.2, 1, 12) * width
    return NetMaternity(age, births / births.sum() * rng.uniform(1.3, 3), width)


def unavailable(reason):
    """Skip on a contributor's machine; in CI, fail."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def copy_of_project(folder):
    """Copy the source, so that a test can change or package it."""
    unwanted = shutil.ignore_patterns(".*", "_build", "dist", "tests", "__pycache__")
    return shutil.copytree(REPO, folder, ignore=unwanted)


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def python(*args, cwd, **environment):
    command = [sys.executable, *map(str, args)]
    environment = os.environ | environment
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")


def shown(cells):
    """The text of the cells' outputs. Printed text is joined, as a kernel splits it by chance."""
    texts = []
    for output in (output for cell in cells for output in cell.get("outputs", [])):
        if "text" in output:
            texts += output["text"]
        else:
            data = output["data"]
            texts += [*data.get("text/markdown", data.get("text/plain", "")), "\n"]
    return "".join(texts).removesuffix("\n")


def serious_findings(page):
    from axe_playwright_python.sync_playwright import Axe

    # With preload, axe itself would fetch the style sheets again, and from the wrong folder.
    options = {"preload": False, "resultTypes": ["violations"]}
    found = Axe().run(page, context="article", options=options).response["violations"]
    return [
        (rule["id"], node["html"][:150], node["failureSummary"][:250])
        for rule in found
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"][:3]
    ]


def advised(message):
    """The arguments of each choice that a refusal offers."""
    choices = re.findall(r"(?m)(?:^- |To read it, )add (--.*?)(?: \(this assumes.*|\.)?$", message)
    return [shlex.split(text) for text in choices]
