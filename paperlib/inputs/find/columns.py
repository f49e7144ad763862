"""Tell what each column below a header holds: one of the labels, or numbers."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from paperlib.inputs.cut.headings import Heading, headings_in
from paperlib.inputs.cut.pointers import LABEL_ROLES
from paperlib.inputs.find.header import Header
from paperlib.inputs.names.ages import OLDEST, Age, age_group, ages_of
from paperlib.inputs.names.cells import first_year, is_blank, is_number, is_year, number
from paperlib.inputs.names.indicators import INDICATORS, indicator_in
from paperlib.inputs.names.vocabulary import FERTILITY
from paperlib.inputs.names.words import (
    Clues,
    are_numbered,
    clues_in,
    is_age_range,
    label_role,
    sex_of,
    suggests_total,
    words,
)
from paperlib.inputs.options import Pair

NUMBERS = "numbers"
_CODE = re.compile(r"[A-Z\d_]{2,3}|[A-Z]*\d[A-Z\d]*")
_OF_COUPLES = ("couples", "protected", "using", "asfr", "marital_fertility", "acceptor_fertility")


@dataclass
class Column:
    """A column: its `role` is a label's, `NUMBERS`, or "ignore".

    `cells` are its first values, and `clues` what its heading says of its numbers. `named_by` is
    the option, if any, that named it.
    """

    index: int
    heading: Heading
    cells: list[str]
    clues: Clues
    role: str = ""
    named_by: str = ""

    @property
    def name(self) -> str:
        """Its heading, on one line."""
        return self.heading.name

    @property
    def quantity(self) -> str:
        """The role of its numbers: "value", unless the heading or the user names a quantity."""
        return self.clues.named or "value"

    @property
    def is_tfr(self) -> bool:
        """Whether it holds the total fertility rate."""
        return self.role == NUMBERS and self.quantity == "tfr"

    @property
    def has_ages_in_names(self) -> bool:
        """Whether its labels are like ``Fertility rate: 15-19``, at the ages of childbearing."""
        if self.role not in ("indicator", "location", "other"):
            return False
        return any(map(_is_a_run, _by_stem([clues_in(cell) for cell in self.cells]).values()))

    @property
    def values(self) -> list[float]:
        """The numbers among its first cells."""
        return [number(cell) for cell in self.cells if is_number(cell)]

    def share(self, test: Callable[[str], object]) -> float:
        """The share of its first cells that pass a test."""
        cells = [cell for cell in self.cells if not is_blank(cell)]
        return sum(map(bool, map(test, cells))) / max(len(cells), 1)


def columns_below(header: Header, named: Sequence[Pair]) -> list[Column]:
    """Give each column the role that its heading and cells suggest, or that the user names."""
    head = header.grid.head
    layers = head[header.rows[0] : header.first] if header.rows else [[""] * header.grid.width]
    filled = (i + 1 for row in (layers if header.rows else head) for i, c in enumerate(row) if c)
    columns = []
    for index, heading in enumerate(headings_in(layers)[: max(filled, default=0)]):
        cells = [head[row][index] for row in header.data_rows if head[row][index]]
        column = Column(index, heading, cells, heading.clues)
        column.role = _role_by_heading(column) or _role_by_cells(column)
        for option, role, text in named:
            if text == f"#{index + 1}" or heading.is_called(text):
                column.named_by, column.clues = option, column.clues._replace(quantity=role)
                column.role = role if role in (*LABEL_ROLES, "ignore") else NUMBERS
        columns.append(column)
    _one_of_each(columns)
    _codes_and_names(columns)
    return columns


def _role_by_heading(column: Column) -> str:
    """The role that a column's own texts give it, unless its cells gainsay them."""
    own, numeric = column.heading.own, column.share(is_number)
    labels = [label for label in map(label_role, own) if label[0]]
    # "years" below "Age" or "ex" is a unit, and "Unit" below "Country" heads a row of units.
    labels.sort(key=lambda label: (label[0] == "unit", label[0] == "year"))
    role, is_code = labels[0] if labels else ("", False)
    lowest_is_label = bool(own and label_role(own[0])[0])
    if column.clues.named and not lowest_is_label and column.share(is_age_range) < 0.5:
        is_text = not numeric and column.share(lambda cell: re.search(r"[^\W\d]{3}", cell)) > 0.5
        return "indicator" if is_text else NUMBERS
    has_fractions = numeric > 0.5 and column.share(lambda cell: number(cell) % 1 > 0)
    if has_fractions and (role in ("location", "code") or (role == "year" and len(own) > 1)):
        return NUMBERS
    if role == "location" and column.share(lambda cell: clues_in(cell).needed) > 0.5:
        return "indicator"
    if role in ("location", "code"):
        return "code" if is_code else role
    if role == "unit" and not numeric and not column.share(_is_a_unit):
        return "other"  # as an administrative unit is
    if is_code and numeric > 0.5 and role != "year":
        return ""
    return "other" if role == "order" else role  # birth orders are added up only if one asks


