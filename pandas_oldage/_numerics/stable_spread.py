"""An open group spread over higher ages, as in a stable population."""

import numpy as np

from .arrays import Floats, Ints
from .quiet import quiet
from .roots import Rows, find_root


def stable_counts(ages: Ints, years: Floats, last_ex: Floats, growth: Floats) -> Floats:
    """`L(x) exp(-r x)` for arrays of shape (population, age), with `x` the group's mean age.

    That is the middle of a closed group, and `last_ex` years into the open one.
    """
    above = np.tile(np.append(np.diff(ages) / 2, 0.0) + ages - ages[0], (len(years), 1))
    above[:, -1] += last_ex
    counts: Floats = years * np.exp(-growth[:, None] * above)
    return counts


@quiet
def matching_growth(
    ages: Ints, years: Floats, last_ex: Floats, split: int, ratio: Floats, limit: float
) -> Floats:
    """The growth rate that gives this `ratio` of the first `split` groups to all the others."""

    def excess(growth: Floats, rows: Rows) -> Floats:
        counts = stable_counts(ages, years[rows], last_ex[rows], growth)
        found: Floats = counts[:, :split].sum(axis=1) / counts[:, split:].sum(axis=1)
        return np.log(found / ratio[rows])

    return find_root(excess, np.zeros(ratio.size), -limit, limit).x
