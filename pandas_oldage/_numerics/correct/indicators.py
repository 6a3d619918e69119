"""The demographic checks from which `correct` estimates the faults of a table.

Each indicator is named for the age at which it is taken, and is 0 where a table lacks that age.
"""

from functools import lru_cache

import numpy as np

from ..arrays import FEMALE, MALE, Bools, Floats, Ints, at_or_above
from ..quiet import quiet
from .counts import GROUPS, Counts, five_year_groups, typical_rates
from .network import Indicators, by_age
from .single_ages import has_single_ages, of_breaks, of_heaping, of_steps

_HALF = 0.5  # Added to each count, so that its logarithm exists.


def _rates(counts: Counts, deaths: Floats, exposure: Floats, middle: Floats) -> Floats:
    years = counts.years[:, None]
    rates: Floats = (deaths * years + _HALF) / (exposure * years + _HALF / typical_rates(middle))
    return rates


def _of_rates(counts: Counts, mx: Floats) -> Indicators:
    """The level of the death rates, and their rise from group to group and into each open group."""
    ages, log_rate = counts.ages, np.log(mx)
    above = at_or_above(counts.deaths), at_or_above(counts.exposure)
    log_open = np.log(_rates(counts, *above, np.maximum(ages + 5.0, 70 + ages / 5)))
    relative = log_rate - np.log(typical_rates(ages[:-1] + 2.5))
    nearest = np.abs(ages[:-1] - 60).argsort(kind="stable")[:3]
    return {
        "rate_level": relative[:, nearest].mean(axis=1),
        **by_age("rate_rise", ages[1:-1], np.diff(relative), 25, 95),
        **by_age("open_rate_rise", ages[1:], log_open[:, 1:] - log_rate, 60),
    }


def _of_structure(counts: Counts, mx: Floats) -> Indicators:
    """The sizes of neighbouring groups, allowing for deaths, and of each open group."""
    ages, size = counts.ages, np.log(counts.exposure[:, :-1] + _HALF)
    step = np.diff(size) + 2.5 * (mx[:, 1:] + mx[:, :-1])
    open_size = np.log(at_or_above(counts.exposure)[:, 1:] + _HALF) - size
    return {
        **by_age("size_step", ages[1:-1], step, 20, 95),
        **by_age("open_size", ages[1:], open_size, 60),
    }


@lru_cache(maxsize=64)
def _spline(first_age: int, open_age: int) -> Floats:
    """The matrix that interpolates from every fifth age to every age, by a not-a-knot spline."""
    ages = np.arange(first_age, open_age + 1)
    knots = ages[::5]

    def basis(x: Ints) -> Floats:
        powers = ((x[:, None] - first_age) / 50) ** np.arange(4)
        return np.hstack([powers, np.maximum((x[:, None] - knots[2:-2]) / 50, 0) ** 3])

    return np.linalg.solve(basis(knots).T, basis(ages).T)


def _at(values: Floats, position: Floats) -> Floats:
    """Linear interpolation along the last axis."""
    low = np.clip(position.astype(int), 0, values.shape[1] - 2)
    before, after = (np.take_along_axis(values, low + step, axis=1) for step in (0, 1))
    result: Floats = before + (after - before) * (position - low)
    return result


def _of_balance(start: int, cohorts: Floats, used: Bools) -> Indicators:
    """The part of the cohorts' losses that coverage alone explains, and the size of the rest.

    With right ages and no migration, each loss is `a` times the cohort plus `b` times its deaths.
    """
    loss, entered, died = cohorts
    size = np.maximum(entered, 0) + 1
    y, x = (
        used * loss / size,
        used[..., None] * np.stack([entered, died], axis=-1) / size[..., None],
    )
    normal = x.swapaxes(1, 2) @ x + 1e-6 * np.eye(2)
    line = np.linalg.solve(normal, x.swapaxes(1, 2) @ y[..., None])
    count = np.maximum(used.sum(axis=1), 1)
    raw, left = (np.sqrt((e**2).sum(axis=1) / count) for e in (y, y - (x @ line)[..., 0]))
    return {
        f"balance_census_{start}": line[:, 0, 0],
        f"balance_deaths_{start}": line[:, 1, 0],
        f"cohort_misfit_{start}": np.log(raw + 5e-4),
        f"balance_misfit_{start}": np.log(left + 5e-4),
    }


