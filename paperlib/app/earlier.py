"""Find what an earlier run was given, from its output folder or its ``report.ipynb`` alone.

Nothing in either is executed. What a release meant by an input is put in today's terms.
"""

from __future__ import annotations

import ast
import base64
import hashlib
import json
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from paperlib.app.cells import is_code, read_cells, tags
from paperlib.app.job import RECORD
from paperlib.errors import InputError
from paperlib.inputs.chapters import INPUT_PARAMETERS, chapter
from paperlib.inputs.grid.files import File, expanded, load
from paperlib.inputs.options import Options, option_for
from paperlib.inputs.populations.loading import table_of
from paperlib.inputs.populations.surveys import USE
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import flag
from paperlib.notices import Notice, warning
from paperlib.report import stored_input

_DAMAGED = (ValueError, KeyError, IndexError, TypeError, AttributeError, SyntaxError, zlib.error)
_ON_LAYOUT = {"cells", "sheet", "column", "mortality_cells", "mortality_sheet", "mortality_column"}
_GIVES_WAY_TO = {
    "target_tfr": "target_prevalence",
    "target_rate": "target_tfr",
    "rate_per_1000": "share_sterilised",
}
_OLD_DEFAULTS = {"effectiveness": (1, 0.85, 0.9), "attrition": (0, 0.3), "fall": ("gradual",)}


@dataclass
class EarlierRun:
    """The arguments for `rerun` that give a run again, and `notices` on how they were found.

    `inputs` are the data and the input options. `kept` is what a notebook carries of their files,
    and `ranges` are the options that point at the cells that were read in them.
    """

    chapter: str
    release: str
    parameters: dict[str, Any]
    inputs: dict[str, Any]
    checksums: list[str]
    each: bool = False
    kept: dict[str, Any] = field(default_factory=dict)
    ranges: dict[str, Any] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)


def earlier_run(
    source: str, parameters: Mapping[str, Any], inputs: Mapping[str, Any]
) -> EarlierRun:
    """Read an earlier run. The `parameters` and `inputs` that are given here replace its own."""
    path = expanded(source)
    notebook = path / "report.ipynb" if path.is_dir() else path
    given = {name: value for name, value in inputs.items() if value is not None}
    try:
        if (path / RECORD).is_file() or path.name == RECORD:
            run = _from_record(notebook.with_name(RECORD))
        else:
            run = _from_notebook(notebook)
        _find_files(run, notebook.parent, given)
    except InputError:
        raise
    except (OSError, *_DAMAGED):
        raise InputError(
            f"{source} is not an output folder of `paperlib rerun`, or the report.ipynb of one."
        ) from None
    if run.release.startswith("1."):
        _from_release_1(run, parameters)
    for given_way, winner in _GIVES_WAY_TO.items():
        if given_way in parameters and winner in run.parameters:
            run.parameters[winner] = None
    run.parameters |= parameters
    return run


def _from_record(path: Path) -> EarlierRun:
    record = json.loads(path.read_text("utf-8"))
    inputs = {"data": record["data"], **record["input_options"]}
    if path.parent.joinpath("..", "index.html").exists() and "reports" not in record:
        with suppress(OSError):  # in a batch, only the notebook says which population it was
            inputs = _from_notebook(path.with_name("report.ipynb")).inputs
    checksums = [one["sha256"] for one in record["inputs"]]
    release, is_batch = record["versions"]["paperlib"], "reports" in record
    run = EarlierRun(record["chapter"], release, record["parameters"], inputs, checksums, is_batch)
    run.ranges = record.get("ranges", {})
    return run


