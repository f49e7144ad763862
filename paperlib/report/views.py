"""How a kind of result is shown: in sentences from a template, and in figures and tables."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from paperlib.inputs.terms import flag
from paperlib.models.goal import Needed
from paperlib.models.status import Status
from paperlib.paper import text
from paperlib.report import track_record

if TYPE_CHECKING:
    from jinja2 import Environment

TEMPLATES = Path(__file__).with_name("templates")


@dataclass(frozen=True)
class View:
    """Each function takes the report, and then the result.

    Attributes
    ----------
    template
        It has macros named after the result's class: ``Needed_title``, ``Needed_answer``,
        ``Needed_assumptions``, any number of ``Needed_caution_…``, and perhaps ``Needed_added``
        and ``Needed_record``, which sets the answer beside experience.
        Each takes the result, and each paragraph that it gives is one item.
    headline, figure
        For the first screen.
    explain, add, compare
        The tables for the methods of `Report` that have these names.
    sets_target
        Whether a result calls for some number of users. This takes the result alone.
    """

    template: str
    headline: Callable[..., dict[str, Any]] | None = None
    figure: Callable[..., None] | None = None
    explain: Callable[..., None] | None = None
    add: Callable[..., None] | None = None
    compare: Callable[..., None] | None = None
    sets_target: Callable[[Any], bool] = lambda result: False


def needs_users(result: Any) -> bool:
    """Whether a result's status says that more would have to use contraception."""
    return result.status in (Status.REACHABLE, Status.OVERSHOT, Status.OUT_OF_REACH)


def status_in_words(result: Any) -> str:
    """A result's status for a reader. A target for growth is met only in the long run."""
    status = getattr(result, "status", "")
    if status is Status.MET and isinstance(result, Needed) and not result.goal.tfr:
        return "met in the long run"
    plainer = {Status.OVERSHOT: "more than met", Status.DOES_NOT_APPLY: "beyond the model"}
    return plainer.get(status) or str(status)  # type: ignore[arg-type]


def macros(template: str, **names: Any) -> dict[str, Callable[..., list[str]]]:
    """A template's macros, which can use these `names`. Each gives its paragraphs."""
    module = _environment().get_template(f"{template}.md").make_module(names)

    def in_paragraphs(macro: Callable[..., str]) -> Callable[..., list[str]]:
        def paragraphs(*results: Any) -> list[str]:
            parts = re.split(r"\n\s*\n", macro(*results))
            return [" ".join(part.split()) for part in parts if part.strip()]

        return paragraphs

    return {name: in_paragraphs(macro) for name, macro in vars(module).items() if callable(macro)}


@cache
def _environment() -> Environment:
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(Status=Status, flag=flag, record=track_record)
    environment.tests["known"] = pd.notna
    environment.filters.update(f=_formatted, text=text.escaped, less=_difference_as_shown)
    return environment


def _formatted(value: Any, spec: str) -> str:
    return text.filled(f"{{value:{spec}}}", {"value": value})


def _difference_as_shown(first: float, second: float, places: int) -> float:
    """Subtract two positive figures as they are printed, so that a reader can check it."""
    shown = [float(text.format_value(float(value), f".{places}f")) for value in (first, second)]
    return round(shown[0] - shown[1], places)


def filled_columns(frame: pd.DataFrame, titles: Mapping[str, str]) -> dict[str, str]:
    """Return the `titles` of those columns that the frame has, and that hold some value."""
    return {
        name: title for name, title in titles.items() if name in frame and frame[name].notna().any()
    }
