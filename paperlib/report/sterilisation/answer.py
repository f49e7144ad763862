"""The first screen of the report on sterilisation: the answer, its figure and its assumptions."""

from __future__ import annotations

import numpy as np

from paperlib.models.sterilisation import Programme, Wives
from paperlib.models.tabular import steady
from paperlib.paper import text
from paperlib.report import not_to_wives
from paperlib.report.report import Report
from paperlib.report.shared.ranges import value_or_range
from paperlib.report.sterilisation import brides
from paperlib.report.sterilisation.setting import (
    counted_share_of_wives,
    is_default,
    knows_population,
)

LEAST_VISIBLE_DROP = 0.0005
"""A smaller change in births is shown as 0.0%."""
_LEVEL = 0.01
"""Spreading age groups over single years can move births by about this share."""
_FEWEST_WIVES_COUNTED = 1000
"""A file with fewer may give the women as a distribution, and not as numbers."""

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
        report.headline(**results, basis=None, why_withheld=not_to_wives.WHY_WITHHELD)
        return
    rate_format = ".1f" if abs(run.drop[-1]) > 0.02 else ".3f"  # so that a small change shows
    effect = _effect(report, wives, run).removesuffix(".") + brides.aside(report, wives, run)
    report.first_screen(
        _TITLE,
        f"{effect}. {_context(report, wives, run, greatest_drop)}",
        _assumptions(report, wives),
        programme=_programme_in_words(report, wives, run),
        change=abs(run.drop[-1]),
        first=text.format_value(run.birth_rate[0], rate_format),
        last=text.format_value(run.birth_rate[-1], rate_format),
        years=run.years,
        share=wives.married_per_person,
        age=wives.first_age,
        youngest=wives.age[0],
        oldest=wives.age[-1],
        per_1000_wives=1 / wives.married_per_person,
    )
    _cautions(report, wives, run)
    _draw_births(report, wives, run, floor)
    report.headline(**results, basis=_BASIS, why_withheld=None)


def _withhold(report: Report) -> None:
    survey = report.rates.survey
    verdict = "**This file cannot show** how far sterilising wives would lower births in {place}."
    report.first_screen(
        _TITLE, f"{verdict} {not_to_wives.finding(survey)}", not_to_wives.ASSUMPTIONS
    )
    not_to_wives.explain(report, survey)


def _programme_in_words(report: Report, wives: Wives, run: Programme) -> str:
    if report.run.parameters["share_sterilised"] is None:
        rate = value_or_range(run.operations[:-1], ".1f")
        words = f"a programme of {rate} sterilisations per 1,000 people a year"
    else:
        share = value_or_range(run.share[:-1], ".1%")
        words = f"sterilising each year {share} of the eligible wives who are not yet sterilised"
    conditions = []
    if not is_default(report, "first_age"):
        conditions.append(f"from age {wives.first_age:g} only")
    if wives.past_operations.any():
        conditions.append("in place of today's operations")
    if not conditions:
        return words
    return f"{words}, {' and '.join(conditions)},"


def _effect(report: Report, wives: Wives, run: Programme) -> str:
    drop = steady(float(run.drop[-1]))
    if abs(drop) < LEAST_VISIBLE_DROP:
        return """In {place}, {programme} **leaves births per wife as they are** after
            {years:d year}."""
    if knows_population(report, wives):
        if drop > 0:
            return """In {place}, {programme} **lowers the birth rate by {change:.1%}**, from
                {first} to {last} per 1,000 in {years:d year}."""
        return """In {place}, {programme} lets **the birth rate rise by {change:.1%}**, from
            {first} to {last} per 1,000 in {years:d year}."""
    if drop > 0:
        return """In {place}, {programme} **lowers births per wife by {change:.1%}** in
            {years:d year}."""
    return """In {place}, {programme} lets **births per wife rise by {change:.1%}** in
        {years:d year}."""


def _context(report: Report, wives: Wives, run: Programme, greatest_drop: float) -> str:
    """The second sentence: today's operations, or else the limit, or else the wives sterilised."""
    if wives.relative_chance is not None:
        return _carrying_on(report, wives, run)
    if wives.has_rule_of_eligibility and steady(float(greatest_drop)) >= LEAST_VISIBLE_DROP:
        sentence = "No number of operations could keep births more than {drop:.1%} down for good."
        return text.filled(sentence, {"drop": greatest_drop})
    sterilised = run.sterilised[-1] @ wives.married_share
    sentence = "By then {share:.1%} of wives are sterilised."
    if wives.sterilised is None:
        sentence = "By then {share:.1%} of wives are sterilised, if none is today."
    return text.filled(sentence, {"share": sterilised})


