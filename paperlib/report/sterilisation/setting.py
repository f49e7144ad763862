"""What is known of the population in which the wives live."""

from __future__ import annotations

from paperlib.models.sterilisation import Wives
from paperlib.paper.writer import Writer
from paperlib.report.report import Report


def knows_population(page: Writer) -> bool:
    """Whether the wives' share of the population is known, as a birth rate needs."""
    if not isinstance(page, Report) or page.name == page.chapter.about["population"]:
        return True
    return bool(page.rates and page.rates.census) or not page.is_default("married_per_person")


def operations_per_wife_today(wives: Wives) -> float:
    """The yearly operations per wife that keep up the file's shares sterilised."""
    return float(wives.past_operations @ wives.married_share)
