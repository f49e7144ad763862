"""The record of one read: what it has inferred, opened and used, and what might mend a refusal."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from paperlib.errors import InputError
from paperlib.inputs.options import Options
from paperlib.inputs.terms import terms

_MOST_CHOICES = 6


@dataclass(frozen=True)
class Remedy:
    """Options with their values, as ``("column", "asfr=Rate")``, and what giving them assumes."""

    options: tuple[tuple[str, str], ...]
    assumption: str = ""

    def __str__(self) -> str:
        advice = terms().setting(*self.options)
        return f"{advice} (this assumes that {self.assumption})" if self.assumption else advice


@dataclass
class View:
    """What is known of a file so far: its `grid`, its `pointers`, its `table`, its `catalogue`."""

    grid: Any
    pointers: list[Any] = field(default_factory=list)
    table: Any = None
    catalogue: Any = None


@dataclass
class Reading:
    """The state of one read. A file's `side` is the option that named it, or "" for the main one.

    Attributes
    ----------
    notices
        What was inferred, and warnings.
    used
        The options that had something to act on.
    views
        For each side, what is known of its file so far. `paperlib inspect` shows these.
    remedies
        The choices to offer if the file is refused.
    """

    options: Options
    notices: list[str] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    views: dict[str, View] = field(default_factory=dict)
    remedies: list[Remedy] = field(default_factory=list)

    def option(self, name: str) -> Any:
        """An option's value, noting that it had something to act on."""
        self.used.add(name)
        return getattr(self.options, name)

    def propose(self, option: str, value: str, assumption: str = "") -> None:
        """Note a choice that would settle a refusal, and what it would assume."""
        self.remedies.append(Remedy(((option, value),), assumption))

    def with_choices(self, error: InputError) -> InputError:
        """A refusal, followed by the choices that were proposed."""
        remedies = tuple(dict.fromkeys(self.remedies))[:_MOST_CHOICES]
        if len(remedies) == 1:
            error.args = (f"{error} To read it, {remedies[0]}.",)
        elif remedies:
            error.args = ("\n".join([f"{error} Choose one:", *(f"- {one}" for one in remedies)]),)
        error.remedies = remedies
        return error
