"""The rates that a stable population reports under Ediev's model of age exaggeration.

The parameters lie along a last axis, in the order of the positions below. Everything is computed
at the middles of single ages, and then summed over the table's age groups.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..laws import LinearLaw

LEVEL, SLOPE, LOG_ODDS, LOG_SHIFT, JUMP = range(5)
"""The law's line at `PIVOT`; the log odds of the share; the log shift; and onset plus shift."""
PIVOT = 80.0
_MAX_HAZARD = 600.0  # Keeps exp(-hazard) above zero.


class Mix(NamedTuple):
    """By single reported age: the people who gave their true age and who did not, with rates."""

    honest: Floats
    honest_rate: Floats
    shifted: Floats
    shifted_rate: Floats

    @property
    def deaths(self) -> Floats:
        return self.honest * self.honest_rate + self.shifted * self.shifted_rate

    @property
    def people(self) -> Floats:
        return self.honest + self.shifted


def share_of(parameters: Floats) -> Floats:
    """The share who exaggerate."""
    from scipy.special import expit

    share: Floats = expit(parameters[..., LOG_ODDS])
    return share


def shift_of(parameters: Floats) -> Floats:
    """The years that they add."""
    return np.exp(parameters[..., LOG_SHIFT])


@dataclass(frozen=True)
class Model:
    """A law on closed age groups with these `edges`."""

    law: type[LinearLaw]
    edges: Ints

    @property
    def singles(self) -> Floats:
        """The middles of the single ages."""
        return np.arange(self.edges[0], self.edges[-1]) + 0.5

    @property
    def middles(self) -> Floats:
        """The middles of the groups."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    def pool(self, values: Floats) -> Floats:
        """Sums over the groups, from single ages."""
        if values.shape[-1] == self.edges.size - 1:
            return values
        return np.add.reduceat(values, self.edges[:-1] - self.edges[0], axis=-1)

    def stable(self, line: Floats, growth: Floats, age: Floats) -> tuple[Floats, Floats]:
        """The true number of people, up to a factor, and their death rate."""
        level, slope = line[..., LEVEL, None], line[..., SLOPE, None]
        odds = np.exp(level + slope * (age - PIVOT))
        if np.isfinite(self.law.ceiling):
            rate, hazard = odds / (1 + odds), np.log1p(odds) / slope
        else:
            rate, hazard = odds, odds / slope
        return np.exp(-np.minimum(hazard, _MAX_HAZARD) - growth[..., None] * (age - PIVOT)), rate

    def true_rates(self, line: Floats, growth: Floats) -> Floats:
        """The law's rates of the groups."""
        people, rate = self.stable(line, growth, self.singles)
        return self.pool(people * rate) / self.pool(people)

    def mix(self, parameters: Floats, growth: Floats) -> Mix:
        """The two terms of eq. 1. An onset within a year of age acts on a part of that year."""
        age = self.singles
        share, shift = share_of(parameters)[..., None], shift_of(parameters)[..., None]
        past_jump = age + 0.5 - parameters[..., JUMP, None]
        honest, honest_rate = self.stable(parameters, growth, age)
        shifted, shifted_rate = self.stable(parameters, growth, age - shift)
        honest *= 1 - share * (past_jump + shift).clip(0, 1)
        shifted *= share * past_jump.clip(0, 1)
        return Mix(honest, honest_rate, shifted, shifted_rate)

    def reported_rates(self, mix: Mix) -> Floats:
        """The distorted rates of the groups."""
        return self.pool(mix.deaths) / self.pool(mix.people)
