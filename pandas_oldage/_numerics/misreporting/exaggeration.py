"""Ediev's pattern of age exaggeration, on single ages whose last group is open."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints


def exaggerate(
    ages: Ints, true: Floats, onset_age: ArrayLike, share: ArrayLike, shift: ArrayLike
) -> Floats:
    """The counts as reported, when `share` of those aged `onset_age` or more add `shift` years.

    The parameters broadcast with the leading axes of `true`; a negative shift is understatement.
    People are spread evenly within a year of age. So a fractional shift is split linearly between
    the two neighbouring whole shifts, and a fractional onset takes in that part of its year of
    age. Those who would pass either end of the ages stay at that end, and the total is kept.
    """
    onset, part, years = (np.asarray(p, float)[..., None] for p in (onset_age, share, shift))
    moved = true * part * np.clip(ages + 1 - onset, 0, 1)
    whole = np.floor(np.nan_to_num(years))
    steps, late = whole.astype(np.int64), years - whole
    arrived = (1 - late) * _older(moved, steps) + late * _older(moved, steps + 1)
    reported: Floats = true - moved + arrived
    return reported


def _older(counts: Floats, steps: Ints) -> Floats:
    """The counts moved by whole years, which are given with a last axis of length 1."""
    position = np.arange(counts.shape[-1])
    counts, source = np.broadcast_arrays(counts, position - steps)
    inside = source.clip(0, position[-1])
    result = np.where(source == inside, np.take_along_axis(counts, inside, axis=-1), 0.0)
    result[..., 0] += np.where(position < source[..., :1], counts, 0.0).sum(axis=-1)
    result[..., -1] += np.where(position > source[..., -1:], counts, 0.0).sum(axis=-1)
    return result
