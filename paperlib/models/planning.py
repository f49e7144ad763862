"""A plan that is solved for a target, and how its answer moves with its assumptions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from paperlib.errors import InputError
from paperlib.models.contraception import Method, is_operation
from paperlib.models.plan import Course, Plan
from paperlib.models.policy import Policy
from paperlib.models.record import Forecast, Record
from paperlib.models.status import Status

_STEPS, _LAST_DIGITS = 8, 1e-11


@dataclass(frozen=True, eq=False)
class Outcome:
    """A plan for a target: its `status`, and the `share` of today's non-users who must start.

    `course` is the plan's, and None if the target is out of reach. `unchanged` is the course if
    use stays as it is, and `lowest_tfr` what all the non-users who can start would bring.
    If the target was a `target_prevalence`, `target_tfr` is the TFR that this brings.
    """

    plan: Plan = field(repr=False)
    policy: Policy = field(repr=False)
    start_age: float
    target_tfr: float
    years: int
    status: Status
    share: float
    course: Course | None = field(repr=False)
    unchanged: Course = field(repr=False)
    lowest_tfr: float
    target_prevalence: float | None = None

    @classmethod
    def of(cls, plan: Plan, policy: Policy, target_tfr: float, years: int) -> Outcome:
        """As `Plan.solve`."""
        if policy.marriage_age or policy.effectiveness < 1:
            raise InputError(
                "A plan by year takes a policy with no marriage_age and no effectiveness of its "
                "own. Leave those out, and change the plan instead, with Plan.but."
            )
        needed = plan._needed(policy, target_tfr)
        status, share = Status(str(needed.status)), float(needed.share)
        course = unchanged = plan.course(plan.unchanged(years))
        if status in (Status.REACHABLE, Status.OVERSHOT):
            course = plan.course(plan.towards(policy.given(share), years))
        lowest_tfr = float(plan.fertility(plan.use_under(policy.given(policy.limits[1]))).sum())
        return cls(
            *(plan, policy, policy.sought.age, target_tfr, years, status, share),
            course=None if status is Status.OUT_OF_REACH else course,
            unchanged=unchanged,
            lowest_tfr=lowest_tfr,
        )

    @classmethod
    def reaching(cls, plan: Plan, policy: Policy, prevalence: float, years: int) -> Outcome:
        """As `Plan.reach`."""

        def last_year(share: float) -> tuple[float, float]:
            course = plan.course(plan.towards(policy.given(share), years))
            return course.users[-1] / course.wives[-1], course.tfr[-1]

        # Use is straight in the share, but for the girls born during a long plan.
        least, most = policy.limits
        (lowest, _), (highest, _), share = last_year(least), last_year(most), least
        for _ in range(_STEPS if highest > lowest else 0):
            step = (prevalence - last_year(share)[0]) / (highest - lowest) * (most - least)
            share = min(max(share + step, least), most)
        tfr = last_year(share)[1]
        if prevalence > highest + _LAST_DIGITS:
            outcome = replace(cls.of(plan, policy, tfr, years), course=None, share=np.nan)
            outcome = replace(outcome, status=Status.OUT_OF_REACH)
        else:
            outcome = cls.of(plan, policy, tfr * (1 + _LAST_DIGITS), years)
        return replace(outcome, target_prevalence=prevalence)

    def again(self, plan: Plan, years: int) -> Outcome:
        """The same question, of another plan or over other years."""
        if self.target_prevalence is None:
            return plan.solve(self.policy, self.target_tfr, years)
        return plan.reach(self.policy, self.target_prevalence, years)

    def forecast(self, record: Record) -> Forecast:
        """The TFR that has followed such a plan's rise in use; NaN if there is no plan."""
        promised = self.course.tfr[-1] if self.course else np.nan
        return record.forecast(self.unchanged.tfr[0], promised, self.years)

    @property
    def rise(self) -> float:
        """The rise in the prevalence of use over the plan."""
        return self.prevalence_needed - self.prevalence

    @property
    def births_averted(self) -> float:
        """Births in the years after today, against use staying as it is."""
        return float((self.unchanged.births - self.course.births).sum()) if self.course else np.nan

    @property
    def all_acceptors(self) -> float:
        """Acceptors in all the years of the plan; NaN if attrition is unknown."""
        return float(self.course.acceptors[:-1].sum()) if self.course else np.nan

    @property
    def operations(self) -> float:
        """Sterilisations in all the years. One cannot pass to another wife, so none is netted."""
        by_method = self.course.gross_acceptors_by_method if self.course else {}
        return float(sum(np.nansum(by_method[name]) for name in by_method if is_operation(name)))

    @property
    def final_users(self) -> float:
        """Users in the last year."""
        return float(self.course.users[-1]) if self.course else np.nan

    @property
    def prevalence(self) -> float:
        """The share of today's wives who use a method."""
        return float(self.unchanged.users[0] / self.unchanged.wives[0])

    @property
    def prevalence_needed(self) -> float:
        """The same, among the wives of the last year."""
        return self.final_users / self.course.wives[-1] if self.course else np.nan

    @property
    def estimates_girls(self) -> bool:
        """Whether girls who were not counted reach the ages of childbearing within the plan."""
        first_age = np.flatnonzero(self.plan.married + self.plan.asfr)[0]
        return bool(self.plan.first_counted > max(first_age - self.years, 0))

    def row(self) -> dict[str, Any]:
        """The figures by which plans are compared."""
        return {
            "status": self.status.value,
            "final_tfr": self.course.tfr[-1] if self.course else np.nan,
            "final_users": self.final_users,
            "acceptors_a_year": self.all_acceptors / self.years,
        }

    def variations(self) -> dict[str, Outcome]:
        """The plan solved again with one assumption changed at a time, by what was changed."""
        if self.course is None:
            return {}
        found = {name: self.again(plan, self.years) for name, plan in self._other_plans()}
        if self.status is Status.REACHABLE:
            found["Five more years are allowed"] = self.again(self.plan, self.years + 5)
        return found

    def _other_plans(self) -> Iterator[tuple[str, Plan]]:
        plan, ages = self.plan, np.arange(self.plan.women.size)
        reversible = {name: one for name, one in plan.traits.items() if not is_operation(name)}
        if reversible and not np.isnan(self.all_acceptors):
            losing_more = {
                name: Method(one.effectiveness, min(one.attrition + 0.1, 1))
                for name, one in reversible.items()
            }
            name = "Ten more in a hundred users of reversible methods give up each year"
            yield name, plan.but(methods=plan.traits | losing_more)
        if reversible and self.status is Status.REACHABLE:
            failing_more = {
                name: Method(0.9 * one.effectiveness, one.attrition)
                for name, one in reversible.items()
            }
            name = "Reversible methods prevent a tenth fewer births"
            yield name, plan.but(methods=plan.traits | failing_more)
        fewer = np.where(ages < 25, 0.8, 1)
        yield "A fifth fewer women under 25 are married", plan.but(married=fewer * plan.married)
        if self.estimates_girls:
            first_age = np.flatnonzero(plan.married + plan.asfr)[0]
            fewer = np.where(ages < first_age, 0.9, 1)
            name = f"There are a tenth fewer girls under {first_age:g}"
            yield name, plan.but(women=fewer * plan.women)
