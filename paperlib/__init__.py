"""Five Indian papers on contraception and population growth, recomputed.

The names in `__all__` are the public interface; everything else may change. Importing the package
loads the helper alone, which is `models` and `paper`. The other names load when they are used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from paperlib.errors import InputError, LedgerError
from paperlib.models.contraception import Method
from paperlib.models.couples import Couples, carry_forward, protected_couples
from paperlib.models.determinants import Determinants
from paperlib.models.five_year_working import FiveYearWorking
from paperlib.models.leslie import Leslie
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity
from paperlib.models.parity import WivesByBirths
from paperlib.models.plan import Plan
from paperlib.models.policy import Policy
from paperlib.models.projection import (
    birth_factor,
    birth_path,
    counted_renewal,
    male_population,
    population_size,
    renewal,
    stable_momentum,
)
from paperlib.models.shortcuts import shortcuts
from paperlib.models.sterilisation import Wives
from paperlib.models.survey import Survey
from paperlib.models.uncertainty import intervals, rounding
from paperlib.paper import charts
from paperlib.paper.model_tables import model_life_table
from paperlib.paper.paper import Paper
from paperlib.version import __version__

__all__ = [
    "Couples",
    "Determinants",
    "FiveYearWorking",
    "InputError",
    "LedgerError",
    "Leslie",
    "LifeTable",
    "Method",
    "NetMaternity",
    "Paper",
    "Plan",
    "Policy",
    "Report",
    "Survey",
    "Wives",
    "WivesByBirths",
    "__version__",
    "birth_factor",
    "birth_path",
    "carry_forward",
    "charts",
    "counted_renewal",
    "intervals",
    "male_population",
    "model_life_table",
    "population_size",
    "protected_couples",
    "read",
    "renewal",
    "rerun",
    "rounding",
    "shortcuts",
    "stable_momentum",
]

if TYPE_CHECKING:
    from paperlib.app.reruns import rerun
    from paperlib.inputs.populations import read
    from paperlib.report.report import Report
else:
    _LOADED_WHEN_USED = {
        "read": "paperlib.inputs.populations",
        "Report": "paperlib.report.report",
        "rerun": "paperlib.app.reruns",
    }

    def __getattr__(name: str) -> object:
        if name in _LOADED_WHEN_USED:
            return getattr(import_module(_LOADED_WHEN_USED[name]), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted([*__all__, "models", "paper"])
