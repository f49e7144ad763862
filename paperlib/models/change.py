"""A population's surveys over time: the births that marriage and contraception account for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paperlib.models.arrays import Floats, non_negative
from paperlib.models.contraception import Method, unnamed
from paperlib.models.determinants import Determinants
from paperlib.models.survey import MOST_BIRTHS_A_WIFE, Survey

AGE_EDGES = np.arange(15.0, 51, 5)


@dataclass(frozen=True, eq=False)
class Surveys:
    """Surveys side by side: a row for each of the `years`, and a column for each five of age.

    `using`, `sterilised` and `protected` are shares of wives. `methods` are the last survey's.
    """

    years: list[Any]
    women: Floats
    married: Floats
    asfr: Floats
    using: Floats
    sterilised: Floats
    protected: Floats
    methods: Mapping[str, Method]

    @classmethod
    def of(cls, by_year: Mapping[Any, Survey], effectiveness: float | None = None) -> Surveys:
        """From surveys in their order, at the ages from 15 that all of them cover."""
        columns = np.stack([_in_five_years(one, effectiveness) for one in by_year.values()], axis=1)
        covered = np.flatnonzero(columns[0].all(axis=0))[-1] + 1
        women, married, asfr, using, sterilised, protected = columns[..., :covered]
        methods = [*by_year.values()][-1].traits(unnamed(effectiveness))
        return cls([*by_year], women, married, asfr, using, sterilised, protected, methods)

    @property
    def tfr(self) -> Floats:
        """Total fertility in each year."""
        return 5 * self.asfr.sum(axis=1)

    def among_wives(self, shares: Floats) -> Floats:
        """Turn shares of the wives of each age into shares of all wives."""
        wives = self.women * self.married
        return _ratio((wives * shares).sum(axis=1), wives.sum(axis=1))

    def predict(self, baseline: ArrayLike | None = None, source: str = "other rates") -> Prediction:
        """Predict each survey's births from its marriage and its use.

        The `baseline` is births per wife without contraception, from age 15 on, and `source` is its
        name. By default it is what the first survey implies.
        """
        if baseline is not None:
            rates = non_negative("baseline", baseline)[: self.asfr.shape[1]]
            return Prediction(self, rates, np.zeros(rates.size), source)
        if len(self.years) == 1:
            unknown = np.full(6, np.nan)  # at the ages 15 to 44, which every survey covers
            return Prediction(self, unknown, unknown, None)
        unprotected = _ratio(self.asfr[0], 1 - self.protected[0])
        to_wives = np.minimum(_ratio(MOST_BIRTHS_A_WIFE * self.married[0], self.asfr[0]), 1)
        per_wife = _ratio(to_wives * unprotected, self.married[0])
        return Prediction(self, per_wife, (1 - to_wives) * unprotected, None)

    def causes(self, infecund_months: Any = None, abortions: Any = None) -> Causes:
        """Bongaarts's indices in each year. Infecundity and abortion count if they are given."""
        given = {"infecundity": infecund_months, "abortion": abortions}
        names = ["marriage", "contraception", *(n for n in given if given[n] is not None)]
        using, protected = self.among_wives(self.using), self.among_wives(self.protected)
        try:
            indices = Determinants.from_rates(
                AGE_EDGES[: self.asfr.shape[1]],
                self.asfr,
                self.married,
                using,
                _ratio(protected, using).clip(0, 1),
                1.5 if infecund_months is None else infecund_months,
                0.0 if abortions is None else abortions,
            )
        except ValueError:  # his formula leaves no births at so much use
            indices = Determinants(self.tfr, np.nan, np.nan, np.nan, np.nan)
        if np.any(self.asfr > MOST_BIRTHS_A_WIFE * self.married):
            indices = replace(indices, marriage=np.nan)  # which needs births per wife
        return Causes(self, indices, names)


@dataclass(frozen=True, eq=False)
class Prediction:
    """Births as marriage and contraception predict them.

    Without contraception there are `per_wife` births, and `outside` marriage some more per woman.
    `source` names the rates that were borrowed, and is None if they are the first survey's.
    """

    surveys: Surveys = field(repr=False)
    per_wife: Floats
    outside: Floats
    source: str | None

    @property
    def asfr(self) -> Floats:
        """The predicted rates, by year and age."""
        ages = slice(self.per_wife.size)
        unprotected = self.surveys.married[:, ages] * self.per_wife + self.outside
        return unprotected * (1 - self.surveys.protected[:, ages])

    @property
    def predicted_tfr(self) -> Floats:
        """Total fertility in each year, as predicted."""
        return 5 * self.asfr.sum(axis=1)

    @property
    def observed_tfr(self) -> Floats:
        """The same as found, at the same ages."""
        return 5 * self.surveys.asfr[:, : self.per_wife.size].sum(axis=1)

    def parts(self) -> dict[str, float]:
        """Divide the change in TFR from the first survey to the last.

        Marriage and contraception share their joint effect equally.
        """
        married, exposed = self.surveys.married[[0, -1]], 1 - self.surveys.protected[[0, -1]]
        at_risk = self.per_wife * married.mean(axis=0) + self.outside
        return {
            "Marriage": 5 * self.per_wife * (married[1] - married[0]) @ exposed.mean(axis=0),
            "Contraception": 5 * at_risk @ (exposed[1] - exposed[0]),
            "All else (the gap)": self.observed_tfr[-1] - self.predicted_tfr[-1],
        }


@dataclass(frozen=True, eq=False)
class Causes:
    """Bongaarts's `indices` for some surveys, and the `names` of those that the data give."""

    surveys: Surveys = field(repr=False)
    indices: Determinants
    names: list[str]

    def change(self) -> dict[str, float]:
        """The change in TFR from the first survey to the last, by cause."""
        change = self.indices[-1].change_since(self.indices[0])
        return {name: float(change[name]) for name in [*self.names, "unexplained"]}


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom > 0)


def _in_five_years(survey: Survey, effectiveness: float | None) -> Floats:
    """Add up a survey's people and births in groups of five years, and turn them back to shares."""

    def total(counts: Floats) -> Floats:
        return np.diff(np.interp(AGE_EDGES, survey.edges, np.append(0, np.cumsum(counts))))

    women, wives = total(survey._or("women", np.nan)), total(survey.wives)
    shares = survey._or("using", 0), survey._or("sterilised", 0), survey.protection(effectiveness)
    of_wives = [_ratio(total(survey.wives * share), wives) for share in shares]
    asfr = total(np.diff(survey.edges) * survey.asfr) / 5
    return np.array([women, _ratio(wives, women), asfr, *of_wives])
