"""Running jobs on a cube, at once or lazily, and laying their results out as a Dataset."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Ints
from ..findings import names_beside
from ..frames.series import arrange, history_notes
from ..jobs.caution import CAUTION
from ..jobs.failures import Failures
from ..jobs.job import By, Errors, Job, Result
from ..jobs.per_population import align, as_number, keyed_values
from .chunks import ANY_TEXT, GIVEN, UNREAD, ChunkJob
from .cube import Cube, canonical_coordinates, read_cube
from .names import renaming_notes, with_own_names

_NEW_AGE = "age of the result"


def _given(option: str, value: Any, cube: Cube) -> xr.Variable:
    """A per-population option on the cube's own labels; NaN where it has no value."""
    number = as_number(option, value)
    if number is not None:
        return xr.Variable((), number)
    data = cube.data
    if isinstance(value, xr.Dataset) and option in value:
        value = value[option]
    if isinstance(value, xr.DataArray) and set(value.dims) <= set(cube.dims) - {"age"}:
        value = canonical_coordinates(value.to_dataset(name="value"))[0]["value"]
        labels = {
            d: data.indexes[d] for d in value.dims if d in value.indexes and d in data.indexes
        }
        if any(not index.isin(value.indexes[d]).any() for d, index in labels.items()):
            raise OldAgeError(f"{option}= matches no population. Check its coordinates.")
        value = value.reindex({d: i for d, i in labels.items() if not i.equals(value.indexes[d])})
        if wrong := [d for d in value.dims if value.sizes[d] != data.sizes[d]]:
            raise OldAgeError(f"{option}= has no labels for {listing(wrong)}, and another size.")
        return xr.Variable(value.dims, value.data.astype(float))
    coords = {n: c for n, c in data.coords.items() if c.ndim <= 1 and "age" not in c.dims}
    shared, _ = keyed_values(option, value, {n: np.ravel(c.values) for n, c in coords.items()})
    sizes = {d: data.sizes[d] for name in shared for d in coords[name].dims}
    keys = {name: coords[name].variable.set_dims(sizes).values.ravel() for name in shared}
    frame = pd.DataFrame(keys, index=pd.RangeIndex(int(np.prod(list(sizes.values())))))
    return xr.Variable(tuple(sizes), align(option, value, frame).reshape(tuple(sizes.values())))


def _inputs(cube: Cube, job: Job) -> dict[str, xr.Variable]:
    data = cube.data
    inputs = {str(name): array.variable for name, array in data.data_vars.items()}
    for name in inputs.keys() & {"status", CAUTION}:
        inputs[name] = inputs[name].isel(age=-1, missing_dims="ignore")
    inputs |= {UNREAD + name: variable for name, variable in cube.unread.items()}
    inputs |= {"sex": cube.sex.variable, "year": cube.year.variable}
    return inputs | {GIVEN + n: _given(n, v, cube) for n, v in job.given.items() if v is not None}


def _describer(cube: Cube, dims: Sequence[Hashable]) -> Callable[[Ints], str]:
    def describe(members: Ints) -> str:
        if not dims:
            return "the table"
        places = np.unravel_index(members[:8], [cube.data.sizes[d] for d in dims])
        labels = [
            [f"{d}={v}" for v in cube.data[d].values[p]] for d, p in zip(dims, places, strict=True)
        ]
        return listing([", ".join(row) for row in zip(*labels, strict=True)], members.size, "; ")

    return describe


def _eagerly(
    task: ChunkJob,
    inputs: Mapping[str, xr.Variable],
    cube: Cube,
    dims: list[Hashable],
    failures: Failures,
) -> tuple[Result, dict[str, xr.Variable]]:
    arrays = [
        v.set_dims([*dims, "age"] if "age" in v.dims else dims).values for v in inputs.values()
    ]
    result, shape = task.run(arrays, failures, _describer(cube, dims))
    # The fast path spares xarray a search for dates among the texts.
    return result, {
        name: xr.Variable([*dims, "age"] if name in result.by_age else dims, array, fastpath=True)
        for name, array in task.outputs(result, shape).items()
    }


def _chunked(variable: xr.Variable, chunks: Mapping[Hashable, Any]) -> xr.Variable:
    wanted = {dim: chunks.get(dim, -1) for dim in variable.dims}
    if variable.chunks is None:
        return variable.chunk(wanted)
    # For text of any length, xarray's own method computes an element to see whether it is a date.
    return variable.copy(data=variable.data.rechunk(tuple(wanted.values())))


