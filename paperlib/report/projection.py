"""The report on a change to replacement fertility."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from paperlib.inputs.rates import Rates
from paperlib.models.arrays import Floats
from paperlib.models.leslie import Leslie
from paperlib.models.life_table import LifeTable
from paperlib.models.maternity import NetMaternity
from paperlib.models.projection import (
    birth_factor,
    birth_path,
    counted_renewal,
    male_population,
    population_size,
    stable_momentum,
)
from paperlib.models.tabular import steady
from paperlib.paper.model_tables import model_life_table
from paperlib.paper.writer import Writer
from paperlib.report.report import Report
from paperlib.report.shared.momentum import starting_population
from paperlib.report.shared.premises import (
    NO_MIGRATION,
    SAME_SURVIVAL,
)

_TITLE = "Where would the number of women in {place} level off, at replacement fertility?"

_HOW = {
    "abrupt": """fertility changes at once and for good, in proportion at every age (if it changed
        most at the older ages, as in the paper, the final figure would be {other:.2f})""",
    "gradual": """fertility changes at once and for good, and most at the older ages (if all ages
        changed alike, as in the usual measure of momentum, the final figure would be
        {other:.2f})""",
}

_STEPS_A_YEAR = 4
"""The points that `renewal` gives for each year."""

_FORMULAS = {
    "exact": "Exact integral",
    "normal": "A1, normal",
    "gamma": "A2, gamma",
    "abrupt": "Abrupt change",
}
"""As they are saved. A report shows them by the names below."""
_FORMULAS_SHOWN = [
    "Change greatest at older ages: exact",
    "The same, with a normal curve for net maternity",
    "The same, with a gamma curve",
    "Change alike at all ages",
]


def levelling_off(
    report: Report, rates: Rates, fall: str, course: tuple[Floats, Floats, Floats], final: float
) -> None:
    """Say and draw where the number of women settles. `course` is as `renewal` returns it."""
    times, _, size = course
    nrr = steady(float(rates.net_maternity.nrr))
    rate = rates.net_maternity.growth_rate()
    other = _final_size(rates, "gradual" if fall == "abrupt" else "abrupt")
    report.first_screen(
        _TITLE,
        _where_it_settles(rates),
        [starting_population(rates), _HOW[fall], SAME_SURVIVAL, NO_MIGRATION],
        changed=_change_to_replacement(nrr),
        final=final,
        other=other,
        years=times[-1],
        size=size[-1],
    )
    _draw_course(report, course, final)
    sizes = {"final_size": final, "final_size_gradual": other if fall == "abrupt" else final}
    report.headline(r=rate, size=size[-1], **sizes, tfr=rates.tfr)


def _at_replacement(nrr: float) -> bool:
    return abs(nrr - 1) < 0.005


def _change_to_replacement(nrr: float) -> str:
    if _at_replacement(nrr):
        return "stayed at replacement"
    if nrr > 1:
        return "fell to replacement now"
    return "rose to replacement now"


def _where_it_settles(rates: Rates) -> str:
    if rates.counts_women:
        return """If fertility in {place} {changed}, the number of women would level off at
            **{final:.2f} times its present size**. After {years:g year} it would be {size:.2f}
            times that present size."""
    return """The file for {place} does not count women, so the answer is for a **model
        population** with its rates, and the real one may be far from it. If fertility {changed},
        the model's women would number {size:.2f} times as many after {years:g year}, and level off
        at **{final:.2f} times their present number**."""


def _final_size(rates: Rates, fall: str) -> float:
    women, table = rates.net_maternity, rates.full_life_table()
    if not rates.counts_women:
        return stable_momentum(women, table, fall)
    counted = rates.age_shares(Leslie.from_schedule(women, table))
    *_, final = counted_renewal(women, table, counted, years=1, fall=fall)
    return final


def _draw_course(page: Writer, course: tuple[Floats, Floats, Floats], final: float) -> None:
    times, births, size = course
    ax = page.axes("Years since the change", "Relative to the start", size=(7, 2.7))
    ax.plot(times, size, label="Women")
    ax.plot([0, *times], [1, *births], "--", label="Births")
    ax.axhline(final, color="C7", lw=1, ls=":", label="Final number of women")
    ax.set_ylim(0, 1.1 * max(final, size.max(), births.max()))
    ax.legend(loc="lower right", ncols=3)
    caption = "Births and women after the change to replacement fertility."
    page.figure(ax, "renewal", caption, f"Line chart by year. {caption}")


def men(
    page: Writer, rates: Rates, course: tuple[Floats, Floats, Floats], male_e0: float | None
) -> None:
    """Add men to a projection of women, by the ratios of births and of life expectancies."""
    years, births, women = (values[::_STEPS_A_YEAR] for values in course)
    female_e0 = rates.full_life_table().e0
    source = "`male_e0`"
    if male_e0 is None:
        male_e0 = _matching_male_e0(female_e0)
        source = "by the gap between the sexes in the South model tables; set `male_e0`"
    boys_per_girl = 1 / rates.share_female - 1
    males = male_population(women, boys_per_girl, male_e0, female_e0)
    page.save("renewal", {"year": years, "births": births, "women": women, "men": males})
    page.say(
        "Women's life expectancy is {female_e0:.1f}. If men's is {male_e0:.1f} "
        f"({source}), "
        """and {boys_per_girl:.2f} boys are born per girl, men would number about {men:.2f} times
        today's women after {years:g year}. Scaling by those two ratios is exact only once the
        population is stationary.""",
        boys_per_girl=boys_per_girl,
        male_e0=male_e0,
        female_e0=female_e0,
        men=males[-1],
        years=years[-1],
    )


def _matching_male_e0(female_e0: float) -> float:
    """Men's life expectancy, if it lags women's as it does in the nearest South model table."""
    level = np.clip((female_e0 - 17.5) / 2.5, 1, 25)
    female_table = model_life_table("south", level, sex="female")
    male_table = model_life_table("south", level, sex="male")
    return female_e0 - female_table.e0 + male_table.e0


def closed_forms(page: Writer, women: NetMaternity, table: LifeTable, shown: bool = True) -> None:
    """Show the first years by each of the formulas, which start from the stable population."""
    factors = {formula: birth_factor(women, formula) for formula in _FORMULAS}
    times = np.append(np.arange(5, women.first_age, 5), women.first_age)
    rows = _sizes_by_formula(women, table, factors, times)
    if shown:
        titles = {"model": "Model", "factor": "Factor on births, q|.4f", "error": "Error in q|.2%"}
        for time in times:
            titles[f"size_{time:g}"] = f"Size at {time:g} years|.4f"
        page.table(
            "models",
            "The first years by the formulas below, for a population that is stable at the start.",
            [row | {"model": name} for row, name in zip(rows, _FORMULAS_SHOWN, strict=True)],
            titles,
        )
    page.save("models", rows)
    page.save("birth_paths", _births_by_formula(women, factors))


def _sizes_by_formula(
    women: NetMaternity, table: LifeTable, factors: Mapping[str, float], times: Floats
) -> list[dict[str, object]]:
    rate = women.growth_rate()
    share_under = table.share_under(times, rate)
    rows = []
    for formula, factor in factors.items():
        error = np.nan if formula == "abrupt" else factor / factors["exact"] - 1
        row = {"model": _FORMULAS[formula], "factor": factor, "error": error}
        sizes = population_size(factor, rate, times, share_under, women.first_age)
        for time, size in zip(times, sizes, strict=True):
            row[f"size_{time:g}"] = size
        rows.append(row)
    return rows


def _births_by_formula(women: NetMaternity, factors: Mapping[str, float]) -> dict[str, np.ndarray]:
    years = np.arange(int(women.first_age) + 1)
    columns: dict[str, np.ndarray] = {"year": years}
    for formula, factor in factors.items():
        columns[formula] = birth_path(factor, women.growth_rate(), years, women.first_age)
    return columns
