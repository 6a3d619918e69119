"""The shape that all results with rates to the oldest ages share."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Result, grid_columns
from ..._numerics import status as st
from ..._numerics.arrays import Floats, widths_of
from ..._numerics.curve import close_at
from ..._numerics.plausibility import implausible_rates
from ..._numerics.thin_top import closed_rates_status
from ..._wording import option
from ..inputs import NO_COUNTS_NOTE
from .rate_bounds import observed_bounds


def check_max_age(block: Block, max_age: int) -> None:
    if max_age < block.open_age:
        raise OldAgeError(
            f"{option('max_age', max_age)} is below the open age {block.open_age}. Raise it, or "
            f"give a lower {option('open_age')}."
        )


def extended(
    block: Block,
    curve: Floats,
    max_age: int,
    status: st.Status,
    values: Mapping[str, Any],
    interval: tuple[float, Floats, Floats] | None = None,
) -> Result:
    """The observed rates below the open age, then the curve in single ages to `max_age`.

    `interval` holds a level, and the lower and upper bounds of the curve.
    """
    ages = np.append(block.ages[:-1], np.arange(block.open_age, max_age + 1))
    observed, size = block.mx[..., :-1], max_age - block.open_age + 1
    by_age = grid_columns(widths_of(ages))
    parts, notes = {"mx": (observed, close_at(curve, size))}, []
    if interval is not None:
        lower, upper = observed_bounds(block, interval[0])
        parts["mx_lower"] = lower, close_at(interval[1], size)
        parts["mx_upper"] = upper, close_at(interval[2], size)
        notes = [] if block.has_counts else [NO_COUNTS_NOTE]
    for name, pair in parts.items():
        by_age[name] = np.concatenate(pair, axis=-1, out=np.empty((*block.shape, ages.size)))
    by_age["extrapolated"] = ages >= block.open_age
    deaths, exposure = (counts[..., :-1] for counts in block.counts_or_rates())
    status = st.first(closed_rates_status(deaths, exposure, observed), status)
    doubts = implausible_rates(ages, *parts["mx"])
    return Result(status, values, ages, by_age, notes=notes, cautions=doubts)
