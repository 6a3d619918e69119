"""Life tables taken apart into what varies with age, and what is said of each population."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._errors import OldAgeError, listing
from .._labels.findings import RESULTS
from .._numerics.arrays import Ints

SUMMARY_AGES = (0, 60, 65, 80)
VERDICTS = ("status", "caution")
_NEEDED = ("age", "open", "ex", "status")
# These vary with age, even in a table where they happen not to.
_BY_AGE = (
    *("age", "n", "open", "mx", "qx", "ax", "lx", "dx", "Lx", "Tx", "Sx", "ex", "ex_lower"),
    *("ex_upper", "mx_lower", "mx_upper", "mx_reported", "replaced", "extrapolated"),
)


class LifeTables(NamedTuple):
    keys: list[Hashable]
    by_age: pd.DataFrame
    """The keys and the columns that vary with age. A population's rows stand together."""
    starts: Ints
    """The first row of each population in `by_age`."""
    summary: pd.DataFrame
    """For each population: the keys, life expectancy at `SUMMARY_AGES`, and the `VERDICTS`."""
    findings: pd.DataFrame
    """For each population: the keys, and the other columns that do not vary with age."""


def take_apart(table: pd.DataFrame) -> LifeTables:
    if missing := [name for name in _NEEDED if name not in table]:
        raise OldAgeError(f"This is not a finished life table: it lacks {listing(missing)}.")
    if table.empty:
        raise OldAgeError("The life table has no rows.")
    keys = _keys(table)
    number: Any = np.zeros(len(table), np.int64)
    if keys:
        number = table.groupby(keys, sort=False, dropna=False, observed=True).ngroup().to_numpy()
    order = np.lexsort((table["age"].to_numpy(), number))
    if (np.diff(order) != 1).any():
        table, number = table.take(order), number[order]
    table = table.reset_index(drop=True)
    follows = np.diff(number) == 0
    if (follows & (np.diff(table["age"]) == 0)).any():
        raise OldAgeError(
            "Some ages occur twice in one population. Put the columns that tell the populations "
            "apart before the column 'age'."
        )
    others = [name for name in table if name not in (*keys, *_BY_AGE)]
    constant = [name for name in others if not (follows & _changes(table[name])).any()]
    starts = np.flatnonzero(np.append(True, ~follows))
    heads = table.take(starts).reset_index(drop=True)
    figures = {}
    for age in SUMMARY_AGES:
        rows = np.flatnonzero(table["age"] == age)
        for name in table.columns.intersection(["ex", "ex_lower", "ex_upper"]) if rows.size else ():
            values = pd.Series(table[name].to_numpy()[rows], number[rows])
            figures[name.replace("ex", f"e{age}")] = values.reindex(heads.index)
    verdicts = [name for name in VERDICTS if name in constant]
    return LifeTables(
        keys,
        table[[*keys, *(name for name in table if name not in (*keys, *constant))]],
        starts,
        pd.concat([heads[keys], pd.DataFrame(figures, heads.index), heads[verdicts]], axis=1),
        heads[[*keys, *(name for name in constant if name not in VERDICTS)]],
    )


def _keys(table: pd.DataFrame) -> list[Hashable]:
    """The columns before `age`, and a label that the user has added at the end."""
    names: list[Hashable] = list(table.columns)
    ours = {*_BY_AGE, *VERDICTS}.union(*RESULTS.values())
    keys, rest = names[: names.index("age")], names[names.index("age") :]
    added = [name for name in rest if name not in ours and table[name].dtype.kind != "f"]
    return keys + added if added and table.duplicated([*keys, "age"]).any() else keys


def _changes(column: "pd.Series[Any]") -> Any:
    return np.diff(pd.factorize(column)[0]) != 0


def age_labels(table: pd.DataFrame) -> "pd.Series[Any]":
    """`0`, `1-4`, `85+`. A single age stays a number."""
    labels, is_open = table["age"].astype(object), table["open"].astype(bool)
    labels[is_open] = table["age"][is_open].astype(str) + "+"
    if "n" in table:
        wide = table[["age", "n"]][~is_open & (table["n"] > 1)].astype(int)
        labels[wide.index] = wide["age"].astype(str) + "-" + (wide.sum(axis=1) - 1).astype(str)
    return labels
