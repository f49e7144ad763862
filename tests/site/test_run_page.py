"""The Run page in a browser. Requests to Pyodide's public address get a local copy."""

import re

import nbformat
import openpyxl
import pandas as pd
import pytest
from helpers import ALL_CHAPTERS, BY_AGE, REPO, SURVEY, serious_findings
from playwright.sync_api import expect
from pytest import approx
from run_page import (
    PATIENCE,
    answer,
    assert_answers_as,
    assert_same_as,
    downloaded,
    headline,
    opened,
    press,
    report_in,
)

from paperlib import rerun
from paperlib.site import runtime

PLACE = "<img src=x onerror=alert(1)>$a$ भारत"


@pytest.fixture(scope="module")
def session(browser, served, pyodide):
    """One page for most tests, as Python is slow to start."""
    with opened(browser, served, pyodide) as seen:
        yield seen


@pytest.fixture
def page(session):
    session.page.select_option("[name=chapter]", "varanasi")
    session.page.select_option("[name=life]", "own")
    session.page.check("[value=file]")
    for name, value in (("target_tfr", ""), ("start_age", "25")):
        session.page.fill(f"#varanasi-{name}", value)
    return session.page


def test_nothing_is_fetched_until_asked_and_a_survey_gets_its_answer(
    session, page, samples, served, tmp_path
):
    page.set_input_files("[name=data]", path := samples / "surveys" / "survey-as-typed.csv")
    page.fill("#varanasi-target_tfr", "2.1")
    page.fill("#varanasi-start_age", "20")
    assert all(request.url.startswith(served) for request in session.requests)
    assert not [request.url for request in session.requests if "/pyodide/" in request.url]
    assert not press(page)
    assert_answers_as(page, rerun("varanasi", tmp_path, path, {"target_tfr": 2.1, "start_age": 20}))
    expect(answer(page)).to_contain_text("37.7%")
    results = headline(page)
    assert results[["users_needed", "prevalence_needed"]].tolist() == approx(
        [0.376516, 0.704191], abs=5e-7
    )
    assert round(results["more_users"]) == 32_755
    expect(page.locator("#run-understood")).to_contain_text("Currently married (%)")
    assert "Key" in openpyxl.load_workbook(downloaded(page, "tables.xlsx")).sheetnames
    nbformat.validate(nbformat.read(downloaded(page, "report.ipynb"), 4))
    assert not serious_findings(page)


@pytest.mark.parametrize("name", BY_AGE)
def test_each_chapter_gives_the_command_lines_tables(page, name, saved, tmp_path):
    page.select_option("[name=chapter]", name)
    page.set_input_files("[name=data]", path := saved(SURVEY.assign(location="Testland")))
    page.select_option("[name=life]", "e0")
    assert not press(page)
    report = rerun(name, tmp_path / "out", path, mortality="west:e0=70").page
    assert_same_as(page, report.parent)
    pages = downloaded(page, "report.html").read().decode(), report.read_text("utf-8")
    lines = [re.sub('src="data:[^"]*"', "", one).splitlines() for one in pages]
    for on_the_page, in_a_terminal in zip(*lines, strict=True):
        if not re.search("--[a-z]|<code>", in_a_terminal):  # which the page puts in its own words
            assert on_the_page == in_a_terminal


@pytest.mark.parametrize("name", ["varanasi", "sterilisation", "india", "states", "plan"])
def test_a_chapters_own_example(page, name, tmp_path):
    page.select_option("[name=chapter]", name)
    page.check("[value=example]")
    assert not press(page)
    assert_same_as(page, rerun(name, tmp_path).page.parent)


@pytest.mark.parametrize("name", ["how-long", "world"])
def test_one_of_the_books_countries(page, name, tmp_path):
    page.select_option("[name=chapter]", name)
    page.check("[value=country]")
    page.select_option("[name=country]", label="South Korea")
    page.select_option("[name=country_year]", "2010")
    assert not press(page)
    data, mortality = (REPO / f"data/world/{part}.csv.gz" for part in ("fertility", "mortality"))
    rerun(name, tmp_path, data, mortality=mortality, location="South Korea", year=2010)
    assert_same_as(page, tmp_path)


def test_a_plan_takes_its_parameters_from_the_form(page, samples, tmp_path):
    page.select_option("[name=chapter]", "plan")
    fields = page.locator("[data-chapter=plan] [data-parameter]")
    defaults = {
        field.get_attribute("data-parameter"): field.input_value() for field in fields.all()
    }
    typed = {"target_tfr": "2", "years": "7", "attrition_by_method": "condom=0.2, pill=0.4"}
    others = {"target_prevalence", "start_age", "attrition", "effectiveness"}
    assert defaults.keys() == {*typed, *others}
    assert defaults["attrition_by_method"] == ""
    page.set_input_files("[name=data]", path := samples / "plans" / "traditional-methods.csv")
    page.fill("#plan-attrition_by_method", "condon=0.2")
    assert "Did you mean 'condom'" in press(page)
    for name, value in typed.items():
        page.fill(f"#plan-{name}", value)
    assert not press(page)
    assert_answers_as(page, rerun("plan", tmp_path, path, typed))
    assert_same_as(page, tmp_path)
    methods = pd.read_csv(tmp_path / "tables" / "plan_methods.csv", index_col="method")
    assert methods.loc["Condom", "attrition"] == 0.2
    assert not serious_findings(page)


