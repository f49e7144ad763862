"""The live notebooks in a browser, on a site that has its own runtime and may ask for no other."""

import json
import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from helpers import ALL_CHAPTERS, shown
from live_page import (
    GUPTA,
    IS_SAVED,
    NOTEBOOK,
    cell_with,
    new_profile,
    outputs,
    retype,
    wait_until_run,
)
from playwright.sync_api import expect

from paperlib.app import parts
from paperlib.app.cells import is_code, read_cells
from paperlib.inputs.chapters import chapter

EXPERIMENT = "operations_per_1000 = 14"


@pytest.mark.parametrize("pair", [ALL_CHAPTERS[i : i + 2] for i in range(0, 10, 2)], ids="+".join)
def test_every_notebook_runs_to_its_end_and_its_ledger_holds(browser, offline, pair):
    """Two students at a time, as each keeps one core busy."""
    assert len(ALL_CHAPTERS) == 10
    with new_profile(browser, offline) as one, new_profile(browser, offline) as other:
        pages = dict(zip(pair, [one.new_page(), other.new_page()], strict=True))
        for name, page in pages.items():
            page.goto(f"{offline}notebooks/{name}.html")
            page.get_by_role("link", name="Open live").first.click()
        for name, page in pages.items():
            wait_until_run(page)
            cells = [cell for cell in json.loads(page.evaluate(NOTEBOOK))["cells"] if is_code(cell)]
            own = [cell for cell in read_cells(chapter(name).notebook) if is_code(cell)]
            assert ["".join(cell["source"]) for cell in cells] == [cell["source"] for cell in own]
            assert all(cell["execution_count"] for cell in cells)
            # The book's outputs, of which the ledger's verdicts are a part, word for word.
            first_part = list(filter(is_code, parts.paper_part(read_cells(chapter(name).notebook))))
            assert shown(cells[: len(first_part)]) == shown(first_part)
            assert [one for one in outputs(page, "stream") if one["name"] == "stderr"] == []
            page.bring_to_front()
            expect(page.locator(".jp-MarkdownCell mjx-container").first).to_be_attached()
            assert page.locator("mjx-merror").count() == 0


def test_a_student_experiments_answers_reloads_downloads_and_resets(browser, offline):
    with new_profile(browser, offline) as context:
        page = context.new_page()
        page.goto(f"{offline}notebooks/sterilisation.html")
        page.locator("#sterilisation-hand").get_by_role("link", name="Open live").click()
        wait_until_run(page)
        expect(page.get_by_role("heading", name="One cohort by hand")).to_be_in_viewport()
        expect(page.get_by_text("Right.").first).to_be_hidden()  # the solutions are folded

        def figure():
            return next(
                output["data"]["image/png"]
                for output in outputs(page, "display_data")
                if output["metadata"].get("paperlib", {}).get("name") == "sterilisation-explorer"
            )

        for attempt, remark in (("0.1", "Not yet."), ("0.7141", "Right.")):
            retype(page, re.compile("^my_share = "), f"my_share = {attempt}")
            page.keyboard.press("Control+Enter")
            expect(cell_with(page, f"my_share = {attempt}")).to_contain_text(remark)

        at_seven = figure()
        retype(page, re.compile("^operations_per_1000 = 7"), EXPERIMENT)
        page.click("#live-run")
        wait_until_run(page)
        assert figure() != at_seven
        assert "no longer match" not in json.dumps(outputs(page, "display_data"))

        retype(page, "birth_correction=1.1", ").but(married_per_person=0.2, birth_correction=1.3)")
        page.click("#live-run")
        wait_until_run(page)
        expect(page.locator("#live-status")).to_contain_text("differ from the book's")
        notes = page.locator(".jp-OutputArea").get_by_text("no longer match")
        assert notes.count() > 1 and all(note.is_visible() for note in notes.all())

        with page.expect_download() as download:
            page.click("#live-download")
        kept = nbformat.read(download.value.path(), 4)
        assert any(EXPERIMENT in cell.source for cell in kept.cells)

        page.wait_for_function(IS_SAVED)
        page.reload()
        page.wait_for_selector("#live-reset:enabled")
        assert EXPERIMENT in page.evaluate(NOTEBOOK)
        page.on("dialog", lambda dialog: dialog.accept())
        with page.expect_navigation():
            page.click("#live-reset")
        page.wait_for_selector("#live-reset:enabled")
        assert EXPERIMENT not in page.evaluate(NOTEBOOK)


@pytest.mark.parametrize("name", ALL_CHAPTERS)
def test_a_chapter_and_each_of_its_exercises_link_to_their_cells(site, name):
    page = BeautifulSoup((site / "notebooks" / f"{name}.html").read_bytes(), "html.parser")
    address = f"../live/notebooks/index.html?path={name}.ipynb"
    labels = [exercise["id"] for exercise in page.select("div.exercise")]
    links = [link["href"] for link in page.select(".live-link a:first-child")]
    assert labels and links == [address, *(f"{address}&exercise={label}" for label in labels)]
    notebook = nbformat.read(site / "live" / "files" / f"{name}.ipynb", 4)
    nbformat.validate(notebook)
    headings = {cell.id: cell.source for cell in notebook.cells}
    for exercise in page.select("div.exercise"):
        number = exercise.select_one(".caption-number").get_text().strip()
        assert headings[exercise["id"]].startswith(f"### {number}: ")
    text = "\n".join(cell.source for cell in notebook.cells if not is_code(cell))
    addresses = [one for one in re.findall(r"\]\((\S+?)\)", text) if "://" not in one]
    assert addresses and all((site / "live/notebooks" / one).is_file() for one in addresses)


def test_a_reading_page_loads_none_of_it(visit):
    page = visit("notebooks/sterilisation.html")
    loaded = page.evaluate("performance.getEntriesByType('resource').map((one) => one.name)")
    assert loaded and not [name for name in loaded if re.search("/live|pyodide|[.]whl", name)]


def test_one_app_is_shipped_and_shares_the_run_pages_runtime(site):
    apps = {path.parent.name for path in (site / "live").glob("*/index.html")}
    assert apps == {"notebooks"} and not list(site.glob("live/**/*.wasm"))


def test_a_notebook_that_fails_to_open_is_tried_once_more_and_then_says_so(browser, offline):
    """JupyterLite is kept from starting, and its failure is stood in for."""
    context = browser.new_context()
    empty_script = {"body": "", "content_type": "text/javascript"}
    context.route("**/config-utils.js*", lambda route: route.fulfill(**empty_script))
    page = context.new_page()
    status = page.locator("#live-status")
    fail = "setTimeout(() => Promise.reject(new Error('no storage')))"

    page.goto(offline + GUPTA)
    expect(status).to_contain_text("Starting")
    with page.expect_event("load"):
        page.add_script_tag(content=fail)
    expect(status).to_contain_text("Starting")
    page.add_script_tag(content=fail)
    expect(status).to_have_text("The notebook did not open. Reload the page.")
    context.close()
