"""The first screen of the report on sterilisation: the answer, its figure and its assumptions."""

from __future__ import annotations

import numpy as np

from paperlib.models.sterilisation import Programme, Wives
from paperlib.models.tabular import steady
from paperlib.report import not_to_wives
from paperlib.report.report import Report
from paperlib.report.shared.premises import ALL_TO_WIVES
from paperlib.report.sterilisation import brides, today
from paperlib.report.sterilisation.effect import context, effect_on_births
from paperlib.report.sterilisation.setting import (
    counted_share_of_wives,
    is_left_to_file,
    knows_population,
)

_TITLE = "How far would sterilisation lower births in {place}?"
_BASIS = (
    "The numbers of wives at each age, and the fertility of those not sterilised, are held still. "
    "Unless a file counts women at all ages, the wives' share of the population is the parameter "
    "married_per_person, and the operations and any birth rate per 1,000 people rest on it."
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
    if not_to_wives.premise_fails(report):
        _withhold(report)
        results = dict.fromkeys(results, np.nan) | {"tfr": results["tfr"]}
        why = not_to_wives.WHY_WITHHELD
        report.headline(**results, basis=None, why_withheld=why, drop_with_brides=np.nan)
        return
    recount = brides.recounted(report, wives, run)
    effect = effect_on_births(report, wives, run, recount)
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
    brides.caution(report, wives, recount)
    today.caution_on_limits(report, wives, run)
    _cautions(report, wives, run)
    _draw_births(report, wives, run, recount)
    with_brides = np.nan if recount is None else recount.drop[-1]
    report.headline(**results, basis=_BASIS, why_withheld=None, drop_with_brides=with_brides)


def _withhold(report: Report) -> None:
    survey = report.rates.survey
    verdict = "**This file cannot show** how far sterilising wives would lower births in {place}."
    report.first_screen(
        _TITLE, f"{verdict} {not_to_wives.finding(survey)}", not_to_wives.ASSUMPTIONS
    )
    not_to_wives.explain(report, survey)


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
        ALL_TO_WIVES,
        "one operation per 1,000 people is {per_1000_wives:.3g} per 1,000 wives",
    ]


def _assumed_population(report: Report, wives: Wives) -> str:
    if wives.married_per_person == counted_share_of_wives(report):
        return """there are as many males as the file has females, so that {share:.1%} of the
            population are wives aged {youngest:g} to {oldest:g}"""
    if knows_population(report):
        return "wives aged {youngest:g} to {oldest:g} are {share:.1%} of the population"
    return """wives aged {youngest:g} to {oldest:g} are {share:.0%} of the population (only a
        default: for a birth rate, set `married_per_person` or give the women at all ages)"""


def _assumed_ages(report: Report, wives: Wives) -> str:
    if wives.relative_chance is not None:
        as_before = """from age {age:g}, the chance of an operation varies with age as the file's
            shares sterilised imply"""
        if is_left_to_file(report, "first_age"):
            return f"{as_before} (`first_age`, `from_file`)"
        return as_before
    if wives.has_rule_of_eligibility:
        return "every eligible wife aged {age:g} or more is as likely as another to be sterilised"
    return """every wife aged {age:g} or more is as likely as another to be sterilised, however few
        children she has (to replace this, give a column `eligible`, or `sterilised` by age)"""


def _cautions(report: Report, wives: Wives, run: Programme) -> None:
    not_to_wives.note_small_excess(report)
    _caution_on_series(report, run)
    sterilised = run.sterilised[-1] @ wives.married_share
    is_rate = report.run.parameters["share_sterilised"] is None
    if is_rate and steady(float(run.share[:-1].max())) >= 1:
        report.caution(
            "The programme runs out of eligible wives, and so falls short of the rate asked for."
        )
    at_start = run.sterilised[0] @ wives.married_share
    is_many = sterilised > max(0.6, at_start + 0.01)
    if wives.relative_chance is not None and not wives.has_rule_of_eligibility and is_many:
        report.caution(
            """By the end {sterilised:.0%} of wives are sterilised, against {today:.0%} today. The
            file has no column `eligible`, so nothing keeps out those who still want children.""",
            sterilised=sterilised,
            today=at_start,
        )
    counted = counted_share_of_wives(report)
    if counted and abs(counted / wives.married_per_person - 1) > 0.03:
        report.caution(
            """The counted women suggest that wives are {counted:.1%} of the population, and not
            {share:.1%}. If so, the rates per 1,000 people are off.""",
            counted=counted,
            share=wives.married_per_person,
        )
    survey = not_to_wives.survey_of(report)
    if survey is not None and survey.using is not None:
        report.caution(
            """The file's figures on other methods are not used. Their users are taken to be as
            likely to have the operation as other wives of their age, and no one turns to them for
            want of an operation."""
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


def _draw_births(report: Report, wives: Wives, run: Programme, recount: Programme | None) -> None:
    if knows_population(report):
        label, scale = "Births per\n1,000 people", 1.0
    else:
        label, scale = "Births per wife\n(start = 100)", 100 / run.birth_rate[0]
    ax = report.axes("Years since the start", label, size=(7, 2.2))
    caption = "Births in each year of the programme, among wives of unchanging number and ages."
    if recount is None:
        ax.plot(scale * run.birth_rate, label="With the programme")
    else:
        ax.plot(scale * run.birth_rate, label="With the programme")
        ax.plot(scale * recount.birth_rate, ":", color="C0", label="Counting later brides")
    if wives.has_rule_of_eligibility:
        floor, _ = wives.floor()
        ax.axhline(scale * floor, color="C1", ls="--", label="Long-run floor")
        caption = "Births, and where they would settle if every eligible wife were sterilised."
    if len(ax.lines) > 1:
        ax.legend(loc="best", ncols=3)
    ax.set_ylim(0, 1.1 * max(np.max(line.get_ydata()) for line in ax.lines))
    ax.locator_params(axis="x", integer=True)
    report.figure(ax, "programme", caption, f"Line chart by year. {caption}")
