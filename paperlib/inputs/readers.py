"""Send a file to the reader that it is for: that of tables by age, or that of fact sheets."""

from __future__ import annotations

from contextlib import suppress

import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs import fact_sheets, populations
from paperlib.inputs.fact_sheets.layout import best_header
from paperlib.inputs.fact_sheets.pointed import points_at_a_fact_sheet
from paperlib.inputs.grid.files import TRIAL_BYTES, File, load, starts
from paperlib.inputs.options import Options, Source
from paperlib.inputs.populations import Populations
from paperlib.inputs.reading import Reading


def read_any(reading: Reading, source: Source, kind: str | None = None) -> Populations:
    """Read the `kind` of table that a chapter needs; with no kind, whichever the file holds."""
    if not isinstance(source, File | pd.DataFrame):
        source = load(source)
    if kind == fact_sheets.KIND or (kind is None and points_at_a_fact_sheet(reading)):
        return fact_sheets.read_fact_sheet(source, reading)
    try:
        return populations.read_with(reading, source, kind)
    except InputError:
        if reading.options.cells or not _is_fact_sheet(source, Reading(reading.options)):
            raise
    reading.views, reading.notices = {}, []
    if kind is None:
        return fact_sheets.read_fact_sheet(source, reading)
    raise InputError(
        f"{getattr(source, 'name', 'The data frame')} is a fact sheet, and this chapter needs "
        "rates by age. To answer from a fact sheet, use the chapter `states`."
    )


def _is_fact_sheet(source: File | pd.DataFrame, reading: Reading) -> bool:
    """Whether a table has a TFR and some use of contraception, and no ages.

    A refusal must not wait for a long file to be loaded again, so only its start is looked at.
    """
    if isinstance(source, File):
        source = next(iter(starts(source, reading.options.encoding)), source)
        if len(source.data) > TRIAL_BYTES:
            return False
    try:
        header = best_header(source, reading)
    except InputError:
        return False
    return header is not None and header.is_meant_as_fact_sheet


def headings_of(source: Source, options: Options) -> dict[str, str]:
    """What a table by age calls each of its quantities, whether or not it can be read."""
    reading = Reading(options)
    with suppress(InputError):
        populations.read_with(reading, source)
    view = reading.views.get("")
    return dict(view.table.quantities) if view and view.table else {}
