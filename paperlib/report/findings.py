"""What a report found, as data for its page, the terminal and the index of a batch."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

import pandas as pd


@dataclass
class Findings:
    """The texts are Markdown.

    Attributes
    ----------
    title, general_title
        The question, about the report's place and about "each place". Blank if the chapter's own
        question heads the report.
    answer
        The answer, and then any further results that were asked for.
    assumptions
        The main ones.
    cautions
        Pairs of a kind and a sentence. Those of one kind differ only in their place and figures.
    status
        What the answer says of any target, in words that can follow "the target is".
    is_about_a_target
        Whether the answer is a target for the use of contraception.
    """

    title: str = ""
    general_title: str = ""
    answer: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    cautions: list[tuple[str, str]] = field(default_factory=list)
    status: str = ""
    is_about_a_target: bool = False
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def headline(self) -> dict[str, Any]:
        """The few results by which populations are compared."""
        return self.tables["headline"].to_dict("records")[0]

    def to_json(self) -> str:
        """All of it, with numbers at full precision."""
        tables = {name: frame.to_dict("list") for name, frame in self.tables.items()}
        return json.dumps(vars(self) | {"tables": tables}, default=lambda number: number.item())

    @classmethod
    def from_json(cls, content: str) -> Findings:
        """The reverse of `to_json`."""
        found = json.loads(content)
        found["tables"] = {name: pd.DataFrame(table) for name, table in found["tables"].items()}
        return cls(**found)
