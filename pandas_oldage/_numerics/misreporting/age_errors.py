"""Matrices of age misreporting, and their use on counts in any age groups.

A matrix has a row for each true age and a column for each reported one, and its rows sum to 1.
The matrices here are for the single ages from 0 to `TOP`, of which the last is open.
"""

import numpy as np

from ..arrays import Floats, Ints, at_or_above
from ..quiet import quiet
from .exaggeration import exaggerate

TOP = 150
AGES = np.arange(TOP + 1)

# Preston, Elo and Stewart (1999), Table 2: for true ages 40-44 to 95-99, the percentage reported
# two and one groups lower, in the same group, and one and two groups higher.
UNDERSTATEMENT = np.array(
    [
        [0.00, 0.00, 99.87, 0.03, 0.00],
        [0.00, 1.27, 98.67, 0.05, 0.00],
        [0.03, 2.11, 97.76, 0.10, 0.00],
        [2.16, 4.50, 92.98, 0.35, 0.00],
        [4.29, 6.90, 88.20, 0.61, 0.00],
        [6.42, 9.29, 83.42, 0.87, 0.00],
        [6.42, 10.88, 81.31, 1.02, 0.37],
        [4.63, 13.31, 80.60, 0.93, 0.53],
        [6.72, 13.50, 77.57, 1.76, 0.45],
        [9.23, 14.29, 68.91, 5.93, 1.64],
        [9.23, 14.29, 68.91, 5.93, 1.64],
        [11.79, 7.27, 75.07, 5.87, 0.00],
    ]
)
PRESTON = {
    "understatement": UNDERSTATEMENT,
    "symmetric": (UNDERSTATEMENT + UNDERSTATEMENT[:, ::-1]) / 2,
    "overstatement": UNDERSTATEMENT[:, ::-1],
}

# The errors that Palloni and colleagues measured in Costa Rica, as Schmertmann, Queiroz and Gonzaga
# (2024) give them. For each direction: the intercept and the slope of the log odds of an error on
# true age, and the shares of errors of 1 to 10 years.
_COSTA_RICA = {
    -1: (-1.846, 0.002, [0.510, 0.128, 0.091, 0.052, 0.041, 0.035, 0.028, 0.026, 0.013, 0.060]),
    +1: (-2.127, 0.014, [0.621, 0.191, 0.079, 0.040, 0.023, 0.015, 0.009, 0.007, 0.005, 0.009]),
}
_FIRST_ERRORS, _FULL_ERRORS = 40, 55

# The yearly rise in the pace at which the total at or above an age falls, in old populations.
DEATHS_SLOPE, PEOPLE_SLOPE = 0.09, 0.07


def preston_matrix(name: str) -> Floats:
    """One of the paper's patterns, as errors of exactly five and ten years."""
    shares = PRESTON[name] / PRESTON[name].sum(axis=1, keepdims=True)
    true = np.arange(40, 100)[:, None]
    matrix = np.eye(AGES.size)
    matrix[true, true + np.arange(-10, 11, 5)] = np.repeat(shares, 5, axis=0)
    return matrix


def costa_rica_matrix() -> Floats:
    """Errors of up to ten years either way. From age 40 to 55 a cubic leads up to their odds."""
    matrix = np.eye(AGES.size)
    years = _FULL_ERRORS - _FIRST_ERRORS
    t = np.clip((AGES - _FIRST_ERRORS) / years, 0, 1)
    for direction, (intercept, slope, shares) in _COSTA_RICA.items():
        full = 1 / (1 + np.exp(-intercept - slope * np.maximum(AGES, _FULL_ERRORS)))
        probability = full * t**2 * (3 - 2 * t + (t - 1) * years * slope * (1 - full))
        matrix[AGES, AGES] -= probability
        for size, share in enumerate(shares, 1):
            reported = np.clip(AGES + direction * size, 0, TOP)
            matrix[AGES, reported] += probability * share / sum(shares)
    return matrix


def exaggeration_matrix(onset_age: float, share: float, shift: float) -> Floats:
    """Ediev's pattern."""
    return exaggerate(AGES, np.eye(AGES.size), onset_age, share, shift)


def _sometimes(probability: Floats, errors: Floats) -> Floats:
    matrix: Floats = np.diag(1 - probability) + probability[:, None] * errors
    return matrix


