"""The first screen of a report from a fact sheet: the answer, its assumptions and its figure."""

from __future__ import annotations

import math
import textwrap
from typing import Any

import numpy as np

from paperlib.inputs.fact_sheets.facts import Facts
from paperlib.inputs.populations import Population
from paperlib.models.aggregate import Aggregate
from paperlib.models.contraception import OTHER
from paperlib.paper import text
from paperlib.report.report import Report
from paperlib.report.shared.premises import WIVES_STAND_FOR_ALL
from paperlib.report.states.record import (
    highest_use,
    indias_states,
    is_in_india,
    median_misses,
    misses,
    own_misses,
    verdict,
)
from paperlib.report.states.sheet import path_so_far

_MET = """In {place}, the target of {target} is **already met**: the total fertility rate (TFR) is
    {tfr}. It needs no more use of contraception than the survey's {using:.1%} of wives."""
_OUT_OF_REACH = """In {place}, a total fertility rate (TFR) of {target} is **out of reach** with
    this mix of methods. Even if use rose from {using:.1%} of wives to all, the model would bring
    the TFR only from {tfr} to {lowest:.2f}."""
_DOES_NOT_APPLY = """In {place}, **the model does not apply**, so we give no figure for the use
    that a total fertility rate (TFR) of {target} would need. With {using:.1%} of wives using these
    methods, it would leave no births at all, and yet the TFR is {tfr}."""
_RISE = """In {place}, the model says that **about {needed:.0%} of wives** would have to use
    contraception, against {using:.1%} in the survey, to bring the total fertility rate (TFR) from
    {tfr} to {target}."""
_SLIGHT_RISE = """In {place}, the model says that use of contraception would have to rise by **less
    than one point**, from {using:.1%} of wives, to bring the total fertility rate (TFR) from {tfr}
    to {target}."""
_WITHIN_RECORD = """India's states have reached such use: the highest in the National Family
    Health Survey is {highest:.1%} ({holder})."""
_ABOVE_RECORD = """That is **more than any of India's states has had** in the National Family
    Health Survey, where the highest is {highest:.1%} ({holder})."""
_AT_RECORD = """That is about the highest use that any of India's states has had in the National
    Family Health Survey, {highest:.1%} ({holder})."""
_NEW_USERS = "About {of_non_users:.0%} of the wives who now use no method would have to start."
_WITHIN_ERROR = "So small a rise is within the sampling error of most surveys."
_VERY_HIGH_USE = """Use by {needed:.0%} of wives would leave few who are pregnant or want a child,
    so this is arithmetic more than a prospect."""

_TITLE = "How much contraception would it take for {place} to have a TFR of at most {target}?"
_WITHOUT_A_MODEL = [
    "the survey's TFR is right; its sampling error matters if it is close to the target",
    "fertility has not risen since the survey",
    "the target is a ceiling, so that any lower TFR meets it",
]
_WHAT_TO_CHECK = """Check the TFR and the shares against their source. If they are right, many users
    may be past the ages at which most children are born, which a fact sheet cannot show. A table
    by age can, and the chapter `varanasi` reads one."""
_PROPORTION = "births fall in step with the share of wives protected, whatever the users' ages"
_HELD_STILL = "marriage, breastfeeding and abortion are held still"
_AS_GIVEN = "the TFR and the shares using each method are right, and are of the same women"
_NO_MIX = "every method is {assumed:.0%} effective, since no user's method is given"
_WHOLE_MIX = (
    "all users, old and new, have the survey's mix of methods, which is {mean:.0%} effective"
)
_PART_OF_MIX = """all users, old and new, have the survey's mix of methods, which is {mean:.0%}
    effective if we take {assumed:.0%} for the {not_given:.1%} of wives whose method is not given"""
_MISS = """The model is rough: between past surveys {where} its median miss in TFR was {miss:.2f},
    against {miss_of_no_change:.2f} for assuming no change."""
_WORSE_MISS = """**The model is only a rough guide.** Between past surveys {where} it did worse
    than assuming no change: its median miss in TFR was {miss:.2f}, against
    {miss_of_no_change:.2f}."""
_OWN_MISS = """Here, from the survey before, it would have predicted a TFR of {predicted}; the
    survey found {found}."""
