"""Settle rivals that differ in a label that we do not know: keep one, add them, or see places."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from paperlib.errors import InputError, listing
from paperlib.inputs.checks import series
from paperlib.inputs.options import option_for, quoted
from paperlib.inputs.populations.choosing import WHICH_RATE, Selection, added_up
from paperlib.inputs.populations.places import alias
from paperlib.inputs.populations.rivals import MOST_RIVALS, Rivals, tell_added
from paperlib.inputs.tidy.cells import number
from paperlib.inputs.tidy.table import each_label, of_role
from paperlib.inputs.tidy.vocabulary import FERTILITY
from paperlib.inputs.tidy.words import label_role, suggests_total, words

_UNHEADED_PLACES = ("location:-1", "location:across")


def settle_labels(selection: Selection) -> bool:
    """Use or drop each label that we do not know. Return whether any was taken for places."""
    guessed_places = [label for label in _UNHEADED_PLACES if label in selection.frame]
    names_across = _names_beside_ages_across(selection)
    for label in of_role(selection.frame, "order", "other"):
        if label == names_across:
            guessed_places.append(label)
        elif _tells_apart(selection, label) and not _settled_by_numbers(selection, label, True):
            _refuse_unless_places(selection, label)
            guessed_places.append(label)
            _rename_as_place(selection, label)
    for label in guessed_places:
        if label in selection.frame and not _settled_by_numbers(selection, label, False):
            _rename_as_place(selection, label)
    return any(_as_place(label) in selection.frame for label in guessed_places)


def _rename_as_place(selection: Selection, label: str) -> None:
    names = list(_leading(selection)[label].unique())
    if selection.lead in FERTILITY and series.are_numbered(names):
        selection.tell(
            f"{listing(names, 8)} are taken for places. If they are birth orders, no result here "
            "is a population's fertility.",
            is_warning=True,
        )
    selection.frame = selection.frame.rename(columns={label: _as_place(label)})


def _as_place(label: str) -> str:
    return f"location:{label.partition(':')[2]}"


def _names_beside_ages_across(selection: Selection) -> str | None:
    """With ages across, the first column of names holds the places, whatever its heading."""
    has_ages_across = any(column.clues.age for column in selection.table.columns)
    if of_role(selection.frame, "location", "code") or not has_ages_across:
        return None
    for label in of_role(selection.frame, "other"):
        if label != "other:-1" and not _never_places(selection, selection.frame, label):
            return label
    return None


def _leading(selection: Selection) -> pd.DataFrame:
    return selection.frame[selection.frame["quantity"] == selection.lead]


def _tells_apart(selection: Selection, label: str) -> bool:
    """Whether a label separates numbers that are otherwise alike, and is no mere note on a row."""
    if selection.frame[label].nunique() < 2:
        return False
    numbers = _leading(selection)
    keys = of_role(numbers, *WHICH_RATE, "sex", "variant", "quantity", "source")
    if label.startswith("order"):
        keys.remove("source")
    repeated = numbers.duplicated(keys).sum()
    if not repeated or numbers.duplicated([*keys, label]).sum() == repeated:
        return False
    if "age" not in numbers or _never_places(selection, numbers, label):
        return True
    return len(numbers[[label, "age"]].drop_duplicates()) >= 2 * numbers[label].nunique()


def _never_places(selection: Selection, frame: pd.DataFrame, label: str) -> bool:
    """Whether a label is one of numbers, cohorts, sexes or birth orders."""
    if label.startswith("order") or _role_of_heading(selection, label) in ("other", "sex"):
        return True
    return bool(np.mean(~np.isnan(each_label(frame[label], number, float))) > 0.5)


def _role_of_heading(selection: Selection, label: str) -> str:
    return label_role(selection.table.headings.get(label, ""))[0]


def _settled_by_numbers(selection: Selection, label: str, trusts_totals: bool) -> bool:
    """Narrow a label to one value, or add up its values, if the figures show that to be right.

    A place that is called "Total" stays beside the others, so only if one `trusts_totals` does
    that word settle anything.
    """
    numbers = _leading(selection)
    rivals = Rivals(numbers, numbers[label], selection.lead)
    is_chosen = label in selection.settled or selection.known_places & {*map(alias, rivals.names)}
    if len(rivals.names) < 2 or (is_chosen and not label.startswith("order")):
        return False
    is_few = len(rivals.names) <= MOST_RIVALS
    if is_few and (bounds := rivals.bounds()):
        selection.tell(f"left out as the bounds of an interval: {listing(bounds)}.")
        selection.keep(label, ~selection.frame[label].isin(bounds).to_numpy())
        selection.settled.remove(label)
        if len(rivals.names) == len(bounds) + 1:
            return _keep_one(selection, label, next(n for n in rivals.names if n not in bounds))
        return _settled_by_numbers(selection, label, trusts_totals)
    if women := _women_among(selection, rivals, label):
        return _keep_one(selection, label, women)
    total = rivals.total_by_name() if trusts_totals else None
    if total is None and is_few:
        total = rivals.sum()
    if total is not None and label not in selection.settled:
        heading = selection.heading(label)
        part = next(name for name in rivals.names if name and name != total)
        option = quoted(f"{heading}={part}")
        selection.tell(f"the total over {heading} is used; choose a part as --where {option}.")
        return _keep_one(selection, label, total)
    return _added_as_birth_orders(selection, rivals, label)


def _keep_one(selection: Selection, label: str, name: str) -> bool:
    """Keep one value, and the numbers that have none. The label then says nothing more."""
    column = selection.frame[label]
    others = column[selection.frame["quantity"] != selection.lead]
    chosen = (column == name) | ((column == "") & (column.index.isin(others.index)))
    selection.keep(label, chosen.to_numpy())
    selection.frame = selection.frame.drop(columns=label)
    return True


def _women_among(selection: Selection, rivals: Rivals, label: str) -> str | None:
    """Find the women by their mortality; where that is not sure, propose them."""
    lowest = rivals.lowest_mortality()
    if lowest is None:
        return None
    women, heading = rivals.names[lowest.position], selection.heading(label)
    others = listing(name for name in rivals.names if name != women)
    if _role_of_heading(selection, label) == "sex":
        selection.tell(f"{heading} {women} is taken for women, by its low mortality (--where).")
        return women
    if lowest.beside_men:
        selection.tell(
            f"{women} is taken for women, because beside {others} it has the low mortality of "
            f"young women. If these are not the sexes, choose a {heading} with --where.",
            is_warning=True,
        )
        return women
    option = f"{heading}={women}"
    selection.reading.propose(
        "where", option, f"{women} are the women, who have the lower mortality"
    )
    for name in rivals.names:
        if name != women:
            assumption = f"{name} is a place, since women seldom have the higher mortality"
            selection.reading.propose("where", f"{heading}={name}", assumption)
    if len(rivals.names) == 3 and any(map(suggests_total, rivals.names)):
        selection.tell(
            f"if {listing(rivals.names)} are the sexes, their total is not women's mortality. "
            f"Assuming that the women are those with the lowest, add --where {quoted(option)}.",
            is_warning=True,
        )
    return None


def _added_as_birth_orders(selection: Selection, rivals: Rivals, label: str) -> bool:
    """Add up the birth orders, if the user says that they are such or their names do."""
    is_named = label.startswith("order") and label in selection.table.named
    names = rivals.names
    if label.startswith("order"):  # those of unknown order count too
        names = [name for name in names if re.search(r"\d", name)]
    if selection.lead not in FERTILITY or not (is_named or series.are_birth_orders(names)):
        return False
    frame = selection.frame.drop(columns=label)
    is_part = frame["quantity"].isin([*FERTILITY, "tfr", "total"])
    others = tuple(of_role(frame, "quantity", "sex", "variant", "other", "order"))
    rest = frame[~is_part].drop_duplicates([*of_role(frame, *WHICH_RATE), *others, "value"])
    selection.frame = pd.concat([added_up(frame[is_part], also_by=others), rest]).sort_index()
    selection.settled.add(label)
    tell_added(selection, rivals.names, is_warning=not is_named)
    return True


def _refuse_unless_places(selection: Selection, label: str) -> None:
    """A label with no total names places, unless its values or its figures say otherwise."""
    numbers, reading = _leading(selection), selection.reading
    rivals = Rivals(numbers, numbers[label], selection.lead)
    is_chosen = label in selection.settled or selection.known_places & {*map(alias, rivals.names)}
    may_be_parts = selection.lead in FERTILITY and len(rivals.names) <= MOST_RIVALS
    are_parts = may_be_parts and series.look_like_parts(rivals.figures, rivals.ages)
    if is_chosen or not (are_parts or _never_places(selection, numbers, label)):
        return
    name, heading = selection.table.name, selection.heading(label)
    if "cohort" in words(heading) and "year" in numbers:
        raise InputError(
            f"{name} splits each year and age by {heading}, into Lexis triangles. Give the rates "
            "by year and age alone, which the Human Fertility Database calls asfrRR."
        )
    column = option_for(selection.table.side, "column")
    if "cohort" in words(heading):
        reading.propose(column, f"year={heading}", "each cohort stands for a year")
    elif may_be_parts and "parity" not in words(heading):
        assumption = f"{heading} holds all the birth orders, which add up to the whole"
        reading.propose(column, f"order={heading}", assumption)
    if not label.startswith("order") and not _role_of_heading(selection, label):
        reading.propose(column, f"location={heading}", f"each {heading} is a population of its own")
    reading.misread_side = selection.table.side
    raise InputError(
        f"{name} has figures for each {heading} ({listing(rivals.names, 6)}) and no total."
    )
