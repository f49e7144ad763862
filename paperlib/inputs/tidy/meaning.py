"""Work out a number's quantity and unit: from its column, else from its row, else the titles."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from paperlib.inputs.options import Pair, flag, option_for
from paperlib.inputs.reading import Reading
from paperlib.inputs.tidy.columns import Column
from paperlib.inputs.tidy.header import Header
from paperlib.inputs.tidy.vocabulary import (
    COUNTS,
    FERTILITY,
    ONE_BIRTH_ORDER,
    RATE_OF,
    SHARES,
    STATED_TOTALS,
    SURVIVAL,
)
from paperlib.inputs.tidy.words import (
    Clues,
    clues_in,
    clues_in_title,
    merged_clues,
    names_a_tfr,
    words,
)
from paperlib.notices import warning

_UNLESS_TOLD = {"": "asfr", "mortality": "value", "sex_ratio": "sex_ratio"}
_LONGEST_TITLE = 250


class Meaning:
    """What a table's texts say of its numbers.

    It gathers the quantities that the user `named`, those that were `inferred` with no heading to
    name them, and the `unused` indicators.
    """

    def __init__(
        self,
        header: Header,
        options: Sequence[Pair],
        reading: Reading,
        side: str,
        indicators: Iterable[str],
    ) -> None:
        self.name, self.options, self.reading, self.side = header.grid.name, options, reading, side
        self.titles = [clues_in_title(t) for t in header.titles if len(t) < _LONGEST_TITLE]
        self.named: set[str] = set()
        self.inferred: dict[str, str] = {}
        self.unused: list[str] = []
        self.indicated = {self._indicator(text).named for text in indicators} - {""}

    def of(self, column: Column, indicators: Sequence[str], units: Sequence[str]) -> Clues:
        """What is known of the numbers in a `column` whose row has these indicators and units."""
        if column.clues.quantity in STATED_TOTALS:
            return column.clues
        rows = sorted(map(self._indicator, indicators), key=lambda row: not row.named)
        stated = [Clues(clues_in(text).quantity, unit=clues_in(text).unit) for text in units]
        clues = merged_clues([column.clues, *(row._replace(year="") for row in rows), *stated])
        if column.named_by:
            self.named.add(clues.quantity)
        if rows and self._passed_over(column, rows[0], clues):
            if not self.side and clues.named == "ignore" and names_a_tfr(rows[0].stem):
                return clues._replace(quantity="tfr", age="", stem=rows[0].stem)
            self.unused.append(rows[0].stem)
            return Clues()
        quantity = clues.named or self._unnamed(clues)
        titles = [
            title
            for title in self.titles
            if title.quantity in ("", quantity) or RATE_OF.get(title.quantity) == quantity
        ]
        if quantity in RATE_OF and _is_rate(clues, titles):
            quantity = RATE_OF[quantity]
        if not clues.named and quantity not in self.named:
            has_title = any(title.quantity for title in self.titles)
            self.inferred[quantity] = "title" if has_title else "nothing"
        unit = clues.unit or next((t.unit for t in titles if self._unit_fits(t, quantity)), 0)
        sex = clues.sex or (self._whose_mortality(column) if quantity in SURVIVAL else "")
        source = _source(column, rows) or quantity
        return clues._replace(quantity=quantity, unit=unit, sex=sex, stem=source)

    def _indicator(self, text: str) -> Clues:
        """Read an indicator's name; the user may have said what it is."""
        clues = clues_in(text)
        for option, role, heading in self.options:
            if words(heading) in (words(text), words(clues.stem)):
                self.reading.used.add(option)
                self.named.add(role)
                return clues._replace(quantity=role, stem=option)
        return clues

    def _passed_over(self, column: Column, row: Clues, clues: Clues) -> bool:
        """Whether a row's indicator is not wanted, or not the one that the user named."""
        if column.named_by and clues.quantity in self.indicated:
            return row.named != clues.quantity
        return clues.named == "ignore" or bool(self.indicated and not clues.named)

    def _unnamed(self, clues: Clues) -> str:
        """The quantity of numbers that neither their column nor their row names."""
        for option, role, heading in self.options:
            if words(heading) == "value":
                self.reading.used.add(option)
                self.named.add(role)
                return role
        titled = [title.quantity for title in self.titles if title.quantity]
        if clues.quantity == "count":
            return self._counted(titled)
        # A title that names a rate says more than one that names births.
        quantity = min(titled, key=lambda name: name in RATE_OF, default=_UNLESS_TOLD[self.side])
        if quantity != "value":
            shown = RATE_OF.get(quantity, quantity) if clues.quantity == "rate" else quantity
            option = flag(option_for(self.side, "column"))
            self.reading.notices.append(
                f"{self.name}: the numbers are read as {shown} ({option} ROLE=Value)."
            )
        if quantity in FERTILITY:
            self._warn_of_one_order()
        return quantity

    def _warn_of_one_order(self) -> None:
        """First births have the shape of fertility, so only a title can tell them from it."""
        for title in self.titles:
            if order := re.search(ONE_BIRTH_ORDER, words(title.stem)):
                self.reading.notices.append(
                    warning(
                        f"{self.name}: a title speaks of {order[0]}. The results need the "
                        "births of every order."
                    )
                )

    def _counted(self, titled: list[str]) -> str:
        """What the titles say that a column headed "Number" counts."""
        phrases = " ".join(words(title.stem) for title in self.titles)
        for events in RATE_OF:
            if events in phrases:
                return events
        return "women" if "women" in titled else ""

    def _unit_fits(self, title: Clues, quantity: str) -> bool:
        """Whether a title's unit can be meant for this quantity."""
        if title.unit < 1:
            return bool(title.unit) and quantity in COUNTS
        if quantity in SHARES or (title.unit == 100 and quantity in FERTILITY):
            return False
        rates = SURVIVAL if self.side else ("asfr", "marital_fertility", "maternity")
        return bool(title.quantity) or quantity in rates

    def _whose_mortality(self, column: Column) -> str:
        if not column.place and "total" in map(words, column.texts):
            return "both"
        return next((title.sex for title in self.titles if title.sex), "")


def _is_rate(clues: Clues, titles: Sequence[Clues]) -> bool:
    """Whether what is called births or deaths is a rate of them."""
    if clues.unit > 1 or clues.quantity == "rate":
        return True
    if clues.named or clues.quantity == "count":
        return False
    return any(title.unit > 1 for title in titles)


def _source(column: Column, rows: Sequence[Clues]) -> str:
    """What the file or the user calls these numbers, without their age."""
    if column.named_by:
        return column.named_by
    if column.clues.named:
        naming = [clues_in(text).stem for text in column.texts if clues_in(text).named]
        return naming[0] if column.clues.age and naming else column.name
    if rows and rows[0].stem:
        return rows[0].stem
    return column.clues.stem if column.clues.quantity else ""
