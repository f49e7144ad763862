"""Read fertility by age, join it to survival and a sex ratio, and build net maternity."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from paperlib.errors import InputError
from paperlib.inputs.checks import totals
from paperlib.inputs.checks.fertility import (
    DISTRIBUTION,
    fertility_rates,
    of_daughters,
    outside,
    warn_if_unlabelled,
)
from paperlib.inputs.cut.table import Table
from paperlib.inputs.names.vocabulary import FERTILITY, MEANINGS
from paperlib.inputs.names.words import clues_in_title, words
from paperlib.inputs.populations.blocks import Block, age_blocks
from paperlib.inputs.populations.catalogue import Catalogue
from paperlib.inputs.populations.mortality import own_survival, survival_of
from paperlib.inputs.populations.sex_ratios import USUAL_SHARE, shares_female
from paperlib.inputs.populations.surveys import (
    USE,
    married_column,
    share_of,
    survey_columns,
    with_partners,
)
from paperlib.inputs.rates import Rates
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import adding, flag
from paperlib.models.arrays import Floats
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity
from paperlib.models.survey import Survey
from paperlib.notices import Notice, warning


def fertility_column(table: Table, reading: Reading) -> str:
    """The quantity that gives fertility, or else a refusal that says what is missing."""
    role = table.first_of(*FERTILITY)
    if role is None and "percent" in table.quantities:
        raise InputError(f"{table.name}: {table.quantities['percent']} is {DISTRIBUTION}.")
    if role == "births" and "women" not in table.quantities:
        raise InputError(
            f"{table.name} has births but no column women, so no rates. Add the number of women by "
            f"age, or name its column with {flag('column')} women=HEADER."
        )
    if role is None:
        _propose_textbook_names(table, reading)
        if own_survival(table):
            raise InputError(
                f"{table.name} has survival but no fertility. Give it as {flag('mortality')}, "
                "beside a "
                "file of fertility rates."
            )
        raise InputError(
            f"{table.name} has no fertility: no column asfr, asmfr, maternity, net_maternity or "
            "births."
        )
    if "couples" in table.quantities:
        raise InputError(f"{table.name} is a table of couples, for the chapter couples-protected.")
    if "age" not in table.frame:
        raise InputError(f"{table.name} has no column age.")
    return role


def _propose_textbook_names(table: Table, reading: Reading) -> None:
    """Beside l(x), textbooks write m(x) for fertility."""
    if "mx" in table.quantities:
        heading = table.quantities["mx"]
        for role in ("maternity", "asfr"):
            reading.propose("column", f"{role}={heading}", f"{heading} holds {MEANINGS[role]}")


def read_fertility(ours: Catalogue) -> Iterator[tuple[np.ndarray, Rates]]:
    """Yield populations that share their age groups, with their rates."""
    role, notices = ours.lead, ours.reading.notices
    marital = _are_marital(ours, role)
    blocks = [(block, fertility_rates(block, role)) for block in age_blocks(ours, role)]
    if len(ours.faults) == len(ours):
        return
    tables, source, position = survival_of(ours)
    female = np.full(len(ours), USUAL_SHARE)
    if tables[0] or of_daughters(ours, role):
        female = shares_female(ours, role)
    else:
        notices.append(
            Notice(
                f"{ours.name} has no survival, so R₀ and growth are left out. Add a column nLx, "
                f"lx, qx or mx, or give {flag('mortality')} a file, or a model life table such as "
                "west:e0=70.",
                option="mortality",
            )
        )
    censuses, counted_in, counted_at = _censuses(ours)
    for block, rates in blocks:
        # Build together the populations whose life tables and censuses share their groups too.
        sources = source[block.ids] * len(censuses) + counted_in[block.ids]
        for which in np.unique(sources[block.sound]):
            rows = np.flatnonzero(block.sound & (sources == which))
            part = block[rows]
            table, census = tables[which // len(censuses)], censuses[which % len(censuses)]
            if table:
                theirs = position[part.ids]
                table = LifeTable(table.edges, table.lx[theirs], table.nLx[theirs])
            if census:
                census = census[0], census[1][counted_at[part.ids]]
            if built := _build(part, rates[rows], marital, table, female[part.ids], census):
                yield part.ids[part.sound], built[np.flatnonzero(part.sound)]
    warn_if_unlabelled(ours, role)


def _are_marital(ours: Catalogue, role: str) -> bool:
    """Whether the rates are those of wives, and so to be multiplied by the share married."""
    table, notices, married = ours.table, ours.reading.notices, married_column(ours.table)
    if "married_share" in table.quantities and not married:
        notices.append(
            warning(
                f"{table.name}: {table.quantities['married_share']} is not used. If it is the "
                "share of women of each age who are married, name it married."
            )
        )
    if role == "net_maternity":
        return False
    given = ours.reading.option("rates") if married or role == "marital_fertility" else None
    marital = given == "married" if given else role == "marital_fertility" or _title_says_so(table)
    if marital and not married:
        notices.append(
            warning(
                f"{table.name} gives marital fertility with no share married, so every "
                "woman counts as married, which overstates total fertility and growth. Add a "
                "column named married."
            )
        )
        ours.assume("every woman is married")
    elif marital and not given and role != "marital_fertility":
        notices.append(
            warning(
                f"{table.name}: its title calls the rates marital, so they are multiplied by "
                f"the share married. If they are for all women, {adding('rates', 'all-women')}."
            )
        )
    elif marital:
        notices.append(
            f"{table.name}: the rates are multiplied by the share married ({flag('rates')})."
        )
    elif married and not marital:
        source = table.quantities[role]
        notices.append(f"{table.name}: {source} is taken to be for all women ({flag('rates')}).")
    return marital


def _title_says_so(table: Table) -> bool:
    """Whether a title calls the rates those of wives, though their heading does not."""
    for title in table.titles:
        if clues_in_title(title).quantity == "marital_fertility":
            return "all women" not in words(title)
    return False


def _censuses(ours: Catalogue) -> tuple[list, np.ndarray, np.ndarray]:
    """Return blocks of women counted from girlhood on; and each population's block and row."""
    censuses: list = [None]
    source, position = np.zeros((2, len(ours)), dtype=int)
    if "women" not in ours.sources:
        return censuses, source, position
    for block in age_blocks(ours, "women", strict=False):
        if block.edges[0] < 15:
            source[block.ids], position[block.ids] = len(censuses), np.arange(len(block.ids))
            censuses.append((block.edges, block.values("women", not _is_whole(block.edges))))
    return censuses, source, position


