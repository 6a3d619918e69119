"""Fitting one law."""

from functools import partial
from typing import Any

import numpy as np

from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Result, Text
from ..._numerics import status as st
from ..._numerics.frailty.any_law import LawFit
from ..._numerics.frailty.fit import count_parameters
from ..._numerics.laws import LAWS, Law
from ..base import R, Runner
from ..records import record
from .plan import AnyLaw, Data, Likelihood, Plan, check_law

_PARAMETERS = sorted({name for law in LAWS.values() for name in law._parameters()})
FIT_COLUMNS = (
    "start_age law likelihood end_age makeham makeham_se loglik aic defective limit "
    + " ".join(f"{name} {name}_se" for name in _PARAMETERS)
)
NEEDS = "deaths with exposure or with the numbers at risk, or death rates"
DEPARTURES = (
    "The paper fits the five laws of its frailty family to single ages by binomial likelihood. "
    "The Poisson likelihood, which is the default without 'at_risk', the treatment of grouped and "
    "open ages, the Makeham term and the search for the maximum are our own."
)


@record(
    origin="as published",
    needs=NEEDS,
    columns=FIT_COLUMNS,
    citation="Andreev and Bourbeau 2006",
    departures=f"{DEPARTURES} Laws from other sources are fitted in the same way.",
    as_published='likelihood="binomial"',
)
def fit_law(
    self: Runner[R],
    law: AnyLaw = "kannisto",
    *,
    start_age: int | None = None,
    likelihood: Likelihood = "auto",
    makeham: bool = False,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Fit a law of mortality by maximum likelihood, as in Andreev and Bourbeau (2006).

    Ages may be single or grouped, and the table may end in an open group, in a closed one, or in
    the missing counts of a cohort that is still alive. Rates alone give estimates, but no
    standard errors or likelihood. The manual's page on laws of mortality has their formulas.

    Parameters
    ----------
    law
        The law of mortality, by name. In Python, it can also be your own subclass of `laws.Law`.
    start_age
        The first age fitted. By default 80, or the table's first age if that is higher.

    Returns
    -------
    A row for each population: the keys, `start_age`, `law`, `likelihood`, `end_age` (the
    last age group with data), the law's parameters, their standard errors `a_se` and so on,
    `loglik`, `aic`, `defective` (some never die), `limit` (`"none"`, or the edge of the
    parameters at which the optimum lies, such as `"alpha -> infinity"`) and `status`. All laws of
    the frailty family give `a`, `b`, `alpha` and `delta`. With `makeham`, there are also
    `makeham` and `makeham_se`.
    """
    plan = Plan(check_law("law", law), start_age, likelihood, makeham)
    return self._run(plan.job(partial(_fit_law, plan=plan)), by, errors)


def estimates(data: Data, law: type[Law], fit: LawFit, makeham: bool) -> dict[str, Any]:
    """The columns of a fit that are numbers or flags."""
    counted = 1.0 if data.has_counts else np.nan
    loglik = (fit.loglik + data.fitter.sample.constant) * counted
    return {
        "end_age": data.end_age,
        **fit.values,
        **{f"{name}_se": se * counted for name, se in fit.errors.items()},
        "loglik": loglik,
        "aic": 2 * (count_parameters(law, makeham) - loglik),
        "defective": fit.hazard.is_defective,
    }


def limit_column(fit: LawFit) -> Text:
    """The limit in words; empty where there is no fit."""
    return Text(np.where(fit.status == st.OK, fit.limit, len(fit.limits)), (*fit.limits, ""))


def _fit_law(block: Block, *, plan: Plan) -> Result:
    data = plan.read(block)
    fit = data.fit(plan.law, plan.makeham)
    values = data.describe(plan.law.name) | estimates(data, plan.law, fit, plan.makeham)
    return Result(fit.status, values | {"limit": limit_column(fit)}, notes=data.notes)
