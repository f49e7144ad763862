"""Tell a user what was understood of a file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from paperlib.app import formats, grid_view
from paperlib.errors import InputError, listing
from paperlib.inputs.cut.pointers import TEXT_ROLES
from paperlib.inputs.cut.table import Table
from paperlib.inputs.names.vocabulary import FERTILITY, GENERIC
from paperlib.inputs.names.words import clues_in
from paperlib.inputs.options import Source
from paperlib.inputs.populations import Populations, read_with
from paperlib.inputs.populations.catalogue import refusal
from paperlib.inputs.populations.mortality import own_survival, read_lives
from paperlib.inputs.rates import Rates
from paperlib.inputs.reading import Reading, View
from paperlib.models.life_table import LifeTable

_MOST_COLUMNS = 60
_MOST_LABELS = 30


@dataclass(frozen=True)
class Contents:
    """A `description` of a file's populations, and the `problems` of those that are unusable."""

    description: str
    problems: list[str]


def layout(view: View) -> str:
    """Show a file's grid; and the ranges and columns that were read, if a table was found."""
    parts = [formats.printable(view.grid.name), "", grid_view.as_text(grid_view.excerpt(view))]
    if view.pointers:
        parts += [f"Ranges: {' '.join(map(str, view.pointers))}", ""]
    if view.table and view.table.columns:
        all_columns = columns(view)
        parts.append(formats.as_plain_text(all_columns.head(_MOST_COLUMNS)))
        if len(all_columns) > _MOST_COLUMNS:
            parts[-1] += f"and {len(all_columns) - _MOST_COLUMNS} more\n"
    return "\n".join(parts)


def columns(view: View) -> pd.DataFrame:
    """A row for each column of a file, those that were used first: its heading, role and unit."""
    table, catalogue = view.table, view.catalogue
    pointed = {
        int(column): area.role
        for area in table.areas
        for column in area.columns
        if area.role not in TEXT_ROLES
    }
    rows = []
    for column, heading in table.columns.items():
        role = (catalogue and catalogue.role_of(column)) or ""
        if not catalogue or not catalogue.units:  # the reading stopped before it got that far
            role = pointed.get(column, "")
        units = [catalogue.units.get(one) for one in role.split(", ")] if catalogue else []
        if heading.name or role:
            rows.append(
                [column + 1, heading.name, role or "not used", listing(filter(None, units))]
            )
    rows.sort(key=lambda row: row[2] == "not used")
    return pd.DataFrame(rows, columns=["#", "heading", "role", "unit"])


def contents(source: Source, reading: Reading) -> Contents:
    """Describe a file's populations, and list their faults. A life table may stand alone."""
    if reading.options.mortality_cells and reading.options.mortality is None:
        return _life_table_contents(source, reading)
    try:
        populations = read_with(reading, source)
    except InputError:
        if "" in reading.views and _is_mortality(reading.views[""].table):
            return _life_table_contents(source, reading)
        raise
    return _population_contents(populations)


def _population_contents(populations: Populations) -> Contents:
    first = next(iter(populations))
    tables = [repr(first)]
    rates = first.data
    if isinstance(rates, Rates) and rates.net_maternity and rates.survey.married is not None:
        tables.append(repr(rates.survey))
    places, years = populations.labels()
    return Contents(_description(len(populations), places, years, tables), populations.problems)


def _is_mortality(table: Table | None) -> bool:
    """Whether a table has survival, and nothing that the file calls fertility."""
    if table is None or not own_survival(table):
        return False
    headings = [heading for role, heading in table.quantities.items() if role in FERTILITY]
    return all(clues_in(heading).quantity in GENERIC for heading in headings)


def _life_table_contents(source: Source, reading: Reading) -> Contents:
    """Read the file again, as --mortality would."""
    options = reading.options
    reading.options = replace(
        options,
        mortality_sheet=options.mortality_sheet or options.sheet,
        mortality_cells=options.mortality_cells or options.cells,
    )
    reading.views = {}
    reading.notices, reading.remedies = [], []
    catalogue, blocks = read_lives(source, reading)
    sound_blocks = [(block, lives) for block, lives in blocks if block.sound.any()]
    if not sound_blocks:
        raise refusal(catalogue.faults)
    block, lives = sound_blocks[0]
    row = block.sound.argmax()
    first_table = repr(LifeTable(lives.edges, lives.lx[row], lives.nLx[row]))
    if label := catalogue.label(block.ids[row]):
        first_table = f"{label}: {first_table}"
    description = _description(
        count=len(catalogue) - len(catalogue.faults),
        places=[place for place in catalogue.locations if place],
        years=[year for year in catalogue.years if year],
        tables=[first_table],
    )
    return Contents(description, list(catalogue.faults.values()))


def _description(
    count: int, places: Sequence[str], years: Sequence[int], tables: Sequence[str]
) -> str:
    overview = (
        f"Populations: {count:,}\n"
        f"Places: {listing(places, _MOST_LABELS) or 'none given'}\n"
        f"Years: {listing(years, _MOST_LABELS) or 'none given'}"
    )
    return formats.printable_lines("\n\n".join([overview, *tables])) + "\n"
