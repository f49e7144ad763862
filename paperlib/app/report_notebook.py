"""The notebook of a report, which is cut from its chapter's."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from pprint import pformat
from typing import Any

from paperlib.app import parts
from paperlib.app.cells import Cell, Notebook, is_code, read_cells, tags
from paperlib.inputs.chapters import RunnableChapter
from paperlib.inputs.parameters import with_values
from paperlib.version import __version__

_SUBHEADING = re.compile("^### ", re.MULTILINE)


def assemble(
    chapter: RunnableChapter, parameters: Mapping[str, Any], kept: Mapping[str, Any] | None
) -> Notebook:
    """Return the reader's part with these parameters, and then the model's derivation.

    `kept` is what the notebook is to know of the files that the parameters name.
    """
    chapter_cells = read_cells(chapter.notebook)
    cells = [_markdown_cell("title", f"# {chapter.question}")]
    for cell in map(_for_report, parts.readers_part(chapter_cells)):
        if "parameters" in tags(cell):
            cells.append(cell | {"source": with_values(cell["source"], parameters)})
            if kept:
                cells.append(_input_cell(kept))
        elif "example" not in tags(cell):
            cells.append(cell)
    cells.append(_markdown_cell("method", parts.derivation(chapter_cells)))

    notebook = json.loads(chapter.notebook.read_text("utf-8"))
    notebook["metadata"].pop("jupytext", None)
    notebook["metadata"]["paperlib"] = {"version": __version__}
    return notebook | {"cells": cells}


def _for_report(cell: Cell) -> Cell:
    """Code loses the book's outputs. Prose loses its links, and its headings rise a level."""
    if is_code(cell):
        return cell | {"outputs": []}
    return cell | {"source": _SUBHEADING.sub("## ", parts.standalone(cell["source"]))}


def _markdown_cell(cell_id: str, source: str) -> Cell:
    return {"id": cell_id, "cell_type": "markdown", "source": source, "metadata": {}}


def code_cell(cell_id: str, source: str, **metadata: Any) -> Cell:
    """A cell that has not run yet."""
    cell = {"id": cell_id, "cell_type": "code", "source": source, "metadata": metadata}
    return cell | {"outputs": [], "execution_count": None}


def _input_cell(kept: Mapping[str, Any]) -> Cell:
    comment = "# The rows that this report used. They serve when its folder is not at hand."
    source = f"{comment}\nkept_input = {pformat(kept, width=100, sort_dicts=False)}"
    return code_cell("input", source, tags=["remove-cell"], jupyter={"source_hidden": True})
