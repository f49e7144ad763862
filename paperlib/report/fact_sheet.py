"""The use that a target needs, from a TFR and a prevalence alone."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from paperlib.models.aggregate import UseNeeded
from paperlib.models.status import Status
from paperlib.paper import text
from paperlib.report import track_record
from paperlib.report.views import View, filled_columns, needs_users

if TYPE_CHECKING:
    from paperlib.report.report import Report

_METHODS = {
    "female_sterilised": "Female sterilisation",
    "male_sterilised": "Male sterilisation",
    "sterilised": "Sterilisation, sex not given",
    "iud": "IUD",
    "injectable": "Injectables",
    "implant": "Implants",
    "pill": "Pill",
    "condom": "Condom",
    "withdrawal": "Withdrawal",
    "rhythm": "Rhythm",
    "traditional": "Traditional, taken to be as effective as rhythm",
    "modern": "Modern, not named",
    "other": "Method not given, with the effectiveness assumed",
}
# These go with the headline figures, for those who read an index and no report.
_BASIS = (
    "Any use needed is a model's figure, and not a survey's or a forecast. Bongaarts's aggregate "
    "model holds marriage, breastfeeding, abortion and the mix of methods still. Between rounds of "
    "the National Family Health Survey in India's states, its median miss in the total fertility "
    "rate (TFR) was {:.2f} from one to the next, against {:.2f} for assuming no change. Over more "
    "than ten years it was {:.2f}, against {:.2f}."
)
_WHY_WITHHELD = (
    "Where the model does not apply, no use needed is given. At such use it would leave no births."
)
_LONGEST_PERIOD = 20  # characters, in the figure


def _headline(report: Report, result: UseNeeded) -> dict[str, Any]:
    today, needed = result.today, result.prevalence_needed
    misses = track_record.median_misses(track_record.misses_in_india())
    is_above = (
        result.status is Status.OUT_OF_REACH or needed > track_record.highest_use().data.using
    )
    return {
        "tfr": today.tfr,
        "prevalence": today.using,
        "effectiveness": today.effectiveness,
        "target_tfr": result.target_tfr,
        "prevalence_needed": needed,
        "rise_in_points": 100 * (needed - today.using),
        "status": result.status.value,
        "above_indias_states": ("yes" if is_above else "no") if needs_users(result) else None,
        "aim": f"a total fertility rate of {text.format_value(result.target_tfr, 'g')}",
        "basis": _BASIS.format(
            *misses, *track_record.median_misses(track_record.long_misses_in_india())
        ),
        "why_withheld": _WHY_WITHHELD if result.status is Status.DOES_NOT_APPLY else None,
    }


def _path(report: Report) -> pd.DataFrame:
    """The place's surveys, up to the one that the report starts from."""
    return pd.DataFrame(
        {"survey": one.choice[1] or None, "tfr": one.data.tfr, "prevalence": one.data.using}
        for one in report.related
    )


def _figure(report: Report, result: UseNeeded) -> None:
    """Only a place in India is set beside India's states."""
    ax = report.axes("Wives using any method (%)", "Children per woman (TFR)", size=(7.6, 3.3))
    caption = "Fertility against use, with a point for each survey."
    if track_record.is_in_india(report):
        points = [
            point
            for surveys in track_record.indias_states().values()
            for point in [*((100 * one.data.using, one.data.tfr) for one in surveys), (np.nan,) * 2]
        ]
        label = "India's states and\nunion territories"
        ax.plot(*np.transpose(points), ".-", color="#c4c4c4", lw=0.7, ms=4, label=label)
        caption += " India's states are in grey."
    _draw_path(ax, report)
    ax.axhline(result.target_tfr, color="C6", linestyle=":", linewidth=1.2, label="The target")
    if needs_users(result):
        use = np.array([result.today.using, np.nan_to_num(result.prevalence_needed, nan=1)])
        tfr = [result.today.tfr_at(share) for share in use]
        style = {"marker": "D", "markevery": [1], "zorder": 3, "clip_on": False}
        ax.plot(100 * use, tfr, "--", color="C1", label="With more use,\nby the model", **style)
    ax.set(xlim=(0, 100), ylim=(0, 1.1 * ax.get_ylim()[1]))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    report.figure(ax, "among_states", caption, f"Line chart, with the target marked. {caption}")


