"""Offer each figure of the site as SVG and PNG."""

from __future__ import annotations

from pathlib import Path

from paperlib.paper.writer import slug

_MOST_WORDS = 14


def name_for(chapter: str, caption: str) -> str:
    """Name a figure's files after its chapter and the first sentence of its caption.

    Examples
    --------
    >>> name_for("plan", "Users in each year. The bars are acceptors.")
    'plan-users-in-each-year'
    """
    return slug(chapter, *caption.partition(". ")[0].replace("'", "").split()[:_MOST_WORDS])


def write(site: Path, path: str, svg: str, png: bytes) -> None:
    """Write both files. The `path` has no ending."""
    stem = site / "figures" / path
    stem.parent.mkdir(parents=True, exist_ok=True)
    stem.with_suffix(".svg").write_text(svg, "utf-8")
    stem.with_suffix(".png").write_bytes(png)


def links(way_to_root: str, path: str) -> str:
    """The line of HTML that offers them."""
    svg, png = (
        f'<a href="{way_to_root}figures/{path}.{kind}" download>{kind.upper()}</a>'
        for kind in ("svg", "png")
    )
    return f'<p class="figure-files">Download this figure as {svg} or {png}.</p>'
