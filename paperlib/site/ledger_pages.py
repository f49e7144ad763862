"""What the front page and the ledger's page say of the ledger, as MyST."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from html import escape

import numpy as np

from paperlib.app import parts
from paperlib.app.cells import read_cells
from paperlib.app.ledgers import ledgers
from paperlib.paper.ledger import STAKES, Ledger
from paperlib.paper.prose import without_marks
from paperlib.paper.rows import VERDICTS, Row
from paperlib.paper.text import escaped, markdown_table, unwrapped
from paperlib.paper.writer import slug
from paperlib.site import links

_DOT_VERDICTS = ("reproduced", "misprint", "erratum")
_VERDICT_HEADINGS = {
    "misprint": "Misprints",
    "unreproducible": "Unreproducible",
    "reproduced": "Reproduced",
}
_NUMERIC_COLUMNS = {"Errors", "Agree", "Printed", "Ours", "With the slip", "Allowance"}


@cache
def checked_ledgers() -> list[Ledger]:
    """Recompute the ledgers; a row that fails stops the build."""
    recomputed = ledgers()
    for ledger in recomputed:
        ledger.check()
    return recomputed


def _code_anchor(ledger: Ledger, row: Row) -> str:
    return links.code_anchor(slug(ledger.chapter.name, "printed", row.table))


def _error_anchor(ledger: Ledger, key: str) -> str:
    return slug("error", ledger.chapter.name, key)


def _table(lines: Sequence[dict[str, str]]) -> str:
    """Lay out lines that each map a column's title to its text."""
    header = list(lines[0])
    numeric = [title in _NUMERIC_COLUMNS for title in header]
    return markdown_table(header, [list(line.values()) for line in lines], numeric)


def counts() -> str:
    """The distinct errors, the independent checks and the misprints of all the papers."""
    errors = [finding for ledger in checked_ledgers() for finding in ledger.findings.values()]
    overturning = sum(bool(finding.overturns) for finding in errors)
    checks = [row for ledger in checked_ledgers() for row in ledger.checks]
    agreeing = sum(row.verdict == "reproduced" for row in checks)
    rows = sum(len(list(ledger)) for ledger in checked_ledgers())
    misprints = sum(ledger.misprints for ledger in checked_ledgers())
    in_doubt = sum(finding.in_doubt for finding in errors)
    doubtful = sum(
        row.verdict == "erratum" and ledger.findings[row.finding].in_doubt
        for ledger in checked_ledgers()
        for row in ledger.checks
    )
    slight = sum(finding.changes == STAKES[-1] for finding in errors)
    return (
        f"The papers print {rows} results. We find **{len(errors)} distinct errors**: "
        f"**{overturning} change a conclusion**, {len(errors) - overturning - slight} change a "
        f"result, and {slight} only a last digit. Of these, {in_doubt} may not be the authors' "
        f"own. Of {len(checks)} independent checks, {agreeing} agree; the error in doubt accounts "
        f"for {doubtful} of the rest. "
        f"Our copies also have {misprints} misprints."
    )


def ranked_errors() -> str:
    """Every error, from those that change the most to those that change the least."""
    errors = [
        (ledger, key, finding)
        for stake in STAKES
        for ledger in checked_ledgers()
        for key, finding in ledger.findings.items()
        if finding.changes == stake
    ]
    return _table(
        [
            {
                "It changes": finding.changes,
                "Paper": links.to_chapter(ledger.chapter),
                "Error": f"[{escaped(finding.title)}](#{_error_anchor(ledger, key)})",
                "How much it matters": escaped(finding.matters),
            }
            for ledger, key, finding in errors
        ]
    )


def overview() -> str:
    """A line on each paper, with a dot for each independent check."""
    table = _table([_overview_line(ledger) for ledger in checked_ledgers()])
    return f"{table}\n\n{_dot_key()}"


def _overview_line(ledger: Ledger) -> dict[str, str]:
    if ledger.checks:
        agreeing = sum(row.verdict == "reproduced" for row in ledger.checks)
        agreement = f"{agreeing} of {len(ledger.checks)}"
        dots = "".join(_dot(ledger, row) for row in ledger.checks)
        checks = f'<span class="dots">{dots}</span>'
    else:
        agreement = "–"
        checks = "It prints no result of a model."
    return {
        "Paper": links.to_chapter(ledger.chapter),
        "Verdict": escaped(ledger.chapter.about["verdict"]),
        "Errors": str(len(ledger.findings)),
        "Agree": agreement,
        "Independent checks, a dot for each": checks,
    }


def _dot(ledger: Ledger, row: Row) -> str:
    """A link that the keyboard skips: the ledger's page has it, without hundreds of stops."""
    words = f"{row.where}: {row.what}. Printed {row.printed}, ours {row.ours}: {row.verdict}."
    address = f"{links.SITE_ROOT}notebooks/{ledger.chapter.name}.html#{_code_anchor(ledger, row)}"
    title = escape(words).replace("|", "&#124;")
    return f'<a class="dot {row.verdict}" href="{address}" title="{title}" tabindex="-1"></a>'


