"""Policies side by side: the share of users that each needs, or what given shares do."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from paperlib.models.goal import Goal
from paperlib.models.policy import Policy
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report.shared.columns import filled_columns
from paperlib.report.shared.goals import OVERSHOT, PASSED, answerable, target_name


def users_needed(page: Writer, goals: Sequence[Goal], policies: Mapping[str, Policy]) -> None:
    """Show the share that each policy needs for each goal that is not met already."""
    frame = _outcomes(goals, policies)
    unmet = frame[frame["status"].isin(["reachable", "out of reach", OVERSHOT])]
    if len(unmet):
        _show_outcomes(page, unmet)
    if (unmet["status"] == OVERSHOT).any():
        page.say("""
            *More than met* means that the policy cannot be made small enough to just meet the
            target.
            If a given share are to stop, at least as many must start, and that is more than the
            target takes. If a given share start later, they are enough by themselves.
        """)
    page.save("users_needed", frame)


def _outcomes(goals: Sequence[Goal], policies: Mapping[str, Policy]) -> pd.DataFrame:
    """Return a row for each target and policy. Goals with the same target count once."""
    goal_by_target = {goal.tfr or goal.rate: goal for goal in goals}
    rows = []
    for goal in goal_by_target.values():
        for name, policy in policies.items():
            rows.append(
                {
                    "policy": name,
                    "target_rate": np.nan if goal.tfr else goal.rate,
                    **goal.outcome(policy),
                    "target_tfr": goal.tfr or np.nan,
                }
            )
    return pd.DataFrame(rows).astype({"status": str})


def _show_outcomes(page: Writer, outcomes: pd.DataFrame) -> None:
    frame = outcomes.copy()
    overshot = frame["status"] == OVERSHOT
    frame.loc[overshot, ["users_needed", "prevalence_needed"]] = np.nan
    frame.loc[overshot, "status"] = PASSED
    frame["policy"] = frame["policy"].map(_without_numeral)
    frame["lowest_rate"] = frame["lowest_rate"].astype(object).replace(-np.inf, "no births")
    titles = {
        "policy": "Policy",
        "target_rate": "Target growth|.2%",
        "target_tfr": "Target TFR|g",
        "status": "The target is",
        "users_needed": "Non-users who must start|.1%",
        "prevalence_needed": "Use among wives|.1%",
    }
    caption = "The share who must start at the first age, for each target that is not met already."
    missed = frame["status"] == "out of reach"
    frame.loc[~missed, ["lowest_tfr", "lowest_rate"]] = np.nan
    if missed.any():
        titles["lowest_tfr"] = "TFR if all start|.2f"
        titles["lowest_rate"] = "Growth if all start|.2%"
    page.table("users_needed", caption, frame, filled_columns(frame, titles))


def _without_numeral(label: str) -> str:
    """A saved label such as "II: some stop" has a paper's number for the policy, and its name."""
    return text.capitalised(label.rpartition(": ")[2])


def _name_of_stages(policy: Policy) -> str:
    ages = ", ".join(f"{age:g}" for age in policy.ages)
    if policy.marriage_age:
        return f"Starts at {ages}; no births before {policy.marriage_age:g}"
    return f"Starts at {ages}"


def reductions(
    page: Writer, goal: Goal, policies: Mapping[str, Policy], shown: bool = True
) -> None:
    """Show what policies with given shares do to fertility and growth; or only save it."""
    frame = pd.DataFrame(
        {"policy": name, **_effects(goal, policy)} for name, policy in policies.items()
    )
    if shown and answerable(goal):
        titles = {
            "policy": "Policy",
            "tfr": "New TFR|.2f",
            "nrr": "New R₀|.3f",
            "r": "New growth|.2%",
        }
        named = frame.assign(policy=[_name_of_stages(policy) for policy in policies.values()])
        caption = "What staged uptake would do in the long run."
        page.table("reductions", caption, named, filled_columns(frame, titles))
    page.save("reductions", frame)


def _effects(goal: Goal, policy: Policy) -> dict[str, float]:
    """Return what a policy leaves. R₀ needs survival, and growth also needs some births."""
    effects = dict.fromkeys(["nrr", "r", "reduction", "first_order", "tfr"], np.nan)
    effects["tfr"], _ = goal.after(policy, 0)
    if goal.women is None:
        return effects
    after = goal.schedule.under(policy)
    effects["nrr"] = after.nrr
    if after.nrr > 0:
        effects["r"] = after.growth_rate()
        effects["reduction"] = goal.schedule.reduction(policy)
        effects["first_order"] = goal.schedule.reduction(policy, "first-order")
    return effects


def start_ages(
    page: Writer,
    goal: Goal,
    policies: Mapping[str, Callable[[float], Policy]],
    explorer: Any = None,
) -> None:
    """Draw the share needed against the start age. Each of `policies` makes one from an age."""
    ages = np.arange(15, 40.1, 0.25)
    curves = {}
    for label, policy_from in policies.items():
        shares = np.array([_share_that_just_meets(goal, policy_from(age)) for age in ages])
        if np.isfinite(shares).sum() > 1:
            curves[label] = 100 * shares
    if not curves:
        return
    ax = page.axes(
        "Age at which users start (years)", "Non-users who must start (%)", size=(7, 3.4)
    )
    for label, style in zip(curves, ("-", "--", ":"), strict=False):
        ax.plot(ages, curves[label], style, label=label)
    ax.set(xlim=(15, 40), ylim=(0, 102))
    ax.legend()
    page.figure(
        ax,
        "explorer",
        f"""The share needed at each start age, for {target_name(goal)}. A curve is drawn only
        where some share just meets the target.""",
        "Line chart of the share of users needed against the age at which they start.",
        explorer,
    )


def _share_that_just_meets(goal: Goal, policy: Policy) -> float:
    needed = goal.needed(policy)
    if needed.status == "reachable":
        return needed.share
    return np.nan
