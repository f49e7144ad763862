"""A rerun's report as one HTML file, with no script and no link out."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias

from paperlib.app import markdown, pages
from paperlib.app.cells import Cell, is_code, tags
from paperlib.inputs.chapters import UNNAMED, Run, RunnableChapter
from paperlib.paper import text
from paperlib.paper.outputs import Output

_HEADING = re.compile(r"## (?P<title>.+)")
_HIDDEN_CODE = {"remove-cell", "remove-input", "hide-input", "parameters", "injected-parameters"}


@dataclass(frozen=True)
class _Prose:
    """Its `part` says where it goes: "answer", "further", "caution" and "assumptions" on the first
    screen, and "other-assumptions" in the first fold."""

    kind: ClassVar = "prose"
    html: str
    part: str = ""


@dataclass(frozen=True)
class _Figure:
    kind: ClassVar = "figure"
    png_base64: str
    alt: str
    caption_html: str


@dataclass(frozen=True)
class _Printout:
    kind: ClassVar = "printout"
    text: str


_Block: TypeAlias = _Prose | _Figure | _Printout


@dataclass(frozen=True)
class _Section:
    title_html: str
    blocks: list[_Block]


def render(chapter: RunnableChapter, run: Run, cells: Sequence[Cell]) -> str:
    """Render an executed notebook: its first screen, and then each section folded."""
    _title, *body, method = cells
    outputs = list(_outputs([*body, method]))
    sections = _sections(outputs)
    first_screen = _take_first_screen(sections)
    sections.insert(0, _Section("Other assumptions", _take("other-assumptions", sections)))
    title = next(filter(None, (_about(output).get("title") for output in outputs)), "")
    return pages.render(
        "report.html",
        chapter=chapter,
        title=markdown.as_plain_text(title),
        subject="" if run.name == UNNAMED else text.capitalised(run.name),
        first_screen=first_screen,
        sections=[section for section in sections if section.blocks],
        parameters=run.parameters,
        code=[cell["source"] for cell in body if is_code(cell) and not _HIDDEN_CODE & tags(cell)],
    )


def _sections(outputs: Sequence[Output]) -> list[_Section]:
    """What the cells show, in order, under the headings of the notebook's prose."""
    sections = [_Section("More on the answer", [])]
    for output in outputs:
        prose = output.get("data", {}).get("text/markdown", "")
        if heading := _HEADING.match(prose):
            sections.append(_Section(markdown.line_to_html(heading["title"]), []))
            output = {"data": {"text/markdown": prose[heading.end() :].strip()}}
        if block := _block(output):
            sections[-1].blocks.append(block)
    return sections


def _take_first_screen(sections: list[_Section]) -> list[_Block]:
    """Take out of the sections the answer, the cautions, the first figure and the assumptions."""
    opening = sections[0].blocks
    figure = [block for block in opening if block.kind == "figure"][:1]
    opening[:] = [block for block in opening if block not in figure]
    return [
        *_take("answer", sections),
        *_take("further", sections),
        *_take("caution", sections),
        *figure,
        *_take("assumptions", sections),
    ]


def _take(part: str, sections: list[_Section]) -> list[_Block]:
    """Take out of the sections all the prose of one `part`."""
    taken: list[_Block] = []
    for section in sections:
        taken += [block for block in section.blocks if getattr(block, "part", "") == part]
        section.blocks[:] = [block for block in section.blocks if block not in taken]
    return taken


def _outputs(cells: Sequence[Cell]) -> Iterator[Output]:
    """The cells' outputs. A Markdown cell counts as one."""
    for cell in cells:
        if is_code(cell):
            yield from cell["outputs"]
        else:
            yield {"data": {"text/markdown": cell["source"]}}


def _about(output: Output) -> dict[str, Any]:
    about: dict[str, Any] = output.get("metadata", {}).get("paperlib", {})
    return about


def _block(output: Output) -> _Block | None:
    data, about = output.get("data", {}), _about(output)
    if "image/png" in data:
        return _Figure(
            png_base64="".join(data["image/png"].split()),
            alt=about.get("alt", "A figure"),
            caption_html=markdown.line_to_html(about.get("caption", "")),
        )
    if "text/markdown" in data:
        prose, part = data["text/markdown"], about.get("part", "")
        if about.get("repeats") or not prose:
            return None
        html = markdown.answer_to_html(prose) if part == "answer" else markdown.to_html(prose)
        return _Prose(html, part)
    if printed := output.get("text", "") + data.get("text/plain", ""):
        return _Printout(printed)
    return None
