"""What must hold of any report on rates, over seeded populations of every age and marriage."""

import re

import numpy as np
import pytest
import seeded
from helpers import SURVEY
from pytest import approx
from report_pages import line, reporter

ON_USERS = ["varanasi", "uttar-pradesh"]
CHAPTERS = [*ON_USERS, "projection", "how-long", "world"]
SEEDS = range(24)
WITH_SURVIVAL = [seed for seed in SEEDS if seeded.mortality(seed)]
WEST = {"mortality": "west:e0=70"}
ASFR, MARRIED, USING = "asfr per 1000", "married (%)", "any method (%)"
BOOKS_WORDS = (
    r"India|Varanasi|Uttar|Gupta|Yadava|Singh|Verma|[Oo]vershot|the paper|\b(I{2,3}|IV|VI?)\b"
    r"|[Pp]olicy I\b|\bA[12]\b"
)
LIMITS = {
    "users_needed": (0, 1),
    "prevalence": (0, 1),
    "prevalence_needed": (0, 1),
    "share_protected": (0, 1),
    "fall_in_births": (0, 1),
    "marital_fertility": (0, 0.6),
    "tfr": (0, 8),
    "lowest_tfr": (0, 8),
    "nrr": (0, 4),
    **dict.fromkeys(["momentum", "final_size", "size_after_50_years"], (0, 20)),
    **dict.fromkeys(["women", "men", "births", "years_to_settle"], (0, np.inf)),
    **dict.fromkeys(["final_users", "acceptors_a_year", "acceptors_to_keep_use"], (0, np.inf)),
}


@pytest.fixture
def report(monkeypatch, tmp_path_factory):
    """As `reporter`, with the checks that hold for these five chapters on any population."""
    run = reporter(monkeypatch, tmp_path_factory)

    def checked(name, data, options=None, **parameters):
        got = run(name, data, options, **parameters)
        assert "Testland" in got.title and got.title.endswith("?")
        assert 1 <= len(re.findall(r"\.(?: |$)", got.answer)) <= 2, got.answer
        assert len(got.assumptions) == 3
        assert not re.findall(BOOKS_WORDS, f"{got.findings} {got.settings}")
        for table, frame in got.tables.items():
            for column in LIMITS.keys() & set(frame):
                low, high = LIMITS[column]
                assert frame[column].dropna().between(low, high + 1e-9).all(), (table, column)
        return got

    return checked


def wives_are_too_few(data):
    """Whether a tenth of the births would be left over, if each wife had 0.6 a year."""
    births, wives = data["women"] * data[ASFR] / 1000, data["women"] * data[MARRIED] / 100
    return (births - 0.6 * wives).clip(0).sum() > 0.1 * births.sum()


def all_married(seed, **columns):
    """A population in which the wives and their use can account for the births."""
    data = seeded.survey(seed, all_ages=False, methods=False)
    return data.assign(**{MARRIED: 100, USING: data[USING] / 2}).assign(**columns)


