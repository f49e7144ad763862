"""Turn a chapter's plain Markdown into MyST, so that the site numbers, links and folds its parts.

The notebooks hold no MyST, so they read cleanly in any Jupyter. What they write plainly:

- an equation ends in ``\\tag{2}``, and the text calls it ``eq. 2``;
- an exercise is ``### Title <!-- exercise label -->``, its text, ``**Solution.**`` and code;
- between that text and the solution may stand a cell to fill in, which the site leaves out;
- a section to fold is headed ``### Title <!-- fold -->``;
- a comment after a number holds the expression that `paperlib check` holds it to.

Each cell that sets results beside a paper's also gets an anchor, for the ledger to link to.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from paperlib.app import markup
from paperlib.app.cells import Cell, is_code, tags
from paperlib.app.markup import Heading, Span
from paperlib.app.parts import READER, SOLUTION, YOUR_ANSWER
from paperlib.site.links import code_anchor

_EQUATION_TAG = re.compile(r"\s*\\tag\{(?P<number>\d+)\}(?P<closing>[\s>]*\$\$)")
_EQUATION_MENTION = re.compile(r"\b[Ee]q\.\s(?P<number>\d+)")
_NOTEBOOK_ADDRESS = re.compile(r"(?:\./)?(?P<chapter>[\w-]+)\.ipynb")

_EXERCISE = """\
```{{fold-end}} {level}
```

{fence}{{exercise}} {title}
:label: {label}{question}{fence}

```{{solution-start}} {label}
:class: dropdown
```

"""
_SOLUTION_END = """\
```{solution-end}
```"""
_FOLD = """\
{heading}

```{{fold}}
```"""
_RUN_LINK = """\
{heading}

```{{generated}} run_link {chapter}
```"""
_LIVE_LINK = """\
```{{generated}} live_link {arguments}
```

"""
_DOWNLOADS = """\
```{{fold-end}} 1
```

```{{generated}} downloads {chapter}
```

```{{generated}} citation {chapter}
```"""


@dataclass(frozen=True)
class _Exercise:
    """An exercise, whose `span` runs from its heading to the end of ``**Solution.**``."""

    span: Span
    heading: Heading
    label: str
    question: str


def site_cells(chapter: str, cells: list[Cell]) -> list[Cell]:
    """Return the cells of the chapter with this name as the site builds them."""
    converted: list[Cell] = []
    in_solution = False
    for position, cell in enumerate(_with_solutions_joined(cells)):
        if cell["cell_type"] == "markdown":
            if in_solution:
                converted.append(_markdown_cell(_SOLUTION_END, f"end-{len(converted)}"))
            source = "".join(cell["source"])
            in_solution = any(_exercises(source))
            source = to_myst(chapter, source)
            if position == 0:
                source += "\n\n" + _LIVE_LINK.format(arguments=chapter)
            converted.append(cell | {"source": source})
        else:
            if anchors := _anchors(cell):
                converted.append(_markdown_cell(anchors, f"anchors-{len(converted)}"))
            converted.append(cell)
    return [*converted, _markdown_cell(_DOWNLOADS.format(chapter=chapter), "downloads")]


def _with_solutions_joined(cells: list[Cell]) -> list[Cell]:
    """Drop the cells to fill in, and put each solution's words into the cell of its question."""
    joined: list[Cell] = []
    for cell in cells:
        source = "".join(cell["source"])
        if not is_code(cell) and source.startswith(SOLUTION):
            question = max(i for i, earlier in enumerate(joined) if not is_code(earlier))
            both = f"{''.join(joined[question]['source'])}\n\n{source}"
            joined[question] = joined[question] | {"source": both}
        elif YOUR_ANSWER not in tags(cell):
            joined.append(cell)
    return joined


def _markdown_cell(source: str, cell_id: str) -> Cell:
    return {"cell_type": "markdown", "id": cell_id, "metadata": {}, "source": source}


def _anchors(cell: Cell) -> str:
    """Return a target for each table of ledger rows among the cell's stored outputs."""
    targets = []
    for output in cell.get("outputs", []):
        about = output.get("metadata", {}).get("paperlib", {})
        if "rows" in about:
            targets.append(f"({code_anchor(about['name'])})=")
    return "\n".join(targets)


