"""Splitting age groups into single ages."""

import numpy as np

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._labels.jobs.job import By, Job, Result
from .._labels.parsing.columns import COUNTS
from .._numerics.ungrouping import split_alone, split_counts, split_rates
from .._wording import option
from .base import R, Runner
from .options import check_open_age
from .records import record


@record(
    origin="our own",
    needs="counts or rates in two closed age groups or more",
    columns="deaths exposure mx",
)
def ungroup(self: Runner[R], *, open_age: int | None = None, by: By = None) -> R:
    """Single ages from wider groups, by a method of our own. The open group stays as it is.

    The logarithms of the death rates and of the cohorts' sizes are made as smooth as the
    groups allow. Every group keeps its totals, no count is negative, and a missing count
    stays missing. It works from deaths and exposures, from either alone, or from rates alone;
    the life table of the single-age rates then has the given rate in each group.

    Returns
    -------
    A row for each population and age: the keys, `age`, `open`, and the counts or `mx`.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> single = oa.datasets.preston_population().oldage.ungroup()
    >>> round(single.query("80 <= age <= 84").deaths.sum())
    186961
    """
    job = Job(_ungroup, check_open_age(open_age), with_status=False)
    return self._run(job, by, "ignore")


def _ungroup(block: Block) -> Result:
    names = [name for name in COUNTS if name in block.columns]
    if "mx" in block.columns or not names:
        names = ["mx"]
        if not block.has_open_rate:
            raise OldAgeError(
                f"The table does not give the death rate at {block.open_age}+: rates cannot be "
                "pooled without 'exposure', and q = 1 holds no rate. Add 'exposure' or 'ex'."
            )
    ages = np.arange(block.ages[0], block.open_age + 1)
    closed = [block.column(name)[..., :-1] for name in names]
    if ages.size > block.ages.size:
        if block.ages.size < 3:
            raise OldAgeError(
                "One closed age group says nothing of the shape within it. Add lower ages, or "
                f"raise {option('open_age')}."
            )
        if block.has_counts:
            closed = list(split_counts(block.ages, *closed))
        elif names == ["mx"]:
            closed = [split_rates(block.ages, closed[0])]
        else:
            closed = [split_alone(block.ages, closed[0], deaths=names == ["deaths"])]
    by_age = {"open": ages == block.open_age} | {
        name: np.concatenate([values, block.columns[name][..., -1:]], axis=-1)
        for name, values in zip(names, closed, strict=True)
    }
    return Result(np.zeros(block.shape, np.int16), {}, ages, by_age)