def _lazily(
    task: ChunkJob,
    inputs: Mapping[str, xr.Variable],
    probe: Result,
    along: Mapping[Hashable, int],
    errors: Errors,
) -> dict[str, xr.Variable]:
    whole: dict[Hashable, Any] = dict.fromkeys([*along, "age"], -1)
    lead = next(v for v in inputs.values() if v.chunks is not None)
    if any(len(lead.chunksizes.get(dim, ())) > 1 for dim in whole):
        # Joining chunks along these axes must not make each chunk as large as the cube.
        wanted = {dim: whole.get(dim, "auto") for dim in lead.dims}
        lead = lead.chunk(wanted) if lead.nbytes > 2**27 else lead
    chunks = {**lead.chunksizes, **whole}
    arrays, core = [], []
    for variable in inputs.values():
        variable = variable.set_dims({**variable.sizes, **along})
        arrays.append(_chunked(variable, chunks))
        core.append([*along, "age"] if "age" in variable.dims else list(along))
    outputs = task.outputs(probe, (1,))
    results = xr.apply_ufunc(
        partial(
            replace(task, job=replace(task.job, progress=None, given={})).compute, errors=errors
        ),
        *arrays,
        input_core_dims=core,
        output_core_dims=[
            [*along, _NEW_AGE] if n in probe.by_age else list(along) for n in outputs
        ],
        dask="parallelized",
        output_dtypes=[array.dtype for array in outputs.values()],
        dask_gufunc_kwargs={
            "output_sizes": {_NEW_AGE: probe.ages.size} if probe.ages is not None else {}
        },
        keep_attrs=False,
    )
    return {
        name: xr.Variable(["age" if d == _NEW_AGE else d for d in variable.dims], variable.data)
        for name, variable in zip(outputs, results if len(outputs) > 1 else [results], strict=True)
    }


def _run(cube: Cube, job: Job, failures: Failures, errors: Errors) -> xr.Dataset:
    inputs = _inputs(cube, job)
    along, keys, spare = cube.keys_along(job.axes)
    task = ChunkJob(job, cube.grid, cube.variables, list(inputs), arrange(keys, job.axes, spare))
    if any(variable.chunks is not None for variable in inputs.values()):
        result = task.probe([(v.dtype, "age" in v.dims) for v in inputs.values()])
        variables = _lazily(replace(task, ages=result.ages), inputs, result, along, errors)
    else:
        dims = [*(dim for dim in cube.dims if dim != "age" and dim not in along), *along]
        result, variables = _eagerly(task, inputs, cube, dims, failures)

    coords: dict[Hashable, Any] = {n: c for n, c in cube.data.coords.items() if "age" not in c.dims}
    clashes = [name for name in coords if name in variables]
    if indexed := [name for name in clashes if name in cube.data.indexes]:
        raise OldAgeError(f"The coordinate {indexed[0]!r} has the name of a result. Rename it.")
    renamed = names_beside(clashes)
    coords = {
        renamed.get(n, n): c.variable for n, c in coords.items() if n in renamed or n not in clashes
    }
    if result.ages is not None:
        coords["age"] = xr.Variable("age", result.ages, cube.data["age"].attrs)
        shared = {n: xr.Variable("age", a) for n, a in result.by_age.items() if a.ndim == 1}
        # As coordinates, these two stay with a single variable that is taken from the result.
        coords |= {name: shared.pop(name) for name in ("n", "open") if name in shared}
        variables |= shared
    ordered = {n: v.transpose(*cube.dims, missing_dims="ignore") for n, v in variables.items()}
    return xr.Dataset(ordered, coords)


def run_on_cube(
    obj: xr.Dataset | xr.DataArray,
    names: Sequence[str],
    jobs: Mapping[tuple[Any, ...], Job],
    by: By,
    errors: Errors,
    *,
    keep_names: bool = False,
) -> xr.Dataset:
    """Run each job, and stack the results along the new dimensions `names`."""
    failures = Failures(errors)
    if by is not None:
        raise OldAgeError("by= is for frames. In a cube every dimension but age is a key.")
    cube = read_cube(obj)
    failures.note(cube.notes)
    if any("year" in job.axes for job in jobs.values()):
        _, keys, spare = cube.keys_along(["year"])
        failures.note(history_notes(keys, jobs.values(), cube.variables, spare))
    if clash := [name for name in names if name in cube.dims]:
        raise OldAgeError(f"The dimension {clash[0]!r} has the name of a result. Rename it.")
    parts = {labels: _run(cube, job, failures, errors) for labels, job in jobs.items()}
    if any(CAUTION in part for part in parts.values()):
        blank = xr.Variable((), np.array("", ANY_TEXT))
        parts = {k: p if CAUTION in p else p.assign(caution=blank) for k, p in parts.items()}
    result = _stack(parts, names)
    failures.note([] if keep_names else renaming_notes(obj, result))
    failures.report()
    return with_own_names(obj, result) if keep_names else result


def _stack(parts: Mapping[tuple[Any, ...], xr.Dataset], names: Sequence[str]) -> xr.Dataset:
    if not names:
        return parts[()]
    labels = list(dict.fromkeys(key[0] for key in parts))
    layers = [
        _stack({key[1:]: part for key, part in parts.items() if key[0] == label}, names[1:])
        for label in labels
    ]
    layers = [layer.drop_vars(names[0], errors="ignore") for layer in layers]
    stacked = xr.concat(
        layers, names[0], data_vars="all", coords="different", compat="equals", join="outer"
    )
    return stacked.assign_coords({names[0]: labels})
