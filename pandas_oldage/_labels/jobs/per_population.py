"""Aligning a per-population option, such as `growth_rate`, with the populations."""

from collections.abc import Hashable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pandas.api.types import is_integer_dtype, is_numeric_dtype

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Floats
from ..._wording import either
from ..._wording import option as worded
from ..findings import RESULTS
from ..frames.frame import flat_columns
from ..frames.keys import canonical_keys, codes_of, combine
from ..parsing.ages import parse_ages
from ..parsing.columns import MEASURES, recognise
from ..parsing.numbers import as_floats
from ..parsing.sexes import SEX_WORDS, sex_word

_IN_A_FILE = "Give a file with a column for each key, and a row for each population."


def as_number(option: str, value: object) -> float | None:
    """The option as one finite number, or None if it is something else."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real) or isinstance(value, bool):
        return None
    if not np.isfinite(float(value)):
        raise OldAgeError(f"{worded(option, value)} must be a finite number.")
    return float(value)


def at_age(option: str, value: Any, age: int | None) -> tuple[Any, float | None]:
    """Values by age, such as a life table, at one age; and that age. Others stay as they are."""
    if isinstance(value, pd.Series) and "age" in value.index.names:
        value = value.to_frame(option)
    ages: Any
    if isinstance(value, pd.DataFrame):
        ages = flat_columns(value).get("age")
    else:
        ages = value.coords.get("age") if isinstance(value, xr.DataArray | xr.Dataset) else None
    if ages is None:
        return value, None
    if not is_numeric_dtype(ages.dtype):
        lower = parse_ages(pd.Series(np.ravel(ages)), "age")[0].astype(int).reshape(ages.shape)
        if not isinstance(value, pd.DataFrame):
            value = value.assign_coords(age=(ages.dims, lower))
        ages = lower
    distinct = np.unique(np.asarray(ages, float))
    if distinct.size != 1 and age not in distinct:
        raise OldAgeError(
            f"{worded(option)} has several ages. Give one of them as {worded('open_age')}."
        )
    chosen = float(distinct[0] if distinct.size == 1 or age is None else age)
    if isinstance(value, pd.DataFrame):
        return value[np.asarray(ages, float) == chosen], chosen
    return (value.sel(age=chosen) if "age" in value.dims else value), chosen


def _as_frame(option: str, value: object, keys: Mapping[Hashable, Any]) -> pd.DataFrame:
    if isinstance(value, xr.Dataset) and option in value:
        value = value[option]
    if isinstance(value, xr.DataArray):
        if value.ndim == 0:
            return pd.DataFrame({option: [value.item()]})
        value = value.to_series()
    if isinstance(value, Mapping):
        value = pd.Series(value, dtype=object)
    elif isinstance(value, pd.Series) and _has_row_numbers(value, keys):
        raise OldAgeError(
            f"The index of {worded(option)} has no name, and may hold mere row numbers. "
            + either(
                "Give the whole table with its keys, a number, or a Series whose index is named "
                "after the keys.",
                _IN_A_FILE,
            )
        )
    if isinstance(value, pd.Series):
        index = value.index
        names = [
            _key_holding(option, index.get_level_values(level), keys) if name is None else name
            for level, name in enumerate(index.names)
        ]
        return value.rename_axis(names).to_frame(option)
    if isinstance(value, pd.DataFrame):
        return value
    raise OldAgeError(
        f"{worded(option)} takes a number, or values by population: a dict, a Series indexed by "
        f"the keys, a table with the keys and a column '{option}', or a DataArray. "
        f"It got {value!r:.60}."
    )


def _has_row_numbers(value: "pd.Series[Any]", keys: Mapping[Hashable, Any]) -> bool:
    """A column taken from a result has such an index, which could match region codes by chance."""
    index = value.index
    if index.nlevels > 1 or index.name is not None or not is_integer_dtype(index.dtype):
        return False
    return not ("year" in keys and index.isin(keys["year"]).any() and index.min() > 1000)


def _key_holding(option: str, labels: "pd.Index[Any]", keys: Mapping[Hashable, Any]) -> Hashable:
    matches = [name for name, values in keys.items() if labels.isin(values).any()]
    if not matches and "sex" in keys and all(sex_word(label) in SEX_WORDS for label in labels):
        return "sex"
    if len(matches) != 1:
        raise OldAgeError(
            f"It is unclear which key the labels of {worded(option)} belong to. The keys are: "
            f"{listing(list(keys)) or 'none'}. "
            + either("Give a Series whose index is named after one of them.", _IN_A_FILE)
        )
    return matches[0]


def keyed_values(
    option: str, value: object, keys: Mapping[Hashable, Any]
) -> tuple[pd.DataFrame, Floats]:
    """The option's rows: those of `keys` that it has, in canonical form, and its values."""
    columns = flat_columns(_as_frame(option, value, keys))
    roles = recognise(name for name in columns if name not in keys)
    renamed = {
        roles[role]: role for role in ("year", "sex") if role in roles and role not in columns
    }
    columns = {renamed.get(name, name): column for name, column in columns.items()}
    spare = [name for name in columns if name not in keys]
    # A lone column may have any name, such as r, unless that is a result with another meaning.
    other_results = {n for own in RESULTS.values() for n in own if len(n) > 1} - set(MEASURES)
    if option not in spare and (len(spare) != 1 or spare[0] in other_results):
        raise OldAgeError(f"The table for {worded(option)} has no column '{option}'.")
    values = as_floats(columns[option if option in spare else spare[0]], option)
    shared = canonical_keys({n: c for n, c in columns.items() if n in keys}, values.size).frame
    if not values.size or (shared.duplicated().any() if shared.shape[1] else values.size > 1):
        raise OldAgeError(
            f"{worded(option)} must have one value for each population, but has "
            f"{'several' if values.size else 'none'}. "
            f"The keys are: {listing(list(keys)) or 'none'}. "
            + either("Select the rows to use, or name its index after the keys.", _IN_A_FILE)
        )
    return shared, values


def align(option: str, value: object, keys: pd.DataFrame) -> Floats:
    """A value for each row of `keys`; NaN where the option has none."""
    number = as_number(option, value)
    if number is not None:
        return np.full(len(keys), number)
    shared, values = keyed_values(option, value, dict(keys.items()))
    both = (
        pd.concat([keys[name].astype(object), shared[name].astype(object)], ignore_index=True)
        for name in shared
    )
    codes = combine(len(keys) + values.size, map(codes_of, both))
    position = pd.Index(codes[len(keys) :]).get_indexer(pd.Index(codes[: len(keys)]))
    if (position < 0).all():
        raise OldAgeError(
            f"{worded(option)} matches no population on {listing(list(shared))}. Check its labels."
        )
    return np.append(values, np.nan)[position]
