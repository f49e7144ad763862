"""A part is never taken silently for the whole, nor men for women. All figures are made up."""

import numpy as np
import pandas as pd
import pytest
from helpers import ASFR, GROUPS, advised, rates, sheet
from pytest import approx

from paperlib import InputError, read

TFR = 5 * ASFR.sum()
FERTILITY = rates().drop(columns="nLx")
LIFE_AGES = [0, 1, *range(5, 90, 5)]
MX = np.array([0.04, 0.004, *0.001 * 1.3 ** np.arange(17)])
FIRST_BIRTHS = np.array([0.8, 0.5, 0.3, 0.2, 0.15, 0.1, 0.1])


def text(*rows):
    return sheet(rows).to_csv(index=False, header=False)


def notices(source, **options):
    return "\n".join(read(source, **options).notices)


def advice(source, **options):
    with pytest.raises(InputError) as refusal:
        read(source, **options)
    return advised(str(refusal.value))


def test_numbered_columns_are_advised_together_and_never_singly(saved):
    later = ASFR * (1 - FIRST_BIRTHS)
    columns = {"f1": ASFR * FIRST_BIRTHS, "f2": 0.75 * later, "f3": 0.25 * later}
    path = saved(pd.DataFrame({"age": GROUPS, **columns}).to_csv(index=False))
    [options] = advice(path)
    assert read(path, cells=options[1::2]).one().data.tfr == approx(TFR)


def test_a_title_of_first_births_is_warned_of(saved):
    rows = [["age", "rate"], *zip(GROUPS, ASFR / 2, strict=True)]
    assert "speaks of first births" in notices(saved(text(["Fertility: first births"], *rows)))
    assert "speaks of" not in notices(saved(text(["Fertility: all births"], *rows)))


def test_shares_of_births_are_read_as_rates_only_on_that_assumption(saved):
    path = saved(text(["x", "y"], *zip(GROUPS, ASFR / ASFR.sum(), strict=True)))
    assert "not shares of births" in read(path, column="asfr=y").one().conditions[0]


@pytest.mark.parametrize("figures, is_mens", [("B2:B20", True), ("C2:C20", False)])
def test_pointing_at_mens_mortality_is_warned_of(saved, figures, is_mens):
    path = saved(text(["Age", "Men", "Women"], *zip(LIFE_AGES, 1.6 * MX, MX, strict=True)))
    said = notices(FERTILITY, mortality=path, mortality_cells=["age=A2:A20", f"mx={figures}"])
    assert ("stands under 'Men'" in said) == is_mens


def test_a_life_table_of_no_stated_sex_is_said_to_be_taken_for_womens():
    table = pd.DataFrame({"age": LIFE_AGES, "mx": MX})
    assert "nothing names the sex" in notices(FERTILITY, mortality=table)
    assert "nothing names the sex" not in notices(FERTILITY, mortality=table.assign(sex="female"))


def test_ranges_a_row_apart_are_warned_of(saved):
    path = saved(text(["age", "asfr"], *zip(GROUPS, ASFR, strict=True)))
    assert "out of line" in notices(path, cells=["age=A2:A7", "asfr=B3:B8"])
    assert "out of line" not in notices(path, cells=["age=A2:A8", "asfr=B2:B8"])


def test_a_dash_in_a_row_of_units_is_no_place(saved):
    rows = [["age", "asfr"], ["-", "-"], *zip(GROUPS, ASFR, strict=True)]
    assert read(saved(text(*rows))).one().name == ""


def test_a_heading_per_hundred_in_french(saved):
    rows = [["age", "asfr pour 100 femmes"], *zip(GROUPS, 100 * ASFR, strict=True)]
    assert read(saved(text(*rows))).one().data.tfr == approx(TFR)
