"""The table of the couples by group."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from paperlib.models.couples import Couples
from paperlib.models.survey import MOST_BIRTHS_A_WIFE
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report import not_to_wives
from paperlib.report.couples.protection import assumed_effectiveness, protected_called, users_given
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
    frame.loc[_is_not_credible(page, couples), ["fertility", "acceptor_fertility"]] = np.nan
    if not_to_wives.premise_fails(page):
        frame["weight"] = np.nan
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
        del titles["weight"]
        caption.append("Birth rates that cannot be those of these couples are left out.")
    elif couples.fertility[standard] > MOST_BIRTHS_A_WIFE:
        del titles["weight"]
    else:
        standard_name = text.escaped(names[standard])
        caption.append(f"A weight is a group's fertility over that of the group {standard_name}.")
    if (frame["fertility"] > MOST_BIRTHS_A_WIFE).any():
        caption.append(
            f"A rate above {MOST_BIRTHS_A_WIFE:g} is hardly credible: some of that group's births "
            "may be outside marriage, or its protection overstated."
        )
    if isinstance(page, Report) and not_to_wives.premise_fails(page):
        caption.append(f"The protected are counted as if {assumed_effectiveness(page)}.")
    largest = frame.nlargest(_MOST_GROUPS_SHOWN, "couples").sort_index()
    page.table("largest_groups", " ".join(caption), largest, filled_columns(frame, titles))


def _is_not_credible(page: Writer, couples: Couples) -> np.ndarray:
    """Mark the groups whose fertility, as the model has it, cannot be that of couples."""
    marked: np.ndarray = np.maximum(couples.fertility, couples.acceptor_fertility) > 1
    survey = not_to_wives.survey_of(page)
    if survey is not None:
        marked |= survey.births_beyond_marriage | not_to_wives.premise_fails(page)
    return marked
