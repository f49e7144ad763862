"""Recompute the papers' ledgers, by running the first part of each notebook."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from paperlib.app import parts
from paperlib.app.cells import Cell, read_cells, run_cells, tags
from paperlib.errors import LedgerError
from paperlib.paper import prose
from paperlib.paper.chapter import Chapter
from paperlib.paper.ledger import Ledger
from paperlib.paper.paper import Paper, collecting_faults
from paperlib.paper.rows import Row

_COLUMNS = [
    "chapter",
    "id",
    "where",
    "printed",
    "computed",
    "verdict",
    "ok",
    "note",
    "kind",
    "finding",
    "allowance",
]


def recompute(chapter: Chapter) -> tuple[Paper, dict[str, Any]]:
    """Run a paper's part, without the cells that only draw; return its `Paper` and its variables.

    A row or a cell that fails does not stop it, so that all can be reported.
    """
    cells = parts.paper_part(read_cells(chapter.notebook))
    variables: dict[str, Any] = {}
    with collecting_faults() as papers:
        for cell in cells:
            if "hide-input" in tags(cell):
                continue
            try:
                run_cells([cell], variables)
            except Exception as error:
                if not papers:
                    raise LedgerError(f"{chapter.notebook.name}: {_fault(cell, error)}") from error
                papers[0].ledger.other_faults.append(_fault(cell, error))
        papers[0].ledger.other_faults += _faults_in_words(chapter, cells, variables)
    return papers[0], variables


def _faults_in_words(
    chapter: Chapter, cells: Sequence[Cell], variables: dict[str, Any]
) -> Iterator[str]:
    """Hold every marked number of the chapter, and ask that each in a verdict be marked."""
    texts = [cell["source"] for cell in cells if cell["cell_type"] == "markdown"]
    for text in [*texts, *chapter.verdicts]:
        yield from prose.wrong_numbers(text, variables)
    for text in [_opening_verdict(cells), *chapter.verdicts]:
        yield from prose.unmarked_numbers(text)


def _opening_verdict(cells: Sequence[Cell]) -> str:
    """The quotation that starts with the word Verdict, with its marks."""
    _, _, rest = cells[0]["source"].partition("> **Verdict.**")
    return str(rest.partition("\n\n")[0])


def _fault(cell: Cell, error: Exception) -> str:
    first_line = cell["source"].partition("\n")[0]
    return f"the cell that starts `{first_line}`: {type(error).__name__}: {error}"


def ledgers(chapters: Sequence[Chapter] | None = None) -> list[Ledger]:
    """Recompute the ledger of each of these chapters that has printed results or a verdict.

    By default take only those that reproduce a paper, which are the ones that the book counts.
    """
    if not chapters:
        chapters = [chapter for chapter in Chapter.all() if chapter.has("published.csv")]
    return [
        recompute(chapter)[0].ledger
        for chapter in chapters
        if chapter.has("published.csv") or _opening_verdict(read_cells(chapter.notebook))
    ]


def as_table(recomputed: Sequence[Ledger]) -> pd.DataFrame:
    """The rows as ``paperlib check`` prints them. With no rows, it still has its columns."""
    lines = [_line(ledger, row) for ledger in recomputed for row in ledger]
    return pd.DataFrame(lines, columns=_COLUMNS)


def _line(ledger: Ledger, row: Row) -> dict[str, Any]:
    note = row.remark
    if row.fault:
        note = f"FAILS: {row.fault}. {note}".strip()
    return {
        "chapter": ledger.chapter.name,
        "id": row.id,
        "where": f"{row.where}: {row.what}",
        "printed": row.printed,
        "computed": row.computed,
        "verdict": row.verdict,
        "ok": not row.fault,
        "note": note,
        "kind": row.kind,
        "finding": row.finding,
        "allowance": row.allowance,
    }
