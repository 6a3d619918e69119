"""The regression of life expectancy on the death rate just below the open age."""

from collections.abc import Mapping
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...._errors import OldAgeError
from ...._labels.jobs.block import Block
from ...._labels.jobs.job import By, Errors, Job, Result
from ...._numerics import status as st
from ...._numerics.quiet import quiet
from ...._numerics.regression import TERMS, Regression, predict
from ...._wording import option
from ...base import R, Runner
from ...coefficients import checked, cure, shipped
from ...inputs import anchor_of
from ...records import record
from ..base import run_estimator
from ..registry import COLUMNS, Fallback, estimator
from ..situations import Situation

_MAX_FACTOR = 2.0
FAR_OUTSIDE = st.reason("mortality is far outside the range of the regression")


class Fits(NamedTuple):
    """The fits at one open age, with and without a period term."""

    with_year: Regression
    without_year: Regression


@estimator(
    uses="ages below",
    corrects=False,
    best_for=[Situation.RATES],
    fallback=Fallback(2, suits=lambda block: block.ages.size >= 3),
)
@record(
    origin="refitted",
    needs="the death rates below the open age",
    columns=f"{COLUMNS} in_range",
    citation="Ediev n.d., eq. 14",
    departures="The paper does not give its coefficients, so no call reproduces it. Ours are "
    "fitted on the Human Mortality Database, for each open age apart, and on the death rate just "
    "below the open age as a line through ten ages gives it.",
    ages=(40, 95),
)
def regression(
    self: Runner[R],
    *,
    open_age: int | None = None,
    coefficients: pd.DataFrame | None = None,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """`ln e(a)` from the death rate at the threshold, age, sex and period; refitted.

    The form is Ediev's ("Six new models", eq. 14). The coefficients are our fit on the Human
    Mortality Database, one for each open age from 40 to 95, and the rate is the smooth anchor.
    It uses nothing above the open age, so rates alone will do, and with an explicit `open_age`
    the table may end in a closed group.

    Returns
    -------
    `ex`, and `in_range`, which is false where mortality is higher or lower than any in the fit.
    """
    fitted = _shipped() if coefficients is None else _from_table(coefficients)
    job = Job(partial(_kernel, fitted=fitted), open_age, allow_closed=open_age is not None)
    altered = coefficients is not None
    return run_estimator(self, "regression", job, interval, by, errors, altered=altered)


def to_table(by_age: Mapping[int, Fits]) -> pd.DataFrame:
    """The stored form: two rows for each open age."""
    rows = [
        {"open_age": age, "fit": name, "low": model.low, "high": model.high}
        | dict(zip(TERMS, model.terms, strict=True))
        | {f"period_{p:.0f}": e for p, e in zip(model.periods, model.effects, strict=True)}
        for age, fits in by_age.items()
        for name, model in fits._asdict().items()
    ]
    return pd.DataFrame(rows)


def _from_table(table: object) -> dict[int, Fits]:
    numbers = checked(table, ["open_age", "fit"], "regression", optional=r"period_\d+")
    periods = numbers.filter(regex=r"^period_\d+$").sort_index(axis=1)
    ages = numbers.index.unique("open_age")
    wrong = {*TERMS, "low", "high"} ^ set(numbers.columns.difference(periods.columns))
    if wrong or set(numbers.index) != set(product(ages, Fits._fields)):
        raise OldAgeError(
            f"{option('coefficients')} must have the columns open_age, fit, low, high, "
            f"{', '.join(TERMS)} and two rows for each open age. {cure('regression')}"
        )
    starts = np.array([float(name.removeprefix("period_")) for name in periods.columns])
    rows = zip(numbers[[*TERMS, "low", "high"]].to_numpy(), periods.to_numpy(), strict=True)
    models = {
        key: Regression(row[:-2], row[-2], row[-1], starts[~np.isnan(e)], e[~np.isnan(e)])
        for key, (row, e) in zip(numbers.index, rows, strict=True)
    }
    return {age: Fits(*(models[age, name] for name in Fits._fields)) for age in ages}


@cache
def _shipped() -> dict[int, Fits]:
    return _from_table(shipped("regression"))


@quiet
def _kernel(block: Block, *, fitted: Mapping[int, Fits]) -> Result:
    if block.open_age not in fitted:
        raise OldAgeError(
            f"'regression' has coefficients for {len(fitted)} open ages from {min(fitted)} to "
            f"{max(fitted)}, and none for {block.open_age}. Give another {option('open_age')}."
        )
    fits, anchor = fitted[block.open_age], anchor_of(block)
    dated, undated = (predict(model, anchor.rate, block.sex, block.year) for model in fits)
    beyond = np.maximum(fits.with_year.low / anchor.rate, anchor.rate / fits.with_year.high)
    values = {"ex": np.where(np.isnan(block.year), undated, dated), "in_range": beyond <= 1}
    return Result(st.first(anchor.status, st.flag(beyond > _MAX_FACTOR, FAR_OUTSIDE)), values)
