"""Which columns tell populations apart, and which rows belong to each population."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_float_dtype, is_numeric_dtype

from ..._errors import listing
from ..._numerics.arrays import TOTAL, Bools, Floats, Ints
from ..findings import LABELS
from ..parsing.sexes import parse_sexes
from ..parsing.years import parse_years

Columns = dict[Hashable, "pd.Series[Any]"]


def codes_of(column: "pd.Series[Any]") -> Ints:
    """Codes in the order of the values. Missing values are one more value, the last."""
    try:
        codes, distinct = pd.factorize(column, sort=True)
    except TypeError:  # Values that cannot be hashed or compared with each other.
        codes, distinct = pd.factorize(column.astype(str), sort=True)
    return np.where(codes < 0, len(distinct), codes)


def combine(size: int, parts: Iterable[Ints]) -> Ints:
    """Dense codes for the combinations of several codes, in lexical order."""
    joint: Ints = np.zeros(size, np.int64)
    for codes in parts if size > 1 else ():
        joint = joint * (int(codes.max()) + 1) + codes
        if joint.max() < 4 * size:  # Counting is quicker than sorting.
            joint = (np.cumsum(np.bincount(joint) > 0) - 1)[joint]
        else:
            joint = pd.factorize(joint, sort=True)[0]
    return joint


def count(codes: Ints) -> int:
    return int(codes.max()) + 1


@dataclass(frozen=True)
class Keys:
    """A row for each population, with canonical `year` and `sex`."""

    frame: pd.DataFrame
    sex: Ints
    year: Floats
    stated: Collection[Hashable] = ()
    """The keys that the user named, which split the series whatever they hold."""

    def __len__(self) -> int:
        return self.sex.size

    @cached_property
    def _codes(self) -> dict[Hashable, Ints]:
        return {}

    def codes(self, name: Hashable) -> Ints:
        """Dense codes in the order of a key's values, which for `year` is that of time."""
        if name not in self._codes:
            column = self.frame[name]
            codes = codes_of(column)
            if name == "year" and not is_numeric_dtype(column.dtype):
                codes = combine(len(self), [codes_of(pd.Series(self.year)), codes])
            self._codes[name] = codes
        return self._codes[name]

    def joint(self, names: Iterable[Hashable]) -> Ints:
        """A dense code for each combination of these keys."""
        return combine(len(self), map(self.codes, names))

    def take(self, index: Ints) -> "Keys":
        return Keys(
            self.frame.take(index).reset_index(drop=True), self.sex[index], self.year[index]
        )

    def restates(self, name: Hashable, key: str) -> bool:
        """Whether a column is only another form of `year` or `sex`, such as a code for it."""
        column = self.frame[name]
        if key == "year":
            if name in self.stated or not is_numeric_dtype(column.dtype):
                return False
            offset = column.to_numpy(dtype=float, na_value=np.nan) - self.year
            return bool(np.ptp(self.year) > 0 and np.ptp(offset) == 0)
        codes = codes_of(column)
        return 1 < count(codes) == np.unique(self.sex).size == np.unique(codes * 3 + self.sex).size

    def describe(self, index: Ints) -> str:
        """Populations by name, for a message."""
        if self.frame.columns.empty:
            return "the table"
        labels = [
            [f"{key}={value}" for value in c.array[index[:8]]] for key, c in self.frame.items()
        ]
        names = [", ".join(row) for row in zip(*labels, strict=True)]
        return listing(names, index.size, "; ")


def canonical_keys(columns: Columns, size: int) -> Keys:
    """Parse `year` and `sex`. Years such as 1924- and 1924+ add the key `territory`."""
    columns = {name: column.reset_index(drop=True) for name, column in columns.items()}
    sex: Ints = np.full(size, TOTAL)
    year: Floats = np.full(size, np.nan)
    if "sex" in columns:
        columns["sex"], sex = parse_sexes(columns["sex"])
    if "year" in columns:
        columns["year"], year, mark = parse_years(columns["year"])
        if mark.any():
            others = [codes_of(column) for name, column in columns.items() if name != "year"]
            territory = _territories(combine(size, others), year, mark)
            columns["territory" if "territory" not in columns else "territory_period"] = territory
    return Keys(pd.DataFrame(columns, index=pd.RangeIndex(size)), sex, year)


def _territories(series: Ints, year: Floats, mark: Ints) -> "pd.Series[Any]":
    """Number each series' territories from 1. A new one begins at a `+` and after a `-`."""
    rows = pd.DataFrame({"series": series, "year": year, "mark": mark})
    dates = rows.drop_duplicates().sort_values(["series", "year", "mark"])
    previous = dates.groupby("series")["mark"].shift()
    begins = previous.isna() | (dates["mark"] == 1) | (previous == -1)
    dates["territory"] = begins.groupby(dates["series"]).cumsum()
    return rows.merge(dates, how="left")["territory"]


