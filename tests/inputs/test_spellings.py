"""One known population, in the headings and layouts of many publishers. All figures are made up."""

import numpy as np
import pandas as pd
import pytest
from helpers import AGE, ASFR, GROUPS, NLX, SURVEY, rates, sheet
from pytest import approx

from paperlib import InputError, LifeTable, read
from paperlib.app.summary import summary

WOMEN = SURVEY["women"].to_numpy()
BIRTHS, PER_1000 = ASFR * WOMEN, 1000 * ASFR
FERTILITY = rates().drop(columns="nLx")
START = np.array([0, 1, *range(5, 90, 5)])
QX = np.array([0.04, 0.015, *0.004 * 1.3 ** np.arange(17)])
WIDTH = np.diff(START, append=90)
LIVES = LifeTable.from_qx(START, QX, WIDTH)
NRR = read(FERTILITY, mortality=pd.DataFrame({"age": START, "qx": QX})).one().data.net_maternity.nrr


def text(*rows):
    return sheet(rows).to_csv(index=False, header=False)


def down(*header, columns):
    """A table with these rows above these columns."""
    return text(*header, *zip(*columns, strict=True))


def figures(source, **options):
    return summary(read(source, **options)).iloc[0]


def by_age(*headings_and_columns):
    headings, columns = headings_and_columns[::2], headings_and_columns[1::2]
    return down(["Age", *headings], columns=[GROUPS, *columns])


FERTILITY_FILES = {
    "counts in thousands and millions": by_age(
        "Births ('000)", BIRTHS / 1e3, "Female population (millions)", WOMEN / 1e6
    ),
    "counts in lakhs": by_age("Registered births", BIRTHS, "Women (lakhs)", WOMEN / 1e5),
    "all births beside their orders": by_age(
        "All births", BIRTHS, "1st", BIRTHS / 2, "2nd+", BIRTHS / 2, "Women", WOMEN
    ),
    "births of girls alone": by_age("Female births", BIRTHS / 2.05, "Women", WOMEN),
    "a rate of girls alone": by_age("Female births per 1,000 women", PER_1000 / 2.05),
    "boys and girls to be added": by_age(
        "Female births", 0.49 * BIRTHS, "Male births", 0.51 * BIRTHS, "Women", WOMEN
    ),
    "a multiplier": by_age("ASFR (x 1000)", PER_1000),
    "brackets for few cases": by_age("ASFR", [f"[{rate}]" for rate in ASFR]),
    "flags and footnotes": down(
        ["Age", "ASFR 1/"], columns=[[f"{g} 2/" for g in GROUPS], [f"{r:g}p" for r in PER_1000]]
    ),
    "words for missing": text(
        ["Age", "Fertility rate"],
        ["Under 15", "Not Available"],
        *zip(GROUPS, PER_1000, strict=True),
    ),
    "number and rate below births": down(
        ["Age", "Births", "", "Women"],
        ["", "Number", "Rate", "Number"],
        columns=[GROUPS, BIRTHS, PER_1000, WOMEN],
    ),
    "an empty label beside the value": by_age("OBS_VALUE", ASFR, "Observation value", [""] * 7),
    "codes before labels": text(
        ["DATAFLOW", "MEASURE: Measure", "AGE: Age", "OBS_VALUE"],
        *(["FERTILITY_AGE", "1: Births", g, b] for g, b in zip(GROUPS, BIRTHS, strict=True)),
        *(["FERTILITY_AGE", "2: Population", g, w] for g, w in zip(GROUPS, WOMEN, strict=True)),
    ),
    "indicators below Geography": down(
        ["Geography", "Norvia", ""],
        ["Characteristics", 2019, 2020],
        columns=[[f"Fertility rate, females {a} to {a + 4} years 5" for a in AGE], *[PER_1000] * 2],
    ),
    "spaces for dashes": text([group.replace("-", " ") for group in GROUPS], ASFR),
    "R's names": text(["country", *(f"X{a}.{a + 4}" for a in AGE)], ["Norvia", *PER_1000]),
    "French": text(
        ["Taux de fécondité (pour 10 000 femmes)"],
        ["Année", *(f"{a} à {a + 4} ans" for a in AGE)],
        *([f"{year} (p)", *10 * PER_1000] for year in (2020, 2021)),
    ),
    "German": down(
        ["Alter", 2019, 2020], columns=[[f"{a} bis unter {a + 5} Jahre" for a in AGE], ASFR, ASFR]
    ),
    "a plain label that looks like an indicator": text(
        ["Age", "Marital status", "Fertility rate"],
        *([g, "Married", 2 * rate] for g, rate in zip(GROUPS, ASFR, strict=True)),
        *([g, "Total", rate] for g, rate in zip(GROUPS, ASFR, strict=True)),
    ),
    "sections of numbers and rates": text(
        ["Year", *GROUPS], ["Number"], [2020, *BIRTHS], ["Rate per 1,000"], [2020, *PER_1000]
    ),
    "sections headed over the numbers": text(
        ["Year", *GROUPS],
        ["", "Live births"],
        [2020, *BIRTHS],
        ["", "Live births per 1,000 women"],
        [2020, *PER_1000],
    ),
    "the unit in a note": by_age("ASFR", 10 * PER_1000) + "Note: rates are per 10,000 women\n",
    "a unit before the age": text([f"ASFR per 10,000: {g}" for g in GROUPS], 10 * PER_1000),
    "a quantity before the age": text(
        [f"{name}: {g}" for name in ("Births", "Women") for g in GROUPS], [*BIRTHS, *WOMEN]
    ),
    "ages in codes": down(
        ["series", "value"], columns=[[f"ASFR_Y{a:03}_{a + 4:03}" for a in AGE], ASFR]
    ),
    "under 18 within under 20": text(
        ["Year", "Under 18", "Under 20", *GROUPS[1:]], [2020, 9, *PER_1000]
    ),
}


