"""Where several figures remain for one population and age: take the total, see places, or ask."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from paperlib.errors import InputError, listing
from paperlib.inputs.cut.across import ACROSS
from paperlib.inputs.cut.table import each_label, of_role
from paperlib.inputs.names.cells import is_number
from paperlib.inputs.names.vocabulary import BOUND, FERTILITY
from paperlib.inputs.names.words import (
    are_all_orders,
    are_numbered,
    label_role,
    suggests_total,
    words,
)
from paperlib.inputs.options import option_for
from paperlib.inputs.populations.choosing import WHICH_RATE, Selection, added_up
from paperlib.inputs.populations.places import STRATA, alias
from paperlib.inputs.reading import Remedy
from paperlib.inputs.terms import adding, flag

_BESIDE_A_BOUND = r"\d+|%|/|confidence|credible|uncertainty|interval|estimate|of|the"
_OF_AN_ORDER = re.compile(r"\b(first|second|1st|2nd|order|parity)\b|^\D{0,4}\d\W*$")


def settle_labels(selection: Selection) -> None:
    """Use each label that tells figures apart, or refuse with the choices."""
    if selection.table.is_fact_sheet:
        _totals_of_places(selection)
    for label in of_role(selection.frame, "order", "other"):
        if not _tells_apart(selection, label):
            continue
        _without_bounds(selection, label)
        names = selection.names(label)
        is_asked_for = selection.known_places & {*map(alias, names)}
        are_places = _are_places(selection, label, names)
        stand_beside_total = label == ACROSS and are_places and not selection.table.is_fact_sheet
        if label.startswith("order") or not (is_asked_for or stand_beside_total):
            _total_if_any(selection, label)
        are_orders = label.startswith("order") or (
            selection.lead in FERTILITY and are_all_orders(names)
        )
        if are_orders and _tells_apart(selection, label):
            _add_up(selection, label)
        elif _tells_apart(selection, label) and (
            is_asked_for or (are_places and _most_have_repeats(selection, label))
        ):
            _as_place(selection, label)
    if selection.table.is_fact_sheet and ACROSS in selection.frame:
        is_a_part = STRATA - {"total"} >= {*map(alias, selection.names(ACROSS))}
        if is_a_part or not of_role(selection.frame, "location"):
            _as_place(selection, ACROSS)
    _ask_if_repeated(selection)


def _keys(numbers: pd.DataFrame, label: str) -> list[str]:
    """What tells figures apart without a label. A heading's rest is a part of its source."""
    source = () if label == ACROSS else ("source",)
    keys = of_role(numbers, *WHICH_RATE, "sex", "variant", "quantity", "group", *source)
    return [key for key in keys if key != label]


def _tells_apart(selection: Selection, label: str) -> bool:
    """Whether a label separates numbers that are otherwise alike, and is no mere note on a row."""
    if label not in selection.frame or selection.frame[label].nunique() < 2:
        return False
    numbers = selection.leading
    keys = _keys(numbers, label)
    return bool(numbers.duplicated(keys).sum() > numbers.duplicated([*keys, label]).sum())


def _most_have_repeats(selection: Selection, label: str) -> bool:
    """Whether, without this label, most populations would have a figure twice."""
    numbers = selection.leading
    keys = _keys(numbers, label)
    population = [numbers[key] for key in of_role(numbers, "location", "code", "year", "quantity")]
    return bool(numbers.duplicated(keys).groupby(population, observed=True).any().mean() >= 0.5)


def _is_total(name: str) -> bool:
    return suggests_total(name) and not re.match(r"all (other|the rest)", words(name))


def _totals_of_places(selection: Selection) -> None:
    """A fact sheet's place is its total, unless its urban or rural part is asked for."""
    for label in of_role(selection.frame, "location"):
        names = {*map(alias, selection.frame[label].unique())} - {""}
        if "total" in names and names <= STRATA and not names & selection.known_places:
            _total_if_any(selection, label)


