"""Narrow a table's numbers to those that the user chooses, and to one variant and one sex."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from paperlib.errors import InputError, listing, suggestion
from paperlib.inputs.cut.across import ACROSS
from paperlib.inputs.cut.table import Table, each_label, of_role
from paperlib.inputs.names.cells import first_year
from paperlib.inputs.names.vocabulary import SURVIVAL
from paperlib.inputs.names.words import sex_of, words
from paperlib.inputs.populations.places import alias, key
from paperlib.inputs.reading import Reading, Remedy
from paperlib.inputs.terms import flag, quoted
from paperlib.notices import Level, Notice

WHICH_RATE = ("location", "code", "year", "age")
"""The roles of the labels that say which population and age a number is of."""
_CENTRAL = re.compile(r"\b(median|medium|estimates?)( variant| fertility)?$")


@dataclass
class Selection:
    """The numbers of a `table` that are left, and the labels that have been `settled` so far.

    The `lead` quantity is the one that makes a population. `known_places` are those that the user
    or the main file names.
    """

    table: Table
    reading: Reading
    lead: str
    frame: pd.DataFrame
    known_places: set[str] = field(default_factory=set)
    settled: set[str] = field(default_factory=set)
    added_columns: set[int] = field(default_factory=set)

    def heading(self, label: str) -> str:
        """What ``--where`` calls a label."""
        return self.table.headings.get(label) or label.replace(ACROSS, "column").partition(":")[0]

    @property
    def leading(self) -> pd.DataFrame:
        """The numbers of the lead quantity; of the place and year that are asked for, if any."""
        numbers = self.frame[self.frame["quantity"] == self.lead]
        years = {*self.reading.options.year}
        wishes: dict[str, Callable[[str], object]] = {
            "year": lambda text: years & {text, str(first_year(text))},
            "location": lambda text: alias(text) in self.known_places,
        }
        for label in () if self.table.side else of_role(numbers, *wishes):
            is_wanted = each_label(numbers[label], wishes[label.partition(":")[0]])
            numbers = numbers[is_wanted] if is_wanted.any() else numbers
        return numbers

    def names(self, label: str) -> list[str]:
        """A label's values among those numbers, in the file's order."""
        return list(self.leading[label].unique())

    def as_orders(self, label: str) -> Remedy:
        """The options that add up the figures over a label, as birth orders."""
        options = [("column", f"order={self.heading(label)}")]
        if label == ACROSS:
            areas = self.table.areas
            options = [("cells", str(area.pointer).replace("heading=", "order=")) for area in areas]
        return Remedy(tuple(options), "they are all the birth orders, which add up to the whole")

    def keep(self, label: str, rows: np.ndarray) -> None:
        """Keep these rows, and all of a quantity that has none of them, as births have no sex."""
        quantity = self.frame["quantity"]
        self.frame = self.frame[rows | ~quantity.isin(quantity[rows].unique())]
        self.settled.add(label)

    def tell(self, notice: str, is_warning: bool = False) -> None:
        """Announce a choice."""
        level = Level.WARNING if is_warning else Level.INFERRED
        self.reading.notices.append(Notice(f"{self.table.name}: {notice}", level))


def by_where(selection: Selection) -> None:
    """Keep the numbers that ``--where`` chooses. One label may be given several values."""
    wanted: dict[str, list[tuple[str, str]]] = {}
    for option, heading, value in selection.reading.options.pairs("where"):
        for label in selection.frame.select_dtypes("category"):
            if words(heading) in (words(selection.heading(label)), label.partition(":")[0]):
                wanted.setdefault(label, []).append((option, value))
    labels_meant = Counter(option for choices in wanted.values() for option, _ in choices)
    for label, choices in wanted.items():
        column = selection.frame[label]
        chosen = np.zeros(len(column), dtype=bool)
        for option, value in choices:
            fits = each_label(column, partial(_means, label, value))
            if fits.any():
                selection.reading.used.add(option)
            elif column.nunique() > 1 and labels_meant[option] == 1:
                hint = suggestion(value, column.unique())
                raise InputError(f"{selection.table.name} has no {quoted(option)}.{hint}")
            chosen |= fits
        if chosen.any():
            selection.keep(label, chosen)
            if selection.table.side and label in (ACROSS, "location:section") and len(choices) == 1:
                selection.frame = selection.frame.drop(columns=label)  # it serves every place


def _means(label: str, value: str, text: str) -> bool:
    """Whether the user's `value` for a label means a cell's `text`, as Female means F."""
    same_sex = label == "sex" and sex_of(value) and sex_of(value) == sex_of(text)
    return key(value) == key(text) or bool(same_sex)


def by_variant(selection: Selection) -> None:
    """Keep the variant that is asked for, or else the central one."""
    table, frame, reading = selection.table, selection.frame, selection.reading
    present = selection.names("variant") if "variant" in frame else []
    wanted = reading.options.variant
    chosen = [name for name in present if wanted and key(name) == key(wanted)]
    if chosen:
        reading.used.add("variant")
    elif wanted and not table.side:
        choices = suggestion(wanted, present) if present else ""
        raise InputError(f"{table.name} has no variant {wanted!r}.{choices}")
    if len(present) < 2:
        selection.frame = frame[frame["variant"].isin(present)] if present else frame
        return
    chosen = chosen or [name for name in present if _CENTRAL.search(words(name))]
    if not chosen:
        for name in present[:4]:
            if table.side:
                reading.propose("where", f"variant={name}")
            else:
                reading.propose("variant", name)
        raise InputError(f"{table.name} has variants {listing(present)}.")
    selection.tell(f"of {len(present)} variants, {listing(chosen)} is used ({flag('variant')}).")
    selection.frame = frame[frame["variant"].isin(chosen)]


def one_sex(selection: Selection, part: pd.DataFrame, role: str) -> pd.DataFrame:
    """Keep one quantity's numbers for women; or, of births, for children of both sexes."""
    if part.empty:
        return part
    is_unstated = "sex" not in part or not each_label(part["sex"], sex_of, object).any()
    if is_unstated and role in SURVIVAL and selection.table.side and not selection.settled:
        selection.tell(f"nothing names the sex, so {role} is taken for women's.")
    if "sex" not in part:
        return part
    sex = each_label(part["sex"], sex_of, object)
    female, male, both, unstated = (
        part["value"][sex == name].sum() for name in ("female", "male", "both", "")
    )
    whole = both + unstated
    # The sex is the child's for births, and for rates of which boys and girls make up the whole.
    by_child = role == "births" or (role == "asfr" and np.isclose(female + male, whole, rtol=0.03))
    if by_child and male and female and not whole:
        selection.tell("the births of boys and of girls are added up.")
        pairs = added_up(part[(sex == "female") | (sex == "male")], count=2)
        return pairs.assign(source="births of both sexes")
    only_a_part = by_child and whole and (male or role == "births")
    if female and not only_a_part:
        if male or whole:
            selection.tell("the figures for women are used.")
        return part[sex == "female"]
    if male and not whole:
        if "sex" not in selection.settled:
            name = selection.table.name
            raise InputError(f"{name} holds figures for men only. Give the table for women.")
        selection.tell("the figures for men stand for women's.", is_warning=True)
        return part
    if both and role in (*SURVIVAL, "women"):
        what = "the number" if role == "women" else "mortality"
        selection.tell(f"{what} of both sexes stands for women's.", is_warning=True)
    return part[(sex == "both") | (sex == "")] if whole else part


def added_up(part: pd.DataFrame, count: int = 1, also_by: tuple[str, ...] = ()) -> pd.DataFrame:
    """Add the numbers of each population and age. With fewer than `count`, the sum is missing."""
    keys = [*of_role(part, *WHICH_RATE), *also_by]
    groups = part.groupby(keys, observed=True)["value"]
    sums = groups.transform("sum").where(groups.transform("count") >= count)
    return part.assign(value=sums)[~part.duplicated(keys)]