@pytest.mark.parametrize("name", FERTILITY_FILES)
def test_fertility(saved, name):
    found = figures(saved(FERTILITY_FILES[name]), mortality=LIVES)
    assert (found["tfr"], found["nrr"]) == approx((5 * ASFR.sum(), NRR))


@pytest.mark.parametrize(
    "first, last",
    [
        ("u20", "45p"),
        ("19 and under", "over 45"),
        ("below 20", ">=45"),
        ("younger than 20", "45 years and upwards"),
        ("Y_LT20", "Y_GE45"),
    ],
)
def test_the_first_and_last_ages_are_read_inside_a_name(saved, first, last):
    names = [f"ASFR {age}" for age in (first, *GROUPS[1:-1], last)]
    across = text(["Year", *names], [2020, *ASFR])
    for content in (across, down(["Indicator", "Value"], columns=[names, ASFR])):
        assert figures(saved(content), mortality=LIVES)["nrr"] == approx(NRR)


def test_a_heading_that_continues_the_ages_is_not_passed_over(saved):
    path = saved(text(["Year", *GROUPS, "50 ou davantage"], [2020, *ASFR, 0.001]))
    assert figures(path)["tfr"] == approx(5 * (ASFR.sum() + 0.001))
    assert figures(path, column="ignore=50 ou davantage")["tfr"] == approx(5 * ASFR.sum())


def test_a_sex_ratio_in_a_row_below_the_ages(saved):
    path = saved(by_age(2020, ASFR) + "Sex ratio at birth,1.12\n")
    assert figures(path, mortality=LIVES)["nrr"] == approx(NRR * 2.05 / 2.12)


def test_inspect_shows_a_life_table_that_stands_alone(cli, saved):
    path = saved(down(["Age", "m_qx (%)", "f_qx (%)"], columns=[START, 120 * QX, 100 * QX]))
    shown = cli("inspect", path)
    assert shown.status == 0 and "Life table" in shown.out and "0.96" in shown.out
    assert "not used" in shown.out and "in per cent" in shown.out
    assert "Give it as --mortality" in cli("summary", path).err


def long_table(indicators):
    rows = (
        [name, *pair] for name, of in indicators.items() for pair in zip(START, of, strict=True)
    )
    return text(["Indicator", "Age", "Value"], *rows)


YEARS_LEFT = np.cumsum(LIVES.nLx[::-1])[::-1]
MORTALITY_FILES = {
    "a multiplier before the symbol": down(
        ["Age", "1000 qx (males)", "1000 qx (females)"], columns=[START, 1200 * QX, 1000 * QX]
    ),
    "years as a unit": down(
        ["", "Males", "", "Females", ""],
        ["Age", "qx", "ex", "qx", "ex"],
        ["years", "rate", "years", "rate", "years"],
        columns=[START, 1.2 * QX, YEARS_LEFT, QX, YEARS_LEFT],
    ),
    "sexes centred over their columns": down(
        ["", "", "Males", "", "", "Females", ""],
        ["Age", "qx", "dx", "ex", "qx", "dx", "ex"],
        columns=[START, 1.2 * QX, QX, YEARS_LEFT, QX, QX, YEARS_LEFT],
    ),
    "letters for the sexes": down(
        ["Probability of dying"], ["Age", "M", "F"], columns=[START, 1.2 * QX, QX]
    ),
    "the chance of surviving": down(["Age", "npx"], columns=[START, 1 - QX]),
    "Tx described as person-years": long_table(
        {"nLx - person-years lived": LIVES.nLx, "Tx - person-years lived above x": YEARS_LEFT}
    ),
    "a symbol in brackets": long_table(
        {"Years lived in the interval (Lx)": LIVES.nLx, "Margin of error (m.e.(qx))": QX / 9}
    ),
    "codes": long_table({"LIFEXP": YEARS_LEFT, "PROBDEATH": QX}),
}


@pytest.mark.parametrize("name", MORTALITY_FILES)
def test_mortality(saved, name):
    assert figures(FERTILITY, mortality=saved(MORTALITY_FILES[name]))["nrr"] == approx(NRR)


