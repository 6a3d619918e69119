"""Fit `regression` and `calibrated` on reference populations of your own.

They need deaths and exposures by single age, with old ages that can be trusted. The result is a
DataFrame for the method's option `coefficients=`. Keep it with `to_csv(index=False)`.
"""

from collections.abc import Iterable

import pandas as pd
import xarray as xr

from ._fitting import calibration as _calibration
from ._fitting import regression as _regression
from ._fitting.reference import load as _load
from ._labels.jobs.job import By
from ._methods.options import check_ages as _check_ages

__all__ = ["calibrated", "regression"]


def _ages(open_ages: int | Iterable[int]) -> list[int]:
    return sorted(set(_check_ages("open_ages", open_ages)))


def regression(
    reference: pd.DataFrame | xr.Dataset,
    *,
    open_ages: int | Iterable[int] = _regression.OPEN_AGES,
    by: By = None,
) -> pd.DataFrame:
    """Coefficients for `regression`, at each of `open_ages`.

    The reference needs 20 populations or more, and the 20 ages below each open age.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> reference = oa.datasets.simulated_country(misreported=False)
    >>> own = oa.refit.regression(reference, open_ages=75)
    >>> reference.oldage.regression(open_age=75, coefficients=own).status.unique().tolist()
    ['ok']
    """
    return _regression.coefficients(_load(reference, by), _ages(open_ages))


def calibrated(
    reference: pd.DataFrame | xr.Dataset,
    *,
    open_ages: int | Iterable[int] = _calibration.OPEN_AGES,
    by: By = None,
) -> pd.DataFrame:
    """Coefficients for `calibrated`, which are interpolated between `open_ages`.

    The reference should be annual series of several countries, with the 20 ages below each open
    age. A situation with fewer than 50 cases is not fitted, and then gets no correction.
    """
    blocks = _load(reference, by)
    return _calibration.coefficients((a, _calibration.cases(blocks, a)) for a in _ages(open_ages))
