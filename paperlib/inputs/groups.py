"""A population's checked couples by group, as the couples-protected chapter uses them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from paperlib.errors import InputError, suggestion
from paperlib.models.couples import Couples
from paperlib.models.survey import Survey
from paperlib.models.tabular import Tabular

_SHOWN = ("couples", "protected", "fertility", "acceptor_fertility")


@dataclass(frozen=True, repr=False)
class Groups(Tabular):
    """The `couples`, and the `names` of their groups, each a row's labels joined by commas."""

    couples: Couples
    names: list[str]
    survey: Survey | None = None
    usual_effectiveness: float = 1.0
    """Couples who are counted as protected are so in full; those counted as users are not."""

    def assuming(self, effectiveness: float | None = None, beta: float | None = None) -> Couples:
        """The couples, if methods are so effective and acceptors `beta` times as fertile as all."""
        given = self.couples
        if self.survey:
            protected = given.couples * self.survey.protection(effectiveness)
        elif effectiveness is None:
            protected = self.usual_effectiveness * given.protected
        else:
            protected = effectiveness * given.protected
        # A survey's births are those that are left, so there some must be left.
        limit = given.couples * (1 + (-1e-12 if self.survey else 1e-12))
        beyond = np.flatnonzero(((beta or 0) * protected > limit) & (given.fertility > 0))
        for i in sorted(beyond, key=lambda i: limit[i] / protected[i]):
            raise InputError(
                f"With beta {beta:g}, the protected of the group {self.names[i]} would have had "
                f"more births than all its couples. Keep beta below "
                f"{np.floor(100 * limit[i] / protected[i]) / 100:.2f}."
            )
        if self.survey:
            return self.survey.couples(effectiveness, 1.0 if beta is None else beta)
        acceptors = given.acceptor_fertility if beta is None else beta * given.fertility
        return Couples(
            given.couples,
            protected,
            given.fertility,
            acceptors,
            names=self.names,
            users=given.protected,
        )

    def position(self, name: str | None, couples: Couples | None = None) -> int:
        """Find a group by name; without one, the most fertile of these or of other `couples`."""
        if name is None:
            return int((couples or self.couples).fertility.argmax())
        squashed = ["".join(text.casefold().split()) for text in [*self.names, name]]
        found = squashed.index(squashed[-1])
        if found == len(self.names):
            raise InputError(f"There is no group {name!r}.{suggestion(name, self.names)}")
        if self.couples.fertility[found] == 0:
            raise InputError(f"The group {name!r} has no births, so cannot be the standard.")
        return found

    def _summary(self) -> tuple[str, dict[str, Any]]:
        return "Couples", {
            "group": self.names,
            **{name: getattr(self.couples, name) for name in _SHOWN},
        }
