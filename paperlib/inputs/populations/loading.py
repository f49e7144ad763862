"""Take a source through its steps, a sheet at a time. The start of a long file is tried first."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.grid.files import File, UnreadableFile, load, starts
from paperlib.inputs.options import Source, flag, option_for
from paperlib.inputs.populations.catalogue import Catalogue, refusal
from paperlib.inputs.populations.matching import Matching
from paperlib.inputs.reading import Reading, View
from paperlib.inputs.tidy import Sheet, sheets_to_try
from paperlib.inputs.tidy.table import Table, of_role
from paperlib.notices import warning

Result = TypeVar("Result")
_SELECTORS = ("location", "code", "year", "variant", "sex", "other", "order")


@dataclass(frozen=True)
class Reader(Generic[Result]):
    """How to read the file of a `side`.

    `lead` names the quantity that makes a population, or refuses a table that has none. `build`
    checks the populations and makes something of them. `main` is the main file's catalogue, if this
    file must match it.
    """

    side: str
    lead: Callable[[Table, Reading], str]
    build: Callable[[Catalogue], Result]
    main: Catalogue | None = None

    def read(self, source: Source, reading: Reading) -> tuple[Catalogue, Result]:
        """Return the first sheet's populations that can be used, and what is built of them."""
        if not isinstance(source, File | pd.DataFrame):
            source = load(source)
        if isinstance(source, File):
            self._refuse_by_start(source, reading)
        failures: list[tuple[Sheet, InputError, Reading]] = []
        for sheet in sheets_to_try(source, reading, self.side):
            if not sheet.grid.one_of_several:
                return self._read_sheet(sheet, reading)
            before = reading.saved()
            try:
                catalogue, result = self._read_sheet(sheet, reading)
                self._require_a_population(catalogue)
            except InputError as error:
                if isinstance(error, UnreadableFile):
                    raise
                failures.append((sheet, error, reading.saved()))
                reading.restore(before)
            else:
                self._tell_of_sheets(sheet, failures, reading)
                return catalogue, result
        if not failures:
            raise InputError(f"{getattr(source, 'name', '')} has no sheet that is not hidden.")
        _, likeliest, state = max(failures, key=self._how_far_it_got)
        reading.restore(state)
        raise InputError(f"{likeliest} None of the {len(failures)} sheets can be read.")

    def _read_sheet(self, sheet: Sheet, reading: Reading) -> tuple[Catalogue, Result]:
        catalogue = self._catalogue(sheet, reading)
        return catalogue, self.build(catalogue)

    def _catalogue(self, sheet: Sheet, reading: Reading) -> Catalogue:
        view = reading.views[self.side] = View(sheet.grid, ranges=sheet.ranges)
        try:
            view.table = table = sheet.table(reading)
            if reading.start_only and _later_rows_may_differ(table):
                raise _Undecided
            lead = self.lead(table, reading)
        except InputError as error:
            if not isinstance(error, UnreadableFile):
                reading.misread_side = self.side
            raise
        main_places = self.main.places if self.main else ()
        view.catalogue = catalogue = Catalogue(table, reading, lead, {*main_places})
        return catalogue

    def _require_a_population(self, catalogue: Catalogue) -> None:
        if len(catalogue.faults) == len(catalogue):
            raise refusal(catalogue.faults)
        if self.main and not Matching(self.main, catalogue).finds_any():
            raise InputError(Matching(self.main, catalogue).why_none(0))

    def _how_far_it_got(self, failure: tuple[Sheet, InputError, Reading]) -> tuple[bool, bool]:
        sheet, _, state = failure
        return sheet.names_what_is_wanted, state.views[self.side].catalogue is not None

    def _tell_of_sheets(
        self, sheet: Sheet, failures: list[tuple[Sheet, InputError, Reading]], reading: Reading
    ) -> None:
        notice = f"{sheet.grid.name} is the first sheet that can be read"
        if self.side != "sex_ratio":
            notice += f" ({flag(option_for(self.side, 'sheet'))})"
        reading.notices.append(f"{notice}.")
        for failure in failures:
            if all(self._how_far_it_got(failure)) and not reading.options.location:
                cause = str(failure[1]).splitlines()[0]
                reading.notices.append(warning(f"A sheet before it was passed over. {cause}"))
                return

    def _refuse_by_start(self, source: File, reading: Reading) -> None:
        """A fault that the cut itself made, as inside quotation marks, moves with the cut."""
        if getattr(reading.options, option_for(self.side, "cells")):
            return
        cuts = starts(source, reading.options.encoding)
        if not cuts:
            return
        trial = Reading(reading.options, start_only=True)
        fault = self._fault_in_start(cuts[0], trial)
        second_trial = Reading(reading.options, start_only=True)
        if fault and fault == self._fault_in_start(cuts[1], second_trial):
            reading.views |= trial.views
            reading.remedies, reading.misread_side = trial.remedies, trial.misread_side
            raise InputError(fault)

    def _fault_in_start(self, start: File, trial: Reading) -> str:
        """What is wrong with the start of a file, if it refuses the whole whatever follows."""
        try:
            catalogue = self._catalogue(next(sheets_to_try(start, trial, self.side)), trial)
        except _Undecided:
            return ""
        except InputError as error:
            return str(error)
        with suppress(InputError):
            self.build(catalogue)
        if len(catalogue.lasting) == len(catalogue):
            return str(refusal(catalogue.lasting))
        return ""


class _Undecided(Exception):
    """The start of a file cannot show whether the whole will be refused."""


def _later_rows_may_differ(table: Table) -> bool:
    has_indicators = any(column.role == "indicator" for column in table.columns)
    return has_indicators or not table.quantities or bool(of_role(table.frame, *_SELECTORS))
