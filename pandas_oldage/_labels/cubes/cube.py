"""A user's Dataset or DataArray becomes a cube with canonical names and a clean age axis."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import TOTAL
from ..frames.frame import age_bounds
from ..frames.grid import Grid, GridFault, resolve_grid
from ..frames.keys import Keys
from ..frames.series import is_place, keys_of
from ..frames.spare_rows import ABOVE_OPEN, UnknownAges, check_repeats
from ..jobs.caution import CAUTION
from ..jobs.job import Axis
from ..parsing.ages import BARE, MAX_AGE, REST
from ..parsing.columns import COUNTS, GROWTH, INPUTS, measure_named, recognise
from ..parsing.sexes import parse_sexes
from ..parsing.years import parse_years

_LAZY_UNKNOWN = "Counts of unknown age were left out; tidy(unknown='spread') keeps them."


class Along(NamedTuple):
    """Some dimensions of a cube, and the keys on them, of which `spare` only number the cells."""

    sizes: dict[Hashable, int]
    keys: Keys
    spare: list[Hashable]


@dataclass(frozen=True)
class Cube:
    """A parsed cube. Nothing lazy has been computed."""

    data: xr.Dataset
    """The numeric variables, the coordinates, `status`, and `open` and `n` if they vary."""
    variables: list[str]
    grid: Grid
    sex: xr.DataArray
    year: xr.DataArray
    notes: list[str]
    unread: Mapping[str, xr.Variable]
    """`open` and `n` along age, where they are lazy and so the grid had to be assumed."""

    @property
    def dims(self) -> tuple[Hashable, ...]:
        """The dimensions, in the order of the user's variables."""
        return tuple(dict.fromkeys(d for name in self.variables for d in self.data[name].dims))

    def keys_along(self, axes: Sequence[Axis]) -> Along:
        """The dimensions that a job's axes lie on, and their labels with a row for each cell."""
        data = self.data
        known = [n for n in dict.fromkeys([*data.dims, *data.coords]) if "age" not in data[n].dims]
        names = [name for axis in axes for name in keys_of(axis, known)]
        sizes = {dim: data.sizes[dim] for name in names for dim in data[name].dims}
        labels, spare = list(names), []
        for name in (name for name in known if name in data.coords and name not in names):
            dims = data[name].dims
            is_stacked = isinstance(data.indexes.get(name), pd.MultiIndex)
            if not dims or not set(dims) <= sizes.keys() or (is_stacked and name in dims):
                continue
            # A coordinate that only describes the years or the sexes does not keep them apart.
            described = [k for k in ("year", "sex") if k in names and data[k].dims == dims]
            is_remark = described and not is_stacked and not is_place(name)
            if is_remark and any(_labels(data[key]).is_unique for key in described):
                continue
            labels.append(name)
            spare += [name] if is_remark and name in dims else []

        def flat(array: xr.DataArray) -> Any:
            cells = (
                array if set(array.dims) <= sizes.keys() else array[dict.fromkeys(array.dims, 0)]
            )
            return cells.variable.set_dims(sizes).values.ravel()

        sex, year = flat(self.sex), flat(self.year)
        frame = pd.DataFrame({name: flat(data[name]) for name in labels}, index=range(sex.size))
        return Along(sizes, Keys(frame, sex, year), spare)


def _labels(array: xr.DataArray) -> "pd.Series[Any]":
    return pd.Series(array.to_index() if array.ndim == 1 else np.ravel(array.values))


def _like(array: xr.DataArray, values: Any) -> xr.Variable:
    return xr.Variable(array.dims, np.asarray(values).reshape(array.shape), array.attrs)


def canonical_coordinates(data: xr.Dataset) -> tuple[xr.Dataset, xr.DataArray, xr.DataArray]:
    """The cube with canonical labels for `sex` and `year`, the codes for sex, and the times."""
    sex, year = xr.DataArray(TOTAL), xr.DataArray(np.nan)
    if "sex" in data.dims and "sex" not in data.coords:
        raise OldAgeError("The dimension 'sex' has no labels. Add them with assign_coords.")
    if "year" in data.dims and "year" not in data.coords:
        raise OldAgeError("The dimension 'year' has no labels. Add them with assign_coords.")
    if "sex" in data.coords:
        labels, codes = parse_sexes(_labels(data["sex"]))
        sex = xr.DataArray(_like(data["sex"], codes))
        if labels.tolist() != _labels(data["sex"]).tolist():
            data = data.assign_coords(sex=_like(data["sex"], labels.to_numpy(dtype=object)))
    if "year" in data.coords:
        labels, time, mark = parse_years(_labels(data["year"]))
        year = xr.DataArray(_like(data["year"], time))
        if mark.any():
            begins = (mark == 1) | (np.append(0, mark[:-1]) == -1)
            data = data.assign_coords(territory=_like(year, 1 + np.cumsum(begins)))
        elif labels.dtype.kind == "i" and data["year"].dtype.kind in "OUST":
            data = data.assign_coords(year=_like(data["year"], labels))
    for name in ("year", "sex"):
        if name in data.indexes and data.indexes[name].has_duplicates:
            raise OldAgeError(f"The dimension '{name}' has duplicate labels. Drop or sum them.")
    return data, sex, year


