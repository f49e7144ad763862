"""How far the papers' shortcuts, and doubts about survival, move the share of users needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from paperlib.models.goal import Needed
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity


class Shortcut(NamedTuple):
    """Growth with no new users, and the share needed, if one thing is changed."""

    variant: str
    r: float
    users_needed: float
    change_in_points: float


def shortcuts(
    needed: Needed, table: LifeTable, model_table: Callable[..., Any]
) -> dict[str, Shortcut]:
    """Solve again for a target growth rate, with one change at a time.

    Survival moves by age as it does between the South tables of `model_table`, which is
    `model_life_table`.
    """
    women, target = needed.goal.schedule, needed.goal.rate or 0.0
    lived, e0 = table.person_years(women.edges), np.clip(table.e0, 25, 80)
    lower, usual, higher = (
        model_table("south", e0=e0 + years).person_years(women.edges) for years in (-5, 0, 5)
    )
    from_lx = table.survivors(women.age) * women.width
    variants = {
        "As above": women,
        "Survival at each group's start (lx)": women.scaled(from_lx / lived),
        "Births spread over the group, not at its midpoint": _spread_evenly(women),
        "Life expectancy 5 years lower": women.scaled(lower / usual),
        "Life expectancy 5 years higher": women.scaled(
            np.minimum(higher / usual, women.width / lived)
        ),
    }
    found = {
        name: (one.growth_rate(), one.users_needed(needed.policy, target).share)
        for name, one in variants.items()
    }
    # This approximation has no formula for the share, so it is read off a fine grid of shares.
    shares = np.linspace(needed.policy.limits[0], needed.policy.limits[1] - 1e-9, 2001)
    rough = women.under(needed.policy, shares).growth_rate("mean-age")
    rough_share = np.interp(-target, -rough, shares, right=np.nan)
    found["ln(R₀) / mean age for r"] = women.growth_rate("mean-age"), rough_share
    return {
        name: Shortcut(name, rate, share, 100 * (share - needed.share))
        for name, (rate, share) in found.items()
    }


def _spread_evenly(women: NetMaternity) -> NetMaternity:
    """The same births, in groups of a twentieth of a year."""
    edges = np.arange(women.edges[0], women.edges[-1] + 0.01, 0.05)
    births_below = np.interp(edges, women.edges, np.append(0, women.births.cumsum()))
    group = np.searchsorted(women.edges, edges[:-1] + 0.01) - 1
    among_non_users = np.broadcast_to(women.among_non_users, women.age.shape)[group]
    return NetMaternity(edges[:-1], np.diff(births_below), among_non_users=among_non_users)
