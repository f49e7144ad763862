"""The page that compares the populations of a batch, and links to their reports."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from paperlib.app import batch, pages
from paperlib.app.index_chart import bar_chart
from paperlib.app.job import Job
from paperlib.inputs.chapters import Run
from paperlib.notices import Level
from paperlib.paper import text
from paperlib.report.report import VOLUNTARY

_ROWS_AT_EACH_END = 5  # so that the chart fits on the first screen
_MORE_ROWS_AT_EACH_END = 20
_MOST_NAMED = 3


def render(job: Job, reports: Sequence[batch.Finished], problems: Sequence[str]) -> str:
    """Show the answer, a chart and the assumptions; fold the table of results and the rest."""
    chapter, notices, results = job.chapter, job.populations.notices, batch.headlines(reports)
    columns = batch.columns(chapter, results)
    if "status" in columns:
        results["status"] = [report.findings.status for report in reports]
    rows = [
        [text.format_value(row[name], column.number_format) for name, column in columns.items()]
        for row in results.to_dict("records")
    ]
    names, charted = [report.run.name for report in reports], batch.charted(chapter, columns)
    chart = fuller_chart = None
    if charted and len(reports) > 1:
        chart = bar_chart(results, names, charted, _ROWS_AT_EACH_END)
        fuller_chart = bar_chart(results, names, charted, _MORE_ROWS_AT_EACH_END)
    warnings = [notice.text for notice in notices if notice.level > Level.INFERRED]
    return pages.render(
        "index.html",
        chapter=chapter,
        question=batch.question(chapter, reports),
        answer=batch.answer(chapter, reports),
        assumptions=batch.shared_assumptions(reports),
        subject=_named_together([report.run for report in reports]),
        targets=_distinct(results, "aim"),
        cautions=warnings + batch.cautions(reports),
        basis=[*_distinct(results, "basis"), *_distinct(results, "why_withheld")],
        chart=chart,
        fuller_chart=fuller_chart if len(reports) > 2 * _ROWS_AT_EACH_END else None,
        columns=list(columns.values()),
        rows=list(zip(reports, rows, strict=True)),
        has_dash=results[list(columns)].isna().any(axis=None),
        voluntary=VOLUNTARY if any(one.findings.is_about_a_target for one in reports) else "",
        problems=problems,
        notices=notices,
        parameters=reports[0].run.parameters,
    )


def _distinct(results: pd.DataFrame, name: str) -> list[str]:
    """The sentences that the reports put in one column of their headlines, each once."""
    return list(results[name].dropna().unique()) if name in results else []


def _named_together(runs: Sequence[Run]) -> str:
    """Name the places, or the first few of them, and the span of their years."""
    populations = [run.population for run in runs]
    places = list(
        dict.fromkeys(one.location.replace("_", " ") for one in populations if one.location)
    )
    if len(places) > _MOST_NAMED:
        places[_MOST_NAMED - 1 :] = [f"{len(places) - _MOST_NAMED + 1:,} other places"]
    dated = sorted((one.year, one.choice[1] or str(one.year)) for one in populations if one.year)
    span = " to ".join(dict.fromkeys(period for _, period in dated[:1] + dated[-1:]))
    return ", ".join(filter(None, [places and batch.listed(places), span]))  # type: ignore[list-item]
