"""Check a block's fertility: its shape by age, its unit and its level."""

from __future__ import annotations

import re
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np

from paperlib.inputs.checks import shape, totals
from paperlib.inputs.names.words import words
from paperlib.inputs.terms import adding, flag
from paperlib.models.arrays import Floats
from paperlib.notices import warning

if TYPE_CHECKING:
    from paperlib.inputs.populations.blocks import Block
    from paperlib.inputs.populations.catalogue import Catalogue

DISTRIBUTION = (
    "a percentage distribution of births, not rates. Multiply each by the total fertility rate "
    "and divide by 100 and by the group's width"
)
_MORE_THAN_WOMEN = (
    "is more than the women. Give both in the same unit, and if the births are those of several "
    "years, divide them by the number of years."
)
_UNITS = {"per-woman": 1, "per-100": 100} | {f"per-{10**n}": 10**n for n in range(3, 7)}
_LEAST_POSSIBLE, _LEAST_KNOWN, _MOST_KNOWN, _MOST_POSSIBLE = 0.35, 0.6, 9, 15
_CHILDREN_PER_DAUGHTER = 2.05


def outside(block: Block) -> np.ndarray:
    """Mark the groups below 15 and from 50 on, where a blank means no births."""
    return (block.edges[:-1] < 15) | (block.edges[:-1] >= 50)


def of_daughters(catalogue: Catalogue, role: str) -> bool:
    """Whether a table's fertility counts girls alone."""
    if role == "births":
        return bool(re.search("female (live )?births", words(catalogue.sources[role])))
    return role in ("maternity", "net_maternity")


def fertility_rates(block: Block, role: str) -> Floats:
    """Return the rates per woman-year, or net maternity per group, once they have been checked."""
    rates, edges = block.values(role, outside(block)), block.edges
    unit_given = block.catalogue.reading.options.units
    block.refuse(
        (rates > 0) & ((edges[1:] <= 10) | (edges[:-1] >= 65)),
        role,
        "is at an age when no woman gives birth. Check that the column holds fertility.",
    )
    if role == "births":
        rates = _from_counts(block, rates)
    _check_shape(block, role, rates)
    if role != "births" and not unit_given:
        _refuse_distribution(block, role)
        _refuse_counts(block, role)
    elif unit_given == "per-100":
        sums = np.nansum(block.raw(role), axis=1)
        cause = f"the figures add up to {{:.1f}}, so may be {DISTRIBUTION}."
        block.warn(abs(sums - 100) <= 0.3, sums, cause)
    if role not in ("births", "net_maternity"):
        refuse_above_one(block, role, rates)
    total = rates.sum(axis=1) if role == "net_maternity" else rates @ block.width
    block.refuse_whole(total == 0, total, "every rate is 0. Check that the column holds fertility.")
    if not unit_given and totals.differ_by_a_unit(block, total):
        cause = "the rates add up to {:.3g} births a woman, which is not the file's own total."
        block.refuse_whole(block.sound, total, f"{cause} Check their unit.")
        block.catalogue.reading.propose("units", "per-10000", "the file's own total is right")
    _check_level(block, role, total)
    if not unit_given and block.catalogue.table.inferred.get(role) == "nothing":
        _refuse_unless_usual(block, role, total)
    if block.sound.any() and (edges[0] > 15 or edges[-1] < 45):
        block.catalogue.reading.notices.append(
            warning(
                f"{block.catalogue.name} covers only ages {edges[0]:g} to {edges[-1] - 1:g}; "
                "births at other ages are missing and count as none."
            )
        )
        ages = f"{edges[0]:g} to {edges[-1] - 1:g}"
        block.catalogue.assume(f"all births are at ages {ages}", block.ids)
    return rates


def _from_counts(block: Block, births: Floats) -> Floats:
    women = block.values("women", births == 0)
    block.refuse(births > women, "births", _MORE_THAN_WOMEN)
    rates: Floats = np.minimum(births / np.where(women > 0, women, 1), 1)
    return rates


