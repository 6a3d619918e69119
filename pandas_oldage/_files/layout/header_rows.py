"""Finding a table's header: the row that names the ages, and the rows that belong with it."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from ..._labels.parsing.ages import BARE, MAX_AGE, REST, TOTAL, UNKNOWN, parse_age
from ..._labels.parsing.columns import simplify
from ..formats.cells import Cells, Sheet
from ..formats.decimals import looks_numeric
from .heading_text import parse_heading, plain_words
from .vocabulary import role_of

SEARCHED_ROWS = 200
_AGE = {"age", "ages", "edad", "idade"}
_NOT_AGE = {"code", "id", "open", "mean", "median", "average", "end", "to", "upper", "max"}
_PREFIXED = re.compile(r"(\D+?)[ _:,]*((?:<|under )?\d.*)", re.IGNORECASE)


def is_real_age(cell: Any) -> bool:
    bounds = parse_age(cell)
    return bounds is not None and bounds[0] not in (TOTAL, UNKNOWN)


def _is_label(cell: Any) -> bool:
    return cell != "" and parse_age(cell) is not None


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


def ages_run_across(row: Sequence[Any]) -> bool:
    """Whether a row holds age groups that follow each other."""
    bounds = [b for cell in row if (b := parse_age(cell)) and b[0] <= MAX_AGE]
    steps = sum(
        (b[0] - a[0] in (1, 4, 5, 10) if a[1] == BARE else b[0] in (a[1], a[1] - 1)) or b[1] == REST
        for a, b in pairwise(bounds)
    )
    is_named = bool(len(row) and age_columns(row[:1], {}))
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
        is_paired = len(known) == len({a for a, _ in known}) == len({b for _, b in known}) > 1
        if (
            is_paired
            and all(a[1] == BARE for a, _ in known)
            and any(b[1] != BARE for _, b in known)
        ):
            return rival
    return column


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
            if not any(ages[:4]):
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


def header_rows(cells: Cells, main: int, age: int | None) -> tuple[int, int]:
    """The first row of the header, and the row after its last."""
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
    start = main
    # Rows above belong to the header for as long as the columns need them to differ.
    while start > max(0, main - 3) and (cells[start - 1, 1:] != "").any():
        names = [name for name in zip(*spread(cells[start:stop]), strict=True) if name[-1]]
        if len(set(names)) == len(names) > 1 and not _only_headings(cells[start - 1, 1:]):
            break
        start -= 1
    return start, stop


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
                row[turn[0]] = names[0]
        for i in range(1, len(row)):
            same_parent = all(upper[i] == upper[i - 1] for upper in header[:level])
            if not row[i] and same_parent and any(lower[i] for lower in header[level + 1 :]):
                row[i] = row[i - 1]
    return header


def with_ages_apart(sheet: Sheet) -> Sheet:
    """Headings such as "Male 70-74" or "F0" as two rows, the lower of which has the ages."""
    for i, row in enumerate(sheet.cells[:20]):
        above, ages = np.full(len(row), "", object), row.copy()
        for j, cell in enumerate(row):
            if (match := _PREFIXED.fullmatch(str(cell)[:80])) and is_real_age(match[2]):
                heading = parse_heading(match[1], by_sex=True)
                if (heading.sex or heading.measure) and not heading.rest:
                    above[j], ages[j] = match.groups()
        if (above != "").any() and ages_run_across(list(ages)):
            cells = np.concatenate([sheet.cells[:i], [above, ages], sheet.cells[i + 1 :]])
            twice = np.insert(np.arange(len(sheet.cells)), i, i)
            fields = None if sheet.fields is None else sheet.fields[twice]
            return sheet._replace(cells=cells, lines=sheet.lines[twice], fields=fields)
    return sheet
