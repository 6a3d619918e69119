"""From one population's age bounds to its grid: gaps, overlaps and the open group."""

from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import Floats, Ints
from ..parsing.ages import BARE, OPEN, REST, TOTAL, UNKNOWN


class GridFault(Exception):
    """A fault of one age grid. The caller collects these and names the populations."""

    def __init__(self, kind: str, where: str) -> None:
        super().__init__(kind, where)
        self.kind, self.where = kind, where


DUPLICATE = (
    "Some ages occur in duplicate rows. Drop or sum the duplicates, or name the column that "
    "tells them apart"
)
GAP = (
    "There is a gap in the ages. Add the missing rows, with 0 for a true zero; if a group really "
    "is that wide, use labels such as 75-84 or give the widths in a column 'n'"
)
OVERLAP = "Age groups overlap and cannot be joined into one sequence. Drop the extra groups"
NO_AGES = "There are only totals or unknown ages. Drop these populations"


class Grid(NamedTuple):
    """The groups to use, and the positions of the rows that hold them and that are left out."""

    ages: Ints
    widths: Floats
    used: Ints
    unknown: list[int]
    repeats: list[tuple[int, list[int]]]
    """Rows that are left out, each with the rows in use that cover the same ages."""
    open_assumed: bool
    above: list[int]
    """Rows that are left out because they begin inside the open group; no two overlap."""


def label(low: int, high: float) -> str:
    """A group as people write it."""
    if high >= REST:
        return f"{low}+"
    return str(low) if high in (BARE, low + 1) else f"{low}-{int(high) - 1}"


def unexplained_gaps(ages: list[int]) -> list[int]:
    """Lower bounds of groups so much wider than their neighbours that a row must be missing."""
    closed = [(low, high - low) for low, high in pairwise(ages)]
    runs = [(width, [low for low, _ in run]) for width, run in groupby(closed, lambda g: g[1])]
    suspects = []
    for i, (width, lows) in enumerate(runs):
        neighbours = [runs[j][0] for j in (i - 1, i + 1) if 0 <= j < len(runs)]
        if not neighbours or width < max(neighbours) or (lows[0], width) == (1, 4):
            continue
        regular = width in (5, 10) and lows[0] % 5 == 0
        follows_children = lows[0] == 5 and 4 in neighbours
        leads = i == 0 and lows[0] > 0 and neighbours == [1]
        if not (len(lows) > 3 or (regular and (len(lows) > 1 or follows_children or leads))):
            suspects += lows
    return suspects


def needs_widths(ages: Ints) -> bool:
    """Whether these lower bounds, without a column `n`, would look like a table with a gap."""
    return bool(unexplained_gaps(ages.tolist()))


def _upper_bounds(rows: dict[int, tuple[int, int]], top_is_closed: bool) -> bool:
    """Replace BARE and REST by real bounds. Returns whether the open group had to be assumed."""
    labelled = any(high < BARE for _, high in rows.values())
    lows = sorted({low for low, high in rows.values() if high != REST or low})
    bare = {low for low, high in rows.values() if high == BARE}
    following = dict(pairwise(lows))
    if not labelled and (gaps := unexplained_gaps(lows)):
        raise GridFault(GAP, f"between {gaps[0]} and {following[gaps[0]]}")
    has_open = any(high >= REST for _, high in rows.values())
    assumed = not has_open and not top_is_closed and lows[-1] in bare
    for i, (low, high) in rows.items():
        if high == BARE and assumed and low == lows[-1]:
            rows[i] = low, OPEN
        elif high == BARE:
            last_width = lows[-1] - lows[-2] if len(lows) > 1 else 1
            rows[i] = low, low + 1 if labelled else following.get(low, low + last_width)
    end = max((high for _, high in rows.values() if high < BARE), default=0)
    for i, (low, high) in rows.items():
        if high == REST:
            rows[i] = (end if low in (0, end - 1) else low), OPEN
    return assumed


def _finest_sequence(rows: dict[int, tuple[int, int]]) -> list[int]:
    """The most rows that cover all the ages once."""
    start, end = min(low for low, _ in rows.values()), max(high for _, high in rows.values())
    best: dict[int, list[int]] = {start: []}
    for i, (low, high) in sorted(rows.items(), key=lambda row: row[1]):
        if low in best and len(best[low]) + 1 > len(best.get(high, [])):
            best[high] = [*best[low], i]
    if end in best:
        return best[end]
    reached = max(best)
    if any(low < reached < high for low, high in rows.values()):
        raise GridFault(OVERLAP, f"at age {reached}")
    resumes = min(low for low, _ in rows.values() if low > reached)
    raise GridFault(GAP, f"no row for {label(reached, resumes)}")


def resolve_grid(low: Ints, high: Ints, *, top_is_closed: bool) -> Grid:
    """The grid of one population's rows. `top_is_closed` says that the table marks open groups."""
    pairs = list(zip(low.tolist(), high.tolist(), strict=True))
    rows = {i: pair for i, pair in enumerate(pairs) if pair[0] not in (TOTAL, UNKNOWN)}
    if not rows:
        raise GridFault(NO_AGES, "no ages")
    _refuse_duplicates(rows)
    assumed = _upper_bounds(rows, top_is_closed)
    _refuse_duplicates(rows)
    used = _finest_sequence(rows)
    edges = {edge for i in used for edge in rows[i]}
    repeats = [
        (i, [j for j in used if rows[i][0] <= rows[j][0] < rows[i][1]])
        for i in rows.keys() - set(used)
        if edges.issuperset(rows[i])
    ]
    ages, ends = np.array([rows[i] for i in used]).T
    unknown = [i for i, pair in enumerate(pairs) if pair[0] == UNKNOWN]
    widths = np.where(ends == OPEN, np.inf, ends - ages)
    above, reached = [], ages[-1] + 1
    for i, (start, end) in sorted(rows.items(), key=lambda row: row[1]):
        if start >= reached and ends[-1] == OPEN:
            above.append(i)
            reached = end
    return Grid(ages, widths, np.array(used), unknown, repeats, assumed, above)


def _refuse_duplicates(rows: dict[int, tuple[int, int]]) -> None:
    if len(set(rows.values())) < len(rows):
        twice = next(a for a, b in pairwise(sorted(rows.values())) if a == b)
        raise GridFault(DUPLICATE, f"age {label(*twice)}")
