"""The answer: the births that marriage and contraception predict, beside those found."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from paperlib.inputs.chapters import chapter
from paperlib.models.credibility import needs_more_than
from paperlib.models.survey import MOST_BIRTHS_A_WIFE, Survey
from paperlib.models.tabular import steady
from paperlib.paper.writer import Writer
from paperlib.report import not_to_wives
from paperlib.report.differences import difference_as_shown
from paperlib.report.india.curves import curves
from paperlib.report.india.surveys import UNDATED, not_all_to_wives, oldest_age, unprotected
from paperlib.report.report import Report
from paperlib.report.shared.effectiveness import USUAL_EFFECTIVENESS, births_prevented
from paperlib.report.shared.premises import ALL_TO_WIVES

_TITLE = "How far do marriage and contraception account for the births in {place}?"
_AS_FERTILE = "users are as fertile as other wives of their age"
_BORROWED_BASELINE = (
    "Gupta's rates are those of wives in rural India in the 1950s, when few used a method. A gap "
    "from them may say more about those rates than about contraception."
)
_TOO_FERTILE = (
    "Where the first survey implies more than a birth a wife a year without contraception, "
    "nothing is predicted from it."
)
_ONE_SURVEY = "Where a file has one survey, there is no earlier one from which to predict it."


def guptas_rates() -> pd.Series:
    """Births per wife in rural India in 1953-54, with Gupta's correction of 10%."""
    wives = chapter("sterilisation").table("input.csv").set_index("age")
    return 1.1 * wives["marital_fertility"].astype(float)


def hindsight(report: Report, surveys: pd.DataFrame, predicted: pd.DataFrame, own: bool) -> None:
    """Say and draw how the last survey's births compare with those `predicted` by age and year.

    The baseline of the prediction is the population's `own` first survey, or else Gupta's.
    """
    first_year, last_year = surveys["asfr"].columns[[0, -1]]
    observed_rates = surveys["asfr"].loc[predicted.index, last_year]
    predicted_rates = credible(report, surveys, predicted, own)[last_year]
    predicted_tfr = 5 * predicted_rates.sum(skipna=False)
    failing = not_all_to_wives(surveys)
    why_withheld = None
    if needed := [year for year in failing if year == last_year or (own and year == first_year)]:
        why_withheld = not_to_wives.WHY_WITHHELD
        _say_births_are_not_to_wives(report, failing[needed[-1]], needed)
    elif _lacks_baseline(report, own):
        why_withheld = _ONE_SURVEY
        _say_one_survey_is_too_few(report, surveys)
    elif np.isnan(predicted_tfr):
        why_withheld = _TOO_FERTILE
        _say_baseline_is_impossible(report, surveys)
    else:
        _say_prediction(report, surveys, predicted_rates, own)
    if report.rates.survey.eligible is not None:
        report.caution("The share eligible for sterilisation is not used.")
    baseline = f"Survey of {first_year}" if own else "Gupta's rates"
    if _lacks_baseline(report, own):
        baseline, observed_rates = "No earlier survey", surveys["asfr"][last_year]
    report.headline(
        tfr=report.rates.tfr,
        baseline=baseline,
        predicted_tfr=predicted_tfr,
        observed_tfr=5 * observed_rates.sum(),
        gap=steady(float(5 * observed_rates.sum() - predicted_tfr)),
        basis=None if own or why_withheld else _BORROWED_BASELINE,
        why_withheld=why_withheld,
    )


def _lacks_baseline(page: Writer, own: bool) -> bool:
    """Whether the user asked to start from an earlier survey, and has none."""
    return isinstance(page, Report) and not own and page.run.parameters["baseline_from"] == "first"


def credible(
    page: Writer, surveys: pd.DataFrame, predicted: pd.DataFrame, own: bool
) -> pd.DataFrame:
    """The predictions, left empty for each year in which the data fail the model's premises."""
    if _lacks_baseline(page, own):
        return predicted * np.nan
    first_year = surveys["asfr"].columns[0]
    failing = not_all_to_wives(surveys)
    exposed = surveys["married"] * (1 - surveys["protected"])
    baseline = unprotected(surveys)[first_year]
    credible = predicted.copy()
    for year in predicted:
        bad_start = own and (first_year in failing or needs_more_than(1, exposed[year], baseline))
        if bad_start or year in failing:
            credible[year] = np.nan
    return credible


def _say_births_are_not_to_wives(report: Report, survey: Survey, years: list[Any]) -> None:
    """Name all the `years` that fail, and show how with the `survey` of the last."""
    if years == [UNDATED]:
        verdict = "In {place}, **the births cannot be predicted** from wives and their methods."
    elif len(years) == 1:
        verdict = """In {place}, **the births cannot be predicted** from wives and their methods,
            because at some ages the survey of {year} has more births than its wives could have
            had."""
    else:
        verdict = """In {place}, **the births cannot be predicted** from wives and their methods,
            because at some ages the first and last surveys, {first} and {year}, have more births
            than their wives could have had (the figures that follow are for {year})."""
    answer = f"{verdict} {not_to_wives.finding(survey)}"
    report.first_screen(_TITLE, answer, not_to_wives.ASSUMPTIONS, first=years[0], year=years[-1])
    not_to_wives.explain(report, survey)


def _say_baseline_is_impossible(report: Report, surveys: pd.DataFrame) -> None:
    report.first_screen(
        _TITLE,
        """In {place}, **the births cannot be predicted** from the survey of {first_year}. On the
        assumptions below, some wives would then have had more than a birth a year without
        contraception, so one of the assumptions is wrong.""",
        [ALL_TO_WIVES, _AS_FERTILE, _assumed_effectiveness(report)],
        first_year=surveys["asfr"].columns[0],
    )
    report.caution("Try a lower `effectiveness`, or start the file with another survey.")
    _draw_found(report, surveys)


