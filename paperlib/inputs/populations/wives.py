"""Read married women by age, for the sterilisation chapter."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from paperlib.errors import InputError
from paperlib.inputs.checks.fertility import refuse_above_one
from paperlib.inputs.cut.table import Table
from paperlib.inputs.populations.blocks import age_blocks
from paperlib.inputs.populations.catalogue import Catalogue
from paperlib.inputs.populations.surveys import survey_columns
from paperlib.inputs.rates import Rates
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import adding, flag, terms
from paperlib.models.sterilisation import Wives
from paperlib.models.survey import Survey


def wives_column(table: Table, reading: Reading) -> str:
    """The quantity that gives the wives' fertility, or else a refusal that says what is missing."""
    fertility = table.first_of("marital_fertility", "asfr")
    needs = {
        "age": "age" in table.frame,
        "asfr or marital_fertility": fertility,
        "women and married, or married_share": table.first_of("married_share", "married", "women"),
    }
    if missing := [name for name, is_there in needs.items() if not is_there]:
        raise InputError(
            f"{table.name} has no column {missing[0]}. Start from "
            f"{terms().example('sterilisation')}, or name the columns with {flag('column')} "
            "ROLE=HEADER."
        )
    return str(fertility)


def read_wives(ours: Catalogue) -> Iterator[tuple[np.ndarray, list[Wives]]]:
    """Yield populations whose wives are given as shares or numbers of all wives."""
    table, fertility = ours.table, ours.lead
    share = str(table.first_of("married_share", "married", "women"))
    for block in age_blocks(ours, fertility):
        block.values(share)
        wives, rates = np.nan_to_num(block.raw(share)).clip(0), block.values(fertility)
        refuse_above_one(block, fertility, rates)
        total, everyone = wives.sum(axis=1), np.ones(wives.shape)
        heading = ours.sources[share].replace("{", "{{").replace("}", "}}")
        block.refuse_whole(
            (wives.max(axis=1) <= 100) & (abs(total - 1) > 0.015) & (abs(total - 100) > 1.5),
            total,
            f"{heading} adds up to {{:.4g}}, not to 1 or 100. Give each age's share of all wives, "
            "or their number; or add a column women, if it is the share of women of that age who "
            "are married.",
        )
        columns = survey_columns(block, wives, everyone, np.zeros(wives.shape, dtype=bool))
        births = (wives * rates).sum(axis=1)
        block.refuse_whole(births == 0, births, "these wives have no births. Check the rates.")
        if not ours.reading.options.units:
            block.refuse_whole(
                abs(np.nansum(block.raw(fertility), axis=1) - 100) <= 0.5,
                total,
                "the rates add up to 100, as a percentage distribution does. Give births per wife; "
                f"if these are per 1,000 wives, {adding('units', 'per-1000')}.",
            )
        if block.sound.any() and not np.allclose(total[block.sound], 1):
            ours.reading.notices.append(
                f"{table.name}: {table.quantities[share]} is scaled to add up to 1."
            )
        survey, sound = Survey(block.edges, rates, wives, everyone, **columns), block.sound
        yield _by_single_years(ours, block.ids[sound], survey[sound])


def wives_of(ours: Catalogue, ids: np.ndarray, rates: Rates) -> tuple[np.ndarray, list[Wives]]:
    """The wives of each population of a survey, which shows their share of all people too."""
    sound, wives = _by_single_years(ours, ids, rates.survey)
    rows = np.flatnonzero(np.isin(ids, sound)).tolist()
    return sound, [
        one.but(married_per_person=rates[row].married_per_person)
        for row, one in zip(rows, wives, strict=True)
    ]


def _by_single_years(
    ours: Catalogue, ids: np.ndarray, survey: Survey
) -> tuple[np.ndarray, list[Wives]]:
    """Spread each population of a survey over single years, and say what that assumes."""
    name, notices = ours.name, ours.reading.notices
    if np.any(survey.edges % 1):
        raise InputError(f"{name}: the ages are not whole years. Write 15 or 15-19.")
    if np.diff(survey.edges).max() > 1:
        notices.append(f"{name}: the groups are spread over single years.")
    if survey.eligible is None:
        notices.append(f"{name} has no column eligible, so all wives from the first age are.")
    else:
        ours.warn(
            ids[survey.eligible[:, -1] < 0.995 * survey.eligible.max(axis=1, initial=0)],
            "the share eligible falls with age, as under a rule of exactly so many births. The "
            "answer then depends on the yearly chance of another birth, which the file does not "
            "give: set the parameter next_birth.",
        )
    if survey.sterilised is not None:
        for i in ids[((survey.sterilised >= 1) & (survey.asfr > 0)).any(axis=1)]:
            ours.refuse(
                i, None, "at one age all wives are sterilised, yet have births. Correct one."
            )
    sound = [i for i, population in enumerate(ids) if population not in ours.faults]
    return ids[sound], [survey[i].as_wives() for i in sound]
