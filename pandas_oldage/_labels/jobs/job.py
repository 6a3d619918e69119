"""What a method asks of the labels layer, and what it hands back."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import pandas as pd
import xarray as xr

from ..._numerics.arrays import Bools, Floats, Ints
from ..._numerics.status import Status
from .block import Block

By: TypeAlias = Hashable | Sequence[Hashable] | None
Errors: TypeAlias = Literal["warn", "raise", "ignore"]
PerPopulation: TypeAlias = (
    "float | Mapping[Any, float] | pd.Series[Any] | pd.DataFrame | xr.DataArray | xr.Dataset"
)


@dataclass(frozen=True)
class Across:
    """An axis of a block that holds the populations that differ only in these keys."""

    keys: By

    @property
    def names(self) -> tuple[Hashable, ...]:
        return tuple(self.keys) if isinstance(self.keys, list | tuple) else (self.keys,)


Axis: TypeAlias = Literal["year", "sex"] | Across


class Text(NamedTuple):
    """A column of text, as codes into labels that do not depend on the data."""

    codes: Ints
    labels: Sequence[str]


@dataclass(frozen=True)
class Result:
    """A kernel's output for one block.

    Names, dtypes and ages may depend on the options and the age grid, never on the data: a lazy
    cube learns them from a block of NaN. Floats become NaN, and flags false, wherever `status`
    is a failure, unless named in `keep`.
    """

    status: Status
    values: Mapping[str, Any] = field(default_factory=dict)
    """By population: arrays that broadcast to the leading shape, numbers, strings or `Text`."""
    ages: Ints | None = None
    by_age: Mapping[str, Any] = field(default_factory=dict)
    """Arrays with `ages` last. A one-dimensional array holds for every population."""
    rows: Bools | None = None
    """Which ages exist for each population, if not all."""
    keep: Collection[str] = ()
    notes: Sequence[str] = ()
    """Sentences for the call's one warning."""
    cautions: Ints | None = None
    """Each population's doubts, from `cautions.flag`. They become the column `caution`."""


def grid_columns(widths: Floats) -> dict[str, Any]:
    """The columns `n` (infinite in the open group) and `open`, which let a result chain."""
    return {"n": widths, "open": widths == float("inf")}


@dataclass(frozen=True)
class Job:
    """A kernel, and how its input must be laid out."""

    kernel: Callable[[Block], Result]
    """Raises `OldAgeError` only for faults of the options, columns or age grid."""
    open_age: int | None = None
    """Pool the ages from here on before the kernel sees them."""
    along: Axis | tuple[Axis, ...] | None = None
    """The keys that become the last leading axes, whole, in every block: `"year"`, or
    `(Across("region"), "sex", "year")` for the leading shape (group, region, sex, year)."""
    given: Mapping[str, "PerPopulation | None"] = field(default_factory=dict)
    """Per-population options by name; None is left out."""
    prepare: Callable[[Block], Mapping[str, Floats]] | None = None
    """Makes further columns by age from the table's own grid, before any pooling. A pooled group
    gets the value of its first age."""
    allow_closed: bool = False
    """Accept a table whose highest age group is closed."""
    published: bool = False
    """Take a finished life table as it stands: pass on its `lx`, `Tx`, `ex` and the bounds of `ex`,
    and close it at `open_age` with its own life expectancy there."""
    with_status: bool = True
    """False for a transformation of the input that cannot fail and gets no `status` column."""
    block_size: int = 1024
    """Populations in a block, roughly. A series is never split."""
    series_per_block: int | None = None
    """The least number of series in a block, for a kernel that steps through their dates."""
    progress: str | None = None
    """The label of a progress bar, which shows on a terminal once a run is slow."""

    @property
    def axes(self) -> tuple[Axis, ...]:
        if self.along is None:
            return ()
        return self.along if isinstance(self.along, tuple) else (self.along,)
