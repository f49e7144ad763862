"""Gather the populations that share their age groups, so that they are checked as arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from paperlib.inputs.grid.grid import text_of
from paperlib.inputs.names.ages import Age, age_group
from paperlib.inputs.names.cells import is_blank
from paperlib.inputs.names.vocabulary import SURVIVAL
from paperlib.inputs.populations.catalogue import Catalogue
from paperlib.inputs.populations.grouping import AgeFault, grouping, overlapping
from paperlib.models.arrays import Floats
from paperlib.models.tabular import steady
from paperlib.notices import warning


@dataclass
class Block:
    """Populations with the same groups.

    ``at[i, j]`` is the position, among the numbers of the `lead` quantity, of population i and
    group j. The other quantities are looked up by the same population and label `by`.
    """

    catalogue: Catalogue
    lead: str
    ids: np.ndarray
    at: np.ndarray
    edges: Floats
    open_end: bool = False
    by: str = "age"
    _positions: dict[str, np.ndarray] = field(default_factory=dict)

    def __getitem__(self, rows: np.ndarray) -> Block:
        return replace(self, ids=self.ids[rows], at=self.at[rows], _positions={})

    @property
    def width(self) -> Floats:
        """Years in each group."""
        return np.diff(self.edges)

    @property
    def sound(self) -> np.ndarray:
        """Which of these populations have no fault so far."""
        return ~np.isin(self.ids, list(self.catalogue.faults))

    def positions(self, role: str) -> np.ndarray:
        """As `at`, for any quantity; -1 where it has no number."""
        if role == self.lead:
            return self.at
        if role not in self._positions:
            ours = self.catalogue.index(self.lead, self.by)
            theirs = self.catalogue.index(role, self.by)
            if ours.equals(theirs):  # the usual case: they share their rows
                self._positions[role] = self.at
            else:
                firsts = np.flatnonzero(~theirs.duplicated())
                among_firsts = theirs[firsts].get_indexer(ours[self.at.ravel()])
                self._positions[role] = np.append(firsts, -1)[among_firsts].reshape(self.at.shape)
        return self._positions[role]

    def raw(self, role: str, column: str = "value") -> np.ndarray:
        """A quantity's numbers as the file has them; NaN where it has none."""
        values, at = self.catalogue.numbers(role)[column].to_numpy(), self.positions(role)
        return values[at] if at.min(initial=0) >= 0 else np.append(values, np.nan)[at]

    def values(self, role: str, optional: np.ndarray | bool = False) -> Floats:
        """Return a quantity, refusing cells that are negative or no number; those become 0."""
        values: Floats = self.raw(role, "scaled")
        missing = np.isnan(values)
        blank = missing.copy()
        if missing.any():
            blank[missing] = _are_blank(self.raw(role, "cell")[missing])
            is_star = blank & np.isin(self.raw(role, "cell").astype(str), ["*", "**", "suppressed"])
            cause = (
                "is suppressed, for too few cases. Take it from another table, or join two ages."
            )
            self.refuse(is_star & np.logical_not(optional), role, cause)
        fill = "is blank. Fill it in, with 0 if there were none."
        if self.catalogue.table.grid.sheet:
            fill += " If it holds a formula, open the workbook in Excel and save it."
        self.refuse(blank & np.logical_not(optional), role, fill)
        self.refuse(missing & ~blank, role, "is not a number. Type the figure alone.")
        self.refuse(values < 0, role, "is negative. Correct it.")
        return np.where(values > 0, values, 0.0)

    def refuse(self, wrong: np.ndarray, role: str, cause: str) -> None:
        """Give a fault to each population with a wrong cell, quoting the first."""
        faulty = np.flatnonzero(wrong.any(axis=1))
        if not faulty.size:
            return
        first_wrong = faulty, wrong[faulty].argmax(axis=1)
        leading = self.catalogue.numbers(self.lead).iloc[self.at[first_wrong]]
        ages = leading["age"] if "age" in leading else [""] * len(leading)
        rows = np.fmax(self.raw(role, "row")[first_wrong], 0).astype(int)
        cells = self.raw(role, "cell")[first_wrong]
        for population, row, age, cell in zip(self.ids[faulty], rows, ages, cells, strict=True):
            what = self.catalogue.sources[role]
            if age:
                what += f" at age {age}"
            if text_of(cell):
                what += f" ({text_of(cell)[:40]})"
            self.catalogue.refuse(population, row, f"{what} {cause}")

    def refuse_whole(self, wrong: np.ndarray, figures: Floats, cause: str) -> None:
        """Give a fault that concerns all of a population's rows; `cause` formats its figure."""
        rows = self.catalogue.numbers(self.lead)["row"].to_numpy()
        for i in np.flatnonzero(wrong):
            self.catalogue.refuse(self.ids[i], rows[self.at[i]].min(), cause.format(figures[i]))

    def warn(self, odd: np.ndarray, figures: Floats, cause: str) -> None:
        """Warn of the sound populations that are `odd`; `cause` formats each one's figure."""
        odd = odd & self.sound
        if not odd.any():
            return
        causes = [cause.format(np.vectorize(steady)(figure)[()]) for figure in figures[odd]]
        self.catalogue.warn(self.ids[odd], causes)