def _check_shape(block: Block, role: str, rates: Floats) -> None:
    """Refuse figures of another shape, unless a heading calls them fertility; then warn."""
    catalogue, starts = block.catalogue, block.edges[:-1]
    judged = starts >= (15 if role == "marital_fertility" else 0)
    if not np.any((starts >= 15) & (starts < 40)):
        return  # too few ages to tell, and there is a warning of that
    odd = ~shape.is_fertility(starts[judged], rates[:, judged]) & rates.any(axis=1)
    # One small place's rates may be erratic; but columns taken for places may hold anything.
    if odd.mean() <= 0.5 and "location:across" not in catalogue.frame:
        return
    cause = (
        "the figures do not have the shape of birth rates, which rise after 15 and have fallen "
        "away by 45."
    )
    if catalogue.table.inferred.get(role) == "user":
        block.refuse_whole(odd, rates[:, 0], f"{cause} Check which cells you have named.")
    elif role in catalogue.table.inferred:
        guess = "They may be shares married, or numbers of people."
        block.refuse_whole(odd, rates[:, 0], f"{cause} {guess}")
    else:
        block.warn(odd, rates[:, 0], f"{cause} Check that they are fertility.")


def _refuse_counts(block: Block, role: str) -> None:
    """Whole numbers that nothing calls rates are counts if they add up to the file's total."""
    if not _may_be_counts(block, role) or np.all(block.width == 1):
        return
    figures = np.nansum(block.raw(role), axis=1)
    block.refuse_whole(
        totals.are_stated(block, figures),
        figures,
        "the figures are whole numbers that add up to the file's total, {:,.0f}, so are counts and "
        "not rates. Give the number of women by age as well.",
    )


def _may_be_counts(block: Block, role: str) -> bool:
    is_unnamed = block.catalogue.table.inferred.get(role) in ("title", "nothing")
    return is_unnamed and not np.any(np.nan_to_num(block.raw(role)) % 1)


def refuse_above_one(block: Block, role: str, rates: Floats) -> None:
    """Refuse more than a birth a woman a year."""
    unit = block.catalogue.units[role]
    if not (rates > 1).any():
        return
    if block.sound.any() and (rates[block.sound] > 1).mean() > 0.25:  # more than a mistyped cell
        _propose_units(block, role)
    cause = f"is more than a birth a woman a year, if it is {unit}. Correct it, or its unit."
    if _may_be_counts(block, role):
        cause = (
            f"is more than a birth a woman a year, if it is {unit}. If the figures are counts of "
            f"births, give the number of women as well; if they are rates, {flag('units')} "
            "takes their unit."
        )
    block.refuse(rates > 1, role, cause)


def _fitting_units(block: Block, role: str) -> list[str]:
    """The other units in which the rates would add up to what some country has had."""
    figures = np.nan_to_num(block.raw(role))
    if block.edges.size == 0:  # groups of couples
        typical = np.median(figures)
        return [name for name, size in _UNITS.items() if 0.03 < typical / size < 1 and size > 1]
    typical = np.median(figures @ block.width)
    units = [name for name, size in _UNITS.items() if _LEAST_KNOWN <= typical / size <= _MOST_KNOWN]
    if block.catalogue.table.inferred.get(role) == "nothing":
        units = [name for name in units if name != "per-100"]
    if _may_be_counts(block, role):  # almost any counts would fit one of the largest units
        return [name for name in units if _UNITS[name] <= 10_000]
    return units


def _propose_units(block: Block, role: str) -> None:
    reading = block.catalogue.reading
    if reading.options.units or role in ("births", "net_maternity"):
        return
    for name in _fitting_units(block, role):
        women = "woman" if name == "per-woman" else f"{_UNITS[name]:,} women"
        assumption = f"the figures are births per {women}"
        if _may_be_counts(block, role):
            assumption += ", and not counts of births"
        reading.propose("units", name, assumption)


