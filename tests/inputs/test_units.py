import numpy as np
import pandas as pd
import pytest
from helpers import AGE, ASFR, GROUPS, NLX, NRR, rates
from pytest import approx

from paperlib import InputError, model_life_table, read

FERTILITY = rates().drop(columns="nLx")


def result(source, **options):
    found = read(source, **options)
    return found.one().data.net_maternity.nrr, "\n".join(found.notices)


@pytest.mark.parametrize(
    "ratio, female",
    [
        (1.05, 1 / 2.05),
        (105, 1 / 2.05),
        (918, 918 / 1918),
        (0.487, 0.487),
        ("1000:1047", 1047 / 2047),
    ],
)
def test_each_form_of_sex_ratio(ratio, female):
    nrr, notices = result(rates(), sex_ratio=ratio)
    assert nrr == approx(ASFR @ NLX * female)
    assert f"{1 / female - 1:.3f} boys per girl" in notices


@pytest.mark.parametrize("ratio", [0, -1, 0.95, 1047, "nan"])
def test_an_ambiguous_sex_ratio_is_refused(ratio):
    with pytest.raises(InputError, match="fits no usual form"):
        read(rates(), sex_ratio=ratio)


@pytest.mark.parametrize(
    "columns",
    [
        {"net_maternity": ASFR * NLX / 2.05},
        {"maternity": ASFR / 2.05, "nLx": NLX},
        {"births": ASFR * 4000, "women": 4000, "nLx": NLX},
        {"asmfr": 2 * ASFR, "married": 0.5, "nLx": NLX},
        {"asmfr": 2000 * ASFR, "married": 50, "nLx": NLX},
    ],
)
def test_each_form_of_fertility(columns):
    nrr, notices = result(pd.DataFrame({"age": AGE, **columns}))
    assert nrr == approx(NRR) and "Warning" not in notices


@pytest.mark.parametrize("column", ["nLx", "lx", "qx", "mx"])
@pytest.mark.parametrize("scale", [1, 1000])
def test_each_form_of_survival_on_another_grouping(column, scale):
    table = model_life_table("south", 16)
    deaths = -np.diff(table.lx)
    values = {
        "nLx": table.nLx,
        "lx": table.lx[:-1],
        "qx": deaths / table.lx[:-1],
        "mx": deaths / table.nLx,
    }
    life = pd.DataFrame({"age": table.edges[:-1], column: scale * values[column]})
    single = pd.DataFrame({"age": np.arange(15, 50), "asfr": np.repeat(ASFR, 5)})
    expected = result(FERTILITY, mortality="south:16")[0]
    assert result(single, mortality=life)[0] == approx(expected, rel=1e-3)


def test_inferences_are_said_and_can_be_overridden():
    scaled = rates().assign(asfr=1000 * ASFR, nLx=1e5 * NLX)
    nrr, notices = result(scaled)
    assert nrr == approx(NRR)
    assert "per 1,000 (--units)" in notices and "100,000 (--radix)" in notices
    assert result(scaled, radix=200_000)[0] == approx(NRR / 2)
    assert result(rates(), units="per-1000")[0] == approx(NRR / 1000)
    assert result(rates().assign(married=0.5), shares="percent", rates="married")[0] == approx(
        NRR / 200
    )
    renamed = rates().rename(columns={"asfr": "Tasa"})
    assert result(renamed, column="asfr=Tasa")[0] == approx(NRR)


def test_any_radix_when_the_table_starts_at_birth():
    table = model_life_table("west", 20)
    lives = [pd.DataFrame({"age": table.edges[:-1], "lx": n * table.lx[:-1]}) for n in (1, 2537)]
    first, second = (result(FERTILITY, mortality=life)[0] for life in lives)
    assert first == approx(second)


def test_the_papers_survival_at_the_start_of_a_group():
    frame = pd.DataFrame({"age": GROUPS, "asfr": ASFR, "lx": NLX / 5})
    assert result(frame, survival="start")[0] == approx(NRR)
    assert result(frame)[0] < NRR


def test_marital_rates_without_a_share_married_get_a_warning():
    notices = result(rates().rename(columns={"asfr": "Marital fertility"}))[1]
    assert "Warning" in notices and "no share married" in notices


def test_a_married_share_beside_survival_is_not_ignored_in_silence():
    assert "married_share is not used" in result(rates().assign(married_share=0.5))[1]


def test_a_notice_names_the_source_of_survival(tmp_path):
    rates().drop(columns="asfr").to_csv(tmp_path / "deaths.csv", index=False)
    assert "model table west:e0=65" in result(FERTILITY, mortality="west:e0=65")[1]
    assert "deaths.csv: survival" in result(FERTILITY, mortality=tmp_path / "deaths.csv")[1]
