"""A population's ages as well as its rates: where it levels off, and when its growth settles."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from paperlib.models import projection
from paperlib.models.arrays import Floats, share_above
from paperlib.models.goal import Effect, Needed
from paperlib.models.leslie import Leslie
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity
from paperlib.models.status import Status


class Ages(StrEnum):
    """Where the women's ages come from."""

    COUNTED = "counted"
    ESTIMATED = "estimated"
    STABLE = "stable"


class Footing(NamedTuple):
    """The couples whom a policy protects, the births that it prevents, and the growth it leaves."""

    share_protected: float
    fall_in_births: float
    nrr: float
    r: float


@dataclass(frozen=True, eq=False)
class Growth:
    """Net maternity (`women`), survival to old age (`table`), and today's ages.

    `counted` has the limits of some age groups from birth, and the women in each. Without it, the
    women have the ages that their rates imply in the long run.
    """

    women: NetMaternity
    table: LifeTable
    counted: tuple[Floats, Floats] | None = None
    ages: Ages = Ages.STABLE

    @cached_property
    def model(self) -> Leslie:
        """The projection with fertility as it is."""
        return Leslie.from_schedule(self.women, self.table)

    @cached_property
    def start(self) -> Floats:
        """Today's women by five years of age, as shares."""
        return self.model.stable_shares() if self.counted is None else self._shares(self.model)

    def _shares(self, model: Leslie) -> Floats:
        assert self.counted is not None
        edges, women = self.counted
        shares: Floats = -np.diff(share_above(edges, model.age) @ women, append=0) / women.sum()
        return shares

    @property
    def momentum(self) -> float:
        """The final over the present number of women, if fertility went to replacement now."""
        return self.model.momentum(self.start)

    def level_off(self, years: int, fall: str = "abrupt") -> Levelling:
        """Bring fertility to replacement now: alike at all ages, or most at older ("gradual")."""
        if self.counted is None:
            course = projection.renewal(self.women, self.table, years, fall)
            final = projection.stable_momentum(self.women, self.table, fall)
            return Levelling(self, fall, *course, final)
        path = projection.counted_renewal(self.women, self.table, self.start, years, fall)
        return Levelling(self, fall, *path)

    def settle(self, cause: Needed | Effect, years: int = 150, tolerance: float = 1e-3) -> Settling:
        """Project the women under a policy that has been solved or applied."""
        model = Leslie.from_schedule(cause.goal.schedule.under(cause.applied), self.table)
        return Settling(self, cause, tolerance, model, model.project(self.start, years // 5 + 1))

    def footing(self, cause: Needed | Effect) -> Footing:
        """Judge a policy by the measures of all the papers."""
        survey, before = cause.goal.survey, cause.goal.schedule
        women = survey.women
        if women is None:
            below = np.append(0, self.start.cumsum())
            women = np.diff(np.interp(before.edges, 5 * np.arange(below.size), below))
        wives = women * np.where(before.births > 0, survey._or("married", 1), 0)
        births = women * np.nan_to_num(survey.asfr)
        starting = np.clip(1 - cause.applied._births_kept(before.edges)[0], 0, 1)
        after = before.under(cause.applied)
        newly_protected = wives * (1 - survey._or("using", 0)) @ starting / wives.sum()
        fall = births @ (starting * before.among_non_users) / births.sum()
        return Footing(newly_protected, fall, after.nrr, after.growth_rate())

    def stability(self, needed: Needed, tolerance: float = 0.0025) -> Stability:
        """Set today's growth beside that of the long run. It needs women counted at all ages."""
        natural_increase = momentum = np.nan
        if self.counted is not None and self.ages is Ages.COUNTED:
            open_age = min(self.counted[0][-2], 100)
            model = Leslie.from_schedule(self.women, self.table, open_age=open_age)
            death_rates = -np.diff(self.table.survivors(model.age), append=0) / model.nLx
            natural_increase = float((model.maternity - death_rates) @ self._shares(model))
            momentum = model.momentum(self._shares(model))
        rate = float(self.women.growth_rate())
        return Stability(self, needed, tolerance, rate, natural_increase, momentum)


@dataclass(frozen=True, eq=False)
class Levelling:
    """Births and women at some `times` after a change to replacement, and the women's `final` size.

    All are relative to those before the change.
    """

    growth: Growth = field(repr=False)
    fall: str
    times: Floats = field(repr=False)
    births: Floats = field(repr=False)
    size: Floats = field(repr=False)
    final: float

    def final_if(self, fall: str) -> float:
        """The final size under this kind of fall."""
        return self.final if fall == self.fall else self.growth.level_off(1, fall).final


@dataclass(frozen=True, eq=False)
class Settling:
    """The `path` of the women by age, in steps of five years, under the policy of a `cause`."""

    growth: Growth = field(repr=False)
    cause: Needed | Effect
    tolerance: float
    model: Leslie = field(repr=False)
    path: Floats = field(repr=False)

    @property
    def is_timed(self) -> bool:
        """With no change and no counts, the women start at the very ages at which they settle."""
        return self.growth.counted is not None or any(self.cause.applied.fixed)

    @cached_property
    def years_to_settle(self) -> float:
        """The time until growth stays within the tolerance of its final rate."""
        if not self.is_timed:
            return np.nan
        return self.model.years_to_settle(self.growth.start, self.tolerance)

    @property
    def size_after_50_years(self) -> float:
        """The number of women then, over today's."""
        return (
            float(self.model.project(self.growth.start, 10)[-1].sum()) if self.is_timed else np.nan
        )

    def row(self) -> dict[str, Any]:
        """The figures by which policies are compared, if this one just meets its target."""
        assert isinstance(self.cause, Needed)
        size = self.model.project(self.growth.start, steps=200).sum(axis=1)
        figures = {
            "final_growth": np.log(size[-1] / size[-2]) / 5 if size[-1] else np.nan,
            "years_to_settle": self.years_to_settle,
            "size_after_50_years": self.size_after_50_years,
        }
        if self.cause.status is not Status.REACHABLE:
            figures = dict.fromkeys(figures, np.nan)
        return {"users_needed": self.cause.share, "status": self.cause.status.value, **figures}


@dataclass(frozen=True, eq=False)
class Stability:
    """The long-run growth `rate`, beside the `natural_increase` and `momentum` of counted women."""

    growth: Growth = field(repr=False)
    needed: Needed = field(repr=False)
    tolerance: float
    rate: float
    natural_increase: float
    momentum: float

    def row(self) -> dict[str, Any]:
        """These figures, with the errors of the normal and gamma curves, and the users needed."""
        women, factor = self.growth.women, projection.birth_factor
        gamma = factor(women, "gamma") if women.variance > 0 else np.nan
        return {
            "tfr": self.needed.goal.survey.tfr,
            "nrr": women.nrr,
            "r": self.rate,
            "natural_increase": self.natural_increase,
            "momentum": self.momentum,
            "stable_momentum": projection.stable_momentum(women, self.growth.table),
            "users_needed": self.needed.share,
            "status": self.needed.status.value,
            "a1_error": factor(women, "normal") / factor(women, "exact") - 1,
            "a2_error": gamma / factor(women, "exact") - 1,
            "lowest_rate": self.needed.lowest_rate,
        }
