import html
import json
import math
import re
import runpy
from dataclasses import replace

import pytest
from helpers import PAPERS, REPO

from paperlib import Paper
from paperlib.app.cells import read_cells
from paperlib.app.ledgers import ledgers
from paperlib.inputs.chapters import chapter
from paperlib.paper.claims import Claim
from paperlib.paper.comparison import result
from paperlib.paper.ledger import Ledger, tally
from paperlib.paper.prose import without_marks
from paperlib.paper.rows import KINDS, Row
from paperlib.site import ledger_pages

ROW = Row("id", "Text", "Table 1", "R0", "", "2.18", "reproduced", "independent", computed=2.184)
CUT = replace(ROW, digit="cut", computed=2.189)
MISPRINT = replace(ROW, verdict="misprint", printed="2.78", value="2.18", note="The sum.")
ERRATUM = replace(ROW, verdict="erratum", printed="2.50", value="2.184", cause="The method.")
CAUSED = replace(ERRATUM, route="yes", regenerated=2.501)
CLOSE = replace(CAUSED, printed="2.19", regenerated=2.191, allowance=0.01)
UNKNOWN = replace(ROW, verdict="unreproducible", computed=math.nan, note="Z is not printed.")
CLAIM = Claim("id", "Summary", "About 2.", "holds", "", "We get 2.2.", outcome="holds")
LOOSE = replace(ROW, printed="2", digit="loose", claim=CLAIM)


@pytest.mark.parametrize(
    "row, change",
    [
        (ROW, {"computed": 2.186}),
        (ROW, {"computed": math.nan}),
        (ROW, {"printed": "2.180"}),
        (ROW, {"verdict": "close enough"}),
        (ROW, {"kind": ""}),
        (CUT, {"computed": 2.179}),
        (CUT, {"digit": ""}),
        (replace(ROW, allowance=0.01, computed=2.194), {"computed": 2.196}),
        (replace(ROW, allowance=0.01, computed=2.194), {"regenerated": 2.181}),
        (MISPRINT, {"computed": 2.78}),
        (MISPRINT, {"printed": "2.18"}),
        (replace(MISPRINT, computed=2.177), {"printed": "2.17"}),
        (MISPRINT, {"note": ""}),
        (ERRATUM, {"computed": 2.185, "allowance": 0.01}),
        (ERRATUM, {"printed": "2.18"}),
        (CAUSED, {"regenerated": 2.51}),
        (CAUSED, {"regenerated": math.nan}),
        (CLOSE, {"regenerated": 2.2}),
        (UNKNOWN, {"computed": 2.18}),
        (UNKNOWN, {"note": ""}),
        (LOOSE, {"claim": None}),
        (LOOSE, {"claim": replace(CLAIM, outcome="fails")}),
        (CLAIM, {"outcome": ""}),
        (CLAIM, {"outcome": "fails"}),
        (CLAIM, {"status": "fails"}),
        (ROW, {"allowance": math.nan}),
        (replace(ROW, printed="61%", computed=0.614), {"computed": 0.616}),
        (replace(ROW, printed="61%", computed=0.614), {"computed": 61.0}),
        (replace(ROW, printed="−0.5 %", computed=-0.0054), {"computed": -0.0056}),
        (replace(CUT, printed="-2.18", computed=-2.189), {"computed": -2.179}),
        (CLAIM, {"status": "plausible"}),
    ],
)
def test_every_verdict_can_fail(row, change):
    assert not row.fault
    assert replace(row, **change).fault


def test_a_loose_phrase_is_not_counted_as_a_figure_that_agrees():
    assert result([ROW, ROW, LOOSE]).startswith("all 2 printed figures agree; ")
    assert result([ROW, MISPRINT, LOOSE]).startswith("1 of 2 printed figures agree; ")


@pytest.fixture(scope="module")
def recomputed():
    return {one.chapter.name: one for one in ledgers()}


def test_check_accounts_for_all_five_papers(cli):
    run = cli("check", "--format", "json")
    rows = json.loads(run.out)
    assert run.status == 0 and all(row["ok"] is True for row in rows)
    assert {row["chapter"] for row in rows} == set(PAPERS)
    assert {row["kind"] for row in rows} == set(KINDS)
    assert all(row["finding"] for row in rows if row["verdict"] == "erratum")


