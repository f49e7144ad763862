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
    """Yearly rises in use over like spans: the `usual`, and the `fast` that one in ten passed.

    `most` is the greatest rise of all, within the time or less.
    """

    usual: float
    fast: float
    most: float


@dataclass(frozen=True, eq=False)
class Record:
    """Pairs of surveys: the `years` between them, and the `rise` in the prevalence of use.

    `promised` and `came` are the later TFR over the earlier, by the plan and by the surveys.
    """

    years: Floats
    rise: Floats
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
        return Pace(usual, fast, self.rise[self.years <= max(years, self.years.min())].max())

    def covers(self, rise: float, years: float) -> bool:
        """Whether any pair spans so long, and any has seen so great a rise so soon."""
        return bool(years <= self.years.max() and rise <= self.pace(years).most)
