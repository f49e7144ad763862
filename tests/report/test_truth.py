"""On a grid of made-up populations, a report's text, tables and figures agree with each other."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import ASFR, CHAPTERS, PAPERS, REPO, SURVEY
from pytest import approx
from report_pages import line, reporter

from paperlib import InputError
from paperlib.paper import text


def population(tfr, single=False, counted=False, using=False, survival=True):
    frame = SURVEY.assign(age=range(15, 50, 5), asfr=ASFR * tfr / (5 * ASFR.sum()))
    if not using:
        frame = frame[["age", "asfr"]]
    if counted:
        frame = frame.set_index("age").reindex(range(0, 90, 5)).reset_index()
        frame["women"] = np.linspace(60_000, 5_000, len(frame))
    if single:
        frame = frame.loc[frame.index.repeat(5)].assign(age=range(15, 50))
    return frame.assign(location="Test_Land"), {"mortality": "west:e0=68"} if survival else {}


GRID = {
    "0.8, counted": population(0.8, counted=True),
    "1.4, survey, no survival": population(1.4, using=True, survival=False),
    "2.1, single ages": population(2.1, single=True),
    "3, survey, single ages": population(3, single=True, using=True),
    "3, survey, no survival": population(3, using=True, survival=False),
    "4.5, survey, counted": population(4.5, counted=True, using=True),
    "7": population(7),
}
SURVEYS = [name for name in GRID if "survey" in name]
WITH_SURVIVAL = [name for name in GRID if "no survival" not in name]


@pytest.fixture
def report(monkeypatch, tmp_path_factory):
    return reporter(monkeypatch, tmp_path_factory)


@pytest.mark.parametrize("case", GRID)
@pytest.mark.parametrize(
    "name, given",
    [
        ("varanasi", {"target_tfr": 2.1, "start_age": 20, "effectiveness": 0.8, "years": 1}),
        ("varanasi", {"target_rate": 0, "start_age": 35}),
        ("uttar-pradesh", {"target_rate": 0.005, "start_age": 22.5, "effectiveness": 0.9}),
    ],
    ids=["tfr", "late", "rate"],
)
def test_the_users_needed(report, case, name, given):
    data, options = GRID[case]
    got = report(name, data, options, **given)
    by_rate = "target_rate" in given
    if by_rate and not options:
        assert "needs a life table" in got.answer and "--mortality" in got.answer
        assert np.isnan(got.users_needed) and "must start" not in got.findings
        assert got.tables["users_needed"]["users_needed"].isna().all()
        return
    rows = got.tables["schedule"]
    start = rows["age"].astype(str).str[:2].astype(float)
    width, use, effect = start[1] - start[0], rows.get("using", 0), given.get("effectiveness", 1)
    terms = rows["asfr"] * width / 2.1
    if by_rate:
        terms = rows["net_maternity"] * np.exp(-given["target_rate"] * (start + width / 2))
    reached = ((start + width - given["start_age"]) / width).clip(0, 1)
    share = (terms.sum() - 1) / (terms * reached * effect * (1 - use) / (1 - effect * use)).sum()

    assert got.tables["users_needed"]["status"][0] == got.status
    if share < 1e-9:
        assert "already met" in got.answer and "must start" not in got.findings
        assert "Fertility by age, now" in got.words and got.users_needed == 0
    elif share > 1:
        lowest = text.format_value(got.lowest_rate, ".2%") if by_rate else f"{got.lowest_tfr:.2f}"
        assert "out of reach" in got.answer and f"still be {lowest}" in got.answer
        end = line(got.ax, "With the new users")[-1]
        assert end == approx([100, 100 * got.lowest_rate if by_rate else got.lowest_tfr])
    else:
        assert [got.users_needed, got.tables["users_needed"]["users_needed"][0]] == approx(
            [share] * 2
        )
        assert f"{share:.1%} of" in got.answer and f") = {share:.1%}" in got.words
        target = 100 * given["target_rate"] if by_rate else 2.1
        assert line(got.ax, f"{share:.1%}")[0] == approx([100 * share, target])
        by_age = dict(got.drawn[1].lines[0].get_xydata().tolist())
        assert by_age[given["start_age"]] == approx(100 * share)
        if "using" in rows:
            more = (rows["women"] * rows["married"] * (1 - use) * reached).sum() * share
            assert got.more_users == approx(more)
            assert f"{text.format_value(more, 'count')} more users" in got.answer
            assert ("acceptors in a mean year" in got.notes) == ("years" in given)


@pytest.mark.parametrize("case", SURVEYS)
@pytest.mark.parametrize("rate, years", [(0, 1), (7, 25), (60, 10)])
def test_sterilisation(report, case, rate, years):
    got = report("sterilisation", *GRID[case], rate_per_1000=rate, years=years)
    course, rows = got.tables["programme"], got.tables["schedule"]
    births, wives = rows["women"] @ rows["asfr"], rows["women"] @ rows["married"]
    counted = "counted" in case
    people = 2 * GRID[case][0]["women"].sum() if counted else wives / 0.2
    birth_rate = course["birth_rate"]
    assert birth_rate[0] == approx(1000 * births / people, rel=0.02)  # spread over single years
    drawn = birth_rate if counted else 100 * birth_rate / birth_rate[0]
    assert line(got.ax, "With the programme")[:, 1] == approx(drawn)
    final = f"{birth_rate.iloc[-1]:.1f}"
    assert bool(re.search(rf"to (between )?{final}( and \S+)? per 1,000", got.answer)) == counted
    assert ("birth rate" in got.answer) == counted
    assert ("rise by" in got.answer) == (rate == 0) and f"{abs(got.drop):.1%}" in got.answer
    assert f"{course['operations_per_1000'][:-1].mean():.1f}" in got.answer
    runs_out = course["operations_per_1000"][:-1].min() < rate - 1e-9
    assert runs_out == (rate == 60)
    assert ("programme of on average" in got.answer) == runs_out
    assert ("runs out of eligible wives" in got.notes) == runs_out


@pytest.mark.parametrize("case", SURVEYS)
@pytest.mark.parametrize("beta, effectiveness", [(None, 1), (1.3, 0.9)])
def test_couples_protected(report, case, beta, effectiveness):
    got = report("couples-protected", *GRID[case], beta=beta, effectiveness=effectiveness)
    rows = got.tables["schedule"]
    births = rows["women"] * rows["asfr"]
    fall = 1 - births.sum() / (births / (1 - (beta or 1) * effectiveness * rows["using"])).sum()
    assert got.fall_in_births == approx(fall) and f"{fall:.1%} of the births" in got.answer
    bars = [bar.get_width() / 100 for bar in got.ax.patches]
    assert bars == approx([got.share_protected, got.standard_share, fall])
    assert ("overstates" in got.answer) == (got.share_protected > fall)


@pytest.mark.parametrize("case", WITH_SURVIVAL)
def test_three_chapters_agree_on_momentum(report, case):
    level = report("projection", *GRID[case], fall="abrupt", years=300)
    timing, world = report("how-long", *GRID[case]), report("world", *GRID[case])
    assert level.final_size == approx(timing.momentum, rel=0.02)  # by years, and by five years
    assert f"level off at {level.final_size:.2f} times" in level.answer
    assert ("model population" in level.answer) == ("counted" not in case)
    gradual = report("projection", *GRID[case])
    assert f" {level.final_size:.2f}" in gradual.answer + gradual.assumptions[1]
    assert line(level.ax, "Women")[-1, 1] == approx(level.final_size, rel=0.01)
    assert ("rose to" in level.answer) == (world.nrr < 1)
    if timing.status == "already met" and "counted" not in case:
        # Women who are taken to have the ages at which they settle have nothing left to show.
        assert np.isnan(timing.size_after_50_years) and "needs counts of women" in timing.answer
    else:
        assert f"{timing.size_after_50_years:.2f} times today" in timing.answer
    assert ("counted women" in level.words) == ("counted" in case)
    assert "each point is a place" not in world.words


@pytest.mark.parametrize("case", ["3, survey, single ages", "4.5, survey, counted"])
def test_how_long_starts_from_todays_use(report, case):
    given = {"target_rate": 0.008, "start_age": 20}
    timing, first = (report(name, *GRID[case], **given) for name in ("how-long", "varanasi"))
    assert 0 < timing.users_needed == approx(first.users_needed)
    assert timing.tables["shortcuts"]["users_needed"].tolist() == approx(
        [first.users_needed] * 6, abs=0.06
    )
    newly = timing.tables["one_footing"]["share_protected"].iloc[-1]
    assert newly == approx(first.prevalence_needed - first.prevalence)


@pytest.mark.parametrize("name", ["projection", "how-long", "world"])
def test_without_survival_a_report_says_what_a_life_table_would_add(report, name):
    got = report(name, *GRID["1.4, survey, no survival"])
    assert "needs a life table" in got.answer and "--mortality" in got.answer
    assert "which is 1.40" in got.answer and "2.1" not in got.first_screen


def test_indias_women_are_counted(report):
    world = REPO / "data" / "world"
    india = {"mortality": world / "mortality.csv.gz", "location": "India", "year": 2020}
    got = report("projection", world / "fertility.csv.gz", india, fall="abrupt")
    assert got.final_size == approx(1.30, abs=0.02)


@pytest.mark.parametrize("name", PAPERS)
def test_the_survey_as_typed_serves_every_paper(report, samples, name):
    got = report(name, samples / "surveys" / "survey-as-typed.csv")
    assert got.tfr == approx(2.99) and "(TFR) 2.99" in got.words


@pytest.mark.parametrize("name", [c for c in CHAPTERS if c not in PAPERS[2:4]])
def test_a_sample_far_below_replacement(report, samples, name):
    got = report(name, samples / "surveys" / "low-fertility.csv", {"mortality": "west:e0=80"})
    assert "(TFR) 1.41" in got.words and "must start" not in got.answer


def test_the_title_names_the_target_that_was_asked_for(report):
    got = report("varanasi", *GRID["3, survey, no survival"], target_rate=0)
    assert "growth of at most 0.00%" in got.title and "2.1" not in got.first_screen
    assert "at most 2.00%" in report("uttar-pradesh", *GRID["7"]).title
    assert "a TFR of at most 3?" in report("uttar-pradesh", *GRID["7"], target_tfr=3).title


def test_a_met_target_still_takes_acceptors_to_keep(report):
    given = {"target_tfr": 2.1, "years": 5, "attrition": 0.2}
    got = report("varanasi", *GRID["1.4, survey, no survival"], **given)
    plan = report("plan", *GRID["1.4, survey, no survival"], **given)
    acceptors = plan.tables["plan"]["acceptors"][:5].mean()
    reversible = (SURVEY["women"] * SURVEY["married"]) @ (SURVEY["using"] - SURVEY["sterilised"])
    assert got.tables["acceptors"]["acceptors_to_keep_use"][0] == approx(acceptors)
    assert acceptors > 0.2 * reversible  # those who give up, and those who grow too old
    assert f"takes {text.format_value(acceptors, 'count')} acceptors" in got.notes


@pytest.mark.parametrize("name", ["varanasi", "uttar-pradesh"])
def test_a_number_of_years_is_answered_as_the_plan_answers_it(report, name):
    given = {"target_tfr": 2.1, "start_age": 20, "years": 10, "attrition": 0.3, "effectiveness": 1}
    got, plan = (report(one, *GRID["3, survey, no survival"], **given) for one in (name, "plan"))
    row, years = got.tables["acceptors"].iloc[0], plan.tables["plan"]
    assert row["final_users"] == approx(years["users"].iloc[-1])
    assert row["acceptors_a_year"] == approx(years["acceptors"][:10].mean())
    assert f"{text.format_value(row['final_users'], 'count')} users" in got.notes


def test_counted_women_give_the_wives_per_head(report):
    data, options = GRID["4.5, survey, counted"]
    births = (data["women"] * data["asfr"]).sum() / (2 * data["women"].sum())
    got = report("sterilisation", data, options)
    assert got.birth_rate == approx(1000 * births, rel=0.02) and "suggest" not in got.words
    contrary = report("sterilisation", data, options, married_per_person=0.25)
    assert f"suggest that wives are {got.married_per_person:.1%}" in contrary.notes


def test_the_floor_is_drawn_where_a_file_says_who_is_eligible(report):
    data, options = GRID["4.5, survey, counted"]
    eligible = data["using"].cummax().where(data["using"].notna())
    got = report("sterilisation", data.assign(eligible=eligible), options)
    assert line(got.ax, "Long-run floor")[0, 1] == approx(got.lowest_birth_rate)
    assert 0 < got.lowest_birth_rate < got.birth_rate


def test_a_beta_that_gives_impossible_fertility_is_not_passed_in_silence(report):
    survey = GRID["3, survey, no survival"]
    with pytest.raises(InputError, match="35-39 .* below 1.51"):
        report("couples-protected", *survey, beta=3)
    got = report("couples-protected", *survey, beta=1.5)
    assert "more than a birth a couple a year" in got.words
    assert got.tables["groups"]["weight"].max() == 1


@pytest.mark.parametrize("case", SURVEYS)
def test_one_survey_is_compared_with_guptas_baseline(report, case):
    got = report("india", *GRID[case], effectiveness=1, baseline_from="gupta")
    rows = SURVEY[:6]
    baseline = 1.1 * np.array([0.180, 0.244, 0.215, 0.173, 0.128, 0.079])
    predicted = baseline * rows["married"] * (1 - rows["using"])
    assert line(got.ax, "Predicted")[:, 1] == approx(1000 * predicted)
    assert f"predict {5 * predicted.sum():.2f} births" in got.answer and "1950s" in got.words
    assert ("more" in got.answer) == (got.observed_tfr > got.predicted_tfr)
    assert got.baseline == "Gupta's rates" and "may say more about them" in got.words
    assert "causes" not in got.words and len(got.drawn) == 1


@pytest.mark.parametrize(
    "column, value, doubt",
    [
        ("married", SURVEY["married"][0], None),
        ("married", 0.09, "a rate too high to trust"),
        ("married", 0.02, "births cannot be predicted"),
        ("asfr", 0.0, "no births at ages 15-19"),
    ],
)
def test_a_doubtful_baseline_is_named(report, column, value, doubt):
    first = SURVEY.assign(year=2000)
    first.loc[0, column] = value
    got = report("india", pd.concat([first, SURVEY.assign(year=2020)]))
    assert got.baseline == "Survey of 2000"
    for words in (
        "a rate too high to trust",
        "births cannot be predicted",
        "no births at ages 15-19",
    ):
        assert (words in got.words) == (words == doubt)


def test_several_surveys_start_from_the_first(report):
    using = SURVEY["using"] + 0.2 * (1 - SURVEY["using"])
    later = SURVEY.assign(year=2020, using=using, asfr=0.8 * ASFR)
    data = pd.concat([later, SURVEY.assign(year=2000)])
    got = report("india", data, effectiveness=1, infecund_months="9,6")
    assert got.year == 2020 and got.gap == approx(0, abs=1e-9) and "about as many" in got.answer
    assert got.tables["causes"]["change"].sum() == approx(-0.2 * 5 * ASFR.sum())
    assert [bar.get_width() for bar in got.drawn[1].patches] == approx(
        got.tables["causes"]["change"]
    )
    assert report("india", data, {"year": 2000}).year == 2000
    with pytest.raises(InputError, match="one for each of the 2 surveys"):
        report("india", data, abortions="1,2,3")
    with pytest.raises(InputError, match="2 places. Choose with --location"):
        report("india", pd.concat(data.assign(location=name) for name in "AB"))
    with pytest.raises(InputError, match="no column women or married or using"):
        report("india", *GRID["7"])
