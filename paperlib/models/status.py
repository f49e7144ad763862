"""What a model can say of a target."""

from enum import StrEnum


class Status(StrEnum):
    """The values are those that the saved tables have."""

    REACHABLE = "reachable"
    MET = "already met"
    OUT_OF_REACH = "out of reach"
    OVERSHOT = "met at the least share"
    """The policy's fixed shares pass the target by themselves."""
    NO_LIFE_TABLE = "unknown without a life table"
    DOES_NOT_APPLY = "model does not apply"
