"""Naming the populations of a report, and finding the rows of each in any table."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._plots.data import Data, times
from .._plots.layout import varying
from .figures import Columns

Identity = tuple[str, ...]


def _text(value: Any) -> str:
    if pd.isna(value):
        return "(missing)"
    return value if isinstance(value, str) else str(value).removesuffix(".0").split(" 00:00")[0]


def identities(rows: pd.DataFrame, keys: Sequence[Hashable]) -> list[Identity]:
    """Each row's keys as text, which is the same in the input and in every result."""
    columns = [map(_text, rows[key].tolist()) for key in keys]
    return list(zip(*columns, strict=True)) if keys else [()] * len(rows)


def by_population(table: pd.DataFrame | None, keys: Sequence[Hashable]) -> dict[Identity, Columns]:
    """The other columns of each population, as arrays. Thousands of frames would be slow."""
    if table is None or table.empty:
        return {}
    number = np.zeros(len(table), int)
    if keys:
        number = (
            table.groupby(list(keys), sort=False, dropna=False, observed=True).ngroup().to_numpy()
        )
    order = np.argsort(number, kind="stable")
    edges = np.append(0, np.cumsum(np.bincount(number)))
    arrays = {name: table[name].to_numpy()[order] for name in table if name not in keys}
    names = identities(table.iloc[order[edges[:-1]]], keys)
    return {
        identity: {name: values[start:end] for name, values in arrays.items()}
        for identity, start, end in zip(names, edges[:-1], edges[1:], strict=True)
    }


def _is_code(value: object) -> bool:
    return _text(value).replace(".", "", 1).isdigit()


def _joined(parts: Sequence[Sequence[str]], size: int) -> list[str]:
    return [", ".join(filter(None, row)) for row in zip(*parts, [""] * size, strict=True)]


def _periods(populations: pd.DataFrame, spans: Any) -> list[str]:
    """The year, or the years between two censuses or of a table from the HLD."""
    if {"year1", "year2"} <= set(populations):
        ends = identities(populations, ["year1", "year2"])
        return ["–".join(dict.fromkeys(pair)) for pair in ends]
    if "year" not in populations:
        return [""] * len(populations)
    # The middle of 1997 is 1997.0, so 1 January of that year is 1996.5.
    first, last = (np.floor(times(populations) + 0.501 + side * spans / 2) for side in (-1, 1))
    years = identities(populations, ["year"])
    return [
        year if np.isnan(start) else f"{start:.0f}–{end:.0f}"
        for (year,), start, end in zip(years, first, last, strict=True)
    ]


def labels(populations: pd.DataFrame, spans: Any) -> pd.DataFrame:
    """The `area`, `period`, `sex`, `name` and `time` of each row of the key columns.

    `spans` holds the years between two censuses, or NaN. A code is part of a name only if it
    tells populations apart.
    """
    size, keys = len(populations), list[Hashable](populations)
    codes = [k for k in keys if "code" in str(k).lower() or all(map(_is_code, populations[k]))]
    needed = varying(Data(populations, sorted(keys, key=lambda key: key in codes))) if keys else []
    places = [
        [f"{key} {text}" if _is_code(text) else text for (text,) in identities(populations, [key])]
        for key in keys
        if key not in ("year", "year1", "year2", "sex")
        and (key in needed or key not in codes or key == "cohort")
    ]
    area, period = _joined(places, size), _periods(populations, spans)
    sex = populations["sex"].astype(str).tolist() if "sex" in keys else [""] * size
    names = [name or "The population" for name in _joined([area, period, sex], size)]
    time = times(populations) if "year" in keys else 0.0
    return pd.DataFrame({"area": area, "period": period, "sex": sex, "name": names, "time": time})
