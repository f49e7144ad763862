"""What a heading, indicator or title suggests: its quantity, age, year, sex and unit."""

from __future__ import annotations

import calendar
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple, TypeVar

from paperlib.inputs.names import vocabulary
from paperlib.inputs.names.ages import age_group, usual_group_in
from paperlib.inputs.names.cells import is_number, plain
from paperlib.inputs.names.vocabulary import FERTILITY, GENERIC, QUANTITIES, SHARES, SURVIVAL

Name = TypeVar("Name")
_TOKEN = re.compile(r"[^\W\d_]+|\d+(?:[,.]\d+| 000)*(?:(?<=\d{4})[-–/]\d+)?|[<>≤≥]=?|\+")
_LAST_NUMBER = re.compile(r"(?:(?<=[a-z_])|(?<=[a-z][ .]))\d\d?(?=\)?(?: years?)?$)")  # age 15
_PACKED_AGES = re.compile(r"(?<=[a-z_.])(\d[05])\.?(\d[49])(?!\d)")  # asfr1519, or R's X15.19
_YEAR = re.compile(r"(?<![\d,.])(1[6-9]|2[01])\d\d(\s?[-–/]\s?\d{2,4})?(?!\d)")
_IN_TITLES = {
    name: rule
    for name, rule in QUANTITIES.items()
    if name in ("percent", *FERTILITY, *SURVIVAL, "sex_ratio")
} | {"births": r"\bbirths\b", "deaths": r"\bdeaths\b", "women": r"population.* by .*age"}
_SUMMARY = re.compile(
    r"\W*((sub ?|grand )?totals?|_?t$|sum|all( ages| women| groups)?|t?m?fr|gm?fr|grr|nrr|cbr|r0"
    r"|mean|average|general|gross|crude|sources?|notes?|unk(nown)?|(age )?not (stated|known))\b",
    re.IGNORECASE,
)
_LABEL = re.compile("|".join(f"(?P<{role}>{rule})" for role, rule in vocabulary.LABELS.items()))
_MONTHS = [name.lower() for name in calendar.month_abbr]
_MONTH_AND_YEAR = re.compile(rf"(?i)({'|'.join(_MONTHS[1:])})[-. ](\d\d)")
_LONGEST_NAME = 400
_SEX_LETTERS = {"f": "female", "w": "female", "m": "male", "t": "both", "b": "both"}


class Clues(NamedTuple):
    """What a text suggests. `unit` is 1000 for "per 1,000", and 0.001 for "thousands".

    `stem` is the text without its age.
    """

    quantity: str = ""
    age: str = ""
    year: str = ""
    sex: str = ""
    unit: float = 0
    stem: str = ""

    @property
    def named(self) -> str:
        """Its quantity, unless that is a word such as "value"."""
        return "" if self.quantity in GENERIC else self.quantity

    @property
    def needed(self) -> bool:
        """Whether it names a quantity that we use."""
        return self.named not in ("", "ignore")

    @property
    def labels_numbers(self) -> bool:
        """Whether it gives numbers a quantity, age, year or sex."""
        return bool(self.quantity or self.age or self.year or self.sex)


