"""What a user's file or parameters fix, in place of the values that Gupta took for India."""

from __future__ import annotations

from paperlib.models.sterilisation import Wives
from paperlib.paper.writer import Writer
from paperlib.report.report import Report
from paperlib.report.sterilisation import brides


def fitted_to_file(report: Report, wives: Wives) -> Wives:
    """Take from the file the wives' share of the population and the ages at operation, if it can.

    A parameter that the user has set is kept.
    """
    names = set(report.run.parameters["from_file"].split())
    report.require(
        names <= {"first_age", "married_per_person", "nothing"},
        "from_file must be first_age, married_per_person, both with a space between, or nothing.",
    )
    counted = counted_share_of_wives(report)
    if counted and is_left_to_file(report, "married_per_person"):
        wives = wives.but(married_per_person=counted)
    return _at_files_ages(report, brides.with_brides_counted(report, wives))


def _at_files_ages(report: Report, wives: Wives) -> Wives:
    if not wives.past_operations.any():
        return wives
    if is_left_to_file(report, "first_age"):
        wives = wives.but(first_age=wives.age[wives.past_operations > 0][0])
    return wives.at_past_ages()


def is_left_to_file(report: Report, name: str) -> bool:
    """Whether a parameter has only its default, which yields to what the file shows."""
    return report.is_default(name) and name in report.run.parameters["from_file"].split()


def counted_share_of_wives(report: Report) -> float | None:
    """Wives per head, if the file counts women at all ages. Men are taken to be as many."""
    if report.rates is None or not report.rates.census:
        return None
    _, women = report.rates.census
    return float(report.rates.survey.wives.sum() / (2 * women.sum()))


def knows_population(page: Writer) -> bool:
    """Whether the wives' share of the population is known, as a rate per 1,000 people needs."""
    if not isinstance(page, Report) or page.name == page.chapter.about["population"]:
        return True
    is_counted = counted_share_of_wives(page) is not None
    return is_counted or not is_left_to_file(page, "married_per_person")


def operations_per_wife_today(wives: Wives) -> float:
    """The yearly operations per wife that keep up the file's shares sterilised."""
    return float(wives.past_operations @ wives.married_share)
