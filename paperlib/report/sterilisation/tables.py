"""The folded part of the report on sterilisation: the wives, and the programme year by year."""

from __future__ import annotations

import numpy as np
import pandas as pd

from paperlib.models.sterilisation import Programme, Wives
from paperlib.models.tabular import steady
from paperlib.paper.writer import Writer
from paperlib.report.report import Report
from paperlib.report.sterilisation.effect import LEAST_VISIBLE_DROP
from paperlib.report.sterilisation.setting import knows_population


def wives_by_age(page: Writer, wives: Wives, shown: bool = True) -> None:
    """Show the wives in five-year groups, and save them by single years."""
    single_years = pd.DataFrame(
        {
            "age": wives.age,
            "married_share": wives.married_share,
            "marital_fertility": wives.marital_fertility * _if_meaningful(page),
            "eligible": wives.eligible,
        }
    )
    page.save("wives", single_years)
    if not shown:
        return
    five_years = single_years.groupby(single_years["age"] // 5).agg(
        {"age": _age_range, "married_share": "sum", "marital_fertility": "mean", "eligible": "mean"}
    )
    titles = {
        "age": "Age",
        "married_share": "Share of all wives|.1%",
        "marital_fertility": "Births per wife|.4f",
        "eligible": "Eligible|.1%",
    }
    if not wives.has_rule_of_eligibility:
        del titles["eligible"]
    page.table("wives_by_group", "The wives by age; births are per year.", five_years, titles)


def _if_meaningful(page: Writer) -> float:
    """A factor that empties the births per wife, if many births must be outside marriage."""
    rates = page.rates if isinstance(page, Report) else None
    return np.nan if rates and rates.survey.has_births_outside_marriage else 1.0


def _age_range(ages: pd.Series) -> str:
    return f"{ages.min():g} to {ages.max():g}"


def course(page: Writer, wives: Wives, run: Programme, drop: float, within: int) -> None:
    """Show a programme year by year, the rate that a `drop` would take, and the naive reckoning."""
    _show_years(page, wives, run)
    _say_floor(page, wives)
    _say_rate_needed(page, wives, drop, within)
    _show_naive_reckoning(page, wives, run)


def _by_year(run: Programme) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "year": range(run.years + 1),
            "share_sterilised": run.share,
            "operations_per_1000": run.operations,
            "marital_fertility": run.marital_fertility,
            "birth_rate": run.birth_rate,
            "drop": run.drop,
        }
    )


def _show_years(page: Writer, wives: Wives, run: Programme) -> None:
    frame = _by_year(run)
    frame["marital_fertility"] *= _if_meaningful(page)
    page.save("programme", frame)
    titles = {
        "year": "Year|d",
        "share_sterilised": "Of the eligible and unsterilised, those sterilised in the year|.1%",
        "operations_per_1000": "Operations per 1,000 people|.1f",
        "marital_fertility": "Births per wife|.4f",
        "birth_rate": "Birth rate|.1f",
        "drop": "Drop in births|.1%",
    }
    caption = "The course of the programme."
    if run.drop.min() < -LEAST_VISIBLE_DROP:
        caption += " A negative drop is a rise."
    if not knows_population(page):
        del titles["birth_rate"]
        caption += (
            " Every figure per 1,000 people, here and in the saved tables, takes wives to be "
            f"{wives.married_per_person:.0%} of the population."
        )
    page.table("selected_years", caption, frame.loc[_selected_years(run.years)], titles)


