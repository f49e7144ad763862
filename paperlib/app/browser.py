"""What the website's Run page asks of Python. It runs in Pyodide, with no kernel and no threads.

A request and its reply are JSON. Files pass through a folder, under the names of their roles.
"""

from __future__ import annotations

import json
import shutil
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from paperlib.app.job import Job, Tables
from paperlib.app.page_terms import PageTerms
from paperlib.app.preview import add_preview
from paperlib.errors import InputError, reason
from paperlib.inputs.chapters import RunnableChapter, chapter
from paperlib.inputs.grid.files import File
from paperlib.inputs.reading import Remedy
from paperlib.inputs.terms import TERMS, terms
from paperlib.paper import text
from paperlib.report import stored_input

STORED_TABLES = "tables.json"
"""The tables of a chapter's first part. Some need SciPy, so the build stores them with its data."""


def reply(request: str, folder: str) -> str:
    """Answer a request whose `action` is "understand" or "run". An `error` is for the reader."""
    asked = json.loads(request)
    response: dict[str, Any] = {}
    usual_terms = TERMS.set(PageTerms())
    try:
        _respond(asked, Path(folder), response)
    except InputError as error:
        response["error"] = str(error)
        response["advice"] = [_advice(remedy) for remedy in error.remedies]
        response["asks_for"] = error.option
    except MemoryError as error:
        response["error"] = (
            f"Stopped: {reason(error)} in this browser. Keep only the rows you need."
        )
    finally:
        TERMS.reset(usual_terms)
    return json.dumps(response)


def _advice(remedy: Remedy) -> dict[str, Any]:
    """A button that applies a remedy."""
    return {"label": text.capitalised(terms().setting(*remedy.options)), "options": remedy.options}


def _respond(request: Mapping[str, Any], folder: Path, response: dict[str, Any]) -> None:
    """Fill in `response`, which keeps whatever was put in it before an error."""
    files = _files(request, folder)
    own_files = {role: files[role] for role in request["files"]}
    data = files.pop("data", None)
    options = dict(request["options"])
    if country := request.get("country"):
        options["location"] = country
    options |= files
    if request["action"] == "run":
        job = Job.planned(request["chapter"], data, request["parameters"], options)
        response["folder"] = str(_write_report(job, folder / "work"))
    else:
        choice = request.get("choice", {})
        add_preview(response, chapter(request["chapter"]), data, options, choice, own_files)


def _files(request: Mapping[str, Any], folder: Path) -> dict[str, File]:
    """The input files by role: the user's own, an example, or the UN's figures for a country.

    A chapter that compares countries needs no file for one, since its own data has them all.
    """
    files = {
        role: File(name, (folder / role).read_bytes()) for role, name in request["files"].items()
    }
    if example := request.get("example"):
        files["data"] = File(f"{example}.csv", chapter(example).example.read_bytes())
    country = request.get("country")
    if country and not chapter(request["chapter"]).about.get("compares"):
        files.setdefault("data", _un_file("fertility", country))
        if "mortality" not in request["options"]:
            files.setdefault("mortality", _un_file("mortality", country))
    return files


@cache
def _un_file(subject: str, country: str) -> File:
    table = chapter("world").table(f"{subject}.csv.gz")
    rows = table[table["location"] == country]
    return File(f"un-{subject}.csv", rows.to_csv(index=False).encode())


def _write_report(job: Job, work: Path) -> Path:
    """Write the folder that ``paperlib rerun`` would, put a zip of it inside, and return it."""
    shutil.rmtree(work, ignore_errors=True)
    out = work / "report"
    out.mkdir(parents=True)
    stored_input.write(job.files, out)
    (run,) = job.runs
    executed, findings = job.run_here(run)
    first_part = _stored_tables(job.chapter) if run.published else {}
    job.write_report(out, run, executed, findings, first_part)
    zip_file = shutil.make_archive(str(out), "zip", root_dir=out)
    shutil.move(zip_file, out)
    return out


def _stored_tables(chapter: RunnableChapter) -> Tables:
    tables = json.loads((chapter.folder / STORED_TABLES).read_text("utf-8"))
    return {name: pd.DataFrame(columns) for name, columns in tables.items()}
