"""Summing counts over keys, such as years or cohorts, in frames and cubes."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import OldAgeError, listing, warn
from .._numerics.arrays import TOTAL, Bools, Floats, Ints
from .._wording import call, option
from .cubes.chunks import ANY_TEXT
from .cubes.names import renaming_notes, with_own_names
from .frames.frame import Table, read_frame
from .frames.frame_jobs import to_frame
from .frames.keys import Keys, codes_of, combine
from .jobs.caution import CAUTION, merged, read_cautions
from .jobs.job import By
from .jobs.populations import Group
from .jobs.regrid import between_censuses, censuses_of, edges_of, regrid
from .parsing.columns import CENSUSES, GROWTH, SUMMED, recognise
from .tidy import dense_result, tidy_cube
from .values import check_values

_SUMMED = (*SUMMED, "at_risk")
_TIMES = ("year", "cohort")


def _keys_to_pool(over: By, keys: Sequence[Hashable], width: int | None) -> list[Hashable]:
    if over is None:
        names: list[Any] = [name for name in _TIMES if name in keys]
        if len(names) != 1:
            raise OldAgeError(
                f"Name what to pool with {option('over')}. The keys are: {listing(keys)}."
            )
    else:
        names = list(over) if isinstance(over, list | tuple) else [over]
        roles = {name: role for role, name in recognise(names).items()}
        names = list(dict.fromkeys(n if n in keys else roles.get(n, n) for n in names))
    if not names or any(name not in keys for name in names):
        raise OldAgeError(
            f"{option('over', over)} must name keys, and these are: {listing(keys) or 'none'}. "
            f"To pool ages, use {call('collapse')}."
        )
    if width is not None and len(names) > 1:
        raise OldAgeError(
            f"{option('width')} needs a single key in {option('over')}, such as 'year'."
        )
    return names


def _counts(columns: Mapping[Any, Any]) -> dict[str, Any]:
    """The counts among arrays or variables, with deaths from rates where there are none."""
    counts = {name: columns[name] for name in _SUMMED if name in columns}
    if "deaths" not in counts and "mx" in columns and "exposure" in counts:
        exposure, mx = counts["exposure"], columns["mx"]
        rate = xr.where(exposure == 0, 0.0, xr.where(mx == np.inf, np.nan, mx))
        counts = {"deaths": rate * exposure, **counts}
    if not counts or ("mx" in columns and len(counts) == 1):
        raise OldAgeError(
            "Rates and life tables cannot be pooled without counts. Add the column 'exposure'."
        )
    return counts


def _keeps_growth(columns: Collection[Any], names: list[Hashable], skip: bool) -> bool:
    """Two censuses can be summed over regions or sexes, but not over intervals."""
    return set(CENSUSES) <= set(columns) and not skip and not set(names) & set(_TIMES)


def _as_censuses(columns: Mapping[Any, Any]) -> list[Any]:
    """What to sum: each census, and the years between them with a 1 to average those by."""
    exposure, rate, span = (columns[name] for name in CENSUSES)
    return [*censuses_of(exposure, rate, span), span + 0 * exposure, 1 + 0 * exposure]


def _spans(labels: Any, name: Hashable, width: int) -> tuple[Ints, list[str]]:
    """Groups of `width` years from multiples of it, labelled by the years that each has."""
    years = pd.to_numeric(pd.Series(labels), errors="coerce").to_numpy(float, na_value=np.nan)
    if not ((years % 1 == 0) & (np.abs(years) < 10**4)).all():
        raise OldAgeError(f"{option('width')} needs whole years in {name!r}.")
    codes = codes_of(pd.Series(years // width))
    ranges = pd.Series(years.astype(int)).groupby(codes).agg(["min", "max"])
    return codes, [f"{first}-{last}" for first, last in ranges.to_numpy()]


def _check_sexes(is_total: Bools) -> None:
    if is_total.any() and not is_total.all():
        raise OldAgeError("Pooling the sexes with their total counts people twice. Drop the total.")


def _pooled_keys(keys: Keys, names: list[Hashable], width: int | None) -> tuple[Keys, Ints]:
    """The keys that remain, and for each population the one that it joins."""
    codes = {name: combine(len(keys), [keys.codes(name)]) for name in keys.frame}

    def renames(other: Hashable, name: Hashable) -> bool:
        """Whether a key, such as a country's code, is only another label for a pooled one."""
        joint = combine(len(keys), [codes[other], codes[name]]).max()
        same = 0 < joint == codes[other].max() == codes[name].max()
        return bool(same) and other not in ("sex", "territory", *_TIMES)

    kept = {
        other: code
        for other, code in codes.items()
        if not any(other == name or renames(other, name) for name in names)
    }
    frame = keys.frame
    if width is not None:
        kept[names[0]], labels = _spans(frame[names[0]], names[0], width)
        frame = frame.copy()
        frame[names[0]] = pd.Series(labels).array.take(kept[names[0]])
    frame = frame[[name for name in frame if name in kept]]
    target = combine(len(keys), (kept[name] for name in frame))
    return Keys(frame, keys.sex, keys.year).take(np.unique(target, return_index=True)[1]), target


