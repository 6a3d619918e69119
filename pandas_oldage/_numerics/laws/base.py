"""What every law of mortality has, and how all of it follows from the formula of the hazard."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, fields
from numbers import Integral, Real
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..._errors import OldAgeError
from ..arrays import Bools, Floats
from ..quiet import quiet

_GAUSS = ((-math.sqrt(0.6), 5 / 9), (0.0, 8 / 9), (math.sqrt(0.6), 5 / 9))  # Nodes and weights.
_LONGEST = 200  # Years from the start age.


class Hazards(Protocol):
    """The hazards of many populations. `x` counts the years since the start age."""

    @property
    def is_defective(self) -> Bools:
        """Whether some never die."""

    def select(self, index: Any) -> "Hazards":
        """The same with each parameter indexed."""

    def rate(self, x: Floats) -> Floats:
        """The hazard."""

    def cumulative(self, x: Floats) -> Floats:
        """The hazard's integral from 0 to `x`."""

    def rate_and_cumulative(self, x: Floats) -> tuple[Floats, Floats]:
        """Both at once, which may be quicker."""

    def ageing_rate(self, x: Floats) -> Floats:
        """The derivative of the log hazard."""

    def time_to(self, cumulative: Floats) -> Floats:
        """The inverse of `cumulative` without the Makeham term; infinite if it is never reached."""


@dataclass(frozen=True)
class Law:
    """A law of mortality. Subclass it to fit a law of your own.

    The subclass is a frozen dataclass with a `name`, a field for each parameter, and a `formula`.
    The default of each field is the value at which the search for the best fit begins.

    >>> from dataclasses import dataclass
    >>> import numpy as np
    >>> @dataclass(frozen=True)
    ... class Beard(Law):
    ...     name = "beard"
    ...     positive = ("a", "k")
    ...     a: float = 0.05
    ...     b: float = 0.1
    ...     k: float = 1.0
    ...
    ...     def formula(self, age):
    ...         gompertz = self.a * np.exp(self.b * (age - self.start_age))
    ...         return gompertz / (1 + self.k * gompertz)
    >>> Beard(a=0.06, start_age=80).survival([90, 100]).round(3)
    array([0.395, 0.046])
    """

    name: ClassVar[str]
    """The law's name in results."""
    positive: ClassVar[tuple[str, ...]] = ()
    """The parameters that must be above 0."""

    _: KW_ONLY
    makeham: float = 0.0
    """A constant added to the hazard."""
    start_age: float = 0.0
    """The age from which survival is counted. In a fit, it is the first age fitted."""

    def formula(self, age: Floats) -> Floats:
        """The hazard at exact ages, without the Makeham term.

        Write it with NumPy's functions: during a fit, each parameter is an array.
        """
        raise OldAgeError(f"{type(self).__name__} needs a method formula(self, age).")

    @classmethod
    def _parameters(cls) -> list[str]:
        return [field.name for field in fields(cls) if not field.kw_only]

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            value = getattr(self, name)
            is_number = isinstance(value, Real) and not isinstance(value, bool)
            if wanted := self._wanted(name, float(value) if is_number else math.nan):
                raise OldAgeError(f"{name}={value!r} must be {wanted}.")
            object.__setattr__(self, name, float(value))
        if not 0 < self.hazard(self.start_age) < np.inf:
            raise OldAgeError(
                f"{self!r} has no positive hazard at its start age. Check the parameters and "
                "the start age."
            )

    def _wanted(self, name: str, value: float) -> str:
        """What the value of a field must be, or nothing if it is allowed."""
        if name in self.positive and not 0 < value < math.inf:
            return "a finite number above 0"
        if name in ("makeham", "start_age") and not 0 <= value < math.inf:
            return "a finite number of 0 or more"
        return "" if math.isfinite(value) else "a finite number"

    @property
    def _hazard(self) -> Hazards:
        values = {name: np.array(getattr(self, name)) for name in (*self._parameters(), "makeham")}
        return FormulaHazard(type(self), self.start_age, values)

    def _years(self, age: ArrayLike) -> Floats:
        try:
            return np.asarray(np.asarray(age, dtype=float) - self.start_age)
        except (TypeError, ValueError):
            raise OldAgeError("Ages must be numbers, such as 85 or [80.5, 81.5].") from None

    @quiet
    def hazard(self, age: ArrayLike) -> Floats:
        """The force of mortality at exact ages."""
        return self._hazard.rate(self._years(age))

    @quiet
    def cumulative_hazard(self, age: ArrayLike) -> Floats:
        """The integral of the hazard from the start age."""
        return self._hazard.cumulative(self._years(age))

    @quiet
    def survival(self, age: ArrayLike) -> Floats:
        """The share of those alive at the start age who reach an age."""
        found: Floats = np.exp(-self.cumulative_hazard(age))
        return found

    @quiet
    def ageing_rate(self, age: ArrayLike) -> Floats:
        """The relative rise of the hazard in a year: the derivative of its logarithm."""
        return self._hazard.ageing_rate(self._years(age))

    @quiet
    def lifetimes(self, size: int, *, seed: int | np.random.Generator | None = None) -> Floats:
        """Random ages at death of people alive at the start age; infinite if they never die."""
        if not isinstance(size, Integral) or size < 0:
            raise OldAgeError(f"size={size!r} must be a whole number of people.")
        random = np.random.default_rng(seed)
        years = self._hazard.time_to(random.standard_exponential(size))
        if self.makeham:
            years = np.minimum(years, random.standard_exponential(size) / self.makeham)
        return self.start_age + years


