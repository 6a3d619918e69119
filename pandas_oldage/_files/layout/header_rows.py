"""Finding a table's header: the row that names the ages, and the rows that belong with it."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..._labels.parsing.ages import BARE, MAX_AGE, REST, TOTAL, UNKNOWN, parse_age
from ..._labels.parsing.columns import simplify
from ..._numerics.arrays import Bools
from ..formats.cells import Cells, Sheet, per_value
from ..formats.decimals import looks_numeric
from .heading_text import parse_heading, plain_words
from .infancy import days_of
from .vocabulary import role_of

SEARCHED_ROWS = 200
_AGE = {"age", "ages", "edad", "idade"}
_NOT_AGE = {"code", "id", "open", "mean", "median", "average", "end", "to", "upper", "max"}
_PREFIXED = re.compile(r"(\D+?)[ _:,]*((?:<|under )?\d.*)", re.IGNORECASE)


class Header(NamedTuple):
    """Places on a sheet, counted from 0."""

    rows: list[int]
    main: int
    """The row that names the ages."""
    age: int | None
    """The column of ages, or None if they run across the main row."""


def rows_of_numbers(cells: Cells) -> Bools:
    return np.asarray(per_value(looks_numeric, cells, bool).sum(axis=1) > 1)


def is_count(cell: Any) -> bool:
    """Whether a cell is a number that is no year or date."""
    return looks_numeric(cell) and not re.fullmatch(r"(?:19|20)\d\d\.?|[\d.]{6}\d{4}", str(cell))


def is_real_age(cell: Any) -> bool:
    bounds = parse_age(cell)
    return bounds is not None and bounds[0] not in (TOTAL, UNKNOWN)


def _is_label(cell: Any) -> bool:
    return cell != "" and bool(parse_age(cell) or days_of(cell))


def age_columns(names: Sequence[Any], mapping: Mapping[str, Hashable]) -> list[int]:
    """The columns whose name may mean age, the likeliest first."""
    if "age" in mapping and (
        named := [i for i, n in enumerate(names) if same_name(n, mapping["age"])]
    ):
        return named
    ranks = {i: rank for i, name in enumerate(names) if (rank := _age_rank(str(name)[:80]))}
    return sorted(ranks, key=ranks.__getitem__)


@lru_cache(maxsize=1024)
def _age_rank(name: str) -> int:
    """From 1 for the surest name for age, or 0 if it is none."""
    if (guess := role_of(name)) and guess[0] == "age":
        return guess[1] + 2
    words = plain_words(name).split()
    is_age = len(words) < 7 and not _AGE.isdisjoint(words) and _NOT_AGE.isdisjoint(words)
    return 100 if is_age and not parse_age(name) else 0


def same_name(name: Any, wanted: Hashable) -> bool:
    return str(name).casefold().split() == str(wanted).casefold().split()


def ages_run_across(row: Sequence[Any], is_named: bool = False) -> bool:
    """Whether a row holds age groups that follow each other."""
    bounds = [b for cell in row if (b := parse_age(cell)) and b[0] <= MAX_AGE]
    steps = sum(
        (b[0] - a[0] in (1, 4, 5, 10) if a[1] == BARE else b[0] in (a[1], a[1] - 1)) or b[1] == REST
        for a, b in pairwise(bounds)
    )
    is_named = is_named or bool(len(row) and age_columns(row[:1], {}))
    needed = 4 if all(high == BARE for _, high in bounds) and not is_named else 2
    return steps >= needed and steps >= 0.7 * (len(bounds) - 1)


def _unnamed_ages(row: Sequence[Any], below: Cells, mapping: Mapping[str, Hashable]) -> list[int]:
    """A pivot table leaves the corner above the ages empty, or fills it with "Row Labels"."""
    labels = list(below[:12, 0])
    if any(age_columns(list(other), mapping) and not _is_label(other[0]) for other in below[:3]):
        return []
    headings = [parse_heading(str(cell), by_sex=True) for cell in row[1:] if cell != ""]
    is_pivot = all((h.year or h.sex or h.measure) and not h.rest for h in headings)
    if not (headings and is_pivot and ages_run_across(labels)):
        return []
    are_bare = all(str(label).isdigit() for label in labels)
    if row[0] == "":
        return [] if are_bare and any(h.measure for h in headings) else [0]
    is_heading = "age" not in mapping and not parse_age(row[0]) and _is_label(labels[0])
    return [0] if is_heading and not are_bare else []


def _rather_labels(rows: Cells, column: int, rivals: list[int]) -> int:
    """Numbers that pair off with another column's labels may be codes, such as 17 for 80-84."""
    for rival in (rival for rival in rivals[:4] if rival != column):
        pairs = {(parse_age(a), parse_age(b)) for a, b in set(map(tuple, rows[:, [column, rival]]))}
        known = [(a, b) for a, b in pairs if a and b and b[0] <= MAX_AGE]
        # A column that has one value throughout, beside ages that vary, is their width.
        if len({a for a, _ in known}) == 1 and len(known) > 2:
            return rival
        is_paired = len(known) == len({a for a, _ in known}) == len({b for _, b in known}) > 1
        if (
            is_paired
            and all(a[1] == BARE for a, _ in known)
            and any(b[1] != BARE for _, b in known)
        ):
            return rival
    return column


