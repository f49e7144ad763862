"""The files in the samples' folder `plans` give the answers that were worked out for them."""

import numpy as np
import pandas as pd
import pytest
from helpers import SURVEY
from pytest import approx
from wives_reports import report


def test_carrying_on_with_early_sterilisation_leaves_births_level(samples, tmp_path):
    file = samples / "plans" / "early-sterilisation.csv"
    got = report(tmp_path, "sterilisation", file, rate_per_1000=3.8)
    assert "rise" not in got.answer and "carrying on with them leaves births level" in got.answer
    assert 0 < got.drop < 0.03  # 3.8 is a little more than the rate so far

    # The rise in the share sterilised between two groups may fall on the wives of either.
    table = pd.read_csv(file)
    wives = (table["Number of women"] * table["Currently married (%)"] / 100).to_numpy()
    rise = np.diff(table["Sterilised (%)"] / 100).clip(0)
    said = float(got.answer.split("imply about ")[1].split()[0].replace(",", ""))
    assert rise @ wives[:-1] / 5 < said < rise @ wives[1:] / 5
    assert said == approx(385_000, rel=0.02)  # worked with another way of spreading the groups


@pytest.mark.parametrize(
    "chapter, withheld",
    [
        ("sterilisation", ["birth_rate", "final_birth_rate", "drop", "greatest_drop"]),
        ("couples-protected", ["standard_share", "fall_in_births"]),
        ("india", ["predicted_tfr", "gap"]),
    ],
)
def test_births_outside_marriage_are_not_credited_to_wives(chapter, withheld, samples, tmp_path):
    got = report(tmp_path, chapter, samples / "plans" / "births-outside-marriage.csv")
    assert "At ages 15 to 19 most births are not to wives" in got.answer
    assert np.isnan([getattr(got, name) for name in withheld]).all() and "52.9" not in got.words
    for name in got.tables.keys() - {"schedule"}:
        per_wife = got.tables[name].filter(regex="fertility|birth_rate")
        assert per_wife.isna().all(axis=None), name


def test_a_summary_does_not_credit_them_to_wives_either(samples, summary):
    file = samples / "plans" / "births-outside-marriage.csv"
    result = summary(file, "--target-tfr", 2.1, "--effectiveness", 0.9)
    (row,) = result.rows
    assert row["fall_in_births"] is row["prevalence_needed"] is row["more_users"] is None
    assert row["users_needed"] == approx((1 - 2.1 / row["tfr"]) / 0.9)
    assert row["prevalence"] == approx(0.539, abs=5e-4)
    assert "more births than the wives could have had" in result.err


def test_traditional_methods_protect_as_rhythm_does(samples, summary, tmp_path):
    file = samples / "plans" / "traditional-methods.csv"
    got = report(tmp_path, "couples-protected", file)
    assert "51.7% of the births" in got.answer and "not used" not in got.first_screen
    result = summary(file)
    assert result.rows[0]["fall_in_births"] == approx(0.517, abs=5e-4)
    assert "Warning" not in result.err


def test_a_fact_sheet_is_answered_by_the_aggregate_model(samples, tmp_path):
    got = report(tmp_path, "states", samples / "plans" / "fact-sheet.csv", {"location": "Norvia"})
    protected = np.dot([0.348, 0.02, 0.04, 0.114, 0.036], [0.995, 0.937, 0.902, 0.81, 0.9])
    needed = (1 - 2.1 / 3 * (1 - 1.08 * protected)) / (1.08 * protected / 0.558)
    assert got.prevalence_needed == approx(needed) and f"about {needed:.0%} of wives" in got.answer
    assert "India" not in got.first_screen


def test_the_index_of_contraception_is_set_beside_the_one_by_age(samples, tmp_path):
    file = samples / "plans" / "early-sterilisation.csv"
    words = report(tmp_path, "india", file, effectiveness=1).words
    table = pd.read_csv(file)
    by_age = table["ASFR"].sum() / (table["ASFR"] / (1 - table["Any method (%)"] / 100)).sum()
    assert f"contraception leaves {by_age:.2f} of the births" in words
    assert "TFR without them" not in words


