"""A report's input: as its parameters name it, as its folder keeps it, and as its notebook does."""

from __future__ import annotations

import csv
import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs import export
from paperlib.inputs.chapters import INPUT_PARAMETERS, Run, RunnableChapter
from paperlib.inputs.grid.files import File, load
from paperlib.inputs.model_tables import named_table
from paperlib.inputs.populations.sex_ratios import typed_share_female
from paperlib.models.life_table import LifeTable
from paperlib.notices import Level, Notice

FOLDER = "input"
FILE_ROLES = ("data", "mortality", "sex_ratio")
MOST_CARRIED = 100_000
"""The most characters of rows that ``report.ipynb`` carries within itself."""

_planned: ContextVar[Run | None] = ContextVar("planned", default=None)


@contextmanager
def planned(run: Run) -> Iterator[None]:
    """Within this block a `Report` takes this run, so that a batch reads its file only once."""
    token = _planned.set(run)
    try:
        yield
    finally:
        _planned.reset(token)


def run_of(chapter: RunnableChapter, namespace: Mapping[str, Any]) -> Run:
    """Check a notebook's parameters, and read the data that they name."""
    if run := _planned.get():
        return run
    values = {name: namespace.get(name, one.default) for name, one in chapter.parameters.items()}
    inputs = {name: values.pop(name) for name in INPUT_PARAMETERS if name in values}
    inputs |= inputs.pop("input_options", None) or {}
    inputs = {name: value for name, value in inputs.items() if value is not None}
    kept = namespace.get("kept_input", {"sha256": {}})
    for role in FILE_ROLES:
        path = inputs.get(role)
        if isinstance(path, str) and path in kept["sha256"]:
            if (file := _copy_in_folder(path, kept["sha256"][path])) is None:
                return _run_on_kept_rows(chapter, values, inputs, kept)
            inputs[role] = file
    return _run(chapter, values, inputs)


def _run(chapter: RunnableChapter, values: Mapping[str, Any], inputs: Mapping[str, Any]) -> Run:
    options = snapshot(inputs)
    runs, _ = chapter.plan(values, options.pop("data", None), options)
    return runs[0]


def _copy_in_folder(path: str, checksum: str) -> File | None:
    """Another report's folder may hold another file of this name, but not with this checksum."""
    with suppress(OSError, InputError):
        if checksum in Path("run.json").read_text("utf-8"):
            return File(Path(path).name, load(path).data)
    return None


def kept(run: Run, inputs: Mapping[str, Any], files: Mapping[str, File]) -> dict[str, Any]:
    """What a report's notebook knows of its `inputs`: the rows that it used, and no others.

    `files` are those among the inputs, by their paths from the report's folder.
    """
    rows = export.as_inputs(run.everyone or [run.population])
    if len(rows["data"]) + len(rows.get("mortality", "")) > MOST_CARRIED:
        rows = {}
    elif inputs.get("survival"):
        rows["survival"] = inputs["survival"]
    if len(run.everyone) > 1:
        rows |= {
            k: v for k, v in zip(("location", "year"), run.population.choice, strict=True) if v
        }
    return {
        "sha256": {path: hashlib.sha256(file.data).hexdigest() for path, file in files.items()},
        "inputs": {name: value for name, value in inputs.items() if value is not None},
        "name": run.name,
        "rows": rows,
        "notices": [(notice.text, notice.level.name, notice.option) for notice in run.notices],
        "conditions": run.population.conditions,
    }


def kept_rows(kept: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs that give a report again from the rows that its notebook has `kept`."""
    rows = dict(kept["rows"])
    for role in rows.keys() & {"data", "mortality"}:
        rows[role] = File(f"{role}.csv", rows[role].encode())
    return rows


def kept_notices(kept: Mapping[str, Any]) -> list[Notice]:
    """What the reader had to tell of those rows, when it read them in their file."""
    notices = [Notice(text, Level[level], option) for text, level, option in kept["notices"]]
    return [*notices, Notice("The report's folder was not found, so its notebook's rows are used.")]


def _run_on_kept_rows(
    chapter: RunnableChapter,
    values: Mapping[str, Any],
    inputs: Mapping[str, Any],
    kept: Mapping[str, Any],
) -> Run:
    """Survival and the sex ratio can be changed, but other rows cannot be chosen."""
    names = {*inputs, *kept["inputs"]}
    changed = {name for name in names if repr(inputs.get(name)) != repr(kept["inputs"].get(name))}
    if "data" not in kept["rows"] or changed - {"mortality", "sex_ratio"}:
        raise InputError(
            f"This needs the report's input, {' and '.join(kept['sha256'])}, which is not beside "
            "the notebook. Open it in the report's folder, or give papermill that with --cwd."
        )
    rows = kept_rows(kept)
    if "mortality" in changed:
        rows.pop("radix", None)
    run = _run(chapter, values, rows | {name: inputs.get(name) for name in changed})
    notices = kept_notices(kept)
    if changed:  # and so what was said of survival may no longer hold
        notices = [notice for notice in notices if notice.level is Level.WARNING]
    population = replace(run.population, conditions=tuple(kept["conditions"]))
    return replace(run, population=population, name=kept["name"], notices=notices)


def snapshot(inputs: Mapping[str, Any], taken: Iterable[str] = ()) -> dict[str, Any]:
    """Turn each file or table among a run's `inputs` into a `File`, named without its folder.

    No two get the same name, or one that is `taken`.
    """
    names_in_use = {name.casefold() for name in taken}
    files: dict[str, File] = {}
    for role in FILE_ROLES:
        file = _as_file(role, inputs.get(role))
        if file is None:
            continue
        name = Path(file.name).name
        while name.casefold() in names_in_use:
            name = f"{role}-{name}"
        names_in_use.add(name.casefold())
        files[role] = File(name, file.data)
    return {**inputs, **files}


def _as_file(role: str, source: Any) -> File | None:
    if isinstance(source, File):
        return source
    if isinstance(source, LifeTable):
        source = export.life_table(source)
    if isinstance(source, pd.DataFrame):
        table = source.to_csv(
            index=any(source.index.names), lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC
        )
        return File(f"{role}.csv", table.encode("utf-8-sig"))
    if isinstance(source, str | os.PathLike) and not is_typed_value(role, source):
        return load(source)
    if role == "data" and source is not None:
        raise InputError(f"data must be a file's name or a DataFrame, not {type(source).__name__}.")
    return None


def is_typed_value(role: str, source: Any) -> bool:
    """Whether an input is a model table's name or a sex ratio, rather than a file's name."""
    if role == "data" or isinstance(source, os.PathLike):
        return False
    if role == "mortality":
        return bool(named_table(source))
    return typed_share_female(source) is not None


def write(files: list[File], folder: Path) -> None:
    """Put the files into an output folder."""
    for file in files:
        (folder / FOLDER).mkdir(exist_ok=True)
        (folder / FOLDER / file.name).write_bytes(file.data)
