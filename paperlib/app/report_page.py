"""A rerun's report as one HTML file, with no script and no link out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from paperlib.app import markdown, pages
from paperlib.app.cells import HIDING_TAGS, Cell, is_code, tags
from paperlib.inputs.chapters import UNNAMED, Run, RunnableChapter
from paperlib.paper import text
from paperlib.paper.outputs import Output

_FIRST_SCREEN = ("facts", "answer", "record", "further", "caution", "figure", "assumptions")
"""The parts that a `Report` marks, in their order on the page, and its first figure."""


def render(chapter: RunnableChapter, run: Run, title: str, cells: Sequence[Cell]) -> str:
    """Render an executed notebook: its first screen, and then each section folded."""
    parts: dict[str, list[dict[str, str]]] = {name: [] for name in _FIRST_SCREEN}
    sections: list[tuple[str, list[dict[str, str]]]] = [("More on the answer", [])]
    for cell in cells[1:]:
        outputs = cell.get("outputs", [])
        if not is_code(cell):
            prose = cell["source"]
            if prose.startswith("## "):
                heading, _, prose = prose.removeprefix("## ").partition("\n")
                sections.append((markdown.line_to_html(heading), []))
            # The words that lead from cell to cell are for the notebook, but the method is for all.
            outputs = [{"data": {"text/markdown": prose}}] if cell is cells[-1] else []
        for block in filter(None, map(_block, outputs)):
            if "png" in block and len(sections) == 1 and not parts["figure"]:
                block["part"] = "figure"
            (parts.setdefault(block["part"], []) if block["part"] else sections[-1][1]).append(
                block
            )
    sections.insert(0, ("Other assumptions", parts.get("other-assumptions", [])))
    hidden = HIDING_TAGS | {"parameters"}
    return pages.render(
        "report.html",
        chapter=chapter,
        title=markdown.as_plain_text(title),
        subject="" if run.name == UNNAMED else text.capitalised(run.name),
        first_screen=[block for name in _FIRST_SCREEN for block in parts[name]],
        sections=[section for section in sections if section[1]],
        parameters=run.parameters,
        code=[cell["source"] for cell in cells if is_code(cell) and not hidden & tags(cell)],
    )


def _block(output: Output) -> dict[str, str] | None:
    """One output as a figure, prose or a printout, with the `part` that it is marked as."""
    data: dict[str, Any] = output.get("data", {})
    about = output.get("metadata", {}).get("paperlib", {})
    block, caption = {"part": about.get("part", "")}, about.get("caption", "")
    if "image/png" in data:
        figure = {"png": "".join(data["image/png"].split()), "alt": about.get("alt", "A figure")}
        return block | figure | {"caption": markdown.line_to_html(caption)}
    if "text/markdown" in data:
        if about.get("repeats"):
            return None
        if not caption:
            return block | {"html": markdown.to_html(data["text/markdown"])}
        table = markdown.to_html(data["text/markdown"].replace(f"*{caption}*", "", 1))
        opening = f"<table><caption>{markdown.line_to_html(caption)}</caption>"
        return block | {"html": table.replace("<table>", opening, 1)}
    printed = output.get("text", "") + data.get("text/plain", "")
    return block | {"printout": printed} if printed else None
