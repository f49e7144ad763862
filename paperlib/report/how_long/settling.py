"""The answer: how long growth takes to settle, and the ages of the women on the way."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from paperlib.inputs.rates import Rates
from paperlib.models.arrays import Floats
from paperlib.models.leslie import Leslie
from paperlib.models.maternity import UsersNeeded
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report.report import Report
from paperlib.report.shared.fertility_alone import BEHIND_LONG_RUN_GROWTH, draw_fertility
from paperlib.report.shared.momentum import draw_sizes, starting_population
from paperlib.report.shared.premises import (
    NO_MIGRATION,
    SAME_SURVIVAL,
    WITHOUT_USE,
    WIVES_STAND_FOR_ALL,
    how_well_protected,
)

_UNTIMED = "**The time that growth takes to settle needs counts of `women`.**"


def settling(
    report: Report,
    rates: Rates,
    needed: UsersNeeded,
    start_age: float,
    target_rate: float,
    model: Leslie,
    start: Floats,
    years: int,
    tolerance: float,
) -> None:
    """Say and draw how long growth takes to settle when `model` projects the women `start`."""
    women = rates.net_maternity
    unchanged = Leslie.from_schedule(women, rates.full_life_table())
    path = model.project(start, years // 5 + 1)
    already_met = needed.status == "already met"
    # With no change and no counts, the women were taken to have the very ages at which they settle.
    timed = rates.counts_women or not already_met
    size_after_50_years = path[50 // 5].sum() if timed else np.nan
    years_to_settle = model.years_to_settle(start, tolerance) if timed else np.nan
    change = _new_users(needed)
    timing = _time_to_settle(rates, years_to_settle) if timed else _UNTIMED
    report.first_screen(
        "How long would growth in {place} take to settle, at {target_rate:.2%} a year or less?",
        f"{change} {timing}",
        _assumptions(rates, needed, timed, report.run.parameters["effectiveness"]),
        who=_who_can_start(rates, start_age),
        share=needed.share,
        age=start_age,
        target_rate=target_rate,
        present_rate=women.growth_rate(),
        lowest_rate=needed.lowest_rate,
        years_to_settle=years_to_settle,
        points=100 * tolerance,
        size=size_after_50_years,
    )
    if not timed and not np.isnan(rates.tfr):
        draw_fertility(report, rates.survey)
    elif already_met:
        draw_sizes(report, unchanged, women.nrr, start, years)
    else:
        levels = {"Target": target_rate, "Long-run rate before": women.growth_rate()}
        growth_path(report, path[:-1], levels)
    _save_projection(report, path, unchanged)
    target = text.format_value(target_rate, ".2%")
    report.headline(
        users_needed=needed.share,
        years_to_settle=years_to_settle,
        size_after_50_years=size_after_50_years,
        momentum=unchanged.momentum(start),
        tfr=rates.tfr,
        lowest_rate=needed.lowest_rate,
        status=needed.status,
        aim=f"growth of {target} a year, with users from age {start_age:g}",
    )


def _new_users(needed: UsersNeeded) -> str:
    if needed.status == "already met":
        return """In {place}, the target, at most {target_rate:.2%} a year, is met in the long run:
            fertility as it is leads to growth of {present_rate:.2%}."""
    if needed.status == "out of reach":
        return """In {place}, the target of {target_rate:.2%} a year is out of reach: if all {who}
            started contraception, long-run growth would still be {lowest_rate:.2%}."""
    return """In {place}, {share:.1%} of {who} must start contraception to bring long-run growth
        from {present_rate:.2%} a year to {target_rate:.2%}."""


def _time_to_settle(rates: Rates, years: float) -> str:
    if np.isnan(years):
        return "Growth does not settle within 1,000 years, to within {points:g} percentage points."
    if not rates.counts_women:
        return """In a model population with these rates, growth then **settles after
            {years_to_settle:g year}**, to within {points:g} percentage points, and after 50 years
            the number of women is {size:.2f} times today's."""
    if years == 0:
        return """Growth is at that rate from the start, to within {points:g} percentage points, and
            after 50 years the number of women is {size:.2f} times today's."""
    return """Projected growth **settles after {years_to_settle:g year}**, to within {points:g}
        percentage points of where the projection ends, and after 50 years the number of women is
        {size:.2f} times today's."""


