"""The layouts of real downloads, and the advice that a refusal gives."""

import numpy as np
import pandas as pd
import pytest
from helpers import ASFR, GROUPS, NLX, NRR, advised, rates
from pytest import approx

from paperlib import InputError, read
from paperlib.inputs.chapters import chapter

FERTILITY = rates().drop(columns="nLx")
MX = pd.DataFrame(
    {"age": [0, 1, *range(5, 90, 5)], "mx": [0.04, 0.004, *0.001 * 1.3 ** np.arange(17)]}
)
WITH_MX = read(FERTILITY, mortality=MX).one().data.net_maternity.nrr


@pytest.mark.parametrize(
    "data, deaths, cause",
    [
        (FERTILITY.assign(**{"Fertility, adjusted": 1.1 * ASFR}), MX, "2 columns look like asfr"),
        (FERTILITY.set_axis(["age", "Tasa"], axis=1), MX, "no column asfr"),
        (FERTILITY.assign(asfr=1e5 * ASFR), MX, "more than a birth"),
        (FERTILITY, MX.set_axis(["age", "Value"], axis=1), "numbers that nothing names"),
        (FERTILITY, MX.set_axis(["age", "Taux"], axis=1), "no column mx"),
        (FERTILITY, MX.assign(mx=1e5 * MX["mx"]), "is above 1"),
        (FERTILITY, MX.assign(**{"Death rate, smoothed": MX["mx"] / 2}), "2 columns look like mx"),
        (pd.concat(FERTILITY.assign(Variant=v) for v in "AB"), MX, "has variants"),
        (pd.concat(FERTILITY.assign(Cohort=c) for c in (1950, 1960)), MX, "for each Cohort"),
        (pd.concat(FERTILITY.assign(Ward=w) for w in (7, 8)), MX, "for each Ward"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusals_advice_leads_to_the_answer(summary, saved, data, deaths, cause):
    arguments = [saved(data), "--mortality", saved(deaths, "deaths.csv")]
    refused = summary(*arguments)
    assert refused.status == 2 and cause in refused.err
    assert summary(*arguments, *advised(refused.err)[0]).rows[0]["nrr"] == approx(WITH_MX)


@pytest.mark.parametrize(
    "option, status",
    [
        ("--sheet Data", 0),
        ("--death-units per-1000", 0),
        ("--shares percent", 0),
        ("--column ignore=Notes", 0),
        ("--mortality-sheet Data", 2),
        ("--rates married", 2),
        ("--column asfr=Rate", 2),
        ("--mortality-column mx=Value", 2),
        ("--where Sex=Female", 2),
    ],
)
def test_an_option_that_changes_nothing_is_named(summary, saved, option, status):
    result = summary(saved(rates()), *option.split())
    assert result.status == status
    assert option.split()[0] in result.err and "changes nothing" in result.err


def test_every_column_is_used_or_listed():
    extra = {f"Extra {letter}": 3.5 for letter in "abcdef"}
    across = pd.DataFrame(
        [
            {
                "Country": "A",
                **dict(zip(GROUPS, ASFR, strict=True)),
                "SRB": 1.12,
                **extra,
                "Notes": "x",
            }
        ]
    )
    found = read(across, mortality=rates()[["age", "nLx"]])
    assert found.one().data.share_female == approx(1 / 2.12)
    assert any(all(name in notice for name in [*extra, "Notes"]) for notice in found.notices)


def test_a_column_of_numbers_is_not_the_place():
    across = pd.DataFrame([{"All ages": 71.5, "Size": 12, **dict(zip(GROUPS, ASFR, strict=True))}])
    assert read(across).one().location == ""


@pytest.mark.parametrize("scale, word", [(1e-3, "unit of mx"), (25, "unit of mx")])
def test_survival_that_no_population_has_had_gets_a_warning(scale, word):
    notices = read(FERTILITY, mortality=MX.head(12).assign(mx=MX["mx"] * scale)).notices
    assert any(notice.startswith("Warning") and word in notice for notice in notices)


def test_births_are_of_both_sexes_and_deaths_of_women():
    rows = [
        rates(Sex=sex)
        .assign(
            births=1000 * ASFR * part, women=1000 if sex == "Female" else np.nan, nLx=NLX * alive
        )
        .drop(columns="asfr")
        for sex, part, alive in (("Male", 0.52, 0.9), ("Female", 0.48, 1), ("Total", 1, 0.95))
    ]
    for table in (pd.concat(rows), pd.concat(rows[:2])):
        assert read(table).one().data.net_maternity.nrr == approx(NRR)


def test_any_label_can_be_chosen_by():
    parts = {"Total": 1, "None": 1.5, "Secondary": 0.5}
    table = pd.concat(rates(Education=name).assign(asfr=ASFR * k) for name, k in parts.items())
    assert read(table).one().data.tfr == approx(5 * ASFR.sum())
    assert read(table, where="education=secondary").one().data.tfr == approx(2.5 * ASFR.sum())
    with pytest.raises(InputError, match="Did you mean 'Secondary'"):
        read(table, where="Education=Secundary")


def test_the_mortality_file_has_its_own_sheet(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "life.xlsx") as book:
        MX.assign(mx=2 * MX["mx"]).to_excel(book, sheet_name="1990", index=False)
        MX.to_excel(book, sheet_name="2020", index=False)
    found = read(FERTILITY, mortality=path, mortality_sheet="2020")
    assert found.one().data.net_maternity.nrr == approx(WITH_MX)


def test_one_place_in_two_cases_or_unicode_forms_is_one_place():
    names = ["Côte d'Ivoire"] * 3 + ["CÔTE D'IVOIRE"] * 2 + ["Co\u0302te d'Ivoire"] * 2
    assert read(rates(location=names)).one().location == "Côte d'Ivoire"


@pytest.mark.parametrize(
    "asked", ["Republic of Korea", "south korea", "South_Korea", "Korea, Rep."]
)
def test_a_country_is_found_by_its_other_names(asked):
    assert chapter("world").read(location=asked).one().location.replace("_", " ") == "South Korea"


def test_inspect_shows_what_was_understood(cli, saved):
    text = "Births\nState,Year,ASFR per 1000,,Notes\n,,15-24,25-34,35-44\n".replace(
        ",,Notes", ",,,Notes"
    )
    result = cli("inspect", saved(text + "Goa,2020,100,150,30,x\nAssam,2021,90,140,20,y\n"))
    assert result.status == 0
    for said in (
        "age=C2:E3",
        "heading=A2:F3",
        "per 1,000",
        "not used",
        "Goa, Assam",
        "2020, 2021",
        "0.15",
    ):
        assert said in result.out


def test_inspect_shows_the_columns_of_a_file_that_is_refused(cli, saved):
    result = cli("inspect", saved(rates().assign(asfr=-ASFR)))
    assert result.status == 2 and "nLx" in result.out and "is negative" in result.err
