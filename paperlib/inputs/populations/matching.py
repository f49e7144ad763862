"""For each population of the main file, find the one in another file with its place and year."""

from __future__ import annotations

from difflib import SequenceMatcher
from functools import cached_property

import numpy as np

from paperlib.errors import listing
from paperlib.inputs.names.cells import last_year
from paperlib.inputs.populations.catalogue import Catalogue
from paperlib.inputs.populations.places import STRATA, Place, alias
from paperlib.inputs.terms import flag


class Matching:
    """How the populations of the main file, `ours`, are found among `theirs`."""

    def __init__(self, ours: Catalogue, theirs: Catalogue) -> None:
        self.ours, self.theirs = ours, theirs
        they_have_places = any(place.aliases for place in theirs.places)
        self.by_place = they_have_places and any(place.aliases for place in ours.places)
        self.by_year = any(ours.years) and any(theirs.years)
        # What the main file has no column for, the options may choose.
        places, years = set(), set()
        if they_have_places and not self.by_place:
            places = {*map(alias, ours.reading.option("location"))}
        if any(theirs.years) and not self.by_year:
            years = {*ours.reading.option("year")}
        by_span = bool(years) and years.isdisjoint(map(str, theirs.years))
        self._index: dict[tuple[str, int | None], list[int]] = {}
        for i, (place, year) in enumerate(zip(theirs.places, theirs.years, strict=True)):
            span = (
                range(year or 0, (last_year(theirs.choices[i][1]) or 0) + 1) if by_span else [year]
            )
            if (not places or places & {*place.aliases}) and (
                not years or years & {*map(str, span)}
            ):
                for key in self._keys(place, year):
                    self._index.setdefault(key, []).append(i)

    def _keys(self, place: Place, year: int | None) -> list[tuple[str, int | None]]:
        names = dict.fromkeys(place.aliases) if self.by_place else [""]
        return [(name, year if self.by_year else None) for name in names]

    def positions(self) -> np.ndarray:
        """For each of our populations, the position of theirs; or -1, and a fault for ours."""
        positions = np.full(len(self.ours), -1)
        for i in range(len(self.ours)):
            fits = self._fits(i)
            if len(fits) == 1 and fits[0] not in self.theirs.faults:
                positions[i] = fits[0]
            else:
                self.ours.refuse(i, None, self.why_none(i))
        return positions

    def _fits(self, population: int) -> list[int]:
        place = self.ours.places[population]
        year = self.ours.years[population]
        for index in (self._index, self._periods):
            for key in self._keys(place, year):
                fits = [
                    j for j in index.get(key, []) if self._is_same(place, self.theirs.places[j])
                ]
                if fits:
                    return self._total_among(self._nearest(fits, year))
        return []

    @cached_property
    def _periods(self) -> dict[tuple[str, int | None], list[int]]:
        """As the index, but a period such as 2008-12 serves each of its years."""
        index: dict[tuple[str, int | None], list[int]] = {}
        for (name, first), positions in self._index.items():
            for j in positions if first else ():
                for year in range(first or 0, (last_year(self.theirs.choices[j][1]) or 0) + 1):
                    index.setdefault((name, year), []).append(j)
        return index

    def _nearest(self, fits: list[int], year: int | None) -> list[int]:
        """Of periods that overlap, the one whose middle is nearest; the later, if two are."""
        if len(fits) < 2 or not self.by_year:
            return fits
        spans = {j: (self.theirs.years[j], last_year(self.theirs.choices[j][1])) for j in fits}
        best = min(spans.values(), key=lambda span: (abs(sum(span) - 2 * year), -span[0]))  # type: ignore[arg-type, operator]
        return [j for j in fits if spans[j] == best]

    def _is_same(self, ours: Place, theirs: Place) -> bool:
        """Whether two places that share a code or a name agree in the other, where both have it."""
        if not self.by_place or ours[1:] == theirs[1:]:
            return True
        mine, other = {*ours.aliases} - STRATA, {*theirs.aliases} - STRATA
        if not mine or not other:
            return True
        if mine.isdisjoint(other):  # they share only a word such as Rural
            return False
        shared_codes = {*ours.codes} & {*theirs.codes}
        if not shared_codes:
            return not (ours.codes and theirs.codes and self._share_their_codes)
        if _names_agree(ours, theirs) or self._share_their_codes:
            return True
        return any(len(code) == 3 and code.isalpha() for code in shared_codes)  # as IND

    @cached_property
    def _share_their_codes(self) -> bool:
        """Whether the two files' other places show that both use one list of codes."""
        by_code = {code: place for place in self.theirs.all_places for code in place.codes}
        agree = [
            _names_agree(place, by_code[code])
            for place in self.ours.all_places
            for code in place.codes
            if code in by_code
        ]
        return sum(agree) >= 3 and sum(agree) >= 0.7 * len(agree)

    def _total_among(self, fits: list[int]) -> list[int]:
        """Of a place's total and its parts, such as Rural and Urban, keep the total."""
        if len(fits) < 2:
            return fits
        totals = [i for i in fits if "total" in self.theirs.places[i].names]
        if len(totals) != 1:
            return fits
        notice = f"{self.theirs.name}: of a total and its parts, the total is used."
        self.ours.reading.notices.append(notice)
        return totals

    def why_none(self, population: int) -> str:
        """Say why one of our populations has no match."""
        theirs, fits = self.theirs, self._fits(population)
        if len(fits) == 1:
            return theirs.faults[fits[0]]
        if fits:
            choices = listing(map(theirs.label, fits[:7]), 6)
            return (
                f"{theirs.name} has several that fit ({choices}). Choose one with "
                f"{flag('location')}, "
                f"{flag('year')} or {flag('where')}."
            )
        place = self.ours.places[population]
        for key in self._keys(place, self.ours.years[population]):
            if key[0] not in STRATA and key in self._index:
                return self._disagreement(place, theirs.places[self._index[key][0]])
        held = listing(map(theirs.label, range(min(len(theirs), 7))), 6)
        return (
            f"{theirs.name} has no such location and year; it has {held}. Add them, or remove its "
            "location and year columns so that it serves all."
        )

    def _disagreement(self, ours: Place, theirs: Place) -> str:
        table = self.theirs.table
        return (
            f"a place's code and its name disagree between the files: {_with_code(ours)} here, but "
            f"{_with_code(theirs)} in {table.name}. Give a place one code and one name in both."
        )


def _with_code(place: Place) -> str:
    return f"{place.name} (code {listing(place.codes).upper()})"


def _names_agree(ours: Place, theirs: Place) -> bool:
    """Whether either has no name, or they have one in common but for its spelling."""
    mine, other = {*ours.names} - STRATA, {*theirs.names} - STRATA
    if not mine or not other or mine & {*theirs.aliases} or other & {*ours.codes}:
        return True
    return any(_are_spellings(one, two) for one in mine for two in other)


def _are_spellings(one: str, two: str) -> bool:
    """Names that differ in a digit, or begin differently, are those of different places."""
    if [sign for sign in one if sign.isdigit()] != [sign for sign in two if sign.isdigit()]:
        return False
    if min(len(one), len(two)) >= 4 and (one.startswith(two) or two.startswith(one)):
        return True
    have_same_ends = one[:3] == two[:3] and one[-1] == two[-1]
    return have_same_ends and SequenceMatcher(None, one, two).ratio() > 0.85
