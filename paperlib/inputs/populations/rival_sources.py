"""Settle rivals that stand in different columns or indicators: keep one, add them, or refuse."""

from __future__ import annotations

import pandas as pd

from paperlib.errors import InputError, listing
from paperlib.inputs.checks import series
from paperlib.inputs.options import option_for
from paperlib.inputs.populations.choosing import WHICH_RATE, Selection, added_up
from paperlib.inputs.populations.rivals import MOST_RIVALS, Rivals, tell_added
from paperlib.inputs.tidy.columns import handle
from paperlib.inputs.tidy.table import labels, of_role
from paperlib.inputs.tidy.vocabulary import FERTILITY
from paperlib.inputs.tidy.words import words


def one_source(selection: Selection, part: pd.DataFrame, role: str) -> pd.DataFrame:
    """Settle columns or indicators that give the same numbers, or refuse them."""
    options = selection.reading.options
    named = [pair.text for pair in options.pairs("column") + options.pairs("mortality_column")]
    is_named = part["source"].isin(named)
    if is_named.any():
        part = part[is_named]
    clashing = _clashing(part)
    if clashing.empty:
        return part
    if "age" in part:
        ages = part.groupby("source", observed=True)["age"].nunique()
        if (ages > 2).sum() == 1 < len(ages):  # the others are stray indicators, as for adolescents
            selection.tell(f"for {role}, {ages.idxmax()} is used (--column).")
            return part[part["source"] == ages.idxmax()]
    names = part["source"].to_numpy(dtype=object)
    if clashing["source"].nunique() == 1:
        columns = selection.table.columns
        handles = {index: handle(columns[index], columns) for index in part["column"].unique()}
        names = part["column"].map(handles).to_numpy(dtype=object)
    rivals = Rivals(part, pd.Series(labels(names), index=part.index), role)
    if len(rivals.names) <= MOST_RIVALS:
        settled = _settled_sources(selection, rivals)
        if settled is not None:
            return one_source(selection, settled, role)
    raise _rival_sources(selection, rivals)


def _clashing(part: pd.DataFrame) -> pd.DataFrame:
    if part["source"].nunique() == part["column"].nunique() == 1 or "item" in part:
        return part.iloc[:0]
    keys = of_role(part, *WHICH_RATE, "group")
    distinct = part.drop_duplicates([*keys, "source", "column"])
    return distinct[distinct.duplicated(keys, keep=False)] if keys else distinct


def _settled_sources(selection: Selection, rivals: Rivals) -> pd.DataFrame | None:
    part, names, role = rivals.numbers, rivals.names, rivals.role
    if bounds := rivals.bounds():
        selection.tell(f"left out as the bounds of an interval: {listing(bounds)}.")
        return part[~rivals.label.isin(bounds)]
    if total := rivals.sum():
        selection.tell(f"for {role}, {total} is used, as the total of the others (--column).")
        return part[rivals.label == total]
    lowest = rivals.lowest_mortality()
    if lowest and lowest.beside_men:
        women = names[lowest.position]
        selection.tell(
            f"{women} is taken for women, because it has the low mortality of young women. If "
            f"{listing(names)} are not the sexes, name the column to use (--mortality-column).",
            is_warning=True,
        )
        return part[rivals.label == women]
    if role in FERTILITY and series.are_birth_orders(names):
        tell_added(selection, names, is_warning=True)
        return added_up(part).assign(source="the sum of the birth orders")
    return None


def _rival_sources(selection: Selection, rivals: Rivals) -> InputError:
    table, reading, role = selection.table, selection.reading, rivals.role
    names, assumptions = list(rivals.names), {}
    if lowest := rivals.lowest_mortality():
        assumptions = {name: f"{name} is women's, though another is lower" for name in names}
        women = names[lowest.position]
        assumptions[women] = f"{women} is women's, as the lowest mortality usually is"
        if not any(words(name) == role.lower() for name in names):
            names.insert(0, names.pop(lowest.position))
    are_orders = role in FERTILITY and series.are_numbered(names)  # so none is the whole
    for name in [] if are_orders else names[:6]:
        column = next((column for column in table.columns if column.name == name), None)
        heading = handle(column, table.columns) if column else name
        assumption = assumptions.get(name, f"{name} is what you want, and not a part of it")
        reading.propose(option_for(table.side, "column"), f"{role}={heading}", assumption)
    reading.misread_side = table.side
    return InputError(
        f"{table.name}: {len(names)} columns look like {role} ({listing(map(repr, names))}), and "
        "the figures do not show which to use."
    )
