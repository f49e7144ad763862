"""Write populations as plain tables, from which the reader gives the same populations again."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from paperlib.inputs.facts import Facts
from paperlib.inputs.groups import Groups
from paperlib.inputs.populations import Population
from paperlib.inputs.rates import Rates
from paperlib.models.contraception import MODERN, OTHER, TRADITIONAL, is_operation
from paperlib.models.life_table import LifeTable
from paperlib.models.sterilisation import Wives
from paperlib.models.survey import Survey
from paperlib.models.tabular import age_labels


def as_inputs(populations: Sequence[Population]) -> dict[str, Any]:
    """The data, and any mortality, as CSV text, with the options that say how they are written."""
    first = populations[0].rates or populations[0].data
    data = [_labelled(one, _table(one.rates or one.data)) for one in populations]
    inputs: dict[str, Any] = {"data": _as_csv(data)}
    inputs["shares"] = "count" if isinstance(first, Groups) else "fraction"
    if not isinstance(first, Facts):
        inputs["units"] = "per-woman"
    if isinstance(first, Rates) and first.life_table:
        lives = [
            _labelled(one, life_table((one.rates or one.data).life_table)) for one in populations
        ]
        inputs |= {"mortality": _as_csv(lives), "radix": 1}
    return inputs


def _as_csv(tables: list[pd.DataFrame]) -> str:
    return pd.concat(tables).to_csv(index=False, lineterminator="\n")


def _labelled(population: Population, table: pd.DataFrame) -> pd.DataFrame:
    labels = {"location": population.choice[0], "year": population.choice[1] or population.year}
    given = {name: label for name, label in labels.items() if label}
    return table.assign(**given)[[*given, *table]]


def life_table(table: LifeTable) -> pd.DataFrame:
    """A life table by age, with person-years only if they do not follow from the survivors."""
    ages = age_labels(table.edges)
    if table.lx[-1] == 0:
        ages[-1] = f"{table.edges[-2]:g}+"
    frame = pd.DataFrame({"age": ages, "lx": table.lx[:-1]})
    implied = LifeTable.from_lx(table.edges[:-1], table.lx[:-1], np.diff(table.edges))
    return frame if np.allclose(implied.nLx, table.nLx, 1e-12, 0) else frame.assign(nLx=table.nLx)


def _table(data: Rates | Wives | Groups | Facts) -> pd.DataFrame:
    if isinstance(data, Rates):
        return _of_rates(data)
    if isinstance(data, Facts):
        return pd.DataFrame([{"tfr": data.tfr, **data.shares}])
    if isinstance(data, Wives):
        names = ("married_share", "marital_fertility", "eligible")
        columns = {"age": data.age.astype(int), **{name: getattr(data, name) for name in names}}
        if data.sterilised is not None:
            columns["marital_fertility"] = data.marital_fertility * (1 - data.sterilised)
            columns["sterilised"] = data.sterilised
        return pd.DataFrame(columns)
    _, columns = data._summary()
    counted_as = "protected" if data.usual_effectiveness == 1 else "using"
    return pd.DataFrame(columns).rename(columns={"protected": counted_as})


def _of_rates(rates: Rates) -> pd.DataFrame:
    survey = rates.survey
    columns: dict[str, Any] = {"age": age_labels(survey.edges)}
    if np.isnan(rates.tfr):
        columns["net_maternity"] = rates.net_maternity.births
    else:
        columns["asmfr" if np.any(rates.married != 1) else "asfr"] = rates.asfr
    given = {"births": rates.births, **survey._given, **_use(survey)}
    columns |= {name: one for name, one in given.items() if name != "asfr" and one is not None}
    if rates.life_table:
        columns["sex_ratio"] = 1 / rates.share_female - 1
    table = pd.DataFrame(columns)
    if rates.counted_women:
        edges, women = rates.counted_women
        counted = pd.DataFrame({"age": age_labels(edges), "women": women})
        table = counted.merge(table.drop(columns="women", errors="ignore"), how="outer")
    return table


def _use(survey: Survey) -> dict[str, Any]:
    """In a file, the modern and the traditional users include those who are listed by method."""
    use = survey.use
    columns: dict[str, Any] = dict(survey.methods or {})
    traditional = sum(use.get(name, 0) for name in TRADITIONAL)
    if "traditional" in columns:
        columns["traditional"] = traditional
    if MODERN in columns:
        modern = sum(use.values()) - traditional
        columns[MODERN] = np.where(use.get(OTHER, 0) > 1e-9, np.nan, modern)
    if "sterilised" not in columns and any(map(is_operation, columns)):
        columns["sterilised"] = None
    return columns
