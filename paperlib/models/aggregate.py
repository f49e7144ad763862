"""Bongaarts's aggregate model: total fertility is proportional to 1 - 1.08 x use x effectiveness.

It needs no ages. Marriage, breastfeeding and abortion are held still, and so is the method mix.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from paperlib.models.status import Status

STERILITY_ALLOWANCE = 1.08
"""Sterile wives are taken to use no method, so use among the others is this much higher."""
_LAST_DIGITS = 1e-9


@dataclass(frozen=True)
class Aggregate:
    """A population's `tfr`, the share of its wives `using` a method, and their `effectiveness`.

    Examples
    --------
    >>> today = Aggregate(tfr=3.0, using=0.5, effectiveness=0.9)
    >>> round(today.use_for(2.1), 3)
    0.659
    >>> round(today.tfr_at(0.659), 1)
    2.1
    """

    tfr: float
    using: float
    effectiveness: float

    def __post_init__(self) -> None:
        if not (self.tfr > 0 and 0 <= self.using <= 1 and 0 < self.effectiveness <= 1):
            raise ValueError("tfr and effectiveness must be above 0, and no share above 1")

    def _births_left(self, using: float) -> float:
        return 1 - STERILITY_ALLOWANCE * using * self.effectiveness

    @property
    def applies(self) -> bool:
        """Whether the formula leaves any births at today's use, as it must to explain today's."""
        return self._births_left(self.using) > 0

    def tfr_at(self, using: float) -> float:
        """Total fertility if this share of wives used today's mix; NaN unless the model applies."""
        if not self.applies:
            return np.nan
        return self.tfr * max(self._births_left(using), 0) / self._births_left(self.using)

    def status(self, target_tfr: float) -> Status:
        """Whether a target is "already met", "reachable", or "out of reach" of all wives' use.

        Only the first can be known without the model, so the last two may give way to
        "model does not apply".
        """
        if self.tfr <= target_tfr + _LAST_DIGITS:
            return Status.MET
        if not self.applies:
            return Status.DOES_NOT_APPLY
        if self.tfr_at(1) > target_tfr:
            return Status.OUT_OF_REACH
        return Status.REACHABLE

    def use_for(self, target_tfr: float) -> float:
        """The use that a target needs, or NaN unless its `status` is "reachable"."""
        if self.status(target_tfr) is not Status.REACHABLE:
            return np.nan
        births_left = self._births_left(self.using) * target_tfr / self.tfr
        return (1 - births_left) / (STERILITY_ALLOWANCE * self.effectiveness)

    def solve(self, target_tfr: float) -> UseNeeded:
        """The use that a target needs, or why there is none."""
        return UseNeeded(self, target_tfr, self.status(target_tfr), self.use_for(target_tfr))


@dataclass(frozen=True)
class UseNeeded:
    """The `prevalence_needed` to bring a population from `today` to a target."""

    today: Aggregate
    target_tfr: float
    status: Status
    prevalence_needed: float
