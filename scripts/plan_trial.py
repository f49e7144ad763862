"""Try the plan on every pair of a country's surveys, and write data/plan/trial.csv.

    python scripts/plan_trial.py FOLDER

FOLDER holds dhs_by_age.csv, which data/README.md describes. Only our predictions and their misses
are written.
"""

import sys
from itertools import combinations
from pathlib import Path

import pandas as pd

from paperlib import Plan, Survey, read
from paperlib.locations import DATA
from paperlib.models.aggregate import Aggregate

RESULTS = DATA / "plan" / "trial.csv"


def forecasts(first: Survey, later: Survey) -> dict[str, float]:
    """Each model starts from the `first` survey, and is given the use that the `later` found."""
    plan = Plan.from_survey(first)
    protected = [one.wives @ one.protection() / one.wives.sum() for one in (first, later)]
    effectiveness = protected[0] / first.prevalence
    aggregate = Aggregate(first.tfr, first.prevalence, effectiveness)
    return {
        "no_change": first.tfr,
        "aggregate": aggregate.tfr_at(protected[1] / effectiveness),
        "plan": plan.fertility(Plan.from_survey(later).use).sum(),
    }


def trial(folder: Path) -> pd.DataFrame:
    """A row for each pair of surveys that give their own TFR. A miss over 0 is too high."""
    table = pd.read_csv(folder / "dhs_by_age.csv").query("tfr_from == 'survey'")
    surveys: dict[str, dict[int, Survey]] = {}
    for one in read(table.drop(columns=["code", "survey", "tfr_from"])):
        surveys.setdefault(one.location, {})[one.year or 0] = one.data.survey
    rows = []
    for location, by_year in surveys.items():
        for start, end in combinations(sorted(by_year), 2):
            first, later = by_year[start], by_year[end]
            predicted = forecasts(first, later)
            misses = {f"{name}_miss": tfr - later.tfr for name, tfr in predicted.items()}
            pair = {"location": location, "from_year": start, "years": end - start}
            rise = later.prevalence - first.prevalence
            use = {"rise": rise, "won_over": rise / (1 - first.prevalence)}
            rows.append(pair | use | predicted | misses)
    return pd.DataFrame(rows).round(4)


if __name__ == "__main__":
    trial(Path(sys.argv[1])).to_csv(RESULTS, index=False, lineterminator="\n")
