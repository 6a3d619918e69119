"""Death rates from whichever columns of a life table are given, and checks of the others.

The rates come from the first of `mx`, `qx`, `lx`, `dx` and `ex` that has a value. Published
figures are rounded, so each is carried with a bound on its error, and two figures disagree only
if rounding cannot explain the difference.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from . import cautions
from .arrays import Bools, Floats, Ints, at_or_above, widths_of
from .ax_rules import DEFAULT_RULE, default_ax
from .life_table import life_table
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

    def summed(self) -> "Figure":
        """The total of each age and all higher ones."""
        return Figure(at_or_above(self.value), np.sqrt(at_or_above(self.error**2)))

    def less(self, other: "Figure") -> "Figure":
        return Figure(self.value - other.value, self.error + other.error)

    def over(self, other: "Figure") -> "Figure":
        ratio = self.value / other.value
        least = (other.value - other.error).clip(min=0)
        return Figure(ratio, (self.error + np.abs(ratio) * other.error) / least)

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
        scaled = values[:, :-1] * 10.0**decimals  # The last may have been replaced by 1 / ex.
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
def rates_matching(
    ages: Ints, mx: Floats, qx: Floats, sex: Ints, ax: Floats | None, rule: str = DEFAULT_RULE
) -> Floats:
    """`mx`, changed in the closed groups that have a `qx` so that the life table has that `qx`.

    The default `ax` depends on the rates, so they are found by iteration.
    """
    n = widths_of(ages)
    stated = ~np.isnan(qx) & np.isfinite(n)
    found = np.where(stated, qx / (n - n / 2 * qx), mx)
    for _ in range(200 if stated.any() else 0):
        lived = default_ax(ages, found, sex, None, rule)
        if ax is not None:
            lived = np.where(np.isnan(ax), lived, ax)
        previous, found = found, np.where(stated, qx / (n - (n - lived) * qx), mx)
        if not (np.abs(found - previous) > 1e-14 * found).any():
            break
    return found


def _probability(q: Figure) -> Figure:
    """A value that only rounding has taken below 0 is 0. Other impossible ones are missing."""
    return Figure(q.value.clip(min=0), q.error).where((q.value > -q.error) & (q.value <= 1))


@dataclass(frozen=True)
class _Table:
    """The columns, with NaN for those that are absent, and what follows from them directly."""

    ages: Ints
    sex: Ints
    given: Mapping[str, Figure]
    ax: Floats

    def __getitem__(self, name: str) -> Figure:
        return self.given.get(name) or Figure(*[np.broadcast_to(np.nan, self.ax.shape)] * 2)

    @property
    def n(self) -> Floats:
        return widths_of(self.ages)

    @cached_property
    def person_years(self) -> Figure:
        return self["Lx"].otherwise(self["Tx"].less(self["Tx"].above()))

    @cached_property
    def lx(self) -> Figure:
        if "lx" in self.given:
            return self["lx"]
        if "qx" in self.given:
            return self._survivors_from_probabilities().otherwise(self["dx"].over(self["qx"]))
        if "dx" in self.given:
            return self["dx"].summed()
        return self["Tx"].otherwise(self["Lx"].summed()).over(self["ex"])

    def _survivors_from_probabilities(self) -> Figure:
        """The radix follows from the first `Lx`, up to its `ax`. It is usually a power of 10."""
        qx, error = self["qx"]
        first = qx[:, :1]
        radix = self.person_years.value[:, :1] / self.n[0] / (1 - first / 2)
        usual = 10 ** np.rint(np.log10(radix))
        is_usual = np.abs(radix / usual - 1) < first / 2
        steps: Floats = np.hstack([np.where(is_usual, usual, radix), 1.0 - qx[:, :-1]])
        lx = np.cumprod(steps, axis=1)
        drift = np.cumsum(error / (1 - qx), axis=1) - error / (1 - qx)
        return Figure(lx, lx * (np.nan_to_num(drift) + np.where(is_usual, 0, first / 2)))

    @cached_property
    def q_by_survivors(self) -> Figure:
        surviving = self.lx.above().over(self.lx)
        return _probability(Figure(1.0 - surviving.value, surviving.error))

    @cached_property
    def q_by_deaths(self) -> Figure:
        return self["dx"].over(self.lx)

    @cached_property
    def ex(self) -> Figure:
        return self["ex"].otherwise(self["Tx"].over(self.lx))

    def q_by_expectancies(self, ax: Floats) -> Figure:
        """From `e(x) = (1 - q) (n + e(x + n)) + q a`, in which `a` must be below `e(x)`."""
        ex, above = self.ex, self.ex.above()
        longest = Figure(self.n + above.value, above.error)
        at_stake = Figure(longest.value - np.minimum(ax, 0.99 * ex.value), ex.error)
        return _probability(longest.less(ex).over(at_stake))

    @cached_property
    def years(self) -> Figure:
        """The years lived in a group by one who enters it."""
        return self.person_years.over(self.lx)

    def implied_ax(self, mx: Figure, q: Figure) -> Figure:
        """`a = n - (n - y) / q`, where the years `y` come from `mx`, `Lx`, `Tx` or `ex`."""
        ex, above = self.ex, self.ex.above()
        by_ex = Figure(ex.value - (1 - q.value) * above.value, 2 * ex.error + above.value * q.error)
        years = q.over(mx).otherwise(self.years).otherwise(by_ex)
        lost = Figure(self.n - years.value, years.error).over(q)
        return Figure(self.n - lost.value, lost.error)


def _selected_ages(table: _Table) -> Bools:
    """Whether the probabilities are far too low for the wide groups in which they stand."""
    stated = table["qx"].otherwise(table.q_by_deaths)
    implied = table.q_by_survivors if "lx" in table.given else table.q_by_expectancies(table.n / 2)
    ratio = (np.log1p(-stated.value) / np.log1p(-implied.value))[:, :-1][:, table.n[:-1] > 1]
    low = (ratio < 0.6).sum(axis=1)
    return np.asarray((low >= 2) & (low > 0.7 * np.isfinite(ratio).sum(axis=1)))


def _closed_groups(table: _Table, from_counts: bool) -> tuple[Floats, Figure, Floats]:
    """The rates, the probabilities that they come from, and `ax`."""
    ages, sex, n, ax, mx = table.ages, table.sex, table.n, table.ax, table["mx"]
    closed = np.isfinite(n)
    q = table["qx"].otherwise(table.q_by_survivors).otherwise(_probability(table.q_by_deaths))
    if ages[-1] < 100:  # Higher up, the table is closed where the last survivors die.
        q = q.otherwise(Figure(np.ones(1), np.zeros(1)).where(table.lx.value == 0))
    # A probability given at a few ages only, such as an infant's from births, is meant to be used.
    stated = np.isfinite(table["qx"].value) & closed
    from_q = stated & (2 * stated.sum(axis=1, keepdims=True) < ages.size - 1)
    if not from_counts:
        from_q |= np.isnan(mx.value) & closed
    used = q.where(from_q)
    rates = rates_matching(ages, mx.value, used.value, sex, ax)
    if from_counts:
        return rates, used, ax

    implied = table.implied_ax(mx.where(~from_q), q)
    shift = np.abs(implied.value - default_ax(ages, rates, sex))
    unlike = (shift > implied.error) & np.isnan(ax) & (implied.value >= 0) & (implied.value <= n)
    # Stated rates keep the default `ax` unless it moves a probability by this share of itself.
    matters = shift * q.value / n > np.where(n > 1, 0.002, 0.02)
    unlike &= from_q | (unlike & matters).any(axis=1, keepdims=True)
    if unlike.any():
        ax = np.where(unlike, implied.value, ax)
        rates = rates_matching(ages, rates, used.value, sex, ax)
    lacking = from_q & np.isnan(used.value) & np.isfinite(table.ex.less(table.ex.above()).value)
    for _ in range(20 if lacking.any() else 0):
        lived = np.where(np.isnan(ax), default_ax(ages, np.nan_to_num(rates), sex), ax)
        used = table.q_by_expectancies(lived).where(lacking).otherwise(used)
        rates = rates_matching(ages, rates, used.value, sex, ax)
    return rates, used, ax


def _contradictions(table: _Table, found: Mapping[str, Floats], used: Figure) -> Ints:
    """The doubts about columns that the life table `found` does not reproduce."""
    q, n = found["qx"], table.n
    # A rate fixes the probability only up to the convention for `ax`.
    by_rate = (0.02 + 0.2 * q) * q + n * table["mx"].error
    slack = np.where(np.isnan(used.value), by_rate, 0.005 * q + used.error)
    slack[:, -1] = np.inf
    survivors = table.q_by_deaths.differs(q, slack)
    if "lx" in table.given:
        survivors |= table.q_by_survivors.differs(q, slack)
    # Where only a few survivors are left, their rounding distorts all that is derived from them.
    sound = ~(
        np.fmax(table.lx.error, table["Lx"].otherwise(table["Tx"]).error) > 0.002 * table.lx.value
    )
    years = table.years.where(sound).differs(found["Lx"] / found["lx"], n * (slack + 0.01))
    for ex in (table["ex"], table["Tx"].over(table.lx)):
        years |= ex.where(sound).differs(
            found["ex"], 0.1 + 0.05 * (np.nan_to_num(n, posinf=1) - 1) * q
        )
    return (
        cautions.flag(table["qx"].differs(q, slack), QX_UNUSED)
        | cautions.flag(survivors, LX_UNUSED)
        | cautions.flag(years, EX_UNUSED)
    )


@quiet
def complete(
    ages: Ints, columns: Mapping[str, Floats], sex: Ints, *, is_closed: bool, from_counts: bool
) -> Rates:
    """The rates of a table whose columns have the shape (population, age).

    `is_closed` says that the last row is labelled as a closed group. `from_counts` says that `mx`
    is deaths over exposure, which nothing but a `qx` given at a few ages replaces.
    """
    given = {name: _rounded(columns[name]) for name in ("mx", *COLUMNS) if name in columns}
    table = _Table(ages, sex, given, columns.get("ax", np.full((sex.size, ages.size), np.nan)))
    last_q = table["qx"].otherwise(table.q_by_deaths).value[:, -1]
    selected = _selected_ages(table) & (not from_counts)
    if selected.any():
        usable = ~selected[:, None] | (table.n == 1) | np.isinf(table.n)
        given = given | {n: given[n].where(usable) for n in given.keys() & {"mx", "qx", "dx", "Lx"}}
        table = _Table(ages, sex, given, np.where(usable, table.ax, np.nan))
    mx, used, ax = _closed_groups(table, from_counts)

    closure: Ints = np.zeros(sex.size, np.int64)
    is_assumed: Bools = np.zeros(sex.size, bool)
    if not from_counts:
        ex, error = (part[:, -1] for part in table.ex)
        # A rate well below 1 / ex is that of the last single age, and not of an open group.
        ends_closed = is_closed | (last_q < CERTAIN) | (mx[:, -1] * (ex + error) < 0.97)
        for of_open_group in (table.years.value, ax):
            ex = np.where(np.isnan(ex) & ~ends_closed, of_open_group[:, -1], ex)
        lacking = ends_closed | np.isnan(mx[:, -1])
        np.copyto(mx[:, -1], 1 / ex, where=lacking & (ex > 0))
        is_assumed = lacking & ~(ex > 0)
        width = np.where(selected, 1.0, table.n[max(ages.size - 2, 0)])
        closure = _assume_last_rate(ages, mx, last_q, width, is_assumed, ends_closed)

    found = life_table(ages, np.where(np.isinf(mx), np.nan, mx), sex, ax=ax)
    doubts = _contradictions(table, found, used) | cautions.flag(selected, SELECTED_AGES)
    ex = np.where(np.isnan(table.ex.value), found["ex"], table.ex.value)
    ax = np.where(np.isfinite(table.n), ax, np.nan)
    return Rates(mx, used.value, ax, ex, doubts, closure, is_assumed)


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
