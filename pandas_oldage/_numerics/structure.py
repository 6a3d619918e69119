"""The curve on which an age structure has the open group's death rate, from one date.

Arrays have the axes (population, age). See docs/methods/projection-models.md for the formulas.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from . import backward_newton
from . import status as st
from .arrays import Floats, progression, row_sums
from .curve import FALLING, MAX_SLOPE, TOO_STEEP
from .laws import LinearLaw
from .life_table import person_years
from .quiet import quiet
from .roots import Rows, find_root
from .threshold import Below
from .ungrouping import MAX_RATE, stationary

MIN_SLOPE = -0.05
CHANCE = 4.0  # Standard errors of the open group's rate by which it may lie below the anchor.
MAX_TREND = 0.25
FADING = 0.9
LAST_AGES = 5
_TOLERANCE = 1e-10
_MAX_NEWTON_STEPS = 50
NO_TREND = st.reason("no growth within 25% a year gives the size of the open group")

Structure = Callable[[Floats, Rows], Floats]
"""People by age, on any scale, given the rates of some of the populations."""


class Model(NamedTuple):
    """The law, and the years from the anchor to each age from the open age on."""

    law: type[LinearLaw]
    steps: Floats

    def rates(self, anchor: Floats, slope: Floats, order: Literal["C", "K"] = "C") -> Floats:
        """`order` is NumPy's: with "K", the rates of one age lie together in memory."""
        limit = 1 / self.law.ceiling
        first = (1 / anchor - limit) * np.exp(-slope * self.steps[0])
        waits = progression(first, np.exp(-slope), self.steps.size)
        waits += limit
        mx: Floats = np.reciprocal(waits.T, order=order)
        return mx if self.law.ceiling < MAX_RATE else np.minimum(mx, MAX_RATE, out=mx)


class OpenGroup(NamedTuple):
    """The rate just below the open age, and the open group's rate and exposure."""

    anchor: Floats
    rate: Floats
    exposure: Floats

    def select(self, rows: Rows) -> "OpenGroup":
        return OpenGroup._make(field[rows] for field in self)


class StructureFit(NamedTuple):
    """The solved curve, the structure under it, and the growth of its cohorts if it has any."""

    slope: Floats
    mx: Floats
    people: Floats
    trend: Floats
    status: st.Status


@quiet
def anchor_status(law: type[LinearLaw], anchor: Floats, rate: Floats, deaths: Floats) -> st.Status:
    """Whether a curve can start from the anchor. Rates alone come with infinite `deaths`."""
    return st.first(
        st.flag(anchor >= law.ceiling, st.RATES_TOO_HIGH),
        st.flag(np.log(anchor / rate) > CHANCE / np.sqrt(deaths), FALLING),
    )


def _rough_guess(group: OpenGroup) -> tuple[Floats, Floats]:
    """In a stationary population, the rate exceeds the anchor by about two thirds of the slope."""
    guess = ((group.rate - group.anchor) * 1.5).clip(0.02, 0.15)
    return guess, 0.55 / (group.anchor + 0.6 * guess)


def solve(
    model: Model, group: OpenGroup, structure: Structure, start: tuple[Floats, Floats] | None = None
) -> StructureFit:
    """Find the slope at which `sum(w m) / sum(w)` is the open group's rate.

    `start` holds a guess of the slope, and of the log rate's gradient in it.
    """
    anchor = np.where(group.anchor < model.law.ceiling, group.anchor, np.nan)
    # The last trial of each population is its solution.
    last_mx: Floats = np.empty((0, model.steps.size))
    last_people = last_mx

    def residual(slope: Floats, rows: Rows) -> Floats:
        nonlocal last_mx, last_people
        mx = model.rates(anchor[rows], slope)
        people = structure(mx, rows)
        if isinstance(rows, slice):
            last_mx, last_people = mx, people
        else:
            last_mx[rows], last_people[rows] = mx, people
        deaths, total = np.einsum("ij,ij->i", people, mx), row_sums(people)
        miss: Floats = np.log(deaths / (total * group.rate[rows]))
        return miss

    guess, gradient = start or _rough_guess(group)
    root = find_root(residual, guess, MIN_SLOPE, MAX_SLOPE, gradient=gradient, tolerance=_TOLERANCE)
    status = np.zeros(anchor.shape, np.int16)
    if (failed := np.isnan(root.x)).any():
        status[failed], status[root.below], status[root.above] = (
            st.NOT_CONVERGED,
            FALLING,
            TOO_STEEP,
        )
        last_mx[failed] = last_people[failed] = np.nan
    return StructureFit(root.x, last_mx, last_people, np.full(anchor.shape, np.nan), status)


def _years_above(model: Model) -> Floats:
    """Years from age a-1 to each age of the curve."""
    return np.arange(1.0, model.steps.size + 1)


@quiet
def stable(model: Model, group: OpenGroup, growth: Floats) -> StructureFit:
    """The stable population with a given growth rate."""
    sizes = np.exp(-growth[:, None] * _years_above(model))
    fit = solve(model, group, lambda mx, rows: person_years(mx) * sizes[rows])
    return fit._replace(trend=growth)


