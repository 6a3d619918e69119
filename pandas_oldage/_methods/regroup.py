"""Life tables made from finished ones: in wider age groups, or for both sexes together."""

import re
from collections.abc import Iterable
from functools import partial
from itertools import takewhile
from typing import cast

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._labels.jobs.job import By, Errors, Job, PerPopulation, Result, grid_columns
from .._numerics import status as st
from .._numerics.arrays import Bools, Floats, Ints, last_true, widths_of
from .._numerics.coherence import between, sexes_of
from .._numerics.life_table import RADIX, from_survivors, life_table
from .._numerics.plausibility import implausible
from .._numerics.quiet import quiet
from .._wording import call, option
from .base import R, Runner
from .inputs import open_rate
from .options import check_open_age, check_width
from .records import record

_COLUMNS = "Lx Tx ax dx ex lx mx open_age qx"
_KEPT = ("lx", "Tx", "ex", "ex_lower", "ex_upper")
_LOWEST_END = 50
NEEDS_PAIR = st.reason("needs tables of both females and males, in the same age groups")
NO_SEX_RATIO = st.reason("sex_ratio has no value for this population")


@record(origin="our own", needs="a life table", columns=f"{_COLUMNS} ex_lower ex_upper")
def abridge(
    self: Runner[R],
    *,
    open_age: int | None = None,
    width: int = 5,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """A finished life table in wider age groups, or cut back to a lower open age.

    At every age that remains, `lx`, `Tx` and `ex` stay as they are, and so do the bounds of `ex`.
    The other columns follow from them, so no rule for `ax` is needed.

    Parameters
    ----------
    open_age
        The first age of the result's open group. By default it is the highest multiple of the
        width that the table has.
    width
        Groups begin at those ages of the table that are multiples of this many years. Age 0 stays
        apart. A width of 1 keeps the table's own groups.

    Returns
    -------
    The columns of `life_table`.
    """
    check_width(width)
    kernel = partial(_abridge, open_age=check_open_age(open_age), width=width or 1)
    return self._run(Job(kernel, published=True), by, errors)


@record(origin="our own", needs="life tables of females and males", columns=_COLUMNS)
def both_sexes(
    self: Runner[R], *, sex_ratio: "PerPopulation", by: By = None, errors: Errors = "warn"
) -> R:
    """A life table for both sexes together, from those of females and males.

    It follows one cohort of girls and boys, so its survivors are the mean of theirs, weighted by
    births. Where the two tables end at different ages, it ends near the lower one. A total that
    the table already has is not used.

    Parameters
    ----------
    sex_ratio
        Boys born for each girl, such as 1.05: a number, or values by population. For tables that
        begin above age 0, it is the ratio of men to women at their first age.

    Returns
    -------
    The columns of `life_table`, with the sex `total`.
    """
    if sex_ratio is None:
        raise OldAgeError(f"Give the boys born for each girl, as in {option('sex_ratio', 1.05)}.")
    job = Job(_both_sexes, along="sex", given={"sex_ratio": sex_ratio}, published=True)
    copies = cast("pd.DataFrame | xr.Dataset", self._run(job, by, errors))
    if "sex" not in (copies if isinstance(copies, pd.DataFrame) else copies.dims):
        raise OldAgeError("A table for both sexes needs a key 'sex', with females and males.")
    return cast(R, _one_copy(copies))


def _all_sentences(texts: Iterable[str]) -> str:
    found = (sentence for text in dict.fromkeys(texts) for sentence in re.split(r"(?<=\.) ", text))
    return " ".join(filter(None, dict.fromkeys(found)))


def _one_copy(copies: pd.DataFrame | xr.Dataset) -> pd.DataFrame | xr.Dataset:
    """Each sex was given the table of both. One copy is kept, with the cautions of all."""
    if isinstance(copies, xr.Dataset):
        caution = xr.apply_ufunc(
            _all_sentences,
            copies["caution"],
            input_core_dims=[["sex"]],
            vectorize=True,
            dask="parallelized",
            output_dtypes=[copies["caution"].dtype],
        )
        one = copies.isel(sex=[0]).assign_coords(sex=["total"])
        return one.assign(caution=caution.broadcast_like(one["caution"]))
    others = [key for key in takewhile(lambda name: name != "age", copies) if key != "sex"]
    pairs = copies.groupby(others or np.zeros(len(copies)), dropna=False, observed=True)
    first = copies["sex"] == pairs["sex"].transform("first")
    total = copies.assign(sex="total", caution=pairs["caution"].transform(_all_sentences))
    return total[first].reset_index(drop=True)


def _rebuilt(block: Block, name: str) -> tuple[dict[str, Floats], Ints]:
    """The full table at its own radix, and the position at which each population's table ends.

    That is below the last age for a population that came along from a shorter grid.
    """
    if "exposure" in block.columns:
        raise OldAgeError(
            f"{call(name)} takes finished life tables, not counts. Use {call('life_table')} first."
        )
    open_rate(block)
    mx, position = block.mx.copy(), np.arange(block.ages.size)
    ex = block.columns.get("ex", np.full(mx.shape, np.nan))
    top = np.where(mx[..., -1] > 0, position[-1], last_true(ex > 0).clip(min=0))
    is_open = position == top[..., None]
    np.copyto(mx, 1 / ex, where=is_open & ~((position == position[-1]) & (mx > 0)))
    mx[position > top[..., None]] = 1.0
    radix = (
        np.nan_to_num(block.columns["lx"][..., 0], nan=RADIX) if "lx" in block.columns else RADIX
    )
    ax = block.columns.get("ax")
    return life_table(block.ages, mx, block.sex, ax=ax, is_open=is_open, radix=radix), top


def _result(status: st.Status, ages: Ints, is_open: Bools, table: dict[str, Floats]) -> Result:
    top = is_open.argmax(axis=-1)
    rows = np.arange(ages.size) <= top[..., None]
    return Result(
        status,
        {"open_age": ages[top]},
        ages,
        grid_columns(np.where(is_open, np.inf, widths_of(ages))) | table,
        rows=None if rows.all() else rows,
        cautions=implausible(ages, table["ex"], rows),
    )


@quiet
def _abridge(block: Block, *, open_age: int | None, width: int) -> Result:
    ages = block.ages
    if open_age is not None and open_age not in ages:
        raise OldAgeError(
            f"{option('open_age', open_age)} must be the first age of one of the table's groups, "
            f"which run from {ages[0]} to {ages[-1]}+."
        )
    kept = (ages % width == 0) | (ages == ages[0]) | ((ages == 1) & (ages[0] == 0))
    if open_age is not None:
        kept = (kept & (ages < open_age)) | (ages == open_age)
    whole, top = _rebuilt(block, "abridge")
    ages, is_open = ages[kept], ages[kept] == ages[kept][-1]
    table = from_survivors(ages, whole["lx"][..., kept], whole["ex"][..., kept], is_open)
    # A published table is rounded, so its own figures differ a little from the rebuilt ones.
    for name in filter(block.columns.__contains__, _KEPT):
        own = block.columns[name][..., kept]
        table[name] = np.where(np.isnan(own), table.get(name, np.nan), own)
    table["dx"], table["Lx"] = (-np.diff(table[name], append=0) for name in ("lx", "Tx"))
    missing = np.isnan(whole["ex"][..., 0]) | (top < np.flatnonzero(kept)[-1])
    return _result(st.flag(missing, st.MISSING), ages, is_open, table)


@quiet
def _both_sexes(block: Block) -> Result:
    ratio = block.given["sex_ratio"]
    if ((ratio <= 0) | (ratio > 5)).any():
        raise OldAgeError(
            f"{option('sex_ratio')} must be above 0 and at most 5: write 105 boys for 100 girls "
            "as 1.05."
        )
    whole, top = _rebuilt(block, "both_sexes")
    ratio, radix = np.fmax.reduce(ratio, axis=1, keepdims=True)[..., None], whole["lx"][..., :1]
    women, men = sexes_of(whole["lx"] / radix, block.sex)
    lx = sexes_of(radix, block.sex)[0] * (women + ratio * men) / (1 + ratio)
    ex = between(*sexes_of(whole["ex"], block.sex), women / (women + ratio * men))
    end = np.minimum(*sexes_of(top.astype(float), block.sex))
    # Tables in unlike age groups would share only their first few ages.
    unpaired = np.isnan(ex[..., 0]) | (end < np.searchsorted(block.ages[:-1], _LOWEST_END))
    is_open = np.arange(block.ages.size) == np.where(unpaired, block.ages.size - 1, end)[..., None]
    if (is_open[..., -1]).all():
        is_open = np.isinf(block.widths)
    status = st.first(st.flag(unpaired, NEEDS_PAIR), st.flag(np.isnan(ratio[..., 0]), NO_SEX_RATIO))
    table = from_survivors(block.ages, np.broadcast_to(lx, whole["lx"].shape), ex, is_open)
    return _result(np.broadcast_to(status, block.shape), block.ages, is_open, table)
