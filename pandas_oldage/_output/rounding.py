"""Rounding for people to read. Files hold every digit, whatever they show."""

import re
from typing import Any

import numpy as np
import pandas as pd

_DECIMALS = {"mx": 5, "qx": 5, "Sx": 5, "ax": 2, "ex": 2, "truth": 2, "error": 2, "growth_rate": 4}
_DECIMALS |= {"completeness": 3, "census_ratio": 3}
_SURVIVORS = ("lx", "dx", "Lx", "Tx")
_DATES = ("year", "date1", "date2")
_LIFE_EXPECTANCY = re.compile(r"e\d+(_|$)")


def number_format(column: "pd.Series[Any]") -> str:
    """A format for `format()`, such as `.2f`, that suits all the numbers of a column."""
    name, values = str(column.name), column.to_numpy(float, na_value=np.nan)
    sizes = np.abs(values[np.isfinite(values)])
    if name in _DECIMALS or name.partition("_")[0] in ("mx", "ex"):
        return f".{_DECIMALS.get(name, _DECIMALS.get(name[:2]))}f"
    if _LIFE_EXPECTANCY.match(name):
        return ".2f"
    if not (sizes % 1).any():
        return ".0f"
    if name in _SURVIVORS:  # Whole people, unless the radix is small.
        return ".0f" if sizes.max() > 1000 else ".2f" if sizes.max() > 120 else ".5f"
    typical = float(np.median(sizes[sizes > 0]))
    if typical < 1e-4:
        return ".1e"
    enough = 2 if name in _DATES else int(np.clip(3 - np.floor(np.log10(typical)), 0, 6))
    exact = (n for n in range(enough) if (sizes.round(n) == sizes).all())
    return f".{next(exact, enough)}f"


def formatted(column: "pd.Series[Any]") -> list[str]:
    """A column as text, with like decimals throughout. Missing values are empty."""
    if column.dtype.kind == "b":
        return ["" if pd.isna(value) else "yes" if value else "no" for value in column]
    if column.dtype.kind != "f":
        return ["" if pd.isna(value) else str(value) for value in column]
    values, form = column.to_numpy(float, na_value=np.nan), number_format(column)
    blank = np.isnan(values) | (np.isinf(values) & (column.name == "n"))
    return ["" if skip else format(v, f"z{form}") for v, skip in zip(values, blank, strict=True)]
