"""The one model of contraception: births are those without it, times one less the protection.

Protection is the sum over the methods of use times effectiveness. As in Bongaarts's index, use
among women in union stands for use among all the women who are at risk of a birth.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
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


def described(names: Collection[str], given: Mapping[str, Method]) -> dict[str, Method]:
    """Each method's traits: as `given`, or else the usual ones.

    Unless some method is named, the users may be mostly sterilised or mostly on the pill. No
    usual attrition would do for both, so it is then unknown (NaN).

    Examples
    --------
    >>> described(["pill", "other"], {"other": Method(attrition=0.3)})["other"]
    Method(effectiveness=0.9, attrition=0.3)
    """
    names_a_method = any(name not in (OTHER, MODERN, "traditional") for name in names)
    methods = {}
    for name in names:
        usual = USUAL.get(name, USUAL[OTHER])
        if name in (OTHER, MODERN) and not names_a_method:
            usual = usual._replace(attrition=np.nan)
        chosen = {
            trait: float(shares(trait, value))
            for trait, value in given.get(name, Method())._asdict().items()
            if value is not None and not np.isnan(value)
        }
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
