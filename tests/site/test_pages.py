"""Every page, in a real browser."""

import re

import pytest
from bs4 import BeautifulSoup
from helpers import REPO, serious_findings
from playwright.sync_api import expect
from pypdf import PdfReader

import paperlib

PAGES = re.findall(r"(?:root|file): (\S+)", (REPO / "_toc.yml").read_text("utf-8"))
RAW = r"\\(?:frac|int|sum|sigma|mu|,|\(|\[)|\$\S|\{(?:eq|doc|ref|cite:t)\}|```"
# The folds open gradually, and axe would measure them half faded.
UNFOLD = """async () => {
    document.querySelectorAll("details").forEach((folded) => (folded.open = true));
    document.querySelectorAll(".toggle-hidden .admonition-title").forEach((title) => title.click());
    do {
        await Promise.allSettled(document.getAnimations().map((one) => one.finished));
        await new Promise(requestAnimationFrame);
    } while (document.getAnimations().some((one) => one.playState === "running"));
}"""


@pytest.mark.parametrize("name", PAGES)
def test_served_on_a_wide_light_screen(visit, name):
    page = visit(f"{name}.html")
    page.evaluate(UNFOLD)
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    prose = "\n".join(page.locator("article :is(p, h1, h2, h3, caption)").all_inner_texts())
    assert not re.findall(RAW, prose)
    images = page.eval_on_selector_all(
        "article img", "all => all.map(i => [i.alt, i.naturalWidth])"
    )
    assert all(len(alt.split()) > 5 and width > 0 for alt, width in images)
    assert not serious_findings(page)


@pytest.mark.parametrize("name", PAGES)
def test_from_a_folder_on_a_dark_phone(visit, site, name):
    page = visit(f"{name}.html", root=site.as_uri() + "/", width=360, scheme="dark")
    page.evaluate(UNFOLD)
    assert page.get_attribute("html", "data-theme") == "dark"
    assert page.locator(".math:not(:has(mjx-container))").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert not serious_findings(page)


def test_the_front_page_opens_with_the_finding_and_its_figure(visit):
    page = visit("index.html")
    for part in ("article p:has-text('by their own figures')", "article img.findings", ".ways"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_a_dot_names_its_result_and_leads_to_its_cell(visit):
    page = visit("index.html")
    dot = page.locator("a.dot[title*='p(a), 15-19']").first
    dot.hover()
    expect(page.locator(".dot-key")).to_contain_text("Table 1: p(a), 15-19. Printed 0.75517")
    dot.click()
    expect(page.locator(".cell:target .cell_input")).to_contain_text('rebuild("Survival"')
    expect(page.locator(".cell:target .cell_input")).to_be_in_viewport()
    expect(page.locator("#varanasi-printed-survival")).to_be_visible()


def test_routine_tables_are_folded_twice_and_one_with_an_error_once(visit):
    page = visit("notebooks/sterilisation.html")
    table_8, table_10 = (page.locator(f"#sterilisation-printed-table-{n}") for n in (8, 10))
    expect(table_10).to_be_hidden()
    page.locator("article summary", has_text="Table 10 in full").click()
    expect(table_10).to_be_visible()
    page.locator("article summary", has_text="Table 8: the floor").click()
    expect(table_8).to_be_hidden()
    page.get_by_text("Table 8: all").first.click()
    expect(table_8).to_be_visible()


@pytest.mark.parametrize("from_folder", [False, True])
def test_search_finds_momentum(visit, site, served, from_folder):
    page = visit("search.html?q=momentum", root=site.as_uri() + "/" if from_folder else served)
    for name in ("projection", "how-long"):
        expect(page.locator(f"#search-results a[href*='{name}']").first).to_be_visible()


def test_the_pdf_is_the_whole_book_typeset(browser, site):
    pages = PdfReader(site / "book.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for words in ("A primer", "Figure 1.1", "Solution to", "Every row holds", "Add a paper"):
        assert words in text
    assert not re.findall(RAW, text)
    assert sum(len(page.images) for page in pages) > 15


def test_the_pdf_has_a_title_page_and_its_folds_are_open(browser, site):
    first, *rest = (" ".join(p.extract_text().split()) for p in PdfReader(site / "book.pdf").pages)
    assert "Five Indian Papers" in first and f"Version {paperlib.__version__}" in first
    assert len(first.split()) < 40 and "Contents" in rest[0]
    page = BeautifulSoup((site / "notebooks" / "sterilisation.html").read_bytes(), "html.parser")
    folded = [number.get_text().strip() for number in page.select("details .caption-number")]
    assert len(folded) > 5 and all(f"{number} " in " ".join(rest) for number in folded)
