"""The labels that headings give to like figures side by side: a year, a sex, or something else."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import pandas as pd

from paperlib.inputs.cut.headings import Heading
from paperlib.inputs.cut.table import combine, labels
from paperlib.inputs.names.vocabulary import STATED_TOTALS
from paperlib.inputs.names.words import sex_of, suggests_total

ACROSS = "other:across"


def with_labels(
    frame: pd.DataFrame, headings: dict[int, Heading], is_fact_sheet: bool, ages_across: bool
) -> pd.DataFrame:
    """Tell apart the columns that say the same: by their years, and by what else they say."""
    firsts = frame.drop_duplicates("column")
    alike = defaultdict(list)
    for column, quantity in zip(firsts["column"], firsts["quantity"], strict=True):
        heading = headings.get(column, Heading())
        age = heading.clues.age if ages_across else ""
        names_it = heading.as_indicator.named if is_fact_sheet else heading.clues.named
        kind = quantity if names_it or quantity in STATED_TOTALS * bool(heading.texts) else ""
        alike[kind if not is_fact_sheet or names_it else "", age, heading.clues.sex].append(column)
    years, rests = (
        np.full(frame["column"].max() + 1 if len(frame) else 0, "", object) for _ in "12"
    )
    for (kind, _, _), columns in alike.items():
        group = [headings.get(column, Heading()) for column in columns]
        its_years = [heading.clues.year for heading in group]
        is_dated = all(its_years) and (
            len({*its_years}) > 1 or is_fact_sheet or group[0].texts[0] == its_years[0]
        )
        if is_dated:
            years[columns] = its_years
        texts = [
            heading.rest(ages_across) or [heading.name] * bool(year and not is_dated)
            for heading, year in zip(group, its_years, strict=True)
        ]
        if len({*map(tuple, texts)}) > 1 or (is_fact_sheet and not kind):
            shared = set.intersection(*map(set, texts)) if len(texts) > 1 else set()
            rests[columns] = [
                _joined([text for text in one if text not in shared]) for one in texts
            ]
    at = frame["column"].to_numpy()
    own = firsts["column"][~firsts["quantity"].isin(() if is_fact_sheet else STATED_TOTALS)]
    if any(years[own]):
        theirs = pd.Series(labels(years).take(at), frame.index)
        year = combine([frame["year"], theirs], lambda a, b: a or b) if "year" in frame else theirs
        frame = _shared_out(frame.assign(year=year), "year")
    if any(rests[own]):
        frame = _shared_out(frame.assign(**{ACROSS: labels(rests).take(frame["column"])}), ACROSS)
    return frame


def _joined(texts: list[str]) -> str:
    return ", ".join([text for text in texts if not suggests_total(text)] or texts[:1])


def _shared_out(frame: pd.DataFrame, label: str) -> pd.DataFrame:
    """A quantity that is given once, as the women may be, serves each of the years or places."""
    is_given = frame[label] != ""
    lacks_it = ~frame["quantity"].isin([*frame["quantity"][is_given].unique(), *STATED_TOTALS])
    if not lacks_it.any():
        return frame
    names = frame[label][is_given].unique()
    copies = frame.iloc[np.tile(np.flatnonzero(lacks_it), len(names))]
    copies = copies.assign(**{label: names.repeat(lacks_it.sum())})
    return pd.concat([frame[~lacks_it], copies], ignore_index=True)


def sex_of_row_or_else(of_row: pd.Series | None, of_heading: pd.Categorical) -> pd.Categorical:
    """The row's sex, unless it has none or both."""
    if of_row is None:
        return of_heading

    def either(first: str, second: str) -> str:
        return first if sex_of(first) in ("female", "male") or not second else second

    return combine([of_row, pd.Series(of_heading)], either)
