"""A user's DataFrame becomes validated arrays plus keys."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_integer_dtype, is_list_like, is_numeric_dtype

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Floats, Ints
from ..._wording import column, either, option
from ..findings import findings_by_age
from ..jobs.caution import CAUTION
from ..jobs.job import By
from ..jobs.populations import Group
from ..parsing.ages import BARE, MAX_AGE, OPEN, REST, parse_age, parse_ages
from ..parsing.columns import COUNTS, INPUTS, measure_named, recognise
from ..parsing.numbers import as_flags, as_floats
from ..values import check_values
from .grid import DUPLICATE, Grid, GridFault, resolve_grid
from .grouped import sex_of_group
from .keys import Columns, Keys, find_populations
from .spare_rows import UnknownAges, check_repeats


@dataclass(frozen=True)
class Table:
    """A parsed frame. `rows` holds, for each group, the input row of each (member, age)."""

    keys: Keys
    groups: list[Group]
    rows: list[Ints]
    others: Columns
    """The columns that are neither keys nor recognised."""
    notes: list[str]

    def of_each(self, name: Hashable) -> "pd.Series[Any]":
        """One of the other columns, at each population's highest age."""
        last = np.empty(len(self.keys), np.int64)
        for group, rows in zip(self.groups, self.rows, strict=True):
            last[group.members] = rows[:, -1]
        return self.others[name].take(last)


def flat_columns(frame: pd.DataFrame) -> Columns:
    """The index levels and the columns, by name."""
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()].unique()
        raise OldAgeError(f"Column names occur twice: {listing(list(twice))}. Rename or drop them.")
    columns: Columns = {}
    index = frame.index
    for level, name in enumerate(index.names):
        if name is None and index.nlevels == 1 and is_numeric_dtype(index.dtype):
            continue
        name = f"level_{level}" if name is None else name
        if name not in frame.columns:
            columns[name] = pd.Series(index.get_level_values(level))
    return columns | dict(frame.items())


def series_as_frame(series: "pd.Series[Any]") -> pd.DataFrame:
    """A Series of rates, or of whatever its name says. Its index holds the ages and the keys."""
    frame = series.to_frame(measure_named(series.name))
    index = series.index
    # Unnamed whole numbers may be mere row numbers, but not if they step as age groups do.
    if index.name is None and is_integer_dtype(index.dtype) and (index[index != 1] % 5 == 0).all():
        return frame.rename_axis("age") if index.max() > 1 else frame
    return frame


def _roles(columns: Columns, mapping: Mapping[str, Hashable] | None) -> dict[str, Hashable]:
    roles = recognise(columns, mapping)
    unnamed = columns.get("level_0")
    if "age" not in roles and unnamed is not None and all(map(parse_age, unnamed.unique()[:200])):
        roles["age"] = "level_0"
    if "age" not in roles:
        raise OldAgeError(
            f"The table has no column 'age' among {listing(list(columns))}. Map it with "
            + column("age")
            + either(", or name the index with rename_axis('age').", ".")
        )
    return roles


def key_candidates(
    columns: Columns, roles: Mapping[str, Hashable], by: By
) -> tuple[Columns, set[Hashable]]:
    """The columns that may be keys, with `year` and `sex` so named, and those that must be."""
    role_of = {name: role for role, name in roles.items()}
    named = {
        role_of.get(name, name): column
        for name, column in columns.items()
        if role_of.get(name) in ("year", "sex") or name not in (*role_of, *roles, CAUTION)
    }
    required: set[Hashable] = {name for name in named if name in ("year", "sex")}
    if by is None:
        return named, required
    wanted = [role_of.get(name, name) for name in (by if is_list_like(by) else [by])]  # type: ignore[union-attr]
    if absent := [repr(name) for name in wanted if name not in named]:
        raise OldAgeError(
            f"{option('by')} names {listing(absent)}. Keys can be {listing(list(named))}."
        )
    required.update(wanted)
    return {name: column for name, column in named.items() if name in required}, required


def age_bounds(columns: Columns, roles: Mapping[str, Hashable]) -> tuple[Ints, Ints]:
    """Each row's bounds, from its label and the columns `open` and `n`."""
    low, high = parse_ages(columns[roles["age"]], roles["age"])
    if "n" in roles and is_numeric_dtype(columns[roles["n"]].dtype):
        end = low + as_floats(columns[roles["n"]], roles["n"])
        meets = np.zeros(256, bool)
        meets[low] = True
        fits = (end > low) & (end <= low[low <= MAX_AGE].max(initial=0))
        ends = np.where(fits, end, 0).astype(np.uint8)
        # A column that happens to be called n does not lead from one age to the next.
        # Widths of 1 count even so: they show that only some ages of a table were selected.
        if (fits & meets[ends]).mean() >= 0.5 or (end[fits] == low[fits] + 1).all():
            high = np.where(fits & (high == BARE), ends, high)
    if "open" in roles:
        is_open = as_flags(columns[roles["open"]], roles["open"])
        high = np.where(is_open & (high != REST), np.uint8(OPEN), high)
    return low, high


