"""Turn a text file's bytes into cells."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from functools import partial
from itertools import islice
from statistics import median_high, mode

import numpy as np
import pandas as pd

from paperlib.errors import InputError
from paperlib.inputs.grid import files
from paperlib.inputs.grid.files import HEAD_ROWS, LONGEST_CELL, LONGEST_LINE, MOST_ROWS, too_big
from paperlib.inputs.grid.grid import Cells, Grid
from paperlib.inputs.names.vocabulary import STRATA
from paperlib.inputs.reading import Reading
from paperlib.inputs.terms import flag, terms

SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
"""Where several would do, the first is meant: the commas of ``15;0,04`` are decimal marks."""
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1"]
_QUOTED = r'"[^"\n]*"'
_FIGURE = re.compile(r"""[\t;|, ]["( ]*\d[\d.]*+(?![-–]| ?[^\W\d]{2})""")
_NAME_WITH_A_COMMA = re.compile(rf'({_QUOTED})|(?<![^,])([^,"]*[A-Za-z](?:, [A-Za-z][^,"]*)+)')
# One space parts cells only beside a figure or a quotation mark, so that a label stays whole.
_GAP = re.compile(
    rf'({_QUOTED})|[ \t]{{2,}}|\t|(?<=\b\d{{4}}) |(?<=") | (?=")|(?<! to)(?<![Uu]nder)(?<![-–]) '
    r"(?=[-(]?[\d.,*]+[-–+)%]?(?:e?[-+]?\d+)?(?:$|\s(?![a-z])))",
    re.MULTILINE,
)


def text_grid(name: str, data: bytes, reading: Reading) -> Grid:
    """Decode a file, and split it at the separator that is given or that its rows have."""
    text = _decoded(name, data, reading)
    _check_lengths(name, text)
    if re.match(r"[\w,]+\\\w+ ?\t", text):  # Eurostat packs its labels into one column
        text = text.replace(",", "\t")
    sample = _middle_lines(text)
    separator = SEPARATORS.get(reading.option("separator")) or _sniffed(name, sample)
    if separator == " ":
        text = _tabbed(text, sample)
    elif separator == "," and sample and ", " in text:
        text = _with_names_quoted(text, sample)
    delimiter = separator.replace(" ", "\t")
    content = text.encode(errors="replace")
    try:
        lines = csv.reader(
            io.StringIO(text[:10_000_000]), delimiter=delimiter, skipinitialspace=True
        )
        rows = [[cell.strip() for cell in row] for row in islice(lines, HEAD_ROWS)]
    except csv.Error:
        raise InputError(f"{name}: a quotation mark is never closed. Remove it.") from None
    width = max(map(len, rows)) + 1  # with a spare column, in which cells that have slipped show
    head = [row + [""] * (width - len(row)) for row in rows]
    return Grid(name, head, partial(_columns, name, content, delimiter), separator)