def _heads_ages_across(row: Cells) -> bool:
    """Whether the row below a heading such as "Age group" has the groups side by side."""
    groups = [cell for cell in row if is_real_age(cell) and not looks_numeric(cell)]
    return len(groups) > 2 and ages_run_across(groups)


def ages_by_content(cells: Cells, column: int | None = None) -> tuple[int, int] | None:
    """Like `find_header`, for a column that no heading names: labels such as 80-84 show it.

    In a `column` that is known to hold ages, plain numbers will do.
    """
    top = cells[: 2 * SEARCHED_ROWS]
    for age in range(min(8, top.shape[1])) if column is None else [column]:
        rows = np.flatnonzero(per_value(is_real_age, top[:, age], bool))
        labels = list(dict.fromkeys(top[rows, age]))[:30]
        is_plain = all(map(looks_numeric, labels))
        if not labels or (column is None and (is_plain or not ages_run_across(labels, True))):
            continue
        for i in range(rows[0] - 1, -1, -1):
            others = [cell for cell in np.delete(top[i], [0, age]) if cell != ""]
            if others and not any(map(is_count, others)):
                return i, age
    return None


def named_ages(cells: Cells, mapping: Mapping[str, Hashable]) -> tuple[int, int] | None:
    """A heading for ages with numbers below it, though the labels there cannot be read."""
    for i, row in enumerate(cells[:SEARCHED_ROWS]):
        if (row != "").sum() > 1 and (columns := age_columns(list(row), mapping)):
            below = np.delete(cells[i + 1 : i + 4], columns[0], axis=1)
            if per_value(is_count, below, bool).any():
                return i, columns[0]
    return None


def find_header(cells: Cells, mapping: Mapping[str, Hashable]) -> tuple[int, int | None] | None:
    """The row that names the ages, and their column, or None if they run across it."""
    filled = [i for i, row in enumerate(cells[:SEARCHED_ROWS]) if (row != "").any()]
    for place, i in enumerate(filled):
        row, below = list(cells[i]), cells[filled[place + 1 : place + 13]]
        is_alone = sum(cell != "" for cell in row) < 2 and row[0] != ""
        # The name of the ages may have a row to itself, below the other headings.
        if not len(below) or (is_alone and not (i and (cells[i - 1, 1:] != "").any())):
            continue
        for column in age_columns(row, mapping) or _unnamed_ages(row, below, mapping):
            ages = [_is_label(cell) for cell in below[:, column]]
            if _heads_ages_across(below[0, column:]):
                break
            if not any(ages[:4]) or all(map(days_of, below[ages, column])):
                continue
            # A line of the title, such as "Age: all", has the real header below it.
            between = below[: ages.index(True)]
            if not any(
                age_columns(list(other), mapping)
                and (other != "").sum() >= (cells[i] != "").sum()
                and simplify(other[column]) != "x"
                for other in between
            ):
                return i, _rather_labels(cells[i + 1 : i + 5000], column, age_columns(row, mapping))
        if "age" not in mapping and not looks_numeric(row[0]) and ages_run_across(row):
            return i, None
    return None


