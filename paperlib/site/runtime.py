"""The Python that runs in the browser, and the fields of the Run page's form."""

from __future__ import annotations

import hashlib
import json
import os
from dataclasses import fields
from pathlib import Path
from typing import Any

from paperlib.app.page_grid import roles
from paperlib.app.page_terms import LABELS
from paperlib.errors import InputError, reason
from paperlib.inputs.chapters import INPUT_PARAMETERS, RunnableChapter, chapter, chapters
from paperlib.inputs.options import Options
from paperlib.inputs.populations import FACT_SHEET
from paperlib.inputs.populations.places import alias

PYODIDE = "314.0.3"
OFFICIAL = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/"
FOLDER = "pyodide"
ARCHIVE = "paperlib-for-browsers.zip"
WITH_PYODIDE = "PAPERLIB_WITH_PYODIDE"
"""Tells the Sphinx extension that the site will hold the runtime."""

PACKAGES = ["numpy", "pandas", "matplotlib"]
LIVE_PACKAGES = ["micropip", "scipy"]
"""What the live notebooks need as well."""
CORE = [
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "python_stdlib.zip",
    "pyodide-lock.json",
]

_OPTIONS_WITH_OWN_FIELDS = ("mortality", "location", "year")
_TOTALS = "With only a TFR and a contraceptive prevalence"
_BIRTH_RATES = "With birth rates by age, or a country"
_SURVEY = "With births, marriage and contraception by age"


def runtime_files(folder: Path) -> dict[str, bytes]:
    """Return the files of a Pyodide distribution that the site loads, having checked them."""
    try:
        files = {name: (folder / name).read_bytes() for name in CORE}
        if PYODIDE.encode() not in files["pyodide.mjs"]:
            raise _wrong_pyodide(f"{folder} holds another release of Pyodide.")
        for package in needed(json.loads(files["pyodide-lock.json"]), PACKAGES + LIVE_PACKAGES):
            name = Path(package["file_name"]).name
            files[name] = (folder / name).read_bytes()
            if hashlib.sha256(files[name]).hexdigest() != package["sha256"]:
                raise _wrong_pyodide(f"{folder / name} does not match pyodide-lock.json.")
    except OSError as error:
        raise _wrong_pyodide(f"Cannot read {error.filename}: {reason(error)}.") from None
    except (KeyError, TypeError, json.JSONDecodeError, UnicodeError):
        raise _wrong_pyodide(f"{folder / 'pyodide-lock.json'} is damaged.") from None
    return files


def _wrong_pyodide(fault: str) -> InputError:
    return InputError(
        f"{fault} Give --pyodide the unpacked folder of Pyodide {PYODIDE}, with its packages."
    )


def needed(lock: dict[str, Any], packages: list[str]) -> list[dict[str, Any]]:
    """Return the lock file's entries for some packages and all that they depend on."""
    entries = {}
    waiting = list(packages)
    while waiting:
        name = waiting.pop(0)
        if name not in entries:
            entries[name] = lock["packages"][name]
            waiting += entries[name]["depends"]
    return list(entries.values())


def manifest(root: str) -> dict[str, Any]:
    """Describe the page's form and runtime; `root` leads from the page to the site's root."""
    world = chapter("world").table("fertility.csv.gz")
    return {
        "runtime": f"{root}{FOLDER}/" if os.environ.get(WITH_PYODIDE) else OFFICIAL,
        "packages": PACKAGES,
        "downloads": f"{root}downloads/",
        "archive": ARCHIVE,
        "chapters": [_form_entry(book_chapter) for book_chapter in chapters()],
        "needs": [_TOTALS, _BIRTH_RATES, _SURVEY],
        "countries": sorted(set(world["location"]), key=alias),
        "years": sorted(set(world["year"]), reverse=True),
        "roles": {"data": roles(""), "mortality": roles("mortality")},
        "options": [
            {
                **option.metadata,
                "name": option.name,
                "label": LABELS[option.name],
            }
            for option in fields(Options)
            if option.name not in _OPTIONS_WITH_OWN_FIELDS
        ],
    }


def _form_entry(chapter: RunnableChapter) -> dict[str, Any]:
    takes_series = chapter.about.get("series", False)
    is_fact_sheet = chapter.about["kind"] == FACT_SHEET
    needs_wives = takes_series or "prevalence" in chapter.about["headline"]
    needs = _BIRTH_RATES if chapter.about["kind"] == "fertility" and not needs_wives else _SURVEY
    if is_fact_sheet:
        needs = _TOTALS
    return {
        "name": chapter.name,
        "question": chapter.question,
        "needs": needs,
        "population": chapter.about["population"],
        "example": f"{chapter.name}-{chapter.example.name}",
        "series": takes_series,
        "factSheet": is_fact_sheet,
        "countries": needs == _BIRTH_RATES,  # which is all that the UN's figures give
        "parameters": [
            vars(parameter)
            for parameter in chapter.parameters.values()
            if parameter.name not in INPUT_PARAMETERS
        ],
    }
