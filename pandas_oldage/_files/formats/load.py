"""From a file of any format to the tables in it."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing, warn
from ..._labels.frames.frame import flat_columns
from ..databases.hmd import HmdFile, parse_hmd
from ..layout.header_rows import (
    SEARCHED_ROWS,
    age_columns,
    ages_run_across,
    find_header,
    with_ages_apart,
)
from ..layout.regions import Region, find_blocks, rows_of_numbers
from ..layout.reshape import typed
from ..options import Options
from .cells import SEPARATORS, Cells, Sheet, preview, split_text
from .containers import read_parquet, read_workbook
from .decimals import find_decimal, to_number
from .source import MAX_TABLES, FilePath, about, check_limit, decode, read_bytes

_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
# Eurostat's bulk files pack the keys into the first column, and put flags after the numbers.
_PACKED_KEYS = re.compile(r"\w+(?:,\w+)+\\\w+\t")
_FLAG = re.compile(r"(?<=[\d:]) [a-z]{0,4}(?=\t|$)", re.MULTILINE)


def load(path: FilePath, options: Options) -> HmdFile | pd.DataFrame | list[Region]:
    """An HMD file, a result that this package wrote, or the tables found in any other file."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise OldAgeError("It is an old .xls workbook, or has a password. Save it as plain xlsx.")
    if data.startswith(b"PK\x03\x04"):
        sheets = read_workbook(data, options.sheet)
    elif options.sheet is not None:
        raise OldAgeError("It is not a workbook, so sheet= has no use.")
    elif data.startswith(b"PAR1"):
        frame = read_parquet(data)
        return frame if _is_result(frame, options) else [_block_of(frame, options)]
    else:
        text = decode(data, options.encoding)
        if file := parse_hmd(str(path), text):
            return file
        sheets = [_delimited(text, options)]
    if len(sheets) == 1 and (result := _result(sheets[0], options)) is not None:
        return result
    blocks = list(_blocks(sheets, options))
    check_limit(len(blocks), MAX_TABLES, "tables or sections")
    if not blocks:
        raise OldAgeError(_nothing_found(sheets, options))
    return blocks


def _blocks(sheets: list[Sheet], options: Options) -> Iterator[Region]:
    unread, is_any_read = [], False
    for sheet in sheets:
        with about(sheet.name and f"Sheet {sheet.name!r}"):
            blocks = list(islice(find_blocks(sheet, options.mapping), MAX_TABLES + 1))
            blocks = blocks or list(find_blocks(with_ages_apart(sheet), options.mapping))
        if not blocks and len(sheets) > 1 and rows_of_numbers(sheet.cells).sum() > 2:
            unread.append(repr(sheet.name))
        is_any_read |= bool(blocks)
        yield from blocks
    if unread and is_any_read:
        warn(f"The sheets {listing(unread)} have numbers but no column of ages, and were left out.")


def _delimited(text: str, options: Options) -> Sheet:
    separator = options.separator
    if match := _SEPARATOR_LINE.match(text):
        separator, text = separator or match[1], text[match.end() :]
    if _PACKED_KEYS.match(text):
        text = _FLAG.sub("", re.sub(r"\\\w+", "", text, count=1)).replace("\t", ",")
    if separator is None:
        previews = {mark: preview(text, mark) for mark in SEPARATORS}
        fitting = (mark for mark, cells in previews.items() if find_header(cells, options.mapping))
        separator = next(fitting, None) or max(SEPARATORS[:-1], key=text[:100_000].count)
        separator = separator if separator in text else " "
    if separator == " " and options.separator is None and (sheet := _aligned(text, options)):
        return sheet
    return _with_row_names(split_text(text, separator), text)


def _aligned(text: str, options: Options) -> Sheet | None:
    """Columns lined up with runs of spaces, whose cells may hold single ones."""
    text = "\n".join(re.sub(r"\s{2,}", "\t", line.strip()) for line in text.split("\n"))
    cells = preview(text, "\t")
    if not (found := find_header(cells, options.mapping)):
        return None
    counts = (cells[found[0] :] != "").sum(axis=1)
    if np.median(counts[counts > 1]) != counts[0]:
        return None
    return split_text(text, "\t")._replace(separator=" ")


def _with_row_names(sheet: Sheet, text: str) -> Sheet:
    """R's write.table numbers the rows, and gives that column no heading."""
    cells, fields = sheet.cells, sheet.fields
    if fields is None or len(cells) < 3 or not re.match(r'".*\n"\d+"', text):
        return sheet
    if (fields[1:] == fields[0] + 1).all() and all(map(str.isdigit, cells[1:, 0])):
        cells[0] = np.roll(cells[0], 1)
    return sheet


def _widest_row(cells: Cells) -> list[Any]:
    rows = [[cell for cell in row if cell != ""] for row in cells[:SEARCHED_ROWS]]
    return max(rows, key=len, default=[])


def _nothing_found(sheets: list[Sheet], options: Options) -> str:
    row = max((_widest_row(sheet.cells) for sheet in sheets), key=len, default=[])
    if not row:
        return "It is empty."
    names = listing([repr(str(cell)[:30]) for cell in row])
    if age_columns(row, options.mapping) and len(row) > 1:
        return f"Below the header {names} there are no rows with ages such as 80, 80-84 or 85+."
    wanted = f"named {options.mapping['age']!r}" if "age" in options.mapping else "of ages"
    return (
        f"There is no column {wanted} among {names}. Name it with age=; if the columns are not "
        "split as they should be, give separator=."
    )


def _block_of(frame: pd.DataFrame, options: Options) -> Region:
    columns = flat_columns(frame)
    parts = [name if isinstance(name, tuple) else (name,) for name in columns]
    depth = max(map(len, parts), default=1)
    padded = [[*[""] * (depth - len(name)), *map(str, name)] for name in parts]
    header = [[name[level] for name in padded] for level in range(depth)]
    ages = age_columns(header[-1], options.mapping)
    if not len(frame) or not (ages or ages_run_across(header[-1])):
        raise OldAgeError(f"It has no rows by age among {listing(list(columns))}. Give age=.")
    body = pd.DataFrame({i: c.reset_index(drop=True) for i, c in enumerate(columns.values())})
    return Region(header, depth - 1, ages[0] if ages else None, body, np.arange(len(body)) + 1)


def _is_result(frame: pd.DataFrame, options: Options) -> bool:
    if options.mapping or options.by is not None or frame.columns.has_duplicates:
        return False
    if "status" not in frame or not len(frame):
        return False
    return "open_age" in frame or "start_age" in frame or bool(frame["status"].isin(["ok"]).any())


def _result(sheet: Sheet, options: Options) -> pd.DataFrame | None:
    """Our own results come back with all their columns, whether they are by age or not."""
    if not len(sheet.cells):
        return None
    rows = sheet.cells[1:]
    cells = pd.DataFrame(rows[(rows != "").any(axis=1)], columns=sheet.cells[0], dtype=object)
    if not _is_result(cells, options):
        return None
    columns = [column for _, column in cells.items()]
    decimal = options.decimal or ("." if sheet.separator == "," else find_decimal(columns, ","))
    return pd.DataFrame({column.name: _restored(column, decimal) for column in columns})


def _restored(column: "pd.Series[Any]", decimal: str) -> "pd.Series[Any]":
    words = column.map(str).str.lower()
    if words.isin(["true", "false"]).all():
        return words == "true"
    if words.isin(["inf", "-inf"]).any():
        numbers = [to_number(cell, decimal) for cell in column]
        if None not in numbers:
            return pd.Series(numbers, dtype=float)
    return typed(column, decimal)