def _shared_edges(groups: Collection[Group]) -> Floats:
    """The finest age groups that split none of any population's own."""
    grids = [edges_of(group) for group in groups]
    edges = np.unique(np.concatenate(grids))
    for own in grids:
        edges = edges[np.isin(edges, own) | (edges < own[0]) | (edges > own[-1])]
    return edges


def _sum(values: Floats, into: Ints, skip: bool) -> Floats:
    """Values of shape (population, count, age), summed for each code in `into`."""
    order = np.argsort(into, kind="stable")
    values, starts = values[order], np.flatnonzero(np.diff(into[order], prepend=-1))
    missing = np.isnan(values)
    left_out = missing.any(1, keepdims=True) if skip else missing.all((1, 2), keepdims=True)
    total = np.add.reduceat(np.where(left_out, 0.0, values), starts)
    return np.where(np.logical_and.reduceat(left_out, starts), np.nan, total)


def pool_frame(
    frame: pd.DataFrame, over: By, *, width: int | None, skip: bool, by: By
) -> pd.DataFrame:
    """Populations on different age grids are pooled on the groups that they share."""
    table = read_frame(frame, by=by)
    names = _keys_to_pool(over, list(table.keys.frame), width)
    if "sex" in names:
        _check_sexes(table.keys.sex == TOTAL)
    keys, target = _pooled_keys(table.keys, names, width)
    counts = [_counts(group.columns) for group in table.groups]
    with_growth = _keeps_growth(table.groups[0].columns, names, skip)
    draws_on = np.zeros((len(keys), len(table.groups)), bool)
    for number, group in enumerate(table.groups):
        draws_on[target[group.members], number] = True
    pooled, empty = [], []
    for mixture in np.unique(draws_on, axis=0):
        members = np.flatnonzero((draws_on == mixture).all(axis=1))
        edges = _shared_edges([table.groups[number] for number in np.flatnonzero(mixture)])
        parts, censuses, sources = [], [], []
        for number in np.flatnonzero(mixture).tolist():
            group = table.groups[number]
            rows = np.isin(target[group.members], members)
            own = {name: values[rows] for name, values in counts[number].items()}
            own |= {name: group.columns[name][rows] for name in GROWTH if with_growth}
            own = regrid(edges_of(group), own, edges, as_censuses=True)
            parts.append(np.stack([own[name] for name in counts[0]], axis=1))
            censuses += [np.stack(_as_censuses(own), axis=1)] if with_growth else []
            sources.append(group.members[rows])
        values, source = np.concatenate(parts), np.concatenate(sources)
        empty.append(source[np.isnan(values).all(axis=(1, 2))])
        sums = dict(zip(counts[0], _sum(values, target[source], skip).swapaxes(0, 1), strict=True))
        if with_growth:
            totals = _sum(np.concatenate(censuses), target[source], False)
            first, second, span, number = totals.swapaxes(0, 1)
            sums |= between_censuses(first, second, span / number, sums["exposure"])
        pooled.append(Group(edges[:-1].astype(np.int64), np.diff(edges), members, sums))
    notes = list(table.notes)
    if not skip and (absent := np.concatenate(empty)).size:
        notes.append(f"Left out, having no counts at all: {table.keys.describe(absent)}.")
    if notes:
        warn(" ".join(notes))
    result = dense_result(Table(keys, pooled, [], {}, []))
    if CAUTION in table.others:
        texts = table.of_each(CAUTION).astype(object).groupby(target).agg(merged)
        result = replace(result, values={CAUTION: read_cautions(texts)})
    return to_frame(keys.frame, result, with_status=False)