def _layouts(
    code: Ints, starts: Ints, sizes: Ints, order: Ints | None
) -> Iterator[tuple[Ints, Ints]]:
    """The populations that have the same age labels, and their rows, of shape (member, label)."""
    rows: Ints
    for size in np.unique(sizes):
        members = np.flatnonzero(sizes == size)
        if order is None and members.size == sizes.size and (np.diff(starts) > 0).all():
            rows = np.arange(code.size, dtype=np.int32).reshape(-1, size)
            labels = code.reshape(rows.shape)
        else:
            rows = starts[members, None] + np.arange(size)
            rows = rows if order is None else order[rows]
            labels = code[rows]
        if (labels == labels[0]).all():
            yield members, rows
            continue
        kind = np.unique(labels.view(f"V{labels[0].nbytes}").ravel(), return_inverse=True)[1]
        for part in np.split(np.argsort(kind, kind="stable"), np.cumsum(np.bincount(kind))[:-1]):
            yield members[part], rows[part]


def _with_grids(
    alike: Iterable[tuple[Ints, Ints]],
    low: Ints,
    high: Ints,
    marks_open: bool,
    values: Mapping[str, Floats],
    keys: Keys,
) -> tuple[list[tuple[Grid, Ints, Ints]], dict[str, list[str]]]:
    """The grid of each set of populations with the same labels; and the places of each fault."""
    faults: dict[str, list[str]] = defaultdict(list)
    layouts = []
    for members, rows in alike:
        try:
            grid = resolve_grid(low[rows[0]], high[rows[0]], top_is_closed=marks_open)
            layouts.append((grid, members, rows))
            check_repeats(grid, rows, values)
        except GridFault as fault:
            cure = f" with {option('by')}" if fault.kind == DUPLICATE else ""
            faults[fault.kind + cure].append(f"{fault.where} in {keys.describe(members)}")
    return layouts, faults


def _gather(values: Floats, rows: Ints, in_order: bool) -> Floats:
    return values.reshape(rows.shape) if in_order else values[rows]


def read_frame(
    frame: pd.DataFrame,
    *,
    by: By = None,
    load: Collection[str] = INPUTS,
    mapping: Mapping[str, Hashable] | None = None,
    spread_unknown: bool = False,
) -> Table:
    """Parse and check a frame. `load` names the numeric columns to take, where they exist."""
    if not len(frame):
        raise OldAgeError("The table has no rows. Check the selection that made it.")
    columns = flat_columns(frame)
    roles = _roles(columns, mapping)
    roles |= {
        name: name
        for name in load
        if name in columns and name not in roles.values() and name not in roles
    }
    values = {name: as_floats(columns[roles[name]], roles[name]) for name in load if name in roles}
    if not values:
        raise OldAgeError(
            f"The table has no 'deaths', 'exposure' or 'mx' among {listing(list(columns))}. "
            f"Map them with {column('deaths')} and {column('exposure')}."
        )
    low, high = age_bounds(columns, roles)
    # Where some populations end in an open label, those that do not are cut off.
    marks_open = "open" in roles or bool((high >= REST).any())
    code = low.astype(np.uint16) * np.uint16(256) + high
    candidates, required = key_candidates(columns, roles, by)
    first_faults: dict[str, list[str]] = {}
    # Two populations in unlike age groups repeat no label, but they do repeat a lower bound.
    for ages in (code, low):
        keys, starts, sizes, order = find_populations(
            candidates, required, ages, findings_by_age(columns)
        )
        alike = _layouts(code, starts, sizes, order)
        layouts, faults = _with_grids(alike, low, high, marks_open, values, keys)
        if not faults:
            break
        first_faults = first_faults or faults
    else:
        raise OldAgeError(
            " ".join(
                f"{kind}. Column '{roles['age']}': {listing(places, separator=' | ')}."
                for kind, places in first_faults.items()
            )
        )
    keys = replace(keys, stated=required)
    sex, notes = (None, []) if "sex" in roles else sex_of_group(frame)
    if sex is not None:
        keys = replace(keys, sex=np.full(len(keys), sex))

    unknown = UnknownAges(spread_unknown)
    groups, used_rows = [], []
    for grid, members, rows in layouts:
        whole = np.array_equal(grid.used, np.arange(rows.shape[1]))
        used = rows if whole else rows[:, grid.used]
        in_order = order is None and used.size == low.size and whole and (np.diff(starts) > 0).all()
        arrays = {name: _gather(numbers, used, bool(in_order)) for name, numbers in values.items()}
        for name in arrays.keys() & set(COUNTS):
            arrays[name] = unknown.settle(name, arrays[name], values[name][rows[:, grid.unknown]])
        groups.append(Group(grid.ages, grid.widths, members, arrays, grid.open_assumed))
        used_rows.append(used)
    notes += unknown.notes() + check_values(groups, keys.describe)
    others: dict[Hashable, Any] = {
        name: column
        for name, column in columns.items()
        if name not in roles.values() and name not in keys.frame
    }
    return Table(keys, groups, used_rows, others, notes)