def _is_a_unit(cell: str) -> bool:
    return bool(clues_in(cell).unit or clues_in(cell).quantity)


def _role_by_cells(column: Column) -> str:
    if column.share(is_number) >= 0.5 or not column.share(bool):
        return "year" if _holds_years(column) else NUMBERS
    if column.share(is_age_range) > 0.5:
        return "age"
    if (
        column.share(lambda cell: len(cell) < 20 and sex_of(cell))
        == 1
        > column.share(suggests_total)
    ):
        return "sex"
    if column.share(lambda cell: clues_in(cell).year and len(cell) < 20) > 0.5:
        return "year"
    if column.share(lambda cell: clues_in(cell).needed) > 0.2:
        return "indicator"
    return "other"


def _holds_years(column: Column) -> bool:
    """Under a heading in any language, years repeat, or mostly move by even steps."""
    if column.clues.labels_numbers or column.share(lambda cell: is_year(number(cell))) < 1:
        return False
    steps = np.abs(np.diff(column.values))
    if re.search("year|^$", words(column.name)) or not steps.size:
        return True
    return bool((steps == 0).any() or np.isin(steps, [1, 5, 10]).mean() > 0.6)


def _one_of_each(columns: list[Column]) -> None:
    """Of a code and its label, or two forms of one label, keep the one that reads best."""
    readers: dict[str, Callable[[str], object]] = {
        "age": lambda cell: age_group(cell) or is_age_range(cell),
        "year": lambda cell: first_year(cell) and not re.search(r"(?i)around|circa", cell),
        "sex": sex_of,
        "variant": lambda cell: not is_number(cell),
    }
    for role, reads in readers.items():
        rivals = [column for column in columns if column.role == role]
        merits = [_merit(column, role, reads) for column in rivals]
        for position, column in enumerate(rivals):
            if position != merits.index(max(merits)):
                column.role = "ignore" if role == "age" else "other"
            elif role == "sex" and not (column.share(sex_of) == 1 or _names_women(column)):
                column.role = "other"  # in K and M, no letter can be trusted


def _merit(column: Column, role: str, reads: Callable[[str], object]) -> tuple[float, ...]:
    readable = sum(bool(reads(cell)) for cell in column.cells)
    ranges = column.share(is_age_range) if role == "age" else 0
    is_of_the_survey = "survey" in words(column.name)  # its rates may be for an earlier period
    is_code = label_role(column.name)[1]
    return bool(column.named_by), readable, ranges, not is_of_the_survey, not is_code


def _names_women(column: Column) -> bool:
    return bool(column.share(lambda cell: sex_of(cell) == "female"))


def _codes_and_names(columns: list[Column]) -> None:
    places = [column for column in columns if column.role == "location" and not column.named_by]
    codes = [column for column in places if column.share(_CODE.fullmatch) == 1]
    if len(codes) < len(places):
        for column in codes:
            column.role = "code"


def by_age(header: Header, columns: list[Column], side: str) -> bool:
    """Whether these columns are a table by age, or of couples; if so, settle their roles."""
    numbers = [column for column in columns if column.role == NUMBERS]
    if not header.rows:
        return False
    if any(column.clues.quantity == "couples" for column in numbers):
        _as_groups(columns)
        return True
    if _ages_across(columns):
        _first_names_as_places(columns)
        return True
    for column in columns:
        column.clues = column.clues._replace(age="")
    named = {column.clues.named for column in numbers} - {""}
    has_ages = _ages_down(columns) or any(column.has_ages_in_names for column in columns)
    if (
        has_ages
        and named
        and all(column.clues.named for column in numbers if column.clues.labels_numbers)
    ):
        for column in columns:  # as a column of marital status is
            if column.role == "indicator" and not (column.named_by or column.has_ages_in_names):
                column.role = "indicator" if label_role(column.name)[0] else "other"
    if side == "sex_ratio":  # the one kind of table that needs no ages
        texts = [*header.titles, *(cell for column in columns for cell in column.cells)]
        return "sex_ratio" in named or any(clues_in(text).quantity == "sex_ratio" for text in texts)
    return has_ages and bool(numbers)


def _as_groups(columns: list[Column]) -> None:
    """Among couples, every column but the counts, rates, location and year names the groups."""
    for column in columns:
        column.clues = column.clues._replace(age="", sex="")
        if words(column.name) in ("location", "country", "year") or column.named_by:
            continue
        is_figure = column.clues.quantity in (*_OF_COUPLES, "ignore")
        if not is_figure and (column.name or column.index == 0):
            column.role = "group"


