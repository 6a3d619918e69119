"""Workbooks: xlsx, xls, ods and Excel's XML of 2003. Sizes are checked before unpacking."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing, require
from ..._output.read_back import METHOD, SUMMARY, TABLES, read_own_workbook
from ..._wording import option
from ..account import LEFT_OUT, Place, note
from ..options import column_number
from .cells import Sheet, grid_of, trim
from .decimals import SAVE_FORMULAS, UNSAVED
from .source import MAX_CELLS, check_limit, check_shape, reading

MAX_WORKBOOK_BYTES = 200_000_000
MAX_OWN_BYTES = 1_000_000_000
# calamine lays out the whole rectangle of a sheet, at 32 bytes a cell, however few are filled.
_MAX_RECTANGLE = 20_000_000

_NO_VALUE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^>]*/>)\s*(?!\s|<(?:\w+:)?v>[^<])")
_NOT_ZERO = re.compile(rb"</(?:\w+:)?f>\s*<(?:\w+:)?v>(?!0<)[^<]")
_ODS_FORMULA = re.compile(rb'<table:table-cell(?![^>]*office:value)[^>]*table:formula="([^"]*)"')
_XML = "{urn:schemas-microsoft-com:office:spreadsheet}"

Rows = Iterable[tuple[int, Sequence[Any]]]


def read_workbook(data: bytes, sheet: str | int | None) -> list[Sheet]:
    """One sheet, by name or position, or else all the visible ones."""
    with reading("a workbook such as xlsx"):
        sheets, size = [], 0
        for name, rows in _pages(data, sheet):
            sheets.append(_sheet(name, rows))
            check_limit(size := size + sheets[-1].cells.size, MAX_CELLS, "cells")
        return sheets


def _pages(data: bytes, sheet: str | int | None) -> Iterator[tuple[str, Rows]]:
    if data.startswith(b"\xd0\xcf"):
        return _with_calamine(data, sheet)
    if not data.startswith(b"PK"):
        return _from_xml(data, sheet)
    archive = zipfile.ZipFile(io.BytesIO(data))
    pages = list(_xml_of_sheets(archive, MAX_WORKBOOK_BYTES))
    if "content.xml" in archive.namelist():
        if found := _ODS_FORMULA.search(archive.read("content.xml")):
            raise OldAgeError(f"The formula {found[1].decode()} has no value. {SAVE_FORMULAS}")
        return _with_calamine(data, sheet)
    # Programs that do not calculate store 0 for each formula, and ask for a full calculation.
    zeros = (
        b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        and any(b"f><v>0<" in page for page in pages)
        and not any(map(_NOT_ZERO.search, pages))
    )
    if zeros or any(map(_needs_care, pages)):
        return _with_openpyxl(data, sheet, zeros)
    return _with_calamine(data, sheet)


def _needs_care(page: bytes) -> bool:
    """Whether a sheet is too spread out for calamine, or has cells that it would give as empty."""
    has_formulas = b"f>" in page or b"<f " in page
    is_lossy = b' t="e"' in page or (has_formulas and _NO_VALUE.search(page))
    return bool(is_lossy) or _rectangle(page) > _MAX_RECTANGLE


def _rectangle(page: bytes) -> int:
    """At least as many cells as there are from A1 to the last row and column of a sheet's XML."""
    columns = {
        column_number(name.decode()) for name in set(re.findall(rb' r="([A-Z]{2,3})\d', page))
    }
    rows = map(int, re.findall(rb'row(?: [^>]*?)? r="(\d+)"', page))
    return max(columns, default=26) * max(rows, default=1)


def _xml_of_sheets(archive: zipfile.ZipFile, limit: int) -> Iterator[bytes]:
    size = sum(member.file_size for member in archive.infolist())
    check_limit(size, limit, "bytes when unpacked")
    names = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+", name)]
    return map(archive.read, names)