def test_pasted_cells_a_list_of_places_and_names_as_text(page):
    both = pd.concat([SURVEY.assign(location="A"), SURVEY.assign(location=PLACE)])
    page.check("[value=paste]")
    page.fill("[name=pasted]", both.to_csv(sep="\t", index=False))
    assert "Choose with “Place”" in press(page)
    page.select_option("[name=location]", label=PLACE)
    assert not press(page)
    expect(report_in(page).locator("h1")).to_contain_text(PLACE)
    assert report_in(page).locator("img:not([src^='data:'])").count() == 0
    assert page.locator("#run img").count() == 0


def test_a_fact_sheet_is_sent_to_the_states_and_answered_there(page, samples, tmp_path):
    page.set_input_files("[name=data]", sheet := samples / "plans" / "fact-sheet.csv")
    assert "needs rates by age" in press(page)
    page.select_option("[name=chapter]", "states")
    assert "Choose with “Place”" in press(page)
    page.select_option("[name=location]", label="Norvia")
    assert not press(page)
    expect(report_in(page).locator("h1")).to_contain_text("Norvia")
    assert_answers_as(page, rerun("states", tmp_path, sheet, location="Norvia"))
    assert_same_as(page, tmp_path)


def test_an_xlsx_then_a_refusal_then_a_second_run(page, tmp_path, saved):
    SURVEY.to_excel(book := tmp_path / "survey.xlsx", index=False)
    page.set_input_files("[name=data]", book)
    assert not press(page)
    assert_same_as(page, rerun("varanasi", tmp_path / "out", book).page.parent)

    page.fill("#varanasi-start_age", "21")
    page.set_input_files("[name=data]", saved(SURVEY.assign(asfr=-SURVEY["asfr"])))
    assert "data.csv, row 2: asfr at age 15-19 (-0.052) is negative" in press(page)
    assert page.input_value("#varanasi-start_age") == "21" and not page.is_visible("#run-result")
    assert not serious_findings(page)
    page.set_input_files("[name=data]", saved(b"\xd0\xcf\x11\xe0" + bytes(600), "old.xls"))
    assert "old.xls cannot be read as a workbook" in press(page)

    page.set_input_files("[name=data]", book)
    page.fill("#varanasi-start_age", "old")
    assert "start_age" in press(page)
    for name, value in (typed := {"start_age": "21", "target_tfr": "2.1"}).items():
        page.fill(f"#varanasi-{name}", value)
    assert not press(page)
    assert_answers_as(page, rerun("varanasi", tmp_path / "out", book, typed))


def test_a_report_never_outlives_its_entries(page, saved, tmp_path):
    page.set_input_files("[name=data]", saved(SURVEY.assign(location="First"), "first.csv"))
    page.fill("#varanasi-target_tfr", "2,1")
    page.evaluate("""() => {
        document.querySelector("[name=run]").click();
        document.querySelector("[value=example]").click();
    }""")
    page.wait_for_selector("[name=run][aria-disabled=false]", timeout=PATIENCE)
    assert_answers_as(page, rerun("varanasi", tmp_path / "out", parameters={"target_tfr": 2.1}))
    expect(page.locator("#run-understood")).not_to_contain_text("first.csv")
    page.fill("#varanasi-start_age", "20")
    expect(page.locator("#run-result")).to_be_hidden()


def bare_addresses(seen):
    """The addresses that a page asked for. No request may have carried anything."""
    requests = [r for r in seen.requests if r.url.startswith("http")]
    assert {(r.method, r.post_data) for r in requests} == {("GET", None)}
    assert all(re.fullmatch(r"[^?]*(\?(v|digest)=\w+)?", r.url) for r in requests)
    return [r.url for r in requests]


def test_no_request_carried_anything_or_left_a_site_with_its_own_runtime(session, page, served):
    page.check("[value=example]")
    assert not press(page)
    addresses = bare_addresses(session)
    assert f"{served}pyodide/pyodide.mjs" in addresses
    assert not [url for url in addresses if "scipy" in url or not url.startswith(served)]


def test_by_keyboard_on_a_phone_past_a_blocked_runtime_and_a_cancel(browser, online, pyodide):
    with opened(browser, online, pyodide, width=360) as seen:
        page, seen.reachable = seen.page, False
        page.focus("[value=file]")
        for key in ("ArrowRight", "ArrowRight"):
            page.keyboard.press(key)
        assert all(url.startswith(online) for url in bare_addresses(seen))
        assert re.search("could not be loaded from https://cdn.*its own copy", press(page))
        seen.reachable = True
        for key in ("Tab", "Enter", "Tab", "Enter"):  # from the message to Run, and on to Cancel
            page.keyboard.press(key)
        expect(page.locator("#run-status")).to_contain_text("Cancelled")
        page.keyboard.press("Enter")
        expect(answer(page)).to_contain_text("61.0%", timeout=PATIENCE)
        expect(page.locator("#run-result")).to_be_focused()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        outside = [url for url in bare_addresses(seen) if not url.startswith(online)]
        assert outside and all(re.fullmatch(rf"{runtime.OFFICIAL}[\w.-]+", url) for url in outside)


def test_from_a_folder_it_says_how_to_serve_the_site(visit, site):
    page = visit("book/run.html", root=site.as_uri() + "/")
    expect(page.locator("#run-unavailable")).to_contain_text("paperlib serve")


@pytest.mark.parametrize("name", ALL_CHAPTERS)
def test_each_chapter_links_here_with_itself_chosen(visit, name):
    page = visit(f"notebooks/{name}.html")
    page.get_by_text("Run this chapter on your own data").click()
    expect(page.locator("[name=chapter]")).to_have_value(name)
