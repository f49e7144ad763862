"""Which populations a table holds, their numbers, and what is wrong with any of them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from paperlib.errors import InputError, listing
from paperlib.inputs.populations import choosing, rival_labels, rival_sources
from paperlib.inputs.populations.places import Place, Places, alias
from paperlib.inputs.populations.units import Units
from paperlib.inputs.reading import Reading
from paperlib.inputs.tidy.cells import first_year
from paperlib.inputs.tidy.columns import NUMBERS, Column, handle
from paperlib.inputs.tidy.table import Table
from paperlib.inputs.tidy.vocabulary import STATED_TOTALS
from paperlib.notices import Level, Notice

_MOST_FAULTS = 5


class Catalogue:
    """The wanted populations of a table, in the file's order: those that have the `lead` quantity.

    Attributes
    ----------
    places, locations, years, choices
        For each population: its place, the name and year to show, and the file's own words.
    sources, units
        For each quantity, what the file calls it; and, once it is read, what it was read as.
    faults
        The first fault of each population that has any. `lasting` holds those that no further
        row could mend.
    conditions
        What had to be assumed in reading the figures, and for which populations.
    """

    def __init__(
        self, table: Table, reading: Reading, lead: str, main_places: Iterable[Place] = ()
    ) -> None:
        self.table, self.reading, self.name, self.lead = table, reading, table.name, lead
        self.sources = dict(table.quantities)
        self.units = Units(table, self.sources, reading)
        self.faults: dict[int, str] = {}
        self.lasting: dict[int, str] = {}
        self.conditions: dict[str, set[int]] = {}
        self.has_agreed_total = False
        self._numbers: dict[str, pd.DataFrame] = {}
        self._indices: dict[tuple[str, str], pd.Index] = {}
        self._used_columns: set[int] = set()

        known = {*map(alias, reading.options.location)}
        known.update(name for place in main_places for name in place.aliases)
        self._selection = choosing.Selection(table, reading, lead, table.frame, known - {"total"})
        choosing.by_where(self._selection)
        choosing.by_variant(self._selection)
        self.places_are_guessed = rival_labels.settle_labels(self._selection)
        self._find_populations(self._selection.frame)

    def _find_populations(self, frame: pd.DataFrame) -> None:
        places = Places(frame)
        period_of_row, periods = np.zeros(len(frame), dtype=np.int64), [""]
        if "year" in frame:
            period_of_row = frame["year"].cat.codes.to_numpy()
            periods = list(frame["year"].cat.categories)
        # A population's key is its place and period in one number.
        key_of_row = places.of_row * len(periods) + period_of_row
        wanted = self._wanted_rows(frame, places, period_of_row, periods)
        leading = wanted & (frame["quantity"] == self.lead).to_numpy()
        keys = pd.unique(key_of_row[leading & frame["value"].notna().to_numpy()]).tolist()
        empty = sorted({*pd.unique(key_of_row[leading]).tolist()} - {*keys})

        def place_and_period(key: int) -> tuple[Place, str]:
            return places.all[key // len(periods)], periods[key % len(periods)]

        if empty and keys:
            pairs = map(place_and_period, empty)
            names = (f"{place.name} {period}".strip() for place, period in pairs)
            left_out = f"{self.name}: left out, for lack of any figure: {listing(names, 6)}."
            self.reading.notices.append(Notice(left_out, versions={}))
        keys = keys or empty
        if not keys:
            raise InputError(f"{self.name} has no {self.sources[self.lead]} for this selection.")
        self.frame = frame.assign(population=pd.Index(keys).get_indexer(key_of_row))
        self.all_places = places.all
        self._name_populations([place_and_period(key) for key in keys])

    def _wanted_rows(
        self, frame: pd.DataFrame, places: Places, period_of_row: np.ndarray, periods: list[str]
    ) -> np.ndarray:
        """The options choose in the main file. Another file is matched to that."""
        wanted, options = np.ones(len(frame), dtype=bool), self.reading.options
        if self.table.side:
            return wanted
        if options.location and any(place.aliases for place in places.all):
            try:
                wanted &= places.wanted(self.name, self.reading.option("location"))
            except InputError:
                self.propose_label("location")
                raise
        if options.year and "year" in frame:
            present = np.unique(period_of_row[wanted])
            chosen = np.zeros(len(periods), dtype=bool)
            for year in self.reading.option("year"):
                matches = [i for i in present if year in (periods[i], str(first_year(periods[i])))]
                if not matches:
                    choices = listing((periods[i] for i in present), 80)
                    raise InputError(
                        f"{self.name} has no year {year!r} for this selection. It has {choices}."
                    )
                chosen[matches] = True
            wanted &= chosen[period_of_row]
        return wanted

    def propose_label(self, role: str) -> None:
        """The place or year that the user asks for may stand in a column that was passed over."""
        asked = {*map(alias, getattr(self.reading.options, role))}
        columns = self.table.columns
        spare = [c for c in columns if c.role in (NUMBERS, "other") and not c.clues.labels_numbers]
        holding = [column for column in spare if asked & {*map(alias, column.cells)}]
        repeating = [
            column for column in spare if 0 < 2 * len({*column.cells}) <= len(column.cells)
        ]
        for column in holding or repeating[:3]:
            self.reading.propose("column", f"{role}={handle(column, columns)}")

    def _name_populations(self, pairs: list[tuple[Place, str]]) -> None:
        """Two surveys of one place in one year stay apart, under their own labels."""
        starts = {period: first_year(period) for period in {period for _, period in pairs}}
        self.places = [place for place, _ in pairs]
        self.years = [starts[period] for _, period in pairs]
        self.choices = [(place.name, period) for place, period in pairs]
        uses = Counter((name, starts[period]) for name, period in self.choices)
        self.locations = [
            name if uses[name, starts[period]] == 1 else f"{name} ({period})".strip()
            for name, period in self.choices
        ]

    def __len__(self) -> int:
        return len(self.years)

    def numbers(self, role: str) -> pd.DataFrame:
        """One quantity's numbers: of one sex and source, and `scaled` to their natural unit."""
        if role not in self._numbers:
            part = self.frame[self.frame["quantity"] == role]
            part = choosing.one_sex(self._selection, part, role)
            before, part = part, rival_sources.one_source(self._selection, part, role)
            if len(part):
                self.sources[role] = part["source"].iloc[0]
            was_added_up = len(part) and self.sources[role] not in {*before["source"].unique()}
            self._used_columns.update((before if was_added_up else part)["column"].unique())
            part = part.assign(scaled=part["value"] / self.units.divisor(part, role))
            self._numbers[role] = part[part["population"] >= 0]
        return self._numbers[role]

    @property
    def numbers_read(self) -> list[pd.DataFrame]:
        """The numbers of each quantity that has been asked for."""
        return list(self._numbers.values())

    @cached_property
    def stated_totals(self) -> pd.DataFrame:
        """The figures for all ages that the file gives for its populations."""
        frame = self.frame
        is_total = frame["quantity"].isin(STATED_TOTALS) & (frame["population"] >= 0)
        return frame[is_total & (frame["value"] > 0)]

    def note_agreed_totals(self, totals: pd.DataFrame) -> None:
        """Record the stated totals that agree with ours."""
        self.has_agreed_total |= not totals.empty
        self._used_columns.update(totals["column"].unique())

    def index(self, role: str, by: str) -> pd.Index:
        """A key for each of a quantity's numbers, from its population and its age or row."""
        if (role, by) not in self._indices:
            part = self.numbers(role)
            second = part[by].cat.codes if by == "age" else part[by]
            self._indices[role, by] = pd.Index(
                part["population"].to_numpy(np.int64) * 2**32 + second.to_numpy(np.int64)
            )
        return self._indices[role, by]

    def role_of(self, column: Column) -> str:
        """A column's role in the end, or nothing if it did not go into the result."""
        if column.role == NUMBERS:
            was_added_up = "location:across" in self._selection.settled and any(
                other.index == column.index for other in self.table.stacked
            )
            return NUMBERS if column.index in self._used_columns or was_added_up else ""
        if column.role in ("other", "order"):
            if f"location:{column.index}" in self.frame:
                return "location"
            return "label" if f"{column.role}:{column.index}" in self._selection.settled else ""
        return "" if column.role == "ignore" else column.role

    def label(self, population: int) -> str:
        """Name a population as ``India, 2020``."""
        parts = self.locations[population], self.years[population]
        return ", ".join(str(part) for part in parts if part)

    def refuse(
        self, population: int | np.integer, row: int | None, cause: str, lasting: bool = False
    ) -> None:
        """Record a population's first fault, with the file and row."""
        place = f"{self.name}, row {row}" if row else self.name
        if label := self.label(int(population)):
            place += f" ({label})"
        self.faults.setdefault(int(population), f"{place}: {cause}")
        if lasting:
            self.lasting.setdefault(int(population), f"{place}: {cause}")

    def warn(self, populations: Sequence[int] | np.ndarray, cause: str | list[str]) -> None:
        """Give one warning for some populations, if there are any. Each may have its own cause."""
        if not len(populations):
            return
        causes = [cause] * len(populations) if isinstance(cause, str) else cause
        place = self.name
        if which := listing(filter(None, map(self.label, populations)), 3):
            place += f" ({which})"
        versions = {
            self.choices[i]: f"{self.name}: {own}"
            for i, own in zip(populations, causes, strict=True)
        }
        if self.table.side:  # its populations are not those of the reports
            self.reading.notices.append(Notice(f"{self.name}: {causes[0]}", Level.WARNING))
        else:
            self.reading.notices.append(
                Notice(f"{place}: {causes[0]}", Level.WARNING, None, versions)
            )

    def assume(self, condition: str, populations: np.ndarray | None = None) -> None:
        """Record what the file leaves open and the results rest on; by default, for everyone."""
        concerned = range(len(self)) if populations is None else populations.tolist()
        self.conditions.setdefault(condition, set()).update(concerned)


def refusal(faults: dict[int, str]) -> InputError:
    """Refuse a file of which no population can be computed, with the first few faults."""
    distinct: dict[str, str] = {}
    for _, fault in sorted(faults.items()):
        cause = fault.partition("): ")[2]
        is_in_another_file = re.match(r"[^:]*, row \d+", cause)  # which may serve many populations
        distinct.setdefault(cause if is_in_another_file else fault, fault)
    lines = list(distinct.values())[:_MOST_FAULTS]
    if len(distinct) > _MOST_FAULTS:
        lines.append(f"And {len(distinct) - _MOST_FAULTS:,} more.")
    return InputError("\n".join(lines))
