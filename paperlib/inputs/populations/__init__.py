"""Step 4: a tidy table becomes checked populations. `read` takes a file through all four."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from paperlib.errors import InputError, listing, suggestion
from paperlib.inputs.cut.across import ACROSS
from paperlib.inputs.cut.table import Table
from paperlib.inputs.options import Options, Source
from paperlib.inputs.populations.catalogue import Catalogue, refusal
from paperlib.inputs.populations.couples import couples_column, couples_of, read_couples
from paperlib.inputs.populations.fact_sheets import fact_column, read_facts
from paperlib.inputs.populations.fertility import fertility_column, read_fertility
from paperlib.inputs.populations.loading import table_of
from paperlib.inputs.populations.mortality import own_survival
from paperlib.inputs.populations.results import Population, Populations
from paperlib.inputs.populations.surveys import USE, married_column
from paperlib.inputs.populations.wives import read_wives, wives_column, wives_of
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import flag, quoted, terms
from paperlib.notices import Level, Notice, warning

__all__ = ["Population", "Populations", "read"]

FACT_SHEET = "fact sheet"
_READERS: dict[str, tuple[Callable[[Table, Reading], str], Callable[[Catalogue], Iterable]]] = {
    "fertility": (fertility_column, read_fertility),
    "wives": (wives_column, read_wives),
    "couples": (couples_column, read_couples),
    FACT_SHEET: (fact_column, read_facts),
}
"""For each kind of file: what finds the quantity that makes a population, and what builds them."""
_PAIRS = ("where", "column", "mortality_column")
# These say how a file is written, so a script may give them for all its files alike.
_HARMLESS_IF_IDLE = (
    *("sheet", "encoding", "separator", "decimal"),
    *("units", "death_units", "shares", "radix"),
)
_NEEDS = {
    "sheet": "no file here is a workbook",
    "mortality_sheet": "the mortality is no workbook",
    "mortality_cells": "the mortality is no file",
    "encoding": "no file here is text",
    "separator": "no file here is text",
    "units": "the file has no fertility rates, only counts or net maternity",
    "death_units": "survival is not built from mx or qx",
    "shares": "the file has no shares married, using, eligible or protected",
    "rates": "the file has no share married",
    "radix": "survival is not built from lx or nLx",
    "survival": "there is no life table",
    "sex_ratio": "there is no life table, so no net reproduction to compute",
}


def read(source: Source, kind: str | None = None, **options: Any) -> Populations:
    """Read a file as it was downloaded, saved or typed, or a pandas DataFrame.

    Parameters
    ----------
    source
        CSV, TSV or spaced text (gzipped too), xlsx, xls or ods, as a path or a `File`; or a
        DataFrame.
    kind
        "fertility", "wives", "couples" or "fact sheet". By default the columns decide.
    **options
        The command line's input options, with underscores: `mortality`, `sex_ratio`,
        `location`, `year`, `units` and so on. To point at the figures, give
        ``cells=["age=B3:B9", "asfr=G3:G9"]`` or ``cells={"age": "B3:B9", "asfr": "G3:G9"}``.

    Raises
    ------
    InputError
        If no population can be computed. The message names the file, row, cause and fix.

    Examples
    --------
    >>> import pandas as pd
    >>> rates = pd.DataFrame({"age": ["15-24", "25-34", "35-44"], "asfr": [100, 150, 30]})
    >>> women = read(rates, mortality="south:e0=68").one().data.net_maternity
    >>> round(float(women.nrr), 2)
    1.22
    """
    return read_with(Reading(Options.from_values(options)), source, kind)


def read_with(reading: Reading, source: Source, kind: str | None = None) -> Populations:
    """As `read`, leaving in `reading` what was understood, even if the file is refused."""
    if kind is not None and kind not in _READERS:
        raise InputError(f"There is no kind of file {kind!r}.{suggestion(kind, _READERS)}")
    try:
        return _read(reading, source, kind)
    except InputError as error:
        raise reading.with_choices(error) from None


def _read(reading: Reading, source: Source, kind: str | None) -> Populations:
    table = table_of(source, reading, fact_sheet=kind == FACT_SHEET)
    form = _form(table, kind, reading)
    lead, build = _READERS[form]
    ours = Catalogue(table, reading, lead(table, reading))
    parts = list(build(ours))
    surveyed = parts if kind not in (None, form) else []
    if surveyed:
        derive = wives_of if kind == "wives" else couples_of
        parts = [derive(ours, ids, rates) for ids, rates in surveyed]
    if not any(len(ids) for ids, _ in parts):
        raise refusal(ours.faults)
    _check_options_were_used(ours, form)
    for view in reading.views.values():
        reading.notices += _not_used(view.catalogue)
    for role in ours.units.doubted:
        ours.assume(f"the column {ours.sources[role]} is {ours.units[role]}")
    return Populations(ours, parts, surveyed)


def _form(table: Table, kind: str | None, reading: Reading) -> str:
    """Which reader a table is for. A survey's is read as fertility, and serves for every kind."""
    held = table.quantities
    if table.is_fact_sheet and kind not in (None, FACT_SHEET):
        raise InputError(
            f"{table.name} is a fact sheet, and this chapter needs rates by age. To answer from a "
            f"fact sheet, use the chapter {terms().chapter('states')}."
        )
    if table.is_fact_sheet:
        return FACT_SHEET
    if kind == FACT_SHEET:
        raise InputError(
            f"{table.name} is a table by age, and this chapter needs a fact sheet. For the "
            "use that "
            f"a target needs, age by age, use the chapter {terms().chapter('varanasi')}; to "
            "compare "
            f"surveys by age, use the chapter {terms().chapter('india')}."
        )
    surveyed = "women" in held and married_column(table) and "couples" not in held
    if kind and not (surveyed and (kind == "wives" or table.first_of(*USE, "protected"))):
        return kind
    if "couples" in held or ("protected" in held and not surveyed):
        return "couples"
    has_survival = own_survival(table) or "net_maternity" in held
    if surveyed or has_survival or reading.options.mortality is not None:
        return "fertility"
    return "wives" if table.first_of("eligible", "married_share") else "fertility"


