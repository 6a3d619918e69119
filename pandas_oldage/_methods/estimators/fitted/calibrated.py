"""Our own estimator: the best base method for the data at hand, with a fitted correction."""

from functools import cache, partial

import numpy as np
import pandas as pd

from ...._labels.jobs.block import Block
from ...._labels.jobs.job import By, Errors, Job, PerPopulation, Result, Text
from ...._numerics import status as st
from ...._numerics.features import WATCHED
from ...._numerics.quadratic_model import apply
from ...._numerics.quiet import quiet
from ...base import R, Runner
from ...coefficients import shipped
from ...correction_tables import Corrections
from ...records import record
from ..base import COLUMNS, estimator, run_estimator
from ..projection.series import SERIES_PER_BLOCK
from ..situations import SITUATIONS, Situation
from .evidence import BASE_OF, BASES, FEATURES, gather

DETAILS = "situation base ex_base growth_rate correction_weight in_range"


@estimator(uses="anything")
@record(
    origin="our own",
    needs="death rates, or anything more",
    columns=f"{COLUMNS} {DETAILS}",
    ages=(55, 90),
)
def calibrated(
    self: Runner[R],
    *,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    coefficients: pd.DataFrame | None = None,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """The best base method for the data at hand, with a small fitted correction; our own.

    The correction is fitted on the Human Mortality Database, for open ages from 55 to 90. It
    fades for a population unlike any of those, which then gets the base estimate. Works from
    counts, or from rates at the table's own open age. Shared options are described at
    `life_expectancy`.

    Parameters
    ----------
    growth_rate
        Used where a population has less than five years of history.
    coefficients
        Your own fit, from `pandas_oldage.refit.calibrated`.

    Returns
    -------
    `ex`; the `situation`, a name for the data at hand; the `base` method and its estimate
    `ex_base`; the `growth_rate` used, if any; `correction_weight`, the share of the correction
    that was applied; and `in_range`, which is false where that is less than 1.
    """
    fitted = shipped_corrections() if coefficients is None else corrections(coefficients)
    job = Job(
        partial(_kernel, fitted=fitted),
        open_age,
        along="year",
        given={"growth_rate": growth_rate},
        series_per_block=SERIES_PER_BLOCK,
    )
    altered = coefficients is not None
    return run_estimator(self, "calibrated", job, interval, by, errors, altered=altered)


def corrections(table: object) -> Corrections:
    rates = Situation.RATES, Situation.RATES_GROWTH
    known = {SITUATIONS[s]: (*FEATURES[s], *(() if s in rates else WATCHED)) for s in FEATURES}
    return Corrections("calibrated", known, table)


@cache
def shipped_corrections() -> Corrections:
    return corrections(shipped("calibrated"))


@quiet
def _kernel(block: Block, *, fitted: Corrections) -> Result:
    models, found = fitted.at(block.open_age), gather(block)
    change, weight = np.zeros((2, *block.shape))
    for name, correction in models.items():
        if (rows := (found.situation == SITUATIONS.index(name)) & (found.status == st.OK)).any():
            features = {key: found.features[key][rows] for key in correction.features}
            change[rows], weight[rows] = apply(correction, features)
    weight *= found.share
    values = {
        "ex": found.ex * np.exp(weight * change),
        "situation": Text(found.situation, SITUATIONS),
        "base": Text(BASE_OF[found.situation], BASES),
        "ex_base": found.ex,
        "growth_rate": found.features.get("growth_rate", np.nan),
        "correction_weight": weight,
        "in_range": weight == 1,
    }
    return Result(found.status, values)
