"""From corrected counts to death rates by single age up to 110+."""

from typing import NamedTuple

import numpy as np

from ..anchor import find_anchor
from ..arrays import Bools, Floats, Ints, at_or_above
from ..curve import close_at, constrain, curve_rates, steps_from
from ..laws import Kannisto
from ..life_table import life_table, person_years
from ..quiet import quiet
from ..roots import find_root
from ..ungrouping import split_rates
from .counts import Counts, typical_rates
from .faults import Faults, pooled_age
from .network import CLOSURE

MAX_AGE = 110
SLOPES = 0.075, 0.18
"""The range of the Kannisto slope in good data. A curve is held within it."""
_USUAL_SLOPE = 0.11
# The deaths that must lie above an age for the rates below it to be kept.
_ENOUGH_DEATHS = {65: 0, 70: 10, 75: 15, 80: 20, 85: 60, 90: 100, 95: 100, 100: 100}
HEAPED_FROM, MISSTATED_FROM = 5, 50


@quiet
def group_rates(counts: Counts) -> Floats:
    """Deaths over exposure. Where the very old have nothing to divide, a typical rate serves."""
    mx = counts.deaths / counts.exposure
    typical, years = typical_rates(counts.ages + 0.5), counts.years[:, None]
    steady = (counts.deaths * years + 0.5) / (counts.exposure * years + 0.5 / typical)
    lacking = counts.exposure == 0
    lacking[:, -1] |= counts.deaths[:, -1] == 0
    return np.where(lacking, steady, mx)


@quiet
def corrected_rates(counts: Counts, faults: Faults, own_closure: Floats) -> tuple[Floats, Ints]:
    """The rates of the table's own groups, and the position of the open one, whose rate is 1/e.

    A population whose ages are corrected is closed at `pooled_age`, and any other at the table's
    open age, with the log factor `own_closure`.
    """
    ages = counts.ages
    mx = group_rates(counts) * np.exp(faults.of_coverage(ages))
    mx[:, -1] *= np.exp(own_closure)
    pooled = counts.regrouped(ages[ages <= pooled_age(ages)])
    top, applied = pooled.ages.size - 1, faults.weight > 0
    factors = faults.of_coverage(pooled.ages) + faults.weight[:, None] * faults.of_ages(pooled.ages)
    factors[:, -1] += faults.outputs[:, CLOSURE]
    mx[applied, : top + 1] = (group_rates(pooled) * np.exp(factors))[applied]
    return mx, np.where(applied, top, ages.size - 1)


def table_of(counts: Counts, mx: Floats, top: Ints) -> dict[str, Floats]:
    """The life table that is closed at the position `top`."""
    return life_table(counts.ages, mx, counts.sex, is_open=np.arange(mx.shape[1]) == top[:, None])


@quiet
def smoothed(counts: Counts, mx: Floats, start: Ints) -> tuple[Floats, Bools]:
    """Smooth single-age rates with the same five-year rates, from the ages `start` on."""
    ages, top = counts.ages, pooled_age(counts.ages)
    wide = ages[1:][np.diff(ages) > 1].max(initial=max(ages[0], HEAPED_FROM))
    edges = np.arange(-(-wide // 5) * 5, top + 1, 5)
    changed = (ages >= np.maximum(start[:, None], wide)) & (ages >= edges[:1].sum()) & (ages < top)
    rows = np.flatnonzero(changed.any(axis=1))
    if edges.size < 4 or not rows.size:
        return mx, changed & False
    inside = slice(*np.searchsorted(ages, edges[[0, -1]]))
    people = counts.exposure[rows, inside]
    deaths, people = (
        c.reshape(rows.size, -1, 5).sum(axis=-1) for c in (mx[rows, inside] * people, people)
    )
    smooth = mx.copy()
    smooth[rows, inside] = split_rates(edges, deaths / people)
    return np.where(changed & np.isfinite(smooth), smooth, mx), changed


class Completed(NamedTuple):
    """Rates up to `MAX_AGE`, and the age from which they follow a curve."""

    ages: Ints
    mx: Floats
    open_age: Ints


def curve_starts(ages: Ints) -> list[int]:
    """The ages at which a curve may begin, from the highest down. Above them ages are single."""
    wide = ages[1:][np.diff(ages) > 1].max(initial=ages[0] + 3)
    if wide >= pooled_age(ages):
        return [pooled_age(ages)]
    return [age for age in reversed(_ENOUGH_DEATHS) if wide <= age <= ages[-1]] or [int(ages[-1])]


@quiet
def _curve(counts: Counts, mx: Floats, ex: Floats, top: int) -> tuple[Floats, Bools]:
    """The Kannisto curve from the position `top` that gives `ex`, and whether it was held."""
    ages, age = counts.ages[: top + 1], int(counts.ages[top])
    steps, slope = np.arange(1.0, MAX_AGE - age + 2), np.full(ex.size, np.nan)
    rates = np.full((ex.size, steps.size), np.nan)
    if top >= 2:
        people = counts.exposure[:, : top + 1] * counts.years[:, None]
        anchor = find_anchor(ages, mx[:, : top + 1] * people, people, smooth=True)
        found = constrain(Kannisto, anchor.rate, steps_from(anchor, age), ex)
        rates, slope = close_at(found.mx, steps.size), found.slope
    held = ~((slope >= SLOPES[0]) & (slope <= SLOPES[1]))
    slope, target = np.nan_to_num(slope[held], nan=_USUAL_SLOPE).clip(*SLOPES), ex[held]
    level = find_root(
        lambda x, rows: (
            target[rows] / person_years(curve_rates(Kannisto, x, slope[rows], steps)).sum(axis=-1)
            - 1
        ),
        -np.log(2 * target),
        -15.0,
        15.0,
        tolerance=2e-11,
    ).x
    rates[held] = curve_rates(Kannisto, level, slope, steps)
    return rates, held


@quiet
def completed(counts: Counts, mx: Floats, top: Ints, deaths: Floats) -> Completed:
    """Each population's curve begins at the highest age that has enough `deaths` above it, and
    from which a plausible curve gives the life expectancy of the rates that it replaces."""
    starts, size = curve_starts(counts.ages), len(mx)
    ages = np.append(counts.ages[counts.ages < starts[0]], np.arange(starts[0], MAX_AGE + 1))
    result = Completed(ages, np.full((size, ages.size), np.nan), np.full(size, starts[-1]))
    ex, above = table_of(counts, mx, top)["ex"], at_or_above(deaths)
    waiting = np.ones(size, bool)
    for age in starts:
        place, last = int(np.searchsorted(ages, age)), age == starts[-1]
        enough = (above[:, place] >= _ENOUGH_DEATHS.get(age, 0)) & (counts.exposure[:, :place] > 0)[
            :, -10:
        ].all(axis=1)
        rows = np.flatnonzero(waiting & ((top >= place) & enough | last))
        if not rows.size:
            continue
        curve, held = _curve(counts.select(rows), mx[rows], ex[rows, place], place)
        # From 80 down the curve would replace rates that are worth more than a smooth join.
        taken = (~held | (age <= 80)) & ~np.isnan(curve[:, 0]) | last
        rows = rows[taken]
        result.mx[rows] = np.hstack([mx[rows, :place], curve[taken]])
        result.open_age[rows], waiting[rows] = age, False
    return result
