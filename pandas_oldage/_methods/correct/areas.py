"""The option `borrow`: areas, which lie along a block's second axis, and their pooled whole."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._labels.jobs.block import Block
from ..._numerics.arrays import Floats
from ..._numerics.correct import network as net
from ..._numerics.correct.borrowing import Borrowed, borrow, own_shares
from ..._numerics.correct.counts import Counts
from ..._numerics.correct.faults import Faults
from ..._numerics.correct.rates import group_rates
from ..._numerics.quiet import quiet
from .examine import Examination
from .reported import has_censuses

HALF_WEIGHT = 5000
"""With so many deaths at 60+, an area's own faults and those of the whole count alike."""
_COVERAGE = slice(net.COMPLETENESS, net.CENSUS_RATIO + 1)
_ERRORS_IN_95 = 2.5  # Standard errors in the reach of a 95% interval, for errors with long tails.
_TRACE = 1e-6  # Each area gets this share of the whole's people, so that no age is empty.


@quiet
def whole_of(block: Block) -> Block:
    """The sum of the areas that have all their counts."""
    usable = ~np.isnan((block.deaths + block.exposure).sum(axis=-1)[..., None])

    def summed(values: Floats) -> Floats:
        return np.where(usable.any(axis=1), np.nansum(values * usable, axis=1), np.nan)

    names = block.columns.keys() & {"deaths", "exposure", "migrants"}
    columns = {name: summed(block.columns[name]) for name in names}
    if has_censuses(block):
        span = block.columns["growth_span"]
        change = block.columns["growth_rate"] * span / 2
        first, second = (summed(block.exposure * np.exp(sign * change)) for sign in (-1, 1))
        span = np.fmax.reduce(span, axis=1)
        columns |= {"growth_span": span, "growth_rate": np.log(second / first) / span}
    elif "growth_rate" in block.columns:
        columns["growth_rate"] = (
            summed(block.columns["growth_rate"] * block.exposure) / columns["exposure"]
        )
    old = block.exposure[..., -1]
    given = {
        name: np.nansum(v * old, axis=1) / np.nansum(old, axis=1) for name, v in block.given.items()
    }
    year = np.fmax.reduce(block.year, axis=1)
    return replace(block, columns=columns, sex=block.sex.min(axis=1), year=year, given=given)


def rows_of_whole(block: Block) -> NDArray[Any]:
    """For each area, the row of its whole."""
    rows = np.arange(block.sex[:, 0].size).reshape(block.sex[:, :1].shape)
    return np.broadcast_to(rows, block.shape).ravel()


def own_weight(counts: Counts) -> Floats:
    """How far each area's own data decide its faults."""
    deaths = np.nansum(counts.deaths[:, counts.ages >= 60], axis=1) * counts.years
    weight: Floats = deaths / (deaths + HALF_WEIGHT)
    return weight


def coverage_weight(block: Block, faults: Faults) -> Floats:
    """How far each area keeps its own estimate of completeness, given how the areas differ."""
    outputs = np.moveaxis(faults.outputs.reshape(*block.shape, -1), 1, -2)
    error = np.exp(outputs[..., net.COMPLETENESS_ERROR]) / _ERRORS_IN_95
    return np.moveaxis(own_shares(outputs[..., net.COMPLETENESS], error), -1, 1).ravel()


def shared_faults(
    own: Examination, whole: Examination, weight: Floats, of_coverage: Floats, rows: Any
) -> Examination:
    """A weighted mean of the two estimates. The weightier one decides what is yes or no."""
    theirs, mine = whole.faults.select(rows), weight > 0.5
    weights = np.repeat(weight[:, None], len(net.OUTPUTS), axis=1)
    for kind in (_COVERAGE, net.ERRORS):
        weights[:, kind] = np.maximum(weight, of_coverage)[:, None]
    outputs = theirs.outputs + weights * np.nan_to_num(own.faults.outputs - theirs.outputs)
    faults: Faults = own.faults.where(mine, theirs)._replace(outputs=outputs)
    return Examination(faults, own.data, np.where(mine, own.contradicted, whole.contradicted[rows]))


@quiet
def steadied(
    block: Block, counts: Counts, whole: Counts, registered: Floats
) -> tuple[Counts, Borrowed]:
    """The areas' counts with the deaths that borrowed rates imply.

    `whole` has a row for each area. `registered` is the area's completeness over the whole's.
    """
    shape, standard = (*block.shape, counts.ages.size), group_rates(whole) * registered

    def by_group(values: Floats) -> Floats:
        return np.moveaxis(values.reshape(shape), 1, -2).reshape(-1, shape[1], shape[-1])

    def by_row(values: Floats) -> Floats:
        values = values.reshape(shape[0], *shape[2:-1], *values.shape[1:])
        return np.moveaxis(values, len(shape) - 2, 1).reshape(
            counts.sex.size, *values.shape[len(shape) - 1 :]
        )

    years = counts.years[:, None]
    expected = standard * counts.exposure * years + 0 * counts.deaths
    found = borrow(counts.ages, by_group(counts.deaths * years + 0 * expected), by_group(expected))
    found = Borrowed(
        by_row(found.ratio), found.basis, by_row(found.covariance), by_row(found.own_share)
    )
    exposure = counts.exposure + _TRACE * whole.exposure
    deaths = exposure * standard * found.ratio + 0 * counts.deaths
    return replace(counts, deaths=deaths, exposure=exposure), found