@lru_cache(maxsize=100_000)
def words(text: str) -> str:
    """Return a text as lower-case words, splitting ``PopFemale`` and ``net_maternity``."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|[FM]$)", " ", plain(text))
    spaced = re.sub(r"[\W_]", lambda sign: f" {sign[0]} " if sign[0] in "%‰/" else " ", text)
    return " ".join(spaced.lower().split())


def _first_that_fits(rules: Mapping[Name, str], text: str) -> Name | None:
    return next((name for name, rule in rules.items() if re.search(rule, text)), None)


@lru_cache(maxsize=100_000)
def label_role(heading: str) -> tuple[str, bool]:
    """Return the label that a heading names, and whether it is the code for that label."""
    for text in (heading, re.sub(r"[\\:].*|(?<=[a-z])\d$", "", heading)):
        squashed = re.sub(r"\W", "", words(text))
        for ending in ("", "name", "label", "display", "code", "id"):
            if squashed.endswith(ending) and (
                label := _LABEL.fullmatch(squashed.removesuffix(ending))
            ):
                return str(label.lastgroup), ending in ("code", "id")
    return "", False


@lru_cache(maxsize=100_000)
def clues_in(text: str) -> Clues:
    """Read a heading or an indicator's name."""
    text = plain(text[:_LONGEST_NAME])
    if age_group(text) and not re.match(r"[^\d:]+:", text):  # "Births: 15-19" says more
        return Clues(age=text)
    age, stem = _age_and_rest(re.sub(r"^\d+: (?=\D)", "", text))  # without a code, as in 1: Births
    phrase = words(stem)
    quantity = _first_that_fits(QUANTITIES, phrase) or ""
    if age and re.search(vocabulary.SUMMARY_MEASURES, words(text)):  # under-5 mortality
        quantity = "ignore"
    if not quantity and age and re.match("women|females", phrase):
        quantity = "women"
    if quantity == "lx" and re.search(r"\bLx", text):
        quantity = "nLx"
    year = _YEAR.search(with_years(stem))
    unit = _first_that_fits(vocabulary.UNITS, phrase) or 0
    return Clues(quantity, age, year[0] if year else "", _sex(phrase, quantity), unit, stem)


def with_years(label: str) -> str:
    """Spell out the years of ``NFHS-5``; and of ``Jun-05``, which Excel makes of 2005-06."""
    if date := _MONTH_AND_YEAR.fullmatch(label):
        first, last = int(date[2]), _MONTHS.index(date[1].lower())
        return f"{2000 + first}-{last:02}" if 0 < last - first <= 5 else label
    named = re.search(r"(?i)nfhs[-_ ]?([1-6])(?!\d)", label)
    if named and not _YEAR.search(label):
        return f"{label} ({vocabulary.NFHS_ROUNDS[int(named[1])]})"
    return label


def _age_and_rest(text: str) -> tuple[str, str]:
    """Split ``Fertility rate: 15-19`` into its age and its other words."""
    lower = text.lower()
    packed = _PACKED_AGES.search(lower)
    if packed and int(packed[2]) - int(packed[1]) == 4:
        (start, end), age = packed.span(), f"{packed[1]}-{packed[2]}"
    elif span := _range_of_ages_in(lower):
        start, end = span
        age = lower[start:end]
    elif group := usual_group_in(lower):
        (start, end), age = group.span(), f"{group[1]}-{group[2]}"
    elif alone := _LAST_NUMBER.search(lower):
        (start, end), age = alone.span(), alone[0]
    else:
        return "", text
    before = re.sub(r"(?i)(?<![a-z])(age[ds]?:? *|Y|from )$", "", text[:start])
    after = re.sub(r"^ years?( \d$)?", "", text[end:])
    rest = " ".join(f"{before} {after}".split()).replace(" )", ")").replace("()", "")
    return age, rest.strip(" _:,-")


def _range_of_ages_in(text: str) -> tuple[int, int] | None:
    """Find the last run of words that reads as a range of ages."""
    tokens = list(_TOKEN.finditer(text))
    merits = {}
    for i, token in enumerate(tokens[:40]):
        if not re.fullmatch(r"\d{1,3}", token[0]):
            continue
        for first, last in product(tokens[max(i - 2, 0) : i + 1], tokens[i : i + 4]):
            run = text[first.start() : last.end()]
            age = None if ":" in run else age_group(run)  # what precedes a colon is no part of it
            if age and age.kind in ("", "open", "under") and not age.is_single:
                merits[first.start(), last.end()] = not age.kind, last.end(), len(run)
    return max(merits, key=lambda span: merits[span], default=None)


def is_age_range(cell: str) -> bool:
    """Whether a cell is an age with more to it than a number, and names nothing else."""
    if is_number(cell):
        return False
    if age_group(cell):
        return True
    return len(cell) < 40 and bool(usual_group_in(plain(cell))) and not clues_in(cell).quantity


