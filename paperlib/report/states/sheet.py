"""What was read of a fact sheet: the place's surveys, and its mix of methods."""

from __future__ import annotations

import pandas as pd

from paperlib.inputs.fact_sheets.facts import Facts
from paperlib.models.contraception import MODERN, OTHER
from paperlib.report.report import Report
from paperlib.report.shared.columns import filled_columns

_METHODS = {
    "female_sterilised": "Female sterilisation",
    "male_sterilised": "Male sterilisation",
    "sterilised": "Sterilisation, sex not given",
    "iud": "IUD",
    "injectable": "Injectables",
    "implant": "Implants",
    "pill": "Pill",
    "condom": "Condom",
    "withdrawal": "Withdrawal",
    "rhythm": "Rhythm",
    "traditional": "Traditional, taken to be as effective as rhythm",
    MODERN: "Modern, not named",
    OTHER: "Method not given, with the effectiveness assumed",
}


def path_so_far(report: Report) -> pd.DataFrame:
    """The place's surveys, up to the one that the report starts from."""
    return pd.DataFrame(
        {
            "survey": survey.choice[1] or None,
            "tfr": survey.data.tfr,
            "prevalence": survey.data.using,
        }
        for survey in report.run.everyone
    )


def fact_sheet_read(report: Report, effectiveness: float) -> None:
    """Tabulate the place's surveys, and the methods of the last."""
    path = path_so_far(report)
    titles = {"survey": "Survey", "tfr": "TFR|.2f", "prevalence": "Wives using any method|.1%"}
    report.table("path", "Fertility and use so far.", path, filled_columns(path, titles))

    facts: Facts = report.data
    mix = {method: facts.mix[method] for method in _METHODS if method in facts.mix}
    if not mix:
        return
    of_method = facts.traits(effectiveness)
    methods = {
        "method": [_METHODS[method] for method in mix],
        "using": list(mix.values()),
        "effectiveness": [of_method[method].effectiveness for method in mix],
    }
    report.table(
        "methods",
        "The mix of methods in the survey that the answer starts from. Each user is counted once. "
        "The effectiveness is assumed, and is not the survey's.",
        methods,
        {"method": "Method", "using": "Wives|.1%", "effectiveness": "Effectiveness|.1%"},
    )
    if "modern" in facts.shares and "traditional" not in facts.shares:
        report.say("Traditional use is the use of any method less that of modern methods.")
