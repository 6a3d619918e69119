"""Death rates from a fitted law."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Result, grid_columns
from ..._numerics import cautions
from ..._numerics import status as st
from ..._numerics.arrays import Floats, Ints, widths_of
from ..._numerics.frailty.likelihood import Cells
from ..._numerics.plausibility import implausible_rates
from ..._numerics.quiet import quiet
from ..._numerics.thin_top import closed_rates_status
from ..._wording import either, option
from ..base import R, Runner
from ..options import check_age
from ..records import record
from .fitting import DEPARTURES, NEEDS, limit_column
from .plan import AnyLaw, Likelihood, Plan, check_law

_MAX_AGE = 110
UNDEFINED = st.reason("the fitted law gives no rate at some of these ages")
COLLAPSES = st.reason("the fitted rate falls below its start; try a lower max_age")
FALLS = cautions.doubt(
    "The fitted rates fall at the highest ages, which raises life expectancy there.",
    "For a life table, prefer a law that does not fall, such as Kannisto's.",
)


@record(
    origin="as published",
    needs=NEEDS,
    columns="defective extrapolated law likelihood limit mx start_age",
    citation="Andreev and Bourbeau 2006",
    departures=DEPARTURES,
    as_published='likelihood="binomial"',
)
def fitted_rates(
    self: Runner[R],
    law: AnyLaw = "kannisto",
    *,
    start_age: int | None = None,
    max_age: int | None = None,
    ages: Iterable[int] | None = None,
    likelihood: Likelihood = "auto",
    makeham: bool = False,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Death rates from a law fitted as by `fit_law`, ready for `life_table`.

    A single age gets the hazard at its middle. A wider or open group gets the mean of that
    over its years, weighted by survival. The rates of some laws fall at the highest ages. That
    gives a caution, and a population fails if its last rate is below the one at the start age.

    Parameters
    ----------
    law
        The law of mortality, by name. In Python, it can also be your own subclass of `laws.Law`.
    start_age
        The first age fitted. By default 80, or the table's first age if that is higher.
    max_age
        The open age of the result, 110 by default. The result has the observed rates below
        the start age, if the table gives rates, and fitted ones in single ages from there.
    ages
        Instead, fitted rates only, for the groups that begin at these ages. The last is open.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, `mx`, `extrapolated`
    (true where the rate is the fitted one), and `start_age`, `law`, `likelihood`,
    `defective`, `limit` and `status` as from `fit_law`, and `caution`.
    """
    plan = Plan(check_law("law", law), start_age, likelihood, makeham)
    if ages is not None and max_age is not None:
        raise OldAgeError(
            f"Give either {option('ages')} or {option('max_age')}: the last of the ages is open."
        )
    top = check_age("max_age", _MAX_AGE if max_age is None else max_age)
    kernel = partial(_rates, plan=plan, ages=_check_ages(ages), max_age=top)
    return self._run(plan.job(kernel), by, errors)


def _check_ages(ages: Iterable[int] | None) -> Ints | None:
    if ages is None:
        return None
    checked = [check_age("ages", age) for age in ages] if isinstance(ages, Iterable) else []
    if not checked or (np.diff(checked) <= 0).any():
        example = either("range(80, 121)", "80..120")
        raise OldAgeError(f"{option('ages')} must be a rising sequence of ages, such as {example}.")
    return np.array(checked)


def falling(mx: Floats) -> Ints:
    """The caution for fitted rates that turn down before the last age."""
    return cautions.flag(mx[..., -1] < 0.999 * mx.max(axis=-1), FALLS)


@quiet
def _rates(block: Block, *, plan: Plan, ages: Ints | None, max_age: int) -> Result:
    data = plan.read(block)
    below = 0
    if ages is None:
        if max_age < data.start_age:
            raise OldAgeError(
                f"{option('max_age', max_age)} is below the start age {data.start_age}."
            )
        ages = np.arange(data.start_age, max_age + 1)
        below = data.used.start if block.has_counts or "mx" in block.columns else 0
    fit = data.fit(plan.law, plan.makeham)
    mx = Cells(ages, widths_of(ages), data.start_age).rates(fit.hazard.select((..., None)))
    # A life table takes 1 / mx for the open group's life expectancy, however small mx has become.
    collapses = mx[:, -1] < np.minimum(mx[:, 0], fit.hazard.rate(np.array(0.5)))
    undefined = ~np.isfinite(mx).all(axis=-1) | (mx[:, -1] == 0)
    undefined |= fit.has_break & (ages[0] < data.start_age)
    status = st.first(fit.status, st.flag(collapses, COLLAPSES), st.flag(undefined, UNDEFINED))
    doubts = falling(mx)
    if below:
        deaths, exposure = (counts[:, :below] for counts in block.counts_or_rates())
        observed = block.mx[:, :below]
        status = st.first(status, closed_rates_status(deaths, exposure, observed))
        ages, mx = np.append(block.ages[:below], ages), np.concatenate([observed, mx], axis=-1)
    values = data.describe(plan.law.name)
    values |= {"defective": fit.hazard.is_defective, "limit": limit_column(fit)}
    by_age = grid_columns(widths_of(ages))
    by_age |= {"mx": mx, "extrapolated": np.arange(ages.size) >= below}
    doubts |= implausible_rates(ages, mx)
    return Result(status, values, ages, by_age, notes=data.notes, cautions=doubts)
