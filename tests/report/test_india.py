"""India's figures against outside data, and the chapter's findings by each method."""

import numpy as np
import pandas as pd
import pytest
from helpers import REPO
from pytest import approx

from paperlib import Paper
from paperlib.app.ledgers import recompute
from paperlib.inputs.chapters import chapter
from paperlib.inputs.series import surveys_of

INDIA = pd.read_csv(REPO / "data" / "india" / "input.csv").set_index(["year", "age"])


def test_use_sterilisation_and_marriage_are_the_surveys(reference):
    theirs = pd.read_csv(reference / "spectrum_india_by_age.csv").query("age != '15-49'").dropna()
    theirs = theirs.set_index([theirs["survey"].str[:4].astype(int), "age"])
    ours = 100 * INDIA.loc[theirs.index]
    sterilised = theirs.filter(like="pct_of_users").sum(axis=1) * theirs["any_method"] / 100
    assert len(ours) == 34
    assert ours["using"].tolist() == approx(theirs["any_method"].tolist(), abs=0.06)
    assert ours["sterilised"].tolist() == approx(sterilised.tolist(), abs=0.06)
    differ = ours.index[abs(ours["married"] - theirs["in_union"]) > 0.06]
    assert differ.tolist() == [(2019, f"{age}-{age + 4}") for age in (30, 35, 40, 45)]


def test_birth_rates_are_the_surveys(reference):
    theirs = pd.read_csv(reference / "nfhs1_5_india_asfr.csv", index_col=0) / 1000
    theirs = theirs.rename(columns=lambda survey: int(survey[:4])).unstack()
    assert INDIA["asfr"].to_dict() == approx(theirs.to_dict())


def test_birth_rates_agree_with_the_figures_published_apart():
    published = Paper("india").inputs("surveys")
    tfr, teenagers = published["tfr"].dropna(), published["asfr_15_19"].dropna()
    ours = INDIA["asfr"].unstack()
    assert (5 * ours.loc[tfr.index].sum(axis=1)).round(1).tolist() == tfr.tolist()
    assert ours.loc[teenagers.index, "15-19"].tolist() == teenagers.tolist()


def test_the_rates_for_comparison_are_the_uns(reference):
    ours = Paper("india").inputs("un_asfr").set_index("age", append=True)["asfr"]
    theirs = pd.read_csv(reference / "wpp2024_india_asfr.csv").set_index(["year", "age"])["asfr"]
    totals = [5 * rates.groupby("year").sum() for rates in (ours, theirs[INDIA.index])]
    assert totals[0].tolist() == approx((totals[1] / 1000).tolist(), rel=0.01)  # another revision


def test_the_sixth_survey_is_its_fact_sheet(reference):
    states = pd.read_csv(reference / "india-states" / "nfhs_states.csv")
    theirs = states.set_index(["state", "survey"]).loc["India", "2023-24"]
    ours = Paper("india").inputs("sixth_survey").loc["2023-24"]
    assert ours.tolist() == approx([theirs["tfr"], *theirs[["any_method", "modern"]] / 100])


@pytest.fixture(scope="module")
def book():
    """The variables of the chapter's first part."""
    return recompute(chapter("india"))[1]


def test_the_chapters_classic_split_is_the_librarys(book):
    surveys = surveys_of(chapter("india").read(), None)
    by_year = surveys.causes(np.array(book["months"])).indices
    change = by_year[-1].change_since(by_year[0])
    ours = book["splits"].loc["Surveys' rates, to 2019", "Classic indices"]
    assert ours.tolist() == approx([change[cause.lower()] for cause in ours.index])


def test_every_split_adds_up_to_the_change(book):
    for (case, _), parts in book["splits"].iterrows():
        rates, end = book["cases"][case]
        assert parts.sum() == approx(5 * (rates[end] - rates[1992]).sum())


def test_age_by_age_leaves_nothing_unexplained_where_the_model_is_true(book):
    left = book["married"] * (1 - book["protected"]) / (18.5 + book["months"])
    rates = left.mul(book["asfr"][1992] / left[1992], axis=0)
    assert book["age_by_age"](rates, 2019)["Unexplained"] == approx(0, abs=1e-12)


def test_the_splits_agree_on_directions_and_not_on_the_order(book):
    splits, leads = book["splits"], book["contraception_leads"]
    assert (splits[["Contraception", "Marriage"]] < 0).all(axis=None)
    assert (splits["Infecundity"] > 0).all() and (book["by_rule"] < 0).all(axis=None)
    assert leads["Surveys' rates, to 2019"].tolist() == [True, False, True]
    assert leads["UN's rates, to 2019"].all() and not leads["Surveys' rates, to 2015"].any()
    assert leads["UN's rates, to 2015"].tolist() == [True, False, False]


def test_other_choices_put_marriage_ahead_even_to_2019(book):
    marriage = book["splits"]["Marriage"]["Surveys' rates, to 2019", "Use weighted by age"]
    contraception = book["by_choice"]
    assert contraception.loc["Weights of 1992, to 2019", "60% effective"] > marriage
    assert (contraception.loc["Each survey's weights, to 2019"] > marriage).all()


def test_the_floor_is_guptas_and_holds_at_like_ages(book):
    floor, rates = book["against_floor"].iloc[0], book["against_floor"].iloc[1:]
    assert floor["His ages"] == approx(book["gupta"].floor()[0])
    assert (rates > floor).all(axis=None)
    assert (rates["India's ages"] < floor["His ages"]).all()


def test_the_index_overstates_from_guptas_rates_but_not_from_every_start(book):
    falls = book["falls"]
    assert (falls[["Surveys", "UN"]].max(axis=1) < falls["Standard"]).all()
    gaps = book["by_start"]["Standard index"] - book["by_start"]["Fall, UN's rates"]
    assert (gaps > 0).tolist() == [True, True, False]
    assert (book["by_start"]["Standard index"] > book["by_start"]["Fall, surveys' rates"]).all()
    assert np.ptp(book["highest"]) < 0.02  # "to within two points"
    too_little = book["since_1992"]["Standard index"] < book["since_1992"]["Fall, UN's rates"]
    assert too_little.sum() == 3


@pytest.mark.parametrize(
    "year, nrr", [(1990, 1.6055), (2000, 1.3878), (2010, 1.1342), (2020, 0.9375)]
)
def test_indias_net_reproduction_is_the_uns(year, nrr):
    """From WPP2024_Demographic_Indicators_Medium.csv, in the repository mellymym/ASACompetition."""
    ours = chapter("world").read(year=year).one().data.net_maternity
    assert ours.nrr == approx(nrr, rel=0.01)
