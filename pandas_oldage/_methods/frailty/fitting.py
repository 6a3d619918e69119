"""Fitting one law."""

from functools import partial
from typing import Any

import numpy as np

from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Result, Text
from ..._numerics import status as st
from ..._numerics.frailty.fit import LIMITS, PARAMETERS, LawFit, count_parameters, parameters
from ..._numerics.laws import Law
from ..base import R, Runner
from ..records import record
from .plan import AnyLaw, Data, Likelihood, Plan, check_law


@record(
    origin="as published",
    needs="",
    columns="a a_se aic alpha alpha_se b b_se defective delta delta_se end_age law likelihood "
    "limit loglik start_age",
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

    With `x = age - start_age` and `G = (a / b) (exp(b x) - 1)`, every law has the hazard
    `a exp(b x) / (1 + delta G / alpha)^alpha`. Ages may be single or grouped, and the table
    may end in an open group, in a closed one, or in the missing counts of a cohort that is
    still alive. Rates alone give estimates, but no standard errors or likelihood.

    Parameters
    ----------
    law
        `"gompertz"` (`delta = 0`), `"kannisto"` (`alpha = 1`, `delta = b`),
        `"gamma_gompertz"` (`alpha = 1`), `"aalen_hougaard"`, or `"aalen_hougaard_limit"`
        (infinite `alpha`).
    start_age
        The first age fitted. By default 80, or the table's first age if that is higher.
    likelihood
        By default binomial if the table has `at_risk`, and otherwise Poisson. A binomial fit
        to single ages without `at_risk` takes `exposure + deaths / 2` for it.
    makeham
        Also estimate a constant that is added to the hazard.

    Returns
    -------
    A row for each population: the keys, `start_age`, `law`, `likelihood`, `end_age` (the
    last age group with data), `a`, `b`, `alpha`, `delta`, their standard errors `a_se` and
    so on, `loglik`, `aic`, `defective` (some never die), `limit` (`"none"`, or the edge of
    the parameters at which the optimum lies, such as `"alpha -> infinity"`) and `status`.
    With `makeham`, also `makeham` and `makeham_se`.
    """
    plan = Plan(check_law("law", law), start_age, likelihood, makeham)
    return self._run(plan.job(partial(_fit_law, plan=plan)), by, errors)


def estimates(data: Data, law: type[Law], fit: LawFit, makeham: bool) -> dict[str, Any]:
    """The columns of a fit that are numbers or flags."""
    names = PARAMETERS if makeham else PARAMETERS[:-1]
    counted = 1.0 if data.has_counts else np.nan
    loglik = (fit.loglik + data.fitter.sample.constant) * counted
    return {
        "end_age": data.end_age,
        **dict(zip(names, parameters(law, fit.hazard).T, strict=False)),
        **{f"{name}_se": se * counted for name, se in zip(names, fit.errors.T, strict=False)},
        "loglik": loglik,
        "aic": 2 * (count_parameters(law, makeham) - loglik),
        "defective": fit.hazard.is_defective,
    }


def limit_column(fit: LawFit) -> Text:
    """The limit in words; empty where there is no fit."""
    return Text(np.where(fit.status == st.OK, fit.limit, len(LIMITS)), (*LIMITS, ""))


def _fit_law(block: Block, *, plan: Plan) -> Result:
    data = plan.read(block)
    fit = data.fit(plan.law, plan.makeham)
    values = data.describe(plan.law.name) | estimates(data, plan.law, fit, plan.makeham)
    return Result(fit.status, values | {"limit": limit_column(fit)}, notes=data.notes)
