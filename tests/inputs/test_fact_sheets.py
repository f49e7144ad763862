"""Reading a fact sheet. All figures here are made up."""

import io
import json
import re

import openpyxl
import pytest
from helpers import BY_AGE, SURVEY
from helpers import sheet as as_sheet
from pytest import approx

from paperlib import InputError
from paperlib.app.browser import reply
from paperlib.inputs.chapters import chapter
from paperlib.inputs.names.indicators import indicator_in

HEADER = "State/UT,Survey,22. Total fertility rate (children per woman),28. Any method6 (%),"
HEADER += "29. Any modern method6 (%),Female sterilization (%),Male sterilization (%),Pill (%)"
ROW = "Eastmark,2019-21,3.2,50.0,40.0,25.0,1.0,10.0"
SHEET = f"{HEADER}\n{ROW}\n"
MIX = {
    "female_sterilised": 0.25,
    "male_sterilised": 0.01,
    "pill": 0.1,
    "traditional": 0.1,
    "modern": 0.04,
}


@pytest.fixture
def read(saved):
    return lambda content, **options: chapter("states").read(saved(content), **options)


@pytest.mark.parametrize(
    "heading, role",
    [
        ("TFR", "tfr"),
        ("Total fertility rate (TFR)", "tfr"),
        ("Any method⁶ (%)", "using"),
        ("Any method4,5 (%)", "using"),
        ("32. IUD/PPIUD (%)", "iud"),
        ("Any traditional method (%)", "traditional"),
        ("Injectables, per cent", "injectable"),
        ("male_sterilisation", "male_sterilised"),
        ("Total wanted fertility rate", ""),
        ("Any method (all women)", ""),
        ("Knows any method (%)", ""),
        ("Female condom (%)", ""),
        ("Women age 20-24 years married before age 18 years (%)", ""),
    ],
)
def test_headings(heading, role):
    assert indicator_in(heading) == role


@pytest.mark.parametrize(
    "content, options",
    [
        (SHEET, {}),
        (SHEET.encode("utf-16"), {}),
        (SHEET.replace(",", "\t"), {}),
        (f"{HEADER.replace(',', ';')}\n{ROW.replace(',', ';').replace('.', ',')}\n", {}),
        (f"Key indicators\n\n{SHEET}\nSource: survey of 2019\n", {}),
        (f"{HEADER}\n,,,%,%,%,%,%\n{ROW}\n{HEADER}\n", {}),
        (f"{HEADER}\nEastmark,2019–21,3.2,50%,40%,(25.0),1%,10.0*\n", {}),
        (f"{HEADER}\nEastmark,2019-21,3.2,0.5,0.4,0.25,0.01,0.1\n", {"shares": "fraction"}),
        (f"{HEADER.replace(' (%)', '')}\nEastmark,2019-21,3.2,0.5,0.4,0.25,0.01,0.1\n", {}),
        (SHEET.replace("28. Any method6", "Users"), {"column": "using=Users (%)"}),
        (SHEET.replace("28. Any method6", "Users"), {"column": "any_method=#4"}),
        (SHEET.replace("State/UT", ""), {}),
    ],
)
def test_each_user_is_counted_once_however_the_sheet_is_written(read, content, options):
    one = read(content, **options).one()
    assert (one.location, one.year, one.data.tfr) == ("Eastmark", 2019, 3.2)
    assert one.data.mix == approx(MIX)
    protected = 0.25 * 0.995 + 0.01 * 0.9985 + 0.1 * 0.937 + 0.1 * 0.81 + 0.04 * 0.95
    assert one.data.model().effectiveness == approx(protected / 0.5)


PRINTED = [
    ["Indicators", "NFHS-5 (2019-21)", "", "", "NFHS-4 (2015-16)"],
    ["Population and Household Profile", "Urban", "Rural", "Total", "Total"],
    ["9. Households using clean fuel for cooking3 (%)", 78.6, 30.3, 37.8, 17.8],
    ["Marriage and Fertility"],
    ["22. Total fertility rate (children per woman)", 2.4, 3.4, 3.2, 3.6],
    ["Current Use of Family Planning Methods (currently married women age 15-49 years)"],
    ["28. Any method6 (%)", 60.1, 48.2, 50.0, 24.5],
    ["30. Female sterilization (%)", "(31.8)", "*", 25.0, 20.1],
    ["Knowledge of methods"],
    ["40. Pill (%)", 91.0, 88.0, 89.0, 80.0],
]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_sheet_as_it_is_printed_gives_each_surveys_total(read, separator):
    content = as_sheet(PRINTED).to_csv(header=False, index=False, sep=separator)
    found = {one.year: (one.data.tfr, one.data.shares) for one in read(content)}
    assert found[2019] == (3.2, {"using": 0.5, "female_sterilised": 0.25})
    assert found.keys() == {2019, 2015} and found[2015][0] == 3.6
    rural = read(content, where="column=Rural").one()
    assert (rural.name, rural.data.tfr) == ("Rural, 2019", 3.4)


