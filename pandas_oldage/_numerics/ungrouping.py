"""Single ages from wider groups. Every age group here is closed: `edges` are their bounds."""

from functools import lru_cache

import numpy as np

from .arrays import Bools, Floats, Ints
from .quiet import quiet

ROUNDS = 3
_RATE_ROUNDS = 10
MAX_RATE = 1.9  # From a rate of 2 on, a year of age has no survivors.
# Childhood is stretched, so that its steep fall in mortality counts as a straight line.
_STRETCH, _CHILDHOOD = 20.0, 2.0
# A group this many times lower than both sides, or than its one side, holds a stand-in for zero.
_DIP, _DIP_AT_AN_END = 30.0, 1000.0


@lru_cache(maxsize=64)
def _smoother(edges: tuple[int, ...], stretch: float) -> Floats:
    """The matrix that turns groups' means into the least curved single-age values with them."""
    ages, widths = np.arange(edges[0], edges[-1]), np.diff(edges)
    axis = ages - stretch * np.exp(-ages / _CHILDHOOD)
    bends = np.diff(np.diff(np.eye(ages.size), axis=0) / np.diff(axis)[:, None], axis=0)
    means = np.repeat(np.diag(1 / widths), widths, axis=1)
    system = np.block([[bends.T @ bends, means.T], [means, np.zeros((widths.size,) * 2)]])
    smoother: Floats = np.linalg.inv(system)[ages.size :, : ages.size].copy()
    return smoother


def _sums(edges: Ints, values: Floats) -> Floats:
    return np.add.reduceat(values, edges[:-1] - edges[0], axis=-1)


def _bridged(levels: Floats) -> Floats:
    """Each level that is not finite becomes the mean of the nearest finite one on either side."""
    known = np.isfinite(levels)
    if known.all():
        return levels
    size = levels.shape[-1]
    position = np.arange(size)
    before = np.maximum.accumulate(np.where(known, position, -1), axis=-1)
    after = np.minimum.accumulate(np.where(known, position, size)[..., ::-1], axis=-1)[..., ::-1]
    sides = np.where(before < 0, after, before), np.where(after == size, before, after)
    levels = np.where(known, levels, 0.0)
    left, right = (np.take_along_axis(levels, side.clip(0, size - 1), -1) for side in sides)
    return (left + right) / 2


def _sunken(levels: Floats, factor: float) -> Bools:
    """From left to right, the levels `factor` times below the last one that was not."""
    found = np.zeros(levels.shape, bool)
    last = np.zeros(levels.shape[:-1])
    for i in range(levels.shape[-1]):
        level = levels[..., i]
        found[..., i] = ~(np.isfinite(level) & (level * factor > last))
        last = np.where(found[..., i], last, level)
    return found


def _stand_ins(levels: Floats) -> Bools:
    """Groups with a token value such as 1e-8, whose logarithm would throw waves to both sides."""
    backwards = levels[..., ::-1]
    inside = _sunken(levels, _DIP) & _sunken(backwards, _DIP)[..., ::-1]
    first = np.logical_and.accumulate(_sunken(backwards, _DIP_AT_AN_END)[..., ::-1], axis=-1)
    last = np.logical_and.accumulate(_sunken(levels, _DIP_AT_AN_END)[..., ::-1], axis=-1)
    return np.asarray(inside | first | last[..., ::-1])


def _shape(edges: Ints, totals: Floats, pattern: Floats, stretch: float = _STRETCH) -> Floats:
    """`pattern` times a smooth positive factor, so that it nearly has the positive `totals`."""
    smoother = _smoother(tuple(edges.tolist()), stretch)
    totals = np.where(_stand_ins(totals / _sums(edges, pattern)), 0.0, totals)
    for _ in range(ROUNDS):
        pattern = pattern * np.exp(_bridged(np.log(totals / _sums(edges, pattern))) @ smoother)
    return pattern


def _scaled(edges: Ints, totals: Floats, shape: Floats) -> Floats:
    widths = np.diff(edges)
    shares = shape / np.repeat(_sums(edges, shape), widths, axis=-1)
    return shares * np.repeat(totals, widths, axis=-1)


def _flat(edges: Ints) -> Floats:
    return np.ones(edges[-1] - edges[0])


def stationary(mx: Floats) -> Floats:
    """`Lx` of closed single ages, with rates capped so that it stays positive."""
    half = np.minimum(mx.T, MAX_RATE, order="C") / 2
    years = 1 / (1 + half)
    surviving = (1 - half) * years
    for age in range(1, len(years)):  # For many populations this is faster than cumprod.
        surviving[age] *= surviving[age - 1]
    years[1:] *= surviving[:-1]
    return np.asarray(years.T)


def _first_rates(edges: Ints, mx: Floats) -> Floats:
    # Without a single positive rate there is no mortality to shape anything.
    any_deaths = ((mx > 0) & np.isfinite(mx)).any(axis=-1, keepdims=True)
    return _shape(edges, mx * np.diff(edges), _flat(edges)) * any_deaths


@quiet
def split_counts(edges: Ints, deaths: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """Deaths and exposure by single age, with smooth rates and smooth sizes of cohorts."""
    people = _shape(edges, exposure, stationary(_first_rates(edges, deaths / exposure)), 0.0)
    living = _scaled(edges, np.where(exposure > 0, exposure, _sums(edges, people)), people)
    dying = _shape(edges, deaths, living)
    return _scaled(edges, deaths, dying), _scaled(edges, exposure, people)


@quiet
def split_alone(edges: Ints, totals: Floats, *, deaths: bool) -> Floats:
    """Deaths or exposure by single age, without the other."""
    return _scaled(edges, totals, _shape(edges, totals, _flat(edges), _STRETCH * deaths))


@quiet
def split_rates(edges: Ints, mx: Floats) -> Floats:
    """Single-age rates whose life table has the rates `mx` in its groups."""
    smooth = single = _first_rates(edges, mx)
    for _ in range(_RATE_ROUNDS):
        living = stationary(np.where(np.isnan(single), smooth, single))
        deaths = mx * _sums(edges, living)
        single = _scaled(edges, deaths, _shape(edges, deaths, living)) / living
    return single
