"""What a report on wives says when its file has more births than the wives could have had."""

from __future__ import annotations

import numpy as np

from paperlib.models.credibility import least_share_outside_marriage
from paperlib.models.survey import MOST_BIRTHS_A_WIFE, Survey
from paperlib.models.tabular import age_labels
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report.report import Report

WHY_WITHHELD = (
    "Where at some ages a file has more births than its wives could have had, no figure is given "
    "that takes all births to be to wives."
)
REMEDY = """count as married all women in any union and give their use of contraception. If the file
    does so already, make every share married 100% and give the use of all women: "wives" then means
    all women."""
ASSUMPTIONS = [
    f"wives of any age group have at most {MOST_BIRTHS_A_WIFE:g} births each a year",
    "the file's birth rates are those of all women, married or not",
    "its shares married are right, and are of the same women as its birth rates",
]


def survey_of(page: Writer) -> Survey | None:
    """The survey table that a report was given, if it was given one."""
    if isinstance(page, Report) and page.rates:
        survey: Survey = page.rates.survey
        return survey
    return None


def premise_fails(page: Writer) -> bool:
    """Whether a report's births cannot be taken to be those of wives."""
    survey = survey_of(page)
    return survey is not None and not survey.births_are_to_wives


def finding(survey: Survey) -> str:
    """Say how many births are outside marriage at the least. The true share may be far higher."""
    least = np.floor(100 * least_share_outside_marriage(survey)) / 100
    assert survey.married is not None
    mostly_outside = survey.asfr > 2 * MOST_BIRTHS_A_WIFE * survey.married
    if least >= 0.5:
        sentence = "Most of the births, at least {least:.0%}, are not to wives."
    elif mostly_outside.any():
        sentence = """At ages {ages} most births are not to wives; at all ages together at least
            {least:.0%} are not, and perhaps far more."""
    else:
        sentence = "At least {least:.0%} of the births, and perhaps far more, are not to wives."
    return text.filled(sentence, {"least": least, "ages": ages_in_words(survey, mostly_outside)})


def explain(report: Report, survey: Survey) -> None:
    """Say where the premise fails and what to give instead, and draw it."""
    report.caution(
        """At ages {ages} there are more births than the married women could have had, even at
        {most:g} each a year, so every figure that takes all births to be to wives is left out. To
        get them, """
        + REMEDY,
        most=MOST_BIRTHS_A_WIFE,
        ages=ages_in_words(survey, survey.births_beyond_marriage),
    )
    assert survey.married is not None
    middles = (survey.edges[:-1] + survey.edges[1:]) / 2
    ax = report.axes("Age (years)", "Births per 1,000 women", size=(7, 2.9))
    ax.plot(middles, 1000 * survey.asfr, "o-", label="Births to all women")
    most = 1000 * MOST_BIRTHS_A_WIFE * survey.married
    ax.plot(middles, most, "--", label=f"If each wife had {MOST_BIRTHS_A_WIFE:g}\nbirths a year")
    ax.set_ylim(0)
    ax.figure.legend(loc="outside right center")
    caption = "Births above the broken line cannot be to wives. Those below it may or may not be."
    report.figure(ax, "not_to_wives", caption, f"Line chart by age. {caption}")


def note_small_excess(report: Report) -> None:
    """Name any ages at which the premise fails, though for too few births to withhold an answer."""
    survey = survey_of(report)
    if survey is not None and survey.births_beyond_marriage.any():
        report.caution(
            """At ages {ages} some births cannot be to wives. That excess is at most 2% of all
            births, so the answer is given, but no rate per wife at those ages.""",
            ages=ages_in_words(survey, survey.births_beyond_marriage),
        )


def ages_in_words(survey: Survey, marked: np.ndarray) -> str:
    """Name the ages of the marked groups, with neighbours joined."""
    steps = np.diff(marked.astype(int), prepend=0, append=0)
    spans = zip(survey.edges[steps == 1], survey.edges[steps == -1], strict=True)
    return " and ".join(age_labels(np.array(span))[0].replace("-", " to ") for span in spans)
