"""The two models that follow cohorts along the year axis."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...._errors import OldAgeError
from ...._labels.jobs.block import Block
from ...._labels.jobs.job import By, Errors, Job, Result, grid_columns
from ...._numerics import status as st
from ...._numerics.arrays import Floats, widths_of
from ...._numerics.cohorts import WINDOW, Series, Stepper, backward_step, component_step, follow
from ...._numerics.intercensal import SHORTEST_GAP, Censuses, follow_censuses
from ...._numerics.threshold import ages_below
from ...._wording import call, option
from ...base import R, Runner
from ...inputs import SMOOTH_ANCHOR, AnchorName, LawName, below_of, census_gap
from ...records import record
from ..base import run_estimator
from ..registry import COLUMNS, estimator
from ..situations import CENSUSES, SERIES, Situation
from .kernel import Setup, is_altered, kernel_with

# Each step along the years has a fixed cost, which more series in a block can share.
SERIES_PER_BLOCK = 1024
NO_CENSUSES = st.reason(
    f"needs censuses {SHORTEST_GAP} to {WINDOW} years apart, and the ages between"
)
_COLUMNS = f"{COLUMNS} slope history heaped ex_open deaths exposure mx"


@estimator(uses="history", best_for=(Situation.ONE_DATE, Situation.ONE_DATE_GROUPED))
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
    survival. It needs deaths and exposures.

    Returns
    -------
    `ex`, `slope`, `history` and `heaped` as for `cohort_component`, and `cohort_growth`, the
    yearly trend found in the sizes of the cohorts above the open age.
    """
    job = _job(_backward, open_age, law, anchor, structure, interval)
    return run_estimator(
        self, "backward_projection", job, interval, by, errors, altered=is_altered(law, anchor)
    )


@estimator(uses="history or censuses", best_for=(*SERIES, *CENSUSES))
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

    After Ediev ("Six new models", eqs. 10-13). The cohorts of the last date are survived to this
    one, and the slope of a curve `m(x)` is solved so that they have the open group's death rate.
    The call nearest to the paper's has `anchor="observed"`, on annual data by single age. The
    default anchor is ours, and is also averaged with those of the years just before. So are the
    start of a series, and the treatment of gaps, censuses, age groups and heaping.

    It needs deaths and exposures at two or more dates, up to 20 years apart, in any age
    groups. A series starts from `backward_projection`, whose error fades over about 20 years.
    A date that fails is passed over. With the result of `from_censuses`, it follows the cohorts
    from one census to the next, and the estimate is for the years between them.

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
        raise OldAgeError(f"{option('structure', structure)} must be True or False.")
    if structure and interval is not None:
        raise OldAgeError(
            f"{option('interval')} is for ex, not for the age structure. Leave out one of them."
        )
    kernel = kernel_with(
        partial(estimate, steady=anchor == "smooth", structure=structure), law, anchor
    )
    return Job(kernel, open_age, along="year", series_per_block=SERIES_PER_BLOCK)


def _backward(block: Block, setup: Setup, *, steady: bool, structure: bool) -> Result:
    found = _along_years(block, setup, backward_step, steady, structure)
    return _result(block, setup, found, structure, cohort_growth=found.trend)


def _component(block: Block, setup: Setup, *, steady: bool, structure: bool) -> Result:
    if not block.has_history and not {"growth_rate", "growth_span"} <= block.columns.keys():
        raise OldAgeError(
            "'cohort_component' needs two or more dates, and no population has them. Use "
            f"'backward_projection' for one date, and {call('from_censuses')} for two censuses; "
            "or, if a column such as a source splits the years of one population, name the real "
            f"keys with {option('by')}."
        )
    gap = census_gap(block).ravel()
    censuses = ~np.isnan(gap)
    others = st.flag(censuses | (not block.has_history), NO_CENSUSES)
    series = setup._replace(status=st.first(setup.status, others))
    found = _along_years(block, series, component_step, steady, structure)
    if censuses.any():
        between = _between_censuses(block, setup, gap)
        for column, new in zip(found, between, strict=True):
            if column is not None and new is not None:
                column[censuses] = new[censuses]
    return _result(block, setup, found, structure, adjustment=found.adjustment)


def _years(block: Block) -> Floats:
    """The years by series and date. Without history, each date is a series of its own."""
    return np.nan_to_num(block.year).reshape(-1, block.shape[-1] if block.has_history else 1)


def _along_years(
    block: Block, setup: Setup, step: Stepper, steady: bool, structure: bool
) -> Series:
    below = below_of(block, WINDOW, True)
    status = st.first(setup.status, below.status)
    return follow(
        step,
        setup.model,
        _years(block),
        setup.group,
        below,
        status,
        steady=steady,
        by_age=structure,
    )


def _between_censuses(block: Block, setup: Setup, gap: Floats) -> Series:
    deaths, exposure, growth = (
        block.columns[name].reshape(gap.size, -1) for name in ("deaths", "exposure", "growth_rate")
    )
    change = np.exp(growth * gap[:, None] / 2)
    # Deaths are scaled along, so that the first census comes with the rates of the interval.
    below = ages_below(block.ages, deaths / change, exposure / change, WINDOW, unheap=True)
    censuses = Censuses(
        below, exposure[:, -1] / change[:, -1], exposure[:, -1] * change[:, -1], gap
    )
    status = st.first(setup.status, st.flag(np.isnan(gap), NO_CENSUSES), below.status)
    return follow_censuses(setup.model, _years(block), setup.group, censuses, status)


def _result(block: Block, setup: Setup, found: Series, structure: bool, **more: Floats) -> Result:
    flat = {"ex_open" if structure else "ex": found.ex, "slope": found.slope, **more}
    heaped = below_of(block, WINDOW, True).heaped
    values = {
        name: value.reshape(block.shape)
        for name, value in {**flat, "history": found.history, "heaped": heaped}.items()
    }
    status = found.status.reshape(block.shape)
    if found.people is None or found.mx is None:
        return Result(status, values)
    ages = block.open_age + np.arange(setup.model.steps.size)
    exposure, mx = (array.reshape(*block.shape, -1) for array in (found.people, found.mx))
    counts = {"deaths": exposure * mx, "exposure": exposure, "mx": mx}
    return Result(status, values, ages, grid_columns(widths_of(ages)) | counts)
