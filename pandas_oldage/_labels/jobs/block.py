"""The arrays that a method receives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import OldAgeError
from ..._numerics.arrays import Bools, Floats, Ints
from ..._wording import column, either


@dataclass(frozen=True)
class Block:
    """Populations on one age grid.

    The leading shape is (population,), or (group, *axes) for a job that runs `along` some keys.
    Years increase along their axis but differ between groups, and may be irregular.
    Absent and padding populations are all NaN, and must not affect the others.
    Arrays may be views of the user's data: never write to them.
    """

    ages: Ints
    """Lower bounds of the age groups."""
    widths: Floats
    """Their widths. The last is infinite, unless the job allows a table cut at a closed age."""
    columns: Mapping[str, Floats]
    """Those of `deaths`, `exposure`, `mx`, `migrants`, `at_risk`, `ax`, growth and `prepare` that
    exist. `qx` holds the probabilities that rates were derived from, and is NaN elsewhere."""
    sex: Ints
    """Codes from `arrays.SEXES`; `TOTAL` where the table has no sex."""
    year: Floats
    """The middle of each period, on a scale where calendar year 1990 is 1990.0; else NaN."""
    given: Mapping[str, Floats] = field(default_factory=dict)
    """The job's per-population options, aligned; NaN where the user's table has no value."""
    has_history: bool = False
    """Whether any series of the whole table has more than one date."""
    has_open_rate: bool = True
    """False if the open group could not be pooled: rates alone, or a table cut short."""
    is_life_table: bool = False
    """Whether the rates come from a finished life table, which has no counts."""

    @property
    def shape(self) -> tuple[int, ...]:
        return self.sex.shape

    @property
    def open_age(self) -> int:
        return int(self.ages[-1])

    @property
    def is_open(self) -> Bools:
        return np.isinf(self.widths)

    @property
    def has_counts(self) -> bool:
        return "deaths" in self.columns and "exposure" in self.columns

    def column(self, name: str) -> Floats:
        if name not in self.columns:
            raise OldAgeError(
                f"This method needs the column '{name}', but the table has only "
                f"{', '.join(self.columns) or 'ages'}. If it has another name, map it with "
                f"{column(name)}."
                + (
                    either(" For two censuses, use from_censuses.", "")
                    if name == "exposure"
                    else ""
                )
            )
        return self.columns[name]

    @property
    def deaths(self) -> Floats:
        return self.column("deaths")

    @property
    def exposure(self) -> Floats:
        return self.column("exposure")

    @cached_property
    def mx(self) -> Floats:
        """Death rates: from the counts if there are any. Not finite where exposure is zero."""
        if "mx" in self.columns and not self.has_counts:
            return self.columns["mx"]
        with np.errstate(all="ignore"):
            return self.deaths / self.exposure

    def counts_or_rates(self) -> tuple[Floats, Floats]:
        """Deaths and exposure; rates alone count as deaths in an exposure of 1."""
        if self.has_counts:
            return self.deaths, self.exposure
        return self.mx, np.broadcast_to(1.0, self.mx.shape)

    def select(self, index: Any) -> "Block":
        """The populations at an index into the leading axes."""
        return self._with(lambda values: values[index])

    def flattened(self) -> "Block":
        """The same populations, with all leading axes but the last joined into one."""
        kept = len(self.shape) - 1
        return self._with(lambda values: values.reshape(-1, *values.shape[kept:]))

    def _with(self, change: Callable[[NDArray[Any]], NDArray[Any]]) -> "Block":
        return replace(
            self,
            columns={name: change(values) for name, values in self.columns.items()},
            sex=change(self.sex),
            year=change(self.year),
            given={name: change(values) for name, values in self.given.items()},
        )
