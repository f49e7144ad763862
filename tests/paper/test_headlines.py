"""The headlines are pinned: the numbers of each verdict, and the data of each main figure."""

import numpy as np
import pytest
from helpers import copy_of_project, edit, python
from matplotlib.container import BarContainer

from paperlib.app import parts
from paperlib.app.cells import read_cells, run_cells
from paperlib.paper import prose
from paperlib.paper.chapter import Chapter
from paperlib.paper.writer import Writer

GUPTA = "sterilisation"


@pytest.mark.parametrize(
    "name, file, old, new, told",
    [
        (GUPTA, "data/sterilisation/published.csv", ",13.6,", ",31.6,", "the text has 13.6%"),
        ("varanasi", "data/varanasi/published.csv", ",0.0038,", ",0.0018,", "the text has 0.0038"),
        (
            GUPTA,
            "paperlib/models/sterilisation.py",
            "self._by_age(self.marital_fertility if",
            "self._by_age(0.35 * self.marital_fertility if",
            "the text has 26%",
        ),
        ("plan", "notebooks/plan.ipynb", "0.41<!--=", "0.31<!--=", "the text has 0.31"),
        ("varanasi", "data/varanasi/chapter.toml", "61%<!--=needed-->", "61%", "held to nothing"),
    ],
)
def test_a_slip_in_a_headline_fails_check(tmp_path, name, file, old, new, told):
    project = copy_of_project(tmp_path / "project")
    edit(project / file, old, new)
    check = python("-m", "paperlib", "check", name, cwd=project, PYTHONPATH=str(project))
    assert check.returncode == 1 and told in check.stderr


def test_a_mark_that_cannot_be_evaluated_is_a_fault():
    (fault,) = prose.wrong_numbers("It is 1,200<!--=gone-->.", {})
    assert "1,200" in fault and "NameError" in fault


def plotted(name, figure, monkeypatch):
    """The values of each labelled line or set of bars, in the figure's first panel."""
    drawn = {}
    monkeypatch.setattr(Writer, "figure", lambda _, ax, name, *__, **___: drawn.update({name: ax}))
    run_cells(parts.paper_part(read_cells(Chapter(name).notebook)), {})
    ax = drawn[figure].figure.axes[0]
    bars = {one.get_label(): one for one in ax.containers if isinstance(one, BarContainer)}
    sideways = any(one.orientation == "horizontal" for one in bars.values())
    lines = {one.get_label(): one.get_xdata() if sideways else one.get_ydata() for one in ax.lines}
    return lines | {label: one.datavalues for label, one in bars.items()}


# For each series, some of its positions and the values there.
HEADLINE_FIGURES = {
    ("varanasi", "excess"): {
        "Births that remain": {2: 0.401, 3: 0.150},
        "Births prevented": {3: 0.235, 4: 0.205},
    },
    ("varanasi", "remaining"): {
        "The true reduction": {0: 2.50, 1: 2.31},
        "Growth that remains": {0: 0.256, 1: 0.441},
        "The printed reduction": {0: 0.25, 1: 0.38},
    },
    ("uttar-pradesh", "schedules"): {
        "No one stops (I): growth of 2.0%": {5: 49.0, 10: 49.0},
        "Stop and restart (IV), as printed: growth of 2.9%": {5: 42, 10: 2, 15: 32},
        "Stop and restart (IV), by eq. 2: growth of 2.0%": {5: 63.3, 10: 23.3, 15: 53.3},
    },
    ("uttar-pradesh", "four-policies"): {
        "By the equations": {0: 49.0, 1: 61.5, 2: 43.3, 3: 63.3},
        "As printed": {0: 49, 1: 61, 2: 43, 3: 42},
    },
    (GUPTA, "three"): {
        "Exactly three births, as we rebuild it": {5: 14.8, 10: 25.8, 25: 38.3},
        "Three births or more": {5: 11.3, 10: 18.0, 25: 26.5},
        "Exactly three, as he prints it": {0: 13.1, 1: 13.6},
        "The greatest possible drop": {0: 41.6},
    },
    ("couples-protected", "bias"): {
        "Couples protected (the plain index)": {10: 22.8},
        "Fall in births": {10: 18.0},
    },
    ("projection", "explorer"): {
        "Population": {15: 1.174, 100: 1.52},
        "Births": {0: 1, 1: 0.493},
        "Final population": {0: 1.52},
    },
}


@pytest.mark.parametrize("name, figure", HEADLINE_FIGURES)
def test_a_headline_figure_plots_each_result_under_its_own_label(name, figure, monkeypatch):
    series = plotted(name, figure, monkeypatch)
    for label, points in HEADLINE_FIGURES[name, figure].items():
        values = np.asarray(series[label], dtype=float)[list(points)]
        assert values == pytest.approx(list(points.values()), rel=0.005), label
