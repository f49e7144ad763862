"""Where the number of women would settle at replacement, and what a projection starts from."""

from __future__ import annotations

import numpy as np

from paperlib.inputs.rates import Rates
from paperlib.models.arrays import Floats
from paperlib.models.leslie import Leslie
from paperlib.paper.writer import Writer
from paperlib.report.report import Report


def starting_population(rates: Rates) -> str:
    """The assumption that says which women a projection starts from."""
    if rates.census:
        return "the counted women are the whole female population"
    if rates.counts_women:
        return "the women at ages that the file does not count are estimated from those it does"
    return """today's women have the ages that the rates imply in the long run (if fertility was
        higher until lately they are younger, and will end more numerous: give `women` at all
        ages)"""


def momentum(page: Writer, rates: Rates, drawn: bool = False) -> None:
    """Say where the number of women would settle if fertility were at replacement."""
    if rates.life_table is None:
        page.say(
            """R₀ and growth need a life table (`--mortality`). Momentum needs one too, and is best
            found from `women` at all ages."""
        )
        return
    model = Leslie.from_schedule(rates.net_maternity, rates.full_life_table())
    start = rates.age_shares(model)
    if rates.counts_women:
        sentence = """With fertility at replacement from now on, the number of women would settle at
            {momentum:.2f} times its present size. This **momentum** is from the counted women."""
    else:
        sentence = """If today's women had the ages that these rates imply in the long run, then
            with fertility at replacement from now on their number would settle at {momentum:.2f}
            times its present size. Where fertility was higher until lately, the real **momentum**
            is greater; give `women` at all ages to find it."""
    page.say(sentence, momentum=model.momentum(start))
    if drawn:
        draw_sizes(page, model, rates.net_maternity.nrr, start, years=100)


def draw_sizes(page: Writer, model: Leslie, nrr: float, start: Floats, years: int) -> None:
    """Draw the number of women from `start` on, with fertility as it is and at replacement."""
    steps = years // 5
    times = 5 * np.arange(steps + 1)
    at_replacement = Leslie(model.nLx, model.maternity / nrr)
    ax = page.axes("Years from now", "Women, relative to today", size=(7, 2.9))
    ax.plot(times, model.project(start, steps).sum(axis=1), "-", label="Fertility as now")
    ax.plot(times, at_replacement.project(start, steps).sum(axis=1), "--", label="Replacement")
    ax.set_ylim(0)
    ax.legend()
    caption = "The number of women, with fertility as it is and at replacement."
    if isinstance(page, Report) and not page.rates.counts_women:
        caption += " They are a model population with these rates, and not the place's own."
    page.figure(ax, "sizes", caption, f"Line chart by year. {caption}")
