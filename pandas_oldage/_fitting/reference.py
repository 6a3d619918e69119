"""Reference populations, whose old ages can be trusted, and the poorer views of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from .._accessors import FrameAccessor
from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._labels.jobs.job import By, Job, Result
from .._labels.jobs.regrid import regrid
from .._methods.inputs import once_per_block
from .._numerics.arrays import TOTAL, Floats, Ints, widths_of
from .._numerics.growth import SPAN, growth_rate
from .._numerics.quiet import quiet
from .._numerics.thin_top import true_expectancy
from .._wording import option

_AGES_BELOW = 20
_CENSUS_OPEN_AGE = 85


class View(NamedTuple):
    """What a user might have: runs of `dates` dates `step` years apart, in groups `width` wide.

    With no `dates` the series stay whole. A run begins at every `stride`-th date. With
    `censuses`, each date of a run is an interval of `step` years between two censuses.
    """

    dates: int = 0
    step: int = 1
    width: int = 1
    stride: int = 1
    growth: bool = False
    rates: bool = False
    censuses: bool = False


def load(table: pd.DataFrame | xr.Dataset, by: By = None, **given: Any) -> list[Block]:
    """Blocks of whole series, with the true life expectancy in the column `truth`."""
    blocks = []

    def collect(block: Block) -> Result:
        if not block.has_counts or (block.widths[:-1][block.ages[:-1] >= 20] > 1).any():
            raise OldAgeError("Reference populations need deaths and exposures by single age.")
        truth = true_expectancy(block.ages, block.deaths, block.exposure, block.sex)
        counts = {"deaths": block.deaths, "exposure": block.exposure, "truth": truth}
        blocks.append(replace(block, columns=counts))
        return Result(np.zeros(block.shape, np.int16))

    frame = table if isinstance(table, pd.DataFrame) else table.oldage.to_frame()
    FrameAccessor(frame)._run(Job(collect, along="year", given=given), by, "ignore")
    return blocks


def _runs(values: NDArray[Any], view: View, padding: float) -> NDArray[Any]:
    ends = np.arange(values.shape[1] - 1, -1, -view.stride)
    index = ends[:, None] - view.step * np.arange(view.dates)[::-1]
    runs = values[:, index.clip(min=0)]
    runs[:, index < 0] = padding
    return runs.reshape(-1, view.dates, *values.shape[2:])


@once_per_block
def _intervals(block: Block, gap: int) -> Block:
    """For the `gap` years up to each date: the two censuses, the yearly deaths and the truth."""

    def earlier(values: Floats, lag: int) -> Floats:
        shifted = np.full(values.shape, np.nan)
        shifted[:, lag:] = values[:, : max(values.shape[1] - lag, 0)]
        return shifted

    # Censuses are taken at mid-year, so half of the first and of the last year lie between them.
    weights = [0.5, *[1.0] * (gap - 1), 0.5]
    deaths, exposure = (
        sum((w * earlier(counts, lag) for lag, w in enumerate(weights)), np.zeros(counts.shape))
        for counts in (block.deaths, block.exposure)
    )
    deaths[block.year - earlier(block.year, gap) != gap] = np.nan
    columns: dict[str, Floats] = {
        "deaths": deaths / gap,
        "first": earlier(block.exposure, gap),
        "second": block.exposure,
        "truth": true_expectancy(block.ages, deaths, exposure, block.sex),
    }
    return replace(block, columns=columns, year=block.year - gap / 2)


def _from_censuses(block: Block, ages: Ints, view: View) -> dict[str, Floats]:
    """The columns that `from_censuses` gives for a table to 85+, pooled at the last of `ages`."""
    own = np.arange(ages[0], max(ages[-1], _CENSUS_OPEN_AGE) + 1, view.width)
    own = own[own <= block.open_age]
    deaths, first, second = (
        np.add.reduceat(block.columns[name], np.searchsorted(block.ages, own), axis=-1)
        for name in ("deaths", "first", "second")
    )
    columns = {
        "deaths": deaths,
        "exposure": np.sqrt(first * second),
        "growth_rate": np.log(second / first) / view.step,
        "growth_span": np.full(deaths.shape, float(view.step)),
    }
    flat = {name: values.reshape(-1, own.size) for name, values in columns.items()}
    found = regrid(np.append(own, np.inf), flat, np.append(ages, np.inf))
    return {name: values.reshape(*block.shape, -1) for name, values in found.items()}


@quiet
def seen(block: Block, open_age: int, view: View) -> tuple[Block, dict[str, Floats]]:
    """The block as that user has it, and what is known of each population besides.

    That is its `truth`, its `deaths` in the open group, and the values given to `load`.
    """
    if not block.ages[0] + _AGES_BELOW <= open_age < block.open_age:
        raise OldAgeError(
            f"A fit at open age {open_age} needs reference populations with ages from "
            f"{open_age - _AGES_BELOW} to above {open_age}, not {block.ages[0]} to "
            f"{block.open_age}+. Give other {option('open_ages')}."
        )
    ages = np.arange(open_age - _AGES_BELOW, open_age + 1, view.width)
    starts = np.searchsorted(block.ages, ages)
    if view.censuses:
        block = _intervals(block, view.step)
        columns = _from_censuses(block, ages, view)
    else:
        counts = ("deaths", "exposure")
        columns = {name: np.add.reduceat(block.columns[name], starts, axis=-1) for name in counts}
    deaths, exposure = columns["deaths"], columns["exposure"]
    if view.rates:
        columns = {"mx": deaths / exposure}
    known = {"truth": block.columns["truth"][..., starts[-1]], "deaths": deaths[..., -1]}
    known |= block.given
    given = {}
    if view.growth:
        growth = growth_rate(block.year, exposure[..., -1])
        usable = (growth.span >= SPAN / 2) & (np.abs(growth.rate) < 0.2)
        given["growth_rate"] = np.where(usable, growth.rate, np.nan)
        known["truth"] = np.where(usable, known["truth"], np.nan)
    sex, year = block.sex, block.year
    if view.dates:
        columns, given, known = (
            {name: _runs(values, view, np.nan) for name, values in part.items()}
            for part in (columns, given, known)
        )
        sex, year = _runs(sex, view, TOTAL), _runs(year, view, np.nan)
    return Block(ages, widths_of(ages), columns, sex, year, given, view.dates != 1), known


def joined(blocks: Sequence[Block]) -> list[Block]:
    """Blocks of one age grid as one for each length of series, which is quicker."""
    found = []
    for length in dict.fromkeys(block.shape[1] for block in blocks):
        alike = [block for block in blocks if block.shape[1] == length]
        columns, given = (
            {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
            for parts in ([b.columns for b in alike], [b.given for b in alike])
        )
        sex, year = np.vstack([b.sex for b in alike]), np.vstack([b.year for b in alike])
        found.append(replace(alike[0], columns=columns, given=given, sex=sex, year=year))
    return found


def above(block: Block, open_age: int) -> tuple[Floats, Floats]:
    """Deaths and exposures by single age from the open age on."""
    start = np.searchsorted(block.ages, open_age)
    return block.deaths[..., start:], block.exposure[..., start:]


def redrawn(block: Block, seed: int) -> Block:
    """The block with Poisson deaths around its own, whose truth is then an underlying one."""
    deaths = np.random.default_rng(seed).poisson(np.nan_to_num(block.deaths))
    return replace(block, columns={**block.columns, "deaths": deaths + 0 * block.deaths})
