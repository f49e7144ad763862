"""The index of a batch speaks of the user's question and places."""

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from helpers import SURVEY, rates

from paperlib import rerun
from paperlib.app import batch as together
from paperlib.app import index_page
from paperlib.app.job import Job
from paperlib.report.findings import Findings


def finished(run, headline, **found):
    tables = {"headline": pd.DataFrame([{"tfr": 3, **headline}])}
    status = headline.get("status", "")
    return together.Finished(run, Findings(**found, status=status, tables=tables), "folder")


def index(populations, title=lambda name: "", **headline):
    """The index of made-up reports on these pairs of a place and a year."""
    data = pd.concat(rates(location=place, year=year) for place, year in populations)
    job = Job.planned("uttar-pradesh", data, {}, {}, each=True)
    reports = [finished(run, headline, general_title=title(run.name)) for run in job.runs]
    return BeautifulSoup(index_page.render(job, reports, []), "html.parser"), job.chapter


@pytest.mark.parametrize(
    "populations, heading",
    [
        (
            [("<b>Goa", 2020), ("Tamil_Nadu", 2020)],
            "A TFR of 2.1 in each place <b>Goa and Tamil Nadu, 2020",
        ),
        (
            [(place, 2020) for place in ("Goa", "Assam", "Bihar", "Delhi")],
            "A TFR of 2.1 in each place Goa, Assam and 2 other places, 2020",
        ),
        ([("Goa", 2020), ("Goa", 1990)], "A TFR of 2.1 in each place Goa, 1990 to 2020"),
    ],
)
def test_the_title_asks_the_reports_question_of_all_their_places(populations, heading):
    page, _ = index(populations, lambda name: "A TFR of 2.1 in each place")
    assert page.h1.get_text() == page.title.get_text() == heading


def test_no_one_reports_title_heads_the_others():
    page, chapter = index([("Goa", 2020), ("Assam", 2020)], lambda name: f"TFR {len(name)}")
    assert page.h1.get_text() == f"{chapter.question} Goa and Assam, 2020"


def test_people_are_counted_to_three_figures():
    page, _ = index([("Goa", 2020)], more_users=2_596_412.3)
    assert page.table("td")[-1].get_text() == "2.60 million"


def batch(headlines, assumptions=lambda name: []):
    """A job, and made-up reports with a headline for each place."""
    data = pd.concat(rates(location=place) for place in headlines)
    job = Job.planned("varanasi", data, {}, {}, each=True)
    said = {"answer": ["Its own."], "is_about_a_target": True}
    return job, [
        finished(run, headlines[run.name], assumptions=assumptions(run.name), **said)
        for run in job.runs
    ]


def answer(headlines):
    job, reports = batch(headlines)
    return together.answer(job.chapter, reports)


@pytest.mark.parametrize(
    "shares, ending",
    [
        ([0.3, 0.5, 0.2], ": from 20.0% in C to 50.0% in B."),
        ([0.3, None, 0.2], ", in the 2 that have this figure: from 20.0% in C to 30.0% in A."),
        ([float("inf"), None, 0.2], ": 20.0% in C, the only one that has this figure."),
        ([0.3, 0.30001], ": 30.0%."),
        ([None, None], "TFR: 3.00."),
        ([0.3], "Its own."),
    ],
)
def test_the_answer_is_the_range_of_the_main_result(shares, ending):
    headlines = {place: {"users_needed": n} for place, n in zip("ABC", shares, strict=False)}
    assert answer(headlines).endswith(ending)


@pytest.mark.parametrize(
    "statuses, ending",
    [
        (["out of reach", "reachable", "reachable"], "is reachable in 2 and out of reach in 1."),
        (["already met"] * 3, "Of the 3 populations, the target is already met in 3."),
    ],
)
def test_the_answer_counts_those_that_can_meet_the_target(statuses, ending):
    headlines = {place: {"status": one} for place, one in zip("ABC", statuses, strict=False)}
    assert answer(headlines).endswith(ending)


def test_one_places_assumption_is_not_given_as_everyones():
    _, reports = batch(
        {"Goa": {}, "Assam": {}}, lambda name: ["nobody leaves", f"{len(name)}% give up"]
    )
    assert together.shared_assumptions(reports) == ["nobody leaves"]


def test_the_first_screen_has_the_ends_of_the_chart_and_the_rest_is_folded():
    job, reports = batch({f"P{n}": {"users_needed": n / 20} for n in range(12)})
    page = BeautifulSoup(index_page.render(job, reports, ["Q has no rates."]), "html.parser")
    _, answer, caution, figure, assumptions, *folds = page.main.find_all(recursive=False)
    assert answer.name == "blockquote" and "Not computed" in caution.get_text()
    drawn = [label.get_text() for label in figure.select("text[text-anchor=end]")]
    assert drawn == [f"P{n}" for n in (11, 10, 9, 8, 7, 4, 3, 2, 1, 0)]
    assert "voluntary" in assumptions.get_text()
    assert {(fold.name, fold.has_attr("open")) for fold in folds} == {("details", False)}
    table, chart, problems, *_ = folds
    assert len(table("a")) == len(chart.select("text[text-anchor=end]")) == 12
    assert "Q has no rates." in problems.get_text()


def test_a_batch_of_plans_gives_each_place_the_plan_that_it_gets_alone(tmp_path):
    higher = SURVEY.assign(location="B", asfr=1.2 * SURVEY["asfr"])
    both = pd.concat([SURVEY.assign(location="A"), higher])
    alone = rerun("plan", tmp_path / "one", higher, {"years": 7})
    together = rerun("plan", tmp_path / "each", both, {"years": 7}, each=True)
    index, report = (
        BeautifulSoup(one.page.read_text("utf-8"), "html.parser") for one in (together, alone)
    )
    folder = (together.page.parent / index.find("a", string="B")["href"]).parent
    plans = [(one / "tables" / "plan.csv").read_bytes() for one in (folder, alone.page.parent)]
    assert plans[0] == plans[1]
    assert f"to {alone.headline['prevalence_needed'][0]:.1%} in B." in index.blockquote.get_text()
    shared, own = (
        {item.text for item in page.select(".assumptions li")} for page in (index, report)
    )
    assert shared and shared <= own
