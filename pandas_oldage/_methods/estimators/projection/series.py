"""The two models that follow cohorts along the year axis."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...._errors import OldAgeError
from ...._labels.jobs.block import Block
from ...._labels.jobs.job import By, Errors, Job, Result, grid_columns
from ...._numerics import status as st
from ...._numerics.arrays import widths_of
from ...._numerics.cohorts import WINDOW, Stepper, backward_step, component_step, follow
from ...base import R, Runner
from ...inputs import SMOOTH_ANCHOR, AnchorName, LawName
from ...records import record
from ..base import COLUMNS, estimator, run_estimator
from .kernel import Setup, below_of, is_altered, kernel_with

# Each step along the years has a fixed cost, which more series in a block can share.
SERIES_PER_BLOCK = 1024
_COLUMNS = f"{COLUMNS} slope history heaped ex_open deaths exposure mx"


@estimator(uses="history")
@record(
    origin="our own",
    needs="counts at one date or more",
    columns=f"{_COLUMNS} cohort_growth",
    citation="Ediev n.d.",
    departures="The paper names the idea and gives no algorithm, so the construction is our own.",
)
def backward_projection(
    self: Runner[R],
    *,
    open_age: int | None = None,
    law: LawName = "kannisto",
    anchor: AnchorName = "smooth",
    structure: bool = False,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """The open group's age structure from the sizes of the cohorts below it.

    The idea is Ediev's ("Six new models"), which gives no algorithm: this construction is our
    own. The 20 cohorts below the open age are survived back to a common age. Their sizes are
    continued to the older cohorts, with the trend that gives the open group its exposure, and
    those are survived forward. One date is enough; earlier dates add the cohorts' actual
    survival. It needs deaths and exposures. The options are those of `cohort_component`.

    Returns
    -------
    `ex`, `slope`, `history` and `heaped` as for `cohort_component`, and `cohort_growth`, the
    yearly trend found in the sizes of the cohorts above the open age.
    """
    job = _job(_backward, open_age, law, anchor, structure, interval)
    return run_estimator(
        self, "backward_projection", job, interval, by, errors, altered=is_altered(law, anchor)
    )


@estimator(uses="history")
@record(
    origin="as published",
    needs="counts at two dates or more, or two censuses and the deaths between them",
    columns=f"{_COLUMNS} adjustment",
    citation="Ediev n.d., eqs. 10-13",
    departures=f"{SMOOTH_ANCHOR} That rate is also averaged with those of the years just before. "
    "With either anchor, a cohort lives half a year at each year's rates, where the paper averages "
    "the two years' rates. The paper covers annual data by single age: the start of a series, and "
    "the treatment of gaps, censuses, age groups and heaping, are our own.",
    as_published="anchor='observed'",
)
def cohort_component(
    self: Runner[R],
    *,
    open_age: int | None = None,
    law: LawName = "kannisto",
    anchor: AnchorName = "smooth",
    structure: bool = False,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """The open group's age structure, projected from earlier dates.

    After Ediev ("Six new models", eqs. 10-13). The start, and the treatment of gaps, age
    groups and heaping, are our own. The cohorts of the last date are survived to this one,
    and the slope of a curve `m(x)` is solved so that they have the open group's death rate.

    It needs deaths and exposures at two or more dates, up to 20 years apart, in any age
    groups. A series starts from `backward_projection`, whose error fades over about 20 years.
    A date that fails is passed over. Shared options are described at `life_expectancy`.

    Parameters
    ----------
    law
        The curve: `"kannisto"` or `"gompertz"`.
    anchor
        `"smooth"` or `"observed"`, as for `constrained_kannisto`. The smooth anchor is here
        also steadied by the years just before.
    structure
        Give a row for each age from the open age on, with the reconstructed `exposure`,
        `deaths` and `mx`. They add up to the open group's totals. `ex` becomes `ex_open`.

    Returns
    -------
    `ex`; the curve's `slope`; `history`, the years since the series started, which is 0 on a
    fresh start; `adjustment`, the open group's exposure over the projected one, which shows
    migration and changes of territory or coverage; and `heaped`, true where heaped single
    ages below the open age were smoothed. A large `adjustment` starts the series afresh.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> censuses = oa.datasets.simulated_country().query("year in (2010, 2020)")
    >>> censuses.oldage.cohort_component(open_age=75).history.tolist()
    [0.0, 0.0, 10.0, 10.0]
    """
    job = _job(_component, open_age, law, anchor, structure, interval)
    return run_estimator(
        self, "cohort_component", job, interval, by, errors, altered=is_altered(law, anchor)
    )


def _job(
    estimate: Callable[..., Result],
    open_age: int | None,
    law: str,
    anchor: str,
    structure: bool,
    interval: float | None,
) -> Job:
    if not isinstance(structure, bool | np.bool_):
        raise OldAgeError(f"structure={structure!r} must be True or False.")
    if structure and interval is not None:
        raise OldAgeError("interval= is for ex, not for the age structure. Leave out one of them.")
    kernel = kernel_with(
        partial(estimate, steady=anchor == "smooth", structure=structure), law, anchor
    )
    return Job(kernel, open_age, along="year", series_per_block=SERIES_PER_BLOCK)


def _backward(block: Block, setup: Setup, *, steady: bool, structure: bool) -> Result:
    return _along_years(block, setup, backward_step, steady, structure)


def _component(block: Block, setup: Setup, *, steady: bool, structure: bool) -> Result:
    if not block.has_history:
        raise OldAgeError(
            "'cohort_component' needs two or more dates, and no population has them. Use "
            "'backward_projection' for one date; or, if a column such as a source splits the "
            "years of one population, name the real keys with by=."
        )
    return _along_years(block, setup, component_step, steady, structure)


def _along_years(
    block: Block, setup: Setup, step: Stepper, steady: bool, structure: bool
) -> Result:
    below = below_of(block, WINDOW, unheap=True)
    status = st.first(setup.status, below.status)
    # A table without years has one date, whatever its time.
    year = np.nan_to_num(block.year).reshape(-1, block.shape[-1])
    found = follow(
        step, setup.model, year, setup.group, below, status, steady=steady, by_age=structure
    )
    flat = {"ex_open" if structure else "ex": found.ex, "slope": found.slope}
    flat |= (
        {"cohort_growth": found.trend}
        if step is backward_step
        else {"adjustment": found.adjustment}
    )
    flat["history"] = found.history
    values = {
        name: value.reshape(block.shape) for name, value in {**flat, "heaped": below.heaped}.items()
    }
    status = found.status.reshape(block.shape)
    if found.people is None or found.mx is None:
        return Result(status, values)
    ages = block.open_age + np.arange(setup.model.steps.size)
    exposure, mx = (array.reshape(*block.shape, -1) for array in (found.people, found.mx))
    counts = {"deaths": exposure * mx, "exposure": exposure, "mx": mx}
    return Result(status, values, ages, grid_columns(widths_of(ages)) | counts)
