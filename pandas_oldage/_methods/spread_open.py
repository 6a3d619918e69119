"""Spreading a population's open group over higher ages with a life table."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import OldAgeError
from .._labels.cubes.convert import cube_to_frame
from .._labels.frames.frame import read_frame
from .._labels.frames.frame_jobs import populations_of
from .._labels.jobs.block import Block
from .._labels.jobs.job import By, Errors, Job, PerPopulation, Result, grid_columns
from .._labels.jobs.run import run_job
from .._numerics import status as st
from .._numerics.anchor import WINDOW
from .._numerics.arrays import Floats, Ints, widths_of
from .._numerics.quiet import quiet
from .._numerics.stable_spread import matching_growth, stable_counts
from .._wording import option
from .base import R, Runner
from .inputs import MAX_GROWTH, open_growth, stated_growth
from .life_table import plain_table
from .options import check_age, check_open_age
from .records import record

NO_TABLE = st.reason("life_table has no usable table for this population")
NO_MATCH = st.reason("no growth rate fits the open group to this life table")


class _Tables(NamedTuple):
    """Life tables at the ages that all of them have. The last row is NaN, and stands for none."""

    ages: Ints
    lx: Floats
    total: Floats


@record(
    origin="our own",
    needs="a population by age, and a life table that goes beyond its open age",
    columns="deaths exposure open_age stable_growth",
)
def spread_open(
    self: Runner[R],
    *,
    life_table: "pd.DataFrame | xr.Dataset",
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    max_age: int = 110,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """The population with its open group spread over the higher ages of a life table.

    The open group keeps its total, and takes the shape of a stable population: `L(x) exp(-r x)`.
    It needs no deaths. If there are any, those of the open group are spread as the life table's
    rates would have them. This construction is our own.

    Parameters
    ----------
    life_table
        Life tables or death rates: one for all populations, or with keys to match them by. The
        new age groups are those that all these tables have.
    growth_rate
        The rate `r`: a number such as 0.02, or values by population; 0 gives the life table's own
        shape. By default it comes from the table's column of that name, or else is the rate that
        gives the observed ratio of the open group to the ten ages below it.
    max_age
        The highest age at which the result's open group may begin.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, the counts, `open_age` (the
    age from which they are spread), `stable_growth` (the rate used) and `status`.
    """
    keys, tables = _read(life_table, check_age("max_age", max_age))
    given = {"life_table": keys.assign(life_table=range(len(keys))), "growth_rate": growth_rate}
    job = Job(partial(_spread, tables=tables), check_open_age(open_age), given=given)
    return self._run(job, by, errors)


def _read(source: object, max_age: int) -> tuple[pd.DataFrame, _Tables]:
    frame = cube_to_frame(source) if isinstance(source, xr.Dataset) else source
    if not isinstance(frame, pd.DataFrame):
        raise OldAgeError(f"{option('life_table')} takes a life table, or a table of death rates.")
    try:
        table, job = read_frame(frame, by=None), Job(plain_table)
        result = run_job(populations_of(table, job), job)
    except OldAgeError as error:
        raise OldAgeError(f"In {option('life_table')}: {error}") from None
    assert result.ages is not None
    shared = result.ages <= max_age
    if result.rows is not None:
        shared &= result.rows.all(axis=0)
    lx, total = (
        np.pad(result.by_age[name][:, shared], ((0, 1), (0, 0)), constant_values=np.nan)
        for name in ("lx", "Tx")
    )
    return table.keys.frame, _Tables(result.ages[shared], lx, total)


def _window_start(block: Block, ages: Ints) -> int:
    """The age at which both grids have a group that is nearest to ten years below the open age."""
    below = np.intersect1d(block.ages[:-1], ages)
    if not below.size:
        raise OldAgeError(
            f"The population and {option('life_table')} share no age below {block.open_age}, so "
            f"the growth rate cannot be fitted. Give {option('growth_rate')}."
        )
    return int(below[np.abs(block.open_age - WINDOW - below).argmin()])


@quiet
def _spread(block: Block, *, tables: _Tables) -> Result:
    if block.open_age not in tables.ages[:-1]:
        raise OldAgeError(
            f"Every table in {option('life_table')} needs a closed group that begins at the open "
            f"age, {block.open_age}, and {option('max_age')} must lie above that age."
        )
    people, fitted = block.exposure, stated_growth(block) is None
    start = _window_start(block, tables.ages) if fitted else block.open_age
    row, used = np.nan_to_num(block.given["life_table"], nan=-1).astype(int), tables.ages >= start
    ages, lx, total = tables.ages[used], tables.lx[row][:, used], tables.total[row][:, used]
    years, dying = (-np.diff(column, append=0) for column in (total, lx))
    last_ex, split = np.nan_to_num(total[:, -1] / lx[:, -1]), int((ages < block.open_age).sum())
    if fitted:
        ratio = people[:, :-1][:, block.ages[:-1] >= start].sum(axis=1) / people[:, -1]
        growth = matching_growth(ages, years, last_ex, split, ratio, MAX_GROWTH)
        growth[people[:, -1] == 0] = 0.0  # There is nobody to spread.
        fault = st.flag(np.isnan(growth), NO_MATCH)
    else:
        growth, _, fault = open_growth(block)
    by_age = {}
    for name, column in {"deaths": dying, "exposure": years}.items():
        if name in block.columns:
            counts, shape = (
                block.columns[name],
                stable_counts(ages, column, last_ex, growth)[:, split:],
            )
            spread = counts[:, -1:] * shape / shape.sum(axis=1, keepdims=True)
            by_age[name] = np.hstack([counts[:, :-1], spread])
    ages = np.append(block.ages[:-1], ages[split:])
    status = st.first(
        st.flag(~(total[:, split] > 0), NO_TABLE),
        st.flag(np.isnan(people[:, block.ages >= start]).any(axis=1), st.MISSING),
        fault,
    )
    values = {"open_age": block.open_age, "stable_growth": growth}
    return Result(status, values, ages, grid_columns(widths_of(ages)) | by_age)
