"""True populations to learn from: periods of the panels, varied far beyond what these hold."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator

from ..._numerics.arrays import SEXES, Floats, Ints

AGES = np.arange(111)
FIRST_YEAR = 1945


class Truth(NamedTuple):
    """Two censuses `gap` years apart, and the yearly deaths and exposure between them."""

    first: Floats
    second: Floats
    deaths: Floats
    exposure: Floats
    gap: Floats
    sex: Ints
    countries: Ints
    """The numbers of the two countries that a population is made from."""
    is_noisy: Floats
    """1 where the deaths are real counts, and 0 where they come from a projection."""


@dataclass(frozen=True)
class Panel:
    """A row for each country, sex and year, in that order, and a column for each age."""

    keys: pd.DataFrame
    deaths: Floats
    exposure: Floats
    countries: list[str]

    @classmethod
    def of(cls, real: pd.DataFrame, projected: pd.DataFrame) -> "Panel":
        table = pd.concat([real.assign(is_noisy=1.0), projected.assign(is_noisy=0.0)])
        table = table[table["year"] >= FIRST_YEAR]
        wide = table.pivot(index=["is_noisy", "country", "sex", "year"], columns="age")
        keys = wide.index.to_frame(index=False)
        numbers, names = pd.factorize(keys["country"])
        keys = keys.assign(country=numbers, sex=keys["sex"].map(SEXES.index))
        deaths, exposure = (np.nan_to_num(wide[n].to_numpy()) for n in ("deaths", "exposure"))
        return cls(keys, deaths, exposure, list(names))

    def periods(self, random: Generator, size: int, gap: int) -> Truth:
        """Random periods of `gap` years. With a gap of 0, both censuses are one year's exposure."""
        keys = self.keys[["country", "sex", "year"]].to_numpy()
        whole = (keys[gap:] - keys[: len(keys) - gap] == [0, 0, gap]).all(axis=1)
        rows = random.choice(np.flatnonzero(whole), size)
        weights = np.convolve(np.ones(gap), [0.5, 0.5]) / gap if gap else np.ones(1)
        deaths, exposure = (
            np.sum([weight * counts[rows + step] for step, weight in enumerate(weights)], axis=0)
            for counts in (self.deaths, self.exposure)
        )
        sex, country, noisy = (
            self.keys[n].to_numpy()[rows] for n in ("sex", "country", "is_noisy")
        )
        first, second = self.exposure[rows], self.exposure[rows + gap]
        return Truth(
            first,
            second,
            deaths,
            exposure,
            np.full(size, max(gap, 1.0)),
            sex,
            np.c_[country, country],
            noisy,
        )


def some(random: Generator, size: int, share: float) -> Floats:
    """A column that is 1 for a random `share` of the populations, and 0 for the rest."""
    return 1.0 * (random.random((size, 1)) < share)


def wiggles(random: Generator, size: int, length: float, points: int = AGES.size) -> Floats:
    """Smooth random curves of standard deviation 1, which turn about every `length` years."""
    knots = np.arange(-length, points + length, length)
    basis = np.exp(-(((np.arange(points) - knots[:, None]) / length) ** 2))
    curves: Floats = random.normal(size=(size, knots.size)) @ (basis / np.sqrt((basis**2).sum(0)))
    return curves


def _rates(truth: Truth) -> Floats:
    return np.minimum((truth.deaths + 0.1) / (truth.exposure + 0.2), 1.0)


def _blend(values: Floats, angle: Floats) -> Floats:
    """Each row mixed with the one before, so that the rows' mean and spread stay as they are."""
    mean = values.mean(axis=0)
    mixed: Floats = np.cos(angle) * (values - mean) + np.sin(angle) * np.roll(values - mean, 1, 0)
    mx: Floats = mixed + mean
    return mx


def _with_rates(truth: Truth, present: Floats, new: Floats) -> Truth:
    """A change of rate that lasts through time scales every date's population at an age alike."""
    extra = new - present
    survival = np.exp(extra / 2 - np.cumsum(extra, axis=1))
    exposure = truth.exposure * survival
    return truth._replace(
        first=truth.first * survival,
        second=truth.second * survival,
        deaths=exposure * new,
        exposure=exposure,
    )


def _blended(random: Generator, truth: Truth) -> Truth:
    """Mixtures of two populations. Without them a network learns the panels' countries by heart."""
    size, mx = truth.sex.size, _rates(truth)
    mixed = some(random, size, 0.8)
    angle, other = mixed * random.uniform(-np.pi, np.pi, (2, size, 1))
    total = truth.exposure.sum(axis=1, keepdims=True)
    first, second, exposure = (
        total * np.exp(_blend(np.log((counts + 0.2) / total), angle))
        for counts in (truth.first, truth.second, truth.exposure)
    )
    partner = np.where(mixed[:, 0], np.roll(truth.countries[:, 0], 1), truth.countries[:, 0])
    truth = truth._replace(
        first=first,
        second=second,
        exposure=exposure,
        countries=np.c_[truth.countries[:, 0], partner],
    )
    return _with_rates(truth, _blend(mx, angle), np.exp(_blend(np.log(mx), other)).clip(max=1.0))


