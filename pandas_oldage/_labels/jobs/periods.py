"""Periods of unequal length, whose counts do not compare unless they are yearly averages."""

import numpy as np
import pandas as pd

from ..._numerics.arrays import Floats
from ..._numerics.quiet import quiet
from ..frames.keys import combine
from .job import Job
from .populations import Populations

_USUAL_GROWTH = 0.01


@quiet
def years_counted(populations: Populations, job: Job) -> Floats | None:
    """The years over which each population's counts are summed; None if that is the same for all.

    A series holds sums unless its growth is clearly steadier when its counts are taken as they are.
    """
    arrangement = populations.arrangement
    if arrangement is None or arrangement.lengths is None:
        return None
    total = np.full(populations.sex.size, np.nan)
    for group in populations.groups:
        counts = group.columns.get("exposure", group.columns.get("deaths"))
        if counts is None:
            return None
        total[group.members] = np.nansum(counts, axis=1)
    beside = (p for axis, p in zip(job.axes, arrangement.places, strict=True) if axis != "year")
    line = combine(total.size, [arrangement.series, *beside])
    logs = {"total": np.log(total), "length": np.log(arrangement.lengths)}
    dates = pd.DataFrame({"line": line, "year": populations.year, **logs})[total > 0]
    dates = dates.sort_values(["line", "year"])
    change = dates.groupby("line").diff()
    growth, stretch = change["total"] / change["year"], change["length"] / change["year"]
    steady = growth.where(stretch == 0).groupby(dates["line"])
    excess = (growth - steady.ffill().fillna(steady.bfill()).fillna(_USUAL_GROWTH))[stretch != 0]
    as_averages, as_sums = ((e**2).groupby(dates["line"]).sum() for e in (excess, excess - stretch))
    averaged = as_averages.index[4 * as_averages < as_sums]
    return np.where(np.isin(line, averaged), 1.0, arrangement.lengths)
