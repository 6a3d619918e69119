"""The anchor: the death rate just below the open age, through which a curve must pass."""

from typing import NamedTuple

import numpy as np

from . import status as st
from .arrays import Bools, Floats, Ints, by_columns, row_sums
from .laws import Gompertz
from .line_fit import fit_line
from .quiet import quiet

WINDOW = 10
NO_ANCHOR = st.reason("too few deaths just below the open age")


class Anchor(NamedTuple):
    """A rate, and its `distance` in years from the middle of the first year of the open group.

    `slope` is that of the log rates below the open age, or NaN for an observed anchor.
    """

    rate: Floats
    distance: float
    slope: Floats
    status: st.Status


def window_below(ages: Ints, years: int) -> slice:
    """The closed groups that begin within `years` of the open age: at least two, if there are."""
    start = min(int(np.searchsorted(ages, ages[-1] - years)), ages.size - 3)
    return slice(max(start, 0), ages.size - 1)


def middles(ages: Ints) -> Floats:
    """The middle of each closed group."""
    return (ages[:-1] + ages[1:]) / 2


def window_status(ages: Ints, deaths: Floats, exposure: Floats) -> st.Status:
    """Faults of the cells that a curve is fitted to. Rates alone come with an exposure of 1."""
    status = st.flag(np.isnan(row_sums(deaths) + row_sums(exposure)), st.MISSING)
    high: Bools = deaths >= exposure
    if high.any():
        orphan = ((exposure == 0) & (deaths > 0)).any(axis=-1)
        # A handful of people can give a rate of 1 by chance, and so can the very old.
        rates_alone = (exposure == 1).all(axis=-1, keepdims=True)
        wrong_unit = (high & (ages < 90) & ((deaths >= 20) | rates_alone)).any(axis=-1)
        status = st.first(
            status,
            st.flag(orphan, st.DEATHS_WITHOUT_EXPOSURE),
            st.flag(wrong_unit, st.RATES_TOO_HIGH),
        )
    return status


@quiet
def find_anchor(ages: Ints, deaths: Floats, exposure: Floats, *, smooth: bool) -> Anchor:
    """The last closed rate, or the value at a-1 of a Poisson log-linear fit to ten ages."""
    window = window_below(ages, WINDOW) if smooth else slice(ages.size - 2, ages.size - 1)
    if smooth and window.stop - window.start < 3:
        # A line through two five-year groups would follow the saw-tooth that heaping leaves.
        window = window_below(ages, WINDOW + 5)
    x = middles(ages)[window] - (ages[-1] - 0.5)
    deaths, exposure = by_columns(deaths[..., window]), by_columns(exposure[..., window])
    if smooth:
        level, slope = fit_line(Gompertz, x, deaths, exposure)
        rate, distance = np.exp(level), 1.0
    else:
        rate, distance = deaths[..., 0] / exposure[..., 0], 1.0 - float(x[0])
        slope = np.full(rate.shape, np.nan)
    status = st.first(
        window_status(ages[window], deaths, exposure), st.flag(~(rate > 0), NO_ANCHOR)
    )
    return Anchor(np.where(status == st.OK, rate, np.nan), distance, slope, status)
