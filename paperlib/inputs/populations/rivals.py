"""Tell what like numbers are to one another: a total and its parts, bounds, sexes, or places.

Rivals are numbers of the same quantity, population and age. They differ in a label that we do not
know, or stand in different columns. Words suggest which to use, and `checks.series` decides.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from paperlib.errors import listing
from paperlib.inputs.checks import series, sexes
from paperlib.inputs.populations.choosing import WHICH_RATE, Selection
from paperlib.inputs.tidy.ages import age_group
from paperlib.inputs.tidy.table import combination_keys, each_label, of_role
from paperlib.inputs.tidy.vocabulary import FERTILITY, STRATA, SURVIVAL
from paperlib.inputs.tidy.words import is_plainly_total, suggests_total, words
from paperlib.models.arrays import Floats

MOST_RIVALS = 40  # more than these are places


@dataclass
class Rivals:
    """The `numbers` of one quantity, or `role`, side by side under the values of a `label`."""

    numbers: pd.DataFrame
    label: pd.Series
    role: str

    @cached_property
    def names(self) -> list[str]:
        """The label's values, in the file's order."""
        return list(self.label.unique())

    @cached_property
    def _rows(self) -> np.ndarray:
        """For each number, its row in `figures`. A repeated one gets a row of its own."""
        keys = of_role(self.numbers, *WHICH_RATE, "sex")
        keys = [name for name in keys if name != self.label.name]
        key = np.zeros(len(self.numbers), dtype=np.int64)
        if keys:
            key = combination_keys([self.numbers[name] for name in keys])
        repeat = pd.Series(key).groupby([key, self.label.cat.codes.to_numpy()]).cumcount()
        rows: np.ndarray = pd.factorize(key * (repeat.max() + 1) + repeat.to_numpy())[0]
        return rows

    @cached_property
    def figures(self) -> Floats:
        """A column for each name, and a row for each population and age."""
        figures = np.full((self._rows.max() + 1, len(self.names)), np.nan)
        figures[self._rows, pd.factorize(self.label)[0]] = self.numbers["value"]
        return figures

    @cached_property
    def ages(self) -> Floats:
        """The age of each of those rows."""
        ages = np.full(len(self.figures), np.nan)
        if "age" in self.numbers:
            ages[self._rows] = each_label(self.numbers["age"], _start, float)
        return ages

    def bounds(self) -> list[str]:
        """The names of the bounds of an interval."""
        positions = series.named_bounds(self.names, self.figures)
        # The sexes, too, lie evenly around their total; so may the town and the country.
        has_parts = self.role in SURVIVAL or any(re.search(STRATA, words(n)) for n in self.names)
        if not positions and not has_parts:
            positions = series.unnamed_bounds(self.figures)
        return [self.names[position] for position in positions]

    def sum(self) -> str | None:
        """The name of the one that is the sum of the others. A sum of counts may be a country."""
        are_orders = any(_are_orders(self.names, without=name) for name in self.names)
        if self.role not in FERTILITY or (self.role == "births" and not are_orders):
            return None
        position = series.sum_among(self.figures)
        if position is not None:
            return self.names[position]
        largest = self.names[int(np.nansum(self.figures, axis=0).argmax())]
        return largest if _are_orders(self.names, without=largest) else None

    def total_by_name(self) -> str | None:
        """The name that is called a total, if its figures can be one."""
        for position, name in enumerate(self.names):
            if not name or is_plainly_total(name):
                return name
            if not suggests_total(name) or re.match(r"all (other|the rest)", words(name)):
                continue
            if len(self.names) > MOST_RIVALS or series.is_mean_or_sum(self.figures, position):
                return name
        return None

    def lowest_mortality(self) -> sexes.Lowest | None:
        """Of two or three life tables that may be the sexes', the one with the fewest deaths."""
        if self.role not in SURVIVAL[:-1] or len(self.names) > 3:
            return None
        if any(re.search(STRATA, words(name)) and not suggests_total(name) for name in self.names):
            return None
        first_run = np.unique(self.ages, return_index=True)[1]
        return sexes.lowest_mortality(self.ages[first_run], self.figures[first_run], self.role)


def _start(label: str) -> float:
    age = age_group(label)
    return age.start if age else np.nan


def _are_orders(names: list[str], without: str) -> bool:
    """Whether all the other names are numbered 1, 2 and so on, and this one is their whole."""
    is_whole = suggests_total(without) or all(words(without) in words(name) for name in names)
    return is_whole and series.are_numbered([name for name in names if name != without])


def tell_added(selection: Selection, names: list[str], is_warning: bool) -> None:
    selection.tell(
        f"the figures for {listing(names, 8)} are added up, as birth orders. That is right if no "
        "order is missing, and each rate is per woman whatever her number of children.",
        is_warning,
    )
