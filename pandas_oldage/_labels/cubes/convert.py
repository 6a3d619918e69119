"""From a frame to a cube, and back."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..._errors import OldAgeError, warn
from ..._numerics import status as st
from ..._numerics.arrays import Ints
from ..._wording import option
from ..findings import LABELS, keys_of_result
from ..frames.frame import Table, flat_columns, key_candidates, read_frame
from ..frames.keys import Columns, Keys, codes_of, combine, count, find_populations
from ..frames.series import cut_series, date_marks
from ..jobs.caution import CAUTION
from ..jobs.job import By
from ..parsing.columns import MEASURES, recognise
from ..tidy import dense_result

_MAX_CELLS = 10**9


def _plain(column: "pd.Series[Any]") -> Any:
    """A column in a dtype that netCDF can store."""
    if isinstance(column.dtype, np.dtype) and column.dtype != object:
        return column.to_numpy()
    values = column.astype(object).infer_objects()
    if values.dtype.kind in "biufM":
        return values.to_numpy()
    if pd.api.types.is_numeric_dtype(column.dtype):
        return column.to_numpy(dtype=float, na_value=np.nan)
    codes, distinct = pd.factorize(values)
    return np.array([*map(str, distinct), np.nan], dtype=object)[codes]


def _axes(keys: Keys) -> tuple[dict[Hashable, Any], dict[Hashable, Ints]]:
    """Coordinates, and each population's place on each dimension.

    A key that another one determines, such as a country's code, is a coordinate along that one.
    So is a remark on some years, which as a dimension would cut each series in two.
    """
    coords: dict[Hashable, Any] = {}
    places: dict[Hashable, Ints] = {}
    marks = date_marks(keys)
    codes = {name: keys.joint([name]) for name in keys.frame if name not in marks}
    fixed = [name for name in ("year", "sex") if name in codes]
    for name in [
        *fixed,
        *sorted(codes.keys() - set(fixed), key=lambda n: (-codes[n].max(), list(codes).index(n))),
    ]:
        hosts = [
            dim
            for dim in places
            if name not in fixed
            and codes[name].max() > 0
            and (
                keys.restates(name, str(dim))
                if dim in fixed
                else combine(len(keys), [codes[dim], codes[name]]).max() == codes[dim].max()
            )
        ]
        dim = hosts[0] if hosts else name
        places.setdefault(dim, codes[dim])
        first = np.unique(codes[dim], return_index=True)[1]
        labels = _plain(keys.frame[name].take(first))
        # Text of fixed width can be saved without computing it, once chunking has made it lazy.
        is_text = dim != name and labels.dtype == object and not pd.isna(labels).any()
        coords[name] = ((dim,), labels.astype(str) if is_text else labels)
    places = {name: places[name] for name in keys.frame if name in places}
    for name in marks:
        follows_year = count(keys.joint(["year", name])) == count(codes["year"])
        rows = (
            np.unique(codes["year"], return_index=True)[1] if follows_year else np.arange(len(keys))
        )
        on: dict[Hashable, Ints] = {"year": codes["year"][rows]} if follows_year else places
        coords[name] = _scatter(_plain(keys.frame[name].take(rows)), on, name)
    return coords, places


def _blanks(shape: tuple[int, ...], dtype: np.dtype[Any], name: Hashable) -> Any:
    """An array of missing values. Whole numbers become floats."""
    text = st.TEXTS[st.NO_DATA] if name == "status" else ""
    blank = {"b": False, "O": text, "M": np.datetime64("NaT", "s")}.get(dtype.kind, np.nan)
    return np.full(shape, blank, float if dtype.kind in "iu" else dtype)


def _scatter(values: Any, places: Mapping[Hashable, Ints], name: Hashable) -> Any:
    """Values by population, or by population and age, on the cube's axes, with age first."""
    shape = tuple(int(place.max()) + 1 for place in places.values())
    if np.prod(shape, dtype=float) * values[:1].size > max(_MAX_CELLS, values.size):
        raise OldAgeError(
            f"A cube over {', '.join(map(str, places))} would be huge and nearly empty. "
            f"Select fewer populations, or name the real keys with {option('by')}."
        )
    full = shape + values.shape[1:]
    is_whole = np.prod(shape) == len(values)
    cube = np.empty(full, values.dtype) if is_whole else _blanks(full, values.dtype, name)
    cube[tuple(places.values())] = values if places else values[0]
    if values.ndim == 1:
        return tuple(places), cube
    return ("age", *places), np.moveaxis(cube, -1, 0)


