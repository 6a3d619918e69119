"""What the projection models know of one date: the open group's totals, and the ages below it."""

from typing import NamedTuple

import numpy as np

from . import status as st
from .anchor import window_below
from .arrays import Bools, Floats, Ints, by_columns
from .quiet import quiet
from .roots import Rows
from .thin_top import closed_rates_status
from .ungrouping import MAX_RATE, split_counts

HEAPING = 1.15
_MIN_HEAPING_AGES = 10


class Below(NamedTuple):
    """Exposure and rates by single age, up to the open age.

    `heaped` populations were pooled in fives and split again. `coarse` ones are those whose last
    age comes from a split, for that reason or because the table is grouped.
    """

    exposure: Floats
    mx: Floats
    heaped: Bools
    coarse: Bools
    status: st.Status

    def select(self, rows: Rows) -> "Below":
        return Below._make(field[rows] for field in self)


def _heaped(edges: Ints, exposure: Floats) -> Bools:
    """Whether the ages that end in 0 or 5 stand out from their two neighbours."""
    peaks = np.flatnonzero(edges[1:-2] % 5 == 0) + 1
    neighbours = (exposure[:, peaks - 1] + exposure[:, peaks + 1]).sum(axis=-1) / 2
    heaped: Bools = exposure[:, peaks].sum(axis=-1) > HEAPING * neighbours
    return heaped


@quiet
def ages_below(ages: Ints, deaths: Floats, exposure: Floats, years: int, *, unheap: bool) -> Below:
    """The groups that begin within `years` of the open age, for arrays (population, age)."""
    window = window_below(ages, years)
    edges = ages[window.start :]
    deaths, exposure = by_columns(deaths[:, window]), by_columns(exposure[:, window])
    status = closed_rates_status(deaths, exposure, deaths / exposure)
    span = int(edges[-1] - edges[0])
    heaped = np.zeros(len(deaths), bool)
    if span > edges.size - 1:
        deaths, exposure = split_counts(edges, deaths, exposure)
    elif unheap and span >= _MIN_HEAPING_AGES and (heaped := _heaped(edges, exposure)).any():
        # Fives are counted down from the open age, and the lowest takes the ages left over.
        starts = np.append(0, np.arange(span % 5 + 5, span, 5))
        pooled = (np.add.reduceat(counts[heaped], starts, axis=-1) for counts in (deaths, exposure))
        deaths, exposure = deaths.copy(), exposure.copy()
        deaths[heaped], exposure[heaped] = split_counts(edges[np.append(starts, span)], *pooled)
    coarse = heaped | (edges[-1] - edges[-2] > 1)
    return Below(exposure, np.minimum(deaths / exposure, MAX_RATE), heaped, coarse, status)
