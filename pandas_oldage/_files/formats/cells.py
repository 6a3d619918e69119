"""A sheet as a grid of cells, and how delimited text becomes one."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._errors import OldAgeError
from ..._numerics.arrays import Ints
from ..._output.tables import FORMULA
from .source import MAX_COLUMNS, check_limit, check_shape

Cells = NDArray[Any]
SEPARATORS = ("\t", ";", "|", ",", " ")

_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u2060\ufeff\xad]")
_ODD_SPACE = re.compile(r"[\xa0\u2007\u2009\u202f]")


class Sheet(NamedTuple):
    """Cells are trimmed text, empty if blank; a workbook's fractional numbers stay floats."""

    cells: Cells
    lines: Ints
    """The line of the file on which each row ends."""
    fields: Ints | None = None
    """For delimited text, how many fields each row had."""
    name: str = ""
    separator: str = ""
    left: int = 0
    """How many columns of the file lie to the left of these cells."""
    titles: Sequence[str] = ()
    """Lines of text from above these cells."""


def per_value(function: Callable[[Any], Any], cells: Cells, dtype: Any = object) -> Cells:
    """A function of each cell, worked out once for each distinct value."""
    codes, distinct = pd.factorize(cells.ravel(), use_na_sentinel=False)
    results = np.fromiter(map(function, distinct), dtype, len(distinct))
    return results[codes].reshape(cells.shape)


def trim(cell: str) -> str:
    """Text without what the eye cannot see."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", cell)))
    return cell.strip()


def clean(cell: str) -> str:
    """A field of a text file, trimmed and without the apostrophe that guards a formula."""
    cell = trim(cell)
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def grid_of(rows: Sequence[Sequence[Any]]) -> Cells:
    """Rows of any lengths as a rectangle."""
    width = max(map(len, rows), default=0)
    check_shape(len(rows), width)
    cells = np.full((len(rows), width), "", object)
    for row, values in zip(cells, rows, strict=True):
        row[: len(values)] = values
    return cells


def _fields(text: str, separator: str, strict: bool) -> tuple[list[str], list[int], list[int]]:
    """All fields in one list, which spares the garbage collector; each row's length and line."""
    source: Iterator[str] = io.StringIO(text)
    if separator == " ":
        source = (line.replace("\t", " ").strip() + "\n" for line in source)
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=strict)
    fields: list[str] = []
    lengths, lines = [], [0]
    for row in reader:
        if not strict and (reader.line_num > lines[-1] + 1 or (row and row[-1].endswith("\n"))):
            raise OldAgeError(
                f'Line {lines[-1] + 1} opens a quotation mark (") that is not closed.'
            )
        fields += row
        lengths.append(len(row))
        lines.append(reader.line_num)
    return fields, lengths, lines[1:]


def split_text(text: str, separator: str) -> Sheet:
    """Delimited text as a sheet."""
    check_shape(text.count("\n"), 1)
    start = text[:1_000_000].split("\n")[:50]
    if separator != " ":
        check_limit(max(line.count(separator) for line in start), MAX_COLUMNS, "columns")
        check_shape(text.count("\n"), text.count(separator) // (text.count("\n") + 1) + 1)
    try:
        try:
            fields, lengths, lines = _fields(text, separator, strict=True)
        except csv.Error:
            # Text after a closing quotation mark is harmless, if no field swallows other lines.
            fields, lengths, lines = _fields(text, separator, strict=False)
    except csv.Error as error:
        raise OldAgeError(f"It is not a delimited table: {error}.") from error
    counts, width = np.array(lengths, np.int64), max(lengths, default=0)
    check_shape(counts.size, width)
    cells = np.full((counts.size, width), "", object)
    cells[np.arange(width) < counts[:, None]] = per_value(clean, np.array(fields, object))
    return Sheet(cells, np.array(lines, np.int64), counts, separator=separator)


def preview(text: str, separator: str) -> Cells:
    """The first rows under one separator, however malformed."""
    lines = [line.strip(" ") for line in text[:300_000].split("\n")[:300]]
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        rows = []
    return per_value(clean, grid_of([row[:MAX_COLUMNS] for row in rows]))