def _say_one_survey_is_too_few(report: Report, surveys: pd.DataFrame) -> None:
    (year,) = surveys["asfr"].columns
    women = surveys["women"][year]
    wives = women * surveys["married"][year]
    report.first_screen(
        _TITLE,
        """In {place}, **one survey cannot tell**: add the rows of an earlier `year` to the file,
        and the births will be predicted from those. This one finds {tfr:.2f} births a woman at
        ages 15 to {oldest_age:d}, with {married:.1%} of those women married and {using:.1%} of the
        wives using a method.""",
        [
            "the file's birth rates are those of all women, and its use is that of wives",
            "for the figures folded below, all births are to wives",
            f"for those figures too, {_assumed_effectiveness(report)}",
        ],
        tfr=5 * surveys["asfr"][year].sum(),
        oldest_age=oldest_age(surveys),
        married=wives.sum() / women.sum(),
        using=wives @ surveys["using"][year] / wives.sum(),
    )
    report.caution(
        """To borrow another population's fertility without contraception instead, set
        `baseline_from` to `gupta`."""
    )
    _draw_found(report, surveys)


def _draw_found(page: Writer, surveys: pd.DataFrame) -> None:
    first_and_last = surveys["asfr"].columns[[0, -1]]
    curves(
        page,
        "answer",
        "Births by age, as found.",
        axes=("Age (years)", "Births per 1,000 women"),
        found={year: 1000 * surveys["asfr"][year] for year in first_and_last},
        models={},
        height=2.8,
    )


def _say_prediction(report: Report, surveys: pd.DataFrame, predicted: pd.Series, own: bool) -> None:
    first_year, last_year = surveys["asfr"].columns[[0, -1]]
    observed = surveys["asfr"].loc[predicted.index, last_year]
    gap = difference_as_shown(5 * observed.sum(), 5 * predicted.sum(), places=2)
    if own:
        prediction = """In {place}, marriage and contraception **predict {predicted_tfr:.2f}
            births** a woman at ages 15 to {oldest_age:d}, starting from the {first_tfr:.2f} found
            in {first_year}."""
        baseline = """without contraception, wives of each age would be as fertile as they would
            have been without it in {first_year}, so that abortion, breastfeeding and all else are
            left in the gap"""
    else:
        prediction = """In {place}, marriage and contraception **predict {predicted_tfr:.2f}
            births** a woman at ages 15 to {oldest_age:d}."""
        baseline = """without contraception, wives would be as fertile as those of rural India in
            the 1950s (`baseline_from`); those rates seem low even for that time, so the gap may say
            more about them than about contraception"""
    report.first_screen(
        _TITLE,
        f"{prediction} {_verdict(gap)}",
        [baseline, _assumed_effectiveness(report), ALL_TO_WIVES, _AS_FERTILE],
        predicted_tfr=5 * predicted.sum(),
        observed_tfr=5 * observed.sum(),
        first_tfr=5 * surveys["asfr"][first_year].sum(),
        gap=abs(gap),
        oldest_age=oldest_age(predicted),
        first_year=first_year,
    )
    curves(
        report,
        "answer",
        "Births by age, as found and as predicted. This is a comparison, and no proof of cause.",
        axes=("Age (years)", "Births per 1,000 women"),
        found={"Found": 1000 * observed},
        models={"Predicted": 1000 * predicted},
        height=2.8,
    )
    if own:
        _doubt_first_survey(report, surveys)


def _assumed_effectiveness(report: Report) -> str:
    effectiveness = f"{report.run.parameters['effectiveness']:.0%}"
    survey = report.rates.survey
    if survey.by_method is not None:
        return f"""{USUAL_EFFECTIVENESS}, and any other prevents {effectiveness} of births
            (`effectiveness`)"""
    if survey.sterilised is not None:
        return f"""sterilisation prevents all births, and other methods {effectiveness} of them
            (`effectiveness`)"""
    return f"every method prevents {births_prevented(report.run.parameters['effectiveness'])}"


def _verdict(gap: float) -> str:
    if abs(gap) < 0.005:
        return "The survey found **{observed_tfr:.2f}**, which is about as many."
    if gap > 0:
        return "The survey found **{observed_tfr:.2f}**, which is {gap:.2f} more than predicted."
    return "The survey found **{observed_tfr:.2f}**, which is {gap:.2f} fewer than predicted."


def _doubt_first_survey(report: Report, surveys: pd.DataFrame) -> None:
    """Say where the baseline, and not contraception, may be what makes the gap."""
    first_year, last_year = surveys["asfr"].columns[[0, -1]]
    baseline = unprotected(surveys)[first_year]
    if baseline.max() > MOST_BIRTHS_A_WIFE:
        report.caution(
            """At ages {ages} the prediction starts from a rate too high to trust: over {most:g}
            births a wife a year without contraception. Births outside marriage, or very high use in
            {first_year}, would inflate it.""",
            ages=", ".join(baseline.index[baseline > MOST_BIRTHS_A_WIFE]),
            most=MOST_BIRTHS_A_WIFE,
            first_year=first_year,
        )
    has_only_later_births = (baseline == 0) & (surveys["asfr"][last_year] > 0)
    if has_only_later_births.any():
        report.caution(
            "The survey of {first_year} has no births at ages {ages}, so none are predicted there.",
            first_year=first_year,
            ages=", ".join(baseline.index[has_only_later_births]),
        )
