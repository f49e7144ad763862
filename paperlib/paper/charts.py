"""The figures that both parts of a notebook draw. Each takes the `Paper` or `Report` first."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from paperlib.models.arrays import Floats
from paperlib.models.leslie import Leslie
from paperlib.models.plan import Course
from paperlib.paper import text
from paperlib.paper.writer import Writer


def curves(
    page: Writer,
    name: str,
    caption: str,
    axes: tuple[str, str],
    found: Mapping[Any, pd.Series],
    models: Mapping[Any, pd.Series],
    height: float = 3.4,
) -> None:
    """Draw what was `found` in solid lines, and what `models` give in broken ones."""
    x_label, y_label = axes
    lines = {**found, **models}
    styles = ["o-", "s-", "^-", "v-", "D-"][: len(found)] + ["--", ":", "-."]
    ax = page.axes(x_label, y_label, size=(7, height))
    for label, style in zip(lines, styles, strict=False):
        ax.plot(lines[label].index, lines[label], style, ms=5, label=str(label))
    if all(line.min() >= 0 for line in lines.values()):
        ax.set_ylim(0)
    else:
        ax.axhline(0, color="black", lw=0.8)
    if all(pd.api.types.is_numeric_dtype(line.index) for line in lines.values()):
        ax.locator_params(axis="x", integer=True)
    ax.figure.legend(loc="outside right center")
    page.figure(ax, name, caption, f"Line chart of {y_label.lower()} by {x_label.lower()}.")


def bars(
    page: Writer, name: str, caption: str, axis: str, values: Mapping[str, float], spec: str
) -> None:
    """Draw a bar for each value, labelled in the format `spec`. The last has its own colour."""
    scale = 100 if spec.endswith("%") else 1
    ax = page.axes(axis, "", size=(7, 1.1 + 0.42 * len(values)))
    colours = ["C0"] * (len(values) - 1) + ["C1"]
    drawn = ax.barh(list(values), [scale * value for value in values.values()], color=colours)
    ax.bar_label(drawn, [text.format_value(value, spec) for value in values.values()], padding=3)
    ax.axvline(0, color="black", lw=0.8)
    ax.margins(x=0.18)
    ax.invert_yaxis()
    page.figure(ax, name, caption, f"Bar chart. {text.unwrapped(caption)}")


def course(page: Writer, planned: Course, unchanged: Course) -> None:
    """Draw the users of each year beside those if use stays as it is, and the acceptors."""
    units = {1e6: "Wives (millions)", 1e3: "Wives (thousands)"}
    size = next((size for size in units if planned.users.max() >= 2 * size), 1)
    years = np.arange(planned.users.size)
    ax = page.axes("Years from now", units.get(size, "Wives"), size=(7, 2.9))
    ax.plot(years, planned.users / size, label="Users")
    if not np.allclose(planned.users, unchanged.users):
        label = "Users if use stays as it is"
        ax.plot(years, unchanged.users / size, "--", color="C7", label=label)
    caption = "Users at the start of each year."
    if not np.isnan(planned.acceptors[0]):
        acceptors = planned.acceptors[:-1] / size
        ax.bar(years[:-1] + 0.5, acceptors, color="C1", label="Acceptors in the year")
        caption = "Users at the start of each year, and the acceptors needed during it."
    ax.set_ylim(0)
    ax.locator_params(axis="x", integer=True)
    ax.figure.legend(loc="outside upper center", ncols=3)
    page.figure(ax, "course", caption, f"Chart by year. {caption}")


def growth_path(page: Writer, path: Floats, rates: Mapping[str, float]) -> None:
    """Draw growth in each five years of a projection's `path`, beside some constant `rates`."""
    growth = np.diff(np.log(path.sum(axis=1))) / 5
    ax = page.axes("Years from the start", "Growth (% a year)", size=(7, 2.9))
    ax.stairs(100 * growth, 5 * np.arange(len(path)), baseline=None, lw=2, label="Projected")
    styles = [{"color": "C1", "ls": "--"}, {"color": "C7", "ls": ":"}]
    for label, style in zip(rates, styles, strict=False):
        ax.axhline(100 * rates[label], label=label, **style)
    ax.figure.legend(loc="outside upper center", ncols=3)
    page.figure(
        ax,
        "growth",
        "Growth of the number of women in each five years.",
        "Step chart of the projected growth rate over time, with lines for the long-run rates.",
    )


