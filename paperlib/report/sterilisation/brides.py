"""Women who marry at the ages of sterilisation, whom Gupta's model leaves out.

In his model a bride is as often sterilised as the wives whom she joins, at no cost in operations.
A large programme would feed on that, so on a survey the brides are always counted beyond today's
shares. Up to those shares there are two counts: the rise by age alone, or that and the brides.
"""

from __future__ import annotations

import numpy as np

from paperlib.models.arrays import Floats
from paperlib.models.credibility import share_of_brides, sterilised_brides
from paperlib.models.sterilisation import Programme, Wives
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report import not_to_wives
from paperlib.report.report import Report
from paperlib.report.sterilisation.setting import operations_per_wife_today

FEW = 0.05
"""Operations left out, as a share of those counted, that are too few to mention."""
_MANY = 0.3
"""Above this share Gupta's count is too far out to stand even at one end of a range."""
_LEAST_GAP = 0.005
"""Two counts whose changes in births are nearer than this give one answer."""


def _left_out(page: Writer, wives: Wives, sterilised: Floats, counted: float) -> float:
    """The operations on brides that the model leaves out, over those `counted` per wife a year."""
    survey = not_to_wives.survey_of(page)
    if survey is None or counted <= 0:
        return 0.0
    return float(np.mean(sterilised_brides(survey, wives, sterilised)) / counted)


def left_out_today(report: Report, wives: Wives) -> float:
    """The same, for the operations that keep up the file's shares sterilised."""
    if wives.sterilised is None:
        return 0.0
    return _left_out(report, wives, wives.sterilised, operations_per_wife_today(wives))


def with_brides_counted(report: Report, wives: Wives) -> Wives:
    """Count the operations on brides beyond today's shares; or all, if today's are many.

    The choice rests on the file alone, so that a larger programme never gives more births.
    """
    survey = not_to_wives.survey_of(report)
    if survey is None:
        return wives
    if wives.sterilised is None or left_out_today(report, wives) > _MANY:
        return wives.with_brides(share_of_brides(survey))
    return wives.with_brides(share_of_brides(survey), np.maximum.accumulate(wives.sterilised))


def _programme(report: Report, wives: Wives) -> Programme:
    parameters = report.run.parameters
    if parameters["share_sterilised"] is None:
        return wives.programme(parameters["years"], rate_per_1000=parameters["rate_per_1000"])
    return wives.programme(parameters["years"], share=parameters["share_sterilised"])


def _left_out_of(page: Writer, wives: Wives, run: Programme, years: slice) -> float:
    per_wife = run.operations[:-1][years].mean() / (1000 * wives.married_per_person)
    return _left_out(page, wives, run.sterilised[1:][years], per_wife)


def remark(page: Writer, wives: Wives, run: Programme, years: slice = slice(None)) -> str:
    """A sentence to follow the operations of some `years` of a programme, if they are too few."""
    more = _left_out_of(page, wives, run, years) if run.years else 0.0
    if more <= FEW:
        return ""
    sentence = "Operations on women who marry later would add about {more:.0%}."
    return " " + text.filled(sentence, {"more": more})


def recounted(report: Report, wives: Wives, run: Programme) -> Programme | None:
    """The same programme with every operation on brides counted, if that changes its effect."""
    if _left_out_of(report, wives, run, slice(None)) <= FEW:
        return None
    all_counted = wives.with_brides(share_of_brides(report.rates.survey))
    recount = _programme(report, all_counted.at_past_ages())
    if abs(recount.drop[-1] - run.drop[-1]) < _LEAST_GAP:
        return None
    return recount


def caution(report: Report, wives: Wives, recount: Programme | None) -> None:
    """Say how women who marry at the ages of sterilisation are counted, if it matters."""
    if np.any(wives.brides * wives.past_operations) and not np.any(wives.brides_sterilised):
        report.caution(
            """Many women here marry at ages at which others are sterilised. They join the wives
            unsterilised, and their later operations are counted."""
        )
    if recount is not None:
        report.caution(
            """Some women here marry at the ages of sterilisation, so the answer spans two counts.
            The folded tables count no operations for such brides, up to today's shares sterilised.
            With all of them counted, **births {move} by {change:.1%}**.""",
            move="fall" if recount.drop[-1] > 0 else "rise",
            change=abs(recount.drop[-1]),
        )
