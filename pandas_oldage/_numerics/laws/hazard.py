"""The Aalen-Hougaard family on a Gompertz baseline (Andreev and Bourbeau 2006, eqs. 8-17).

With `g = exp(b x) - 1` the hazard is `a exp(b x) (1 + c g)^(-k / c)`, where `k = delta a / b`
and `c = k / alpha`. In these terms no formula has a special case: Gompertz is `k = 0`,
gamma-Gompertz `c = k`, Kannisto `c = k = a`, and the limit of infinite `alpha` is `c = 0`.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Bools, Floats

_TINY = 1e-250  # Stands in for zero in log1p(c g) / c and expm1(c g) / c, which are then exact.
_OVERFLOW = 600.0


def _nonzero(value: Floats) -> Floats:
    return np.where(value == 0, _TINY, value)


class Hazard(NamedTuple):
    """Members of the family. Parameters broadcast against `x`, the years since the start age."""

    a: Floats
    b: Floats
    c: Floats
    k: Floats
    makeham: Floats

    @classmethod
    def of(cls, a: Any, b: Any, alpha: Any, delta: Any, makeham: Any = 0.0) -> "Hazard":
        """From the paper's parameters. Either `alpha = 0` or `delta = 0` gives Gompertz."""
        a, b, alpha, delta, makeham = np.broadcast_arrays(a, b, alpha, delta, makeham)
        k = np.where(alpha == 0, 0.0, delta * a / b)
        return cls(a, b, k / np.where(k == 0, 1.0, alpha), k, makeham)

    @property
    def alpha(self) -> Floats:
        return self.k / self.c

    @property
    def delta(self) -> Floats:
        return self.k * self.b / self.a

    @property
    def is_defective(self) -> Bools:
        """Whether some never die."""
        return np.asarray((self.k > self.c) & (self.makeham == 0))

    def select(self, index: Any) -> "Hazard":
        return Hazard(*(parameter[index] for parameter in self))

    def selection(self, x: Floats) -> Floats:
        """`log1p(c g) / c`. The mean frailty of the survivors is `exp(-k selection)`."""
        c, line = _nonzero(self.c), self.b * x
        logarithm = np.log1p(c * np.expm1(line))
        if np.fmax.reduce(line, axis=None, initial=0.0) > _OVERFLOW:
            logarithm = np.where(line > _OVERFLOW, np.logaddexp(0, np.log(c) + line), logarithm)
        selection: Floats = logarithm / c
        return selection

    def mean_frailty(self, x: Floats) -> Floats:
        return np.exp(-self.k * self.selection(x))

    def rate(self, x: Floats, selection: Floats | None = None) -> Floats:
        """The hazard. Pass `selection` if it is at hand."""
        selection = self.selection(x) if selection is None else selection
        rate = self.a * np.exp(self.b * x - self.k * selection)
        if np.isposinf(x).any():
            last = np.where(self.k > self.c, 0.0, self.a / self.c)
            rate = np.where(np.isposinf(x), np.where(self.k < self.c, np.inf, last), rate)
        return rate + self.makeham

    def cumulative(self, x: Floats, selection: Floats | None = None) -> Floats:
        """The hazard's integral from 0 to `x`."""
        selection = self.selection(x) if selection is None else selection
        gap = _nonzero(self.c - self.k)
        total: Floats = np.expm1(gap * selection) / gap * (self.a / self.b)
        return total + self.makeham * x if self.makeham.any() else total

    def rate_and_cumulative(self, x: Floats) -> tuple[Floats, Floats]:
        selection = self.selection(x)
        return self.rate(x, selection), self.cumulative(x, selection)

    def ageing_rate(self, x: Floats) -> Floats:
        """The derivative of the log hazard."""
        slowing = np.where(self.k == 0, 0.0, self.k / (self.c + (1 - self.c) * np.exp(-self.b * x)))
        share = 1 - self.makeham / self.rate(x) if self.makeham.any() else 1.0
        rate: Floats = self.b * (1 - slowing) * share
        return rate

    def time_to(self, cumulative: Floats) -> Floats:
        """The inverse of `cumulative` without the Makeham term; infinite if it is never reached."""
        c, gap = _nonzero(self.c), _nonzero(self.c - self.k)
        selection = np.log1p(np.maximum(gap * cumulative * self.b / self.a, -1)) / gap
        log_growth = c * selection + np.log(-np.expm1(-c * selection) / c)
        time: Floats = np.logaddexp(0, log_growth) / self.b
        return time

    def peak(self) -> Floats:
        """Where the hazard is highest: infinite if it rises for ever, 0 if it never does."""
        rises_at_last = (self.k < self.c) | ((self.k == self.c) & (self.k < 1))
        turn = np.log((1 - self.c) / (self.k - self.c)) / self.b
        return np.where(rises_at_last, np.inf, np.where(self.k < 1, turn, 0.0))

    def immortal_share(self) -> Floats:
        return np.where(self.is_defective, np.exp(self.a / self.b / (self.c - self.k)), 0.0)
