"""Build the website with Jupyter Book, in a scratch copy so that the package stays untouched."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from paperlib.app import folders
from paperlib.errors import RunError
from paperlib.locations import ROOT
from paperlib.site import printing, runtime
from paperlib.version import __version__

RECORD = ".paperlib.json"
WITH_PDF = "PAPERLIB_WITH_PDF"
"""Tells the Sphinx extension that the site will hold the PDF, so may link to it."""

_NOTEBOOK_STARTS = re.compile(r"(?P<name>[\w-]+)\.ipynb: Executing")
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")


def build(
    out: Path,
    *,
    pdf: bool = False,
    pyodide: Path | None = None,
    progress: Callable[[str], object] = print,
) -> Path:
    """Run every notebook and write the site to `out`. A warning or a failed cell fails it.

    From the distribution in the folder `pyodide`, the site gets its own copy of the runtime.
    """
    folders.our_files(out, RECORD)
    runtime_files = {}
    if pyodide:
        runtime_files = runtime.runtime_files(pyodide)
    browser = None
    if pdf:
        browser = printing.find_browser()
    with tempfile.TemporaryDirectory(prefix="paperlib-", ignore_cleanup_errors=True) as scratch:
        source = Path(scratch) / "source"
        _copy_sources(source)
        _run_jupyter_book(source, _environment(pdf, pyodide), progress)
        site = source / "_build" / "html"
        for name, content in runtime_files.items():
            (site / runtime.FOLDER).mkdir(exist_ok=True)
            (site / runtime.FOLDER / name).write_bytes(content)
        if browser:
            progress("Printing the PDF...")
            printing.print_book(site, browser)
        folders.write_record(site, RECORD, version=__version__)
        folders.publish(site, out, RECORD)
    return out / "index.html"


def _copy_sources(source: Path) -> None:
    """Copy contents without permissions: an installed package may be read-only, or private."""
    names = [Path(name) for name in ("_config.yml", "_toc.yml", "index.md")]
    for folder in ("book", "notebooks"):
        names += [path.relative_to(ROOT) for path in (ROOT / folder).rglob("*") if path.is_file()]
    for name in names:
        if not any(part.startswith(".") for part in name.parts):
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / name, source / name)


def _environment(with_pdf: bool, pyodide: Path | None) -> dict[str, str]:
    """Return the variables for Jupyter Book's process. Our switches are never inherited."""
    environment = os.environ | {"PYTHONUTF8": "1", "NO_COLOR": "1"}
    for switch in (WITH_PDF, runtime.WITH_PYODIDE):
        environment.pop(switch, None)
    if with_pdf:
        environment[WITH_PDF] = "1"
    if pyodide:
        environment[runtime.WITH_PYODIDE] = "1"
    return environment


def _run_jupyter_book(
    source: Path, environment: dict[str, str], progress: Callable[[str], object]
) -> None:
    command = [sys.executable, "-u", "-c", "from jupyter_book.cli.main import main; main()"]
    progress("Building the book...")
    with subprocess.Popen(
        [*command, "build", ".", "--warningiserror", "--keep-going"],
        cwd=source,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        log = []
        try:
            for line in process.stdout or []:
                log.append(line)
                if running := _NOTEBOOK_STARTS.search(line):
                    progress(f"  running {running['name']}")
        except BaseException:
            process.kill()
            raise
    if process.returncode:
        raise RunError(f"the book did not build.\n{_what_went_wrong(source, log)}")


def _what_went_wrong(source: Path, log: list[str]) -> str:
    """Return the warnings, or else the end of the log; then the traceback of each failed cell."""
    lines = [line for line in log if "WARNING" in line or "ERROR" in line]
    if not lines:
        lines = log[-40:]
    tracebacks = [path.read_text("utf-8")[-2000:] for path in source.rglob("*.err.log")]
    details = _COLOUR_CODE.sub("", "".join(lines + tracebacks))
    return details.replace(str(source) + os.sep, "")