def to_myst(chapter: str, source: str) -> str:
    """Convert one Markdown cell. Exercises come last, as their fences hide them from the parser."""
    source = _label_equations(chapter, source)
    source = _link_to_equations(chapter, source)
    source = _link_to_chapters(source)
    source = _drop_comments(source)
    source = _mark_folds(source)
    source = _add_run_link(chapter, source)
    return _fence_exercises(chapter, source)


def _label_equations(chapter: str, source: str) -> str:
    label = rf"\g<closing> ({chapter}-\g<number>)"
    edits = [(span, _EQUATION_TAG.sub(label, span.text)) for span in markup.equations(source)]
    return markup.edited(source, edits)


def _link_to_equations(chapter: str, source: str) -> str:
    """A mention may be wrapped over two lines, so only its start is looked for in plain text."""
    plain_text = markup.plain_text(source)

    def link(mention: re.Match[str]) -> str:
        if any(span.start <= mention.start() < span.end for span in plain_text):
            return f"{{eq}}`{chapter}-{mention['number']}`"
        return mention[0]

    return _EQUATION_MENTION.sub(link, source)


def _link_to_chapters(source: str) -> str:
    edits = []
    for link in markup.links(source):
        if notebook := _NOTEBOOK_ADDRESS.fullmatch(link.address):
            edits.append((link.span, f"[{link.words}](/notebooks/{notebook['chapter']})"))
    return markup.edited(source, edits)


def _drop_comments(source: str) -> str:
    """Drop all comments but those that mark a heading as a fold or an exercise."""
    ends_of_marks = {
        heading.span.start + len(heading.span.text.rstrip())
        for heading in markup.headings(source)
        if _is_fold(heading) or _exercise_label(heading)
    }
    edits = [(span, "") for span in markup.comments(source) if span.end not in ends_of_marks]
    return markup.edited(source, edits)


def _is_fold(heading: Heading) -> bool:
    return heading.mark == "fold"


def _exercise_label(heading: Heading) -> str | None:
    match heading.mark.split():
        case ["exercise", label]:
            return label
    return None


def _unmarked(heading: Heading) -> str:
    return f"{'#' * heading.level} {heading.title}"


def _mark_folds(source: str) -> str:
    edits = [
        (heading.span, _FOLD.format(heading=_unmarked(heading)))
        for heading in markup.headings(source)
        if _is_fold(heading)
    ]
    return markup.edited(source, edits)


def _add_run_link(chapter: str, source: str) -> str:
    edits = [
        (heading.span, _RUN_LINK.format(heading=READER, chapter=chapter))
        for heading in markup.headings(source)
        if _unmarked(heading) == READER
    ]
    return markup.edited(source, edits)


def _exercises(source: str) -> Iterator[_Exercise]:
    for heading in markup.headings(source):
        if label := _exercise_label(heading):
            solution_start = _solution_start(source, heading)
            start = heading.span.start
            end = solution_start + len(SOLUTION)
            question = source[heading.span.end : solution_start]
            yield _Exercise(Span(start, end, source[start:end]), heading, label, question)


def _solution_start(source: str, exercise: Heading) -> int:
    for paragraph in markup.paragraphs(source):
        if paragraph.start > exercise.span.start and paragraph.text.startswith(SOLUTION):
            return paragraph.start
    raise ValueError(f"The exercise `{exercise.title}` needs a paragraph that starts `{SOLUTION}`.")


def _fence_exercises(chapter: str, source: str) -> str:
    edits = []
    for exercise in _exercises(source):
        question = exercise.question + _LIVE_LINK.format(arguments=f"{chapter} {exercise.label}")
        directives = _EXERCISE.format(
            level=exercise.heading.level,
            fence=_fence_around(question),
            title=exercise.heading.title,
            label=exercise.label,
            question=question,
        )
        edits.append((exercise.span, directives))
    return markup.edited(source, edits)


def _fence_around(text: str) -> str:
    """Return a fence longer than any within the text."""
    fence = "```"
    while fence in text:
        fence += "`"
    return fence
