"""Make a report and read its page, checking on the way what must hold of every one."""

import re
from types import SimpleNamespace
from unittest import mock

import numpy as np
from bs4 import BeautifulSoup

from paperlib.app import report_page
from paperlib.app.job import Job
from paperlib.app.workbook import described
from paperlib.paper import figures

FIRST_SCREEN_THEN_FOLDS = (
    "h1 (facts )?answer (record )?(further )*(caution )*figure assumptions( details)+"
)
SENSELESS = (
    r"\b(nan|inf|None)\b|∞|[-−]0\.0+\b(?!\d)|\b1 years|chapter before|last exercise|In \S+\.csv"
    r"|[A-Z][a-z]+_[A-Z]|planners|smaller cohorts|met at the least share|[{}$]|&#"
    r"|\b(?!100\.0)\d{3}\.\d%"
)


def run(name, data, options, parameters, edits=None, draw=lambda figure: b""):
    """Run a report in this process. `edits` replace pieces of its notebook's code."""
    job, notebook = Job.planned(name, data, parameters, options or {}), Job.notebook

    def edited(*args):
        made = notebook(*args)
        for old, new in (edits or {}).items():
            (cell,) = (c for c in made["cells"] if c["cell_type"] == "code" and old in c["source"])
            cell["source"] = cell["source"].replace(old, new)
        return made

    with mock.patch.object(figures, "png", draw), mock.patch.object(Job, "notebook", edited):
        executed, findings = job.run_here(job.runs[0])
    return findings, lambda: report_page.render(
        job.chapter, job.runs[0], findings.title, executed["cells"]
    )


def results(name, data, options=None, **parameters):
    """Run a report without drawing. Its headline's figures are attributes, beside its `tables`."""
    findings, _ = run(name, data, options, parameters)
    return SimpleNamespace(tables=findings.tables, **findings.headline)


def report(name, data, options=None, edits=None, **parameters):
    """As `results`, with the words of its page and the axes of its figures."""
    drawn = []
    findings, page = run(
        name, data, options, parameters, edits, lambda figure: drawn.append(figure.axes[0]) or b""
    )
    for ax in drawn:
        lines = [line.get_ydata() for line in ax.lines]
        assert ax.patches or ax.collections or any(np.nanmax(np.abs(y)) > 0 for y in lines)
    tables = findings.tables
    unexplained = [(t, c) for t in tables for c in ["", *tables[t]] if not described(t, c)[1]]
    assert not unexplained, unexplained
    parts = read_page(page())
    assert ("no quota" in parts["first_screen"]) == findings.is_about_a_target
    return SimpleNamespace(ax=drawn[0], drawn=drawn, tables=tables, **parts, **findings.headline)


def read_page(html):
    """The words of a page, by its parts. The findings leave out the derivation."""
    page = BeautifulSoup(html, "html.parser").main
    parts = page.find_all(recursive=False)
    order = " ".join(tag["class"][0] if tag.name == "div" else tag.name for tag in parts)
    assert re.fullmatch(FIRST_SCREEN_THEN_FOLDS, order), order
    folds = {fold.summary.get_text(): fold for fold in parts if fold.name == "details"}
    assert not any(fold.has_attr("open") for fold in folds.values())
    assert list(folds)[-3:] == ["Method", "Parameters of this run", "The calculation in Python"]
    settings = words_of(folds["Parameters of this run"].extract())
    for part in page.select("details.code, details details, math"):
        part.extract()
    words = words_of(page)
    assert not re.search(SENSELESS, words), re.search(rf".{{0,60}}({SENSELESS})", words)[0]
    first_screen = words_of(*(tag for tag in parts if tag.name != "details"))
    folds["Method"].extract()
    return {
        "title": words_of(page.h1),
        "answer": " ".join(page.blockquote.get_text().split()),
        "further": words_of(*page.select(".further")),
        "notes": words_of(*page.select(".further, .caution")),
        "assumptions": [words_of(item) for item in page.select(".assumptions li")],
        "other_assumptions": [words_of(item) for item in page.select(".other-assumptions li")],
        "first_screen": first_screen,
        "findings": words_of(page),
        "settings": settings,
        "words": words,
    }


def words_of(*tags):
    return " ".join(word for tag in tags for word in tag.get_text(" ").split())


def line(ax, label):
    (found,) = (one for one in ax.lines if one.get_label() == label)
    return np.array(found.get_xydata())
