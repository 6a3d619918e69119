"""The log-quadratic law."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .base import Law


@dataclass(frozen=True)
class LogQuadratic(Law):
    """The hazard `a exp(b x + c x^2)`, where `x = age - start_age` (Coale and Kisker 1990).

    The ageing rate is the straight line `b + 2 c x`. If `c` is negative, the hazard falls from
    `x = -b / (2 c)` on. This is not the system of model life tables that has the same name.
    """

    name = "log_quadratic"
    positive = ("a",)
    a: float = 0.05
    b: float = 0.1
    c: float = 0.0

    def formula(self, age: Floats) -> Floats:
        x = age - self.start_age
        return self.a * np.exp(self.b * x + self.c * x**2)
