"""Pooling ages."""

from functools import partial

import numpy as np

from .._errors import OldAgeError
from .._labels.frames.grid import needs_widths
from .._labels.jobs.block import Block
from .._labels.jobs.job import By, Job, Result, grid_columns
from .._labels.jobs.regrid import regrid
from .._labels.parsing.columns import COUNTS, GROWTH, SUMMED
from .._numerics.arrays import widths_of
from .._wording import option
from .base import R, Runner
from .options import check_open_age, check_width
from .records import record


@record(
    origin="our own",
    needs="counts",
    columns="deaths exposure migrants at_risk qx ax growth_rate growth_span",
)
def collapse(
    self: Runner[R], *, open_age: int | None = None, width: int | None = None, by: By = None
) -> R:
    """The counts with the ages from `open_age` on pooled. A missing count stays missing.

    The result of `from_censuses` is pooled as if each census had been pooled beforehand.

    Parameters
    ----------
    width
        Also join the lower ages into groups of this many years. With 5 or 10, age 0 stays
        apart, as in an abridged life table.

    Returns
    -------
    A row for each population and age: the keys, `age`, `open` and the counts.
    """
    check_width(width)
    job = Job(partial(_collapse, width=width), check_open_age(open_age), with_status=False)
    return self._run(job, by, "ignore")


def _collapse(block: Block, *, width: int | None) -> Result:
    if "mx" in block.columns or not block.columns.keys() & set(COUNTS):
        raise OldAgeError("Rates cannot be pooled without counts. Add the column 'exposure'.")
    kept = (*SUMMED, "at_risk", "qx", "ax", *GROWTH)
    columns = {name: block.columns[name] for name in kept if name in block.columns}
    ages = block.ages
    if width is not None:
        edges = np.arange(0, block.open_age, width)
        edges = np.append(edges[edges > ages[0]], [ages[0], block.open_age])
        if (absent := np.setdiff1d(edges, ages)).size:
            raise OldAgeError(
                f"{option('width', width)} needs a group that begins at age {absent[0]}."
            )
        infant = (ages == 1) & (ages[0] == 0) & (width in (5, 10))
        ages = ages[np.isin(ages, edges) | infant]
        own, joined = (np.append(a, np.inf).astype(float) for a in (block.ages, ages))
        columns = regrid(own, columns, joined, as_censuses=True)
    grid = grid_columns(widths_of(ages))
    if not needs_widths(ages):
        del grid["n"]
    return Result(np.zeros(block.shape, np.int16), {}, ages, grid | columns)
