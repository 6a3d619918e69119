"""Examples to fit on: the indicators of a faulty table, beside the corrections that it needs."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..._numerics.arrays import TOTAL, Floats, Ints, at_or_above
from ..._numerics.correct import network as net
from ..._numerics.correct.counts import (
    LAST_CORRECTED,
    Counts,
    five_year_groups,
    regroup,
    stationary_counts,
    typical_rates,
)
from ..._numerics.correct.indicators import indicators
from ..._numerics.life_table import person_years
from ..._numerics.quiet import quiet
from . import faults
from .populations import AGES, Panel, Truth, draw, some

Kinds = Mapping[str, tuple[faults.Kind, float]]
_BATCH = 200  # So many populations share a gap, a grid of ages and a kind of misstatement.
_OPEN_AGES = {60: 1, 65: 3, 70: 3, 75: 6, 80: 17, 85: 36, 90: 5, 95: 4, 100: 25}
# The share of examples with wrong ages. It is the prior belief, which the data then move.
_MISSTATED = {"estimated": 0.68, "complete": 0.7, "series": 0.5, "one_date": 0.55, "rates": 0.5}
_GAPS = {4: 2, 5: 10, 6: 4, 7: 3, 8: 4, 9: 5, 10: 50, 11: 5, 12: 5, 13: 6, 15: 3, 17: 2, 20: 1}


class Examples(NamedTuple):
    """A row for each example."""

    indicators: Floats
    targets: Floats
    """The right outputs, up to the errors. They are NaN for the groups that a table lacks."""
    influence: Floats
    """The fall in Tx, at the ages below a group, as the log of that group's rate rises by 1."""
    years_left: Floats
    """Tx at `ERROR_AGES`; NaN below a table's first age."""
    countries: Ints
    kinds: Ints
    """The places of the one or two kinds of misstatement, in the order of all kinds."""

    @classmethod
    def joined(cls, parts: Sequence["Examples"]) -> "Examples":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def select(self, rows: Any) -> "Examples":
        return Examples(*(column[rows] for column in self))


def _one_of(random: Generator, weights: Mapping[int, float] | Mapping[str, float]) -> int:
    odds = np.array(list(weights.values()), float)
    return int(random.choice(odds.size, p=odds / odds.sum()))


def _grid(random: Generator, *, censuses: bool) -> Ints:
    if not censuses and random.random() < 0.3:
        return AGES[:101]
    top = list(_OPEN_AGES)[_one_of(random, _OPEN_AGES)]
    first = min(random.choice([15, 20, 30, 40, 50, 60, 65]), top - 15) * (random.random() < 0.1)
    return np.arange(first, top + 1, 1 if random.random() < (0.75 if top == 100 else 0.1) else 5)


def _coverage(random: Generator, size: int, setting: str) -> Floats:
    """The share that each source holds, by age."""
    drawn = [faults.census_coverage(random, size) for _ in range(2)]
    coverage = np.stack([*drawn, faults.death_coverage(random, size)])
    if setting == "estimated":
        return coverage ** some(random, size, 0.72)
    coverage[2] **= some(random, size, 0.4)
    return coverage ** some(random, size, 0.12)


def _misstate(
    random: Generator, counts: Floats, kinds: Kinds, share: float, *, two_dates: bool
) -> tuple[Floats, Floats, Ints]:
    """The counts by stated age, and whether ages are misstated and heaped, and the kinds drawn."""
    size, weights = counts.shape[1], {name: weight for name, (_, weight) in kinds.items()}
    strength, wrong = faults.strengths(random, size), some(random, size, share)
    only_heaped = some(random, size, 0.04 if two_dates else 0.15)
    chosen = [_one_of(random, weights) for _ in range(1 + (random.random() < 0.15))]
    for place in chosen:
        moves = list(kinds.values())[place][0](random, size)
        counts = faults.misstated(
            counts, moves, strength * wrong * (1 - only_heaped) / len(chosen) ** 0.5
        )
    heaped = wrong * np.maximum(some(random, size, 0.47), only_heaped)
    # The ages of the dead are told by others, who may round far more often.
    strength[2] = np.where(some(random, size, 0.15), random.uniform(1, 3, (size, 1)), strength[2])
    counts = faults.misstated(counts, faults.rounding(random, size), strength * heaped)
    return counts, np.hstack([wrong, heaped]), np.tile([chosen[0], chosen[-1]], (size, 1))


def _with_noise(random: Generator, counts: Floats, truth: Truth) -> Floats:
    """Some populations are made smaller, with the chance variation that goes with their size."""
    size, years = truth.sex.size, truth.gap[:, None]
    old_deaths = counts[2, :, 60:].sum(axis=1, keepdims=True) * years
    wanted = 10 ** np.where(
        some(random, size, 0.3),
        random.uniform(1.3, 4, (size, 1)),
        random.uniform(4, 6.5, (size, 1)),
    )
    real = truth.is_noisy[:, None]
    scale = np.where(real, np.minimum(wanted / old_deaths, 1), wanted / old_deaths)
    rows = (
        (real * (scale < 0.5) + (1 - real) * np.maximum(some(random, size, 0.5), wanted < 5e3)) > 0
    )[:, 0]
    counts = counts * np.where(rows[:, None], scale, np.where(real, 1, scale))
    counts[2, rows] = random.poisson(counts[2, rows] * years[rows]) / years[rows]
    # A cohort is counted twice, so only the chance in its deaths separates the two counts.
    counts[1, rows] += random.normal(size=counts[1, rows].shape) * np.sqrt(counts[1, rows] * 0.2)
    return np.maximum(counts, 0)


