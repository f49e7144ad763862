"""What holds of any report on wives, from very young to very old, and few married to all."""

import re

import numpy as np
import pandas as pd
import pytest
import seeded
from helpers import SURVEY
from pytest import approx
from wives_reports import report as run_report

each_seed = pytest.mark.parametrize("seed", range(24))
BOOKS_WORDS = r"India|Gupta|Maharashtra|[Pp]olicy [IVX]+\b|overshot"
NEVER_NEGATIVE = "fertility|birth_rate|tfr|operations|couples|protected|potential|rate_needed"
SHARES = "^(married|using|sterilised|eligible|prevalence|fall_in)|share"


@pytest.fixture
def report(tmp_path_factory):
    def run(chapter, data, options=None, **parameters):
        got = run_report(tmp_path_factory.mktemp("report"), chapter, data, options, **parameters)
        assert not re.findall(BOOKS_WORDS, got.words)
        for name, table in got.tables.items():
            numbers = table.select_dtypes("number")
            assert not np.isinf(numbers).any(axis=None), name
            assert not (numbers.filter(regex=f"{NEVER_NEGATIVE}|{SHARES}") < 0).any(axis=None), name
            assert not (numbers.filter(regex=SHARES) > 1 + 1e-9).any(axis=None), name
            assert not (numbers.filter(regex="drop") > 1).any(axis=None), name
            if name != "schedule":  # which shows the file's own figures
                assert not (numbers.filter(regex="fertility$") > 1).any(axis=None), name
        return got

    return run


def births_of(table):
    return table["women"] * table["asfr per 1000"] / 1000


def has_too_few_wives(table):
    """Whether over 2% of births are left when each wife has had 0.6 in the year."""
    beyond = births_of(table) - 0.6 * table["women"] * table["married (%)"] / 100
    return beyond.clip(lower=0).sum() > 0.02 * births_of(table).sum()


def with_more_use(table):
    """A tenth of those who used no method now use one."""
    return table.assign(**{"any method (%)": 10 + 0.9 * table["any method (%)"]})


def test_the_seeds_reach_both_sides_of_each_premise():
    tables = [seeded.survey(seed) for seed in each_seed.args[1]]
    kinds = {(has_too_few_wives(t), len(t) > 7, "sterilised (%)" in t) for t in tables}
    assert {kind[1:] for kind in kinds if not kind[0]} == {(a, b) for a in (0, 1) for b in (0, 1)}
    assert any(kind[0] for kind in kinds)


@each_seed
def test_sterilisation(report, seed):
    table, rate, years = seeded.survey(seed), [0, 1, 4, 12][seed % 4], [1, 10, 25][seed % 3]
    got = report("sterilisation", table, seeded.mortality(seed), rate_per_1000=rate, years=years)
    assert ("not to wives" in got.answer) == has_too_few_wives(table)
    if has_too_few_wives(table):
        assert np.isnan([got.drop, got.birth_rate, got.greatest_drop]).all()
        return
    effect = got.answer.split(". ")[0]
    assert ("lowers" in effect) == (got.drop >= 0.0005)
    assert ("rise by" in effect) == (got.drop <= -0.0005)
    assert f"{abs(got.drop):.1%}" in effect or "as they are" in effect
    assert got.drop == approx(got.tables["programme"]["drop"].iloc[-1])
    assert "other methods are not used" in got.first_screen

    counts_everyone = table["age"].min() == 0
    if counts_everyone:
        counted = 1000 * births_of(table).sum() / (2 * table["women"].sum())
        assert got.birth_rate == approx(counted, rel=0.03)  # groups are spread over single years
    else:
        assert not re.findall(rf"{got.birth_rate:.1f} (to|per)|Birth rate|birth rate by", got.words)

    more = report("sterilisation", table, rate_per_1000=rate + 1, years=years)
    fewer_births = more.tables["programme"]["drop"] - got.tables["programme"]["drop"]
    assert (fewer_births > -1e-12).all()


