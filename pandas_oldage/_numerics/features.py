"""What the ages below the open age say of the open group, for arrays (population, age)."""

from collections.abc import Mapping

import numpy as np

from .arrays import Floats, row_sums
from .laws import Gompertz
from .line_fit import fit_line
from .quiet import quiet
from .threshold import Below
from .ungrouping import stationary

GROUPS = 4
WATCHED = {"steady_growth": 0.0033, "evenness": 0.45}
"""The results of `steadiness`, and the scale on which a correction fades as they rise."""


@quiet
def structure_features(below: Below, open_deaths: Floats) -> dict[str, Floats]:
    """Features of the five-year groups below the open age; NaN for those that the table lacks."""
    count, span = below.mx.shape
    lived = stationary(below.mx)
    sizes = np.full((GROUPS, count), np.nan)  # Cohorts' log sizes at birth, the oldest first.
    rates, deaths = np.full((GROUPS, count), np.nan), below.exposure * below.mx
    for group in range(min(GROUPS, span // 5)):
        ages = slice(span - 5 * group - 5, span - 5 * group)
        exposure = row_sums(below.exposure[:, ages])
        sizes[group] = np.log(exposure / row_sums(lived[:, ages]))
        rates[group] = np.log(row_sums(deaths[:, ages]) / exposure)
    last = np.log(below.exposure[:, -1] / lived[:, -1]) - sizes[0]
    x = np.arange(1.0 - span, 1.0)
    return {
        "slope_20": fit_line(Gompertz, x, deaths, below.exposure).slope,
        "curvature": rates[0] - rates[1] - rates[2] + rates[3],
        "balance": np.log(open_deaths / below.exposure[:, -5:].mean(axis=1)),
        "last_cohort": last,
        **{f"cohorts_{group + 1}": sizes[group] - sizes[group + 1] for group in range(GROUPS - 1)},
    }


@quiet
def steadiness(features: Mapping[str, Floats]) -> dict[str, Floats]:
    """How fast and how evenly the cohorts grow, below the open age and above it.

    Reference populations are never stable, and none keeps up fast growth. A correction learned
    from them does harm where either is so.
    """
    above = features["cohort_growth"]
    below = np.array([features[f"cohorts_{group}"] / -5 for group in range(1, GROUPS)])
    short = np.isnan(below[-1])
    below = np.where(np.isnan(below), above, below)
    spread = np.concatenate([below, above[None]]).std(axis=0)
    return {
        "steady_growth": np.minimum(below.mean(axis=0), above) - spread / 2,
        "evenness": np.where(short, np.nan, -np.log(spread + 1e-6)),
    }
