"""The first screen: the fall in births, beside the share of couples protected."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from paperlib.models.couples import Couples
from paperlib.paper import text
from paperlib.paper.writer import Writer
from paperlib.report.couples.protection import assumed_effectiveness, protected_called, users_given
from paperlib.report.differences import difference_as_shown
from paperlib.report.report import Report
from paperlib.report.shared.premises import WIVES_STAND_FOR_ALL
from paperlib.report.shared.ranges import value_or_range

_TITLE = "What share of births does contraception prevent in {place}?"


def couples_protected(report: Report, couples: Couples, standard: int) -> None:
    """Say and draw how the share of couples protected compares with the fall in births."""
    measures = {
        "Plain share protected": couples.share_protected,
        "Standard couples protected": couples.standard_share(),
        "Standard share times beta": couples.adjusted_share(beta=couples.beta(standard)),
        "Fall in births": couples.fall_in_births,
    }
    _say_fall(report, couples)
    report.save("measures", {"measure": list(measures), "value": list(measures.values())})
    report.headline(
        share_protected=couples.share_protected,
        standard_share=measures["Standard couples protected"],
        fall_in_births=measures["Fall in births"],
        tfr=report.rates.tfr if report.rates else np.nan,
    )


def _say_fall(report: Report, couples: Couples) -> None:
    gap_in_points = difference_as_shown(
        100 * couples.share_protected, 100 * couples.fall_in_births, places=1
    )
    result = """In {place}, contraception prevents **{fall:.1%} of the births** that there would be
        without it."""
    report.first_screen(
        _TITLE,
        f"{result} {_verdict(gap_in_points)}",
        _assumptions(report, couples),
        fall=couples.fall_in_births,
        share=_share_in_words(report, couples),
        gap=abs(gap_in_points),
    )
    called = protected_called(report, couples)
    shares = {
        f"Couples {called}": couples.share_protected,
        "The same, weighted by fertility": couples.standard_share(),
        "Births prevented": couples.fall_in_births,
    }
    caption = f"""The share of couples {called}, first with all couples alike and then with each
        group weighted by its fertility, beside the share of births prevented."""
    if np.isclose(couples.standard_share(), couples.fall_in_births):
        caption += " The report's assumptions make the last two equal."
    _draw_shares(report, shares, caption)


def _verdict(gap_in_points: float) -> str:
    if gap_in_points >= 0.05:
        return "{share}, overstates it by {gap:.1f} percentage points."
    if gap_in_points <= -0.05:
        return "{share}, understates it by {gap:.1f} percentage points."
    return "{share}, about equals it."


def _share_in_words(report: Report, couples: Couples) -> str:
    share = text.format_value(couples.share_protected, ".1%")
    if protected_called(report, couples) == "protected":
        return f"The share of couples protected, {share}"
    using = text.format_value(users_given(report, couples).sum() / couples.couples.sum(), ".1%")
    return f"The share of couples effectively protected, {share} ({using} use a method)"


def _assumptions(report: Report, couples: Couples) -> list[str]:
    if report.rates:
        births = [WIVES_STAND_FOR_ALL, "marriage would be the same without contraception"]
    else:
        births = ["the file's fertility is what each group would have without protection"]
    return [_fertility_of_the_protected(couples), assumed_effectiveness(report), *births]


def _fertility_of_the_protected(couples: Couples) -> str:
    fertile = couples.fertility > 0
    ratio = value_or_range(couples.acceptor_fertility[fertile] / couples.fertility[fertile], ".2f")
    if ratio == "1.00":
        return """without protection, the protected would be just as fertile as the average couple
            of their group"""
    return f"""without protection, the protected would be {ratio} times as fertile as the average
        couple of their group"""


def _draw_shares(page: Writer, shares: Mapping[str, Any], caption: str) -> None:
    """Draw a bar for each share, with the last in a colour of its own."""
    values = np.array(list(shares.values()))
    ax = page.axes("Per cent", "", size=(7, 2.4))
    bars = ax.barh(list(shares), 100 * values, color=["C0"] * (len(shares) - 1) + ["C1"])
    ax.bar_label(bars, [text.format_value(share, ".1%") for share in values], padding=3)
    ax.set_xlim(0, max(5, 115 * values.max()))
    ax.invert_yaxis()
    page.figure(ax, "measures", caption, f"Bar chart. {text.unwrapped(caption)}")
