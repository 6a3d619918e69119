"""The arguments of `read_table`, checked once."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from numbers import Real

from .._errors import OldAgeError, check_choice
from .._labels.jobs.job import By

VALUES = ("deaths", "exposure", "population", "mx", "qx", "lx")


@dataclass(frozen=True)
class Options:
    mapping: Mapping[str, Hashable] = field(default_factory=dict)
    values: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    unit: float | Mapping[str, float] | None = None
    rate_per: float | None = None
    unknown: str = "drop"
    by: By = None
    dash: str | None = None

    def __post_init__(self) -> None:
        check_choice("unknown", self.unknown, ("drop", "spread"))
        if self.values is not None:
            check_choice("values", self.values, VALUES)
        if self.decimal is not None:
            check_choice("decimal", self.decimal, (".", ","))
        if self.dash is not None:
            check_choice("dash", self.dash, ("zero", "missing"))
        mark = self.separator
        if mark is not None and (not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n'):
            raise OldAgeError(f"separator={mark!r} must be one character, such as ';'.")
        units = self.unit if isinstance(self.unit, Mapping) else {"deaths": self.unit}
        for name in units:
            check_choice("unit", name, VALUES[:3])
        for option, number in [("rate_per", self.rate_per), *(("unit", u) for u in units.values())]:
            if number is not None and not (isinstance(number, Real) and 0 < number < math.inf):
                raise OldAgeError(f"{option}={number!r} must be a positive number, such as 1000.")

    def unit_of(self, measure: str) -> float | None:
        """How many people one unit of a count is, if the user said so."""
        if not isinstance(self.unit, Mapping):
            return self.unit
        if measure == "deaths":
            return self.unit.get("deaths")
        return self.unit.get("exposure", self.unit.get("population"))
