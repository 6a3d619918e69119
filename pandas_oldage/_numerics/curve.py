"""A law's curve through the anchor, with the slope solved to meet a constraint."""

from typing import NamedTuple

import numpy as np

from . import status as st
from .anchor import Anchor
from .arrays import Floats, progression
from .laws import LinearLaw
from .life_table import person_years
from .quiet import quiet
from .roots import Rows, find_root

MAX_SLOPE = 1.0
_TOLERANCE = 2e-11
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
    """`e` at the first age, from `1/m` by (age, population), which it overwrites.

    With `p = (1/m - 1/2) / (1/m + 1/2)`, the life table gives `e(x) - 1/2 = p (e(x+1) + 1/2)`.
    """
    short = not waits.min(initial=1.0) >= 0.5  # From a rate of 2 on, nobody lives out the year.
    own = np.minimum(waits, 0.5) + 0.5 if short else None
    ex: Floats = waits[-1] + 0.5
    waits -= 0.5
    if short:
        np.maximum(waits, 0.0, out=waits)
    waits /= waits + 1
    for age in range(len(waits) - 2, -1, -1):
        ex *= waits[age]
        ex += 1.0 if own is None else own[age]
    return ex - 0.5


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
    # Under both laws, 1/m less its limit falls by the factor exp(-slope) from age to age.
    limit = 1 / law.ceiling
    start = np.where(rate < law.ceiling, 1 / rate - limit, np.nan)
    bend = None if offset is None else np.exp(-offset.reshape(rate.size, -1).T, order="C")

    def waits(slope: Floats, rows: Rows) -> Floats:
        found = progression(start[rows] * np.exp(-slope * steps[0]), np.exp(-slope), steps.size)
        if bend is not None:
            found *= bend[:, rows]
        found += limit
        return found

    root = find_root(
        lambda slope, rows: target[rows] / expectancy(waits(slope, rows)) - 1,
        np.full(rate.size, 0.11),
        0.0,
        MAX_SLOPE,
        gradient=0.45 * target,
        tolerance=_TOLERANCE,
    )
    status = st.first(
        st.flag(rate >= law.ceiling, st.RATES_TOO_HIGH),
        st.flag(root.below, FALLING),
        st.flag(root.above, TOO_STEEP),
        st.flag(np.isnan(root.x), st.NOT_CONVERGED),
    )
    mx = np.reciprocal(waits(root.x, slice(None)).T, order="C")
    return Curve(mx.reshape(*shape, steps.size), root.x.reshape(shape), status.reshape(shape))


@quiet
def close_at(mx: Floats, size: int) -> Floats:
    """The first `size` single ages, the last standing for all the rest with the rate 1/e."""
    if size == mx.shape[-1]:
        return mx
    closed = mx[..., :size].copy()
    closed[..., -1] = 1 / person_years(mx[..., size - 1 :]).sum(axis=-1)
    return closed
