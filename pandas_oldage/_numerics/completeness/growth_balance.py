"""The growth balance: above any age, entries less growth equal deaths.

With `X` the registered death rate above an age and `Y` the entry rate less the growth rate, the
points lie on `Y = intercept + slope X`. The slope is 1 over the completeness of the deaths. The
intercept is the growth that the counts miss: unequal coverage of two censuses, or the whole growth
rate if there is one census.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, at_or_above
from ..roots import Rows, find_root
from . import ranges
from .counts import Counts


class Line(NamedTuple):
    """The points by age, the ages that were fitted, and the line through them."""

    x: Floats
    y: Floats
    used: Bools
    intercept: Floats
    slope: Floats


def points(counts: Counts, birthdays: str, growth_form: str) -> tuple[Floats, Floats]:
    """`X` and `Y` for each age."""
    first, second = at_or_above(counts.first), at_or_above(counts.second)
    people = np.sqrt(first * second)
    change = np.log(second / first) if growth_form == "log" else (second - first) / people
    entries = counts.birthdays(birthdays) + at_or_above(counts.migrants)
    return at_or_above(counts.deaths) / people, entries / people - change / counts.span


def _sd_ratio(x: Floats, y: Floats, used: Bools) -> Floats:
    return np.sqrt(ranges.covariance(y, y, used) / ranges.covariance(x, x, used))


def _least_squares(x: Floats, y: Floats, used: Bools) -> Floats:
    return ranges.covariance(x, y, used) / ranges.covariance(x, x, used)


def _total_least_squares(x: Floats, y: Floats, used: Bools) -> Floats:
    gap = ranges.covariance(y, y, used) - ranges.covariance(x, x, used)
    twice = 2 * ranges.covariance(x, y, used)
    return np.asarray((gap + np.hypot(gap, twice)) / twice)


def _resistant(x: Floats, y: Floats, used: Bools) -> Floats:
    """Tukey's line, which gives the lowest and the highest third one median residual."""
    rank = np.where(used, x, np.inf).argsort(axis=-1, kind="stable").argsort(axis=-1)
    size = used.sum(axis=-1, keepdims=True)
    third = (size + 1) // 3
    low, high = rank < third, (rank >= size - third) & (rank < size)

    def gap(slope: Floats, rows: Rows) -> Floats:
        residual = y[rows] - slope[:, None] * x[rows]
        return ranges.median(residual, low[rows]) - ranges.median(residual, high[rows])

    return find_root(gap, _sd_ratio(x, y, used), 0.0, 1000.0, tolerance=1e-14).x


SLOPES: dict[str, Callable[[Floats, Floats, Bools], Floats]] = {
    "sd_ratio": _sd_ratio,
    "ols": _least_squares,
    "tls": _total_least_squares,
    "tukey": _resistant,
}


def correlation(x: Floats, y: Floats, used: Bools) -> Floats:
    return _least_squares(x, y, used) / _sd_ratio(x, y, used)


def fit(x: Floats, y: Floats, used: Bools, kind: str) -> Line:
    """The line through the points in use. It is NaN unless they rise."""
    slope = SLOPES[kind](x, y, used)
    slope = np.where((slope > 0) & (ranges.covariance(x, y, used) > 0), slope, np.nan)
    centre = ranges.median if kind == "tukey" else ranges.mean
    return Line(x, y, used, centre(y - slope[..., None] * x, used), slope)
