"""A small neural network: the regression that turns indicators into estimates of the faults."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .counts import GROUPS, LAST_CORRECTED

Indicators = dict[str, Floats]
"""The inputs by name, each with a value for every population."""
CLOSED = GROUPS[GROUPS < LAST_CORRECTED]
ERROR_AGES = np.array([0, 20, 40, 60, 70, 80, LAST_CORRECTED])
"""The ages at which the error of `ex` is estimated. One above the open age stands for that age."""
OUTPUTS = (
    "completeness",
    "completeness_tilt",
    "census_ratio",
    "closure",
    *(f"ages_{age}" for age in CLOSED),
    "ages_open",
    "misstated",
    "heaped",
    *(f"error_e{age}" for age in ERROR_AGES),
    "error_completeness",
)
"""All are logarithms, apart from `misstated` and `heaped`, which are log odds."""
COMPLETENESS, TILT, CENSUS_RATIO, CLOSURE = range(4)
FACTORS = slice(OUTPUTS.index("ages_0"), OUTPUTS.index("ages_open") + 1)
FINDINGS = slice(FACTORS.stop, FACTORS.stop + 2)
ERRORS = slice(FINDINGS.stop, len(OUTPUTS))
COMPLETENESS_ERROR = OUTPUTS.index("error_completeness")
ERROR_LEVEL = 0.95
"""The share of the true errors that are smaller than the estimated `error_...`."""


def by_age(name: str, ages: Ints, values: Floats, low: int, high: int = 100) -> Indicators:
    """An indicator for every fifth age from `low` to `high`. It is 0 where `ages` has none."""
    known = dict(zip(ages.tolist(), values.T, strict=True))
    absent = np.zeros(len(values))
    return {f"{name}_{age}": known.get(age, absent) for age in range(low, high + 1, 5)}


def tilt_weights(ages: Floats) -> Floats:
    """How far completeness at an age follows its tilt: 0 at 75, and changing from 20 to 90."""
    return (np.clip(ages, 20, 90) - 75) / 40


class Scaling(NamedTuple):
    """The indicators that a network reads, with the centre and spread of each."""

    names: Sequence[str]
    centre: Floats
    spread: Floats

    def apply(self, found: Indicators) -> Floats:
        """z = asinh((indicator - centre) / spread), which keeps extreme values moderate."""
        values = np.stack([found[name] for name in self.names], axis=1)
        scaled: Floats = np.arcsinh((values - self.centre) / self.spread)
        return scaled


def activation(x: Floats) -> Floats:
    """x / (1 + exp(-x))."""
    result: Floats = x * (0.5 + 0.5 * np.tanh(0.5 * x))
    return result


def predict(layers: Sequence[Floats], z: Floats) -> Floats:
    """The outputs. The last row of each layer is its constant; the last layer also reads `z`."""
    hidden = z
    for weights in layers[:-1]:
        hidden = activation(hidden @ weights[:-1] + weights[-1])
    outputs: Floats = np.hstack([z, hidden]) @ layers[-1][:-1] + layers[-1][-1]
    return outputs