def _assumptions(
    rates: Rates, needed: UsersNeeded, timed: bool, effectiveness: float | None
) -> Sequence[str]:
    start = [starting_population(rates)] if timed else []
    if needed.status == "already met":
        return [*start, *BEHIND_LONG_RUN_GROWTH]
    whose = WITHOUT_USE if rates.survey.using is None else WIVES_STAND_FOR_ALL
    protected = how_well_protected(rates.survey, effectiveness)
    return [*start, "new users start today", protected, whose, SAME_SURVIVAL, NO_MIGRATION]


def _who_can_start(rates: Rates, start_age: float) -> str:
    if rates.survey.using is None:
        return f"the women aged {start_age:g} and over who use no method"
    return f"the wives aged {start_age:g} and over who use no method"


def _save_projection(page: Writer, path: Floats, unchanged: Leslie) -> None:
    """Save a projection. Its last step only gives the growth of the one before."""
    growth = _growth_by_step(path)
    page.save(
        "projection",
        {"year": 5 * np.arange(len(growth)), "size": path[:-1].sum(axis=1), "growth": growth},
    )
    page.save("reproductive_value", {"age": unchanged.age, "value": unchanged.reproductive_value()})


def _growth_by_step(path: Floats) -> Floats:
    """The yearly growth rate of the number of women, in each five years of a projection."""
    return np.diff(np.log(path.sum(axis=1))) / 5


def growth_path(page: Writer, path: Floats, rates: Mapping[str, float]) -> None:
    """Draw growth in each five years of a projection's `path`, beside some constant `rates`."""
    years = 5 * np.arange(len(path))
    ax = page.axes("Years from the start", "Growth (% a year)", size=(7, 2.9))
    ax.stairs(100 * _growth_by_step(path), years, baseline=None, lw=2, label="Projected")
    styles = [{"color": "C1", "ls": "--"}, {"color": "C7", "ls": ":"}]
    for label, style in zip(rates, styles, strict=False):
        ax.axhline(100 * rates[label], label=label, **style)
    ax.figure.legend(loc="outside upper center", ncols=3)
    page.figure(
        ax,
        "growth",
        "Growth of the number of women in each five years.",
        "Step chart of the projected growth rate over time, with lines for the long-run rates.",
    )


def _on_open_group(page: Writer, model: Leslie) -> str:
    """Say where the file's oldest women are put, if its last group starts below the model's."""
    if not isinstance(page, Report) or not page.rates.census:
        return ""
    last_start = page.rates.census[0][-2]
    if last_start >= model.age[-1]:
        return ""
    return f" But in year 0, the file's last group, from {last_start:g} on, is drawn as one step."


def pyramids(page: Writer, model: Leslie, start: Floats) -> None:
    """Draw the women by age as `model` projects them from `start`."""
    path = model.project(start, steps=20)
    edges = np.append(model.age, model.age[-1] + 5)
    panels = page.axes("% of women", "Age (years)", panels=4, size=(7, 3.4))
    for ax, year in zip(panels, (0, 15, 40, 100), strict=True):
        women = path[year // 5]
        ax.stairs(100 * women / women.sum(), edges, orientation="horizontal", fill=True, color="C5")
        ax.stairs(100 * model.stable_shares(), edges, orientation="horizontal", color="black", lw=1)
        ax.set_title(f"Year {year}")
        ax.sharex(panels[0])
    rate = text.format_value(model.growth_rate(), ".2%")
    page.figure(
        panels[0],
        "pyramids",
        f"""Women by age, as projected with a lasting growth rate of {rate} a year. The outline is
        the stable population that they approach, and the top step holds all who are
        {model.age[-1]:g} or over.{_on_open_group(page, model)}""",
        "Four half pyramids, for years 0, 15, 40 and 100, which approach a common outline.",
    )