_OWN_MISSES = """Here, each time from the survey before, it would have predicted a TFR of
    {predicted}; the surveys found {found}."""

# These go with the headline figures, for those who read an index and no report.
_BASIS = (
    "Any use needed is a model's figure, and not a survey's or a forecast. Bongaarts's aggregate "
    "model holds marriage, breastfeeding, abortion and the mix of methods still. Between rounds of "
    "the National Family Health Survey in India's states it did {verdict} assuming no change: its "
    "median miss in the total fertility rate (TFR) was {miss:.2f}, against {miss_of_no_change:.2f}."
)
_WHY_WITHHELD = (
    "Where the model does not apply, no use needed is given. At such use it would leave no births."
)

_MOST_LIKELY_USE = 0.85
_MOST_OWN_MISSES = 3  # on the first screen; a table below has them all
_LONGEST_PERIOD = 20  # characters, in the figure


def use_needed(report: Report, today: Aggregate, target_tfr: float, effectiveness: float) -> None:
    """Give the use that the target needs, and draw the place's path towards it.

    Only a place in India is set beside India's states on the first screen.
    """
    states, holder, in_india = indias_states(), highest_use(), is_in_india(report)
    highest = holder.data.using
    needed, status = today.use_for(target_tfr), today.status(target_tfr)
    miss, miss_of_no_change = median_misses(misses(states.values()))
    report.first_screen(
        _TITLE,
        _answer(status, today.using, needed, highest if in_india else None),
        _assumptions(status, report.data),
        tfr=_children(today.tfr),
        using=today.using,
        target=_children(target_tfr),
        needed=needed,
        of_non_users=(needed - today.using) / (1 - today.using) if today.using < 1 else np.nan,
        lowest=today.tfr_at(1),
        highest=highest,
        holder=", ".join(holder.choice),
        mean=today.effectiveness,
        assumed=report.data.traits(effectiveness)[OTHER].effectiveness,
        not_given=report.data.mix.get(OTHER, 0.0),
    )
    if status == "model does not apply":
        report.caution(_WHAT_TO_CHECK)
    elif status != "already met":
        _caution_of_misses(report, miss, miss_of_no_change)
    if needed > _MOST_LIKELY_USE and not in_india:
        report.caution(_VERY_HIGH_USE, needed=needed)
    _draw(report, states if in_india else {}, today, target_tfr)
    basis = _BASIS.format(
        verdict=verdict(miss, miss_of_no_change), miss=miss, miss_of_no_change=miss_of_no_change
    )
    report.headline(
        tfr=today.tfr,
        prevalence=today.using,
        effectiveness=today.effectiveness,
        target_tfr=target_tfr,
        prevalence_needed=needed,
        rise_in_points=100 * (needed - today.using),
        status=status,
        above_indias_states=_is_above(status, needed, highest),
        aim=f"a total fertility rate of {_children(target_tfr)}",
        basis=basis,
        why_withheld=_WHY_WITHHELD if status == "model does not apply" else None,
    )


def _caution_of_misses(report: Report, miss: float, miss_of_no_change: float) -> None:
    sentences = [_WORSE_MISS if miss > miss_of_no_change else _MISS]
    own = own_misses(report).tail(_MOST_OWN_MISSES).to_dict("records")
    if own:
        sentences.append(_OWN_MISS if len(own) == 1 else _OWN_MISSES)
    report.caution(
        " ".join(sentences),
        where="of India's states" if is_in_india(report) else "of other places",
        miss=miss,
        miss_of_no_change=miss_of_no_change,
        predicted=_in_a_row([f"{pair['predicted_tfr']:.2f} for {pair['survey']}" for pair in own]),
        found=_in_a_row([_children(pair["tfr"]) for pair in own]),
    )