def _canonical_names(
    obj: xr.Dataset | xr.DataArray, mapping: Mapping[str, Hashable] | None
) -> xr.Dataset:
    if isinstance(obj, xr.DataArray):
        obj = obj.to_dataset(name=measure_named(obj.name))
    roles = recognise(dict.fromkeys([*obj.variables, *obj.dims]), mapping)
    displaced = [role for role, name in roles.items() if role != name and role in obj.variables]
    data = obj.drop_vars([name for name in displaced if name not in roles.values()])
    data = data.rename({name: role for role, name in roles.items() if name != role})
    data = data.set_coords([name for name in ("age", "year", "sex") if name in data.data_vars])
    if "age" not in data.coords or data["age"].ndim != 1:
        raise OldAgeError(
            f"The cube has no dimension 'age' with labels among {listing(list(obj.dims))}. "
            "Map it with tidy(age=...), or add labels with assign_coords."
        )
    if 0 in data.sizes.values():
        raise OldAgeError("The cube is empty. Check the selection that made it.")
    return data if "age" in data.dims else data.swap_dims({data["age"].dims[0]: "age"})


def read_cube(
    obj: xr.Dataset | xr.DataArray,
    *,
    load: Collection[str] = INPUTS,
    mapping: Mapping[str, Hashable] | None = None,
    spread_unknown: bool = False,
) -> Cube:
    """Check the labels of a cube. Its values are checked when they are computed."""
    data, sex, year = canonical_coordinates(_canonical_names(obj, mapping))
    for name in (name for name in GROWTH if name in data and "age" not in data[name].dims):
        data = data.assign({name: data[name].expand_dims(age=data.sizes["age"])})
    variables = [name for name in load if name in data.variables and "age" in data[name].dims]
    if not variables:
        raise OldAgeError(
            f"The cube has no 'deaths', 'exposure' or 'mx' by age among "
            f"{listing(list(data.data_vars))}. Map them with tidy(deaths=..., exposure=...)."
        )
    if wrong := [name for name in variables if data[name].dtype.kind not in "fiu"]:
        raise OldAgeError(f"{listing(wrong)} must hold numbers. Convert with astype(float).")

    by_age = [n for n in ("age", "open", "n") if n in data.variables and data[n].dims == ("age",)]
    # Chunking a cube makes these two lazy. They are then checked when it is computed.
    unread = {n: data[n].variable for n in by_age[1:] if data[n].chunks is not None}
    known = [n for n in by_age if n not in unread]
    low, high = age_bounds({n: _labels(data[n]) for n in known}, {n: n for n in known})
    ragged = "open" in data.variables and "open" not in by_age and "age" in data["open"].dims
    if "n" in unread or ("n" in data.variables and "n" not in by_age and ragged):
        rising = (low[1:] > low[:-1]) & (low[1:] <= MAX_AGE) & (high[:-1] == BARE)
        high[:-1] = np.where(rising, low[1:], high[:-1])
    try:
        grid = resolve_grid(low, high, top_is_closed="open" in known or bool((high >= REST).any()))
    except GridFault as fault:
        raise OldAgeError(f"{fault.kind}. Dimension 'age': {fault.where}.") from None
    per_population = [
        n for n in ("open", "n") if ragged and n in data.variables and n not in by_age
    ] + [n for n in ("status", CAUTION) if n in data.data_vars]
    data = data.reset_coords([n for n in (*variables, *per_population) if n in data.coords])
    data = data[[*variables, *per_population]].drop_vars(by_age[1:], errors="ignore")
    notes: list[str] = []
    if not np.array_equal(grid.used, np.arange(low.size)):
        data, notes = _without_spare_ages(data, grid, spread_unknown)
    data = data.assign_coords(age=xr.Variable("age", grid.ages, data["age"].attrs))
    grid = grid._replace(open_assumed=grid.open_assumed and not ragged and "open" not in unread)
    unread = {name: variable[grid.used] for name, variable in unread.items()}
    return Cube(data, variables, grid, sex, year, notes, unread)


def _without_spare_ages(data: xr.Dataset, grid: Grid, spread: bool) -> tuple[xr.Dataset, list[str]]:
    used, unknown, notes = data.isel(age=grid.used), UnknownAges(False), []
    counts = [name for name in COUNTS if name in data]
    if grid.above and not counts:
        raise OldAgeError(f"{ABOVE_OPEN}. Dimension 'age': above {grid.ages[-1]}+.")
    if grid.above and any(data[name].chunks is not None for name in counts):
        notes.append(f"Ages above the open group, {grid.ages[-1]}+, were left out as parts of it.")
    for name in counts:
        if spread:
            total = used[name].sum("age")
            extra = data[name].isel(age=grid.unknown).sum("age")
            used[name] = used[name] * (1 + (extra / total.where(total > 0)).fillna(0))
        if data[name].chunks is not None:
            if grid.unknown and not spread:
                notes.append(_LAZY_UNKNOWN)
            continue
        values = (
            data[name].transpose(..., "age").values.reshape(-1, data.sizes["age"]).astype(float)
        )
        try:
            check_repeats(
                grid, np.arange(values.size).reshape(values.shape), {name: values.ravel()}
            )
        except GridFault as fault:
            raise OldAgeError(f"{fault.kind}. Dimension 'age': {fault.where}.") from None
        if not spread:
            unknown.settle(name, values[:, grid.used], values[:, grid.unknown])
    return used, [*dict.fromkeys(notes), *unknown.notes()]
