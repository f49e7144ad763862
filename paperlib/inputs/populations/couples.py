"""Read couples by group, for the couples-protected chapter."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.checks import totals
from paperlib.inputs.checks.fertility import refuse_above_one
from paperlib.inputs.cut.numbers import note_skipped
from paperlib.inputs.cut.table import Table, combine, each_label, of_role
from paperlib.inputs.groups import Groups
from paperlib.inputs.names.ages import age_group
from paperlib.inputs.names.words import is_plainly_total, suggests_summary
from paperlib.inputs.populations.blocks import Block
from paperlib.inputs.populations.catalogue import Catalogue
from paperlib.inputs.populations.units import COUNT
from paperlib.inputs.rates import Rates
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import flag, terms
from paperlib.models.contraception import OTHER, USUAL
from paperlib.models.couples import Couples
from paperlib.models.tabular import age_labels


def couples_column(table: Table, reading: Reading) -> str:
    """The quantity that gives the couples' fertility, or a refusal that says what is missing."""
    fertility = table.first_of("asfr", "marital_fertility")
    needs = {
        "couples": "couples" in table.quantities,
        "protected": table.first_of("protected", "using"),
        "fertility": fertility,
    }
    if missing := [name for name, is_there in needs.items() if not is_there]:
        raise InputError(
            f"{table.name} has no column {' or '.join(missing)}. This chapter needs couples, "
            "protected and fertility; or a survey's age, women, married, asfr and using. Start "
            f"from {terms().example('couples-protected')}, or name them with {flag('column')} "
            "ROLE=HEADER."
        )
    return str(fertility)


def read_couples(ours: Catalogue) -> Iterator[tuple[np.ndarray, list[Groups]]]:
    """Yield each population's groups of couples."""
    numbers = ours.numbers(ours.lead)
    # With ages across, each quantity has a row of its own.
    by = "age" if "age" in numbers else "order"
    if columns := [numbers[label] for label in of_role(numbers, "group", "age")]:
        names = np.asarray(combine(columns, lambda *parts: ", ".join(parts)), dtype=object)
    else:
        names = np.array([f"group {n + 1}" for n in range(len(numbers))], dtype=object)
    for population, rows in numbers.groupby("population").indices.items():
        block = Block(ours, ours.lead, np.array([population]), np.array([rows]), np.empty(0), by=by)
        rows = rows[~_summary_rows(block)]
        block = Block(ours, ours.lead, block.ids, np.array([rows]), block.edges, by=by)
        if not rows.size:
            ours.refuse(population, None, "it has a total, but no groups. Give the groups.")
        elif couples := _couples(block, names[rows]):
            effectiveness = USUAL[OTHER].effectiveness if _users(block) == "using" else 1.0
            yield block.ids, [Groups(couples, list(names[rows]), None, effectiveness)]


def _users(block: Block) -> str:
    return str(block.catalogue.table.first_of("protected", "using"))


def _summary_rows(block: Block) -> np.ndarray:
    """Mark the totals, whatever they are called, and the notes among one population's groups."""
    catalogue = block.catalogue
    numbers = catalogue.numbers(block.lead).iloc[block.at[0]]
    couples = block.raw("couples", "scaled")[0]
    protected = block.raw(_users(block), "scaled")[0]
    if catalogue.units[_users(block)] != COUNT:
        protected = protected * couples
    births = block.raw(block.lead, "scaled")[0] * couples
    is_summary = np.zeros(len(numbers), dtype=bool)
    for label in of_role(numbers, "group"):
        is_summary |= each_label(numbers[label], suggests_summary) & np.isnan(couples)
        is_summary |= each_label(numbers[label], _spans_all_ages)
        left = np.flatnonzero(~is_summary)
        names = numbers[label].to_numpy(dtype=object)[left]
        is_summary[left] = totals.total_rows(names, couples[left], protected[left], births[left])
        is_called_total = each_label(numbers[label], is_plainly_total) & ~is_summary
        is_summary |= is_called_total
        others = np.nansum(couples[~is_summary])
        if is_called_total.sum() == 1 and abs(couples[is_called_total][0] - others) > 0.01 * others:
            catalogue.warn(
                block.ids,
                f"row {numbers['row'][is_called_total].iloc[0]} states a total of "
                f"{couples[is_called_total][0]:,.10g} couples, but the groups add up to "
                f"{others:,.10g}. Look for a mistyped figure or a missing group.",
            )
    note_skipped(catalogue.name, numbers["row"][is_summary], catalogue.reading)
    return is_summary


def _spans_all_ages(label: str) -> bool:
    age = age_group(label)
    return bool(age and age.spans_childbearing)


def _couples(block: Block, names: np.ndarray) -> Couples | None:
    """Check one population's groups, and return them if they have no fault."""
    users = _users(block)
    roles = [role for role in (block.lead, "acceptor_fertility") if role in block.catalogue.sources]
    couples, protected = block.values("couples"), block.values(users)
    if block.catalogue.units[users] != COUNT:
        protected = protected * couples
    rates = [block.values(role) for role in roles]
    for role, values in zip(roles, rates, strict=True):
        refuse_above_one(block, role, values)
    cause = "is more than the couples. Correct one."
    block.refuse(protected > couples * (1 + 1e-12), users, cause)
    repeated = pd.Series(names).duplicated().to_numpy()[None]
    cause = "is in a repeated group. Merge the rows, or name them apart."
    block.refuse(repeated, "couples", cause)
    block.refuse(
        protected * rates[-1] > couples * rates[0] * (1 + 1e-12),
        roles[-1],
        "means that the protected would have had more births than all the couples of their "
        "group. Correct it, or the number protected.",
    )
    births = (couples * rates[0]).sum(axis=1)
    block.refuse_whole(births == 0, births, "these couples have no births. Check the rates.")
    if not block.sound.all():
        return None
    return Couples(couples[0], np.minimum(protected, couples)[0], *(rate[0] for rate in rates))


def couples_of(ours: Catalogue, ids: np.ndarray, rates: Rates) -> tuple[np.ndarray, list[Groups]]:
    """Take each population of a survey as couples by age."""
    surveys = [rates.survey[i] for i in range(len(ids))]
    return ids, [Groups(one.couples(), age_labels(one.edges), one) for one in surveys]
