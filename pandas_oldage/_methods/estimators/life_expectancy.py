"""One entry point to all estimators."""

from typing import Any

from ..._labels.jobs.job import By, Errors, PerPopulation
from ..base import R, Runner
from ..records import RECORDS, record
from .auto import auto
from .base import plan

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
        Pool the ages from here on. None keeps the table's own open age.
    growth_rate
        The yearly growth of the open group, such as 0.02: a number, or values by population
        as a dict, a Series indexed by the keys, a table with the keys and a column
        `growth_rate`, or a DataArray. By default it comes from the table's column
        `growth_rate`, or else from the exposures, since the earlier date nearest to ten
        years back; a series' first date then has none.
    interval
        A level such as 0.95, which adds `ex_lower` and `ex_upper`.
    by
        A frame's key columns besides `year` and `sex`. By default they are detected.
    errors
        A population that cannot be estimated gets NaN and a reason in `status`. `"warn"`
        gives one `OldAgeWarning` with the counts, `"raise"` an `OldAgeError`, and
        `"ignore"` neither.
    **options
        Further options of the chosen estimator.

    Returns
    -------
    A row for each population: the keys, `open_age`, `method`, `ex`, what the method used
    or found, and `status`.

    Raises
    ------
    OldAgeError
        If the table or an option is wrong as a whole.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> table = oa.datasets.preston_population()
    >>> table.oldage.life_expectancy("classical", open_age=75).round(2)
          sex  open_age     method    ex status
    0  female        75  classical  8.98     ok
    """
    if growth_rate is not None:
        options["growth_rate"] = growth_rate
    return self._run(plan(method, open_age=open_age, interval=interval, **options), by, errors)
