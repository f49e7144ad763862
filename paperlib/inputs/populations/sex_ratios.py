"""Each population's share of girls among births: as typed, from a column or file, or assumed."""

from __future__ import annotations

import re

import numpy as np

from paperlib.errors import InputError
from paperlib.inputs.cut.table import Table
from paperlib.inputs.names.cells import number
from paperlib.inputs.names.vocabulary import BOYS_PER_GIRL, GIRLS_PER_BOY, SHARE_OF_ONE_SEX
from paperlib.inputs.names.words import words
from paperlib.inputs.populations.catalogue import Catalogue
from paperlib.inputs.populations.loading import table_of
from paperlib.inputs.populations.matching import Matching
from paperlib.inputs.terms import flag
from paperlib.models.arrays import Floats

USUAL_SHARE = 1 / 2.05
_HELP = (
    "Write boys per girl (1.05), boys per 100 girls (105), girls per 1,000 boys (918) or the "
    "share female (0.487); where girls outnumber boys, give the sex ratio as BOYS:GIRLS, 1000:1047."
)


def shares_female(ours: Catalogue, role: str) -> Floats:
    """Return the share for each population, whose fertility is given as `role`."""
    reading = ours.reading
    given = reading.option("sex_ratio")
    if given is None and "sex_ratio" in ours.table.quantities:
        return _from_column(ours)
    share = USUAL_SHARE if given is None else typed_share_female(given)
    if share is None:
        table = table_of(given, reading, "sex_ratio")
        theirs = Catalogue(table, reading, _lead(table), {*ours.places})
        return _from_column(theirs)[Matching(ours, theirs).positions()]
    if np.isnan(share):
        raise InputError(f"The sex ratio {given} fits no usual form. {_HELP}")
    if role not in ("maternity", "net_maternity") or given is not None:
        how = "is assumed to be" if given is None else f"{given} is read as"
        reading.notices.append(f"The sex ratio at birth {how} {_in_words(share)}.")
    return np.full(len(ours), share)


def share_female(ratio: Floats) -> Floats:
    """Turn sex ratios at birth, in any usual form, into shares female; NaN if none fits."""
    with np.errstate(all="ignore"):
        forms = {
            (0.4, 0.5): ratio,
            (1, 1.5): 1 / (1 + ratio),
            (100, 150): 100 / (100 + ratio),
            (650, 1000): ratio / (1000 + ratio),
        }
    fits = [(ratio >= low) & (ratio <= high) for low, high in forms]
    return np.select(fits, list(forms.values()), np.nan)


def typed_share_female(given: object) -> float | None:
    """Read a typed sex ratio; NaN if it fits no form, None if it is no number (so a file)."""
    if not isinstance(given, str | float | int | np.number):
        return None
    parts = [number(part) for part in str(given).split(":")]
    if np.isnan(parts).any() and str(given).lower() not in ("nan", "inf"):
        return None
    if len(parts) == 1:
        return float(share_female(np.array(parts[0])))
    if len(parts) == 2 and min(parts) > 0:
        return parts[1] / sum(parts)
    return np.nan


def _in_words(share: float) -> str:
    return f"{1 / share - 1:.3f} boys per girl ({flag('sex_ratio')})"


def _as_stated(ratio: Floats, text: str) -> Floats | None:
    """Turn ratios into shares female, if a heading or title says which way round they are."""
    phrase = words(text)
    with np.errstate(all="ignore"):
        if per := re.search(GIRLS_PER_BOY, phrase) or re.search(BOYS_PER_GIRL, phrase):
            share = ratio / (ratio + float(per["base"].replace(" ", "") or 1))
            of_girls = per.re.pattern == GIRLS_PER_BOY
        elif of_one := re.search(SHARE_OF_ONE_SEX, phrase):
            share = np.where(ratio > 1, ratio / 100, ratio)
            of_girls = of_one["sex"] in ("female", "girls")
        else:
            return None
    female = share if of_girls else 1 - share
    return np.where((female >= 0.4) & (female <= 0.6), female, np.nan)


def _lead(table: Table) -> str:
    if "sex_ratio" not in table.quantities:
        raise InputError(
            f"{table.name} has no column sex_ratio or srb. Add one, with the boys born per girl."
        )
    return "sex_ratio"


def _from_column(theirs: Catalogue) -> Floats:
    by_population = theirs.numbers("sex_ratio").groupby("population")
    extremes = by_population.agg(low=("value", "min"), high=("value", "max"), row=("row", "min"))
    ratio, highest, row = extremes.reindex(range(len(theirs))).to_numpy(float).T
    texts = [theirs.sources["sex_ratio"], *theirs.table.titles]
    stated = [shares for text in texts if (shares := _as_stated(ratio, text)) is not None]
    female = stated[0] if stated else share_female(ratio)
    varies = highest > ratio * (1 + 1e-9)
    for i in np.flatnonzero(np.isnan(female) | varies):
        cause = f"the sex ratio is blank, varies with age or fits no usual form. {_HELP}"
        if stated and not varies[i] and not np.isnan(ratio[i]):
            cause = (
                f"the sex ratio {ratio[i]:g} does not fit the unit that the file states. {_HELP}"
            )
        theirs.refuse(i, int(np.nan_to_num(row[i])), cause)
    for first in np.flatnonzero(~np.isnan(female))[:1]:
        which = f"the sex ratio {ratio[first]:g}"
        if extremes["low"].nunique() > 1:
            which = f"each population has its own sex ratio; the first, {ratio[first]:g},"
        theirs.reading.notices.append(
            f"{theirs.name}: {which} is read as {_in_words(female[first])}."
        )
    return np.nan_to_num(female, nan=0.5)
