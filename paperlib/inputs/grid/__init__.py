"""Step 1: a text file, workbook or data frame becomes rows of cells."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator

import numpy as np
import pandas as pd

from paperlib.inputs.grid import files, text, workbooks
from paperlib.inputs.grid.files import MOST_ROWS, File, too_big
from paperlib.inputs.grid.grid import Grid
from paperlib.inputs.options import option_for
from paperlib.inputs.reading import Reading


def grids(
    source: File | pd.DataFrame, reading: Reading, side: str = "", sheet: str | None = None
) -> Iterator[Grid]:
    """Yield the grid of each sheet. The content tells the format, not the name.

    `side` is the option that named the source, if it is not the main one. A `sheet` that is
    given here takes the place of the option for it.
    """
    if isinstance(source, pd.DataFrame):
        reading.checksums["the data frame"] = ""
        return iter([_frame_grid(source)])
    name, data = source.name, source.data
    files.check_size(name, len(data))
    reading.checksums[name] = hashlib.sha256(data).hexdigest()
    if data.startswith(files.GZIP):
        data = files.gunzipped(name, data)
    if not data.startswith(files.WORKBOOK):
        return iter([text.text_grid(name, data, reading)])
    if sheet is None and side != "sex_ratio":
        sheet = reading.option(option_for(side, "sheet"))
    return workbooks.sheets(name, data, sheet, reading.notices)


def _frame_grid(frame: pd.DataFrame) -> Grid:
    if len(frame) > MOST_ROWS:
        raise too_big("The data frame", f"{MOST_ROWS:,} rows")
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    headings = np.fromiter(frame.columns, dtype=object)
    return Grid.of("the data frame", np.vstack([headings, frame.to_numpy(object, na_value="")]))