def from_and_to(answer):
    """The figures of each "from ... to ..." in an answer."""
    number = r"(−?\d+(?:\.\d+)?)%?"
    pairs = re.findall(rf"from {number}(?: a year)? to {number}", answer)
    return [tuple(float(end.replace("−", "-")) for end in pair) for pair in pairs]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_users_needed_for_a_tfr(report, seed):
    data = seeded.survey(seed)
    target, age = [1.5, 2.1, 3][seed // 2 % 3], [15, 20, 25, 32][seed // 3 % 4]
    given = {"target_tfr": target, "start_age": age, "years": 10, "attrition": 0.2}
    got = report(ON_USERS[seed % 2], data, seeded.mortality(seed), **given)
    assert got.tfr == approx(data[ASFR].sum() / 200)
    assert ("already met" in got.answer) == (got.tfr <= target)
    if got.status == "reachable":
        (tfr, aim), (use, use_needed) = from_and_to(got.answer)
        assert tfr > aim == target and use < use_needed
        assert 0 < got.more_users < (data["women"] * data[MARRIED] / 100).sum()
    if got.status == "out of reach":
        assert target < got.lowest_tfr <= got.tfr
    if got.status in ("reachable", "out of reach"):
        assert (np.diff(line(got.ax, "With the new users")[:, 1]) < 0).all()
        assert (got.tables["reductions"]["tfr"] < got.tfr).all()
    if wives_are_too_few(data):
        assert "too few" in got.notes and "must start" not in got.findings
        assert not got.more_users > 0 and "acceptors" not in got.findings
        assert got.tables["schedule"]["marital_fertility"].isna().all()


@pytest.mark.parametrize("seed", SEEDS)
def test_the_users_needed_for_growth(report, seed):
    data, options = seeded.survey(seed), seeded.mortality(seed)
    target = [-0.01, 0, 0.01, 0.02][seed // 2 % 4]
    got = report(ON_USERS[seed % 2], data, options, target_rate=target)
    if not options:
        assert "needs a life table" in got.answer and "--mortality" in got.answer
        assert np.isnan(got.users_needed) and "must start" not in got.findings
        assert "already met" not in got.findings and "TFR of" not in got.first_screen
        return
    assert ("already met" in got.answer) == (got.r <= target)
    assert ("below replacement" in got.answer) <= (got.nrr < 1)
    for before, after in from_and_to(got.answer)[:1]:
        assert before == approx(100 * got.r, abs=0.005) and before > after == approx(100 * target)
    if got.status == "out of reach":
        assert target < got.lowest_rate <= got.r


@pytest.mark.parametrize("seed", [1, 4, 10, 16])
def test_more_use_never_gives_more_births(report, seed):
    weak, strong = (
        report("varanasi", all_married(seed, **{USING: 0}), WEST, target_tfr=3, effectiveness=share)
        for share in (0.8, 1)
    )
    assert strong.lowest_tfr < weak.lowest_tfr < weak.tfr
    assert strong.users_needed == approx(0.8 * weak.users_needed)
    further = report("varanasi", all_married(seed, **{USING: 0}), WEST, target_tfr=2.9)
    assert further.more_users > strong.more_users


def test_a_weaker_method_today_leaves_fewer_births_for_new_users_to_prevent(report):
    pill, traditional = (
        report("varanasi", all_married(4, **{USING: 30, method: 30}), WEST, target_tfr=3)
        for method in ("pill (%)", "traditional (%)")
    )
    assert traditional.users_needed > pill.users_needed


@pytest.mark.parametrize("seed", WITH_SURVIVAL)
def test_how_long(report, seed):
    data = seeded.survey(seed)
    got = report("how-long", data, seeded.mortality(seed), target_rate=0)
    assert ("already met" in got.answer) == (got.tables["summary"]["nrr"][0] <= 1)
    assert all(before > after for before, after in from_and_to(got.answer))
    if np.isnan(got.size_after_50_years):
        assert "needs counts of women" in got.answer and "after 50 years" not in got.findings
    elif data["age"].min() == 0:
        assert f"{got.size_after_50_years:.2f} times today's" in got.answer
    else:
        assert "model population" in got.answer
    if wives_are_too_few(data):
        assert "too few" in got.notes and "must start" not in got.findings
        assert not got.users_needed > 0
        assert got.tables["policies"]["users_needed"].isna().all()


@pytest.mark.parametrize("seed", WITH_SURVIVAL)
def test_projection(report, seed):
    data = seeded.survey(seed)
    got = report("projection", data, seeded.mortality(seed))
    assert "Contraceptive use was not used" in got.notes
    if np.isnan(got.final_size):
        assert data["age"].min() > 0 and "needs counts of women" in got.answer
        assert "times" not in got.findings and got.tables["renewal"]["women"].isna().all()
        return
    assert ("fell to" in got.answer, "rose to" in got.answer) == (got.r > 0, got.r < 0)
    assert f"{got.final_size:.2f} times" in got.answer
    assert ("model population" in got.answer) == (data["age"].min() > 0)


@pytest.mark.parametrize("seed", WITH_SURVIVAL)
def test_world(report, seed):
    data = seeded.survey(seed)
    got = report("world", data, seeded.mortality(seed))
    gap = got.natural_increase - got.r
    assert (got.r > 0) == (got.nrr > 1)
    assert ("cannot be known" in got.answer) == np.isnan(gap) == (data["age"].min() > 0)
    assert ("higher" in got.answer, "lower" in got.answer) == (gap > 0.0025, gap < -0.0025)
    assert "Contraceptive use was not used" in got.notes
    if wives_are_too_few(data):
        assert not (got.tables["history"]["users_needed"] > 0).any()


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_file_of_rates_alone_has_nothing_to_be_warned_of(report, name):
    got = report(name, seeded.survey(4, all_ages=False)[["location", "age", ASFR]], WEST)
    assert not got.notes
    assert ("model population" in got.answer) == (name in ("projection", "how-long"))


@pytest.mark.parametrize("name", CHAPTERS)
def test_columns_that_are_not_used_are_named_on_the_first_screen(report, name):
    data = all_married(4, **{MARRIED: 90, "eligible (%)": 50, "abortions": 3}).drop(columns=USING)
    notes = report(name, data, WEST).notes
    assert "shares married were not used" in notes
    assert "eligible for sterilisation was not used" in notes and "not used: abortions" in notes


def test_sterilisation_is_not_silently_taken_for_all_use(report):
    data = all_married(4).rename(columns={USING: "sterilised (%)"})
    assert "only use in the file is sterilisation" in report("varanasi", data, WEST).notes


@pytest.mark.parametrize("name", [*ON_USERS, "how-long"])
def test_use_too_high_for_the_births_is_not_built_on(report, name):
    got = report(name, all_married(4, **{USING: 90}), WEST)
    assert "do not fit together" in got.notes and "must start" not in got.findings
    assert np.isnan(got.users_needed) and "fall by" in got.answer


def test_rates_of_wives_are_not_said_to_be_those_of_all_women(report):
    data = all_married(4, **{MARRIED: 80})
    of_all, of_wives = (
        report("world", table).assumptions[0]
        for table in (data, data.rename(columns={ASFR: "asmfr per 1000"}))
    )
    assert "those of all women" in of_all and "those of wives" in of_wives


def test_a_target_beyond_todays_methods_gets_no_acceptors(report):
    data = all_married(4, **{USING: 30, "traditional (%)": 30})
    got = report("varanasi", data, target_tfr=0.8, start_age=15, years=10)
    assert got.status == "reachable" and "no number of acceptors" in got.notes
    assert "acceptors" not in got.tables


def test_shares_of_non_users_are_not_called_shares_of_women(report):
    with_use = SURVEY.assign(location="Testland")
    for data in (with_use, with_use[["location", "age", "asfr"]]):
        got = report("how-long", data.drop(columns="women", errors="ignore"), WEST, target_rate=0)
        assert "Non-users who must start at 25" in got.findings


@pytest.mark.parametrize(
    "pausing, outcome",
    [(0.1, r"\d% must start"), (0.9, "at least 90% must have started")],
)
def test_stopping_and_restarting_is_on_the_first_screen(report, pausing, outcome):
    data = SURVEY.assign(location="Testland")
    got = report("uttar-pradesh", data, target_tfr=2.1, pausing=pausing, restarting=pausing / 2)
    assert re.search(f"of those resume at 30, .*{outcome}", got.notes)


@pytest.mark.parametrize("chapter", ON_USERS)
@pytest.mark.parametrize("effectiveness", [1, 0.9])
def test_a_column_of_the_sterilised_that_changes_nothing_is_named(report, chapter, effectiveness):
    data = SURVEY.assign(location="Testland")
    got = report(chapter, data, target_tfr=2.1, effectiveness=effectiveness)
    assert ("sterilised is not used" in got.notes) == (effectiveness < 1)
