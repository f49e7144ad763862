"""The one model of contraception: births are those without it, times one less the protection.

Protection is the sum over the methods of use times effectiveness. As in Bongaarts's index, use
among women in union stands for use among all the women who are at risk of a birth.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from paperlib.models.arrays import Floats, Values, shares

Use: TypeAlias = Mapping[str, Any]
"""For each method, the proportion of wives who use it: one number, or an array by age."""


class Method(NamedTuple):
    """The proportion of births that a method prevents, and of its users who give up each year.

    What is left as None has the method's usual value.
    """

    effectiveness: Any = None
    attrition: Any = None


OTHER = "other"
"""The users of no named method."""
MODERN = "modern"
"""The users of whom it is known only that their method is a modern one."""
TRADITIONAL = ("withdrawal", "rhythm", "traditional")

# Effectiveness is from Avenir Health's Spectrum, and attrition is the median of the Demographic
# and Health Surveys. data/README.md has the sources, and the reasons for the last three rows.
USUAL = {
    "female_sterilised": Method(0.995, 0.0),
    "male_sterilised": Method(0.9985, 0.0),
    "sterilised": Method(0.995, 0.0),
    "implant": Method(0.997, 0.147),
    "iud": Method(0.988, 0.144),
    "injectable": Method(0.98, 0.462),
    "pill": Method(0.937, 0.475),
    "condom": Method(0.902, 0.388),
    "withdrawal": Method(0.827, 0.391),
    "rhythm": Method(0.81, 0.318),
    "traditional": Method(0.81, 0.318),
    MODERN: Method(0.95, 0.388),
    OTHER: Method(0.9, 0.388),
}
_FEW_USERS = 0.01
"""Below this use, an age has too few users for their own mix of methods to count in full."""


def is_operation(method: str) -> bool:
    """Whether a method is a sterilisation."""
    return method.endswith("sterilised")


def unnamed(effectiveness: float | None, attrition: float | None = None) -> dict[str, Method]:
    """Give these traits to the users of no single named method."""
    return dict.fromkeys([OTHER, MODERN], Method(effectiveness, attrition))


def described(use: Use, given: Mapping[str, Method]) -> dict[str, Method]:
    """The traits of each method in `use`: as `given`, or else the usual ones.

    The users of no named method may be sterilised or on the pill, and no usual attrition would do
    for both. It is unknown (NaN), unless the sterilised are named, or most users' methods are.

    Examples
    --------
    >>> described({"pill": 0.1, "other": 0.4}, {})["other"]
    Method(effectiveness=0.9, attrition=nan)
    """
    amounts = {name: float(np.sum(share)) for name, share in use.items()}
    of_unnamed = amounts.get(OTHER, 0) + amounts.get(MODERN, 0)
    is_known = any(map(is_operation, use)) or of_unnamed < sum(amounts.values()) / 2
    methods = {}
    for name in use:
        usual = USUAL.get(name, USUAL[OTHER])
        if name in (OTHER, MODERN) and not is_known:
            usual = usual._replace(attrition=np.nan)
        chosen = {k: v for k, v in given.get(name, Method())._asdict().items() if v is not None}
        shares("effectiveness and attrition", np.nan_to_num(list(chosen.values())))
        methods[name] = usual._replace(**chosen)
    return methods


def protection(use: Use, methods: Mapping[str, Method]) -> Values:
    """The proportion of births that some `use` prevents.

    Examples
    --------
    >>> round(protection({"sterilised": 0.2, "other": 0.5}, USUAL), 3)
    0.649
    """
    return sum(methods[name].effectiveness * share for name, share in use.items())


def choices(use: Use, wives: Floats) -> dict[str, Floats]:
    """How the new users of each age divide among the methods: as today's users of that age do.

    As an age's own users dwindle to none, the mix of all ages takes over.
    """
    today = np.array(list(use.values()))
    overall = (today * wives).sum(axis=-1, keepdims=True)
    overall[-1] += overall.sum(axis=0) == 0
    overall /= overall.sum(axis=0)
    counted = today + overall * np.maximum(_FEW_USERS - today.sum(axis=0), 0)
    return dict(zip(use, counted / counted.sum(axis=0), strict=True))


def preventable(use: Use, methods: Mapping[str, Method], wives: Floats) -> Floats:
    """The proportion of each age's births that would be prevented if all its non-users started."""
    non_users = np.maximum(1 - sum(use.values()), 0)
    gained = non_users * protection(choices(use, wives), methods)
    exposed = 1 - protection(use, methods)
    return np.minimum(np.divide(gained, exposed, out=np.zeros(gained.shape), where=exposed > 0), 1)
