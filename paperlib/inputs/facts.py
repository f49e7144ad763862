"""One row of a fact sheet: total fertility, and the wives who use each method."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from paperlib.models import contraception
from paperlib.models.aggregate import Aggregate
from paperlib.models.contraception import OTHER, Method
from paperlib.models.tabular import Tabular

PARTS = {
    "using": ("modern", "traditional"),
    "modern": ("sterilised", "iud", "injectable", "implant", "pill", "condom"),
    "sterilised": ("female_sterilised", "male_sterilised"),
    "traditional": ("withdrawal", "rhythm"),
}
"""The shares that are totals, and what each includes."""


def given_parts(total: str, shares: Mapping[str, float]) -> list[str]:
    """The widest shares that are given within a total, so that no user is counted twice."""
    parts = []
    for part in PARTS.get(total, ()):
        parts += [part] if part in shares else given_parts(part, shares)
    return parts


@dataclass(frozen=True, repr=False)
class Facts(Tabular):
    """A population's `tfr`, and the `shares` of its wives that the sheet gives, by role."""

    tfr: float
    shares: Mapping[str, float]

    @property
    def using(self) -> float:
        """The share of wives who use any method."""
        return self.shares["using"]

    @property
    def mix(self) -> dict[str, float]:
        """The wives who use each method, with every user counted once."""
        shares = dict(self.shares)
        if "modern" in shares and "traditional" not in shares:
            shares["traditional"] = max(self.using - shares["modern"], 0)
        mix: dict[str, float] = {}
        for role, share in shares.items():
            method = OTHER if role == "using" else role
            rest = share - sum(shares[part] for part in given_parts(role, shares))
            if rest > 1e-9:
                mix[method] = mix.get(method, 0) + rest
        # Rounded parts may add up to a little more than all users.
        scale = self.using / sum(mix.values()) if mix else 0
        return {method: share * scale for method, share in mix.items() if scale}

    def traits(self, effectiveness: float | None = None) -> dict[str, Method]:
        """Those of each method. `effectiveness` is for the users of no named method."""
        return contraception.described({OTHER: 0, **self.mix}, contraception.unnamed(effectiveness))

    def model(self, effectiveness: float | None = None) -> Aggregate:
        """Bongaarts's model of this population, with the mean effectiveness of its users."""
        methods = self.traits(effectiveness)
        if not self.using:
            return Aggregate(self.tfr, 0.0, methods[OTHER].effectiveness)
        mean = contraception.protection(self.mix, methods) / self.using
        return Aggregate(self.tfr, self.using, min(mean, 1))

    def _summary(self) -> tuple[str, dict[str, Any]]:
        figures = {"tfr": self.tfr, **self.shares}
        return "Fact sheet", {"figure": list(figures), "value": list(figures.values())}
