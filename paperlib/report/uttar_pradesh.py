"""The report on the Uttar Pradesh paper's six policies, in one of which women stop and restart."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from paperlib.models.goal import Goal
from paperlib.models.policy import Policy
from paperlib.paper import text
from paperlib.report.report import Report
from paperlib.report.shared.goals import OVERSHOT, answerable, share_who_stop
from paperlib.report.shared.momentum import momentum
from paperlib.report.shared.share_answer import answer
from paperlib.report.shared.share_tables import reductions, start_ages, users_needed


def uttar_pradesh_answer(report: Report, goal: Goal, plain: Policy, restart: Policy) -> None:
    """Give the `answer` for `plain`. If that needs new users, add what `restart` would need."""
    if goal.needed(plain).status != "reachable":
        answer(report, goal, plain)
        return
    needed = goal.needed(restart)
    if needed.status == "reachable":
        sentence = "If {pause}, {share:.1%} must start."
    elif needed.status == OVERSHOT:
        sentence = """If {pause}, then at least {pausing:.0%} must have started, which is more than
            the target needs."""
    else:
        sentence = "If {pause}, the target is out of reach."
    values = {
        "pause": _pause_in_words(report.run.parameters),
        "pausing": report.run.parameters["pausing"],
        "share": needed.share,
    }
    answer(report, goal, plain, more=text.filled(sentence, values))


def uttar_pradesh_policies(
    report: Report,
    goals: Sequence[Goal],
    plain: Policy,
    choices: Mapping[str, Policy],
    stages: Mapping[str, Policy],
    parameters: Mapping[str, Any],
) -> None:
    """Describe and compare policies I to IV (`choices`), and V and VI (`stages`).

    The first of `goals` is the main one. If `plain` needs no users for any, momentum is drawn in
    their place. `parameters` holds those of the notebook, as its ``globals()`` does.
    """
    main_goal = goals[0]
    unmet = any(goal.needed(plain).status != "already met" for goal in goals)
    compared = unmet and answerable(main_goal)
    if compared:
        _describe_choices(report, parameters)
    users_needed(report, goals, choices)
    start_ages(
        report,
        main_goal,
        {
            "No one stops": Policy.start_at,
            "Stop and restart": partial(_stop_and_restart, parameters),
        },
    )
    if compared:
        _describe_stages(report, parameters)
    reductions(report, main_goal, stages, shown=unmet)
    momentum(report, report.data, drawn=not unmet)


def _stop_and_restart(parameters: Mapping[str, Any], start_age: float) -> Policy:
    stop_age = start_age + parameters["stop_after"]
    return Policy.restart(
        start_age,
        stop_age,
        restart_age=stop_age + parameters["restart_after"],
        stopping=parameters["pausing"],
        restarting=parameters["restarting"],
        of=parameters["stopping_of"],
    )


def _pause_in_words(parameters: Mapping[str, Any]) -> str:
    """Say who stop, and which share of those start again."""
    _, stop_age, restart_age = _stop_and_restart(parameters, parameters["start_age"]).ages
    pausing = parameters["pausing"]
    resuming = parameters["restarting"] / pausing if pausing else 0
    who = share_who_stop(pausing, parameters["stopping_of"])
    return f"{who} give up at {stop_age:g}, and {resuming:.0%} of those resume at {restart_age:g}"


def _describe_choices(report: Report, parameters: Mapping[str, Any]) -> None:
    start_age, stop_age, _ = _stop_and_restart(parameters, parameters["start_age"]).ages
    report.say(
        """Four policies are compared, in each of which users start at {start_age:g}. In the first,
        *no one stops*. If *some stop*, {stopping} give up at {stop_age:g}. With *a second start*,
        {second_share:.0%} of those who did not start at first do so at {stop_age:g}. With *stop and
        restart*, {pause}.""",
        start_age=start_age,
        stop_age=stop_age,
        stopping=share_who_stop(parameters["stopping"], parameters["stopping_of"]),
        second_share=parameters["second_share"],
        pause=_pause_in_words(parameters),
    )


def _describe_stages(report: Report, parameters: Mapping[str, Any]) -> None:
    report.say(
        """In the staged policies, {first_share:.0%} of non-users start at {ages[0]:g},
        {second_share:.0%} of the rest at {ages[1]:g}, and all the others at {ages[2]:g}. The
        second also has no births before {marriage_age:g}, as if no one married earlier and none
        were made up later.""",
        first_share=parameters["staged_first"],
        second_share=parameters["staged_second"],
        ages=parameters["staged_ages"],
        marriage_age=parameters["marriage_age"],
    )
