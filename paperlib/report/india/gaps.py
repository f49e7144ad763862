"""The tables behind the answer: each survey's gap, and the parts of the change in fertility."""

from __future__ import annotations

import numpy as np
import pandas as pd

from paperlib.paper.writer import Writer
from paperlib.report.differences import difference_as_shown
from paperlib.report.india.prediction import credible
from paperlib.report.india.surveys import change_by_age, oldest_age
from paperlib.report.report import Report


def predictions(page: Writer, surveys: pd.DataFrame, predicted: pd.DataFrame) -> None:
    """Show the TFR that is `predicted` for each year beside the one found, at the same ages."""
    own = _starts_from_first_survey(surveys, predicted)
    predicted_tfr = 5 * credible(page, surveys, predicted, own).sum(skipna=False)
    observed_tfr = 5 * surveys["asfr"].loc[predicted.index].sum()
    frame = pd.DataFrame({"predicted_tfr": predicted_tfr, "observed_tfr": observed_tfr})
    frame["gap"] = frame["observed_tfr"] - frame["predicted_tfr"]
    titles = {
        "year": "Year",
        "predicted_tfr": "Predicted|.2f",
        "observed_tfr": "Found|.2f",
        "gap": "Gap|+.2f",
    }
    frame = frame.reset_index(names="year")
    if predicted_tfr.isna().all():
        page.save("predictions", frame)
        return
    caption = [f"Births a woman at ages 15 to {oldest_age(predicted)}."]
    if own:
        caption.append("The first survey is the starting point, so it has no gap.")
    else:
        caption.append(
            "For comparison only, the prediction borrows the fertility of wives in rural India in "
            "the 1950s, when few used a method. The gap may say more about them than about "
            "contraception here."
        )
    shown_gaps = [
        np.nan if np.isnan(expected) else difference_as_shown(found, expected, places=2)
        for found, expected in zip(observed_tfr, predicted_tfr, strict=True)
    ]
    page.table("predictions", " ".join(caption), frame.assign(gap=shown_gaps), titles)
    page.save("predictions", frame)
    if own and isinstance(page, Report) and predicted_tfr.iloc[[0, -1]].notna().all():
        _split_change(page, surveys, shown_gaps[-1])


def _split_change(page: Writer, surveys: pd.DataFrame, shown_gap: float) -> None:
    """Divide the change in total fertility by the prediction's own model, so that both agree."""
    first, last = surveys["asfr"].columns[[0, -1]]
    parts = change_by_age(surveys)
    found = 5 * surveys["asfr"].sum()
    gap = found[last] - found[first] - sum(parts.values())
    causes = ["Marriage", "Contraception", "All else (the gap)"]
    page.table(
        "causes_by_age",
        f"""The change in total fertility from {first} to {last}, worked age by age. Marriage and
        contraception share their joint effect equally, and the parts are rounded. Other ways of
        splitting the change can rank its causes differently.""",
        {"cause": causes, "change": [*parts.values(), shown_gap]},
        {"cause": "Change in", "change": "Births a woman|+.2f"},
    )
    page.save("causes_by_age", {"cause": causes, "change": [*parts.values(), gap]})


def _starts_from_first_survey(surveys: pd.DataFrame, predicted: pd.DataFrame) -> bool:
    """A prediction from the first of several surveys gives back that survey's own births."""
    first_year = predicted.columns[0]
    found = surveys["asfr"][first_year]
    gaps = (predicted[first_year] - found).dropna()
    return len(predicted.columns) > 1 and bool(np.allclose(gaps, 0))
