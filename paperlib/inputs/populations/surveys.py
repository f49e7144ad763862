"""Read what a survey adds to fertility: women, marriage and contraception by age."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from paperlib.inputs.cut.table import Table
from paperlib.inputs.names.vocabulary import METHODS, OTHER_METHODS
from paperlib.inputs.names.words import words
from paperlib.inputs.populations.blocks import Block
from paperlib.inputs.populations.units import COUNT
from paperlib.inputs.terms import flag
from paperlib.models.arrays import Floats
from paperlib.models.contraception import MODERN

USE = ("using", "modern", "sterilised", *METHODS)
_STERILISED = ("female_sterilised", "male_sterilised")
_TRADITIONAL = ("withdrawal", "rhythm", "other_traditional")
_ROUNDING = 0.005  # shares that are each rounded need not add up exactly


def married_column(table: Table) -> str | None:
    """The quantity that says how many of the women are married; a count of wives needs `women`."""
    heading = words(table.quantities.get("married_share", ""))
    wives = "women" in table.quantities and heading in ("wives", "number of wives", "no of wives")
    return table.first_of("married") or ("married_share" if wives else None)


def share_of(
    block: Block, role: str, base: Floats | None, optional: np.ndarray | bool = False
) -> Floats:
    """Return shares between 0 and 1, from fractions, percentages, or counts out of a `base`."""
    values = block.values(role, optional)
    if block.catalogue.units[role] == COUNT or role == "married_share":
        if base is None:
            cause = (
                "is a count, so the file needs the columns women and married. Or set "
                f"{flag('shares')}."
            )
            block.refuse(values > 0, role, cause)
        values = values / np.where(base > 0, base, 1) if base is not None else 0 * values
    block.refuse(
        values > 1 + 1e-12, role, f"is more than all women. Correct it, or set {flag('shares')}."
    )
    return np.minimum(values, 1)


def with_partners(block: Block, married: Floats, women: Floats | None, idle: np.ndarray) -> Floats:
    """A survey counts the women who live with a partner as married, if its column has not."""
    ours = block.catalogue
    if re.search("union|living|cohabit", words(ours.sources["married"])):
        return married
    heading = ours.sources["living_together"]
    ours.reading.notices.append(f"{ours.name}: {heading} is added to the married.")
    in_union = married + share_of(block, "living_together", women, idle)
    block.refuse(in_union > 1 + _ROUNDING, "living_together", "and the married exceed all women.")
    return np.minimum(in_union, 1)


def _parts_of_all_use(table: Table, using: str | None, methods: list[str]) -> list[str]:
    """The quantities that add up to the use of any method, none of them counted twice."""
    if using and using != "modern":
        return [using]
    given = [*methods, *(role for role in OTHER_METHODS if role in table.quantities)]
    modern = [role for role in given if role not in (*_TRADITIONAL, "traditional")]
    traditional = [role for role in given if role in _TRADITIONAL]
    if using:
        modern = [using]
    if "traditional" in given:
        traditional = ["traditional"]
    return modern + traditional


def survey_columns(
    block: Block, women: Floats | None, married: Floats | None, idle: np.ndarray
) -> dict[str, Any]:
    """Return the fields of a `Survey` that tell of contraception. Blanks may stand where `idle`."""
    table, notices = block.catalogue.table, block.catalogue.reading.notices
    wives = None if women is None or married is None else women * married
    using = table.first_of("using", "protected", "modern")
    shares = {
        role: share_of(block, role, wives, idle | (role in METHODS))
        for role in (using, "sterilised", "eligible", *METHODS)
        if role and role in table.quantities
    }
    columns = {role: share for role, share in shares.items() if role in ("sterilised", "eligible")}
    methods = {role: shares[role] for role in METHODS if role in shares}
    sterilised_by_sex = [methods[role] for role in _STERILISED if role in methods]
    if "sterilised" in columns:
        methods = {role: share for role, share in methods.items() if role not in _STERILISED}
        methods["sterilised"] = columns["sterilised"]
    elif sterilised_by_sex:
        columns["sterilised"] = np.minimum(sum(sterilised_by_sex), 1)
    if not using and not methods:
        return columns

    if "unmet" in table.quantities:
        unmet = share_of(block, "unmet", wives, True)
        columns["unmet"] = np.where(_is_given(block, "unmet") | idle, unmet, np.nan)
    if wives is None:
        notices.append(f"{table.name} lacks the column women or married, so users are not counted.")
    parts = _parts_of_all_use(table, using, [*methods])
    if parts != ["using"]:
        stand_in = " plus ".join(table.quantities[role] for role in parts)
        notices.append(
            f"{table.name} has no column for any method, so {stand_in} stands for all use."
        )
    shares |= {role: share_of(block, role, wives, True) for role in parts if role not in shares}
    columns["using"] = np.minimum(sum(shares[role] for role in parts), 1)
    methods |= _traditional_methods(block, wives, columns["using"], methods)
    return columns | {"methods": _method_mix(block, using, columns["using"], methods)}


def _traditional_methods(
    block: Block, wives: Floats | None, all_use: Floats, methods: dict[str, Floats]
) -> dict[str, Floats]:
    """The traditional users who are not listed by method: as given, or else those not modern."""
    given = block.catalogue.table.quantities
    if "traditional" in given:
        everyone = share_of(block, "traditional", wives, True)
    elif "modern" in given and block.catalogue.table.first_of("using", "protected"):
        everyone = (all_use - share_of(block, "modern", wives, True)) * _is_given(block, "modern")
        cause = "is more than the use of any method. Correct one."
        block.refuse(everyone < -_ROUNDING, "modern", cause)
    elif "other_traditional" in given:
        return {"traditional": share_of(block, "other_traditional", wives, True)}
    else:
        return {}
    listed = sum(methods.get(role, 0) for role in _TRADITIONAL)
    return {"traditional": np.maximum(everyone - listed, 0)}


def _method_mix(
    block: Block, using: str | None, all_use: Floats, methods: dict[str, Floats]
) -> dict[str, Floats]:
    """Check the single methods against all use, and add the other modern users."""
    listed = sum(methods.values(), np.zeros(block.at.shape))
    if using:
        cause = (
            "is less than the single methods add up to. Check them and their units "
            f"({flag('shares')})."
        )
    else:
        cause = "and the other methods add up to more than all wives."
    block.refuse(listed > all_use + _ROUNDING * len(methods), using or next(iter(methods)), cause)
    within_all_use = np.minimum(all_use / np.where(listed > 0, listed, 1), 1)
    mix = {role: within_all_use * share for role, share in methods.items()}
    if "modern" in block.catalogue.table.quantities:
        mix[MODERN] = np.maximum(all_use - listed, 0) * _is_given(block, "modern")
    return mix


def _is_given(block: Block, role: str) -> np.ndarray:
    """An empty cell is a share that is not known, and not one of 0."""
    given: np.ndarray = ~np.isnan(block.raw(role))
    return given
