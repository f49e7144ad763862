"""Find the numbers in a chapter's Markdown that are held to nothing.

`paperlib check` holds each marked number. Any other with a decimal point or a per cent sign must be
a setting from the chapter's code, a figure that the paper prints, or a constant of an equation that
the models have too.
"""

import re

from helpers import REPO

from paperlib.app import parts
from paperlib.app.cells import read_cells
from paperlib.paper.prose import NUMBER

NOT_A_QUANTITY = r"(?s)<!--.*?-->|\(A\.[\d.]+\)|\]\([^)]*\)|`[^`]*`|[Ss]ections? [\d.]+"


def value_of(digits, percent):
    return float(digits.replace("−", "-").replace(",", "")) / (100 if percent else 1)


def unheld(chapter, namespace):
    cells = parts.paper_part(read_cells(chapter.notebook))
    prose, code = (
        "\n".join(cell["source"] for cell in cells if cell["cell_type"] == kind)
        for kind in ("markdown", "code")
    )
    known = {float(text) for text in re.findall(r"\d+\.\d+", code)}
    models = "".join(path.read_text("utf-8") for path in (REPO / "paperlib/models").glob("*.py"))
    in_equations = re.findall(r"\d+\.\d+", "".join(re.findall(r"(?s)\$\$.*?\$\$", prose)))
    known |= {float(text) for text in in_equations if re.search(rf"\b{text}\b", models)}
    printed = {row.printed for row in namespace["paper"].ledger}
    rest = re.sub(NOT_A_QUANTITY, " ", re.sub(NUMBER + "<!--=", "<!--", prose))
    exercises = re.findall(r"(?s)### [^\n]*<!-- exercise.*?\*\*Solution", prose)
    for digits, percent in re.findall(NUMBER, rest):
        setting = round(value_of(digits, percent), 12) in known
        given = any(digits + percent in text for text in exercises)
        if (percent or "." in digits) and not (setting or given or digits in printed):
            yield f"{digits}{percent} is held to nothing"
