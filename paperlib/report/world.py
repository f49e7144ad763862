"""The report on whether a population is stable, beside other years and other places."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from paperlib.inputs.populations import Population
from paperlib.inputs.rates import Rates
from paperlib.models.leslie import Leslie
from paperlib.models.life_table import LifeTable
from paperlib.models.policy import Policy
from paperlib.models.projection import birth_factor, stable_momentum
from paperlib.models.tabular import steady
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report.report import Report
from paperlib.report.shared.columns import filled_columns
from paperlib.report.shared.fertility_alone import BEHIND_LONG_RUN_GROWTH, draw_fertility


def stability(
    populations: Iterable[Population],
    target_rate: float,
    start_age: float,
    effectiveness: float | None = None,
) -> pd.DataFrame:
    """Return a row for each population: its stable and observed growth, momentum and policy I."""
    return pd.DataFrame(
        {
            "location": population.location,
            "year": population.year,
            **measures(population.data, target_rate, start_age, effectiveness),
        }
        for population in populations
    )


def measures(
    rates: Rates, target_rate: float, start_age: float, effectiveness: float | None = None
) -> dict[str, Any]:
    """Return one population's row. What needs counts of women at all ages is NaN without them."""
    women = rates.net_maternity
    table = rates.full_life_table()
    needed = rates.goal(target_rate, None, effectiveness).needed(Policy.start_at(start_age))
    exact_factor = birth_factor(women, "exact")
    gamma_factor = birth_factor(women, "gamma") if women.variance > 0 else np.nan
    return {
        "tfr": rates.tfr,
        "nrr": women.nrr,
        "r": women.growth_rate(),
        **_measures_of_counted_women(rates, table),
        "stable_momentum": stable_momentum(women, table),
        "users_needed": needed.share,
        "status": str(needed.status),
        "a1_error": birth_factor(women, "normal") / exact_factor - 1,
        "a2_error": gamma_factor / exact_factor - 1,
        "lowest_rate": needed.lowest_rate,
    }


def _measures_of_counted_women(rates: Rates, table: LifeTable) -> dict[str, float]:
    if not rates.census:
        return {"natural_increase": np.nan, "momentum": np.nan}
    edges, _ = rates.census
    model = Leslie.from_schedule(rates.net_maternity, table, open_age=min(edges[-2], 100))
    women = rates.women_by_age(model.age)
    death_rates = -np.diff(table.survivors(model.age), append=0) / model.nLx
    return {
        "natural_increase": (model.maternity - death_rates) @ women / women.sum(),
        "momentum": model.momentum(women),
    }


def is_it_stable(report: Report, own: pd.Series, years: pd.DataFrame, tolerance: float) -> None:
    """Say whether a population, a row of `stability`, grows as a stable one would."""
    gap = steady(float(own["natural_increase"] - own["r"]))
    report.first_screen(
        "Is {place} growing at the rate that its fertility and survival imply?",
        _verdict(gap, tolerance),
        BEHIND_LONG_RUN_GROWTH,
        points=100 * tolerance,
        **own,
    )
    if not (report.is_default("target_rate") and report.is_default("start_age")):
        _answer_the_target(report, own)
    if years["year"].nunique() > 1:
        growth_over_time(report, years)
    elif np.isnan(gap) and not np.isnan(own["tfr"]):
        draw_fertility(report, report.rates.survey, "Replacement", 1 / own["nrr"])
    else:
        _draw_growth_in_one_year(report, own)
    if not np.isnan(gap):
        report.say(
            """At replacement fertility, the number of women would settle at {momentum:.2f} times
            its present size.""",
            momentum=own["momentum"],
        )
    report.headline(**own[["nrr", "r", "natural_increase", "momentum", "tfr", "lowest_rate"]])


def _answer_the_target(report: Report, own: pd.Series) -> None:
    """The chapter's question has no target, but a user who sets one is asking about it."""
    sentences = {
        "already met": "The target, growth of at most {target_rate:.2%}, is met in the long run.",
        "out of reach": "Growth of {target_rate:.2%} is out of reach from age {start_age:g}.",
        "reachable": """For long-run growth of {target_rate:.2%} a year, {share:.1%} of the
            non-users from age {start_age:g} must start.""",
    }
    given = {name: report.run.parameters[name] for name in ("target_rate", "start_age")}
    report.add_to_answer(sentences[own["status"]], share=own["users_needed"], **given)


def _verdict(gap: float, tolerance: float) -> str:
    long_run = """In {place}, fertility and survival imply **long-run (intrinsic) growth of
        {r:.2%}** a year."""
    return f"{long_run} {_growth_today(gap, tolerance)}"


def _growth_today(gap: float, tolerance: float) -> str:
    if np.isnan(gap):
        return "Its growth today cannot be known without counts of `women` at all ages."
    if gap > tolerance:
        return """Among today's women, births less the life table's deaths give
            {natural_increase:.2%}, so the population is **not stable**: its ages make
            growth higher than in the long run."""
    if gap < -tolerance:
        return """Among today's women, births less the life table's deaths give
            {natural_increase:.2%}, so the population is **not stable**: its ages make
            growth lower than in the long run."""
    return """Among today's women, births less the life table's deaths give {natural_increase:.2%},
        within {points:g} points of that, though this alone does not show that its ages are
        stable."""


