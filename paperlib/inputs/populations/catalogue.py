"""Which populations a table holds, their numbers, and what is wrong with any of them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from paperlib.errors import InputError, listing
from paperlib.inputs.cut.pointers import LABEL_ROLES
from paperlib.inputs.cut.table import Table
from paperlib.inputs.names.cells import first_year, is_year
from paperlib.inputs.names.vocabulary import STATED_TOTALS
from paperlib.inputs.populations import ambiguity, choosing
from paperlib.inputs.populations.places import Place, Places, alias
from paperlib.inputs.populations.units import Units
from paperlib.inputs.reading import Reading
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
        The first fault of each population that has any.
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
        self.conditions: dict[str, set[int]] = {}
        self.has_agreed_total = False
        self._numbers: dict[str, pd.DataFrame] = {}
        self._indices: dict[tuple[str, str], pd.Index] = {}
        self._used_columns: set[int] = set()

        reading.views[table.side].catalogue = self
        asked = reading.options.location
        known = {alias(part) for name in asked for part in (name, *name.split(","))}
        known.update(name for place in main_places for name in place.aliases)
        self._selection = choosing.Selection(table, reading, lead, table.frame, known - {"total"})
        choosing.by_where(self._selection)
        choosing.by_variant(self._selection)
        ambiguity.settle_labels(self._selection)
        self._find_populations(self._selection.frame)

    def _find_populations(self, frame: pd.DataFrame) -> None:
        places = Places(frame, whole_names=self.table.is_fact_sheet)
        period_of_row, periods = np.zeros(len(frame), dtype=np.int64), [""]
        if "year" in frame:
            period_of_row = frame["year"].cat.codes.to_numpy()
            periods = list(frame["year"].cat.categories)
        # A population's key is its place and period in one number.
        key_of_row = places.of_row * len(periods) + period_of_row
        wanted = self._wanted_rows(frame, places, period_of_row, periods)
        leading = wanted & ((frame["quantity"] == self.lead).to_numpy() | self.table.is_fact_sheet)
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
            wanted &= places.wanted(self.name, self.reading.option("location"))
        if options.year and "year" in frame:
            present = np.unique(period_of_row[wanted])
            chosen = np.zeros(len(periods), dtype=bool)
            for year in self.reading.option("year"):
                matches = [i for i in present if _is_of(periods[i], year)]
                if not matches:
                    choices = listing((periods[i] for i in present), 80)
                    raise InputError(
                        f"{self.name} has no year {year!r} for this selection. It has {choices}."
                    )
                chosen[matches] = True
            wanted &= chosen[period_of_row]
        return wanted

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
        mistyped = set(filter(_is_mistyped, starts))
        for population, (_, period) in enumerate(self.choices):
            if period in mistyped:
                cause = f"the year {period!r} looks mistyped, or Excel has made a date of it."
                self.refuse(population, self.first_row(population), f"{cause} Write it as 2019-21.")

    def first_row(self, population: int) -> int:
        """The row on which a population's figures start."""
        return int(self.frame["row"][self.frame["population"] == population].min())

    def __len__(self) -> int:
        return len(self.years)

    def numbers(self, role: str) -> pd.DataFrame:
        """One quantity's numbers: of one sex and source, and `scaled` to their natural unit."""
        if role not in self._numbers:
            part = self.frame[self.frame["quantity"] == role]
            part = choosing.one_sex(self._selection, part, role)
            part = self.of_one_source(part, role)
            part = part.assign(scaled=part["value"] / self.units.divisor(part, role))
            self._numbers[role] = part[part["population"] >= 0]
        return self._numbers[role]

    def of_one_source(self, part: pd.DataFrame, role: str) -> pd.DataFrame:
        """Narrow a quantity's numbers to one column or indicator, and record that they are used."""
        if len(part):
            part = ambiguity.one_source(self._selection, part, role)
            self.sources[role] = part["source"].iloc[0]
        self._used_columns.update(part["column"].unique())
        return part

    def role_of(self, column: int) -> str:
        """What went into the result from the column at a position, if anything."""
        if column in self._used_columns:
            return listing(self.table.frame["quantity"][self.table.frame["column"] == column])
        for number, area in enumerate(self.table.areas):
            if area.role in LABEL_ROLES and area.columns.tolist() == [column]:
                is_idle = area.role == "other" and f"other:{number}" not in self._selection.settled
                return "" if is_idle else area.role
        return self.lead if column in self._selection.added_columns else ""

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
        """A key for each of a quantity's numbers, from its population and its age or order."""
        if (role, by) not in self._indices:
            part = self.numbers(role)
            second = part[by].cat.codes if by == "age" else part.groupby("population").cumcount()
            self._indices[role, by] = pd.Index(
                part["population"].to_numpy(np.int64) * 2**32 + second.to_numpy(np.int64)
            )
        return self._indices[role, by]

    def label(self, population: int) -> str:
        """Name a population as ``India, 2020``."""
        year = self.choices[population][1] if self.table.is_fact_sheet else self.years[population]
        parts = self.locations[population], year
        return ", ".join(str(part) for part in parts if part)

    def refuse(self, population: int | np.integer, row: int | None, cause: str) -> None:
        """Record a population's first fault, with the file and row."""
        place = f"{self.name}, row {row}" if row else self.name
        if label := self.label(int(population)):
            place += f" ({label})"
        fault = f"{place}: {cause}"
        own = {self.choices[population]: fault}
        self.faults.setdefault(int(population), Notice(fault, versions=own))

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


def _is_of(period: str, year: str) -> bool:
    return year.replace("–", "-") in (period.replace("–", "-"), str(first_year(period)))


def _is_mistyped(period: str) -> bool:
    """A survey may go by a name or a number, but a year that cannot be read must not be lost."""
    year = first_year(period)
    if year and is_year(year):
        return bool(re.search(r"^\d{5}$|^\d{4} ?[-–/] ?\d{3}$", period))
    return bool(re.search(r"\d{3}|^\d\w?\d|^[A-Za-z]{3}[-. ]\d\d$", period))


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
