"""Curves of the two sexes that do not cross, and the total that they make.

Curves have single ages on the last axis, begin at one age, and end in an open group.
"""

import numpy as np

from .arrays import FEMALE, MALE, Bools, Floats, Ints
from .laws import Kannisto, LinearLaw
from .life_table import person_years
from .quiet import quiet
from .roots import Rows, find_root

_FASTEST = 1000.0  # A limit for the solver, far beyond any pace that matters.


def sexes_of(values: Floats, sex: Ints) -> tuple[Floats, Floats]:
    """Women's and men's values, NaN where absent. The sexes lie on axis 1, which is kept."""
    sex = sex.reshape(sex.shape + (1,) * (values.ndim - sex.ndim))
    female, male = (
        np.fmax.reduce(np.where(sex == code, values, np.nan), axis=1, keepdims=True)
        for code in (FEMALE, MALE)
    )
    return female, male


@quiet
def uncross(
    female: Floats, male: Floats, law: type[LinearLaw] = Kannisto
) -> tuple[Floats, Floats, Bools]:
    """Our own curves without a crossing, and where the data demand one. Each keeps its `e(a)`.

    On the scale of the law's link, each sex is drawn anew beside the mean of the two curves, and
    stays on the side of it where it starts. That is impossible if the sex that starts with the
    lower rate has the lower `e(a)`, or nearly so; then both curves are returned as they came.
    """
    shape = female.shape
    pair = np.stack([female, male]).reshape(2, -1, shape[-1])
    middle = law.link(pair).mean(axis=0)
    found = np.stack([_beside(middle, own, law) for own in pair])
    kept = np.isnan(found.sum(axis=(0, 2)))
    female, male = np.where(kept[:, None], pair, found).reshape(2, *shape)
    return female, male, (female > male).any(axis=-1) & (female < male).any(axis=-1)


def _beside(middle: Floats, own: Floats, law: type[LinearLaw]) -> Floats:
    """Rates with the `e(a)` of `own`, at a gap from the line `middle`; NaN if there are none.

    The gap is `d` at age a-1, as it is for `own`, and `d exp(-k t)` after `t` more years. One that
    widens is `d (1 - k t)`, with `k` below 0. The pace `k` is solved for.
    """
    first, second = (law.link(own[:, :2]) - middle[:, :2]).T
    gap, years = 2 * first - second, np.arange(1, own.shape[-1] + 1)
    target = person_years(own).sum(axis=-1)

    def rates(pace: Floats, rows: Rows) -> Floats:
        fall = pace[:, None] * years
        left = np.where(fall > 0, np.exp(-fall), 1 - fall)
        return law.inverse_link(middle[rows] + gap[rows, None] * left)

    def excess(pace: Floats, rows: Rows) -> Floats:
        ex = person_years(rates(pace, rows)).sum(axis=-1)
        return np.asarray(np.sign(gap[rows]) * (ex / target[rows] - 1))

    guess = (first - second) / gap
    root = find_root(excess, guess, -_FASTEST, _FASTEST, gradient=3 * np.abs(gap), tolerance=2e-11)
    return rates(root.x, slice(None))


@quiet
def total_rates(female: Floats, male: Floats, female_share: Floats) -> Floats:
    """The rates of both sexes together, which lie between those of the two.

    `female_share` is women's share of the person-years at all the ages of the curves. Each sex is
    spread over those ages as in its own life table.
    """
    women, men = (
        share[..., None] * years / years.sum(axis=-1, keepdims=True)
        for share, years in (
            (female_share, person_years(female)),
            (1 - female_share, person_years(male)),
        )
    )
    return between(female, male, women / (women + men))


@quiet
def smooth_female_share(x: Floats, female: Floats, male: Floats, wanted: Floats) -> Floats:
    """Women's share of the exposure at the ages `wanted`, as in the HMD Methods Protocol.

    Its logit is a quadratic in age, fitted by weighted least squares at the ages `x` where both
    sexes have exposure. With fewer than three such ages it is NaN.
    """
    usable = (female > 0) & (male > 0)
    logit = np.where(usable, np.log(female / male), 0.0)
    weight = np.where(usable, female + male, 0.0)
    enough = usable.sum(axis=-1, keepdims=True) >= 3
    basis = np.vander(x, 3)
    normal = np.einsum("...i,ij,ik->...jk", weight, basis, basis)
    normal = np.where(enough[..., None], normal, np.eye(3))
    fit = np.linalg.solve(normal, ((weight * logit) @ basis)[..., None])[..., 0]
    return np.where(enough, Kannisto.inverse_link(fit @ np.vander(wanted, 3).T), np.nan)


def between(female: Floats, male: Floats, female_share: Floats) -> Floats:
    """The mean of the sexes' rates, weighted by age. Where nobody is left, they count alike."""
    mean = male + np.nan_to_num(female_share, nan=0.5) * (female - male)
    return np.clip(mean, np.minimum(female, male), np.maximum(female, male))