def _are_blank(cells: np.ndarray) -> np.ndarray:
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    return np.array([is_blank(text_of(cell)) for cell in distinct], dtype=bool)[codes]


def age_blocks(catalogue: Catalogue, lead: str, strict: bool = True) -> Iterator[Block]:
    """Group the populations by a quantity's ages, and refuse gaps, repeats and overlaps.

    Unless `strict`, a fault only leaves a population out.
    """
    numbers = catalogue.numbers(lead)
    ages = [age_group(text) or Age(np.nan) for text in numbers["age"].cat.categories]
    age_code = numbers["age"].cat.codes.to_numpy()
    rows = _rows_in_order(numbers, ages)
    counts = np.bincount(numbers["population"].to_numpy()[rows], minlength=len(catalogue))
    if strict:
        for empty in np.flatnonzero(counts == 0):
            cause = f"it has no {catalogue.sources[lead]} at ages 15 to 49. Fill that in."
            catalogue.refuse(empty, None, cause)
    ids, firsts = np.flatnonzero(counts), (np.cumsum(counts) - counts)[counts > 0]
    if not ids.size:
        return
    # A sum of random numbers, one for each label, is a fingerprint of a population's groups.
    marks = np.random.default_rng(0).integers(2**64, size=len(ages), dtype=np.uint64)
    fingerprints = np.add.reduceat(marks[age_code[rows]], firsts)
    of_mothers = lead not in (*SURVIVAL, "women")
    for members in pd.Series(ids).groupby(fingerprints, sort=False).indices.values():
        # More labels than there are ages must repeat one, and the first so many show it.
        length = min(counts[ids[members][0]], len(ages) + 1)
        at = rows[firsts[members][:, None] + np.arange(length)]
        try:
            groups = grouping([ages[code] for code in age_code[at[0]]], of_mothers)
        except AgeFault as fault:
            if not strict:
                continue
            faulty_rows = numbers["row"].iloc[at[:, fault.position]]
            for population, row in zip(ids[members], faulty_rows, strict=True):
                catalogue.refuse(population, row, fault.cause)
            continue
        if strict:
            notices = catalogue.reading.notices
            notices += [f"{catalogue.name}: {note}" for note in groups.notes]
            notices += [warning(f"{catalogue.name}: {doubt}") for doubt in groups.warnings]
        at = at[:, groups.used]
        yield Block(catalogue, lead, ids[members], at, groups.edges, groups.open_end)


def _rows_in_order(numbers: pd.DataFrame, ages: list[Age]) -> np.ndarray:
    """Sort the numbers by population and age, leaving out the blanks that do no harm.

    Those lie outside the ages 15 to 49, where a file of both fertility and mortality needs only
    one of the two; or at ages that the file also gives in other groups.
    """
    code, population = numbers["age"].cat.codes.to_numpy(), numbers["population"].to_numpy()
    start, last = np.array([age[:2] for age in ages], dtype=float).reshape(-1, 2).T[:, code]
    spare = numbers["value"].isna().to_numpy(copy=True)
    if spare.any():
        given_twice = overlapping(ages, np.bincount(code, minlength=len(ages)) > 0)[code]
        spare &= (np.fmax(start, last) < 15) | (start >= 50) | given_twice
        spare[spare] = _are_blank(numbers["cell"].to_numpy()[spare])
    rows = np.flatnonzero(~spare)
    order = population[rows] * 65536.0 + start[rows] * 256 + np.nan_to_num(last[rows]) / 2
    return rows[np.argsort(order, kind="stable")]