@pytest.mark.parametrize("name", PAPERS)
def test_each_row_is_shown_once_in_its_chapter(name):
    outputs = [o for cell in read_cells(chapter(name).notebook) for o in cell.get("outputs", [])]
    shown = [
        id for o in outputs for id in o.get("metadata", {}).get("paperlib", {}).get("rows", [])
    ]
    assert sorted(shown) == sorted(row.id for row in Ledger(chapter(name)))


@pytest.mark.parametrize("name", PAPERS)
def test_no_result_of_ours_is_computed_from_the_published_figures(name, recomputed, monkeypatch):
    monkeypatch.setattr(Paper, "printed", lambda paper, id: 0.5)
    (again,) = ledgers([chapter(name)])
    assert [row.ours for row in again] == [row.ours for row in recomputed[name]]


@pytest.mark.parametrize("name", PAPERS)
def test_each_error_shows_in_the_ledger_and_has_a_cause_or_what_was_tried(name, recomputed):
    ledger = recomputed[name]
    for key, finding in ledger.findings.items():
        rows = [row for row in ledger if row.finding == key]
        assert any(row.verdict == "erratum" for row in rows)
        assert finding.tried or all(row.route for row in rows)
        assert bool(finding.cause) == bool(finding.sure) and finding.account


def test_the_15_printed_survivors_fit_our_model_tables_to_the_last_place(recomputed):
    rows = [row for name in PAPERS[:2] for row in recomputed[name] if "-p-" in row.id]
    assert len(rows) == 15
    assert max(abs(row.computed - float(row.printed)) for row in rows) < 1e-5


def readme():
    return " ".join((REPO / "README.md").read_text("utf-8").split())


def test_the_readme_opens_with_the_front_pages_figure_and_findings_and_then_counts(recomputed):
    briefs = [without_marks(one.chapter.about["in_brief"]) for one in recomputed.values()]
    briefs = [" ".join(brief.split()) for brief in briefs]
    in_order = ["(book/findings.png)", *briefs, ledger_pages.counts()]
    places = [readme().index(text) for text in in_order]
    assert places == sorted(places)


def test_the_opening_figure_shows_todays_results_and_that_each_pair_is_reversed():
    script = runpy.run_path(REPO / "scripts" / "draw_findings.py")
    panels = script["panels"]()
    assert script["values"](panels).encode() in script["FILE"].read_bytes(), "run `make notebooks`"
    for first, second in panels.values():
        assert (first.printed < second.printed) != (first.recomputed < second.recomputed)


def test_misprints_are_counted_once_with_those_in_the_inputs(recomputed):
    gupta = recomputed["sterilisation"]
    assert (gupta.counts["misprint"], gupta.misprints) == (18, 45)
    total = sum(ledger.misprints for ledger in recomputed.values())
    assert f"{total} misprints" in tally(list(recomputed.values()))
    assert re.findall(r"(\d+) misprints", readme()) == [str(total)]


def test_a_conclusion_is_called_overturned_only_if_a_checked_claim_fails(recomputed):
    for ledger in recomputed.values():
        failing = {c.finding for c in ledger.claims.values() if c.outcome == "fails"}
        assert {key for key, error in ledger.findings.items() if error.overturns} == failing - {""}


def test_a_cut_digit_is_said_of_the_figure_that_was_cut():
    assert CUT.aside == "The last digit is cut, not rounded."
    assert replace(CAUSED, digit="cut").aside.startswith("The slip's last digit is cut")
    assert "has 2.18. That figure's last digit is cut" in replace(MISPRINT, digit="cut").aside


def test_the_ledgers_page_shows_what_a_cause_regenerates():
    page = html.unescape(ledger_pages.ledger())
    assert "With the slip" in page and re.search(r"52\.2938 *\| *55\.\d+ *\| *52\.29380", page)


def test_a_paper_and_its_ledger_show_as_words():
    paper = Paper("varanasi")
    assert repr(paper) == "Paper('varanasi')" and "1 distinct error" in repr(paper.ledger)
