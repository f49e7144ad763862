"""The parts of a chapter's notebook, which its headings mark."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from paperlib.app import markup
from paperlib.app.cells import Cell

READER = "## Your population"
MODEL = "## The model"
SOLUTION = "**Solution.**"
YOUR_ANSWER = "your-answer"
"""The tag of the cell in which a student answers an exercise."""


def paper_part(cells: Sequence[Cell]) -> list[Cell]:
    """The cells that run on the paper's own inputs."""
    return list(cells[: _index_of(READER, cells)])


def readers_part(cells: Sequence[Cell]) -> list[Cell]:
    """The cells that the parameters drive, without the words that introduce them in the book."""
    return list(cells[_index_of(READER, cells) + 1 :])


def derivation(cells: Sequence[Cell]) -> str:
    """The model's derivation, which holds for any population, as a report's last section."""
    source = cells[_index_of(MODEL, cells)]["source"]
    return standalone(source).replace(MODEL, "## Method", 1)


def _index_of(heading: str, cells: Sequence[Cell]) -> int:
    """Find the cell whose first line is this heading, perhaps with a comment after it.

    A first line cannot be inside code or maths, so ``paperlib check`` need not load the parser.
    """
    for index, cell in enumerate(cells):
        first_line = cell["source"].partition("\n")[0]
        if cell["cell_type"] == "markdown" and first_line.partition("<!--")[0].strip() == heading:
            return index
    raise ValueError(f"No Markdown cell of the notebook starts with `{heading}`.")


def verdict(cells: Sequence[Cell]) -> str:
    """The verdict on the paper, from the top of its notebook."""
    quotation = " ".join(markup.quoted_lines(cells[0]["source"]))
    return standalone(quotation).removeprefix("**Verdict.** ")


def unlinked(markdown: str) -> str:
    """Drop the links to other pages, which lead nowhere outside the book."""
    edits = [
        (link.span, link.words)
        for link in markup.links(markdown)
        if not link.address.startswith(("http:", "https:"))
    ]
    return markup.edited(markdown, edits)


@cache
def standalone(markdown: str) -> str:
    """Drop the links to other pages, and the comments."""
    return unlinked(uncommented(markdown))


def uncommented(markdown: str) -> str:
    """Drop each comment, with the space before it."""
    for comment in reversed(markup.comments(markdown)):
        markdown = markdown[: comment.start].removesuffix(" ") + markdown[comment.end :]
    return markdown
