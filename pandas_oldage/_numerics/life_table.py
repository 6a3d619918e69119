"""Life tables for single, abridged and mixed ages. The last age group is open."""

import numpy as np

from .arrays import FEMALE, MALE, Bools, Floats, Ints, pick, widths_of
from .quiet import quiet

RADIX = 100_000.0

# Andreev and Kingkade (2015), as in the HMD protocol: two limits of m(0), two lines, a constant.
_INFANT = {
    FEMALE: (0.01724, 0.06891, 0.14903, -2.05527, 0.04667, 3.88089, 0.31411),
    MALE: (0.0230, 0.08307, 0.14929, -1.99545, 0.02832, 3.26021, 0.29915),
}
# Coale and Demeny's rule for ages 1-4: a line in m(0) below 0.107, then a constant.
_CHILD = {FEMALE: (1.522, -1.518, 1.361), MALE: (1.651, -2.816, 1.352)}
_MAX_SLOPE = 0.2


def _by_sex(female: Floats, male: Floats, sex: Ints) -> Floats:
    return np.where(sex == FEMALE, female, np.where(sex == MALE, male, (female + male) / 2))


def _infant_ax(m: Floats, sex: int) -> Floats:
    low, high, a1, b1, a2, b2, top = _INFANT[sex]
    return np.where(m < low, a1 + b1 * m, np.where(m < high, a2 + b2 * m, top))


def _child_ax(infant_rate: Floats, sex: int) -> Floats:
    a, b, top = _CHILD[sex]
    return np.where(infant_rate < 0.107, a + b * infant_rate, top)


def _wide_ax(ages: Ints, mx: Floats, wide: Ints, is_open: Bools | None) -> Floats:
    """`ax` of groups wider than a year, for a hazard that is log-linear within the group.

    The slope comes from the closed neighbours from age 5 on. The group's rate is the hazard at
    the mean age of its person-years, which gives the cumulative hazard, and from it `ax`.
    """
    widths = widths_of(ages)
    middle = ages + widths / 2
    before = np.where((wide > 0) & (ages[wide - 1] >= 5), wide - 1, wide)
    after = np.minimum(wide + 1, ages.size - 2)
    higher, end = mx[..., after], middle[after]
    if is_open is not None:
        higher = np.where(is_open[..., after], mx[..., wide], higher)
        end = np.where(is_open[..., after], middle[wide], end)
    slope = np.log(higher / mx[..., before]) / (end - middle[before])
    slope = np.where(np.isfinite(slope), slope, 0.0).clip(-_MAX_SLOPE, _MAX_SLOPE)
    n = widths[wide]
    z = np.maximum(n * mx[..., wide], 1e-4)  # Below this, `ax` is flat and the formula cancels.
    mean_time = 1 / z - 1 / np.expm1(z)
    hazard = z * np.exp(slope * n * (0.5 - mean_time))
    ax: Floats = n * (1 / z - 1 / np.expm1(hazard))
    return ax


@quiet
def default_ax(ages: Ints, mx: Floats, sex: Ints, is_open: Bools | None = None) -> Floats:
    """Years lived in each closed group by those who die in it."""
    ax = np.full(mx.shape, 0.5)
    widths = widths_of(ages)
    wide = np.flatnonzero(widths[:-1] > 1)
    if wide.size:
        ax[..., wide] = _wide_ax(ages, mx, wide, is_open)
    if ages[0] == 0:
        m = mx[..., 0]
        if widths[0] == 1:
            ax[..., 0] = _by_sex(_infant_ax(m, FEMALE), _infant_ax(m, MALE), sex)
            if widths[1] == 4:
                ax[..., 1] = _by_sex(_child_ax(m, FEMALE), _child_ax(m, MALE), sex)
        elif np.isfinite(widths[0]):
            # Our own rule: most deaths of a first group such as 0-4 are infants'.
            ax[..., 0] = np.minimum(0.6 + 5 * m, 1.0) * widths[0] / 5
    return ax


@quiet
def life_table(
    ages: Ints, mx: Floats, sex: Ints, *, ax: Floats | None = None, is_open: Bools | None = None
) -> dict[str, Floats]:
    """The columns `qx`, `ax`, `lx`, `dx`, `Lx`, `Tx` and `ex`.

    `ax` overrides the default where it is not NaN. `is_open` closes a population's table before
    the last age; what lies above that age is then meaningless, but must be finite.
    """
    n = np.append(np.diff(ages), 1.0)
    lived = default_ax(ages, mx, sex, is_open)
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
    lx[..., 0] = RADIX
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
