"""Small areas borrow the level and shape of mortality from their pooled whole.

As in TOPALS (de Beer 2012), an area's log rates are the whole's plus a linear spline in age. The
spline is shrunk towards zero by empirical Bayes: by as much as the areas' own deaths show that
they are alike. Arrays are (group, area, age), and counts are the totals of the period.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..quiet import quiet

_KNOTS = (0, 20, 45, 65, 80, 100)
# The standard deviations that are tried, of the areas' level and of their spline at each knot.
_LEVELS = np.array([0.02, 0.04, 0.06, 0.08, 0.11, 0.15, 0.2, 0.3, 0.5])
_SHAPES = np.array([0.01, 0.03, 0.06, 0.1, 0.17, 0.3])
_BY_AGE = 0.03  # The standard deviation of a single group's rate around the spline.
_ROUNDS = 6


class Borrowed(NamedTuple):
    """Each area's rates over the whole's, and what is needed for their error."""

    ratio: Floats
    basis: Floats
    """(age, knot): the spline's weights."""
    covariance: Floats
    """(group, area, knot, knot): that of the spline's values."""
    own_share: Floats
    """How far each rate follows its own deaths, and not the spline."""


def _priors(knots: int) -> Floats:
    level, shape = (sd.ravel()[:, None, None] ** 2 for sd in np.meshgrid(_LEVELS, _SHAPES))
    # Areas differ more in the mortality of the young.
    covariances: Floats = level + shape * np.diag(np.linspace(2, 0.7, knots) ** 2)
    return covariances


def _likely_prior(information: Floats, score: Floats) -> Floats:
    """For each group, the mean of the priors, weighted by how well each explains its areas."""
    priors = _priors(score.shape[-1])
    fit = np.empty((len(score), len(priors)))
    for i, prior in enumerate(priors):
        system = np.eye(len(prior)) + information @ prior
        explained = (score @ prior * np.linalg.solve(system, score[..., None])[..., 0]).sum(axis=-1)
        fit[:, i] = (explained - np.linalg.slogdet(system)[1]).sum(axis=1) / 2
    weights = np.exp(fit - fit.max(axis=1, keepdims=True))
    return np.tensordot(weights / weights.sum(axis=1, keepdims=True), priors, 1)[:, None]


@quiet
def own_shares(estimate: Floats, error: Floats) -> Floats:
    """The weight that each area's estimate deserves beside their mean, given its standard error.

    The areas lie along the last axis. The weight is `v / (v + error**2)`, averaged over the
    variances `v` between the areas by how well each explains the estimates.
    """
    known = np.isfinite(estimate + error)
    between = _LEVELS.reshape(-1, *[1] * estimate.ndim) ** 2
    precision = np.where(known, 1 / (between + error**2), 0.0)
    estimate, total = np.where(known, estimate, 0.0), precision.sum(axis=-1, keepdims=True)
    apart = estimate - (precision * estimate).sum(axis=-1, keepdims=True) / total
    terms = np.where(known, np.log(precision) - precision * apart**2, 0.0)
    fit = (terms.sum(axis=-1, keepdims=True) - np.log(total)) / 2
    weights = np.exp(fit - fit.max(axis=0))
    shares: Floats = (weights * between * precision).sum(axis=0) / weights.sum(axis=0)
    return np.nan_to_num(shares)


@quiet
def borrow(ages: Ints, deaths: Floats, expected: Floats) -> Borrowed:
    """`expected` are the deaths that each area would have at the whole's rates."""
    deaths, expected = np.nan_to_num(deaths), np.nan_to_num(expected)
    middle = np.append((ages[:-1] + ages[1:]) / 2, ages[-1] + 5)
    basis = np.stack([np.interp(middle, _KNOTS, row) for row in np.eye(len(_KNOTS))], axis=1)
    products = basis[:, :, None] * basis[:, None, :]
    spline = np.zeros((*deaths.shape[:-1], len(_KNOTS)))
    prior: Floats = np.eye(len(_KNOTS)) * 0.1
    for round_ in range(_ROUNDS):
        fitted = expected * np.exp(spline @ basis.T)
        damping = 1 / (1 + fitted * _BY_AGE**2)
        information = np.tensordot(fitted * damping, products, 1)
        score = ((deaths - fitted) * damping) @ basis + (information @ spline[..., None])[..., 0]
        if round_ == 2:
            prior = _likely_prior(information, score)
        covariance = np.linalg.inv(np.linalg.inv(prior) + information)
        spline += ((covariance @ score[..., None])[..., 0] - spline).clip(-1, 1)
    ratio = np.exp(spline @ basis.T)
    strength = _BY_AGE**-2
    own = (deaths + strength) / (expected * ratio + strength)
    return Borrowed(ratio * own, basis, covariance, 1 - damping)
