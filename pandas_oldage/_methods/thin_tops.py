"""Closing a table at a lower age, population by population, where its top ages are too thin."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._labels.jobs.job import Job, Result, grid_columns
from .._labels.jobs.regrid import regrid
from .._numerics import status as st
from .._numerics.arrays import Bools, Ints, widths_of
from .._numerics.life_table import person_years
from .._numerics.quiet import quiet
from .overlay import overlay

LOWER_AGES = (95, 90, 85, 80, 75)
ENOUGH_DEATHS = 100  # In the open group. Its death rate then has a standard error of 10%.
ON_PURPOSE = 90  # A table that ends at this age or below is never closed lower.
_RAW = 100  # A table that ends above this age has not been closed by anyone.


def closing_lower(job: Job) -> Job:
    """The job, free to choose a lower open age for each population unless one was given."""
    if job.open_age is not None:
        return job
    # Populations that a kernel solves together, such as the two sexes, must close together.
    together = tuple(1 + i for i, axis in enumerate(job.axes) if axis != "year")
    return replace(job, kernel=partial(_kernel, job.kernel, together))


def pooled(block: Block, open_age: int) -> Block:
    """The block with the ages from `open_age` on, which begins one of its groups, pooled."""
    if open_age == block.open_age:
        return block
    ages = block.ages[block.ages <= open_age]
    flat = {name: values.reshape(-1, block.ages.size) for name, values in block.columns.items()}
    columns = regrid(np.append(block.ages, np.inf), flat, np.append(ages, np.inf))
    return replace(
        block,
        ages=ages,
        widths=widths_of(ages),
        columns={name: values.reshape(*block.shape, -1) for name, values in columns.items()},
        has_open_rate=block.has_open_rate and "exposure" in columns,
    )


def _thin(block: Block, open_age: int) -> Bools:
    """Whether too few die from this age on. Rates alone can only show that nobody does."""
    if block.has_counts:
        thin: Bools = block.deaths[..., block.ages >= open_age].sum(axis=-1) < ENOUGH_DEATHS
        return thin
    return ~(block.mx[..., -1] > 0) & (open_age == block.open_age)


def _kernel(kernel: Callable[[Block], Result], together: tuple[int, ...], block: Block) -> Result:
    lower = [age for age in LOWER_AGES if age in block.ages[2:-1]]
    if block.open_age <= ON_PURPOSE or not lower or not block.is_open[-1]:
        return kernel(block)

    def anywhere(mask: Bools) -> Bools:
        return np.broadcast_to((mask & present).any(axis=together, keepdims=True), block.shape)

    present = ~np.isnan(block.counts_or_rates()[0]).all(axis=-1)
    raw = block.open_age > _RAW
    first, result = _first_possible(kernel, block, [block.open_age, *(lower if raw else ())])
    failed, thin = result.status != st.OK, _thin(block, first)
    waiting = anywhere(failed | thin if raw else failed & thin)
    new_ages = (
        raw and result.ages is not None and (block.widths[block.ages >= lower[-1]][:-1] > 1).any()
    )
    if result.ages is not None:  # Columns by age are by population too, whether or not any moves.
        result = overlay(result, result, np.zeros(block.shape, bool))
    for age in (own for own in lower if own < first):
        tried = waiting if age == lower[-1] else waiting & ~anywhere(_thin(block, age))
        part = np.flatnonzero(tried.reshape(len(tried), -1).any(axis=1))
        if not part.size and not new_ages:
            continue
        # The ages of a result must not depend on the data, so a curve is always made for someone.
        part = part if part.size else np.zeros(1, int)
        try:
            other = kernel(pooled(block.select(part), age))
        except OldAgeError:  # The method does not work at this open age.
            continue
        if not raw and result.ages is not None:
            other = _in_groups(other, result.ages, age)
        fails = np.zeros(block.shape, bool)
        fails[part] = other.status != st.OK
        fails = anywhere(fails)
        better = tried & (~fails | anywhere(result.status != st.OK))
        result = overlay(result, other, better[part], part)
        waiting = waiting & (fails | ~tried)
    return result


@quiet
def _in_groups(curve: Result, ages: Ints, open_age: int) -> Result:
    """A curve from `open_age` in the age groups of the other populations, as a cube needs it."""
    assert curve.ages is not None
    if np.isin(curve.ages, ages).all():
        return curve
    starts, old = np.searchsorted(curve.ages, ages), curve.ages >= open_age
    by_age = {name: values[..., starts] for name, values in curve.by_age.items()}
    for name in by_age.keys() & {"mx", "mx_lower", "mx_upper"}:
        mx, lived = curve.by_age[name], np.ones(curve.by_age[name].shape)
        lived[..., old] = person_years(mx[..., old])
        by_age[name] = np.add.reduceat(lived * mx, starts, -1) / np.add.reduceat(lived, starts, -1)
    return replace(curve, ages=ages, by_age=by_age | grid_columns(widths_of(ages)))


def _first_possible(
    kernel: Callable[[Block], Result], block: Block, ages: list[int]
) -> tuple[int, Result]:
    """The result at the first open age that the method accepts, or else its first refusal."""
    refusals = []
    for age in ages:
        try:
            return age, kernel(pooled(block, age))
        except OldAgeError as error:
            refusals.append(error)
    raise refusals[0]