def _as_reported(counts: Floats, ages: Ints, truth: Truth, setting: str, sex: Ints) -> Counts:
    first, second, deaths = regroup(AGES, counts, ages)
    if setting in ("estimated", "complete"):
        return Counts(ages, deaths, np.sqrt(first * second), sex, truth.gap, (first, second))
    if setting == "rates":
        mx = (deaths + 0.01) / (second + 0.01 / typical_rates(ages))
        deaths, second = stationary_counts(ages, mx)
    return Counts(ages, deaths, second, sex, truth.gap)


def _log_rates(counts: Counts, ages: Ints) -> Floats:
    deaths, exposure = (regroup(counts.ages, c, ages) for c in (counts.deaths, counts.exposure))
    return np.log((deaths + 0.01) / (exposure + 0.01))


@quiet
def _batch(
    random: Generator, panel: Panel, setting: str, kinds: Kinds
) -> tuple[list[str], Examples]:
    two_dates = setting in ("estimated", "complete")
    gap = list(_GAPS)[_one_of(random, _GAPS)] if two_dates else 0
    is_series = two_dates and random.random() < 0.17
    # The commonest form of two censuses gets more cases.
    usual = two_dates and not is_series and random.random() < 0.3
    gap = 10 if usual else gap
    truth = draw(random, panel, _BATCH, gap)
    ages = AGES[:86:5] if usual else _grid(random, censuses=two_dates and not is_series)
    true = np.stack([truth.first, truth.second, truth.deaths])

    coverage = _coverage(random, _BATCH, setting)
    held = np.log((true * coverage)[..., 60:].sum(axis=-1) / true[..., 60:].sum(axis=-1))
    level = held[2] - (held[:2].mean(axis=0) if two_dates else held[1])
    tilt = np.log(coverage[2, :, 85] / coverage[2, :, 45])
    if setting != "estimated":
        coverage[2] /= np.exp(level)[:, None]
        level, tilt = 0 * level, 0 * tilt
    share = _MISSTATED["series" if is_series else setting]
    stated, findings, drawn = _misstate(
        random,
        true * coverage * faults.stray_errors(random, _BATCH),
        kinds,
        share,
        two_dates=two_dates,
    )

    sex = np.where(random.random(_BATCH) < 0.1, TOTAL, truth.sex)
    noisy = _as_reported(_with_noise(random, stated, truth), ages, truth, setting, sex)
    found = indicators(noisy, rates_alone=setting == "rates")

    groups = five_year_groups(ages)
    groups = groups[groups <= LAST_CORRECTED]
    right = Counts(AGES, truth.deaths, truth.exposure, sex, truth.gap)
    if is_series:
        right = _as_reported(true, ages, truth, setting, sex)  # Its exposures need no correction.
    elif setting == "rates":
        right = _as_reported(true, ages, truth, setting, sex)
    if two_dates:
        found["series"] = np.full(_BATCH, float(is_series))
    true_rates = _log_rates(right, groups)
    needed = true_rates - _log_rates(_as_reported(stated, ages, truth, setting, sex), groups)
    middle = np.append(groups[:-1] + 2.5, groups[-1] + 6)
    needed += level[:, None] + tilt[:, None] * net.tilt_weights(middle)

    mx = (truth.deaths + 1e-3) / (truth.exposure + 1e-3 / typical_rates(AGES))
    mx[:, -1] = mx[:, -1].clip(0.5)
    lived = person_years(mx)
    left, top = at_or_above(lived), groups[-1]
    closure = np.log(lived[:, top] * (1 + mx[:, top] / 2) / left[:, top]) - true_rates[:, -1]

    if not is_series and setting != "rates":
        # A group's rate in a life table is a little higher than in a growing population.
        in_table = np.log(regroup(AGES, mx * lived, groups) / regroup(AGES, lived, groups))
        needed[:, :-1] += (
            (in_table - true_rates)[:, :-1]
            * np.maximum(findings[:, :1], ages[1] - ages[0] > 1)
            * (groups[:-1] >= 5)
        )

    place = np.append(groups[:-1] // 5, -1)
    factors, influence = np.full((2, _BATCH, net.CLOSED.size + 1), np.nan)
    factors[:, place] = needed
    influence[:, place] = regroup(AGES, mx * (left - lived / 2), groups)
    influence[:, -1] = left[:, top]
    years_left = np.where(
        groups[0] <= net.ERROR_AGES, left[:, net.ERROR_AGES.clip(max=top)], np.nan
    )
    ratio = held[0] - held[1] if two_dates else 0 * level
    targets = np.column_stack([level, tilt, ratio, closure, factors, findings])
    values = np.stack(list(found.values()), axis=1)
    values, targets, influence, years_left = (
        a.astype(np.float32) for a in (values, targets, influence, years_left)
    )
    return list(found), Examples(values, targets, influence, years_left, truth.countries, drawn)


def examples(
    panel: Panel, setting: str, kinds: Kinds, size: int, seed: int
) -> tuple[list[str], Examples]:
    """The names of the indicators, and about `size` examples in random order."""
    random = np.random.default_rng(seed)
    names, batches = zip(
        *(_batch(random, panel, setting, kinds) for _ in range(size // _BATCH)), strict=True
    )
    joined = Examples.joined(batches)
    usable = np.isfinite(joined.indicators).all(axis=1) & np.isfinite(joined.targets[:, :4]).all(
        axis=1
    )
    order = random.permutation(np.flatnonzero(usable))
    return names[0], joined.select(order)