def _is_whole(edges: Floats) -> bool:
    """Whether age groups cover a population from birth to old age."""
    return bool(edges[0] == 0 and edges[-1] >= 65)


def _build(
    block: Block,
    rates: Floats,
    marital: bool,
    table: LifeTable | None,
    female: Floats,
    census: tuple[Floats, Floats] | None,
) -> Rates | None:
    """Join a block's rates to its survey columns and survival; None if all have a fault."""
    role, file = block.lead, block.catalogue.table
    if table:
        low, high = table.edges[[0, -1]]
        block.refuse(
            (rates > 0) & ((block.edges[:-1] < low) | (block.edges[1:] > high)),
            role,
            f"has no survival: the life table covers only ages {low:g} to {high - 1:g}. Extend "
            f"it, or give {flag('mortality')} a model life table such as south:e0=68.",
        )
    columns = _survey(block, rates)
    if not block.sound.any():
        return None
    if not of_daughters(block.catalogue, role):
        totals.check_stated(block, rates, columns.get("married", 1.0) if marital else 1.0)
    covered = rates > 0
    if "married" in columns and columns.keys() - {"women", "married"}:
        covered |= ~outside(block) & (columns["married"] > 0)  # wives count, with births or none
    first, last = np.flatnonzero(covered[block.sound].any(axis=0))[[0, -1]]
    span, edges = slice(first, last + 1), block.edges[first : last + 2]
    methods = {name: share[:, span] for name, share in columns.pop("methods", {}).items()}
    columns = {name: values[:, span] for name, values in columns.items()}
    width, given = np.diff(edges), rates[:, span]

    survival = _survival(block, table, edges) if table else np.full(given.shape, np.nan)
    factor = columns["married"] if marital and "married" in columns else np.ones(given.shape)
    daughters_per_rate = female[:, None] * survival * width
    if role == "net_maternity":
        with np.errstate(all="ignore"):
            asfr, births = given / daughters_per_rate, given
    else:
        asfr = given / female[:, None] if of_daughters(block.catalogue, role) else given
        births = asfr * factor * daughters_per_rate
    total = np.where(np.isnan(births), given * factor, births).sum(axis=1)
    block.refuse_whole(total == 0, total, "no mother is alive and married. Check those columns.")
    counted = (
        block.values("births", outside(block))[:, span] if "births" in file.quantities else None
    )
    survey = Survey(edges, asfr * factor, **columns, methods=methods or None)
    schedule = None if np.isnan(births).any() else NetMaternity(edges[:-1], births, width)
    whole = census if census and _is_whole(census[0]) else None
    return Rates(schedule, asfr, factor, survival, female, table, counted, whole, survey, census)  # type: ignore[arg-type]


def _survey(block: Block, rates: Floats) -> dict[str, Any]:
    """Return such fields of a `Survey` as the file has: women, marriage and contraception."""
    file = block.catalogue.table
    married_role = married_column(file) if block.lead != "net_maternity" else None
    idle = (rates == 0) & (outside(block) | (not file.first_of(*USE)))
    women = block.values("women", idle | (not married_role)) if "women" in file.quantities else None
    married = share_of(block, married_role, women, idle) if married_role else None
    if married is not None and "living_together" in file.quantities:
        married = with_partners(block, married, women, idle)
    columns = survey_columns(block, women, married, idle)
    given = {"women": women, "married": married, **columns}
    return {name: values for name, values in given.items() if values is not None}


def _survival(block: Block, table: LifeTable, edges: Floats) -> Floats:
    inside = np.clip(edges, table.edges[0], table.edges[-1])
    if block.catalogue.reading.option("survival") == "start":
        return table.survivors(inside[:-1])
    return np.minimum(table.person_years(inside) / np.diff(edges), 1)
