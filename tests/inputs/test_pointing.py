"""`--cells` cuts ranges from the grid. All figures are made up."""

import json

import pandas as pd
import pytest
from helpers import ASFR, GROUPS, NLX, NRR, rates, sheet
from pytest import approx

from paperlib import InputError, read, rerun
from paperlib.app.earlier import earlier_run
from paperlib.inputs.chapters import chapter
from paperlib.inputs.populations import loading

TFR = 5 * ASFR.sum()
PER_1000 = (1000 * ASFR).round().astype(int).tolist()
MARRIED = [18, 66, 88, 93, 92, 90, 86]
# Ages in B3:B9, shares married in C, two years' rates in E and F, and person-years in G.
MESSY = [
    ["Tafel 7"],
    ["", "Alter", "Ehen", "", 2019, 2020, "Jahre"],
    *(
        ["x", f"{group.replace('-', ' bis ')} J.", married, "", 2 * rate, rate, years]
        for group, married, rate, years in zip(GROUPS, MARRIED, PER_1000, NLX, strict=True)
    ),
    ["", "insgesamt", "", "", "", "", ""],
]
POINTED = ["age=B3:B9", "asfr=F3:F9"]


def written(rows, path, separator=","):
    frame = sheet(rows)
    if path.suffix == ".csv":
        frame.to_csv(path, header=False, index=False, sep=separator)
    else:
        frame.to_excel(str(path), header=False, index=False)
    return path


@pytest.fixture
def messy(tmp_path):
    return written(MESSY, tmp_path / "messy.csv")


@pytest.mark.parametrize(
    "name, separator",
    [("a.csv", ","), ("a.csv", ";"), ("a.csv", "\t"), ("a.xlsx", ""), ("a.ods", "")],
)
def test_ranges_down_and_across_in_any_format(tmp_path, name, separator):
    down = written(MESSY, tmp_path / name, separator)
    assert read(down, cells=[*POINTED, "nLx=G3:G9"]).one().data.net_maternity.nrr == approx(NRR)
    across = written(sheet(MESSY).T.to_numpy().tolist(), tmp_path / name, separator)
    assert read(across, cells=["age=C2:I2", "asfr=C6:I6"]).one().data.tfr == approx(TFR)


@pytest.mark.parametrize(
    "cells",
    [
        {"age": "B3:B9", "asfr": "F3:F9"},
        "age=B3:B9 asfr=F3:F9",
        "age=B3:B9, asfr=F3:F9",
        ["age=$b$3:$b$9", "ASFR=f9:f3"],
        ["age=B3:B5,B6:B9", "asfr=F3:F4", "asfr=F5:F9"],
        ["age=B3:B", "asfr=F3:F"],
        ["age=B3:B900", "asfr=F3:F900"],
    ],
    ids=str,
)
def test_each_way_to_write_the_ranges(messy, cells):
    assert read(messy, cells=cells).one().data.tfr == approx(TFR)


def test_whole_columns_of_a_long_table_with_its_labels(saved):
    rows = [
        [place, year, kind, group, rate * factor * part]
        for group, rate in zip(GROUPS, ASFR, strict=True)
        for place, factor in (("Nord", 1), ("Syd", 0.5))
        for year in range(1990, 2021)
        for kind, part in (("alle", 1), ("gift", 1.3))
    ]
    path = saved(pd.DataFrame(rows, columns=["Sted", "Tid", "Art", "Alder", "Tal"]))
    cells = ["location=A:A", "year=B:B", "other=C:C", "age=D:D", "asfr=E:E"]
    one = read(path, cells=cells, location="Syd", year=2020, where="Art=alle").one()
    assert (one.name, one.data.tfr) == ("Syd, 2020", approx(TFR / 2))


def test_a_block_takes_labels_both_ways(messy):
    block = ["age=B3:B9", "asfr=E3:F9"]
    years = read(messy, cells=[*block, "year=E2:F2", "location=A1"])
    assert {one.name: one.data.tfr for one in years} == approx(
        {"Tafel 7, 2019": 2 * TFR, "Tafel 7, 2020": TFR}
    )
    assert read(messy, cells=[*block, "order=E2:F2"]).one().data.tfr == approx(3 * TFR)
    with pytest.raises(InputError, match="2 columns, and nothing tells the columns apart"):
        read(messy, cells=block)


def test_the_mortality_file_is_pointed_at_alone(messy):
    fertility = rates().drop(columns="nLx")
    lives = read(fertility, mortality=messy, mortality_cells=["age=B3:B9", "nLx=G3:G9"])
    assert lives.one().data.net_maternity.nrr == approx(NRR)
    with pytest.raises(InputError, match="--mortality-cells changes nothing"):
        read(fertility, mortality="west:e0=65", mortality_cells=["age=B3:B9", "nLx=G3:G9"])


