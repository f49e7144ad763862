"""The two sentences of the answer: what a programme does to births, and what to set beside it."""

from __future__ import annotations

import numpy as np

from paperlib.models.arrays import Floats
from paperlib.models.sterilisation import Programme, Wives
from paperlib.models.tabular import steady
from paperlib.paper import text
from paperlib.report.report import Report
from paperlib.report.shared.ranges import value_or_range
from paperlib.report.sterilisation import today
from paperlib.report.sterilisation.setting import knows_population

LEAST_VISIBLE_DROP = 0.0005
"""A smaller change in births is shown as 0.0%."""


def effect_on_births(report: Report, wives: Wives, run: Programme) -> str:
    """The first sentence."""
    drops = np.array([steady(float(run.drop[-1]))])
    rate_format = _format_to_show(run.birth_rate[0] * np.abs(drops).max())
    sentence = "In {place}, {programme} " + _change_in_words(drops)
    births = "births"
    if knows_population(report) and np.abs(drops).max() >= LEAST_VISIBLE_DROP:
        births = "the birth rate"
        sentence += ", from {first} to {last} per 1,000"
    return text.filled(
        sentence + ".",
        {
            "place": report.name,
            "programme": _programme_in_words(report, wives, run),
            "births": births,
            "change": value_or_range(np.abs(drops), ".1%"),
            "years": run.years,
            "first": text.format_value(run.birth_rate[0], rate_format),
            "last": value_or_range(run.birth_rate[0] * (1 - drops), rate_format),
        },
    )


def _format_to_show(change: float) -> str:
    """The fewest decimals with which a change in the birth rate can be seen."""
    if change >= 0.2:
        return ".1f"
    return ".2f" if change >= 0.02 else ".3f"


def _change_in_words(drops: np.ndarray) -> str:
    if np.abs(drops).max() < LEAST_VISIBLE_DROP:
        return "**leaves births as they are** after {years:d year}"
    if drops.min() >= 0:
        return "**lowers {births} by {change}** in {years:d year}"
    return "lets **{births} rise by {change}** in {years:d year}"


def _programme_in_words(report: Report, wives: Wives, run: Programme) -> str:
    if report.run.parameters["share_sterilised"] is None:
        rate = _yearly(run.operations[:-1], ".1f")
        words = f"a programme of {rate} sterilisations per 1,000 people a year"
    else:
        share = _yearly(run.share[:-1], ".1%")
        words = f"sterilising each year {share} of the eligible wives who are not yet sterilised"
    conditions = []
    if not report.is_default("first_age"):
        conditions.append(f"from age {wives.first_age:g} only")
    if wives.past_operations.any():
        conditions.append("in place of today's operations")
    if not conditions:
        return words
    return f"{words}, {' and '.join(conditions)},"


def _yearly(series: Floats, spec: str) -> str:
    """A programme's size. One that varies is given by its mean: a range would read as two sizes."""
    mean = text.format_value(series.mean(), spec)
    if value_or_range(series, spec) == mean:
        return mean
    return f"on average {mean}"


def context(report: Report, wives: Wives, run: Programme, greatest_drop: float) -> str:
    """The second sentence: today's operations, or else the limit, or else the wives sterilised."""
    if wives.past_operations.any():
        return today.carrying_on(report, wives, run)
    if wives.has_rule_of_eligibility and steady(float(greatest_drop)) >= LEAST_VISIBLE_DROP:
        sentence = "No number of operations could keep births more than {drop:.1%} down for good."
        return text.filled(sentence, {"drop": greatest_drop})
    sterilised = run.sterilised[-1] @ wives.married_share
    sentence = "By then {share:.1%} of wives are sterilised."
    if wives.sterilised is None:
        sentence = "By then {share:.1%} of wives are sterilised, if none is today."
    return text.filled(sentence, {"share": sterilised})
