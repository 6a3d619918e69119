"""Poisson fits of a law that is linear on its link scale."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, progression
from .laws import Gompertz, LinearLaw
from .quiet import quiet

_MAX_STEPS = 100
# With all deaths at one end the slope runs away, and stalls only through rounding.
_STEEPEST = 5


class Line(NamedTuple):
    """The link-scale value at `x = 0` and the slope; NaN where the likelihood has no maximum."""

    level: Floats
    slope: Floats


@quiet
def fit_lines(law: type[LinearLaw], x: Floats, deaths: Floats, exposure: Floats) -> Line:
    """Fit arrays of shape (..., group, age): a level for each group, and one slope for them all.

    Cells without exposure are left out, and a group without deaths gets NaN.
    """
    shape = deaths.shape[:-1]
    # Populations go last, so that sums over the few ages run along whole rows.
    e = np.ascontiguousarray(exposure.reshape(-1, *deaths.shape[-2:]).T)
    d = np.ascontiguousarray(deaths.reshape(-1, *deaths.shape[-2:]).T) * (e != 0)
    t = x[:, None, None]
    total = d.sum(axis=0)
    used = total > 0
    if not used.all():
        d, e = np.where(used, d, 0.0), np.where(used, e, 0.0)
    centre = np.where(used, (d * t).sum(axis=0) / total, 0.0)
    slope = np.full(total.shape[1], 0.1)
    crude = total / (e * np.exp(0.1 * (t - centre))).sum(axis=0)
    level = np.where(used, law.link(np.minimum(crude, 0.9 * law.ceiling)), 0.0) - 0.1 * centre
    found = Line(np.full(level.shape, np.nan), np.full(slope.shape, np.nan))
    index: Ints = np.arange(slope.size)
    reach = np.abs(x).max()
    for _ in range(_MAX_STEPS):
        step, turn = _newton_step(law, t, d, e, level, slope)
        size = np.abs(step).max(axis=0) + np.abs(turn) * reach
        damping = np.minimum(1.0, 2.0 / size)
        level, slope = level + step * damping, slope + turn * damping
        going = size > 1e-7  # Convergence is quadratic, so the step just taken leaves 1e-14.
        if not going.all():
            done = size <= 1e-7
            found.level[:, index[done]], found.slope[index[done]] = level[:, done], slope[done]
            index, slope, level = index[going], slope[going], level[:, going]
            d, e = d[..., going], e[..., going]
        if not index.size:
            break
    found.slope[np.abs(found.slope) > _STEEPEST] = np.nan
    level = np.where(used & ~np.isnan(found.slope), found.level, np.nan)
    return Line(level.T.reshape(shape), found.slope.reshape(shape[:-1]))


def _newton_step(
    law: type[LinearLaw], t: Floats, d: Floats, e: Floats, level: Floats, slope: Floats
) -> tuple[Floats, Floats]:
    rates = law.inverse_link(level + slope * t)
    weight = e * rates
    score = d - weight
    if np.isfinite(law.ceiling):
        room = 1 - rates / law.ceiling
        # The observed information, kept positive by a floor tied to the expected one.
        weight = room * np.maximum(weight * room + score * rates, 0.05 * weight * room)
        score *= room
    w0, s0 = weight.sum(axis=0), score.sum(axis=0)
    w0[w0 == 0] = 1.0
    weight *= t
    w1 = weight.sum(axis=0)
    weight *= t
    score *= t
    mean = w1 / w0
    turn = (score.sum(axis=0) - mean * s0).sum(axis=0) / (weight.sum(axis=0) - mean * w1).sum(
        axis=0
    )
    return s0 / w0 - mean * turn, turn


@quiet
def _log_linear(x: Floats, deaths: Floats, exposure: Floats) -> Line:
    """For Gompertz's law the level follows from the slope, which leaves one equation to solve.

    It says that the mean age of the fitted deaths is that of the observed ones.
    """
    e, d = (np.ascontiguousarray(counts.reshape(-1, x.size).T) for counts in (exposure, deaths))
    if not e.all():
        d = d * (e != 0)
    t, gaps = x[:, None], np.diff(x)
    even = gaps.size > 0 and (gaps == gaps[0]).all()
    total, powers = d.sum(axis=0), x ** np.arange(4)[:, None]
    centre = x @ d / total
    centre[(d[0] == total) | (d[-1] == total)] = np.nan
    found = Line(*np.full((2, total.size), np.nan))
    index: Ints = np.arange(total.size)
    slope, longest = np.full(total.size, 0.1), 2 / np.abs(x).max()
    enough = longest / 1000  # Convergence is cubic, so a step of this size leaves about 1e-12.
    for _ in range(_MAX_STEPS):
        if even:
            weight = progression(np.exp(slope * x[0]), np.exp(slope * gaps[0]), x.size)
        else:
            weight = np.exp(slope * t)
        sums = powers @ np.multiply(weight, e, out=weight)
        size, (mean, second, third) = sums[0], sums[1:] / sums[0]
        variance = second - mean * mean
        skew = third - mean * (second + 2 * variance)
        turn = (centre - mean) / variance
        turn /= (1 + turn * skew / (2 * variance)).clip(0.5, 2)  # Halley's method
        slope += turn.clip(-longest, longest)
        going = np.abs(turn) > enough
        if not going.all():
            done = ~going & (np.abs(slope) <= _STEEPEST)
            level = np.log(total / size) - (mean + variance * turn / 2) * turn
            found.level[index[done]], found.slope[index[done]] = level[done], slope[done]
            index, slope, total, centre = index[going], slope[going], total[going], centre[going]
            e = e.compress(going, axis=1)
        if not index.size:
            break
    return Line(found.level.reshape(deaths.shape[:-1]), found.slope.reshape(deaths.shape[:-1]))


def fit_line(law: type[LinearLaw], x: Floats, deaths: Floats, exposure: Floats) -> Line:
    """Fit each population of arrays of shape (..., age) on its own."""
    if law is Gompertz:
        return _log_linear(x, deaths, exposure)
    level, slope = fit_lines(law, x, deaths[..., None, :], exposure[..., None, :])
    return Line(level[..., 0], slope)
