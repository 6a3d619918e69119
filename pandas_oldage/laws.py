"""Laws of mortality, and the class `Law` from which you can make your own.

>>> law = GammaGompertz(a=0.05, b=0.12, delta=0.15, start_age=80)
>>> law.hazard([80, 100, 200]).round(3)
array([0.05 , 0.339, 0.8  ])
"""

from collections.abc import Mapping as _Mapping
from typing import Any as _Any

import numpy as _np
import pandas as _pd
import xarray as _xr

from ._errors import OldAgeError as _OldAgeError
from ._numerics.laws import LAWS as _LAWS
from ._numerics.laws import (
    AalenHougaard,
    AalenHougaardLimit,
    GammaGompertz,
    Gompertz,
    Kannisto,
    Law,
)
from ._numerics.laws.denuit_goderniaux import DenuitGoderniaux
from ._numerics.laws.log_quadratic import LogQuadratic
from ._numerics.laws.weibull import Weibull

__all__ = [
    "AalenHougaard",
    "AalenHougaardLimit",
    "DenuitGoderniaux",
    "GammaGompertz",
    "Gompertz",
    "Kannisto",
    "Law",
    "LogQuadratic",
    "Weibull",
    "from_fit",
]


def from_fit(
    fit: "_pd.DataFrame | _pd.Series[_Any] | _xr.Dataset | _Mapping[str, _Any]",
    *,
    law: type[Law] | None = None,
) -> _Any:
    """The law of one row, or of one cell of a cube, from `fit_law` or `select_law`.

    If you fitted a law of your own, give its class as `law`.
    """

    def value(name: str) -> _Any:
        if name not in fit:
            raise _OldAgeError(f"There is no '{name}'. Give a result of fit_law or select_law.")
        values = _np.ravel(_np.asarray(fit[name]))
        if values.size != 1:
            raise _OldAgeError(f"There are {values.size} fits. Select one, as with fit.iloc[0].")
        return values.tolist()[0]

    if "status" in fit and value("status") != "ok":
        raise _OldAgeError(f"This population has no fit: {value('status')}.")
    name = value("law")
    if law is None and name not in _LAWS:
        raise _OldAgeError(f"The law {name!r} is not one of ours. Give its class as law=.")
    law = law or _LAWS[name]
    if law.name != name:
        raise _OldAgeError(f"This is a fit of {name!r}, not of {law.name!r}.")
    names = [*law._parameters(), "start_age"]
    # In stacked fits, the column is empty for those made without the term.
    if "makeham" in fit and not _pd.isna(value("makeham")):
        names.append("makeham")
    given = {name: value(name) for name in names}
    if law is AalenHougaard and given["delta"] == 0:
        given["alpha"] = 1.0  # Without frailty the fit has no alpha, and any gives the same law.
    return law(**given)
