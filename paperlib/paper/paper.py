"""The first part of a notebook, which rebuilds a paper's results from the paper's own inputs."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import pandas as pd

from paperlib.errors import LedgerError
from paperlib.paper import allowances, comparison, text
from paperlib.paper.chapter import Chapter
from paperlib.paper.claims import status_from
from paperlib.paper.exercises import Exercise
from paperlib.paper.ledger import Ledger
from paperlib.paper.outputs import show
from paperlib.paper.printed import Printed
from paperlib.paper.results import Results, by_labels, values_at
from paperlib.paper.rows import Row
from paperlib.paper.writer import Writer

_being_checked: ContextVar[list[Paper] | None] = ContextVar("being_checked", default=None)


class Paper(Writer):
    """A paper's inputs and printed results, for the notebook that reproduces it.

    Parameters
    ----------
    name
        The chapter.

    Examples
    --------
    Rebuild the floor in Gupta's Table 8 by his own working, and set it beside the printed one::

        paper = Paper("sterilisation")
        groups, z = paper.inputs(), paper.inputs("eligibility")["eligible"]
        wives = FiveYearWorking.from_tables(
            groups["married_share"], groups["marital_fertility"], z["central"], z["reconstructed"]
        )
        run = wives.but(birth_correction=1.1).programme(years=1, share=1)
        table = pd.DataFrame(...)  # from run.birth_rate and the rest, labelled as he labels them
        paper.compare("Table 8", table, "The floor.")
    """

    def __init__(self, name: str) -> None:
        super().__init__(Chapter.named(name))
        self.ledger = Ledger(self.chapter)
        self.exercises: dict[str, Exercise] = {}
        if (papers := _being_checked.get()) is not None:
            papers.append(self)

    def __repr__(self) -> str:
        return f"Paper({self.chapter.name!r})"

    def inputs(self, name: str = "input") -> pd.DataFrame:
        """A table from the chapter's folder in ``data/``, indexed by its first column."""
        return pd.read_csv(self.chapter.folder / f"{name}.csv", index_col=0)

    def printed(self, id: str) -> float:
        """A printed result, to draw it or to follow a slip that the authors made with it."""
        return Printed.read(self.ledger[id].printed).value

    def rebuild(
        self,
        name: str,
        build: Callable[..., Any],
        *inputs: Any,
        caption: str,
        slip: Any = None,
        fold: bool | None = None,
    ) -> Any:
        """`compare` the table ``build(*inputs)`` with the printed one, and return it.

        It allows for the inputs that ``chapter.toml`` says were rounded, by moving each of them
        and building the table again.
        """
        ours = build(*inputs)
        cells = [(row.row, row.column) for row in self._rows_of(name)]
        for_inputs = allowances.for_inputs(build, inputs, self._rounded(name, "inputs"))
        for_sums = allowances.for_sums(self._rounded(name, "sums"))
        both = np.add(values_at(for_inputs, cells), values_at(for_sums, cells))
        within = pd.Series(both, pd.MultiIndex.from_tuples(cells)).unstack()
        self.compare(name, ours, caption, within=within, slip=slip, fold=fold)
        return ours

    def _rounded(self, table: str, what: str) -> dict[str, Any]:
        return self.chapter.about.get("rounding", {}).get(table, {}).get(what, {})

    def compare(
        self,
        name: str,
        ours: Results,
        caption: str,
        *,
        within: Any = 0.0,
        slip: Any = None,
        fold: bool | None = None,
    ) -> None:
        """Set our results beside the printed ones; raise `LedgerError` if a row fails its verdict.

        In a notebook that someone is working in, no such error is raised, here or by `claim` and
        `check`. The output says what no longer matches, and later cells run on.

        Parameters
        ----------
        name
            The `table` in ``published.csv``, whose `row` and `column` are the labels of `ours`.
        within
            What the rounding in the paper's own working can explain: one number, a table, or a
            number for each of some rows or columns. By default it is worked out from the sums of
            rounded terms that ``chapter.toml`` lists.
        slip
            The same results by the route that regenerates an erratum.
        fold
            Whether the table is folded under its result. By default only an erratum unfolds it.
        """
        if np.isscalar(within) and within == 0:
            within = allowances.for_sums(self._rounded(name, "sums"))
        rows = self._fill_rows(name, ours, within, slip)
        self._stop_at([f"{row.id}: {row.fault}" for row in comparison.changed_rows(rows)])
        self._show_rows(name, rows, ours, caption, fold)

    def _fill_rows(self, name: str, ours: Results, within: Any, slip: Any) -> list[Row]:
        """Give each ledger row of a table our value, the slip's value and its allowance."""
        values = by_labels(ours)
        slip_values = {} if slip is None else by_labels(slip)
        rows = self._rows_of(name)
        leeway = values_at(within, [(row.row, row.column) for row in rows])
        rows = [
            self.ledger.fill(
                row.id,
                computed=values.get((row.row, row.column), math.nan),
                regenerated=slip_values.get((row.row, row.column), math.nan),
                allowance=allowance,
            )
            for row, allowance in zip(rows, leeway, strict=True)
        ]
        has_reason = name in self.chapter.about.get("allowances", {})
        if any(row.allowance for row in rows) and not has_reason:
            raise LedgerError(f"{name} has an allowance, but chapter.toml gives no reason for it.")
        return rows

    def _rows_of(self, table: str) -> list[Row]:
        rows = [row for row in self.ledger if row.table == table]
        if not rows:
            raise LedgerError(f"published.csv has no table {table!r}.")
        return rows

    def _show_rows(
        self, name: str, rows: list[Row], ours: Results, caption: str, fold: bool | None
    ) -> None:
        if isinstance(ours, pd.DataFrame):
            corner = ", ".join(filter(None, ours.index.names))
            body = comparison.as_grid(rows, corner, by_labels(ours))
            caption = f"{caption} {comparison.KEY}"
        else:
            body = comparison.as_list(rows)

        if changed := comparison.changed_rows(rows):
            show("text/markdown", comparison.no_longer_matching(name, changed))
            self._show_table(f"printed {name}", caption, body, rows=[row.id for row in rows])
            return
        if fold is None:
            fold = not any(row.verdict == "erratum" for row in rows)
        summary = f"{name}: {comparison.result(rows)}." if fold else ""
        self._show_table(f"printed {name}", caption, body, summary, rows=[row.id for row in rows])
        if any(row.verdict != "reproduced" for row in rows):
            show("text/markdown", comparison.folded_remarks(rows, self.ledger.findings))

    def claim(
        self,
        id: str,
        as_made: Any,
        *,
        restored: Any = None,
        under_condition: Any = None,
        equals: Any = None,
        within: float = 1e-9,
    ) -> None:
        """Test a claim, and show how it fares; raise `LedgerError` if that is not its status.

        Parameters
        ----------
        id
            Its line in ``claims.csv``.
        as_made
            Whether it is true as the paper makes it; an array must be true throughout. None if
            our copy is too garbled to be tried.
        restored
            The same, once we have restored what our copy garbles.
        under_condition
            The same, under a condition that the paper does not meet or does not state.
        equals, within
            If `equals` is given, the three above are numbers, each true if it is `within` this
            distance of `equals`.
        """
        forms = [as_made, restored, under_condition]
        self.ledger.record(id, status_from(*(_is_true(form, equals, within) for form in forms)))
        claim = self.ledger.claims[id]
        if claim.fault:
            self._stop_at([f"{id}: {claim.fault}"])
        is_ours = self.ledger.has_only_claims
        show(
            "text/markdown", comparison.claim_tested(claim, forms, equals, within, is_ours=is_ours)
        )

    def _show_claims(self, caption: str, fold: str) -> None:
        body = comparison.claims_table(list(self.ledger.claims.values()))
        self._show_table("claims checked", caption, body, fold)

    def restored(self) -> None:
        """Show the inputs that we read otherwise than our copy prints them."""
        table = self.chapter.table("restored.csv")
        titles = {"where": "Where", "printed": "Our copy", "used": "We use", "evidence": "Evidence"}
        self._show_table(
            "restored",
            "Inputs restored or reconstructed.",
            text.frame_table(table, titles),
            fold=f"The {len(table)} places where we restore our copy, with the evidence.",
        )

    def check(self) -> None:
        """Raise `LedgerError` unless every row and claim has been computed, and holds."""
        if faults := self.ledger.faults:
            self._stop_at(faults)
            show("text/markdown", comparison.ledger_changed(len(faults)))
            return
        if self.ledger.has_only_claims:
            self._show_claims("The claims that we test.", fold="The claims, and how each fared.")
            self.say(f"Every claim has the status that we give it: {self.ledger.tally}.")
            return
        if self.ledger.claims:
            caption = "The paper's equations and claims"
            self._show_claims(f"{caption}.", fold=f"{caption}, and how each fared.")
        self.say(f"Every row holds the verdict that we give it. We count {self.ledger.tally}.")

    def _stop_at(self, faults: Sequence[str]) -> None:
        """A fault stops a run, but no experiment. ``paperlib check`` goes on, to list them all."""
        if _being_checked.get() is None and not _is_experiment():
            self.ledger.raise_any(faults)

    def exercise(
        self, name: str, answer: float, slips: Mapping[str, float], within: float = 0.005
    ) -> None:
        """Set an exercise's `answer`, which `mark` will accept `within` this share of its size.

        `slips` maps the hint for each usual mistake to the value that the mistake leads to.
        """
        values = {hint: float(value) for hint, value in slips.items()}
        self.exercises[name] = Exercise(float(answer), values, within)

    def mark(self, name: str, attempt: Any) -> None:
        """Show whether an attempt at an `exercise` is right, or else a hint."""
        if name not in self.exercises:
            self.say("*No exercise called {name} has been set. Run the cells above.*", name=name)
            return
        show("text/markdown", self.exercises[name].remark(attempt))

    def read(self, of: str | None = None, **options: Any) -> Any:
        """The inputs as `paperlib.read` gives them; or those `of` another chapter.

        This loads the file reader, which no paper needs in order to be reproduced.
        """
        return _read_data(of or self.chapter.name, options).one().data

    def populations(self) -> Any:
        """Every population in the chapter's data, as `paperlib.read` gives them."""
        return _read_data(self.chapter.name, {"location": None, "year": None})


