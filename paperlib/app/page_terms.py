"""How messages name things on the website's Run page, which has fields in place of options."""

from __future__ import annotations

from dataclasses import fields

from paperlib.inputs.options import Options
from paperlib.inputs.terms import Terms
from paperlib.paper.chapter import Chapter

LABELS = {option.name: option.name.replace("_", " ").capitalize() for option in fields(Options)}
"""What the page calls each input option."""
LABELS |= {
    "mortality": "Survival",
    "location": "Place",
    "survival": "Survival measure",
    "mortality_cells": "Life-table cells",
    "mortality_sheet": "Life-table sheet",
    "mortality_column": "Life-table column",
}


class PageTerms(Terms):
    """The page makes one report at a time, and shows the examples and the grid itself."""

    or_each = ""

    def option(self, name: str) -> str:
        return f"“{LABELS[name]}”"

    def setting(self, *pairs: tuple[str, str]) -> str:
        values: dict[str, list[str]] = {}
        for name, value in pairs:
            values.setdefault(name, []).append(value)
        settings = (f"{self.option(name)} to {', '.join(values[name])}" for name in values)
        return f"set {' and '.join(settings)}"

    def example(self, chapter: str) -> str:
        return "the example under “Your data”"

    def chapter(self, name: str) -> str:
        return f"“{Chapter.named(name).about['title']}”"

    def grid(self) -> str:
        return "the grid under “Your data”"
