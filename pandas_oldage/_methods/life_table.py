"""Life tables."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._labels.jobs.job import By, Errors, Job, PerPopulation, Result, grid_columns
from .._labels.jobs.per_population import as_number
from .._numerics import cautions
from .._numerics import status as st
from .._numerics.arrays import Bools, Floats, at_or_above
from .._numerics.ax_rules import DEFAULT_RULE
from .._numerics.ex_variance import ex_variance
from .._numerics.life_table import RADIX, survival_ratios_of
from .._numerics.life_table import life_table as life_table_columns
from .._numerics.plausibility import implausible
from .._numerics.published import rates_matching
from .._numerics.quiet import quiet
from .._numerics.thin_top import Closed, close_counts, close_rates, closed_rates_status
from .._wording import call, option
from .ax_option import AxChoice, check_ax
from .base import R, Runner
from .ex_option import ex_job, with_kernel
from .inputs import open_rate
from .options import check_interval, check_open_age
from .records import record

BAD_AX = st.reason("ax exceeds the width of its age group")
CLOSED_EARLY = cautions.doubt(
    "The table is closed at a low age with 1 / death rate, which overstates life expectancy in a "
    "growing population.",
    "Close it with an estimate of life expectancy at the open age, or at a higher age.",
)


class Conventions(NamedTuple):
    """The checked options that shape a table, however it is closed."""

    ax: AxChoice
    radix: float = RADIX
    survival_ratios: bool = False
    level: float | None = None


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
    ax: str | float | Mapping[int, float] | None = None,
    radix: float = RADIX,
    survival_ratios: bool = False,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """A life table for each population, from counts, rates, or a published `qx` or `lx`.

    Single ages follow the HMD Methods Protocol, as published; the default `ax` of wider groups
    is our own. Unless an open age is given, top ages that have no exposure or no deaths are
    pooled, and the column `open_age` shows where each table closed.

    Parameters
    ----------
    ex
        Life expectancy in the open group: an estimator's name, a number, or values by
        population. The group's `mx` is then `1/ex`. By default `ex` is `1/mx`, which is too high
        in a growing population; `ex="auto"` allows for that.
    ax
        Years lived in a group by those who die in it: a rule, a number for age 0, or numbers by
        age. The rules are `"andreev_kingkade"` (the default), `"coale_demeny"` (another rule for
        infants), `"greville"` (the UN's and MORTPAK's), `"pas"` (the US Census Bureau's) and
        `"constant_hazard"`. Where this option says nothing, the table's own column `ax` is used.
    radix
        The survivors at the first age.
    survival_ratios
        Add the column `Sx`: the share of an age group that lives on into the next one, as
        population projections need it.
    interval
        A level such as 0.95, which adds `ex_lower` and `ex_upper` at every age. The bounds hold
        the chance variation of the deaths (Chiang's, with the open group's), so they need counts.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, `mx`, `qx`, `ax`, `lx`,
    `dx`, `Lx`, `Tx`, `ex`, `open_age`, `status`, `caution`, and `method` if `ex` was given.
    """
    size = as_number("radix", radix)
    if size is None or size <= 0:
        raise OldAgeError(f"{option('radix', radix)} must be a number above 0.")
    how = Conventions(check_ax(ax), size, survival_ratios, check_interval(interval))
    if ex is not None:
        job = with_kernel(ex_job(ex, open_age, growth_rate, interval), _closed_by_estimate, how=how)
    elif growth_rate is not None:
        raise OldAgeError(
            f"{option('growth_rate')} has no use without an estimator, such as "
            f"{option('ex', 'mitra')}."
        )
    else:
        kernel = partial(_closed_by_rate, how=how, own_age=open_age is None)
        job = Job(kernel, check_open_age(open_age), block_size=256, published=True)
    return self._run(job, by, errors)


def _with_open_rate(block: Block, rate: Floats, status: st.Status) -> Closed:
    mx = block.mx.copy()
    mx[..., -1] = rate
    deaths, exposure = (counts[..., :-1] for counts in block.counts_or_rates())
    status = st.first(closed_rates_status(deaths, exposure, mx[..., :-1]), status)
    return Closed(mx, np.array(block.ages.size - 1), status)


def plain_table(block: Block) -> Result:
    """The table of a block's rates, on its whole age grid and with the default conventions."""
    return _table(block, _with_open_rate(block, *open_rate(block)), Conventions(check_ax(None)))


def _closed_by_rate(block: Block, *, how: Conventions, own_age: bool) -> Result:
    if not (own_age and block.has_open_rate):
        closed = _with_open_rate(block, *open_rate(block))
    elif block.has_counts:
        closed = close_counts(block.ages, block.deaths, block.exposure)
    else:
        closed = close_rates(block.ages, block.mx)
    table = _table(block, closed, how)
    # An office's own open group of 80+ or 85+ is usual. Pooling at such an age is a choice.
    if not block.has_counts or block.open_age > (79 if own_age else 85):
        return table
    assert table.cautions is not None
    table = replace(table, cautions=table.cautions | CLOSED_EARLY)
    if own_age:
        return table
    advice = (
        f"To close the table with an estimate that allows for growth, add {option('ex', 'auto')}."
    )
    return replace(table, notes=[advice])


@quiet
def _closed_by_estimate(block: Block, estimate: Result, *, how: Conventions) -> Result:
    closed = _with_open_rate(block, 1 / estimate.values["ex"], estimate.status)
    table = _table(block, closed, how, estimate)
    return replace(table, values={**table.values, "method": estimate.values["method"]})


def _table(
    block: Block, closed: Closed, how: Conventions, estimate: Result | None = None
) -> Result:
    ax, rule = how.ax.stated(block), how.ax.rule or DEFAULT_RULE
    mx, status = closed.mx, closed.status
    if ax is not None:
        status = st.first(status, st.flag((ax > block.widths).any(axis=-1), BAD_AX))
    if (how.ax.rule or how.ax.by_age) and "qx" in block.columns:
        mx = rates_matching(block.ages, mx, block.columns["qx"], block.sex, ax, rule)
    position = np.arange(block.ages.size)
    is_open = position == closed.top[..., None]
    pooled = bool((closed.top < position[-1]).any())
    rows, ends = (position <= closed.top[..., None], is_open) if pooled else (None, None)
    columns = life_table_columns(
        block.ages, mx, block.sex, ax=ax, is_open=ends, rule=rule, radix=how.radix
    )
    if how.level is not None:
        columns |= _bounds(block, columns, is_open, how.level, estimate)
    if how.survival_ratios:
        columns["Sx"] = survival_ratios_of(block.ages, columns, is_open)
    return Result(
        status,
        {"open_age": block.ages[closed.top]},
        block.ages,
        {**grid_columns(np.where(is_open, np.inf, block.widths)), "mx": mx, **columns},
        rows=rows,
        cautions=implausible(block.ages, columns["ex"], rows),
    )


@quiet
def _bounds(
    block: Block, table: Mapping[str, Floats], is_open: Bools, level: float, estimate: Result | None
) -> dict[str, Floats]:
    """Normal bounds of `ex`. An estimator's own bounds stand for the open group's variance."""
    if not block.has_counts:
        raise OldAgeError(
            f"{option('interval')} needs deaths and exposure, since rates do not say how many "
            f"deaths they rest on. For a table on a fitted curve, use {call('correct')}."
        )
    z = NormalDist().inv_cdf((1 + level) / 2)
    deaths = np.where(is_open, at_or_above(block.deaths), block.deaths)
    bounds = {}
    for name, side in (("ex_lower", -z), ("ex_upper", z)):
        known = None
        if estimate is not None:
            known = ((estimate.values[name] - estimate.values["ex"]) / z) ** 2
        variance = ex_variance(block.ages, table, deaths, open_variance=known, is_open=is_open)
        bounds[name] = np.maximum(table["ex"] + side * np.sqrt(variance), 0.0)
    return bounds
