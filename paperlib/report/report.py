"""The second part of a notebook, which works on the reader's population and makes its report."""

from __future__ import annotations

import os
import pickle
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.chapters import INPUT_PARAMETERS, UNNAMED, Run, RunnableChapter, chapter
from paperlib.inputs.rates import Rates
from paperlib.paper import text
from paperlib.paper.outputs import show
from paperlib.paper.writer import Writer
from paperlib.report import stored_input

HANDOVER = "PAPERLIB_RUN"
"""Names the private folder in which `rerun` leaves a checked `Run` and collects the tables."""
_TABLES = "tables.pickle"
VOLUNTARY = "This is arithmetic about voluntary use, and no quota."
_MAIN_ASSUMPTIONS = 3


class Report(Writer):
    """One run of a chapter, on the population and settings that its parameters name.

    Parameters
    ----------
    name
        The chapter.
    namespace
        The notebook's ``globals()``. Its parameters are checked and put back in their types.

    Attributes
    ----------
    data
        The population: `Rates`, `Wives` or `Groups`.
    name
        What the population is called.
    rates
        Its `Rates`, if the file has the fertility of all women; else None.
    """

    _anchor_prefix = "your"
    chapter: RunnableChapter

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        super().__init__(chapter(name))
        self._folder = _handover_folder()
        if self._folder:
            self.run: Run = pickle.loads((self._folder / "run.pickle").read_bytes())
        else:
            self.run = _planned_run(self.chapter, namespace)
        namespace.update(self.run.parameters)
        self.name = _name_in_sentences(self.run)
        self.data = self.run.population.data
        self.rates: Any = self.data if isinstance(self.data, Rates) else self.run.population.rates

    def first_screen(
        self, title: str, answer: str, assumptions: Sequence[str], /, **values: Any
    ) -> None:
        """Write the first screen: a title, the answer in two sentences, and three assumptions.

        Each is a template, as for `say`, and may name the ``{place}``. Give one assumption to an
        item, and the weightiest first. The page puts the report's first figure before the first
        three, and folds the other assumptions and all that follows.
        """
        values = {"place": self.name, **values}
        self._show_answer(text.filled(answer, values), title=text.filled(title, values))
        items = [f"- {text.filled(assumption, values)}" for assumption in assumptions]
        main = "\n".join(items[:_MAIN_ASSUMPTIONS])
        show(
            "text/markdown", f"**This assumes that:**\n\n{main}\n\n{VOLUNTARY}", part="assumptions"
        )
        if others := "\n".join(items[_MAIN_ASSUMPTIONS:]):
            show("text/markdown", f"It also assumes that:\n\n{others}", part="other-assumptions")

    def caution(self, sentence: str, /, **values: Any) -> None:
        """Warn on the first screen: of a premise that the data fail, or of a column not used."""
        warning = text.filled(sentence, {"place": self.name, **values})
        show("text/markdown", f"**Note.** {warning}", part="caution")

    def add_to_answer(self, sentence: str, /, **values: Any) -> None:
        """Put a further result that was asked for on the first screen, below the answer."""
        show("text/markdown", text.filled(sentence, values), part="further")

    def answer(self, sentence: str, assumption: str, **values: Any) -> None:
        """As `first_screen`, under the chapter's question and with one assumption in a sentence."""
        values = {"place": self.name, **values}
        self._show_answer(text.filled(sentence, values))
        show("text/markdown", f"{text.filled(assumption, values)} {VOLUNTARY}", part="assumptions")

    def _show_answer(self, answer: str, title: str = "") -> None:
        facts = " · ".join(self._key_facts())
        opening = text.escaped(assuming(self.run.population.conditions))
        show("text/markdown", f"{facts}\n\n> {opening}{answer}", part="answer", title=title)
        for notice in dict.fromkeys(filter(bears_on_the_answer, self.run.notices)):
            self.caution("{notice}", notice=notice.removeprefix("Warning: "))

    def _key_facts(self) -> list[str]:
        facts = [f"**{text.escaped(text.capitalised(self.name))}**"]
        if self.rates:
            facts.extend(_fertility_facts(self.rates, self._uses_survival))
        return facts

    @property
    def _uses_survival(self) -> bool:
        return "mortality" in self.chapter.parameters

    def is_default(self, name: str) -> bool:
        """Whether a parameter has the chapter's default value."""
        return bool(self.run.parameters[name] == self.chapter.parameters[name].default)

    def require(self, condition: Any, message: str) -> None:
        """Refuse the run, with `InputError`, if its parameters and data do not fit together."""
        if not condition:
            raise InputError(message)

    def notices(self) -> None:
        """List what was inferred in reading the data, with the warnings first."""
        notices = sorted(self.run.notices, key=_is_warning, reverse=True)
        if not self._uses_survival:
            notices = [notice for notice in notices if " has no survival, so " not in notice]
        if notices:
            show("text/markdown", "\n".join(f"- {text.escaped(notice)}" for notice in notices))

    def save(self, name: str, frame: Any) -> None:
        """Keep a table for a rerun's ``tables`` folder and workbook, at full precision."""
        super().save(name, frame)
        if self._folder:
            with (self._folder / _TABLES).open("ab") as file:
                pickle.dump({name: self.tables[name]}, file)

    def headline(self, **results: Any) -> None:
        """Record the few results by which `rerun` compares one population with another."""
        population = self.run.population
        row = {"location": population.location, "year": population.year}
        for name, value in results.items():
            row[name] = np.asarray(value).tolist()
        self.save("headline", [row])


