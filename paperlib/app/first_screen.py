"""What a report's first screen says, as plain text for a terminal or an index."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from paperlib.app.cells import Cell, is_code

_ITEM = re.compile(r"^- (.+)", re.MULTILINE)


@dataclass(frozen=True)
class FirstScreen:
    """Each text is one line. The `title` is blank if the chapter's question heads the report."""

    title: str
    answer: str
    cautions: list[str]
    assumptions: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> FirstScreen:
        """Find it among the outputs of an executed notebook."""
        title, answer, cautions, assumptions = "", "", [], []
        outputs = [output for cell in cells if is_code(cell) for output in cell["outputs"]]
        for output in outputs:
            about = output.get("metadata", {}).get("paperlib", {})
            prose = "".join(output.get("data", {}).get("text/markdown", ""))
            if about.get("part") == "answer" and not answer:
                _facts, _, sentences = prose.rpartition("\n\n> ")
                title, answer = _plain(about.get("title", "")), _plain(sentences)
            elif about.get("part") == "further":
                answer = f"{answer} {_plain(prose)}"
            elif about.get("part") == "caution":
                cautions.append(_plain(prose.removeprefix("**Note.** ")))
            elif about.get("part") == "assumptions":
                assumptions += [_plain(item) for item in _ITEM.findall(prose)]
        return cls(title, answer, list(dict.fromkeys(cautions)), assumptions)


def _plain(prose: str) -> str:
    from paperlib.app import markdown  # which loads the Markdown and TeX converters

    return " ".join(markdown.as_plain_text(prose).split())
