"""A report's page has a first screen, and folds the rest."""

import pytest
from bs4 import BeautifulSoup
from helpers import rates

from paperlib.app import report_page
from paperlib.app.job import Job
from paperlib.paper.outputs import collecting_outputs, show
from paperlib.report.report import Report

PLACE = "<script>alert(1)</script> *a* $x$ &amp;"


def prose(source):
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def code(source, outputs):
    return {"cell_type": "code", "metadata": {}, "source": source, "outputs": outputs}


@pytest.fixture(scope="module")
def page():
    """The page of a notebook that shows its parts out of order, and cautions in a later section."""
    data = rates().assign(location=PLACE)
    report = Report("varanasi", {"data": data})
    with collecting_outputs() as opening:
        assumptions = ["One.", "Two.", "Three.", "Four.", "Five."]
        report.first_screen("A plan for {place}", "It takes **ten**.", assumptions)
        report.say("An aside.")
        show("image/png", "AAAA", alt="First figure")
        show("image/png", "BBBB", alt="Second figure")
    with collecting_outputs() as later:
        report.caution("Take care.")
        show("image/png", "CCCC", alt="Third figure")
    cells = [
        prose("# The chapter's title"),
        code("answer()", opening),
        prose("## What was read\n\nSeven age groups."),
        code("tables()", later),
        prose("## The model\n\nLotka's equation."),
    ]
    job = Job.planned("varanasi", data, {}, {})
    html = report_page.render(job.chapter, job.runs[0], report.findings.title, cells)
    return BeautifulSoup(html, "html.parser")


def test_the_first_screen_is_the_answer_the_cautions_one_figure_and_the_assumptions(page):
    parts = page.main.select(":scope > :not(.facts)")
    kinds = [part.get("class", [part.name])[0] for part in parts]
    assert kinds[:5] == ["h1", "answer", "caution", "figure", "assumptions"]
    _, answer, caution, figure, assumptions = parts[:5]
    assert answer.blockquote.get_text().strip() == "It takes ten."
    assert "Take care." in caution.get_text() and figure.img["alt"] == "First figure"
    assert [item.get_text() for item in assumptions("li")] == ["One.", "Two.", "Three."]
    assert {(part.name, part.has_attr("open")) for part in parts[5:]} == {("details", False)}


def test_assumptions_after_the_third_are_the_first_fold(page):
    assert page.details.summary.get_text() == "Other assumptions"
    assert [item.get_text() for item in page.details("li")] == ["Four.", "Five."]
    assert page.get_text().count("Four.") == 1


def test_all_else_is_folded_under_its_heading_and_nothing_twice(page):
    folded = {section.summary.get_text(): section for section in page("details")}
    assert "An aside." in folded["More on the answer"].get_text()
    assert folded["More on the answer"].img["alt"] == "Second figure"
    assert "Seven age groups." not in folded["What was read"].get_text()
    assert folded["What was read"].img["alt"] == "Third figure"
    assert "Lotka's equation." in folded["The model"].get_text()
    assert "start_age" in folded["Parameters of this run"].get_text()
    assert "tables()" in folded["The calculation in Python"].get_text()
    assert len(page("img")) == 3 and page.get_text().count("Take care.") == 1


def test_a_place_in_the_title_stays_text(page):
    assert page.h1.get_text() == page.title.get_text() == f"A plan for {PLACE}"
    assert not page.h1.find_all() and not page("script")
