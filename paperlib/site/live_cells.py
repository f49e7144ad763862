"""Arrange a chapter's cells for JupyterLite, so that it folds what the website folds."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from itertools import count, pairwise

from paperlib.app import markup, parts
from paperlib.app.cells import HIDING_TAGS, Cell, is_code, tags

_FOLDED = {"jp-MarkdownHeadingCollapsed": True}


def live_cells(cells: list[Cell], chapter_number: int) -> list[Cell]:
    """Return the same code, without outputs, and each heading at the top of a cell."""
    exercise_numbers = (f"{chapter_number}.{number}" for number in count(1))
    arranged = []
    for cell in cells:
        if is_code(cell):
            arranged.append(_code_cell(cell))
        else:
            arranged += _markdown_cells(cell, exercise_numbers)
    return arranged


def _code_cell(cell: Cell) -> Cell:
    metadata = dict(cell["metadata"])
    if tags(cell) & HIDING_TAGS:
        metadata["jupyter"] = {"source_hidden": True}
    return cell | {"metadata": metadata, "outputs": [], "execution_count": None}


def _markdown_cells(cell: Cell, exercise_numbers: Iterator[str]) -> Iterator[Cell]:
    """Jupyter folds the cells below a heading, so a folded heading needs a cell to itself."""
    source = cell["source"]
    if source.startswith(parts.SOLUTION):
        source = f"#### Solution <!-- fold -->\n{source.removeprefix(parts.SOLUTION)}"
    marks = {heading.span.start: heading.mark for heading in markup.headings(source)}
    ends = [heading.span.end for heading in markup.headings(source) if heading.mark == "fold"]
    cuts = sorted({0, *marks, *ends, len(source)})
    for number, (start, end) in enumerate(pairwise(cuts)):
        mark = marks.get(start, "")
        text = _linked_to_site(parts.uncommented(source[start:end])).strip()
        if _id_of_exercise(mark):
            text = text.replace(" ", f" Exercise {next(exercise_numbers)}: ", 1)
        if text:
            yield {
                "cell_type": "markdown",
                "id": _id_of_exercise(mark) or f"{cell['id']}-{number}",
                "metadata": _FOLDED if mark == "fold" else {},
                "source": text,
            }


def _linked_to_site(markdown: str) -> str:
    """Lead each link from the app's page to the site's. live.js then makes it absolute."""
    edits = []
    for link in markup.links(markdown):
        page, ending = posixpath.splitext(posixpath.normpath(f"notebooks/{link.address}"))
        if ending in (".md", ".ipynb") and "://" not in link.address:
            edits.append((link.span, f"[{link.words}](../../{page}.html)"))
    return markup.edited(markdown, edits)


def _id_of_exercise(mark: str) -> str:
    """An exercise's label is its cell's id, to which a link can lead."""
    return mark.removeprefix("exercise ") if mark.startswith("exercise ") else ""
