"""Gupta's premise that women marry before the ages of sterilisation, tested on a user's file."""

from __future__ import annotations

import numpy as np

from paperlib.models.arrays import Floats
from paperlib.models.credibility import share_of_brides, sterilised_brides
from paperlib.models.sterilisation import Programme, Wives
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report import not_to_wives
from paperlib.report.report import Report

MODEL = "a model where all women marry before the ages of sterilisation"
FEW = 0.05
"""Operations left out, as a share of those counted, that are too few to mention."""
_MANY = 0.3
"""Above this share Gupta's count can get even the direction wrong, so a note is not enough."""
_LARGE_CHANGE = 0.05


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
    counted = float(wives.past_operations @ wives.married_share)
    return _left_out(report, wives, wives.sterilised, counted)


def are_many(report: Report, wives: Wives) -> bool:
    """Whether Gupta's premise is far from true of today's operations; or, with none, of the plan's.

    So what a report says of today's operations never depends on the programme that is proposed.
    """
    if wives.past_operations.any():
        return left_out_today(report, wives) > _MANY
    return _left_out_of(report, wives, _programme(report, wives), slice(None)) > _MANY


def joining(report: Report, wives: Wives) -> Wives:
    """The wives without that premise: the brides of each age join them unsterilised."""
    return wives.with_brides(share_of_brides(report.rates.survey))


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


def _effect_counting_them(report: Report, wives: Wives) -> str:
    """What the same programme does if brides join the wives, as in "births fall by 5%"."""
    drop = _programme(report, joining(report, wives).at_past_ages()).drop[-1]
    if abs(drop) < 0.005:
        return "births stay about level"
    return f"births {'fall' if drop > 0 else 'rise'} by about {abs(drop):.0%}"


def aside(report: Report, wives: Wives, run: Programme) -> str:
    """Words for the answer itself, where more than a few operations are left out."""
    if _left_out_of(report, wives, run, slice(None)) <= FEW:
        return ""
    premise = f", in {MODEL}"
    if _is_corrected_in_answer(run):
        return f"{premise}; allowing for later brides, **{_effect_counting_them(report, wives)}**"
    return f"{premise} (see the note)"


def _is_corrected_in_answer(run: Programme) -> bool:
    """A change that a reader might act on has its corrected figure beside it."""
    return bool(abs(run.drop[-1]) >= _LARGE_CHANGE)


def caution(report: Report, wives: Wives, run: Programme) -> None:
    """Say how many more operations it would take, if that is more than a few."""
    if np.any(wives.brides) and wives.sterilised is not None:
        report.caution(
            """Many women here marry at ages at which others are sterilised. They join the wives
            unsterilised, and their later operations are counted."""
        )
    consequences = []
    if (more := left_out_today(report, wives)) > FEW:
        consequences.append(f"keeping today's shares takes about {more:.0%} more")
    if _left_out_of(report, wives, run, slice(None)) > FEW and not _is_corrected_in_answer(run):
        consequences.append(f"under this programme {_effect_counting_them(report, wives)}")
    if consequences:
        report.caution(
            "**Women who marry at the ages of sterilisation need operations too.** "
            f"With those counted, {', and '.join(consequences)}."
        )
