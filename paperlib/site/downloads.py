"""The files that the site offers, and the links to them."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

import nbformat

from paperlib.app import parts
from paperlib.app.cells import HIDING_TAGS, tags
from paperlib.app.formats import csv_file
from paperlib.app.ledgers import as_table
from paperlib.inputs.chapters import RunnableChapter, chapters
from paperlib.inputs.chapters import chapter as chapter_named
from paperlib.paper.text import markdown_table
from paperlib.site import ledger_pages, links, runtime, wheels
from paperlib.site.build import WITH_PDF
from paperlib.site.printing import PDF
from paperlib.version import __version__

HOW_TO_INSTALL = f"""\
> **Before you run this notebook,** install `paperlib` {__version__} where Jupyter runs. Get the
> project's folder from whoever gave you the book, and in that folder, with Python 3.11 or later,
> run `python -m pip install -r requirements.txt .` (the last dot is part of the command). pip also
> takes the project's wheel or its `git+` address. **Do not install it by name: `paperlib` on PyPI
> is someone else's.** The book's Install page has the details."""


def write(folder: Path) -> None:
    """Write every download but the PDF, which is printed from the finished site."""
    folder.mkdir(exist_ok=True)
    (folder / "ledger.csv").write_bytes(csv_file(as_table(ledger_pages.checked_ledgers())))
    (folder / runtime.ARCHIVE).write_bytes(wheels.archive())
    for chapter in chapters():
        nbformat.write(_standalone_notebook(chapter), folder / chapter.notebook.name)
        for name, path in _data_files(chapter).items():
            shutil.copyfile(path, folder / name)


def _standalone_notebook(chapter: RunnableChapter) -> nbformat.NotebookNode:
    """Return a chapter's notebook for use away from the book."""
    notebook = nbformat.read(chapter.notebook, as_version=4)
    notebook.metadata.pop("jupytext", None)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = parts.unlinked(cell.source)
        if tags(cell) & HIDING_TAGS:
            cell.metadata["jupyter"] = {"source_hidden": True}
    notebook.cells.insert(0, nbformat.v4.new_markdown_cell(HOW_TO_INSTALL, id="install"))
    return notebook


def _data_files(chapter: RunnableChapter) -> dict[str, Path]:
    """A chapter's data and their licences, by the names under which the site offers them."""
    paths = [*sorted(chapter.folder.glob("*.csv*")), *chapter.folder.glob("NOTICE.txt")]
    return {f"{chapter.name}-{path.name}": path for path in paths}


def offer(chapter_name: str = "") -> str:
    """Links to one chapter's notebook and data, or to everything, as MyST."""
    if chapter_name:
        return _offer_chapter(chapter_named(chapter_name))
    return f"{_offer_pdf()}\n\n{_offer_all_chapters()}"


def _offer_chapter(chapter: RunnableChapter) -> str:
    return f"Download the notebook, {_notebook_link(chapter)}, or its data: {_data_links(chapter)}."


def _offer_pdf() -> str:
    if os.environ.get(WITH_PDF):
        return f"**{links.to_download(PDF, 'The whole book as one PDF', folder='')}**"
    return "This copy of the site has no PDF; `paperlib build --pdf` adds one."


def _offer_all_chapters() -> str:
    rows = []
    for chapter in chapters():
        title = links.to_chapter(chapter, chapter.about["title"])
        rows.append([title, _notebook_link(chapter), _data_links(chapter)])
    return markdown_table(["Chapter", "Notebook", "Data"], rows)


def _notebook_link(chapter: RunnableChapter) -> str:
    return links.to_download(chapter.notebook.name, chapter.notebook.name)


def _data_links(chapter: RunnableChapter) -> str:
    files = _data_files(chapter)
    return ", ".join(links.to_download(name, path.name) for name, path in files.items())
