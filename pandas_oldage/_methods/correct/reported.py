"""A block as the counts that `correct` works on, and the rates that it starts from."""

from dataclasses import replace

import numpy as np

from ..._labels.jobs.block import Block
from ..._numerics import status as st
from ..._numerics.arrays import Floats, Ints, pick
from ..._numerics.correct.counts import GROUPS, Counts, five_year_groups, stationary_counts
from ..._numerics.life_table import life_table
from ..._numerics.quiet import quiet
from ..._numerics.thin_top import Closed, close_counts, close_rates
from ..estimators.base import nested_plan

_HIGHEST_ESTIMATED = 90  # From a higher open age on, 1 / rate is as good as any estimator.


def has_censuses(block: Block) -> bool:
    """Whether the table comes from `from_censuses`."""
    return block.has_counts and {"growth_rate", "growth_span"} <= block.columns.keys()


@quiet
def open_group_factor(block: Block) -> Floats:
    """log(1/e) less the log of the open group's rate, by `auto`. It is NaN where that fails."""
    if block.is_life_table or block.open_age > _HIGHEST_ESTIMATED:
        return np.zeros(block.shape).ravel()
    ex: Floats = nested_plan("auto").kernel(block.flattened()).values["ex"]
    return -np.log(ex.ravel() * block.mx[..., -1].ravel())


def with_open_rate(block: Block) -> Block:
    """Rates that lack the open group's, as probabilities do, get it from the ages below."""
    if block.has_open_rate:
        return block
    mx = block.mx.copy()
    if block.open_age > _HIGHEST_ESTIMATED:
        mx[..., -1] = mx[..., -2] * 1.1 ** (block.ages[-1] - block.ages[-2])
    else:
        estimate = nested_plan("regression").kernel(block)
        mx[..., -1] = 1 / np.where(estimate.status == st.OK, estimate.values["ex"], np.nan)
    return replace(block, columns={"mx": mx}, has_open_rate=True, is_life_table=True)


def _closed(block: Block) -> Closed:
    if block.has_counts:
        return close_counts(block.ages, block.deaths, block.exposure)
    return close_rates(block.ages, block.mx)


@quiet
def reported_ex(block: Block, age: int) -> Floats:
    """Life expectancy at an age as `life_table` gives it, or NaN."""
    if age not in block.ages:
        return np.full(block.sex.size, np.nan)
    closed, place = _closed(block), np.searchsorted(block.ages, age)
    is_open = np.arange(block.ages.size) == closed.top[..., None]
    ex = life_table(block.ages, closed.mx, block.sex, is_open=is_open)["ex"][..., place]
    return np.where((closed.status == st.OK) & (closed.top >= place), ex, np.nan).ravel()


def working_ages(ages: Ints) -> Ints:
    """The table's groups up to 100+, with those wider than five years split."""
    highest = ages[ages <= max(GROUPS[-1], ages[0])]
    return np.union1d(highest, five_year_groups(ages))


@quiet
def counts_of(block: Block) -> Counts:
    """A row for each population. Rates alone become the counts of a stationary population."""
    ages, size = block.ages, (-1, block.ages.size)
    years: Floats = np.ones(block.sex.size)
    pair = migrants = None
    if block.has_counts:
        deaths, exposure = block.deaths.reshape(size), block.exposure.reshape(size)
    else:
        closed = _closed(block)
        above = np.arange(ages.size) > closed.top[..., None]
        mx = np.where(above, pick(closed.mx, closed.top)[..., None], closed.mx)
        deaths, exposure = stationary_counts(ages, mx.reshape(size))
    if has_censuses(block):
        years = block.columns["growth_span"][..., -1].ravel()
        change = block.columns["growth_rate"].reshape(size) * years[:, None] / 2
        change = np.where(exposure == 0, 0.0, change)
        pair = exposure * np.exp(-change), exposure * np.exp(change)
        if "migrants" in block.columns:
            migrants = block.columns["migrants"].reshape(size)
    counts = Counts(ages, deaths, exposure, block.sex.ravel(), years, pair, migrants)
    return counts.regrouped(working_ages(ages))
