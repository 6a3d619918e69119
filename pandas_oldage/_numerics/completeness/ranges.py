"""Statistics over a range of ages. `used` marks the range, which may differ by population."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from ..arrays import Bools, Floats, Ints, pick

Range: TypeAlias = tuple[int, int] | Literal["auto"]
AUTO_WITHIN, AUTO_GROUPS = (15, 75), 8


def mean(values: Floats, used: Bools) -> Floats:
    if used.ndim == 1:
        return np.asarray(values[..., used].mean(axis=-1))
    return np.asarray(np.where(used, values, 0.0).sum(axis=-1) / used.sum(axis=-1))


def covariance(x: Floats, y: Floats, used: Bools) -> Floats:
    return mean((x - mean(x, used)[..., None]) * (y - mean(y, used)[..., None]), used)


def quantile(values: Floats, used: Bools, level: float) -> Floats:
    """A linearly interpolated quantile; NaN if a value in the range is missing."""
    ordered = np.sort(np.where(used, values, np.inf), axis=-1)
    position = np.broadcast_to((used.sum(axis=-1) - 1) * level, values.shape[:-1])
    below, above = (pick(ordered, side(position).astype(int)) for side in (np.floor, np.ceil))
    return np.where(np.isnan(ordered[..., -1]), np.nan, below + (above - below) * (position % 1))


def median(values: Floats, used: Bools) -> Floats:
    return quantile(values, used, 0.5)


def trimean(values: Floats, used: Bools) -> Floats:
    return (quantile(values, used, 0.25) + quantile(values, used, 0.75)) / 4 + median(
        values, used
    ) / 2


AVERAGES = {"mean": mean, "median": median, "trimean": trimean}


def choose(ages: Ints, wanted: Range, misfit: Callable[[Bools], Floats]) -> Bools:
    """The groups of a fixed range, or each population's range with the least misfit.

    The automatic choice tries every run of eight closed groups or more from 15 to 75. Ties go to
    the longest run, and then to the youngest.
    """
    if wanted != "auto":
        return (ages >= wanted[0]) & (ages <= wanted[1])
    inner = ages[1:-1][(ages[1:-1] >= AUTO_WITHIN[0]) & (ages[1:-1] <= AUTO_WITHIN[1])]
    runs = np.array(
        [
            np.isin(ages, inner[start : start + length])
            for length in range(inner.size, AUTO_GROUPS - 1, -1)
            for start in range(inner.size - length + 1)
        ]
    )
    scores = np.stack([misfit(run) for run in runs], axis=-1)
    return np.asarray(runs[np.nan_to_num(scores, nan=np.inf).argmin(axis=-1)])
