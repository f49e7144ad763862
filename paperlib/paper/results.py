"""Our results, found by the labels under which ``published.csv`` lists the printed ones."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

Results: TypeAlias = pd.DataFrame | pd.Series | Mapping[str, float]
"""A table, or a list of results by name."""


def as_table(results: Results) -> pd.DataFrame:
    """A list becomes a table of one column, whose label is empty."""
    if isinstance(results, pd.DataFrame):
        return results
    return pd.Series(results, dtype=float).to_frame("")


def by_labels(results: Results) -> dict[tuple[str, str], float]:
    """Return each result under its row and column labels, as text."""
    table = as_table(results)
    values = {}
    for label, line in zip(table.index, table.to_numpy(float).tolist(), strict=True):
        row = ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)
        for column, value in zip(table.columns, line, strict=True):
            values[row, str(column)] = value
    return values


def values_at(given: Any, cells: Sequence[tuple[str, str]]) -> list[float]:
    """Look cells up in one number, a table, or a list that names some rows or columns."""
    if not isinstance(given, pd.DataFrame | pd.Series | Mapping):
        return [given] * len(cells)
    values = by_labels(given)
    looked_up = []
    for row, column in cells:
        places = [(row, column), (column, ""), (row, "")]
        looked_up.append(next((values[place] for place in places if place in values), 0.0))
    return looked_up
