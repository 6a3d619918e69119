"""The sampling variance of life expectancy at every age."""

from collections.abc import Mapping

import numpy as np

from .arrays import Bools, Floats, Ints
from .quiet import quiet


@quiet
def ex_variance(
    ages: Ints,
    table: Mapping[str, Floats],
    deaths: Floats,
    *,
    open_variance: Floats | None = None,
    is_open: Bools | None = None,
) -> Floats:
    """Chiang's variance of `ex`, with that of the open group added.

    `table` holds `qx`, `ax` and `ex`. A closed group has `Var(q) = q² (1 - q) / deaths`, which is
    0 without deaths. The open group has `open_variance`, or else that of `1/m` under Poisson
    counts, `e² / deaths`. `is_open` is as in `life_table`; there `deaths` must be the pooled ones.
    """
    qx, ax, ex = (table[name] for name in ("qx", "ax", "ex"))
    years_lost = np.diff(ages) - ax[..., :-1] + ex[..., 1:]
    of_qx = np.where(deaths == 0, 0.0, qx**2 * (1 - qx) / deaths)
    of_open = ex**2 / deaths if open_variance is None else open_variance[..., None]
    variance = np.broadcast_to(of_open, ex.shape).copy()
    for i in range(ages.size - 2, -1, -1):
        closed = years_lost[..., i] ** 2 * of_qx[..., i]
        closed += (1 - qx[..., i]) ** 2 * variance[..., i + 1]
        if is_open is not None:
            closed = np.where(is_open[..., i], variance[..., i], closed)
        variance[..., i] = closed
    return variance