def _could_be_key(column: "pd.Series[Any]") -> bool:
    """Whether a column that is constant in each population is worth giving back as a key."""
    if column.isna().all():
        return False
    return not (is_float_dtype(column.dtype) and bool((column.astype(float) % 1 > 0).any()))


def _changes(column: "pd.Series[Any]") -> Bools:
    """For each row but the first, whether it differs from the row before."""
    values = column.array
    if isinstance(column.dtype, np.dtype) or getattr(column.dtype, "storage", "") == "python":
        values = np.asarray(values)
    try:
        differs = values[1:] != values[:-1]
        if isinstance(differs, np.ndarray) and not column.take(np.flatnonzero(differs)).hasnans:
            return np.asarray(differs)
    except (TypeError, ValueError):
        pass
    codes = codes_of(column)
    changed: Bools = codes[1:] != codes[:-1]
    return changed


def _runs(
    columns: Columns, required: set[Hashable], age: Ints, findings: Collection[Hashable]
) -> tuple[Keys, Ints] | None:
    """The short way, for a table that lists one population after another, by age."""
    restarts = age[1:] <= age[:-1]
    starts = np.append(0, np.flatnonzero(restarts) + 1)
    if 2 * starts.size > age.size or (age[starts] != age[0]).any():
        return None
    heads: Columns = {}
    for name, column in columns.items():
        head = column.take(starts)
        if name not in required and (name in findings or not _could_be_key(head)):
            continue
        if not (_changes(column) & ~restarts).any():
            heads[name] = head
        elif name in required:
            return None
    return canonical_keys(heads, starts.size), starts


def _separating(
    candidates: Mapping[Hashable, Ints], group: Ints, age: Ints, findings: Collection[Hashable]
) -> list[Hashable]:
    """The columns needed beyond `group` to make ages unique, found one at a time.

    A key splits the rows into whole sets of ages. A note or a row number breaks them into pieces.
    """
    chosen: list[Hashable] = []
    ages = codes_of(pd.Series(age))
    while (cells := count(combine(age.size, [group, ages]))) < age.size:
        fewest_ages = min(2, count(ages))
        scores = {}
        for name, codes in candidates.items():
            split = combine(age.size, [group, codes])
            now = count(combine(age.size, [split, ages]))
            if now > cells and now >= fewest_ages * count(split):
                is_measure = name in findings and name not in LABELS
                scores[name] = (not is_measure, now / count(split), now)
        if not scores:
            break
        chosen.append(max(scores, key=scores.__getitem__))
        group = combine(age.size, [group, candidates[chosen[-1]]])
    return chosen


def _identity(name: Hashable, column: "pd.Series[Any]") -> Ints:
    """Codes under which two spellings of one year or sex are equal."""
    if name == "year":
        labels, _, mark = parse_years(column)
        return codes_of(labels) * 3 + mark + 1
    return codes_of(parse_sexes(column)[0] if name == "sex" else column)


def find_populations(
    columns: Columns, required: set[Hashable], age: Ints, findings: Collection[Hashable] = ()
) -> tuple[Keys, Ints, Ints, Ints | None]:
    """Sorted keys; where each population's rows start, and how many; and the order of the rows.

    `age` is a code that sorts as ages do. The order is None if the rows need no sorting.
    The columns in `findings` are keys only if nothing else tells the populations apart.
    """
    if found := _runs(columns, required, age, findings):
        keys, starts = found
        rank = combine(len(keys), map(keys.codes, keys.frame))
        if count(rank) == len(keys):
            order = np.argsort(rank)
            return keys.take(order), starts[order], np.diff(starts, append=age.size)[order], None

    codes = {name: _identity(name, column) for name, column in columns.items()}
    group = combine(age.size, (codes[name] for name in required))
    needed = _separating(
        {n: c for n, c in codes.items() if n not in required}, group, age, findings
    )
    group = combine(age.size, [group, *(codes[name] for name in needed)])
    first = np.empty(count(group), np.int64)
    first[group] = np.arange(age.size)
    heads = {
        name: column.take(first)
        for name, column in columns.items()
        if name in required
        or name in needed
        or (
            name not in findings
            and (codes[name] == codes[name][first][group]).all()
            and _could_be_key(column)
        )
    }
    keys = canonical_keys(heads, first.size)
    rank = combine(len(keys), map(keys.codes, keys.frame))
    population = rank[group]
    sizes = np.bincount(population)
    order = np.argsort(population * (int(age.max()) + 1) + age, kind="stable")
    return keys.take(np.argsort(rank)), np.cumsum(sizes) - sizes, sizes, order