def header_rows(cells: Cells, main: int, age: int | None) -> Header:
    """The header of which `main` is the row that names the ages."""
    stop = main + 1
    while age is not None and stop < min(main + 4, len(cells)):
        row = cells[stop]
        if _is_label(row[age]) or not (np.delete(row, age) != "").any():
            break
        numbers = [cell for cell in row if looks_numeric(cell)]
        if (row != "").sum() == 1 and row[0] != "":
            break
        if numbers and not all(parse_heading(str(cell)).year for cell in numbers):
            break
        stop += 1
    if age is None and stop < len(cells) and _only_headings(cells[stop, 1:], with_years=False):
        stop += 1
    rows = list(range(main, stop))
    if age is not None and (sexes := _sexes_far_above(cells, rows)) is not None:
        return Header([sexes, *rows], main, age)
    # Rows above belong to the header for as long as the columns need them to differ.
    while rows[0] > 0 and main - rows[0] < (4 if age is None else 3):
        above, names = rows[0] - 1, _names(cells[rows])
        differ = len(set(names)) == len(names) > 1
        if len(set(names)) < len(names) and above and (cells[above] == "").all():
            above -= 1
        texts = cells[above, 1:]
        names_rows = age is None and _names_dimension(cells[above], cells[main])
        if (texts == "").all() or (differ and not (_only_headings(texts) or names_rows)):
            break
        rows.insert(0, above)
    return Header(rows, main, age)


def _names(rows: Cells) -> list[tuple[str, ...]]:
    return [name for name in zip(*spread(rows), strict=True) if name[-1]]


def _names_dimension(row: Cells, ages: Cells) -> bool:
    """Whether a row has a word such as "Age group" or "Sex" over the ages."""
    over = (role_of(cell) for cell, age in zip(row, ages, strict=True) if _is_label(age))
    return any(guess and guess[0] in ("age", "sex") for guess in over)


def _sexes_far_above(cells: Cells, rows: list[int]) -> int | None:
    """A life table's symbols repeat for each sex, and prose may lie between them and the sexes."""
    if sum(simplify(cell) == "lx" for cell in cells[rows[0]]) < 2:
        return None
    for i in range(rows[0] - 1, max(rows[0] - 13, -1), -1):
        sexes = [parse_heading(str(c), by_sex=True).sex for c in cells[i, 1:] if c != ""]
        if len(sexes) > 1 and all(sexes):
            names = _names(cells[[i, *rows]])
            return i if i < rows[0] - 1 and len(set(names)) == len(names) else None
    return None


def _only_headings(cells: Cells, with_years: bool = True) -> bool:
    """Whether a row names several sexes, years or measures, and nothing else."""
    headings = [parse_heading(str(cell), by_sex=True) for cell in cells if cell != ""]
    return len(headings) > 1 and all(
        (h.measure or h.sex or (h.year and with_years)) and not h.rest for h in headings
    )


def numbers_columns(rows: Cells, age: int) -> bool:
    """Whether the first row is 1, 2, 3, as printed tables have below their headings."""
    if len(rows) < 2:
        return False
    # A spreadsheet makes -1 of (1).
    cells = [str(cell).strip("-()") for cell in rows[0] if cell != ""]
    cells = cells[1:] if len(cells[0]) == 1 and cells[0].isalpha() else cells
    follows = (parse_age(rows[1, age]) or (0,))[0] in (2, 5) and rows[0, age] == "1"
    return len(cells) > 1 and cells == [str(i + 1) for i in range(len(cells))] and not follows


