"""Find where a grid's figures start, and which rows above them are the header and the titles."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from paperlib.inputs.grid.grid import Grid
from paperlib.inputs.names.ages import OLDEST
from paperlib.inputs.names.cells import is_blank, is_number, is_year, number
from paperlib.inputs.names.words import clues_in, is_age_range, suggests_total

_DEEPEST = 6
_MOST_SAMPLED = 30_000  # cells


@dataclass(frozen=True)
class Header:
    """The positions of a header's `rows` in its grid, and of the `first` row below them."""

    grid: Grid
    rows: list[int]
    first: int

    @cached_property
    def data_rows(self) -> list[int]:
        """The first rows of figures."""
        positions = range(self.first, len(self.grid.head))
        sampled = positions[: max(_MOST_SAMPLED // self.grid.width, 12)]
        return [row for row in sampled if _holds_data(self.grid.head[row])]

    @property
    def last_row(self) -> int:
        """The last of those."""
        return max(self.data_rows, default=self.first)

    @cached_property
    def title_rows(self) -> list[int]:
        """The rows of text that speak of the whole table, the nearest first."""
        head = self.grid.head
        above = range(min(self.rows, default=self.first) - 1, -1, -1)
        texts = [row for row in above if any(head[row]) and not _holds_data(head[row])]
        units = [row for row in range(self.first, len(head)) if _notes_a_unit(head[row])]
        return [*texts, *units[:1]]

    @property
    def titles(self) -> list[str]:
        """What those say."""
        return [", ".join(filter(None, self.grid.head[row])) for row in self.title_rows]


def headers(grid: Grid) -> Iterator[Header]:
    """Yield a header for each place where figures follow other rows, or open the grid."""
    above: list[int] = []
    is_within_data = False
    for position, row in enumerate(grid.head):
        if not any(row):
            continue
        if not _holds_data(row):
            above.append(position)
            continue
        if above or not is_within_data:
            yield _header(grid, above, position)
        above, is_within_data = [], True
    if above and not is_within_data:
        yield _header(grid, above, len(grid.head))


def _header(grid: Grid, above: list[int], first_data: int) -> Header:
    """A lone text above the figures heads a section, and one above the header is a title."""
    head, above = grid.head, list(above)
    while above and (_is_lone(head[above[-1]], head[above[-2]] if len(above) > 1 else [])):
        above.pop()
    rows: list[int] = []
    for position in reversed(above[-_DEEPEST:]):
        is_apart = rows and rows[0] - position > 1 and head[position][0] and head[rows[0]][0]
        if not any(head[position][1:]) or is_apart or (rows and grid.separator == " "):
            break
        rows.insert(0, position)
    return Header(grid, rows, rows[-1] + 1 if rows else first_data)


def _is_lone(row: list[str], before: list[str]) -> bool:
    """Whether a row has a text in its first cell alone, or else one quantity or unit."""
    others = [cell for cell in row[1:] if cell]
    if len(others) != 1 or sum(map(bool, before)) <= 2:
        return not others
    clues = clues_in(others[0])
    return bool(clues.unit if row[0] else clues.named)


def _holds_data(row: list[str]) -> bool:
    """A header may hold numbers too, but only years, a run of ages, or the columns' numbers."""
    filled = [cell for cell in row[:300] if cell]
    numbers = [number(cell) for cell in filled if is_number(cell)]
    age_ranges = sum(map(is_age_range, filled))
    if age_ranges > 3 or _states_units(filled, numbers):
        return False
    if age_ranges == 1 and (len(filled) < 4 or 0 < len(numbers) < 3) and is_age_range(filled[0]):
        return True
    if len(filled) < 2:
        return False
    if (age_ranges == 1 and 0 < len(numbers) < 3) or any(map(is_blank, filled[1:])):
        return True
    figures = [value for value in numbers if not is_year(value)]
    if not figures or _run_like_ages(figures):
        return False
    counts_columns = figures == list(range(1, len(figures) + 1))
    return not (counts_columns and (len(figures) > 2 or any(map(suggests_total, row))))


def _states_units(filled: list[str], numbers: list[float]) -> bool:
    """Whether a row is like ``Unit, 1000, 1000, 1000``: one power of ten, again and again."""
    return 3 < len(numbers) < len(filled) and len({*numbers}) == 1 and numbers[0] in (100, 1e3, 1e4)


def _run_like_ages(values: list[float]) -> bool:
    if len(values) < 4 or max(values) > OLDEST:
        return False
    return bool(np.isin(np.diff(values), [1, 4, 5]).mean() >= 0.75)


def _notes_a_unit(row: list[str]) -> bool:
    """Whether a row below the header says only what the rates are per."""
    texts = [cell for cell in row if cell]
    if not 0 < len(texts) < 3 or any(map(is_number, texts)):
        return False
    clues = clues_in(",".join(texts))
    is_note = re.match(r"(?i)\W*(notes?|units?|rates? are)\b", texts[0]) and clues.unit > 1000
    is_over_figures = texts[-1] != row[0] and clues_in(texts[-1]).unit > 1
    return bool(clues.quantity != "ignore" and (is_note or is_over_figures))