def test_naming_the_column_of_values_keeps_the_indicators_apart(saved):
    path = saved(long_table({"Life expectancy": YEARS_LEFT, "qx": QX, "Survivors": LIVES.lx[:-1]}))
    assert figures(FERTILITY, mortality=path, mortality_column="qx=Value")["nrr"] == approx(NRR)


def test_a_fault_in_a_life_table_that_serves_all_is_told_once(saved):
    years = pd.concat(FERTILITY.assign(year=year) for year in range(2000, 2010))
    with pytest.raises(InputError) as refused:
        read(years, mortality=saved(down(["age", "qx"], columns=[START[1:], QX[1:]])))
    assert str(refused.value).count("starts at age 1") == 1


def test_the_sheet_for_women_is_found_by_its_name(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "lives.xlsx") as book:
        for name, factor in (("Persons", 1.1), ("Males", 1.2), ("Females", 1)):
            table = pd.DataFrame({"age": START, "qx": factor * QX})
            table.to_excel(book, sheet_name=name, index=False)
    assert figures(FERTILITY, mortality=path)["nrr"] == approx(NRR)
    with pytest.raises(InputError, match="men only"):
        read(FERTILITY, mortality=path, mortality_sheet="Males")


@pytest.mark.parametrize(
    "rows, boys_per_girl",
    [
        ([["Sex ratio at birth (male births per female births)"], [1.12]], 1.12),
        ([["Sex ratio at birth (females per 1,000 males)"], [1047]], 1 / 1.047),
        ([["Female births per 100 male births"], [102]], 1 / 1.02),
        ([["Girls per 100 boys"], [89]], 1 / 0.89),
        ([["Males per 1,000 females"], [1120]], 1.12),
        ([["Percent male births"], [52]], 52 / 48),
        ([["Sex ratio of the total population", "Sex ratio at birth"], [1020, 900]], 1 / 0.9),
    ],
)
def test_a_sex_ratio_is_read_the_way_round_that_it_is_stated(saved, rows, boys_per_girl):
    ratios = saved(text(["State", *rows[0]], ["Norvia", *rows[1]]))
    assert figures(rates(), sex_ratio=ratios)["nrr"] == approx(ASFR @ NLX / (1 + boys_per_girl))


def test_a_place_is_matched_to_its_own_total_and_never_to_anothers_part(saved):
    header = ["Sex ratio at birth"], ["State", "Total", "Rural"]
    ratios = saved(text(*header, ["Norvia", 900, 880]))
    assert figures(rates(state="Norvia"), sex_ratio=ratios)["nrr"] == approx(ASFR @ NLX * 9 / 19)
    parts = pd.concat(rates(state=s, residence=r) for s in "AB" for r in ("Rural", "Urban"))
    others = saved("state,residence,srb\nC,Rural,900\nD,Urban,950\n", "others.csv")
    with pytest.raises(InputError, match="no such location"):
        read(parts, sex_ratio=others)


COUPLES = {"Couples": [5000, 8000], "Per cent protected": [20, 55], "Fertility": [300, 220]}


@pytest.mark.parametrize(
    "content",
    [
        text(
            ["Age", "15-24", "25-34", "35-44"],
            *([k, *v, v[1] * (k != "Couples")] for k, v in COUPLES.items()),
        ),
        down(
            ["Age", "Couples", "CPR (%)", "ASMFR"], columns=[["15-24", "25-34"], *COUPLES.values()]
        ),
    ],
    ids=["ages across", "prevalence for protection"],
)
def test_couples(saved, content):
    effectiveness = 0.9 if "CPR" in content else 1
    assert figures(saved(content))["share_protected"] == approx(effectiveness * 5400 / 13_000)


@pytest.mark.parametrize(
    "wives, scale", [("Distribution of married women (%)", 100), ("Number of wives", 13_700)]
)
def test_wives(saved, wives, scale):
    share, eligible = WOMEN / WOMEN.sum(), np.linspace(0, 0.9, 7)
    plain = by_age("married_share", share, "marital_fertility", ASFR, "eligible", eligible)
    typed = by_age(
        wives, scale * share, "ASMFR", PER_1000, "Eligible for sterilisation (%)", 100 * eligible
    )
    drops = [figures(saved(content))["greatest_drop"] for content in (plain, typed)]
    assert drops[1] == approx(drops[0])


def test_the_fertility_of_married_women_is_multiplied_by_their_share(saved):
    married = SURVEY["married"]
    content = by_age("Married (%)", 100 * married, "Fertility of married women", ASFR / married)
    assert figures(saved(content))["tfr"] == approx(5 * ASFR.sum())


def test_a_named_column_of_unreadable_ages_is_refused_for_its_ages(saved):
    content = down(["Umri", "Kiwango"], columns=[[f"kundi {c}" for c in "ABCDEFG"], ASFR])
    with pytest.raises(InputError, match="cannot read the age 'kundi A'"):
        read(saved(content), column=["age=Umri", "asfr=Kiwango"])
