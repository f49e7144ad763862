"""What a reader or a report has to tell, besides its results."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import TypeAlias

Choice: TypeAlias = tuple[str, str]
"""A population's place and period, in its file's own words."""


class Level(IntEnum):
    """How much a notice matters. All but the first are shown beside the answer."""

    INFERRED = 0
    UNUSED = 1
    WARNING = 2


class Notice(str):
    """A sentence, its `level`, and any input `option` that bears on it.

    As a string, a warning starts with "Warning: ". A notice that names some of a file's
    populations has `versions`: what each is told in its own report. Other reports leave it out.

    Examples
    --------
    >>> notice = Notice("Some ages are missing.", Level.WARNING)
    >>> notice, notice.text
    ('Warning: Some ages are missing.', 'Some ages are missing.')
    """

    text: str
    level: Level
    option: str | None
    versions: Mapping[Choice, str] | None

    def __new__(
        cls,
        text: str,
        level: Level = Level.INFERRED,
        option: str | None = None,
        versions: Mapping[Choice, str] | None = None,
    ) -> Notice:
        notice = super().__new__(cls, f"Warning: {text}" if level is Level.WARNING else text)
        notice.text, notice.level, notice.option, notice.versions = text, level, option, versions
        return notice

    @classmethod
    def of(cls, sentence: str) -> Notice:
        """A plain sentence tells what was inferred."""
        return sentence if isinstance(sentence, Notice) else cls(sentence)

    def reworded(self, change: Callable[[str], str]) -> Notice:
        """The same notice, with a change made to its text and to all its versions."""
        versions = self.versions and {whose: change(text) for whose, text in self.versions.items()}
        return Notice(change(self.text), self.level, self.option, versions)

    def told_to(self, choice: Choice) -> Notice | None:
        """What the report on one population says of this, if anything."""
        if self.versions is None:
            return self
        if choice in self.versions:
            return Notice(self.versions[choice], self.level, self.option)
        return None


def warning(text: str) -> Notice:
    """A notice that the results may be wrong."""
    return Notice(text, Level.WARNING)
