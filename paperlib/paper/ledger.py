"""The ledger: all the printed results, claims and errors of one paper."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from paperlib.errors import InputError, LedgerError
from paperlib.paper.chapter import Chapter
from paperlib.paper.claims import Claim
from paperlib.paper.printed import Printed
from paperlib.paper.prose import without_marks
from paperlib.paper.rows import VERDICTS, Row

STAKES = ("a conclusion", "a result", "only the last digits")
"""What an error can change, from the most to the least."""


@dataclass(frozen=True)
class Finding:
    """One error of a paper, which may show in many rows. It is a table of ``chapter.toml``.

    Attributes
    ----------
    title
        What is wrong.
    cause, sure
        A slip that regenerates the printed figures, and how sure we are of it.
    tried
        The causes that we tried in vain.
    overturns
        What is true in place of one of the paper's conclusions, if the error changes one.
    changes, matters
        One of `STAKES`, by which errors are ranked; and the same in a sentence.
    in_doubt
        Whether the authors may only have copied it faithfully from their source.
    """

    title: str
    cause: str = ""
    sure: str = ""
    tried: str = ""
    overturns: str = ""
    changes: str = "a result"
    matters: str = ""
    in_doubt: bool = False

    @classmethod
    def read(cls, table: dict[str, Any]) -> Finding:
        """From its table, without the marks that hold its numbers."""
        fields: dict[str, Any] = {
            key: without_marks(value) if isinstance(value, str) else value
            for key, value in table.items()
        }
        return cls(**fields)

    @property
    def account(self) -> str:
        """What we know of how the error arose."""
        if not self.cause:
            return self.tried
        return f"Cause ({self.sure}): {self.cause} {self.tried}".strip()


class Ledger:
    """One chapter's rows and claims. Its notebook fills in our values. Look a row up by its id.

    ``paperlib check`` adds to `other_faults` any cell that raised an error, and any number in the
    chapter's words that its calculation does not give.
    """

    def __init__(self, chapter: Chapter) -> None:
        self.chapter = chapter
        self.findings = {
            name: Finding.read(fields) for name, fields in chapter.about.get("findings", {}).items()
        }
        self.claims = {line["id"]: Claim(**line) for line in self._lines("claims.csv")}
        self._rows = {line["id"]: self._row(line) for line in self._lines("published.csv")}
        self.other_faults: list[str] = []

    def _lines(self, file: str) -> list[dict[str, Any]]:
        """Read one of the chapter's files, and refuse a line whose id or finding is wrong."""
        if not self.chapter.has(file):
            return []
        lines = self.chapter.table(file).to_dict("records")
        ids = set()
        for number, line in enumerate(lines, start=2):
            place = f"data/{self.chapter.name}/{file}, row {number}"
            if line["id"] in ids:
                raise InputError(f"{place}: the id {line['id']} is repeated.")
            if line["finding"] and line["finding"] not in self.findings:
                raise InputError(f"{place}: the finding {line['finding']} is not in chapter.toml.")
            if line.get("verdict") == "erratum" and not line["finding"]:
                raise InputError(f"{place}: an erratum needs a finding in chapter.toml.")
            _refuse_unless_numbers(line, place)
            ids.add(line["id"])
        return lines

    def _row(self, line: dict[str, Any]) -> Row:
        if not line["finding"]:
            return Row(**line)
        finding = self.findings[line["finding"]]
        return Row(**line, cause=f"{finding.title} {finding.account}")

    def __repr__(self) -> str:
        return f"Ledger of {self.chapter.name}: {self.tally}"

    def __getitem__(self, id: str) -> Row:
        return self._rows[id]

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows.values())

    def fill(self, id: str, computed: float, regenerated: float, allowance: float) -> Row:
        """Record what the notebook computed for one row, and return the row."""
        self._rows[id] = replace(
            self[id], computed=computed, regenerated=regenerated, allowance=allowance
        )
        return self[id]

    def record(self, id: str, outcome: str) -> None:
        """Record the status that the test of a claim gave. It judges a loose phrase too."""
        if id not in self.claims:
            raise LedgerError(f"claims.csv has no claim {id!r}.")
        self.claims[id] = replace(self.claims[id], outcome=outcome)
        if id in self._rows:
            self._rows[id] = replace(self[id], claim=self.claims[id])

    @property
    def misprints(self) -> int:
        """The figures that our copy has wrong, whether results or inputs."""
        results = sum(row.verdict == "misprint" for row in self)
        if not self.chapter.has("restored.csv"):
            return results
        inputs = self.chapter.table("restored.csv").get("misprints", [])
        return results + sum(map(int, inputs))

    @property
    def counts(self) -> dict[str, int]:
        """The number of rows with each verdict."""
        counts = Counter(row.verdict for row in self)
        return {verdict: counts[verdict] for verdict in VERDICTS}

    @property
    def checks(self) -> list[Row]:
        """The rows that test the paper's model: independent, computed, and no loose phrase."""
        return [
            row
            for row in self
            if row.kind == "independent" and row.verdict != "unreproducible" and not row.is_loose
        ]

    @property
    def has_only_claims(self) -> bool:
        """Whether the chapter tests claims, but rebuilds no printed result."""
        return bool(self.claims) and not self._rows

    @property
    def tally(self) -> str:
        """The counts, in words."""
        if self.has_only_claims:
            return f"{_counted(len(self.claims), 'claim')}, and no printed results"
        return tally([self]) if self._rows else "a verdict, and no printed results"

    @property
    def faults(self) -> list[str]:
        """A line for each cell, row or claim that fails. A loose phrase is named only once."""
        entries: list[Row | Claim] = [*self, *self.claims.values()]
        lines = [f"{entry.id}: {entry.fault}" for entry in entries if entry.fault]
        return [*self.other_faults, *dict.fromkeys(lines)]

    def check(self) -> None:
        """Raise `LedgerError` if a row or a claim fails."""
        self.raise_any(self.faults)

    def raise_any(self, faults: Sequence[str]) -> None:
        """Raise a `LedgerError` that lists these faults, if there are any."""
        if faults:
            raise LedgerError("\n".join([f"{self.chapter.name}: the ledger fails", *faults]))


def _refuse_unless_numbers(line: dict[str, Any], place: str) -> None:
    texts = [line["printed"]] if "printed" in line else []
    if line.get("verdict") in ("misprint", "erratum"):
        texts.append(line["value"])
    for text in texts:
        try:
            Printed.read(text)
        except LedgerError as error:
            raise InputError(f"{place}: {error}") from None


def tally(ledgers: Sequence[Ledger]) -> str:
    """Count the distinct errors and the independent checks of some papers, in words."""
    rows = [row for ledger in ledgers for row in ledger]
    checks = [row for ledger in ledgers for row in ledger.checks]
    errors = sum(len(ledger.findings) for ledger in ledgers)
    misprints = sum(ledger.misprints for ledger in ledgers)
    agreeing = sum(row.verdict == "reproduced" for row in checks)

    agreement = "no independent checks"
    if checks:
        agreement = f"agreement in {agreeing} of {_counted(len(checks), 'independent check')}"
    parts = [
        _counted(errors, "distinct error"),
        agreement,
        _counted(misprints, "misprint"),
        f"{_counted(len(rows), 'row')} in all",
    ]
    return "; ".join(parts)


def _counted(number: int, noun: str) -> str:
    if number == 0:
        return f"no {noun}s"
    if number == 1:
        return f"1 {noun}"
    return f"{number} {noun}s"