def _by_stem(clues: Sequence[Clues]) -> dict[str, list[str]]:
    ages = defaultdict(list)
    for one in clues:
        if one.age:
            ages[words(one.stem)].append(one.age)
    return ages


def _is_a_run(labels: Sequence[str]) -> bool:
    """Whether some ages, as a whole, reach across those of childbearing."""
    starts = {age.start for age in map(age_group, labels) if age and not age.spans_childbearing}
    enough = 3 if any(map(is_age_range, labels)) else 4
    return len(starts) >= enough and sum(15 <= start < 45 for start in starts) >= 3


def _ages_across(columns: list[Column]) -> bool:
    """Whether runs of ages cross the header; if so, only their columns keep their ages."""
    blocks = defaultdict(list)
    for column in columns:
        may_be_aged = column.role == NUMBERS or (column.role == "age" and column.share(is_number))
        if may_be_aged and column.name and not column.named_by.startswith("age="):
            blocks[column.heading.block, column.clues.quantity].append(column)
    in_runs: dict[int, Age | None] = {}
    for block in blocks.values():
        ages = ages_of(column.heading.age_label for column in block)
        runs = _by_stem([column.clues for column in block])
        for column in block:  # single ages in a language that we do not know, as "15 år"
            if not column.clues.age and (age := ages.get(column.heading.age_label)):
                runs[re.sub(r"\d", "", column.heading.age_label)].append(str(age))
        if any(map(_is_a_run, runs.values())):
            in_runs |= {one.index: ages.get(one.heading.age_label) for one in block}
    if not in_runs:
        return False
    for column in columns:
        age = in_runs.get(column.index)
        column.clues = column.clues._replace(age=str(age or ""))
        if age:
            column.role = NUMBERS
        elif column.role == "age":
            column.role = NUMBERS if column.share(is_number) > 0.5 else "indicator"
    return True


def _ages_down(columns: list[Column]) -> bool:
    """Whether a column holds ages. It may have no heading."""
    for column in columns:
        if column.role in ("age", "age_start"):
            return bool(column.named_by or not column.cells or ages_of(column.cells))
    if any(column.share(indicator_in) for column in columns):
        return False  # beside indicators, what counts up is the rows' numbers
    for role in (NUMBERS, "other"):
        for column in columns:
            if column.role == role and not column.clues.named and _rises_like_ages(column):
                column.role = "age"
                return True
    return False


def _rises_like_ages(column: Column) -> bool:
    ages = ages_of(column.cells)
    starts = [ages[cell].start for cell in column.cells if cell in ages]
    if len(starts) <= 3 or not 30 <= max(starts) <= OLDEST or min(starts) > 20:
        return False
    steps = np.diff(starts)
    if len({*starts}) > 10:  # in a long table, each age may fill several rows
        steps = steps[steps != 0]
    return bool(np.isin(steps, [1, 4, 5]).mean() > 0.7)


def _first_names_as_places(columns: list[Column]) -> None:
    """Where each row is a population, its first name is its place, whatever the heading."""
    if any(column.role == "location" for column in columns):
        return
    for column in columns:
        is_unknown = column.role == "other" and not label_role(column.name)[0]
        if is_unknown and not column.named_by and not are_numbered([*dict.fromkeys(column.cells)]):
            column.role = "location"
            return


def as_fact_sheet(given: list[Column]) -> list[Column] | None:
    """The columns with the roles that they have in a fact sheet, if they name its indicators."""
    columns = [replace(column, clues=column.heading.as_indicator) for column in given]
    for column, original in zip(columns, given, strict=True):
        if column.named_by:
            column.clues = column.clues._replace(quantity=original.clues.quantity)
        elif column.role == NUMBERS or column.clues.quantity in INDICATORS:
            column.role = NUMBERS
        elif column.share(indicator_in):
            column.role = "indicator"
        elif column.role == "age" and column.share(lambda cell: not _spans_all(cell)):
            return None
        elif column.role.startswith(("age", "indicator")):
            column.role = "other"
    named = {column.clues.quantity for column in columns if column.role == NUMBERS}
    has_rates = any(one.role == NUMBERS and one.clues.named in FERTILITY for one in given)
    if any(column.role == "indicator" for column in columns):
        return columns
    if "tfr" in named or (named & INDICATORS.keys() and not (has_rates and _ages_down(given))):
        _first_names_as_places(columns)
        return columns
    return None


def _spans_all(cell: str) -> bool:
    age = age_group(cell)
    return not age or age.spans_childbearing
