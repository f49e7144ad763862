"""The states chapter: its figures against the reference data, its claims against made-up ones."""

import pandas as pd
import pytest

from paperlib import Paper
from paperlib.app.ledgers import recompute
from paperlib.paper.chapter import Chapter

STATES = Chapter("states")


def ours(name):
    return pd.read_csv(STATES.folder / f"{name}.csv", index_col=[0, 1])


def theirs(reference, name):
    return pd.read_csv(reference / "india-states" / f"{name}.csv", index_col=[0, 1])


@pytest.mark.parametrize(
    "name, file",
    [
        ("input", "nfhs_states"),
        ("srs", "srs_tfr"),
        ("varanasi", "nfhs_varanasi"),
    ],
)
def test_every_figure_and_blank_is_as_in_the_reference(name, file, reference):
    table = ours(name)
    assert table.index.is_unique and not table.empty
    expected = theirs(reference, file).loc[table.index, table.columns]
    pd.testing.assert_frame_equal(table, expected, check_exact=True, check_dtype=False)


@pytest.mark.parametrize("name, file", [("input", "nfhs_states"), ("srs", "srs_tfr")])
def test_no_state_is_left_out_of_a_survey_or_a_year(name, file, reference):
    missing = theirs(reference, file).index.difference(ours(name).index)
    assert set(missing) <= {("India", "2005-06")}


def test_each_doubt_names_figures_that_are_there():
    for doubt in STATES.table("doubts.csv").itertuples():
        table = ours(doubt.table).rename(index=str)
        if doubt.state != "all":
            table = table.loc[[doubt.state]]
        for period in doubt.periods.split():
            assert table.xs(period, level=1)[doubt.columns.split()].notna().all(axis=None), doubt


def test_each_table_has_a_source():
    named = {figures.partition(",")[0] for figures in STATES.table("sources.csv")["figures"]}
    files = {path.name for path in STATES.folder.glob("*.csv")}
    assert named >= files - {"claims.csv", "doubts.csv", "sources.csv", "example.csv"}


def new_users_are_sterilised(table):
    last = (table.index == "Uttar Pradesh") & (table["survey"] == "2023-24")
    table.loc[last, "female_sterilisation"] += 10


def marriage_comes_no_later_by_the_trusted_figures(table):
    last = (table.index == "Uttar Pradesh") & (table["survey"] == "2023-24")
    table.loc[last, "married_before_18"] += 5


def kerala_halves(table):
    table.loc[(table.index == "Kerala") & (table["year"] == 1992), "tfr"] = 1.4


@pytest.mark.parametrize(
    "claim, name, change",
    [
        ("reversible", "input", new_users_are_sterilised),
        ("marriage", "input", marriage_comes_no_later_by_the_trusted_figures),
        ("halving", "srs", kerala_halves),
    ],
)
def test_made_up_figures_turn_each_claim_round(claim, name, change, monkeypatch):
    inputs = Paper.inputs

    def changed(paper, table="input"):
        frame = inputs(paper, table)
        if table == name:
            change(frame)
        return frame

    monkeypatch.setattr(Paper, "inputs", changed)
    ledger = recompute(STATES)[0].ledger
    assert not [fault for fault in ledger.other_faults if fault.startswith("the cell")]
    assert [id for id, one in ledger.claims.items() if one.fault] == [claim]
