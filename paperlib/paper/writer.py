"""What both parts of a notebook write with: tables, figures and computed sentences.

Every output is plain Markdown or an image, so Jupyter shows it as it is. Its metadata tells the
website and the report what to number and caption.
"""

from __future__ import annotations

import base64
import json
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from paperlib.paper import figures, text
from paperlib.paper.chapter import Chapter
from paperlib.paper.outputs import show


def slug(*names: str) -> str:
    """Join names into an anchor.

    Examples
    --------
    >>> slug("varanasi", "printed Table 1")
    'varanasi-printed-table-1'
    """
    return "-".join(re.findall("[a-z0-9]+", " ".join(names).lower()))


class Writer:
    """The methods that `Paper` and `Report` share."""

    _anchor_prefix = ""
    """Keeps the anchors of a notebook's two parts apart."""

    axes = staticmethod(figures.axes)

    def __init__(self, chapter: Chapter) -> None:
        self.chapter = chapter
        self.tables: dict[str, pd.DataFrame] = {}

    def say(self, prose: str, /, **values: Any) -> None:
        """Show Markdown, with `values` filled in as by `str.format`. Their text stays text."""
        if values:
            show("text/markdown", text.filled(prose, values))
        else:
            show("text/markdown", text.unwrapped(prose))

    def table(
        self, name: str, caption: str, frame: Any, columns: Mapping[str, str] | str, fold: str = ""
    ) -> None:
        """Show a table, and `save` it.

        The `frame` is whatever makes a DataFrame. `columns` maps those to show to ``"Title"`` or
        ``"Title|format"``. Or it is one format, for all the columns of a frame that is shown with
        its index. With a line to `fold` it under, only that line is in view.
        """
        frame = pd.DataFrame(frame)
        if isinstance(columns, str):
            numbers = {title: f"{title}|{columns}" for title in frame}
            frame = frame.reset_index()
            columns = {title: str(title) for title in frame} | numbers
        self.save(name, frame)
        self._show_table(name, text.unwrapped(caption), text.frame_table(frame, columns), fold)

    def save(self, name: str, frame: Any) -> None:
        """Keep a table for a rerun's ``tables`` folder, at full precision."""
        self.tables[name] = pd.DataFrame(frame)

    def figure(self, ax: Any, name: str, caption: str, alt: str, explorer: Any = None) -> None:
        """Show a figure. On the website, an `explorer` (model, controls, data) takes its place."""
        footnotes = [text.escaped(note) for note in figures.footnotes(ax.figure)]
        caption = " ".join([text.unwrapped(caption), *footnotes])
        png = base64.b64encode(figures.png(ax.figure)).decode()
        for_download = {"svg": figures.svg(ax.figure)} if os.environ.get(figures.WITH_SVG) else {}
        show(
            "image/png",
            png,
            name=self._anchor(name),
            caption=caption,
            alt=alt,
            explorer=_with_lists_for_arrays(explorer),
            **for_download,
        )
        show("text/markdown", f"*{caption}*", repeats=True)

    def _anchor(self, name: str) -> str:
        return slug(self.chapter.name, self._anchor_prefix, name)

    def _show_table(self, name: str, caption: str, body: str, fold: str = "", **more: Any) -> None:
        """Show a Markdown table; with a line to `fold` it under, only that line is in view."""
        table = f"*{caption}*\n\n{body}"
        if fold:
            table = f"<details><summary>{fold}</summary>\n\n{table}\n\n</details>"
        show("text/markdown", table, name=self._anchor(name), caption=caption, fold=fold, **more)


def _with_lists_for_arrays(data: Any) -> Any:
    """Return data as a notebook can store it, which is as JSON."""
    return json.loads(json.dumps(data, default=lambda array: np.asarray(array).tolist()))
