"""Following cohorts from one date to the next (see docs/methods/projection-models.md).

A cohort lives the first half of the gap at the earlier date's rates, and the second half at the
later date's. Ages are single, and run from the window below the open age to the top of the curve.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import status as st
from .arrays import Floats, Ints, row_sums
from .curve import expectancy
from .quiet import quiet
from .roots import Rows
from .structure import Model, OpenGroup, Structure, StructureFit, backward, period_survival, solve
from .threshold import Below

WINDOW = 20
ENTRY_SHARE, MAX_ENTRY_CHANGE, MAX_ENTRY_GAP = 0.6, 0.2, 1.5
JUMP, JUMP_PER_YEAR = 0.2, 0.02
MEMORY, MAX_ANCHOR_CHANGE = 0.5, 0.5


class Step(NamedTuple):
    """One date's fit, and a function for what is carried on from it at every age."""

    fit: StructureFit
    carried: Callable[[], Floats]
    adjustment: Floats


class Past(NamedTuple):
    """What the last good date carries on, its rates, and the years since: None for exactly 1."""

    carried: Floats
    mx: Floats
    gap: Floats | None


Stepper = Callable[[Model, OpenGroup, Below, Past | None], Step]


class Series(NamedTuple):
    """Results for every date. `people` and `mx` are by age, and None unless asked for."""

    ex: Floats
    slope: Floats
    trend: Floats
    adjustment: Floats
    history: Floats
    status: st.Status
    people: Floats | None
    mx: Floats | None


def interpolate(values: Floats, position: Floats) -> Floats:
    index = position.astype(np.intp).clip(0, values.shape[-1] - 2)
    rows = np.arange(len(values))[:, None]
    low = values[rows, index]
    between: Floats = low + (position - index) * (values[rows, index + 1] - low)
    return between


def _table(mx: Floats, gap: Floats) -> tuple[Floats, Floats]:
    """`Lx`, and the survivors to the exact age that each cohort had halfway through the gap."""
    logs = np.zeros((len(mx), mx.shape[-1] + 1))
    np.cumsum(np.log((2 - mx) / (2 + mx)), axis=-1, out=logs[:, 1:])
    halfway = np.arange(mx.shape[-1]) + 0.5 - gap[:, None] / 2
    return np.exp(logs[:, :-1]) * _years_lived(mx), np.exp(interpolate(logs, halfway))


def _years_lived(mx: Floats) -> Floats:
    """Person-years at each age for a person who reaches it. The top age is open."""
    years = 2 / (2 + mx)
    years[:, -1] = 1 / mx[:, -1]
    return years


def _first_half(past: Past) -> Floats:
    """The cohorts halfway through the gap, by their age at its end. NaN if they were too young."""
    if past.gap is None:
        halfway = np.empty(past.mx.shape)
        halfway[:, 0] = np.nan
        halfway[:, 1:] = past.carried[:, :-1] * (1 - past.mx[:, :-1] / 2)
        return halfway
    years, survivors = _table(past.mx, past.gap)
    origin = np.arange(past.mx.shape[-1]) - past.gap[:, None]
    return np.where(origin < 0, np.nan, interpolate(past.carried / years, origin) * survivors)


def _second_half(mx: Floats, gap: Floats | None) -> Floats:
    """The exposure at the end of the gap for each person who was alive halfway through it."""
    if gap is None:
        return _years_lived(mx)
    years, survivors = _table(mx, gap)
    return years / survivors


def _projection(halfway: Floats, below: Below, gap: Floats | None) -> Structure:
    """The cohorts above the open age at the end of the gap."""
    span = below.mx.shape[-1]
    above = np.ascontiguousarray(halfway[:, span:])
    if gap is None:
        return lambda mx, rows: above[rows] * _years_lived(mx)
    return lambda mx, rows: (
        above[rows] * _second_half(np.hstack([below.mx[rows], mx]), gap[rows])[:, span:]
    )


def _warm_start(
    model: Model, group: OpenGroup, mx: Floats, people: Floats
) -> tuple[Floats, Floats]:
    """A Newton step from last year's curve `mx`, which leaves `people` this year, to the slope."""
    law, steps = model
    first, second = law.link(mx[:, 0]), law.link(mx[:, 1])
    slope = second - first
    rise = law.link(group.anchor) - (first - slope * steps[0])
    total, deaths = row_sums(people), np.einsum("ij,ij->i", people, mx)
    # How the log of the group's rate answers to each age's rate, on the scale of the link.
    response = people * mx * (1 - mx / law.ceiling) / (2 + mx)
    unit = 2 / deaths + 1 / total
    to_level, to_slope = (
        row_sums(response) * unit,
        np.einsum("ij,j", response, steps) * unit,
    )
    miss = np.log(deaths / (total * group.rate)) + rise * to_level
    return slope - miss / to_slope, to_slope