@each_seed
def test_couples_protected(report, seed):
    table = seeded.survey(seed)
    given = {"effectiveness": [1, 0.9][seed % 2], "beta": [None, 0.7, 1.1][seed % 3]}
    got = report("couples-protected", table, **given)
    assert ("not to wives" in got.answer) == has_too_few_wives(table)
    assert np.isnan(got.fall_in_births) == bool(got.why_withheld) == ("prevents " not in got.answer)
    if got.why_withheld:
        return
    without_users = re.sub(r"\(.*?\)", "", got.answer)
    fall, protected, *gap = map(float, re.findall(r"\d+\.\d", without_users))
    assert [fall, protected] == approx(
        [100 * got.fall_in_births, 100 * got.share_protected], abs=0.05
    )
    assert ("overstates" in got.answer) == (protected > fall)
    assert ("understates" in got.answer) == (protected < fall)
    assert sum(gap) == approx(abs(protected - fall))

    more = report("couples-protected", with_more_use(table), **given)
    assert more.why_withheld or more.fall_in_births > got.fall_in_births


@each_seed
def test_births_predicted_from_an_earlier_survey(report, seed):
    first = seeded.survey(seed).assign(year=2000)
    later = first.assign(year=2020)
    later["asfr per 1000"] *= [0.7, 0.95, 1][seed % 3]
    got = report("india", pd.concat([first, with_more_use(later)]))
    assert ("not to wives" in got.answer) == has_too_few_wives(first)
    assert np.isnan(got.predicted_tfr) == ("cannot be predicted" in got.answer)
    if got.why_withheld:
        return
    predicted, earlier, found, *gap = map(float, re.findall(r"\d+\.\d\d", got.answer))
    assert [predicted, found] == approx([got.predicted_tfr, got.observed_tfr], abs=0.005)
    assert predicted < earlier  # since use rose
    assert got.answer.endswith("more than predicted.") == (found > predicted)
    assert got.answer.endswith("fewer than predicted.") == (found < predicted)
    assert sum(gap) == approx(abs(found - predicted))


@each_seed
def test_a_summary_withholds_and_gives_what_the_report_does(report, summary, saved, seed):
    table = seeded.survey(seed)
    (row,) = summary(saved(table)).rows
    got = report("couples-protected", table)
    assert row["fall_in_births"] == (None if got.why_withheld else approx(got.fall_in_births))


def test_one_survey_borrows_no_baseline_unless_it_is_asked_to(report, tmp_path):
    got = report("india", SURVEY)
    assert "one survey cannot tell" in got.answer and np.isnan([got.predicted_tfr, got.gap]).all()
    assert got.tables["predictions"]["predicted_tfr"].isna().all()

    asked = run_report(tmp_path, "india", SURVEY, baseline_from="gupta", effectiveness=1)
    baseline = 1.1 * np.array([0.180, 0.244, 0.215, 0.173, 0.128, 0.079])
    exposed = (SURVEY["married"] * (1 - SURVEY["using"]))[:6]
    assert asked.predicted_tfr == approx(5 * baseline @ exposed) and "1950s" in asked.first_screen


@pytest.mark.parametrize("chapter", ["sterilisation", "couples-protected", "india"])
def test_a_column_that_is_not_used_is_named_on_the_first_screen(report, chapter):
    got = report(chapter, SURVEY.assign(eligible=0.6, literacy=0.4))
    assert "literacy" in got.first_screen
    assert ("eligible for sterilisation is not used" in got.first_screen) == (
        chapter != "sterilisation"
    )


def test_a_fact_sheets_unused_column_is_named_too(tmp_path):
    sheet = pd.DataFrame({"tfr": [3.1], "any method": [45.0], "literacy": [61.0]})
    assert "literacy" in run_report(tmp_path, "states", sheet).first_screen


def test_a_given_share_of_wives_brings_the_birth_rate_back(report):
    got = report("sterilisation", SURVEY, married_per_person=0.18)
    last, with_brides = got.final_birth_rate, got.birth_rate * (1 - got.drop_with_brides)
    assert f"from {got.birth_rate:.1f} to between {last:.1f} and {with_brides:.1f}" in got.answer


@pytest.mark.parametrize("chapter", ["sterilisation", "couples-protected", "india"])
@pytest.mark.parametrize("married", [0.001, 1.0])
def test_the_extremes_of_marriage(report, chapter, married):
    got = report(chapter, SURVEY.assign(married=married), {"shares": "fraction"})
    assert ("Most of the births" in got.answer) == (married < 1)
