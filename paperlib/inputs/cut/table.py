"""The result of the third step: a row for each number, with its labels and its position."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from paperlib.inputs.cut.areas import Area
from paperlib.inputs.cut.headings import Heading
from paperlib.inputs.grid.grid import Cells, Grid, text_of
from paperlib.inputs.names.vocabulary import STATED_TOTALS


@dataclass(frozen=True)
class Table:
    """A file's numbers. The next step reads it, and never changes it.

    Attributes
    ----------
    frame
        Each number's `row`, `column`, `cell`, `value` and stated `unit`; as categories, its
        `quantity` and its `source` (what the file calls that); and such labels as the file has:
        `age`, `year`, `sex`, `variant`, and any number like ``location:1`` or ``other:section``.
    areas, columns, titles
        The cells that it was cut from, each column's heading, and what is said of the whole.
    headings
        What the file calls each of the labels.
    named
        The quantities that the user named.
    inferred
        For a quantity that no heading or indicator names, what did: "title", "user" or "nothing".
    unused
        The indicators that were left out.
    """

    grid: Grid
    side: str
    frame: pd.DataFrame
    areas: list[Area]
    columns: dict[int, Heading]
    titles: list[str]
    headings: dict[str, str]
    named: set[str]
    inferred: dict[str, str]
    unused: list[str]
    is_fact_sheet: bool

    @property
    def name(self) -> str:
        """The file, and its sheet if it has several."""
        return self.grid.name

    @cached_property
    def quantities(self) -> dict[str, str]:
        """The quantities that it holds, with what the file first calls each."""
        firsts = self.frame.drop_duplicates("quantity")
        pairs = zip(firsts["quantity"], firsts["source"], strict=True)
        totals = () if self.is_fact_sheet else STATED_TOTALS
        return {quantity: source for quantity, source in pairs if quantity not in totals}

    def first_of(self, *roles: str) -> str | None:
        """The first of these quantities that the table holds; one that the user named wins."""
        held = [role for role in roles if role in self.quantities]
        return min(held, key=lambda role: role not in self.named, default=None)


def of_role(frame: pd.DataFrame, *roles: str) -> list[str]:
    """The names of a frame's columns for labels of these roles."""
    return [name for name in frame if name.partition(":")[0] in roles]


def labels(column: Cells | Sequence[Any]) -> pd.Categorical:
    """Store a column of labels once each, as trimmed text."""
    codes, distinct = _factorize(column)
    merged, texts = _factorize([text_of(cell) for cell in distinct])
    return pd.Categorical.from_codes(merged[codes], pd.Index(texts, dtype=object))


def _factorize(cells: Cells | Sequence[Any]) -> tuple[np.ndarray, Cells]:
    # Among strings alone, pandas before 3.1 compares only up to a NUL; so add what is no string.
    mixed = np.append(np.asarray(cells, dtype=object), np.array([object()]))
    codes, distinct = pd.factorize(mixed, use_na_sentinel=False)
    return codes[:-1], distinct[:-1]


def relabelled(column: pd.Series, where: np.ndarray, label: str) -> pd.Series:
    """Give some rows another label."""
    if label not in column.cat.categories:
        column = column.cat.add_categories([label])
    return column.mask(where, label)


def each_label(column: pd.Series, read: Callable[[str], Any], kind: type = bool) -> np.ndarray:
    """Apply `read` once to each distinct label, and return its answer for every row."""
    answers = [read(text) for text in column.cat.categories]
    if kind is bool:
        answers = [bool(answer) for answer in answers]
    by_label: np.ndarray = np.array(answers, dtype=kind)
    return by_label[column.cat.codes.to_numpy()]


def combinations(columns: Sequence[pd.Series]) -> tuple[np.ndarray, list[tuple[str, ...]]]:
    """Return each row's position among the distinct combinations of labels, and those."""
    key = combination_keys(columns)
    first = np.flatnonzero(np.diff(np.maximum.accumulate(key), prepend=-1))
    parts = [np.asarray(column.iloc[first], dtype=object) for column in columns]
    return key, list(zip(*parts, strict=True))


def combination_keys(columns: Sequence[pd.Series]) -> np.ndarray:
    """Number the distinct combinations of labels in the order that they first appear."""
    key = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        key = pd.factorize(key * len(column.cat.categories) + column.cat.codes.to_numpy())[0]
    return key


def combine(columns: Sequence[pd.Series], join: Callable[..., str]) -> pd.Categorical:
    """Join label columns into one, calling `join` once for each distinct combination."""
    key, distinct = combinations(columns)
    return labels([join(*parts) for parts in distinct]).take(key)
