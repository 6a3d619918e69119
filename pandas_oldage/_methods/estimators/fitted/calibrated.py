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
from ..base import run_estimator
from ..projection.series import SERIES_PER_BLOCK
from ..registry import COLUMNS, estimator
from ..situations import SITUATIONS, Situation
from .evidence import FEATURES, gather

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

    The correction is fitted on the Human Mortality Database and on projections of 47 other
    countries at the UN's death rates, for open ages from 55 to 90. It fades for a population
    unlike any of those, which then gets the base estimate. Works from counts, or from rates at
    the table's own open age.

    Parameters
    ----------
    growth_rate
        The yearly growth of the open group: a number such as 0.02, or values by population. It
        is used where a population has less than five years of history, and replaces the growth
        between two censuses.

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
    models = fitted.at(block.open_age)
    # A table of coefficients that has no correction for censuses has one for their growth rate.
    found = gather(block, censuses=SITUATIONS[Situation.TWO_CENSUSES] in models)
    situation, (change, weight) = found.choice.situation, np.zeros((2, *block.shape))
    for code in np.unique(situation):
        rows, correction = (
            (situation == code) & (found.status == st.OK),
            models.get(SITUATIONS[code]),
        )
        if correction is not None and rows.any():
            features = {key: found.features[key][rows] for key in correction.features}
            change[rows], weight[rows] = apply(correction, features)
    weight *= found.share
    values = {
        "ex": found.ex * np.exp(weight * change),
        "situation": Text(situation, SITUATIONS),
        "base": found.choice.base,
        "ex_base": found.ex,
        "growth_rate": found.features["growth_rate"],
        "correction_weight": weight,
        "in_range": weight == 1,
    }
    return Result(found.status, values, notes=found.choice.notes)
