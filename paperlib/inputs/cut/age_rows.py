"""Sort a table's numbers by their age labels: ages, totals over them, notes, and the unreadable."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.cut.numbers import note_skipped
from paperlib.inputs.cut.table import combine, each_label, labels, of_role, relabelled
from paperlib.inputs.names.ages import Age, ages_of
from paperlib.inputs.names.vocabulary import FERTILITY, STATED_TOTALS
from paperlib.inputs.names.words import (
    clues_in,
    is_plainly_total,
    names_a_tfr,
    suggests_summary,
    suggests_total,
)
from paperlib.inputs.reading import Reading

_NEEDS_NO_AGE = ("sex_ratio", *STATED_TOTALS)


def with_ages(name: str, frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Spell the ages in one way, keep the stated totals as such, and drop the other rows."""
    texts = frame["age"].cat.categories
    all_ages = ages_of(text for text in texts if not suggests_summary(text))
    ages = {text: age for text, age in all_ages.items() if not age.spans_childbearing}
    has_age = each_label(frame["age"], ages.get)
    if not has_age.all():
        frame = _with_totals(name, frame, ages, has_age)
        keep = has_age | frame["quantity"].isin(_NEEDS_NO_AGE).to_numpy()
        is_used = has_age | (frame["quantity"] == "sex_ratio").to_numpy()
        note_skipped(name, np.setdiff1d(frame["row"][~is_used], frame["row"][is_used]), reading)
        frame = frame[keep]
    for text, age in ages.items():
        if age.kind == "date":
            reading.notices.append(f"{name}: read the date {text} as ages {age}.")
    return frame.assign(age=combine([frame["age"]], lambda text: _spelt(ages.get(text))))


def _spelt(age: Age | None) -> str:
    """An age in its usual form. A footnote matters only on a last group that runs past 50."""
    if age is None:
        return ""
    return f"{age}*" if age.kind == "noted" and age.last > 50 else str(age)


def _with_totals(
    name: str, frame: pd.DataFrame, ages: dict[str, Age], has_age: np.ndarray
) -> pd.DataFrame:
    """Give the rows below or among the ages their own quantities, or refuse one as unreadable."""
    label = frame["age"]
    without_age = ~has_age & ~frame["quantity"].isin(_NEEDS_NO_AGE).to_numpy()
    is_ratio = without_age & each_label(label, lambda t: clues_in(t).quantity == "sex_ratio")
    is_unknown = without_age & ~is_ratio & ~_is_summary(frame) & frame["value"].notna().to_numpy()
    if is_unknown.any():
        _refuse_unread_age(name, frame, ages, is_unknown)

    of_fertility = without_age & ~is_ratio & frame["quantity"].isin(FERTILITY).to_numpy()
    is_tfr = of_fertility & each_label(label, names_a_tfr)
    is_total = of_fertility & ~is_tfr & (is_unknown | each_label(label, _may_be_total))
    quantity = frame["quantity"]
    for marked, new in ((is_ratio, "sex_ratio"), (is_tfr, "tfr"), (is_total, "total")):
        quantity = relabelled(quantity, marked, new)
    source = labels(np.where(is_ratio | is_tfr | is_total, label, frame["source"]))
    return frame.assign(quantity=quantity, source=source)


def _may_be_total(label: str) -> bool:
    age = ages_of([label]).get(label)
    return suggests_total(label) or is_plainly_total(label) or bool(age and age.spans_childbearing)


def _is_summary(frame: pd.DataFrame) -> np.ndarray:
    """Mark the rows that some label calls a total or a note; or that are of another indicator."""
    is_summary: np.ndarray = each_label(frame["age"], _may_be_total)
    for name in of_role(frame, "age", "location", "other", "year"):
        is_summary |= each_label(frame[name], suggests_summary)
    if of_role(frame, "indicator"):
        is_summary |= (frame["age"] == "").to_numpy()
    return is_summary


def _refuse_unread_age(
    name: str, frame: pd.DataFrame, ages: dict[str, Age], is_unknown: np.ndarray
) -> None:
    """A label in words that we do not know is a summary, unless an age is missing in its place."""
    has_words = each_label(frame["age"], lambda text: re.search(r"[^\W\d_]", text))
    suspects = frame[is_unknown & (~has_words | _stands_in_a_gap(frame["age"], ages))]
    if suspects.empty:
        return
    first = suspects.iloc[0]
    if not first["age"]:
        raise InputError(
            f"{name}, row {first['row']}: the figure {first['value']:g} has no age. Type its age, "
            "or delete it if it is no part of the table."
        )
    raise InputError(
        f"{name}, row {first['row']}: cannot read the age {first['age']!r}. Write it as 15 or "
        "15-19; if Excel made a date or number of it, format the column as text and type it again."
    )


def _stands_in_a_gap(label: pd.Series, ages: dict[str, Age]) -> np.ndarray:
    """Mark the rows whose neighbours leave out some of the ages from 15 to 44."""
    starts = sorted({age.start for age in ages.values()})
    step = float(np.median(np.diff(starts))) if len(starts) > 1 else 1.0

    def start_of(text: str) -> float:
        return ages[text].start if text in ages else np.nan

    def end_of(text: str) -> float:
        if text not in ages:
            return np.nan
        age = ages[text]
        return age.start + step if age.is_single else age.last_covered + 1

    start = pd.Series(each_label(label, start_of, float))
    previous_start, next_start = start.ffill(), start.bfill()
    previous_end = pd.Series(each_label(label, end_of, float)).ffill()
    within_a_run = next_start > previous_start
    between_runs = (previous_end < 45) | (next_start > 15) | (not ages)
    in_a_gap: np.ndarray = np.where(within_a_run, next_start > previous_end, between_runs)
    return in_a_gap
