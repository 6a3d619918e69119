"""Cutting populations into blocks of one shape that fit the processor's cache."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._numerics.arrays import TOTAL, Bools, Floats, Ints
from ..parsing.columns import COUNTS
from .block import Block
from .job import Job
from .periods import years_counted
from .populations import Populations
from .regrid import Target, edges_of, regrid
from .supplied import derive


class Batch(NamedTuple):
    """A block, and for each of its flattened populations the one it answers for, or -1."""

    block: Block
    members: Ints


def as_index(positions: Ints) -> Ints | slice:
    """A slice where the positions are consecutive, so that indexing copies nothing."""
    if positions.size and (np.diff(positions) == 1).all():
        return slice(int(positions[0]), int(positions[-1]) + 1)
    return positions


def _ranks(series: Ints, place: Ints) -> tuple[Ints, Ints]:
    """Each population's position on an axis, counted within its series; and the axis's lengths."""
    width = int(place.max()) + 1
    cells, cell = np.unique(series * width + place, return_inverse=True)
    lengths = np.bincount(cells // width)
    return cell - (np.cumsum(lengths) - lengths)[series], lengths


def _slots(populations: Populations, job: Job, own: Ints) -> Iterator[Ints]:
    """The members of each block, in its leading shape; -1 stands where a series has none."""
    if populations.arrangement is None:
        size = max(job.series_per_block or 1, job.block_size)
        for start in range(0, own.size, size):
            yield own[start : start + size].reshape(-1, *[1] * len(job.axes))
        return
    series, places = populations.arrangement[:2]
    members = np.flatnonzero(np.isin(series, series[own])) if own.size < series.size else own
    members = members[np.argsort(series[members], kind="stable")]
    series = np.cumsum(np.diff(series[members], prepend=-1) > 0) - 1
    ranks, lengths = zip(*(_ranks(series, place[members]) for place in places), strict=True)
    sizes, cells = np.bincount(series), np.prod(lengths, axis=0)
    starts = np.cumsum(sizes) - sizes
    # Series are padded to at most four times their length.
    size_class = (np.log2(cells.max() / cells) // 2).astype(int)
    for value in np.unique(size_class):
        alike = np.flatnonzero(size_class == value)
        shape = [int(length[alike].max()) for length in lengths]
        count = max(job.series_per_block or 1, job.block_size // int(np.prod(shape)))
        for part in np.array_split(alike, -(-alike.size // count)):
            row = np.repeat(np.arange(part.size), sizes[part])
            at = np.arange(row.size) + (starts[part] + sizes[part] - np.cumsum(sizes[part]))[row]
            slots = np.full((part.size, *shape), -1)
            slots[(row, *(rank[at] for rank in ranks))] = members[at]
            yield slots


def _alike(
    targets: list[Target], target_of: Ints, years: Floats | None
) -> Iterator[tuple[Target, Bools]]:
    """The populations that share a target grid and the length of their periods."""
    for number, target in enumerate(targets):
        own = target_of == number
        if years is None:
            yield target, own
        else:
            yield from ((target, own & (years == length)) for length in np.unique(years[own]))


def batches(populations: Populations, job: Job, targets: list[Target]) -> Iterator[Batch]:
    """Blocks for each target grid and length of period.

    The other dates of a series come along as context, on that grid and scaled to that length.
    """
    groups = populations.groups
    distinct = list(dict.fromkeys(targets))
    group_of, row_of = np.empty((2, populations.sex.size), np.int64)
    for number, group in enumerate(groups):
        group_of[group.members], row_of[group.members] = number, np.arange(group.members.size)
    target_of = np.array([distinct.index(target) for target in targets])[group_of]

    def load(number: int, members: Ints, target: Target) -> dict[str, Floats]:
        group, rows = groups[number], as_index(row_of[members])
        columns = {name: values[rows] for name, values in group.columns.items()}
        sex = populations.sex[members]
        columns = derive(columns)
        if job.prepare:
            own = Block(group.ages, group.widths, columns, sex, populations.year[members])
            columns = {**columns, **job.prepare(own)}
        edges = np.array(target.edges)
        return regrid(edges_of(group), columns, edges, as_censuses=not job.with_status)

    years = years_counted(populations, job)
    for target, own in _alike(distinct, target_of, years):
        for slots in _slots(populations, job, np.flatnonzero(own)):
            flat = slots.ravel()
            source = np.where(flat < 0, -1, group_of[flat])
            if (source == source[0]).all():
                columns = load(source[0], flat, target)
            else:
                columns = {}
                for origin in np.unique(source[source >= 0]):
                    here = source == origin
                    for name, values in load(origin, flat[here], target).items():
                        if name not in columns:
                            columns[name] = np.full((flat.size, values.shape[1]), np.nan)
                        columns[name][here] = values
            if years is not None:
                scale = (years[own][0] / years[flat])[:, None]
                columns |= {n: columns[n] * scale for n in columns.keys() & {*COUNTS, "at_risk"}}
            block = Block(
                ages=target.ages,
                widths=np.diff(target.edges),
                columns={name: v.reshape(*slots.shape, -1) for name, v in columns.items()},
                sex=_shared(_padded(populations.sex, slots, TOTAL), job, "sex"),
                year=_shared(_padded(populations.year, slots, np.nan), job, "year"),
                given={name: _padded(v, slots, np.nan) for name, v in populations.given.items()},
                has_history=bool(populations.arrangement and populations.arrangement.has_history),
                has_open_rate=target.has_open_rate,
                is_life_table=target.is_life_table,
            )
            yield Batch(block, np.where((flat >= 0) & own[flat], flat, -1))


def _padded(values: NDArray[Any], slots: Ints, padding: float) -> NDArray[Any]:
    return np.where(slots < 0, padding, values[slots])


def _shared(labels: NDArray[Any], job: Job, key: str) -> NDArray[Any]:
    """Give an absent population the year, or the sex, of those at its place on that axis."""
    others = tuple(i + 1 for i, axis in enumerate(job.axes) if axis != key)
    if key not in job.axes or not others:
        return labels
    return np.broadcast_to(np.fmin.reduce(labels, axis=others, keepdims=True), labels.shape)
