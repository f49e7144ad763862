"""The answer: the births that marriage and contraception predict, beside those found."""

from __future__ import annotations

import numpy as np
import pandas as pd

from paperlib.inputs.chapters import chapter
from paperlib.models.tabular import steady
from paperlib.paper.writer import Writer
from paperlib.report.differences import difference_as_shown
from paperlib.report.india.curves import curves
from paperlib.report.india.surveys import oldest_age
from paperlib.report.report import Report
from paperlib.report.shared.premises import WIVES_STAND_FOR_ALL, how_well_protected

_TITLE = "How far do marriage and contraception account for the births in {place}?"
_AS_FERTILE = "users are as fertile as other wives of their age"
_BORROWED_BASELINE = (
    "Gupta's rates are those of wives in rural India in the 1950s, when few used a method. A gap "
    "from them may say more about those rates than about contraception."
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
    why_withheld = None
    if _lacks_baseline(report, own):
        why_withheld = _ONE_SURVEY
        _say_one_survey_is_too_few(report, surveys)
    else:
        _say_prediction(report, surveys, predicted_rates, own)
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
    """The predictions, left empty if there is no survey to start from."""
    return predicted * np.nan if _lacks_baseline(page, own) else predicted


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
        [baseline, _assumed_effectiveness(report), WIVES_STAND_FOR_ALL, _AS_FERTILE],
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


def _assumed_effectiveness(report: Report) -> str:
    return how_well_protected(report.rates.survey, report.run.parameters["effectiveness"])


def _verdict(gap: float) -> str:
    if abs(gap) < 0.005:
        return "The survey found **{observed_tfr:.2f}**, which is about as many."
    if gap > 0:
        return "The survey found **{observed_tfr:.2f}**, which is {gap:.2f} more than predicted."
    return "The survey found **{observed_tfr:.2f}**, which is {gap:.2f} fewer than predicted."
