"""The first screen of the report on sterilisation: the answer, its figure and its assumptions."""

from __future__ import annotations

import numpy as np

from paperlib.models.sterilisation import Programme, Wives
from paperlib.models.tabular import steady
from paperlib.report.report import Report
from paperlib.report.shared.premises import WIVES_STAND_FOR_ALL
from paperlib.report.sterilisation.effect import context, effect_on_births
from paperlib.report.sterilisation.setting import (
    knows_population,
)

_TITLE = "How far would sterilisation lower births in {place}?"
_BASIS = (
    "The numbers of wives at each age, and the fertility of those not sterilised, are held still. "
    "Unless a file counts women at all ages, the wives' share of the population is an estimate, "
    "and the operations and any birth rate per 1,000 people rest on it."
)


def programme(report: Report, wives: Wives, run: Programme) -> None:
    """Say and draw what a programme does to births."""
    floor, _ = wives.floor()
    greatest_drop = 1 - floor / run.birth_rate[0]
    results = {
        "birth_rate": run.birth_rate[0],
        "final_birth_rate": run.birth_rate[-1],
        "drop": run.drop[-1],
        "greatest_drop": greatest_drop,
        "tfr": report.rates.tfr if report.rates else np.nan,
        "lowest_birth_rate": floor,
        "married_per_person": wives.married_per_person,
    }
    effect = effect_on_births(report, wives, run)
    report.first_screen(
        _TITLE,
        f"{effect} {context(report, wives, run, greatest_drop)}",
        _assumptions(report, wives),
        share=wives.married_per_person,
        age=wives.first_age,
        youngest=wives.age[0],
        oldest=wives.age[-1],
        per_1000_wives=1 / wives.married_per_person,
    )
    _cautions(report, wives, run)
    _draw_births(report, wives, run)
    report.headline(**results, basis=_BASIS)


def _assumptions(report: Report, wives: Wives) -> list[str]:
    assumptions = [_assumed_population(report, wives), _assumed_ages(report, wives)]
    if wives.sterilised is None:
        assumptions.append("no wife is sterilised today, as no such share was read")
    return [
        *assumptions,
        "the number of wives at each age stays as it is",
        "the fertility of the unsterilised at each age stays as it is",
        "those who have an operation were as fertile as the rest",
        "no operation fails",
        WIVES_STAND_FOR_ALL,
        "the use of other methods stays as it is among the unsterilised",
        "one operation per 1,000 people is {per_1000_wives:.3g} per 1,000 wives",
    ]


def _assumed_population(report: Report, wives: Wives) -> str:
    share = "wives aged {youngest:g} to {oldest:g} are {share:.1%} of the population"
    if not report.rates or not report.is_default("married_per_person"):
        return f"{share} (`married_per_person`)"
    if report.rates.census:
        return f"there are as many males as the file has females, so that {share}"
    return f"women aged 15 to 49 are a quarter of all people, so that {share}"


def _assumed_ages(report: Report, wives: Wives) -> str:
    if wives.past_operations.any():
        return """operations fall first on the ages that have them today, and any more on all
            eligible wives aged {age:g} and over alike"""
    if wives.has_rule_of_eligibility:
        return "every eligible wife aged {age:g} or more is as likely as another to be sterilised"
    return """every wife aged {age:g} or more is as likely as another to be sterilised, however few
        children she has (to replace this, give a column `eligible`, or `sterilised` by age)"""


def _cautions(report: Report, wives: Wives, run: Programme) -> None:
    _caution_on_series(report, run)
    sterilised = run.sterilised[-1] @ wives.married_share
    is_rate = report.run.parameters["share_sterilised"] is None
    if is_rate and steady(float(run.share[:-1].max())) >= 1:
        report.caution(
            "The programme runs out of eligible wives, and so falls short of the rate asked for."
        )
    at_start = run.sterilised[0] @ wives.married_share
    is_many = sterilised > max(0.6, at_start + 0.01)
    if not wives.has_rule_of_eligibility and is_many:
        report.caution(
            """By the end {sterilised:.0%} of wives are sterilised, against {today:.0%} today. The
            file has no column `eligible`, so nothing keeps out those who still want children.""",
            sterilised=sterilised,
            today=at_start,
        )
    if wives.birth_correction != 1:
        report.caution(
            "Reported births are multiplied by {correction:g}.", correction=wives.birth_correction
        )


def _caution_on_series(report: Report, run: Programme) -> None:
    """Say what is done with a series by year that is shorter or longer than the programme."""
    parameters = report.run.parameters
    name = "rate_per_1000" if parameters["share_sterilised"] is None else "share_sterilised"
    series = np.atleast_1d(parameters[name])
    if 1 < series.size < run.years:
        report.caution(
            "The series has {given:d} values. Its last, {last:g}, is kept for {rest:d year} more.",
            given=series.size,
            last=series[-1],
            rest=run.years - series.size,
        )
    elif series.size > run.years:
        report.caution(
            "The series has {given:d} values, but the answer stops after {years:d year} (`years`).",
            given=series.size,
            years=run.years,
        )


def _draw_births(report: Report, wives: Wives, run: Programme) -> None:
    if knows_population(report):
        label, scale = "Births per\n1,000 people", 1.0
    else:
        label, scale = "Births per wife\n(start = 100)", 100 / run.birth_rate[0]
    ax = report.axes("Years since the start", label, size=(7, 2.2))
    caption = "Births in each year of the programme, among wives of unchanging number and ages."
    ax.plot(scale * run.birth_rate, label="With the programme")
    if wives.has_rule_of_eligibility:
        floor, _ = wives.floor()
        ax.axhline(scale * floor, color="C1", ls="--", label="Long-run floor")
        caption = "Births, and where they would settle if every eligible wife were sterilised."
    if len(ax.lines) > 1:
        ax.legend(loc="best", ncols=3)
    ax.set_ylim(0, 1.1 * max(np.max(line.get_ydata()) for line in ax.lines))
    ax.locator_params(axis="x", integer=True)
    report.figure(ax, "programme", caption, f"Line chart by year. {caption}")
