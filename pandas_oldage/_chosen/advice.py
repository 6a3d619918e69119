"""The open age that `diagnose` advises: following it, or warning that it was not followed."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
import pandas as pd

from .._accessors import FrameAccessor
from .._errors import OldAgeError, listing, warn
from .._files.join import keys_of
from .._labels.frames.keys import canonical_keys
from .._numerics.arrays import Bools

_ADVISED = "advised_open_age"


def _advice(rows: pd.DataFrame) -> pd.DataFrame:
    """The keys and the advised age of each population. It is NaN without advice."""
    keys = keys_of(rows)
    return FrameAccessor(rows).diagnose(by=keys, errors="ignore")[[*keys, _ADVISED]]


def _among(table: pd.DataFrame, chosen: pd.DataFrame, keys: Sequence[Hashable]) -> Bools:
    """Which rows of `table` have the keys of some row of `chosen`."""
    if not (keys := list(keys)):
        return np.full(len(table), not chosen.empty)
    found = table[keys].merge(chosen[keys].drop_duplicates(), "left", keys, indicator=True)
    return np.asarray(found["_merge"] == "both")


def warn_of_other_advice(rows: pd.DataFrame, table: pd.DataFrame) -> None:
    """Name the populations whose life table was closed at another age than the advised one."""
    try:
        advice = _advice(rows)
    except OldAgeError:  # The table has nothing that the checks can use.
        return
    keys = keys_of(rows)
    used = table.loc[table["open"], [*keys, "open_age"]].dropna(subset="open_age")
    both = advice.merge(used, on=keys) if keys else advice.merge(used, "cross")
    other = both[both[_ADVISED].notna() & (both[_ADVISED] != both["open_age"])]
    if other.empty:
        return
    advised, taken = (
        listing(np.unique(other[name].astype(int)).tolist(), separator=" or ")
        for name in (_ADVISED, "open_age")
    )
    where = ""
    if len(advice) > 1:
        names = canonical_keys({key: other[key] for key in keys}, len(other))
        where = f" for {len(other)} of {len(advice)} populations"
        where += f" ({names.describe(np.arange(len(other)))})"
    warn(
        f"'oldage diagnose' advises an open age of {advised}{where}, but the ages up to {taken} "
        "were taken as reported. Give --open-age advised to follow it, or use 'oldage correct'."
    )


def at_advised_ages(
    selected: pd.DataFrame,
    table: pd.DataFrame,
    make: Callable[..., pd.DataFrame],
    *,
    same_for_sexes: bool = False,
) -> pd.DataFrame:
    """`make(accessor, open_age=)` at each population's advised age, or else at its own.

    `selected` has the wanted populations of the tidy `table`, whose other dates serve as history.
    """
    advice = _advice(selected)
    keys = keys_of(table)
    if same_for_sexes:
        groups = [advice[key] for key in keys if key != "sex"] or np.zeros(len(advice))
        advice[_ADVISED] = advice[_ADVISED].groupby(groups, dropna=False).transform("min")
    if lacking := advice[_ADVISED].isna().sum():
        warn(
            f"'oldage diagnose' has no advice for {lacking} of {len(advice)} populations, which "
            "keep their own open age."
        )
    parts = []
    for age, chosen in advice.groupby(advice[_ADVISED].fillna(-1).astype(int)):
        # The other dates and the other sex stay, as far as they can be pooled at this age.
        rows = table[_among(table, chosen, [key for key in keys if key not in ("year", "sex")])]
        if age != -1:
            rows = rows[_among(rows, rows[rows["age"] == age], keys)]
        result = make(FrameAccessor(rows), open_age=None if age == -1 else age)
        parts.append(result[_among(result, chosen, keys)])
    result = pd.concat(parts, ignore_index=True)
    return advice[keys].merge(result, "left", keys) if keys else result
