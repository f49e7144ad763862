"""Choose the columns of numbers to read. If nothing says which, ask."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from paperlib.errors import InputError, listing
from paperlib.inputs.checks import shape
from paperlib.inputs.find.columns import NUMBERS, Column
from paperlib.inputs.find.header import Header
from paperlib.inputs.names.ages import ages_of
from paperlib.inputs.names.cells import number
from paperlib.inputs.names.vocabulary import GENERIC, MEANINGS, STRATA, WANTED
from paperlib.inputs.names.words import (
    are_numbered,
    clues_in,
    clues_in_title,
    names_a_tfr,
    suggests_total,
    words,
)
from paperlib.inputs.options import option_for
from paperlib.inputs.reading import Reading


def to_read(
    header: Header, columns: list[Column], is_fact_sheet: bool, reading: Reading, side: str
) -> list[Column]:
    """Those that name a quantity; and the likeliest others, if these lack what is wanted."""
    for _, label, _ in reading.options.pairs("where"):
        for column in columns:
            if (
                column.role == NUMBERS
                and column.heading.is_called(label)
                and not column.clues.named
            ):
                column.role = "other"
    numbers = [one for one in columns if one.role == NUMBERS and one.quantity != "ignore"]
    indicators = [column.index for column in columns if column.role == "indicator"]
    if is_fact_sheet and indicators:
        unnamed = [one for one in numbers if one.index > indicators[0] and one.values]
        return _generic(unnamed) or unnamed
    if is_fact_sheet:
        return _preferring_the_users([column for column in numbers if column.clues.named])
    if any(column.clues.age for column in numbers):
        numbers = [one for one in numbers if one.clues.age or one.quantity == "sex_ratio"]
    _name_the_women(numbers)
    chosen = _preferring_the_users([column for column in numbers if column.clues.named])
    quantities = {column.quantity for column in chosen}
    if "women" not in quantities:
        quantities -= {"births", "deaths"}
    if indicators or quantities.isdisjoint(WANTED[side]):
        unnamed = [one for one in numbers if one.name and not one.clues.named]
        may_be_named = bool(indicators) or _is_titled(header, reading)
        likeliest = _generic(unnamed) or _labelled(unnamed, may_be_named and not chosen)
        if not likeliest:
            _propose(header, unnamed, columns, reading, side)
        chosen += likeliest
    if not chosen:
        unread = listing((one.name for one in columns if one.role == NUMBERS and one.name), 8)
        raise InputError(
            f"{header.grid.name} has no column {'mx' if side else 'asfr'}, or another that we "
            f"know. Its numbers are headed {unread or 'by nothing'}."
        )
    chosen += [] if side else _stated_totals(columns, chosen)
    for column in columns:  # a number that recurs may tell populations apart, as a ward's does
        recurs = 1 < len({*column.cells}) <= len(column.cells) / 4
        if (
            column.role == NUMBERS
            and recurs
            and not column.clues.labels_numbers
            and column not in chosen
        ):
            column.role = "other"
    return chosen


def _preferring_the_users(named: list[Column]) -> list[Column]:
    asked_for = {column.quantity for column in named if column.named_by}
    return [column for column in named if column.named_by or column.quantity not in asked_for]


def _name_the_women(numbers: list[Column]) -> None:
    """Beside a quantity, "Women" is their number. Beside births, so is any column for women."""
    quantities = {column.clues.named for column in numbers} - {""}
    for column in numbers:
        if not quantities or column.clues.named:
            continue
        texts = [text for text in column.heading.texts if clues_in(text).quantity != "count"]
        is_called_women = re.match(r"(women|females)\b", words(" ".join(texts)))
        beside_births = "births" in quantities and "women" not in quantities
        if is_called_women or (beside_births and column.clues.sex == "female"):
            column.clues = column.clues._replace(quantity="women")


def _is_titled(header: Header, reading: Reading) -> bool:
    """Whether a title or the user names all the numbers."""
    options = [*reading.options.pairs("column"), *reading.options.pairs("mortality_column")]
    is_told = any(option.right.lower() == "value" for option in options)
    titles = [*header.titles, *(header.grid.head[row][0] for row in header.rows[:-1])]
    return is_told or any(clues_in_title(title).quantity for title in titles)


def _generic(columns: list[Column]) -> list[Column]:
    """The columns that are headed "Value", "Rate" or "Number"."""
    generic = [column for column in columns if column.clues.quantity in GENERIC]
    filled = [one for one in generic if one.cells or one.clues.age or one.clues.year]
    return [column for column in filled if "numeric" in words(column.name)] or filled or generic


def _labelled(columns: list[Column], any_will_do: bool) -> list[Column]:
    """The columns under an age, a year, a sex or a unit; or else all, which may be places."""
    columns = [one for one in columns if one.cells or one.clues.age or one.clues.year]
    strata = [column for column in columns if re.search(STRATA, words(column.name))]
    labelled = [
        one for one in columns if one.clues.labels_numbers or one.clues.unit or one in strata
    ]
    return columns if any_will_do and labelled == strata else labelled


def _propose(
    header: Header, unnamed: Sequence[Column], columns: list[Column], reading: Reading, side: str
) -> None:
    """Offer each column that nothing names as what its figures could be."""
    if not side and are_numbered([column.name for column in unnamed]):
        reading.propose("column", "asfr=Value", "they hold birth rates, perhaps by birth order")
        return
    fitting = []
    for column in unnamed:
        is_unique = sum(other.name == column.name for other in columns) == 1
        handle = column.name if is_unique and len(column.name) < 60 else f"#{column.index + 1}"
        roles = roles_allowed(column.values, side) if column.values else []
        if not side and not may_be_fertility(header, column, columns):
            continue
        fitting += roles
        for role in roles:
            assumption = f"{column.name} holds {MEANINGS[role]}"
            reading.propose(option_for(side, "column"), f"{role}={handle}", assumption)
    if not side and len(fitting) == len(unnamed) > 1:
        reading.propose("column", "asfr=Value", "each column is a place, and holds its birth rates")


def roles_allowed(values: Sequence[float], side: str) -> list[str]:
    """What some figures, in the order of their ages, might be in the file of a `side`."""
    if side == "sex_ratio":
        return ["sex_ratio"]
    if not side:
        are_counts = max(values) > 1000 and not np.any(np.mod(values, 1))
        return [] if are_counts else ["asfr"]
    mostly_falling = np.mean(np.diff(values) <= 0) > 0.7 if len(values) > 1 else False
    return ["lx", "nLx"] if mostly_falling else ["mx", "qx"]


def may_be_fertility(header: Header, column: Column, columns: list[Column]) -> bool:
    """Whether a column's figures have the size and the shape of birth rates."""
    if not column.values or not roles_allowed(column.values, ""):
        return False
    if run := [one for one in columns if one.clues.age and one.values]:
        starts = np.array([ages_of([one.clues.age])[one.clues.age].start for one in run])
        return bool(
            shape.is_fertility(starts, np.array([[np.median(one.values) for one in run]]))[0]
        )
    rows = [header.grid.head[row] for row in header.data_rows]
    for label in (one.index for one in columns if one.role in ("age", "age_start")):
        ages = ages_of(row[label] for row in rows)
        rows = [row for row in rows if row[label] in ages]
        starts = np.array([ages[row[label]].start for row in rows])
        rates = np.nan_to_num([[number(row[column.index]) for row in rows]])
        return bool(shape.is_fertility(starts, rates)[0])
    return True


def _stated_totals(columns: list[Column], chosen: list[Column]) -> list[Column]:
    """The columns that are a total over the ages, by which to check our own."""
    has_ages_across = any(column.clues.age for column in chosen)
    totals = []
    for column in columns:
        if column.role != NUMBERS or not column.values or column.named_by or column in chosen:
            continue
        if names_a_tfr(column.name):
            column.clues = column.clues._replace(quantity="tfr")
            totals.append(column)
        elif has_ages_across and not column.clues.named and _may_be_total(column):
            column.clues = column.clues._replace(quantity="total")
            totals.append(column)
    return totals


def _may_be_total(column: Column) -> bool:
    """By its heading; or, in any language, by having the size of a TFR."""
    like_a_tfr = [0.3 < value < 12 and value % 1 > 0 for value in column.values]
    return suggests_total(column.name) or bool(np.mean(like_a_tfr) > 0.5)
