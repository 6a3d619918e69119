"""Finding the tables on a sheet, among titles, notes, empty rows and repeated headers."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, warn
from ..._labels.parsing.columns import simplify
from ..._numerics.arrays import Bools, Ints
from ..._wording import option
from ..account import LEFT_OUT, Place, current, note
from ..formats.cells import Cells, Sheet, per_value
from ..formats.decimals import is_missing_mark, looks_numeric
from ..options import column_letters
from .header_rows import (
    SEARCHED_ROWS,
    Header,
    age_columns,
    find_header,
    header_rows,
    is_count,
    is_real_age,
    numbers_columns,
    rows_of_numbers,
    same_name,
    spread,
    with_ages_beside,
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
    left: int = 0
    """How many columns of the file lie to the left of the table."""
    database: str = ""
    unit: float | None = None
    """How many people a count of 1 is, where a database does not say so in its files."""
    is_january: bool = False
    """Whether a database's population is that of 1 January, though no text says so."""
    is_rebuilt: bool = False
    """Whether a database's reader laid the cells out anew, so that columns have no place."""
    stated: Mapping[int, str] = field(default_factory=dict)
    """The roles that a database's reader gives to columns, in the words of `columns=`."""

    @cached_property
    def names(self) -> list[str]:
        """The headings of each column in one line."""
        return [
            " ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*self.header, strict=True)
        ]

    @cached_property
    def positions(self) -> dict[str, int]:
        """The first column under each heading, which is written without case or punctuation."""
        names = list(enumerate(self.header[self.main]))
        return {simplify(name): i for i, name in reversed(names)}

    def number(self, position: int) -> int:
        """A column's place in the file, counted from 1."""
        return self.left + position + 1

    def place(self, position: int | None = None) -> Place:
        """The cells of one column, or of all."""
        if self.is_rebuilt:
            return Place(self.sheet, f"{self.lines[0]}:{self.lines[-1]}")
        ends = (0, len(self.names) - 1) if position is None else (position, position)
        first, last = (column_letters(self.number(i)) for i in ends)
        return Place(self.sheet, f"{first}{self.lines[0]}:{last}{self.lines[-1]}")

    def stating(self, roles: Mapping[str, str]) -> "Region":
        """The table with roles for those of these headings that it has."""
        known = self.positions
        found = {known[key]: role for n, role in roles.items() if (key := simplify(n)) in known}
        return replace(self, stated={**self.stated, **found})

    def rows(self, keep: Bools) -> "Region":
        """The table with only some of its rows."""
        fields = None if self.fields is None else self.fields[keep]
        body = self.body[keep].reset_index(drop=True)
        return replace(self, body=body, lines=self.lines[keep], fields=fields)


def _holds_place(cell: Any) -> bool:
    return looks_numeric(cell) or cell in ("..", "...", "…")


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
    counts = per_value(is_count, others[rest], bool).sum(axis=1)
    has_prose &= counts < max(1, per_value(is_count, others[data][:1], bool).sum())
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


