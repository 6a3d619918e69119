"""Whether the death rates from age 85 on are lower than usual for those at 60 to 79. Our own test.

Populations differ far less in their oldest rates than in their younger ones. So a regression on
the younger rates predicts them with much less noise than a curve that is extended from there.
"""

import numpy as np

from ..arrays import Bools, Floats, Ints

FIRST_AGE = 85
COEFFICIENTS = np.array([[-0.216, -0.360, 0.991], [-0.312, -0.272, 0.701], [-0.286, -0.055, 0.303]])
"""For the log rates at 85-89, 90-94 and 95+: a constant, and the weights of the log rates at 60-69
and at 70-79. Fitted on the Human Mortality Database from 1970 on, by
`python -m tests.benchmarks.small_regions`."""
USUAL_SPREAD = 0.09
SIGNIFICANT = 2.0  # A call has few pools, and each is tested once.
MARKED = 0.23  # A test that would miss a log ratio this far below 0 has not been made.


def is_testable(ages: Ints) -> bool:
    """The first tested group must be closed, as an open one's rate depends on its age structure."""
    return bool(np.isin([60, 70, 80, FIRST_AGE, FIRST_AGE + 5], ages).all())


def too_low(ages: Ints, deaths: Floats, exposure: Floats) -> tuple[Bools, Bools]:
    """Whether the oldest rates are too low, and whether there are deaths enough to tell."""
    starts = np.searchsorted(ages, np.intersect1d([60, 70, 80, 85, 90, 95], ages))
    died, lived = (np.add.reduceat(counts, starts, axis=-1) for counts in (deaths, exposure))
    constant, weights = COEFFICIENTS[: starts.size - 3, 0], COEFFICIENTS[: starts.size - 3, 1:]
    expected = lived[..., 3:] * np.exp(constant + np.log(died / lived)[..., :2] @ weights.T)
    total = expected.sum(axis=-1)
    noise = 1 / total + ((expected @ weights / total[..., None]) ** 2 / died[..., :2]).sum(axis=-1)
    limit = SIGNIFICANT * np.sqrt(USUAL_SPREAD**2 + noise)
    return died[..., 3:].sum(axis=-1) < total * np.exp(-limit), limit < MARKED
