"""A MyST-NB plug-in: number and caption the tables and figures that a notebook shows."""

from __future__ import annotations

import base64
import json
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes

from paperlib.site import figure_files


class NumberedOutputs:
    """Renders the outputs that carry ``paperlib`` metadata, and leaves all others alone."""

    @staticmethod
    def handle_mime(renderer: Any, data: Any, inline: bool) -> list[nodes.Element] | None:
        """Return the nodes of one output."""
        about = data.output_metadata.get("paperlib")
        if not about or "part" in about:  # a part of a report's first screen is plain prose
            return None
        if about.get("repeats"):
            return []
        if data.mime_type == "text/markdown":
            return _table(renderer, data, about)
        return [_figure(renderer, data, about)]


def _table(renderer: Any, data: Any, about: dict[str, Any]) -> list[nodes.Element]:
    """Number a table. As stored for Jupyter, it is the block after its caption."""
    blocks = data.string.split("\n\n")
    body = blocks[blocks.index(f"*{about['caption']}*") + 1]
    directive = f"```{{table}} {about['caption']}\n:name: {about['name']}\n\n{body}\n```"
    table = renderer.render_markdown(replace(data, content=directive))
    if not about["fold"]:
        return table
    opening = f'<details class="agrees"><summary>{escape(about["fold"])}</summary>'
    return [_html(opening), *table, _html("</details>")]


def _figure(renderer: Any, data: Any, about: dict[str, Any]) -> nodes.figure:
    (image,) = renderer.render_image(data)
    image["alt"] = about["alt"]
    figure = nodes.figure("", image, names=[about["name"]])
    if about["explorer"]:
        spec = escape(json.dumps(about["explorer"]))
        figure += _html(f'<div class="explorer" data-spec="{spec}"></div>')
    caption = renderer.render_markdown_inline(replace(data, content=about["caption"]))
    figure += nodes.caption("", "", *caption)
    if "svg" in about:  # a notebook that was not run for the site has none
        figure += _html(_offer_files(renderer, data, about))
    renderer.renderer.document.note_explicit_target(figure)
    return figure


def _offer_files(renderer: Any, data: Any, about: dict[str, Any]) -> str:
    """Captions may repeat, so each figure has a folder of its own."""
    environment = renderer.renderer.sphinx_env
    name = figure_files.name_for(Path(environment.docname).name, about["caption"])
    path = f"{about['name']}/{name}"
    png = base64.b64decode(data.content)
    figure_files.write(Path(environment.app.outdir), path, about["svg"], png)
    return figure_files.links("../" * environment.docname.count("/"), path)


def _html(text: str) -> nodes.raw:
    return nodes.raw("", text, format="html")