class FormulaHazard(NamedTuple):
    """The `Hazards` of a law that gives only its formula. All else is computed numerically."""

    law: type[Law]
    start_age: float
    values: Mapping[str, Floats]
    """The parameters and `makeham`. As arrays, they end in an axis of length 1 for the ages."""

    @property
    def is_defective(self) -> Bools:
        return np.asarray(self.rate(np.array(1e6)) < 1e-12)

    def select(self, index: Any) -> "FormulaHazard":
        return self._replace(values={name: value[index] for name, value in self.values.items()})

    @quiet
    def rate(self, x: Floats) -> Floats:
        law = object.__new__(self.law)  # The constructor takes single numbers only.
        vars(law).update(self.values, start_age=self.start_age)
        rate = law.formula(x + self.start_age) + np.zeros(x.shape)
        return np.where(rate < 0, np.nan, rate) + self.values["makeham"]

    def cumulative(self, x: Floats) -> Floats:
        """By Gauss-Legendre quadrature, in pieces of at most a year."""
        ends = np.append(x[np.isfinite(x)], 0.0)
        years = np.arange(*np.ceil([ends.min(), ends.max()]).clip(-_LONGEST, _LONGEST))
        grid = np.union1d(ends, years)
        half = np.diff(grid, prepend=grid[0]) / 2
        pieces = sum(weight * self.rate(grid + half * (node - 1)) for node, weight in _GAUSS)
        total = np.cumsum(pieces * half, axis=-1)
        total -= total[..., grid == 0]
        places = np.searchsorted(grid, x).clip(max=grid.size - 1)
        return np.where(np.isfinite(x), total[..., places], np.nan)

    def rate_and_cumulative(self, x: Floats) -> tuple[Floats, Floats]:
        return self.rate(x), self.cumulative(x)

    def ageing_rate(self, x: Floats) -> Floats:
        return np.log(self.rate(x + 1e-4) / self.rate(x - 1e-4)) / 2e-4

    def time_to(self, cumulative: Floats) -> Floats:
        x = np.arange(0, _LONGEST, 0.02)
        reached = self.cumulative(x) - self.values["makeham"] * x
        known = np.isfinite(reached)
        ages: Floats = np.interp(cumulative, reached[known], x[known], right=np.inf)
        return ages
