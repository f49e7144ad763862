"""How a message names an option. The command line has flags, and the Run page has fields."""

from __future__ import annotations

import re
import shlex
from contextvars import ContextVar


class Terms:
    """Those of the command line. Another front end overrides them, and sets `TERMS`."""

    or_each = ", or report on them all with --each"

    def option(self, name: str) -> str:
        """An option by itself."""
        return f"--{name.replace('_', '-')}"

    def setting(self, *pairs: tuple[str, str]) -> str:
        """The advice to give some options these values."""
        return " ".join(["add", *(f"{self.option(name)} {quoted(value)}" for name, value in pairs)])

    def example(self, chapter: str) -> str:
        """Where a chapter's example file is."""
        return f"`paperlib example {chapter}`"

    def chapter(self, name: str) -> str:
        """A chapter, as the user chooses it."""
        return f"`{name}`"

    def grid(self) -> str:
        """Where the user can see a file's cells."""
        return "`paperlib inspect`"


TERMS = ContextVar("terms", default=Terms())  # noqa: B039  # it has no state


def terms() -> Terms:
    """Those of the front end that is running."""
    return TERMS.get()


def flag(option: str) -> str:
    """An option's name, for a message."""
    return terms().option(option)


def adding(option: str, value: str) -> str:
    """The advice to give an option a value, as in "add --units per-1000"."""
    return terms().setting((option, value))


def quoted(text: str) -> str:
    """An option's value as it must be typed."""
    if re.fullmatch(r"[\w=.:-]+", text):
        return text
    return shlex.quote(text) if '"' in text else f'"{text}"'
