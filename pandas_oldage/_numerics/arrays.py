"""Array types, the codes for sex, and small operations along the age axis."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

SEXES = ("female", "male", "total")
FEMALE, MALE, TOTAL = range(3)


def at_or_above(counts: Floats) -> Floats:
    """For each age, the total of that age and all higher ones."""
    return np.cumsum(counts[..., ::-1], axis=-1)[..., ::-1]


def by_columns(values: Floats) -> Floats:
    """The same values with each age's together in memory, which makes work on few ages fast."""
    return np.moveaxis(np.moveaxis(values, -1, 0).copy(), 0, -1)


def row_sums(values: Floats) -> Floats:
    """The sums over the last axis. For few ages this is several times faster than `sum`."""
    total: Floats = np.einsum("...i->...", values)
    return total


def pick(values: NDArray[Any], index: Ints) -> NDArray[Any]:
    """One element of the last axis for each population."""
    return np.take_along_axis(values, index[..., None], axis=-1)[..., 0]


def last_true(mask: Bools) -> Ints:
    """The last position on the last axis where `mask` holds, or -1."""
    return np.where(mask.any(axis=-1), mask.shape[-1] - 1 - mask[..., ::-1].argmax(axis=-1), -1)


def progression(first: Floats, ratio: Floats, size: int) -> Floats:
    """`first * ratio**k` in row `k`, which is several times faster than as many exponentials."""
    rows = np.empty((size, first.size), first.dtype)
    rows[0], done = first, 1
    while done < size:
        more = min(done, size - done)
        np.multiply(rows[:more], ratio, out=rows[done : done + more])
        ratio, done = ratio * ratio, done + more
    return rows


def widths_of(ages: Ints) -> Floats:
    """The width of each age group; the last is open, so infinite."""
    return np.append(np.diff(ages), np.inf)