def _with_other_mortality(random: Generator, truth: Truth) -> Truth:
    """The same cohorts under another level and shape of mortality, or under a pure law."""
    size, mx = truth.sex.size, truth.deaths / truth.exposure
    fading = np.clip((115 - AGES) / 40, 0, 1) ** random.uniform(0, 1, (size, 1))
    change = random.normal(0, 0.18, (size, 1)) * fading + 0.04 * wiggles(random, size, 15)
    change += random.normal(0, 0.005, (size, 1)) * (AGES - random.uniform(60, 80, (size, 1))).clip(
        0
    )
    new = mx * np.exp(change * some(random, size, 0.5))

    slope, ceiling = random.uniform(0.075, 0.125, (size, 1)), random.uniform(0, 1.2, (size, 1))
    odds = new[:, 65:75].mean(axis=1, keepdims=True) * np.exp(slope * (AGES - 70))
    young = new[:, 20:30].mean(axis=1, keepdims=True) * random.uniform(0, 1, (size, 1))
    law = np.minimum(young + odds / (1 + ceiling * odds), 1.5)
    new = np.where(
        (some(random, size, 0.2) * (1 - truth.is_noisy[:, None]) > 0) & (AGES >= 5), law, new
    )
    return _with_rates(truth, mx, new)


def _scaled(truth: Truth, first: Floats | float, second: Floats, between: Floats) -> Truth:
    return truth._replace(
        first=truth.first * first,
        second=truth.second * second,
        deaths=truth.deaths * between,
        exposure=truth.exposure * between,
    )


def _along_cohorts(values: Floats, gap: int) -> Floats:
    """The mean, at each age, over the cohorts that pass it. `values` has `gap` more cohorts."""
    if gap == 0:
        return values
    summed = np.cumsum(values, axis=1) - values / 2
    mean: Floats = (summed[:, gap:] - summed[:, :-gap]) / gap
    return mean


def _with_other_cohorts(random: Generator, truth: Truth, gap: int) -> Truth:
    """Faster or slower growth, and waves in the sizes of the cohorts."""
    size, cohorts = truth.sex.size, AGES.size + gap
    trend = random.normal(0, 0.008, (size, 1)) * (np.arange(cohorts) - 60)
    waves = wiggles(random, size, 7, cohorts) * random.exponential(0.04, (size, 1))
    factor = np.exp((trend + waves) * some(random, size, 0.4))
    return _scaled(truth, factor[:, gap:], factor[:, : AGES.size], _along_cohorts(factor, gap))


def _with_migration(random: Generator, truth: Truth, gap: int) -> Truth:
    """Further net migration, as a region has: mostly of the young, but also of the retired."""
    size, ages = truth.sex.size, np.arange(AGES.size + gap) - gap / 2
    peak, tail = random.uniform(20, 35, (size, 1)), random.uniform(0, 0.35, (size, 1))
    profile = np.exp(-(((ages - peak) / random.uniform(8, 22, (size, 1))) ** 2)) + tail
    profile += 0.08 * wiggles(random, size, 15, ages.size)
    gain = random.laplace(0, 0.005, (size, 1)) * some(random, size, 0.2) * profile * gap
    return _scaled(truth, 1.0, np.exp(gain[:, : AGES.size]), _along_cohorts(np.exp(gain / 2), gap))


def _with_unusual_mortality(random: Generator, truth: Truth) -> Truth:
    """Levels and slopes that no country has. They teach a network to trust the cohorts."""
    size, mx = truth.sex.size, truth.deaths / truth.exposure
    above = (AGES - random.uniform(40, 80, (size, 1))).clip(0)
    change = random.normal(0, 0.35, (size, 1)) + random.normal(0, 0.013, (size, 1)) * above
    return _with_rates(truth, mx, (mx * np.exp(change * some(random, size, 0.12))).clip(max=1.5))


def _with_models(random: Generator, truth: Truth, gap: int) -> Truth:
    """Some populations give way to closed ones with steady growth, under any logistic law."""
    size, mx = truth.sex.size, truth.deaths / truth.exposure
    level = mx[:, 65:75].mean(axis=1, keepdims=True) * np.exp(random.normal(-0.1, 0.4, (size, 1)))
    odds = level * np.exp(random.uniform(0.06, 0.14, (size, 1)) * (AGES - 70))
    young = mx[:, 20:30].mean(axis=1, keepdims=True) * random.random((size, 1))
    mx = young + odds / (1 + random.uniform(-0.5, 2.5, (size, 1)).clip(0) * odds)
    growth = random.uniform(-0.01, 0.035, (size, 1))
    decline = random.uniform(0, 0.02, (size, 1)) * some(random, size, 0.4)
    mx = mx.clip(max=1.5)
    earlier = mx * np.exp(-decline * AGES)
    hazard = (np.cumsum(earlier, axis=1) - earlier / 2) * np.exp(decline * AGES)
    times = np.array([-gap / 2, 0, gap / 2])[:, None, None]
    people = 1e5 * np.exp(growth * (times - AGES) - hazard * np.exp(-decline * times))
    simpson = np.array([1, 4, 1]) / 6
    deaths, exposure = (
        np.tensordot(simpson, c, 1) for c in (people * mx * np.exp(-decline * times), people)
    )
    chosen = some(random, size, 0.12) > 0
    first, second, deaths, exposure = np.where(
        chosen, [people[0], people[2], deaths, exposure], truth[:4]
    )
    is_noisy = truth.is_noisy * ~chosen[:, 0]
    return truth._replace(
        first=first, second=second, deaths=deaths, exposure=exposure, is_noisy=is_noisy
    )


def draw(random: Generator, panel: Panel, size: int, gap: int) -> Truth:
    """Random true populations."""
    truth = _with_other_mortality(random, _blended(random, panel.periods(random, size, gap)))
    if gap:  # Without cohorts to follow, an unusual population cannot be told from a faulty one.
        truth = _with_unusual_mortality(random, truth)
    truth = _with_models(random, truth, gap)
    return _with_migration(random, _with_other_cohorts(random, truth, gap), gap)
