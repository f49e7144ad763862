"""How sure the answer is: what shortcuts, doubts about survival and chance do to it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from paperlib.inputs.rates import Rates
from paperlib.models.arrays import Floats
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity
from paperlib.models.policy import Policy
from paperlib.models.uncertainty import intervals
from paperlib.paper.model_tables import model_life_table
from paperlib.paper.writer import Writer


def shortcuts(
    page: Writer, rates: Rates, women: NetMaternity, policy: Policy, target_rate: float
) -> pd.DataFrame:
    """Show how far each shortcut, and a doubt about survival, moves the share of users needed."""
    rows = [
        (name, variant.growth_rate(), variant.users_needed(policy, target_rate).share)
        for name, variant in _variants(women, rates.full_life_table()).items()
    ]
    rough_rate, rough_share = _by_mean_age(women, policy, target_rate)
    rows.append(("ln(R₀) / mean age for r", rough_rate, rough_share))
    frame = pd.DataFrame(rows, columns=["variant", "r", "users_needed"])
    frame["change_in_points"] = 100 * (frame["users_needed"] - frame["users_needed"][0])
    _show_shortcuts(page, frame)
    return frame


def _variants(women: NetMaternity, table: LifeTable) -> dict[str, NetMaternity]:
    person_years = table.person_years(women.edges)
    from_lx = table.survivors(women.age) * women.width
    shorter_lives = _person_years_if_e0_moved(table, women.edges, -5)
    longer_lives = np.minimum(_person_years_if_e0_moved(table, women.edges, 5), women.width)
    return {
        "As above": women,
        "Survival at each group's start (lx)": women.scaled(from_lx / person_years),
        "Births spread over the group, not at its midpoint": _spread_evenly(women),
        "Life expectancy 5 years lower": women.scaled(shorter_lives / person_years),
        "Life expectancy 5 years higher": women.scaled(longer_lives / person_years),
    }


def _person_years_if_e0_moved(table: LifeTable, edges: Floats, years: float) -> Floats:
    """Scale the table's person-years as the South model's change when e0 moves by `years`."""
    e0 = np.clip(table.e0, 25, 80)
    model_before = model_life_table("south", e0=e0).person_years(edges)
    model_after = model_life_table("south", e0=e0 + years).person_years(edges)
    return table.person_years(edges) * model_after / model_before


def _spread_evenly(women: NetMaternity) -> NetMaternity:
    """The same births, in groups of a twentieth of a year."""
    edges = np.arange(women.edges[0], women.edges[-1] + 0.01, 0.05)
    births_below = np.interp(edges, women.edges, np.append(0, women.births.cumsum()))
    group = np.searchsorted(women.edges, edges[:-1] + 0.01) - 1
    among_non_users = np.broadcast_to(women.among_non_users, women.age.shape)[group]
    return NetMaternity(edges[:-1], np.diff(births_below), among_non_users=among_non_users)


def _by_mean_age(women: NetMaternity, policy: Policy, target_rate: float) -> tuple[float, float]:
    """Return today's growth and the share needed, if growth is taken as ln(R₀) / mean age.

    That approximation has no formula for the share, so it is read off a fine grid of shares.
    """
    shares = np.linspace(0, 1 - 1e-9, 2001)
    preventable = women.births - women.under(policy.given(1)).births
    after = NetMaternity(women.age, women.births - shares[:, None] * preventable, women.width)
    growth = after.growth_rate("mean-age")
    return growth[0], np.interp(-target_rate, -growth, shares, right=np.nan)


def _show_shortcuts(page: Writer, frame: pd.DataFrame) -> None:
    caption = (
        "How the figures move with a shortcut in the arithmetic, or with other survival. Survival "
        "changes by age as it does between Coale and Demeny's South model tables, and at best "
        "until no one dies young."
    )
    titles = {"variant": "Variant", "r": "Long-run growth with no new users|.2%"}
    if (frame["users_needed"] > 0).any():
        titles["users_needed"] = "Users needed|.1%"
        titles["change_in_points"] = "Change, points|+.1f"
        if frame["users_needed"].isna().any():
            caption += " A dash means out of reach."
    page.table("shortcuts", caption, frame, titles)


def chance(
    page: Writer,
    women: NetMaternity,
    births: Floats,
    policy: Policy,
    target_rate: float,
    seed: int = 0,
) -> pd.DataFrame:
    """Show the 95% intervals that follow from the counted `births` behind the rates."""
    ends = intervals(women, births, policy, target_rate, seed=seed)
    rows = [
        ("nrr", women.nrr, *ends["nrr"]),
        ("r", women.growth_rate(), *ends["r"]),
        ("users_needed", women.users_needed(policy, target_rate).share, *ends["users_needed"]),
    ]
    frame = pd.DataFrame(rows, columns=["quantity", "estimate", "low", "high"])
    page.save("intervals", frame)
    _show_intervals(page, frame)
    return frame


def _show_intervals(page: Writer, frame: pd.DataFrame) -> None:
    in_words = frame.assign(quantity=["R₀", "r", "Users needed"]).astype(object)
    in_words = in_words.mask(in_words.isna() | (in_words == np.inf), "out of reach")
    titles = {
        "quantity": "Quantity",
        "estimate": "Estimate|.4f",
        "low": "From|.4f",
        "high": "To|.4f",
    }
    page.table("intervals_shown", "95% intervals, from the number of births.", in_words, titles)
