"""The figures of the pages that have no notebook."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from paperlib.inputs.chapters import chapter
from paperlib.locations import ROOT
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity
from paperlib.paper import figures
from paperlib.site import figure_files
from paperlib.site.links import SITE_ROOT

_AGE = "Age (years)"
_PRIMER = "primer-survival-net-maternity-growth-and-stable-ages"
_FINDINGS = "three-papers-printed-and-recomputed-results"


def primer_image() -> str:
    """The primer's figure and its downloads, as HTML."""
    alt = (
        "Four charts: survival falling with age; net maternity peaking in the twenties; Lotka's "
        "sum falling through 1 as the growth rate rises; and stable and stationary age shares."
    )
    image = f'<img src="{SITE_ROOT}figures/{_PRIMER}.png" alt="{alt}">'
    return f"<div>{image}{figure_files.links(SITE_ROOT, _PRIMER)}</div>"


def findings_files() -> str:
    """The downloads of the front page's figure, as HTML."""
    return figure_files.links(SITE_ROOT, _FINDINGS)


def write(site: Path) -> None:
    """Write the files of both figures."""
    primer, findings = _primer_figure(), ROOT / "book" / "findings.png"
    figure_files.write(site, _PRIMER, png=figures.png(primer), svg=figures.svg(primer))
    findings_svg = findings.with_suffix(".svg").read_text("utf-8")
    figure_files.write(site, _FINDINGS, findings_svg, findings.read_bytes())


def _primer_figure() -> Figure:
    """Draw the primer's four ideas for rural Varanasi."""
    rates = chapter("how-long").read().one().data
    women = rates.net_maternity
    life_table = rates.full_life_table()
    figure = figures.blank((7.5, 5.4))
    figure.set_layout_engine("constrained", hspace=0.08, wspace=0.05)
    axes = figure.subplots(2, 2)
    _draw_survival(axes[0, 0], life_table)
    _draw_net_maternity(axes[0, 1], women)
    _draw_lotkas_sum(axes[1, 0], women)
    _draw_stable_shares(axes[1, 1], life_table, women.growth_rate())
    return figure


def _draw_survival(ax: Axes, life_table: LifeTable) -> None:
    ax.plot(life_table.edges, life_table.lx)
    ax.fill_between(life_table.edges, life_table.lx, alpha=0.15)
    ax.set(title=f"Survival: the area is e₀ = {life_table.e0:.0f}", xlabel=_AGE, ylabel="p(a)")


def _draw_net_maternity(ax: Axes, women: NetMaternity) -> None:
    ax.stairs(women.births / women.width, women.edges, fill=True)
    title = f"Net maternity: the area is R₀ = {women.nrr:.2f}"
    ax.set(title=title, xlabel=_AGE, ylabel="p(a) m(a), per year")


def _draw_lotkas_sum(ax: Axes, women: NetMaternity) -> None:
    rate = women.growth_rate()
    trial_rates = np.linspace(-0.01, 0.05)
    ax.plot(trial_rates, women.tail(trial_rates))
    ax.axhline(1, color="C7", lw=1)
    ax.plot(rate, 1, "o", color="C1")
    ax.set(title=f"Lotka's sum is 1 at r = {rate:.3f}", xlabel="r (per year)", ylabel="Sum")


def _draw_stable_shares(ax: Axes, life_table: LifeTable, rate: float) -> None:
    groups = life_table.regrouped(np.arange(0, 101, 5))
    for growth, style in ((rate, "-"), (0, "--")):
        shares = 100 * groups.stable_shares(growth) / 5
        ax.plot(groups.edges[:-1] + 2.5, shares, style, label=f"r = {growth:.2g}")
    ax.set(title="Stable age distribution", xlabel=_AGE, ylabel="c(a), % per year of age")
    ax.legend()
