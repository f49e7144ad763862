"""Links from the generated text to the site's other pages and files."""

from __future__ import annotations

from paperlib.paper.chapter import Chapter

SITE_ROOT = "SITE-ROOT/"
"""Stands for the way from the page to the site's root, which the extension fills in."""
LIVE_FOLDER = "live"
LIVE_APP = "notebooks"
"""The one app of JupyterLite's that the site ships. It shows a single notebook."""


def to_chapter(chapter: Chapter, words: str = "") -> str:
    """A link to a chapter, by default under the name of its paper."""
    return f"{{doc}}`{words or chapter.about['paper']} </notebooks/{chapter.name}>`"


def to_download(file: str, words: str, folder: str = "downloads/") -> str:
    """A link that downloads a file of the site."""
    return f'<a href="{SITE_ROOT}{folder}{file}" download>{words}</a>'


def code_anchor(table: str) -> str:
    """The anchor of the cell that computes the table with this anchor."""
    return f"{table}-code"


def live_invitation(chapter_name: str, exercise: str = "") -> str:
    """A sentence that links to a chapter's live notebook, or to an exercise in it."""
    address = f"{SITE_ROOT}{LIVE_FOLDER}/{LIVE_APP}/index.html?path={chapter_name}.ipynb"
    rest = (
        "to change this chapter's code and run it, with nothing to install. "
        '<a href="#cite-this-chapter">Cite this chapter</a>.'
    )
    if exercise:
        address += f"&amp;exercise={exercise}"
        rest = "to try this exercise in your browser."
    return f'<p class="live-link"><a href="{address}">Open live</a> {rest}</p>'


def run_invitation(chapter_name: str) -> str:
    """A sentence that links to the Run page, with a chapter chosen."""
    address = f"{SITE_ROOT}book/run.html?chapter={chapter_name}"
    return (
        f'**<a href="{address}">Run this chapter on your own data</a>**, '
        "in the browser, with nothing to install."
    )
