"""What `read` returns: the populations of a file, with its notices and problems."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from paperlib.errors import InputError, listing
from paperlib.inputs.options import option_for
from paperlib.inputs.populations.catalogue import Catalogue
from paperlib.inputs.terms import flag, terms
from paperlib.models.tabular import Tabular
from paperlib.notices import Notice


@dataclass(frozen=True, repr=False)
class Population(Tabular):
    """One `location` and `year`. `data` is `Rates`, `Wives` or `Groups`, by the kind of file.

    Where wives or couples were derived from a survey table, `rates` is that table. `choice` is the
    location and year that select it, in the file's own words. `conditions` are what had to be
    assumed in reading its figures, each a clause such as "every woman is married".
    """

    location: str
    year: int | None
    data: Any
    rates: Any = None
    choice: tuple[str, str] = ("", "")
    conditions: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The place and year, as far as the file gives them."""
        return ", ".join(str(part) for part in (self.location, self.year) if part)

    def _summary(self) -> tuple[str, dict[str, Any]]:
        title, columns = self.data._summary()
        return ": ".join(filter(None, [self.name, title])), columns


class Populations(Tabular):
    """What `read` returns. Iterate over it, or call `one`.

    Attributes
    ----------
    notices
        What was inferred, and warnings.
    problems
        One message for each population that cannot be computed.
    choices
        For each population, the location and year that select it, in the file's own words.
    checksums
        The SHA-256 of each file that was read.
    ranges
        The input options that point at the cells that were read, whether they were given or found.
    """

    def __init__(
        self,
        ours: Catalogue,
        parts: Sequence[tuple[np.ndarray, Any]],
        surveyed: Sequence[tuple[np.ndarray, Any]] = (),
    ) -> None:
        reading, self.choices = ours.reading, ours.choices
        self._rates = {i: (batch, row) for ids, batch in surveyed for row, i in enumerate(ids)}
        self._file, self._locations, self._years = ours.table.name, ours.locations, ours.years
        self._parts = [(ids, batch) for ids, batch in parts if len(ids)]
        self._conditions = ours.conditions
        self.problems = [message for _, message in sorted(ours.faults.items())]
        self.notices = [Notice.of(one) for one in dict.fromkeys(reading.notices)]
        self.checksums = reading.checksums
        self.ranges = {
            option_for(side, name): value
            for side, view in reading.views.items()
            for name, value in (("cells", [*map(str, view.pointers)]), ("sheet", view.grid.sheet))
            if value and side != "sex_ratio"
        }

    def __len__(self) -> int:
        return sum(len(ids) for ids, _ in self._parts)

    def __iter__(self) -> Iterator[Population]:
        places = [(i, batch, row) for ids, batch in self._parts for row, i in enumerate(ids)]
        for i, batch, row in sorted(places, key=lambda place: place[0]):
            rates, at = self._rates.get(i, ([None], 0))
            location, year = self._locations[i], self._years[i]
            conditions = tuple(clause for clause, ids in self._conditions.items() if i in ids)
            yield Population(location, year, batch[row], rates[at], self.choices[i], conditions)

    def _summary(self) -> tuple[str, dict[str, Any]]:
        if len(self) == 1:
            return next(iter(self))._summary()
        ids = np.sort(np.concatenate([ids for ids, _ in self._parts]))
        labels = {"location": self._locations, "year": self._years}
        return f"{len(self):,} populations", {k: np.array(v)[ids] for k, v in labels.items()}

    def labels(self) -> tuple[list[str], list[int]]:
        """The distinct places and years."""
        places, years = (dict.fromkeys(filter(None, one)) for one in (self._locations, self._years))
        return list(places), sorted(years)  # type: ignore[arg-type]

    def _rename(self, old: str, new: str) -> None:
        """Call a folder by another name in the notices, so that reports hold no install path."""

        def renamed(text: str) -> str:
            return text.replace(old + os.sep, new + "/")

        self.notices = [notice.reworded(renamed) for notice in self.notices]
        self.checksums = {renamed(name): checksum for name, checksum in self.checksums.items()}

    def table(self, figures: Callable[[Any], dict[str, Any]]) -> pd.DataFrame:
        """A row for each population. `figures` gets many at once: `Rates`, or a list."""
        parts = [pd.DataFrame(figures(batch), index=ids) for ids, batch in self._parts]
        years = pd.array(self._years, dtype="Int64")
        names = pd.DataFrame({"location": self._locations, "year": years})
        return names.join(pd.concat(parts), how="inner").sort_index().reset_index(drop=True)

    def one(self) -> Population:
        """The only population; with several, an error that lists the choices."""
        if len(self._years) == 1:
            return next(iter(self))
        choices = [
            f"{flag(option)} (one of {listing(values, most)})"
            for option, values, most in (
                ("location", self._locations, 20),
                ("year", self._years, 80),
            )
            if len(set(values)) > 1
        ]
        raise InputError(
            f"{self._file} holds {len(self._years):,} populations. Choose with "
            f"{' and '.join(choices)}{terms().or_each}.",
            option="location" if len({*self._locations}) > 1 else "year",
        )
