"""What the reports of a batch say together: their question, answer and assumptions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from paperlib.app import places
from paperlib.app.batch import FinishedReport
from paperlib.app.index_chart import Column
from paperlib.inputs.chapters import RunnableChapter
from paperlib.models.tabular import steady
from paperlib.paper import text
from paperlib.report.report import assuming

_STATUSES = ("already met", "reachable", "out of reach")
_WHOLE_PEOPLE = ",.0f"  # a chapter's format for a count, which is shown to three figures


def question(chapter: RunnableChapter, reports: Sequence[FinishedReport]) -> str:
    """The title that the reports share, but for their places; or else the chapter's question."""
    each = _stand_in(reports)
    titles = {places.renamed(report.first_screen.title, report.run, each) for report in reports}
    if len(titles) > 1 or titles == {""}:
        return chapter.question
    return text.capitalised(titles.pop())


def shared_assumptions(reports: Sequence[FinishedReport]) -> list[str]:
    """The assumptions that every report makes in the same words, but for its place."""
    each = _stand_in(reports)
    first, *others = (
        [places.renamed(item, report.run, each) for item in report.first_screen.assumptions]
        for report in reports
    )
    return [item for item in first if all(item in other for other in others)]


def _stand_in(reports: Sequence[FinishedReport]) -> str:
    locations = {report.run.population.location for report in reports}
    return "each place" if len(locations) == len(reports) else "each population"


def answer(chapter: RunnableChapter, reports: Sequence[FinishedReport]) -> str:
    """The range of the main result, and how many can meet the target; or a lone report's answer."""
    if len(reports) == 1:
        return reports[0].first_screen.answer
    headlines = pd.DataFrame(report.headline for report in reports)
    headlines.index = pd.Index([report.run.name for report in reports])
    shown = columns(chapter, headlines)
    sentences = [_range(column, headlines[column.name]) for column in charted(chapter, shown)[:1]]
    if "status" in shown:
        sentences.append(_prospects(list(headlines["status"])))
    findings = " ".join(filter(None, sentences))
    if not findings:
        return ""
    return assuming(_conditions(reports)) + findings


def _conditions(reports: Sequence[FinishedReport]) -> list[str]:
    """What was assumed in reading the populations, with a count if it was not for them all."""
    counts = Counter(clause for report in reports for clause in report.run.population.conditions)
    return [
        clause if count == len(reports) else f"{clause} (in {count:,} of {len(reports):,})"
        for clause, count in counts.items()
    ]


def _range(column: Column, values: pd.Series) -> str:
    known = values.astype(float).replace([np.inf, -np.inf], np.nan).dropna().map(steady)
    if known.empty:
        return ""
    low, high = (text.format_value(end, column.number_format) for end in (known.min(), known.max()))
    if len(known) == 1:
        return f"{column.title}: {low} in {known.index[0]}, the only one that has this figure."
    span = low if low == high else f"from {low} in {known.idxmin()} to {high} in {known.idxmax()}"
    if len(known) < len(values):
        return f"{column.title}, in the {len(known):,} that have this figure: {span}."
    return f"{column.title}: {span}."


def _prospects(statuses: Sequence[str]) -> str:
    counts = {status: statuses.count(status) for status in _STATUSES if status in statuses}
    if not counts:
        return ""
    if len(set(statuses)) == 1:
        return f"The target is {statuses[0]} in every population."
    outcomes = places.listed([f"{status} in {count:,}" for status, count in counts.items()])
    return f"Of the {len(statuses):,} populations, the target is {outcomes}."


def columns(chapter: RunnableChapter, headlines: pd.DataFrame) -> dict[str, Column]:
    """The chapter's headline results that any population has."""
    shown = {}
    for name, heading in chapter.about["headline"].items():
        if name in headlines and headlines[name].notna().any():
            title, _, number_format = heading.partition("|")
            if number_format == _WHOLE_PEOPLE:
                number_format = "count"
            shown[name] = Column(name, title, number_format)
    return shown


def charted(chapter: RunnableChapter, shown: dict[str, Column]) -> list[Column]:
    """The chapter's main result and then the TFR, of those that are `shown`."""
    wanted = dict.fromkeys([chapter.about.get("chart", ""), "tfr"])
    return [shown[name] for name in wanted if name in shown]
