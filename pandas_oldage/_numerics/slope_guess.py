"""A close guess of a constrained curve's slope, so that the solver has only to check it.

The slope is a smooth function of the anchor rate `m` and of the excess `(1/e - m) / m**0.25`, which
hardly depends on `m`. It is solved once on a grid of these two, and interpolated with Chebyshev
polynomials. The guess changes no result.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from .arrays import Floats

USUAL_SLOPE = 0.11
_POINTS, _POWER = 28, 0.25
_LOW, _HIGH = np.log([[0.004, 0.06], [0.3, 0.24]])[..., None]  # Of m, and of the excess.


def interpolation(solve: Callable[[Floats, Floats], Floats]) -> Floats:
    """The coefficients that `guess` takes. `solve` gives the slopes for anchor rates and ex."""
    points = chebpts1(_POINTS)
    grid = np.reshape(np.meshgrid(points, points, indexing="ij"), (2, -1))
    rate, excess = np.exp(_LOW + (grid + 1) / 2 * (_HIGH - _LOW))
    slopes = solve(rate, 1 / (rate + excess * rate**_POWER)).reshape(_POINTS, _POINTS)
    inverse = np.linalg.inv(chebvander(points, _POINTS - 1))
    coefficients: Floats = inverse @ np.log(slopes) @ inverse.T
    return coefficients


def guess(coefficients: Floats, rate: Floats, ex: Floats) -> Floats:
    """Beyond the grid, this is the slope at its edge."""
    logs = np.log([rate, 1 / ex - rate])
    logs[1] -= _POWER * logs[0]
    place = (logs - _LOW) / (_HIGH - _LOW) * 2 - 1
    by_rate, by_excess = chebvander(place.clip(-1, 1), _POINTS - 1).transpose(0, 2, 1)
    slope = np.exp(np.einsum("ij,ij->j", coefficients @ by_excess, by_rate))
    return np.where(np.isfinite(slope), slope, USUAL_SLOPE)
