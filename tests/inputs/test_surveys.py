"""One survey table serves every chapter, and starts from today's use."""

import numpy as np
import pandas as pd
import pytest
from helpers import ASFR, NRR, SURVEY, rates
from pytest import approx

from paperlib import InputError, Policy, read

WIVES = SURVEY["women"] * SURVEY["married"]


@pytest.mark.parametrize("name", ["survey", "survey-as-typed"])
@pytest.mark.parametrize(
    "options, share, prevalence, more",
    [(["--effectiveness", 1], 0.337761, 0.689244, 29_384), ([], 0.413851, 0.718590, 36_003)],
)
def test_the_sample_surveys(summary, samples, name, options, share, prevalence, more):
    path = samples / "surveys" / f"{name}.csv"
    ignored = "ignore=#6"  # the answers leave out the column of the sterilised
    target = ["--target-tfr", 2.1, "--start-age", 20]
    (row,) = summary(path, *target, "--column", ignored, *options).rows
    found = [row[key] for key in ("tfr", "prevalence", "users_needed", "prevalence_needed")]
    assert found == approx([2.990, 0.558979, share, prevalence], abs=5e-7)
    assert (round(row["more_users"]), row["nrr"]) == (more, None)
    groups = read(path, "couples", column=ignored).one().data
    assert groups.assuming(effectiveness=1).fall_in_births == approx(0.465312, abs=5e-7)


def test_the_other_samples(summary, samples):
    folder = samples / "surveys"
    assert summary(folder / "low-fertility.csv").rows[0]["tfr"] == approx(1.405)
    (row,) = summary(folder / "couples-in-per-cent.csv").rows
    assert [row["share_protected"], row["fall_in_births"]] == approx([0.515, 0.439332], abs=5e-7)
    refused = summary(folder / "refuse-more-births-prevented-than-exist.csv")
    assert refused.status == 2 and "row 2" in refused.err and "more births than all" in refused.err


@pytest.mark.parametrize(
    "columns",
    [
        {
            "married": 100 * SURVEY["married"],
            "using": 100 * SURVEY["using"],
            "sterilised": 100 * SURVEY["sterilised"],
        },
        {
            "married": WIVES,
            "using": WIVES * SURVEY["using"],
            "sterilised": (WIVES * SURVEY["sterilised"]).round(),
        },
        {"using": [f"{share:.1%}" for share in SURVEY["using"]]},
    ],
    ids=["per cent", "counts", "signs"],
)
@pytest.mark.parametrize(
    "headings",
    [
        {},
        {
            "women": "Number of women",
            "married": "Currently married",
            "using": "Any method",
            "sterilised": "Sterilization",
        },
    ],
)
def test_counts_shares_and_per_cent_are_the_same_survey(columns, headings):
    survey = read(SURVEY.assign(**columns).rename(columns=headings)).one().data.survey
    for name in ("women", "married", "asfr", "using", "sterilised"):
        assert getattr(survey, name) == approx(SURVEY[name].to_numpy(), abs=1e-4)


def test_rates_called_asfr_are_for_all_women():
    for married in ({"Currently married (%)": 50}, {"married": 0.5}):
        assert read(rates(**married)).one().data.tfr == approx(5 * ASFR.sum())
    for meant, nrr in (("all-women", NRR), ("married", NRR / 2)):
        settled = read(rates(married=0.5), rates=meant)
        assert settled.one().data.net_maternity.nrr == approx(nrr)
        assert "Warning" not in " ".join(settled.notices)


@pytest.mark.parametrize("target", [{"tfr": 2.1}, {"rate": 0.002}], ids=str)
@pytest.mark.parametrize("methods", [{}, {"Pill": 0.05, "Condom": 0.04}], ids=["any", "single"])
def test_the_new_use_gives_the_target(target, methods):
    data = read(SURVEY.assign(**methods), mortality="west:e0=70").one().data
    found = data.goal(effectiveness=0.8, **target).outcome(Policy.start_at(25))
    using = SURVEY["using"].to_numpy()
    sterilised = SURVEY["sterilised"].to_numpy()
    protected = 0.995 * sterilised + 0.8 * (using - sterilised)
    if methods:
        protected += 0.05 * (0.937 - 0.8) + 0.04 * (0.902 - 0.8)
    new = found["users_needed"] * (1 - using) * (np.arange(7) >= 2)
    kept = (1 - protected - protected / using * new) / (1 - protected)
    if "tfr" in target:
        assert 5 * SURVEY["asfr"] @ kept == approx(2.1)
    else:
        assert data.net_maternity.discounted(0.002) @ kept == approx(1)
    assert found["more_users"] == approx(WIVES @ new)
    assert found["prevalence_needed"] == approx(WIVES @ (using + new) / WIVES.sum())


