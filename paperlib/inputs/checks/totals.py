"""Compare the totals that a file states with our own."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from paperlib.inputs.grid.grid import text_of
from paperlib.models.arrays import Floats

if TYPE_CHECKING:
    from paperlib.inputs.populations.blocks import Block

# A published total may come from single ages, leave out the under-15s, or have one decimal.
_RELATIVE_SLACK, _ROUNDING = 0.03, 0.05
_DAUGHTERS_SHARE = (0.47, 0.5)


def _stated(block: Block) -> pd.DataFrame:
    """The totals of a block's populations. `position` is each one's population in the block."""
    totals = block.catalogue.stated_totals
    position = pd.Index(block.ids).get_indexer(totals["population"])
    return totals.assign(position=position)[position >= 0]


def _agree_with_tfr(stated: Floats, tfr: Floats) -> np.ndarray:
    """A total fertility rate may be written per woman, per 100 or per 1,000."""
    per_woman = stated[:, None] / np.array([1, 100, 1000, 10_000])
    rounding = np.where(stated % 1 == 0, 0.5, _ROUNDING)[:, None] / np.array([1, 100, 1000, 10_000])
    gap = abs(per_woman - tfr[:, None])
    agree: np.ndarray = np.any(gap <= _RELATIVE_SLACK * tfr[:, None] + rounding, axis=1)
    return agree


def _any_for_each(block: Block, stated: pd.DataFrame, marked: np.ndarray) -> np.ndarray:
    return np.bincount(stated["position"][marked], minlength=len(block.ids)) > 0


def are_stated(block: Block, sums: Floats) -> np.ndarray:
    """For each population, whether one of its totals is this sum, or a little above it."""
    stated = _stated(block)
    ratio = stated["value"].to_numpy() / np.maximum(sums[stated["position"]], 1e-9)
    return _any_for_each(block, stated, (ratio > 0.999) & (ratio < 1 + _RELATIVE_SLACK))


def agree(block: Block, tfr: Floats) -> bool:
    """Whether the file states a total fertility rate that is ours."""
    stated = _stated(block)
    return bool(_agree_with_tfr(stated["value"].to_numpy(), tfr[stated["position"]]).any())


def differ_by_a_unit(block: Block, tfr: Floats) -> bool:
    """Whether the file's own rate is a tenth of ours, as it is if the rates are per 10,000."""
    stated = _stated(block)
    values, ours = stated["value"].to_numpy(), tfr[stated["position"]]
    is_tenth = _any_for_each(block, stated, abs(10 * values - ours) <= _RELATIVE_SLACK * ours)
    agrees = _any_for_each(block, stated, _agree_with_tfr(values, ours))
    return bool(np.mean(is_tenth & ~agrees & (tfr > 6)) > 0.5)


def check_stated(block: Block, rates: Floats, married: Floats | float) -> None:
    """Warn of each population whose stated total is not ours.

    The total may be that of the `rates` as they are, or of those times the share `married`.
    """
    stated = _stated(block)
    if stated.empty:
        return
    values, position = stated["value"].to_numpy(), stated["position"].to_numpy()
    tfr, of_wives = (rates * married) @ block.width, rates @ block.width
    agrees = _agree_with_tfr(values, tfr[position]) | _agree_with_tfr(values, of_wives[position])
    is_confirmed = _any_for_each(block, stated, agrees)
    block.catalogue.note_agreed_totals(stated[agrees])
    is_tfr = (stated["quantity"] == "tfr").to_numpy() | _seems_a_tfr(block, stated, agrees, tfr)
    _warn(block, stated[is_tfr & ~is_confirmed[position]], tfr, "births a woman")
    if block.lead == "births":
        births = np.nansum(block.raw("births"), axis=1)
        ratio = values / np.maximum(births[position], 1e-9)
        is_near = (ratio > 0.25) & (ratio < 4) & (values > 15)
        is_confirmed = _any_for_each(block, stated, abs(ratio - 1) <= _RELATIVE_SLACK)
        _warn(block, stated[is_near & ~is_confirmed[position]], births, "births")


def _seems_a_tfr(block: Block, stated: pd.DataFrame, agrees: np.ndarray, tfr: Floats) -> np.ndarray:
    """Mark the totals that no word calls a TFR, but whose size and company do."""
    values, position = stated["value"].to_numpy(), stated["position"].to_numpy()
    figures = np.nan_to_num(block.raw(block.lead))
    plain_sum, mean = figures.sum(axis=1)[position], figures.mean(axis=1)[position]
    share = values / np.maximum(tfr[position], 1e-9)
    is_something_else = (
        (abs(values - plain_sum) <= _RELATIVE_SLACK * plain_sum)
        | ((values > 0.4 * mean) & (values < 1.8 * mean))  # the general fertility rate
        | ((share > _DAUGHTERS_SHARE[0]) & (share < _DAUGHTERS_SHARE[1]))
    )
    has_its_size = (values >= 0.5) & (values <= 10) & ~is_something_else
    source = stated["source"].to_numpy()
    agrees_elsewhere = pd.Series(agrees).groupby(source).transform("mean").to_numpy() >= 0.5
    stands_alone = len({*source[has_its_size]}) == 1 and len(block.ids) <= 2
    seems: np.ndarray = has_its_size & (agrees_elsewhere | stands_alone)
    return seems


def _warn(block: Block, stated: pd.DataFrame, ours: Floats, unit: str) -> None:
    stated = stated[block.sound[stated["position"]]].drop_duplicates("position")
    if stated.empty:
        return
    first = stated.iloc[0]
    total = ours[first["position"]]
    shown = f"{total:,.0f}" if total >= 1000 else f"{total:.3g}"
    block.catalogue.warn(
        block.ids[stated["position"]],
        f"row {first['row']} states a total of {text_of(first['cell'])} ({first['source']}), but "
        f"the figures by age add up to {shown} {unit}. Look for a mistyped figure or a missing "
        "age.",
    )


def total_rows(names: np.ndarray, couples: Floats, protected: Floats, births: Floats) -> np.ndarray:
    """Mark the groups of the one name whose figures are the sum of all the others'."""
    codes, distinct = pd.factorize(names)
    if len(distinct) < 3:
        return np.zeros(len(names), dtype=bool)
    largest = np.bincount(codes, np.nan_to_num(couples)).argmax()
    is_candidate: np.ndarray = codes == largest
    for figures, slack in ((couples, 0.005), (protected, 0.02), (births, 0.03)):
        stated, others = np.nansum(figures[is_candidate]), np.nansum(figures[~is_candidate])
        is_given = figures is couples or stated > 0
        if is_given and not abs(stated - others) <= slack * others:
            return np.zeros(len(names), dtype=bool)
    return is_candidate
