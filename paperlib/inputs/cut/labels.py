"""The labels along a table's rows or columns, with merged cells filled and sections carried."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from paperlib.inputs.cut.areas import Area
from paperlib.inputs.cut.headings import Heading, headings_in
from paperlib.inputs.cut.pointers import ONCE
from paperlib.inputs.cut.table import each_label, labels
from paperlib.inputs.grid.grid import text_of
from paperlib.inputs.names.ages import age_group
from paperlib.inputs.names.cells import is_blank
from paperlib.inputs.names.words import clues_in, label_role, with_years

_ALWAYS_MERGED = ("location", "code", "year", "sex", "indicator")
_LONGEST_NAME = 120  # a longer text is a note
_MAY_BE_MERGED = ("order", "other", "group")


@dataclass(eq=False)
class Label:
    """A label's `texts` along its area, which runs down or across. `name` is its tidy column's."""

    name: str
    heading: str
    area: Area
    is_down: bool
    texts: pd.Series

    @property
    def role(self) -> str:
        """What kind of label it is."""
        return self.name.partition(":")[0]

    def reword(self, change: Callable[[str], str]) -> None:
        """Make a change to each of its texts."""
        self.texts = pd.Series(labels(each_label(self.texts, change, object)))

    @property
    def is_given_once(self) -> bool:
        """Whether no text is written again in the next cell, as is so where cells are merged."""
        codes, is_written = self.texts.cat.codes.to_numpy(), each_label(self.texts, bool)
        return not np.any((codes[1:] == codes[:-1]) & is_written[1:])


def label_in(area: Area, number: int, above: dict[int, Heading]) -> Label:
    """Read an area of labels. Ages across may take several rows, or stand within names."""
    is_down = len(area.columns) == 1 and len(area.rows) > 1
    name = area.role if area.role in ONCE else f"{area.role}:{number}"
    heading = area.heading
    if len(area.columns) == 1 and area.columns[0] in above:
        heading = above[area.columns[0]].name or heading
    if is_down or len(area.columns) == 1 and len(area.rows) == 1:
        texts = labels(area.cells[:, 0])
    else:
        across = headings_in([[text_of(cell) for cell in row] for row in area.cells])
        texts = labels([one.age_label if area.role == "age" else one.name for one in across])
    label = Label(name, heading, area, is_down, pd.Series(texts))
    if area.role == "year":
        label.reword(with_years)
    return label


def split_ages_from_names(all_labels: Sequence[Label]) -> None:
    """One column may give both the ages and another label, as ``Fertility rate: 15-19`` does."""
    for ages in (label for label in all_labels if label.role == "age"):
        for other in all_labels:
            if other is not ages and other.area.pointer.ranges == ages.area.pointer.ranges:
                ages.reword(lambda text: clues_in(text).age * (len(text) < _LONGEST_NAME))
                if other.role != "indicator":
                    other.reword(lambda text: clues_in(text).stem or "Total")


def fill_merged_cells(all_labels: Sequence[Label], rows_with_figures: np.ndarray) -> Iterator[str]:
    """Carry each label over the empty cells after it, until a label outside it changes."""

    def depth(label: Label) -> tuple[bool, int]:
        # A place may have a name and no code; and a year in every row is of its own place alone.
        is_inmost = label.role == "code" or (label.role == "year" and not label.is_given_once)
        return is_inmost, label.area.columns[0] if label.is_down else label.area.rows[0]

    # A merged cell spans rows that some other label tells apart.
    down = sorted((label for label in all_labels if label.is_down), key=depth)
    never_merged = down[-1:] if all(one.role in ("location", "other") for one in down) else []
    changes: dict[tuple[bool, int], np.ndarray] = {}
    for label in sorted(all_labels, key=depth):
        if (
            label.role not in _ALWAYS_MERGED + _MAY_BE_MERGED * label.is_given_once
            or label in never_merged
        ):
            continue
        line = label.is_down, len(label.texts)
        outer = changes.setdefault(line, np.zeros(len(label.texts), dtype=bool))
        is_empty = ~each_label(label.texts, bool)
        if is_empty.any():
            filled = label.texts.mask(is_empty).groupby(outer.cumsum()).ffill().fillna("")
            rows = label.area.rows[is_empty & (filled != "")] if label.is_down else []
            label.texts = filled
            for row in np.intersect1d(rows, rows_with_figures)[:1]:
                yield f"an empty {label.heading} repeats the one above it (first at row {row + 1})."
        if label.role in _ALWAYS_MERGED:
            outer |= np.diff(label.texts.cat.codes.to_numpy(), prepend=-1) != 0


def sections(
    area: Area, rows_with_figures: np.ndarray, others: Sequence[Label], titles: Sequence[str]
) -> Iterator[Label]:
    """Carry each text that stands alone in its row down the figures beneath it."""
    lone = np.full(len(area.rows), "", dtype=object)
    is_bare = ~np.isin(area.rows, rows_with_figures) & (
        area.rows < rows_with_figures.max(initial=0)
    )
    for position in np.flatnonzero(is_bare):
        texts = [text for cell in area.cells[position] if (text := text_of(cell))]
        if len(texts) == 1 or (len(texts) == 2 and clues_in(texts[1]).unit):
            lone[position] = texts[0]
    roles = each_label(pd.Series(labels(lone)), _section_role, object)
    present = {label.role for label in others}
    for role in filter(None, dict.fromkeys(roles)):
        here = roles == role
        opens_the_table = area.rows[here.argmax()] < rows_with_figures.min()
        if role == "other" and opens_the_table and not present & {"location", "code", "indicator"}:
            role = "location"
        if role == "indicator" and role in present:
            here |= roles == "other"  # any later section ends it
        elif role != "other" and role in present:
            continue
        # The first section's heading may stand above the header.
        above = [title for title in titles[:2] if role == "other" or _section_role(title) == role]
        carried = pd.Series(lone).where(here).ffill().fillna(above[0] if above else "")
        name = role if role in ONCE else f"{role}:section"
        yield Label(name, "section", area, True, pd.Series(labels(carried.to_numpy())))


def _section_role(text: str) -> str:
    is_note = re.match(r"\W*(sources?|notes?)\b", text, re.IGNORECASE)
    if not text or is_blank(text) or is_note or label_role(text)[0] or age_group(text):
        return ""
    clues = clues_in(text)
    if clues.quantity or clues.unit:
        return "indicator"
    if clues.sex:
        return "sex"
    if clues.year and re.match(r"\d", text):
        return "year"
    is_aside = re.fullmatch(r"[(\[].*[)\]]|.*\b10{2,}\b.*|.*\b1[ .,]000\b.*", text)
    return "" if is_aside else "other"
