"""Parts of a table that stand under lines of their own, such as "Males" and "Females"."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._labels.parsing.ages import parse_age
from ..._labels.parsing.sexes import SEX_WORDS, sex_word
from ..._numerics.arrays import Ints
from ..formats.cells import Cells, per_value
from ..formats.source import MAX_TABLES, check_limit

_MAX_DEPTH = 4


def sections(
    cells: Cells, stop: int, rows: Ints, age: int | None
) -> Iterator[tuple[tuple[str, ...], Ints]]:
    """Each part's lines and its rows of data. `stop` is the row after the header."""
    if not rows.size:
        return
    others = np.setdiff1d(np.arange(stop, rows[-1]), rows, assume_unique=True)
    lines = {
        row: text
        for row in others[(cells[others] != "").sum(axis=1) == 1].tolist()
        # Comments and rules between rows name nothing.
        if not (text := "".join(map(str, cells[row]))).startswith("#")
        and any(map(str.isalnum, text))
    }
    if age is not None:
        with_totals = _lines_with_totals(cells[rows, age])
        lines |= {row: str(cells[row, age]) for row in rows[with_totals].tolist()}
        rows = np.delete(rows, with_totals)
    check_limit(len(lines), MAX_TABLES, "tables or sections")
    heads = sorted(lines)
    path: tuple[str, ...] = ()
    fresh: list[str] = []
    for head, part in zip(
        [None, *heads], np.split(rows, np.searchsorted(rows, heads)), strict=True
    ):
        fresh += [] if head is None else [lines[head]]
        if part.size:
            # "Females" replaces "Males", and leaves the region above it in force.
            path = (*path[: max(0, len(path) - len(fresh))], *fresh)[-_MAX_DEPTH:]
            fresh = []
            yield path, part


def _is_name(cell: Any) -> bool:
    return parse_age(cell) is None and not any(map(str.isdigit, str(cell)))


def _lines_with_totals(labels: Cells) -> Ints:
    """Where a sex or a region stands among the ages, with its totals beside it.

    An unknown word for an age must not pass as one, so several names have to lead to the same age.
    """
    is_name = per_value(_is_name, labels, bool)
    names = np.flatnonzero(is_name)
    if is_name[-1] or not names.size:
        return names[:0]
    are_sexes = all(sex_word(label) in SEX_WORDS for label in set(labels[names]))
    last = names[~is_name[names + 1]]
    led = {parse_age(label) for label in set(labels[last + 1])}
    return names if are_sexes or (len(set(labels[last])) > 1 and len(led) == 1) else names[:0]
