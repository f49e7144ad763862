"""A workbook is read as its user sees it, within limits that are judged before loading."""

import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from helpers import ASFR, GROUPS, rates
from pytest import approx

from paperlib import InputError, read
from paperlib.inputs.grid import files

TFR = 5 * ASFR.sum()
HEADER = ["Age", "Women", "Married (%)", "ASFR", "Any method (%)"]
ROWS = [[group, 1000, 80, rate, 0.4] for group, rate in zip(GROUPS, ASFR.tolist(), strict=True)]


def use(path):
    return read(path).one().data.survey.using[0]


@pytest.mark.parametrize(
    "number_format, share", [("0%", 0.4), ("0.0%", 0.4), ("#,##0.0\\ %", 0.4), ('0.0"%"', 0.004)]
)
def test_a_cell_formatted_as_per_cent(tmp_path, number_format, share):
    book = openpyxl.Workbook()
    for row in [HEADER, *ROWS]:
        book.active.append(row)
    for cell in book.active["E"][1:]:
        cell.number_format = number_format
    book.save(path := tmp_path / "survey.xlsx")
    assert use(path) == approx(share)


def test_per_cent_in_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate([HEADER, *ROWS]):
        for c, value in enumerate(row):
            sheet.write(r, c, value, xlwt.easyxf(num_format_str="0.0%" if c == 4 else "General"))
    book.save(path := tmp_path / "survey.xls")
    assert use(path) == approx(0.4)


def rewritten(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members[member])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_per_cent_in_ods(tmp_path):
    pd.DataFrame(ROWS, columns=HEADER).to_excel(str(path := tmp_path / "survey.ods"), index=False)
    rewritten(
        path,
        "content.xml",
        lambda xml: xml.replace(b'"float" office:value="0.4"', b'"percentage" office:value="0.4"'),
    )
    assert use(path) == approx(0.4)


def workbook(path, **sheets):
    with pd.ExcelWriter(path) as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name, index=False)
            if name.startswith("hidden"):
                book.sheets[name].sheet_state = "hidden"
                book.book.active = 1
    return path


def test_a_hidden_sheet_is_read_only_if_named(tmp_path):
    path = workbook(tmp_path / "a.xlsx", hidden=rates().assign(asfr=2 * ASFR), final=rates())
    assert read(path).one().data.tfr == approx(TFR)
    assert read(path, sheet="hidden").one().data.tfr == approx(2 * TFR)


def test_the_sheet_is_the_first_with_rates_and_the_place(tmp_path):
    married = pd.DataFrame([[2020, 18, 66, 88, 93, 92, 90, 86]], columns=["Year", *GROUPS])
    path = workbook(
        tmp_path / "a.xlsx", marriage=married, Goa=rates(state="Goa"), Assam=rates(state="Assam")
    )
    assert read(path).one().location == "Goa"
    assert read(path, location="Assam").one().location == "Assam"


def test_a_faulty_sheet_is_not_passed_over(tmp_path):
    faulty = rates().assign(asfr=ASFR * [1, 1, -1, 1, 1, 1, 1])
    notes = pd.DataFrame({"Notes": ["Made up"]})
    with pytest.raises(InputError, match="sheet 'new', row 4: .* negative"):
        read(workbook(tmp_path / "b.xlsx", notes=notes, new=faulty, old=rates()))


@pytest.fixture
def never_loaded(monkeypatch):
    from python_calamine import CalamineSheet

    monkeypatch.setattr(CalamineSheet, "to_python", None, raising=True)


def swollen(tmp_path, rows):
    more = b"<row>" + b"<c><v>1</v></c>" * 10 + b"</row>"
    path = workbook(tmp_path / "big.xlsx", data=rates())
    return rewritten(
        path,
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"</sheetData>", more * rows + b"</sheetData>"),
    )


def test_a_small_workbook_that_unpacks_to_a_huge_sheet(tmp_path, never_loaded):
    with pytest.raises(InputError, match="big.xlsx unpacks to 4. MB, .* 100 times its own size"):
        read(swollen(tmp_path, 300_000))


def test_a_sheets_cells_are_counted_before_it_is_loaded(tmp_path, never_loaded, monkeypatch):
    monkeypatch.setattr(files, "MOST_CELLS", 20)
    with pytest.raises(InputError, match="is past the limit of 20 cells"):
        read(workbook(tmp_path / "a.xlsx", data=rates()))


def test_an_ods_cell_that_repeats_itself_counts_each_time(tmp_path, never_loaded):
    rates().to_excel(str(path := tmp_path / "big.ods"), index=False)
    row = (
        b'<table:table-row table:number-rows-repeated="900000"><table:table-cell '
        b'table:number-columns-repeated="90" office:value-type="float" office:value="1"/>'
        b"</table:table-row></table:table>"
    )
    with pytest.raises(InputError, match="past the limit of 30,000,000 cells"):
        read(rewritten(path, "content.xml", lambda xml: xml.replace(b"</table:table>", row)))