def _check_level(block: Block, role: str, total: Floats) -> None:
    """Refuse a total that no population could have, and warn of one that no country has had."""
    catalogue = block.catalogue
    unit, of_girls = catalogue.units[role], of_daughters(catalogue, role)
    children = total * _CHILDREN_PER_DAUGHTER if of_girls else total
    too_high = (children > _MOST_KNOWN) & (role != "marital_fertility" or total > _MOST_POSSIBLE)
    too_low = children < _LEAST_KNOWN
    if not np.any((too_high | too_low) & block.sound):
        return
    adds = f"the rates add up to {{:.3g}} {'daughters' if of_girls else 'births'} a woman"
    if unit:
        adds += f" when read as {unit}"
    advice = "Check the figures and their units."
    if not catalogue.reading.options.units:
        impossible = (total > _MOST_POSSIBLE) | (children < (0.31 if of_girls else _LEAST_POSSIBLE))
        cause = f"{adds}, which is beyond any known population. {advice}"
        block.refuse_whole(impossible, total, cause)
        if impossible.all():
            _propose_units(block, role)
        if role not in ("births", "net_maternity") and (too_high | too_low).mean() > 0.5:
            for name in _fitting_units(block, role)[:1]:
                advice = f"If they are per {_UNITS[name]:,} women, {adding('units', name)}."
    likely = "They may be per 10,000, or for wives alone."
    high = f"{adds}, more than any country has had. {likely} {advice}"
    block.warn(too_high, total, high)
    block.warn(too_low, total, f"{adds}, less than any country has had. {advice}")


def _refuse_unless_usual(block: Block, role: str, total: Floats) -> None:
    """Births in thousands have the shape of rates, so figures with no name need a usual total."""
    if 1 <= np.median(total) <= _MOST_KNOWN or not block.sound.any() or totals.agree(block, total):
        return
    cause = "nothing names the figures as birth rates, and as such they add up to {:.3g} a woman."
    block.refuse_whole(block.sound, total, f"{cause} They may be counts.")
    _propose_units(block, role)


def _refuse_distribution(block: Block, role: str) -> None:
    """Refuse rates that add up to 100, and warn of those that add up to 1."""
    total = np.nansum(block.raw(role), axis=1)
    near_100, near_1 = abs(total - 100) <= 1, abs(total - 1) <= 0.002
    reading = block.catalogue.reading
    if near_100.mean() > 0.5:
        cause = f"the figures add up to {{:.1f}}, so are {DISTRIBUTION}."
        block.refuse_whole(
            near_100, total, f"{cause} If they are rates, {flag('units')} takes their unit."
        )
    if near_1.mean() <= 0.5 or role == "net_maternity":
        return
    if len(total) > 2 or np.all(block.width == 1):
        block.refuse_whole(near_1, total, "the figures add up to 1, as shares of births do.")
        reading.propose("units", "per-woman", "they are rates after all, and add up to 1 by chance")
    block.warn(
        near_1,
        total,
        "the rates add up to 1, as a distribution of births would. They are read as births per "
        f"woman-year; to confirm that, {adding('units', 'per-woman')}.",
    )
    block.catalogue.assume("the file's figures are rates, not shares of births", block.ids[near_1])


def warn_if_unlabelled(catalogue: Catalogue, role: str) -> None:
    """Marriages and abortions have much the same shape by age as births."""
    if catalogue.table.inferred.get(role) != "nothing" or catalogue.has_agreed_total:
        return
    if not re.search("(?i)fert|asfr", PurePath(catalogue.name).name):
        catalogue.reading.notices.append(
            warning(
                f"{catalogue.name}: only their shape by age says that the figures are birth "
                "rates. If they are counts, or rates of something else, the results are wrong."
            )
        )
        catalogue.assume("the file's figures are birth rates")
