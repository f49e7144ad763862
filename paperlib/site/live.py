"""Put JupyterLite into the site, with every chapter's notebook and the wheels that they need."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from paperlib.app.cells import Cell, read_cells
from paperlib.errors import RunError
from paperlib.inputs.chapters import chapters
from paperlib.site import runtime, wheels
from paperlib.site.links import LIVE_APP, LIVE_FOLDER
from paperlib.site.live_cells import live_cells

_KERNEL_EXTENSION = "@jupyterlite/pyodide-kernel-extension"
_FROM_KERNEL_TO_FOLDER = "../../../../"
"""The kernel finds a wheel from its own script, in ``extensions/@jupyterlite/NAME/static``."""
_KERNEL = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
_LIST_OF_FILES = "all.json"
_SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 2},
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
    # A chapter's link opens one file, so nothing may put a student's work into another.
    "@jupyterlab/mainmenu-extension:plugin": {
        "menus": [{"id": "jp-mainmenu-file", "disabled": True}]
    },
    "@jupyterlab/shortcuts-extension:shortcuts": {
        "shortcuts": [
            {
                "command": "docmanager:save-as",
                "keys": ["Accel Shift S"],
                "selector": "body",
                "disabled": True,
            }
        ]
    },
}
# These lead to apps, icons and checkpoints that the site lacks, put long tables in a small box, or
# call the book's own notebooks untrusted.
_DISABLED = [
    "@jupyter-notebook/console-extension:scratchpad-console",
    "@jupyter-notebook/notebook-extension:checkpoints",
    "@jupyter-notebook/notebook-extension:open-tree-tab",
    "@jupyter-notebook/notebook-extension:scroll-output",
    "@jupyter-notebook/notebook-extension:tab-icon",
    "@jupyter-notebook/notebook-extension:trusted",
    "@jupyterlite/notebook-application-extension:logo",
    "@jupyter-notebook/lab-extension:interface-switcher",
    "@jupyter-notebook/application-extension:pages",
    # It gives Python the browser's files, which no chapter needs. Python then waits on it at
    # every import, and all of a site's tabs share it.
    "@jupyterlite/application-extension:service-worker-manager",
]
_OUR_TAGS = """\
<link rel="icon" href="../../_static/icon.svg">
<link rel="stylesheet" href="../../_static/live.css">
<script defer src="../../_static/live-file.js"></script>
<script defer src="../../_static/live.js"></script>
</head>"""


def write(site: Path, has_runtime: bool) -> None:
    """Write the live notebooks. They use the site's own copy of Pyodide, if it `has_runtime`."""
    out = site / LIVE_FOLDER
    shutil.rmtree(out, ignore_errors=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        build_jupyterlite(out, Path(scratch), wheels.wheels(), has_runtime)
    cells = {
        one.notebook.name: live_cells(read_cells(one.notebook), number)
        for number, one in enumerate(chapters(), start=1)
    }
    add_notebooks(out, cells)
    page = out / LIVE_APP / "index.html"
    page.write_text(page.read_text("utf-8").replace("</head>", _OUR_TAGS), "utf-8")


def build_jupyterlite(
    out: Path, scratch: Path, packed: Mapping[str, bytes], has_runtime: bool
) -> None:
    """Build the app, with a kernel that installs the wheels that are `packed`, by file name."""
    addresses = [f"{_FROM_KERNEL_TO_FOLDER}wheels/{name}" for name in packed]
    build_options = {
        "apps": [LIVE_APP],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": True,  # whatever other extensions are installed here
        "federated_extensions": [str(_kernel_extension())],
        "output_dir": str(out),
    }
    files = {
        "jupyter_lite_config.json": {"LiteBuildConfig": build_options},
        "jupyter-lite.json": _page_config(runtime.PACKAGES + addresses, has_runtime),
        "overrides.json": _SETTINGS,
    }
    for name, content in files.items():
        (scratch / name).write_text(json.dumps(content), "utf-8")
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-m", "jupyterlite_core", "build"],
        cwd=scratch,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        raise RunError(f"JupyterLite did not build.\n{(done.stdout + done.stderr)[-2000:]}")
    (out / "wheels").mkdir()
    for name, wheel in packed.items():
        (out / "wheels" / name).write_bytes(wheel)


def add_notebooks(out: Path, notebooks: Mapping[str, list[Cell]]) -> None:
    """Write each notebook from its cells, and the list that the app reads in place of a folder.

    JupyterLite's own command can write that list too, but needs all of Jupyter's server to do so.
    """
    (out / "files").mkdir(exist_ok=True)
    entries = []
    for name, cells in notebooks.items():
        about = {"metadata": {"kernelspec": _KERNEL}, "nbformat": 4, "nbformat_minor": 5}
        size = (out / "files" / name).write_text(json.dumps({"cells": cells} | about), "utf-8")
        entries.append(_entry(name, "notebook") | {"size": size})
    folder = _entry("", "directory") | {"format": "json", "content": entries}
    (out / "api" / "contents").mkdir(parents=True, exist_ok=True)
    (out / "api" / "contents" / _LIST_OF_FILES).write_text(json.dumps(folder), "utf-8")


def _entry(name: str, kind: str) -> dict[str, Any]:
    """Describe a file as Jupyter's server would. A fixed date keeps the build repeatable."""
    dates = dict.fromkeys(["created", "last_modified"], "2000-01-01T00:00:00Z")
    blanks = dict.fromkeys(["content", "format", "mimetype", "size"])
    return {"name": name, "path": name, "type": kind, "writable": True} | dates | blanks


def _kernel_extension() -> Path:
    """Where pip has put the kernel's part for the browser."""
    files = distribution("jupyterlite-pyodide-kernel").files or []
    ending = f"{_KERNEL_EXTENSION}/package.json"
    return Path(next(f for f in files if f.as_posix().endswith(ending)).locate()).resolve().parent


def _page_config(packages: list[str], has_runtime: bool) -> dict[str, Any]:
    """JupyterLite finds an address that starts with ``./`` from its own folder."""
    folder = f"./../{runtime.FOLDER}/" if has_runtime else runtime.OFFICIAL
    kernel = {
        "pyodideUrl": f"{folder}pyodide.mjs",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {"packages": packages},
    }
    return {
        "jupyter-lite-schema-version": 0,
        "jupyter-config-data": {
            "appName": "Live notebook",
            "appUrl": f"./{LIVE_APP}",
            "contentsAllJsonFile": _LIST_OF_FILES,
            "disabledExtensions": _DISABLED,
            "exposeAppInBrowser": True,  # for live.js
            "litePluginSettings": {f"{_KERNEL_EXTENSION}:kernel": kernel},
        },
    }