def pool_cube(
    obj: xr.Dataset | xr.DataArray,
    over: By,
    *,
    width: int | None,
    skip: bool,
    by: By,
    keep_names: bool = False,
) -> xr.Dataset:
    """The result is lazy if the cube is."""
    if by is not None:
        raise OldAgeError(
            f"{option('by')} is for frames. In a cube every dimension but age is a key."
        )
    cube = tidy_cube(obj)
    if cube["open"].ndim > 1:
        raise OldAgeError(
            "The populations of this cube end at different ages. First give them one open age "
            f"with {call('collapse')} and {option('open_age')}."
        )
    counts = xr.Dataset(_counts(cube.data_vars)).astype(float)
    (counts,) = xr.broadcast(counts)
    names = _keys_to_pool(over, [dim for dim in counts.dims if dim != "age"], width)
    if "sex" in names:
        _check_sexes(counts["sex"].values == "total")
    territory = counts.coords.get("territory")
    changes = territory is not None and np.unique(territory.values).size > 1
    if changes and "territory" not in names and set(counts["territory"].dims) & set(names):
        raise OldAgeError("These years cover several territories. Select one of them first.")
    if not counts.chunks:
        _check_cube_values(counts)

    missing = counts.isnull().to_dataarray("count")
    left_out = missing.any("count") if skip else missing.all(["count", "age"])

    def total(part: Mapping[Hashable, Any]) -> xr.Dataset:
        out = left_out.isel(part)

        def summed(values: Any) -> Any:
            total = values.isel(part).where(~out, 0.0).sum(names, skipna=False)
            return total.where(~out.all(names))

        sums: xr.Dataset = summed(counts)
        if _keeps_growth(cube.data_vars, names, skip):
            first, second, span, number = map(summed, _as_censuses(cube.data_vars))
            sums = sums.assign(between_censuses(first, second, span / number, sums["exposure"]))
        if CAUTION in cube:
            sums[CAUTION] = _merged_cautions(cube[CAUTION].isel(part, missing_dims="ignore"), names)
        return sums

    if width is None:
        result = total({})
    else:
        codes, labels = _spans(counts[names[0]].values, names[0], width)
        parts = [total({names[0]: np.flatnonzero(codes == code)}) for code in range(len(labels))]
        joined = xr.concat(parts, names[0], data_vars="all", coords="minimal", compat="override")
        result = joined.assign_coords({names[0]: labels}).transpose(
            *next(iter(counts.values())).dims
        )
    if keep_names:
        return with_own_names(obj, result)
    if notes := renaming_notes(obj, result):
        warn(" ".join(notes))
    return result


def _merged_cautions(cautions: xr.DataArray, names: list[Hashable]) -> Any:
    return xr.apply_ufunc(
        lambda texts: merged(np.ravel(texts)),
        cautions,
        input_core_dims=[[name for name in names if name in cautions.dims]],
        vectorize=True,
        dask="parallelized",
        output_dtypes=[ANY_TEXT],
        dask_gufunc_kwargs={"allow_rechunk": True},
    )


def _check_cube_values(counts: xr.Dataset) -> None:
    """A negative count would vanish in a sum."""
    ages = counts["age"].values
    columns = {
        str(name): array.transpose(..., "age").values.reshape(-1, ages.size)
        for name, array in counts.items()
    }
    members = np.arange(len(next(iter(columns.values()))))
    check_values([Group(ages, np.ones(ages.size), members, columns)], lambda _: "the cube")