@contextmanager
def collecting_faults() -> Iterator[list[Paper]]:
    """Within this block a fault stops nothing. Each `Paper` made joins the list that it yields."""
    papers: list[Paper] = []
    token = _being_checked.set(papers)
    try:
        yield papers
    finally:
        _being_checked.reset(token)


def _is_experiment() -> bool:
    """Whether a person is at this notebook: in JupyterLite, or in Jupyter, which names its session.

    papermill, nbval and the book's build start their kernels without one.
    """
    return "pyodide_kernel" in sys.modules or bool(os.environ.get("JPY_SESSION_NAME"))


def _read_data(chapter_name: str, options: Mapping[str, Any]) -> Any:
    from paperlib.inputs.chapters import chapter

    return chapter(chapter_name).read(**options)


def _is_true(outcome: Any, equals: Any, within: float) -> bool:
    """Judge one form of a claim. A test of nothing, or a bare number, could never fail."""
    if outcome is None:
        return False
    values = np.asarray(outcome)
    if values.size == 0:
        raise LedgerError("A claim was tested on nothing.")
    if equals is not None:
        return bool(np.all(abs(values - np.asarray(equals)) <= within))
    if values.dtype != bool:
        raise LedgerError("A claim needs a comparison, or else a number and what it `equals`.")
    return bool(values.all())
