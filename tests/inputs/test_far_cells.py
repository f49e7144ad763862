"""A cell far from the table does not fill the memory."""

import zipfile

import openpyxl
import pandas as pd
import pytest
from helpers import NRR, rates
from pytest import approx

from paperlib import InputError, read

TITLES = ["Before", "Data & more", "After"]


def workbook(path, title, strays):
    """Save the table on the middle sheet, and the number 1 at each (row, column) of `title`."""
    with pd.ExcelWriter(str(path)) as book:
        for name in TITLES:
            frame = rates() if name == TITLES[1] else pd.DataFrame({"Notes": ["Made up"]})
            frame.to_excel(book, sheet_name=name, index=False)
        for row, column in strays if path.suffix == ".xlsx" else []:
            book.sheets[title].cell(row, column, 1)
            book.sheets[title].cell(row - 1, 200).font = openpyxl.styles.Font(bold=True)
    if path.suffix == ".ods":
        with zipfile.ZipFile(path) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        tables = members["content.xml"].decode().split("</table:table>")
        ((row, column),) = strays
        gap = row - (9 if title == TITLES[1] else 3)
        tables[TITLES.index(title)] += (
            f'<table:table-row table:number-rows-repeated="{gap}">'
            "<table:table-cell/></table:table-row><table:table-row>"
            f'<table:table-cell table:number-columns-repeated="{column - 1}"/>'
            '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
        )
        members["content.xml"] = "</table:table>".join(tables)
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in members.items():
                archive.writestr(name, content)
    return path


def nrr(path):
    return read(path).one().data.net_maternity.nrr


def test_a_formatted_empty_cell_in_the_far_corner(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "far.xlsx") as book:
        rates().to_excel(book, sheet_name="Data", index=False)
        book.sheets["Data"]["XFD1048576"].font = openpyxl.styles.Font(bold=True)
    assert nrr(path) == approx(NRR)


@pytest.mark.parametrize("title", TITLES)
def test_a_value_in_the_far_corner_is_left_out_or_refused(tmp_path, title):
    corner = [(1_048_576, 16_384)]
    found = read(workbook(tmp_path / "far.xlsx", title, corner))
    assert found.one().data.net_maternity.nrr == approx(NRR) and "left out" in found.notices[0]
    with pytest.raises(InputError, match="past the limit of 30,000,000 cells"):
        read(workbook(tmp_path / "far.ods", title, corner))


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_far_row_keeps_its_number(tmp_path, suffix):
    with pytest.raises(InputError, match="row 900000: the figure 1 has no age"):
        read(workbook(tmp_path / f"far.{suffix}", TITLES[1], [(900_000, 2)]))


def test_a_stray_value_beside_the_table_has_not_slipped_from_it(tmp_path):
    assert nrr(workbook(tmp_path / "far.xlsx", TITLES[1], [(3, 16_384), (9999, 9)])) == approx(NRR)


def test_values_along_a_long_diagonal_are_past_the_limit_on_cells(tmp_path):
    path = workbook(tmp_path / "far.xlsx", TITLES[1], [(i, i) for i in range(10, 6000)])
    with pytest.raises(InputError, match="is past .* 30,000,000 .* Delete"):
        read(path)
