"""Weibull's law."""

from dataclasses import dataclass

from ..arrays import Floats
from .base import Law


@dataclass(frozen=True)
class Weibull(Law):
    """The hazard `a (age / start_age)^b`, a power of age (Weibull 1951).

    `a` is the hazard at the start age, which must be above 0. In the usual form `A age^b`, the
    factor is `A = a / start_age^b`.
    """

    name = "weibull"
    positive = ("a",)
    a: float = 0.05
    b: float = 8.0

    def formula(self, age: Floats) -> Floats:
        return self.a * (age / self.start_age) ** self.b
