"""Life expectancy from a population alone, or from deaths alone, and growth rates by age."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, PerPopulation, Result, grid_columns
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Floats, Ints, pick
from ..._numerics.growth import NO_GROWTH
from ..._numerics.misreporting import variable_r
from ..._numerics.misreporting.variable_r import pool
from ..._numerics.quiet import quiet
from ..._wording import option
from ..base import R, Runner
from ..ex_option import ex_job
from ..inputs import (
    MAX_GROWTH,
    NO_GIVEN_GROWTH,
    TOO_FAST,
    can_find_growth,
    open_growth,
    stated_growth,
)
from ..options import check_open_age, optional_age
from ..records import record
from .even_ages import even_start

NO_TAIL = st.reason("no plausible curve closes the table; try a lower open_age")
TOO_ROUGH = st.reason("the ages are too irregular; try five-year groups")
_LOWEST_OPEN_AGE = 80
_USUAL_START = 5  # The formulas take the curves as smooth, which they are not in infancy.


@record(
    origin="as published",
    needs="a population and its growth rates by age",
    columns="Lx ex growth_rate growth_span implausible lx mx open_age",
    citation="Preston, Elo and Stewart 1999, eqs. 3 and 4",
    departures="Unless life expectancy in the open group is given, a Gompertz curve of slope 0.1 "
    "closes the table, which is our own rule. The paper sets e(100) to 1.21.",
    as_published="open_age=100, ex=1.21",
)
def preston_bennett(
    self: Runner[R],
    *,
    open_age: int | None = None,
    start_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    ex: "str | PerPopulation | None" = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Life expectancy by age from a population and its growth rates, without any deaths.

    `L(x) = N(x) exp(n sum(r below x) + n r(x) / 2)`, and `l(x)` follows from a quadratic, as
    published (Preston, Elo and Stewart 1999, eqs. 3 and 4). It takes the population as closed
    to migration, and as counted equally well at both dates. Small departures from that give
    large errors, and so do cohorts of uneven size if the dates are further apart than the
    groups are wide. It does not correct misreporting.

    Parameters
    ----------
    open_age
        Pool the ages from here on. By default it is the table's own, unless its top ages
        are nearly empty; the column `open_age` shows where each table closed.
    start_age
        From here to the open age all groups must have one width. By default it is 5, or the
        lowest age from which they do.
    growth_rate
        One yearly rate for all ages, as in a stable population: a number, or values by
        population. By default the rates by age come from the column `growth_rate`, which
        `from_censuses` makes, or else from the exposures at the date before. The result then
        describes the time between the two dates, and a series' first date has none.
    ex
        Life expectancy in the open group: an estimator's name, a number, or values by
        population. By default, by our own rule, it is that of the Gompertz curve of slope 0.1
        that fits the open group's count to that of the five years below.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, `mx`, `lx`, `Lx`, `ex`,
    `growth_rate`, `open_age`, `growth_span` and `status`. `implausible` marks the ages
    from which the survivors rise; `mx` is NaN where they do.
    """
    return self._run(_job("exposure", open_age, start_age, growth_rate, ex), by, errors)


