"""Join the rows of a header into one heading for each column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from paperlib.inputs.names.ages import age_group
from paperlib.inputs.names.cells import is_number, number
from paperlib.inputs.names.indicators import OF_OTHER_WOMEN, indicator_in
from paperlib.inputs.names.vocabulary import GENERIC, STRATA
from paperlib.inputs.names.words import (
    Clues,
    clues_in,
    is_age_range,
    label_role,
    merged_clues,
    words,
)


@dataclass(frozen=True)
class Heading:
    """A column's texts, from the lowest up: its `own`, and all, with the merged cells above it."""

    own: tuple[str, ...] = ()
    texts: tuple[str, ...] = ()

    @cached_property
    def name(self) -> str:
        """All of them on one line."""
        return " ".join(" ".join(reversed(self.texts)).split())

    @cached_property
    def clues(self) -> Clues:
        """What they say of the numbers in a table by age."""
        # An age may be broken over two rows, as "Under" above "20".
        joined = [f"{above} {below}" for below, above in pairwise(self.own)]
        clues = merged_clues(map(clues_in, [*filter(age_group, joined), *self.texts]))
        return clues._replace(age="") if re.search(r"\ball ages", words(self.name)) else clues

    @cached_property
    def as_indicator(self) -> Clues:
        """What they say of those in a fact sheet."""
        role = next(filter(None, map(indicator_in, self.texts)), "")
        if not role and len(self.texts) == 1 and self.clues.quantity in GENERIC:
            role = self.clues.quantity
        if OF_OTHER_WOMEN.search(words(self.name)):
            role = ""
        return Clues(role, year=self.clues.year, unit=self.clues.unit, stem=self.name)

    @property
    def age_label(self) -> str:
        """Its age; or its lowest text, which may be "under" or "over" in another language."""
        if is_age_range(self.clues.age) or self.clues.quantity or "all ages" in words(self.name):
            return self.clues.age
        return self.texts[0] if self.texts else ""

    @property
    def block(self) -> str:
        """The text above it and its neighbours, if that is no age."""
        return self.texts[-1] if len(self.texts) > 1 and not age_group(self.texts[-1]) else ""

    def is_called(self, text: str) -> bool:
        """Whether a user's `text` means this column."""
        return words(text) in filter(None, map(words, [self.name, self.clues.stem, *self.texts]))

    def rest(self, has_age: bool) -> list[str]:
        """The texts that name no quantity, label or unit; or a word such as Rural in the others."""
        unread = [text for text in reversed(self.texts) if self._says_nothing(text, has_age)]
        return unread or [word.title() for word in re.findall(STRATA, words(self.name))][-1:]

    def _says_nothing(self, text: str, has_age: bool) -> bool:
        clues = clues_in(text)
        if clues.quantity or clues.year or clues.sex or clues.unit or indicator_in(text):
            return False
        if has_age:
            return not (clues.age or re.search(r"\d", text) or label_role(text)[0])
        return not (len(self.texts) > 1 and is_number(text) and number(text) >= 100)


def headings_in(layers: Sequence[Sequence[str]]) -> list[Heading]:
    """Read a header's rows, but none that only numbers or tags the columns, as (1) or #age does."""
    rows = [list(row) for row in layers if len(layers) == 1 or _labels_columns(row)] or [[]]
    return [Heading(*pair) for pair in zip(_upward(rows), _upward(_merged(rows)), strict=True)]


def _labels_columns(row: Sequence[str]) -> bool:
    cells = [re.sub(r"^[(-]|\)$", "", cell) for cell in row if cell]
    if all(cell.startswith("#") for cell in cells) and len(cells) != 1:
        return False
    return bool(cells) and (not row[0] or cells != [str(i + 1) for i in range(len(cells))])


def _upward(layers: list[list[str]]) -> list[tuple[str, ...]]:
    return [tuple(filter(None, reversed(column))) for column in zip(*layers, strict=True)]


def _merged(layers: list[list[str]]) -> list[list[str]]:
    """Carry each cell to the right, over the columns that have a heading of their own below it."""
    merged = [_flush_left(layer, layers[-1]) for layer in layers]
    for depth, layer in enumerate(merged[:-1]):
        for i in range(1, len(layer)):
            new_above = any(upper[i] and upper[i] != upper[i - 1] for upper in merged[:depth])
            if not layer[i] and not new_above:
                layer[i] = layer[i - 1]
        for i in range(len(layer)):
            if not any(lower[i] for lower in layers[depth:]):
                layer[i] = ""
    return merged


def _flush_left(layer: list[str], lowest: list[str]) -> list[str]:
    """Move texts that are centred over like blocks of columns to the start of their blocks."""
    texts = [i for i, cell in enumerate(layer) if cell and lowest[i]]
    if len(texts) < 2 or len({lowest[i] for i in texts}) > 1 or layer is lowest:
        return list(layer)
    period, shift = texts[1] - texts[0], 0
    while shift < min(period - 1, texts[0]):
        before = [lowest[i - shift - 1] for i in texts]
        if not all(before) or len({*before}) > 1:
            break
        shift += 1
    # Headings that repeat to the right as well leave the blocks' bounds unknown.
    if any(lowest[texts[-1] - shift + period :][:1]) or any(layer[:shift]):
        return list(layer)
    return layer[shift:] + [""] * shift