def test_lines_pasted_from_a_pdf(read):
    lines = "22. Total fertility rate (children per woman) 3.2\n28. Any method6 (%) 50.0\n"
    assert read(lines).one().data.shares == {"using": 0.5}


def test_a_places_name_stays_as_typed(read):
    assert read(SHEET.replace("Eastmark", "Ward № 2")).one().location == "Ward № 2"


def places_in(sheet):
    return [place for place, _ in sheet.choices]


@pytest.mark.parametrize("heading", ["District", "Block", "Name of the taluka", "Circle"])
def test_several_columns_name_a_place_together(read, heading):
    sheet = read(f"State,{heading},TFR,Any method (%)\nA,X,3,50\nA,Y,2,60\nB,Y,4,40\n")
    assert places_in(sheet) == ["A, X", "A, Y", "B, Y"]
    assert not [notice for notice in sheet.notices if "not used" in notice]


def test_one_state_stays_in_its_districts_names_but_totals_and_notes_do_not(read):
    header = "State,District,Residence,Note,TFR,Any method (%)"
    sheet = read(f"{header}\nA,X,Total,revised,3,50\nA,Y,Total,final,2,60\n")
    assert places_in(sheet) == ["A, X", "A, Y"]


@pytest.mark.parametrize(
    "location, places",
    [("b, y", ["B, Y"]), ("X", ["A, X"]), ("Y", ["A, Y", "B, Y"]), ("B", ["B"])],
)
def test_a_place_is_chosen_by_its_whole_name_or_else_by_a_part(read, location, places):
    sheet = "State,District,TFR,Any method (%)\nA,X,3,50\nA,Y,2,60\nB,Y,4,40\nB,,3,45\n"
    assert places_in(read(sheet, location=location)) == places


def test_a_workbooks_sheets(read):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for title, tfr in [("Total", 3.2), ("Rural", 3.6)]:
        sheet = book.create_sheet(title)
        for row in [["Key indicators"], [], ["TFR", "Any method (%)"], [tfr, 50]]:
            sheet.append(row)
    book.save(file := io.BytesIO())
    assert read(file.getvalue()).one().data.tfr == 3.2
    assert read(file.getvalue(), sheet="rural").one().data.tfr == 3.6


def test_unused_columns_and_empty_cells_are_named(read):
    sheet = read(f"{HEADER},Literacy (%)\n{ROW.replace('10.0', '*')},12.0\n")
    assert "columns not used: Literacy (%)" in sheet.notices[1]
    assert "no figure in Eastmark, 2019-21 (Pill (%))" in sheet.notices[0]
    assert sheet.one().data.mix["modern"] == approx(0.14)


def test_one_place_is_told_nothing_of_the_others_rows(read):
    sheet = "place,year,tfr,any method (%),pill\n"
    sheet += "A,2020,3,50,5\nB,2020,2,60,\nB,2015,,,\nC,2020,,,\n"
    assert not re.search(r"\b[BC]\b", " ".join(read(sheet, location="A").notices))


def test_the_books_own_data_has_no_unused_column():
    assert not [notice for notice in chapter("states").read().notices if "not used" in notice]


def test_rounding_may_put_the_parts_above_their_total(read):
    facts = read("tfr,any method,pill,condom\n3,30.1,20.1,10.1\n").one().data
    assert sum(facts.mix.values()) == approx(0.301)


