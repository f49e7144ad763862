"""Bongaarts's proximate determinants of fertility, in their classic form.

TFR = potential x marriage x contraception x infecundity x abortion. Each index is 1 where its
determinant prevents no birth. The levels are rough; changes between surveys are more reliable.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paperlib.models.arrays import Values, group_edges, non_negative, shares
from paperlib.models.tabular import Tabular


@dataclass(frozen=True, repr=False)
class Determinants(Tabular):
    """The total fertility rate `tfr`, and the four indices. Build them with `from_rates`.

    Examples
    --------
    >>> rates = {"age": [20, 30], "asfr": [0.2, 0.1], "married": [0.8, 0.8]}
    >>> before = Determinants.from_rates(**rates, using=0.0)
    >>> after = Determinants.from_rates(**rates, using=0.5, effectiveness=0.9)
    >>> round(float(after.marriage), 3), round(float(after.contraception), 3)
    (0.8, 0.514)
    >>> round(float(after.change_since(before)["contraception"]), 2)
    -2.0
    """

    tfr: Values
    marriage: Values
    contraception: Values
    infecundity: Values
    abortion: Values

    @classmethod
    def from_rates(
        cls,
        age: ArrayLike,
        asfr: ArrayLike,
        married: ArrayLike,
        using: ArrayLike,
        effectiveness: ArrayLike = 1.0,
        infecund_months: ArrayLike = 1.5,
        abortions: ArrayLike = 0.0,
    ) -> Determinants:
        """From one survey, or from several along the first axis.

        Parameters
        ----------
        age, asfr, married
            By age group: its start, births per woman-year, and the share married. The marital
            rate under 20 counts at three quarters of its own value, as in Bietsch et al. (2020),
            since those few wives are newly wed.
        using, effectiveness
            The share of all wives who use a method, and its mean effectiveness.
        infecund_months
            The time after a birth in which a woman cannot conceive; 1.5 without breastfeeding.
        abortions
            Induced abortions in a woman's life.
        """
        edges, using = group_edges(age), shares("using", using)
        births = non_negative("asfr", asfr) * np.diff(edges)
        married = np.broadcast_to(shares("married", married), births.shape)
        marital = np.divide(births, married, out=np.zeros(births.shape), where=married > 0)
        tfr = births.sum(axis=-1)
        # 1.08 allows for the sterile among wives, who are taken to use no method.
        exposed = 1 - 1.08 * using * shares("effectiveness", effectiveness)
        if np.any(exposed <= 0):
            raise ValueError("the model leaves no births at so much use")
        averted = 0.4 * (1 + using) * non_negative("abortions", abortions)
        return cls(
            tfr,
            marriage=tfr / (marital @ np.where(edges[1:] <= 20, 0.75, 1)),
            contraception=exposed,
            infecundity=20 / (18.5 + non_negative("infecund_months", infecund_months)),
            abortion=tfr / (tfr + averted),
        )

    def __getitem__(self, i: int) -> Determinants:
        together = np.broadcast_arrays(self.tfr, *self.indices.values())
        return Determinants(*(values[i] for values in together))

    @property
    def indices(self) -> dict[str, Values]:
        """The four indices by name."""
        return {field.name: getattr(self, field.name) for field in fields(self)[1:]}

    @property
    def potential(self) -> Values:
        """The TFR that the indices imply if nothing prevented a birth."""
        return self.tfr / (self.marriage * self.contraception * self.infecundity * self.abortion)

    def change_since(self, earlier: Determinants) -> dict[str, Values]:
        """Split the change in TFR among the indices, by the logarithms of their ratios.

        What they leave over is "unexplained". The parts add up to the change.
        """
        now, then = ({**one.indices, "unexplained": one.potential} for one in (self, earlier))
        whole = np.log(self.tfr / earlier.tfr)
        same = abs(whole) < 1e-9
        mean = np.where(same, self.tfr, (self.tfr - earlier.tfr) / np.where(same, 1, whole))
        return {name: mean * np.log(now[name] / then[name]) for name in now}

    def _summary(self) -> tuple[str, dict[str, Any]]:
        columns = {"tfr": self.tfr, **self.indices, "potential": self.potential}
        together = np.broadcast_arrays(*map(np.atleast_1d, columns.values()))
        return "Proximate determinants", dict(zip(columns, together, strict=True))
