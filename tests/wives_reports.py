"""Run a report without drawing, check what holds of every report, and return what it says."""

import re
from types import SimpleNamespace
from unittest import mock

import pandas as pd
from bs4 import BeautifulSoup

from paperlib.app.cells import execute
from paperlib.app.job import Job
from paperlib.app.workbook import described
from paperlib.paper import figures

SENSELESS = r"\b(nan|inf|None)\b|∞|[-−]0\.0+\b(?!\d)|\b1 years|[{}$]|&#|\*\*"
SENSELESS += r"|\b(?!100\.0)\d{3}\.\d%"


def words_of(*tags):
    return " ".join(" ".join(tag.get_text() for tag in tags).split())


def report(folder, chapter, data, options=None, **parameters):
    """The headline's figures are attributes of the result."""
    job = Job.planned(chapter, data, parameters, options or {})
    with mock.patch.object(figures, "png", lambda figure: b""):
        headline = job.report(job.runs[0], folder / "work", folder / "out", execute)
    tables = {path.stem: pd.read_csv(path) for path in (folder / "out" / "tables").iterdir()}
    assert not [(t, c) for t in tables for c in ["", *tables[t]] if not described(t, c)[1]]

    page = BeautifulSoup((folder / "out" / "report.html").read_text("utf-8"), "html.parser")
    first_screen = [tag for tag in page.main.find_all(recursive=False) if tag.name != "details"]
    folded = [
        section
        for section in page.main.find_all("details", recursive=False)
        if not re.match("Method|Parameters|The calculation", section.summary.get_text())
    ]
    answer, words = words_of(page.blockquote), words_of(*first_screen, *folded)
    assert first_screen[0].name == "h1" and job.runs[0].name in first_screen[0].get_text()
    assert len(re.findall(r"\.(?: |$)", answer)) == 2, answer
    assert [tag.name for tag in first_screen].count("figure") == 1
    assert len(page.select(".assumptions li")) == 3
    assert not re.findall(SENSELESS, words), words
    return SimpleNamespace(
        **headline, answer=answer, first_screen=words_of(*first_screen), words=words, tables=tables
    )
