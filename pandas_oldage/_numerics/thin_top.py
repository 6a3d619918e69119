"""Where a table with thin top ages is closed, and its rates once it is."""

from typing import NamedTuple

import numpy as np

from . import status as st
from .arrays import Bools, Floats, Ints, at_or_above, last_true, pick, row_sums
from .life_table import life_table
from .quiet import quiet

_THIN_FROM = 85  # Below this age, an age without exposure is a fault and not thinness.
_RAW_FROM = 100  # A table that ends below this age was closed on purpose.
TRUTH_DEATHS = 20
NO_TRUTH = st.reason("too few deaths above the open age to know the truth")


class Closed(NamedTuple):
    """Rates, the position of the open group, and the status. Above that position rates are 1."""

    mx: Floats
    top: Ints
    status: st.Status


def _first_true(mask: Bools) -> Ints:
    """The first position where `mask` holds, or else the last position."""
    position: Ints = np.where(mask.any(axis=-1), mask.argmax(axis=-1), mask.shape[-1] - 1)
    return position


def closed_rates_status(deaths: Floats, exposure: Floats, mx: Floats) -> st.Status:
    """Why some of the rates `mx` of closed groups are not finite."""
    status = np.zeros(mx.shape[:-1], np.int16)
    faulty = ~np.isfinite(row_sums(mx))
    if faulty.any():
        d, e, unusable = deaths[faulty], exposure[faulty], ~np.isfinite(mx[faulty])
        status[faulty] = st.first(
            st.flag((np.isnan(d + e) & unusable).any(axis=-1), st.MISSING),
            st.flag(((d > 0) & unusable).any(axis=-1), st.DEATHS_WITHOUT_EXPOSURE),
            st.flag(True, st.NO_EXPOSURE),
        )
    return status


def _pool_from(top: Ints, deaths: Floats, exposure: Floats, mx: Floats) -> Closed:
    """Close each population at the position `top`. The rates `mx` are changed in place."""
    first = int(top.min(initial=deaths.shape[-1] - 1))
    pooled = np.arange(first, deaths.shape[-1]) >= top[..., None]
    open_deaths, open_exposure = (
        row_sums(np.where(pooled, counts[..., first:], 0.0)) for counts in (deaths, exposure)
    )
    np.copyto(mx[..., first:], 1.0, where=pooled)
    status = st.first(
        st.flag(np.isnan(open_deaths + open_exposure), st.MISSING),
        closed_rates_status(deaths, exposure, mx),
        st.flag(open_deaths == 0, st.NO_OPEN_DEATHS),
        st.flag(open_exposure == 0, st.NO_OPEN_EXPOSURE),
    )
    np.put_along_axis(mx, top[..., None], (open_deaths / open_exposure)[..., None], axis=-1)
    return Closed(mx, top, status)


@quiet
def close_counts(ages: Ints, deaths: Floats, exposure: Floats) -> Closed:
    """Pool as few top ages as give every group some exposure, and the open one some deaths."""
    last = ages.size - 1
    old = min(int(np.searchsorted(ages, _THIN_FROM)), last)
    empty = (exposure[..., old:] == 0) & (ages[old:] >= _THIN_FROM)
    highest = old + _first_true(empty)
    top = np.minimum(
        highest, np.minimum(_last_positive(deaths, old), _last_positive(exposure, old))
    )
    deliberate = (ages[-1] < _RAW_FROM) & (exposure[..., -1] > 0) & (highest == last)
    return _pool_from(
        np.where((top < 0) | deliberate, last, top), deaths, exposure, deaths / exposure
    )


def _last_positive(counts: Floats, likely_from: int) -> Ints:
    """The last position with a count, or -1. Lower positions are searched only if need be."""
    found = last_true(counts[..., likely_from:] > 0)
    return found + likely_from if found.min(initial=0) >= 0 else last_true(counts > 0)


def close_rates(ages: Ints, mx: Floats) -> Closed:
    """Close at the last positive rate before the very old ages turn missing or zero."""
    position = np.arange(ages.size)
    top = np.full(mx.shape[:-1], ages.size - 1)
    if ages[-1] >= _RAW_FROM and not ((mx[..., -1] > 0).all() and np.isfinite(mx).all()):
        highest = _first_true(np.isnan(mx) & (ages >= 95))
        found = last_true((mx > 0) & (position <= highest[..., None]) & (ages >= 90))
        top = np.where(found < 0, top, found)
        mx = np.where(position <= top[..., None], mx, 1.0)
    status = st.first(
        st.flag(np.isnan(mx.sum(axis=-1)), st.MISSING),
        st.flag(pick(mx, top) == 0, st.NO_OPEN_DEATHS),
    )
    return Closed(mx, top, status)


@quiet
def true_expectancy(ages: Ints, deaths: Floats, exposure: Floats, sex: Ints) -> Floats:
    """The backtest's truth by age: the unsmoothed table, closed where 20 deaths are left."""
    position = np.arange(ages.size)
    enough = (exposure > 0) & (at_or_above(deaths) >= TRUTH_DEATHS)
    top = last_true(enough & (position <= _first_true(exposure == 0)[..., None]))
    closed = _pool_from(np.maximum(top, 0), deaths, exposure, deaths / exposure)
    ex = life_table(ages, closed.mx, sex, is_open=position == closed.top[..., None])["ex"]
    return np.where((position <= top[..., None]) & (closed.status == st.OK)[..., None], ex, np.nan)
