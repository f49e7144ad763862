"""How well a method is assumed to protect, in words."""

from __future__ import annotations


def births_prevented(effectiveness: float) -> str:
    """Complete "the method prevents ...". Full protection is a default, and is called an ideal.

    Examples
    --------
    >>> births_prevented(0.9)
    "90% of its users' births (`effectiveness`)"
    """
    if effectiveness == 1:
        return "100% of its users' births, which no real method quite does (`effectiveness`)"
    return f"{100 * effectiveness:g}% of its users' births (`effectiveness`)"