def _dot_key() -> str:
    key = " ".join(
        f'<span class="dot {verdict}"></span> {verdict.capitalize()}.' for verdict in _DOT_VERDICTS
    )
    return f'<p class="dot-key">{key} Point at a dot to see its result; click for its code.</p>'


def findings() -> str:
    """What each paper said, whether it stands and why it matters; or else its chapter's verdict."""
    paragraphs = []
    for ledger in checked_ledgers():
        chapter = ledger.chapter
        brief = chapter.about.get("in_brief") or parts.verdict(read_cells(chapter.notebook))
        title = links.to_chapter(chapter, chapter.about["title"])
        paragraphs.append(f"**{title}** {unwrapped(without_marks(brief))}")
    return "\n\n".join(paragraphs)


def ledger_download() -> str:
    """The link to the CSV, and the filter. Inside `ledger` they would land below the sections."""
    rows = [row for ledger in checked_ledgers() for row in ledger]
    link = links.to_download("ledger.csv", f"Download all {len(rows)} rows as CSV")
    papers = {one.chapter.name: one.chapter.about["paper"] for one in checked_ledgers()}
    filters = _choice("paper", papers) + _choice("verdict", {one: one for one in VERDICTS})
    count = '<span role="status"></span>'
    return f'**{link}**\n\n<form class="ledger-filter" hidden>{filters}{count}</form>'


def _choice(name: str, options: dict[str, str]) -> str:
    listed = "".join(
        f'<option value="{value}">{escape(words)}</option>'
        for value, words in ({"": "All"} | options).items()
    )
    return f'<label>{name.capitalize()} <select name="{name}">{listed}</select></label>'


def ledger() -> str:
    """Each paper's errors with their rows, its other rows, and the reason for each allowance."""
    blocks: list[str] = []
    for papers_ledger in checked_ledgers():
        blocks += _introduction(papers_ledger)
        blocks += _errors(papers_ledger)
        blocks += _other_rows(papers_ledger)
        blocks += _allowances(papers_ledger)
    return "\n\n".join(blocks)


def _introduction(ledger: Ledger) -> Iterator[str]:
    chapter = ledger.chapter
    yield f"## {chapter.about['paper']}"
    yield f'<span data-paper="{chapter.name}"></span>'
    yield f"{ledger.tally.capitalize()}. See {links.to_chapter(chapter, 'the chapter')}."
    if ledger.claims:
        statuses = Counter(claim.status for claim in ledger.claims.values())
        tally = "; ".join(f"{status}, {count}" for status, count in statuses.most_common())
        anchor = slug(chapter.name, "claims checked")
        yield f"[Its equations and claims](#{anchor}), counted by status: {tally}."


def _errors(ledger: Ledger) -> Iterator[str]:
    if ledger.findings:
        yield "### Errors"
    for key, finding in ledger.findings.items():
        target = f"({_error_anchor(ledger, key)})="
        yield f"{target}\n**{escaped(finding.title)}** {escaped(finding.account)}"
        if finding.overturns:
            yield f"> **This changes a conclusion.** {escaped(finding.overturns)}"
        if rows := [row for row in ledger if row.finding == key]:
            yield _rows_table(ledger, rows)


def _other_rows(ledger: Ledger) -> Iterator[str]:
    for verdict, heading in _VERDICT_HEADINGS.items():
        if rows := [row for row in ledger if row.verdict == verdict and not row.finding]:
            yield f"### {heading}"
            yield _rows_table(ledger, rows)


def _allowances(ledger: Ledger) -> Iterator[str]:
    if reasons := ledger.chapter.about.get("allowances"):
        lines = [[escaped(table), escaped(reason)] for table, reason in reasons.items()]
        yield "### Allowances"
        yield markdown_table(["In", "Reason"], lines)


def _rows_table(ledger: Ledger, rows: Sequence[Row]) -> str:
    lines = [_row_line(ledger, row) for row in rows]
    if not any(row.route for row in rows):
        for line in lines:
            del line["With the slip"]
    return _table(lines)


def _row_line(ledger: Ledger, row: Row) -> dict[str, str]:
    name = escaped(f"{row.where}: {row.what}")
    result = f"[{name}](#{_code_anchor(ledger, row)})"
    if row.aside:
        result += f"<br><small>{escaped(row.aside)}</small>"
    with_the_slip = ""
    if row.route:
        with_the_slip = row.shown(row.regenerated)
    return {
        "Result": result,
        "Printed": escaped(row.printed),
        "Ours": row.ours,
        "With the slip": with_the_slip,
        "Allowance": np.format_float_positional(row.allowance, 2, fractional=False, trim="-"),
        "Kind": row.kind,
        "Verdict": row.verdict,
    }
