"""The open age that suits a table's symptoms. The rule is our own.

`python -m tests.benchmarks.open_age` has the simulation that it follows from.
"""

import numpy as np

from ..arrays import Bools, Floats, Ints, at_or_above, last_true

NONE, MODERATE, STRONG = range(3)
CEILINGS = np.array([[80, 78, 75], [95, 83, 83]])
"""The highest open age for each degree of heaping: in doubt, and if the rates were seen to rise."""
LEAD = 10
"""People are reported about this many years above their age by the time that rates show it."""
LOWEST = 63
FEWEST_DEATHS = 100


def candidates(ages: Ints) -> Ints:
    """The positions of the ages that can be advised. An estimator needs ten years below."""
    first = min(max(LOWEST, ages[0] + 10), ages[-1])
    usable = (ages >= first) & (ages <= CEILINGS.max())
    usable &= np.isin(ages % 5, (0, 3)) | (ages == ages[-1]) | (np.diff(ages, prepend=0) > 1)
    return np.flatnonzero(usable) if usable.any() else np.searchsorted(ages, [first])


def _between_heaps(ages: Ints) -> Bools:
    """The open ages that rounding carries the fewest people across."""
    between = ages % 5 == 3
    chosen: Bools = between if between.any() else ages % 10 == 5
    return chosen


def advise(
    ages: Ints,
    heaping: Ints,
    rising: Bools,
    suspect_from: Floats,
    deaths: Floats | None,
    known: Bools,
) -> Ints:
    """For each population, the position of the advised age among the `candidates`.

    `known` marks the ages that have data. Every age below the advised one should have some.
    """
    positions = candidates(ages)
    choices = ages[positions]
    ceiling = np.fmin(CEILINGS[rising.astype(int), heaping], suspect_from - LEAD)
    allowed = (choices <= ceiling[..., None]) & (positions <= last_true(known)[..., None] + 1)
    if deaths is not None:
        allowed &= ~(at_or_above(deaths)[..., positions] < FEWEST_DEATHS)
    usual = (choices % 5 == 0) | (choices == ages[-1])
    preferred = np.where(heaping[..., None] > NONE, _between_heaps(choices), usual)
    best = last_true(allowed & preferred)
    return np.where(best >= 0, best, np.maximum(last_true(allowed), 0))