def test_no_change_is_credited_to_marriage_that_stayed_the_same(tmp_path):
    later = SURVEY.assign(year=2020, asfr=SURVEY["asfr"] * [1, 1, 0.8, 0.6, 0.5, 0.5, 0.5])
    surveys = pd.concat([SURVEY.assign(year=2010), later])
    got = report(tmp_path, "india", surveys, infecund_months=6)
    assert got.tables["causes_by_age"]["change"].tolist() == approx([0, 0, got.gap])
    assert "not split by these indices" in got.words and "split among those checks" not in got.words
    assert "In this population in 2020, " in got.answer


def test_the_parts_of_a_change_agree_with_the_answer(tmp_path):
    later = SURVEY.assign(
        year=2020, married=0.9 * SURVEY["married"], using=0.5 + SURVEY["using"] / 2, sterilised=0
    )
    later["asfr"] *= 0.5
    surveys = pd.concat([SURVEY.assign(year=2010, sterilised=0), later])
    got = report(tmp_path, "india", surveys, effectiveness=1)
    first_tfr = 2 * got.tfr
    parts = first_tfr * np.array([-0.1 * 0.75, -0.5 * 0.95, 0.5 - 0.9 * 0.5])
    assert got.tables["causes_by_age"]["change"].tolist() == approx(parts)
    assert got.gap == approx(parts[-1])


def test_an_index_of_marriage_that_rests_on_a_few_young_wives_is_not_shown(tmp_path):
    married = [0.005, 0.1, 0.4, 0.7, 0.8, 0.8, 0.8]
    per_wife = np.array([0.4, 0.25, 0.15, 0.1, 0.04, 0.01, 0])
    got = report(tmp_path, "india", SURVEY.assign(married=married, asfr=per_wife * married))
    assert "indices are not shown" in got.words and "each check leaves" not in got.words


@pytest.mark.parametrize("chapter", ["plan", "varanasi", "uttar-pradesh"])
@pytest.mark.parametrize("per_non_user", [0.5, 0.8, 1.5])
def test_every_chapter_doubts_the_same_fertility_of_non_users(chapter, per_non_user, tmp_path):
    using = (1 - SURVEY["asfr"] / SURVEY["married"] / per_non_user).clip(0, 0.95)
    data = SURVEY.drop(columns="sterilised").assign(using=using)
    got = report(tmp_path, chapter, data, target_tfr=2.5, start_age=20)
    assert ("may be too few" in got.first_screen) == (per_non_user == 0.8)
    assert (
        (got.status == "model does not apply") == np.isnan(got.users_needed) == (per_non_user > 1)
    )


def test_an_allowance_for_failure_is_not_shown_as_the_files_count(tmp_path):
    data = pd.DataFrame(
        {"couples": [1000, 3000], "protected": [200, 1800], "fertility": [0.3, 0.1]}
    )
    got = report(tmp_path, "couples-protected", data, effectiveness=0.9)
    assert "effectively protected, 45.0% (50.0% use a method)" in got.answer
    assert got.tables["largest_groups"]["users"].tolist() == [200, 1800]
    assert "effectively" not in report(tmp_path / "whole", "couples-protected", data).words


def test_withheld_indices_give_the_figure_that_is_out_of_range(tmp_path):
    got = report(tmp_path, "india", SURVEY, infecund_months=36)
    shown = report(tmp_path / "without", "india", SURVEY).tables["indices"]["potential"][0]
    assert f"they imply {shown * (18.5 + 36) / 20:.1f} births a woman once" in got.words
    assert "the checks of marriage, contraception and infecundity are taken away" in got.words
    assert "The answer at the top does not use infecund_months" in got.words


def test_a_tfr_from_the_rates_of_wives_says_so(tmp_path):
    rates = SURVEY[["age", "married"]].assign(marital_fertility=SURVEY["asfr"])
    got = report(tmp_path, "varanasi", rates, target_tfr=0.5, start_age=40)
    assert f"(TFR) {got.tfr:.2f}, from births to wives only" in got.first_screen


@pytest.mark.parametrize("table, is_beyond", [("west:25", False), ("west:e0=85", True)])
def test_a_model_table_beyond_the_published_ones_is_called_ours(table, is_beyond, tmp_path):
    got = report(tmp_path, "varanasi", SURVEY, {"mortality": table})
    assert ("our extrapolation" in got.first_screen) == is_beyond
