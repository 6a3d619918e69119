"""The columns of a table on their way to R and back. The other end is `r-bridge/R/columns.R`.

Every column travels as its `name`, the `kind` of R vector that it is, and `numbers`, with NaN for
a missing value. For text and factors the numbers are positions in `labels`, counted from 0. For
dates they are days since 1970. For times they are seconds, and the one label is the time zone.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from .._errors import OldAgeError
from .._numerics.arrays import Floats

T = TypeVar("T")

_INT_MAX = 2**31 - 1  # R takes the lowest 32-bit integer for NA, so the range is symmetric.
_EXACT_MAX = 2**53
_SECONDS_IN_A_DAY = 86_400


def pack(frame: pd.DataFrame) -> tuple[dict[str, Any], ...]:
    """A frame's columns. All that R cannot hold without loss are refused together."""
    packed = _convert(frame.items(), _packed)
    return tuple({"name": name, **column} for name, column in packed.items())


def unpack(columns: Sequence[Mapping[str, Any]], rows: int) -> pd.DataFrame:
    """A frame of R's columns. Integers and flags are nullable only if they hold an NA."""
    named = ((column["name"][0], column) for column in columns)
    return pd.DataFrame(_convert(named, _unpacked), index=pd.RangeIndex(rows))


def _convert(columns: Iterable[tuple[Any, Any]], convert: Callable[[Any], T]) -> dict[str, T]:
    converted, faults = {}, []
    for name, column in columns:
        try:
            if str(name) in converted:
                raise OldAgeError("The name occurs twice. Rename one.")
            converted[str(name)] = convert(column)
        except OldAgeError as error:
            faults.append(f"Column {name!r}: {error}")
    if faults:
        raise OldAgeError(" ".join(faults))
    return converted


def _packed(column: "pd.Series[Any]") -> dict[str, Any]:
    kind, numbers, labels = _parts(column)
    if any("\0" in label for label in labels):
        raise OldAgeError("R's text cannot hold a NUL character. Remove it.")
    return {"kind": kind, "numbers": np.where(column.isna(), np.nan, numbers), "labels": labels}


def _parts(column: "pd.Series[Any]") -> tuple[str, Any, list[str]]:
    """The kind, the numbers with anything at all for the missing values, and the labels."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = [str(level) for level in column.cat.categories]
        if len(set(levels)) < len(levels):
            raise OldAgeError("Two of its categories read the same as text. Rename one.")
        return "ordered" if column.cat.ordered else "factor", column.cat.codes, levels
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind in ("string", "empty", "period", "interval"):
        codes, distinct = pd.factorize(column.astype(object))
        return "character", codes, [str(label) for label in distinct]
    if kind == "datetime64":
        zone = getattr(column.dt.tz, "key", None) or getattr(column.dt.tz, "zone", None) or "UTC"
        instants = pd.DatetimeIndex(pd.to_datetime(column, utc=True)).as_unit("us")
        return "POSIXct", instants.to_numpy("int64") / 1e6, [zone]
    if kind == "date":
        days = np.array(column.to_numpy(object, na_value=date.min), "datetime64[D]")
        return "Date", days.astype(float), []
    if kind == "integer":
        known = column.dropna()
        largest = max(abs(int(known.min())), abs(int(known.max()))) if known.size else 0
        if largest > _EXACT_MAX:
            raise OldAgeError("R cannot hold whole numbers this large exactly. Make them text.")
        vector = "integer" if largest <= _INT_MAX else "double"
    elif kind in ("boolean", "floating", "mixed-integer-float", "decimal"):
        vector = "logical" if kind == "boolean" else "double"
    else:
        raise OldAgeError(
            f"R has no vector for its values ({kind}). Convert it to numbers or text."
        )
    return vector, column.to_numpy(float, na_value=0), []


def _unpacked(column: Mapping[str, Any]) -> "pd.Series[Any]":
    kind, numbers, labels = column["kind"][0], column["numbers"], column["labels"]
    if kind in ("character", "factor", "ordered"):
        codes = np.nan_to_num(numbers, nan=-1).astype(np.int64)
        if kind == "character":
            return pd.Series(np.array([*labels, None], object)[codes], dtype=pd.Series([""]).dtype)
        return pd.Series(pd.Categorical.from_codes(codes, pd.Index(labels), kind == "ordered"))
    if kind == "Date":
        return _times(numbers * _SECONDS_IN_A_DAY, "UTC")
    if kind == "POSIXct":
        return _times(numbers, labels[0])
    values = pd.Series(numbers)
    if kind == "double":
        return values
    if kind not in ("logical", "integer"):
        raise OldAgeError(
            f"pandas has no column for R's {kind}. Convert it with as.numeric() or as.character()."
        )
    complete, nullable = ("bool", "boolean") if kind == "logical" else ("int64", "Int64")
    return values.astype(pd.api.types.pandas_dtype(nullable if values.hasnans else complete))


def _times(seconds: Floats, zone: str) -> "pd.Series[Any]":
    micros = pd.Series(np.round(seconds * 1e6))
    naive = micros.fillna(0).astype("int64").astype("datetime64[us]").mask(micros.isna())
    # Without a zone R shows local time. The instants are then kept, and labelled as UTC.
    return naive if zone == "UTC" else naive.dt.tz_localize("UTC").dt.tz_convert(zone or "UTC")
