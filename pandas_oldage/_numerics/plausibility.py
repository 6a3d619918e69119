"""The one check of whether a result could be true, against the range of good data.

The limits lie just outside the life tables of the Human Mortality Database from 1950 on, smoothed
as that database does, and those of the UN's World Population Prospects 2019 for 47 countries.
"""

import numpy as np

from . import cautions
from .arrays import TOTAL, Bools, Floats, Ints
from .life_table import expectancies_of_columns, life_table
from .quiet import quiet

# Life expectancy by age. The limits are linear in between, and constant after the last age.
HIGHEST = {0: 93.0, 60: 33.0, 70: 24.0, 80: 15.0, 85: 11.0, 90: 8.0, 95: 5.5, 100: 4.0}
LOWEST = {60: 8.0, 70: 5.0, 80: 2.6, 85: 1.9}
HIGHEST_RATIO = 0.5  # Of e(80) to e(60). Good data give about 0.36.
_VERY_OLD = 90

TOO_HIGH = cautions.doubt(
    "Life expectancy is implausible: it is higher than in any population with good data.",
    "Check whether deaths are missing or ages exaggerated; if deaths are few, pool years or areas.",
)
TOO_HIGH_AT_TOP = cautions.doubt(
    "The oldest ages are implausible: life expectancy at 90 or above is higher than good data "
    "allow (about 2 years at age 100, and at most 4).",
    "Replace the oldest rates by a curve from a lower age; if they are a curve already, check "
    "whether deaths are missing, few or reported at exaggerated ages.",
)
TOO_LOW = cautions.doubt(
    "Life expectancy at old ages is implausible: it is lower than in any population with good "
    "data.",
    "Check that the deaths and the population cover the same people and the same length of time.",
)
TOO_FLAT = cautions.doubt(
    "Mortality rises implausibly slowly: life expectancy at 80 is over half of that at 60.",
    "Check whether ages are exaggerated or old people's deaths are missing.",
)


def implausible(ages: Ints, ex: Floats, rows: Bools | None = None) -> Ints:
    """Each population's doubts, from its life expectancy at any ages, or at a single one.

    `rows` marks the ages that exist. A missing value raises no doubt.
    """
    if rows is not None:
        ex = np.where(rows, ex, np.nan)
    highest = np.interp(ages, list(HIGHEST), list(HIGHEST.values()))
    lowest = np.interp(ages, list(LOWEST), list(LOWEST.values()), left=0, right=0)
    high, low = ex > highest.astype(ex.dtype), ex < lowest.astype(ex.dtype)
    split = int(np.searchsorted(ages, _VERY_OLD))
    too_high = high[..., :split].any(axis=-1)
    bits = cautions.flag(too_high, TOO_HIGH) | cautions.flag(low.any(axis=-1), TOO_LOW)
    bits |= cautions.flag(high[..., split:].any(axis=-1), TOO_HIGH_AT_TOP)
    if 60 in ages and 80 in ages:
        at_60, at_80 = np.searchsorted(ages, [60, 80])
        flat = ex[..., at_80] > HIGHEST_RATIO * ex[..., at_60]
        bits |= cautions.flag(flat & ~too_high, TOO_FLAT)
    return bits


@quiet
def implausible_rates(ages: Ints, *parts: Floats) -> Ints:
    """The same from death rates, of which the last is an open group's. It reads ages 60 and up.

    The rates may come in several `parts` along the ages.
    """
    first = min(int(np.searchsorted(ages, 60)), ages.size - 1)
    ages, skipped = ages[first:], min(first, parts[0].shape[-1])
    old = [parts[0][..., skipped:], *parts[1:]]
    if (np.diff(ages) > 1).any():
        mx = np.concatenate(old, axis=-1)[..., -ages.size :].copy()
        return implausible(ages, life_table(ages, mx, np.array(TOTAL))["ex"])
    # Single precision is precise enough, and faster.
    by_age = np.concatenate([np.moveaxis(p, -1, 0).astype(np.float32, order="C") for p in old])
    return implausible(ages, np.moveaxis(expectancies_of_columns(by_age[-ages.size :]), 0, -1))