def _draw_path(ax: Any, report: Report) -> None:
    path = _path(report)
    use = 100 * path["prevalence"]
    name = report.run.population.location or "This population"
    # A legend leaves out a label that starts with an underscore.
    label = textwrap.fill(name.lstrip("_"), 20, max_lines=3, placeholder="…")
    ax.plot(use, path["tfr"], ".-", color="C0", label=label, zorder=4, clip_on=False)
    # The dates go in the legend, since beside the points they could land on another survey's.
    ends = {0: {"marker": "s", "markerfacecolor": "white"}, len(path) - 1: {"marker": "o"}}
    for row, style in ends.items():
        if survey := path["survey"][row]:
            ax.plot(
                use[row],
                path["tfr"][row],
                linestyle="none",
                color="C0",
                markersize=9,
                label=survey.lstrip("_")[:_LONGEST_PERIOD],
                zorder=5,
                clip_on=False,
                **style,
            )


def _explain(report: Report, result: UseNeeded) -> None:
    path = _path(report)
    titles = {"survey": "Survey", "tfr": "TFR|.2f", "prevalence": "Wives using any method|.1%"}
    report.table("path", "Fertility and use so far.", path, filled_columns(path, titles))
    mix, traits = report.data.mix, report.data.traits(report.run.parameters.get("effectiveness"))
    methods = [
        {"method": words, "using": mix[name], "effectiveness": traits[name].effectiveness}
        for name, words in _METHODS.items()
        if name in mix
    ]
    caption = """The mix of methods in the last of those surveys. Each user is counted once. The
        effectiveness is assumed, and is not the survey's."""
    titles = {"method": "Method", "using": "Wives|.1%", "effectiveness": "Effectiveness|.1%"}
    if methods:
        report.table("methods", caption, methods, titles)
    _past_misses(report)


def _past_misses(report: Report) -> None:
    own, pairs = track_record.own_misses(report), track_record.misses_in_india()
    titles = {
        "from_survey": "Earlier survey",
        "survey": "Later survey",
        "predicted_tfr": "TFR predicted|.2f",
        "tfr": "TFR found|.2f",
    }
    caption = """The model's record for this place. Each prediction starts from the earlier survey,
        and is given the later one's level of use, with the earlier mix of methods."""
    if len(own):
        report.table("own_misses", caption, own, titles)
    report.tell("fact_sheet", "trial", pairs)
    gaps = pairs[["gap", "gap_if_no_change"]]
    misses = {
        "model": ["This model", "No change in the TFR"],
        "median_miss": track_record.median_misses(pairs),
        "most_too_high": (-gaps.min()).clip(lower=0).to_numpy(),
        "most_too_low": gaps.max().clip(lower=0).to_numpy(),
    }
    titles = {
        "model": "Prediction",
        "median_miss": "Median size of the miss|.2f",
        "most_too_high": "At worst, too high by|.2f",
        "most_too_low": "At worst, too low by|.2f",
    }
    report.table("misses", "Misses for India's states, in children per woman.", misses, titles)
    report.save("misses_by_state", pairs)
    spans = track_record.all_misses_in_india().groupby(["from_survey", "survey"])
    columns = ["from_survey", "survey", "states", "median_miss", "miss_if_no_change"]
    rows = [(*span, len(part), *track_record.median_misses(part)) for span, part in spans]
    headings = ["From", "To", "States|d", "Median miss|.2f", "If no change is assumed|.2f"]
    caption = "Every span. The survey of 2015-16 reported use that we doubt."
    by_span = pd.DataFrame(rows, columns=columns)
    report.table("misses_by_span", caption, by_span, dict(zip(columns, headings, strict=True)))


VIEWS = {UseNeeded: View("fact_sheet", _headline, _figure, _explain, sets_target=needs_users)}