def _in_a_row(items: list[str]) -> str:
    """Join items as a sentence does: a, b and c."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def _is_above(status: str, needed: float, highest: float) -> str | None:
    """Whether the use needed is above the highest on record, where the model gives one."""
    if status == "out of reach" or needed > highest:
        return "yes"
    return "no" if status == "reachable" else None


def _children(tfr: float) -> str:
    """Write a TFR as a fact sheet does: 3.0, 2.1 or 2.05."""
    return text.format_value(tfr, ".1f" if round(tfr, 9) == round(tfr, 1) else ".4g")


def _answer(status: str, using: float, needed: float, highest: float | None) -> str:
    """The use needed is shown to a whole point, so a smaller difference gets its own sentence."""
    if status == "already met":
        return _MET
    if status == "out of reach":
        return _OUT_OF_REACH
    if status == "model does not apply":
        return _DOES_NOT_APPLY
    is_slight = needed - using < 0.01
    rise = _SLIGHT_RISE if is_slight else _RISE
    if highest is None:
        return f"{rise} {_WITHIN_ERROR if is_slight else _NEW_USERS}"
    if abs(needed - highest) <= 0.005:
        return f"{rise} {_AT_RECORD}"
    if needed > highest:
        return f"{rise} {_ABOVE_RECORD}"
    return f"{rise} {_WITHIN_RECORD}"


def _assumptions(status: str, facts: Facts) -> list[str]:
    """The model's assumptions belong only under an answer that comes from the model."""
    if status == "already met":
        return _WITHOUT_A_MODEL
    if status == "model does not apply":
        return [_AS_GIVEN, _assumed_mix(facts), _PROPORTION]
    return [_HELD_STILL, _assumed_mix(facts), _PROPORTION, WIVES_STAND_FOR_ALL]


def _assumed_mix(facts: Facts) -> str:
    if facts.mix.keys() <= {OTHER}:
        return _NO_MIX
    if OTHER in facts.mix:
        return _PART_OF_MIX
    return _WHOLE_MIX


def _draw(
    report: Report, states: dict[str, list[Population]], today: Aggregate, target_tfr: float
) -> None:
    ax = report.axes("Wives using any method (%)", "Children per woman (TFR)", size=(7.6, 3.3))
    for surveys in states.values():
        use = [100 * survey.data.using for survey in surveys]
        tfr = [survey.data.tfr for survey in surveys]
        (backdrop,) = ax.plot(use, tfr, ".-", color="#c4c4c4", linewidth=0.7, markersize=4)
    caption = "Fertility against use, with a point for each survey."
    if states:
        backdrop.set_label("India's states and\nunion territories")
        caption += " India's states are in grey."
    _draw_path(ax, report)
    ax.axhline(target_tfr, color="C6", linestyle=":", linewidth=1.2, label="The target")
    _draw_model(ax, today, target_tfr)
    ax.set_xlim(0, 100)
    ax.set_ylim(0, 1.1 * ax.get_ylim()[1])
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    report.figure(ax, "among_states", caption, f"Line chart, with the target marked. {caption}")


def _draw_path(ax: Any, report: Report) -> None:
    path = path_so_far(report)
    use = 100 * path["prevalence"]
    name = report.run.population.location or "This population"
    # A legend leaves out a label that starts with an underscore.
    label = textwrap.fill(name.lstrip("_"), 20, max_lines=3, placeholder="…")
    ax.plot(use, path["tfr"], ".-", color="C0", label=label, zorder=4, clip_on=False)
    # The dates go in the legend, since beside the points they could land on another survey's.
    ends = {0: {"marker": "s", "markerfacecolor": "white"}, len(path) - 1: {"marker": "o"}}
    for row, style in ends.items():
        if survey := path["survey"][row]:
            ax.plot(
                use[row],
                path["tfr"][row],
                linestyle="none",
                color="C0",
                markersize=9,
                label=survey.lstrip("_")[:_LONGEST_PERIOD],
                zorder=5,
                clip_on=False,
                **style,
            )


def _draw_model(ax: Any, today: Aggregate, target_tfr: float) -> None:
    """Draw the model's line as far as the target, or as far as use by all wives."""
    if today.status(target_tfr) not in ("reachable", "out of reach"):
        return
    needed = today.use_for(target_tfr)
    use = np.array([today.using, 1 if math.isnan(needed) else needed])
    tfr = [today.tfr_at(share) for share in use]
    style = {"marker": "D", "markevery": [1], "zorder": 3, "clip_on": False}
    ax.plot(100 * use, tfr, "--", color="C1", label="With more use,\nby the model", **style)
