"""Death rates from whichever columns of a life table are given, and checks of the others.

The rates come from the first of `mx`, `qx`, `lx`, `dx` and `ex` that has a value. Published
figures are rounded, so each is carried with a bound on its error, and two figures disagree only
if rounding cannot explain the difference.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from . import cautions
from .arrays import Bools, Floats, Ints, at_or_above, widths_of
from .life_table import default_ax, life_table
from .quiet import quiet

COLUMNS = ("qx", "lx", "dx", "Lx", "Tx", "ex")
CERTAIN = 0.999
"""A last `qx` below this belongs to a closed age group."""

_CHECK = "Check that the columns come from one table, or drop those that you do not want used."
QX_UNUSED = cautions.doubt("The table's qx contradicts its counts or mx, and was not used.", _CHECK)
LX_UNUSED = cautions.doubt(
    "The table's lx or dx contradicts its other columns, and was not used.", _CHECK
)
EX_UNUSED = cautions.doubt(
    "The table's Lx, Tx or ex contradicts its other columns, and was not used.", _CHECK
)
SELECTED_AGES = cautions.doubt(
    "The table seems to show only some ages of a single-age table, so its one-year figures were "
    "set aside and the age groups were rebuilt from lx or ex.",
    "Use the table with all its ages if you have it.",
)
CUT_OFF = cautions.doubt(
    "The last qx is below 1, so the table is cut off at a closed age, and that age's rate was "
    "taken to hold at all higher ages.",
    "Add the life expectancy at the last age, or extend the rates with a curve.",
)
LIMITING_AGE = cautions.doubt(
    "The table gives no rate for its last age, so all who reach that age were taken to die "
    "within one more age group.",
    "Add the life expectancy at the last age if the highest ages matter to you.",
)


class Figure(NamedTuple):
    """Values, and how far rounding may have moved them."""

    value: Floats
    error: Floats

    def above(self) -> "Figure":
        """The same at the next age."""
        return Figure(*(np.append(a[:, 1:], a[:, :1] * np.nan, axis=1) for a in self))

    def less(self, other: "Figure") -> "Figure":
        return Figure(self.value - other.value, self.error + other.error)

    def over(self, other: "Figure") -> "Figure":
        ratio = self.value / other.value
        return Figure(ratio, (self.error + np.abs(ratio) * other.error) / other.value)

    def where(self, mask: Bools) -> "Figure":
        return Figure(np.where(mask, self.value, np.nan), self.error)

    def otherwise(self, other: "Figure") -> "Figure":
        absent = np.isnan(self.value)
        return Figure(*(np.where(absent, b, a) for a, b in zip(self, other, strict=True)))

    def differs(self, found: Floats, tolerance: Floats) -> Bools:
        """For each population, whether some age is further from `found` than is tolerated."""
        return np.asarray((np.abs(self.value - found) > tolerance + self.error).any(axis=1))


class Rates(NamedTuple):
    """What the columns come to. `qx` is NaN where the rate did not come from a probability."""

    mx: Floats
    qx: Floats
    ax: Floats
    ex: Floats
    cautions: Ints
    closure: Ints
    """The doubts about the last age's rate, where the table does not give it."""
    is_assumed: Bools
    """Whether the last rate is anything but that of an open group."""


def _rounded(values: Floats) -> Figure:
    """The error is half a unit of the last decimal that the population's column uses."""
    unit = np.zeros((len(values), 1))
    for decimals in range(7, -1, -1):
        scaled = values * 10.0**decimals
        whole = ~(np.abs(scaled - np.rint(scaled)) > 1e-7 + 1e-15 * scaled).any(axis=1)
        if not whole.any():
            break
        unit[whole] = 10.0**-decimals
    return Figure(values, unit / 2 + 1e-7 * values)


def is_share(ages: Ints, widths: Floats, ax: Floats) -> Bools:
    """Whether a population's `ax` is a share of each group's width, and not a number of years."""
    wide = (widths > 1) & np.isfinite(widths)
    # In a first group such as 0-4, and at the highest ages, less than a year is possible.
    telling = wide & (widths > 2) & (ages > 0) & (ages < 95)
    return np.asarray((ax[..., telling] <= 1).any(axis=-1) & ~(ax[..., wide] > 1).any(axis=-1))


@quiet
def rates_matching(ages: Ints, mx: Floats, qx: Floats, sex: Ints, ax: Floats | None) -> Floats:
    """`mx`, changed in the closed groups that have a `qx` so that the life table has that `qx`.

    The default `ax` depends on the rates, so they are found by iteration.
    """
    n = widths_of(ages)
    stated = ~np.isnan(qx) & np.isfinite(n)
    found = np.where(stated, qx / (n - n / 2 * qx), mx)
    for _ in range(200 if stated.any() else 0):
        lived = default_ax(ages, found, sex)
        if ax is not None:
            lived = np.where(np.isnan(ax), lived, ax)
        previous, found = found, np.where(stated, qx / (n - (n - lived) * qx), mx)
        if not (np.abs(found - previous) > 1e-14 * found).any():
            break
    return found


