"""Work out a number's quantity and unit: by its range's role, its heading, its row, the titles."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from paperlib.inputs.cut.areas import Area
from paperlib.inputs.cut.headings import Heading
from paperlib.inputs.names.indicators import OF_OTHER_WOMEN, indicator_in
from paperlib.inputs.names.vocabulary import (
    COUNTS,
    FERTILITY,
    ONE_BIRTH_ORDER,
    RATE_OF,
    SHARES,
    STATED_TOTALS,
    SURVIVAL,
)
from paperlib.inputs.names.words import (
    Clues,
    clues_in,
    clues_in_title,
    merged_clues,
    names_a_tfr,
    words,
)
from paperlib.inputs.options import Pair, option_for
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import flag
from paperlib.notices import warning

_UNLESS_TOLD = {"": "asfr", "mortality": "value", "sex_ratio": "sex_ratio"}
_LONGEST_TITLE = 250


class Meaning:
    """What a table's texts say of its numbers. `named` has the user's ROLE=HEADER.

    It gathers the `unused` indicators, and the quantities that are `inferred`: those that only a
    "title", the "user" or "nothing" names.
    """

    def __init__(
        self,
        name: str,
        titles: Iterable[str],
        indicators: Iterable[str],
        named: Sequence[Pair],
        reading: Reading,
        side: str,
    ) -> None:
        self.name, self.named, self.reading, self.side = name, named, reading, side
        self.titles = [clues_in_title(title) for title in titles if len(title) < _LONGEST_TITLE]
        self.inferred: dict[str, str] = {}
        self.unused: list[str] = []
        self.asked_for = {self._as_told(text) for text in indicators} - {""}
        self.indicated = self.asked_for | {clues_in(text).named for text in indicators} - {""}

    def in_fact_sheet(self, area: Area, heading: Heading, indicators: Sequence[str]) -> Clues:
        """The role of numbers in a table without ages, and what the file calls them."""
        if area.role != "value":
            return Clues(area.role, unit=heading.clues.unit, stem=heading.name or str(area.pointer))
        for text in indicators:
            role = self._as_told(text) or indicator_in(text)
            is_passed_over = role in self.asked_for and not self._as_told(text)
            if (
                role
                and not is_passed_over
                and not OF_OTHER_WOMEN.search(words(" ".join(indicators)))
            ):
                return Clues(role, unit=clues_in(text).unit, stem=text)
        self.unused += indicators[:1]
        return Clues()

    def by_age(
        self,
        area: Area,
        heading: Heading,
        indicators: Sequence[str],
        units: Sequence[str],
        ages_across: bool,
    ) -> Clues:
        """What is known of numbers under a `heading`, in a row with these indicators and units."""
        own = heading.clues
        if area.role in STATED_TOTALS:
            return Clues(area.role, stem=heading.name or str(area.pointer))
        if area.role != "value":
            own = own._replace(quantity=area.role)
        rows = sorted(map(self._indicator, indicators), key=lambda row: not row.named)
        stated = [Clues(clues_in(text).quantity, unit=clues_in(text).unit) for text in units]
        clues = merged_clues([own, *(row._replace(year="") for row in rows), *stated])
        if rows and self._is_passed_over(own, rows[0]):
            if not self.side and names_a_tfr(rows[0].stem):
                return Clues("tfr", stem=rows[0].stem)
            self.unused.append(rows[0].stem)
            return Clues()
        quantity = clues.named or self._unnamed(clues)
        titles = [
            t for t in self.titles if quantity in (t.quantity or quantity, RATE_OF.get(t.quantity))
        ]
        if quantity in RATE_OF and _is_rate(clues, titles):
            quantity = RATE_OF[quantity]
        if not heading.clues.named and not (rows and rows[0].named):
            has_title = any(title.quantity for title in self.titles)
            is_told = clues.named or self._as_told("value")
            self.inferred[quantity] = "user" if is_told else "title" if has_title else "nothing"
        unit = clues.unit or next((t.unit for t in titles if self._unit_fits(t, quantity)), 0)
        sex = clues.sex or (self._whose_mortality(heading) if quantity in SURVIVAL else "")
        source = _source(area, heading, rows, ages_across) or quantity
        return Clues(quantity, sex=sex, unit=unit, stem=source)

    def _as_told(self, text: str) -> str:
        """The role that the user gives an indicator, or gives "Value" for all unnamed numbers."""
        for option, role, heading in self.named:
            if words(heading) in (words(text), words(clues_in(text).stem)):
                self.reading.used.add(option)
                return role
        return ""

    def _indicator(self, text: str) -> Clues:
        clues, role = clues_in(text), self._as_told(text)
        if not role and clues.named in self.asked_for:
            role = "ignore"
        return clues._replace(quantity=role or clues.quantity)

    def _is_passed_over(self, own: Clues, row: Clues) -> bool:
        """Whether a row's indicator is not wanted, or not the quantity that its column is."""
        if own.named:
            return own.named in self.indicated and row.named != own.named
        return row.named == "ignore" or bool(self.indicated and not row.named)

    def _unnamed(self, clues: Clues) -> str:
        """The quantity of numbers that neither their column nor their row names."""
        if role := self._as_told("value"):
            return role
        titled = [title.quantity for title in self.titles if title.quantity]
        if clues.quantity == "count":
            phrases = " ".join(words(title.stem) for title in self.titles)
            return next(
                (name for name in RATE_OF if name in phrases), "women" * ("women" in titled)
            )
        # A title that names a rate says more than one that names births.
        quantity = min(titled, key=lambda name: name in RATE_OF, default=_UNLESS_TOLD[self.side])
        if quantity != "value":
            shown = RATE_OF.get(quantity, quantity) if clues.quantity == "rate" else quantity
            option = flag(option_for(self.side, "column"))
            notice = f"{self.name}: the numbers are read as {shown} ({option} ROLE=Value)."
            self.reading.notices.append(notice)
        for title in self.titles if quantity in FERTILITY else ():
            # First births have the shape of fertility, so only a title can tell them from it.
            if order := re.search(ONE_BIRTH_ORDER, words(title.stem)):
                doubt = f"a title speaks of {order[0]}. The results need the births of every order."
                self.reading.notices.append(warning(f"{self.name}: {doubt}"))
        return quantity

    def _unit_fits(self, title: Clues, quantity: str) -> bool:
        """Whether a title's unit can be meant for this quantity."""
        if title.unit < 1:
            return bool(title.unit) and quantity in COUNTS
        if quantity in SHARES or (title.unit == 100 and quantity in FERTILITY):
            return False
        rates = SURVIVAL if self.side else ("asfr", "marital_fertility", "maternity")
        return bool(title.quantity) or quantity in rates

    def _whose_mortality(self, heading: Heading) -> str:
        if "total" in map(words, heading.texts):
            return "both"
        return next((title.sex for title in self.titles if title.sex), "")


def _is_rate(clues: Clues, titles: Sequence[Clues]) -> bool:
    """Whether what is called births or deaths is a rate of them."""
    if clues.unit > 1 or clues.quantity == "rate":
        return True
    if clues.named or clues.quantity == "count":
        return False
    return any(title.unit > 1 for title in titles)


def _source(area: Area, heading: Heading, rows: Sequence[Clues], ages_across: bool) -> str:
    """What the file calls these numbers, without their age."""
    naming = [clues_in(text).stem for text in heading.texts if clues_in(text).named]
    if naming:
        return naming[0] if ages_across else heading.name
    if rows and rows[0].stem:
        return rows[0].stem
    return "" if area.role == "value" or ages_across else heading.name
