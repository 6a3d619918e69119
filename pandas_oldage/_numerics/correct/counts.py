"""The counts that are examined for faults, and their five-year groups."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..quiet import quiet
from ..ungrouping import split_alone

GROUPS = np.arange(0, 101, 5)
"""The five-year groups that are examined. The last is 100+."""
LAST_CORRECTED = 85
"""Groups below this age are corrected one by one, and all above it as one open group."""
LOWEST_OPEN_AGE, HIGHEST_FIRST_AGE, _LEAST_SPAN = 60, 65, 15


@dataclass(frozen=True)
class Counts:
    """A year's deaths and the exposure by age, with two censuses if there are any."""

    ages: Ints
    deaths: Floats
    exposure: Floats
    sex: Ints
    years: Floats
    """The years of deaths behind `deaths`. With two censuses, it is the gap between them."""
    censuses: tuple[Floats, Floats] | None = None
    migrants: Floats | None = None
    """A year's net immigrants, where they are known."""

    def select(self, rows: Any) -> "Counts":
        """Some of the populations."""
        pair = self.censuses and (self.censuses[0][rows], self.censuses[1][rows])
        migrants = None if self.migrants is None else self.migrants[rows]
        deaths, exposure = self.deaths[rows], self.exposure[rows]
        return Counts(self.ages, deaths, exposure, self.sex[rows], self.years[rows], pair, migrants)

    def regrouped(self, ages: Ints) -> "Counts":
        """The counts in other groups. The last is open, and begins at or below the present one."""
        deaths = regroup(self.ages, self.deaths, ages, deaths=True)
        exposure = regroup(self.ages, self.exposure, ages)
        pair, migrants = self.censuses, self.migrants
        if pair is not None:
            pair = regroup(self.ages, pair[0], ages), regroup(self.ages, pair[1], ages)
        if migrants is not None:
            gained, lost = (regroup(self.ages, (s * migrants).clip(0), ages) for s in (1, -1))
            migrants = gained - lost
        return Counts(ages, deaths, exposure, self.sex, self.years, pair, migrants)


@quiet
def regroup(own: Ints, counts: Floats, ages: Ints, *, deaths: bool = False) -> Floats:
    """Sums over the groups `ages`. Groups that straddle their bounds are split smoothly first."""
    if not np.isin(ages, own).all():
        single = split_alone(own, counts[..., :-1], deaths=deaths)
        own, counts = np.arange(own[0], own[-1] + 1), np.append(single, counts[..., -1:], axis=-1)
    return np.add.reduceat(counts, np.searchsorted(own, ages), axis=-1)


def five_year_groups(ages: Ints) -> Ints:
    """Those of `GROUPS` that a table with these ages covers. The last is open."""
    covered: Ints = GROUPS[(ages[0] <= GROUPS) & (ages[-1] >= GROUPS)]
    return covered


def can_examine(ages: Ints) -> bool:
    """Whether a table has enough ages for its faults to be estimated."""
    groups = five_year_groups(ages)
    return bool(
        groups.size
        and groups[-1] >= max(LOWEST_OPEN_AGE, groups[0] + _LEAST_SPAN)
        and groups[0] <= HIGHEST_FIRST_AGE
    )


def typical_rates(ages: Floats | Ints) -> Floats:
    """A rough schedule of death rates, which only steadies the logarithms of tiny counts."""
    rates: Floats = 0.002 + 1 / (1 + np.exp(-0.1 * (ages - 102)))
    return rates


@quiet
def stationary_counts(ages: Ints, mx: Floats) -> tuple[Floats, Floats]:
    """Deaths and exposure of a large stationary population, to stand in where only rates exist."""
    widths = np.diff(ages)
    hazard = np.maximum(mx[..., :-1] * widths, 1e-9)
    alive = 1e7 * np.exp(-np.cumsum(np.insert(hazard, 0, 0.0, axis=-1), axis=-1))
    lived = np.append(-np.expm1(-hazard) / hazard * widths, 1 / mx[..., -1:], axis=-1)
    return alive * lived * mx, alive * lived