@record(
    origin="as published",
    needs="deaths, and the growth rates of the population by age",
    columns="Lx ex growth_rate growth_span lx mx open_age",
    citation="Preston, Elo and Stewart 1999, eqs. 5 and 6",
    departures="Unless life expectancy in the open group is given, a Gompertz curve of slope 0.1 "
    "closes the table, which is our own rule. The paper sets e(100) to 1.21.",
    as_published="open_age=100, ex=1.21",
)
def preston_elo(
    self: Runner[R],
    *,
    open_age: int | None = None,
    start_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    ex: "str | PerPopulation | None" = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Life expectancy by age from deaths and the growth rates of the population.

    `d(x) = D(x) exp(n sum(r below x) + n r(x) / 2)`, and `ax` follows from a quadratic, as
    published (Preston, Elo and Stewart 1999, eqs. 5 and 6). Deaths may be incomplete, if they
    are equally so at all ages. It takes the population as closed to migration, and does not
    correct misreporting. The result is that of `preston_bennett`, without `implausible`.

    Parameters
    ----------
    start_age
        From here to the open age all groups must have one width. By default it is 5, or the
        lowest age from which they do.
    growth_rate
        One yearly rate for all ages. By default the rates by age come from two censuses, or
        from the exposures at the date before.
    ex
        Life expectancy in the open group: an estimator's name, a number, or values by
        population. Deaths alone say little about a wide open group, so give it if you can, and
        always below an open age of 80. By default a Gompertz curve of slope 0.1 closes the table.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> deaths = oa.datasets.preston_population().drop(columns="exposure")
    >>> deaths.oldage.preston_elo(growth_rate=0.0372, start_age=80).ex.round(1).tolist()
    [6.2, 4.4, 3.0, 1.9, 1.3]
    """
    return self._run(_job("deaths", open_age, start_age, growth_rate, ex), by, errors)


def _job(
    of: str,
    open_age: int | None,
    start_age: int | None,
    growth_rate: "PerPopulation | None",
    ex: "str | PerPopulation | None",
) -> Job:
    inner = None if ex is None else ex_job(ex, open_age, None)
    kernel = partial(
        _table,
        of=of,
        start_age=optional_age("start_age", start_age),
        closing=inner.kernel if inner else None,
        may_pool=open_age is None and ex is None,
    )
    job = replace(inner, kernel=kernel) if inner else Job(kernel, check_open_age(open_age))
    return replace(job, along="year", given={**job.given, "growth_rate": growth_rate})


class _Inputs(NamedTuple):
    counts: Floats
    growth: Floats
    span: Floats
    top: Ints
    status: st.Status


_Top = Callable[[Bools, Floats], Ints]


def _stated(block: Block, of: str, part: slice, choose_top: _Top) -> _Inputs:
    """The counts, with the growth rates of the option or of the column."""
    counts = block.column(of)[..., part]
    if "growth_rate" in block.given:
        found = open_growth(block)
        growth, span = np.broadcast_to(found.rate[..., None], counts.shape), found.span
    else:
        growth = block.columns["growth_rate"][..., part]
        span = block.columns.get("growth_span", np.full(block.ages.size, np.nan))[..., part.start]
    weight = block.columns.get("exposure", block.columns[of])[..., part]
    top = choose_top((counts == 0) & (of == "exposure") | (weight == 0) & np.isnan(growth), counts)
    pooled = pool(np.where(weight == 0, 0.0, growth * weight), top) / pool(weight, top)
    position = np.arange(counts.shape[-1]) - top[..., None]
    growth = np.where(position < 0, growth, np.where(position == 0, np.nan_to_num(pooled), 0.0))
    lacking = np.isnan(growth).any(axis=-1) | np.isnan(pick(pooled, top)) & (counts[..., -1] > 0)
    too_fast = np.median(np.abs(growth), axis=-1) > MAX_GROWTH
    status = st.first(st.flag(lacking, NO_GIVEN_GROWTH), st.flag(too_fast, TOO_FAST))
    return _Inputs(pool(counts, top), growth, span, top, status)


def _between_dates(block: Block, of: str, part: slice, choose_top: _Top) -> _Inputs:
    """The mean counts and the growth rates since the date before."""
    counts, people = block.column(of)[..., part], block.exposure[..., part]
    index, span = variable_r.previous_date(block.year, people)
    counted, before = (np.take_along_axis(a, index[..., None], axis=-2) for a in (counts, people))
    top = choose_top((people == 0) | (before == 0), np.fmin(counts, counted))
    counts, counted, people, before = (pool(a, top) for a in (counts, counted, people, before))
    above = np.arange(counts.shape[-1]) > top[..., None]
    growth = np.where(above, 0.0, np.log(people / before) / span[..., None])
    mean = np.sqrt(counts * counted) if of == "exposure" else (counts + counted) / 2
    status = st.first(
        st.flag(np.isnan((counts + people).sum(axis=-1)), st.MISSING),
        st.flag(np.isnan(span), NO_GROWTH),
        st.flag(~np.isfinite(growth).all(axis=-1), st.NO_EXPOSURE),
    )
    return _Inputs(mean, growth, span, top, status)


@quiet
def _table(
    block: Block,
    *,
    of: str,
    start_age: int | None,
    closing: Callable[[Block], Result] | None,
    may_pool: bool,
) -> Result:
    block.column(of)
    if not can_find_growth(block):
        raise OldAgeError(
            "This method needs the growth rates of the population. Give exposures at two dates, "
            f"a column 'growth_rate' by age, or {option('growth_rate')} for one rate at all ages."
        )
    if of == "deaths" and closing is None and block.open_age < _LOWEST_OPEN_AGE:
        raise OldAgeError(
            f"Deaths alone cannot close a table at {block.open_age}+. Give {option('ex')}, as a "
            "number or an estimator such as 'horiuchi_coale', or use an open age of "
            f"{_LOWEST_OPEN_AGE} or more."
        )
    part = slice(even_start(block.ages, start_age, _USUAL_START), None)
    ages, width = block.ages[part], int(block.widths[-2])

    def choose_top(empty: Bools, counts: Floats) -> Ints:
        lowest = max(
            variable_r.groups_in_five_years(width), 2, int(np.searchsorted(ages, _LOWEST_OPEN_AGE))
        )
        return variable_r.highest_top(empty, counts, lowest if may_pool else ages.size)

    stated = stated_growth(block) is not None
    counts, growth, span, top, status = (_stated if stated else _between_dates)(
        block, of, part, choose_top
    )
    estimate = closing(block) if closing else Result(np.zeros_like(status), {"ex": None})
    ex = estimate.values["ex"]
    method = variable_r.from_deaths if of == "deaths" else variable_r.from_population
    columns: dict[str, Any] = method(
        counts, growth, width, top, ex if ex is None else ex + np.zeros(block.shape)
    )
    position = np.arange(ages.size) - top[..., None]
    empty = (counts == 0) & (position == 0 if of == "deaths" else position <= 0)
    status = st.first(
        st.flag(np.isnan(block.columns[of][..., part]).any(axis=-1), st.MISSING),
        status,
        st.flag(np.isnan(counts).any(axis=-1), st.MISSING),
        estimate.status,
        st.flag(empty.any(axis=-1), st.NO_OPEN_DEATHS if of == "deaths" else st.NO_EXPOSURE),
        st.flag(np.isnan(pick(columns["ex"], top)), NO_TAIL),
        st.flag(np.isnan(columns["ex"][..., 0]), TOO_ROUGH),
    )
    if of == "exposure":
        rising = variable_r.survivors_rise(columns["lx"]) & (status == st.OK)[..., None]
        columns = {**columns, "implausible": rising}
    grid = grid_columns(np.where(position == 0, np.inf, block.widths[part]))
    return Result(
        status,
        {"open_age": ages[top], "growth_span": span},
        ages,
        {**grid, **columns, "growth_rate": growth},
        rows=position <= 0 if (top < ages.size - 1).any() else None,
    )
