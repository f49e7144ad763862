"""A claim's test decides its status, and the two must agree."""

import ast

import numpy as np
import pytest
from helpers import PAPERS, copy_of_project, edit, python, shown

from paperlib import LedgerError, Paper
from paperlib.app.cells import read_cells, run_cells
from paperlib.app.ledgers import ledgers
from paperlib.paper.chapter import Chapter
from paperlib.paper.claims import STATUSES

WITH_CLAIMS = [*PAPERS, "states"]


def with_statuses(monkeypatch, change):
    """Let every `Paper` read a claims.csv whose statuses `change` has rewritten."""
    table = Chapter.table

    def edited(chapter, file):
        lines = table(chapter, file)
        if file == "claims.csv":
            lines["status"] = lines["status"].map(change)
        return lines

    monkeypatch.setattr(Chapter, "table", edited)


@pytest.mark.parametrize("steps", [1, 2, 3])
@pytest.mark.parametrize("name", WITH_CLAIMS)
def test_every_claim_fails_with_each_of_the_other_statuses(name, steps, monkeypatch):
    with_statuses(monkeypatch, lambda status: STATUSES[(STATUSES.index(status) + steps) % 4])
    (ledger,) = ledgers([Chapter(name)])
    faults = "\n".join(ledger.faults)
    assert ledger.claims and not ledger.other_faults
    assert [id for id in ledger.claims if f"{id}: claims.csv has" not in faults] == []


def test_one_status_turned_round_fails_check_and_nbval(tmp_path):
    name, status = "varanasi", "fails"
    project = copy_of_project(tmp_path / "project")
    edit(project / "data" / name / "claims.csv", f",{status},", ",holds,")
    there = {"cwd": project, "PYTHONPATH": str(project)}
    check = python("-m", "paperlib", "check", name, **there)
    nbval = python("-m", "pytest", "--maxfail=1", "--nbval", f"notebooks/{name}.ipynb", **there)
    message = f"claims.csv has 'holds', but its test gives '{status}'"
    assert check.returncode == 1 and message in check.stderr
    assert nbval.returncode == 1 and message in nbval.stdout


def test_a_chapter_of_claims_alone_is_checked_and_gives_the_usual_columns(cli):
    result = cli("check", "states", "--format", "csv")
    count = len(Paper("states").ledger.claims)
    assert result.status == 0 and f"{count} of {count} claims have the status" in result.err
    assert "rows" not in result.err
    with_rows = cli("check", "couples-protected", "--format", "csv")
    assert result.out.splitlines() == with_rows.out.splitlines()[:1]


@pytest.mark.parametrize(
    "name, id, origin",
    [("states", "halving", "Prompted by"), ("varanasi", "lotka", "In the paper")],
)
def test_a_claim_is_put_in_the_paper_only_if_the_chapter_rebuilds_one(
    name, id, origin, monkeypatch
):
    with_statuses(monkeypatch, lambda _: "holds")
    cell = {"cell_type": "code", "source": f"paper.claim({id!r}, True)"}
    assert f"{origin}: " in shown(run_cells([cell], {"paper": Paper(name)}))


def test_a_check_of_every_chapter_fails_on_a_chapter_of_claims_alone(cli, monkeypatch):
    names = ["states", "world"]
    monkeypatch.setattr(Chapter, "all", classmethod(lambda cls: [cls(name) for name in names]))
    assert ledgers() == []  # what the front page and the ledger's page count

    with_statuses(monkeypatch, lambda status: "fails")
    result = cli("check")
    assert result.status == 1 and "FAILS: states: halving: claims.csv has" in result.err


@pytest.mark.parametrize("name", WITH_CLAIMS)
def test_a_notebook_tests_each_claim_once_and_on_something_computed(name):
    cells = [cell for cell in read_cells(Chapter(name).notebook) if cell["cell_type"] == "code"]
    calls = [
        node
        for node in ast.walk(ast.parse("\n".join(cell["source"] for cell in cells)))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "paper.claim"
    ]
    assert sorted(call.args[0].value for call in calls) == sorted(Paper(name).ledger.claims)
    for call in calls:
        given = [*call.args[1:], *(keyword.value for keyword in call.keywords)]
        assert not {ast.unparse(node) for node in given} & {"True", "False"}


@pytest.mark.parametrize(
    "status, test",
    [
        ("holds", "paper.claim('lotka', 1.0, equals=1)"),
        ("holds", "paper.claim('lotka', np.array([True, True]), restored=False)"),
        ("fails", "paper.claim('lotka', np.array([True, False]))"),
        ("fails", "paper.claim('lotka', np.nan, restored=1.1, equals=1, within=0.05)"),
        ("garbled in our copy", "paper.claim('lotka', None, restored=True)"),
        ("holds with a condition", "paper.claim('lotka', 2, under_condition=1, equals=1)"),
    ],
)
def test_the_outcome_follows_from_the_forms_that_are_true(status, test, monkeypatch):
    with_statuses(monkeypatch, lambda _: status)
    paper = Paper("varanasi")
    cells = run_cells([{"cell_type": "code", "source": test}], {"paper": paper, "np": np})
    assert paper.ledger.claims["lotka"].outcome == status and "Claim" in shown(cells)


@pytest.mark.parametrize("outcome", [0.3, np.array([], dtype=bool)])
def test_a_test_that_could_not_fail_is_refused(outcome):
    with pytest.raises(LedgerError):
        Paper("varanasi").claim("lotka", outcome)