def own_workbook(data: bytes) -> pd.DataFrame | None:
    """The life tables of a workbook that `write_workbook` made, or None for any other."""
    with reading("a workbook such as xlsx"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        index = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        if not all(f'name="{name}"'.encode() in index for name in (SUMMARY, TABLES, METHOD)):
            return None
        if any(_rectangle(page) > MAX_CELLS for page in _xml_of_sheets(archive, MAX_OWN_BYTES)):
            return None
        book = require("python_calamine", "excel").CalamineWorkbook.from_filelike(io.BytesIO(data))
        rows = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return read_own_workbook(rows)


def chosen(names: Sequence[str], sheet: str | int | None, hidden: Iterable[str] = ()) -> list[int]:
    """The positions of the sheets to read."""
    if sheet is None:
        for name in (hidden := list(hidden)):
            reason = f"the sheet is hidden; {option('sheet', name)} reads it"
            note(name, LEFT_OUT, reason, Place(name))
        return [i for i, name in enumerate(names) if name not in hidden]
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return [sheet]
    if str(sheet) not in names:
        titles = listing([repr(name) for name in names])
        raise OldAgeError(f"{option('sheet', sheet)} is not among its sheets: {titles}.")
    return [names.index(str(sheet))]


def _with_calamine(data: bytes, sheet: str | int | None) -> Iterator[tuple[str, Rows]]:
    calamine = require("python_calamine", "excel")
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except calamine.PasswordError as error:
        raise OldAgeError("It has a password. Save it without one.") from error
    pages = [page for page in book.sheets_metadata if page.typ == calamine.SheetTypeEnum.WorkSheet]
    hidden = (page.name for page in pages if page.visible != calamine.SheetVisibleEnum.Visible)
    for i in chosen([page.name for page in pages], sheet, hidden):
        page = book.get_sheet_by_name(pages[i].name)
        check_shape(*(page.end or (0, 0)))
        yield page.name, enumerate(page.to_python(skip_empty_area=False), 1)


def _with_openpyxl(data: bytes, sheet: str | int | None, zeros: bool) -> Iterator[tuple[str, Rows]]:
    load = require("openpyxl", "excel").load_workbook
    with warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it would not preserve on saving.
        warnings.filterwarnings("ignore", module="openpyxl")
        with (
            closing(load(io.BytesIO(data), read_only=True, data_only=True)) as values,
            closing(load(io.BytesIO(data), read_only=True)) as formulas,
        ):
            pages = values.worksheets
            hidden = (page.title for page in pages if page.sheet_state != "visible")
            for i in chosen([page.title for page in pages], sheet, hidden):
                yield pages[i].title, _with_formulas(pages[i], formulas.worksheets[i], zeros)


def _with_formulas(values: Any, formulas: Any, zeros: bool) -> Rows:
    """The stored values, and the mark `UNSAVED` with the cell's name where a formula has none."""

    def content(stored: Any, written: Any) -> Any:
        # A formula whose result is empty text has the type "str".
        is_unsaved = zeros or (stored.value is None and stored.data_type != "str")
        if written.data_type == "f" and is_unsaved:
            return UNSAVED + written.coordinate
        return stored.value

    # The declared size is often wrong, and would pad every row to it.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for line, (stored, written) in enumerate(zip(values, formulas, strict=True), 1):
        yield line, list(map(content, stored, written))


def _from_xml(data: bytes, sheet: str | int | None) -> Iterator[tuple[str, Rows]]:
    """What the .Stat databases export under the name .xls."""
    check_limit(len(data), MAX_WORKBOOK_BYTES, "bytes")
    if b"<!ENTITY" in data:
        raise OldAgeError("It is XML that defines entities, which no workbook does.")
    pages = ElementTree.fromstring(data.lstrip()).findall(f"{_XML}Worksheet")
    names = [page.get(f"{_XML}Name", "") for page in pages]
    for i in chosen(names, sheet):
        yield names[i], _xml_rows(pages[i])


def _xml_rows(page: ElementTree.Element) -> Rows:
    line = 0
    for row in page.iter(f"{_XML}Row"):
        line = int(row.get(f"{_XML}Index", line + 1))
        cells: list[Any] = []
        for cell in row.findall(f"{_XML}Cell"):
            before = int(cell.get(f"{_XML}Index", len(cells) + 1)) - 1
            merged = int(cell.get(f"{_XML}MergeAcross", 0))
            check_shape(line, before + merged)
            cells += [""] * (before - len(cells))
            content: Any = ""
            if (data := cell.find(f"{_XML}Data")) is not None:
                content = "".join(data.itertext())
                if content and data.get(f"{_XML}Type") == "Number":
                    content = float(content)
            elif cell.get(f"{_XML}Formula"):
                content = f"{UNSAVED}R{line}C{before + 1}"
            cells += [content, *[""] * merged]
        yield line, cells


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else value
    if value is None:
        return ""
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        return value.date().isoformat()
    return trim(str(value))


def _sheet(name: str, found: Rows) -> Sheet:
    """A run of empty rows is kept as one."""
    rows: list[list[Any]] = []
    lines: list[int] = []
    scanned = 0
    for line, values in found:
        check_shape(line, 1)
        check_limit(scanned := scanned + len(values), MAX_CELLS, "cells")
        row = [value if value == "" else _cell(value) for value in values]
        while row and row[-1] == "":
            row.pop()
        if row or (rows and rows[-1]):
            rows.append(row)
            lines.append(line)
    return Sheet(grid_of(rows), np.array(lines, np.int64), name=name)
