"""A structural rival to `correct`: a model of the three counts, fitted to each population.

The true first census, the death rates and net migration have normal priors from the panels. The
faults are the coverage of the sources, two ramps of misstatement, a step, and heaping. The fit is
the mode of the posterior, found by Gauss-Newton steps, for five-year groups to 85+ and a gap of ten
years.
"""

import numpy as np
import pandas as pd

from pandas_oldage._fitting.correct.rebuild import fold_of
from tests.benchmarks.trial_cases import COUNTS

GROUPS = np.arange(20, 106, 5)
OBSERVED = 14  # The groups from 20-24 to 85+.
COMPONENTS = 36
# The mean and standard deviation of: log completeness, its tilt, the log census ratio, the shares
# that move up by one group, up by two and down by one, the onset age, heaping on tens, and the
# strengths of misstatement in the second census and the deaths.
FAULTS = np.array(
    [
        (-0.15, 0.17),
        (0, 0.05),
        (0, 0.025),
        (0.07, 0.07),
        (0.04, 0.05),
        (0.02, 0.04),
        (50, 18),
        (0.02, 0.03),
        (0.85, 0.1),
        (0.95, 0.2),
    ]
)


def _prior(periods):
    """The mean and the main axes of the logs of both censuses, the rates and the exposure."""
    first, second, deaths, exposure = (
        np.add.reduceat(c, GROUPS, axis=1) + 0.05 for c in periods[:4]
    )
    size = np.log(first[:, 4:10]).mean(axis=1, keepdims=True)
    logs = np.hstack(
        [
            np.log(first) - size,
            np.log(second) - size,
            np.log(deaths / exposure),
            np.log(exposure) - size,
        ]
    )
    # The groups above 90 are thin, so they count for less in choosing the axes.
    weight = np.tile(np.where(GROUPS < 95, 1, 0.1), 4)
    mean = logs.mean(axis=0)
    _, spread, axes = np.linalg.svd(
        (logs - mean) * weight / np.sqrt(len(logs)), full_matrices=False
    )
    return mean, (spread[:, None] * axes)[:COMPONENTS] / weight


def _model(x, mean, axes, known):
    """The logs of the reported counts, and the true rates."""
    logs = (mean + x[..., :COMPONENTS] @ axes).reshape(*x.shape[:-1], 4, -1)
    faults = np.moveaxis(FAULTS[:, 0] + FAULTS[:, 1] * x[..., COMPONENTS:], -1, 0)[..., None]
    level, tilt, ratio, up, far, down, onset, tens, second, dead = faults
    coverage = (level + tilt * (GROUPS - 72) / 40) * (not known)
    counts = np.exp(
        [
            logs[..., 0, :] + ratio * (not known),
            logs[..., 1, :],
            logs[..., 2, :] + logs[..., 3, :] + coverage,
        ]
    )
    ramp = np.logaddexp(0, (GROUPS - onset) / 5) / np.logaddexp(0, (90 - onset) / 5)
    strength = np.stack([np.ones_like(second), second, dead])
    stated = counts.copy()
    for step, share in (
        (1, up * ramp + tens * (GROUPS % 10 == 5)),
        (2, far * ramp),
        (-1, down * ramp),
    ):
        moves = np.eye(GROUPS.size)[(np.arange(GROUPS.size) + step).clip(0, GROUPS.size - 1)]
        stated += (counts * strength * share) @ (moves - np.eye(GROUPS.size))
    stated = np.log(np.maximum(np.add.reduceat(stated, np.arange(OBSERVED), axis=-1), 1e-9))
    return np.concatenate(
        stated - stated[0, ..., 4:10].mean(axis=-1, keepdims=True), axis=-1
    ), logs[..., 2, :]


def _fit(observed, mean, axes, known):
    size = COMPONENTS + len(FAULTS)
    x, nudges = np.zeros((len(observed), size)), np.vstack([np.zeros(size), 1e-5 * np.eye(size)])
    noise = np.tile(np.interp(GROUPS[:OBSERVED], [20, 55], [0.05, 0.015]), 3)
    for _ in range(8):
        values = _model(x[:, None] + nudges, mean, axes, known)[0]
        slopes = (values[:, 1:] - values[:, :1]) / 1e-5 / noise
        pull = slopes @ ((observed - values[:, 0]) / noise)[..., None] - x[..., None]
        x += np.linalg.solve(slopes @ slopes.swapaxes(1, 2) + np.eye(size), pull)[..., 0].clip(
            -1.5, 1.5
        )
    return np.exp(_model(x, mean, axes, known)[1])


def left_out(panel, cases, folds, completeness):
    """Life tables for the cases, each with a prior from the other countries."""
    periods, tables = panel.periods(np.random.default_rng(0), 20_000, 10), []
    for fold, part in cases[cases.age >= GROUPS[0]].groupby(cases.case.map(folds)):
        others = fold_of(periods.countries[:, 0]) != fold
        logs = np.log([part[name].to_numpy().reshape(-1, OBSERVED) + 0.05 for name in COUNTS])
        observed = np.hstack(logs - logs[0, :, 4:10].mean(axis=1, keepdims=True))
        mx = _fit(observed, *_prior([column[others] for column in periods]), completeness != "auto")
        index = pd.MultiIndex.from_product([part.case.unique(), GROUPS], names=["case", "age"])
        tables.append(pd.DataFrame({"mx": mx.ravel()}, index).oldage.life_table(errors="ignore"))
    return pd.concat(tables)
