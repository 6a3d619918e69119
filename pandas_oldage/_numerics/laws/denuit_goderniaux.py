"""Denuit and Goderniaux's closure of life tables."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .base import Law

_CLOSURE = 130


@dataclass(frozen=True)
class DenuitGoderniaux(Law):
    """Probabilities of dying with `ln q(age) = c (130 - age)^2` (Denuit and Goderniaux 2005).

    `c` is negative, so that `q` rises to 1 at age 130 and levels off there. The hazard in the
    middle of each year of age is `-ln(1 - q)`. From age 130 on it is held constant.
    """

    name = "denuit_goderniaux"
    c: float = -0.001

    def formula(self, age: Floats) -> Floats:
        years_left = np.maximum(_CLOSURE - age, 0) + 0.5
        return -np.log1p(-np.exp(self.c * years_left**2))
