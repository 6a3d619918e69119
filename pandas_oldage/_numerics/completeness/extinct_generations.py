"""Synthetic extinct generations: the people at an age, rebuilt from the deaths above it.

The deaths of one period, raised by the growth rates between the two ages, stand for the future
deaths of a cohort. The rebuilt population over the counted one is the completeness of the deaths.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..roots import Rows, find_root
from . import ranges
from .counts import WIDTH, Counts

MAX_SHIFT = 0.1


def young_over_old(ages: Ints, deaths: Floats, growth: Floats) -> Floats:
    """The life table's deaths at ages 10 to 39 over those at 40 to 59."""
    part = (ages >= 10) & (ages < 60)
    rate = growth[..., part]
    dx = deaths[..., part] * np.exp(WIDTH * (np.cumsum(rate, axis=-1) - rate / 2))
    young = ages[part] < 40
    return np.asarray(dx[..., young].sum(axis=-1) / dx[..., ~young].sum(axis=-1))


def ratios(counts: Counts, growth: Floats, ex: Floats, form: str, birthdays: str) -> Floats:
    """The rebuilt population over the counted one, by age. `ex` is that of the open group."""
    z = growth[..., -1] * ex
    half = np.exp(WIDTH / 2 * growth)
    reaching = np.empty(growth.shape)
    reaching[..., -1] = counts.deaths[..., -1] * (np.exp(z) - z**2 / 6)
    for i in range(counts.ages.size - 2, -1, -1):
        reaching[..., i] = half[..., i] * (
            reaching[..., i + 1] * half[..., i] + counts.deaths[..., i]
        )
    if form == "exact":
        return reaching / counts.birthdays(birthdays)
    following = np.append(reaching[..., 1:], np.full((*z.shape, 1), np.nan), axis=-1)
    return np.asarray(WIDTH / 2 * (reaching + following) / counts.people)


def levelling_shift(
    ages: Ints, ratios_at: Callable[[Floats], Floats], guess: Floats, used: Bools
) -> Floats:
    """The addition to all growth rates at which the ratios have no trend with age."""
    shift = np.nan_to_num(guess)

    def fall(trial: Floats, rows: Rows) -> Floats:
        shift[rows] = trial
        found = ratios_at(shift)
        return (-ranges.covariance(ages.astype(float), found, used) / ranges.mean(found, used))[
            rows
        ]

    return find_root(fall, shift.copy(), -MAX_SHIFT, MAX_SHIFT, tolerance=1e-10).x
