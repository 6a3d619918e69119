"""Signs of age misreporting. All are our own tests.

Each asks for a departure that is large, and well beyond what chance would give. A test that the
age groups or the data do not allow has a NaN size and finds nothing.
"""

from typing import NamedTuple

import numpy as np

from ..anchor import middles
from ..arrays import Bools, Floats, Ints, at_or_above, widths_of
from ..laws import Kannisto
from ..line_fit import fit_line
from ..quiet import quiet

SIGNIFICANT = 4.0  # In standard errors. A call may test thousands of populations at many ages.
HEAPED, STRONGLY_HEAPED = 0.05, 0.3
TOOTH, SAWTOOTH, STRONG_SAWTOOTH = 0.02, 0.03, 0.08
OFF_TREND = 0.15  # True rates stray this far from an extended curve, however large the counts.
MARKED = 0.35  # A test that would miss rates this far below their trend has not been made.
FALL = 0.98
SLOW_TAIL = 1.1
_BASE_FROM, _TESTED_FROM, _TOP = 60, 80, 100
_ROUND_AGES, _TEETH = range(25, 91, 5), range(50, 81, 5)


class Sign(NamedTuple):
    """The size of a departure, and whether it counts as a symptom."""

    size: Floats
    found: Bools


def _untested(counts: Floats) -> Sign:
    return Sign(np.full(counts.shape[:-1], np.nan), np.zeros(counts.shape[:-1], bool))


def _sign(size: Floats, found: Bools, blind: Bools) -> Sign:
    """A test that would miss even strong heaping has not been made."""
    return Sign(np.where(blind & ~found, np.nan, size), found)


def _mean(values: Floats) -> tuple[Floats, Floats]:
    """The mean of the finite values, and their number."""
    known = np.isfinite(values)
    number = known.sum(axis=-1).astype(float)
    return np.where(known, values, 0.0).sum(axis=-1) / number, number


def _windows(ages: Ints, width: int, centres: range) -> Ints:
    """The positions of five groups of this width around each centre that has them."""
    around = np.array(centres)[:, None] + width * np.arange(-2, 3)
    around = around[np.isin(around, ages[widths_of(ages) == width]).all(axis=1)]
    return np.asarray(np.searchsorted(ages, around))


def has_single_ages(ages: Ints) -> bool:
    """Whether the age groups allow `round_age_excess`."""
    return len(_windows(ages, 1, _ROUND_AGES)) >= 4


def has_five_year_groups(ages: Ints) -> bool:
    """Whether the age groups allow `sawtooth`."""
    return len(_windows(ages, 5, _TEETH)) >= 3


@quiet
def round_age_excess(ages: Ints, values: Floats, *, are_counts: bool) -> Sign:
    """The mean excess of ages 40, 45, ..., 90 over the mean of the five ages around each.

    Its standard error comes from the scatter between ages that end in the same digit, so one
    large birth cohort is not heaping. Rates may also dip, where the population is the more heaped.
    """
    if not has_single_ages(ages):
        return _untested(values)
    windows = _windows(ages, 1, _ROUND_AGES)
    windows = windows[-max(6, int((ages[windows[:, 2]] >= 40).sum())) :]
    level = values[..., windows].mean(axis=-1)
    excess = values[..., windows[:, 2]] / level - 1
    size, number = _mean(excess)
    variance = _mean((excess[..., 2:] - excess[..., :-2]) ** 2 / 2)[0]
    if are_counts:
        variance = np.maximum(variance, _mean(0.8 / level)[0])
    size = np.where(number >= 4, size, np.nan)
    limit = np.maximum(HEAPED, SIGNIFICANT * np.sqrt(variance / number))
    return _sign(size, (size if are_counts else np.abs(size)) > limit, limit > STRONGLY_HEAPED)


@quiet
def sawtooth(ages: Ints, values: Floats, *, are_counts: bool) -> Sign:
    """The mean excess of five-year groups that begin with a 0, and deficit of those between.

    A fourth difference of the logs removes the trend. Every group from 60 on, and the last three
    at least, must point the same way, so that one odd generation is not heaping.
    """
    if not has_five_year_groups(ages):
        return _untested(values)
    windows = _windows(ages, 5, _TEETH)
    weights = np.array([1, -4, 6, -4, 1]) / 16
    excess = np.log(values[..., windows]) @ weights * np.where(ages[windows[:, 2]] % 10, -1, 1)
    size = excess.mean(axis=-1)
    size = np.where(np.isfinite(size), size, np.nan)
    limit: Floats | float = SAWTOOTH
    if are_counts:
        noise = np.sqrt((1 / values[..., windows[:, 2]]).mean(axis=-1) / (len(windows) + 2))
        limit = np.maximum(SAWTOOTH, SIGNIFICANT * noise)
    else:
        excess = excess * np.sign(size)[..., None]
    old = excess[..., -max(3, int((ages[windows[:, 2]] >= _BASE_FROM).sum())) :]
    found = (excess.mean(axis=-1) > limit) & (old.min(axis=-1) > TOOTH)
    return _sign(size, found, np.asarray(limit > STRONG_SAWTOOTH))


def _old_groups(ages: Ints, first: int) -> Ints:
    """Where groups of five years or more begin, from age `first` to one open group at most 100+."""
    starts = [int(np.searchsorted(ages, first))]
    for position in range(starts[0] + 1, ages.size):
        begins = ages[position] >= ages[starts[-1]] + 5 or position == ages.size - 1
        if begins and ages[starts[-1]] < _TOP:
            starts.append(position)
    return np.array([start for start in starts if start < ages.size], dtype=np.int64)