def _solve_with_trend(
    model: Model, group: OpenGroup, flat: Structure, years: Floats, base: Floats | None = None
) -> StructureFit:
    """Solve for the structure `flat * exp(-trend * years)`, whose trend gives the exposure.

    It is in people, unless in units of `base`: the last ages below the open age, same trend.
    """
    trends = np.full(group.rate.shape, 0.01)  # Each solve starts from the last one.

    def structure(mx: Floats, rows: Rows) -> Floats:
        untilted, reach, trend = flat(mx, rows), years[rows], trends[rows]
        for _ in range(_MAX_NEWTON_STEPS):
            people, total, distance = _tilted(untilted, reach, trend)
            if base is not None:
                under = np.arange(1.0 - base.shape[-1], 1.0)
                _, unit, offset = _tilted(base[rows], under, trend)
                total, distance = total / unit, distance - offset
            step = np.log(total / group.exposure[rows]) / distance
            previous, trend = trend, (trend + step).clip(-MAX_TREND, MAX_TREND)
            # Convergence is quadratic, so this last step may be applied to first order.
            if not (np.abs(trend - previous) > 1e-7).any():
                break
        people *= 1 - (trend - previous)[:, None] * reach
        trends[rows] = trend  # Last, since `previous` may be a view of it.
        return people

    fit = solve(model, group, structure)
    status = st.first(fit.status, st.flag(np.abs(trends) >= MAX_TREND, NO_TREND))
    return fit._replace(trend=trends, status=status)


def _tilted(flat: Floats, years: Floats, trend: Floats) -> tuple[Floats, Floats, Floats]:
    """The people under a trend, their total, and their mean of `years`."""
    people = np.exp(-trend[:, None] * years)
    people *= flat
    total = row_sums(people)
    return people, total, np.einsum("...j,...j->...", people, years) / total


def _survivors_at_open_age(years: Floats, mx: Floats) -> Floats:
    """Of those who live `years` at each age below the open age, the number who reach it."""
    return years[:, -1:] * (1 - mx[:, -1:] / 2)


@quiet
def endogenous(model: Model, group: OpenGroup, below: Below) -> StructureFit:
    """The stable population that also has the observed ratio of the open group to the last ages."""
    mx = below.mx[:, -LAST_AGES:]
    lived = stationary(mx)
    last = below.exposure[:, -LAST_AGES:].sum(axis=-1, keepdims=True)
    base = lived / (_survivors_at_open_age(lived, mx) * last)
    years = np.broadcast_to(_years_above(model), (len(mx), model.steps.size))
    return _solve_with_trend(model, group, lambda mx, _: person_years(mx), years, base)


def backward(
    model: Model,
    group: OpenGroup,
    below: Below,
    survived: Floats,
    survival: Structure,
    *,
    fresh: bool,
) -> StructureFit:
    """Continue the sizes of the cohorts below the open age to those above it.

    `survived` and `survival` are the shares left of the cohorts below and above the open age.
    Log sizes lie on a line through the centre of the known ones, plus the fading deviation of
    the last of those from that line. `fresh` says that they are those of `period_survival`.
    """
    logs, above = np.log(below.exposure / survived), _years_above(model)
    span, centre = logs.shape[-1], row_sums(logs) / logs.shape[-1]
    # A split tells the size of the last five cohorts together, but hardly that of the last one.
    count = np.where(below.coarse, min(LAST_AGES, span), 1)
    last = np.where(below.coarse, row_sums(logs[:, -LAST_AGES:]), logs[:, -1]) / count
    basis = np.column_stack([np.ones_like(above), above, FADING**above])
    sizes = np.array([centre, np.zeros_like(centre), last - centre])
    years = np.array(np.broadcast_arrays((span - 1) / 2, 1, (count - span) / 2))

    def safely(own: Rows) -> StructureFit:
        flat, index = np.exp(sizes.T[own] @ basis.T), np.arange(centre.size)[own]
        return _solve_with_trend(
            model,
            group.select(own),
            lambda mx, rows: flat[rows] * survival(mx, index[rows]),
            years.T[own] @ basis.T,
        )

    if not fresh:
        return safely(slice(None))
    shares = sizes.copy()
    shares[0] += np.log(_survivors_at_open_age(survived, below.mx)[:, 0] / group.exposure)
    slope, trend, people, settled = backward_newton.solve(
        *model, group.anchor, group.rate, backward_newton.Cohorts(basis, shares, years)
    )
    people *= group.exposure
    mx = model.rates(group.anchor, slope, order="K")
    fit = StructureFit(slope, mx, people.T, trend, np.zeros(centre.shape, np.int16))
    settled &= (slope > MIN_SLOPE) & (slope < MAX_SLOPE) & (np.abs(trend) < MAX_TREND)
    if (rest := np.flatnonzero(~(settled & (group.anchor < model.law.ceiling)))).size:
        for values, found in zip(fit, safely(rest), strict=True):
            values[rest] = found
    return fit


def period_survival(below: Below) -> tuple[Floats, Structure]:
    """What is left of the cohorts below and above the open age, had these rates always held."""
    survived = stationary(below.mx)
    entering = _survivors_at_open_age(survived, below.mx)
    return survived, lambda mx, rows: entering[rows] * person_years(mx)
