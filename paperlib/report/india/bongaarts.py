"""Bongaarts's proximate determinants: each survey's indices, and why fertility changed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from paperlib.models.determinants import Determinants
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report.india.surveys import (
    AGE_EDGES,
    UNDATED,
    outside_marriage,
)
from paperlib.report.report import Report


def determinants(
    surveys: pd.DataFrame, infecund_months: Any = 1.5, abortions: Any = 0.0
) -> Determinants:
    """Bongaarts's indices for each year of a `survey_table`."""
    wives = surveys["women"] * surveys["married"]
    users = (wives * surveys["using"]).sum().to_numpy()
    protected = (wives * surveys["protected"]).sum().to_numpy()
    prevalence = users / wives.sum().to_numpy()
    effectiveness = np.divide(protected, users, out=np.ones(users.size), where=users > 0)
    return Determinants.from_rates(
        AGE_EDGES[: len(surveys)],
        surveys["asfr"].T,
        surveys["married"].T,
        prevalence,
        effectiveness.clip(0, 1),
        infecund_months,
        abortions,
    )


def proximate(report: Report, surveys: pd.DataFrame, infecund_months: Any, abortions: Any) -> None:
    """Show Bongaarts's indices, with infecundity and abortion if they are given for each survey."""
    years = surveys["asfr"].columns
    given = {}
    left_out = []
    if infecund_months is None:
        left_out.append("infecundity")
    else:
        given["infecund_months"] = infecund_months
    if abortions is None:
        left_out.append("abortion")
    else:
        given["abortions"] = abortions
    _require_a_value_for_each_survey(report, given, len(years))
    try:
        by_year = determinants(surveys, **given)
    except ValueError:
        _leave_out(report, surveys, left_out, "his model leaves no births at so much use")
        return
    if outside_marriage(surveys).any(axis=None):  # the index of marriage needs births per wife
        by_year = replace(by_year, marriage=by_year.marriage * np.nan)
    names = [name for name in by_year.indices if name not in left_out]
    report.say(
        """Bongaarts's model (1978) takes fertility to be what is left of a maximum after each check
        on it, such as time spent outside marriage and the use of contraception."""
    )
    change = indices(report, years, by_year, names)
    _compare_with_ages(report, surveys, by_year)
    _say_what_is_left_out(report, left_out)
    if given and len(years) > 1 and not np.isnan(change["marriage"]):
        _split_by_indices(report, surveys, change)


def _compare_with_ages(page: Writer, surveys: pd.DataFrame, by_year: Determinants) -> None:
    """Set the last survey's index of contraception beside the one that its ages give, if apart."""
    year = surveys["asfr"].columns[-1]
    plain = by_year.indices["contraception"][-1]
    by_age = (
        surveys["asfr"][year].sum() / (surveys["asfr"] / (1 - surveys["protected"]))[year].sum()
    )
    if abs(plain - by_age) >= 0.01:
        page.say(
            """The index of contraception, {plain:.2f} in the last row, counts users of all ages
            alike, however few births their age has. Worked age by age, contraception leaves
            {by_age:.2f} of the births.""",
            plain=plain,
            by_age=by_age,
        )


def _split_by_indices(page: Writer, surveys: pd.DataFrame, change: Mapping[str, float]) -> None:
    """Draw the change by index."""
    first, last = surveys["asfr"].columns[[0, -1]]
    causes(page, change, first, last)
    page.say(
        """This second split brings in what you gave of infecundity or abortion. It is a rougher
        model, which counts users of all ages alike, so its parts differ from those worked age by
        age. The unexplained part holds whatever the indices leave out, and errors in the
        surveys."""
    )


