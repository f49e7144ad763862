"""Make one run of age groups from a population's age labels, or say why there is none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from paperlib.errors import listing
from paperlib.inputs.names.ages import Age
from paperlib.models.arrays import Floats


@dataclass
class AgeFault(ValueError):
    """The groups do not fit together, from the label at `position` on."""

    position: int
    cause: str


class Grouping(NamedTuple):
    """The positions of the labels that are `used`, the groups' `edges`, and what was inferred."""

    used: list[int]
    edges: Floats
    open_end: bool
    notes: list[str]
    warnings: list[str]


def grouping(ages: Sequence[Age], of_mothers: bool) -> Grouping:
    """Join labels that are sorted by their start. Those `of_mothers` do not begin at birth."""
    _refuse_repeats(ages)
    used, notes, warnings = _without_totals(ages), [], []
    if dropped := [str(age) for i, age in enumerate(ages) if i not in used]:
        notes.append(f"ages {listing(dropped, 4)} are left out, because other groups cover them.")
    groups = [ages[i] for i in used]
    if len(groups) < 2:
        raise AgeFault(0, "there is only one age group. Give the figures by age.")
    start, last = np.array([group[:2] for group in groups], dtype=float).T
    if np.isnan(last).all() and np.all(np.diff(start) == 5) and start[0] % 5 in (2, 2.5):
        start = start - start[0] % 5
        warnings.append(
            f"the ages are read as the middles of groups that start at {start[0]:g}, {start[1]:g} "
            "and so on. If they are the starts, write ranges."
        )
    end = _ends(groups, start, last)
    width = end - start
    if of_mothers and start[0] < 10 <= last[0]:
        start[0] = end[0] - min(width[1], 5)
        notes.append(f"ages {groups[0]} count as {start[0]:g}-{end[0] - 1:g}.")
    if of_mothers and groups[-1].kind == "noted" and width[-1] > width[-2]:
        end[-1] = start[-1] + width[-2]
        warnings.append(
            f"the rate for ages {groups[-1]} has a footnote, and is taken to be per woman aged "
            f"{start[-1]:g}-{end[-1] - 1:g}. If it is not, remove the footnote's mark."
        )
    _refuse_gaps_and_overlaps(used, start, end)
    is_open = groups[-1].kind == "open" or bool(np.isnan(last[-1]) and start[-1] >= 80)
    return Grouping(used, np.append(start, end[-1]), is_open, notes, warnings)


def _refuse_repeats(ages: Sequence[Age]) -> None:
    seen: set[tuple[float, float]] = set()
    for position, age in enumerate(ages):
        if (age.start, age.last_covered) in seen:
            cause = (
                f"the age group that starts at {age.start:g} is repeated. Remove one, or add a "
                "location or year column that tells the populations apart."
            )
            raise AgeFault(position, cause)
        seen.add((age.start, age.last_covered))


def _refuse_gaps_and_overlaps(used: list[int], start: Floats, end: Floats) -> None:
    for i in np.flatnonzero(end[:-1] != start[1:]).tolist():
        if end[i] > start[i + 1]:
            cause = (
                f"the age group that starts at {start[i + 1]:g} overlaps the one that starts at "
                f"{start[i]:g}. Keep one grouping."
            )
        else:
            cause = (
                f"the age group {end[i]:g}-{start[i + 1] - 1:g} is missing. Add it; for groups of "
                "unequal width, write ranges such as 15-17 and 18-24."
            )
        raise AgeFault(used[i + 1], cause)


def overlapping(ages: Sequence[Age], present: np.ndarray) -> np.ndarray:
    """Mark the labels that share an age with another that is `present`."""
    start = np.array([age.start for age in ages])
    last = np.array([age.last_covered for age in ages])
    lies_within = (start[:, None] >= start) & (last[:, None] <= last)
    nested = (lies_within | lies_within.T) & present & ~np.eye(len(ages), dtype=bool)
    marked: np.ndarray = nested.any(axis=1)
    return marked


def _without_totals(ages: Sequence[Age]) -> list[int]:
    """Of a group and its parts keep the finer, the widest groups first."""
    used = list(range(len(ages)))
    for whole in sorted(used, key=lambda i: ages[i].start - ages[i].last_covered):
        start, last = ages[whole].start, ages[whole].last_covered
        parts = [
            i
            for i in used
            if i != whole and start <= ages[i].start and ages[i].last_covered <= last
        ]
        if whole not in used or not parts:
            continue
        better = _better_of(ages[whole], [ages[i] for i in parts])
        dropped = {"whole": parts, "parts": [whole], "neither": []}[better]
        used = [i for i in used if i not in dropped]
    return used


def _better_of(whole: Age, parts: list[Age]) -> str:
    """Single ages are better than their group; but 15-19 is better than 15-17 and 18-19."""
    if whole.kind in ("open", "under"):
        if all(part.kind == whole.kind for part in parts):
            return "whole"  # "under 18" beside "under 20"
        reach_an_end = parts[0].start == whole.start or parts[-1].last_covered == whole.last_covered
        return "parts" if reach_an_end else "neither"
    starts_if_joined = [whole.start, *(part.last_covered + 1 for part in parts)]
    fill_it = starts_if_joined == [*(part.start for part in parts), whole.last + 1]
    is_usual = whole.last - whole.start < 5 and whole.start >= 5
    if all(part.is_single for part in parts):
        if fill_it:
            return "parts"
        return "whole" if is_usual else "neither"
    if not fill_it:
        return "neither"
    return "whole" if is_usual else "parts"


def _ends(groups: Sequence[Age], start: Floats, last: Floats) -> Floats:
    """Return where each group ends. One that does not say is as wide as its neighbours."""
    steps, is_range = np.diff(start), ~np.isnan(last)
    # Ranges such as 15-20, 20-25 leave out their second number; 15-19, 20-24 include it.
    is_written = is_range & np.array([group.kind != "under" for group in groups])
    touching = (last[:-1] == start[1:])[is_written[:-1]]
    end = last + np.where(is_written & (touching.size > 1 and touching.all()), 0, 1)
    adult_steps = steps[(start[:-1] >= 5) & (steps > 0)]
    usual_width = adult_steps.min() if adult_steps.size else max(steps.min(), 1)
    for i in np.flatnonzero(~is_range).tolist():
        if i == len(steps):
            end[i] = start[i] + end[i - 1] - start[i - 1]
        elif groups[i].kind == "open":
            end[i] = np.inf
        elif groups[-1].kind == "open" and is_range.any() and start[i] >= 5 and steps[i] == 1:
            end[i] = start[i] + 1
        elif start[i] < 5 and start[i + 1] <= 5:
            end[i] = start[i + 1]
        else:
            end[i] = start[i] + usual_width
    return end