def _of_cohorts(counts: Counts, first: Floats, second: Floats) -> Indicators:
    """Growth, and the cohorts' losses between the censuses that the deaths do not explain.

    Those aged y and over at the second census were y - T and over at the first. Their deaths are
    the yearly deaths above age x, summed over x from y - T to y. They reach x at the time
    t = x - y + T/2 from the middle of the period, when deaths are 1 + r t times their mean. Here
    r is the growth of the population above x, with each age weighted by its death rate.
    """
    ages, gap = counts.ages, counts.years[:, None]
    spline, steps = _spline(int(ages[0]), int(ages[-1])), np.arange(ages[-1] - ages[0] + 1.0)
    early, late = (at_or_above(census) + _HALF for census in (first, second))
    start, end = (ages - ages[0] - gap).clip(0), ages - ages[0]

    def along_cohorts(values: Floats) -> Floats:
        summed = np.cumsum(values, axis=1) - values / 2
        total: Floats = summed[:, ::5] - _at(summed, start)
        return total

    dying = np.exp(np.log(at_or_above(counts.deaths) + _HALF / gap) @ spline)
    rate = _rates(counts, counts.deaths, counts.exposure, ages + 2.5)
    at_risk = [at_or_above(rate * (census + _HALF)) for census in (first, second)]
    rising = dying * (np.log(at_risk[1] / at_risk[0]) / gap @ spline)
    died = along_cohorts(dying + rising * steps) - (end - gap / 2) * along_cohorts(rising)
    entered = np.exp(_at(np.log(early) @ spline, start))
    if counts.migrants is not None:
        entered += along_cohorts(at_or_above(counts.migrants) @ spline)
    loss = (entered - late - died) * (end >= gap)
    in_group = -np.diff(loss) / (np.maximum(-np.diff(entered + late) / 2, 0) + 1)
    in_group *= (end[:-1] >= gap) * 10 / gap
    growth = np.log((second + _HALF) / (first + _HALF)) / gap
    cohorts = -np.diff([loss, entered, died], append=0)
    followed = (end >= gap) & (ages <= 90)
    return {
        **_of_balance(40, cohorts, followed & (ages >= 40)),
        **_of_balance(65, cohorts, followed & (ages >= 65)),
        "gap": np.log(counts.years / 10),
        **by_age("growth", ages[:-1], growth[:, :-1], 15, 95),
        **by_age("open_growth", ages, np.log(late / early) / gap, 60),
        **by_age("cohort_loss", ages[:-1], in_group, 15, 95),
        **by_age("open_loss", ages, loss / np.maximum(died, 1), 50),
    }


@quiet
def indicators(counts: Counts, *, rates_alone: bool = False) -> Indicators:
    """All that the data at hand allow."""
    grouped = counts.regrouped(five_year_groups(counts.ages))
    ages, ones = grouped.ages, np.ones(counts.sex.size)
    mx = _rates(grouped, grouped.deaths[:, :-1], grouped.exposure[:, :-1], ages[:-1] + 2.5)
    found = {
        "male": 1.0 * (counts.sex == MALE) - (counts.sex == FEMALE),
        "first_age": ones * ages[0],
        **{f"reaches_{age}": ones * (ages[-1] >= age) for age in GROUPS[GROUPS > 60]},
        "single_ages": ones * has_single_ages(counts.ages),
        **_of_rates(grouped, mx),
        **of_heaping("death_heaping", counts.ages, counts.deaths * counts.years[:, None]),
    }
    own_rates = _rates(counts, counts.deaths, counts.exposure, counts.ages + 0.5)
    chance = 1 / (counts.deaths * counts.years[:, None] + _HALF)
    found |= of_steps("rate", counts.ages, np.log(own_rates), chance)
    born = np.log(counts.exposure + _HALF) + np.cumsum(own_rates, axis=1)
    if not rates_alone:
        found |= of_steps("size", counts.ages, born, 1 / (counts.exposure + _HALF))
        old_deaths = grouped.deaths[:, ages >= 60].sum(axis=1) * counts.years
        found["noise"] = np.log1p(1e4 / (old_deaths + 1))
        found |= _of_structure(grouped, mx)
        found |= of_heaping("population_heaping", counts.ages, counts.exposure)
    if grouped.censuses is not None:
        found |= _of_cohorts(grouped, *grouped.censuses)
    else:
        found |= of_breaks(counts.ages, np.log(own_rates), None if rates_alone else born)
    return found
