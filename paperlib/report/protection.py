"""The share of couples protected, beside the share of births prevented."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from paperlib.models.couples import Protection
from paperlib.paper import charts, text
from paperlib.report.views import View, filled_columns

if TYPE_CHECKING:
    from paperlib.report.report import Report

_MOST_GROUPS_SHOWN = 24


def _headline(report: Report, result: Protection) -> dict[str, Any]:
    return {
        "share_protected": result.share_protected,
        "standard_share": result.standard_share,
        "fall_in_births": result.fall_in_births,
        "tfr": report.rates.tfr if report.rates else np.nan,
    }


def _figure(report: Report, result: Protection) -> None:
    shares = {
        "Couples protected": result.share_protected,
        "The same, weighted by fertility": result.standard_share,
        "Births prevented": result.fall_in_births,
    }
    caption = """The share of couples protected, first with all couples alike and then with each
        group weighted by its fertility, beside the share of births prevented."""
    if np.isclose(result.standard_share, result.fall_in_births):
        caption += " The report's assumptions make the last two equal."
    charts.bars(report, "measures", caption, "Per cent", shares, ".1%")


def _explain(report: Report, result: Protection) -> None:
    measures = {
        "Plain share protected": result.share_protected,
        "Standard couples protected": result.standard_share,
        "Standard share times beta": result.adjusted_share,
        "Fall in births": result.fall_in_births,
    }
    report.save("measures", {"measure": list(measures), "value": list(measures.values())})
    couples = result.couples
    frame = pd.DataFrame(
        {
            "group": couples.names,
            "couples": couples.couples,
            "protected": couples.protected,
            "fertility": couples.fertility,
            "acceptor_fertility": couples.acceptor_fertility,
            "weight": couples.weights(result.standard),
        }
    )
    standard = text.escaped(couples.names[result.standard])
    caption = f"Births are per year, and a weight is a group's over those of the group {standard}."
    if report.rates and report.rates.survey.has_births_outside_marriage:
        frame[["fertility", "acceptor_fertility", "weight"]] = np.nan
        caption = "There are no births per couple, since many births must be outside marriage."
    report.save("groups", frame)
    if not np.allclose(couples.users, couples.protected):
        frame = frame.assign(users=couples.users)
    titles = {
        "group": "Group",
        "couples": "Couples|count",
        "users": "Using a method|count",
        "protected": "Protected|count",
        "fertility": "Births per couple if unprotected|.3f",
        "acceptor_fertility": "The same, for the protected|.3f",
        "weight": "Weight|.2f",
    }
    largest = frame.nlargest(_MOST_GROUPS_SHOWN, "couples").sort_index()
    which = "Couples by group."
    if len(largest) < len(frame):
        which = f"The largest {len(largest)} of {len(frame):,} groups."
    report.table("largest_groups", f"{which} {caption}", largest, filled_columns(frame, titles))


VIEWS = {Protection: View("protection", _headline, _figure, _explain)}
