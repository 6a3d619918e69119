"""Putting the tidy tables of several files together: below each other, or side by side."""

import re
from collections.abc import Hashable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._errors import OldAgeError, listing, warn
from .._labels.frames.keys import codes_of, combine
from .._labels.parsing.columns import COUNTS, simplify
from .._numerics.arrays import Floats, Ints
from .._wording import either, option
from .layout.heading_text import topic

# An edge of an age group is coded as population * _STRIDE + age, with _TOP for infinity.
_STRIDE, _TOP = 256, 255
_GRID = ("age", "n", "open")
_DESCRIPTION = re.compile(r"indicator|measure|series|variable|dataset|table|characteristics")


class Part(NamedTuple):
    """A tidy table, and the name by which messages call it."""

    name: str
    table: pd.DataFrame


def keys_of(table: pd.DataFrame) -> list[Hashable]:
    """In a tidy table the keys stand before `age`."""
    return list(table.columns[: list(table.columns).index("age")])


def measures_of(table: pd.DataFrame) -> list[Hashable]:
    return [name for name in table.columns[len(keys_of(table)) :] if name not in _GRID]


def populations(table: pd.DataFrame, keys: Sequence[Hashable]) -> Ints:
    return combine(len(table), (codes_of(table[key]) for key in keys))


def describe(rows: pd.DataFrame) -> str:
    """The distinct rows of some key columns, for a message."""
    if rows.columns.empty:
        return "the table"
    rows = rows.drop_duplicates()
    records = rows.head(3).astype(object).to_dict("records")
    names = [", ".join(f"{key}={value}" for key, value in row.items()) for row in records]
    return listing(names, len(rows), "; ")


def widths_of(table: pd.DataFrame) -> Floats:
    """The width of each row's age group, which a tidy table leaves out where it is plain."""
    if "n" in table:
        return table["n"].to_numpy(float)
    step = np.diff(table["age"].to_numpy(), append=-1)
    population = populations(table, keys_of(table))
    last = np.diff(population, append=-1) != 0
    before = np.where(np.roll(last, 1), 1, np.roll(step, 1))
    return np.where(table["open"], np.inf, np.where(last, before, step))


