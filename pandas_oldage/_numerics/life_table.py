"""Life tables for single, abridged and mixed ages. The last age group is open."""

import numpy as np

from .arrays import Bools, Floats, Ints, pick, widths_of
from .ax_rules import DEFAULT_RULE, default_ax
from .quiet import quiet

RADIX = 100_000.0


@quiet
def life_table(
    ages: Ints,
    mx: Floats,
    sex: Ints,
    *,
    ax: Floats | None = None,
    is_open: Bools | None = None,
    rule: str = DEFAULT_RULE,
    radix: float | Floats = RADIX,
) -> dict[str, Floats]:
    """The columns `qx`, `ax`, `lx`, `dx`, `Lx`, `Tx` and `ex`.

    `ax` overrides the `rule` where it is not NaN. `is_open` closes a population's table before
    the last age; what lies above that age is then meaningless, but must be finite.
    """
    n = np.append(np.diff(ages), 1.0)
    lived = default_ax(ages, mx, sex, is_open, rule)
    if ax is not None:
        np.copyto(lived, ax, where=~np.isnan(ax))
    # ax = 1/m makes q exactly 1: the rule of the open group, and the cap for very high rates.
    closing = lived * mx >= 1
    closing[..., -1] = True
    if is_open is not None:
        closing |= is_open
    ends = np.flatnonzero(closing)
    np.put(lived, ends, 1 / mx.take(ends))

    years = n - lived  # Person-years for each person who enters the group.
    years *= mx
    years += 1
    np.divide(n, years, out=years)
    qx = years * mx
    np.put(qx, ends, 1.0)
    px = 1 - qx
    lx = np.empty_like(px)
    lx[..., 0] = radix
    lx[..., 1:] = px[..., :-1]
    np.cumprod(lx, axis=-1, out=lx)
    person_years = lx * years
    total = np.empty_like(px)
    np.cumsum(person_years[..., ::-1], axis=-1, out=total[..., ::-1])
    ex = total / lx
    # Where nobody is left, ex is still defined for someone who would reach that age.
    extinct = (lx[..., -1] if is_open is None else pick(lx, is_open.argmax(axis=-1))) < 1e-250
    if extinct.any():
        old = slice(int((lx[extinct] < 1e-250).any(axis=0).argmax()), None)
        ex[extinct, old] = _expectancy_from_top(years[extinct, old], px[extinct, old])
    return {
        "qx": qx,
        "ax": lived,
        "lx": lx,
        "dx": lx * qx,
        "Lx": person_years,
        "Tx": total,
        "ex": ex,
    }


def _expectancy_from_top(years: Floats, px: Floats) -> Floats:
    ex = years.copy()
    for i in range(ex.shape[-1] - 2, -1, -1):
        ex[..., i] += px[..., i] * ex[..., i + 1]
    return ex


def person_years(mx: Floats) -> Floats:
    """`Lx` for one person at the first age, from single-age rates above age 0.

    The short form of `life_table` for inner loops; its sum is the life expectancy.
    """
    half = mx * 0.5
    years = half + 1
    if not half.max(initial=0.0) <= 1:
        np.maximum(years, mx, out=years)
    years[..., -1] = mx[..., -1]
    np.reciprocal(years, out=years)
    survival = np.multiply(years, mx, out=half)
    np.subtract(1, survival, out=survival)
    np.cumprod(survival, axis=-1, out=survival)
    years[..., 1:] *= survival[..., :-1]
    return years


def expectancies_of_columns(mx: Floats) -> Floats:
    """`ex` at every age, for single-age rates of shape (age, ...), which it overwrites.

    Working down whole rows is several times faster than a cumulative product for each population.
    """
    ex = mx * 0.5
    ex += 1
    if not ex.max(initial=0.0) <= 2:
        np.maximum(ex, mx, out=ex)
    ex[-1] = mx[-1]
    np.reciprocal(ex, out=ex)  # So far, the years lived within each age.
    surviving = np.subtract(1, np.multiply(mx, ex, out=mx), out=mx)
    for age in range(len(ex) - 2, -1, -1):
        surviving[age] *= ex[age + 1]
        ex[age] += surviving[age]
    return ex


def expectancy_of_columns(mx: Floats) -> Floats:
    """The first row of `expectancies_of_columns`."""
    ex: Floats = expectancies_of_columns(mx)[0]
    return ex


@quiet
def rates_from_probabilities(ages: Ints, qx: Floats, sex: Ints, ax: Floats | None = None) -> Floats:
    """The rates whose life table has these `qx`. The open group's is NaN: q = 1 says nothing."""
    n = widths_of(ages)
    mx = qx / (n - n / 2 * qx)
    for _ in range(200):
        lived = default_ax(ages, mx, sex)
        if ax is not None:
            lived = np.where(np.isnan(ax), lived, ax)
        previous, mx = mx, qx / (n - (n - lived) * qx)
        if not (np.abs(mx - previous) > 1e-14 * mx).any():
            break
    mx[..., -1] = np.nan
    return mx
