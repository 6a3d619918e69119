"""What a law predicts for each age group, and the Poisson and binomial likelihoods of that."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..laws.base import Hazards

_END_AGE = 120
_OPEN_YEARS = 10
# Predictions are kept within these, so that an age without data never gives 0 times infinity.
_LEAST, _MOST = 1e-150, 1e30


class Cells:
    """Age groups in years since the start age, each cut into single years.

    The open group runs to age 120, and for at least ten years: a defective law has no life
    expectancy, so the average over it must end somewhere.
    """

    def __init__(self, ages: Ints, widths: Floats, start_age: int) -> None:
        self.start_age = start_age
        years = np.where(np.isinf(widths), np.maximum(_END_AGE - ages, _OPEN_YEARS), widths)
        sizes = years.astype(int)
        self.edges: Floats = np.append(ages, ages[-1] + years[-1]) - start_age
        self.wide = np.flatnonzero(sizes > 1)
        self.firsts: Ints = np.cumsum(sizes[self.wide]) - sizes[self.wide]
        """Where each wide group begins among `wide_middles`."""
        self.group: Ints = np.repeat(np.arange(self.wide.size), sizes[self.wide])
        within = np.arange(self.group.size) - self.firsts[self.group]
        self.wide_middles: Floats = self.edges[self.wide][self.group] + within + 0.5
        self.middles: Floats = self.edges[:-1] + np.minimum(years, 5) / 2
        """Exact for single ages, and a rough place for the deaths of a wide group."""

    def weights(self, cumulative: Floats) -> Floats:
        """Each year's share in the person-years of its wide group."""
        survivors = np.exp(cumulative[..., self.firsts[self.group]] - cumulative)
        shares: Floats = survivors / self.total(survivors)[..., self.group]
        return shares

    def total(self, by_year: Floats) -> Floats:
        """The sum over the years of each wide group."""
        return np.add.reduceat(by_year, self.firsts, axis=-1)

    def rates(self, hazard: Hazards) -> Floats:
        """Death rates: the hazard at mid-year, averaged over a group's years by survival."""
        rates = hazard.rate(self.middles)
        if self.wide.size:
            by_year, cumulative = hazard.rate_and_cumulative(self.wide_middles)
            rates[..., self.wide] = self.total(self.weights(cumulative) * by_year)
        return rates


@dataclass(frozen=True)
class Sample:
    """Deaths and the numbers they arose from, of shape (population, age). Unused cells are 0."""

    cells: Cells
    deaths: Floats
    size: Floats

    def select(self, index: Any) -> "Sample":
        return replace(self, deaths=self.deaths[index], size=self.size[index])

    def predict(self, hazard: Hazards) -> Floats:
        """The quantity of each group that the likelihood depends on."""
        return self._predict(hazard).clip(_LEAST, _MOST)

    def _predict(self, hazard: Hazards) -> Floats:
        raise NotImplementedError

    @property
    def observed(self) -> Floats:
        """The prediction that would fit each group exactly."""
        raise NotImplementedError

    @property
    def person_years(self) -> Floats:
        """Exposure, roughly."""
        raise NotImplementedError

    def as_rates(self, predicted: Floats) -> Floats:
        """A prediction for a year."""
        raise NotImplementedError

    def expected(self, predicted: Floats) -> Floats:
        """Expected deaths."""
        raise NotImplementedError

    def terms(self, predicted: Floats) -> Floats:
        """Each group's log-likelihood, without `constant`."""
        raise NotImplementedError

    @property
    def constant(self) -> Floats:
        """The part of the log-likelihood that no parameter touches."""
        return np.zeros(self.deaths.shape[:-1])

    def score(self, predicted: Floats) -> tuple[Floats, Floats]:
        """The derivative of `terms` in the log prediction, and its variance."""
        raise NotImplementedError

    def deviance(self, predicted: Floats) -> Floats:
        """Twice each group's loss of log-likelihood against a perfect fit."""
        best = self.terms(self.observed.clip(_LEAST, _MOST))
        return np.maximum(2 * (best - self.terms(predicted)), 0.0)

    @cached_property
    def centre(self) -> Floats:
        """About the mean age at death, where the data say most about level and slope."""
        centre: Floats = np.einsum("ij,j->i", self.deaths, self.cells.middles) / self.deaths.sum(-1)
        return centre


class Poisson(Sample):
    """`size` is exposure, and the prediction is the death rate."""

    def _predict(self, hazard: Hazards) -> Floats:
        return self.cells.rates(hazard)

    @property
    def observed(self) -> Floats:
        return self.deaths / self.size

    @property
    def person_years(self) -> Floats:
        return self.size

    def as_rates(self, predicted: Floats) -> Floats:
        return predicted

    def expected(self, predicted: Floats) -> Floats:
        return self.size * predicted

    def terms(self, predicted: Floats) -> Floats:
        return self.deaths * np.log(predicted) - self.size * predicted

    @property
    def constant(self) -> Floats:
        from scipy.special import gammaln, xlogy

        constant: Floats = (xlogy(self.deaths, self.size) - gammaln(self.deaths + 1)).sum(axis=-1)
        return constant

    def score(self, predicted: Floats) -> tuple[Floats, Floats]:
        expected = self.size * predicted
        return self.deaths - expected, expected


class Binomial(Sample):
    """`size` is the number at risk, and the prediction is the hazard's integral over the group."""

    def _predict(self, hazard: Hazards) -> Floats:
        return np.diff(hazard.cumulative(self.cells.edges), axis=-1)

    @property
    def observed(self) -> Floats:
        return -np.log1p(-self.deaths / self.size)

    @property
    def person_years(self) -> Floats:
        return (self.size - self.deaths / 2) * np.diff(self.cells.edges)

    def as_rates(self, predicted: Floats) -> Floats:
        return predicted / np.diff(self.cells.edges)

    def expected(self, predicted: Floats) -> Floats:
        return -self.size * np.expm1(-predicted)

    def terms(self, predicted: Floats) -> Floats:
        return self.deaths * np.log(-np.expm1(-predicted)) - (self.size - self.deaths) * predicted

    def score(self, predicted: Floats) -> tuple[Floats, Floats]:
        ratio = predicted / np.expm1(predicted)
        score = self.deaths * ratio - (self.size - self.deaths) * predicted
        return score, self.size * predicted * ratio