def _repeats(names: list[str]) -> list[list[int]]:
    """The columns of each turn of headings that repeat, as in Male, Female, Male, Female."""
    counts = Counter(names)
    turns: list[dict[str, int]] = [{}]
    for i, name in enumerate(names):
        if name and counts[name] > 1:
            if name in turns[-1]:
                turns.append({})
            turns[-1][name] = i
    return [list(turn.values()) for turn in turns if turn]


def spread(rows: Cells) -> list[list[str]]:
    """A heading over several columns is written in only one of them, most often the first."""
    header = [[" ".join(str(cell).split()) for cell in row] for row in rows]
    for level, row in enumerate(header[:-1]):
        turns = _repeats(header[level + 1])
        above = [[row[i] for i in turn if row[i]] for turn in turns]
        if all(len(names) == 1 for names in above):
            for turn, names in zip(turns, above, strict=True):
                for i in turn:
                    row[i] = names[0]
        for i in range(1, len(row)):
            same_parent = all(upper[i] == upper[i - 1] for upper in header[:level])
            if not row[i] and same_parent and any(lower[i] for lower in header[level + 1 :]):
                row[i] = row[i - 1]
    return header


def with_ages_apart(sheet: Sheet) -> tuple[Sheet, Header] | None:
    """Headings such as "Male 70-74", "F0" or "Rate70" as two rows. The lower has the ages."""
    for i, row in enumerate(sheet.cells[:20]):
        matches = {j: _PREFIXED.fullmatch(str(cell)[:80]) for j, cell in enumerate(row)}
        found = {j: match for j, match in matches.items() if match and is_real_age(match[2])}
        uses = Counter(match[1] for match in found.values())
        above, ages = np.full(len(row), "", object), row.copy()
        for j, match in found.items():
            heading = parse_heading(match[1], by_sex=True)
            if uses[match[1]] > 2 or ((heading.sex or heading.measure) and not heading.rest):
                above[j], ages[j] = match.groups()
        labels = list(ages[above != ""])
        # Pop1, Pop2, Pop3 number the columns: a table of single ages would begin at 0.
        if labels[:2] != ["1", "2"] and ages_run_across(labels, is_named=True):
            cells = np.concatenate([sheet.cells[:i], [above, ages], sheet.cells[i + 1 :]])
            twice = np.insert(np.arange(len(sheet.cells)), i, i)
            fields = None if sheet.fields is None else sheet.fields[twice]
            header = header_rows(cells, i + 1, None)
            header = header._replace(rows=sorted({i, *header.rows}))
            return sheet._replace(cells=cells, lines=sheet.lines[twice], fields=fields), header
    return None


def with_ages_beside(sheet: Sheet, header: Header) -> Sheet:
    """Where each age is a line above the rows of its regions, it moves down beside them."""
    if header.age is None:
        return sheet
    stop = header.rows[-1] + 1
    top = sheet.cells[stop : stop + SEARCHED_ROWS]
    are_ages = per_value(is_real_age, top[:, header.age], bool)
    if are_ages.sum() < 2 or (top[are_ages] != "").sum() > are_ages.sum():
        return sheet
    if not per_value(is_count, top[~are_ages], bool).any():
        return sheet
    cells = np.column_stack([sheet.cells, np.full(len(sheet.cells), "", object)])
    cells[header.main, -1], age = "group", ""
    for row in cells[stop:]:
        if (filled := (row != "").sum()) == 1 and _is_label(row[header.age]):
            age, row[header.age] = row[header.age], ""
        elif filled > 1 and age != "":
            row[-1], row[header.age] = row[header.age], age
    return sheet._replace(cells=cells, fields=None)
