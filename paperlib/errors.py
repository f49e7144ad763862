"""The ways in which paperlib says no."""

import difflib
import errno
from collections.abc import Iterable
from typing import Any


class InputError(ValueError):
    """A file, option or parameter cannot be used. The message names the place, cause and fix."""

    remedies: tuple[Any, ...] = ()
    """The options that the message advises, each as a `Remedy`."""

    def __init__(self, message: str = "", option: str | None = None) -> None:
        super().__init__(message)
        self.option = option
        """The input option that the message asks the user to choose by, if any."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback."""
        return [str(self)]


class SeveralPlacesError(InputError):
    """A fact sheet has several places, and none was chosen. A rerun then reports on them all."""


class LedgerError(AssertionError):
    """A recomputed result no longer fits the verdict that the ledger records for it."""


class RunError(RuntimeError):
    """A notebook or the build failed although its input had passed the checks."""


def reason(error: OSError | MemoryError) -> str:
    """Say in a few words what the machine refused."""
    if isinstance(error, MemoryError) or error.errno == errno.ENOMEM:
        return "there is too little memory"
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full"
    text = error.strerror or str(error) or type(error).__name__
    return text[0].lower() + text[1:]


def suggestion(word: str, known: Iterable[str], most: int = 12) -> str:
    """Return a sentence that offers the nearest of the `known` words, or lists them."""
    word = word.casefold()
    spellings = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word, spellings)
    if len(word) > 3:
        near += [name for name in spellings if word in name and name not in near]
    if not near:
        return f" Choose from: {listing(spellings.values(), most)}."
    offers = " or ".join(repr(spellings[name]) for name in near[:4])
    return f" Did you mean {offers}?"


def listing(items: Iterable[object], most: int = 12) -> str:
    """Join distinct items with commas, cutting a long list short."""
    names = list(dict.fromkeys(map(str, items)))
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return ", ".join(names)
