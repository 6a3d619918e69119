"""Joining two results for one block, population by population."""

from typing import Any

import numpy as np

from .._labels.jobs.job import Result, Text
from .._numerics.arrays import Bools, Ints


def overlay(
    result: Result, other: Result, where: Bools, part: Ints | slice = slice(None)
) -> Result:
    """`result`, with the populations of `other` wherever `where` holds.

    `other` and `where` cover only `part` of the first axis. The two results have the same columns
    and labels, but may have different ages.
    """
    shape = result.status.shape

    def mixed(own: Any, new: Any, mask: Bools = where) -> Any:
        if isinstance(own, str):
            return own
        if isinstance(own, Text):
            return Text(mixed(own.codes, new.codes), own.labels)
        joined = np.array(np.broadcast_to(own, (*shape, *np.shape(own)[len(shape) :])))
        joined[part] = np.where(mask, new, joined[part])
        return joined

    values = {name: mixed(own, other.values[name]) for name, own in result.values.items()}
    cautions = None if result.cautions is None else mixed(result.cautions, other.cautions)
    notes = [*result.notes, *(other.notes if where.any() else ())]
    ages, by_age, rows = None, {}, None
    if result.ages is not None and other.ages is not None:
        ages = np.union1d(result.ages, other.ages)
        own, new = (_on_ages(one, ages) for one in (result, other))
        *columns, rows = (mixed(*pair, where[..., None]) for pair in zip(own, new, strict=True))
        by_age = dict(zip(result.by_age, columns, strict=True))
    status = mixed(result.status, other.status)
    return Result(status, values, ages, by_age, rows, result.keep, notes, cautions)


def _on_ages(result: Result, ages: Ints) -> list[Any]:
    """A result's columns by age, then the mask of its rows, for each population at more ages."""
    assert result.ages is not None
    shape, at = (*result.status.shape, ages.size), np.searchsorted(ages, result.ages)
    columns = []
    for values in (*result.by_age.values(), True if result.rows is None else result.rows):
        columns.append(np.zeros(shape, np.asarray(values).dtype))
        columns[-1][..., at] = values
    return columns
