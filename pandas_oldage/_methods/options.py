"""Checks of options that several methods share."""

from collections.abc import Iterable
from numbers import Real
from typing import Any

from .._errors import OldAgeError
from .._labels.parsing.ages import MAX_AGE
from .._wording import option


def check_age(name: str, value: object) -> int:
    """A whole number of years within the human range."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not 0 <= float(value) <= MAX_AGE
        or float(value) % 1
    ):
        raise OldAgeError(f"{option(name, value)} must be a whole number from 0 to {MAX_AGE}.")
    return int(float(value))


def optional_age(name: str, value: object) -> int | None:
    """An age, or None for the method's default."""
    return None if value is None else check_age(name, value)


def check_open_age(value: object) -> int | None:
    """`open_age`, where None means the table's own."""
    return optional_age("open_age", value)


def check_interval(value: object) -> float | None:
    """The level of an interval, if one is wanted."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < 1:
        given = option("interval", value)
        raise OldAgeError(f"{given} must be a level between 0 and 1, such as 0.95.")
    return float(value)


def listed(value: Any) -> list[Any]:
    """An option that takes one value or several, as a list."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def check_ages(name: str, value: object) -> list[int]:
    """One age or several."""
    if not (ages := [check_age(name, age) for age in listed(value)]):
        raise OldAgeError(f"{option(name)} must name at least one age.")
    return ages


def check_width(value: object) -> None:
    """`width`, where None means no grouping."""
    if value is not None and check_age("width", value) < 1:
        raise OldAgeError(f"{option('width')} must be at least 1 year.")