def _from_notebook(path: Path) -> EarlierRun:
    values: dict[str, Any] = {}
    calls = []
    for cell in filter(is_code, read_cells(path)):
        with suppress(SyntaxError):  # a cell of the user's own may hold IPython's magics
            tree = ast.parse(cell["source"])
            calls += [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
            if tags(cell) & {"parameters", "injected-parameters"} or cell.get("id") == "input":
                values |= _assigned(tree)
    opening = [call for call in calls if getattr(call.func, "id", "") in ("Report", "Page")][0]
    metadata = json.loads(path.read_text("utf-8"))["metadata"]
    release = "1.0" if ast.unparse(opening.func) == "Page" else "1.1"
    release = metadata.get("paperlib", {}).get("version", release)
    kept = values.pop("kept_input", {})
    inputs = {name: values.pop(name) for name in INPUT_PARAMETERS if name in values}
    inputs |= inputs.pop("input_options", None) or {}
    name = ast.literal_eval(opening.args[0])
    return EarlierRun(name, release, values, inputs, checksums=[], kept=kept)


def _assigned(tree: ast.Module) -> dict[str, Any]:
    values = {}
    for node in tree.body:
        if isinstance(node, ast.AnnAssign | ast.Assign) and node.value:
            target = node.target if isinstance(node, ast.AnnAssign) else node.targets[0]
            values[ast.unparse(target)] = ast.literal_eval(node.value)
    return values


def _find_files(run: EarlierRun, folder: Path, given: Mapping[str, Any]) -> None:
    """Put files in place of their paths: as given now, from the folder, or from the notebook."""
    run.inputs = {name: value for name, value in run.inputs.items() if value is not None}
    for role in stored_input.FILE_ROLES:
        path = run.inputs.get(role)
        if role in given or not isinstance(path, str) or stored_input.is_typed_value(role, path):
            continue
        if file := _kept_file(run, folder, path):
            run.inputs[role] = file
            own = [option_for("" if role == "data" else role, name) for name in ("cells", "sheet")]
            if role != "sex_ratio" and not given.keys() & _ON_LAYOUT:
                run.inputs |= {name: run.ranges[name] for name in own if name in run.ranges}
        elif run.kept.get("rows"):
            run.inputs = stored_input.kept_rows(run.kept)
            run.notices += stored_input.kept_notices(run.kept)
            break
        else:
            name = PureWindowsPath(path).name
            raise InputError(f"That run did not keep its file {name}. Give it with {flag(role)}.")
    run.inputs |= given
    if "data" in given and run.checksums and _checksum(load(given["data"])) not in run.checksums:
        run.notices.append(warning(f"{given['data']} is not the file that the earlier run read."))


def _kept_file(run: EarlierRun, folder: Path, path: str) -> File | None:
    """Only a copy in the run's own folder of inputs counts, wherever a record may point."""
    *folders, name = PureWindowsPath(path).parts
    if run.release.startswith("1.0") or folders not in (["input"], ["..", "input"]):
        return None
    copy, carried = folder.joinpath(*folders, name), run.kept.get(path, {})
    checksum = carried.get("sha256") or run.kept.get("sha256", {}).get(path, "")
    with suppress(OSError):
        if copy.is_file() and checksum in (folder / RECORD).read_text("utf-8"):
            return File(name, load(copy).data)
    if "content" in carried:  # as releases 1.1 and 1.2 had it
        packed = base64.b64decode(carried["content"])
        return File(name, zlib.decompressobj().decompress(packed, stored_input.MOST_CARRIED))
    return None


def _checksum(file: File) -> str:
    return hashlib.sha256(file.data).hexdigest()


def _from_release_1(run: EarlierRun, replaced: Mapping[str, Any]) -> None:
    """Keep the meaning that the parameters and the rates had."""
    run.notices.append(
        warning("Release 1 made that run. The changelog lists the results that differ from its.")
    )
    left_to_file = run.parameters.pop("from_file", "first_age married_per_person").split()
    for name, default in {"first_age": 20, "married_per_person": 0.2}.items():
        if name in left_to_file and run.parameters.get(name) == default:
            run.parameters[name] = None
    for name, defaults in _OLD_DEFAULTS.items():
        if name not in replaced and run.parameters.get(name) in defaults:
            default = chapter(run.chapter).parameters[name].default
            run.notices.append(
                warning(
                    f"{name} is {run.parameters[name]}, as in the earlier run. For today's "
                    f"default, add -p {name} {default}."
                )
            )
    if run.inputs.get("data") is None or "rates" in run.inputs:
        return
    options = {name: value for name, value in run.inputs.items() if name != "data"}
    headings = {}
    with suppress(InputError):  # which the rerun itself will tell
        headings = table_of(run.inputs["data"], Reading(Options.from_values(options))).quantities
    if "married" not in headings or chapter(run.chapter).about["kind"] != "fertility":
        return
    has_old_heading = headings.get("asfr") == "asfr" or headings.get("maternity") == "maternity"
    has_use = headings.keys() & {*USE, "protected"}
    if run.release.startswith("1.0"):
        is_of_wives = "net_maternity" not in headings
    else:
        is_of_wives = has_old_heading and headings["married"] == "married" and not has_use
    if is_of_wives:
        run.inputs["rates"] = "married"
        run.notices.append(warning("The rates are read as those of wives, as in the earlier run."))
