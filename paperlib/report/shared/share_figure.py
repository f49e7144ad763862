"""The first figure of a report on the share of users."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from paperlib.models.arrays import Values
from paperlib.models.goal import Goal
from paperlib.models.policy import Policy
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report.shared.fertility_alone import draw_fertility
from paperlib.report.shared.goals import answerable, factor_to_level, measured_from_replacement


def draw_answer(page: Writer, goal: Goal, policy: Policy, outcome: Mapping[str, Any]) -> None:
    """Draw what new users would do; or fertility alone, if they are not needed or not known."""
    if outcome["status"] == "already met" and not np.isnan(goal.survey.tfr):
        label = "Replacement" if measured_from_replacement(goal) else "Target"
        draw_fertility(page, goal.survey, label, factor_to_level(goal))
    elif answerable(goal):
        _draw_effect_of_share(page, goal, policy, outcome["users_needed"])
    else:
        draw_fertility(page, goal.survey)


def _draw_effect_of_share(page: Writer, goal: Goal, policy: Policy, share_needed: float) -> None:
    if goal.tfr is None:
        target = 100 * (goal.rate or 0)
        y_label = "Long-run growth (% a year)"
        caption = "Long-run growth as more non-users start."
    else:
        target = goal.tfr
        y_label = "Total fertility rate"
        caption = "Total fertility rate as more non-users start."
    x_label = f"Non-users who start from age {policy.ages[0]:g} (%)"
    shares = np.linspace(0, _greatest_share_drawn(share_needed))
    ax = page.axes(x_label, y_label, size=(7, 2.9))
    ax.plot(100 * shares, _measure_after(goal, policy, shares), label="With the new users")
    ax.axhline(target, color="C1", ls="--", label="Target")
    if share_needed > 0:
        reached = _measure_after(goal, policy, share_needed)
        label = text.format_value(share_needed, ".1%")
        ax.plot(100 * share_needed, reached, "o", color="black", label=label)
    ax.legend()
    page.figure(ax, "answer", caption, f"Line chart, with a level line for the target. {caption}")


def _greatest_share_drawn(share_needed: float) -> float:
    """Go a little past the share that is needed, but at most half way from it to everyone."""
    if np.isnan(share_needed):
        return 1
    a_little_past = max(1.5 * share_needed, 0.2)
    return min(a_little_past, (share_needed + 1) / 2)


def _measure_after(goal: Goal, policy: Policy, shares: Values) -> Values:
    """What the goal measures, if these `shares` start: growth in per cent, or else the TFR."""
    tfr, rate = goal.after(policy, shares)
    if goal.tfr is None:
        return 100 * rate
    return tfr
