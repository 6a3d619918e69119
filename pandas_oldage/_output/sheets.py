"""Frames as the sheets of an xlsx file, in which users' text is never a formula.

XlsxWriter makes the workbook, with its formats, panes and page setup. The cells are written here,
straight into each sheet's XML (ECMA-376, part 1, 18.3), because a million rows would take it
minutes.
"""

import datetime as dt
import io
import math
import re
import textwrap
import zipfile
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._errors import OldAgeError, require
from .._numerics.arrays import Ints
from .rounding import formatted, number_format

SHEET_ROWS = 1_048_576
"""Excel's limit, with the header."""
_CELL_CHARACTERS = 32_767
_PAGE_BREAKS = 1023
_ROWS_AT_A_TIME = 10_000
_CELLS_IN_2_GB = 20_000_000
_LINE_POINTS, _MOST_LINES = 15, 27
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel reads _x0041_ as the letter A, unless its first underscore is spelt in the same way.
_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
_DAY_ZERO, _FIRST_DAY = pd.Timestamp("1899-12-30"), pd.Timestamp("1900-03-01")
_HEADER = {"bold": True, "bottom": 1, "bg_color": "#DDE6F0", "text_wrap": True, "valign": "bottom"}
_DATE = {"num_format": "yyyy-mm-dd", "align": "left", "valign": "top"}


class Sheet(NamedTuple):
    name: str
    frame: pd.DataFrame
    frozen: int = 0
    """How many columns stay in view, as the header does."""
    pages: Sequence[int] = ()
    """The rows of the frame that begin a printed page."""
    shaded: str | None = None
    """The column that is true in the rows to shade."""


class _Formats(NamedTuple):
    header: list[Any]
    body: list[Any]
    date: Any
    lines: Ints
    """How many lines of text each row needs."""


