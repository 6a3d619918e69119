"""Frames and cubes as the long tables that the plots draw."""

import math
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import OldAgeError, listing, warn
from .._labels.cubes.convert import cube_to_frame
from .._labels.findings import LABELS, RESULTS, keys_of_result
from .._labels.frames.frame import flat_columns, read_frame
from .._labels.frames.frame_jobs import to_frame
from .._labels.frames.keys import canonical_keys
from .._labels.jobs.job import By
from .._labels.parsing.columns import MEASURES, recognise
from .._labels.parsing.years import parse_years
from .._labels.tidy import dense_result
from .._numerics.arrays import Floats

Table: TypeAlias = pd.DataFrame | xr.Dataset | xr.DataArray

_DRAWN = """mx_lower mx_upper mx_observed mx_fitted deaths_fitted deviance deviance_difference
    ageing_observed ageing_smoothed ageing_fitted extrapolated mx_reported replaced"""
_MAX_POPULATIONS = 20_000


@dataclass(frozen=True)
class Data:
    """Rows to draw, and the columns that tell their populations apart."""

    rows: pd.DataFrame
    keys: list[Hashable]
    is_cube: bool = False

    def where(self, keep: Any) -> "Data":
        return replace(self, rows=self.rows[keep])

    def need(self, columns: Collection[str], source: str) -> None:
        if absent := [name for name in columns if name not in self.rows]:
            raise OldAgeError(f"This plot needs the column {listing(absent)}. {source}")

    def with_values(self, name: str) -> "Data":
        """Refuse to draw nothing, and say which populations are left out."""
        known = self.rows[name].astype(float).abs() < np.inf
        if not known.any():
            raise OldAgeError(f"There is nothing to draw: '{name}' is missing throughout.")
        if "age" in self.rows and self.keys:
            drawn = known.groupby([self.rows[key] for key in self.keys], dropna=False).any()
            if not drawn.all():
                warn(f"{(~drawn).sum()} of {len(drawn)} populations have no '{name}' to draw.")
        return self


def names_in(table: Table) -> set[Hashable]:
    """The columns or variables, without computing anything."""
    if isinstance(table, pd.DataFrame):
        return set(flat_columns(table))
    return (
        {table.name or "mx", *table.coords}
        if isinstance(table, xr.DataArray)
        else {*table.variables}
    )


def _frame(table: Table, *, bounded: bool = True) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    if not isinstance(table, xr.Dataset | xr.DataArray):
        raise OldAgeError(f"A plot needs a frame or a cube, not {type(table).__name__}.")
    age = recognise(table.dims).get("age", "age")
    sizes = {name: size for name, size in table.sizes.items() if name != age}
    if bounded and math.prod(sizes.values()) > _MAX_POPULATIONS:
        raise OldAgeError(
            f"The cube has {math.prod(sizes.values()):,} populations, too many for one figure. "
            f"Select some along {listing(list(sizes))} with .sel()."
        )
    return cube_to_frame(table.rename({age: "age"}) if age != "age" else table)


def by_age(table: Table, by: By = None) -> Data:
    """Checked rows by age, with the group's `width` and `middle`, and `mx` from any counts."""
    frame = _frame(table)
    parsed = read_frame(frame, by=by, load=MEASURES)
    if parsed.notes:
        warn(" ".join(parsed.notes))
    dense = dense_result(parsed)
    assert dense.ages is not None
    found = {
        name: parsed.others[name].to_numpy(float, na_value=np.nan)
        for name in _DRAWN.split()
        if name in parsed.others
    }
    shape = len(parsed.keys), dense.ages.size
    more = {name: np.full(shape, np.nan) for name in ("width", "middle", *found)}
    for group, source in zip(parsed.groups, parsed.rows, strict=True):
        cells = np.ix_(group.members, np.searchsorted(dense.ages, group.ages))
        # An open group stands where a closed one like the last would.
        widths = np.where(np.isinf(group.widths), np.append(1, group.widths[:-1]), group.widths)
        more["width"][cells], more["middle"][cells] = group.widths, group.ages + widths / 2
        for name, values in found.items():
            more[name][cells] = values[source]
    dense = replace(dense, by_age={**dense.by_age, **more})
    rows = to_frame(parsed.keys.frame, dense, with_status=False)
    if "deaths" in rows and "exposure" in rows and "mx_observed" not in rows:
        rows["mx"] = rows["deaths"] / rows["exposure"].where(rows["exposure"] > 0)
    keys: list[Hashable] = list(parsed.keys.frame)
    if "law" in parsed.others and parsed.others["law"].nunique() == 1:
        rows["law"] = parsed.others["law"].dropna().iloc[0]
        keys.append("law")
    return Data(rows, keys, frame is not table)


def by_population(table: Table, *, bounded: bool = True) -> Data:
    """A result's rows. Its keys stand before its findings, or were added to stack results."""
    frame = _frame(table, bounded=bounded)
    if not len(frame):
        raise OldAgeError("The table has no rows. Check the selection that made it.")
    rows = pd.DataFrame({name: c.reset_index(drop=True) for name, c in flat_columns(frame).items()})
    found = {*MEASURES, "age", "n", "open", "status", "caution"}.union(*RESULTS.values())
    names: list[Hashable] = list(rows)
    keys = [name for name in names if name in (*keys_of_result(names), "year", "sex", *LABELS)]
    for name in names:
        if name not in found and name not in keys and rows[name].dtype.kind != "f":
            cell = [*keys, "age"] if "age" in rows else keys
            if count(rows, [*cell, name]) > count(rows, cell):
                keys.append(name)
    parsed = canonical_keys({name: rows[name] for name in ("sex",) if name in rows}, len(rows))
    return Data(rows.assign(**parsed.frame), keys, frame is not table)


def count(rows: pd.DataFrame, names: Sequence[Hashable]) -> int:
    """How many combinations of these columns occur."""
    return len(rows[list(names)].drop_duplicates()) if names else 1


def times(rows: pd.DataFrame) -> Floats:
    """The year of each row as a number, also for spans and dates."""
    return parse_years(rows["year"]).time


def matched(other: Data, data: Data, option: str) -> pd.DataFrame:
    """The rows of a second table for each population of the first, under the first's keys."""
    shared = [key for key in data.keys if key in other.keys and key not in LABELS]
    populations = data.rows[data.keys].drop_duplicates() if data.keys else pd.DataFrame(index=[0])
    rows = other.rows.drop(columns=[key for key in data.keys if key not in shared], errors="ignore")
    try:
        rows = populations.merge(rows, on=shared) if shared else populations.merge(rows, "cross")
    except ValueError:  # Keys of unlike types.
        rows = rows[:0]
    if not len(rows):
        raise OldAgeError(f"{option}= has none of these populations, by {listing(shared)}.")
    cell = [*data.keys, "age"] if "age" in rows else data.keys
    if count(rows, cell) < len(rows):
        more = [key for key in other.keys if key not in shared]
        raise OldAgeError(f"{option}= has several values of {listing(more)}. Select one.")
    return rows