def _decoded(name: str, data: bytes, reading: Reading) -> str:
    from charset_normalizer import from_bytes

    encoding = reading.option("encoding")
    if not encoding:
        found = from_bytes(data, cp_isolation=_ENCODINGS, threshold=2).best()
        encoding = found.encoding if found else "utf_8"
        if not encoding.startswith(("utf", "ascii")):
            notice = f"{name}: not UTF-8, so read as Western European text ({flag('encoding')})."
            reading.notices.append(notice)
    try:
        text = data.decode(encoding).removeprefix("\ufeff").rstrip("\x00\x1a")
    except LookupError:
        raise InputError(f"There is no encoding {encoding!r}. Try utf-8 or cp1252.") from None
    except UnicodeError:
        raise InputError(f"{name} is not {encoding} text. Set {flag('encoding')}.") from None
    if "\x00" in text or text.startswith("%PDF"):
        raise InputError(
            f"{name} is neither text nor a workbook. Save it as CSV or xlsx; or, if it is text, "
            f"set {flag('encoding')}, perhaps to utf-16-le."
        )
    if not text or text.isspace():
        raise InputError(f"{name} is empty. Start from {terms().example('CHAPTER')}.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _middle_lines(text: str) -> list[str]:
    """Up to ten lines with the usual number of figures, away from titles and notes."""
    first_lines = text[:LONGEST_LINE].split("\n", HEAD_ROWS)[:HEAD_ROWS]
    counts = [len(_FIGURE.findall(line[:2000])) for line in first_lines]
    usual = median_high([count for count in counts if count] or [1])
    lines = [line for line, count in zip(first_lines, counts, strict=True) if count == usual]
    third = len(lines) // 3
    return lines[third + (len(lines) == 2) : len(lines) - third][-10:]


def _sniffed(name: str, sample: list[str]) -> str:
    """Quoted text, and the space or comma within a name, would mislead the sniffer."""
    if not sample:
        return ","
    lines = re.sub(" +", " ", "\n".join(line.strip(" ") for line in sample))
    bare = re.sub(rf"""{_QUOTED}|["']|, (?=[^\W\d])""", "a", lines)
    bare = re.sub(r"(?m)^[^\t;|,\n]*([^\W\d]|%\))[^\t;|, \n]*(?= )", "a", bare)  # a label in words
    sniffer = csv.Sniffer()
    sniffer.preferred = list(SEPARATORS.values())
    try:
        return sniffer.sniff(bare, "".join(SEPARATORS.values())).delimiter
    except csv.Error:
        raise InputError(
            f"{name}: its rows have different numbers of cells, so what parts them is unclear. "
            f"Set {flag('separator')} to one of {', '.join(SEPARATORS)}."
        ) from None


def _tabbed(text: str, sample: list[str]) -> str:
    """Put a tab between cells. A row of headings may have single spaces between its words."""
    width = mode(_tabbed_lines(line).count("\t") + 1 for line in sample) if sample else 0
    *top, rest = text.split("\n", HEAD_ROWS)
    for number, line in enumerate(top):
        cells = _tabbed_lines(line)
        is_short = cells.count("\t") + 1 != width == len(line.split())
        top[number] = "\t".join(line.split()) if is_short else cells
        if strata := re.fullmatch(rf"(?i)(.*?)((?:{STRATA} *){{{width - 1}}})", line):
            top[number] = "\t".join([strata[1], *strata[2].split()])
    return "\n".join([*top, _tabbed_lines(rest)])


def _tabbed_lines(text: str) -> str:
    return _GAP.sub(lambda gap: gap[1] or "\t", re.sub(r"(?m)^[ \t]+", "", text))


def _with_names_quoted(text: str, sample: list[str]) -> str:
    """Quote a name such as ``Korea, North`` where it makes a row too long."""
    usual = mode(len(row) for row in csv.reader(sample))

    def mended(line: str) -> str:
        if ", " not in line or line.count(",") < usual or len(line) > 2000:
            return line
        quoted = _NAME_WITH_A_COMMA.sub(lambda name: name[1] or f'"{name[2]}"', line)
        return quoted if re.sub(_QUOTED, "", quoted).count(",") == usual - 1 else line

    return "\n".join(map(mended, text.split("\n")))


def _check_lengths(name: str, text: str) -> None:
    if text.count("\n") > MOST_ROWS:
        raise too_big(name, f"{MOST_ROWS:,} rows")
    for number, line in enumerate(text.split("\n"), start=1):
        if len(line) <= LONGEST_CELL:
            continue
        if len(line) > LONGEST_LINE:
            raise too_big(f"{name}, row {number},", f"{LONGEST_LINE:,} characters in a line")
        if (
            max(map(len, re.findall(rf"{_QUOTED}|[^\t;|,]*", re.sub("  +", ",", line))))
            > LONGEST_CELL
        ):
            raise too_big(f"{name}, row {number},", f"{LONGEST_CELL:,} characters in a cell")


def _columns(name: str, content: bytes, delimiter: str, columns: Sequence[int]) -> Cells:
    # A header of our own fixes the width, so that short and long rows both keep their place.
    header = delimiter.join(map(str, range(max(columns) + 2))).encode() + b"\n"
    try:
        frame = pd.read_csv(
            io.BytesIO(header + content),
            sep=delimiter,
            usecols=columns,
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        files.raise_if_memory(error)
        if opened := re.search(r"starting at row (\d+)", str(error)):
            cause = f", row {opened[1]}: a quotation mark is never closed. Remove it."
        else:
            cause = f" cannot be split into cells ({str(error).strip()}). Save it again as CSV."
        raise InputError(name + cause) from None
    cells: Cells = np.asarray(frame[[str(column) for column in columns]], dtype=object)
    return cells
