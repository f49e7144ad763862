"""A notebook's Markdown as HTML that needs no script: its mathematics becomes MathML."""

from __future__ import annotations

import html
import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from paperlib.app import pages

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

_EQUATION_NUMBER = re.compile(r"\\tag\{(\w+)\}")


@lru_cache
def to_html(markdown: str) -> str:
    """Turn Markdown into HTML. Each table is in a box, which scrolls if the table is too wide."""
    page = _parser().render(markdown)
    return page.replace("<table>", '<div class="table"><table>').replace(
        "</table>", "</table></div>"
    )


def line_to_html(markdown: str) -> str:
    """Turn one line into HTML, with no paragraph around it."""
    return _parser().renderInline(markdown)


def as_plain_text(markdown: str) -> str:
    """Return what one line of Markdown shows, without its emphasis."""
    return " ".join(html.unescape(re.sub("<[^>]*>", "", line_to_html(markdown))).split())


@cache
def _parser() -> MarkdownIt:
    """Import the parser only now, so that a command which writes no page starts sooner."""
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    return MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=_render_maths)


def _render_maths(tex: str, options: Mapping[str, Any]) -> str:
    from latex2mathml.converter import convert

    tex = tex.replace("'", "′")  # the converter would raise a prime twice
    if not options["display_mode"]:
        return convert(tex)
    numbers = _EQUATION_NUMBER.findall(tex)
    tex = _EQUATION_NUMBER.sub("", tex)
    tex = tex.replace("{aligned}", "{align*}")  # the converter knows only the second
    return pages.render("equation.html", mathml=convert(tex, display="block"), numbers=numbers)
