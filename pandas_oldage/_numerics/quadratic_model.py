"""A quadratic correction of a log estimate, which fades outside the range it was fitted on."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .ridge import robust_ridge

_TAIL = 0.002
_NO_LIMIT = -99.0
_LINEAR_PENALTY, _PRODUCT_PENALTY = 3.0, 100.0
# The weight falls from 1 to 0 between these distances from the range, in standard deviations.
_FADE_FROM, _FADE_TO = 0.5, 2.0


class Correction(NamedTuple):
    """Arrays run over the features, which are held within `low` and `high` and standardised."""

    features: Sequence[str]
    low: Floats
    high: Floats
    centre: Floats
    scale: Floats
    constant: float
    linear: Floats
    products: Floats
    """Upper triangular: the coefficient of each product of two features."""
    least: float
    most: float


def _stacked(features: Mapping[str, Floats], names: Sequence[str]) -> Floats:
    return np.array([features[name] for name in names], float)


def apply(correction: Correction, features: Mapping[str, Floats]) -> tuple[Floats, Floats]:
    """The correction in full, and the weight that it deserves. A missing feature is average."""
    low, high, centre, scale = (
        array[:, None]
        for array in (correction.low, correction.high, correction.centre, correction.scale)
    )
    x = _stacked(features, correction.features)
    x = np.where(np.isfinite(x), x, centre)
    held = x.clip(low, high)
    distance = np.sqrt((((x - held) / scale) ** 2).sum(axis=0))
    z = (held - centre) / scale
    value = correction.constant + ((correction.linear[:, None] + correction.products @ z) * z).sum(
        0
    )
    weight = ((_FADE_TO - distance) / (_FADE_TO - _FADE_FROM)).clip(0, 1)
    return value.clip(correction.least, correction.most), weight


def fit(
    features: Mapping[str, Floats],
    target: Floats,
    names: Sequence[str],
    paired: Collection[str],
) -> Correction:
    """Fit to finite cases: all `names` enter linearly, and those in `paired` also as products."""
    x = _stacked(features, names)
    low, high = np.quantile(x, [_TAIL, 1 - _TAIL], axis=1)
    x = x.clip(low[:, None], high[:, None])
    centre, scale = x.mean(axis=1), np.maximum(x.std(axis=1), 1e-6)
    z = (x - centre[:, None]) / scale[:, None]
    two_valued = ((x == low[:, None]) | (x == high[:, None])).all(axis=1)
    chosen = [i for i, name in enumerate(names) if name in paired]
    pairs = [
        p for p in combinations_with_replacement(chosen, 2) if p[0] < p[1] or not two_valued[p[0]]
    ]
    first, second = np.array(pairs, int).reshape(-1, 2).T
    design = np.vstack([np.ones(target.size), z, z[first] * z[second]]).T
    penalty = np.repeat([0, _LINEAR_PENALTY, _PRODUCT_PENALTY], [1, len(names), len(pairs)])
    found = robust_ridge(design, target, penalty)
    products = np.zeros((len(names), len(names)))
    products[first, second] = found[len(names) + 1 :]
    least, most = np.quantile(design @ found, [_TAIL / 4, 1 - _TAIL / 4]).tolist()
    linear = found[1 : len(names) + 1]
    return Correction(names, low, high, centre, scale, found[0], linear, products, least, most)


def watching(correction: Correction, name: str, values: Floats, scale: float) -> Correction:
    """With one more feature, which has no effect but to start the fading at its top percent."""
    high = np.quantile(values, 0.99) - _FADE_FROM * scale
    return correction._replace(
        features=[*correction.features, name],
        low=np.append(correction.low, _NO_LIMIT),
        high=np.append(correction.high, high),
        centre=np.append(correction.centre, np.median(values)),
        scale=np.append(correction.scale, scale),
        linear=np.append(correction.linear, 0.0),
        products=np.pad(correction.products, (0, 1)),
    )
