"""Running a job on one chunk of a cube: plain arrays in, plain arrays out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._errors import OldAgeError
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Floats, Ints, last_true
from ..frames.grid import Grid
from ..frames.keys import combine, count
from ..jobs.batches import as_index
from ..jobs.caution import CAUTION, read_cautions
from ..jobs.failures import Failures, status_codes
from ..jobs.job import Errors, Job, Result, Text, grid_columns
from ..jobs.populations import Arrangement, Group, Populations
from ..jobs.run import run_job
from ..values import check_values

GIVEN, UNREAD = "given ", "unread "
_STATUS_TYPE = f"U{st.WIDTH}"
# Text of any length. The mark lets xarray save a lazy array of it without computing it first.
ANY_TEXT = np.dtype(object, metadata={"element_type": str})


def _check_grid(name: str, stated: NDArray[Any], assumed: NDArray[Any]) -> None:
    compared = slice(None) if name == "open" else slice(-1)
    if (stated[compared] != assumed[compared]).any():
        raise OldAgeError(
            f"The cube's '{name}' shows that it is cut off or has a gap in the ages. If that is "
            f"meant, load it first: cube.assign_coords({name}=cube['{name}'].compute())."
        )


@dataclass(frozen=True)
class ChunkJob:
    """A job with all that it needs to know about the cube, small enough to send to a worker.

    Inputs are named by `inputs`. Those in `variables`, `open` and `n` have age last; the job's
    `along` dimensions, if the cube has them, are the last of the population axes.
    """

    job: Job
    grid: Grid
    variables: Sequence[str]
    inputs: Sequence[str]
    arrangement: Arrangement | None
    """Of the cells of the `along` dimensions, which are whole in every chunk."""
    ages: Ints | None = None
    """The ages of the result, once they are known."""
    ages_are_checked: bool = True

    def run(
        self, arrays: Sequence[NDArray[Any]], failures: Failures, describe: Callable[[Ints], str]
    ) -> tuple[Result, tuple[int, ...]]:
        """The result for the flattened populations, and their shape."""
        named = {name: np.asarray(a) for name, a in zip(self.inputs, arrays, strict=True)}
        for name, assumed in grid_columns(self.grid.widths).items():
            stated = named.pop(UNREAD + name, None)
            if stated is not None and self.ages_are_checked:
                _check_grid(name, stated.reshape(-1, assumed.size)[0], assumed)
        by_age = {*self.variables, "open", "n"}
        shape = np.broadcast_shapes(
            *(a.shape[: -1 if n in by_age else None] for n, a in named.items())
        )
        size = int(np.prod(shape))

        def flat(name: str) -> NDArray[Any]:
            tail = (self.grid.ages.size,) if name in by_age else ()
            return np.broadcast_to(named[name], shape + tail).reshape(size, *tail)

        columns = {name: flat(name).astype(float, copy=False) for name in self.variables}
        groups = self._groups(columns, *(flat(n) if n in named else None for n in ("open", "n")))
        failures.note(check_values(groups, describe))
        populations = Populations(
            groups=groups,
            sex=flat("sex"),
            year=flat("year"),
            describe=describe,
            arrangement=self._repeated(size),
            given={n.removeprefix(GIVEN): flat(n) for n in named if n.startswith(GIVEN)},
            inherited=status_codes(flat("status").astype(object)) if "status" in named else None,
            cautions=read_cautions(flat(CAUTION).astype(object)) if CAUTION in named else None,
        )
        result = run_job(populations, self.job, ages=self.ages, ragged="open" in named)
        unexplained = result.status != st.OK
        if populations.inherited is not None:
            unexplained &= populations.inherited == st.OK
        empty = np.flatnonzero(unexplained)
        for values in columns.values():
            empty = empty[np.isnan(values[empty]).all(axis=1)]
        result.status[empty] = st.NO_DATA
        failures.add_result(result, describe)
        return result, shape

    def _repeated(self, size: int) -> Arrangement | None:
        """The arrangement, once for each cell of the other dimensions."""
        if self.arrangement is None:
            return None
        copy, cell = np.divmod(np.arange(size), self.arrangement.series.size)
        repeated = self.arrangement.take(cell)
        return repeated._replace(series=copy * (cell.max() + 1) + repeated.series)

    def _groups(
        self, columns: dict[str, Floats], is_open: Bools | None, n: Floats | None
    ) -> list[Group]:
        """One group, or one for each set of ages that some populations have."""
        ages, widths = self.grid.ages, self.grid.widths
        everyone = np.arange(len(next(iter(columns.values()))))
        if is_open is None:
            return [Group(ages, widths, everyone, columns, self.grid.open_assumed)]
        top = last_true(is_open > 0)
        # Without an open group, a population with data is cut off; an empty one is absent.
        has_data = ~np.isnan(next(iter(columns.values()))[top < 0]).all(axis=1)
        top[top < 0] = np.where(has_data, -1, ages.size - 1)
        has_age = np.arange(ages.size) <= np.where(top < 0, ages.size, top)[:, None]
        if n is not None:  # Where others have single ages, a population may have a wider group.
            has_age &= (n > 0) | ~(n > 0).any(axis=1, keepdims=True)
        kinds = combine(top.size, [top + 1, *np.packbits(has_age, axis=1).T])
        groups = []
        for kind in range(count(kinds)):
            members = everyone[kinds == kind]
            own = as_index(np.flatnonzero(has_age[members[0]]))
            part = {name: values[as_index(members)][:, own] for name, values in columns.items()}
            ends = np.append(np.diff(ages[own]), 1.0 if top[members[0]] < 0 else np.inf)
            groups.append(Group(ages[own], ends, members, part))
        return groups

    def probe(self, like: Sequence[tuple[np.dtype[Any], bool]]) -> Result:
        """The result for one empty population, which shows the names, dtypes and ages."""
        arrays = []
        for name, (dtype, by_age) in zip(self.inputs, like, strict=True):
            blank = np.nan if name in self.variables or dtype.kind == "f" else np.zeros((), dtype)
            arrays.append(np.full((1, self.grid.ages.size) if by_age else 1, blank))
        silent = replace(self, job=replace(self.job, progress=None), ages_are_checked=False)
        return silent.run(arrays, Failures("ignore"), lambda _: "the cube")[0]

    def outputs(self, result: Result, shape: tuple[int, ...]) -> dict[str, NDArray[Any]]:
        """The result's arrays that have population axes, in the chunk's shape."""
        arrays = {n: a.reshape(*shape, -1) for n, a in result.by_age.items() if a.ndim == 2}
        for name, value in result.values.items():
            array = value
            if isinstance(value, Text):
                array = np.array(value.labels, ANY_TEXT if name == CAUTION else None)[value.codes]
            arrays[name] = array.reshape(shape)
        if self.job.with_status:
            texts = np.array(st.TEXTS, _STATUS_TYPE)
            arrays["status"] = texts.take(result.status).reshape(shape)
        if CAUTION in arrays:
            arrays[CAUTION] = arrays.pop(CAUTION)
        return arrays

    def compute(self, *arrays: NDArray[Any], errors: Errors) -> Any:
        """The function that dask calls for each chunk. It can raise, but nobody hears a warning."""
        failures = Failures(errors)
        result = self.run(arrays, failures, lambda members: f"{members.size} of a chunk")
        failures.report(quiet=True)
        outputs = tuple(self.outputs(*result).values())
        return outputs if len(outputs) > 1 else outputs[0]