def normal_matrix(probability: Floats, mean: float, sd: float) -> Floats:
    """With a probability by age, a normal error is added to an exact age spread over its year."""
    from scipy.special import ndtr

    z = (AGES[1:] - AGES[:, None] - mean) / sd

    def integral(z: Floats) -> Floats:
        return np.asarray(z * ndtr(z) + np.exp(-z * z / 2) / np.sqrt(2 * np.pi))

    below = sd * (integral(z) - integral(z - 1 / sd))
    errors = np.diff(below, prepend=0.0, append=1.0, axis=1)
    # Rounding leaves crumbs far from the diagonal, through which a missing count would spread.
    errors[errors < 1e-10] = 0.0
    return _sometimes(probability, errors / errors.sum(axis=1, keepdims=True))


def rounding_matrix(probability: Floats, tens: float) -> Floats:
    """Some give the nearest multiple of five, or `tens` of them that of ten. Ties are split."""
    distance = np.abs(AGES - AGES[:, None])
    to_fives, to_tens = (
        (AGES % step == 0) * (np.sign(step / 2 - distance) + 1) / 2 for step in (5, 10)
    )
    return _sometimes(probability, (1 - tens) * to_fives + tens * to_tens)


def last_pace(ages: Ints, counts: Floats) -> tuple[Floats, float]:
    """How fast the total at or above an age falls over the last five years or more before the
    open age, and the length of that span. For a cohort's deaths this is the hazard."""
    start = max(int(np.searchsorted(ages, ages[-1] - 5, side="right")) - 1, 0)
    span = float(ages[-1] - ages[start])
    with np.errstate(all="ignore"):
        return np.log(counts[..., start:].sum(axis=-1) / counts[..., -1]) / span, span


@quiet
def _single_age_shares(ages: Ints, counts: Floats, slope: float, group: Ints) -> Floats:
    """For each single age from the table's first, its share of its group's count.

    The log of the total at or above each age is interpolated by a monotone cubic, and continued
    through the open group at a pace that rises by `slope` a year.
    """
    pace, span = last_pace(ages, counts)
    pace = np.nan_to_num(pace, nan=0.3).clip(0.005, 2.0)[..., None] * np.exp(slope * span / 2)
    beyond = -pace * np.expm1(slope * np.arange(TOP - ages[-1] + 1)) / slope
    weights = np.ones((*counts.shape[:-1], group.size))
    weights[..., -beyond.shape[-1] :] = -np.diff(np.exp(beyond), append=0.0)
    if (np.diff(ages) > 1).any():
        from scipy.interpolate import PchipInterpolator  # Slow to import, and rarely needed.

        above = at_or_above(counts)
        level = np.log(np.fmax(above / above[..., :1], 1e-30))
        knots = np.append(ages, ages[-1] + span)
        level = np.append(level, level[..., -1:] - pace * np.expm1(slope * span) / slope, axis=-1)
        curve = PchipInterpolator(knots, level, axis=-1)(np.arange(ages[0], ages[-1] + 1))
        weights[..., : -beyond.shape[-1]] = np.maximum(-np.diff(np.exp(curve)), 1e-300)
    shares: Floats = weights / np.add.reduceat(weights, ages - ages[0], axis=-1)[..., group]
    return shares


def redistribute(counts: Floats, matrix: Floats) -> Floats:
    """The counts as reported. A missing count makes those that it would add to missing."""
    missing = np.isnan(counts)
    if not missing.any():
        return counts @ matrix
    return np.where(missing @ (matrix > 0), np.nan, np.nan_to_num(counts) @ matrix)


def redistribute_groups(ages: Ints, counts: Floats, matrix: Floats, slope: float) -> Floats:
    """The counts of any age groups as reported, under a matrix for single ages.

    Those who would report an age below the table's first keep their own, so nobody is lost.
    """
    first = ages[0]
    inside = matrix[first:, first:] + np.diag(matrix[first:, :first].sum(axis=1))
    group = np.searchsorted(ages, AGES[first:], side="right") - 1
    shares = _single_age_shares(ages, np.nan_to_num(counts), slope, group)
    return redistribute(counts[..., group] * shares, np.add.reduceat(inside, ages - first, axis=1))
