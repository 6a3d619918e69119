"""Finding the tables on a sheet, among titles, notes, empty rows and repeated headers."""

import re
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError
from ..._numerics.arrays import Bools, Ints
from ..formats.cells import Cells, Sheet, per_value
from ..formats.decimals import is_missing_mark, looks_numeric
from .header_rows import (
    SEARCHED_ROWS,
    age_columns,
    find_header,
    header_rows,
    is_real_age,
    numbers_columns,
    same_name,
    spread,
)
from .sections import sections
from .vocabulary import NOTE, SUMMARY


@dataclass(frozen=True)
class Region:
    """One table. Its columns are numbered, and each has a heading from each row of the header."""

    header: list[list[str]]
    main: int
    """Which row of the header names the ages."""
    age: int | None
    """The column of ages, or None if the ages run across."""
    body: pd.DataFrame
    lines: Ints
    fields: Ints | None = None
    separator: str = ""
    titles: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheet: str = ""
    section: tuple[str, ...] = ()
    """The lines above this part of the table, such as a region and then a sex."""


def _holds_place(cell: Any) -> bool:
    return looks_numeric(cell) or cell in ("..", "...", "…")


def _is_count(cell: Any) -> bool:
    return looks_numeric(cell) and not re.fullmatch(r"(?:19|20)\d\d\.?|[\d.]{6}\d{4}", str(cell))


def _data_rows(cells: Cells, header: Cells, age: int | None) -> Bools:
    """Which of the rows below a header hold data."""
    if age is None:
        values = cells[:, [is_real_age(name) for name in header]]
        marked = per_value(lambda c: looks_numeric(c) or (c != "" and is_missing_mark(c)), values)
        return np.asarray(marked.astype(bool).any(axis=1))
    label, others = cells[:, age], np.delete(cells, age, axis=1)
    data = per_value(is_real_age, label, bool)
    # Footnotes are numbered too, and their numbers may stand in the column of ages.
    filled = others != ""
    sparse = np.flatnonzero(data & (filled.sum(axis=1) == 1))
    prose = per_value(lambda c: not looks_numeric(c) and c.count(" ") > 2, others[sparse], bool)
    data[sparse[prose.any(axis=1)]] = False
    rest = np.flatnonzero(~data)
    has_number = per_value(_holds_place, others[rest], bool).any(axis=1)
    has_prose = per_value(lambda c: bool(NOTE.match(str(c)[:200])), cells[rest, 0], bool)
    # However it begins, a row with all its numbers is no note.
    counts = per_value(_is_count, others[rest], bool).sum(axis=1)
    has_prose &= counts < max(1, per_value(_is_count, others[data][:1], bool).sum())
    if age > 0:
        # The same goes for a number in the first column with text, and nothing else, beside it.
        is_label = per_value(lambda c: c != "" and str(c).count(" ") < 3, label[rest], bool)
        is_label |= (label[rest] != "") & ((header != "").sum() == 2)
        has_number &= is_label | per_value(looks_numeric, cells[rest, 1:], bool).any(axis=1)
    is_summary = per_value(lambda c: bool(SUMMARY.search(str(c)[:200])), label[rest], bool)
    data[rest] = has_number & ~has_prose & ~is_summary
    return data


def _texts(rows: Cells) -> list[list[str]]:
    texts = [[str(cell) for cell in row if cell != ""] for row in rows]
    return [text for text in texts if text]


def find_blocks(sheet: Sheet, mapping: Mapping[str, Hashable]) -> Iterator[Region]:
    """The tables of a sheet. Text between rows of data begins a new one."""
    cells, offset = sheet.cells, 0
    while found := find_header(cells[offset:], mapping):
        main, age = offset + found[0], found[1]
        if age is not None and not offset and (halves := _side_by_side(sheet, main, age)):
            for half in halves:
                yield from find_blocks(half, mapping)
            return
        start, stop = header_rows(cells, main, age)
        titles, header = _texts(cells[offset:start]), spread(cells[start:stop])
        rows, offset = _extent(cells, main, age, start, stop, mapping)
        rows = rows[1:] if age is not None and numbers_columns(cells[rows[:2]], age) else rows
        notes = [" ".join(text) for text in _texts(cells[offset : offset + SEARCHED_ROWS])]
        for section, part in sections(cells, stop, rows, age):
            yield Region(
                header,
                main - start,
                age,
                pd.DataFrame(cells[part], dtype=object),
                sheet.lines[part],
                None if sheet.fields is None else sheet.fields[part],
                sheet.separator,
                titles,
                notes,
                sheet.name,
                section,
            )
    _check_rest(sheet, offset)


