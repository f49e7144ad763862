"""The table of the couples by group."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from paperlib.models.couples import Couples
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report.couples.protection import protected_called, users_given
from paperlib.report.report import Report
from paperlib.report.shared.columns import filled_columns

_MOST_GROUPS_SHOWN = 24


def groups(page: Writer, names: Sequence[str], couples: Couples, standard: int) -> None:
    """Show the couples by group, with their weights against the `standard` group."""
    frame = pd.DataFrame(
        {
            "group": names,
            "couples": couples.couples,
            "protected": couples.protected,
            "fertility": couples.fertility,
            "acceptor_fertility": couples.acceptor_fertility,
            "weight": couples.weights(standard),
        }
    )
    if isinstance(page, Report) and page.rates and page.rates.survey.has_births_outside_marriage:
        frame[["fertility", "acceptor_fertility", "weight"]] = np.nan
    page.save("groups", frame)
    titles = {
        "group": "Group",
        "couples": "Couples|count",
        "users": "Using a method|count",
        "protected": f"{protected_called(page, couples).capitalize()}|count",
        "fertility": "Births per couple if unprotected|.3f",
        "acceptor_fertility": "The same, for the protected|.3f",
        "weight": "Weight|.2f",
    }
    caption = ["Couples by group."]
    if len(frame) > _MOST_GROUPS_SHOWN:
        caption = [f"The largest {_MOST_GROUPS_SHOWN} of {len(frame):,} groups."]
    if protected_called(page, couples) == "protected":
        del titles["users"]
    else:
        frame["users"] = users_given(page, couples)
        caption.append("The effectively protected are the users times an assumed effectiveness.")
    if frame["fertility"].notna().any():
        caption.append("Births are per year without protection.")
    if frame["fertility"].isna().any():
        caption.append("There are no births per couple, since many must be outside marriage.")
    else:
        standard_name = text.escaped(names[standard])
        caption.append(f"A weight is a group's fertility over that of the group {standard_name}.")
    largest = frame.nlargest(_MOST_GROUPS_SHOWN, "couples").sort_index()
    page.table("largest_groups", " ".join(caption), largest, filled_columns(frame, titles))
