"""What has followed a rise in use, set beside what the plan promised.

This forecasts. It measures no cause, since the surveys' errors and all else that changed are in it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from paperlib.models.arrays import Floats, Values

SPREAD_GROWS_AS = 1 / 3
"""The misses widen with about this power of the span."""
_LIKE_SPANS = 100


class Forecast(NamedTuple):
    """A total fertility rate, and a range that has held eight outcomes in ten."""

    low: Values
    middle: Values
    high: Values


class Pace(NamedTuple):
    """Yearly rises in use over like spans: the `usual`, and the `fast` that one in ten passed."""

    usual: float
    fast: float


@dataclass(frozen=True, eq=False)
class Record:
    """Pairs of surveys: the `years` between them, and the `rise` in the prevalence of use.

    `won_over` is that rise as a share of the first survey's non-users.
    `promised` and `came` are the later TFR over the earlier, by the plan and by the surveys.
    """

    years: Floats
    rise: Floats
    won_over: Floats
    promised: Floats
    came: Floats

    @property
    def line(self) -> Floats:
        """The change in log TFR for each year, and for each unit of the change that is promised."""
        causes = np.column_stack([self.years, np.log(self.promised)])
        fitted: Floats = np.linalg.lstsq(causes, np.log(self.came))[0]
        return fitted

    def forecast(self, tfr: Values, promised_tfr: Values, years: Values) -> Forecast:
        """What has followed from this `tfr` in so many `years`, where a plan promised so much."""
        drift, slope = self.line
        misses = np.log(self.came) - drift * self.years - slope * np.log(self.promised)
        below, above = np.quantile(misses / self.years**SPREAD_GROWS_AS, [0.1, 0.9])
        middle = tfr * np.exp(drift * years) * (promised_tfr / tfr) ** slope
        spread = years**SPREAD_GROWS_AS
        return Forecast(middle * np.exp(below * spread), middle, middle * np.exp(above * spread))

    def pace(self, years: float) -> Pace:
        """How fast use has risen, in the hundred or more pairs whose spans are most like this."""
        unlike = abs(np.log(self.years / years))
        like = unlike <= np.sort(unlike)[:_LIKE_SPANS].max()
        usual, fast = np.quantile((self.rise / self.years)[like], [0.5, 0.9])
        return Pace(usual, fast)

    def covers(self, prevalence: float, rise: float, years: float) -> bool:
        """Whether any pair spans so long, and any has seen such a rise so soon.

        A rise is harder where `prevalence` is high already, so it is judged in both measures.
        """
        so_soon = self.years <= max(years, self.years.min())
        return bool(
            years <= self.years.max()
            and rise <= self.rise[so_soon].max()
            and rise <= (1 - prevalence) * self.won_over[so_soon].max()
        )