def _sex(phrase: str, quantity: str) -> str:
    if quantity in (*SHARES, "sex_ratio", "maternity"):  # as in "female sterilisation"
        return ""
    if quantity in (*SURVIVAL, "women"):
        letter = re.search(r" ([fm])$", phrase) or re.match(r"([fm]) (?!x)", phrase)
    else:
        letter = re.fullmatch("([fm])", phrase)
    return sex_within(phrase) or (_SEX_LETTERS[letter[1]] if letter else "")


def clues_in_title(text: str) -> Clues:
    """Read a title, which may name other things beside the table's quantity."""
    phrase = re.sub(vocabulary.SUMMARY_MEASURES, "", words(text))
    sex = sex_within(phrase) or ("both" if re.search(r", total\b", text.lower()) else "")
    # "Per 100,000 born" is the radix of a life table, and no rate's unit.
    rest = re.sub(r"(?i)per [\d,. ]+ ?(born|newborns?)\b", "", text)
    return clues_in(rest)._replace(quantity=_first_that_fits(_IN_TITLES, phrase) or "", sex=sex)


def sex_within(phrase: str) -> str:
    """The one sex that some words name, or else nothing."""
    named = [sex for sex, rule in vocabulary.SEXES.items() if re.search(rf"\b({rule})\b", phrase)]
    return named[0] if len(named) == 1 else ""


def sex_of(label: str) -> str:
    """Read a cell of a column of sexes."""
    phrase = words(label)
    sex = sex_within(phrase) or _SEX_LETTERS.get(phrase, "")
    if not sex and suggests_total(label):
        return "both"
    return sex


def suggests_total(label: str) -> bool:
    """Whether a label may stand for all the others, as "All religions" does."""
    return bool(re.fullmatch(r"(\w+ )?totals?( .*)?|all( .*)?|tot|t|overall", words(label)))


def is_plainly_total(label: str) -> bool:
    """Whether a label can be nothing but a total."""
    rule = r"(sub ?|grand )?totals?( .*)?|tot|t|sum|overall|all( ages| women| groups| couples)?"
    return bool(re.fullmatch(rule, words(label)))


def suggests_summary(label: str) -> bool:
    """Whether a label may mark a total, a note, or those whose age is not known."""
    age = age_group(label)
    return bool(_SUMMARY.match(label)) or bool(age and age.spans_childbearing)


def names_a_tfr(text: str) -> bool:
    """Whether a text names the total fertility rate itself, and not a bound or a relative of it."""
    phrase = words(text)
    if not re.search(vocabulary.TOTAL_FERTILITY, phrase):
        return False
    return not re.search("|".join([*vocabulary.NOT_NEEDED, vocabulary.BOUND, "change"]), phrase)


def merged_clues(several: Iterable[Clues]) -> Clues:
    """Take each part from the first text that has it. A named quantity beats a generic word."""
    every = [*several, Clues()]
    merged = Clues(*(next(filter(None, parts), parts[-1]) for parts in zip(*every, strict=True)))
    quantity = next((clues.named for clues in every if clues.named), merged.quantity)
    if any(clues.quantity == "rate" for clues in every):  # as "Rate" below "Births"
        quantity = vocabulary.RATE_OF.get(quantity, quantity)
    return merged._replace(quantity=quantity)


def are_numbered(names: Sequence[str]) -> bool:
    """Whether several names count from 1, as ``f1, f2, f3`` do."""
    numbers = [re.findall(r"\d+", name) for name in names]
    return len(names) > 1 and numbers == [[str(count)] for count in range(1, len(names) + 1)]


def are_all_orders(names: Sequence[str]) -> bool:
    """Whether names count from 1 up to an open end, as ``1st, 2nd, 3rd and later`` do."""
    if not are_numbered(names):
        return False
    has_more_words = len(words(names[-1]).split()) > len(words(names[0]).split())
    return has_more_words or bool(re.search(r"\+|≥|>|\d ?p(lus)?\b", names[-1]))
