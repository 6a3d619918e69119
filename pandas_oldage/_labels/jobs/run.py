"""Running a job over all populations, and joining the blocks' results."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import OldAgeError
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Ints
from ..._wording import option
from ..values import unit_notes
from .batches import Batch, as_index, batches
from .caution import CAUTION, joined_cautions
from .job import Job, Result, Text
from .populations import Populations
from .regrid import targets
from .supplied import settle


def _results(
    populations: Populations, job: Job, parts: Iterable[Batch], several_grids: bool
) -> Iterator[tuple[Ints, Result]]:
    for block, members in parts:
        try:
            result = job.kernel(block)
        except OldAgeError as error:
            if not several_grids:
                raise
            where = populations.describe(members[members >= 0])
            raise OldAgeError(f"{error} This concerns {where}.") from None
        yield members, result


def _with_progress(parts: Iterable[Batch], label: str, total: int) -> Iterator[Batch]:
    from tqdm import tqdm

    with tqdm(
        desc=label, total=total, unit=" populations", delay=1, disable=None, leave=False
    ) as bar:
        for batch in parts:
            yield batch
            bar.update(int((batch.members >= 0).sum()))


def run_job(
    populations: Populations, job: Job, *, ages: Ints | None = None, ragged: bool = False
) -> Result:
    """One result with a row for each population, on the union of the blocks' ages.

    `ages` fixes that union beforehand. `ragged` gives every column by age a population axis.
    """
    populations, doubts, notes = settle(populations, job)
    grids = targets(populations.groups, job, populations.describe)
    several_grids = len(set(grids)) > 1
    parts: Iterable[Batch] = batches(populations, job, grids)
    if job.progress:
        parts = _with_progress(parts, job.progress, populations.sex.size)
    results: Iterable[tuple[Ints, Result]] = _results(populations, job, parts, several_grids)
    if several_grids and ages is None:
        ragged = True
        results = list(results)
        found = [result.ages for _, result in results if result.ages is not None]
        ages = np.unique(np.concatenate(found)) if found else None
    joined = _Joined(populations.sex.size, ages, ragged)
    for members, result in results:
        joined.add(members, result)
    if populations.inherited is not None:
        passed_on = (joined.status != st.OK) & (populations.inherited != st.OK)
        joined.status[passed_on] = populations.inherited[passed_on]
    result = joined.result()
    values = dict(result.values)
    if result.cautions is not None:
        doubts = result.cautions if doubts is None else doubts | result.cautions
    if doubts is not None or populations.cautions is not None:
        exists = result.status == st.OK
        values[CAUTION] = joined_cautions(doubts, populations.cautions, exists)
    notes += [*result.notes, *unit_notes(populations, result.status)]
    return replace(result, values=values, notes=notes)


def _blank(dtype: np.dtype[Any]) -> float:
    return np.nan if dtype.kind == "f" else 0


class _Joined:
    """The arrays of the whole result, filled one block at a time."""

    def __init__(self, size: int, ages: Ints | None, ragged: bool) -> None:
        self.status = np.zeros(size, np.int16)
        self._ages, self._ragged = ages, ragged
        self._values: dict[str, NDArray[Any]] = {}
        self._by_age: dict[str, NDArray[Any]] = {}
        self._labels: dict[str, list[str]] = {}
        self._rows: Bools | None = None
        self._cautions: Ints | None = None
        self._keep: set[str] = set()
        self._notes: dict[str, None] = {}

    def add(self, members: Ints, result: Result) -> None:
        shape = result.status.shape
        source = slice(None) if (members >= 0).all() else members >= 0
        to = as_index(members[source])
        self.status[to] = result.status.ravel()[source]
        self._keep.update(result.keep)
        self._notes |= dict.fromkeys(result.notes)
        if result.cautions is not None:
            if self._cautions is None:
                self._cautions = np.zeros(self.status.size, np.int64)
            self._cautions[to] = np.broadcast_to(result.cautions, shape).ravel()[source]
        for name, value in result.values.items():
            array = np.broadcast_to(self._encode(name, value), shape)
            if name not in self._values:
                self._values[name] = np.full(self.status.size, _blank(array.dtype), array.dtype)
            self._values[name][to] = array.ravel()[source]
        if result.ages is None:
            return

        if self._ages is None:
            self._ages = result.ages
        full = self.status.size, self._ages.size
        at: Ints | slice = slice(None)
        if not np.array_equal(result.ages, self._ages):
            if not np.isin(result.ages, self._ages).all():
                raise OldAgeError(
                    f"This cube's populations end at different ages. Give {option('open_age')}."
                )
            at = as_index(np.searchsorted(self._ages, result.ages))
        where = (to, at) if isinstance(to, slice) or isinstance(at, slice) else np.ix_(to, at)

        def flat(array: NDArray[Any]) -> NDArray[Any]:
            if array.shape[:-1] != shape:
                array = np.broadcast_to(array, (*shape, array.shape[-1]))
            return array.reshape(members.size, -1)[source]

        for name, array in result.by_age.items():
            if array.ndim == 1 and not self._ragged:
                self._by_age[name] = array
                continue
            if name not in self._by_age:
                self._by_age[name] = np.empty(full, array.dtype)
            if result.ages.size < self._ages.size:
                self._by_age[name][to] = _blank(array.dtype)
            self._by_age[name][where] = flat(array)
        if self._ragged or result.rows is not None:
            if self._rows is None:
                self._rows = np.full(full, not self._ragged)
            self._rows[where] = True if result.rows is None else flat(result.rows)

    def _encode(self, name: str, value: Any) -> NDArray[Any]:
        if isinstance(value, str):
            value = Text(np.zeros((), np.int16), [value])
        if not isinstance(value, Text):
            return np.asarray(value)
        labels = self._labels.setdefault(name, [])
        labels += [label for label in dict.fromkeys(value.labels) if label not in labels]
        return np.asarray(np.array([labels.index(x) for x in value.labels], np.int16)[value.codes])

    def result(self) -> Result:
        failed = np.flatnonzero(self.status)
        absent = None if self._rows is None or self._rows.all() else np.flatnonzero(~self._rows)
        for name, array in self._values.items():
            if array.dtype.kind in "fb" and name not in self._keep:
                array[failed] = _blank(array.dtype)
        for name, array in self._by_age.items():
            if array.ndim == 2:
                if array.dtype.kind == "f" and name not in {"n", *self._keep}:
                    array[failed] = np.nan
                if absent is not None:
                    np.put(array, absent, _blank(array.dtype))
        values = {
            name: Text(array, self._labels[name]) if name in self._labels else array
            for name, array in self._values.items()
        }
        rows = None if absent is None else self._rows
        notes = list(self._notes)
        return Result(
            self.status, values, self._ages, self._by_age, rows, (), notes, self._cautions
        )
