"""What a lecturer takes from the site, and what a phone shows of it."""

from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup
from helpers import ALL_CHAPTERS, PAPERS
from playwright.sync_api import expect

from paperlib import Paper

PNG = b"\x89PNG"
OPEN_ALL = """() => {
    document.querySelectorAll("details").forEach((folded) => (folded.open = true));
    document.querySelectorAll(".toggle-hidden .admonition-title").forEach((title) => title.click());
}"""
# Text that runs off the screen, and is in no box with a hint that it scrolls.
CUT_OFF = """() => [...document.querySelectorAll("article :is(mjx-math, code, table)")]
    .filter((one) => one.checkVisibility() && one.getBoundingClientRect().right > innerWidth)
    .filter((one) => !one.closest(":has(+ .scroll-hint:not([hidden]))"))
    .map((one) => one.outerHTML.slice(0, 200))"""


def parsed(site, name):
    return BeautifulSoup((site / f"{name}.html").read_bytes(), "html.parser")


@pytest.mark.parametrize("name", ALL_CHAPTERS)
def test_a_chapters_citation_credits_its_paper(site, name):
    about = Paper(name).chapter.about
    bibtex = parsed(site, f"notebooks/{name}").select_one("#cite-this-chapter pre").get_text()
    assert about["title"] in bibtex and bibtex.count("{") == bibtex.count("}")
    assert bibtex.count("@") == 1 + (name in PAPERS)
    assert name not in PAPERS or f"{{{about['reference']}," in bibtex


@pytest.mark.parametrize(
    "name", ["index", "book/primer", *map("notebooks/{}".format, ALL_CHAPTERS)]
)
def test_every_figure_is_offered_as_svg_and_png(site, name):
    page = parsed(site, name)
    files = [(site / name).parent / link["href"] for link in page.select(".figure-files a")]
    assert len(files) == 2 * len(page.select("article img")) > 0
    for svg, png in zip(files[::2], files[1::2], strict=True):
        assert ElementTree.parse(svg).getroot().tag.endswith("svg")
        assert png.read_bytes().startswith(PNG) and png.stem.count("-") >= 3


def test_a_figure_with_sliders_is_saved_and_captioned_as_it_is_set(visit):
    page = visit("notebooks/varanasi.html")
    figure = page.locator("#varanasi-explorer")
    page.fill("#explorer-target", "0.025")
    caption = figure.locator("figcaption").inner_text()
    assert "2.50%" in caption and "1.00%" not in caption
    saved = {}
    for kind in ("SVG", "PNG"):
        with page.expect_download() as download:
            figure.get_by_role("link", name=kind).click()
        assert download.value.suggested_filename.endswith(f"2.50-a-year.{kind.lower()}")
        saved[kind] = download.value.path().read_bytes()
    assert "No one stops" in "".join(ElementTree.fromstring(saved["SVG"]).itertext())
    assert saved["PNG"].startswith(PNG)


def test_the_ledger_is_filtered_by_paper_and_verdict(visit, served):
    page = visit("book/ledger.html")
    rows = page.locator("section:has(> p [data-paper]) tbody tr:visible")
    page.select_option("[name=paper]", "sterilisation")
    page.select_option("[name=verdict]", "erratum")
    count = Paper("sterilisation").ledger.counts["erratum"]
    expect(rows).to_have_count(count)
    expect(page.locator(".ledger-filter [role=status]")).to_have_text(f"{count} rows")
    expect(rows.first.get_by_role("link")).to_contain_text("exactly three")
    again = visit(page.url.removeprefix(served))
    expect(again.locator(".ledger-filter [role=status]")).to_have_text(f"{count} rows")
    page.select_option("[name=paper]", "")
    page.select_option("[name=verdict]", "")
    expect(page.get_by_role("heading", name="How to read a row")).to_be_visible()


@pytest.mark.parametrize("query", ["R0", "parity", "life table"])
def test_search_leads_with_the_primer_and_the_glossary(visit, query):
    page = visit(f"search.html?q={query}")
    expect(page.locator("#search-results")).to_contain_text("Search finished")
    links = page.locator("#search-results li a").evaluate_all("all => all.map(a => a.pathname)")
    pages = list(dict.fromkeys(link.rpartition("/")[2] for link in links))
    assert set(pages[:2]) == {"primer.html", "glossary.html"} and "api.html" not in pages[:-1]


@pytest.mark.parametrize("name", ["book/primer", *map("notebooks/{}".format, ALL_CHAPTERS)])
def test_on_a_phone_nothing_is_cut_without_a_sign_and_a_tap_enlarges_a_figure(visit, name):
    page = visit(f"{name}.html", width=390)
    page.evaluate(OPEN_ALL)
    page.wait_for_timeout(500)
    assert page.evaluate(CUT_OFF) == []
    image = page.locator(".zoom img").first
    image.click()
    assert image.bounding_box()["width"] > 700
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
