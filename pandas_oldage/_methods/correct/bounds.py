"""The option `interval` of `correct`."""

import numpy as np

from ..._numerics.arrays import Floats
from ..._numerics.correct import errors, rates
from ..._numerics.correct.faults import pooled_age
from .study import Study


def reach(study: Study, finished: rates.Completed, level: float, *, has_counts: bool) -> Floats:
    """How far the interval reaches below and above log ex, at the ages of the finished rates."""
    counts, faults, ages = study.counts, study.found.faults, finished.ages
    mx, top = rates.corrected_rates(counts, faults, study.own_closure)
    table, pooled = rates.table_of(counts, mx, top), pooled_age(counts.ages)
    place = np.searchsorted(counts.ages, ages).clip(max=counts.ages.size - 1)
    start = np.searchsorted(counts.ages, finished.open_age)
    chance = errors.of_chance(counts.ages, table, study.deaths, start) * has_counts
    if study.borrowed is not None:
        own = counts.deaths * counts.years[:, None]
        chance = np.hypot(chance, errors.of_borrowing(table, top, study.borrowed, own))
    chance = errors.carried_up(chance[:, place], ages, finished.open_age)
    corrections = errors.of_corrections(faults, ages, pooled)
    years = np.maximum(ages - finished.open_age[:, None], 0)
    half = errors.half_width(corrections, chance, years, level)
    # Where ages were left as stated, the interval also holds what the correction would give.
    shift = study.withheld(ages)
    least = errors.half_width(corrections / 3, chance, years, level)
    distances: Floats = np.maximum(half + np.stack([-shift, shift]), least)
    return distances
