"""The Run page's grid, what a reload keeps, and the addresses that it gives."""

from urllib.parse import parse_qs, urlsplit

import numpy as np
import openpyxl
import pandas as pd
import pytest
from helpers import SURVEY, serious_findings
from playwright.sync_api import expect
from run_page import answer, assert_answers_as, assert_same_as, opened, press, wait

from paperlib import rerun

RANGES = ["age=B4:B10", "asfr=D4:D10"]


@pytest.fixture(scope="module")
def session(browser, served, pyodide):
    with opened(browser, served, pyodide) as seen:
        yield seen


@pytest.fixture
def workbook(tmp_path):
    """Its second sheet has two columns of rates, under headings that say nothing."""
    book = openpyxl.Workbook()
    book.active.append(["<b>Notes</b>"])
    sheet = book.create_sheet("Secret")
    sheet.append(["Secret district"])
    sheet.append([])
    sheet.append([None, "Kundi", "Zamani", "Sasa"])
    for age, rate in zip(SURVEY["age"], SURVEY["asfr"], strict=True):
        sheet.append([None, age, rate * 1.2, rate])
    book.save(path := tmp_path / "secret.xlsx")
    return path


def cell(page, name):
    return page.locator(f"[data-side=data] [data-cell={name}]")


def marked(page):
    return {one.get_attribute("data-cell") for one in page.locator("td.used").all()}


def test_ranges_by_mouse_and_keyboard_then_a_reload(session, workbook, served, tmp_path):
    page = session.page
    page.select_option("[name=chapter]", "varanasi")
    page.set_input_files("[name=data]", workbook)
    page.fill("#varanasi-target_tfr", "2.1")
    assert "Zamani" in press(page)
    assert page.input_value(".grid .sheet") == "Secret"

    cell(page, "B4").hover()
    page.mouse.down()
    cell(page, "B10").hover()
    page.mouse.up()
    expect(page.locator(".grid .range")).to_have_value("B4:B10")
    page.get_by_role("button", name="Use these cells").click()
    cell(page, "B10").focus()
    for key in ["ArrowRight"] * 2 + ["Shift+ArrowUp"] * 6 + ["Enter"] * 2:
        page.keyboard.press(key)
    assert page.input_value("#option-cells").splitlines() == RANGES
    expect(page.locator(".grid .outcome")).to_contain_text("rate of 2.94", timeout=60_000)
    assert not press(page)
    ours = rerun(
        "varanasi", tmp_path / "out", workbook, {"target_tfr": 2.1}, sheet="Secret", cells=RANGES
    )
    assert_answers_as(page, ours)
    used = {f"{column}{row}" for column in "BD" for row in range(4, 11)}
    assert marked(page) == used
    assert not serious_findings(page)

    page.reload()
    assert_answers_as(page, ours)
    assert_same_as(page, tmp_path / "out")
    assert marked(page) == used and page.input_value("#varanasi-target_tfr") == "2.1"
    page.fill("#varanasi-target_tfr", "2.2")
    page.reload()
    expect(page.locator("#varanasi-target_tfr")).to_have_value("2.2")
    expect(page.locator("#run-result")).to_be_hidden()
    page.fill("#varanasi-target_tfr", "2.1")
    assert not press(page)
    assert_answers_as(page, ours)

    assert page.url == f"{served}book/run.html?chapter=varanasi"
    assert not [one.url for one in session.requests if "ecret" in one.url or one.post_data]


def test_a_guess_is_marked_and_advice_is_a_button(session, saved):
    page = session.page
    table = SURVEY[["age", "asfr"]].assign(remark="see note")
    page.set_input_files("[name=data]", saved(table))
    assert page.input_value("#option-cells") == page.input_value("#option-sheet") == ""
    page.click("[name=understand]")
    expect(cell(page, "C2")).to_have_text("see note", timeout=120_000)
    assert marked(page) == {f"{column}{row}" for column in "AB" for row in range(1, 9)}

    page.set_input_files("[name=data]", saved(SURVEY[["age"]].assign(Sasa=SURVEY["asfr"]), "b.csv"))
    expect(page.locator(".grid")).to_have_count(0)
    assert "Sasa" in press(page)
    page.locator("#run-advice button").first.click()
    assert not wait(page)
    expect(answer(page)).to_be_visible()


