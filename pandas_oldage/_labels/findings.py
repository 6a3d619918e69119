"""Telling the columns of our own results from a user's keys, when a result is used again."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import pandas as pd

from .._numerics.status import TEXTS
from .parsing.columns import GROWTH, MEASURES

LABELS = ("open_age", "start_age", "method", "law", "pattern")
"""These tell populations apart when several results are stacked. They are keys only then."""

RESULTS: dict[str, frozenset[str]] = {}
"""The result columns of each method, which its record declares."""

_NEVER_KEYS = frozenset([*MEASURES, "status", "caution", "age", "n", "open"])


def _has_status(columns: Mapping[Hashable, "pd.Series[Any]"]) -> bool:
    """Whether `status` is ours, and not the user's marital status or provisional flag."""
    if "status" not in columns:
        return False
    column = columns["status"]
    return bool(column.iloc[:: len(column) // 100 + 1].astype(object).isin(TEXTS).any())


def findings_by_age(columns: Mapping[Hashable, "pd.Series[Any]"]) -> set[Hashable]:
    """The columns of a table by age that one of our methods made.

    A name alone proves nothing, since a user's key may be called `share` or `base` too. It must
    stand after the ages, and beside our `status` or two more columns of the same method.
    """
    names = list(columns)
    has_status = _has_status(columns)
    after = set(names[names.index("age") :] if has_status and "age" in names else names)
    measures = set(MEASURES).difference(GROWTH).intersection(names)
    by_method = [(own & after) - _NEVER_KEYS for own in RESULTS.values() if own & measures]
    least = min(2, max(map(len, by_method), default=0)) if has_status else 3
    found: set[Hashable] = {name for own in by_method if len(own) >= least for name in own}
    return found | {"status", *LABELS} & after if has_status else found


def names_beside(clashes: Iterable[Hashable]) -> dict[Hashable, str]:
    """New names for keys that are named like result columns. An earlier open age just gives way."""
    return {name: f"{name}_input" for name in clashes if name not in ("open_age", "start_age")}


def keys_of_result(names: list[Hashable]) -> list[Hashable]:
    """The columns that stand before the first finding of a result, and are not `LABELS`."""
    end = next((i for i, name in enumerate(names) if name in _NEVER_KEYS), len(names))
    own = max(RESULTS.values(), key=lambda own: len(own.intersection(names)))
    start = end
    while "age" not in names and start and (names[start - 1] in own or names[start - 1] in LABELS):
        start -= 1
    # A result that has a label begins with it, so what stands before that is the user's.
    if any(name in LABELS for name in names[start:end][:3]):
        start = next(i for i in range(start, end) if names[i] in LABELS)
    return [name for name in names[:start] if name not in LABELS]
