"""Read the populations of a fact sheet: total fertility and the use of methods, without ages."""

from __future__ import annotations

import difflib
from collections.abc import Iterator

import numpy as np

from paperlib.errors import InputError, listing
from paperlib.inputs.checks.fact_sheet import facts_of, unit_of_shares
from paperlib.inputs.cut.table import Table
from paperlib.inputs.facts import Facts
from paperlib.inputs.grid.grid import text_of
from paperlib.inputs.names.cells import plain
from paperlib.inputs.names.words import words
from paperlib.inputs.populations.catalogue import Catalogue
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import flag
from paperlib.notices import Notice

_NEEDED = {"tfr": "total fertility rate", "using": "any method"}
_OTHER_SPELLINGS = {"tfr": ("fertility rate", "tfr", "trf"), "using": ("contraceptive prevalence",)}


def fact_column(table: Table, reading: Reading) -> str:
    """Require a TFR and the use of any method, which may be given as modern and traditional."""
    held = {*table.quantities}
    if held >= {"modern", "traditional"}:
        held.add("using")
    for role, meaning in _NEEDED.items():
        if role in held:
            continue
        names = {
            words(one): one for one in [*(h.name for h in table.columns.values()), *table.unused]
        }
        for spelling in (meaning, *_OTHER_SPELLINGS[role]):
            for near in difflib.get_close_matches(spelling, names, 1, 0.8):
                reading.propose(
                    "column", f"{role}={names[near]}", f"it is the indicator {meaning!r}"
                )
        raise InputError(
            f"{table.name} is a fact sheet with no "
            f"{meaning if role == 'tfr' else 'use of any method'}"
            f"; it has {listing(table.quantities.values(), 3) or 'none that we know'}. Add that "
            f"figure, or name it with {flag('column')} {role}=HEADER."
        )
    return "tfr"


def read_facts(ours: Catalogue) -> Iterator[tuple[np.ndarray, list[Facts]]]:
    """Yield the populations whose figures pass the checks."""
    unit, frame = unit_of_shares(ours.table, ours.reading), ours.frame
    texts: list[dict[str, str]] = [{} for _ in range(len(ours))]
    rows: dict[int, int] = {}
    for role in ours.table.quantities:
        part = frame[(frame["quantity"] == role) & (frame["population"] >= 0)]
        part, ours.units[role] = ours.of_one_source(part, role), "" if role == "tfr" else unit
        for population, row, cell in zip(
            part["population"], part["row"], part["cell"], strict=True
        ):
            if role in texts[population]:
                cause = f"row {rows[population]} is for the same place and year. Keep only one."
                ours.refuse(population, row, cause)
            rows.setdefault(population, row)
            texts[population][role] = plain(text_of(cell))
    _refuse_unclear_labels(ours, rows)
    sound = {}
    for population in range(len(ours)):
        try:
            if population not in ours.faults:
                sound[population] = facts_of(texts[population], ours.sources, unit, ours.reading)
        except InputError as cause:
            ours.refuse(population, rows[population], str(cause))
    _note_empty_cells(ours, sound)
    yield np.array([*sound], dtype=int), [*sound.values()]


def _refuse_unclear_labels(ours: Catalogue, rows: dict[int, int]) -> None:
    """A report starts from a place's latest survey, so each needs its place, and then its year."""
    places = [place for place, _ in ours.choices]
    dated = {place for place, year in zip(places, ours.years, strict=True) if year}
    for population, (place, year) in enumerate(zip(places, ours.years, strict=True)):
        if not place and any(places):
            ours.refuse(population, rows[population], "it names no place. Write the place.")
        elif not year and place in dated:
            ours.refuse(population, rows[population], "it has no year, unlike the place's others.")


def _note_empty_cells(ours: Catalogue, sound: dict[int, Facts]) -> None:
    methods = [role for role in ours.sources if role != "tfr"]
    gaps = [(i, role) for i, facts in sound.items() for role in methods if role not in facts.shares]
    if gaps:
        rule = "An empty cell is taken as not known, and not as 0."
        whose = listing(filter(None, (ours.label(i) for i, _ in gaps)), 4) or "the sheet"
        names = listing(ours.sources[role] for _, role in gaps)
        versions = {ours.choices[i]: f"{ours.name}: {rule}" for i, _ in gaps}
        notice = f"{ours.name}: some methods have no figure in {whose} ({names}). {rule}"
        ours.reading.notices.append(Notice(notice, versions=versions))
