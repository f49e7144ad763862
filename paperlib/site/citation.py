"""How to cite the book and each chapter, from CITATION.cff and the bibliography."""

from __future__ import annotations

from dataclasses import asdict, dataclass

import yaml

from paperlib.locations import ROOT
from paperlib.paper.chapter import Chapter

_HOW_TO_CITE = """\
> %(author)s (%(year)s). *%(title)s*. Version %(version)s.

```bibtex
@misc{paperlib%(year)s,
  author = {{%(author)s}},
  title  = {%(title)s},
  year   = {%(year)s},
  note   = {Version %(version)s}
}
```"""
_HOW_TO_CITE_A_CHAPTER = """\
<details class="fold cite" id="cite-this-chapter"><summary>Cite this chapter</summary>

> %(author)s (%(year)s). %(chapter)s In *%(title)s*. Version %(version)s. %(credit)s

```bibtex
@incollection{paperlib%(year)s-%(name)s,
  author    = {{%(author)s}},
  title     = {%(chapter)s},
  booktitle = {%(title)s},
  year      = {%(year)s},
  note      = {Version %(version)s. %(credit)s}
}%(paper)s
```

</details>"""


@dataclass(frozen=True)
class Citation:
    """What a reference to the book holds."""

    author: str
    title: str
    version: str
    year: str


def read() -> Citation:
    """Read CITATION.cff."""
    cff = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    return Citation(
        author=cff["authors"][0]["name"],
        title=cff["title"],
        version=cff["version"],
        year=str(cff["date-released"])[:4],
    )


def how_to_cite(chapter_name: str = "") -> str:
    """The reference to the book or to a chapter, in words and in BibTeX, as MyST."""
    if not chapter_name:
        return _HOW_TO_CITE % asdict(read())
    about = Chapter(chapter_name).about
    chapter = {"name": chapter_name, "chapter": about["title"], "credit": "", "paper": ""}
    if "reference" in about:
        chapter["credit"] = f"Reproduces {about['method']}."
        chapter["paper"] = f"\n\n{_entry(about['reference'])}"
    return _HOW_TO_CITE_A_CHAPTER % (asdict(read()) | chapter)


def _entry(key: str) -> str:
    """An entry of the bibliography, as it is written there."""
    entries = (ROOT / "book" / "references.bib").read_text("utf-8").split("\n\n")
    return next(entry for entry in entries if f"{{{key}," in entry).strip()
