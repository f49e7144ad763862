"""Fertility, marriage and contraception by age, as a survey finds them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from paperlib.models import contraception
from paperlib.models.arrays import Floats, Values
from paperlib.models.contraception import OTHER, Method
from paperlib.models.couples import Couples
from paperlib.models.sterilisation import Wives
from paperlib.models.tabular import Tabular, age_labels

MOST_BIRTHS_A_WIFE = 0.6
"""The wives of an age group cannot have more births a year than this."""
_HARDLY_ANY = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Survey(Tabular):
    """Women by age group, in one population or in many along the first axis.

    Wives are all the women in a union. What a file does not give is None.

    Attributes
    ----------
    edges, asfr
        The limits of the age groups, and births per woman-year among all women.
    women, married
        The number of women, and the share of them who are married.
    using, sterilised, eligible
        The shares of wives who use any method, who are sterilised, and who may be.
    methods
        The share of wives who use each method that the survey names.
    unmet
        The share of wives who want to put off or avoid a birth, but use no method.

    Examples
    --------
    >>> asfr, women, married, using = np.array([[0.3], [1000], [0.9], [0.5]])
    >>> Survey(np.array([20.0, 30.0]), asfr, women, married, using).protection().tolist()
    [0.45]
    """

    edges: Floats
    asfr: Floats
    women: Floats | None = None
    married: Floats | None = None
    using: Floats | None = None
    sterilised: Floats | None = None
    eligible: Floats | None = None
    methods: dict[str, Floats] | None = None
    unmet: Floats | None = None

    def __getitem__(self, i: Any) -> Survey:
        methods = self.methods and {name: share[i] for name, share in self.methods.items()}
        columns = {name: values[i] for name, values in self._given.items()}
        return replace(self, **columns, methods=methods)

    @property
    def _given(self) -> dict[str, Floats]:
        names = [field.name for field in fields(self) if field.name not in ("edges", "methods")]
        columns = {name: getattr(self, name) for name in names}
        return {name: values for name, values in columns.items() if values is not None}

    def _or(self, name: str, default: float) -> Floats:
        return self._given.get(name, np.full(self.asfr.shape, default))

    @property
    def tfr(self) -> Values:
        """The total fertility rate."""
        return self.asfr @ np.diff(self.edges)

    @property
    def wives(self) -> Floats:
        """The number of wives in each group; NaN without counts of women and shares married."""
        return self._or("women", np.nan) * self._or("married", np.nan)

    @property
    def marital_fertility(self) -> Floats:
        """All the births of each group, over its wives."""
        return self.asfr / np.maximum(self._or("married", np.nan), _HARDLY_ANY)

    @property
    def has_births_outside_marriage(self) -> bool:
        """Whether some age has more births than its wives could have had.

        Births per wife then have no meaning.
        """
        return bool(np.any(self.marital_fertility > MOST_BIRTHS_A_WIFE))

    @property
    def prevalence(self) -> Values:
        """The share of all wives who use a method."""
        return (self.wives * self._or("using", np.nan)).sum(axis=-1) / self.wives.sum(axis=-1)

    @property
    def use(self) -> dict[str, Floats]:
        """The share of wives who use each method, and last those of no named method."""
        using, named = self._or("using", 0), dict(self.methods or {})
        if not named and self.sterilised is not None:
            named["sterilised"] = np.minimum(self.sterilised, using)
        others = np.maximum(using - sum(named.values()), 0)
        if named and others.max() < _HARDLY_ANY:
            return named
        return named | {OTHER: others}

    def traits(self, given: Mapping[str, Method] | None = None) -> dict[str, Method]:
        """Each method's effectiveness and attrition: as `given`, or else the usual ones.

        A table without use asks the papers' own question: how many must be fully protected?
        """
        given = dict(given or {})
        other = given.get(OTHER, Method())
        if self.using is None and other.effectiveness is None:
            given[OTHER] = other._replace(effectiveness=1.0)
        return contraception.described(self.use, given)

    def protection(self, effectiveness: float | None = None) -> Floats:
        """The share of each group's births that today's use prevents.

        Here and below, `effectiveness` replaces the usual one for the users of no named method.
        """
        methods = self.traits(contraception.unnamed(effectiveness))
        protected: Floats = contraception.protection(self.use, methods)
        return protected

    def preventable(self, effectiveness: float | None = None) -> Floats:
        """The share of each group's births that would be prevented if its non-users all started."""
        wives = self._given.get("women", np.diff(self.edges)) * self._or("married", 1)
        return contraception.preventable(
            self.use, self.traits(contraception.unnamed(effectiveness)), wives
        )

    def fall_in_births(self, effectiveness: float | None = None) -> Values:
        """The share of births that today's use prevents; NaN without counts of women."""
        births, left = self._or("women", np.nan) * self.asfr, 1 - self.protection(effectiveness)
        unprotected = np.divide(births, left, out=np.where(births > 0, np.nan, 0.0), where=left > 0)
        return 1 - births.sum(axis=-1) / unprotected.sum(axis=-1)

    def couples(self, effectiveness: float | None = None, beta: float = 1.0) -> Couples:
        """The wives as couples, with the fertility that they would have without protection."""
        protected = self.protection(effectiveness)
        left = 1 - beta * protected
        if np.any((left <= 0) & (self.asfr > 0)):
            raise ValueError("the protected would account for all the births of their age group")
        fertility = self.marital_fertility / np.where(left > 0, left, 1)
        couples = self._or("women", np.nan) * np.maximum(self._or("married", np.nan), _HARDLY_ANY)
        known: dict[str, Any] = {
            "names": age_labels(self.edges),
            "users": couples * self._or("using", 0),
        }
        return Couples(couples, couples * protected, fertility, beta * fertility, **known)

    @property
    def at_risk(self) -> Floats:
        """The share of women who are at risk of a birth, but for their method.

        They are the wives; or more, if the unprotected wives are too few for the births.
        """
        fewest = self.asfr / (MOST_BIRTHS_A_WIFE * (1 - self.protection()))
        return np.clip(np.maximum(self._or("married", 1), fewest), _HARDLY_ANY, 1)

    def as_wives(self) -> Wives:
        """All who are `at_risk`, by single years, with their brides and today's operations."""
        sterilised, width = self._or("sterilised", 0), np.diff(self.edges)
        fertility = self.asfr / self.at_risk / np.where(sterilised < 1, 1 - sterilised, np.inf)
        wives = Wives.from_groups(
            self.edges[:-1],
            self._or("women", np.nan) * self.at_risk,
            fertility,
            self._or("eligible", 1),
            width,
            sterilised=self.sterilised,
        )
        married = np.repeat(self.at_risk, width.astype(int))
        rise = np.diff(married, prepend=married[0]).clip(0)
        return wives.with_brides(rise / married).at_past_ages()

    def _summary(self) -> tuple[str, dict[str, Any]]:
        return "Survey", {"age": age_labels(self.edges), **self._given}
