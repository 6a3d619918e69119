"""Workbooks and Parquet files. Their sizes are checked before they are unpacked."""

import datetime as dt
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing, require
from .cells import Sheet, grid_of, trim
from .source import MAX_BYTES, MAX_CELLS, check_limit, check_shape

MAX_WORKBOOK_BYTES = 200_000_000


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    """The libraries raise errors of many types for a damaged file."""
    try:
        yield
    except OldAgeError:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise OldAgeError(f"It cannot be read as {kind} ({reason}). Save it again.") from error


def _cell(value: Any) -> Any:
    if value is None:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        return value.date().isoformat()
    return trim(str(value))


def read_workbook(data: bytes, sheet: str | int | None) -> list[Sheet]:
    """One sheet, by name or position, or else all the visible ones."""
    with _reading("an xlsx workbook"), warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it would not preserve on saving.
        warnings.filterwarnings("ignore", module="openpyxl")
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        size = sum(member.file_size for member in members)
        check_limit(size, MAX_WORKBOOK_BYTES, "bytes when unpacked")
        if not any(member.filename.startswith("xl/") for member in members):
            raise OldAgeError("It is a zip archive but not xlsx. Unpack it, or save it as xlsx.")
        load = require("openpyxl", "excel").load_workbook
        with closing(load(io.BytesIO(data), read_only=True, data_only=True)) as book:
            sheets, budget = [], MAX_CELLS
            for page in _chosen(book.worksheets, sheet):
                sheets.append(_sheet(page))
                budget -= sheets[-1].cells.size
                check_limit(MAX_CELLS - budget, MAX_CELLS, "cells")
            return sheets


def _chosen(pages: list[Any], sheet: str | int | None) -> list[Any]:
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"]
    named = [page for page in pages if page.title == str(sheet)]
    if isinstance(sheet, int) and 0 <= sheet < len(pages):
        return [pages[sheet]]
    if not named:
        titles = listing([repr(page.title) for page in pages])
        raise OldAgeError(f"sheet={sheet!r} is not among its sheets: {titles}.")
    return named


def _sheet(page: Any) -> Sheet:
    # The declared size is often wrong, and would pad every row to it.
    page.reset_dimensions()
    rows: list[list[Any]] = []
    lines: list[int] = []
    scanned = 0
    for line, values in enumerate(page.iter_rows(values_only=True), 1):
        scanned += len(values)
        check_shape(line, 1)
        check_limit(scanned, MAX_CELLS, "cells")
        row = [_cell(value) for value in values]
        while row and row[-1] == "":
            row.pop()
        if row or (rows and rows[-1]):
            rows.append(row)
            lines.append(line)
    return Sheet(grid_of(rows), np.array(lines, np.int64), name=page.title)


def read_parquet(data: bytes) -> pd.DataFrame:
    with _reading("Parquet"):
        file = require("pyarrow.parquet", "parquet").ParquetFile(io.BytesIO(data))
        meta = file.metadata
        check_shape(meta.num_rows, meta.num_columns)
        size = sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups))
        check_limit(size, MAX_BYTES, "bytes when unpacked")
        if nested := [field.name for field in file.schema_arrow if field.type.num_fields]:
            raise OldAgeError(f"The columns {listing(nested)} hold lists or records. Drop them.")
        frame: pd.DataFrame = file.read().to_pandas()
        return frame
