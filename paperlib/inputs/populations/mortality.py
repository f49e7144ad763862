"""Each population's life table: from a model, or from nLx, lx, qx, mx or deaths, with any radix."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from paperlib.errors import InputError
from paperlib.inputs.checks import survival
from paperlib.inputs.cut.table import Table
from paperlib.inputs.find.figures import roles_allowed
from paperlib.inputs.model_tables import named_table
from paperlib.inputs.names.vocabulary import MEANINGS, SURVIVAL
from paperlib.inputs.options import Source
from paperlib.inputs.populations.blocks import Block, age_blocks
from paperlib.inputs.populations.catalogue import Catalogue
from paperlib.inputs.populations.loading import table_of
from paperlib.inputs.populations.matching import Matching
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import flag
from paperlib.models.arrays import Floats
from paperlib.models.life_table import LifeTable
from paperlib.notices import warning

LifeTables: TypeAlias = list[tuple[Block, LifeTable]]
"""Each block of populations with its life tables, one in each row."""
_LAST_PUBLISHED_E0 = 80.5
"""That of level 25, which is 80 to the nearest year."""


def own_survival(table: Table) -> str | None:
    """The quantity that gives a table's survival. Deaths need the women who were exposed."""
    roles = [role for role in SURVIVAL if role != "deaths" or "women" in table.quantities]
    return table.first_of(*roles)


def _source_of(name: str, model: LifeTable) -> str:
    if model.e0 <= _LAST_PUBLISHED_E0:
        return f"Survival is from Coale and Demeny's model table {name}."
    return warning(
        f"Survival is from {name}, our extrapolation beyond Coale and Demeny's model "
        "tables, which end at a life expectancy of 80. It may have too few deaths at young ages."
    )


def survival_of(ours: Catalogue) -> tuple[list[LifeTable | None], np.ndarray, np.ndarray]:
    """Return blocks of life tables, and for each population its block and its row there."""
    reading, first = ours.reading, np.zeros(len(ours), dtype=int)
    given, own = reading.option("mortality"), own_survival(ours.table)
    if given is not None and own:
        reading.notices.append(f"{ours.name}: its own survival gives way to {flag('mortality')}.")
    model = named_table(given) if isinstance(given, str) else given
    if isinstance(model, LifeTable):
        if isinstance(given, str):
            reading.notices.append(_source_of(given, model))
        return [LifeTable(model.edges, model.lx[None], model.nLx[None])], first, first
    if given is not None:
        theirs, blocks = read_lives(given, reading, ours)
        matches = Matching(ours, theirs).positions()
    elif own:
        theirs, blocks, matches = ours, _life_tables(ours), np.arange(len(ours))
    else:
        return [None], first, first

    tables: list[LifeTable | None] = []
    which_block, row = np.zeros((2, len(theirs)), dtype=int)
    for block, table in blocks:
        which_block[block.ids], row[block.ids] = len(tables), np.arange(len(block.ids))
        survival.warn_if_unheard_of(block, table, np.isin(block.ids, matches))
        is_short = block.open_end and table.edges[-2] < 60
        tables.append(table.regrouped(table.edges[:-1]) if is_short else table)
    return tables or [None], which_block[matches], row[matches]


def read_lives(
    source: Source, reading: Reading, main: Catalogue | None = None
) -> tuple[Catalogue, LifeTables]:
    """Read a mortality file, for the populations of the `main` file if there is one."""
    table = table_of(source, reading, "mortality")
    catalogue = Catalogue(table, reading, _lead(table, reading), {*main.places} if main else ())
    return catalogue, _life_tables(catalogue)


def _lead(table: Table, reading: Reading) -> str:
    role = own_survival(table)
    if role and "age" in table.frame:
        return role
    if role:
        lack = "no column age."
    elif "deaths" in table.quantities:
        lack = "deaths but no column exposure or women, so no death rates. Add one."
    elif "value" in table.quantities:
        lack = "numbers that nothing names as mx, qx, lx or nLx."
        _propose_for_values(table, reading)
    else:
        lack = "no column nLx, lx, qx or mx."
    raise InputError(f"{table.name} has {lack}")


def _propose_for_values(table: Table, reading: Reading) -> None:
    frame = table.frame
    first_run = frame[frame["quantity"] == "value"].dropna(subset="value")
    values = first_run.drop_duplicates("age")["value"].tolist() if "age" in frame else []
    for role in roles_allowed(values, table.side) if values else []:
        reading.propose("mortality_column", f"{role}=Value", f"the numbers are {MEANINGS[role]}")


def _life_tables(catalogue: Catalogue) -> LifeTables:
    role = _lead(catalogue.table, catalogue.reading)
    blocks = list(age_blocks(catalogue, role))
    notice = f"{catalogue.name}: survival is built from {catalogue.sources[role]}."
    catalogue.reading.notices.append(notice)
    tables = []
    for block in blocks:
        first_age, values = block.edges[0], block.values(role)
        if role in ("nLx", "lx"):
            tables.append((block, _from_survivors(block, role, values)))
        elif first_age == 0:
            tables.append((block, _from_risks(block, role, values)))
        else:
            cause = (
                f"{role} starts at age {first_age:g}, so survival from birth is unknown. Start at "
                "0, or give lx or nLx."
            )
            block.refuse_whole(block.sound, values[:, 0], cause)
    return tables


def _from_risks(block: Block, role: str, values: Floats) -> LifeTable:
    """Build life tables from probabilities, death rates, or deaths with their exposures."""
    age = block.edges[:-1]
    if role in ("qx", "px"):
        survival.refuse_above_one(block, role, values > 1)
        chance = np.minimum(values, 1)
        return LifeTable.from_qx(age, chance if role == "qx" else 1 - chance, block.width)
    if role == "deaths":
        exposed = block.values("women")
        none = "is 0, so gives no death rate. Correct it."
        block.refuse((exposed == 0) & (age < 80), "women", none)
        values = values / np.where(exposed > 0, exposed, np.inf)
        too_many = "exceeds the exposure. Give both in the same unit."
        block.refuse((values > 1) & (age < 80), role, too_many)
    else:
        survival.refuse_above_one(block, role, (values > 1) & (age < 80))
    return LifeTable.from_mx(age, values, block.width, open_end=block.open_end or age[-1] >= 60)


def _from_survivors(block: Block, role: str, values: Floats) -> LifeTable:
    age, width = block.edges[:-1], block.width
    alive = values / width if role == "nLx" else values
    if role == "lx" or survival.is_really_lx(block, alive):
        return _from_lx(block, role, values)
    survivors = block.values("lx") if "lx" in block.catalogue.sources else None
    at_birth = survivors[:, :1] if survivors is not None and age[0] == 0 else None
    radix = survival.radix_of(block, role, alive, at_birth)
    survival.refuse_rise(block, role, alive[:, :-1] if block.open_end else alive, radix)
    lives = LifeTable.from_nLx(age, values / radix, width, open_end=block.open_end)
    if survivors is not None:
        survival.refuse_rise(block, "lx", survivors, radix)
        lives.lx[:, :-1] = np.minimum(survivors / radix, 1)
    return lives


def _from_lx(block: Block, role: str, values: Floats) -> LifeTable:
    at_birth = values[:, :1] if block.edges[0] == 0 else None
    radix = survival.radix_of(block, role, values, at_birth)
    survival.refuse_rise(block, role, values, radix)
    return LifeTable.from_lx(block.edges[:-1], np.minimum(values / radix, 1), block.width)