def _with_widths(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(n=widths_of(table))[[*keys_of(table), *_GRID, *measures_of(table)]]


def _spelled_like(table: pd.DataFrame, model: pd.DataFrame) -> pd.DataFrame:
    """Keys that differ only in case or punctuation get the model's names."""
    names = {simplify(key): key for key in keys_of(model) if simplify(key) and key not in table}
    return table.rename(
        columns={k: names[simplify(k)] for k in keys_of(table) if simplify(k) in names}
    )


def _below(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """A key that is text in one table and a number in another becomes text."""
    stacked = pd.concat(tables, ignore_index=True)
    for name in stacked.columns[stacked.dtypes == "object"]:
        if len({pd.api.types.is_numeric_dtype(t[name]) for t in tables if name in t}) > 1:
            stacked[name] = stacked[name].map(str, na_action="ignore")
    return stacked


def stack(parts: Sequence[Part]) -> Part:
    """Tables of the same numbers for different populations, one below the other."""
    first, name = parts[0], " + ".join(part.name for part in parts)
    if len(parts) == 1:
        return first
    tables = [_with_widths(_spelled_like(part.table, first.table)) for part in parts]
    keys = list(dict.fromkeys(key for table in tables for key in keys_of(table)))
    stacked = _below(tables)[[*keys, *_GRID, *measures_of(first.table)]]
    source = pd.Series(np.repeat(np.arange(len(parts)), [len(table) for table in tables]))
    shared = [key for key in keys if all(key in table for table in tables)]
    twice = source.groupby(populations(stacked, shared)).transform("nunique") > 1
    if twice.any():
        raise OldAgeError(
            f"{listing([parts[i].name for i in source[twice].unique()])} each hold "
            f"{listing(measures_of(first.table))} for {describe(stacked[twice][shared])}. Read "
            "them one at a time, or add a column that tells them apart."
        )
    return Part(name, stacked)


def _edges(table: pd.DataFrame, population: Ints) -> tuple[Ints, Ints]:
    age = table["age"].to_numpy()
    end = np.minimum(age + table["n"].to_numpy(), _TOP).astype(np.int64)
    return population * _STRIDE + age, population * _STRIDE + end


def _pooled(part: Part, population: Ints, edges: Ints, counts: Sequence[str]) -> pd.DataFrame:
    """The table on the groups between `edges`, indexed by the code of their lower edge."""
    table, measures = part.table, measures_of(part.table)
    group = np.searchsorted(edges, _edges(table, population)[0], "right") - 1
    owner = np.append(edges // _STRIDE, -1)
    inside = (owner[group] == population) & (owner[group + 1] == population)
    table, group = table[inside], group[inside]
    if np.unique(group).size < group.size and not set(measures) <= set(counts):
        raise OldAgeError(
            f"{part.name} has other age groups than the table it is joined with, and its "
            f"{listing(measures)} cannot be summed. Give files with the same age groups."
        )
    sums: pd.DataFrame = table[measures].groupby(edges[group]).sum()
    return sums.mask(table[measures].isna().groupby(edges[group]).any())


def _check_own_keys(part: Part, other: Part, shared: Sequence[Hashable]) -> None:
    keys = keys_of(part.table)
    own = [key for key in keys if key not in shared]
    if populations(part.table, keys).max() > populations(part.table, shared).max():
        raise OldAgeError(
            f"{part.name} is split by {listing([repr(key) for key in own])}, but {other.name} is "
            "not. Give the key columns the same names in both, or select or sum first."
            + (f" For censuses, {_censuses()}." if "year" in own else "")
        )
    if meaningful := [key for key in own if key in ("year", "sex")]:
        warn(
            f"{other.name} has no {' or '.join(map(str, meaningful))}, and is taken to be for "
            f"{describe(part.table[meaningful])}, like {part.name}."
        )


def _censuses() -> str:
    return either("read each file apart and use from_censuses", f"give {option('censuses', True)}")


def _census_hint(*parts: Part) -> str:
    """Populations for a few years far apart, beside deaths, are likely to be censuses."""
    for _, table in parts:
        if (
            measures_of(table) == ["exposure"]
            and "year" in table
            and table["year"].dtype.kind in "if"
        ):
            gaps = np.diff(np.unique(table["year"]))
            if gaps.size and gaps.min() > 3:
                return f" If the populations are censuses, {_censuses()}."
    return ""


def _without_descriptions(left: Part, right: Part) -> tuple[Part, Part]:
    """A column that says "Deaths" in one table and "Population" in the other is no key."""
    descriptions = [
        key
        for key in keys_of(left.table)
        if key in keys_of(right.table)
        and left.table[key].nunique() == right.table[key].nunique() == 1
        and (texts := [str(part.table[key].iloc[0]) for part in (left, right)])[0] != texts[1]
        and (_DESCRIPTION.match(simplify(key)) or {topic([text]) for text in texts} == set(COUNTS))
    ]
    return (
        Part(left.name, left.table.drop(columns=descriptions)),
        Part(right.name, right.table.drop(columns=descriptions)),
    )


def beside(left: Part, right: Part, counts: Sequence[str] = COUNTS) -> Part:
    """Different numbers for the same populations, on the age groups that both tables allow."""
    if both := [name for name in measures_of(left.table) if name in measures_of(right.table)]:
        raise OldAgeError(
            f"{left.name} and {right.name} both hold {listing(both)}. Read them one at a time."
        )
    left = Part(left.name, _with_widths(left.table))
    right = Part(right.name, _with_widths(_spelled_like(right.table, left.table)))
    left, right = _without_descriptions(left, right)
    shared = [key for key in keys_of(left.table) if key in keys_of(right.table)]
    _check_own_keys(left, right, shared)
    _check_own_keys(right, left, shared)
    labels = _below([part.table[keys_of(part.table)] for part in (left, right)])
    joint = populations(labels, shared)
    codes = np.split(joint, [len(left.table)])
    matched = np.intersect1d(codes[0], codes[1])
    if not matched.size:
        raise OldAgeError(
            f"{left.name} and {right.name} have no population in common. One has "
            f"{describe(left.table[shared])}, the other {describe(right.table[shared])}. If a "
            "column only describes the source, name the real keys with "
            f"{option('by')}. For counts on dates around the deaths, "
            + either(
                "read each file apart and use from_censuses or from_january.",
                f"give {option('censuses', True)} or {option('january', True)}.",
            )
        )
    if not (paired := np.isin(joint, matched)).all():
        warn(
            f"Only one of {left.name} and {right.name} has {describe(labels[~paired][shared])}. "
            f"The other's numbers are missing there.{_census_hint(left, right)}"
        )

    ours, theirs = (
        np.union1d(*_edges(part.table, code))
        for part, code in zip((left, right), codes, strict=True)
    )
    every = np.union1d(ours, theirs)
    keep = np.isin(every, ours) & np.isin(every, theirs) | ~np.isin(every // _STRIDE, matched)
    edges = every[keep]
    if (lost := np.bincount(edges // _STRIDE, minlength=joint.max() + 1)[joint] < 2).any():
        raise OldAgeError(
            f"{left.name} and {right.name} have no age group in common for "
            f"{describe(labels[lost][shared])}."
        )
    sides = [_pooled(p, c, edges, counts) for p, c in zip((left, right), codes, strict=True)]
    if not keep.all():
        warn(
            f"{left.name} and {right.name} have different age groups. Counts were summed to the "
            "groups that both allow, and ages that only one covers were left out."
        )
    values = sides[0].join(sides[1], how="outer")
    start = values.index.to_numpy()
    end = edges[np.searchsorted(edges, start) + 1]
    is_open = end % _STRIDE == _TOP
    keys = labels.groupby(joint).first().take(start // _STRIDE) if labels.shape[1] else None
    grid = {"age": start % _STRIDE, "n": np.where(is_open, np.inf, end - start), "open": is_open}
    pieces = [p.reset_index(drop=True) for p in (keys, pd.DataFrame(grid), values) if p is not None]
    return Part(f"{left.name} + {right.name}", pd.concat(pieces, axis=1))


def join(parts: Sequence[Part]) -> pd.DataFrame:
    """Stack the tables that hold the same numbers, and put the stacks side by side."""
    kinds: dict[frozenset[Hashable], list[Part]] = {}
    for part in parts:
        kinds.setdefault(frozenset(measures_of(part.table)), []).append(part)
    return reduce(beside, map(stack, kinds.values())).table
