"""Check a block's survival: its radix, its course with age, and its level."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from paperlib.errors import listing
from paperlib.inputs.terms import flag
from paperlib.models.arrays import Floats
from paperlib.models.life_table import LifeTable

if TYPE_CHECKING:
    from paperlib.inputs.populations.blocks import Block

_ROUNDING = 1e-4  # person-years of groups of unequal width are rounded differently
_USUAL_AT_30 = 0.002  # a death rate, by which to put the likeliest unit first
_USUAL_RADIXES = [1, 100, 1e3, 1e4, 1e5]


def _power_of_ten(values: Floats) -> Floats:
    return 10.0 ** np.ceil(np.log10(np.where(values > 0, values, 1)) - 1e-12)


def is_really_lx(block: Block, alive: Floats) -> bool:
    """A column headed Lx is lx with a capital if, as person-years, under a fifth survive."""
    catalogue = block.catalogue
    if "lx" in catalogue.sources or not re.match(r"Lx\b", catalogue.sources["nLx"]):
        return False
    if catalogue.reading.options.radix or "nLx" in catalogue.table.named or block.width.max() < 5:
        return False
    adult = alive[:, np.argmax(block.width >= 5)]
    if np.median(adult / _power_of_ten(adult)) > 0.2:
        return False
    catalogue.reading.notices.append(
        f"{catalogue.name}: Lx is too small for person-years, so is read as lx."
    )
    return True


def radix_of(block: Block, role: str, alive: Floats, at_birth: Floats | None) -> Floats:
    """Return each population's radix: as given, as at age 0, or the next power of ten."""
    reading = block.catalogue.reading
    if given := reading.option("radix"):
        return np.full((len(alive), 1), given)
    if at_birth is not None:
        radix = np.where(at_birth > 0, at_birth, 1)
    else:
        radix = _power_of_ten(alive[:, :1])
        # Survival this low, or a radix of 10 or a million, more likely means another radix,
        # or lx and nLx mistaken for each other.
        share = alive[:, :1] / radix
        is_low = share < (0.6 if block.edges[0] == 0 else 0.3)
        is_odd = ~np.isin(radix, _USUAL_RADIXES) & (share < 0.6)
        block.refuse(
            is_low | is_odd,
            role,
            f"fits no usual radix. Give it with {flag('radix')}; if lx and nLx (person-years) are "
            "swapped, rename the column.",
        )
    shown = listing((f"{value:,g}" for value in np.unique(radix[block.sound])), 3)
    if shown not in ("1", ""):
        reading.notices.append(f"{block.catalogue.name}: the radix is {shown} ({flag('radix')}).")
    return radix


def refuse_rise(block: Block, role: str, alive: Floats, radix: Floats) -> None:
    """Refuse survival that is above the radix, or above that of the age before."""
    block.refuse(
        alive[:, :1] > radix * (1 + 1e-9), role, f"exceeds the radix. Check {flag('radix')}."
    )
    slack = 0
    if role == "nLx":
        slack = _ROUNDING * radix * (np.diff(block.width[: alive.shape[1]], prepend=0) != 0)
    block.refuse(
        np.diff(alive, prepend=np.inf) > slack,
        role,
        "means that survival rises with age, which it cannot. Check this row and the one before.",
    )


def refuse_above_one(block: Block, role: str, too_high: np.ndarray) -> None:
    """Refuse a risk above 1, and propose the units in which there would be none."""
    if not too_high.any():
        return
    reading = block.catalogue.reading
    unit = block.catalogue.units[role]
    block.refuse(too_high, role, f"is above 1, if it is {unit}. Correct it, or its unit.")
    if reading.options.death_units:
        return
    highest = block.raw(role)[too_high].max()
    at_30 = np.nanmedian(block.raw(role)[:, np.argmin(abs(block.edges[:-1] - 30))])
    sizes = [size for size in (100, 1000, 10_000, 100_000, 1_000_000) if size >= highest]
    for size in sorted(sizes, key=lambda size: abs(np.log(max(at_30, 1e-9) / size / _USUAL_AT_30))):
        name = "percent" if size == 100 else f"per-{size}"
        reading.propose("death_units", name, f"{role} is per {size:,}")


def warn_if_unheard_of(block: Block, table: LifeTable, used: np.ndarray) -> None:
    """Warn of survival to 45 that no population has had."""
    age, role = float(np.clip(45, table.edges[0], table.edges[-2])), block.lead
    if age < 25:
        return
    if role in ("lx", "nLx"):
        cause = f"the radix ({flag('radix')})"
    elif role == "deaths":
        cause = "the unit of the deaths and exposures"
    else:
        unit = block.catalogue.units[role]
        cause = f"the unit of {role}, which is read as {unit} ({flag('death_units')})"
    alive = table.survivors(age)
    block.warn(
        used & ((alive > 0.9955) | (alive < 0.08)),
        alive,
        f"{{:.2%}} of girls live to {age:g}, which no population has had. The likely cause is "
        f"{cause}.",
    )
