"""Join the built pages into one, for printing."""

from __future__ import annotations

import posixpath
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2
import yaml
from bs4 import BeautifulSoup

from paperlib.locations import ROOT
from paperlib.site import citation

_SCREEN_ONLY = (
    "script, .headerlink, .explorer, .figure-files, .cite, details.hide, .toctree-wrapper"
)


def as_one_page(site: Path) -> str:
    """Return the HTML of a title page, the contents and every page of `site`."""
    names = list(_page_names(yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))))
    pages = {
        name: BeautifulSoup((site / f"{name}.html").read_text("utf-8"), "html.parser")
        for name in names
    }
    articles = [_article(page, name, names) for name, page in pages.items()]
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("paperlib.site"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    book = citation.read()
    title, _, subtitle = book.title.partition(": ")
    return templates.get_template("whole_book.html").render(
        book=book,
        title=title,
        subtitle=subtitle,
        front_page_heading=articles[0].h1.get_text(),
        stylesheets=[str(link) for link in pages["index"].select("link[rel=stylesheet]")],
        contents=[(article["id"], article.h1.get_text()) for article in articles],
        articles=[str(article) for article in articles],
    )


def _page_names(entry: dict[str, Any]) -> Iterator[str]:
    """Yield the pages of an entry of the table of contents, in the order of reading."""
    for key in ("root", "file"):
        if key in entry:
            yield entry[key]
    for key in ("parts", "chapters", "sections"):
        for child in entry.get(key, []):
            yield from _page_names(child)


def _article(page: BeautifulSoup, name: str, all_names: list[str]) -> Any:
    """Return a page's text, made to work from within the joined page."""
    article: Any = page.select_one("article")
    for element in article.select(_SCREEN_ONLY):
        element.decompose()
    open_folds(article)
    _rename_anchors(article, name)
    _redirect_images(article, name)
    _redirect_links(article, name, all_names)
    return article


def open_folds(article: Any) -> None:
    """Open all that a reader of the site would click to see."""
    for dropdown in article.select(".dropdown"):
        dropdown["class"].remove("dropdown")
    for details in article.select("details"):
        details["open"] = ""


def _joined_anchor(page_name: str, anchor: str = "") -> str:
    return f"{page_name}--{anchor}"


def _from_site_root(page_name: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page_name), path))


def _rename_anchors(article: Any, name: str) -> None:
    for element in article.select("[id]"):
        element["id"] = _joined_anchor(name, element["id"])
    article["id"] = _joined_anchor(name)


def _redirect_images(article: Any, name: str) -> None:
    for image in article.select("img"):
        if not image["src"].startswith("data:"):
            image["src"] = _from_site_root(name, image["src"])


def _redirect_links(article: Any, name: str, all_names: list[str]) -> None:
    """Point links to pages at their place in the joined page. Links to files lead nowhere."""
    for link in article.select("a[href]:not([href^=http])"):
        path, _, anchor = link["href"].partition("#")
        target = name
        if path:
            target = _from_site_root(name, path).removesuffix(".html")
        if target in all_names:
            link["href"] = f"#{_joined_anchor(target, anchor)}"
        else:
            del link["href"]
