"""Gupta's hand calculation in five-year groups (his sections 12 to 17).

He follows cohorts through the central ages 22, 23, ... 42, using the mean eligibility of the
five ages around each, and reads them off at 27, 32, 37 and 42. The first group he works by
single years. `Wives` does the same job exactly; this class exists to reproduce his tables.

His Tables 4 and 5 are the shares unsterilised and available in ``programme(25, share=0.1)``, and
Tables 6 and 7 its births and operations. Table 8 has ``share=1``, and Table 10 `rate_per_1000`.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from paperlib.models.arrays import Floats
from paperlib.models.sterilisation import Wives

# The model's ages are 17, then the single ages 20 to 24, then the central ages 22 to 42.
_SINGLE_AGES = slice(1, 6)
_CENTRAL_22 = 6
_CENTRAL_23 = 7


@dataclass(frozen=True, eq=False, repr=False)
class FiveYearWorking(Wives):
    """Wives whose ages are central ages, preceded by the single ages of the first group.

    Attributes
    ----------
    carry_forward
        Whether those sterilised in the first group stay so when they leave it. They should;
        False repeats the slip that we find in two rows of his Table 10.
    """

    carry_forward: bool = True

    @classmethod
    def from_tables(
        cls,
        married_share: ArrayLike,
        marital_fertility: ArrayLike,
        central_eligible: ArrayLike,
        first_eligible: ArrayLike,
        *,
        carry_forward: bool = True,
    ) -> FiveYearWorking:
        """From the six groups of Table 1, Table 2's 21 central ages, and Z at ages 20 to 24."""
        age = np.concatenate([[17], np.arange(20, 25), np.arange(22, 43)]).astype(float)
        read_at = [0, *range(_CENTRAL_22, age.size, 5)]
        wives, fertility = np.zeros((2, age.size))
        wives[read_at], fertility[read_at] = married_share, marital_fertility
        eligible = np.concatenate([[0], first_eligible, central_eligible])
        return cls(age, wives, fertility, eligible, 20, carry_forward=carry_forward)

    def by_group(self, values: Floats) -> Floats:
        """Pick the groups 20-24 to 40-44 from a programme's `sterilised` or `available`."""
        return values[..., _CENTRAL_22::5]

    def _next(self, sterilised: Floats, available: Floats, share: Floats) -> tuple[Floats, Floats]:
        """Age everyone a year, and start the central ages from the mean of the single ones.

        A wife who is eligible is either sterilised or available, which fixes the latter share.
        """
        sterilised, available = super()._next(sterilised, available, share)
        sterilised[_CENTRAL_22] = sterilised[_SINGLE_AGES].mean()
        if not self.carry_forward:
            sterilised[_CENTRAL_23] = share[_CENTRAL_22] * self.eligible[_CENTRAL_22]
        for age in (_CENTRAL_22, _CENTRAL_23):
            available[age] = self.eligible[age] - sterilised[age]
        return sterilised, available
