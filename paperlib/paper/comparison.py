"""Ledger rows as Markdown, with the paper's values beside ours."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from paperlib.paper.claims import CONDITIONAL, FAILS, GARBLED, HOLDS, Claim
from paperlib.paper.ledger import Finding
from paperlib.paper.rows import Row
from paperlib.paper.text import capitalised, escaped, format_value, markdown_table

KEY = "Ours is in italics, beneath the paper's value; those that differ are in bold."
_MOST_QUOTED = 4
_TOO_SMALL_TO_MENTION = 1e-6
_OUTCOMES = {
    HOLDS: "This holds.",
    CONDITIONAL: "This holds under a condition.",
    GARBLED: "This holds once our copy is restored.",
    FAILS: "This does not hold.",
}
_WHAT_WE_GET = ("we find {}", "{} with our copy restored", "{} under the condition")


def _bold_if_different(row: Row, text: str) -> str:
    is_alike = row.verdict == "reproduced" and not changed_rows([row])
    return text if is_alike else f"**{text}**"


def changed_rows(rows: Sequence[Row]) -> list[Row]:
    """The figures that fail their verdicts, as they do when a reader changes an input."""
    return [row for row in rows if row.fault and not row.is_loose]


def no_longer_matching(table: str, changed: Sequence[Row]) -> str:
    """The line that heads a table in which some rows have changed."""
    return (
        f"> **{escaped(table)} no longer matches the paper.** With the inputs as they now are, "
        f"{len(changed)} of its figures differ from what the book found. They are marked ≠."
    )


def ledger_changed(count: int) -> str:
    """The line that closes a notebook in which this many rows and claims have changed."""
    return (
        f"> **This notebook no longer matches the book,** in {count} of its figures and claims. "
        "The words around the cells still describe the book's own inputs."
    )


def _ours(row: Row) -> str:
    return f"{row.ours} ≠" if changed_rows([row]) else row.ours


def _verdict(row: Row) -> str:
    return "changed" if changed_rows([row]) else row.verdict


def as_list(rows: Sequence[Row]) -> str:
    """A line for each row. If we can repeat a slip behind any of them, that gets a column."""
    columns = {
        "Result": [escaped(row.what) for row in rows],
        "Printed": [escaped(row.printed) for row in rows],
        "Ours": [_ours(row) for row in rows],
    }
    if any(row.route for row in rows):
        columns["With the slip"] = [row.shown(row.regenerated) if row.route else "" for row in rows]
    columns["Verdict"] = [_bold_if_different(row, _verdict(row)) for row in rows]
    numeric = [title not in ("Result", "Verdict") for title in columns]
    return markdown_table(list(columns), zip(*columns.values(), strict=True), numeric)


def as_grid(rows: Sequence[Row], corner: str, ours: Mapping[tuple[str, str], float]) -> str:
    """The rows in the shape of the paper's table. `ours` adds the cells that it does not print."""
    cells = {
        labels: "" if math.isnan(value) else format_value(value, ".6g")
        for labels, value in ours.items()
    }
    for row in rows:
        printed = _bold_if_different(row, escaped(row.printed))
        computed = _bold_if_different(row, _ours(row))
        cells[row.row, row.column] = f'{printed}<br><em class="ours">{computed}</em>'

    row_labels = list(dict.fromkeys(row for row, _ in cells))
    column_labels = list(dict.fromkeys(column for _, column in cells))
    header = [escaped(label) for label in [capitalised(corner), *column_labels]]
    lines = [
        [escaped(row), *(cells.get((row, column), "") for column in column_labels)]
        for row in row_labels
    ]
    return markdown_table(header, lines, [False] + [True] * len(column_labels))


def result(rows: Sequence[Row]) -> str:
    """How the rows came out, in a line."""
    figures = [row for row in rows if not row.is_loose]
    if figures and len(figures) < len(rows):
        return f"{result(figures)}; its loose phrases are judged as claims"
    agreeing = sum(row.verdict == "reproduced" for row in rows)
    if agreeing < len(rows):
        return f"{agreeing} of {len(rows)} printed figures agree"
    if agreeing == 1:
        return "the printed figure agrees"
    return f"all {agreeing} printed figures agree"


def remarks(rows: Sequence[Row], findings: Mapping[str, Finding]) -> str:
    """A list of what differs and why. Rows with the same explanation share an item."""
    by_reason = defaultdict(list)
    for row in rows:
        if row.verdict == "erratum":
            by_reason[row.verdict, findings[row.finding].title].append(row)
        elif row.verdict != "reproduced":
            by_reason[row.verdict, row.note].append(row)
    return "\n".join(
        f"- **{verdict.capitalize()}** ({escaped(_which(alike))}). {escaped(reason)}"
        for (verdict, reason), alike in by_reason.items()
    )


def folded_remarks(rows: Sequence[Row], findings: Mapping[str, Finding]) -> str:
    """The same list, under a line that opens it."""
    summary = "<summary>Which figures differ, and why.</summary>"
    return f"<details>{summary}\n\n{remarks(rows, findings)}\n\n</details>"


def _which(rows: Sequence[Row]) -> str:
    """Name some rows that have the same verdict."""
    if rows[0].verdict == "misprint":
        return "; ".join(f"{row.printed} for {row.value}" for row in rows)
    if len(rows) > _MOST_QUOTED:
        return f"{len(rows)} figures"
    return "printed " + "; ".join(row.printed for row in rows)


def claim_tested(
    claim: Claim, forms: Sequence[Any], equals: Any, within: float, *, is_ours: bool = False
) -> str:
    """A claim and how it fared. Where its test is of one number, that is given too.

    A claim that `is_ours` is not made in the passage that it names, but only prompted by it.
    """
    outcome = [f"**{_OUTCOMES[claim.outcome]}**", escaped(claim.check)]
    if claim.fault:
        outcome[1] = f"That no longer matches the book, in which its status is: {claim.status}."
    if equals is not None and all(np.ndim(value) == 0 for value in [equals, *forms]):
        outcome.append(_in_figures(forms, float(equals), within))
    origin = "Prompted by" if is_ours else "In the paper"
    statement = f"*Claim:* {escaped(claim.claim)} *{origin}: {escaped(claim.where)}.*"
    return f"> {statement}\n>\n> {' '.join(outcome)}"


def _in_figures(forms: Sequence[Any], equals: float, within: float) -> str:
    """What each form of a claim gives, beside what it should."""
    found = [
        words.format(format_value(float(value), ".4g"))
        for words, value in zip(_WHAT_WE_GET, forms, strict=True)
        if value is not None
    ]
    expected = format_value(equals, ".4g")
    if within >= _TOO_SMALL_TO_MENTION:
        expected += f" ± {format_value(float(within), '.2g')}"
    return f"(Expected {expected}; {', and '.join(found)}.)"


def claims_table(claims: Sequence[Claim]) -> str:
    """A line for each claim."""
    lines = [
        [
            f"{escaped(claim.where)}: {escaped(claim.claim)}",
            f"**{claim.status}**" if claim.status == FAILS else claim.status,
            escaped(claim.check),
        ]
        for claim in claims
    ]
    return markdown_table(["Equation or claim", "Status", "Our check"], lines)