def _not_used(catalogue: Catalogue) -> Iterator[str]:
    table = catalogue.table
    set_aside = [
        right for _, left, right in catalogue.reading.options.pairs("column") if left == "ignore"
    ]
    idle = [
        heading.name
        for column, heading in table.columns.items()
        if heading.name
        and not catalogue.role_of(column)
        and not any(map(heading.is_called, set_aside))
    ]
    if unused := listing(filter(None, table.unused), 6):
        yield f"{catalogue.name}: indicators not used: {unused}."
    if idle:
        yield Notice(
            f"{catalogue.name}: columns not used: {listing(idle, 12)} ({flag('column')}).",
            Level.UNUSED,
        )
    unread = [name for role, name in catalogue.sources.items() if role not in catalogue.units]
    if others := [name for name in unread if name not in idle]:
        yield Notice(f"{catalogue.name}: also not used: {listing(others)}.", Level.UNUSED)


def _check_options_were_used(ours: Catalogue, form: str) -> None:
    """An option that changes nothing is more likely a mistake than a choice."""
    reading = ours.reading
    tables = [view.table for view in reading.views.values()]
    headings = [one.name for table in tables for one in table.columns.values() if one.name]
    headings += [heading for table in tables for heading in table.headings.values() if heading]
    headings += ["column" for table in tables if ACROSS in table.frame]
    for name in _PAIRS:
        for text, left, right in reading.options.pairs(name):
            if text in reading.used:
                continue
            hint = suggestion(left if name == "where" else right, headings, 30)
            message = f"{flag(name)} {quoted(text)} changes nothing: no column has it.{hint}"
            if left != "ignore":
                raise InputError(message)
            reading.notices.append(warning(f"{message}"))
    for name in reading.options.given():
        if name in (*_PAIRS, *reading.used):
            continue
        if name in ("location", "year"):
            raise InputError(
                f"{ours.name} has no {name} column, so no {name} "
                f"{getattr(reading.options, name)[0]!r}. Leave out {flag(name)}, or name the "
                "column "
                f"with {flag('column')} {name}=HEADER."
            )
        if form != "fertility" and name in ("mortality", "sex_ratio", "radix", "survival"):
            raise InputError(f"{flag(name)} does not apply to a table of this kind ({form}).")
        cause = _NEEDS.get(name, "no file here has a use for it")
        message = f"{flag(name)} changes nothing for {ours.name}: {cause}. Leave it out."
        if name not in _HARMLESS_IF_IDLE:
            raise InputError(message)
        reading.notices.append(warning(f"{message}"))
