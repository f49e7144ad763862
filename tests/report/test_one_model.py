"""Every command gives one answer to one question, for any country, with the same defaults."""

import numpy as np
import pandas as pd
import pytest
import seeded
from helpers import REPO, SURVEY
from pytest import approx
from report_pages import results

from paperlib import InputError, Method, Plan, Policy, read
from paperlib.models.contraception import USUAL

TARGET = {"target_tfr": 2.1, "start_age": 20}
ANY_METHOD = SURVEY.drop(columns="sterilised")
TABLES = {
    "sterilised": SURVEY,
    "any method": ANY_METHOD,
    "modern": ANY_METHOD.assign(modern=0.8 * SURVEY["using"]),
    "methods": SURVEY.assign(pill=0.05, condom=0.04),
    "no use": ANY_METHOD.drop(columns="using"),
    "few married": SURVEY.assign(married=[0, 0.1, 0.3, 0.5, 0.6, 0.6, 0.6]),
}


@pytest.fixture(scope="module")
def surveys(reference):
    table = pd.read_csv(reference / "dhs_by_age.csv")
    return table[["location", "year", "age", "women", "married", "asfr", "using", "modern"]]


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("given", [{}, {"effectiveness": 0.8}], ids=str)
def test_four_commands_agree(table, given, saved, summary):
    data, asked = TABLES[table], TARGET | given
    (row,) = summary(saved(data), *(f"--{k.replace('_', '-')}={v}" for k, v in asked.items())).rows
    plan = results("plan", data, **asked, attrition=0.2)
    assert plan.users_needed == approx(row["users_needed"])
    assert plan.tables["plan"]["tfr"].iloc[-1] == approx(2.1)
    for name in ("varanasi", "uttar-pradesh"):
        got = results(name, data, **asked, attrition=0.2, years=10)
        assert got.users_needed == approx(row["users_needed"])
        if "using" in data:
            assert got.prevalence_needed == approx(row["prevalence_needed"])
            over_time = got.tables["acceptors"].iloc[0]
            assert over_time["final_users"] == approx(plan.final_users)
            assert over_time["acceptors_a_year"] == approx(plan.all_acceptors / 10)


@pytest.mark.parametrize("table", TABLES)
def test_four_chapters_agree_on_a_target_for_growth(table):
    def got(name):
        return results(
            name, TABLES[table], {"mortality": "west:e0=70"}, target_rate=0, start_age=20
        )

    share = got("varanasi").users_needed
    assert [got("uttar-pradesh").users_needed, got("how-long").users_needed] == approx([share] * 2)
    assert got("world").tables["history"]["users_needed"][0] == approx(share)


@pytest.mark.parametrize(
    "table, protected",
    [
        ("any method", 0.9 * SURVEY["using"]),
        ("modern", (0.8 * 0.95 + 0.2 * 0.81) * SURVEY["using"]),
        ("sterilised", 0.9 * SURVEY["using"] + 0.095 * SURVEY["sterilised"]),
    ],
)
def test_the_usual_effectiveness_is_that_of_every_chapter(table, protected, saved, summary):
    data, births = TABLES[table], SURVEY["women"] * SURVEY["asfr"]
    fall = 1 - births.sum() / (births / (1 - protected)).sum()
    assert summary(saved(data)).rows[0]["fall_in_births"] == approx(fall)
    assert results("couples-protected", data).fall_in_births == approx(fall)
    assert results("india", data).tables["surveys"]["protected"].tolist() == approx(protected)
    reach = (
        5 * SURVEY["asfr"] * (1 - SURVEY["using"]) * protected / SURVEY["using"] / (1 - protected)
    )
    assert results("plan", data).users_needed == approx((2.935 - 2.1) / reach[1:].sum())


def test_a_table_without_use_asks_who_must_be_fully_protected():
    share = (2.935 - 2.1) / (5 * SURVEY["asfr"][1:].sum())
    assert results("plan", TABLES["no use"]).users_needed == approx(share)


@pytest.mark.parametrize("table, is_given", [("any method", 0), ("modern", 0), ("sterilised", 1)])
def test_acceptors_need_a_method_or_an_attrition(table, is_given):
    plan = results("plan", TABLES[table])
    over_time = results("varanasi", TABLES[table], **TARGET, years=10).tables["acceptors"]
    assert plan.final_users > plan.users_now > 0
    assert np.isfinite([plan.all_acceptors, over_time["acceptors_a_year"][0]]).sum() == 2 * is_given


def test_a_method_that_few_use_does_not_tell_whether_the_others_are_sterilised():
    assert np.isnan(results("plan", ANY_METHOD.assign(implant=0.001)).all_acceptors)
    assert results("plan", ANY_METHOD.assign(pill=0.9 * SURVEY["using"])).all_acceptors > 0


def test_an_empty_cell_of_modern_use_is_not_one_of_none():
    blank = TABLES["modern"].assign(modern=lambda table: table["modern"].mask(table.index == 2))
    assert read(blank).one().data.survey.protection()[2] == approx(0.9 * SURVEY["using"][2])
    with pytest.raises(InputError, match="more than the use of any method"):
        read(ANY_METHOD.assign(modern=SURVEY["using"] + 0.1))