def _total_if_any(selection: Selection, label: str) -> None:
    """Keep the total over a label wherever there is one."""
    frame = selection.frame
    is_total = pd.Series(each_label(frame[label], _is_total), frame.index)
    if not is_total.any():
        return
    keys = [frame[key] for key in _keys(frame, label)]
    parts = frame[label][~is_total & is_total.groupby(keys, observed=True).transform("any")]
    if len(parts):
        heading = selection.heading(label)
        choice = adding("where", f"{heading}={parts.iloc[0]}")
        selection.tell(f"the total is used; for a part, {choice}.")
    selection.frame = frame.drop(parts.index)
    selection.settled.add(label)
    if is_total[selection.frame.index].all():
        selection.frame = selection.frame.drop(columns=label)


def bounds_among(names: list[str]) -> list[str]:
    """Those like "Norvia, lower bound", which add only such words to another's name."""

    def is_named_after(bound: str, estimate: str) -> bool:
        rest = re.sub(BOUND, "", words(bound)).split()
        return all(w in words(estimate).split() or re.fullmatch(_BESIDE_A_BOUND, w) for w in rest)

    bounds = [name for name in names if re.search(BOUND, words(name))]
    estimates = [name for name in names if name not in bounds]
    return [one for one in bounds if any(is_named_after(one, other) for other in estimates)]


def _without_bounds(selection: Selection, label: str) -> None:
    bounds = bounds_among(selection.names(label))
    if len(bounds) > 1 and not selection.known_places & {*map(alias, bounds)}:
        selection.tell(f"left out as the bounds of an interval: {listing(bounds)}.")
        selection.frame = selection.frame[~selection.frame[label].isin(bounds)]


def _are_places(selection: Selection, label: str, names: list[str]) -> bool:
    """Names in words, each with all the ages. In a life table they might be the sexes."""
    if selection.table.side:
        return STRATA.issuperset(map(alias, names))
    parts = [name for name in names if not _is_total(name)]
    if label_role(selection.heading(label))[0] or np.mean([*map(is_number, names)]) > 0.5:
        return False
    if sum(bool(_OF_AN_ORDER.search(words(name))) for name in parts) > 1 or not all(names):
        return False
    numbers = selection.leading
    if "age" not in numbers:
        return True
    ages = numbers.groupby(label, observed=True)["age"].nunique()
    return bool(ages.median() > max(0.75 * ages.max(), 1)) and not _look_like_parts(
        selection, label
    )


def _look_like_parts(selection: Selection, label: str) -> bool:
    """A few places' rates are much alike, while birth orders' fall away."""
    values = selection.leading.groupby(label, observed=True)["value"]
    means, are_alike = values.mean(), values.size().nunique() == 1
    are_rates = selection.lead in FERTILITY and selection.lead != "births"
    return bool(are_rates and are_alike and 2 < len(means) < 10 and means.min() < 0.2 * means.max())


def _as_place(selection: Selection, label: str) -> None:
    selection.frame = selection.frame.rename(columns={label: label.replace("other", "location")})
    selection.settled.add(label)


def _tell_added(selection: Selection, names: list[str], is_warning: bool) -> None:
    selection.tell(
        f"the figures for {listing(names, 8)} are added up, as birth orders. That is right if none "
        "is missing, and each rate is per woman whatever her number of children.",
        is_warning,
    )


def _add_up(selection: Selection, label: str) -> None:
    _tell_added(selection, selection.names(label), is_warning=not label.startswith("order"))
    frame = selection.frame.drop(columns=label)
    is_part = frame["quantity"].isin([*FERTILITY, "tfr", "total"])
    selection.added_columns.update(frame["column"][is_part].unique())
    others = tuple(of_role(frame, "quantity", "sex", "variant"))
    rest = frame[~is_part].drop_duplicates([*of_role(frame, *WHICH_RATE), *others, "value"])
    selection.frame = pd.concat([added_up(frame[is_part], also_by=others), rest]).sort_index()
    selection.settled.add(label)