def assuming(conditions: Sequence[str]) -> str:
    """Open an answer with what the file left open, since an answer is quoted without its notes."""
    if not conditions:
        return ""
    return f"Assuming that {', and that '.join(conditions)}: "


def _name_in_sentences(run: Run) -> str:
    """A year alone can label a report, but cannot stand for its population in a sentence."""
    if run.name == str(run.population.year):
        return f"{UNNAMED} in {run.name}"
    return run.name


def _handover_folder() -> Path | None:
    folder = os.environ.get(HANDOVER)
    if not folder:
        return None
    return Path(folder)


def _planned_run(chapter: RunnableChapter, namespace: Mapping[str, Any]) -> Run:
    """Check a notebook's parameters and read its data, as `rerun` would have done for it."""
    parameters = {
        name: namespace.get(name, parameter.default)
        for name, parameter in chapter.parameters.items()
        if name not in INPUT_PARAMETERS
    }
    stored_files = namespace.get("kept_input", {})
    inputs, notices = stored_input.restore(_named_inputs(chapter, namespace), stored_files)
    options = stored_input.snapshot(inputs)
    data = options.pop("data")
    runs, _ = chapter.plan(parameters, data, options)
    run = runs[0]
    run.notices.extend(notices)
    return run


def _named_inputs(chapter: RunnableChapter, namespace: Mapping[str, Any]) -> dict[str, Any]:
    """Return the data that a notebook's parameters name, and all the options for reading it."""
    inputs = dict.fromkeys(INPUT_PARAMETERS)
    for name, parameter in chapter.parameters.items():
        if name in INPUT_PARAMETERS:
            inputs[name] = namespace.get(name, parameter.default)
    other_options = inputs.pop("input_options") or {}
    inputs.update(other_options)
    return inputs


def _fertility_facts(rates: Rates, uses_survival: bool) -> list[str]:
    facts = []
    if not np.isnan(rates.tfr):
        whose = ", from births to wives only" if np.any(rates.married != 1) else ""
        facts.append(f"total fertility (TFR) {text.format_value(rates.tfr, '.2f')}{whose}")
    if rates.net_maternity:
        facts.append(f"net reproduction (R₀) {text.format_value(rates.net_maternity.nrr, '.2f')}")
    elif uses_survival:
        facts.append("R₀ needs a life table")
    return facts


def _is_warning(notice: str) -> bool:
    return notice.startswith("Warning")


def bears_on_the_answer(notice: str) -> bool:
    """Whether a notice of the reader's is a warning, or names figures that were not used."""
    return _is_warning(notice) or ": also not used: " in notice or ": columns not used: " in notice


def saved_tables(folder: Path) -> dict[str, pd.DataFrame]:
    """Collect the tables that a `Report` left in the folder that was handed over to it."""
    tables: dict[str, pd.DataFrame] = {}
    with (folder / _TABLES).open("rb") as file:
        while file.peek(1):
            tables |= pickle.load(file)
    return tables