def test_sterilisation_starts_from_the_observed_births_and_those_sterilised():
    found = read(SURVEY, "wives")
    wives = found.one().data
    idle = wives.programme(40, rate_per_1000=0)
    assert idle.marital_fertility[0] == approx(SURVEY["women"] @ SURVEY["asfr"] / WIVES.sum())
    before_brides = idle.sterilised[0] / (1 - wives.brides)
    assert before_brides @ wives.married_share == approx(WIVES @ SURVEY["sterilised"] / WIVES.sum())
    assert not idle.sterilised[-1].any() and idle.drop[-1] < 0
    full = wives.programme(1, share=1)
    assert (
        full.sterilised[1, 6:] == approx(1 - wives.brides[6:])
        and full.sterilised.max() <= 1 + 1e-12
    )
    assert any("all wives from the first age" in notice for notice in found.notices)


def test_per_cent_protected_is_no_count():
    couples = pd.DataFrame(
        {"group": ["a", "b"], "couples": [5000, 3000], "protected": [20, 60], "fertility": 0.2}
    )
    assert read(couples, shares="percent").one().data.couples.share_protected == approx(0.35)
    assert "--shares percent" in read(couples).notices[0]


def test_methods_that_exceed_all_use_are_refused():
    with pytest.raises(
        InputError, match="row 2: using at age 15-19 .* less than the single methods"
    ):
        read(SURVEY.assign(pill=0.3))


def test_a_target_rate_says_that_it_needs_survival(summary, saved):
    result = summary(saved(SURVEY), "--target-rate", 0, "--start-age", 20)
    assert result.status == 2 and "--mortality" in result.err and "--target-tfr" in result.err


@pytest.mark.parametrize(
    "columns, using",
    [
        ({"Any modern method (%)": 30, "Any traditional method (%)": 5, "Pill (%)": 9}, 0.35),
        ({"Any modern method (%)": 30, "Withdrawal (%)": 4, "Other traditional (%)": 2}, 0.36),
        ({"Pill (%)": 8, "LAM (%)": 3, "Other modern (%)": 2, "Other traditional (%)": 6}, 0.19),
        ({"Pill (%)": 8, "Rhythm (%)": 3, "Any traditional method (%)": 5}, 0.13),
        ({"Any method (%)": 40, "Any modern method (%)": 30, "Any traditional (%)": 5}, 0.40),
    ],
)
def test_all_use_is_added_up_from_its_parts(columns, using):
    found = read(SURVEY[["age", "women", "married", "asfr"]].assign(**columns))
    assert found.one().data.survey.using == approx(using)


def test_shares_that_could_be_meant_otherwise_get_a_warning():
    small = SURVEY[["age", "asfr"]].assign(women=110, married=80, using=40)
    assert any("If it counts wives, add --shares count" in n for n in read(small).notices)
    assert read(small, shares="count").one().data.survey.using == approx(0.5)
    rare = small.assign(women=9000, using=0.5)
    assert any("0.5 is 50%" in notice for notice in read(rare).notices)
    assert read(rare, shares="percent").one().data.survey.using == approx(0.005)


def test_protected_is_a_share_only_beside_whole_numbers_of_couples(saved):
    header = "group,couples,protected,fertility\n"
    small = read(saved(header + "a,0.6,0.1,0.04\nb,0.4,0.2,0.18\n"))
    large = read(saved(header + "a,600,0.1,0.04\nb,400,0.2,0.18\n"))
    assert [one.one().data.couples.share_protected for one in (small, large)] == approx([0.3, 0.14])
    assert any("protected is a share" in notice for notice in large.notices)


def test_a_titles_radix_is_no_unit_and_a_wrong_unit_gets_the_right_advice(saved):
    table = rates().assign(asfr=1000 * ASFR).to_csv(index=False)
    found = read(saved(f"ASFR and life table (per 100000 born)\n{table}"))
    assert found.one().data.tfr == approx(5 * ASFR.sum())
    with pytest.raises(InputError, match="add --units per-1000 "):
        read(saved(f"ASFR per 100000\n{table}"))
