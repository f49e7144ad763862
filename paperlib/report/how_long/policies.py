"""The policies of all the papers, tried on one population and judged by the same measures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

from paperlib.inputs.chapters import chapter
from paperlib.inputs.rates import Rates
from paperlib.models.arrays import Floats
from paperlib.models.leslie import Leslie
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity
from paperlib.models.policy import Policy
from paperlib.models.survey import Survey
from paperlib.paper import text
from paperlib.paper.writer import Writer


def every_policy(
    page: Writer,
    women: NetMaternity,
    table: LifeTable,
    start: Floats,
    start_age: float,
    target_rate: float,
    tolerance: float,
    who: str = "women",
) -> pd.DataFrame:
    """Solve each policy of the two contraception papers, and project it from the women `start`.

    `who` names those of whom the shares are shares.
    """
    rows = []
    for name, policy in _policies_from(start_age).items():
        needed = women.users_needed(policy, target_rate)
        row = {
            "policy": name,
            "users_needed": needed.share,
            "status": str(needed.status),
            "final_growth": np.nan,
            "years_to_settle": np.nan,
            "size_after_50_years": np.nan,
            "final_users": np.nan,
        }
        if needed.status == "reachable":
            model = Leslie.from_schedule(women.under(policy.given(needed.share)), table)
            size = model.project(start, steps=200).sum(axis=1)
            row["final_growth"] = np.log(size[-1] / size[-2]) / 5
            row["years_to_settle"] = model.years_to_settle(start, tolerance)
            row["size_after_50_years"] = size[50 // 5] / size[0]
            row["final_users"] = _share_starting(women, policy.given(needed.share))[-1]
        rows.append(row)
    frame = pd.DataFrame(rows)
    _show_reachable(page, frame, start_age, target_rate, who)
    frame = frame.drop(columns="final_users")
    page.save("policies", frame)
    return frame


def _policies_from(age: float) -> dict[str, Policy]:
    return {
        "One start age": Policy.start_at(age),
        "A quarter of women stop after 10 years": Policy.discontinue(age, age + 10, 0.25),
        "Half the rest start after 5 years": Policy.two_starts(age, age + 5, second=0.5),
        "40% stop after 5 years, 30% restart": Policy.restart(age, age + 5, age + 10, 0.4, 0.3),
        "Staged over 15 years": Policy.staged(age, age + 10, age + 15, second=0.5),
        "Staged, with marriage at 18": Policy.staged(
            age, age + 10, age + 15, second=0.5, marriage_age=18
        ),
    }


def _show_reachable(
    page: Writer, policies: pd.DataFrame, start_age: float, target_rate: float, who: str
) -> None:
    reachable = policies[policies["status"] == "reachable"]
    names = reachable["policy"]
    if who == "women":
        names = names.str.replace("40%", "40% of women")
    else:
        names = names.str.replace("A quarter of women", "25%")
        names = names.str.replace(r"(\d+%) stop", rf"Some new users (\1 of {who}) stop", regex=True)
    if reachable.empty:
        return
    titles = {
        "policy": "Policy",
        "users_needed": f"{who.capitalize()} who must start at {start_age:g}|.1%",
        "final_users": f"{who.capitalize()} who are users in the end|.1%",
        "final_growth": "Final growth|.3%",
        "years_to_settle": "Years to settle|.0f",
        "size_after_50_years": "Size after 50 years|.2f",
    }
    caption = (
        f"The policies that can just reach growth of {text.format_value(target_rate, '.2%')}. "
        "All shares, even of those who stop, are of all who would otherwise use no method. "
        "Where others start later, fewer need start first, but more are users in the end. The "
        "final growth is that of a projection in five-year steps, and may differ a little from "
        "the target."
    )
    if len(reachable) < len(policies):
        caption += " Policies that would pass the target, or cannot reach it, are left out."
    if reachable["policy"].str.startswith("Staged").any():
        caption += " If staged, half the rest start after 10 years, and the others after 15."
    if reachable["policy"].str.endswith("marriage at 18").any():
        caption += " Marriage at 18 means no births before that age."
    page.table("policies", caption, reachable.assign(policy=names), titles)


@cache
def guptas_programme_as_policy(rate_per_1000: float) -> Policy:
    """The shares sterilised by age at which a programme settles among Gupta's wives."""
    wives = chapter("sterilisation").read().one().data
    settled_shares = wives.programme(100, rate_per_1000=rate_per_1000).sterilised[-1]
    return Policy.steps(dict(zip(wives.age, settled_shares, strict=True)))


def one_footing(
    page: Writer,
    rates: Rates,
    women: NetMaternity,
    start: Floats,
    policies: Mapping[str, Policy],
    shown: bool = True,
    only_saved: Sequence[str] = (),
) -> pd.DataFrame:
    """Judge policies by the measures of all the papers. `start` has women by five years of age.

    The policies named in `only_saved` are left out of the table that is shown.
    """
    survey = rates.survey
    women_by_group = _women_by_group(survey, women.edges, start)
    married = survey.married if survey.married is not None else 1
    wives = women_by_group * np.where(women.births > 0, married, 0)
    non_users = wives if survey.using is None else wives * (1 - survey.using)
    births = women_by_group * np.nan_to_num(survey.asfr)
    rows = []
    for name, policy in policies.items():
        starting = _share_starting(women, policy)
        after = women.under(policy)
        rows.append(
            {
                "policy": name,
                "share_protected": non_users @ starting / wives.sum(),
                "fall_in_births": births @ (starting * women.among_non_users) / births.sum(),
                "nrr": after.nrr,
                "r": after.growth_rate(),
            }
        )
    frame = pd.DataFrame(rows, columns=["policy", "share_protected", "fall_in_births", "nrr", "r"])
    rows_shown = frame[~frame["policy"].isin(only_saved)]
    if shown and len(rows_shown):
        _show_one_footing(page, rows_shown, survey)
    page.save("one_footing", frame)
    return frame


def _women_by_group(survey: Survey, edges: Floats, start: Floats) -> Floats:
    """The survey's own women if it has them, or else `start` in these groups."""
    if survey.women is not None:
        return survey.women
    women_below = np.append(0, start.cumsum())
    ages = 5 * np.arange(women_below.size)
    return np.diff(np.interp(edges, ages, women_below))


def _share_starting(women: NetMaternity, policy: Policy) -> Floats:
    """The share of each age group's non-users whom the policy protects."""
    one_birth_each = NetMaternity(women.age, np.ones(women.age.size), women.width)
    return np.clip(1 - one_birth_each.under(policy).births, 0, 1)


def _show_one_footing(page: Writer, frame: pd.DataFrame, survey: Survey) -> None:
    who = "Couples" if survey.married is not None else "Women"
    if survey.using is None:
        protected_title = f"{who} protected|.1%"
    else:
        protected_title = f"{who} newly protected|.1%"
    titles = {
        "policy": "Policy",
        "share_protected": protected_title,
        "fall_in_births": "Fall in births, at today's ages|.1%",
        "nrr": "New R₀|.3f",
        "r": "New growth|.2%",
    }
    caption = f"{who} of childbearing age who are protected, and the growth that follows."
    if survey.using is None:
        caption += " The share protected is that if no one uses a method today."
    page.table("one_footing", caption, frame, titles)