def _ask_if_repeated(selection: Selection) -> None:
    """If only a few populations have a figure twice, they alone are refused, and later."""
    labels = [
        one
        for one in of_role(selection.frame, "other", "indicator")
        if _tells_apart(selection, one)
    ]
    if not labels:
        return
    numbers, reading, table = selection.leading, selection.reading, selection.table
    label = min(labels, key=lambda one: numbers.duplicated([*_keys(numbers, ACROSS), one]).sum())
    if not _most_have_repeats(selection, label):
        return
    heading, column = selection.heading(label), option_for(table.side, "column")
    if "cohort" in words(heading) and "year" in numbers:
        raise InputError(
            f"{table.name} splits each year and age by {heading}, into Lexis triangles. Give the "
            "rates by year and age alone, which the Human Fertility Database calls asfrRR."
        )
    counts = numbers[label].astype(object).value_counts(sort=False)
    names = list(counts.sort_values(ascending=False, kind="stable").index)
    are_orders = are_numbered(selection.names(label)) or label_role(heading)[0] == "order"
    if "cohort" in words(heading):
        reading.propose(column, f"year={heading}", "each cohort stands for a year")
    elif "parity" not in words(heading):
        if selection.lead in FERTILITY and (are_orders or _look_like_parts(selection, label)):
            reading.remedies.append(selection.as_orders(label))
        meant = (
            "marks the women's figures" if table.side else "is the whole population that you mean"
        )
        for name in [] if are_orders and not table.side else names[:4]:
            reading.propose("where", f"{heading}={name}", f"{name or 'the blank'} {meant}")
        if label.startswith("other") and label != ACROSS and not table.side:
            reading.propose(column, f"location={heading}", f"each {heading} is a population")
    raise InputError(f"{table.name} has figures for each {heading} ({listing(names, 6)}).")


def one_source(selection: Selection, part: pd.DataFrame, role: str) -> pd.DataFrame:
    """Of several columns or indicators for a quantity, the plainest: ASFR, and not ASFR1."""
    if part["source"].nunique() == part["column"].nunique() == 1:
        return part
    keys = of_role(part, *WHICH_RATE, "group")
    distinct = part.drop_duplicates([*keys, "source", "column"])
    if len(distinct) < 2 or (keys and not distinct.duplicated(keys).any()):
        return part
    names, table = list(part["source"].unique()), selection.table
    ages = part.groupby("source", observed=True)["age"].nunique() if "age" in part else pd.Series()
    marks = {name: re.sub(r"\b(total|all)\b", "", words(name)).strip() for name in names}
    candidates = (
        list(ages[ages > 2].index),  # the others are stray indicators, as for adolescents
        [name for name in names if all(marks[name] in other for other in marks.values())],
        [name for name in names if name not in bounds_among(names)],
        [name for name in names if re.search(r"\btotal$|^total\b", words(name))],
    )
    for chosen in candidates if len(names) > 1 else ():
        if len(chosen) == 1:
            selection.tell(f"for {role}, {chosen[0]} is used ({flag('column')}).")
            return part[part["source"] == chosen[0]]
    if len(names) == 1:
        columns = part["column"].unique()
        names = [table.columns[column].name if table.columns else "" for column in columns]
        names = names if len({*names}) == len(names) else [f"#{column + 1}" for column in columns]
    if role in FERTILITY and are_all_orders(names):
        _tell_added(selection, names, is_warning=True)
        selection.added_columns.update(part["column"].unique())
        return added_up(part).assign(source="the sum of the birth orders")
    if role in FERTILITY and are_numbered(names):
        selection.reading.remedies.append(selection.as_orders(ACROSS))
    elif table.is_fact_sheet and of_role(part, "indicator") and part["source"].nunique() == 1:
        for name in names:  # a row names the indicator, so the other columns must go
            others = tuple(("column", f"ignore={other}") for other in names if other != name)
            selection.reading.remedies.append(Remedy(others, f"{name} is the survey that you mean"))
    else:
        for name in names:
            whose = "women's" if table.side else "the whole, and not a part"
            selection.reading.propose(
                option_for(table.side, "column"), f"{role}={name}", f"{name} is {whose}"
            )
    raise InputError(f"{table.name}: {len(names)} columns look like {role} ({listing(names, 6)}).")
