"""Coordinates in which the laws' likelihoods are easy to climb.

Data fix the level and the slope of mortality near the mean age at death, and say little about the
rest. So the first coordinate is the log hazard at that age and, where the law allows, the second
is the slope there. The limits `delta = 0` and `alpha = infinity` lie at coordinates of 0.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..laws import AalenHougaard, AalenHougaardLimit, GammaGompertz, Gompertz, Kannisto, Law
from ..laws.hazard import Hazard
from .ascent import Box

MAX_B = 10.0
MAX_C = 1e12
_SLOPE_UNIT = 0.1
_SLOWING_UNIT = 0.02


@dataclass(frozen=True)
class Coordinates:
    """The map between a law's parameters and points, whose last axis holds the coordinates."""

    law: type[Law]
    makeham: bool
    span: float
    """The years of age that the fit covers."""
    steep: bool = False
    """Replace `c` by the age `-ln(c) / b` at which the hazard bends. See `is_steep`."""

    @property
    def _c_unit(self) -> float:
        """A `c` below this hardly shows within the span."""
        return float(np.exp(-0.1 * max(self.span, 30)))

    def is_steep(self, hazard: Hazard) -> Bools:
        """Whether `c` is too small for its coordinate to resolve, yet shows as `b` is large."""
        tiny = hazard.c < 0.02 * self._c_unit
        return np.asarray(tiny & (hazard.c > np.exp(-hazard.b * self.span)))

    @property
    def names(self) -> tuple[str, ...]:
        c = "bend" if self.steep else "c"
        own = {
            Gompertz: ("log_b",),
            Kannisto: ("log_b",),
            GammaGompertz: ("log_b", c),
            AalenHougaardLimit: ("slope", "slowing"),
            AalenHougaard: ("slope", "slowing", c),
        }
        names = ("level", *own[self.law])
        return (*names, "makeham") if self.makeham else names

    @property
    def box(self) -> Box:
        bounds = {
            "log_b": (np.log(1e-6), np.log(MAX_B)),
            "slowing": (0.0, np.log1p(MAX_B / _SLOWING_UNIT)),
            "c": (0.0, np.log1p(MAX_C / self._c_unit)),
            "bend": (0.0, self.span),
            "makeham": (0.0, np.inf),
        }
        return Box(*np.array([bounds.get(name, (-np.inf, np.inf)) for name in self.names]).T)

    def hazard(self, point: Floats, centre: Floats, unit: Floats) -> Hazard:
        """`centre` is the central age, and `unit` the size of a large Makeham term."""
        at = dict(zip(self.names, np.moveaxis(point, -1, 0), strict=True))
        zero = np.zeros(point.shape[:-1])
        if "slowing" in at:
            slowing = _SLOWING_UNIT * np.expm1(at["slowing"])
            b = _SLOPE_UNIT * at["slope"] + slowing
            b = np.where(b > 0, b, np.nan)
        else:
            b = np.exp(at["log_b"])
        if "bend" in at:
            c = np.exp(-b * at["bend"])
        else:
            c = self._c_unit * np.expm1(at["c"]) if "c" in at else zero
        k = slowing / b * (c + (1 - c) * np.exp(-b * centre)) if "slowing" in at else c
        makeham = unit * at["makeham"] if self.makeham else zero
        if self.law is Kannisto:
            a = Kannisto.inverse_link(Kannisto.link(np.exp(at["level"])) - b * centre)
            return Hazard(a, b, a, a, makeham)
        relative = Hazard(zero + 1, b, c, k, zero).rate(centre)
        return Hazard(np.exp(at["level"]) / relative, b, c, k, makeham)

    def point(self, hazard: Hazard, centre: Floats, unit: Floats) -> Floats:
        """The inverse of `hazard`, for members of this law."""
        plain = hazard._replace(makeham=0 * hazard.makeham)
        slope = plain.ageing_rate(centre)
        return self.compose(
            plain.rate(centre), slope, hazard.b - slope, hazard.c, hazard.makeham / unit
        )

    def compose(
        self,
        rate: Floats,
        slope: Floats,
        slowing: Floats | float,
        c: Floats | float,
        makeham: Floats | float,
    ) -> Floats:
        """The point with this hazard and slope at the centre, and with `b = slope + slowing`."""
        values = {
            "level": np.log(rate),
            "log_b": np.log(slope + slowing),
            "slope": slope / _SLOPE_UNIT,
            "slowing": np.log1p(slowing / _SLOWING_UNIT),
            "c": np.log1p(c / self._c_unit),
            "bend": -np.log(c) / (slope + slowing),
            "makeham": makeham,
        }
        return np.stack(np.broadcast_arrays(*(values[name] for name in self.names)), axis=-1)