def write_sheets(sheets: Sequence[Sheet], path: Path) -> None:
    for sheet in sheets:
        if len(sheet.frame) >= SHEET_ROWS:
            raise OldAgeError(
                f"The result has {len(sheet.frame):,} rows, more than a sheet holds. Write .csv "
                "or .parquet."
            )
    empty = io.BytesIO()
    with require("xlsxwriter", "excel").Workbook(empty, {"in_memory": True}) as book:
        # Of two equal formats only the first is given its number, so none may be made twice.
        style = cache(lambda **properties: book.add_format(properties))
        parts = {
            f"xl/worksheets/sheet{number}.xml": (sheet.frame, _lay_out(book, style, sheet))
            for number, sheet in enumerate(sheets, 1)
        }
    with (
        zipfile.ZipFile(empty) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            if name not in parts:
                target.writestr(name, source.read(name))
                continue
            before, _, after = re.split("</?sheetData>", source.read(name).decode())
            with target.open(name, "w", force_zip64=parts[name][0].size > _CELLS_IN_2_GB) as file:
                for text in (before, "<sheetData>"), _rows(*parts[name]), ("</sheetData>", after):
                    file.writelines(piece.encode() for piece in text)


def _lay_out(book: Any, style: Callable[..., Any], sheet: Sheet) -> _Formats:
    """Add a sheet that lacks only its cells."""
    page, formats = (
        book.add_worksheet(sheet.name),
        _Formats([], [], style(**_DATE), np.ones(len(sheet.frame), np.int64)),
    )
    last_row, last_column = len(sheet.frame), sheet.frame.shape[1] - 1
    # Blank cells give the sheet its size, and bring their formats into the file.
    page.write_blank(last_row + (last_row == 0), last_column, None, formats.date)
    total = 0
    for place, (_, column) in enumerate(sheet.frame.items()):
        width, look = _look(column, widest=60 if last_column > 1 else 100)
        if look.get("text_wrap"):
            np.maximum(formats.lines, _lines(column, width), out=formats.lines)
        total += width
        formats.body.append(style(**look))
        formats.header.append(style(**_HEADER, align=look["align"], indent=look.get("indent", 0)))
        page.set_column(place, place, width, formats.body[-1])
        page.write_blank(0, place, None, formats.header[-1])
    page.freeze_panes(1, sheet.frozen)
    if sheet.shaded is not None:
        letters = require("xlsxwriter.utility", "excel").xl_col_to_name
        rule = f"=${letters(list(sheet.frame).index(sheet.shaded))}2"
        shade = book.add_format({"bg_color": "#F4F1E4"})
        page.conditional_format(
            1, 0, last_row, last_column, {"type": "formula", "criteria": rule, "format": shade}
        )
    page.set_paper(9)  # A4
    page.set_margins(0.5, 0.5, 0.75, 0.75)
    if total > 120 and not len(sheet.pages):
        page.set_landscape()
    if len(sheet.pages) <= _PAGE_BREAKS:
        page.set_h_pagebreaks([row + 1 for row in sheet.pages if row])
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    page.set_footer("&L&A&R&P / &N")
    return formats


def _look(column: "pd.Series[Any]", widest: int) -> tuple[int, dict[str, Any]]:
    """A column's width in characters, and its format."""
    name = str(column.name)
    if column.dtype.kind == "f":
        form = number_format(column)
        code = "0.0E+00" if form[-1] == "e" else f"0.{'0' * int(form[1:-1])}".rstrip(".")
        largest = np.abs(column[np.isfinite(column)]).max()
        if name in ("lx", "dx", "Lx", "Tx", "deaths", "exposure"):
            code = f"#,##{code}"
        size = len(format(0 if pd.isna(largest) else -largest, f",{form}"))
        return max(size, len(name), 6) + 2, {"num_format": code, "align": "right", "valign": "top"}
    size = max(map(len, formatted(column.drop_duplicates())), default=0)
    side = "right" if name == "age" or column.dtype.kind in "iub" else "left"
    # The prefix keeps text as text when someone edits the cell.
    style = {"align": side, "valign": "top", "indent": int(side == "left")}
    style |= {"quote_prefix": side == "left", "text_wrap": size > widest}
    return min(max(size, len(name), 5), widest) + 3, style


def _lines(column: "pd.Series[Any]", width: int) -> Ints:
    codes, distinct = pd.factorize(column)
    counts = [len(textwrap.wrap(str(text), width)) for text in distinct]
    return np.minimum([*counts, 1], _MOST_LINES)[codes]


def _rows(frame: pd.DataFrame, formats: _Formats) -> Iterator[str]:
    header = (_text(name, one.xf_index) for name, one in zip(frame, formats.header, strict=True))
    yield f'<row r="1">{"".join(header)}</row>'
    for start in range(0, len(frame), _ROWS_AT_A_TIME):
        part = frame.iloc[start : start + _ROWS_AT_A_TIME]
        columns = [
            _cells(column, style.xf_index, formats.date.xf_index)
            for (_, column), style in zip(part.items(), formats.body, strict=True)
        ]
        # LibreOffice does not always make a row as high as its wrapped text.
        openings = [
            f'<row r="{row}" ht="{_LINE_POINTS * n}" customHeight="1">'
            if n > 1
            else f'<row r="{row}">'
            for row, n in enumerate(formats.lines[start : start + len(part)].tolist(), start + 2)
        ]
        yield "</row>".join(map("".join, zip(openings, *columns, strict=True))) + "</row>"


def _cells(column: "pd.Series[Any]", style: int, date_style: int) -> list[str]:
    if column.dtype.kind == "f":
        values, start = column.to_numpy(float, na_value=np.nan), f'<c s="{style}"><v>'
        cells = [f"{start}{value!r}</v></c>" for value in values.tolist()]
        for place in np.flatnonzero(~np.isfinite(values)).tolist():
            cells[place] = _cell(values[place], style, date_style)
        return cells
    codes, distinct = pd.factorize(column)
    known = [_cell(value, style, date_style) for value in [*distinct.tolist(), None]]
    return [known[code] for code in codes.tolist()]


def _cell(value: Any, style: int, date_style: int) -> str:
    if pd.isna(value) or value == "":
        return "<c/>"
    if isinstance(value, bool | np.bool_):
        return f'<c s="{style}" t="b"><v>{int(value)}</v></c>'
    # A workbook has no infinity, so the width of an open group becomes the text "inf". It also
    # keeps only 15 digits, so a longer code becomes text too.
    if isinstance(value, int | float | np.number) and math.fabs(value) < 1e15:
        return f'<c s="{style}"><v>{value}</v></c>'
    if isinstance(value, dt.date) and not getattr(value, "tzinfo", None):
        if (moment := pd.Timestamp(value)) >= _FIRST_DAY:
            return f'<c s="{date_style}"><v>{(moment - _DAY_ZERO) / pd.Timedelta(days=1)}</v></c>'
        value = moment.date()
    return _text(value, style)


def _text(value: object, style: int) -> str:
    text = _CONTROL.sub("\ufffd", str(value)[:_CELL_CHARACTERS])
    text = _CODE.sub("_x005F_", escape(text, quote=False)).replace("\r", "&#13;")
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return f'<c s="{style}" t="inlineStr"><is><t{space}>{text}</t></is></c>'
