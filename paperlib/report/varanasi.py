"""The report on the Varanasi paper's five policies. Its answer is in `shared.share_answer`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from paperlib.models.goal import Goal
from paperlib.models.policy import Policy
from paperlib.report.report import Report
from paperlib.report.shared.goals import answerable, share_who_stop
from paperlib.report.shared.momentum import momentum
from paperlib.report.shared.share_tables import reductions, start_ages, users_needed


def varanasi_policies(
    report: Report,
    goal: Goal,
    plain: Policy,
    choices: Mapping[str, Policy],
    stages: Mapping[str, Policy],
    parameters: Mapping[str, Any],
) -> None:
    """Describe and compare policies I to III (`choices`), and IV and V (`stages`).

    If `plain` needs no users, momentum is drawn in their place. `parameters` holds those of the
    notebook, as its ``globals()`` does.
    """
    unmet = goal.needed(plain).status != "already met"
    compared = unmet and answerable(goal)
    if compared:
        _describe_choices(report, parameters)
    users_needed(report, [goal], choices)
    start_ages(report, goal, {"One start age": Policy.start_at})
    if compared:
        _describe_stages(report, parameters)
    reductions(report, goal, stages, shown=unmet)
    momentum(report, report.data, drawn=not unmet)


def _describe_choices(report: Report, parameters: Mapping[str, Any]) -> None:
    start_age = parameters["start_age"]
    report.say(
        """Three policies are compared, in each of which users start at {start_age:g}. With *one
        start age*, they all go on. If *some stop*, {stopping} give up at {stop_age:g}.
        With *a second start*, {second_share:.0%} of those who did not start at first do so at
        {second_age:g}.""",
        start_age=start_age,
        stopping=share_who_stop(parameters["stopping"], parameters["stopping_of"]),
        stop_age=start_age + parameters["stop_after"],
        second_share=parameters["second_share"],
        second_age=start_age + parameters["second_after"],
    )


def _describe_stages(report: Report, parameters: Mapping[str, Any]) -> None:
    report.say(
        """In the staged policies, {share:.0%} of non-users start at one age, {share:.0%} of the
        rest at a second, and all the others at a third. In the second policy there are also no
        births before {marriage_age:g}, as if no one married earlier and none were made up
        later.""",
        share=parameters["staged_share"],
        marriage_age=parameters["marriage_age"],
    )
