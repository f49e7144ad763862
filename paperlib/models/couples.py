"""Couples protected, and the fall in births that they stand for.

Equation numbers are those of "On measurement of overall impact of family planning
programme on fertility reduction", Demography India (1973), No. 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from paperlib.models.arrays import Floats, Values, non_negative, shares


class Couples:
    """Couples in any groups, along the last axis. Results are shares, not percentages.

    Parameters
    ----------
    couples, protected
        N and n: all couples, and those protected against pregnancy.
    fertility, acceptor_fertility
        F and f: births per couple without protection, among all and among the protected.
        By default the two are equal.
    names, users
        What the groups are called, and the couples who use a method, if that can fail.

    Examples
    --------
    >>> two = Couples([100, 100], [10, 30], fertility=[0.3, 0.1])
    >>> round(float(two.share_protected), 2), round(float(two.fall_in_births), 2)
    (0.2, 0.15)
    """

    def __init__(
        self,
        couples: ArrayLike,
        protected: ArrayLike,
        fertility: ArrayLike,
        acceptor_fertility: ArrayLike | None = None,
        *,
        names: Sequence[str] = (),
        users: ArrayLike | None = None,
    ) -> None:
        acceptors = fertility if acceptor_fertility is None else acceptor_fertility
        self.couples, self.protected, self.fertility, self.acceptor_fertility = np.broadcast_arrays(
            non_negative("couples", couples),
            non_negative("protected", protected),
            non_negative("fertility", fertility),
            non_negative("acceptor_fertility", acceptors),
        )
        self.names = list(names) or [f"group {i + 1}" for i in range(self.couples.shape[-1])]
        self.users = self.protected if users is None else non_negative("users", users)
        if np.any(self.protected > self.couples):
            raise ValueError("a group has more couples protected than couples")
        if np.any((self.couples * self.fertility).sum(axis=-1) == 0):
            raise ValueError("these couples have no births to prevent")

    @property
    def share_protected(self) -> Values:
        """The plain share of couples protected, equation (5)."""
        return self.standard_share(1.0)

    @property
    def fall_in_births(self) -> Values:
        """The share of births prevented, equation (4)."""
        prevented = (self.protected * self.acceptor_fertility).sum(axis=-1)
        return prevented / (self.couples * self.fertility).sum(axis=-1)

    def weights(self, standard: int | None = None) -> Floats:
        """The weights alpha of (7): fertility over that of a group, by default the highest."""
        return self.fertility / self._of_standard(self.fertility, standard)[..., None]

    def beta(self, standard: int | None = None) -> Values:
        """The beta of (9): acceptors' fertility over everyone's, in the standard group."""
        acceptors = self._of_standard(self.acceptor_fertility, standard)
        return acceptors / self._of_standard(self.fertility, standard)

    def standard_share(self, weights: ArrayLike | None = None) -> Values:
        """The share of standard couples protected (11); `weights` may come from a baseline."""
        alpha = self.weights() if weights is None else non_negative("weights", weights)
        return (alpha * self.protected).sum(axis=-1) / (alpha * self.couples).sum(axis=-1)

    def adjusted_share(self, weights: ArrayLike | None = None, beta: float | None = None) -> Values:
        """The estimate (10) of the fall in births: beta times the standard share."""
        factor = self.beta() if beta is None else non_negative("beta", beta)
        return factor * self.standard_share(weights)

    def measure(self, standard: int | None = None) -> Protection:
        """The indices of protection beside the fall in births, for one population."""
        group = int(self.fertility.argmax()) if standard is None else standard
        adjusted = self.adjusted_share(beta=self.beta(group))
        shares = self.share_protected, self.standard_share(), adjusted, self.fall_in_births
        return Protection(self, group, *map(float, shares))

    def _of_standard(self, values: Floats, standard: int | None) -> Floats:
        if standard is None:
            highest = self.fertility.argmax(axis=-1)[..., None]
            return np.take_along_axis(values, highest, axis=-1)[..., 0]
        if np.any(self.fertility[..., standard] == 0):
            raise ValueError("the standard group must have a fertility above 0")
        return values[..., standard]


@dataclass(frozen=True, eq=False)
class Protection:
    """Three indices of the `couples` protected, and the fall in births that they stand for.

    `standard` is the position of the group that the others are weighed against.
    """

    couples: Couples = field(repr=False)
    standard: int
    share_protected: float
    standard_share: float
    adjusted_share: float
    fall_in_births: float


def protected_couples(users: ArrayLike, effectiveness: ArrayLike) -> Values:
    """Add up users by method (the last axis), each weighted by its use-effectiveness.

    Examples
    --------
    >>> float(protected_couples([100, 40], effectiveness=[1.0, 0.5]))
    120.0
    """
    return (non_negative("users", users) * shares("effectiveness", effectiveness)).sum(axis=-1)


def carry_forward(acceptors: ArrayLike, attrition: ArrayLike, baseline: ArrayLike = 0.0) -> Floats:
    """Users in each year (the first axis): last year's, less attrition, plus new acceptors.

    Examples
    --------
    >>> carry_forward([100, 100, 0], attrition=0.5).tolist()
    [100.0, 150.0, 75.0]
    """
    stock, staying = non_negative("baseline", baseline), 1 - shares("attrition", attrition)
    years = []
    for new in non_negative("acceptors", acceptors):
        stock = stock * staying + new
        years.append(stock)
    return np.array(years)
