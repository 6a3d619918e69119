"""One call from faulty data to a life table."""

from functools import partial
from typing import Literal

from ..._errors import OldAgeError
from ..._labels.jobs.job import Across, Axis, By, Errors, Job, PerPopulation
from ..._wording import call, option
from ..base import R, Runner
from ..options import check_interval, check_open_age
from ..records import record
from .kernel import corrected


@record(
    origin="our own",
    needs="death rates or counts by age; it uses two censuses or a series of years if it has them",
    columns="mx qx ax lx dx Lx Tx ex ex_lower ex_upper mx_reported replaced completeness "
    "completeness_from census_ratio heaping misstatement examined open_age method e60_reported "
    "e60_change_completeness e60_change_ages e60_change_closure",
    departures="Missing deaths, unequal censuses and misstated ages are estimated together from "
    "demographic checks by age: the survival of cohorts beside their registered deaths, growth "
    "rates, the age structure, and the rise of the death rates. The checks are combined by a "
    "regression (the mean of several small neural networks) that was fitted on populations of the "
    "Human Mortality Database and the UN's World Population Prospects with simulated faults. The "
    "oldest rates follow a Kannisto curve that is constrained to the corrected life expectancy "
    "(Ediev 2016).",
)
def correct(
    self: Runner[R],
    *,
    completeness: "Literal['auto'] | PerPopulation" = "auto",
    interval: float | None = 0.95,
    borrow: By = None,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """A life table to 110+, corrected for missing deaths, unequal censuses and misstated ages.

    It takes two censuses with the deaths between them, a series of years, counts at one date or
    rates alone, in single or grouped ages. Two censuses are the result of `from_censuses`, or a
    frame with `pop1`, `pop2`, `date1` and `date2`. It is our own method. Without two censuses,
    ages are corrected only where the data show that they are misstated.

    Parameters
    ----------
    completeness
        The share of the deaths that is registered, relative to the population counts: a number
        such as 0.8, or values by population. `"auto"` estimates it from two censuses, and takes
        it as 1 elsewhere.
    borrow
        A key such as `"region"`. Populations that differ only in it borrow from their pooled
        whole, as far as their own deaths are few: the faults, and the level and shape of mortality.
    open_age
        Pool the ages from here on before anything else. This is rarely needed, since the oldest
        ages hold much of the evidence of misstatement.

    Returns
    -------
    A row for each population and age, with the columns of `life_table` and

    - `ex_lower` and `ex_upper`, which allow for the error of the corrections and for chance;
    - `mx_reported`, and `replaced`, which is true where the rate follows a smooth curve;
    - `completeness` at ages 60 and over, and `completeness_from`: `"estimated"`, `"stated"` or
      `"assumed"`;
    - `census_ratio`, the coverage of the first census over that of the second;
    - `heaping`: `"found"`, `"none"` or `"unknown"`;
    - `misstatement`: `"exaggeration"`, `"understatement"`, `"slight"`, `"none"`, `"possible"`
      (corrected by its expected amount) or `"unknown"` (left as stated);
    - `examined`, the kind of data behind these findings;
    - `open_age`, where the curve to 110+ begins, and `method`, the source of life expectancy at
      that age: `"fault_model"`, the estimator `"auto"`, or the rates `"as_reported"`;
    - `e60_reported`, and the changes to it in `e60_change_completeness`, `e60_change_ages` and
      `e60_change_closure`;
    - `status` and `caution`.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> table = oa.datasets.simulated_country().oldage.correct()
    >>> table.query("year == 2020 and age == 80")[["sex", "misstatement"]].to_numpy().tolist()
    [['female', 'exaggeration'], ['male', 'exaggeration']]
    """
    given = {"growth_rate": growth_rate}
    if not isinstance(completeness, str):
        given["completeness"] = completeness
    elif completeness != "auto":
        raise OldAgeError(
            f"{option('completeness', completeness)} must be 'auto', a number or a table. To use "
            f"a published method, give the result of {call('completeness')}."
        )
    areas: tuple[Axis, ...] = () if borrow is None else (Across(borrow),)
    kernel = partial(corrected, level=check_interval(interval), together=borrow is not None)
    job = Job(
        kernel,
        check_open_age(open_age),
        along=(*areas, "sex", "year"),
        given=given,
        progress="Correcting",
    )
    return self._paired(by)._run(job, by, errors)
