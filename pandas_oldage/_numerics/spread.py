"""The error of a log estimate: the method's own, with heavy tails, plus Poisson noise."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats

FREEDOM = 6
_FITTED_LEVEL = 0.95


class Spread(NamedTuple):
    """`ln(truth / estimate)` is `bias`, plus `scale` times Student's t, plus Poisson noise.

    The variance of that noise is `noise` over the number of deaths.
    """

    bias: Floats
    scale: Floats
    noise: Floats


def reach(spread: Spread, deaths: Floats, level: float) -> Floats:
    """Half the width of the interval, on the log scale."""
    from scipy.special import ndtri, stdtrit

    tail = (1 + level) / 2
    own, chance = stdtrit(FREEDOM, tail) * spread.scale, ndtri(tail) ** 2 * spread.noise / deaths
    half: Floats = np.sqrt(own**2 + chance)
    return half


def bounds(estimate: Floats, bias: Floats, below: Floats, above: Floats) -> tuple[Floats, Floats]:
    """The interval around the estimate less its bias, stretched to hold the estimate itself."""
    return estimate * np.exp(np.minimum(bias - below, 0)), estimate * np.exp(
        np.maximum(bias + above, 0)
    )


def own_error(error: Floats, deaths: Floats) -> tuple[float, float]:
    """The `bias` and `scale` of backtest errors, without their part that shrinks with size.

    The two parts are told apart by maximum likelihood, and then stretched to cover 95% exactly.
    """
    from scipy.optimize import minimize
    from scipy.special import stdtrit

    unit, typical = error.std(), np.median(deaths)

    def standardised(p: Floats) -> tuple[Floats, Floats]:
        variance = np.exp(p[1]) + np.exp(p[2]) * typical / deaths
        return (error / unit - p[0]) ** 2 / variance, variance

    def loss(p: Floats) -> float:
        squares, variance = standardised(p)
        return float(np.mean(np.log(variance) + (FREEDOM + 1) * np.log1p(squares / FREEDOM)))

    start = np.array([np.median(error) / unit, -1.0, -3.0])
    p = minimize(loss, start, method="L-BFGS-B", bounds=[(None, None), (-8, 3), (-15, 3)]).x
    stretch = np.quantile(standardised(p)[0], _FITTED_LEVEL) ** 0.5
    stretch /= stdtrit(FREEDOM, (1 + _FITTED_LEVEL) / 2)
    return float(p[0] * unit), float(np.exp(p[1] / 2) * unit * stretch)
