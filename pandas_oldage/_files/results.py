"""Results that this package wrote. They come back with all their columns, by age or not."""

from typing import Any

import pandas as pd

from .formats.cells import Sheet
from .formats.decimals import check_formulas, find_decimal, to_number
from .layout.reshape import typed
from .options import Options

_SHEET = "oldage"


def is_result(frame: pd.DataFrame, options: Options) -> bool:
    if options.states_layout or options.labels or options.by is not None:
        return False
    if frame.columns.has_duplicates or "status" not in frame or not len(frame):
        return False
    is_ours = bool({"open_age", "start_age", "caution"} & set(frame.columns))
    return is_ours or bool(frame["status"].isin(["ok"]).any())


def result_in(sheets: list[Sheet], options: Options) -> pd.DataFrame | None:
    """The result on the only sheet, or on the one that has the package's name for it."""
    sheets = [sheet for sheet in sheets if sheet.name == _SHEET] or sheets
    if len(sheets) != 1 or not len((sheet := sheets[0]).cells) or "status" not in sheet.cells[0]:
        return None
    rows = sheet.cells[1:]
    cells = pd.DataFrame(rows[(rows != "").any(axis=1)], columns=sheet.cells[0], dtype=object)
    if not is_result(cells, options):
        return None
    columns = [column for _, column in cells.items()]
    decimal = options.decimal or ("." if sheet.separator == "," else find_decimal(columns, ","))
    return pd.DataFrame({column.name: _restored(column, decimal) for column in columns})


def _restored(column: "pd.Series[Any]", decimal: str) -> "pd.Series[Any]":
    if column.name == "caution":
        return pd.Series(list(map(str, column)))
    check_formulas(column.unique())
    words = column.map(str).str.lower()
    if words.isin(["true", "false"]).all():
        return words == "true"
    if words.isin(["inf", "-inf"]).any():
        numbers = [to_number(cell, decimal) for cell in column]
        if None not in numbers:
            return pd.Series(numbers, dtype=float)
    return typed(column, decimal)
