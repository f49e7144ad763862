"""Name a table's places, and find the ones that a user means."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from paperlib.errors import InputError, suggestion
from paperlib.inputs.cut.table import combinations, of_role
from paperlib.locations import DATA

STRATA = {"total", "rural", "urban", "combined"}


@cache
def key(name: str) -> str:
    """A name without its differences of letter case, Unicode form, spacing and apostrophe."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return " ".join(folded.replace("’", "'").replace("_", " ").split())


def _bare(name: str) -> str:
    text = key(name)
    if not text.isascii():
        text = re.sub("(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFD", text))
    return re.sub(r"[ '.,()*]", "", text.replace("&", "and")) or text


@cache
def _usual_names() -> dict[str, str]:
    lines = (DATA / "place-names.txt").read_text("utf-8").splitlines()
    return {_bare(name): _bare(line.split("|")[0]) for line in lines for name in line.split("|")}


@cache
def alias(name: str) -> str:
    """What a place's names have in common, whatever their accents or official style."""
    return _usual_names().get(_bare(name), _bare(name))


class Place(NamedTuple):
    """A place's `name` as it is shown, and the aliases of its `codes` and of its `names`."""

    name: str
    codes: tuple[str, ...]
    names: tuple[str, ...]

    @property
    def aliases(self) -> tuple[str, ...]:
        """All that it may be called, its codes first."""
        return self.codes + self.names


class Places:
    """The distinct places of a frame, `all` in order, and the position of each row's, `of_row`.

    A name that all of them share, as their country's, is shown only with `whole_names`.
    """

    def __init__(self, frame: pd.DataFrame, whole_names: bool) -> None:
        names = [frame[label] for label in of_role(frame, "location")]
        codes = [frame[label] for label in of_role(frame, "code")]
        varying = [column for column in names if whole_names or column.nunique() > 1] or names[:1]
        self._everywhere = {alias(column.iloc[0]) for column in names if column.nunique() == 1}
        self.of_row = np.zeros(len(frame), dtype=np.int64)
        distinct: list[tuple[str, ...]] = [("",)]
        if names or codes:
            self.of_row, distinct = combinations([*codes, *varying])
        # One place in two spellings is one place, under the first.
        folded = pd.Series([tuple(map(key, parts)) for parts in distinct], dtype=object)
        merged = pd.factorize(folded)[0]
        self.of_row = merged[self.of_row]
        distinct = [distinct[i] for i in np.unique(merged, return_index=True)[1]]
        self.all = _places(distinct, len(codes))
        if all(STRATA.issuperset(place.aliases) for place in self.all):  # one place, in its parts
            whole = tuple(sorted(self._everywhere))
            self.all = [place._replace(names=place.names + whole) for place in self.all]

    def wanted(self, file: str, names: Sequence[str]) -> np.ndarray:
        """Mark the rows of the places that are asked for."""
        chosen = np.zeros(len(self.all), dtype=bool)
        for name in names:
            matches = [alias(place.name) == alias(name) for place in self.all]
            if sum(matches) > 1 and any(place.name == name for place in self.all):
                matches = [place.name == name for place in self.all]
            if not any(matches):
                matches = [alias(name) in (*p.aliases, *self._everywhere) for p in self.all]
            if not any(matches):
                hint = suggestion(name, [place.name for place in self.all])
                raise InputError(f"{file} has no location {name!r}.{hint}", option="location")
            chosen |= matches
        return chosen[self.of_row]


def _places(distinct: list[tuple[str, ...]], code_count: int) -> list[Place]:
    """Name each combination of codes and names. Namesakes are told apart by their code."""
    plain_names = [", ".join(filter(None, parts[code_count:])) or parts[0] for parts in distinct]
    uses = Counter(plain_names)
    places = []
    for plain, parts in zip(plain_names, distinct, strict=True):
        name = plain if uses[plain] == 1 else f"{plain} ({parts[0]})"
        codes, names = parts[:code_count], parts[code_count:]
        if any(names):
            names = (name, *names, *name.split(":"))
        places.append(Place(name, _aliases(codes), _aliases(names)))
    return places


def _aliases(texts: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(alias(text) for text in texts if text))