def suspect_ages(ages: Ints) -> Ints:
    """Every age that `rate_shape` or `slow_tail` can name."""
    return np.union1d(ages[_old_groups(ages, _BASE_FROM)[1:]], np.intersect1d(ages, (85, 90, 95)))


def lowest_age(ages: Ints, found: Bools) -> Floats:
    """The lowest age at which something is found, or NaN."""
    return np.asarray(np.fmin.reduce(np.where(found, ages, np.nan), axis=-1, initial=np.nan))


class Shape(NamedTuple):
    """How the rates of the oldest groups compare with their trend."""

    ratios: Floats
    """The rate over its trend in each group; NaN where it is not tested, or has too few deaths."""
    errors: Floats
    too_few: Bools
    """Whether the ages allow the test, but the deaths are too few to show a marked flattening."""
    flat_from: Floats
    falls_from: Floats

    @property
    def ratio(self) -> Floats:
        return np.asarray(np.fmin.reduce(self.ratios, axis=-1))


def no_shape(shape: tuple[int, ...]) -> Shape:
    """The result for populations whose rates cannot be tested."""
    nothing = np.full(shape, np.nan)
    return Shape(nothing[..., None], nothing[..., None], np.zeros(shape, bool), nothing, nothing)


@quiet
def rate_shape(ages: Ints, deaths: Floats, exposure: Floats, *, are_counts: bool) -> Shape:
    """Compare five-year rates from age 80 on with a Kannisto curve through ages 60 to 79, and
    those from 65 on with the group before. Rates alone come with an exposure of 1."""
    start = max(_BASE_FROM, int(ages[0]))
    tested_from = max(_TESTED_FROM, start + 10)
    base = (ages >= start) & (ages < min(tested_from, ages[-1]))
    if base.sum() < 2:
        return no_shape(deaths.shape[:-1])
    # The open group is put two years in, which can only understate its expected rate.
    x = np.append(middles(ages), ages[-1] + 2) - (start + 10)
    level, slope = fit_line(Kannisto, x[base], deaths[..., base], exposure[..., base])
    trend = Kannisto.inverse_link(level[..., None] + slope[..., None] * x)
    if not are_counts:
        exposure = _implied_exposure(ages, deaths, trend, base)
        deaths = deaths * exposure
    known = np.isfinite(deaths + exposure)
    groups = _old_groups(ages, start)
    died, lived, expected = (
        np.add.reduceat(np.where(known, counts, 0.0), groups, axis=-1)
        for counts in (deaths, exposure, exposure * trend)
    )
    # The fitted slope's own error grows with the distance from the ages it was fitted to.
    information = (deaths[..., base] * (x[base] - x[base].mean()) ** 2).sum(axis=-1)[..., None]
    error = np.sqrt(1 / expected + ((x[groups] + 2) * (1 - trend[..., groups])) ** 2 / information)
    tested = ages[groups] >= tested_from
    ratio = np.where(tested & (expected >= 20), died / expected, np.nan)
    margin = np.where(np.isnan(ratio), np.inf, np.hypot(OFF_TREND, SIGNIFICANT * error))
    flat = ratio < 1 - margin
    seen = (margin < MARKED).any(axis=-1)
    rate = died / lived
    pooled = (died[..., 1:] + died[..., :-1]) / (lived[..., 1:] + lived[..., :-1])
    gap = np.sqrt(pooled / lived[..., 1:] + pooled / lived[..., :-1])
    falls = rate[..., 1:] < np.minimum(FALL * rate[..., :-1], rate[..., :-1] - SIGNIFICANT * gap)
    return Shape(
        ratio,
        error,
        np.asarray(tested.any() & ~seen & known[..., base].all(axis=-1)),
        lowest_age(ages[groups], flat),
        lowest_age(ages[groups[1:]], falls),
    )


def _implied_exposure(ages: Ints, mx: Floats, trend: Floats, base: Bools) -> Floats:
    """A population growing by 2% a year, whose Poisson noise matches the scatter of the rates."""
    years = np.append(np.diff(ages), 2.0)
    decline = (trend + 0.02) * years
    people = years * np.exp(decline / 2 - np.cumsum(decline, axis=-1))
    misfit = ((mx - trend) ** 2 / trend * people)[..., base].sum(axis=-1, keepdims=True)
    exposure: Floats = people * max(base.sum() - 2, 1) / np.maximum(misfit, 1e-9)
    return exposure


@quiet
def slow_tail(ages: Ints, counts: Floats) -> Floats:
    """The lowest age from 85 on at which the total at or above an age shrinks hardly faster than
    ten years earlier. With true ages it shrinks about twice as fast, as mortality rises."""
    edges = np.intersect1d(ages, np.arange(75, _TOP + 1, 5))
    if edges.size < 4 or (np.diff(edges) > 5).any():
        return np.full(counts.shape[:-1], np.nan)
    above = at_or_above(counts)[..., np.searchsorted(ages, edges)]
    pace = -np.diff(np.log(above), axis=-1)
    error = np.sqrt(np.diff(1 / above, axis=-1))
    margin = SIGNIFICANT * np.hypot(error[..., 2:], error[..., :-2])
    return lowest_age(edges[2:-1], pace[..., 2:] + margin < SLOW_TAIL * pace[..., :-2])
