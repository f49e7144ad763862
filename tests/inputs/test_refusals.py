"""Each fault exits 2, with the file, the row and the cause."""

import gzip
import zipfile

import pytest
from helpers import ASFR, rates

from paperlib.inputs.chapters import chapter
from paperlib.inputs.grid import files

FERTILITY = rates().to_csv(index=False, lineterminator="\n")
WIVES = chapter("sterilisation").example.read_text()
COUPLES = chapter("couples-protected").example.read_text()


def refusal(summary, *args):
    result = summary(*args)
    assert (result.status, result.out) == (2, "")
    return result.err


@pytest.mark.parametrize(
    "clean, old, new, row, cause",
    [
        (FERTILITY, "25-29,0.174,4.64\n", "", 4, "25-29 is missing"),
        (FERTILITY, "25-29", "20-24", 4, "repeated"),
        (FERTILITY, "20-24", "20-26", 4, "overlaps"),
        (FERTILITY, "25-29", "twenty", 4, "cannot read the age"),
        (FERTILITY, "0.174", "", 4, "is blank"),
        (FERTILITY, "0.174", "...", 4, "is blank"),
        (FERTILITY, "0.174", "-0.174", 4, "is negative"),
        (FERTILITY, "0.174", "0.17x", 4, "not a number"),
        (FERTILITY, "0.174", "inf", 4, "not a number"),
        (FERTILITY, "0.174", "174", 4, "more than a birth"),
        (FERTILITY, "0.174", "0,174", 4, "do not line up"),
        (FERTILITY, "0.174", '"0.174', 4, "never closed"),
        (FERTILITY, "4.64", "4.69", 4, "survival rises"),
        (WIVES, "0.547", "1.547", 4, "more than all women"),
        (WIVES, "0.207", "0.907", 2, "adds up to 1.7"),
        (WIVES, "0.215", "", 4, "is blank"),
        (COUPLES, "3187", "31870", 4, "more than the couples"),
        (COUPLES, "25-29", "20-24", 4, "repeated group"),
        (COUPLES, "3187", "", 4, "is blank"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_faulty_row(summary, saved, clean, old, new, row, cause):
    message = refusal(summary, saved(clean.replace(old, new)))
    assert f"data.csv, row {row}" in message and cause in message
    assert message.count("\n") == 1


def test_rows_are_counted_as_an_editor_shows_them(summary, saved):
    text = "A title\n\n" + FERTILITY.replace("25-29,0.174", "\n25-29,-1")
    assert "row 7" in refusal(summary, saved(text))


@pytest.mark.parametrize(
    "content, cause",
    [
        (rates().assign(asfr=(100 * ASFR / ASFR.sum()).round(1)), "percentage distribution"),
        (rates().rename(columns={"asfr": "PASFR"}), "percentage distribution"),
        (rates().rename(columns={"asfr": "births"}), "no column women"),
        (rates().assign(ASFR=ASFR), "2 columns look like asfr"),
        (rates().assign(asfr=0), "every rate is 0"),
        (rates().rename(columns={"nLx": "mx"}).assign(mx=0.01), "Start at 0"),
        (WIVES.replace("marital_fertility", "other"), "no column asfr or marital_fertility"),
        (rates().head(0), "are empty"),
        ("", "is empty"),
        ("Dear colleague,\nhere it is.\n", "found no header"),
        (b"%PDF-1.4 and so on", "neither text nor a workbook"),
        (b"PK\x03\x04 cut off", "cannot be read as a workbook"),
        (gzip.compress(FERTILITY.encode())[:-9], "cut-off gzip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file(summary, saved, content, cause):
    message = refusal(summary, saved(content))
    assert "data.csv" in message and cause in message


def test_a_missing_file_or_a_folder(summary, tmp_path):
    assert "Cannot open" in refusal(summary, tmp_path / "absent.csv")
    assert "is a folder" in refusal(summary, tmp_path)


@pytest.mark.parametrize(
    "options, cause",
    [
        (["--location", "Keralla"], "Did you mean 'Kerala'"),
        (["--year", 2020], "has no year column"),
        (["--target-rate", 0], "together"),
        (["--target-rate", 2, "--start-age", 25], "0.01 for 1%"),
        (["--units", "percent"], "must be one of"),
        (["--mortality", "south:68"], "south:e0=68"),
        (["--variant", "High"], "has no variant"),
    ],
)
def test_a_faulty_option(summary, saved, options, cause):
    assert cause in refusal(summary, saved(rates(location="Kerala")), *options)


def test_a_file_past_the_size_limit_is_not_read(summary, tmp_path):
    with open(path := tmp_path / "huge.csv", "wb") as file:
        file.truncate(files.MOST_BYTES + 1)
    assert "past the limit of 2 GiB" in refusal(summary, path)


def test_the_size_limit_holds_for_unpacked_files(summary, saved, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 100_000)
    assert "unpacked" in refusal(summary, saved(gzip.compress(b"0" * 200_000)))
    with zipfile.ZipFile(path := tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", "0" * 200_000)
    assert "unpacked" in refusal(summary, path)


def test_the_row_limit(summary, saved):
    path = saved(FERTILITY + "\n" * files.MOST_ROWS)
    assert f"{files.MOST_ROWS:,} rows" in refusal(summary, path)
