"""The arguments of `read_table`, checked once."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, NamedTuple

from .._errors import OldAgeError, check_choice
from .._labels.jobs.job import By
from .._wording import either, option

VALUES = ("deaths", "exposure", "population", "mx", "qx", "lx")

_RANGE = re.compile(r"([A-Z]{0,3})([1-9]\d*|):([A-Z]{0,3})([1-9]\d*|)")
_NO_END = 10**9


def column_number(letters: str) -> int:
    """1 for A, 27 for AA."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1]))


def column_letters(number: int) -> str:
    """A for 1, AA for 27."""
    above, last = divmod(number - 1, 26)
    return (column_letters(above) if above else "") + chr(65 + last)


class CellRange(NamedTuple):
    """Rows and columns, counted from 1. Both ends are inside."""

    left: int
    top: int
    right: int
    bottom: int


def parse_range(text: object) -> CellRange | None:
    """A4:H120, or with some of its four parts left out, as in A4:H or 4:120."""
    match = _RANGE.fullmatch(str(text).upper().replace("$", "").replace(" ", ""))
    if not match or match[0] == ":":
        return None
    left, top, right, bottom = match.groups()
    found = CellRange(
        column_number(left) or 1,
        int(top or 1),
        column_number(right) or _NO_END,
        int(bottom or _NO_END),
    )
    return found if found.left <= found.right and found.top <= found.bottom else None


def label_key(text: object) -> str:
    """A label as it is compared: without case, nor the marks that divide pairs in a shell."""
    return " ".join(re.sub("[,=]", " ", str(text)).casefold().split())


def labels_option(labels: Iterable[object], meaning: str) -> str:
    """The option that gives these labels a meaning, for a message."""
    typed = (either(str(label), re.sub("[,=]", " ", str(label))) for label in labels)
    return option("labels", dict.fromkeys(typed, meaning))


@dataclass(frozen=True)
class Options:
    mapping: Mapping[str, Hashable] = field(default_factory=dict)
    """For each role, the heading that the user gave it, as with `deaths="Tote"`."""
    values: str | None = None
    sheet: str | int | None = None
    cells: str | None = None
    header: int | Sequence[int] | None = None
    columns: Mapping[Any, str] = field(default_factory=dict)
    labels: Mapping[Any, Any] = field(default_factory=dict)
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    dash: str | None = None
    absent: str | None = None
    unit: float | Mapping[str, float] | None = None
    rate_per: float | None = None
    unknown: str = "drop"
    by: By = None

    def __post_init__(self) -> None:
        check_choice("unknown", self.unknown, ("drop", "spread"))
        for name, choices in (
            ("values", VALUES),
            ("decimal", (".", ",")),
            ("dash", ("zero", "missing")),
            ("absent", ("zero",)),
        ):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), choices)
        mark = self.separator
        if mark is not None and (not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n'):
            raise OldAgeError(f"{option('separator', mark)} must be one character, such as ';'.")
        units = self.unit if isinstance(self.unit, Mapping) else {"deaths": self.unit}
        for name in units:
            check_choice("unit", name, VALUES[:3])
        for name, number in [("rate_per", self.rate_per), *(("unit", u) for u in units.values())]:
            if number is not None and not (isinstance(number, Real) and 0 < number < math.inf):
                raise OldAgeError(
                    f"{option(name, number)} must be a positive number, such as 1000."
                )
        self._check_layout()

    def _check_layout(self) -> None:
        if self.cells is not None and not parse_range(self.cells):
            raise OldAgeError(
                f"{option('cells', self.cells)} must be a range such as A4:H120, A4:H or 4:120."
            )
        rows = self.header_lines
        are_rows = rows and all(isinstance(row, Integral) and row > 0 for row in rows)
        if self.header is not None and rows != [0] and not are_rows:
            raise OldAgeError(
                f"{option('header', self.header)} must give the numbers of the rows with headings, "
                "counted from 1, or 0 if there are none."
            )
        for name, example in (("columns", {"B": "deaths"}), ("labels", {"Infant": "0"})):
            if not isinstance(getattr(self, name), Mapping):
                raise OldAgeError(f"{option(name)} takes pairs, as in {option(name, example)}.")

    @property
    def header_lines(self) -> list[int]:
        if self.header is None:
            return []
        return list(self.header) if isinstance(self.header, Sequence) else [self.header]

    @property
    def by_names(self) -> list[Hashable]:
        if self.by is None:
            return []
        return list(self.by) if isinstance(self.by, list | tuple) else [self.by]

    @property
    def states_layout(self) -> bool:
        """Whether the user says anything about where the table is or what its columns are."""
        return bool(self.mapping or self.columns or self.cells) or self.header is not None

    def unit_of(self, measure: str) -> float | None:
        """How many people one unit of a count is, if the user said so."""
        if not isinstance(self.unit, Mapping):
            return self.unit
        if measure.startswith("deaths"):
            return self.unit.get("deaths")
        return self.unit.get("exposure", self.unit.get("population"))
