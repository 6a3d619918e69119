"""The canonical form of a frame and of a cube."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import warn
from .cubes.cube import read_cube
from .frames.frame import Table, read_frame
from .frames.frame_jobs import to_frame
from .frames.grid import needs_widths
from .jobs.caution import CAUTION, read_cautions
from .jobs.job import By, Result, grid_columns
from .parsing.columns import MEASURES


def dense_result(table: Table) -> Result:
    """All groups on the union of their ages."""
    size = len(table.keys)
    ages = np.unique(np.concatenate([group.ages for group in table.groups]))
    rows = np.zeros((size, ages.size), bool)
    by_age: dict[str, Any] = {}
    with_widths = any(needs_widths(group.ages) for group in table.groups)
    for group in table.groups:
        where = np.ix_(group.members, np.searchsorted(ages, group.ages))
        rows[where] = True
        for name, values in {**grid_columns(group.widths), **group.columns}.items():
            if name not in by_age:
                by_age[name] = np.full(rows.shape, False if name == "open" else np.nan)
            by_age[name][where] = values
    if not with_widths:
        del by_age["n"]
    return Result(np.zeros(size, np.int16), {}, ages, by_age, None if rows.all() else rows)


def tidy_frame(
    frame: pd.DataFrame,
    mapping: Mapping[str, Hashable] | None = None,
    *,
    by: By = None,
    spread_unknown: bool = False,
) -> pd.DataFrame:
    """Keys, `age`, `open`, the recognised numbers and any `caution`, sorted."""
    table = read_frame(frame, by=by, load=MEASURES, mapping=mapping, spread_unknown=spread_unknown)
    if table.notes:
        warn(" ".join(table.notes))
    result = dense_result(table)
    if CAUTION in table.others:
        result = replace(result, values={CAUTION: read_cautions(table.of_each(CAUTION))})
    return to_frame(table.keys.frame, result, with_status=False)


def tidy_cube(
    obj: xr.Dataset | xr.DataArray,
    mapping: Mapping[str, Hashable] | None = None,
    *,
    spread_unknown: bool = False,
) -> xr.Dataset:
    """The recognised variables on a numeric, sorted age axis, with `open`."""
    cube = read_cube(obj, load=MEASURES, mapping=mapping, spread_unknown=spread_unknown)
    if cube.notes:
        warn(" ".join(cube.notes))
    if "open" in cube.data:
        return cube.data
    if cube.unread:
        return cube.data.assign_coords(cube.unread)
    grid = grid_columns(cube.grid.widths)
    names = ["n", "open"] if needs_widths(cube.grid.ages) else ["open"]
    return cube.data.assign_coords({name: ("age", grid[name]) for name in names})