def _draw_growth_in_one_year(page: Writer, row: pd.Series) -> None:
    rates = pd.Series({"Long-run": row["r"], "Natural increase": row["natural_increase"]}).dropna()
    ax = page.axes("Growth (% a year)", "", size=(7, 2))
    bars = ax.barh(rates.index, 100 * rates, 0.5, color=["C0", "C1"])
    ax.bar_label(bars, [text.format_value(rate, ".2%") for rate in rates], padding=3)
    ax.axvline(0, color="black", lw=0.8)
    x_limit = max(1, 140 * rates.abs().max())
    ax.set(xlim=(-x_limit, x_limit), ylim=(len(rates) - 0.4, -0.6))
    page.figure(ax, "growth", "The yearly rate of growth.", "Bar chart of the growth rate.")


def growth_over_time(page: Writer, years: pd.DataFrame) -> None:
    """Draw one place's intrinsic and observed growth, from its rows of `stability`."""
    dates = years["year"].astype(int)
    ax = page.axes("Year", "Growth (% a year)", size=(7, 3.2))
    ax.plot(dates, 100 * years["r"], "o-", label="Intrinsic")
    if years["natural_increase"].notna().any():
        ax.plot(dates, 100 * years["natural_increase"], "s--", label="Natural increase")
        caption = "Intrinsic growth and the natural increase of women, over time."
        alt = "Line chart by year. Intrinsic growth and natural increase are drawn."
    else:
        caption = "Intrinsic growth over time."
        alt = "Line chart by year. Intrinsic growth rates are drawn."
    ax.axhline(0, color="black", lw=0.8)
    ax.locator_params(axis="x", integer=True)
    ax.legend()
    page.figure(ax, "growth", caption, alt)


def history(page: Writer, years: pd.DataFrame) -> None:
    """Show one place's rows of `stability`, without the columns that are empty."""
    titles = {
        "year": "Year",
        "tfr": "TFR|.2f",
        "nrr": "R₀|.2f",
        "r": "Intrinsic|.2%",
        "natural_increase": "Natural increase|.2%",
        "momentum": "Momentum|.2f",
        "stable_momentum": "Momentum if stable|.2f",
        "users_needed": "Users needed|.0%",
        "status": "Target",
    }
    caption = "Growth, momentum, and the share of non-users who must start to meet the target."
    page.table("history", caption, years, filled_columns(years, titles))


def growth_by_place(page: Writer, places: pd.DataFrame, focus: str) -> None:
    """Draw observed against intrinsic growth, naming `focus` and the places that stand out."""
    counted_places = places.dropna(subset="natural_increase")
    names = counted_places["location"]
    intrinsic = 100 * counted_places["r"]
    observed = 100 * counted_places["natural_increase"]
    gap = observed - intrinsic
    rows_to_name = [
        intrinsic.idxmax(),
        intrinsic.idxmin(),
        observed.idxmin(),
        gap.idxmax(),
        gap.idxmin(),
        *names.index[names == focus],
    ]
    ax = page.axes("Intrinsic growth (% a year)", "Natural increase (% a year)", size=(7, 4.4))
    scatter(ax, intrinsic, observed, names[rows_to_name].to_dict())
    ax.axline((0, 0), slope=1, color="C7", lw=1, ls="--", label="Stable")
    ax.legend(loc="lower right")
    page.figure(
        ax,
        "places",
        "Natural increase against intrinsic growth; each point is a place.",
        "Scatter plot of natural increase against intrinsic growth; stable places lie on a line.",
    )


def scatter(ax: Any, x: pd.Series, y: pd.Series, names: Mapping[Any, str], **style: Any) -> None:
    """Draw a point for each place, and name those whose index is a key of `names`."""
    default_style = {"s": 18, "alpha": 0.7, "lw": 0}
    ax.scatter(x, y, **(default_style | style))
    across = _from_0_to_1(x)
    up = _from_0_to_1(y)
    labels: list[tuple[float, float]] = []
    for place in sorted(names, key=lambda place: up[place]):
        height = _clear_height(across[place], up[place], labels)
        labels.append((across[place], height))
        near_right_edge = across[place] > 0.7
        ax.annotate(
            names[place].replace("_", " "),
            (x[place], y[place]),
            (-9 if near_right_edge else 9, 7 + 200 * (height - up[place])),
            textcoords="offset points",
            ha="right" if near_right_edge else "left",
            fontsize=9,
            bbox={"facecolor": "white", "alpha": 0.7, "lw": 0, "pad": 1},
            arrowprops={"arrowstyle": "-", "lw": 0.6, "shrinkA": 0, "shrinkB": 1},
        )
    ax.margins(0.08)


def _from_0_to_1(values: pd.Series) -> pd.Series:
    spread = values.max() - values.min()
    return (values - values.min()) / (spread or 1)


def _clear_height(across: float, height: float, labels: list[tuple[float, float]]) -> float:
    """Raise a label from `height` until it is clear of the `labels` that are placed already."""
    while any(abs(across - x) < 0.3 and abs(height - y) < 0.06 for x, y in labels):
        height += 0.02
    return height
