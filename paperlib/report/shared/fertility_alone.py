"""What a report can say and draw from fertility alone, when its question needs more."""

from __future__ import annotations

import numpy as np

from paperlib.inputs.rates import Rates
from paperlib.models.survey import Survey
from paperlib.paper.writer import Writer
from paperlib.report.report import Report
from paperlib.report.shared.premises import NO_MIGRATION, SAME_SURVIVAL

BEHIND_LONG_RUN_GROWTH = (
    "these rates of fertility last, although they are those of one period",
    SAME_SURVIVAL,
    NO_MIGRATION,
)


def behind_total_fertility(rates: Rates) -> list[str]:
    """The three assumptions on which the total fertility of a file rests."""
    if np.any(rates.married != 1):
        whose = "the rates are those of wives, and other women have no births"
    else:
        whose = "the rates are those of all women, married or not"
    return [
        whose,
        "no births fall outside the ages in the file",
        "a woman lives through each age at these rates, which are those of one period",
    ]


def without_survival(
    report: Report, survey: Survey, needs: str, title: str = "How will {place} grow?"
) -> None:
    """Say that the question in the `title` needs a life table; `needs` is what one would add."""
    report.first_screen(
        title,
        """**This needs a life table**: the file for {place} has no survival, and fixes only total
        fertility, which is {tfr:.2f}. Give one with `--mortality` (a file, or a model such as
        `west:e0=70`) to get {needs}.""",
        behind_total_fertility(report.rates),
        tfr=survey.tfr,
        needs=needs,
    )
    draw_fertility(report, survey)
    results = dict.fromkeys(report.chapter.about["headline"], np.nan)
    results["tfr"] = survey.tfr
    report.headline(**results)


def draw_fertility(page: Writer, survey: Survey, label: str = "", factor: float = 1) -> None:
    """Draw births per 1,000 women by age; with a `label`, also the same rates times a `factor`."""
    ax = page.axes("Age (years)", "Births per 1,000 women a year", size=(7, 2.9))
    ax.stairs(1000 * survey.asfr, survey.edges, fill=True, color="C5", label="Now")
    caption = "Fertility by age, now."
    if label:
        ax.stairs(1000 * survey.asfr * factor, survey.edges, color="C1", lw=2, label=label)
        ax.legend()
        caption = f"Fertility by age, now and scaled alike to the {label.lower()} level."
    page.figure(ax, "fertility", caption, f"Step chart. {caption}")
