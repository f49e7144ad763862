"""One equation or claim of a paper: a line of ``claims.csv``, and the outcome of its test.

The notebook tests the claim as the paper makes it. If that fails, it may test it again, restored
or under a condition. The outcome must be the status that the line records.
"""

from __future__ import annotations

from dataclasses import dataclass

HOLDS = "holds"
CONDITIONAL = "holds with a condition"
GARBLED = "garbled in our copy"
FAILS = "fails"
STATUSES = (HOLDS, CONDITIONAL, GARBLED, FAILS)


def status_from(as_made: bool, restored: bool, under_condition: bool) -> str:
    """The status that a claim has earned, from which of its forms proved true."""
    if as_made:
        return HOLDS
    if restored:
        return GARBLED
    if under_condition:
        return CONDITIONAL
    return FAILS


@dataclass(frozen=True)
class Claim:
    """A claim, and the status that we give it.

    Attributes
    ----------
    id, where, claim
        Its name, its place in the paper, and what it says.
    status
        One of `STATUSES`.
    finding
        The error in ``chapter.toml`` that it shows, if any.
    check
        What the notebook's test shows, in words.
    outcome
        The status that the test gives; empty until it has run.
    """

    id: str
    where: str
    claim: str
    status: str
    finding: str
    check: str
    outcome: str = ""

    @property
    def fault(self) -> str:
        """Why the claim does not have its status; empty if it has."""
        if self.status not in STATUSES:
            return f"there is no status {self.status!r}"
        if not self.outcome:
            return "no cell bears it out"
        if self.outcome != self.status:
            return f"claims.csv has '{self.status}', but its test gives '{self.outcome}'"
        return ""
