"""Life tables."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError, listing
from .._labels.jobs.block import Block
from .._labels.jobs.job import By, Errors, Job, PerPopulation, Result, grid_columns
from .._labels.jobs.per_population import as_number
from .._numerics import status as st
from .._numerics.arrays import Floats
from .._numerics.life_table import life_table as life_table_columns
from .._numerics.plausibility import implausible
from .._numerics.quiet import quiet
from .._numerics.thin_top import Closed, close_counts, close_rates, closed_rates_status
from .base import R, Runner
from .ex_option import ex_job, with_kernel
from .inputs import open_rate
from .options import check_age, check_open_age
from .records import record

BAD_AX = st.reason("ax exceeds the width of its age group")


@record(
    origin="as published",
    needs="counts, death rates, or columns of a published life table",
    columns="Lx Sx Tx ax dx ex ex_lower ex_upper lx method mx open_age qx",
    citation="Wilmoth et al., Methods Protocol for the Human Mortality Database",
    departures="The default `ax` of age groups wider than a year, other than 1-4, is our own.",
)
def life_table(
    self: Runner[R],
    *,
    open_age: int | None = None,
    ex: "str | PerPopulation | None" = None,
    growth_rate: "PerPopulation | None" = None,
    ax: float | Mapping[int, float] | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """A life table for each population, from counts, rates, or a published `qx` or `lx`.

    Single ages follow the HMD Methods Protocol, as published; the `ax` of wider groups is
    our own. The radix is 100,000. Without `open_age` or `ex`, top ages that have no exposure
    or no deaths are pooled, and the column `open_age` shows where each table closed.
    `open_age`, `growth_rate`, `by` and `errors` are described at `life_expectancy`.

    Parameters
    ----------
    ex
        Life expectancy in the open group: an estimator's name, a number, or values by
        population. The group's `mx` is then `1/ex`. By default `ex` is `1/mx`.
    ax
        Years lived in a group by those who die in it: a number for age 0, or a mapping from
        ages to numbers. A column `ax` in the table is used wherever it is not missing.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, `mx`, `qx`, `ax`, `lx`,
    `dx`, `Lx`, `Tx`, `ex`, `open_age`, `status`, and `method` if `ex` was given.
    """
    chosen = _check_ax(ax)
    if ex is not None:
        job = with_kernel(ex_job(ex, open_age, growth_rate), _closed_by_estimate, ax=chosen)
    elif growth_rate is not None:
        raise OldAgeError("growth_rate= has no use without ex=, such as ex='mitra'.")
    else:
        kernel = partial(_closed_by_rate, ax=chosen, may_pool=open_age is None)
        job = Job(kernel, check_open_age(open_age), block_size=256)
    return self._run(job, by, errors)


def _check_ax(ax: Any) -> dict[int, float]:
    by_age = {} if ax is None else ax if isinstance(ax, Mapping | pd.Series) else {0: ax}
    chosen = {}
    for age, value in by_age.items():
        number = as_number("ax", value)
        if number is None or number < 0:
            raise OldAgeError(
                "ax= takes a number for age 0, or a mapping from ages to numbers >= 0."
            )
        chosen[check_age("ax", age)] = number
    return chosen


def _overrides(block: Block, chosen: Mapping[int, float]) -> Floats | None:
    ax = block.columns.get("ax")
    if not chosen:
        return ax
    widths = dict(zip(block.ages[:-1].tolist(), block.widths.tolist(), strict=False))
    if wrong := [age for age, value in chosen.items() if value > widths.get(age, -1)]:
        raise OldAgeError(
            f"ax= must name closed age groups of the table and lie within their widths, unlike "
            f"at age {listing(wrong)}."
        )
    ax = np.full((*block.shape, block.ages.size), np.nan) if ax is None else ax.copy()
    ax[..., np.searchsorted(block.ages, list(chosen))] = list(chosen.values())
    return ax


def _with_open_rate(block: Block, rate: Floats, status: st.Status) -> Closed:
    mx = block.mx.copy()
    mx[..., -1] = rate
    deaths, exposure = (counts[..., :-1] for counts in block.counts_or_rates())
    status = st.first(closed_rates_status(deaths, exposure, mx[..., :-1]), status)
    return Closed(mx, np.array(block.ages.size - 1), status)


def _table(block: Block, closed: Closed, chosen: Mapping[int, float], **values: Any) -> Result:
    ax, status = _overrides(block, chosen), closed.status
    if ax is not None:
        status = st.first(status, st.flag((ax > block.widths).any(axis=-1), BAD_AX))
    position = np.arange(block.ages.size)
    is_open = position == closed.top[..., None]
    pooled = bool((closed.top < position[-1]).any())
    columns = life_table_columns(
        block.ages, closed.mx, block.sex, ax=ax, is_open=is_open if pooled else None
    )
    widths = np.where(is_open, np.inf, block.widths)
    rows = position <= closed.top[..., None] if pooled else None
    return Result(
        status,
        {"open_age": block.ages[closed.top], **values},
        block.ages,
        {**grid_columns(widths), "mx": closed.mx, **columns},
        rows=rows,
        cautions=implausible(block.ages, columns["ex"], rows),
    )


def _closed_by_rate(block: Block, *, ax: Mapping[int, float], may_pool: bool) -> Result:
    if not (may_pool and block.has_open_rate):
        closed = _with_open_rate(block, *open_rate(block))
    elif block.has_counts:
        closed = close_counts(block.ages, block.deaths, block.exposure)
    else:
        closed = close_rates(block.ages, block.mx)
    return _table(block, closed, ax)


@quiet
def _closed_by_estimate(block: Block, estimate: Result, *, ax: Mapping[int, float]) -> Result:
    closed = _with_open_rate(block, 1 / estimate.values["ex"], estimate.status)
    return _table(block, closed, ax, method=estimate.values["method"])
