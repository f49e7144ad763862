"""An answer that rests on a doubtful reading of the file says so itself."""

import pytest
from helpers import SURVEY
from report_pages import report

import paperlib

RATES = SURVEY[["age", "asfr"]]
OF_WIVES = RATES.rename(columns={"asfr": "asmfr"})
LIFE_TABLE = {"mortality": "west:e0=65"}


@pytest.mark.parametrize(
    "chapter", ["varanasi", "uttar-pradesh", "projection", "how-long", "world"]
)
def test_rates_of_wives_without_the_shares_married(chapter):
    assert report(chapter, OF_WIVES, LIFE_TABLE).answer.startswith("Assuming that every woman is")


@pytest.mark.parametrize(
    "data, conditions",
    [
        (SURVEY, ()),
        (RATES, ()),
        (RATES.rename(columns={"asfr": "asmfr"}), ("every woman is married",)),
        (RATES[1:], ("all births are at ages 20 to 49",)),
        (RATES.rename(columns={"asfr": "Value"}), ("the file's figures are birth rates",)),
        (SURVEY.assign(married=100 * SURVEY["married"]), ("the column using is a share",)),
        (
            RATES.assign(asfr=RATES["asfr"] / RATES["asfr"].sum()),
            ("the file's figures are rates, not shares of births",),
        ),
    ],
)
def test_what_the_file_leaves_open_is_recorded(data, conditions):
    assert paperlib.read(data).one().conditions == conditions


def test_a_batch_says_how_many_populations_a_condition_concerns(tmp_path):
    data = tmp_path / "places.csv"
    whole = OF_WIVES.assign(location="Whole").to_csv(index=False)
    data.write_text(whole + OF_WIVES[1:].assign(location="Part").to_csv(index=False, header=False))
    done = paperlib.rerun("varanasi", data=data, out=tmp_path / "out", each=True, **LIFE_TABLE)
    assert done.answer.startswith(
        "Assuming that every woman is married, "
        "and that all births are at ages 20 to 49 (in 1 of 2): "
    )
