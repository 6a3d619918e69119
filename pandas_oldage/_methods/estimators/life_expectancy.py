"""One entry point to all estimators."""

from typing import Any

from ..._labels.jobs.job import By, Errors, PerPopulation
from ..base import R, Runner
from ..records import RECORDS, record
from .auto import auto
from .base import run_named

_AUTO = RECORDS[auto.__name__]  # With another method, the columns are those of its own record.


@record(origin="our own", needs=_AUTO.needs, columns=" ".join(_AUTO.columns))
def life_expectancy(
    self: Runner[R],
    method: str = "auto",
    *,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
    **options: Any,
) -> R:
    """Life expectancy at the open age, by any estimator.

    Above the open age only the totals of deaths and exposure are used, so misreporting
    within the open group has no effect. No estimator corrects incomplete registration.

    Parameters
    ----------
    method
        An estimator's name. `"auto"` picks, for each population, the one that the backtest
        shows to be best for the data at hand.
    open_age
        The first age of the open group: the ages from here on are pooled. By default it is the
        table's own. If that is above 90 and a population's top ages are too thin, `"auto"` closes
        it lower, and the column `open_age` shows where.
    interval
        A level such as 0.95, which adds `ex_lower` and `ex_upper`.
    **options
        Further options of the chosen estimator.

    Returns
    -------
    A row for each population: the keys, `open_age`, `method`, `ex`, what the method used
    or found, `status` and `caution`. With `"auto"`, the columns are those of `calibrated`.

    Raises
    ------
    OldAgeError
        If the table or an option is wrong as a whole.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> table = oa.datasets.preston_population()
    >>> table.oldage.life_expectancy("classical", open_age=75).round(2).iloc[:, :5]
          sex  open_age     method    ex status
    0  female        75  classical  8.98     ok
    """
    if growth_rate is not None:
        options["growth_rate"] = growth_rate
    options |= {"open_age": open_age, "interval": interval, "by": by, "errors": errors}
    return run_named(self, method, **options)