def find_blocks(
    sheet: Sheet,
    mapping: Mapping[str, Hashable],
    header: Header | None = None,
    is_whole: bool = False,
) -> Iterator[Region]:
    """The tables of a sheet. Text between rows of data begins a new one.

    `header` is that of the first table, if it is known. If the sheet `is_whole`, the user has
    said that its rows of numbers are all data.
    """
    offset = 0
    while header or (found := find_header(sheet.cells[offset:], mapping)):
        if header is None and found:
            main, age = offset + found[0], found[1]
            if age is not None and not offset and (halves := _side_by_side(sheet, main, age)):
                for half in halves:
                    yield from find_blocks(half, mapping, None, is_whole)
                return
            header = header_rows(sheet.cells, main, age)
        assert header
        sheet = with_ages_beside(sheet, header)
        cells, (start, stop) = sheet.cells, (header.rows[0], header.rows[-1] + 1)
        titles = [*([title] for title in sheet.titles), *_texts(cells[offset:start])]
        _note_above(sheet, offset, start)
        rows, offset = _extent(cells, header.main, header.age, start, stop, mapping)
        if is_whole and header.age is not None and not find_header(cells[offset:], mapping):
            has_count = per_value(is_count, np.delete(cells[stop:], header.age, axis=1), bool)
            rows, offset = (
                np.union1d(rows, stop + np.flatnonzero(has_count.any(axis=1))),
                len(cells),
            )
        if header.age is not None and not is_whole and numbers_columns(cells[rows[:2]], header.age):
            rows = rows[1:]
        parts = list(sections(cells, stop, rows, header.age))
        taken = np.concatenate([rows[:0], *(part for _, part in parts)])
        others = np.setdiff1d(np.arange(stop, offset), taken)
        _note_rows(sheet, others, "it is a note, a heading or a summary")
        notes = [" ".join(text) for text in _texts(cells[offset : offset + SEARCHED_ROWS])]
        headings = spread(cells[header.rows])
        for section, part in parts:
            yield Region(
                headings,
                header.rows.index(header.main),
                header.age,
                pd.DataFrame(cells[part], dtype=object),
                sheet.lines[part],
                None if sheet.fields is None else sheet.fields[part],
                sheet.separator,
                titles,
                notes,
                sheet.name,
                section,
                sheet.left,
            )
        header = None
    _check_rest(sheet, offset)


def _side_by_side(sheet: Sheet, main: int, age: int) -> list[Sheet]:
    """Tables beside each other, if each has its own ages."""
    cells, names = sheet.cells, sheet.cells[main]
    is_gap = (cells[main:] == "").all(axis=0)
    columns = sorted(
        i
        for i in {age, *age_columns(list(names), {})}
        if names[i]
        and (same_name(names[i], names[age]) or is_gap[min(i, age) : max(i, age)].any())
        # A neighbour has no numbers of its own: it is a code or a label for the same ages.
        and abs(i - age) != 1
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
        cuts.append(column - lead if has_keys else column)
    halves = []
    for left, right in pairwise([*cuts, len(names)]):
        part = cells[:, left:right].copy()
        for row, whole in zip(part[:main], cells, strict=False):
            if (whole != "").sum() == 1 and not (row != "").any():
                row[0] = whole[whole != ""][0]
        fields = None if sheet.fields is None else sheet.fields - left
        halves.append(sheet._replace(cells=part, fields=fields, left=sheet.left + left))
    return halves


def _note_rows(sheet: Sheet, rows: Ints, reason: str) -> None:
    """Enter in the account those of these rows that hold numbers."""
    for row in rows[per_value(is_count, sheet.cells[rows], bool).any(axis=1)]:
        line, text = sheet.lines[row], " | ".join(_texts(sheet.cells[[row]])[0])
        note(text[:80], LEFT_OUT, reason, Place(sheet.name, f"{line}:{line}"))


def _note_above(sheet: Sheet, offset: int, start: int) -> None:
    """What lies above a header is taken for titles, but may be a table that was not recognised."""
    _note_rows(sheet, np.arange(offset, start), "it lies above the header")
    if len(lines := sheet.lines[offset:start][rows_of_numbers(sheet.cells[offset:start])]) > 2:
        warn(
            f"{current().file}: the numbers in lines {lines[0]} to {lines[-1]}"
            f"{sheet.name and f' of {sheet.name!r}'} have no header that names ages, and were left "
            f"out. {option('cells')} and {option('header')} say where a table is."
        )


def _check_rest(sheet: Sheet, offset: int) -> None:
    """Rows of numbers that belong to no header must not vanish."""
    if offset:
        _note_rows(sheet, np.arange(offset, len(sheet.cells)), "it lies below the table")
        numeric = rows_of_numbers(sheet.cells[offset:])
        if numeric.sum() > 2:
            above = option("cells", f"{max(sheet.lines[0], 1)}:{sheet.lines[offset - 1]}")
            raise OldAgeError(
                f"From line {sheet.lines[offset + np.argmax(numeric)]} there are numbers that "
                "belong to no header. Put each table below a header that names the ages, or read "
                f"only what is above them with {above}."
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