def _results_to_cube(columns: Columns, by: By) -> xr.Dataset:
    """A result with a row for each population. Its keys stand before its first finding."""
    names = list(columns)
    roles = {role: name for role, name in recognise(names).items() if role in ("year", "sex")}
    before = keys_of_result(names)
    labels = [n for n in LABELS if n in columns]
    possible = {n: c for n, c in columns.items() if n in before + labels or n in roles.values()}
    candidates, required = key_candidates(columns if by is not None else possible, roles, by)
    size = len(columns[names[0]])
    required |= candidates.keys() - set(labels)
    group = combine(size, (codes_of(candidates[name]) for name in required))
    for name in (name for name in labels if name in candidates):
        split = combine(size, [group, codes_of(candidates[name])])
        if split.max() > group.max():
            group, required = split, required | {name}
    chosen = {name: column for name, column in candidates.items() if name in required}
    keys, _, sizes, order = find_populations(chosen, required, np.zeros(size, np.uint8))
    if order is None or sizes.max() > 1:
        raise OldAgeError(
            f"There are duplicate rows for {keys.describe(np.flatnonzero(sizes > 1))}. "
            f"Name the keys with {option('by')}."
        )
    coords, places = _axes(keys)
    data = {
        name: _scatter(_plain(column.take(order)), places, name)
        for name, column in columns.items()
        if name not in keys.frame and name not in roles.values()
    }
    return xr.Dataset(data, coords)


def _by_age(table: Table, name: Hashable, ages: Ints) -> tuple[Any, bool]:
    """A column that no method reads, by population and age; and whether it varies with age."""
    column = _plain(table.others[name])
    shape = len(table.keys), ages.size
    is_whole = all(group.ages.size == ages.size for group in table.groups)
    array = np.empty(shape, column.dtype) if is_whole else _blanks(shape, column.dtype, name)
    varies = False
    for group, rows in zip(table.groups, table.rows, strict=True):
        cells = column[rows]
        array[np.ix_(group.members, np.searchsorted(ages, group.ages))] = cells
        missing = pd.isna(cells)
        varies |= bool(((cells != cells[:, -1:]) & ~(missing & missing[:, -1:])).any())
    return array, varies


def frame_to_cube(frame: pd.DataFrame, by: By = None) -> xr.Dataset:
    """Keys become dimensions and columns variables. Combinations that do not occur are NaN."""
    if CAUTION in frame and frame[CAUTION].hasnans:
        frame = frame.assign(
            caution=frame[CAUTION].astype(object).where(frame[CAUTION].notna(), "")
        )
    columns = flat_columns(frame)
    unlabelled = [name for name in columns if name not in LABELS]
    if len(frame) and "status" in columns and "age" not in recognise(unlabelled):
        return _results_to_cube(columns, by)
    table = read_frame(frame, by=by, load=MEASURES)
    dense = dense_result(table)
    ages = dense.ages
    assert ages is not None
    for group in table.groups:
        if not np.array_equal(group.ages, ages[ages >= group.ages[0]][: group.ages.size]):
            raise OldAgeError(
                f"A cube has one age axis, but {table.keys.describe(group.members)} have other "
                "age groups than the rest. Make a cube for each set of groups."
            )
    if notes := table.notes + (cut_series(table.keys) if "exposure" in dense.by_age else []):
        warn(" ".join(notes))
    coords, places = _axes(table.keys)
    by_age: dict[Any, Any] = dict(dense.by_age)
    values = {}
    for name in (name for name in table.others if name in frame.columns):
        array, varies = _by_age(table, name, ages)
        if varies:
            by_age[name] = array
        else:
            values[name] = _plain(table.of_each(name))
    coords["age"] = ages
    if "n" in by_age:
        coords["n"] = ("age", np.fmin.reduce(by_age.pop("n"), axis=0))
    if (by_age["open"] == by_age["open"][0]).all():
        coords["open"] = ("age", by_age.pop("open")[0])
    data = {n: _scatter(array, places, n) for n, array in {**by_age, **values}.items()}
    return xr.Dataset(data, coords)


def cube_to_frame(obj: xr.Dataset | xr.DataArray) -> pd.DataFrame:
    """A long frame, without the empty cells that only complete the cube."""
    data = obj if isinstance(obj, xr.Dataset) else obj.to_dataset(name=obj.name or "mx")
    data = data.compute()
    dims = [
        d for d in dict.fromkeys(d for v in data.data_vars.values() for d in v.dims) if d != "age"
    ]
    by_age = ["age"] if "age" in data.dims else []
    numbers = [
        v for v in data.data_vars.values() if v.dtype.kind == "f" and set(by_age) <= set(v.dims)
    ]
    exists = xr.DataArray(not numbers)
    for variable in numbers:
        exists = exists | variable.notnull().any(by_age)
    if "status" in data:
        exists = data["status"] != st.TEXTS[st.NO_DATA]
    if by_age and "open" in data.variables and data["open"].ndim > 1:
        exists = exists & (data["open"].cumsum("age") - data["open"].astype(int) == 0)
        if "n" in data.variables and data["n"].ndim > 1:
            exists = exists & ((data["n"] > 0) | ~(data["n"] > 0).any("age"))
    sizes = {dim: data.sizes[dim] for dim in [*dims, *by_age]}
    keep = exists.variable.set_dims(sizes).values.ravel()
    keys = [n for n, c in data.coords.items() if "age" not in c.dims and set(c.dims) <= set(sizes)]
    grid = [n for n in ("n", "open") if n in data.variables]
    names = [
        *dims,
        *keys,
        *by_age,
        *grid,
        *(n for n in data.coords if "age" in data[n].dims),
        *data.data_vars,
    ]
    return pd.DataFrame(
        {
            name: data[name].variable.set_dims(sizes).values.ravel()[keep]
            for name in dict.fromkeys(names)
        }
    )
