"""The Aalen-Hougaard frailty family and its special cases (Andreev and Bourbeau 2006).

The formulas count `x = age - start_age`.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..quiet import quiet
from .base import Law
from .hazard import Hazard


@dataclass(frozen=True)
class FamilyLaw(Law):
    """A member of the family, for which every quantity has a closed form."""

    positive = ("a", "b")
    a: float
    """The hazard at the start age, without the Makeham term."""
    b: float
    """The ageing rate of an individual."""

    def _frailty(self) -> tuple[float, float]:
        """`alpha` and `delta`."""
        raise NotImplementedError

    def _wanted(self, name: str, value: float) -> str:
        if name in ("alpha", "delta") and not value >= 0:
            return "a finite number of 0 or more"
        return "" if (name, value) == ("alpha", math.inf) else super()._wanted(name, value)

    @property
    def _hazard(self) -> Hazard:
        return Hazard.of(self.a, self.b, *self._frailty(), self.makeham)

    def formula(self, age: Floats) -> Floats:
        """The hazard at exact ages, without the Makeham term."""
        return Hazard.of(self.a, self.b, *self._frailty()).rate(self._years(age))


class FrailtyLaw(FamilyLaw):
    """People differ in a fixed factor on a Gompertz hazard: their frailty, of mean 1 at first."""

    @quiet
    def mean_frailty(self, age: ArrayLike) -> Floats:
        """The mean frailty of those who reach an age."""
        return self._hazard.mean_frailty(self._years(age))

    @property
    def peak_age(self) -> float:
        """The age of the highest hazard; infinite if the hazard rises for ever."""
        with np.errstate(all="ignore"):
            return self.start_age + float(self._hazard.peak())

    @property
    def immortal_share(self) -> float:
        """The share who never die. It is above 0 if `alpha > 1` and there is no Makeham term."""
        with np.errstate(all="ignore"):
            return float(self._hazard.immortal_share())


class LinearLaw(FamilyLaw):
    """A law whose rates, without a Makeham term, are a straight line on the scale of its link."""

    ceiling: ClassVar[float]
    """The rate that the law approaches."""

    @staticmethod
    def link(mx: Floats) -> Floats:
        """Rates on the scale on which the law is linear."""
        raise NotImplementedError

    @staticmethod
    def inverse_link(line: Floats) -> Floats:
        """Rates from that scale."""
        raise NotImplementedError


class Gompertz(LinearLaw):
    """The hazard `a exp(b x)`."""

    name = "gompertz"
    ceiling = np.inf

    def _frailty(self) -> tuple[float, float]:
        return 1.0, 0.0

    @staticmethod
    def link(mx: Floats) -> Floats:
        """The logarithm, on which scale the law is a line of slope `b`."""
        return np.log(mx)

    @staticmethod
    def inverse_link(line: Floats) -> Floats:
        """Rates from their logarithm."""
        return np.exp(line)


class Kannisto(LinearLaw, FrailtyLaw):
    """The hazard `a exp(b x) / (1 + a (exp(b x) - 1))`: gamma-Gompertz with `delta = b`.

    This is the logistic curve `A exp(b x) / (1 + A exp(b x))` with `A = a / (1 - a)`.
    """

    name = "kannisto"
    ceiling = 1.0

    def _frailty(self) -> tuple[float, float]:
        return 1.0, self.b

    @staticmethod
    def link(mx: Floats) -> Floats:
        """The logit, on which scale the law is a line of slope `b`."""
        return np.log(mx / (1 - mx))

    @staticmethod
    def inverse_link(line: Floats) -> Floats:
        """Rates from their logit."""
        odds = np.exp(line)
        odds /= odds + 1
        return odds


@dataclass(frozen=True)
class GammaGompertz(FrailtyLaw):
    """The hazard `a exp(b x) / (1 + delta G)`, where `G = (a / b) (exp(b x) - 1)`.

    Frailty has a gamma distribution of variance `delta`, and the hazard approaches `b / delta`.
    """

    name = "gamma_gompertz"
    delta: float

    def _frailty(self) -> tuple[float, float]:
        return 1.0, self.delta


@dataclass(frozen=True)
class AalenHougaard(FrailtyLaw):
    """The hazard `a exp(b x) / (1 + delta G / alpha)^alpha`, where `G = (a / b) (exp(b x) - 1)`.

    Frailty has the variance `delta`. Its distribution is inverse Gaussian at `alpha = 0.5`, gamma
    at 1, and compound Poisson above 1, where some have no frailty and never die.
    """

    name = "aalen_hougaard"
    alpha: float
    delta: float

    def _frailty(self) -> tuple[float, float]:
        return self.alpha, self.delta


@dataclass(frozen=True)
class AalenHougaardLimit(FrailtyLaw):
    """The hazard `a exp(b x) exp(-delta G)`, where `G = (a / b) (exp(b x) - 1)`.

    This is Aalen-Hougaard with infinite `alpha`. Frailty is `delta` times a Poisson count.
    """

    name = "aalen_hougaard_limit"
    delta: float

    def _frailty(self) -> tuple[float, float]:
        return np.inf, self.delta


LINEAR_LAWS: dict[str, type[LinearLaw]] = {law.name: law for law in (Kannisto, Gompertz)}
FAMILY: dict[str, type[Law]] = {
    law.name: law for law in (Gompertz, Kannisto, GammaGompertz, AalenHougaard, AalenHougaardLimit)
}
