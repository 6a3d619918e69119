"""Columns of numbers and flags, whatever dtype holds them."""

from contextlib import suppress

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Bools, Floats
from ..._wording import either

MISSING_MARKS = frozenset(
    ["", ".", "..", "...", "…", ":", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "<na>"]
)
_FLAGS = {
    **dict.fromkeys(["true", "t", "yes", "y", "1", "1.0"], True),
    **dict.fromkeys(["false", "f", "no", "n", "0", "0.0", *MISSING_MARKS], False),
}
_GROUPED = r"\d{1,3}(?:[ \u00a0\u202f']\d{3})+(?:\.\d+)?"
_COMMA_GROUPED = r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?"


def as_floats(column: "pd.Series[float]", name: object) -> Floats:
    """A column as floats, with NaN for missing values. Text must be unambiguous."""
    if is_numeric_dtype(column.dtype) and not is_bool_dtype(column.dtype):
        if isinstance(column.dtype, np.dtype):
            return column.to_numpy(dtype=float)
        return column.to_numpy(dtype=float, na_value=np.nan)
    codes, distinct = pd.factorize(column)
    text = pd.Series([str(value).strip() for value in distinct], dtype=object)
    missing = text.str.lower().isin(MISSING_MARKS)
    with suppress(ValueError):
        if "_" not in "".join(text):
            return np.append(text.mask(missing, "nan").to_numpy().astype(float), np.nan)[codes]
    grouped = text.str.fullmatch(_GROUPED)
    commas = text.str.fullmatch(_COMMA_GROUPED)
    # "1,234" might be a decimal, unless the column shows otherwise: "1,234,567", "1,234.5", "987".
    if (text[commas].str.contains(r"[,.].*[,.]")).any() or text.str.fullmatch(
        r"[1-9]\d{1,2}"
    ).any():
        grouped |= commas
    cleaned = text.where(~grouped, text.str.replace(r"[^\d.]", "", regex=True))
    values = np.array([_number(value) for value in cleaned.where(~missing, "nan")], dtype=float)
    unread = text[np.isnan(values) & ~missing]
    if len(unread):
        raise OldAgeError(
            f"Column '{name}' holds text that is not a plain number: "
            f"{listing([repr(value) for value in unread[:8]], len(unread))}. Use a decimal point, "
            f"and leave missing values empty{either(', or load the file with read_table', '')}."
        )
    return np.append(values, np.nan)[codes]


def _number(text: str) -> float:
    try:
        return float(text) if "_" not in text else np.nan
    except ValueError:
        return np.nan


def as_flags(column: "pd.Series[bool]", name: object) -> Bools:
    """A column as booleans; a missing value is false."""
    if column.dtype == bool:
        return column.to_numpy()
    codes, distinct = pd.factorize(column)
    words = [str(value).strip().lower() for value in distinct]
    unread = [repr(word) for word in words if word not in _FLAGS]
    if unread:
        raise OldAgeError(f"Column '{name}' must be true or false, but holds {listing(unread)}.")
    return np.array([*(_FLAGS[word] for word in words), False])[codes]