def _survivors(table: Mapping[str, Figure], given: Mapping[str, Floats], n: Floats) -> Figure:
    """`lx`, or else what the other columns imply."""
    qx, first = table["qx"].value, table["Lx"].otherwise(table["Tx"].less(table["Tx"].above()))
    if "lx" in given:
        return table["lx"]
    if "dx" in given and "qx" not in given:
        return _summed(table["dx"])
    if "qx" not in given:
        return table["Tx"].otherwise(_summed(table["Lx"])).over(table["ex"])
    alive = np.cumprod(np.append(np.ones((len(qx), 1)), 1 - qx[:, :-1], axis=1), axis=1)
    # The radix follows from the first group, up to the unknown `ax`. It is usually a power of 10.
    radix = first.value[:, :1] / n[0] / (1 - qx[:, :1] / 2)
    usual = 10 ** np.rint(np.log10(radix))
    is_usual = np.abs(radix / usual - 1) < qx[:, :1] / 2
    drift = np.cumsum(table["qx"].error / (1 - qx).clip(min=0.01), axis=1)
    lx = alive * np.where(is_usual, usual, radix)
    implied = Figure(lx, lx * (drift + np.where(is_usual, 0, qx[:, :1] / 2)))
    return implied.otherwise(table["dx"].over(table["qx"].where(qx > 0)))


def _summed(figure: Figure) -> Figure:
    return Figure(at_or_above(figure.value), np.sqrt(at_or_above(figure.error**2)))


def _from_expectancies(ex: Figure, n: Floats, ax: Floats) -> Figure:
    """`qx` from `e(x) = (1 - q) (n + e(x + n)) + q a`."""
    if_surviving = Figure(n + ex.above().value, ex.above().error)
    return _probability(if_surviving.less(ex).over(Figure(if_surviving.value - ax, ex.error)))


def _probability(q: Figure) -> Figure:
    """A value that only rounding has taken below 0 is 0. Other impossible ones are missing."""
    return Figure(q.value.clip(min=0), q.error).where((q.value > -q.error) & (q.value <= 1))


def _shows_selected_ages(stated: Floats, implied: Floats, wide: Bools) -> Bools:
    """Whether probabilities are far too low for the wide groups in which they stand."""
    ratio = (np.log1p(-stated) / np.log1p(-implied))[:, wide]
    low = (ratio < 0.6).sum(axis=1)
    return np.asarray((low >= 2) & (low > 0.7 * np.isfinite(ratio).sum(axis=1)))


def _implied_ax(mx: Figure, q: Figure, years: Figure, ex: Figure, n: Floats) -> Figure:
    """`ax` from a rate and a probability, or from the years lived by one who enters the group."""
    years = years.otherwise(
        Figure(
            ex.value - (1 - q.value) * ex.above().value, 2 * ex.error + ex.above().value * q.error
        )
    )
    lost = Figure(n, np.zeros(1)).less(q.over(mx).otherwise(years)).over(q)
    return Figure(n - lost.value, lost.error)