def test_a_drag_past_the_edge_scrolls_and_a_second_range_is_added(session, saved):
    page = session.page
    single = pd.DataFrame({"Umri": range(15, 50), "x": np.repeat(SURVEY["asfr"].to_numpy(), 5)})
    page.set_input_files("[name=data]", saved(single, "single.csv"))
    press(page, "understand")
    cell(page, "A2").hover()
    page.mouse.down()
    box = page.locator(".grid .cells").bounding_box()
    page.mouse.move(box["x"] + 60, box["y"] + box["height"] + 15)
    expect(page.locator(".grid .range")).to_have_value("A2:A36", timeout=20_000)
    page.mouse.up()
    for role, cells, button in [
        ("age", "A2:A36", "Use these cells"),
        ("asfr", "B2:B20", "Use these cells"),
        ("asfr", "B21:B36", "Add to its range"),
    ]:
        page.fill(".grid .range", cells)
        page.select_option(".grid .role", role)
        page.get_by_role("button", name=button).click()
        wait(page)
    expect(page.locator(".grid .outcome")).to_contain_text("rate of 2.94")


def test_a_pasted_fact_sheet_has_columns_and_its_place_is_asked_for(session):
    page = session.page
    page.select_option("[name=chapter]", "states")
    page.check("[value=paste]")
    page.fill(
        "[name=pasted]", "Indicator\tGoa\tAssam\nTotal fertility rate\t3\t2.5\nAny method\t50\t60"
    )
    assert "Place" in press(page)
    expect(cell(page, "C2")).to_have_text("2.5")
    expect(page.locator("[name=location]")).to_be_focused()


def test_the_page_opens_the_workbooks_that_the_command_does(session, real_files):
    page = session.page
    page.check("[value=file]")
    page.set_input_files("[name=data]", real_files / "surveys" / "statcompiler_2022.download")
    assert "no total fertility rate" in press(page)
    expect(cell(page, "A5")).to_have_text("Bangladesh")


def test_a_case_on_the_books_data_has_an_address(session, browser, served, pyodide, tmp_path):
    page = session.page
    page.goto(f"{served}book/run.html?chapter=states&source=example")
    assert not press(page, "understand")
    page.select_option("[name=location]", label="Kerala")
    page.fill("#states-target_tfr", "1.5")
    address = page.locator("#run-share a").evaluate("link => link.href")
    assert address == page.url
    with opened(browser, served, pyodide) as student:
        student.page.goto(address)
        expect(student.page.locator("[name=location]")).to_have_value("Kerala")
        assert not press(student.page)
        ours = rerun("states", tmp_path, parameters={"target_tfr": 1.5}, location="Kerala")
        assert_answers_as(student.page, ours)

    page.check("[value=paste]")
    page.fill("[name=pasted]", "Secret")
    expect(page.locator("#run-share")).to_be_hidden()
    assert parse_qs(urlsplit(page.url).query) == {"chapter": ["states"]}


def test_an_address_that_cannot_be_followed_says_so(visit):
    page = visit("book/run.html?chapter=how-long&source=country&country=Atlantis")
    expect(page.locator("#run-unavailable")).to_contain_text("“Atlantis”")


def test_clearing_leaves_nothing_in_the_browser(visit, saved):
    page = visit("book/run.html")
    page.set_input_files("[name=data]", saved(SURVEY))
    page.wait_for_function("async () => Boolean(await RunMemory.recall('data'))")
    page.on("dialog", lambda dialog: dialog.accept())
    with page.expect_navigation():
        page.click("[name=forget]")
    expect(page.locator("#run")).to_be_visible()
    assert page.input_value("[name=data]") == ""
    assert page.evaluate("RunMemory.recall('data')") is None
