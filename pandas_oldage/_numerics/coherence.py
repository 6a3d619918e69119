"""Curves of the two sexes that do not cross, and the total that they make. All are our own.

Curves have single ages on the last axis, begin at one age, and end in an open group.
"""

import numpy as np

from .arrays import Bools, Floats
from .laws import Kannisto, LinearLaw
from .life_table import person_years
from .quiet import quiet
from .roots import Rows, find_root

_FASTEST = 40.0  # At this pace the gap is gone, to rounding, within a year.


@quiet
def uncross(
    female: Floats, male: Floats, law: type[LinearLaw] = Kannisto
) -> tuple[Floats, Floats, Bools]:
    """The curves without a crossing, and where the data demand one. Each keeps its `e(a)`.

    Women's curve stays, since it rests on more survivors. On the scale of the law's link, men's
    lies above it by `d exp(-k t)` at `t` years after age a-1, where the gap is `d`. A gap that
    widens is `d (1 - k t)`, with `k` below 0. The pace `k` is solved to keep men's `e(a)`. There
    is none if the sex that starts with the lower rate has the lower `e(a)`: then nothing changes.
    """
    size = female.shape[-1]
    women, men = female.reshape(-1, size), male.reshape(-1, size)
    base, target = law.link(women), person_years(men).sum(axis=-1)
    first, second = (law.link(men[:, :2]) - base[:, :2]).T
    gap, years = 2 * first - second, np.arange(1, size + 1)

    def rates(pace: Floats, rows: Rows) -> Floats:
        fall = pace[:, None] * years
        return law.inverse_link(
            base[rows] + gap[rows, None] * np.where(fall > 0, np.exp(-fall), 1 - fall)
        )

    def excess(pace: Floats, rows: Rows) -> Floats:
        ex: Floats = person_years(rates(pace, rows)).sum(axis=-1)
        return np.sign(gap[rows]) * (ex / target[rows] - 1)

    guess = np.nan_to_num((first - second) / gap)
    pace = find_root(excess, guess, -1e3, _FASTEST, gradient=3 * np.abs(gap), tolerance=2e-11).x
    found = rates(pace, slice(None))
    # Rounding must not carry a gap of nearly nothing to the other side.
    found = np.where(gap[:, None] > 0, np.maximum(found, women), np.minimum(found, women))
    kept = np.isnan(pace) | (gap == 0)
    male = np.where(kept[:, None], men, found).reshape(male.shape)
    return female, male, (female > male).any(axis=-1) & (female < male).any(axis=-1)


@quiet
def total_rates(female: Floats, male: Floats, female_share: Floats) -> Floats:
    """The rates of both sexes together, which lie between those of the two.

    `female_share` is women's share of the person-years at all the ages of the curves. Each sex is
    spread over those ages as in its own life table.
    """
    women, men = person_years(female), person_years(male)
    women *= (female_share / women.sum(axis=-1))[..., None]
    men *= ((1 - female_share) / men.sum(axis=-1))[..., None]
    return between(female, male, women / (women + men))


def between(female: Floats, male: Floats, female_share: Floats) -> Floats:
    """The mean of the sexes' rates, weighted by age. Where nobody is left, they count alike."""
    mean = male + np.nan_to_num(female_share, nan=0.5) * (female - male)
    return np.clip(mean, np.minimum(female, male), np.maximum(female, male))
