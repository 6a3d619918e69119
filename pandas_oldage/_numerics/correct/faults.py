"""The estimated faults of each population, and what they do to its death rates."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints
from . import network as net
from .counts import LAST_CORRECTED, five_year_groups


class Faults(NamedTuple):
    """The network's outputs, with a row for each population. See `network.OUTPUTS`."""

    outputs: Floats
    weight: Floats
    """The share of the corrections for misstated ages that is applied: 0 leaves ages as stated."""
    strange: Bools
    """Whether the population is unlike all those that the network was fitted on."""
    calibration: Floats
    """Two factors for the estimated errors: below the estimate, and above it."""

    def select(self, rows: Any) -> "Faults":
        return Faults(*(field[rows] for field in self))

    def where(self, chosen: Bools, other: "Faults") -> "Faults":
        """These faults for the `chosen` populations, and the `other` ones for the rest."""
        return Faults(
            np.where(chosen[:, None], self.outputs, other.outputs),
            np.where(chosen, self.weight, other.weight),
            np.where(chosen, self.strange, other.strange),
            np.where(chosen[:, None], self.calibration, other.calibration),
        )

    def without_coverage(self) -> "Faults":
        """The same faults of the ages, for deaths whose completeness is taken as known."""
        outputs = self.outputs.copy()
        outputs[:, [net.COMPLETENESS, net.TILT]] = 0
        return self._replace(outputs=outputs)

    @property
    def probabilities(self) -> Floats:
        """The probability that ages are misstated in any way, and that they are heaped."""
        return 0.5 + 0.5 * np.tanh(self.outputs[:, net.FINDINGS].T / 2)

    def of_coverage(self, ages: Ints) -> Floats:
        """The log of the factor by which missing deaths raise each group's rate."""
        middle = np.append((ages[:-1] + ages[1:]) / 2, ages[-1] + 6)
        tilt = self.outputs[:, [net.TILT]] * net.tilt_weights(middle)
        return -self.outputs[:, [net.COMPLETENESS]] - tilt

    def of_ages(self, ages: Ints) -> Floats:
        """The same for misstated ages, in groups whose open one begins at `pooled_age`."""
        place = np.append(ages[:-1] // 5, -1)
        return self.outputs[:, net.FACTORS][:, place]


def pooled_age(ages: Ints) -> int:
    """The age from which all groups are corrected together, as one open group."""
    return int(five_year_groups(ages).clip(max=LAST_CORRECTED).max(initial=ages[0]))


def no_faults(size: int) -> Faults:
    """For tables that cannot be examined. Their findings are NaN, and their errors large."""
    outputs = np.zeros((size, len(net.OUTPUTS)))
    outputs[:, net.FINDINGS], outputs[:, net.ERRORS] = np.nan, np.log(0.08)
    return Faults(outputs, np.zeros(size), np.zeros(size, bool), np.ones((size, 2)))


class Model(NamedTuple):
    """Networks for one kind of data, each fitted without another part of the countries."""

    scaling: net.Scaling
    limits: Floats
    """The lowest and the highest scaled value of each indicator in the examples."""
    members: Sequence[Sequence[Floats]]

    def estimate(self, found: net.Indicators, least_probability: float) -> Faults:
        """The mean of the networks. Ages are corrected if misstatement is probable enough."""
        z = self.scaling.apply(found)
        outputs = np.mean([net.predict(layers, z) for layers in self.members], axis=0)
        beyond = np.maximum(self.limits[0] - z, z - self.limits[1]).clip(0).sum(axis=1)
        faults = Faults(outputs, np.ones(len(z)), beyond > 1, np.ones((len(z), 2)))
        return faults._replace(weight=1.0 * (faults.probabilities[0] >= least_probability))