def _carrying_on(report: Report, wives: Wives, run: Programme) -> str:
    per_wife = wives.past_operations @ wives.married_share
    rate = 1000 * wives.married_per_person * per_wife
    # The programme's own limits on who may have the operation did not hold in the past.
    as_before = wives.but(eligible=1, next_birth=0, first_age=wives.age[0]).at_past_ages()
    drop = as_before.programme(run.years, rate_per_1000=rate).drop[-1]
    count = report.rates.survey.wives.sum() if report.rates else 0
    if count >= _FEWEST_WIVES_COUNTED:
        operations = "{operations:count} operations a year among the file's {count:count} wives"
    else:
        operations = "{per_1000_wives:.1f} operations a year per 1,000 wives"
    if knows_population(report, wives):
        per_head = "{rate} per 1,000 people"
    else:
        per_head = "{rate} per 1,000 people, if wives are {share:.0%} of them"
    if abs(drop) < _LEVEL:
        outcome = "leaves births level"
    elif drop > 0:
        outcome = "lowers births by {change:.1%}"
    else:
        outcome = "lets births rise by {change:.1%}"
    subject = "If the shares already sterilised have been steady, they"
    if brides.left_out_today(report, wives) > brides.FEW:
        model = "that model" if brides.aside(report, wives, run) else brides.MODEL
        subject = f"In {model}, the shares already sterilised, if steady,"
    return text.filled(
        f"{subject} imply about {operations} ({per_head}), and at the same ages, carrying on at "
        f"that rate {outcome}.",
        {
            "operations": per_wife * count,
            "count": count,
            "per_1000_wives": 1000 * per_wife,
            "rate": text.format_value(rate, ".1f" if rate >= 1 else ".3f"),
            "share": wives.married_per_person,
            "change": abs(drop),
        },
    )


def _assumptions(report: Report, wives: Wives) -> list[str]:
    held_still = """all births are to wives, the number of wives at each age stays as it is, no
        operation fails, and those who have one were as fertile as other unsterilised wives of their
        age"""
    if wives.sterilised is None:
        held_still = f"no wife is sterilised today, as the file does not say; {held_still}"
    return [_assumed_population(report, wives), _assumed_ages(report, wives), held_still]


def _assumed_population(report: Report, wives: Wives) -> str:
    if wives.married_per_person == counted_share_of_wives(report):
        return """there are as many males as the file has females, which makes wives aged
            {youngest:g} to {oldest:g} {share:.1%} of the population"""
    if knows_population(report, wives):
        return "wives aged {youngest:g} to {oldest:g} are {share:.1%} of the population"
    return """wives aged {youngest:g} to {oldest:g} are {share:.0%} of the population, so that one
        operation per 1,000 people is {per_1000_wives:g} per 1,000 wives; the file does not say, so
        no birth rate is given until you set `married_per_person` or give the women at all ages"""


def _assumed_ages(report: Report, wives: Wives) -> str:
    if wives.relative_chance is not None:
        as_before = """the ages at operation follow the rise by age in the file's share sterilised,
            though a smaller programme reaches wives later in life, and a larger one earlier"""
        if is_default(report, "first_age"):
            return as_before
        return f"no one under {{age:g}} has the operation; above that, {as_before}"
    if wives.has_rule_of_eligibility:
        return "every eligible wife aged {age:g} or more is as likely as another to be sterilised"
    return """every wife aged {age:g} or more is as likely as another to be sterilised, however few
        children she has; a column `eligible`, or `sterilised` by age, would replace this"""


def _cautions(report: Report, wives: Wives, run: Programme) -> None:
    not_to_wives.note_small_excess(report)
    brides.caution(report, wives, run)
    sterilised = run.sterilised[-1] @ wives.married_share
    is_rate = report.run.parameters["share_sterilised"] is None
    if is_rate and steady(float(run.share[:-1].max())) >= 1:
        report.caution(
            "The programme runs out of eligible wives, and so falls short of the rate asked for."
        )
    is_many = sterilised > max(0.6, run.sterilised[0] @ wives.married_share)
    if wives.relative_chance is not None and not wives.has_rule_of_eligibility and is_many:
        report.caution(
            """By the end {sterilised:.0%} of wives are sterilised. The file has no column
            `eligible`, so nothing keeps out those who still want children.""",
            sterilised=sterilised,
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
            """The file's figures on other methods are not used. So no wife changes from one to an
            operation, or takes one up for want of an operation."""
        )
    if wives.birth_correction != 1:
        report.caution(
            "Reported births are multiplied by {correction:g}.", correction=wives.birth_correction
        )


def _draw_births(report: Report, wives: Wives, run: Programme, floor: float) -> None:
    if knows_population(report, wives):
        label, scale = "Births per\n1,000 people", 1.0
    else:
        label, scale = "Births per wife\n(start = 100)", 100 / run.birth_rate[0]
    ax = report.axes("Years since the start", label, size=(7, 2.2))
    ax.plot(scale * run.birth_rate, label="With the programme")
    caption = "Births in each year of the programme, among wives of unchanging number and ages."
    if wives.has_rule_of_eligibility:
        ax.axhline(scale * floor, color="C1", ls="--", label="The long-run floor")
        ax.legend(loc="lower left", ncols=2)
        caption = "Births, and where they would settle if every eligible wife were sterilised."
    ax.set_ylim(0, 1.1 * scale * max(run.birth_rate.max(), floor))
    ax.locator_params(axis="x", integer=True)
    report.figure(ax, "programme", caption, f"Line chart by year. {caption}")
