"""Read age labels: one alone if its form is usual, and else by its numbers and its neighbours."""

from __future__ import annotations

import calendar
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from paperlib.inputs.names.cells import number, plain

OLDEST = 130
_LONGEST_LABEL = 60
_MONTHS = [name.lower() for name in calendar.month_abbr]
_GROUPS_THAT_EXCEL_MAKES_DATES_OF = ((10, 14), (5, 9), (1, 4))


class Age(NamedTuple):
    """An age label. `last` is the second number of a range; `kind` says what else it told.

    The kinds are "open" (50+), "under" (under 20), "date" (made by Excel) and "noted" (it has a
    footnote mark).
    """

    start: float
    last: float = math.nan
    kind: str = ""

    def __str__(self) -> str:
        if self.kind == "under":
            return f"under {self.last + 1:g}"
        if self.kind == "open":
            return f"{self.start:g}+"
        if math.isnan(self.last):
            return f"{self.start:g}"
        return f"{self.start:g}-{self.last:g}"

    @property
    def is_single(self) -> bool:
        """Whether it is one number, which may be a single age or the start of a group."""
        return math.isnan(self.last) and self.kind != "open"

    @property
    def last_covered(self) -> float:
        """The last age that it is sure to cover."""
        if self.kind == "open":
            return math.inf
        return self.start if self.is_single else self.last

    @property
    def spans_childbearing(self) -> bool:
        """Whether it is a range such as 15-49, and so a total."""
        return self.start <= 15 and self.last >= 44


_AROUND_AGES = re.compile(
    r"(?<![a-z])(ages?d?|(age)?groups?|years?|yrs?|y|old|of (age|mother)"
    r"|ans|a[nñ]os|anni|jahren?|de)(?![a-z])\.?"
)
_TO = re.compile(r"\s*(?:[‐-―−_-]|(?<![a-z])to(?![a-z]))+\s*")
_FOOTNOTE = re.compile(r"(?<=[\w+])( ?(\\\d*|[*†‡]+|\(\w\)|\[[\w ]+\])| \d[)/]?| [a-z])$")
_N = r"(\d{1,3}(?:[.,]\d+)?)"
_FORMS: list[tuple[str, Callable[..., Age]]] = [
    (rf"{_N}-?|from {_N}", lambda age: Age(age)),
    (rf"(?:from |between )?{_N}(?:-| and |t){_N}", lambda start, last: Age(start, last)),
    (r"(\d[05]) (\d[49])", lambda start, last: Age(start, last)),
    (rf"\[{_N}, ?{_N}\)|{_N}-(?:under|<) ?{_N}", lambda start, end: Age(start, end - 1)),
    (
        rf"{_N}[ -]?(?:\+|p|plus|up|(?:and|or|&)[ -](?:over|above|more|older|later|up(?:wards?)?))"
        rf"|(?:ge|>=|≥)[ -]?{_N}",
        lambda start: Age(start, kind="open"),
    ),
    (
        rf"(?:over|above|older than|gt|>)[ -]?{_N}",
        lambda age: Age(age + 1 if age % 5 == 4 else age, kind="open"),
    ),
    (
        rf"(?:<|lt|u|under|below|less[ -]than|younger than)[ -]?{_N}",
        lambda end: Age(0, end - 1, "under"),
    ),
    (
        rf"{_N}[ -](?:and|or|&)[ -](?:under|less|younger|below)|(?:le|<=|≤|up-|-) ?{_N}",
        lambda last: Age(0, last, "under"),
    ),
]
# Two whole numbers with a sign, or one or two words, between them.
_ANY_RANGE = re.compile(
    r"(?<![\d.,])(\d{1,3})(?:\s*[^\w\s.,/:()]+\s*|[^\x00-\x7f\d]{1,4}\s*|(?: ?[^\d\s,/:()]+ ){1,3})"
    r"(\d{1,3})(?![.,]?\d)"
)


@lru_cache(maxsize=100_000)
def age_group(label: str) -> Age | None:
    """Read ``15``, ``15 to 19 years``, ``Y015_019``, ``under 20``, ``50+`` or a date of Excel's."""
    text = _without_words(label)
    if age := _in_a_usual_form(text):
        return age
    if age := _in_a_usual_form(_FOOTNOTE.sub("", text).strip()):
        return age._replace(kind=age.kind or "noted")
    if coded := re.fullmatch(r"(\S+) ?: ?(.+)", plain(label)):  # a code with its label
        return age_group(coded[2]) or _from_date(text)
    return _from_date(text)


