"""The line chart in which what surveys found stands beside what models give."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from paperlib.paper.writer import Writer


def curves(
    page: Writer,
    name: str,
    caption: str,
    axes: tuple[str, str],
    found: Mapping[Any, pd.Series],
    models: Mapping[Any, pd.Series],
    height: float = 3.4,
) -> None:
    """Draw what was `found` in solid lines, and what `models` give in broken ones."""
    x_label, y_label = axes
    lines = {**found, **models}
    solid_styles = ["o-", "s-", "^-", "v-", "D-"]
    styles = solid_styles[: len(found)] + ["--", ":", "-."]
    ax = page.axes(x_label, y_label, size=(7, height))
    for label, style in zip(lines, styles, strict=False):
        ax.plot(lines[label].index, lines[label], style, ms=5, label=str(label))
    if all(line.min() >= 0 for line in lines.values()):
        ax.set_ylim(0)
    else:
        ax.axhline(0, color="black", lw=0.8)
    if all(pd.api.types.is_numeric_dtype(line.index) for line in lines.values()):
        ax.locator_params(axis="x", integer=True)
    ax.figure.legend(loc="outside right center")
    page.figure(ax, name, caption, f"Line chart of {y_label.lower()} by {x_label.lower()}.")
