"""Made-up figures in the layouts of the files that demographers download."""

import gzip

import numpy as np
import pandas as pd
import pytest
from helpers import AGE, ASFR, GROUPS, NLX, NRR, sheet
from pytest import approx

from paperlib import InputError, model_life_table, read
from paperlib.app.summary import summary

SURVIVAL = pd.DataFrame({"age": GROUPS, "nLx": NLX})
PER_1000 = [f"{1000 * rate:g}" for rate in ASFR]
MODEL = model_life_table("west", e0=70)
MODEL_NRR = ASFR @ MODEL.person_years([*AGE, 50]) / 2.05


def lines(*rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def nrr(path, **options):
    found = read(path, **{"mortality": SURVIVAL, **options})
    assert not found.problems
    return {(one.location, one.year): one.data.net_maternity.nrr for one in found}


def wpp_sheet(columns, *rows):
    titles = (
        [[]] * 4 + [["United Nations"], [], ["World Population Prospects (made up)"]] + [[]] * 9
    )
    labels = ["Index", "Variant", "Region, subregion, country or area *", "Notes", "Location code"]
    return sheet([*titles, [*labels, "Type", "Year", *columns], *rows])


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_wpp_fertility_workbook(tmp_path, suffix):
    values = [0, *1000 * ASFR, 0]
    rows = wpp_sheet(
        ["10-14", *GROUPS, "50-54"],
        [1, "Estimates", "WORLD", "", 900, "World", 2020, *values],
        [2, "Estimates", "Income groups", "a", 1802, "Label/Separator", "", *["..."] * 9],
        [3, "Estimates", "Korea, Upper", "", 408, "Country/Area", 2020, *values],
        [4, "Estimates", "Korea, Upper", "", 408, "Country/Area", 2021, *np.multiply(values, 2)],
    )
    path = tmp_path / f"wpp.{suffix}"
    (rows.to_excel if suffix == "xlsx" else rows.to_csv)(path, header=False, index=False)
    assert nrr(path) == approx(
        {("WORLD", 2020): NRR, ("Korea, Upper", 2020): NRR, ("Korea, Upper", 2021): 2 * NRR}
    )
    assert nrr(path, location=408, year=2021) == approx({("Korea, Upper", 2021): 2 * NRR})


def test_wpp_life_table_workbook(tmp_path):
    mx, widths = -np.diff(MODEL.lx) / MODEL.nLx, [*np.diff(MODEL.edges)[:-1], -1]
    rows = [
        [i, "Estimates", "Alpha", "", 1, "Country/Area", 2020, *row]
        for i, row in enumerate(zip(MODEL.edges[:-1], widths, mx, strict=True))
    ]
    columns = ["Age (x)", "Age interval (n)", "Central death rate m(x,n)"]
    wpp_sheet(columns, *rows).to_excel(path := tmp_path / "life.xlsx", header=False, index=False)
    fertility = pd.DataFrame({"age": GROUPS, "asfr": ASFR})
    assert nrr(fertility, mortality=path) == approx({("", None): MODEL_NRR}, rel=1e-3)


def test_wpp_bulk_csv(saved):
    header = "LocID,Location,VarID,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,ASFR,PASFR"
    rows = [
        [4, "Alpha", 2, variant, 2030, 2030.5, group, age, 5, scale * rate, 100 * rate / ASFR.sum()]
        for variant, scale in (("High", 1200), ("Medium", 1000), ("Low", 800))
        for group, age, rate in zip(GROUPS, AGE, ASFR, strict=True)
    ]
    path = saved(gzip.compress(lines([header], *rows).encode()), "wpp.csv.gz")
    assert nrr(path) == approx({("Alpha", 2030): NRR})
    assert nrr(path, variant="low") == approx({("Alpha", 2030): 0.8 * NRR})


def portal(indicator):
    header = "\ufeffIndicatorName,LocationId,Location,Time,Variant,Sex,AgeStart,AgeEnd,Age,Value"
    rows = [
        [indicator, 4, "Alpha", 2020, variant, "Both sexes", age, age + 4, group, scale * rate]
        for variant, scale in (("95% lower bound", 900), ("Median", 1000))
        for group, age, rate in zip(GROUPS, AGE, ASFR, strict=True)
    ]
    return lines([header], *rows)


def test_un_data_portal(saved):
    path = saved(portal("Fertility rates by age of mother (5-year)"))
    assert nrr(path) == approx({("Alpha", 2020): NRR})


@pytest.mark.parametrize("code", [[], ["SWE"]])
def test_human_fertility_database(saved, code):
    ages, single = ["12-", *range(13, 55), "55+"], [0] * 3 + [*np.repeat(ASFR, 5)] + [0] * 6
    rows = [
        ["", *code, year, f"{age:>6}", f"{rate:.5f}"]
        for year in (1990, 1991)
        for age, rate in zip(ages, single, strict=True)
    ]
    title = [["Period fertility rates by calendar year and age"], ["Last modified: 01/01/2020"]]
    text = lines(*title, [*["Code"] * len(code), "Year", "Age", "ASFR"], *rows, separator="   ")
    place = "".join(code)
    assert nrr(saved(text, "asfrRR.txt")) == approx({(place, 1990): NRR, (place, 1991): NRR})


@pytest.mark.parametrize("width", [1, 5])
def test_human_mortality_database(saved, width):
    table = MODEL if width == 5 else MODEL.regrouped(np.arange(102))
    starts, ends = table.edges[:-1].astype(int), table.edges[1:].astype(int) - 1
    ages = [f"{a}" if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True)]
    ages[-1] = f"{starts[-1]}+"
    rows = [[1914, age, *"." * 8] for age in ages] + [
        [1990, age, 0.01, 0.05, 2.5, round(1e5 * lx), 10, round(1e5 * lived), 5000, 50]
        for age, lx, lived in zip(ages, table.lx, table.nLx, strict=False)
    ]
    title = [["Made-up, Life tables (period 5x1), Females\tLast modified: 01 Jan 2020"], []]
    text = lines(
        *title,
        ["", "", "Year", "Age", "mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "ex"],
        *rows,
        separator="    ",
    )
    fertility = pd.DataFrame({"year": 1990, "age": GROUPS, "asfr": ASFR})
    assert nrr(fertility, mortality=saved(text)) == approx({("", 1990): MODEL_NRR}, rel=1e-5)
    with pytest.raises(InputError, match="men only"):
        read(fertility, mortality=saved(text.replace("Females", "Males")))


def test_dhs_statcompiler(saved):
    header = [f"Age specific fertility rate: {group}" for group in GROUPS]
    text = lines(
        [],
        [],
        ["Country", "Survey", *header, "Total fertility rate 15-49"],
        ["India", "2019-21 DHS", *PER_1000, 2.9],
        ["India", "2015-16 DHS", *PER_1000, 2.9],
        [],
        ["Age specific fertility rate: 15-19", "Rate for the three years before the survey"],
        ["Made up in the layout of STATcompiler. December 20 2026"],
    )
    assert nrr(saved(text)) == approx({("India", 2019): NRR, ("India", 2015): NRR})


@pytest.mark.parametrize(
    "header",
    [
        [["Age group", "Total", "Rural", "Urban"]],
        [["Age group", "ASFR total", "ASFR rural", "ASFR urban"]],
        [["Age group", "ASFR", "", ""], ["", "Total", "Rural", "Urban"]],
    ],
)
def test_srs_table_as_typed(saved, header):
    rows = [[g, 1000 * rate, 1100 * rate, 800 * rate] for g, rate in zip(GROUPS, ASFR, strict=True)]
    text = lines(
        ["Age-specific fertility rates by residence"], *header, *rows, ["TFR", 3, 3.2, 2.3]
    )
    lakhs = [f"{years:.2f},000".replace(".", ",") for years in NLX]
    survival = lines(["Age", "nLx"], *zip(GROUPS, lakhs, strict=True), separator="\t")
    found = nrr(saved(text), mortality=saved(survival, "life.txt"), sex_ratio=918)
    total = ASFR @ NLX * 918 / 1918
    expected = {("Total", None): total, ("Rural", None): 1.1 * total, ("Urban", None): 0.8 * total}
    assert found == approx(expected)


def test_an_unquoted_comma_in_a_name_is_part_of_it(saved):
    names = ["Alpha, Upper", "Beta", "Gamma"]
    path = saved(lines(["Country", "Year", *GROUPS], *([one, 2020, *PER_1000] for one in names)))
    assert summary(read(path, mortality=SURVIVAL))["location"].tolist() == names
