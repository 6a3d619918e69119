"""A table for reading on a terminal."""

import shutil
import textwrap
from collections.abc import Collection, Hashable, Iterator, Mapping
from typing import Any

import pandas as pd

from .._files.join import keys_of
from .._labels.parsing.columns import MEASURES
from .._output.rounding import formatted
from .messages import printable

_ALWAYS_COLUMNS = (*MEASURES, "age", "n", "open", "extrapolated")


def _cells(column: "pd.Series[Any]") -> list[str]:
    return [printable(cell) for cell in formatted(column)]


def _grid(table: pd.DataFrame) -> Iterator[str]:
    columns = []
    for name, column in table.items():
        cells = [printable(name), *_cells(column)]
        align = str.rjust if column.dtype.kind in "iuf" or name == "age" else str.ljust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    return ("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _heading(values: Mapping[Hashable, str], width: int) -> list[str]:
    # No-break spaces keep a name and its value on one line.
    parts = [f"{printable(name)}:\xa0{value}" for name, value in values.items() if value]
    return [line.replace("\xa0", " ") for line in textwrap.wrap("   ".join(parts), width)]


def _with_heading(table: pd.DataFrame, names: Collection[Hashable], width: int) -> Iterator[str]:
    yield from _heading({name: _cells(table[name][:1])[0] for name in names}, width)
    yield from _grid(table.drop(columns=list(names)))


def _constant(table: pd.DataFrame) -> list[Hashable]:
    sizes = table.nunique(dropna=False)
    return [name for name, size in sizes.items() if size == 1 and name not in _ALWAYS_COLUMNS]


def _age_labels(table: pd.DataFrame) -> pd.DataFrame:
    if "open" not in table:
        return table
    labels = table["age"].astype(str) + table["open"].map({True: "+", False: " "})
    return table.assign(age=labels).drop(columns="open")


def lines(table: pd.DataFrame) -> Iterator[str]:
    """Aligned and rounded. What is the same in all rows of a population stands above them."""
    width = shutil.get_terminal_size().columns
    if "age" in table and len(table):
        keys = keys_of(table)
        table = _age_labels(table)
        parts = [part for _, part in table.groupby(keys, sort=False, dropna=False)] if keys else []
        if len(parts) < len(table) / 2:
            for number, part in enumerate(parts or [table]):
                yield from [""] * (number > 0)
                yield from _with_heading(part, _constant(part), width)
            return
    if len(next(_grid(table), "")) <= width:
        yield from _grid(table)
    elif len(table) == 1:
        yield from _heading({name: _cells(column)[0] for name, column in table.items()}, width)
    else:
        yield from _with_heading(table, _constant(table), width)
