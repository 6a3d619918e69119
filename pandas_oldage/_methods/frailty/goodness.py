"""How well a law fits, age by age."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Result, grid_columns
from ..._numerics import status as st
from ..._numerics.arrays import Floats
from ..._numerics.frailty.ageing import ageing_rate, smooth_rates
from ..._numerics.laws import Law
from ..._numerics.quiet import quiet
from ..base import R, Runner
from ..records import record
from .fitting import DEPARTURES, NEEDS, limit_column
from .plan import AnyLaw, Likelihood, Plan, check_law


@record(
    origin="as published",
    needs=NEEDS,
    columns="ageing_fitted ageing_observed ageing_smoothed deaths deaths_fitted deviance law "
    "deviance_difference likelihood limit mx_fitted mx_observed ratio start_age",
    citation="Andreev and Bourbeau 2006",
    departures=f"{DEPARTURES} The paper takes the ageing rate from probabilities and smooths it "
    "with a spline; we take it from rates and use Whittaker's smoother.",
)
def goodness_of_fit(
    self: Runner[R],
    law: AnyLaw = "kannisto",
    *,
    start_age: int | None = None,
    against: AnyLaw | None = None,
    likelihood: Likelihood = "auto",
    makeham: bool = False,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """A law fitted as by `fit_law`, beside the data, after Andreev and Bourbeau (2006).

    The ageing rate is the yearly rise of the log death rate from a group to the next. The
    paper takes it from probabilities and smooths it with a spline; our smoother is
    Whittaker's, weighted by deaths. In a binomial fit, a rate is `-ln(1 - q) / n`.

    Parameters
    ----------
    law
        The law of mortality, by name. In Python, it can also be your own subclass of `laws.Law`.
    start_age
        The first age fitted. By default 80, or the table's first age if that is higher.
    against
        A second law, which adds `deviance_difference`: its deviance less that of `law`, so
        positive at the ages where `law` fits better.

    Returns
    -------
    A row for each population and fitted age group: the keys, `age`, `n`, `open`, `deaths`,
    `deaths_fitted`, `mx_observed`, `mx_fitted`, `ratio` (fitted over observed deaths),
    `deviance`, `ageing_observed`, `ageing_smoothed`, `ageing_fitted`, and `start_age`, `law`,
    `likelihood`, `limit` and `status` as from `fit_law`.
    """
    laws = [check_law("law", law)]
    if against is not None:
        laws.append(check_law("against", against))
    plan = Plan(max(laws, key=lambda x: len(x._parameters())), start_age, likelihood, makeham)
    job = plan.job(partial(_goodness, plan=plan, laws=laws))
    return self._run(replace(job, block_size=128), by, errors)


@quiet
def _goodness(block: Block, *, plan: Plan, laws: list[type[Law]]) -> Result:
    data = plan.read(block)
    sample = data.fitter.sample
    fits = [data.fit(law, plan.makeham) for law in laws]
    predicted, *rivals = (sample.predict(fit.hazard.select((..., None))) for fit in fits)
    ages, widths = block.ages[data.used], block.widths[data.used]
    counted = np.where((sample.size > 0) & data.has_counts, 1.0, np.nan)
    observed, fitted = sample.as_rates(sample.observed), sample.as_rates(predicted)
    observed = np.where(np.isinf(observed), np.nan, observed)
    expected, deviance = sample.expected(predicted), sample.deviance(predicted) * counted
    by_age = grid_columns(widths) | {
        "deaths": sample.deaths * counted,
        "deaths_fitted": expected * counted,
        "mx_observed": observed,
        "mx_fitted": fitted,
        "ratio": np.where(sample.deaths > 0, expected / sample.deaths, np.nan),
        "deviance": deviance,
    }
    for rival in rivals:
        by_age["deviance_difference"] = sample.deviance(rival) - deviance

    closed = np.isfinite(widths)
    x = (ages + widths / 2)[closed]

    def ageing(mx: Floats) -> Floats:
        return np.pad(ageing_rate(x, mx), ((0, 0), (0, ages.size - x.size)), constant_values=np.nan)

    by_age["ageing_observed"] = ageing(observed[:, closed])
    by_age["ageing_smoothed"] = ageing(
        smooth_rates(x, observed[:, closed], sample.deaths[:, closed])
    )
    by_age["ageing_fitted"] = ageing(fitted[:, closed])
    values = data.describe(laws[0].name) | {"limit": limit_column(fits[0])}
    return Result(st.first(*(fit.status for fit in fits)), values, ages, by_age, notes=data.notes)
