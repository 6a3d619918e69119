"""From a file of any format to the tables in it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from .._errors import OldAgeError, listing, warn
from .._labels.frames.frame import flat_columns
from .._wording import option
from .account import LEFT_OUT, Place, note
from .databases.catalogue import DATABASES, database_of
from .databases.hmd import HmdFile, parse_hmd
from .formats.cells import SEPARATORS, Cells, Sheet, preview, split_text
from .formats.containers import open_file
from .formats.source import MAX_TABLES, FilePath, about, check_limit
from .formats.typed_tables import TypedTable
from .layout.header_rows import (
    SEARCHED_ROWS,
    age_columns,
    ages_by_content,
    ages_run_across,
    find_header,
    header_rows,
    named_ages,
    rows_of_numbers,
    with_ages_apart,
)
from .layout.regions import Region, find_blocks
from .layout.stated import age_mapping, cropped, is_ignored, positions, relabelled, stated_header
from .options import Options
from .results import is_result, result_in

_SEPARATOR_LINE = re.compile(r'"?sep ?=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)


def load(path: FilePath, options: Options) -> HmdFile | pd.DataFrame | list[Region]:
    """An HMD file, a result that this package wrote, or the tables found in any other file."""
    content = open_file(path, options.sheet, options.encoding)
    if isinstance(content, str):
        is_placed = options.cells or options.header is not None
        if not is_placed and (file := parse_hmd(str(path), content)):
            note("", "HMD " + file.kind, "its title line and header")
            return file
        content = [_delimited(content, options)]
    tables = [table for table in content if isinstance(table, TypedTable)]
    sheets = [sheet for sheet in content if isinstance(sheet, Sheet)]
    if len(tables) == 1 and (tables[0].is_result or is_result(tables[0].frame, options)):
        result: pd.DataFrame | None = tables[0].frame
    else:
        result = result_in(sheets, options)
    if result is not None:
        note("", "result", "this package wrote it, so all its columns are kept")
        return result
    blocks = _typed_blocks(tables, options) if tables else _blocks(sheets, options)
    check_limit(len(blocks), MAX_TABLES, "tables or sections")
    wanted = []
    for block in blocks:
        if is_ignored([block.sheet, *block.section], options.labels):
            note(" ".join(block.section), LEFT_OUT, f"{option('labels')} says so", block.place())
        else:
            wanted.append(block)
    if not wanted:
        raise OldAgeError(f"{option('labels')} leaves out all its tables.")
    return wanted


def _blocks(sheets: list[Sheet], options: Options) -> list[Region]:
    sheets = [_as_stated(sheet, options) for sheet in sheets]
    # Weaker signs of a table count only if no sheet has stronger ones.
    for search in (_by_headings, _by_labels, _by_name_alone):
        found = [_search(search, sheet, options) for sheet in sheets]
        if any(found):
            break
    else:
        raise OldAgeError(_nothing_found(sheets, options))
    unread = []
    for sheet in (sheet for sheet, blocks in zip(sheets, found, strict=True) if not blocks):
        note("", LEFT_OUT, "the sheet has no column of ages", Place(sheet.name))
        if not is_ignored([sheet.name], options.labels) and rows_of_numbers(sheet.cells).sum() > 2:
            unread.append(repr(sheet.name))
    if unread:
        warn(f"The sheets {listing(unread)} have numbers but no column of ages, and were left out.")
    return [block for blocks in found for block in blocks]


def _as_stated(sheet: Sheet, options: Options) -> Sheet:
    sheet = cropped(sheet, options)
    name = relabelled(np.array([sheet.name], object), options.labels)[0]
    return sheet._replace(cells=relabelled(sheet.cells, options.labels), name=name)


def _search(
    search: Callable[[Sheet, Options], Iterator[Region]], sheet: Sheet, options: Options
) -> list[Region]:
    with about(sheet.name and f"Sheet {sheet.name!r}"):
        return list(islice(search(sheet, options), MAX_TABLES + 1))


def _by_headings(sheet: Sheet, options: Options) -> Iterator[Region]:
    """The tables whose header is stated, names the ages, or is that of a known database."""
    mapping = age_mapping(sheet.cells, options)
    sheet, header = stated_header(sheet, options)
    if header is not None or options.header is None:
        blocks = find_blocks(sheet, mapping, header, is_whole=bool(options.cells))
        if first := next(blocks, None):
            yield first
            yield from blocks
            return
    for i, row in enumerate(sheet.cells[:20]):
        if database_of(row) and not age_columns(list(row), mapping):
            rows = i + 1 + np.flatnonzero((sheet.cells[i + 1 :] != "").sum(axis=1) > 1)
            body = pd.DataFrame(sheet.cells[rows], dtype=object)
            fields = None if sheet.fields is None else sheet.fields[rows]
            names = [list(map(str, row))]
            if len(rows):
                yield Region(names, 0, None, body, sheet.lines[rows], fields, sheet.separator)
            return
    if apart := with_ages_apart(sheet):
        yield from find_blocks(apart[0], mapping, apart[1])


def _by_labels(sheet: Sheet, options: Options) -> Iterator[Region]:
    mapping = age_mapping(sheet.cells, options)
    if options.header is None and "age" not in mapping and (found := ages_by_content(sheet.cells)):
        yield from find_blocks(sheet, mapping, header_rows(sheet.cells, *found))


def _by_name_alone(sheet: Sheet, options: Options) -> Iterator[Region]:
    """This leads on to an error that names the labels which are not understood."""
    mapping = age_mapping(sheet.cells, options)
    if options.header is None and (found := named_ages(sheet.cells, mapping)):
        yield from find_blocks(sheet, mapping, header_rows(sheet.cells, *found))


def _delimited(text: str, options: Options) -> Sheet:
    separator = options.separator
    if match := _SEPARATOR_LINE.match(text):
        separator, text = separator or match[1], text[match.end() :]
    for database in DATABASES:
        text = database.repair(text)
    if separator is None:
        previews = ((mark, preview(text, mark)) for mark in SEPARATORS)
        commonest = max(SEPARATORS[:-1], key=text[:100_000].count)
        # Spaces do not divide the columns if every line has the same number of another mark.
        counts = {line.count(commonest) for line in text[:100_000].split("\n")[:-1][:20]}
        is_throughout = len(counts) == 1 and counts != {0}
        fitting = (
            mark
            for mark, cells in previews
            if not (mark == " " and is_throughout)
            and find_header(relabelled(cells, options.labels), age_mapping(cells, options))
        )
        separator = next(fitting, commonest)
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
        stated = [option(name) for name in ("cells", "header") if getattr(options, name)]
        return f"It is empty where {' and '.join(stated)} point." if stated else "It is empty."
    names = listing([repr(str(cell)[:30]) for cell in row])
    if options.header is not None:
        return (
            f"There are no rows by age below {option('header', options.header)}. Give the place "
            f"of the ages with {option('columns')}; the widest row has {names}."
        )
    if age_columns(row, options.mapping) and len(row) > 1:
        return f"Below the header {names} there are no rows with ages such as 80, 80-84 or 85+."
    wanted = f"named {options.mapping['age']!r}" if "age" in options.mapping else "of ages"
    return (
        f"There is no column {wanted} among {names}. Name it with {option('age')}, or give its "
        f"place with {option('columns')} and the rows of headings with {option('header')}. If "
        f"the columns are not split as they should be, give {option('separator')}."
    )


def _typed_blocks(tables: list[TypedTable], options: Options) -> list[Region]:
    if options.cells or options.header is not None:
        raise OldAgeError(
            f"Its columns have names, so {option('cells')} and {option('header')} have no use."
        )
    found = [_typed_block(table, options) for table in tables]
    if not any(found):
        names = dict.fromkeys(name for table in tables for name in table.frame)
        raise OldAgeError(
            f"It has no rows by age among {listing(list(names))}. Give {option('age')}."
        )
    if unread := [
        repr(table.name) for table, block in zip(tables, found, strict=True) if not block
    ]:
        warn(f"The tables {listing(unread)} have no column of ages, and were left out.")
    return [block for block in found if block]


def _typed_block(table: TypedTable, options: Options) -> Region | None:
    columns = flat_columns(table.frame)
    parts = [name if isinstance(name, tuple) else (name,) for name in columns]
    depth = max(map(len, parts), default=1)
    padded = [[*[""] * (depth - len(name)), *map(str, name)] for name in parts]
    header = relabelled(np.array(padded, object).reshape(-1, depth).T, options.labels).tolist()
    body = pd.DataFrame({i: c.reset_index(drop=True) for i, c in enumerate(columns.values())})
    for i in body.columns if options.labels else ():
        if not is_numeric_dtype(body[i]):
            body[i] = pd.Series(relabelled(body[i].to_numpy(object), options.labels), dtype=object)
    titles = [[title] for title in table.titles]
    block = Region(
        header, depth - 1, None, body, np.arange(len(body)) + 1, titles=titles, sheet=table.name
    )
    stated = [
        i for key, role in options.columns.items() if role == "age" for i in positions(block, key)
    ]
    ages = stated or age_columns(header[-1], options.mapping)
    if not len(body) or not (ages or ages_run_across(header[-1]) or database_of(header[-1])):
        return None
    return replace(block, age=ages[0] if ages else None)
