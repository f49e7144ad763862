"""Coale and Demeny's model life tables, by family and level or life expectancy."""

from __future__ import annotations

import csv
from functools import cache

import numpy as np

from paperlib.errors import InputError
from paperlib.locations import DATA
from paperlib.models.arrays import Floats
from paperlib.models.coale_demeny import Regressions
from paperlib.models.life_table import LifeTable

FAMILIES = ("west", "north", "east", "south")


@cache
def _rows(name: str, family: str, sex: str) -> list[dict[str, str]]:
    with (DATA / "coale-demeny" / name).open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if (row["family"], row["sex"]) == (family, sex)]


def regressions(family: str, sex: str = "female") -> Regressions:
    """Load the published coefficients of one family and sex."""
    by_age = _rows("regressions.csv", family, sex)
    (constants,) = _rows("constants.csv", family, sex)

    def columns(*names: str) -> Floats:
        return np.array([[float(row[name]) for row in by_age] for name in names])

    return Regressions(
        columns("linear_a", "linear_b"),
        columns("log_a", "log_b"),
        (float(constants["infant_years"]), float(constants["infant_slope"])),
        (float(constants["child_years"]), float(constants["child_slope"])),
        float(constants["oldest_rate"]),
    )


def model_life_table(
    family: str, level: float | None = None, *, e0: float | None = None, sex: str = "female"
) -> LifeTable:
    """A Coale-Demeny model life table.

    Parameters
    ----------
    family
        "west", "north", "east" or "south".
    level
        1 to 25: women's life expectancy is 20 years at level 1 and rises by 2.5 a level.
    e0
        Life expectancy at birth of this `sex`, 20 to 85, instead of a level.
    sex
        "female" or "male".

    Examples
    --------
    >>> round(float(model_life_table("south", 13).e0), 1)
    50.0
    """
    family = family.lower()
    if family not in FAMILIES:
        raise InputError(f"There is no model family {family!r}. Use {', '.join(FAMILIES)}.")
    if sex not in ("female", "male"):
        raise InputError(f"sex must be 'female' or 'male', not {sex!r}.")
    if e0 is not None and level is None:
        return _table_with_e0(family, sex, e0)
    if level is not None and e0 is None:
        return _table_at_level(family, sex, level)
    raise InputError("Give a model life table either a level or e0.")


def _table_with_e0(family: str, sex: str, e0: float) -> LifeTable:
    if not 20 <= e0 <= 85:
        raise InputError(f"A model life expectancy must lie between 20 and 85, not {e0:g}.")
    model = regressions(family, sex)
    return model.table(model.index_for(lambda table: table.e0, e0))


def _table_at_level(family: str, sex: str, level: float) -> LifeTable:
    """A level fixes women's life expectancy, and the index of men's table follows from theirs."""
    if not 1 <= level <= 25:
        raise InputError(
            f"A model level must lie between 1 and 25, not {level:g}. "
            f"For a life expectancy write {family}:e0={level:g}."
        )
    womens_e0 = 17.5 + 2.5 * level
    womens_index = regressions(family).index_for(lambda table: table.e0, womens_e0)
    (constants,) = _rows("constants.csv", family, sex)
    index = float(constants["index_a"]) + float(constants["index_b"]) * womens_index
    return regressions(family, sex).table(index)


def matching_male_e0(female_e0: float) -> float:
    """Men's life expectancy, if it lags women's as it does in the nearest South model table."""
    level = min(max((female_e0 - 17.5) / 2.5, 1), 25)
    female, male = (model_life_table("south", level, sex=sex).e0 for sex in ("female", "male"))
    return float(female_e0 - female + male)
