"""Scoring the estimators on data whose old ages can be trusted."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from .._errors import OldAgeError, check_choice
from .._labels.jobs.block import Block
from .._labels.jobs.job import By, Errors, Job, PerPopulation, Result
from .._numerics import status as st
from .._numerics.arrays import Floats
from .._numerics.laws import LAWS
from .._numerics.life_table import person_years
from .._numerics.quiet import quiet
from .._numerics.thin_top import NO_TRUTH, true_expectancy
from .._wording import option
from .base import R, Runner
from .estimators.base import ESTIMATORS, nested_plan
from .options import check_age, listed
from .rates.unconstrained import fitted_curve
from .records import record

NOT_APPLICABLE = st.reason("the method cannot be used on this table or open age")


@record(
    origin="our own",
    needs="counts whose old ages can be trusted",
    columns="error ex ex_lower ex_upper method open_age truth",
)
def backtest(
    self: Runner[R],
    *,
    open_ages: int | Iterable[int] = (65, 75, 85),
    methods: str | Iterable[str] | None = None,
    growth_rate: "PerPopulation | None" = None,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Pool good data at each open age, estimate, and compare with the truth.

    The truth is `e(a)` from the unsmoothed life table, closed by `1/m` at the highest age
    that has exposure and at least 20 deaths at or above it. It needs counts.

    Parameters
    ----------
    open_ages
        Ages below the table's own open age.
    methods
        Estimators' names, or a law's such as `"kannisto"` for unconstrained extrapolation.
        By default all estimators; those that the table does not allow say so in `status`.

    Returns
    -------
    A row for each population, open age and method: the keys, `open_age`, `method`, `ex`,
    `truth`, `error` (`ex - truth`) and `status`.
    """
    ages, names = listed(open_ages), listed(ESTIMATORS if methods is None else methods)
    if not ages or not names:
        raise OldAgeError(
            f"{option('open_ages')} and {option('methods')} must each name at least one."
        )
    jobs = {}
    for age in (check_age("open_ages", age) for age in ages):
        for name in names:
            check_choice("methods", name, [*ESTIMATORS, *LAWS])
            if name in LAWS:
                job = Job(partial(_unconstrained, law=name), age)
            else:
                job = nested_plan(name, open_age=age, growth_rate=growth_rate, interval=interval)
            columns = ("ex",) if interval is None else ("ex", "ex_lower", "ex_upper")
            kernel = partial(
                _score, estimate=job.kernel, columns=columns, strict=methods is not None
            )
            jobs[age, name] = replace(job, kernel=kernel, prepare=partial(_truth, age))
    return self._run_each(("open_age", "method"), jobs, by, errors)


@quiet
def _unconstrained(block: Block, *, law: str) -> Result:
    curve = fitted_curve(block, LAWS[law])
    return Result(curve.status, {"ex": person_years(curve.mx).sum(axis=-1)})


def _truth(open_age: int, block: Block) -> dict[str, Floats]:
    if open_age >= block.open_age:
        raise OldAgeError(
            f"A backtest at {open_age} needs ages above it, but the table is closed at "
            f"{block.open_age}+. Give lower {option('open_ages')}."
        )
    # One group below gives a wide group's `ax` its slope; younger ages do not matter.
    start = int(np.searchsorted(block.ages, open_age))
    old = slice(max(start - (block.widths[start] > 1), 0), None)
    truth = np.full(block.deaths.shape, np.nan)
    truth[..., old] = true_expectancy(
        block.ages[old], block.deaths[..., old], block.exposure[..., old], block.sex
    )
    return {"truth": truth}


def _score(
    block: Block, *, estimate: Callable[[Block], Result], columns: Iterable[str], strict: bool
) -> Result:
    try:
        result = estimate(block)
    except OldAgeError:
        if strict:
            raise
        result = Result(np.full(block.shape, NOT_APPLICABLE, np.int16))
    truth = block.column("truth")[..., -1]
    values = {name: result.values.get(name, np.nan) for name in columns}
    values |= {"truth": truth, "error": values["ex"] - truth}
    return Result(
        st.first(result.status, st.flag(np.isnan(truth), NO_TRUTH)), values, keep=["truth"]
    )