def _selected_years(last_year: int) -> list[int]:
    """The first two years, the last, and at most ten round ones between them."""
    step = 5 * (1 + last_year // 51)
    return sorted({0, 1, *range(0, last_year, step), last_year})


def _say_floor(page: Writer, wives: Wives) -> None:
    """With no rule of eligibility, the floor is that of sterilising all, which tells nothing."""
    if not wives.has_rule_of_eligibility:
        return
    floor, operations = wives.floor()
    if knows_population(page):
        sentence = """With every eligible wife sterilised, births would settle at their **floor**,
            {floor:.1f} per 1,000 people. Staying there takes {operations:.1f} operations per 1,000
            people a year."""
    else:
        sentence = """With every eligible wife sterilised, births would settle at their **floor**,
            {of_today:.1%} of today's. Staying there takes {per_1000_wives:.1f} operations per 1,000
            wives a year."""
    page.say(
        sentence,
        floor=floor,
        operations=operations,
        of_today=floor / wives.programme(0, share=0).birth_rate[0],
        per_1000_wives=operations / wives.married_per_person,
    )


def _target_was_set(report: Report) -> bool:
    return not (report.is_default("target_drop") and report.is_default("target_years"))


def _say_rate_needed(page: Writer, wives: Wives, drop: float, within: int) -> None:
    needed = wives.rate_needed(drop, within)
    if not needed.feasible and needed.greatest_drop < 0:
        sentence = """A drop of {drop:.0%} in {within:d year} is out of reach: births would rise
            even if every eligible wife were sterilised."""
    elif not needed.feasible:
        sentence = "A drop of {drop:.0%} in {within:d year} is {reason}."
    elif knows_population(page):
        sentence = """A drop of {drop:.0%} in {within:d year} takes {rate:.1f} operations per 1,000
            people a year."""
    else:
        sentence = """A drop of {drop:.0%} in {within:d year} takes {per_1000_wives:.1f} operations
            per 1,000 wives a year ({rate:.1f} per 1,000 people, if wives are {share:.0%} of
            them)."""
    if not needed.feasible:
        sentence += " In this model, an operation prevents births from the next year of age."
    say = page.say
    if isinstance(page, Report) and _target_was_set(page):
        say = page.add_to_answer
    say(
        sentence,
        drop=drop,
        within=within,
        rate=needed.rate_per_1000,
        per_1000_wives=needed.rate_per_1000 / wives.married_per_person,
        share=wives.married_per_person,
        reason=needed.reason,
    )
    floor, operations_at_floor = wives.floor()
    limits = {
        "lowest_birth_rate": floor,
        "p0": operations_at_floor,
        "rate_needed": needed.rate_per_1000,
        "feasible": needed.feasible,
        "reason": needed.reason,
    }
    page.save("limits", [limits])


def _naive_reckoning(wives: Wives, run: Programme) -> pd.DataFrame:
    years = np.array([year for year in (1, 5, 10, 15) if year <= run.years])
    all_eligible = wives.but(eligible=1, next_birth=0).programme(15, rate_per_1000=run.operations)
    return pd.DataFrame(
        {
            "year": years,
            "sterilised": run.sterilised[years] @ wives.married_share,
            "sterilised_all_eligible": all_eligible.sterilised[years] @ wives.married_share,
            "drop": run.drop[years],
            "drop_all_eligible": all_eligible.drop[years],
            "naive": wives.naive_drop(1, run.operations.cumsum()[years - 1]),
        }
    )


def _show_naive_reckoning(page: Writer, wives: Wives, run: Programme) -> None:
    """The rule of thumb starts from no one sterilised, so is shown only beside such a start."""
    frame = _naive_reckoning(wives, run)
    if run.sterilised[0].any():
        page.save("shortcut", frame)
        return
    titles = {
        "year": "Year|d",
        "sterilised": "Wives sterilised|.1%",
        "sterilised_all_eligible": "Sterilised, if all were eligible|.1%",
        "drop": "Drop in births|.1%",
        "drop_all_eligible": "Drop, if all were eligible|.1%",
        "naive": "Drop by the rule of thumb|.1%",
    }
    if not wives.has_rule_of_eligibility:
        del titles["sterilised_all_eligible"]
        del titles["drop_all_eligible"]
    caption = (
        "The same operations, against the rule of thumb that each one ends an average wife's "
        "births for good. That rule ignores their ages, and that they grow older."
    )
    naive_drops = [drop if steady(drop) < 1 else "all births" for drop in frame["naive"]]
    page.table("shortcut", caption, frame.assign(naive=naive_drops), titles)
    page.save("shortcut", frame)
