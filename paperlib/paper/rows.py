"""One printed result: a line of ``published.csv``, our own value, and the test between them.

The line records a verdict. A row *holds* if our value bears that verdict out:

reproduced
    Our value rounds to the printed one.
misprint
    It does not, but it rounds to the figure that the paper's other figures call for there, such
    as the one that makes a column add up.
erratum
    The paper's method does not give the printed value. Ours is the one that we recorded. If we
    name the slip that caused the error, then repeating the slip gives the printed value.
unreproducible
    The paper leaves out an input, so no cell computes it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from paperlib.models.tabular import steady
from paperlib.paper.claims import Claim
from paperlib.paper.printed import Printed

VERDICTS = ("reproduced", "misprint", "erratum", "unreproducible")
KINDS = (
    "independent",  # the paper's model makes it from the printed inputs
    "restored",  # the model makes it, but from an input that we restored
    "derived",  # it is a sum or a product of other rows
    "trivial",  # it needs no model
    "repeat",  # it is printed elsewhere too
    "circular",  # it helped us to restore an input, from which it then follows
)


@dataclass(frozen=True)
class Row:
    """A printed result. The attributes down to `note` are its line in the file.

    Attributes
    ----------
    id, where
        Its name, and its place in the paper.
    table, row, column
        Where the notebook has our value: the name given to `Paper.compare`, and the two labels.
    printed
        The figure, as text, exactly as our copy has it.
    verdict
        One of `VERDICTS`.
    kind
        One of `KINDS`, which say how much agreement proves.
    digit
        "cut" if the last digit is cut and not rounded. "loose" for a phrase such as "about 20%",
        which the `claim` of the same id judges.
    value
        For a misprint, what the paper's own arithmetic has. For an erratum, the right value.
    finding
        The error in ``chapter.toml`` that the row shows.
    route
        "yes" if the notebook repeats the slip behind an erratum.
    note
        The evidence for a misprint, or the input that an unreproducible row lacks.
    cause
        The account of its `finding`.
    allowance
        How far the paper's own rounding could move the figure.
    computed
        Our value.
    regenerated
        Our value when we repeat the slip.
    """

    id: str
    where: str
    table: str
    row: str
    column: str
    printed: str
    verdict: str
    kind: str
    digit: str = ""
    value: str = ""
    finding: str = ""
    route: str = ""
    note: str = ""
    cause: str = ""
    allowance: float = 0.0
    computed: float = math.nan
    regenerated: float = math.nan
    claim: Claim | None = None

    @property
    def is_loose(self) -> bool:
        """Whether it is a loose phrase, and not a figure."""
        return self.digit == "loose"

    @property
    def fault(self) -> str:
        """Why the row fails its verdict; empty if it holds."""
        if self.verdict not in VERDICTS or self.kind not in KINDS:
            return f"there is no verdict {self.verdict!r} of the kind {self.kind!r}"
        if self.verdict != "reproduced" and not (self.note or self.cause):
            return "the row gives no evidence"
        if self.verdict == "unreproducible":
            return "" if math.isnan(self.computed) else "it can be computed after all"
        if math.isnan(self.computed):
            return "no cell computes it"
        if math.isnan(self.allowance):
            return "its allowance is not a number"
        if self.is_loose:
            return self.claim.fault if self.claim else "no claim judges it"
        if self.verdict == "reproduced":
            return self._fault_as_reproduced()
        if self.verdict == "misprint":
            return self._fault_as_misprint()
        return self._fault_as_erratum()

    def _fault_as_reproduced(self) -> str:
        if not self._would_print(self.computed, self.printed):
            return f"computed {self.computed:.8g}, expected {self.printed}"
        if self._slip_fits_better():
            return "the erratum's route fits it better"
        return ""

    def _fault_as_misprint(self) -> str:
        if not self._would_print(self.computed, self.value):
            return f"computed {self.computed:.8g}, expected {self.value}"
        printed = Printed.read(self.printed)
        gives_it = printed.fits(self.computed) or printed.fits(self.computed, cut=True)
        if gives_it or self.value == self.printed:
            return "the printed text is right"
        return ""

    def _fault_as_erratum(self) -> str:
        """An erratum's `value` is our own, so it gets no allowance for the paper's rounding."""
        if not Printed.read(self.value).fits(self.computed):
            return f"computed {self.computed:.8g}, expected {self.value}"
        if self._would_print(self.computed, self.printed) and not self._slip_fits_better():
            return "it agrees with the printed value"
        if self.route and not self._would_print(self.regenerated, self.printed):
            return f"its cause gives {self.regenerated:.8g}, not {self.printed}"
        return ""

    def _would_print(self, exact: float, text: str) -> bool:
        """Whether the paper, rounding as it does, could have printed `exact` as `text`."""
        return Printed.read(text).fits(exact, self.allowance, cut=self.digit == "cut")

    def _slip_fits_better(self) -> bool:
        """Whether ours misses the printed figure but for the allowance, and the slip is nearer."""
        if math.isnan(self.regenerated):
            return False
        printed = Printed.read(self.printed)
        if printed.fits(self.computed, cut=self.digit == "cut"):
            return False
        return abs(self.regenerated - printed.value) < abs(self.computed - printed.value) - 1e-9

    def shown(self, value: float) -> str:
        """A value to one more place than is printed. A whole count stays whole."""
        value = steady(value)
        if math.isnan(value):
            return "?"
        places = Printed.read(self.value if self.verdict == "misprint" else self.printed).places
        if places == 0 and value.is_integer():
            return f"{value:,.0f}"
        return f"{value:,.{places + 1}f}"

    @property
    def ours(self) -> str:
        """Our value, as it is shown."""
        return self.shown(self.computed)

    @property
    def what(self) -> str:
        """The quantity, in words."""
        return f"{self.column}, {self.row}" if self.column else self.row

    @property
    def remark(self) -> str:
        """All that the ledger says of the row."""
        return f"{self.aside} {self.cause}".strip()

    @property
    def aside(self) -> str:
        """What the ledger says of this row alone, without the finding that it shares."""
        sentences = []
        if self.verdict == "misprint":
            sentences.append(f"The paper's own arithmetic has {self.value}.")
        if self.digit == "cut":
            sentences.append(_CUT_DIGIT[self.verdict])
        if self.is_loose:
            sentences.append("A loose phrase, so judged as a claim.")
        if self.note:
            sentences.append(self.note)
        return " ".join(sentences)


_CUT_DIGIT = dict.fromkeys(VERDICTS, "The last digit is cut, not rounded.") | {
    "misprint": "That figure's last digit is cut, not rounded.",
    "erratum": "The slip's last digit is cut, not rounded.",
}