def _leave_out(page: Writer, surveys: pd.DataFrame, left_out: list[str], reason: str) -> None:
    """Say why there are no indices, and save their tables with nothing in place of them."""
    page.say(
        "Bongaarts's indices of the checks on fertility are left out, since {reason}.",
        reason=reason,
    )
    _say_parameters_are_idle(page, left_out)
    checks = ("marriage", "contraception", "infecundity", "abortion")
    names = [name for name in checks if name not in left_out]
    tfr = 5 * surveys["asfr"].sum()
    empty = dict.fromkeys([*names, "potential"], np.nan)
    page.save("indices", {"year": tfr.index, "tfr": tfr.to_numpy(), **empty})
    page.save("causes", {"cause": [*names, "unexplained"], "change": np.nan})


def _say_parameters_are_idle(page: Writer, left_out: list[str]) -> None:
    if len(left_out) < 2:
        page.say("The answer at the top does not use `infecund_months` or `abortions`.")


def _require_a_value_for_each_survey(
    report: Report, parameters: Mapping[str, Any], survey_count: int
) -> None:
    for name, values in parameters.items():
        report.require(
            np.size(values) in (1, survey_count),
            f"{name} has {np.size(values)} values. Give one, or one for each of the {survey_count} "
            "surveys, earliest first.",
        )


def _say_what_is_left_out(page: Writer, names: list[str]) -> None:
    if len(names) == 2:
        page.say(
            """The table leaves out abortion, and the infecundity that follows a birth; the
            parameters `abortions` and `infecund_months` can add them."""
        )
    elif names:
        page.say("The table leaves out {name}; the parameters below can add it.", name=names[0])


def indices(
    page: Writer, years: Any, found: Determinants, given: Iterable[str]
) -> dict[str, float]:
    """Show the `given` indices for each year; return the change in TFR, first to last, by cause."""
    names = list(given)
    titles = {"year": "Year", "tfr": "TFR|.2f"}
    titles |= {name: f"{name.capitalize()}|.2f" for name in names}
    if not isinstance(page, Report):  # it is a remainder, which a user would take for a finding
        titles["potential"] = "TFR without them|.1f"
    if list(years) == [UNDATED]:
        del titles["year"]
    caption = "The share of births that each check leaves: 1 means that it has no effect."
    page.table("indices", caption, _index_columns(years, found, names), titles)
    return _save_indices(page, years, found, names)


def _index_columns(years: Any, by_year: Determinants, names: list[str]) -> dict[str, Any]:
    by_index = {name: np.broadcast_to(by_year.indices[name], len(years)) for name in names}
    return {"year": years, "tfr": by_year.tfr, **by_index, "potential": by_year.potential}


def _save_indices(
    page: Writer, years: Any, by_year: Determinants, names: list[str]
) -> dict[str, float]:
    """Save the indices, and the change in TFR by cause; return that change."""
    page.save("indices", _index_columns(years, by_year, names))
    change = by_year[-1].change_since(by_year[0])
    by_cause = {name: float(change[name]) for name in [*names, "unexplained"]}
    page.save("causes", {"cause": list(by_cause), "change": list(by_cause.values())})
    return by_cause


def causes(page: Writer, change: Mapping[str, float], first: Any, last: Any) -> None:
    """Draw the parts of a change in total fertility."""
    names = [name.capitalize() for name in change]
    parts = [float(part) for part in change.values()]
    colours = ["C7" if name == "unexplained" else "C0" for name in change]
    ax = page.axes("Change in births per woman", "", size=(7, 0.9 + 0.42 * len(parts)))
    bars = ax.barh(names, parts, color=colours)
    ax.bar_label(bars, [text.format_value(part, "+.2f") for part in parts], padding=3)
    ax.axvline(0, color="black", lw=0.8)
    x_limit = max(0.1, 1.25 * max(abs(part) for part in parts))
    ax.set(xlim=(-x_limit, x_limit), ylim=(len(parts) - 0.4, -0.6))
    caption = f"The change in total fertility from {first} to {last}, split among those checks."
    page.figure(ax, "causes", caption, f"Bar chart. {caption}")
