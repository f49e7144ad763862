"""A report for each population of a job, and what those reports say together."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from paperlib.app.index_chart import Column
from paperlib.app.job import Job
from paperlib.app.markdown import as_plain_text
from paperlib.errors import InputError, RunError
from paperlib.inputs.chapters import Run, RunnableChapter
from paperlib.models.tabular import steady
from paperlib.paper import text
from paperlib.report.findings import Findings
from paperlib.report.report import assuming

_LONGEST_FOLDER_NAME = 40


@dataclass(frozen=True)
class Finished:
    """A report that was written, and its `folder` within the output."""

    run: Run
    findings: Findings
    folder: str = ""


def write_reports(
    job: Job, out: Path, on_report: Callable[[int, Run], object]
) -> tuple[list[Finished], list[str]]:
    """Return the reports, and a message for each run that failed. If all did, raise its error."""
    reports, problems = [], []
    for position, run in enumerate(job.runs, start=1):
        folder = _folder_name(position, run.name)
        try:
            executed, findings = job.run_here(run)
        except (InputError, RunError) as error:
            problems.append(f"{run.name}: {error}")
            if len(problems) == len(job.runs):
                raise type(error)(problems[-1]) from None
        else:
            job.write_report(out / folder, run, executed, findings, {})
            findings.tables = {"headline": findings.tables["headline"]}
            reports.append(Finished(run, findings, folder))
        on_report(position, run)
    return reports, problems


def _folder_name(position: int, name: str) -> str:
    """Only letters and digits reach the path; the number keeps like and reserved names apart."""
    ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = re.findall("[a-z0-9]+", ascii_name.lower()[:_LONGEST_FOLDER_NAME])
    return "-".join([f"{position:03}", *words])


def headlines(reports: Sequence[Finished]) -> pd.DataFrame:
    """The main results, a row for each report."""
    return pd.DataFrame(report.findings.headline for report in reports)


def question(chapter: RunnableChapter, reports: Sequence[Finished]) -> str:
    """The title that the reports share, but for their places; or else the chapter's question."""
    titles = {report.findings.general_title for report in reports}
    return (as_plain_text(titles.pop()) if len(titles) == 1 else "") or chapter.question


def shared_assumptions(reports: Sequence[Finished]) -> list[str]:
    """The main assumptions that every report makes."""
    first, *others = (report.findings.assumptions for report in reports)
    return [as_plain_text(item) for item in first if all(item in other for other in others)]


def cautions(reports: Sequence[Finished]) -> list[str]:
    """Each kind of caution once, as the first report has it, with how many have it."""
    by_kind: dict[tuple[str, int], list[tuple[str, str]]] = {}
    for report in reports:
        seen: Counter[str] = Counter()  # keeps apart two cautions of one kind in one report
        for kind, sentence in report.findings.cautions:
            seen[kind] += 1
            by_kind.setdefault((kind, seen[kind]), []).append((report.run.name, sentence))
    lines = []
    for (name, sentence), *others in by_kind.values():
        count = f"{len(others) + 1:,} of {len(reports):,} reports"
        if len(reports) == 1:
            remark = ""
        elif others and all(other == sentence for _, other in others):
            remark = f" (In {count}.)"
        else:
            remark = f" (This is for {name}; {count} have such a note.)"
        lines.append(as_plain_text(sentence) + remark)
    return lines


def answer(chapter: RunnableChapter, reports: Sequence[Finished]) -> str:
    """The range of the main result, and how many can meet the target; or a lone report's answer."""
    if len(reports) == 1:
        return as_plain_text(" ".join(reports[0].findings.answer))
    results = headlines(reports).set_axis([report.run.name for report in reports])
    shown = columns(chapter, results)
    sentences = [_range(column, results[column.name]) for column in charted(chapter, shown)[:1]]
    if "status" in shown:
        counts = Counter(report.findings.status for report in reports)
        outcomes = [f"{status} in {count:,}" for status, count in counts.most_common()]
        sentences.append(f"Of the {len(reports):,} populations, the target is {listed(outcomes)}.")
    conditions = Counter(one for report in reports for one in report.run.population.conditions)
    clauses = [
        clause if count == len(reports) else f"{clause} (in {count:,} of {len(reports):,})"
        for clause, count in conditions.items()
    ]
    findings = " ".join(filter(None, sentences))
    return findings and assuming(clauses) + findings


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


def columns(chapter: RunnableChapter, results: pd.DataFrame) -> dict[str, Column]:
    """The chapter's headline results that any population has."""
    shown = {}
    for name, heading in chapter.about["headline"].items():
        if name in results and results[name].notna().any():
            title, _, number_format = heading.partition("|")
            shown[name] = Column(name, title, number_format)
    return shown


def charted(chapter: RunnableChapter, shown: dict[str, Column]) -> list[Column]:
    """The chapter's main result and then the TFR, of those that are `shown`."""
    wanted = dict.fromkeys([chapter.about.get("chart", ""), "tfr"])
    return [shown[name] for name in wanted if name in shown]


def listed(items: Sequence[str]) -> str:
    """Join them with commas, and "and" before the last."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
