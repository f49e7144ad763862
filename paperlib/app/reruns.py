"""Rerun a chapter on other data or parameters, and write its report."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from paperlib.app import batch, folders, formats, index_page
from paperlib.app.job import RECORD, Job
from paperlib.app.markdown import as_plain_text
from paperlib.app.workbook import workbook
from paperlib.inputs.chapters import Run
from paperlib.inputs.grid.files import expanded
from paperlib.inputs.options import Source
from paperlib.paper import text
from paperlib.report import stored_input

INDEX = "index.html"


@dataclass(frozen=True)
class Rerun:
    """A finished rerun.

    Attributes
    ----------
    page
        The report, or the index of the reports.
    headline
        The main results, a row for each population.
    problems
        A message for each population that has no report.
    title, answer
        The page's title and its answer, as plain text.
    cautions
        What the reports warn of, each once, beyond the notices and the `problems`.
    """

    page: Path
    headline: pd.DataFrame
    problems: list[str]
    title: str = ""
    answer: str = ""
    cautions: list[str] = field(default_factory=list)


def rerun(
    chapter: str,
    out: str | os.PathLike[str],
    data: Source | None = None,
    parameters: Mapping[str, Any] | None = None,
    *,
    each: bool = False,
    progress: Callable[[str], object] = lambda message: None,
    advance: Callable[[float], object] = lambda share_done: None,
    **options: Any,
) -> Rerun:
    """Run a chapter's notebook and write its report, as ``paperlib rerun`` does.

    Parameters
    ----------
    chapter, out
        The chapter's name, and a folder that is new, empty or from an earlier rerun.
    data, **options
        As for `read`. Without `data`, the book's own is used.
    parameters
        The notebook's parameters, by name.
    each
        Write a report for every selected population, and an index that compares them. A fact
        sheet with several places gets these without being asked.
    progress
        Called with each notice and each step.
    advance
        Called with the share of the work that is done, from 0 to 1, to draw a progress bar.
    """
    out = expanded(out)
    taken_names = _users_own_inputs(out)
    job = Job.planned(
        chapter, data, parameters or {}, options, each, taken_names, may_become_batch=True
    )
    for notice in job.populations.notices:
        progress(notice)

    progress(f"Running {chapter} on {text.filled('{n:d population}', {'n': len(job.runs)})}...")
    advance(0)

    def on_report(position: int, run: Run) -> None:
        progress(f"[{position}/{len(job.runs)}] {run.name}")
        advance(position / len(job.runs))

    def on_cell(done: int, total: int) -> None:
        progress(f"  cell {done} of {total}")
        advance(done / total)

    with tempfile.TemporaryDirectory(prefix="paperlib-", ignore_cleanup_errors=True) as scratch:
        finished, problems = Path(scratch), list(job.populations.problems)
        stored_input.write(job.files, finished)
        if job.each:
            reports, failures = batch.write_reports(job, finished, on_report)
            problems += failures
            _write_index(finished, job, reports, problems)
        else:
            (run,) = job.runs
            executed, findings, first_part = job.run_papermill(run, finished, on_cell)
            job.write_report(finished, run, executed, findings, first_part)
            reports = [batch.Finished(run, findings)]
        folders.publish(finished, out, RECORD)

    page, title = out / INDEX, batch.question(job.chapter, reports)
    if not job.each:
        page, title = out / "report.html", as_plain_text(findings.title) or job.chapter.question
    answer, cautions = batch.answer(job.chapter, reports), batch.cautions(reports)
    return Rerun(page, batch.headlines(reports), problems, title, answer, cautions)


def _users_own_inputs(out: Path) -> list[str]:
    """The names of the files that the user has put in the output's folder of inputs."""
    present = set((out / stored_input.FOLDER).glob("*"))
    ours = set(folders.our_files(out, RECORD))
    return [path.name for path in present - ours]


def _write_index(
    folder: Path, job: Job, reports: Sequence[batch.Finished], problems: Sequence[str]
) -> None:
    headline = batch.headlines(reports)
    (folder / INDEX).write_text(index_page.render(job, reports, problems), "utf-8")
    (folder / "index.csv").write_bytes(formats.csv_file(headline))
    (folder / "index.xlsx").write_bytes(workbook({"headline": headline}))
    job.write_record(folder, None, reports=[one.folder for one in reports], problems=problems)
