"""What lies behind a share of users, and what follows from it: the sum, and the acceptors."""

from __future__ import annotations

import numpy as np

from paperlib.models.goal import Goal
from paperlib.models.planning import solved
from paperlib.models.policy import Policy
from paperlib.paper.writer import Writer
from paperlib.report.report import Report


def working(page: Writer, goal: Goal, policy: Policy) -> None:
    """Show the sum behind the answer, in this run's figures."""
    needed = goal.needed(policy)
    if needed.status != "reachable":
        return
    if goal.tfr is None:
        quantity = "Net maternity, discounted at the target rate and summed,"
        total = goal.schedule.tail(goal.rate or 0)
        target = 1.0
    else:
        quantity = "Total fertility"
        total = goal.survey.tfr
        target = goal.tfr
    page.say(
        """{quantity} is {total:.4f}, and must fall to {target:g}. If all the non-users from age
        {age:g} started, it would fall by {within_reach:.4f}. So the share who must start is
        ({total:.4f} − {target:g}) / {within_reach:.4f} = {share:.1%}.""",
        quantity=quantity,
        total=total,
        target=target,
        age=policy.ages[0],
        within_reach=(total - target) / needed.share,
        share=needed.share,
    )


def acceptors(page: Report, goal: Goal, policy: Policy, years: int) -> None:
    """Say how many users and acceptors the chapter `plan` gives for the same target."""
    outcome, given = goal.outcome(policy), page.run.parameters
    if np.isnan(outcome["prevalence"]):
        page.caution("Acceptors a year need the number of women, the share married and their use.")
        return
    if outcome["status"] == "out of reach":
        return
    plan = page.rates.plan(goal.effectiveness, given["attrition"], given["attrition_by_method"])
    tfr_needed, _ = goal.after(policy, outcome["users_needed"])
    planned = solved(plan, float(tfr_needed), policy.ages[0], years)
    row = {
        "years": years,
        "attrition": given["attrition"],
        "users": planned.unchanged.users[0],
        "more_users": planned.final_users - planned.unchanged.users[0],
        "acceptors_a_year": planned.all_acceptors / years,
        "acceptors_to_keep_use": planned.unchanged.acceptors[:-1].mean(),
        "final_users": planned.final_users,
    }
    page.save("acceptors", [row])
    sentence = """In {years:d year}, as the women grow older and girls marry, that is
        **{final_users:count} users** in all."""
    if np.isnan(planned.all_acceptors):
        sentence += " For the acceptors, give a column for a method, or set `attrition`."
    else:
        sentence += " It takes {acceptors_a_year:count} acceptors in a mean year."
    page.add_to_answer(sentence, **row)
