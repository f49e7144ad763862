"""The second part of a notebook, which works on the reader's population and makes its report."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from paperlib.errors import InputError
from paperlib.inputs.chapters import UNNAMED, RunnableChapter, chapter
from paperlib.inputs.rates import Rates
from paperlib.inputs.series import surveys_of
from paperlib.models.change import Surveys
from paperlib.notices import Level
from paperlib.paper import text
from paperlib.paper.outputs import show
from paperlib.paper.writer import Writer
from paperlib.report import (
    change,
    fact_sheet,
    growth,
    plans,
    protection,
    schedule,
    sterilisation,
    stored_input,
    users,
    views,
)
from paperlib.report.findings import Findings

VOLUNTARY = "This is arithmetic about voluntary use, and no quota."
_MAIN_ASSUMPTIONS = 3
_QUESTIONS = (users, plans, growth, sterilisation, protection, change, fact_sheet)
_VIEWS: dict[type, views.View] = {
    kind: view for module in _QUESTIONS for kind, view in module.VIEWS.items()
}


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
        The population: `Rates`, `Wives`, `Groups`, or the figures of a fact sheet.
    name
        What the population is called.
    rates
        Its `Rates`, if the file has the fertility of all women; else None.
    population, related
        The same as a `Population`; and those of its other years, or of other places in its year.
    """

    _anchor_prefix = "your"
    chapter: RunnableChapter

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        super().__init__(chapter(name))
        self.run = stored_input.run_of(self.chapter, namespace)
        namespace.update(self.run.parameters)
        self.population, self.related = self.run.population, self.run.everyone
        self.data = self.population.data
        self.rates: Any = self.data if isinstance(self.data, Rates) else self.population.rates
        self.findings = Findings(tables=self.tables)
        self.name = self.run.name
        if self.name == str(self.population.year):  # a year alone cannot stand in a sentence
            self.name = f"{UNNAMED} in {self.name}"

    def show(self, result: Any, *beside: Any) -> None:
        """Show a result's question, answer, figure and assumptions, all made from the result.

        The first that is shown is the report's first screen, and gives its headline.
        """
        view, is_first = _view(result, "figure"), not self.findings.answer
        words = self._words(result)
        self._open(
            [" ".join(self._words(result, place)["title"](result)) for place in self._places],
            " ".join(words["answer"](result)),
        )
        for paragraph in words["record"](result) if "record" in words else ():
            show("text/markdown", paragraph, **{"part": "record"} if is_first else {})
        for name in words:
            if name.startswith("caution"):
                for sentence in words[name](result):
                    self._caution(name, sentence)
        view.figure(self, result, *beside)
        self._assume(words["assumptions"](result), view.sets_target(result), is_first)
        if is_first:
            self.headline(**view.headline(self, result))
            self.findings.status = views.status_in_words(getattr(result, "cause", result))

    def add(self, result: Any, first_screen: bool = True) -> None:
        """Give a further result in a sentence or two, on the first screen or else in place."""
        view = _view(result, "template")
        words = self._words(result)
        sentences = " ".join(words["added" if "added" in words else "answer"](result))
        show("text/markdown", sentences, **{"part": "further"} if first_screen else {})
        if first_screen:
            self.findings.answer.append(sentences)
        if view.add:
            view.add(self, result)

    def explain(self, result: Any, **settings: Any) -> None:
        """Show and save the tables behind a result."""
        _view(result, "explain").explain(self, result, **settings)

    def compare(self, name: str, *results: Mapping[str, Any]) -> None:
        """Set results of one kind side by side, each under its label, in the table `name`."""
        labelled = [pair for by_label in results for pair in by_label.items()]
        _view(labelled[0][1], "compare").compare(self, name, labelled)

    def show_input(self) -> None:
        """Show the figures by age that were read, and what was inferred in reading them."""
        if self.rates:
            schedule.show_rates(self, self.rates)
        self.notices()

    def surveys(self, effectiveness: float | None = None) -> Surveys:
        """The survey tables of the report's place, side by side."""
        return surveys_of(self.related, effectiveness)

    def has_survival(self) -> bool:
        """Whether there is a life table. If not, the first screen says that one is needed."""
        if self.rates.net_maternity is None and not self.findings.answer:
            self.show(self.rates.survey)
        return self.rates.net_maternity is not None

    def counts_wives(self) -> bool:
        """Whether the wives are counted, as a plan needs. If not, a note says so."""
        is_counted = not np.isnan(self.rates.survey.wives + self.rates.survey.asfr).any()
        if not is_counted:
            self.caution("Users and acceptors by year need the columns `women` and `married`.")
        return is_counted

    def asked(self, *names: str) -> bool:
        """Whether any of these parameters has been changed from its default."""
        declared, given = self.chapter.parameters, self.run.parameters
        return any(
            given[name] != declared[name].checked(declared[name].default)
            for name in names
            if name in given
        )

    def first_screen(
        self, title: str, answer: str, assumptions: Sequence[str], /, **values: Any
    ) -> None:
        """Write a first screen of your own: a title, the answer, and three assumptions.

        Each is a template, as for `say`, and may name the ``{place}``. Give one assumption to an
        item, and the weightiest first. The page puts the report's first figure before the first
        three, and folds the other assumptions and all that follows.
        """
        is_first, values = not self.findings.answer, {"place": self.name, **values}
        titles = [text.filled(title, values | {"place": place}) for place in self._places]
        self._open(titles, text.filled(answer, values))
        self._assume([text.filled(one, values) for one in assumptions], False, is_first)

    def answer(self, sentence: str, assumption: str, **values: Any) -> None:
        """As `first_screen`, under the chapter's question and with one assumption in a sentence."""
        values = {"place": self.name, **values}
        self._open(["", ""], text.filled(sentence, values))
        show("text/markdown", text.filled(assumption, values), part="assumptions")

    def caution(self, sentence: str, /, **values: Any) -> None:
        """Warn on the first screen, with a template as for `say`."""
        self._caution(sentence, text.filled(sentence, {"place": self.name, **values}))

    def require(self, condition: Any, message: str) -> None:
        """Refuse the run, with `InputError`, if its parameters and data do not fit together."""
        if not condition:
            raise InputError(message)

    def notices(self) -> None:
        """List what was inferred in reading the data, with the warnings first."""
        uses_survival = "mortality" in self.chapter.parameters
        notices = [one for one in self.run.notices if uses_survival or one.option != "mortality"]
        notices.sort(key=lambda notice: -notice.level)
        if notices:
            show("text/markdown", "\n".join(f"- {text.escaped(notice)}" for notice in notices))

    def headline(self, **results: Any) -> None:
        """Record the few results by which `rerun` compares one population with another."""
        row = {"location": self.population.location, "year": self.population.year}
        if "headline" in self.tables:
            row = self.findings.headline
        self.save("headline", [row | {name: np.asarray(v).tolist() for name, v in results.items()}])

    def tell(self, template: str, macro: str, *results: Any) -> None:
        """Show the paragraphs that a macro of one of the templates gives."""
        words = views.macros(template, place=text.escaped(self.name), report=self)
        if paragraphs := words[macro](*results):
            show("text/markdown", "\n\n".join(paragraphs))

    @property
    def _places(self) -> tuple[str, str]:
        return self.name, "each place"

    def _words(self, result: Any, place: str = "") -> dict[str, Callable[..., list[str]]]:
        template, prefix = _view(result, "template").template, f"{type(result).__name__}_"
        words = views.macros(template, place=text.escaped(place or self.name), report=self)
        return {name.removeprefix(prefix): words[name] for name in words if name.startswith(prefix)}

    def _open(self, titles: Sequence[str], answer: str) -> None:
        answer = text.escaped(assuming(self.population.conditions)) + answer
        if self.findings.answer:
            show("text/markdown", f"**{titles[0]}**\n\n> {answer}")
            return
        self.findings.title, self.findings.general_title = titles
        self.findings.answer.append(answer)
        show("text/markdown", f"**{titles[0] or text.escaped(self.name)}**", part="title")
        if facts := self.rates and schedule.key_facts(self.rates):
            show("text/markdown", facts, part="facts")
        show("text/markdown", f"> {answer}", part="answer")
        for notice in self.run.notices:
            if notice.level > Level.INFERRED:
                show("text/markdown", f"**Note.** {text.escaped(notice.text)}", part="caution")

    def _caution(self, kind: str, sentence: str) -> None:
        if (kind, sentence) not in self.findings.cautions:
            self.findings.cautions.append((kind, sentence))
            show("text/markdown", f"**Note.** {sentence}", part="caution")

    def _assume(self, assumptions: list[str], is_about_a_target: bool, is_first: bool) -> None:
        items = [f"- {assumption}" for assumption in assumptions]
        main = ["**This assumes that:**", "\n".join(items[:_MAIN_ASSUMPTIONS])]
        others = ["It also assumes that:", "\n".join(items[_MAIN_ASSUMPTIONS:])]
        if is_about_a_target:
            main.append(VOLUNTARY)
        if is_first:
            self.findings.assumptions = assumptions[:_MAIN_ASSUMPTIONS]
            self.findings.is_about_a_target = is_about_a_target
        for part, blocks in {"assumptions": main, "other-assumptions": others}.items():
            if blocks[1]:
                show("text/markdown", "\n\n".join(blocks), **{"part": part} if is_first else {})


def _view(result: Any, need: str) -> Any:
    if getattr(_VIEWS.get(type(result)), need, None) is None:
        kinds = ", ".join(kind.__name__ for kind, view in _VIEWS.items() if getattr(view, need))
        raise InputError(f"That takes one of these results: {kinds}; not {type(result).__name__}.")
    return _VIEWS[type(result)]


def assuming(conditions: Sequence[str]) -> str:
    """Open an answer with what the file left open, since an answer is quoted without its notes."""
    return f"Assuming that {', and that '.join(conditions)}: " if conditions else ""


def findings_in(namespace: Mapping[str, Any]) -> Findings:
    """What the report among a notebook's variables has found."""
    return [value for value in namespace.values() if isinstance(value, Report)][-1].findings
