"""The opening of a report on the share of users: its answer and its headline."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from paperlib.inputs.rates import Rates
from paperlib.models.goal import NO_LIFE_TABLE, Goal
from paperlib.models.policy import Policy
from paperlib.models.tabular import steady
from paperlib.paper import text
from paperlib.report.report import Report
from paperlib.report.shared.fertility_alone import (
    BEHIND_LONG_RUN_GROWTH,
    behind_total_fertility,
)
from paperlib.report.shared.goals import (
    factor_to_level,
    measured_from_replacement,
    target_name,
)
from paperlib.report.shared.premises import (
    NO_MIGRATION,
    SAME_SURVIVAL,
    WITHOUT_USE,
    WIVES_STAND_FOR_ALL,
    how_well_protected,
)
from paperlib.report.shared.share_figure import draw_answer


def answer(report: Report, goal: Goal, policy: Policy, more: str = "") -> None:
    """Say and draw what share a policy with one start age needs.

    `more` is a further sentence. It goes just below the answer if that has two already.
    """
    outcome = goal.outcome(policy)
    status = outcome["status"]
    sentences = _verdict(goal, policy, outcome)
    if more and len(sentences) == 1:
        sentences.append(more)
    tfr_now, rate_now = goal.after(policy, 0)
    report.first_screen(
        _title(goal),
        " ".join(sentences),
        _assumptions(report.rates, goal, status),
        tfr=tfr_now,
        rate=rate_now,
        target_tfr=goal.tfr,
        target_rate=goal.rate,
        age=policy.ages[0],
        **outcome,
    )
    draw_answer(report, goal, policy, outcome)
    if more and more not in sentences:
        report.add_to_answer(more)
    report.say("For another target, set `target_rate` or `target_tfr`.")


def _title(goal: Goal) -> str:
    if goal.tfr is None:
        return """How many more in {place} must use contraception for growth of at most
            {target_rate:.2%} a year?"""
    return "How many more in {place} must use contraception for a TFR of at most {target_tfr:g}?"


def _verdict(goal: Goal, policy: Policy, outcome: Mapping[str, Any]) -> list[str]:
    if outcome["status"] == NO_LIFE_TABLE:
        return [
            """**A target for growth needs a life table**: the file for {place} has no survival, and
            fixes only total fertility, which is {tfr:.2f}.""",
            """Give one with `--mortality` (a file, or a model such as `west:e0=70`), or set
            `target_tfr` to aim at a TFR.""",
        ]
    if outcome["status"] == "already met":
        return [_already_met(goal), *_how_far_below(goal)]
    if not outcome["feasible"]:
        return [_out_of_reach(goal), _if_all_started(goal)]
    sentences = [_share_who_must_start(goal)]
    if goal.effectiveness not in (None, 1):
        sentences[0] = sentences[0].replace("be fully protected", "use a method")
    if not np.isnan(outcome["more_users"]):
        sentences.append(
            """Among today's wives that is **{more_users:count} more users**, and takes use from
            {prevalence:.1%} to {prevalence_needed:.1%}."""
        )
    return sentences


def _already_met(goal: Goal) -> str:
    if goal.tfr is None:
        return """In {place}, the target, growth of at most {target_rate:.2%} a year, is **met in
            the long run**: today's rates lead to growth of {rate:.2%} a year, so no more users are
            needed. Growth today may be faster."""
    return """In {place}, the target, a TFR of at most {target_tfr:g}, is **already met**: total
        fertility is {tfr:.2f}, so no more users are needed."""


def _out_of_reach(goal: Goal) -> str:
    if goal.tfr is None:
        return """In {place}, the target, growth of at most {target_rate:.2%} a year, is **out of
            reach from age {age:g}**."""
    return """In {place}, the target, a TFR of at most {target_tfr:g}, is **out of reach from age
        {age:g}**."""


def _if_all_started(goal: Goal) -> str:
    if goal.survey.using is None:
        if goal.tfr is None:
            return """If all women started from age {age:g}, long-run growth would still be
                {lowest_rate:.2%} a year."""
        return """If all women started from age {age:g}, total fertility would still be
            {lowest_tfr:.2f}."""
    if goal.tfr is None:
        return """If all the wives aged {age:g} and over who use no method started, long-run growth
            would still be {lowest_rate:.2%} a year."""
    return """If all the wives aged {age:g} and over who use no method started, total fertility
        would still be {lowest_tfr:.2f}."""


def _share_who_must_start(goal: Goal) -> str:
    if goal.survey.using is None:
        if goal.tfr is None:
            return """In {place}, **{users_needed:.1%} of women** must be fully protected
                from age {age:g} to bring long-run growth from {rate:.2%} a year to
                {target_rate:.2%}."""
        return """In {place}, **{users_needed:.1%} of women** must be fully protected
            from age {age:g} to bring total fertility from {tfr:.2f} to
            {target_tfr:g}."""
    if goal.tfr is None:
        return """In {place}, **{users_needed:.1%} of the wives aged {age:g} and over who use no
            method** must start contraception to bring long-run growth from {rate:.2%} a year to
            {target_rate:.2%}."""
    return """In {place}, **{users_needed:.1%} of the wives aged {age:g} and over who use no
        method** must start contraception to bring total fertility from {tfr:.2f} to
        {target_tfr:g}."""


def _how_far_below(goal: Goal) -> list[str]:
    gap = steady(float(1 - 1 / factor_to_level(goal)))
    if gap < 0.005:
        return []
    if measured_from_replacement(goal):
        sentence = "Fertility is {gap:.0%} below replacement."
    else:
        sentence = "Fertility is {gap:.0%} below the level that the target allows."
    return [text.filled(sentence, {"gap": gap})]


def _assumptions(rates: Rates, goal: Goal, status: str) -> Sequence[str]:
    if status in ("reachable", "out of reach"):
        return _behind_the_share(rates, goal)
    if goal.tfr is None and goal.women is not None:
        return BEHIND_LONG_RUN_GROWTH
    return behind_total_fertility(rates)


def _behind_the_share(rates: Rates, goal: Goal) -> list[str]:
    assumptions = [
        "new users go on to the end of childbearing, unless they are said to give up",
        how_well_protected(goal.survey, goal.effectiveness),
        WITHOUT_USE if goal.survey.using is None else WIVES_STAND_FOR_ALL,
        "new users are as fertile as other non-users of their age",
    ]
    if goal.survey.using is not None:
        assumptions += ["new users choose methods as today's of their age do"]
    if goal.survey.married is not None:
        assumptions += ["marriage stays as it is"]
    if goal.tfr is None:
        assumptions += [SAME_SURVIVAL, NO_MIGRATION]
    return assumptions


def headline(report: Report, goal: Goal, policy: Policy, **others: Policy) -> None:
    """Record the results by which places are compared, with the shares for `others`."""
    outcome = goal.outcome(policy)
    _, rate_now = goal.after(policy, 0)
    other_shares = {name: goal.needed(other).share for name, other in others.items()}
    report.headline(
        nrr=goal.women.nrr if goal.women else np.nan,
        r=rate_now,
        users_needed=outcome["users_needed"],
        status=outcome["status"],
        **other_shares,
        tfr=goal.survey.tfr,
        lowest_rate=outcome["lowest_rate"],
        lowest_tfr=outcome["lowest_tfr"],
        prevalence=outcome["prevalence"],
        prevalence_needed=outcome["prevalence_needed"],
        more_users=outcome["more_users"],
        aim=f"{target_name(goal)}, with users from age {policy.ages[0]:g}",
    )