def _side_by_side(sheet: Sheet, main: int, age: int) -> list[Sheet]:
    """Tables beside each other, if each has its own ages."""
    cells, names = sheet.cells, sheet.cells[main]
    is_gap = (cells[main:] == "").all(axis=0)
    columns = sorted(
        i
        for i in {age, *age_columns(list(names), {})}
        if names[i] and (same_name(names[i], names[age]) or is_gap[min(i, age) : max(i, age)].any())
    )
    if (cells[main + 1 :, columns] == cells[main + 1 :, [age]]).all():
        return []
    # Keys may stand before each column of ages, as they do before the first.
    lead = int((~is_gap[: columns[0]]).sum())
    cuts = [0]
    for before, column in pairwise(columns):
        has_keys = column - lead > before and same_name(
            names[column - lead], names[columns[0] - lead]
        )
        cuts.append(column - lead * has_keys)
    halves = []
    for left, right in pairwise([*cuts, len(names)]):
        part = cells[:, left:right].copy()
        for row, whole in zip(part[:main], cells, strict=False):
            if (whole != "").sum() == 1 and not (row != "").any():
                row[0] = whole[whole != ""][0]
        fields = None if sheet.fields is None else sheet.fields - left
        halves.append(sheet._replace(cells=part, fields=fields))
    return halves


def rows_of_numbers(cells: Cells) -> Bools:
    return np.asarray(per_value(looks_numeric, cells, bool).sum(axis=1) > 1)


def _check_rest(sheet: Sheet, offset: int) -> None:
    """Rows of numbers that belong to no header must not vanish."""
    if offset:
        numeric = rows_of_numbers(sheet.cells[offset:])
        if numeric.sum() > 2:
            raise OldAgeError(
                f"From line {sheet.lines[offset + np.argmax(numeric)]} there are numbers that "
                "belong to no header. Put each table below a header that names the ages."
            )


def _extent(
    cells: Cells, main: int, age: int | None, start: int, stop: int, mapping: Mapping[str, Hashable]
) -> tuple[Ints, int]:
    """A header's rows of data, and the row at which to look for the next table."""
    taken: list[Ints] = []
    position, size, last = stop, 64, stop - 1
    # Growing steps keep the work linear, whether a sheet holds one long table or many short ones.
    while position < len(cells):
        chunk = cells[position : position + size]
        data = _data_rows(chunk, cells[main], age)
        data &= ~(chunk[:, None] == cells[None, start:stop]).all(axis=2).any(axis=1)
        for i in np.flatnonzero(_may_be_header(chunk, data, cells[main], age, mapping)).tolist():
            row = position + i
            before = np.flatnonzero(data[:i])
            end = position + int(before[-1]) if before.size else last
            first = row - (main - start)
            repeats = np.array_equal(cells[first : first + stop - start], cells[start:stop])
            if repeats and not (cells[end + 1 : first] != "").any():
                continue
            found = find_header(cells[row : row + 13], mapping) if end >= stop else None
            if found and found[0] == 0:
                return np.concatenate([*taken, position + before]), end + 1
        taken.append(position + np.flatnonzero(data))
        last = int(taken[-1][-1]) if taken[-1].size else last
        position, size = position + size, min(2 * size, 65_536)
    return np.concatenate([np.arange(0), *taken]), last + 1


def _may_be_header(
    chunk: Cells, data: Bools, header: Cells, age: int | None, mapping: Mapping[str, Hashable]
) -> Bools:
    filled = (chunk != "").sum(axis=1)
    if age is None:
        return np.asarray((~data | ((chunk[:, 0] == header[0]) & (header[0] != ""))) & (filled > 2))
    found = ~per_value(is_real_age, chunk[:, age], bool) & (filled > (header[age] != ""))
    names_age = per_value(lambda c: bool(age_columns([c], mapping)), chunk[found], bool).any(axis=1)
    found[found] = names_age | (chunk[found, age] == header[age])
    return np.asarray(found)
