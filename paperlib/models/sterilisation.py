"""Gupta's model of a sterilisation programme, by single years of age.

Equation and section numbers are those of P. B. Gupta, "A method of estimating the
reduction in birth rate by sterilisation of married couples", Sankhya Series B.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paperlib.models.arrays import Floats, Values, group_edges, non_negative, shares
from paperlib.models.policy import Policy
from paperlib.models.tabular import Tabular, steady

_LEAST_CHANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Programme:
    """A programme's course. Row t is the year that starts t years after the programme does.

    Attributes
    ----------
    share
        S: the share of the available women who are sterilised in the year.
    operations
        Operations in the year per 1,000 people.
    marital_fertility
        Births per married woman.
    birth_rate
        Births per 1,000 people.
    sterilised, available
        By year and age, the shares of wives who start the year sterilised (1 - u),
        and eligible but not yet sterilised (e).
    wives, rate_asked, share_asked
        Whom it ran on, and the series that it was given; one of the two is None.
    """

    share: Floats
    operations: Floats
    marital_fertility: Floats
    birth_rate: Floats
    sterilised: Floats
    available: Floats
    wives: Wives
    rate_asked: Floats | None = None
    share_asked: Floats | None = None

    @property
    def years(self) -> int:
        """How long the programme runs."""
        return len(self.share) - 1

    @property
    def drop(self) -> Floats:
        """The fall in the birth rate since the start, as a share of it."""
        return 1 - self.birth_rate / self.birth_rate[0]

    @property
    def wives_sterilised(self) -> Floats:
        """The share of all wives who start each year sterilised."""
        return self.sterilised @ self.wives.married_share

    def as_policy(self) -> Policy:
        """The shares sterilised by age in its last year."""
        return Policy.steps(dict(zip(self.wives.age, self.sterilised[-1], strict=True)))


@dataclass(frozen=True)
class RateNeeded:
    """Operations per 1,000 people a year that bring a `drop`, or NaN and why none can."""

    wives: Wives = field(repr=False)
    drop: float
    years: int
    rate_per_1000: float
    greatest_drop: float
    reason: str = ""

    @property
    def feasible(self) -> bool:
        """Whether any rate brings the drop in time."""
        return not self.reason

    def __str__(self) -> str:
        return self.reason or f"{steady(self.rate_per_1000):.1f} operations per 1,000 people a year"


@dataclass(frozen=True, eq=False, repr=False)
class Wives(Tabular):
    """Married women by single years of age. Build them with `from_groups`.

    Attributes
    ----------
    age, married_share, marital_fertility, eligible
        Each age; its share of all wives (pi); births per wife (i); the share eligible (Z).
    first_age
        The youngest age at which anyone is sterilised, but for the `usual_operations`.
    married_per_person
        Wives of these ages per head of the whole population.
    birth_correction
        True births per reported birth.
    next_birth
        Where only wives of one exact parity are eligible, their yearly chance of another birth.
        By default it is their age's fertility, as far as `exact_parity` finds such a rule.
    flow
        "births" follows the wives who enter and leave the pool. "net" is Gupta's working: it
        takes only the change in Z, and so loses the wives who enter while others leave.
    sterilised
        The share of each age who are sterilised at the start. Fertility is that of the others.
    usual_operations
        Today's yearly operations per wife of each age, which a programme carries on before it
        adds any. Gupta has none. `at_past_ages` sets them.
    brides
        The share of each age's wives who have just married, none of them sterilised. Gupta has
        none. `with_brides` sets them.

    Examples
    --------
    >>> wives = Wives.from_groups([20, 25], [0.5, 0.5], [0.25, 0.2], [1, 1])
    >>> wives.programme(years=1, share=0.1).drop.round(4).tolist()
    [0.0, 0.0889]
    """

    age: Floats
    married_share: Floats
    marital_fertility: Floats
    eligible: Floats
    first_age: float = 20
    married_per_person: float = 0.2
    birth_correction: float = 1.0
    next_birth: Floats | None = None
    flow: str = "births"
    sterilised: Floats | None = None
    usual_operations: Values = field(default=0.0, kw_only=True)
    brides: Values = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        if not 0 < self.married_per_person <= 1 or not self.birth_correction > 0:
            raise ValueError("married_per_person must lie in (0, 1], birth_correction above 0")
        if not self.married_share @ self.marital_fertility > 0:
            raise ValueError("these wives have no births to prevent")
        if self.flow not in ("births", "net"):
            raise ValueError(f"flow must be 'births' or 'net', not {self.flow!r}")

    @classmethod
    def from_groups(
        cls,
        age: ArrayLike,
        married_share: ArrayLike,
        marital_fertility: ArrayLike,
        eligible: ArrayLike,
        width: ArrayLike | None = None,
        *,
        sterilised: ArrayLike | None = None,
    ) -> Wives:
        """From single years or wider groups.

        Wives and fertility are level within a group. The shares eligible and sterilised follow a
        line that keeps the group's mean, with the gentler of the slopes to its two neighbours.
        """
        edges = group_edges(age, width)
        if np.any(edges % 1):
            raise ValueError("age groups must be whole years")
        n = np.diff(edges).astype(int)
        wives = non_negative("married_share", married_share)
        return cls(
            np.arange(edges[0], edges[-1]),
            np.repeat(wives / wives.sum() / n, n),
            np.repeat(non_negative("marital_fertility", marital_fertility), n),
            _spread(edges, shares("eligible", eligible)),
            sterilised=None
            if sterilised is None
            else _spread(edges, shares("sterilised", sterilised)),
        )

    def but(
        self,
        *,
        eligible: ArrayLike | None = None,
        first_age: float | None = None,
        married_per_person: float | None = None,
        birth_correction: float | None = None,
        next_birth: ArrayLike | None = None,
        flow: str | None = None,
    ) -> Wives:
        """The same wives with some assumptions changed; ``eligible=1`` admits everyone.

        A `first_age` that is given here ends the usual operations below it too.
        """
        eligible = shares("eligible", self.eligible if eligible is None else eligible)
        settings = {
            "first_age": first_age,
            "married_per_person": married_per_person,
            "birth_correction": birth_correction,
            "next_birth": None if next_birth is None else self._by_age(next_birth),
            "flow": flow,
            "usual_operations": self.usual_operations * (self.age >= (first_age or 0)),
        }
        changes: dict = {name: value for name, value in settings.items() if value is not None}
        return replace(self, eligible=np.broadcast_to(eligible, self.age.shape), **changes)

    def exactly(self, next_birth: ArrayLike | None = None) -> Wives:
        """Turn a rule of "so many births or more" into one of "exactly so many".

        Wives enter the pool as before, and leave it with the yearly chance `next_birth`, by
        default the fertility of their age.
        """
        leaving = self._by_age(self.marital_fertility if next_birth is None else next_birth)
        exact = self.eligible.copy()
        for i, entering in enumerate(non_negative("each rise in eligible", np.diff(self.eligible))):
            exact[i + 1] = exact[i] * (1 - leaving[i]) + entering
        return self.but(eligible=exact, next_birth=leaving)

    def with_brides(self, brides: Floats) -> Wives:
        """The same wives and births, but each year starts with `brides` who are not sterilised.

        Gupta follows shares of wives, so a bride joins her age with its share sterilised, and no
        operation is counted for her. That matters where women marry late.

        Examples
        --------
        >>> wives = Wives.from_groups(
        ...     [20, 21, 22], [1, 1, 1], [0.2] * 3, [1] * 3, sterilised=[0.4] * 3
        ... )
        >>> wives.with_brides(np.array([0, 0.5, 0])).past_operations.tolist()
        [0.4, 0.2, 0.0]
        """
        joined = replace(self, brides=np.minimum(shares("brides", brides), 1 - _LEAST_CHANCE))
        before = self.sterilised
        if before is None:
            return joined
        after = before * (1 - joined.brides)
        fertility = self.marital_fertility * (1 - before) / np.maximum(1 - after, _LEAST_CHANCE)
        return replace(joined, sterilised=after, marital_fertility=fertility)

    @property
    def past_operations(self) -> Floats:
        """The yearly operations per wife of each age that keep up today's shares sterilised.

        They are the rise in the share from one age to the next, and those that any `brides` need
        to catch up. A fall comes of older cohorts having had fewer operations, so counts as none.
        """
        if self.sterilised is None:
            return np.zeros(self.age.size)
        reached = np.maximum.accumulate(self.sterilised / (1 - self.brides))
        operations: Floats = np.diff(reached[1:], prepend=0, append=reached[-1])
        return operations + reached * self.brides

    def at_past_ages(self) -> Wives:
        """The same wives, whose programme first carries on the `past_operations` at their ages.

        Any more operations fall evenly on the other available wives, as Gupta has them.

        Examples
        --------
        >>> wives = Wives.from_groups(
        ...     [20, 21, 22], [1, 1, 1], [0.2] * 3, [1] * 3, sterilised=[0, 0.3, 0.3]
        ... )
        >>> wives.at_past_ages().programme(1, rate_per_1000=20).sterilised[1].round(3).tolist()
        [0.0, 0.3, 0.3]
        """
        return replace(self, usual_operations=self.past_operations)

    @property
    def has_rule_of_eligibility(self) -> bool:
        """Whether anything but age keeps a wife from being sterilised."""
        return bool(np.any(self.eligible < 1))

    def _by_age(self, next_birth: ArrayLike) -> Floats:
        return np.broadcast_to(shares("next_birth", next_birth), self.age.shape)

    def programme(
        self, years: int, *, share: ArrayLike | None = None, rate_per_1000: ArrayLike | None = None
    ) -> Programme:
        """Run equations (6) to (10), given S or (13) the operations per 1,000 people.

        Either may be one number or a series by year, whose last value then continues.
        S stops at 1 when the eligible run out.
        """
        if (share is None) == (rate_per_1000 is None):
            raise ValueError("give either share or rate_per_1000")
        if years < 0:
            raise ValueError("years must not be negative")
        given = non_negative("rate_per_1000", 0 if rate_per_1000 is None else rate_per_1000)
        given = np.atleast_1d(given if share is None else shares("share", share))
        taken = given[np.minimum(np.arange(years + 1), given.size - 1)]
        per_1000 = 1000 * self.married_per_person * self.married_share
        sterilised, available = np.zeros((2, years + 1, self.age.size))
        done = sterilised[0] if self.sterilised is None else self.sterilised
        # Under a rule of exact parity, Z leaves out most of those who were sterilised long ago.
        left = np.maximum(self.eligible - self._in_pool * done, 0)
        for t in range(years + 1):
            usual = np.minimum(self.usual_operations, left)
            sterilised[t], available[t] = done, np.where(self.age >= self.first_age, left, usual)
            if share is None and taken[t] > 0:
                taken[t] /= max(available[t] @ per_1000, taken[t])
            operations = self._shared_out(taken[t], usual, available[t])
            by_age = np.divide(operations, left, out=np.zeros(left.size), where=left > 0)
            done, left = self._next(done, left, np.minimum(by_age, 1))
        fertility = (1 - sterilised) @ (self.married_share * self.marital_fertility)
        births = 1000 * self.married_per_person * self.birth_correction * fertility
        operations = taken * (available @ per_1000)
        asked = (given, None) if share is None else (None, given)
        return Programme(taken, operations, fertility, births, sterilised, available, self, *asked)

    def _shared_out(self, share: float, usual: Floats, available: Floats) -> Floats:
        """Operations per wife of each age, on a `share` of the available: the usual ones first."""
        total, of_usual = available @ self.married_share, usual @ self.married_share
        if share * total < of_usual:
            return usual * float(share * total / of_usual)
        beyond = (share * total - of_usual) / (total - of_usual) if total > of_usual else 0.0
        return usual + float(beyond) * (available - usual)

    @property
    def exact_parity(self) -> float:
        """How far wives leave the pool by having another child, from 0 to 1.

        Under a rule of so many births or more, Z hardly falls with age. Under one of exactly so
        many, it ends far below its peak. Between 90% and 60% of the peak, the two are blended.
        """
        if self.next_birth is not None:
            return 1.0
        peak = self.eligible.max()
        return float(np.interp((peak - self.eligible[-1]) / (peak or 1), [0.1, 0.4], [0, 1]) ** 2)

    @property
    def _in_pool(self) -> Floats:
        """The share of each age's sterilised wives who count among its eligible."""
        return 1 - self.exact_parity * (1 - self.eligible)

    @property
    def _leaving(self) -> Floats:
        if self.flow == "net":
            return np.zeros(self.age.size)
        if self.next_birth is not None:
            return self.next_birth
        return self.exact_parity * np.minimum(self.marital_fertility, 1)

    def _next(self, sterilised: Floats, available: Floats, share: Floats) -> tuple[Floats, Floats]:
        """Sterilise a share of the available, then make everyone a year older.

        Only the unsterilised can leave the pool, and at least as many do as Z falls. Those who
        enter make up the rest of the change in Z.
        """
        pool = self.eligible
        ratio = np.divide(pool[1:], pool[:-1], out=np.ones(pool.size - 1), where=pool[:-1] > 0)
        staying = np.minimum(1 - self._leaving[:-1], ratio)
        entering = np.maximum(pool[1:] - staying * pool[:-1], 0)
        left = ((1 - share) * available)[:-1] * staying + entering
        done = np.append(0, (sterilised + share * available)[:-1])
        diluted = done * self.brides
        done -= diluted
        left += (diluted * self._in_pool)[1:]
        if self.sterilised is not None:  # some had the operation before they were eligible
            left = np.minimum(left, np.maximum(pool - (1 - self.exact_parity) * done, 0)[1:])
        return done, np.minimum(np.append(pool[0], left), 1 - done)

    def _summary(self) -> tuple[str, dict[str, Any]]:
        names = ("age", "married_share", "marital_fertility", "eligible")
        title = f"Wives, of whom none is sterilised before {self.first_age:g}"
        return title, {name: getattr(self, name) for name in names}

    def floor(self) -> tuple[float, float]:
        """The lowest birth rate (11), and the operations per 1,000 that hold it there, p0 (12)."""
        full = self.programme(self.age.size, share=1)
        return float(full.birth_rate[-1]), float(full.operations[-1])

    def carrying_on(self, years: int) -> Programme:
        """Today's operations, continued. A new programme's limits did not hold in the past."""
        free = self.but(eligible=1, next_birth=0, first_age=self.age[0]).at_past_ages()
        per_wife = self.past_operations @ self.married_share
        return free.programme(years, rate_per_1000=1000 * self.married_per_person * per_wife)

    def naive_drop(self, rate_per_1000: float, years: ArrayLike) -> Floats:
        """The drop if every operation removed an average wife for good (section 11.4)."""
        return np.minimum(np.multiply(years, rate_per_1000 / 1000 / self.married_per_person), 1)

    def rate_needed(self, drop: float, years: int) -> RateNeeded:
        """The steady rate of operations that lowers births by `drop` in `years` (section 16)."""
        shares("drop", drop)
        full = self.programme(years, share=1)
        greatest = float(full.drop[-1])
        if drop > greatest:
            period = "1 year" if years == 1 else f"{years} years"
            reason = (
                "out of reach: sterilising every eligible woman lowers the birth rate "
                f"by {steady(greatest):.1%} in {period}"
            )
            return RateNeeded(self, drop, years, np.nan, greatest, reason)
        if drop <= self.programme(years, share=0).drop[-1]:
            return RateNeeded(self, drop, years, 0.0, greatest)
        low, high = 0.0, 1.01 * float(full.operations.max())
        for _ in range(50):  # bisection, which spares a browser the download of SciPy
            rate = (low + high) / 2
            # The margin finds the least such rate where the drop has levelled off at its floor.
            enough = self.programme(years, rate_per_1000=rate).drop[-1] >= drop * (1 - 1e-12)
            low, high = (low, rate) if enough else (rate, high)
        return RateNeeded(self, drop, years, high, greatest)


def _spread(edges: Floats, mean: Floats) -> Floats:
    n, middle = np.diff(edges).astype(int), (edges[:-1] + edges[1:] - 1) / 2
    slopes = np.diff(mean) / np.diff(middle)
    left, right = np.append(0, slopes), np.append(slopes, 0)
    slope = np.where(left * right > 0, np.sign(left) * np.minimum(abs(left), abs(right)), 0)
    from_middle = np.arange(edges[0], edges[-1]) - np.repeat(middle, n)
    return np.clip(np.repeat(mean, n) + np.repeat(slope, n) * from_middle, 0, 1)