@pytest.mark.parametrize(
    "content, options, message",
    [
        ("tfr,any method,pill,condom\n3,30.1,20.2,10.1\n", {}, "more than rounding"),
        (SHEET.replace("40.0", "51.0"), {}, r"row 2 \(Eastmark, 2019-21\).*more than rounding"),
        (SHEET.replace("40.0", "30.0"), {}, "comes to 36.0%"),
        (SHEET.replace("3.2", ""), {}, "has no figure"),
        (SHEET.replace("3.2", "3200"), {}, "children per woman, from"),
        (SHEET.replace("3.2", "3,2"), {}, "do not line up"),
        (SHEET.replace("25.0", "2S.0"), {}, "no number"),
        (SHEET.replace("25.0", "-25.0"), {}, r"Excel makes that of \(25\)"),
        (SHEET.replace("40.0", "0.4"), {}, "a fraction among per cents"),
        (SHEET, {"shares": "fraction"}, "check --shares"),
        ("tfr,Any method (%)\n3,0.5\n", {}, "(?s)--shares fraction.*--shares percent"),
        (SHEET + ROW, {}, "same place and year"),
        ("tfr,any method\n3,50\n2,60\n", {}, "same place and year"),
        ("tfr,TFR,any method\n3,3.1,50\n", {}, "2 columns look like tfr"),
        ("tfr,modern\n3,50\n", {}, "--column using=HEADER"),
        (HEADER, {}, "are empty"),
        (SHEET, {"location": "Eastmak"}, "Did you mean 'Eastmark'"),
        (SHEET, {"year": 2000}, "It has 2019-21"),
        (SHEET, {"column": "pill=Pils"}, "changes nothing"),
        (SHEET, {"mortality": "west:13"}, "does not apply"),
        (SURVEY, {}, "table by age.*`varanasi`"),
        (SURVEY.assign(tfr=2.9), {}, "table by age"),
    ],
)
def test_refusals(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize("year", ["202", "20", "20200", "2O20", "1020", "2202", "2019-202"])
def test_a_mistyped_year_refuses_its_row_alone(read, year):
    sheet = read(f"place,year,tfr,any method\nA,2015,3,50\nA,{year},2.8,55\nB,{year},2,60\n")
    assert [one.choice for one in sheet] == [("A", "2015")]
    assert len(sheet.problems) == 2
    assert f"row 4 (B, {year}): the year '{year}' looks mistyped" in sheet.problems[1]


@pytest.mark.parametrize(
    "period, year",
    [("2019-2021", 2019), ("NFHS-5 (2019-21)", 2019), ("NFHS-5", 2019), ("Baseline", None)],
)
def test_a_survey_may_go_by_its_name(read, period, year):
    assert read(SHEET.replace("2019-21", period)).one().year == year


def test_summary_computes_the_sound_rows_and_names_the_others(summary, saved):
    result = summary(saved(f"{SHEET}Westmark,2020,2.4,,40,,,\n"), "--target-tfr", 2.5)
    assert result.status == 2 and "row 3 (Westmark, 2020)" in result.err
    (row,) = result.rows
    left = [1 - 1.08 * row["effectiveness"] * row[u] for u in ("prevalence", "prevalence_needed")]
    assert 3.2 * left[1] / left[0] == approx(2.5)
    assert "need rates by age" in summary(saved(SHEET), "--target-rate", 0).err


def test_summary_gives_no_use_needed_where_the_model_does_not_apply(summary, saved):
    sheet = "place,tfr,any method,female sterilisation\nA,2.6,93,90\nB,2.6,98,98\nC,2,98,98\n"
    rows = summary(saved(sheet), "--target-tfr", 2.5).rows
    assert [row["status"] for row in rows] == ["reachable", "model does not apply", "already met"]
    assert [row["prevalence_needed"] for row in rows[1:]] == [None, None]


@pytest.mark.parametrize("command", ["summary", "inspect"])
@pytest.mark.parametrize(
    "content, advice",
    [
        ("State,Total fertilty rate,Any method (%)\nA,3,50\n", '"tfr=Total fertilty rate"'),
        ("State,TFR,Any metod (%)\nA,3,50\n", '"using=Any metod (%)"'),
        ("State,Fertility rate,Any method (%)\nA,3,50\n", '"tfr=Fertility rate"'),
    ],
)
def test_a_faulty_fact_sheet_gets_no_advice_about_ages(cli, saved, command, content, advice):
    result = cli(command, saved(content))
    assert result.status == 2 and advice in result.err
    assert not re.search(r"\b(ages?|asfr)\b", result.out + result.err)


def test_the_advice_on_a_misspelt_heading_works(summary, saved):
    (row,) = summary(saved("State,TRF,Any method (%)\nA,3,50\n"), "--column", "tfr=TRF").rows
    assert (row["tfr"], row["prevalence"]) == (3, 0.5)


@pytest.mark.parametrize(
    "content",
    [
        "Umar,Fertility rate,using\n20-24,-0.2,0.3\n25-29,0.2,0.5\n30-34,0.1,0.6\n",
        "group,couples,using,fertility\nA,100,30,-0.2\n",
    ],
)
def test_other_faulty_tables_are_not_taken_for_fact_sheets(cli, saved, content):
    result = cli("summary", saved(content))
    assert result.status == 2 and "total fertility rate" not in result.err


def test_inspect_shows_the_roles(cli, saved):
    result = cli("inspect", saved(SHEET))
    assert result.status == 0 and "female_sterilised" in result.out and "Eastmark" in result.out


@pytest.mark.parametrize("name", BY_AGE)
def test_other_chapters_point_to_this_one(name, saved):
    with pytest.raises(InputError, match="needs rates by age.*`states`"):
        chapter(name).read(saved(SHEET))


def test_the_run_page_names_the_chapter_by_its_title(tmp_path):
    (tmp_path / "data").write_text(SHEET)
    request = {"action": "understand", "files": {"data": "a.csv"}, "options": {}}
    refused = json.loads(reply(json.dumps(request | {"chapter": "varanasi"}), str(tmp_path)))
    assert chapter("states").about["title"] in refused["error"]
    understood = json.loads(reply(json.dumps(request | {"chapter": "states"}), str(tmp_path)))
    assert understood["choices"] == [["Eastmark", "2019-21"]]


def test_the_books_own_rows_are_all_sound():
    states = chapter("states")
    assert len(states.read(location=None)) == len(states.table("input.csv"))
