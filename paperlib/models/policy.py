"""Contraceptive policies: step functions of age, linear in one unknown share."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from paperlib.errors import InputError
from paperlib.models.arrays import Floats, non_negative, share_above, shares
from paperlib.models.tabular import Tabular

_ROUNDING = 1e-12


class Change(NamedTuple):
    """At an `age`, a `share` (None if unknown) `of` "women", "users" or the "rest" do something.

    They "start", "stop" or "resume". Or the share is that of all who "use" a method from then on.
    """

    age: float
    verb: str
    share: float | None
    of: str = "women"


@dataclass(frozen=True, repr=False)
class Policy(Tabular):
    """The share of women who use contraception at each age.

    Build one with a class method. Leave one share as `None` to solve for it with
    `NetMaternity.users_needed`; give them all to apply the policy with `NetMaternity.under`.
    From ``ages[i]`` on, the share of users is ``fixed[i] + slope[i] * unknown``.

    Examples
    --------
    >>> Policy.discontinue(25, 35, stopping=0.25).given(0.75).users([20, 30, 40]).tolist()
    [0.0, 0.75, 0.5]
    """

    ages: tuple[float, ...]
    fixed: tuple[float, ...]
    slope: tuple[float, ...]
    effectiveness: float = 1.0
    marriage_age: float = 0.0
    _changes: tuple[Change, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        non_negative("marriage_age", self.marriage_age)
        shares("effectiveness", self.effectiveness)
        if not self.ages or np.any(np.diff(non_negative("ages", self.ages)) < 0):
            given = tuple(dict.fromkeys(self.ages))
            raise InputError(f"a policy's ages must be given in rising order, not {given}")
        least, most = self.limits
        steps = np.add(self.fixed, np.multiply(self.slope, least))
        if least > most or not np.all((steps >= -_ROUNDING) & (steps <= 1 + _ROUNDING)):
            raise InputError("the share of users must lie between 0 and 1 at every age")

    @classmethod
    def start_at(cls, age: float, share: float | None = None) -> Policy:
        """A `share` of women start at `age` and never stop."""
        return cls._linear([Change(age, "start", share)], lambda f: [f], share)

    @classmethod
    def discontinue(
        cls,
        age: float,
        stop_age: float,
        stopping: float,
        *,
        of: str = "women",
        share: float | None = None,
    ) -> Policy:
        """A `share` start at `age`; `stopping`, a share `of` "women" or "users", stop later."""
        return cls.restart(age, stop_age, stop_age, stopping, 0.0, of=of, share=share)

    @classmethod
    def restart(
        cls,
        age: float,
        stop_age: float,
        restart_age: float,
        stopping: float,
        restarting: float,
        *,
        of: str = "women",
        share: float | None = None,
    ) -> Policy:
        """As `discontinue`, but `restarting` (a share of the same base) take it up again."""
        shares("stopping and restarting", [stopping, restarting])
        if of not in ("women", "users"):
            raise InputError(f"of must be 'women' or 'users', not {of!r}")
        if restarting > stopping:
            raise InputError("more women cannot restart than stopped")

        def users(f: float) -> list[float]:
            base = f if of == "users" else 1.0
            return [f, f - stopping * base, f - (stopping - restarting) * base]

        changes = [
            Change(age, "start", share),
            Change(stop_age, "stop", stopping, of),
            Change(restart_age, "resume", restarting, of),
        ]
        return cls._linear(changes, users, share)

    @classmethod
    def two_starts(
        cls, age: float, second_age: float, first: float | None = None, second: float | None = None
    ) -> Policy:
        """A share `first` start at `age`, and a share `second` of the rest at `second_age`."""
        changes = [Change(age, "start", first), Change(second_age, "start", second, "rest")]
        return cls._linear(changes, lambda f, g: [f, f + g * (1 - f)], first, second)

    @classmethod
    def staged(
        cls,
        age: float,
        second_age: float,
        last_age: float,
        first: float | None = None,
        second: float | None = None,
        *,
        marriage_age: float = 0.0,
    ) -> Policy:
        """As `two_starts`, with all the rest at `last_age` and no births below `marriage_age`."""
        changes = [
            Change(age, "start", first),
            Change(second_age, "start", second, "rest"),
            Change(last_age, "start", 1.0, "rest"),
        ]
        policy = cls._linear(changes, lambda f, g: [f, f + g * (1 - f), 1.0], first, second)
        return replace(policy, marriage_age=marriage_age)

    @classmethod
    def steps(cls, users: Mapping[float, float | None], effectiveness: float = 1.0) -> Policy:
        """Any schedule, as {age: share of users from that age}; `None` marks the unknown."""
        ages = sorted(users)
        fixed = tuple(users[age] or 0.0 for age in ages)
        return cls(tuple(ages), fixed, tuple(float(users[a] is None) for a in ages), effectiveness)

    @classmethod
    def _linear(
        cls, changes: Sequence[Change], users: Callable[..., list[float]], *given: float | None
    ) -> Policy:
        if given.count(None) > 1:
            raise InputError("give one of the two shares; the other can then be solved for")
        shares("a share of women", [share for share in given if share is not None])
        at_0, at_1 = (users(*(f if share is None else share for share in given)) for f in (0, 1))
        ages, slope = tuple(change.age for change in changes), np.subtract(at_1, at_0).tolist()
        return cls(ages, tuple(at_0), tuple(slope), _changes=tuple(changes))

    @property
    def changes(self) -> list[Change]:
        """What happens at each age, in the terms in which the policy was made."""
        if self._changes:
            return [one for one in self._changes if one.verb == "start" or one.share]
        steps = zip(self.ages, self.fixed, self.slope, strict=True)
        return [Change(age, "use", None if slope else fixed) for age, fixed, slope in steps]

    @property
    def sought(self) -> Change:
        """The first change whose share is unknown."""
        for change in self.changes:
            if change.share is None:
                return change
        raise InputError("this policy has no unknown share to solve for: apply it instead")

    def with_effectiveness(self, effectiveness: float) -> Policy:
        """The same users, with a method that prevents only this share of their births."""
        return replace(self, effectiveness=effectiveness)

    def given(self, share: float) -> Policy:
        """The policy with its unknown share filled in."""
        shares("share", share)
        fixed = tuple(a + b * share for a, b in zip(self.fixed, self.slope, strict=True))
        changes = [one._replace(share=share) if one.share is None else one for one in self._changes]
        return replace(self, fixed=fixed, slope=(0.0,) * len(fixed), _changes=tuple(changes))

    @property
    def limits(self) -> tuple[float, float]:
        """The least and greatest unknown share that keep every step between 0 and 1."""
        steps = [(a, b) for a, b in zip(self.fixed, self.slope, strict=True) if b > 0]
        return max([0.0] + [-a / b for a, b in steps]), min([1.0] + [(1 - a) / b for a, b in steps])

    def users(self, age: Sequence[float] | Floats) -> Floats:
        """The share of users at each exact `age`."""
        self._require_shares()
        return np.append(0.0, self.fixed)[np.searchsorted(self.ages, age, side="right")]

    def _summary(self) -> tuple[str, dict[str, Any]]:
        users = [
            f"{a:g} + {b:g} f".removeprefix("0 + ").replace(" 1 f", " f") if b else f"{a:g}"
            for a, b in zip(np.round(self.fixed, 9), np.round(self.slope, 9), strict=True)
        ]
        title = "Policy"
        if any(self.slope):
            title += ", with an unknown share f"
        if self.effectiveness < 1:
            title += f", effectiveness {self.effectiveness:g}"
        if self.marriage_age > 0:
            title += f", no births before {self.marriage_age:g}"
        return title, {"from age": self.ages, "users": ["f" if u == "1 f" else u for u in users]}

    def _require_shares(self) -> None:
        if any(self.slope):
            raise InputError("this policy has an unknown share: fill it in with .given(share)")

    def _by_group(self, edges: Floats) -> tuple[Floats, Floats]:
        """Return (a, b): a share ``a + b * unknown`` of each age group are users."""
        above = share_above(edges, np.maximum(self.ages, self.marriage_age))
        return np.diff(self.fixed, prepend=0.0) @ above, np.diff(self.slope, prepend=0.0) @ above

    def _births_kept(self, edges: Floats, reach: Floats | float = 1.0) -> tuple[Floats, Floats]:
        """Return (a, b): each age group keeps a share ``a - b * unknown`` of its births.

        Users can prevent only the share `reach` of them.
        """
        fixed, slope = (self.effectiveness * reach * part for part in self._by_group(edges))
        return np.maximum(share_above(edges, self.marriage_age) - fixed, 0), slope

    def _years_open(self, edges: Floats, reach: Floats) -> Floats:
        """Return the share of each group's years in which some births remain."""
        closed = np.multiply(self.fixed, self.effectiveness) >= 1
        steps = replace(self, fixed=tuple(closed.astype(float)), effectiveness=1.0)
        return steps._births_kept(edges, np.floor(reach + _ROUNDING))[0]
