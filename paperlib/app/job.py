"""A rerun's checked input, and the folder of one report: its notebook, page, tables and record."""

from __future__ import annotations

import json
import platform
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from paperlib.app import folders, formats, kernels, report_notebook, report_page
from paperlib.app.cells import Cell, Notebook, run_cells, tags
from paperlib.app.ledgers import recompute
from paperlib.app.workbook import workbook
from paperlib.errors import InputError, RunError, SeveralPlacesError
from paperlib.inputs.chapters import INPUT_PARAMETERS, Run, RunnableChapter
from paperlib.inputs.grid.files import File
from paperlib.inputs.populations import Populations
from paperlib.notices import Notice
from paperlib.report import stored_input
from paperlib.report.findings import Findings
from paperlib.report.report import findings_in
from paperlib.version import __version__

RECORD = "run.json"
Tables: TypeAlias = dict[str, pd.DataFrame]
_LAST_CELL = """from pathlib import Path
from paperlib.report.report import findings_in
Path({path!r}).write_text(findings_in(globals()).to_json(), "utf-8")"""


def papers_tables(chapter: RunnableChapter) -> Tables:
    """The tables that the first part of a chapter saves."""
    paper, _variables = recompute(chapter)
    return paper.tables


@dataclass(frozen=True)
class Job:
    """What a rerun has to do.

    Attributes
    ----------
    inputs
        The data and the input options. Each file among them has been loaded, as a `File`.
    each
        Whether it is a batch, in which each report has a folder of its own within the output.
    runs
        One for each report.
    populations
        What was read from the inputs.
    """

    chapter: RunnableChapter
    inputs: dict[str, Any]
    each: bool
    runs: list[Run]
    populations: Populations

    @classmethod
    def planned(
        cls,
        name: str,
        data: Any,
        parameters: Mapping[str, Any],
        options: Mapping[str, Any],
        each: bool = False,
        taken_names: Sequence[str] = (),
        may_become_batch: bool = False,
    ) -> Job:
        """Check the parameters and read the input. No stored file gets one of the `taken_names`.

        A job that `may_become_batch` reports on every place of a fact sheet, if none is chosen.
        """
        chapter = RunnableChapter.named(name)
        if "input_options" in parameters:
            raise InputError("Give input options by their own names, such as --units, not with -p.")
        inputs = {"data": data}
        inputs |= {key: value for key, value in options.items() if value is not None}
        inputs |= {key: parameters[key] for key in INPUT_PARAMETERS if key in parameters}
        inputs = stored_input.snapshot(inputs, taken_names)

        settings = {key: value for key, value in parameters.items() if key not in INPUT_PARAMETERS}
        input_options = {key: value for key, value in inputs.items() if key != "data"}
        try:
            runs, populations = chapter.plan(settings, inputs["data"], input_options, each=each)
        except SeveralPlacesError:
            if not may_become_batch:
                raise
            each = True
            runs, populations = chapter.plan(settings, inputs["data"], input_options, each=each)
            populations.notices.append(Notice("Each place gets a report (--location chooses one)."))
        return cls(chapter, inputs, each, runs, populations)

    @property
    def files(self) -> list[File]:
        """The files that the output keeps."""
        return [value for value in self.inputs.values() if isinstance(value, File)]

    @property
    def _input_folder(self) -> str:
        """The path from a report's folder to those files."""
        if self.each:
            return f"../{stored_input.FOLDER}"
        return stored_input.FOLDER

    def run_here(self, run: Run) -> tuple[Notebook, Findings]:
        """Run a report's cells in this process, as a batch and a browser do."""
        notebook, variables = self.notebook(run), {"__name__": "__main__"}
        try:
            with stored_input.planned(run):
                cells = run_cells(notebook["cells"], variables)
        except (InputError, OSError, MemoryError):
            raise
        except Exception as error:
            raise RunError(f"the notebook failed ({type(error).__name__}: {error}).") from error
        return notebook | {"cells": cells}, findings_in(variables)

    def run_papermill(
        self, run: Run, folder: Path, on_cell: Callable[[int, int], object]
    ) -> tuple[Notebook, Findings, Tables]:
        """Run a report's notebook in the `folder` that has its input, as its user could.

        The book's own run has the tables of the paper too, which are made while the kernel works.
        """
        self.write_record(folder, run)
        notebook = self.notebook(run)
        total = len(notebook["cells"])
        first_part = cache(lambda: papers_tables(self.chapter) if run.published else {})

        def meanwhile(cell: Cell, cell_index: int) -> None:
            on_cell(cell_index, total)
            if not tags(cell):  # the parameters and the input take the kernel no time
                first_part()

        with tempfile.TemporaryDirectory(prefix="paperlib-") as scratch:
            path = Path(scratch, "findings.json")
            last_cell = report_notebook.code_cell("findings", _LAST_CELL.format(path=str(path)))
            notebook["cells"].append(last_cell)
            executed = kernels.execute(notebook, folder, meanwhile)
            findings = Findings.from_json(path.read_text("utf-8"))
        executed["cells"].pop()
        executed.metadata.papermill.update(input_path=self.chapter.notebook.name)
        return executed, findings, first_part()

    def write_report(
        self, folder: Path, run: Run, executed: Notebook, findings: Findings, more_tables: Tables
    ) -> None:
        """Write a report's notebook, page, tables and record."""
        tables = findings.tables | {
            k: v for k, v in more_tables.items() if k not in findings.tables
        }
        (folder / "tables").mkdir(parents=True)
        for name, frame in tables.items():
            (folder / "tables" / f"{name}.csv").write_bytes(formats.csv_file(frame))
        (folder / "tables.xlsx").write_bytes(workbook(tables))
        notebook = json.dumps(executed, indent=1, sort_keys=True, ensure_ascii=False)
        (folder / "report.ipynb").write_text(notebook, "utf-8")
        page = report_page.render(self.chapter, run, findings.title, executed["cells"])
        (folder / "report.html").write_text(page, "utf-8")
        self.write_record(folder, run)

    def notebook(self, run: Run) -> Notebook:
        """Return the notebook that gives this run, with or without the command."""
        parameters = self._notebook_parameters(run)
        kept = None
        if self.files:
            inputs = {name: parameters[name] for name in INPUT_PARAMETERS if name in parameters}
            inputs |= inputs.pop("input_options") or {}
            files = {_recorded(file, self._input_folder): file for file in self.files}
            kept = stored_input.kept(run, inputs, files)
        return report_notebook.assemble(self.chapter, parameters, kept)

    def _notebook_parameters(self, run: Run) -> dict[str, Any]:
        """An input with no parameter of its own goes into the parameter ``input_options``."""
        inputs = self._recorded_inputs(self._input_folder)
        for name, choice in zip(("location", "year"), run.population.choice, strict=True):
            if choice and (self.each or inputs.get(name)):
                inputs[name] = choice
        declared = self.chapter.parameters
        parameters = {name: inputs[name] for name in declared if name in inputs}
        other_inputs = {name: value for name, value in inputs.items() if name not in declared}
        return parameters | {"input_options": other_inputs or None} | run.parameters

    def _recorded_inputs(self, input_folder: str) -> dict[str, Any]:
        return {name: _recorded(value, input_folder) for name, value in self.inputs.items()}

    def write_record(self, folder: Path, run: Run | None, **details: Any) -> None:
        """Write ``run.json`` for a report, or with no `run` for a whole batch."""
        input_folder = self._input_folder if run else stored_input.FOLDER
        if run:
            details = {"location": run.population.location, "year": run.population.year}
        input_options = self._recorded_inputs(input_folder)
        paths = {file.name: _recorded(file, input_folder) for file in self.files}
        if run and self.each:  # the batch's own choice may name other places
            input_options |= {
                name: choice
                for name, choice in zip(("location", "year"), run.population.choice, strict=True)
                if choice
            }
        (folder / RECORD).unlink(missing_ok=True)
        folders.write_record(
            folder,
            RECORD,
            chapter=self.chapter.name,
            **details,
            data=input_options.pop("data"),
            input_options=input_options,
            ranges=self.populations.ranges if self.files else {},
            parameters=self.runs[0].parameters,
            inputs=[
                {"file": paths.get(name, name), "sha256": checksum}
                for name, checksum in self.populations.checksums.items()
            ],
            notices=run.notices if run else self.populations.notices,
            versions=_software_versions(),
        )


def _recorded(value: Any, input_folder: str) -> Any:
    """Return an input as plain data. A file becomes the path of its copy in `input_folder`."""
    if isinstance(value, File):
        return f"{input_folder}/{value.name}"
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Mapping):
        return [f"{name}={one}" for name, one in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_recorded(item, input_folder) for item in value]
    if value is None or isinstance(value, int | float):
        return value
    return str(value)


@cache
def _software_versions() -> dict[str, str]:
    versions = {"paperlib": __version__, "python": platform.python_version()}
    for name in ("numpy", "scipy", "pandas", "matplotlib", "papermill"):
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return versions
