"""Draw the figure that opens the front page and the README: book/findings.png, and its SVG.

The PNG carries the values that it shows, so that a test can tell when it is out of date.
"""

import json
from typing import Any, NamedTuple

from paperlib.app.ledgers import recompute
from paperlib.locations import ROOT
from paperlib.paper import figures
from paperlib.paper.chapter import Chapter

FILE = ROOT / "book" / "findings.png"


class Result(NamedTuple):
    """One policy's result, as the paper prints it and as we compute it."""

    policy: str
    printed: float
    recomputed: float


def panels() -> dict[str, list[Result]]:
    """The results behind the three conclusions that change, under the title of each panel."""
    varanasi, _ = recompute(Chapter("varanasi"))
    uttar_pradesh, _ = recompute(Chapter("uttar-pradesh"))
    gupta, _ = recompute(Chapter("sterilisation"))

    def result(policy: str, paper: Any, id: str, times: float = 100) -> Result:
        return Result(policy, times * paper.printed(id), times * paper.ledger[id].computed)

    return {
        "Singh and Yadava: the fall in yearly growth (percentage points)": [
            result("Start contraception from 26", varanasi, "staged-four-fall"),
            result("Marry later, start from 29", varanasi, "staged-five-fall"),
        ],
        "Verma et al.: the women who must start contraception (%)": [
            result("No one stops", uttar_pradesh, "t3-one-020"),
            result("Some stop, then restart", uttar_pradesh, "t3-four-020"),
        ],
        "Gupta: the fall in the birth rate in ten years of sterilisation (%)": [
            result("After three births or more", gupta, "t10-b-drop", times=1),
            result("After exactly three (rebuilt)", gupta, "t10-a-drop", times=1),
        ],
    }


def values(results: dict[str, list[Result]]) -> str:
    """What the figure shows, as text."""
    return json.dumps(
        {
            title: [f"{r.policy}: {r.printed:.3g}, {r.recomputed:.3g}" for r in panel]
            for title, panel in results.items()
        }
    )


def draw_panel(ax: Any, title: str, results: list[Result]) -> None:
    """Bars for what the model gives, and diamonds for what the paper prints."""
    policies, printed, recomputed = zip(*results, strict=True)
    bars = ax.barh(policies, recomputed, 0.62, color="C5", label="What we compute")
    ax.bar_label(bars, [f"{value:.2g}" for value in recomputed], padding=9)
    ax.plot(printed, policies, "D", color="C1", mec="black", ms=8, label="What the paper prints")
    ax.set(xlim=(0, 1.12 * max(recomputed)), ylim=(1.55, -0.55))
    ax.set_title(title, loc="left", fontweight="bold", fontsize=10)
    ax.tick_params(labelsize=10, left=False)
    ax.grid(visible=False)


def main() -> None:
    """Write the files."""
    results = panels()
    figure = figures.blank((8, 3.9))
    axes = figure.subplots(len(results))
    for ax, (title, panel) in zip(axes, results.items(), strict=True):
        draw_panel(ax, title, panel)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    figure.savefig(FILE, metadata={"Software": None, "Description": values(results)})
    FILE.with_suffix(".svg").write_text(figures.svg(figure), "utf-8")


if __name__ == "__main__":
    main()
