"""One colour-blind-safe style for every figure."""

from __future__ import annotations

import io
import logging
import warnings
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#767676"]
"""Okabe and Ito's palette, with a grey for the yellow. Matplotlib calls them C0 to C7."""

WITH_SVG = "PAPERLIB_WITH_SVG"
"""The website's build sets this variable, so that each figure is drawn as SVG too."""

_WIDER_FONTS = ["Nirmala UI", "Noto Sans Devanagari", "Microsoft YaHei", "Arial Unicode MS"]


@cache
def _use_style() -> None:
    # Its notice that it is building its font cache would count as a cell's error output.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    import matplotlib
    from cycler import cycler
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    style: Any = {
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.titlesize": "medium",
        "grid.color": "#e8e8e8",
        "font.size": 11,
        "font.family": ["DejaVu Sans", *(name for name in _WIDER_FONTS if name in installed)],
        "legend.frameon": False,
        "legend.fontsize": 10,
        "lines.linewidth": 2,
        "svg.hashsalt": "paperlib",  # so that a figure is the same file each time
        "text.parse_math": False,  # a place may be called $x$
    }
    matplotlib.rcParams.update(style)


def blank(size: tuple[float, float]) -> Figure:
    """Return an empty figure of this `size`, in inches."""
    _use_style()
    from matplotlib.figure import Figure

    return Figure(figsize=size, dpi=140, facecolor="white", layout="constrained")


def axes(x: str, y: str, panels: int = 1, size: tuple[float, float] = (7, 3.8)) -> Any:
    """Return labelled axes on a new figure; several `panels` share their y axis."""
    row = blank(size).subplots(1, panels, sharey=True, squeeze=False)[0]
    for ax in row:
        ax.set_xlabel(x)
    row[0].set_ylabel(y)
    return row[0] if panels == 1 else list(row)


def footnotes(figure: Figure) -> list[str]:
    """Put a number for each text that no font can draw; return the texts, for the caption."""
    from matplotlib.text import Text

    marks: dict[str, str] = {}

    def drawable(words: str) -> str:
        if all(letter.isspace() or _in_a_font(letter) for letter in words):
            return words
        return marks.setdefault(words.strip(), f"[{len(marks) + 1}]")

    for ax in figure.axes:
        _relabel_ticks(ax.xaxis, drawable)
        _relabel_ticks(ax.yaxis, drawable)
    for label in figure.findobj(Text):
        label.set_text(drawable(label.get_text()))
    return [f"{mark} is {words}." for words, mark in marks.items()]


def _relabel_ticks(axis: Any, relabel: Callable[[str], str]) -> None:
    """Fix the labels that change, since ticks otherwise write theirs afresh when drawn."""
    ticks = list(axis.get_majorticklocs())
    labels = axis.get_major_formatter().format_ticks(ticks)
    new_labels = [relabel(label) for label in labels]
    if new_labels != labels:
        axis.set_ticks(ticks, new_labels)


@cache
def _in_a_font(letter: str) -> bool:
    from matplotlib import rcParams
    from matplotlib.font_manager import FontProperties, findfont, get_font

    if letter.isascii():
        return True
    fonts = (get_font(findfont(FontProperties(family=[name]))) for name in rcParams["font.family"])
    return any(font.get_char_index(ord(letter)) for font in fonts)


def png(figure: Figure) -> bytes:
    """Draw a figure on white, which stays legible on a dark page.

    This avoids ``savefig``, which lays the figure out and draws it twice.
    """
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        FigureCanvasAgg(figure).print_png(file, metadata={"Software": None})
    return file.getvalue()


def svg(figure: Figure) -> str:
    """Draw a figure as SVG, with its letters as outlines so that it needs no font."""
    file = io.StringIO()
    figure.savefig(file, format="svg", metadata={"Creator": None, "Date": None})
    return file.getvalue()
