"""Reference populations, whose old ages can be trusted, and the poorer views of them."""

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
from .._numerics.arrays import TOTAL, Floats, widths_of
from .._numerics.growth import SPAN, growth_rate
from .._numerics.quiet import quiet
from .._numerics.thin_top import true_expectancy

_AGES_BELOW = 20


class View(NamedTuple):
    """What a user might have: runs of `dates` dates `step` years apart, in groups `width` wide.

    With no `dates` the series stay whole. A run begins at every `stride`-th date.
    """

    dates: int = 0
    step: int = 1
    width: int = 1
    stride: int = 1
    growth: bool = False
    rates: bool = False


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


@quiet
def seen(block: Block, open_age: int, view: View) -> tuple[Block, dict[str, Floats]]:
    """The block as that user has it, and what is known of each population besides.

    That is its `truth`, its `deaths` in the open group, and the values given to `load`.
    """
    if not block.ages[0] + _AGES_BELOW <= open_age < block.open_age:
        raise OldAgeError(
            f"A fit at open age {open_age} needs reference populations with ages from "
            f"{open_age - _AGES_BELOW} to above {open_age}, not {block.ages[0]} to "
            f"{block.open_age}+. Give other open_ages=."
        )
    ages = np.arange(open_age - _AGES_BELOW, open_age + 1, view.width)
    starts = np.searchsorted(block.ages, ages)
    deaths, exposure = (np.add.reduceat(c, starts, axis=-1) for c in (block.deaths, block.exposure))
    columns = {"mx": deaths / exposure} if view.rates else {"deaths": deaths, "exposure": exposure}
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


def above(block: Block, open_age: int) -> tuple[Floats, Floats]:
    """Deaths and exposures by single age from the open age on."""
    start = np.searchsorted(block.ages, open_age)
    return block.deaths[..., start:], block.exposure[..., start:]


def redrawn(block: Block, seed: int) -> Block:
    """The block with Poisson deaths around its own, whose truth is then an underlying one."""
    deaths = np.random.default_rng(seed).poisson(np.nan_to_num(block.deaths))
    return replace(block, columns={**block.columns, "deaths": deaths + 0 * block.deaths})
