"""Step 3: found or pointed at, ranges become a tidy table, with a row for each number.

A fact sheet is such a table without ages.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.cut import across, numbers
from paperlib.inputs.cut.age_rows import with_ages
from paperlib.inputs.cut.areas import Area, areas_of
from paperlib.inputs.cut.headings import Heading, headings_in
from paperlib.inputs.cut.labels import (
    Label,
    fill_merged_cells,
    label_in,
    sections,
    split_ages_from_names,
)
from paperlib.inputs.cut.meaning import Meaning
from paperlib.inputs.cut.pointers import LABEL_ROLES, QUANTITY_ROLES, Pointer
from paperlib.inputs.cut.table import Table, combinations, each_label, labels, of_role
from paperlib.inputs.grid.grid import Grid, text_of
from paperlib.inputs.names.indicators import INDICATORS
from paperlib.inputs.names.vocabulary import SURVIVAL
from paperlib.inputs.names.words import clues_in
from paperlib.inputs.options import Pair, option_for
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import flag
from paperlib.notices import warning


def cut(
    grid: Grid, pointers: Sequence[Pointer], reading: Reading, side: str, named: Sequence[Pair]
) -> Table:
    """Load the ranges. `named` has the user's ROLE=HEADER, which may name an indicator."""
    areas = areas_of(grid, pointers)
    figures = [area for area in areas if area.role in QUANTITY_ROLES]
    if not figures:
        option, role = flag(option_for(side, "cells")), "mx" if side else "asfr"
        raise InputError(f"Point at the figures too: give {option} a range for {role}.")
    headings, titles = _headings(areas), _titles(grid, areas)
    values = numbers.values_of(grid, figures, reading)
    with_figures = numbers.rows_with_figures(figures, values)
    numbers.refuse_slipped_cells(grid, headings, with_figures)

    tags = [label_in(one, n, headings) for n, one in enumerate(areas) if one.role in LABEL_ROLES]
    split_ages_from_names(tags)
    reading.notices += [f"{grid.name}: {note}" for note in fill_merged_cells(tags, with_figures)]
    for area in (area for area in areas if area.role == "section"):
        tags += sections(area, with_figures, tags, titles)
    if not headings:
        _check_pointed(grid.name, figures, tags, reading)
    frame = numbers.stacked(grid.name, figures, values, tags, with_figures, reading)

    roles = {area.role for area in areas}
    has_ages = bool(roles & {"age", "age_start"})
    is_fact_sheet = (
        not side and not has_ages and roles & {*QUANTITY_ROLES} <= {"value", *INDICATORS}
    )
    indicators = [text for name in of_role(frame, "indicator") for text in frame[name].unique()]
    meaning = Meaning(grid.name, titles, indicators, named, reading, side)
    ages_across = any(label.role == "age" and not label.is_down for label in tags)
    frame = _with_meanings(frame, figures, headings, meaning, is_fact_sheet, ages_across)
    frame = across.with_labels(frame, headings, is_fact_sheet, ages_across)
    if has_ages:
        frame = with_ages(grid.name, frame, reading)
    return Table(
        grid,
        side,
        frame.reset_index(drop=True),
        areas,
        columns=headings,
        headings={label.name: label.heading for label in tags},
        named={option.left for option in named},
        inferred=meaning.inferred,
        unused=meaning.unused,
        titles=titles,
        is_fact_sheet=is_fact_sheet,
    )


def _check_pointed(name: str, figures: list[Area], tags: list[Label], reading: Reading) -> None:
    """With no heading to go by, labels must tell the columns apart, and the sex may be wrong."""
    for area in figures:
        if min(area.cells.shape) > 1 and not any(len(one.area.columns) > 1 for one in tags):
            raise InputError(
                f"{name}: {area}, and nothing tells the columns apart. Point at their labels too, "
                "as year or location; or as order if they are birth orders, to be added up."
            )
        is_mens = clues_in(area.heading).sex == "male" and area.role in SURVIVAL
        if is_mens and not any(label.role == "sex" for label in tags):
            doubt = f"{area.pointer} stands under {area.heading[:60]!r}, but is used as women's"
            reading.notices.append(warning(f"{name}: {doubt}. Check the ranges."))


def _texts(area: Area) -> list[list[str]]:
    return [[text_of(cell) for cell in row] for row in area.cells]


def _headings(areas: Sequence[Area]) -> dict[int, Heading]:
    """The heading of each column, by its position."""
    return {
        int(column): heading
        for area in areas
        if area.role == "heading"
        for column, heading in zip(area.columns, headings_in(_texts(area)), strict=False)
    }


def _titles(grid: Grid, areas: Sequence[Area]) -> list[str]:
    """The texts that speak of the whole table, the nearest first."""
    titles = []
    for area in areas:
        rows = _texts(area) if area.role in ("heading", "title") else []
        if area.role == "heading":
            titles += [max(row) for row in rows[1:] if sum(map(bool, row)) == 1]
            rows = [row[:1] for row in rows[:-1]]
        titles += [", ".join(filter(None, row)) for row in rows]
    if clues_in(grid.sheet).sex:  # often all that tells the table for women from that for men
        titles.append(grid.sheet)
    return list(filter(None, titles))


def _with_meanings(
    frame: pd.DataFrame,
    figures: Sequence[Area],
    headings: dict[int, Heading],
    meaning: Meaning,
    is_fact_sheet: bool,
    ages_across: bool,
) -> pd.DataFrame:
    """Give each number its quantity, source, unit and sex; drop those that we have no use for."""
    # An indicator that varies says more than one that names the whole data set.
    indicators = sorted(of_role(frame, "indicator"), key=lambda name: frame[name].nunique() == 1)
    units = of_role(frame, "unit")
    whereabouts = [frame[name].astype("category") for name in ("area", "column")]
    key, distinct = combinations([*whereabouts, *(frame[name] for name in indicators + units)])
    clues = []
    for area, column, *texts in distinct:
        about = figures[int(area)], headings.get(int(column), Heading()), texts[: len(indicators)]
        if is_fact_sheet:
            clues.append(meaning.in_fact_sheet(*about))
        else:
            clues.append(meaning.by_age(*about, texts[len(indicators) :], ages_across))

    def for_each_number(part: str) -> pd.Categorical:
        return labels([getattr(one, part) for one in clues]).take(key)

    stated = np.array([one.unit for one in clues], dtype=float)[key]
    frame = frame.assign(
        quantity=for_each_number("quantity"),
        source=for_each_number("stem"),
        unit=np.where(frame["has_per_cent_sign"], 1, stated),
    )
    if any(one.sex for one in clues):
        frame["sex"] = across.sex_of_row_or_else(frame.get("sex"), for_each_number("sex"))
    return frame[each_label(frame["quantity"], bool)].drop(columns=["area", "has_per_cent_sign"])