@quiet
def complete(
    ages: Ints, given: Mapping[str, Floats], sex: Ints, *, is_closed: bool, from_counts: bool
) -> Rates:
    """The rates of a table whose columns have the shape (population, age).

    `is_closed` says that the last row is labelled as a closed group. `from_counts` says that `mx`
    is deaths over exposure, which nothing but a `qx` given at a few ages replaces.
    """
    n = widths_of(ages)
    closed, blank = np.isfinite(n), np.full((len(sex), ages.size), np.nan)
    table = {
        name: _rounded(given[name]) if name in given else Figure(blank, blank)
        for name in ("mx", *COLUMNS)
    }
    ax = given.get("ax", blank)
    lx = _survivors(table, given, n)
    lx = lx.where(lx.value > 0) if "qx" in given and "lx" not in given else lx
    by_survivors = _probability(lx.less(lx.above()).over(lx))
    by_survivors = (
        Figure(1 - lx.above().value / lx.value, by_survivors.error)
        .where(by_survivors.value > 0)
        .otherwise(by_survivors)
    )
    ex = table["ex"].otherwise(table["Tx"].over(lx))

    stated = table["qx"].otherwise(table["dx"].over(lx)).value
    last_q = stated[:, -1]
    survives = by_survivors.where(np.array("lx" in given)).otherwise(
        _from_expectancies(ex, n, n / 2)
    )
    selected = _shows_selected_ages(stated, survives.value, closed & (n > 1)) & (not from_counts)
    if selected.any():
        usable = ~(selected[:, None] & (n > 1))
        table |= {name: table[name].where(usable) for name in ("mx", "qx", "dx", "Lx")}
        ax = np.where(usable, ax, np.nan)
        by_survivors = by_survivors.where(usable | ("lx" in given))

    by_deaths = table["dx"].over(lx)
    q = table["qx"].otherwise(by_survivors).otherwise(_probability(by_deaths)).where(closed)
    if ages[-1] < 100:  # Higher up, the table is closed where the last survivors die.
        q = q.otherwise(Figure(np.ones(1), np.zeros(1)).where((lx.value == 0) & closed))
    mx = table["mx"]
    # A probability given at a few ages only, such as an infant's from births, is meant to be used.
    few = 2 * np.isfinite(table["qx"].value[:, :-1]).sum(axis=1, keepdims=True) < ages.size - 1
    from_q = few & np.isfinite(table["qx"].value) & closed
    if not from_counts:
        from_q |= np.isnan(mx.value) & closed
    used = np.where(from_q, q.value, np.nan)
    rates = rates_matching(ages, mx.value, used, sex, ax)
    years = table["Lx"].otherwise(table["Tx"].less(table["Tx"].above())).over(lx)

    if not from_counts:
        implied = _implied_ax(mx.where(~from_q), q, years, ex, n)
        unlike = np.abs(implied.value - default_ax(ages, rates, sex)) > implied.error
        unlike &= np.isnan(ax) & (implied.value >= 0) & (implied.value <= n)
        if unlike.any():
            ax = np.where(unlike, implied.value, ax)
            rates = rates_matching(ages, rates, used, sex, ax)
        lacking = from_q & np.isnan(used) & np.isfinite(ex.value + ex.above().value)
        for _ in range(12 if lacking.any() else 0):
            lived = np.where(np.isnan(ax), default_ax(ages, np.nan_to_num(rates), sex), ax)
            used = np.where(lacking, _from_expectancies(ex, n, lived).value, used)
            rates = rates_matching(ages, rates, used, sex, ax)

    ends_closed = is_closed | (last_q < CERTAIN)
    closure, is_assumed = np.zeros(len(sex), np.int64), np.zeros(len(sex), bool)
    if not from_counts:
        # A rate well below 1 / ex is that of the last single age, and not of an open group.
        ends_closed |= rates[:, -1] * (ex.value + ex.error)[:, -1] < 0.97
        whole = Figure(ax, blank).where(~ends_closed[:, None])
        top = ex.otherwise(years.where(~ends_closed[:, None])).otherwise(whole).value[:, -1]
        replaced = (ends_closed | np.isnan(rates[:, -1])) & (top > 0)
        rates[:, -1] = np.where(replaced, 1 / top, rates[:, -1])
        is_assumed = ~replaced & (ends_closed | np.isnan(rates[:, -1]))
        width = np.where(selected, 1.0, n[-2] if ages.size > 1 else np.nan)
        closure = _assume_last_rate(ages, rates, last_q, width, is_assumed, ends_closed)

    found = life_table(ages, np.where(np.isinf(rates), np.nan, rates), sex, ax=ax)
    fitted = found["qx"]
    # A rate fixes the probability only up to the convention for `ax`.
    slack = np.where(from_q, 0.005 * fitted, (0.02 + 0.15 * fitted) * fitted + n * mx.error)
    slack = slack + np.where(from_q, np.nan_to_num(q.error), 0)
    slack[:, -1] = np.inf
    has_lx = "lx" in given
    # Where only a few survivors are left, their rounding distorts all that is derived from them.
    sound = ~(lx.error > 0.002 * lx.value)
    doubts = (
        cautions.flag(selected, SELECTED_AGES)
        | cautions.flag(table["qx"].differs(fitted, slack), QX_UNUSED)
        | cautions.flag(has_lx & by_survivors.differs(fitted, slack), LX_UNUSED)
        | cautions.flag(by_deaths.differs(fitted, slack), LX_UNUSED)
        | cautions.flag(years.differs(found["Lx"] / found["lx"], n * (slack + 0.01)), EX_UNUSED)
        | cautions.flag(ex.where(sound).differs(found["ex"], np.array(0.1)), EX_UNUSED)
        | cautions.flag(
            table["Tx"].over(lx).where(sound).differs(found["ex"], np.array(0.1)), EX_UNUSED
        )
    )
    ex_found = np.where(np.isnan(ex.value), found["ex"], ex.value)
    return Rates(rates, used, np.where(closed, ax, np.nan), ex_found, doubts, closure, is_assumed)


def _assume_last_rate(
    ages: Ints, mx: Floats, last_q: Floats, width: Floats, lacking: Bools, ends_closed: Bools
) -> Ints:
    """Fill in the last rate where a convention gives one, and return the doubts about it."""
    cut_off = lacking & ends_closed
    # Below 1, the last probability can only be that of one more group like the rest.
    np.copyto(mx[:, -1], -np.log1p(-last_q) / width, where=cut_off & np.isnan(mx[:, -1]))
    if ages.size < 2:
        return cautions.flag(cut_off, CUT_OFF)
    left = np.exp(-np.nansum(mx[:, :-1] * np.diff(ages), axis=1))
    steep = mx[:, -2] >= 2 / 3  # That is, half of those who reach the age before die within a year.
    ends = (left < 1e-3) | (last_q >= CERTAIN) & (steep | (ages[-1] >= 110))
    limiting = lacking & ~ends_closed & ends
    np.copyto(mx[:, -1], 2 / width, where=limiting)
    matters = limiting & (left >= 1e-4) & ~steep
    return cautions.flag(cut_off, CUT_OFF) | cautions.flag(matters, LIMITING_AGE)
