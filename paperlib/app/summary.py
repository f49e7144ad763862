"""The key figures of each population in a file."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.facts import Facts
from paperlib.inputs.groups import Groups
from paperlib.inputs.parameters import Parameter
from paperlib.inputs.populations import Populations
from paperlib.inputs.rates import Rates
from paperlib.models.policy import Policy
from paperlib.models.sterilisation import Wives

_TARGET_RATE = Parameter(
    "--target-rate", "float", None, "a yearly rate, 0.01 for 1%", "-0.1 to 0.1"
)
_START_AGE = Parameter("--start-age", "float", None, "the age at which users start", "10 to 55")
_TARGET_TFR = Parameter("--target-tfr", "float", None, "children a woman, such as 2.1", "0.5 to 10")
_EFFECTIVENESS = Parameter(
    "--effectiveness", "float", None, "the share of births prevented", "0 to 1"
)


@dataclass(frozen=True)
class _Question:
    """What the user asked, beyond the figures that are always given."""

    target_rate: float | None
    start_age: float | None
    target_tfr: float | None
    effectiveness: float | None

    def __post_init__(self) -> None:
        if self.target_rate is not None and self.target_tfr is not None:
            raise InputError("Give --target-rate or --target-tfr, not both.")
        lacks_age = self.target_rate is not None and self.start_age is None
        lacks_target = self.start_age is not None and not self.has_target
        if lacks_age or lacks_target:
            raise InputError(
                "Give --start-age and a target, --target-rate or --target-tfr, together."
            )

    @property
    def has_target(self) -> bool:
        return self.target_rate is not None or self.target_tfr is not None


def summary(
    populations: Populations,
    target_rate: Any = None,
    start_age: Any = None,
    target_tfr: Any = None,
    effectiveness: Any = None,
) -> pd.DataFrame:
    """Return the rows that ``paperlib summary`` prints."""
    is_fact_sheet = isinstance(next(iter(populations)).data, Facts)
    if is_fact_sheet and (target_rate is not None or start_age is not None):
        raise InputError(
            "--target-rate and --start-age need rates by age. With a fact sheet, use --target-tfr."
        )
    question = _Question(
        target_rate=_TARGET_RATE.checked(target_rate),
        start_age=_START_AGE.checked(start_age),
        target_tfr=_TARGET_TFR.checked(target_tfr),
        effectiveness=_EFFECTIVENESS.checked(effectiveness),
    )
    if is_fact_sheet:
        return populations.table(partial(_figures_of_fact_sheet, question))
    return populations.table(partial(_figures, question))


def _figures_of_fact_sheet(question: _Question, rows: list[Facts]) -> dict[str, Any]:
    if question.effectiveness == 0:
        raise InputError("With a fact sheet, --effectiveness must be above 0.")
    models = [facts.model(question.effectiveness) for facts in rows]
    figures: dict[str, Any] = {
        "tfr": [model.tfr for model in models],
        "prevalence": [model.using for model in models],
        "effectiveness": [model.effectiveness for model in models],
    }
    if question.target_tfr is not None:
        figures["prevalence_needed"] = [model.use_for(question.target_tfr) for model in models]
        figures["status"] = [model.status(question.target_tfr) for model in models]
    return figures


def _figures(question: _Question, batch: Rates | list[Wives] | list[Groups]) -> dict[str, Any]:
    """Return each figure as an array, with a value for each population of the batch."""
    effectiveness_matters = question.has_target or _has_users(batch)
    if question.effectiveness is not None and not effectiveness_matters:
        raise InputError("--effectiveness changes nothing without a target or a column using.")
    if isinstance(batch, Rates):
        return _figures_of_women(batch, question)
    if question.has_target:
        raise InputError("A target needs the fertility of all women by age.")
    rows = []
    for population in batch:
        if isinstance(population, Wives):
            rows.append(_figures_of_wives(population))
        else:
            rows.append(_figures_of_couples(population, question.effectiveness))
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def _has_users(batch: Rates | list[Wives] | list[Groups]) -> bool:
    if isinstance(batch, Rates):
        return batch.survey.using is not None
    return isinstance(batch[0], Groups)


def _figures_of_women(rates: Rates, question: _Question) -> dict[str, Any]:
    outcome = _outcome(rates, question)
    figures = {"tfr": rates.tfr, **_growth(rates), **outcome}
    if rates.survey.using is None:
        return {
            name: values
            for name, values in figures.items()
            if not name.startswith(("prevalence", "more"))
        }
    survey = rates.survey
    fall = survey.fall_in_births(question.effectiveness)
    return figures | {"prevalence": survey.prevalence, "fall_in_births": fall}


def _growth(rates: Rates) -> dict[str, Any]:
    women = rates.net_maternity
    if not women:
        return {"nrr": np.nan, "mean_age": np.nan, "r": np.nan}
    return {"nrr": women.nrr, "mean_age": women.mean_age, "r": women.growth_rate()}


def _outcome(rates: Rates, question: _Question) -> dict[str, Any]:
    """What it would take to reach the target, if there is one."""
    if not question.has_target:
        return {}
    if question.target_rate is not None and rates.net_maternity is None:
        raise InputError("--target-rate needs survival: add --mortality, or use --target-tfr.")
    goal = rates.goal(question.target_rate, question.target_tfr, question.effectiveness)
    return goal.outcome(Policy.start_at(question.start_age or 0))


def _figures_of_wives(wives: Wives) -> dict[str, float]:
    fullest = wives.programme(wives.age.size, share=1)
    return {"marital_fertility": fullest.marital_fertility[0], "greatest_drop": fullest.drop[-1]}


def _figures_of_couples(groups: Groups, effectiveness: float | None) -> dict[str, float]:
    couples = groups.assuming(effectiveness)
    return {
        "share_protected": couples.share_protected,
        "standard_share": couples.standard_share(),
        "fall_in_births": couples.fall_in_births,
    }
