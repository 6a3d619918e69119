"""A quick guess of the slope and trend of a backward projection from one date.

The solver in `structure` is safe but slow, as it finds the trend anew for each slope that it
tries. A few Newton steps in both at once leave it only the answer to check. They change no result.
Arrays have the axes (age, population).
"""

from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats, progression
from .laws import LinearLaw
from .ungrouping import MAX_RATE

# Single precision is twice as fast, and good enough until the last step.
_PRECISIONS: tuple[type[np.floating[Any]], ...] = (np.float32, np.float32, np.float32, np.float64)
_LONGEST_STEP = 0.05


class Guess(NamedTuple):
    """`gradient` is that of the log of the open group's rate in the slope. NaN means no guess."""

    slope: Floats
    trend: Floats
    gradient: Floats


def _total(first: Floats, second: Floats) -> Floats:
    total: Floats = np.einsum("ij,ij->j", first, second)
    return total


def _newton(
    limit: float, steps: Floats, known: list[Floats], slope: Floats, trend: Floats
) -> Guess:
    start, sizes, years, rate = known
    rise = progression(start * np.exp(-slope * steps[0]), np.exp(-slope), steps.size)
    waits = np.maximum(rise + limit, 1 / MAX_RATE)  # 1/m
    dying = 1 / (waits + 0.5)
    dying[-1] = 1
    rise *= steps[:, None]  # How fast 1/m falls with the slope.

    # The survivors, and the derivatives in the slope of their log and of that of the deaths.
    alive, of_deaths = 1 - dying, rise * dying
    of_deaths[-1] = 0
    of_alive = of_deaths / (0.5 - waits)
    for age in range(1, steps.size - 1):
        alive[age] *= alive[age - 1]
        of_alive[age] += of_alive[age - 1]
    of_deaths[1:] += of_alive[:-1]
    deaths = np.exp(years * -trend)
    deaths *= sizes
    deaths *= dying
    deaths[1:] *= alive[:-1]
    people = np.multiply(deaths, waits, out=waits)

    died, lived = deaths.sum(axis=0), people.sum(axis=0)
    distance = _total(people, years) / lived
    size_by_slope = (_total(people, of_deaths) - _total(deaths, rise)) / lived
    rate_by_trend = distance - _total(deaths, years) / died
    # The trend must keep the size of the group, so it moves with the slope.
    shift, along = np.log(lived) / distance, size_by_slope / distance
    gradient = _total(deaths, of_deaths) / died - size_by_slope + rate_by_trend * along
    turn = -(np.log(died / (lived * rate)) + rate_by_trend * shift) / gradient
    turn = turn.clip(-_LONGEST_STEP, _LONGEST_STEP)
    return Guess(slope + turn, trend + shift + along * turn, gradient)


def head_start(
    law: type[LinearLaw],
    steps: Floats,
    anchor: Floats,
    rate: Floats,
    shares: Floats,
    years: Floats,
    guess: Guess,
) -> Guess:
    """Improve a guess for the structure `shares * L * exp(-trend * years)`, which must sum to 1."""
    limit = 1 / law.ceiling
    given = [1 / anchor - limit, shares.T, years.T, rate]
    known = {kind: [np.ascontiguousarray(v, kind) for v in given] for kind in set(_PRECISIONS)}
    for kind in _PRECISIONS:
        last = guess
        slope, trend = guess.slope.astype(kind), guess.trend.astype(kind)
        guess = _newton(limit, steps.astype(kind), known[kind], slope, trend)
    settled = np.abs(guess.slope - last.slope) + np.abs(guess.trend - last.trend) < 0.01
    return Guess._make(np.where(settled, values, np.nan) for values in guess)