def backward_step(model: Model, group: OpenGroup, below: Below, past: Past | None) -> Step:
    """Backward projection. It carries the share that is left of each cohort."""
    survived, survival = period_survival(below)
    if past is not None:
        halfway = _first_half(past)
        # One more age keeps the last one below the open age closed.
        rest = _second_half(np.hstack([below.mx, below.mx[:, -1:]]), past.gap)[:, :-1]
        followed = halfway[:, : rest.shape[-1]] * rest
        survived = np.where(np.isnan(followed), survived, followed)
        survival = _projection(halfway, below, past.gap)
    fit = backward(model, group, below, survived, survival, fresh=past is None)
    nothing = np.full(fit.slope.shape, np.nan)
    return Step(fit, lambda: np.hstack([survived, survival(fit.mx, slice(None))]), nothing)


def component_step(model: Model, group: OpenGroup, below: Below, past: Past | None) -> Step:
    """The cohort-component model. It carries the exposure of each cohort."""
    if past is None:
        fit, _, adjustment = backward_step(model, group, below, None)
    else:
        gap = 1.0 if past.gap is None else past.gap
        projected = _projection(_first_half(past), below, past.gap)
        # A split can only guess the size of one cohort, but the open group's growth reveals it.
        share = ENTRY_SHARE * (below.coarse & (gap <= MAX_ENTRY_GAP))

        def corrected(mx: Floats, rows: Rows) -> Floats:
            people = projected(mx, rows)
            missing, limit = (
                group.exposure[rows] - people.sum(axis=-1),
                people[:, 0] * MAX_ENTRY_CHANGE,
            )
            people[:, 0] += (share[rows] * missing).clip(-limit, limit)
            return people

        structure, start = corrected if share.any() else projected, None
        if past.gap is None:
            old = past.mx[:, -model.steps.size :]
            start = _warm_start(model, group, old, structure(old, slice(None)))
        fit = solve(model, group, structure, start)
        unadjusted = projected(fit.mx, slice(None)) if share.any() else fit.people
        adjustment = group.exposure / unadjusted.sum(axis=-1)
    people = fit.people * (group.exposure / fit.people.sum(axis=-1))[:, None]
    return Step(
        fit._replace(people=people), lambda: np.hstack([below.exposure, people]), adjustment
    )


@quiet
def follow(
    step: Stepper,
    model: Model,
    year: Floats,
    groups: OpenGroup,
    below: Below,
    status: st.Status,
    *,
    steady: bool,
    by_age: bool,
) -> Series:
    """Run along `year`, of shape (series, date). All other arrays have these axes flattened.

    A date that fails leaves no trace: the next one continues from the last good date. `steady`
    smooths the anchor's ratio to the open group's rate over the years, which damps its noise.
    """
    count, dates = year.shape
    span, size = below.mx.shape[-1], model.steps.size
    ex, slope, trend, adjustment, history = np.full((5, year.size), np.nan)
    people, rates = np.full((2, year.size, size), np.nan) if by_age else (None, None)
    status = status.copy()
    carried, mx = np.empty((2, count, span + size))
    last, first, last_ratio = np.full((3, count), np.nan)

    def advance(series: Ints, date: int, past: Past | None) -> Ints:
        """Estimate some series at a date, and return those for which that failed."""
        cells, now = series * dates + date, year[series, date]
        rows = slice(None) if cells.size == year.size else cells
        group, lower, gap = groups.select(rows), below.select(rows), now - last[series]
        ratio = group.anchor / group.rate
        if steady and past is not None:
            change = np.log(last_ratio[series] / ratio)
            ratio *= np.exp(change * MEMORY**gap * (np.abs(change) <= MAX_ANCHOR_CHANGE))
            group = group._replace(anchor=ratio * group.rate)
        fit, carry, factor = step(model, group, lower, past)
        good = fit.status == st.OK
        status[cells] = fit.status
        ex[cells] = expectancy(np.reciprocal(fit.mx.T, order="C"))
        slope[cells], trend[cells] = fit.slope, fit.trend
        if people is not None and rates is not None:
            people[cells], rates[cells] = fit.people, fit.mx
        if past is None:
            first[series[good]] = now[good]
        else:
            adjustment[cells] = factor
            good &= ~(np.abs(np.log(factor)) > JUMP + JUMP_PER_YEAR * gap)
        history[cells] = now - first[series]
        if date < dates - 1:
            kept = series[good]
            carried[kept], last[kept], last_ratio[kept] = carry()[good], now[good], ratio[good]
            mx[kept, :span], mx[kept, span:] = lower.mx[good], fit.mx[good]
        failed: Ints = series[~good]
        return failed

    usable = (status == st.OK).reshape(year.shape)
    for date in range(dates):
        gap = np.round(year[:, date] - last, 9)
        continues = usable[:, date] & (gap <= span)
        fresh = usable[:, date] & ~continues
        if (series := np.flatnonzero(continues & (gap == 1))).size:
            fresh[advance(series, date, Past(carried[series], mx[series], None))] = True
        if (series := np.flatnonzero(continues & (gap != 1))).size:
            fresh[advance(series, date, Past(carried[series], mx[series], gap[series]))] = True
        if fresh.any():
            advance(np.flatnonzero(fresh), date, None)
    return Series(ex, slope, trend, adjustment, history, status, people, rates)
