"""Made-up surveys, laid out as downloads and pasted reports have them."""

import pytest
from pytest import approx

FACTS = {
    "Population below age 15 years (%)": "21.0 29.0 28.0 30.0",
    "Women age 20-24 years married before age 18 years (%)": "22.0 33.0 31.0 36.0",
    "Total fertility rate (children per woman)": "1.7 2.5 2.3 2.8",
    "Adolescent fertility rate for women age 15-19 years": "41 64 61 72",
    "Any method (%)": "63.0 56.0 58.0 49.0",
    "Any modern method (%)": "50.0 45.0 46.0 38.0",
    "Female sterilization (%)": "20.0 30.0 27.0 25.0",
}
OTHERS = {f"Households with {'many ' * i}things (%)": "9 8 8 7" for i in range(40)}
RATES = """\
15-19 0.027 0.049 0.043
20-24 0.124 0.186 0.165
25-29 0.114 0.127 0.122
30-34 0.046 0.048 0.047
35-39 0.012 0.014 0.013
40-44 0.002 0.004 0.003
45-49 0.000 0.001 0.001
"""


@pytest.fixture
def read_text(summary, saved):
    return lambda text, *options: summary(saved(text), *options)


def figures(result):
    assert result.status == 0, result.err
    return sorted((row["tfr"], round(row["prevalence"], 3)) for row in result.rows)


@pytest.mark.parametrize("heading, first", [("", 0), ("S.No", 1)])
def test_row_numbers_beside_indicators_are_no_ages(read_text, heading, first):
    rows = [
        f"{number},{name},{values.replace(' ', ',')}\n"
        for number, (name, values) in enumerate((FACTS | OTHERS).items(), first)
    ]
    header = f"{heading},Indicator,NFHS-5 Urban,NFHS-5 Rural,NFHS-5 Total,NFHS-4 Total\n"
    assert figures(read_text(header + "".join(rows))) == [(2.3, 0.58), (2.8, 0.49)]


@pytest.mark.parametrize("section", ["", "Population and Household Profile "])
def test_a_fact_sheet_from_a_pdf_asks_only_which_total_is_meant(read_text, section):
    rows = [f"{number}. {name} {row}\n" for number, (name, row) in enumerate(FACTS.items(), 20)]
    top = "Eastmark - Key Indicators\nIndicators NFHS-5 (2019-21) NFHS-4 (2015-16)\n"
    text = f"{top}{section}Urban Rural Total Total\n{''.join(rows)}"
    refused = read_text(text)
    assert refused.status == 2 and "ignore=#5" in refused.err
    assert figures(read_text(text, "--column", "ignore=#5")) == [(2.3, 0.58)]


def test_a_row_of_hashtags_is_no_heading(read_text):
    text = (
        "CountryName,Indicator,Value,Precision,SurveyYear,IndicatorOrder\n"
        "#country+name,#indicator+name,#indicator+value+num,#indicator+precision,#date+year,\n"
        "Norvia,Total fertility rate 15-49,3.4,1,2016,11763080\n"
        "Norvia,Married women currently using any method of contraception,41.5,1,2016,32633010\n"
    )
    assert figures(read_text(text)) == [(3.4, 0.415)]


def test_a_column_called_unit_may_hold_places(read_text):
    text = (
        "unit,indicator,value\n"
        "Eastmark,Total fertility rate,2.3\nEastmark,Any method (%),58\n"
        "Westmark,Total fertility rate,3.1\nWestmark,Any method (%),44\n"
    )
    assert figures(read_text(text, "--location", "Westmark")) == [(3.1, 0.44)]


def test_a_table_of_rates_is_pasted_with_its_titles_and_totals(read_text):
    titles = (
        "Table 4.1 Current fertility\n"
        "Age-specific and total fertility rates, and crude birth rates for the 3 years "
        "preceding the survey, by residence, Eastmark, 2019-21\n"
    )
    totals = "TFR (15-49) 1.63 2.14 1.97\nCBR 14.0 18.6 17.1\n"
    result = read_text(f"{titles}Age Urban Rural Total\n{RATES}{totals}", "--location", "Total")
    assert [row["tfr"] for row in result.rows] == approx([1.97]), result.err


def test_rates_are_of_their_period_and_not_of_their_survey(read_text):
    rows = [f"2010,1995,{row.split()[0]},{row.split()[3]}\n" for row in RATES.splitlines()]
    (row,) = read_text("survey_year,period,age,asfr\n" + "".join(rows)).rows
    assert int(row["year"]) == 1995


def test_prevalence_may_name_its_ages(read_text):
    text = "Entity,Year,TFR,Contraceptive prevalence ages 15-49\nNorvia,2015,5.4,22.5\n"
    assert figures(read_text(text)) == [(5.4, 0.225)]
