"""The first figure of a plan's report."""

from __future__ import annotations

import numpy as np

from paperlib.models.plan import Course
from paperlib.models.planning import Outcome
from paperlib.paper.writer import Writer


def draw_course(page: Writer, course: Course, unchanged: Course) -> None:
    """Draw the users of each year beside those if use stays as it is, and the acceptors."""
    size, unit = _unit(course.users.max())
    years = np.arange(course.users.size)
    ax = page.axes("Years from now", unit, size=(7, 2.9))
    ax.plot(years, course.users / size, label="Users")
    if not np.allclose(course.users, unchanged.users):
        ax.plot(
            years, unchanged.users / size, "--", color="C7", label="Users if use stays as it is"
        )
    if not np.isnan(course.acceptors[0]):
        acceptors = course.acceptors[:-1] / size
        ax.bar(years[:-1] + 0.5, acceptors, color="C1", label="Acceptors in the year")
    ax.locator_params(axis="x", integer=True)
    ax.figure.legend(loc="outside upper center", ncols=3)
    page.figure(
        ax,
        "course",
        "Users at the start of each year, and the acceptors needed during it.",
        "A line of users by year, above bars of each year's acceptors.",
    )


def _unit(largest: float) -> tuple[float, str]:
    if largest >= 1e6:
        return 1e6, "Wives (millions)"
    if largest >= 1e4:
        return 1e3, "Wives (thousands)"
    return 1, "Wives"


def draw_floor(page: Writer, outcome: Outcome) -> None:
    """Draw a target that is out of reach, beside the lowest TFR that contraception can bring."""
    ax = page.axes("Total fertility rate", "", size=(7, 2.2))
    names = ["Target", f"Every wife from {outcome.start_age:g} uses a method", "Today"]
    rates = [outcome.target_tfr, outcome.lowest_tfr, outcome.unchanged.tfr[0]]
    ax.bar_label(ax.barh(names, rates, color=["C1", "C5", "C0"]), fmt="%.2f", padding=3)
    ax.margins(x=0.1)
    caption = "Total fertility today, at its lowest, and at the target."
    page.figure(ax, "answer", caption, f"A bar chart. {caption}")
