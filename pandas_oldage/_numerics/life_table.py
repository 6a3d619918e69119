"""Life tables for single, abridged and mixed ages. The last age group is open."""

from collections.abc import Mapping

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


@quiet
def from_survivors(ages: Ints, lx: Floats, ex: Floats, is_open: Bools) -> dict[str, Floats]:
    """All columns of the life table that has these survivors and life expectancies."""
    n, total = widths_of(ages), lx * ex
    ends = is_open | (lx == 0)
    next_lx, next_total = (np.where(ends, 0.0, np.roll(a, -1, axis=-1)) for a in (lx, total))
    dx, years = lx - next_lx, total - next_total
    ax = np.where(dx > 0, ((years - n * next_lx) / dx).clip(0, n), n / 2)
    return {
        "mx": np.where(ends, 1 / ex, dx / years),
        "qx": np.where(ends, 1.0, dx / lx),
        "ax": np.where(ends, ex, ax),
        "lx": lx,
        "dx": dx,
        "Lx": years,
        "Tx": total,
        "ex": ex,
    }


@quiet
def survival_ratios_of(ages: Ints, table: Mapping[str, Floats], is_open: Bools) -> Floats:
    """`Sx`, the share of a group of width n that is alive n years later.

    The last closed group moves into the open one, and shares a ratio with it: `T(x+n) / T(x)`. In
    an abridged table, the row of age 0 holds the ratio from birth to 0-4, and that of 1-4 the ratio
    from 0-4 to 5-9. It is NaN in the open group, and where the next n years are no whole groups.
    """
    total = table["Tx"]
    start = ages.copy()
    is_abridged = ages[:3].tolist() == [0, 1, 5]
    if is_abridged:
        start[1] = 0
    end = np.append(ages[1:], -1)

    def total_at(wanted: Ints) -> Floats:
        at = np.searchsorted(ages, wanted).clip(max=ages.size - 1)
        found = (ages[at] == wanted) & (wanted <= ages[is_open.argmax(axis=-1)][..., None])
        return np.where(found, total[..., at], np.nan)

    here, then, after = total_at(start), total_at(end), total_at(2 * end - start)
    is_last = np.roll(is_open, -1, axis=-1)
    ratios = np.where(is_last, then / here, (then - after) / (here - then))
    if is_abridged:
        ratios[..., 0] = (here[..., 1] - then[..., 1]) / (5 * table["lx"][..., 0])
    return ratios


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
