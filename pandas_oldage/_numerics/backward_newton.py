"""A backward projection from one date, by Newton's method in its slope and its trend at once.

The solver in `structure` is safe but slow, as it finds the trend anew for each slope that it
tries. This one settles nearly all populations in four steps, and leaves it the rest.
Arrays have the axes (age, population).
"""

from typing import Any, NamedTuple

import numpy as np

from .arrays import Bools, Floats, progression
from .laws import LinearLaw
from .ungrouping import MAX_RATE

_START = 0.105, 0.02  # The usual slope and trend.
_ROUGH_STEPS = 3  # In single precision, which is twice as fast.
_LONGEST_STEP = 0.05
_SETTLED = 2e-6  # Convergence is quadratic, so a step of this size leaves about 1e-11.


class Cohorts(NamedTuple):
    """The log sizes of the cohorts above the open age are `basis @ (sizes - trend * years)`.

    The first column of `basis` holds ones. `sizes` and `years` have a row for each of its columns.
    """

    basis: Floats
    sizes: Floats
    years: Floats


class Solution(NamedTuple):
    """`people` are shares of the open group. Only those populations that `settled` are solved."""

    slope: Floats
    trend: Floats
    people: Floats
    settled: Bools


def _total(first: Floats, second: Floats) -> Floats:
    total: Floats = np.einsum("ij,ij->j", first, second)
    return total


def _step(limit: float, known: list[Floats], slope: Floats, trend: Floats, last: bool) -> Solution:
    """One step towards people who sum to 1, and who have the open group's death rate."""
    steps, start, rate, basis, sizes, years = known
    fall = progression(start * np.exp(-slope * steps[0]), np.exp(-slope), steps.size)
    waits = fall + limit  # 1/m
    if limit < 1 / MAX_RATE:
        np.maximum(waits, 1 / MAX_RATE, out=waits)
    fall *= steps[:, None]  # How fast 1/m falls with the slope.
    dying = waits + 0.5
    np.reciprocal(dying, out=dying)
    dying[-1] = 1

    # The survivors, and the derivatives in the slope of their log and of that of the deaths.
    alive, of_deaths = 1 - dying, fall * dying
    of_deaths[-1] = 0
    of_alive = 0.5 - waits
    np.divide(of_deaths, of_alive, out=of_alive)
    for age in range(1, steps.size - 1):
        alive[age] *= alive[age - 1]
        of_alive[age] += of_alive[age - 1]
    of_deaths[1:] += of_alive[:-1]
    deaths = np.matmul(basis, sizes - trend * years, out=of_alive)
    np.exp(deaths, out=deaths)
    deaths *= dying
    deaths[1:] *= alive[:-1]
    people = np.multiply(deaths, waits, out=waits)
    fall *= deaths

    all_deaths, all_people = basis.T @ deaths, basis.T @ people
    died, lived = all_deaths[0], all_people[0]
    distance = _total(all_people, years) / lived
    size_by_slope = (_total(people, of_deaths) - fall.sum(axis=0)) / lived
    rate_by_trend = distance - _total(all_deaths, years) / died
    # The trend must keep the size of the group, so it moves with the slope.
    shift, along = np.log(lived) / distance, size_by_slope / distance
    gradient = _total(deaths, of_deaths) / died - size_by_slope + rate_by_trend * along
    turn = -(np.log(died / (lived * rate)) + rate_by_trend * shift) / gradient
    turn = turn.clip(-_LONGEST_STEP, _LONGEST_STEP)
    shift += along * turn
    if last:  # The step is so short that the people may follow it to first order.
        of_deaths *= turn
        of_deaths -= np.matmul(basis, shift * years, out=alive)
        people += np.multiply(of_deaths, people, out=of_deaths)
        people -= np.multiply(fall, turn, out=fall)
    settled = np.abs(turn) + np.abs(shift) < _SETTLED
    return Solution(slope + turn, trend + shift, people, settled)


def solve(
    law: type[LinearLaw], steps: Floats, anchor: Floats, rate: Floats, cohorts: Cohorts
) -> Solution:
    """The curve through `anchor`, and the trend, that give the open group's size and `rate`."""
    limit = 1 / law.ceiling
    known: list[Any] = [steps, 1 / anchor - limit, rate, *cohorts]
    rough = [values.astype(np.float32) for values in known]
    slope, trend = (np.full(rate.size, usual, np.float32) for usual in _START)
    for _ in range(_ROUGH_STEPS):
        slope, trend = _step(limit, rough, slope, trend, last=False)[:2]
    return _step(limit, known, slope.astype(float), trend.astype(float), last=True)
