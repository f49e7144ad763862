"""Where the number of women levels off, how soon growth settles, and whether it has."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from paperlib.models import projection
from paperlib.models.goal import Chance, Needed
from paperlib.models.growth import Ages, Footing, Growth, Levelling, Settling, Stability
from paperlib.models.shortcuts import Shortcut
from paperlib.models.status import Status
from paperlib.models.survey import Survey
from paperlib.paper import charts, text
from paperlib.paper.model_tables import matching_male_e0
from paperlib.report.schedule import draw_fertility
from paperlib.report.users import in_words
from paperlib.report.views import View, filled_columns, needs_users

if TYPE_CHECKING:
    from paperlib.report.report import Report

_FORMULAS = {
    "exact": ("Exact integral", "Change greatest at older ages: exact"),
    "normal": ("A1, normal", "The same, with a normal curve for net maternity"),
    "gamma": ("A2, gamma", "The same, with a gamma curve"),
    "abrupt": ("Abrupt change", "Change alike at all ages"),
}
"""Each one's name in the saved table, and on the page."""
_STABILITY_TITLES = {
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


def _without_survival(report: Report, survey: Survey) -> dict[str, Any]:
    return dict.fromkeys(report.chapter.about["headline"], np.nan) | {"tfr": survey.tfr}


def _levelling_headline(report: Report, result: Levelling) -> dict[str, Any]:
    return {
        "r": result.growth.women.growth_rate(),
        "size": result.size[-1],
        "final_size": result.final,
        "final_size_gradual": result.final_if("gradual"),
        "tfr": report.rates.tfr,
    }


def _levelling_figure(report: Report, result: Levelling) -> None:
    ax = report.axes("Years since the change", "Relative to the start", size=(7, 2.7))
    ax.plot(result.times, result.size, label="Women")
    ax.plot([0, *result.times], [1, *result.births], "--", label="Births")
    ax.axhline(result.final, color="C7", lw=1, ls=":", label="Final number of women")
    ax.set_ylim(0, 1.1 * max(result.final, result.size.max(), result.births.max()))
    ax.legend(loc="lower right", ncols=3)
    caption = "Births and women after the change to replacement fertility."
    report.figure(ax, "renewal", caption, f"Line chart by year. {caption}")


def _explain_levelling(report: Report, result: Levelling, male_e0: float | None = None) -> None:
    women, female_e0 = result.growth.women, result.growth.table.e0
    report.save("schedule", {"age": women.age, "net_maternity": women.births})
    _closed_forms(report, result.growth)
    yearly = slice(None, None, round(1 / projection.STEP))
    male_e0, boys = male_e0 or matching_male_e0(female_e0), 1 / report.rates.share_female - 1
    men = projection.male_population(result.size, boys, male_e0, female_e0)
    course = {"year": result.times, "births": result.births, "women": result.size, "men": men}
    report.save("renewal", {name: values[yearly] for name, values in course.items()})
    report.tell("growth", "men", result, male_e0, boys, men[-1])


def _closed_forms(report: Report, growth: Growth) -> None:
    """The first years by each of the paper's formulas, which start from the stable population."""
    women, rate = growth.women, growth.women.growth_rate()
    first_age = women.first_age
    factors = {formula: projection.birth_factor(women, formula) for formula in _FORMULAS}
    times = np.append(np.arange(5, first_age, 5), first_age)
    share_under = growth.table.share_under(times, rate)
    rows = []
    for formula, factor in factors.items():
        error = np.nan if formula == "abrupt" else factor / factors["exact"] - 1
        sizes = projection.population_size(factor, rate, times, share_under, first_age)
        by_time = {f"size_{time:g}": size for time, size in zip(times, sizes, strict=True)}
        rows.append({"model": _FORMULAS[formula][0], "factor": factor, "error": error, **by_time})
    titles = {"model": "Model", "factor": "Factor on births, q|.4f", "error": "Error in q|.2%"}
    titles |= {f"size_{time:g}": f"Size at {time:g} years|.4f" for time in times}
    if growth.ages is Ages.STABLE:
        shown = pd.DataFrame(rows).assign(model=[words for _, words in _FORMULAS.values()])
        report.table("models", "The first years, by the formulas below.", shown, titles)
    report.save("models", rows)
    years = np.arange(int(first_age) + 1)
    paths = {name: projection.birth_path(q, rate, years, first_age) for name, q in factors.items()}
    report.save("birth_paths", {"year": years, **paths})


def _settling_headline(report: Report, result: Settling) -> dict[str, Any]:
    figures = {
        "years_to_settle": result.years_to_settle,
        "size_after_50_years": result.size_after_50_years,
        "momentum": result.growth.momentum,
        "tfr": report.rates.tfr,
    }
    if not isinstance(needed := result.cause, Needed):
        return figures
    target = f"growth of {text.format_value(needed.goal.rate, '.2%')} a year"
    if needed.goal.tfr:
        target = f"a TFR of {needed.goal.tfr:g}"
    return {
        "users_needed": needed.share,
        **figures,
        "lowest_rate": needed.lowest_rate,
        "status": needed.status.value,
        "aim": f"{target}, with users from age {needed.start_age:g}",
    }


def _settling_figure(report: Report, result: Settling) -> None:
    if not result.is_timed and not np.isnan(report.rates.tfr):
        draw_fertility(report, result.cause.goal.survey)
        return
    after = result.cause.goal.schedule.under(result.cause.applied).growth_rate()
    levels = {"Long-run rate": after}
    if any(result.cause.applied.fixed):
        levels["Long-run rate before"] = result.growth.women.growth_rate()
    charts.growth_path(report, result.path[:-1], levels)


def _explain_settling(report: Report, result: Settling) -> None:
    """The last step of the path only gives the growth of the one before."""
    size, model = result.path.sum(axis=1), result.growth.model
    steps = {"year": 5 * np.arange(size.size - 1), "size": size[:-1]}
    report.save("projection", steps | {"growth": np.diff(np.log(size)) / 5})
    report.save("reproductive_value", {"age": model.age, "value": model.reproductive_value()})
    report.tell("growth", "Growth_added", result.growth)
    if result.is_timed:
        charts.pyramids(report, result.model, result.growth.start)


def _compare_settling(report: Report, name: str, labelled: list[tuple[str, Settling]]) -> None:
    frame = pd.DataFrame({"policy": label, **result.row()} for label, result in labelled)
    shown = frame.assign(policy=[in_words(result.cause.policy) for _, result in labelled])
    titles = {
        "policy": "Policy",
        "users_needed": "Non-users who must start|.1%",
        "final_growth": "Final growth|.3%",
        "years_to_settle": "Years to settle|.0f",
        "size_after_50_years": "Size after 50 years|.2f",
    }
    caption = """The policies that can just reach the target. Their shares are of those who use no
        method today. A projection in steps of five years may end a little off the target."""
    if (is_reachable := frame["status"] == Status.REACHABLE).any():
        report.table(name, caption, shown[is_reachable], titles)
    report.save(name, frame)


def _compare_footings(report: Report, name: str, labelled: list[tuple[str, Footing]]) -> None:
    titles = {
        "policy": "Policy",
        "share_protected": "Couples newly protected|.1%",
        "fall_in_births": "Fall in births, at today's ages|.1%",
        "nrr": "New R₀|.3f",
        "r": "New growth|.2%",
    }
    caption = """Couples of childbearing age who are protected, and the growth that follows. Where
        the file does not say who is married, every woman stands for a couple."""
    report.table(name, caption, [{"policy": k, **one._asdict()} for k, one in labelled], titles)


def _compare_shortcuts(report: Report, name: str, labelled: list[tuple[str, Shortcut]]) -> None:
    frame = pd.DataFrame(shortcut for _, shortcut in labelled)
    titles = {"variant": "Variant", "r": "Long-run growth with no new users|.2%"}
    if (frame["users_needed"] > 0).any():
        titles |= {"users_needed": "Users needed|.1%", "change_in_points": "Change, points|+.1f"}
    caption = """How the figures move with a shortcut in the arithmetic, or with survival that
        changes as it does between Coale and Demeny's South tables. A dash means out of reach."""
    report.table(name, caption, frame, titles)


def _explain_chance(report: Report, chance: Chance) -> None:
    rows = [(name, *figures) for name, figures in chance.intervals.items()]
    frame = pd.DataFrame(rows, columns=["quantity", "estimate", "low", "high"])
    report.save("intervals", frame)
    shown = frame.assign(quantity=["R₀", "r", "Users needed"]).astype(object)
    shown = shown.mask(shown.isna() | (shown == np.inf), "out of reach")
    titles = {
        "quantity": "Quantity",
        "estimate": "Estimate|.4f",
        "low": "From|.4f",
        "high": "To|.4f",
    }
    report.table("intervals_shown", "95% intervals, from the number of births.", shown, titles)


def _stability_headline(report: Report, result: Stability) -> dict[str, Any]:
    row = result.row()
    return {k: row[k] for k in ("nrr", "r", "natural_increase", "momentum", "tfr", "lowest_rate")}


def _stability_figure(report: Report, result: Stability, years: Any = ()) -> None:
    if len(years) > 1:
        charts.growth_over_time(report, years)
    elif np.isnan(result.natural_increase) and not np.isnan(report.rates.tfr):
        draw_fertility(report, report.rates.survey, "Replacement", 1 / result.growth.women.nrr)
    else:
        rates = pd.Series({"Long-run": result.rate, "Natural increase": result.natural_increase})
        caption = "The yearly rate of growth."
        charts.bars(report, "growth", caption, "Growth (% a year)", dict(rates.dropna()), ".2%")


def _explain_stability(report: Report, result: Stability, years: Any, places: Any) -> None:
    report.tell("growth", "stability_terms", result)
    caption = "Growth, momentum, and how many non-users must start to meet the target."
    report.table("history", caption, years, filled_columns(years, _STABILITY_TITLES))
    report.save("places", places)
    if places["natural_increase"].count() > 2:
        charts.growth_by_place(report, places, report.population.location)


VIEWS = {
    Survey: View("growth", _without_survival, draw_fertility),
    Growth: View("growth"),
    Footing: View("growth", compare=_compare_footings),
    Shortcut: View("growth", compare=_compare_shortcuts),
    Chance: View("growth", explain=_explain_chance),
    Levelling: View("growth", _levelling_headline, _levelling_figure, _explain_levelling),
    Settling: View(
        "growth",
        _settling_headline,
        _settling_figure,
        _explain_settling,
        compare=_compare_settling,
        sets_target=lambda result: (
            not isinstance(result.cause, Needed) or needs_users(result.cause)
        ),
    ),
    Stability: View("growth", _stability_headline, _stability_figure, _explain_stability),
}
