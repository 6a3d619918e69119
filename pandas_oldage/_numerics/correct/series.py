"""Two dates of a series, and the deaths between them, as if they were two censuses."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..quiet import quiet
from .counts import Counts

GAPS = 4, 20
"""The shortest and the longest time between two dates that can be compared."""
_BEST_GAP = 10


def _nearest(year: Floats, wanted: Floats, allowed: Bools | bool = True) -> Ints:
    distance = np.abs(year[:, None, :] - wanted[..., None])
    position: Ints = np.where(allowed & ~np.isnan(distance), distance, np.inf).argmin(axis=-1)
    return position


@quiet
def periods_around(counts: Counts, year: Floats) -> tuple[Counts, Bools]:
    """For each population, about ten years of its series around it, and whether there are such.

    `year` is (series, date), and the rows of `counts` are in that order.
    """
    present = ~np.isnan(counts.deaths + counts.exposure).any(axis=1).reshape(year.shape)
    year = np.where(present, year, np.nan)
    first = np.fmin.reduce(year, axis=1, keepdims=True)
    end = _nearest(year, np.maximum(year + _BEST_GAP / 2, first + _BEST_GAP))
    last = np.take_along_axis(year, end, axis=1)
    start = _nearest(
        year, last - _BEST_GAP, year[:, None, :] <= np.fmin(year, last - GAPS[0])[..., None]
    )
    gap = last - np.take_along_axis(year, start, axis=1)
    usable = (gap >= GAPS[0]) & (gap <= GAPS[1]) & (year <= last)

    # The deaths of the dates are joined by straight lines, and summed from the first date on.
    latest = np.maximum.accumulate(np.where(present, np.arange(year.shape[1]), 0), axis=1)
    before = np.insert(latest[:, :-1], 0, 0, axis=1)
    deaths, exposure = (c.reshape(*year.shape, -1) for c in (counts.deaths, counts.exposure))
    series = np.arange(len(year))[:, None]
    steps = (deaths + deaths[series, before]) / 2 * (year - year[series, before])[..., None]
    summed = np.nancumsum(steps, axis=1)
    mean = (summed[series, end] - summed[series, start]) / gap[..., None]
    early, late, between = (
        values.reshape(counts.deaths.shape)
        for values in (exposure[series, start], exposure[series, end], mean)
    )
    gap = np.where(usable, gap, _BEST_GAP).ravel()
    return Counts(
        counts.ages, between, np.sqrt(early * late), counts.sex, gap, (early, late)
    ), usable.ravel()
