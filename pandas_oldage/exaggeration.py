"""How age exaggeration distorts a stable population with Gompertz mortality, in closed form.

As published (Ediev, "Six new models", appendix). From an onset age on, a `share` of people add
`shift` years to their age; a negative shift is understatement. The true death rate `mx` stands for
age, `b` is its slope, and `growth_rate` is the population's yearly growth. The ratios and the
ageing rate hold from the onset age plus the shift on, or for understatement from the onset age.

Arguments are numbers or arrays, and broadcast. A Series or a DataArray keeps its labels.

>>> rate_ratio([0.1, 0.3, 1.0], b=0.1, share=0.05, shift=10, growth_rate=0).round(3)
array([0.943, 0.836, 0.389])
"""

from typing import Any as _Any

import numpy as _np
import pandas as _pd
import xarray as _xr
from numpy.typing import ArrayLike as _ArrayLike

from ._errors import OldAgeError as _OldAgeError
from ._methods.inputs import MAX_GROWTH as _MAX_GROWTH

__all__ = ["ageing_rate", "ex_bias", "population_ratio", "rate_ratio"]

_RANGES = {
    "mx": (0.0, _np.inf, "0 or more"),
    "onset_mx": (1e-12, _np.inf, "above 0"),
    "b": (1e-6, 1.0, "above 0 and at most 1"),
    "share": (0.0, 1.0, "from 0 to 1; write 5% as 0.05"),
    "shift": (-100.0, 100.0, "from -100 to 100 years"),
    "growth_rate": (-_MAX_GROWTH, _MAX_GROWTH, f"within ±{_MAX_GROWTH}; write 2% as 0.02"),
}


def rate_ratio(
    mx: _ArrayLike, *, b: _ArrayLike, share: _ArrayLike, shift: _ArrayLike, growth_rate: _ArrayLike
) -> _Any:
    """The reported death rate over the true one (eq. 4). It tends to `exp(-b shift)`."""
    pattern = _Pattern(mx=mx, b=b, share=share, shift=shift, growth_rate=growth_rate)
    return 1 - pattern.rate_gap * pattern.misplaced


def population_ratio(
    mx: _ArrayLike, *, b: _ArrayLike, share: _ArrayLike, shift: _ArrayLike, growth_rate: _ArrayLike
) -> _Any:
    """The reported number of people over the true one (eq. 7). It grows without limit."""
    pattern = _Pattern(mx=mx, b=b, share=share, shift=shift, growth_rate=growth_rate)
    with _np.errstate(all="ignore"):
        return 1 - pattern.share + _np.exp(_np.log(pattern.share) + pattern.log_size)


def ageing_rate(
    mx: _ArrayLike, *, b: _ArrayLike, share: _ArrayLike, shift: _ArrayLike, growth_rate: _ArrayLike
) -> _Any:
    """The reported life-table ageing rate (eq. 8): the slope of the log rates, truly `b`.

    Where it is negative, the reported rates fall with age.
    """
    pattern = _Pattern(mx=mx, b=b, share=share, shift=shift, growth_rate=growth_rate)
    gap, misplaced = pattern.rate_gap, pattern.misplaced
    return pattern.b - pattern.mx * gap**2 * misplaced * (1 - misplaced) / (1 - gap * misplaced)


def ex_bias(
    mx: _ArrayLike, *, b: _ArrayLike, share: _ArrayLike, shift: _ArrayLike, onset_mx: _ArrayLike
) -> _Any:
    """Life expectancy from the reported rates less the true one, in a stationary population.

    It holds at every age (eqs. 13 and 15); `onset_mx` is the true death rate at the onset age.
    Below that age, exaggeration adds at most `share * shift` years (eq. 14). The paper derives
    this for a positive shift, and we extend it in the same way to understatement.

    >>> ex_bias([0.01, 0.1], b=0.1, share=0.2, shift=8, onset_mx=0.04).round(2)
    array([0.53, 1.17])
    """
    given = {"mx": mx, "b": b, "share": share, "shift": shift}
    onset, checked = _checked("onset_mx", onset_mx), _Pattern(**given, growth_rate=0)
    mx, b, younger = checked.mx, checked.b, 1 - checked.rate_gap
    # The reported rates are true below `low`, and follow eq. 4 from `high` on.
    low = _np.maximum(mx, _np.minimum(onset, onset / younger))
    high = _np.maximum(mx, _np.maximum(onset, onset / younger))
    misplaced = _Pattern(**given | {"mx": high}, growth_rate=0).misplaced
    ex_high = (1 - misplaced) * _expectancy(high, b) + misplaced * _expectancy(high * younger, b)

    def between(rate: _Any) -> tuple[_Any, _Any]:
        """The reported `lx` and `Tx` over the true `lx`. Only understatement adds people here."""
        added = checked.share * (younger > 1) * _np.exp(rate * _np.minimum(1 - younger, 0) / b)
        return 1 + added, _expectancy(rate, b) + added * _expectancy(rate * younger, b)

    (lx_low, years_low), (lx_high, years_high) = between(low), between(high)
    ex_low = (years_low + _np.exp((low - high) / b) * (lx_high * ex_high - years_high)) / lx_low
    return _np.exp((mx - low) / b) * (ex_low - _expectancy(low, b))


def _expectancy(mx: _Any, b: _Any) -> _Any:
    """Life expectancy under Gompertz's law, at the age where the death rate is `mx`."""
    from scipy.special import exp1

    # Beyond 700 the exponential overflows, and the function is 1 / (z + 1) to five digits.
    z = _np.minimum(mx / b, 700)
    return _np.exp(z) * exp1(z) * (z + 1) / (mx + b)


class _Pattern:
    """The checked arguments, and the terms that the formulas share."""

    def __init__(self, **given: _ArrayLike) -> None:
        from scipy.special import expit, logit

        values = {name: _checked(name, value) for name, value in given.items()}
        self.mx, self.b, self.share = values["mx"], values["b"], values["share"]
        try:
            # How far the rate of those who are `shift` years younger lies below `mx`, as a part.
            self.rate_gap = -_np.expm1(-self.b * values["shift"])
            # The log of their number, over that of the people who truly have this age.
            self.log_size = (
                values["growth_rate"] * values["shift"] + self.mx * self.rate_gap / self.b
            )
            # The part of those reporting this age who do not have it.
            self.misplaced = expit(logit(self.share) + self.log_size)
        except ValueError as error:
            raise _OldAgeError(f"The shapes of the arguments do not match: {error}") from None


def _checked(name: str, value: _Any) -> _Any:
    low, high, wanted = _RANGES[name]
    try:
        labelled = isinstance(value, _pd.Series | _xr.DataArray)
        numbers = value.astype(float) if labelled else _np.asarray(value, float)
    except (TypeError, ValueError):
        numbers = None
    if value is None or numbers is None:
        raise _OldAgeError(f"{name} must be a number, or an array of numbers.")
    if ((numbers < low) | (numbers > high)).any():
        raise _OldAgeError(f"{name} must be {wanted}.")
    return numbers
