"""What lies behind a share of users, and what follows from it: the sum, and the acceptors."""

from __future__ import annotations

import numpy as np

from paperlib.models.plan import OTHER
from paperlib.models.policy import Policy
from paperlib.models.survey import Goal
from paperlib.paper.writer import Writer
from paperlib.report.plan.inputs import guesses_girls, is_operation, plan_for
from paperlib.report.plan.outcome import solved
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
        """{quantity} is {total:.4f}, and must fall to {target:g}. Births to non-users from age
        {age:g} on make up {within_reach:.4f} of it, and the method prevents {percent:g}% of those.
        So the share who must start is
        ({total:.4f} − {target:g}) / ({effectiveness:g} × {within_reach:.4f}) = {share:.1%}.""",
        quantity=quantity,
        total=total,
        target=target,
        age=policy.ages[0],
        within_reach=(total - target) / needed.share / goal.effectiveness,
        effectiveness=goal.effectiveness,
        percent=100 * goal.effectiveness,
        share=needed.share,
    )


def acceptors(page: Report, goal: Goal, policy: Policy, years: int, attrition: float) -> None:
    """Say how many acceptors a year bring use to the level needed in `years`, as women age."""
    outcome = goal.outcome(policy)
    if np.isnan(outcome["prevalence"]):
        page.caution("Acceptors a year need the number of women, the share married and their use.")
        return
    if not goal.survey.births_are_to_wives:
        return
    plan = plan_for(page.rates, goal.effectiveness, attrition)
    reversible = [name for name in plan.use if not is_operation(name)]
    alike = {name: plan.method(name)._replace(attrition=attrition) for name in reversible}
    plan = plan.but(methods={**plan.methods, **alike})
    unchanged = course = plan.course(plan.unchanged(years))
    is_reachable = outcome["status"] == "reachable"
    if is_reachable:
        # Today's methods may prevent fewer births than the answer's, so the plan has its own share.
        tfr_needed, _ = goal.after(policy, outcome["users_needed"])
        planned = solved(plan, float(tfr_needed), policy.ages[0], years).course
        if planned is None:
            page.caution("With today's mix of methods, no number of acceptors meets the target.")
            return
        course = planned
    has_plan = is_reachable or outcome["status"] == "already met"
    row = {
        "years": years,
        "attrition": attrition,
        "users": course.users[0],
        "more_users": course.users[-1] - course.users[0] if has_plan else np.nan,
        "acceptors_a_year": np.nanmean(course.acceptors) if has_plan else np.nan,
        "acceptors_to_keep_use": np.nanmean(unchanged.acceptors),
        "final_users": course.users[-1] if has_plan else np.nan,
    }
    page.save("acceptors", [row])
    if is_reachable:
        sentence = """To get there in {years:d year}, as the women grow older and girls marry, takes
            **{final_users:count} users** in all by then, and {acceptors_a_year:count} acceptors in
            a mean year."""
    else:
        sentence = """To keep use as it is at each age for {years:d year} takes
            {acceptors_to_keep_use:count} acceptors in a mean year."""
    if list(plan.use) == [OTHER]:
        assumption = """ That is if {percent:g}% of users give up each year and are replaced
            (`attrition`); the chapter `plan` gives each year."""
    else:
        assumption = """ Unlike the answer above, that has new users choose methods as today's do,
            each with its own effectiveness. It assumes that {percent:g}% of the users of reversible
            methods give up each year (`attrition`); the chapter `plan` gives each method its own
            rate, so its acceptors may differ."""
    if guesses_girls(page.rates, years):
        assumption += " Girls whom the file lacks are estimated from its two youngest groups."
    page.add_to_answer(sentence + assumption, percent=100 * attrition, **row)
