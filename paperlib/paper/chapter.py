"""The chapters: each is a notebook in the table of contents with a folder in ``data/``.

A paper's folder holds no code:

``input.csv``
    The paper's inputs.
``published.csv``
    Each result that it prints, with our verdict. See `paperlib.paper.rows`.
``claims.csv``
    Its equations and claims. See `paperlib.paper.claims`.
``restored.csv``
    The inputs that we read otherwise than our copy prints them, with the evidence.
``chapter.toml``
    Its title, its errors, and what its authors rounded.
"""

from __future__ import annotations

import re
import tomllib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from paperlib.errors import InputError, suggestion
from paperlib.locations import DATA, NOTEBOOKS, ROOT


@dataclass(frozen=True)
class Chapter:
    """One chapter, by the name that the commands use."""

    name: str

    @classmethod
    def all(cls) -> list[Self]:
        """All the chapters, in the book's order."""
        contents = (ROOT / "_toc.yml").read_text("utf-8")
        names = re.findall(r"file: notebooks/([\w-]+)", contents)
        return [cls(name) for name in names if (DATA / name / "chapter.toml").exists()]

    @classmethod
    def named(cls, name: str) -> Self:
        """The chapter with this name, or an `InputError` that offers the nearest."""
        by_name = {chapter.name: chapter for chapter in cls.all()}
        if name not in by_name:
            raise InputError(f"There is no chapter {name!r}.{suggestion(name, by_name)}")
        return by_name[name]

    @property
    def folder(self) -> Path:
        """Its inputs and published figures."""
        return DATA / self.name

    @property
    def notebook(self) -> Path:
        """Its notebook, with the outputs of the published run."""
        return NOTEBOOKS / f"{self.name}.ipynb"

    @cached_property
    def about(self) -> dict[str, Any]:
        """The content of its ``chapter.toml``."""
        return tomllib.loads((self.folder / "chapter.toml").read_text("utf-8"))

    @property
    def verdicts(self) -> list[str]:
        """What ``chapter.toml`` concludes, of the paper and of each error, with any marks."""
        tables = [self.about, *self.about.get("findings", {}).values()]
        keys = ("in_brief", "verdict", "title", "overturns", "matters")
        return [table[key] for table in tables for key in keys if key in table]

    def has(self, file: str) -> bool:
        """Whether its folder holds this file."""
        return (self.folder / file).exists()

    def table(self, file: str) -> pd.DataFrame:
        """A CSV file of its folder, with every cell as text."""
        return pd.read_csv(self.folder / file, dtype=str, keep_default_na=False)