def test_the_usual_attrition_is_the_median_of_each_countrys_latest_survey(reference):
    table = pd.read_csv(reference / "dhs_discontinuation.csv")
    labels = {
        "pill": "Pill",
        "injectable": "Injectables",
        "withdrawal": "Withdrawal",
        "condom": "Condom",
        "rhythm": "Periodic abstinence",
        "implant": "Implants",
        "iud": "IUD",
    }
    latest = table[table["SurveyId"] == table.groupby("CountryName")["SurveyId"].transform("max")]
    medians = latest.groupby("CharacteristicLabel")["FP_DISR_W_ANY"].median() / 100
    ours = [USUAL[name].attrition for name in labels]
    assert ours == approx(medians[list(labels.values())].tolist(), abs=0.00051)
    assert USUAL["other"].attrition == np.median(ours)


def test_a_rate_of_giving_up_changes_its_method_alone():
    usual, own = (
        results("plan", TABLES["methods"], attrition_by_method=typed).tables["plan_methods"]
        for typed in (None, "pill=0.1")
    )
    change = (own["first_acceptors"] - usual["first_acceptors"]).set_axis(own["method"])
    assert change["Pill"] < 0 and not change.drop("Pill").any()


@pytest.mark.parametrize("typed", ["pill=30", "pil=0.3", "sterilised=0.1", "pill"])
def test_a_mistyped_rate_of_giving_up_is_refused(typed):
    with pytest.raises(InputError, match="attrition_by_method"):
        results("plan", SURVEY, attrition_by_method=typed)


def test_women_die_in_a_plan_without_a_life_table():
    usual, given = (
        results("plan", SURVEY, options) for options in ({}, {"mortality": "west:e0=70"})
    )
    assert usual.final_users == approx(given.final_users)


def test_a_young_population_needs_the_users_of_its_later_wives(samples):
    rates = read(samples / "plans" / "young.csv").one().data
    never_fails = {"other": Method(effectiveness=1, attrition=0.3)}
    plan = Plan.from_survey(rates.survey, girls=rates.counted_women, methods=never_fails)
    from_20 = Policy.start_at(20)
    course = plan.course(plan.towards(from_20.given(plan.share_needed(from_20, 5)), years=10))
    assert course.wives[[0, 10]] == approx([4.55e6, 7.07e6], abs=5e3)
    assert course.users[[0, 10]] == approx([587_000, 2.60e6], rel=0.002)
    assert course.acceptors[[0, 9]] == approx([321_000, 983_000], abs=500)


def test_traditional_methods_protect_as_rhythm_does(samples):
    got = results(
        "couples-protected", samples / "plans" / "traditional-methods.csv", effectiveness=1
    )
    assert got.fall_in_births == approx(0.517, abs=5e-4)


@pytest.mark.parametrize("chapter", ["plan", "varanasi", "couples-protected", "sterilisation"])
def test_births_outside_marriage_withhold_only_births_per_wife(chapter, samples):
    given = TARGET if chapter == "varanasi" else {}
    got = results(chapter, samples / "plans" / "births-outside-marriage.csv", **given)
    answer = {"couples-protected": "fall_in_births", "sterilisation": "drop"}
    assert 0 < getattr(got, answer.get(chapter, "prevalence_needed")) < 1
    for name, table in got.tables.items():
        assert table.filter(regex="fertility$").isna().all(axis=None), name


def test_every_country_above_replacement_gets_a_prevalence(surveys, saved, summary):
    latest = surveys[surveys["year"] == surveys.groupby("location")["year"].transform("max")]
    rows = pd.DataFrame(summary(saved(latest), "--target-tfr", 2.1, "--start-age", 20).rows)
    above = rows[rows["tfr"] > 2.1]
    assert len(above) == 83 and (above["prevalence_needed"] > above["prevalence"]).all()
    for name in ("Kenya", "Rwanda", "Namibia"):
        got = results("plan", latest, {"location": name})
        assert got.users_needed == approx(above.set_index("location")["users_needed"][name])


def test_wives_per_head_come_from_the_wives_counted(surveys):
    nigeria = surveys.query("location == 'Nigeria'")
    nigeria = nigeria[nigeria["year"] == nigeria["year"].max()]
    got = results("sterilisation", nigeria)
    married = np.average(nigeria["married"], weights=nigeria["women"])
    assert 0.22 < got.married_per_person / married < 0.25  # 23% by the UN's count
    assert got.drop == approx(0.42, abs=0.015)
    everyone = seeded.survey(1, all_ages=True)
    everyone["married (%)"] = everyone["married (%)"] * 0 + 100
    wives = (everyone["women"] * everyone["married (%)"]).sum() / 100
    counted = results("sterilisation", everyone).married_per_person
    assert counted == approx(wives / (2 * everyone["women"].sum()))


@pytest.mark.parametrize("data", [None, SURVEY, seeded.survey(1, all_ages=True)])
def test_projection_leads_with_the_usual_momentum(data):
    options = {"mortality": "south:13"}
    data = REPO / "data" / "how-long" / "input.csv" if data is None else data
    level, timing = (results(name, data, options) for name in ("projection", "how-long"))
    assert level.final_size == approx(timing.momentum, rel=0.01)
    gradual = results("projection", data, options, fall="gradual")
    assert level.final_size_gradual == approx(gradual.final_size) != level.final_size