def pyramids(page: Writer, model: Leslie, start: Floats) -> None:
    """Draw the women by age as `model` projects them from `start`."""
    path, stable = model.project(start, steps=20), model.stable_shares()
    edges = np.append(model.age, model.age[-1] + 5)
    panels = page.axes("% of women", "Age (years)", panels=4, size=(7, 3.4))
    for ax, year in zip(panels, (0, 15, 40, 100), strict=True):
        women = path[year // 5]
        ax.stairs(100 * women / women.sum(), edges, orientation="horizontal", fill=True, color="C5")
        ax.stairs(100 * stable, edges, orientation="horizontal", color="black", lw=1)
        ax.set_title(f"Year {year}")
        ax.sharex(panels[0])
    rate = text.format_value(model.growth_rate(), ".2%")
    page.figure(
        panels[0],
        "pyramids",
        f"""Women by age, as projected with a lasting growth rate of {rate} a year. The outline is
        the stable population that they approach, and the top step holds all who are
        {model.age[-1]:g} or over.""",
        "Four half pyramids, for years 0, 15, 40 and 100, which approach a common outline.",
    )


def growth_over_time(page: Writer, years: pd.DataFrame) -> None:
    """Draw one place's intrinsic growth `r` and its `natural_increase`, by `year`."""
    rates = 100 * years.set_index(years["year"].astype(int))[["r", "natural_increase"]]
    names = {"r": "Intrinsic", "natural_increase": "Natural increase"}
    found = {names[name]: rates[name] for name in rates if rates[name].notna().any()}
    caption = (
        "Intrinsic growth over time, and the natural increase of women where they are counted."
    )
    curves(page, "growth", caption, ("Year", "Growth (% a year)"), found, {}, height=3.2)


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
            names[place],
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


def flow(
    page: Writer,
    name: str,
    caption: str,
    boxes: Mapping[str, tuple[float, float]],
    arrows: Mapping[tuple[str, str], str],
) -> None:
    """Draw `boxes` of text at their places, with labelled `arrows` from one to another."""
    ax = page.axes("", "", size=(7, 3.3))
    ax.set_axis_off()
    style = {"boxstyle": "round,pad=0.5", "fc": "#e6f1f8", "ec": "C0"}
    drawn = {
        one: ax.text(*at, one, ha="center", va="center", bbox=style) for one, at in boxes.items()
    }
    for (start, end), label in arrows.items():
        ends = {"patchA": drawn[start].get_bbox_patch(), "patchB": drawn[end].get_bbox_patch()}
        bend = 0.25 * ((end, start) in arrows)
        line = {"arrowstyle": "-|>", "color": "black", "connectionstyle": f"arc3,rad={bend}"}
        ax.annotate("", boxes[end], boxes[start], arrowprops=line | ends)
        (x, y), (dx, dy) = boxes[start], np.subtract(boxes[end], boxes[start])
        middle = x + dx / 2, y + dy / 2 - 1.1 * bend * np.sign(dx)
        white = {"fc": "white", "ec": "none", "pad": 1}
        ax.text(*middle, label, ha="center", va="center", size=10, bbox=white, zorder=5)
    xs, ys = zip(*boxes.values(), strict=True)
    ax.set(xlim=(min(xs) - 0.4, max(xs) + 0.4), ylim=(min(ys) - 0.3, max(ys) + 0.4))
    steps = "; ".join(f"{start} to {end}: {label}" for (start, end), label in arrows.items())
    page.figure(ax, name, caption, f"Flow diagram. {' '.join(steps.split())}.")
