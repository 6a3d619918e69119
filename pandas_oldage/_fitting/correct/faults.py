"""Simulated faults of censuses and registers. They range wider than those of the field trial.

Counts are arrays (source, population, age). The sources are the two censuses and the deaths.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import Floats
from .populations import AGES, some, wiggles

_ERROR = AGES - AGES[:, None]  # Stated less true age, with the true age in the rows.


class Move(NamedTuple):
    """The `share` at each true age who misstate it, and the matrix of where they go."""

    share: Floats
    to: Floats


def _spread(weights: Floats) -> Floats:
    weights = weights + 1e-12 * np.eye(AGES.size)  # Those who have nowhere to go stay.
    matrix: Floats = weights / weights.sum(axis=1, keepdims=True)
    return matrix


def _shifted(shift: Floats | float) -> Floats:
    target = np.clip(AGES + shift, 0, AGES[-1])[:, None]
    matrix: Floats = np.maximum(1 - np.abs(AGES - target), 0)
    return matrix


def _decaying(direction: int, scale: float, longest: int) -> Floats:
    distance = direction * _ERROR
    return _spread(np.exp(-np.abs(distance) / scale) * (distance > 0) * (distance <= longest))


def _rising(
    random: Generator, size: int, start: tuple[int, int], end: int, top: tuple[float, float]
) -> Floats:
    onset = random.uniform(*start, (size, 1))
    reached = np.clip((AGES - onset) / (end - onset), 0, random.choice([1.0, 1.5]))
    share: Floats = reached * random.uniform(*top, (size, 1))
    return share


def _step(random: Generator, size: int) -> list[Move]:
    share = random.uniform(0.03, 0.25, (size, 1)) * (random.integers(55, 82, (size, 1)) <= AGES)
    return [Move(share, _shifted(int(random.integers(4, 14))))]


def _ramp(random: Generator, size: int) -> list[Move]:
    share = _rising(random, size, (30, 72), 95, (0.1, 0.6))
    return [Move(share, _decaying(1, random.uniform(1.5, 8), random.choice([15, 15, 25])))]


def _both_ways(random: Generator, size: int) -> list[Move]:
    share = _rising(random, size, (5, 30), 85, (0.2, 0.65))
    up, scale = random.uniform(0.33, 0.85, (size, 1)), random.uniform(1.5, 6.5)
    longest = random.choice([15, 15, 25])
    return [
        Move(share * up, _decaying(1, scale, longest)),
        Move(share * (1 - up), _decaying(-1, scale, longest)),
    ]


def _bell(random: Generator, size: int) -> list[Move]:
    """Normal errors, whose frequency follows a logistic curve in age."""
    rise = random.uniform(0.04, 0.4, (size, 1)) * (AGES - random.uniform(45, 90, (size, 1)))
    share = random.uniform(0.08, 0.8, (size, 1)) / (1 + np.exp(-rise))
    sd = random.uniform(1.5, 6)
    return [Move(share, _spread(np.exp(-(((_ERROR - random.uniform(-2, 6)) / sd) ** 2) / 2)))]


def _stretch(random: Generator, size: int) -> list[Move]:
    """Errors that grow in proportion to the years above some age."""
    above = np.maximum(AGES - random.uniform(35, 75), 0)
    most = random.uniform(0.05, 0.4)
    share = random.uniform(0.1, min(1, 0.15 / most), (size, 1)) * np.ones(AGES.size)
    return [Move(share, _shifted(above * most))]


def _pension(random: Generator, size: int) -> list[Move]:
    """People claim an age just above one that brings a benefit, or add a round number of years."""
    if random.random() < 0.5:
        age = random.choice([60, 65, 70])
        near = np.exp((AGES - age) / random.uniform(2, 6, (size, 1))) * (age > AGES)
        to = _spread(1.0 * (age <= AGES) * (_ERROR > 0) * np.exp(-np.abs(AGES - age) / 3))
        return [Move(near * random.uniform(0.05, 0.35, (size, 1)), to)]
    share = _rising(random, size, (30, 70), int(random.integers(75, 100)), (0.04, 0.35))
    ten = random.random()
    return [Move(share, ten * _shifted(10) + (1 - ten) * _shifted(5))]


def _younger(random: Generator, size: int) -> list[Move]:
    share = _rising(random, size, (20, 70), 90, (0.05, 0.4))
    return [Move(share, _decaying(-1, random.uniform(1.5, 5), 15))]


Kind = Callable[[Generator, int], list[Move]]
KINDS: dict[str, tuple[Kind, float]] = {
    "step": (_step, 4),
    "ramp": (_ramp, 4),
    "both_ways": (_both_ways, 4),
    "bell": (_bell, 1.5),
    "stretch": (_stretch, 1),
    "pension": (_pension, 1),
    "younger": (_younger, 0.25),
}
"""Each kind of misstatement, and its weight in the draws."""


def measured_kinds(matrices: Mapping[str, Floats]) -> dict[str, tuple[Kind, float]]:
    """Kinds from matrices of true by stated age, each at a random strength."""

    def kind(matrix: Floats) -> Kind:
        full = np.eye(AGES.size)
        full[: len(matrix), : len(matrix)] = matrix[: AGES.size, : AGES.size]
        errors = full * (_ERROR != 0)
        share, to = errors.sum(axis=1), _spread(errors)
        return lambda random, size: [Move(random.uniform(0.2, 1.2, (size, 1)) * share, to)]

    return {name: (kind(matrix), 0.35) for name, matrix in matrices.items()}


def rounding(random: Generator, size: int) -> list[Move]:
    """Heaping on ages that end in 0 or 5. Some round upwards, and the old may round more."""
    tens = random.uniform(0, 0.8)
    lean = random.uniform(-0.5, 1.5) * (random.random() < 0.25)
    to = np.zeros((AGES.size, AGES.size))
    for step, weight in ((5, 1 - tens), (10, tens)):
        nearest = np.floor((AGES + lean) / step + 0.5) * step
        to += weight * _shifted(nearest - AGES)
    share = random.uniform(0.04, 0.42 + 0.3 * some(random, size, 0.2))
    growing = np.clip(AGES / random.uniform(30, 75), 0, 1) ** some(random, size, 0.75)
    return [Move(share * growing * (random.choice([3, 3, 13, 23]) <= AGES), to)]


def strengths(random: Generator, size: int) -> Floats:
    """How much each source misstates, beside the first census."""
    wide = some(random, size, 0.2)
    second = random.uniform(0.7 - 0.3 * wide, 1.0 + 0.2 * wide)
    deaths = random.uniform(0.6 - 0.6 * wide, 1.3 + 0.3 * wide)
    same = some(random, size, 0.1)
    return np.stack([np.ones((size, 1)), second ** (1 - same), deaths ** (1 - same)])


def misstated(counts: Floats, moves: list[Move], strength: Floats) -> Floats:
    """The counts by stated age."""
    shares = [move.share * strength for move in moves]
    room = np.maximum(sum(shares), 1.0)
    stated = counts.copy()
    for share, move in zip(shares, moves, strict=True):
        leaving = counts * share / room
        stated += leaving @ move.to - leaving
    return np.maximum(stated, 0)


def census_coverage(random: Generator, size: int) -> Floats:
    """The share that a census counts, by age. It misses children and young adults most."""
    wide = some(random, size, 0.2)
    missed = random.uniform(-0.02 * wide, 0.06 + 0.08 * wide)
    children = np.exp(-AGES / random.uniform(3, 8, (size, 1)))
    peak, width = random.uniform(23, 30, (size, 1)), random.uniform(9, 15, (size, 1))
    young = np.exp(-(((AGES - peak) / width) ** 2))
    extra = sum(random.uniform(0, 0.06 + 0.06 * wide) * shape for shape in (children, young))
    coverage: Floats = (1 - missed) * (1 - extra)
    return coverage


def death_coverage(random: Generator, size: int) -> Floats:
    """The share of deaths that is registered, by age. That of children can differ widely."""
    wide = some(random, size, 0.25)
    missed = random.uniform(0, 0.4 + 0.35 * wide)
    tilt = random.uniform(-0.3, 0.3, (size, 1)) * (1 + wide) * (AGES - 60) / 40
    tilt += 0.1 * wide * wiggles(random, size, 20)
    coverage = np.clip(1 - missed * (1 + tilt), 0.1, 1)
    return coverage * np.exp(random.normal(0, 0.8, (size, 1)) * missed * (AGES < 5))


def stray_errors(random: Generator, size: int) -> Floats:
    """Small errors by age with no pattern, which real sources have besides all the others."""
    scale = random.exponential(0.01, (size, 1)) * some(random, size, 0.2)
    scale *= 1 + 4 * some(random, size, 0.15)
    errors: Floats = np.exp(scale * np.stack([wiggles(random, size, 4) for _ in range(3)]))
    return errors
