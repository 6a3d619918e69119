"""Choosing among the five laws of the frailty family, over a range of start ages."""

from collections.abc import Iterable
from functools import partial
from numbers import Real

import numpy as np
import pandas as pd

from ..._errors import OldAgeError
from ..._labels.cubes.cube import read_cube
from ..._labels.frames.frame import read_frame
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Result, Text
from ..._numerics import status as st
from ..._numerics.frailty.fit import count_parameters
from ..._numerics.frailty.law_selection import choose_law
from ..._numerics.laws import FAMILY, AalenHougaard
from ..._numerics.quiet import quiet
from ..._wording import option
from ..base import R, Runner
from ..options import check_ages
from ..records import record
from .fitting import DEPARTURES, FIT_COLUMNS, estimates, limit_column
from .plan import Likelihood, Plan

_PAPER_AGES = range(65, 86)


@record(
    origin="as published",
    needs="deaths with exposure or with the numbers at risk",
    columns=" ".join([FIT_COLUMNS, *(f"loglik_{name}" for name in FAMILY)]),
    citation="Andreev and Bourbeau 2006",
    departures=DEPARTURES,
    as_published='likelihood="binomial"',
)
def select_law(
    self: Runner[R],
    *,
    start_ages: int | Iterable[int] | None = None,
    significance: float = 0.01,
    likelihood: Likelihood = "auto",
    makeham: bool = False,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """The best law of the frailty family from each start age, as in Andreev and Bourbeau (2006).

    Likelihood ratio tests lead from Aalen-Hougaard to gamma-Gompertz and on to Kannisto or
    Gompertz, and from Aalen-Hougaard to its limit. A simpler law is taken unless its test
    rejects it, and AIC decides between two that are left. This needs counts. To compare
    other laws, use the `aic` of `fit_law`.

    Parameters
    ----------
    start_ages
        By default the paper's 65 to 85, as far as the table's age groups allow.
    significance
        The level of each test.

    Returns
    -------
    A row for each population and start age, with the columns of `fit_law` for the chosen
    `law`, and the log-likelihood of all five in `loglik_gompertz` and so on.
    """
    if not isinstance(significance, Real) or not 0 < float(significance) < 1:
        raise OldAgeError(f"{option('significance', significance)} must lie between 0 and 1.")
    if start_ages is None:
        start_ages = _possible_start_ages(self, by, bool(makeham))
    ages = check_ages("start_ages", start_ages)
    plans = [Plan(AalenHougaard, age, likelihood, makeham) for age in ages]
    jobs = {
        (plan.start_age,): plan.job(partial(_select, plan=plan, significance=significance))
        for plan in plans
    }
    return self._run_each(("start_age",), jobs, by, errors)


def _possible_start_ages(self: Runner[R], by: By, makeham: bool) -> list[int]:
    if isinstance(self._obj, pd.DataFrame):
        grids = [group.ages for group in read_frame(self._obj, by=by).groups]
    else:
        grids = [read_cube(self._obj).grid.ages]
    needed = count_parameters(AalenHougaard, makeham)
    longest = max(grids, key=len)[:-needed]
    ages = [
        age
        for age in _PAPER_AGES
        if age in longest and all(age in grid or age > grid[-1] for grid in grids)
    ]
    if not ages:
        raise OldAgeError(
            f"No age from 65 to 85 begins a group with {needed} more above it, which the "
            f"widest law needs. Give {option('start_ages')}."
        )
    return ages


@quiet
def _select(block: Block, *, plan: Plan, significance: float) -> Result:
    data = plan.read(block)
    if not data.has_counts:
        raise OldAgeError(
            "The tests between laws need counts, since rates do not say how much evidence they "
            "hold. Add 'exposure', or 'deaths' and 'at_risk'."
        )
    fits = {law: data.fit(law, plan.makeham) for law in FAMILY.values()}
    loglik = {law: np.where(fit.status == st.OK, fit.loglik, np.nan) for law, fit in fits.items()}
    choice, status = choose_law(loglik, significance), fits[AalenHougaard].status
    columns = [estimates(data, law, fit, plan.makeham) for law, fit in fits.items()]
    values = data.describe(Text(np.where(status == st.OK, choice, len(FAMILY)), (*FAMILY, "")))
    values |= {name: np.choose(choice, [each[name] for each in columns]) for name in columns[0]}
    limit = np.choose(choice, [fit.limit for fit in fits.values()])
    values["limit"] = limit_column(fits[AalenHougaard]._replace(limit=limit))
    constant = data.fitter.sample.constant
    values |= {f"loglik_{law.name}": height + constant for law, height in loglik.items()}
    return Result(status, values, notes=data.notes)