def _without_words(label: str) -> str:
    """Drop the words around an age, and write whatever stands for "to" as one hyphen."""
    text = re.sub(r"^age(?=[lg][te])", "", plain(label).lower())
    text = _TO.sub("-", " ".join(_AROUND_AGES.sub(" ", text).split()))
    return re.sub(r"^-(?=[a-z]|\d+-\d)", "", text).strip(" :")


def _in_a_usual_form(text: str) -> Age | None:
    for form, make in _FORMS:
        match = re.fullmatch(form, text)
        if not match:
            continue
        age = make(*(number(part) for part in match.groups() if part))
        if age.last == 999:
            age = Age(age.start, kind="open")
        if age.last > OLDEST and age.last // 10 == age.start + 4:  # a footnote's digit
            age = Age(age.start, age.last // 10, "noted")
        if age.start <= OLDEST and not (age.last < age.start or age.last > 150):
            return age
    return None


def _from_date(text: str) -> Age | None:
    parts = re.split(r"[-/. ]+", re.sub(r"[ t]\d\d?:\d\d.*", "", text))
    values = [_MONTHS.index(part[:3]) if part[:3] in _MONTHS[1:] else part for part in parts]
    if not 2 <= len(values) <= 3 or not all(str(value).isdecimal() for value in values):
        return None
    numbers = [int(value) for value in values]
    # A day and month say more than a year, which Excel may have added by itself.
    for seen in ({n for n in numbers if n < 100}, {n % 100 for n in numbers}):
        for start, last in _GROUPS_THAT_EXCEL_MAKES_DATES_OF:
            if {start, last} <= seen:
                return Age(start, last, "date")
    return None


def usual_group_in(text: str) -> re.Match[str] | None:
    """Find a five- or ten-year group in any language, as in ``Tasa de 15 a 19``."""
    for match in _ANY_RANGE.finditer(text):
        start, last = int(match[1]), int(match[2])
        if (start % 5 == 0 and last - start in (4, 5, 9, 10)) or (start, last) == (1, 4):
            return match
    return None


def ages_of(labels: Iterable[str]) -> dict[str, Age]:
    """Read the labels of one run of ages, leaving out those that are none.

    A label in an unknown form is its numbers. Two make a range. One is a single age; but if it is
    worded like no other and stands at an end of the run, it is "under" or "and over".
    """
    ages: dict[str, Age] = {}
    lone_numbers: dict[str, int] = {}
    for label in dict.fromkeys(labels):
        if age := age_group(label):
            ages[label] = age
            continue
        numbers = _whole_numbers(label)
        if len(numbers) == 1:
            lone_numbers[label] = numbers[0]
        elif 1 < len(numbers) <= 3 and numbers[-2] < numbers[-1]:  # a code may come first
            ages[label] = Age(numbers[-2], numbers[-1])

    wordings = Counter(map(_wording, lone_numbers))
    ages |= {label: Age(n) for label, n in lone_numbers.items() if wordings[_wording(label)] > 1}
    run = [age for age in ages.values() if not age.spans_childbearing]
    for label, n in lone_numbers.items():
        if label not in ages and run and (age := _placed_in(run, n)):
            ages[label] = age
    return ages


def _whole_numbers(label: str) -> list[int]:
    """The numbers in a label, if each could be an age."""
    text = re.sub(r" ?(\(\d\)|\[\d\]|\d/)$", "", plain(label))
    if len(text) > _LONGEST_LABEL or re.search(r"\d[.,/:]\d", text):
        return []
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    return numbers if all(n <= OLDEST for n in numbers) else []


def _wording(label: str) -> str:
    return re.sub(r"\d+", "", label)


def _placed_in(run: list[Age], n: int) -> Age | None:
    """What a lone number means beside these ages; None if it continues them in no way."""
    youngest, oldest = min(run), max(run)
    if n == youngest.start and n > 0:
        return Age(0, n - 1, "under")
    if n == youngest.start - 1:
        return Age(0, n, "under")
    if n == oldest.last_covered:
        return Age(n + 1, kind="open")
    if oldest.last_covered < n <= oldest.start + 5 or n == oldest.last_covered + 1:
        return Age(n, kind="open")
    is_free = not any(age.start <= n <= age.last_covered for age in run)
    if is_free and youngest.start - 5 <= n < oldest.start:
        return Age(n)
    return None
