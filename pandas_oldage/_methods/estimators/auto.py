"""The choice of an estimator for each population."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, PerPopulation, Result, Text
from ..._numerics import status as st
from ..._numerics.anchor import NO_ANCHOR
from ..._numerics.arrays import Ints
from ..._numerics.closed_forms import AGES
from ..._numerics.curve import FALLING, TOO_STEEP
from ..._numerics.growth import NO_GROWTH
from ..base import R, Runner
from ..inputs import NO_GIVEN_GROWTH, can_find_growth, open_rate, stated_growth
from ..options import check_interval, check_open_age
from ..records import record
from .base import COLUMNS, estimator, nested_plan
from .fitted.calibrated import DETAILS, shipped_corrections
from .projection.series import SERIES_PER_BLOCK

METHODS = (
    "calibrated",
    "cohort_component",
    "iterative",
    "backward_projection",
    "horiuchi_coale",
    "regression",
    "classical",
)
# These say that a method lacks some data. Any other failure says that the data are wrong, and
# another method would only hide that.
_LACKING = (st.MISSING, st.NO_EXPOSURE, NO_ANCHOR, NO_GROWTH, NO_GIVEN_GROWTH)
# Above the published ages a few deaths decide the curve's slope, and good data often allow none.
_NO_CURVE = (FALLING, TOO_STEEP, st.RATES_TOO_HIGH)
_USUAL_OPEN_RATES = 0.25, 2.0
_DETAILS = {"ex_base": np.nan, "growth_rate": np.nan, "in_range": True}


@estimator(uses="anything")
@record(origin="our own", needs="death rates, or anything more", columns=f"{COLUMNS} {DETAILS}")
def auto(
    self: Runner[R],
    *,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """For each population, the most accurate estimator that its data allow."""
    job = Job(
        partial(_kernel, kernels=_kernels(check_interval(interval))),
        check_open_age(open_age),
        along="year",
        given={"growth_rate": growth_rate},
        series_per_block=SERIES_PER_BLOCK,
    )
    return self._run(job, by, errors)


@lru_cache(maxsize=8)
def _kernels(interval: float | None) -> Mapping[str, Callable[[Block], Result]]:
    return {name: nested_plan(name, interval=interval).kernel for name in METHODS}


def _candidates(block: Block) -> Iterator[str]:
    """The methods that the table's columns and ages allow, the most accurate first."""
    published = AGES[0] <= block.open_age <= AGES[-1]
    anchored, growth = block.ages.size >= 3, can_find_growth(block)
    if block.has_open_rate and anchored:
        if block.open_age in shipped_corrections().ages:
            yield "calibrated"
        elif block.has_counts and block.has_history:
            yield "cohort_component"
        elif stated_growth(block) is not None:
            yield "iterative"
        if block.has_counts:
            yield "backward_projection"
    if block.has_open_rate and growth and published:
        yield "horiuchi_coale"
    if anchored and published:
        yield "regression"
    elif block.has_open_rate and block.open_age > AGES[-1]:
        yield "classical"  # At these ages growth hardly matters.


def _kernel(block: Block, *, kernels: Mapping[str, Callable[[Block], Result]]) -> Result:
    names = list(_candidates(block))
    if not names:
        open_rate(block)
        raise OldAgeError(
            f"No correction is possible at open age {block.open_age} for a table that starts at "
            f"age {block.ages[0]}. Use an open_age from {AGES[0]} on, with two age groups below it "
            "or a growth_rate; or ask for 'classical'."
        )
    best = kernels[names[0]](block)
    status, values, notes = best.status, _columns(names[0], best), list(best.notes)
    present = ~np.isnan(block.counts_or_rates()[0]).all(axis=-1)
    if names[0] == "cohort_component" and (first := present & (present.cumsum(axis=-1) == 1)).any():
        # A first date gets what it would get in a table of its own.
        index = tuple(positions[:, None] for positions in np.nonzero(first))
        alone = _kernel(replace(block.select(index), has_history=False), kernels=kernels)
        status = _put(status, index, alone.status, block.shape)
        values = {k: _put(v, index, alone.values[k], block.shape) for k, v in values.items()}
    for name in names[1:]:
        wanted = np.isin(status, _LACKING)
        if name == "classical":
            rate = block.mx[..., -1]
            usual = (rate >= _USUAL_OPEN_RATES[0]) & (rate <= _USUAL_OPEN_RATES[1])
            wanted |= np.isin(status, _NO_CURVE) & usual
        if not (wanted := wanted & present).any():
            continue
        result = kernels[name](block)
        wanted &= result.status == st.OK
        status = np.where(wanted, result.status, status)
        values = {k: np.where(wanted, v, values[k]) for k, v in _columns(name, result).items()}
    texts = {name: Text(values[name], METHODS) for name in ("method", "base")}
    return Result(status, {"open_age": block.open_age, **values, **texts}, notes=notes)


def _put(whole: Any, index: tuple[Ints, ...], part: Any, shape: tuple[int, ...]) -> Any:
    """A copy of a result's column, with the values of some populations replaced."""
    copy = np.broadcast_to(whole, shape).copy()
    copy[index] = part.codes if isinstance(part, Text) else part
    return copy


def _columns(name: str, result: Result) -> dict[str, Any]:
    """What all methods have in common. One without a correction is its own base."""
    found, code = result.values, np.array(METHODS.index(name))
    columns = {"method": code} | {k: found[k] for k in ("ex", "ex_lower", "ex_upper") if k in found}
    base = found.get("base")
    columns["base"] = (
        np.array([METHODS.index(b) for b in base.labels])[base.codes] if base else code
    )
    return columns | {k: found.get(k, v) for k, v in (_DETAILS | {"ex_base": found["ex"]}).items()}
