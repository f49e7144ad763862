"""What was said about one table on the Run page is never applied to the next."""

import openpyxl
import pytest
from helpers import ASFR, GROUPS, NLX, rates
from playwright.sync_api import expect
from run_page import headline, opened, press, wait

FIRST = rates()[["age"]].assign(Zamani=ASFR * 1.2, Sasa=ASFR)
SECOND = rates()[["age"]].assign(asfr=ASFR, ignored=(ASFR * 1.65).round(4))
OF_THE_DATA = {"cells": "asfr=C2:C8", "sheet": "One", "column": "asfr=Sasa", "units": "per-1000"}
OF_THE_LIFE_FILE = {"mortality_cells": "nLx=B2:B8", "mortality_sheet": "Two"}
OF_ITS_SURVIVAL = {"radix": "1000", "death_units": "per-1000"}
EVERYTHING = OF_THE_DATA | OF_THE_LIFE_FILE | OF_ITS_SURVIVAL | {"sex_ratio": "1.1"}


def cells_of(table):
    return table.to_csv(sep="\t", index=False, lineterminator="\n")


def paste(page, text):
    page.check("[value=paste]")
    page.fill("[name=pasted]", text)


def point_at(page, role, cells):
    page.fill("[data-side=data] .range", cells)
    page.select_option("[data-side=data] .role", role)
    page.get_by_role("button", name="Use these cells").click()


def set_options(page, options):
    page.locator("#run-more").evaluate("folded => folded.open = true")
    for name, value in options.items():
        control = page.locator(f"#option-{name}")
        if control.evaluate("one => one.tagName") == "SELECT":
            control.select_option(value)
        else:
            control.fill(value)


def still_set(page):
    return {name for name in EVERYTHING if page.input_value(f"#option-{name}")}


def retype(page, old, new):
    """Select some of the pasted text, delete it, and type in its place, key by key."""
    start = page.input_value("[name=pasted]").index(old)
    select = "(box, [from, to]) => (box.focus(), box.setSelectionRange(from, to))"
    page.locator("[name=pasted]").evaluate(select, [start, start + len(old)])
    page.keyboard.press("Backspace")
    page.keyboard.type(new)


@pytest.fixture
def page(visit):
    return visit("book/run.html?chapter=how-long")


def test_ranges_outlast_a_corrected_figure_but_not_a_new_table(browser, served, pyodide, tmp_path):
    def tfr():
        assert not press(page)
        return round(headline(page, "summary")["tfr"], 3)

    with opened(browser, served, pyodide) as seen:
        page = seen.page
        page.select_option("[name=life]", "e0")
        paste(page, cells_of(FIRST))
        press(page, "understand")
        point_at(page, "age", "A2:A8")
        point_at(page, "asfr", "C2:C8")
        assert tfr() == 2.935
        retype(page, "0.211", "0.231")
        assert tfr() == 3.035

        paste(page, cells_of(SECOND))
        assert tfr() == 2.935
        expect(page.locator("#run-cleared")).to_be_visible()

        book = openpyxl.Workbook()
        for sheet, scale in ((book.active, 1000), (book.create_sheet("Next"), 1)):
            for row in [("age", "asfr"), *zip(GROUPS, ASFR * scale, strict=True)]:
                sheet.append(row)
        book.save(tmp_path / "two.xlsx")
        page.check("[value=file]")
        page.set_input_files("[name=data]", tmp_path / "two.xlsx")
        set_options(page, {"units": "per-1000"})
        assert tfr() == 2.935
        page.select_option(".grid .sheet", "Next")
        assert not wait(page)
        assert tfr() == 2.935


@pytest.mark.parametrize(
    "source, change",
    [
        ("paste", lambda page, _: page.fill("[name=pasted]", cells_of(SECOND))),
        ("paste", lambda page, _: page.fill("[name=pasted]", cells_of(FIRST.assign(Sasa=NLX)))),
        ("paste", lambda page, _: retype(page, cells_of(FIRST), "age,asfr")),
        ("paste", lambda page, _: retype(page, "Sasa", "Other")),
        ("paste", lambda page, _: retype(page, "15-19", "10-14\n15-19")),
        ("paste", lambda page, _: page.check("[value=example]")),
        ("file", lambda page, saved: page.set_input_files("[name=data]", saved(SECOND, "b.csv"))),
        ("example", lambda page, _: page.select_option("[name=example]", "india")),
        ("example", lambda page, _: page.select_option("[name=chapter]", "varanasi")),
        ("example", lambda page, _: page.goto(page.url.replace("how-long", "varanasi"))),
        ("country", lambda page, _: page.select_option("[name=country]", label="South Korea")),
        ("country", lambda page, _: page.select_option("[name=country_year]", "2010")),
        ("country", lambda page, _: page.select_option("[name=chapter]", "plan")),
    ],
    ids=[
        "another paste",
        "other figures under the same headings",
        "a table typed over it",
        "another heading",
        "another row",
        "another source",
        "another file",
        "another example",
        "another chapter's example",
        "a link to another chapter's example",
        "another country",
        "another year",
        "a chapter that takes no country",
    ],
)
def test_new_data_clear_the_options_for_reading_them(page, saved, source, change):
    page.set_input_files("[name=data]", saved(FIRST))
    paste(page, cells_of(FIRST))
    page.check(f"[value={source}]")
    set_options(page, OF_THE_DATA | OF_ITS_SURVIVAL | {"sex_ratio": "1.1"})
    change(page, saved)
    expect(page.locator("#run-cleared")).to_contain_text("“Cells”")
    assert still_set(page) == {"sex_ratio"}
    page.reload()
    expect(page.locator("#run")).to_be_visible()
    assert still_set(page) == {"sex_ratio"}


@pytest.mark.parametrize("separator, mark", [("\t", "."), ("\t", ","), (";", ","), (",", ".")])
def test_the_same_table_keeps_its_options(page, separator, mark):
    paste(page, FIRST.to_csv(sep=separator, decimal=mark, index=False, lineterminator="\n"))
    set_options(page, OF_THE_DATA)
    page.reload()
    expect(page.locator("#run")).to_be_visible()
    retype(page, f"0{mark}211", f"0{mark}231")
    page.select_option("[name=chapter]", "varanasi")
    page.select_option("[name=life]", "e0")
    assert still_set(page) == set(OF_THE_DATA)


def test_a_life_table_file_has_options_of_its_own(page, saved):
    page.select_option("[name=life]", "file")
    page.set_input_files("[name=mortality]", saved(rates()))
    set_options(page, EVERYTHING)
    paste(page, cells_of(FIRST))
    assert still_set(page) == {*OF_THE_LIFE_FILE, *OF_ITS_SURVIVAL, "sex_ratio"}
    set_options(page, EVERYTHING)
    page.set_input_files("[name=mortality]", saved(rates(), "other.csv"))
    assert still_set(page) == {*OF_THE_DATA, "sex_ratio"}
