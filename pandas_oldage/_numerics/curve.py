"""A law's curve through the anchor, with the slope solved to meet a constraint."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from . import slope_guess
from . import status as st
from .anchor import Anchor
from .arrays import Floats, progression, row_sums
from .laws import LinearLaw
from .life_table import person_years
from .quiet import quiet
from .roots import Root, Rows, find_root

MAX_SLOPE = 1.0
_TOLERANCE = 2e-11
_FEW = 100  # For fewer populations than this, a loop over the ages does not pay.
FALLING = st.reason("needs mortality that falls with age; check the data")
TOO_STEEP = st.reason("needs a steeper rise than the law gives; try a lower open_age")


class Curve(NamedTuple):
    """Single-age rates from the open age to `top_age`, which is open."""

    mx: Floats
    slope: Floats
    status: st.Status


def top_age(open_age: int, max_age: int = 110) -> int:
    """The age to which curves are computed, whatever part of them is shown."""
    return max(110, open_age + 15, max_age)


def steps_from(anchor: Anchor, open_age: int, max_age: int = 110) -> Floats:
    """Years from the anchor to each age of the curve."""
    return np.arange(top_age(open_age, max_age) - open_age + 1) + anchor.distance


def curve_rates(law: type[LinearLaw], level: Floats, slope: Floats, steps: Floats) -> Floats:
    """The law's rates, from its link-scale `level` at the anchor."""
    line = slope[..., None] * steps
    line += level[..., None]
    return law.inverse_link(line)


def expectancy(waits: Floats) -> Floats:
    """`e` at the first age, from `1/m` by (age, population).

    With `p = (1/m - 1/2) / (1/m + 1/2)`, the life table gives `e(x) - 1/2 = p (e(x+1) + 1/2)`.
    """
    if waits.shape[1] < _FEW:
        return row_sums(person_years(1 / waits.T))
    short = not waits.min(initial=1.0) >= 0.5  # From a rate of 2 on, nobody lives out the year.
    own = np.minimum(waits, 0.5) + 0.5 if short else None
    ex: Floats = waits[-1] + 0.5
    surviving = waits + 0.5
    np.subtract(1, np.reciprocal(surviving, out=surviving), out=surviving)
    if short:
        np.maximum(surviving, 0.0, out=surviving)
    for age in range(len(waits) - 2, -1, -1):
        ex *= surviving[age]
        ex += 1.0 if own is None else own[age]
    return ex - 0.5


def _solve(
    ceiling: float,
    steps: Floats,
    rate: Floats,
    ex: Floats,
    guess: Floats,
    bend: Floats | None,
) -> tuple[Root, Floats]:
    """The slopes, and `1/m` by (age, population), for the law whose rates tend to `ceiling`."""
    # Under both laws, 1/m less its limit falls by the factor exp(-slope) from age to age.
    limit = 1 / ceiling
    start = np.where(rate < ceiling, 1 / rate - limit, np.nan)
    last: Floats = np.empty((steps.size, 0))  # The last trial of each population is its solution.

    def residual(slope: Floats, rows: Rows) -> Floats:
        nonlocal last
        waits = progression(start[rows] * np.exp(-slope * steps[0]), np.exp(-slope), steps.size)
        if bend is not None:
            waits *= bend[:, rows]
        waits += limit
        if isinstance(rows, slice):
            last = waits
        else:
            last[:, rows] = waits
        return ex[rows] / expectancy(waits) - 1

    root = find_root(residual, guess, 0.0, MAX_SLOPE, gradient=0.45 * ex, tolerance=_TOLERANCE)
    last[:, np.isnan(root.x)] = np.nan
    return root, last


@lru_cache(maxsize=128)
def _slopes(ceiling: float, first_step: float, size: int) -> Floats:
    def solve(rate: Floats, ex: Floats) -> Floats:
        usual = np.full(rate.size, slope_guess.USUAL_SLOPE)
        return _solve(ceiling, first_step + np.arange(size), rate, ex, usual, None)[0].x

    return slope_guess.interpolation(solve)


@quiet
def constrain(
    law: type[LinearLaw],
    anchor_rate: Floats,
    steps: Floats,
    ex: Floats,
    offset: Floats | None = None,
) -> Curve:
    """The curve whose life table gives `ex` at the open age (Ediev 2016, eqs. 5-6).

    `steps` are a year apart. `offset` is added by age, on the scale of the law's link.
    """
    shape, rate, target = anchor_rate.shape, anchor_rate.ravel(), ex.ravel()
    bend = None if offset is None else np.exp(-offset.reshape(rate.size, -1).T, order="C")
    guess = slope_guess.guess(_slopes(law.ceiling, float(steps[0]), steps.size), rate, target)
    root, waits = _solve(law.ceiling, steps, rate, target, guess, bend)
    status = st.first(
        st.flag(rate >= law.ceiling, st.RATES_TOO_HIGH),
        st.flag(root.below, FALLING),
        st.flag(root.above, TOO_STEEP),
        st.flag(np.isnan(root.x), st.NOT_CONVERGED),
    )
    mx = np.reciprocal(waits, out=waits).T
    return Curve(mx.reshape(*shape, steps.size), root.x.reshape(shape), status.reshape(shape))


@quiet
def close_at(mx: Floats, size: int) -> Floats:
    """The first `size` single ages, the last standing for all the rest with the rate 1/e."""
    if size == mx.shape[-1]:
        return mx
    closed = mx[..., :size].copy()
    closed[..., -1] = 1 / person_years(mx[..., size - 1 :]).sum(axis=-1)
    return closed
