"""Rules for `ax`, the years lived in an age group by those who die in it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .arrays import FEMALE, MALE, Bools, Floats, Ints, widths_of
from .quiet import quiet

# Andreev and Kingkade (2015), as in the HMD protocol: two limits of m(0), two lines, a constant.
_ANDREEV_KINGKADE = {
    FEMALE: (0.01724, 0.06891, 0.14903, -2.05527, 0.04667, 3.88089, 0.31411),
    MALE: (0.0230, 0.08307, 0.14929, -1.99545, 0.02832, 3.26021, 0.29915),
}
# Coale and Demeny's West model, as in Preston, Heuveline and Guillot (2001): a line in m(0) below
# 0.107, then a constant.
_AGE_0 = {FEMALE: (0.053, 2.800, 0.350), MALE: (0.045, 2.684, 0.330)}
_AGES_1_TO_4 = {FEMALE: (1.522, -1.518, 1.361), MALE: (1.651, -2.816, 1.352)}
_MAX_SLOPE = 0.2
_GREVILLE_FLOOR = 0.97 / 5  # As a share of the width. The formula turns negative at high rates.


def _by_sex(rule: Callable[[Floats, int], Floats], infant_rate: Floats, sex: Ints) -> Floats:
    female, male = rule(infant_rate, FEMALE), rule(infant_rate, MALE)
    return np.where(sex == FEMALE, female, np.where(sex == MALE, male, (female + male) / 2))


def _andreev_kingkade(m: Floats, sex: int) -> Floats:
    low, high, a1, b1, a2, b2, top = _ANDREEV_KINGKADE[sex]
    return np.where(m < low, a1 + b1 * m, np.where(m < high, a2 + b2 * m, top))


def _coale_demeny(m: Floats, sex: int) -> Floats:
    a, b, top = _AGE_0[sex]
    return np.where(m < 0.107, a + b * m, top)


def _child(infant_rate: Floats, sex: int) -> Floats:
    a, b, top = _AGES_1_TO_4[sex]
    return np.where(infant_rate < 0.107, a + b * infant_rate, top)


def _mean_time(z: Floats) -> Floats:
    """`ax` as a share of the width, under a constant hazard that adds up to `z` over the group."""
    return np.where(z < 1e-4, 0.5 - z / 12, 1 / z - 1 / np.expm1(z))


def _log_linear(ages: Ints, mx: Floats, wide: Ints, is_open: Bools | None) -> Floats:
    """Our own rule, for a hazard that is log-linear within the group.

    The slope comes from the closed neighbours from age 5 on. The group's rate is the hazard at
    the mean age of its person-years, which gives the cumulative hazard, and from it `ax`.
    """
    widths = widths_of(ages)
    middle = ages + widths / 2
    before = np.where((wide > 0) & (ages[wide - 1] >= 5), wide - 1, wide)
    after = np.minimum(wide + 1, ages.size - 2)
    higher, end = mx[..., after], middle[after]
    if is_open is not None:
        higher = np.where(is_open[..., after], mx[..., wide], higher)
        end = np.where(is_open[..., after], middle[wide], end)
    slope = np.log(higher / mx[..., before]) / (end - middle[before])
    slope = np.where(np.isfinite(slope), slope, 0.0).clip(-_MAX_SLOPE, _MAX_SLOPE)
    n = widths[wide]
    z = np.maximum(n * mx[..., wide], 1e-4)  # Below this, `ax` is flat and the formula cancels.
    hazard = z * np.exp(slope * n * (0.5 - _mean_time(z)))
    ax: Floats = n * (1 / z - 1 / np.expm1(hazard))
    return ax


def _greville(ages: Ints, mx: Floats, wide: Ints, is_open: Bools | None) -> Floats:
    """The UN's rule: the midpoint below age 15, and then `n/2 - n²/12 (m - k)`.

    `k` is the slope of the log rates between a group's two neighbours. The first and the last
    closed group lack one, and take the slope of the group next to them.
    """
    widths = widths_of(ages)
    middle, n = ages + widths / 2, widths[wide]
    last = ages.size - 2 if is_open is None else is_open.argmax(axis=-1)[..., None] - 1
    after = np.broadcast_to(np.minimum(np.maximum(wide + 1, 2), last), (*mx.shape[:-1], wide.size))
    before = np.maximum(after - 2, 0)
    rise = np.take_along_axis(mx, after, -1) / np.take_along_axis(mx, before, -1)
    slope = np.log(rise) / (middle[after] - middle[before])
    share = 0.5 - n / 12 * (mx[..., wide] - np.where(np.isfinite(slope), slope, 0.0))
    ax: Floats = n * np.where(
        ages[wide] < 15, 0.5, share.clip(_GREVILLE_FLOOR, 1 - _GREVILLE_FLOOR)
    )
    return ax


def _midpoint(ages: Ints, mx: Floats, wide: Ints, is_open: Bools | None) -> Floats:
    return widths_of(ages)[wide] / 2


class _Rule(NamedTuple):
    infant: Callable[[Floats, int], Floats]
    wide: Callable[[Ints, Floats, Ints, Bools | None], Floats]


DEFAULT_RULE = "andreev_kingkade"
_RULES = {
    DEFAULT_RULE: _Rule(_andreev_kingkade, _log_linear),
    "coale_demeny": _Rule(_coale_demeny, _log_linear),
    "greville": _Rule(_coale_demeny, _greville),
    "pas": _Rule(_coale_demeny, _midpoint),
}
RULES = (*_RULES, "constant_hazard")


@quiet
def default_ax(
    ages: Ints, mx: Floats, sex: Ints, is_open: Bools | None = None, rule: str = DEFAULT_RULE
) -> Floats:
    """`ax` of each closed group, by one of `RULES`."""
    widths = widths_of(ages)
    ax = np.full(mx.shape, 0.5)
    if rule == "constant_hazard":
        ax[..., :-1] = widths[:-1] * _mean_time(widths[:-1] * mx[..., :-1])
        return ax
    wide = np.flatnonzero(widths[:-1] > 1)
    if wide.size:
        ax[..., wide] = _RULES[rule].wide(ages, mx, wide, is_open)
    if ages[0] == 0:
        m = mx[..., 0]
        if widths[0] == 1:
            ax[..., 0] = _by_sex(_RULES[rule].infant, m, sex)
            if widths[1] == 4:
                ax[..., 1] = _by_sex(_child, m, sex)
        elif np.isfinite(widths[0]):
            # Our own rule: most deaths of a first group such as 0-4 are infants'.
            ax[..., 0] = np.minimum(0.6 + 5 * m, 1.0) * widths[0] / 5
    return ax