def test_a_range_names_its_sheet_or_the_sheets_are_tried(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        sheet([["Notes"]]).to_excel(book, sheet_name="Notes", header=False, index=False)
        sheet(MESSY).to_excel(book, sheet_name="Tom's 7", header=False, index=False)
    assert read(path, cells=POINTED).one().data.tfr == approx(TFR)
    assert read(path, cells=["age='Tom''s 7'!B3:B9", POINTED[1]]).one().data.tfr == approx(TFR)
    with pytest.raises(InputError, match="sheet 'Notes': the cells age=B3:B9 are empty"):
        read(path, cells=["age=Notes!B3:B9", POINTED[1]])


def test_couples_and_fact_sheets_can_be_pointed_at(saved, summary):
    couples = saved("Gruppe,A,B\nPaare,5000,8000\nGeschützt,1000,4400\nRate,0.3,0.22\n")
    cells = "group=B1:C1 couples=B2:C2 protected=B3:C3 asfr=B4:C4"
    assert summary(couples, "--cells", cells).rows[0]["share_protected"] == approx(5400 / 13_000)
    printed = saved("Indicator,Goa,Assam\nBirths a woman,1.3,1.9\nUse,67.9,60.8\n")
    rows = summary(printed, "--cells", "location=B1:C1 tfr=B2:C2 using=B3:C3").rows
    assert [(row["location"], row["tfr"]) for row in rows] == [("Goa", 1.3), ("Assam", 1.9)]


@pytest.mark.parametrize(
    "cells, cause",
    [
        ("age=B3:B9 asfr=F3:F8", "age=B3:B9 has 7 cells, but asfr=F3:F8 has 6 cells"),
        ("age=B3:B9 asfr=C3:C9", "do not have the shape of birth rates"),
        ("age=B3:B9 asfr=Z3:Z9", "asfr=Z3:Z9 are empty. Its last cell is G10"),
        ("age=B3:B5,B7:B9 asfr=F3:F5,F7:F9", "30-34 is missing"),
        ("age=A3:A9 asfr=F3:F9", "row 3: cannot read the age 'x'"),
        ("age=B3:B9 asfr=B3:B9", "is not a number"),
        ("age=B3:B9", "Point at the figures too"),
        ("asfr=F3:F9", "has no column age"),
        ("age=B3:B9 asfr=F3-F9", "write the range as a spreadsheet does"),
        ("age=B3:B9 asfrr=F3:F9", "Did you mean 'asfr'"),
        ("B3:B9", "Write --cells as ROLE=RANGE"),
    ],
)
def test_the_checks_still_apply(messy, summary, cells, cause):
    result = summary(messy, "--cells", cells)
    assert (result.status, result.out) == (2, "") and cause in result.err


def test_inspect_marks_the_cells_that_were_read(messy, cli):
    shown = cli("inspect", messy, "--cells", " ".join(POINTED)).out.splitlines()
    assert shown[2].split() == list("ABCDEFG")
    assert shown[5].split()[:2] == ["3", "x"] and "[15 bis 19 J.]" in shown[5]
    assert "[52]" in shown[5] and "[104]" not in shown[5]


def test_inspect_shows_the_grid_of_a_file_with_no_table(saved, cli):
    result = cli("inspect", saved("Dear colleague,here\nit,is\n"))
    assert result.status == 2 and "No cell was read" in result.out
    assert result.out.splitlines()[4].split() == ["2", "it", "is"]


def test_inspect_shows_a_chosen_population_far_down(saved, cli):
    many = pd.concat(rates(location=f"P{i}") for i in range(100))
    shown = cli("inspect", saved(many), "--location", "P90").out
    assert "[P90]" in shown and "[P0]" not in shown and "\n632 " in shown


@pytest.mark.parametrize("name", ["varanasi", "sterilisation", "couples-protected", "states"])
def test_the_ranges_that_were_found_give_the_same_when_they_are_pointed_at(name, summary):
    found = read(chapter(name).example)
    pointed = [part for cells in found.ranges["cells"] for part in ("--cells", cells)]
    assert summary(chapter(name).example, *pointed).rows == summary(chapter(name).example).rows


def test_a_stored_run_is_read_by_its_ranges_and_not_by_a_later_guess(saved, tmp_path, monkeypatch):
    rerun("varanasi", tmp_path / "out", saved(rates()))
    monkeypatch.setattr(loading, "find", None)
    run = earlier_run(str(tmp_path / "out"), {}, {})
    assert read(run.inputs.pop("data"), **run.inputs).one().data.tfr == approx(TFR)


def test_a_rerun_takes_and_records_the_ranges(messy, tmp_path):
    cells = " ".join([*POINTED, "nLx=G3:G9"])
    rerun("varanasi", tmp_path / "out", data=messy, parameters={"cells": cells})
    record = json.loads((tmp_path / "out" / "run.json").read_text("utf-8"))
    assert record["input_options"]["cells"] == cells
    assert pd.read_csv(tmp_path / "out" / "tables" / "headline.csv")["nrr"][0] == approx(NRR)
