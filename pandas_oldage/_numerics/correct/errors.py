"""The error of corrected life expectancy: that of the corrections, plus chance in the deaths."""

import numpy as np

from ..arrays import Floats, Ints, at_or_above
from ..ex_variance import ex_variance
from ..quiet import quiet
from . import network as net
from .borrowing import Borrowed
from .faults import Faults

_FREEDOM = 5  # Of the Student distribution that gives levels other than the fitted one.
_STRANGE = 1.7  # The errors of a population unlike all the examples are taken as so much larger.
# Above the last age with an estimate of its own, a relative error doubles in so many years, and
# the curve adds this much a year, at the 95% level.
_DOUBLING_YEARS, _CURVE_ERROR = 20, 0.011


def carried_up(errors: Floats, ages: Ints, last: Ints | int) -> Floats:
    """Relative errors by age, with those above the age `last` grown from its own."""
    last = np.broadcast_to(last, len(errors))[:, None]
    place = np.searchsorted(ages, np.minimum(ages, last))
    growth = 1 + np.maximum(ages - last, 0) / _DOUBLING_YEARS
    grown: Floats = np.take_along_axis(errors, place, axis=1) * growth
    return grown


def of_corrections(faults: Faults, ages: Ints, pooled_age: int) -> Floats:
    """The relative error of `ex` by age at the 95% level, below the estimate and above it."""
    known = net.ERROR_AGES.clip(max=pooled_age)
    weights = np.stack([np.interp(ages, known, row) for row in np.eye(known.size)])
    errors = np.exp(faults.outputs[:, net.ERRORS][:, :-1]) @ weights
    scale = faults.calibration.T * np.where(faults.strange, _STRANGE, 1)
    return carried_up(errors, ages, pooled_age) * scale[..., None]


@quiet
def of_chance(ages: Ints, table: dict[str, Floats], deaths: Floats, top: Ints) -> Floats:
    """The relative standard error of `ex` from Poisson deaths, pooled from the position `top`."""
    is_open = np.arange(ages.size) == top[:, None]
    deaths = np.where(is_open, np.maximum(at_or_above(deaths), 1), deaths)
    error: Floats = np.sqrt(ex_variance(ages, table, deaths, is_open=is_open)) / table["ex"]
    return error


@quiet
def of_borrowing(table: dict[str, Floats], top: Ints, borrowed: Borrowed, deaths: Floats) -> Floats:
    """The relative standard error of `ex` from what an area's own deaths leave unknown."""
    position = np.arange(deaths.shape[1]) - top[:, None]
    # The person-years that are lost as the log of one group's rate rises by 1.
    after = table["ex"] + np.roll(table["ex"], -1, axis=1)
    lost = np.where(position < 0, table["dx"] * after / 2, np.where(position == 0, table["Tx"], 0))
    by_knot = np.cumsum((lost[..., None] * borrowed.basis)[:, ::-1], axis=1)[:, ::-1]
    covariance = borrowed.covariance.reshape(len(lost), *borrowed.covariance.shape[-2:])
    variance = (by_knot @ covariance * by_knot).sum(axis=-1)
    variance += at_or_above(
        lost**2 * borrowed.own_share.reshape(lost.shape) / np.maximum(deaths, 1e-9)
    )
    error: Floats = np.sqrt(variance) / table["Tx"]
    return error


def half_width(corrections: Floats, chance: Floats, above_curve: Floats, level: float) -> Floats:
    """Half the interval of log ex. `above_curve` counts the years since the curve began."""
    from scipy.special import ndtri, stdtrit

    tail = (1 + level) / 2
    stretch = stdtrit(_FREEDOM, tail) / stdtrit(_FREEDOM, (1 + net.ERROR_LEVEL) / 2)
    own = np.hypot(corrections, _CURVE_ERROR * above_curve)
    width: Floats = np.hypot(stretch * own, ndtri(tail) * chance)
    return width
