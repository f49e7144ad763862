"""Read the figures in some areas, and put them beneath one another with their labels."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from paperlib.errors import InputError, listing
from paperlib.inputs.cut.areas import Area, lined_up
from paperlib.inputs.cut.headings import Heading
from paperlib.inputs.cut.labels import Label
from paperlib.inputs.cut.table import combine, each_label
from paperlib.inputs.grid.files import MOST_ROWS, too_big
from paperlib.inputs.grid.grid import Grid, text_of
from paperlib.inputs.names import cells
from paperlib.inputs.names.ages import age_group
from paperlib.inputs.names.vocabulary import STATED_TOTALS
from paperlib.inputs.names.words import is_age_range, label_role
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import flag
from paperlib.models.arrays import Floats
from paperlib.notices import Notice, warning

_SAMPLED = 1000


def values_of(grid: Grid, figures: Sequence[Area], reading: Reading) -> list[Floats]:
    """The numbers in each area; NaN where a cell has none."""
    if sum(area.cells.size for area in figures) > MOST_ROWS:
        raise too_big(grid.name, f"{MOST_ROWS:,} figures")
    first_cells = (cell for area in figures for cell in area.cells[:200].ravel()[:_SAMPLED])
    mark = _decimal_mark(grid, [cell for cell in first_cells if isinstance(cell, str)], reading)
    return [cells.numbers(area.cells.ravel(), mark).reshape(area.cells.shape) for area in figures]


def _decimal_mark(grid: Grid, texts: Sequence[str], reading: Reading) -> str:
    """The mark that is given, or that these cells show, or that goes with the separator."""
    if given := reading.option("decimal"):
        return "," if given == "comma" else "."
    mark = cells.decimal_mark(texts)
    if mark == ",":
        reading.notices.append(f"{grid.name}: the decimal mark is a comma ({flag('decimal')}).")
    if mark is not None:
        return mark
    mark = "," if grid.separator == ";" else "."
    unclear = next((text for text in texts if cells.AMBIGUOUS.fullmatch(text)), None)
    if unclear and grid.separator and ("," in unclear or mark == ","):
        value = cells.number(unclear, mark)
        reading.notices.append(f"{grid.name}: read {unclear} as {value:g} ({flag('decimal')}).")
    return mark


def rows_with_figures(figures: Sequence[Area], values: Sequence[Floats]) -> np.ndarray:
    """The positions of the rows in which any area has a number."""
    pairs = zip(figures, values, strict=True)
    return _union(*(area.rows[~np.isnan(one).all(axis=1)] for area, one in pairs))


def _union(*rows: np.ndarray) -> np.ndarray:
    """Counting takes a time in proportion to the rows, which ``np.union1d`` does not."""
    return np.flatnonzero(np.bincount(np.concatenate([np.empty(0, int), *rows])))


def refuse_slipped_cells(grid: Grid, headings: dict[int, Heading], rows: np.ndarray) -> None:
    """A comma or a space within a cell moves the rest of its row from under their headings."""
    if not headings or grid.separator not in (",", " ") or max(headings) + 1 >= grid.width:
        return
    last, beyond = grid.load([max(headings), max(headings) + 1])[rows].T
    slipped = beyond != ""
    slipped[slipped] = ~np.isnan(cells.numbers(beyond[slipped], "."))
    if grid.separator == " ":
        slipped |= last == ""
    if slipped.any():
        raise InputError(
            f"{grid.name}, row {rows[slipped][0] + 1}: the cells do not line up with the "
            f"{len(headings)} headings. Fill every cell, give every column a heading, and put "
            "quotation marks around a number or name that holds the separator."
        )


def stacked(
    name: str,
    figures: Sequence[Area],
    values: Sequence[Floats],
    tags: Sequence[Label],
    with_figures: np.ndarray,
    reading: Reading,
) -> pd.DataFrame:
    """A row for each figure, in the order of the file. Rows of notes are left out."""
    rows = _rows_of_data(name, tags, with_figures, reading)
    parts: dict[str, list[np.ndarray]] = {}
    for number, (area, numbers) in enumerate(zip(figures, values, strict=True)):
        shape, is_kept = area.cells.shape, np.isin(area.rows, rows) | (len(area.rows) == 1)
        columns = {
            "area": np.full(shape, number, dtype=np.int16),
            "row": np.broadcast_to(area.rows[:, None] + 1, shape),
            "column": np.broadcast_to(area.columns.astype(np.int32), shape),
            "cell": area.cells,
            "value": numbers,
            **{label.name: _codes(name, label, area, reading) for label in tags},
        }
        for key, column in columns.items():
            parts.setdefault(key, []).append(column[is_kept].ravel())
    joined = {key: np.concatenate(part) for key, part in parts.items()}
    frame = pd.DataFrame(joined | {"cell": pd.Series(joined["cell"], dtype=object)})
    for label in tags:
        texts = label.texts.cat.categories
        frame[label.name] = pd.Categorical.from_codes(frame[label.name], texts.union([""], False))
    if len(figures) > 1:
        frame = frame.sort_values("row", kind="stable", ignore_index=True)
    is_text = any("%" in text_of(cell) for area in figures for cell in area.cells[:200].ravel())
    frame["has_per_cent_sign"] = is_text and [text_of(cell).endswith("%") for cell in frame["cell"]]
    return _with_whole_ages(frame)


def _rows_of_data(
    name: str, tags: Sequence[Label], with_figures: np.ndarray, reading: Reading
) -> np.ndarray:
    """The rows that have figures, or that should have; but not a header that is repeated."""
    rows, labelled, used = with_figures, [], []
    for label in (label for label in tags if label.is_down):
        line, texts, is_written = label.area.rows, label.texts, label.area.cells[:, 0] != ""
        if label.heading == "section":
            used.append(line[np.diff(texts.cat.codes.to_numpy(), prepend=-1) != 0])
            continue
        if label.role in ("age", "age_start"):
            is_age = each_label(texts, lambda text: age_group(text) or is_age_range(text))
            rows = _union(rows, line[is_age])
        elif label.role == "group":
            rows = _union(rows, line[is_written & (line < rows.max(initial=0))])
        if label_role(label.heading)[0]:
            used.append(line[(texts == label.heading).to_numpy()])
            rows = rows[~np.isin(rows, used[-1])]
        labelled.append(line[is_written])
    with_labels = _union(*labelled)
    note_skipped(name, with_labels[~np.isin(with_labels, _union(rows, *used))] + 1, reading)
    return rows


def note_skipped(name: str, row_numbers: pd.Series | np.ndarray, reading: Reading) -> None:
    """Announce the rows that are no part of the table."""
    if len(row_numbers):
        notice = f"{name}: rows skipped as totals or notes: {listing(row_numbers, 8)}."
        reading.notices.append(Notice(notice))


def _codes(name: str, label: Label, figures: Area, reading: Reading) -> np.ndarray:
    """For each figure, the position of its label among that label's texts and the empty one."""
    texts = label.texts.cat.categories
    if label.role.startswith("age") and figures.role in (*STATED_TOTALS, "sex_ratio"):
        return np.full(figures.cells.shape, texts.union([""], False).get_loc(""))
    at = lined_up(label.area, label.is_down, figures)
    if at is None or (label.role == "age" and _runs_past(label, figures)):
        raise InputError(
            f"{name}: {label.area}, but {figures}. Give each figure its label, in ranges of the "
            "same length."
        )
    line, theirs = (one.rows if label.is_down else one.columns for one in (label.area, figures))
    if label.role == "age" and 0 < np.isin(theirs, line).sum() < len(theirs) == len(line):
        doubt = f"{label.area.pointer} and {figures.pointer} are out of line with each other"
        reading.notices.append(warning(f"{name}: {doubt}. Check the ranges."))
    codes: np.ndarray = label.texts.cat.codes.to_numpy()[at]
    return codes


def _runs_past(ages: Label, figures: Area) -> bool:
    """Whether there is just one age more than there are figures, as when a range stops short."""
    if not ages.is_down or len(ages.texts) != len(figures.rows) + 1 or len(figures.rows) < 2:
        return False
    return bool(each_label(ages.texts, lambda text: age_group(text) or is_age_range(text)).all())


def _with_whole_ages(frame: pd.DataFrame) -> pd.DataFrame:
    """Where ages are bare numbers beside an end or a span, write them as ranges."""
    first = next((name for name in ("age", "age_start") if name in frame), None)
    second = next((name for name in ("age_span", "age_end") if name in frame), None)

    def as_range(age: str, span_or_end: str) -> str:
        start, value = cells.number(age), cells.number(span_or_end)
        if np.isnan(start + value) or (second == "age_span" and value > 20):
            return age
        if value < 0:
            return f"{start:g}+"
        return f"{start:g}-{start + value - 1 if second == 'age_span' else value:g}"

    if first:
        frame["age"] = combine([frame[first], frame[second]], as_range) if second else frame[first]
    return frame.drop(columns=[name for name in frame if re.match("age_", name)])
