"""Gupta's programme, when a wife's fertility depends on how many births she has had.

His model gives all wives of an age the same fertility. Yet his case for sterilising wives with
three births *or more*, and not just those with *exactly* three, is that wives with more births
are the more fertile (his sections 14.3 and 15.1). This model lets them be so.
"""

from __future__ import annotations

import numpy as np

from paperlib.models.arrays import Floats, non_negative, shares
from paperlib.models.sterilisation import Programme, Wives


class WivesByBirths:
    """The wives of each age in three groups: with fewer than three births, exactly three, or more.

    Parameters
    ----------
    wives
        Wives whose share eligible is the share with three births or more. None is sterilised yet.
    relative_fertility
        The fertility of the three groups at any one age, relative to each other. Their mean stays
        that of `wives`. With the default, each rule gives just what it does in `Wives`.

    Attributes
    ----------
    shares, fertility
        By group and age: the share of the wives of that age, and births per wife.

    Examples
    --------
    >>> wives = Wives.from_groups([20, 25], [0.5, 0.5], [0.25, 0.2], [0.2, 0.6])
    >>> alike = WivesByBirths(wives).programme(5, rate_per_1000=7)
    >>> bool(np.allclose(alike.drop, wives.programme(5, rate_per_1000=7).drop))
    True
    """

    def __init__(
        self, wives: Wives, relative_fertility: tuple[float, float, float] = (1, 1, 1)
    ) -> None:
        relative = non_negative("relative_fertility", relative_fertility)
        if relative.shape != (3,) or not relative.all():
            raise ValueError("relative_fertility must be three numbers above 0")
        if wives.exact_parity > 0 or wives.sterilised is not None:
            raise ValueError("give wives with three births or more, of whom none is sterilised")
        self.wives = wives
        self._third_births = non_negative("each rise in eligible", np.diff(wives.eligible))
        self.shares = np.zeros((3, wives.age.size))
        self.fertility = np.zeros((3, wives.age.size))

        three = wives.eligible[0]
        for age, eligible in enumerate(wives.eligible):
            if age > 0:
                three = three * (1 - self.fertility[1, age - 1]) + self._third_births[age - 1]
            self.shares[:, age] = [1 - eligible, three, eligible - three]
            mean = relative @ self.shares[:, age]
            self.fertility[:, age] = wives.marital_fertility[age] * relative / mean
        if self.fertility[1].max() > 1:
            raise ValueError("wives with three births would have more than one birth a year")

    def programme(
        self,
        years: int,
        *,
        rate_per_1000: float = np.inf,
        share: float = 1.0,
        exactly: bool = False,
    ) -> Programme:
        """Sterilise wives with three births or more; or only those with `exactly` three.

        Each year that is a `share` of those available, but no more than `rate_per_1000` people.
        """
        non_negative("years", years)
        shares("share", share)
        if not rate_per_1000 >= 0:
            raise ValueError("rate_per_1000 must not be negative")
        wives = self.wives
        per_1000 = 1000 * wives.married_per_person * wives.married_share
        old_enough = wives.age >= wives.first_age
        admitted = np.outer([False, True, not exactly], old_enough)

        unsterilised = np.zeros((years + 2, *self.shares.shape))
        unsterilised[0] = self.shares
        taken = np.zeros(years + 1)
        for year in range(years + 1):
            candidates = (admitted * unsterilised[year]).sum(axis=0) @ per_1000
            if candidates > 0:
                taken[year] = min(rate_per_1000 / candidates, share)
            left = unsterilised[year] * (1 - taken[year] * admitted)
            unsterilised[year + 1] = self._a_year_older(left)

        unsterilised = unsterilised[:-1]
        available = (admitted * unsterilised).sum(axis=1)
        fertility = (self.fertility * unsterilised).sum(axis=1) @ wives.married_share
        return Programme(
            share=taken,
            operations=taken * (available @ per_1000),
            marital_fertility=fertility,
            birth_rate=1000 * wives.married_per_person * wives.birth_correction * fertility,
            sterilised=1 - unsterilised.sum(axis=1),
            available=available,
            wives=wives,
        )

    def _a_year_older(self, unsterilised: Floats) -> Floats:
        """Move each cohort on by a year, in which some have a third birth and some a fourth."""
        fewer, three, more = unsterilised[:, :-1]
        fourth_births = three * self.fertility[1, :-1]
        older = self.shares.copy()
        older[0, 1:] = fewer - self._third_births
        older[1, 1:] = three + self._third_births - fourth_births
        older[2, 1:] = more + fourth_births
        return older
