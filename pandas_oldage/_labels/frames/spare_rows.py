"""Rows that are not part of the age grid: unknown ages, and groups that repeat finer ones."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ..._numerics.arrays import Floats, Ints
from ..._wording import either, option
from ..parsing.columns import COUNTS
from .grid import Grid, GridFault, label

MISMATCH = (
    "An age group overlaps finer ones but is not their sum, so it is unclear which is right. "
    "Drop one or the other"
)
ABOVE_OPEN = (
    "There are rows above the open group that it does not seem to include. Mark only the highest "
    "group as open, and ask for a lower open age; or drop those rows"
)


def check_repeats(grid: Grid, rows: Ints, values: Mapping[str, Floats]) -> None:
    """Refuse a group that is not, up to rounding, the sum of the finer ones it covers.

    Rows inside the open group may be left out only if the counts show that it can hold them.
    """
    if grid.above:
        counts = [values[name] for name in COUNTS if name in values]
        if not counts or any(
            (
                np.nansum(column[rows[:, grid.above]], axis=1)
                > 1.005 * column[rows[:, grid.used[-1]]] + len(grid.above)
            ).any()
            for column in counts
        ):
            raise GridFault(ABOVE_OPEN, f"above {grid.ages[-1]}+")
    for row, parts in grid.repeats:
        for name in values.keys() & set(COUNTS):
            whole, total = values[name][rows[:, row]], values[name][rows[:, parts]].sum(axis=1)
            if (np.abs(whole - total) > 0.005 * whole + len(parts)).any():
                first, last = (list(grid.used).index(parts[i]) for i in (0, -1))
                group = label(grid.ages[first], grid.ages[last] + grid.widths[last])
                raise GridFault(MISMATCH, f"{name} at {group}")


class UnknownAges:
    """Leaves counts of unknown age out, or spreads them pro rata, and keeps the tally."""

    def __init__(self, spread: bool) -> None:
        self._spread = spread
        self._left_out: dict[str, float] = defaultdict(float)
        self._total: dict[str, float] = defaultdict(float)
        self._worst: dict[str, float] = defaultdict(float)

    def settle(self, name: str, known: Floats, unknown: Floats) -> Floats:
        """The counts to use, from (member, age) counts and (member, row) counts of unknown age."""
        if not unknown.size:
            return known
        extra, total = np.nansum(unknown, axis=1), np.nansum(known, axis=1)
        factor = 1 + np.divide(extra, total, out=np.zeros_like(total), where=total > 0)
        if self._spread:
            extra = np.where(total > 0, 0.0, extra)
        self._left_out[name] += extra.sum()
        self._total[name] += (extra + total).sum()
        if extra.any():
            worst = (extra[extra > 0] / (extra + total)[extra > 0]).max()
            self._worst[name] = max(self._worst[name], worst)
        return known * factor[:, None] if self._spread else known

    def notes(self) -> list[str]:
        shares = [
            f"{100 * self._left_out[name] / self._total[name]:.3g}% of {name} "
            f"(at most {100 * worst:.3g}% in one population)"
            for name, worst in sorted(self._worst.items())
        ]
        if not shares:
            return []
        return [
            f"Rows of unknown age were left out: {' and '.join(shares)}. "
            + either("tidy(unknown='spread')", option("unknown", "spread"))
            + " spreads them pro rata."
        ]
