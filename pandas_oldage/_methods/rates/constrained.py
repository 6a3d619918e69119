"""Extrapolation constrained to a life expectancy at the open age."""

from dataclasses import replace

import numpy as np

from ..._errors import check_choice
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, PerPopulation, Result
from ..._numerics import status as st
from ..._numerics.curve import constrain, steps_from
from ..._numerics.laws import LINEAR_LAWS, Kannisto
from ..._numerics.life_table import person_years
from ..._numerics.quiet import quiet
from ..base import R, Runner
from ..ex_option import ex_job, with_kernel
from ..inputs import ANCHORS, SMOOTH_ANCHOR, AnchorName, anchor_of
from ..options import check_age
from ..records import record
from .coherent import agree, labelled_as_built, with_sexes
from .flexible import learned_offset
from .layout import check_max_age, extended
from .rate_bounds import curve_bounds

_NUDGE = 1e-5
_NEEDS = "counts or death rates at one date, with two age groups below the open age"
_COLUMNS = "ex_open extrapolated method mx mx_lower mx_upper open_age slope"
_DEPARTURES = (
    "The curve and its constraint are the paper's, but two defaults are our own. Life expectancy "
    "at the open age comes from the most accurate estimator that the data allow, usually our "
    "`calibrated`, where the paper uses Horiuchi and Coale's or Mitra's. "
) + SMOOTH_ANCHOR
_AS_PUBLISHED = 'ex="horiuchi_coale", anchor="observed"'


@record(
    origin="as published",
    needs=_NEEDS,
    columns=_COLUMNS,
    citation="Ediev 2016, eq. 6",
    departures=_DEPARTURES,
    as_published=_AS_PUBLISHED,
)
def constrained_kannisto(
    self: Runner[R],
    *,
    open_age: int | None = None,
    ex: "str | PerPopulation" = "auto",
    growth_rate: "PerPopulation | None" = None,
    anchor: AnchorName = "smooth",
    coherent: bool = False,
    max_age: int = 110,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Death rates to the oldest ages, on a Kannisto curve that gives a chosen `e(a)`.

    The curve passes through the rate just below the open age, and its slope is solved so that
    the life table of the result gives `ex`. It works from rates alone if `ex` does.

    The curve and the constraint are Ediev's (2016, eq. 6), but the default estimator and the
    default anchor are our own. The paper's method is `ex="horiuchi_coale"` or `ex="mitra"`, with
    `anchor="observed"`.

    Parameters
    ----------
    interval
        A level such as 0.95, which adds `mx_lower` and `mx_upper`.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, `mx`, `extrapolated`,
    `open_age`, `method` and `ex_open` (the source and value of the constraint), `slope`,
    `status` and `caution`. Below the open age the groups and rates are the observed ones; from
    there on the ages are single.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> table = oa.datasets.preston_population()
    >>> rates = table.oldage.constrained_kannisto(open_age=75, ex=8.5)
    >>> rates.oldage.life_table().set_index("age").ex.round(6).loc[75].item()
    8.5
    """
    target = ex_job(ex, open_age, growth_rate, interval)
    job = _job("kannisto", target, anchor, coherent, max_age, interval)
    return self._run(job, by, errors)


@record(
    origin="as published",
    needs=_NEEDS,
    columns=_COLUMNS,
    citation="Ediev 2016, eq. 5",
    departures=_DEPARTURES,
    as_published=_AS_PUBLISHED,
)
def constrained_gompertz(
    self: Runner[R],
    *,
    open_age: int | None = None,
    ex: "str | PerPopulation" = "auto",
    growth_rate: "PerPopulation | None" = None,
    anchor: AnchorName = "smooth",
    coherent: bool = False,
    max_age: int = 110,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Like `constrained_kannisto`, on a Gompertz curve.

    The curve and the constraint are Ediev's (2016, eq. 5), with the same defaults of our own.
    """
    target = ex_job(ex, open_age, growth_rate, interval)
    job = _job("gompertz", target, anchor, coherent, max_age, interval)
    return self._run(job, by, errors)


@record(origin="our own", needs=_NEEDS, columns=f"{_COLUMNS} in_range", ages=(55, 90))
def constrained_flexible(
    self: Runner[R],
    *,
    open_age: int | None = None,
    ex: "str | PerPopulation" = "auto",
    growth_rate: "PerPopulation | None" = None,
    coherent: bool = False,
    max_age: int = 110,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Like `constrained_kannisto`, on a curve that bends as real death rates do; our own.

    The bend is fitted on the Human Mortality Database, for open ages from 55 to 90. It gains
    most where the open age is low. The anchor is the smooth one.

    Returns
    -------
    The columns of `constrained_kannisto`, and `in_range`, which is false for a population
    unlike those of the fit. Its curve then bends less, or is Kannisto's.
    """
    target = ex_job(ex, open_age, growth_rate, interval)
    job = _job("flexible", target, "smooth", coherent, max_age, interval)
    return self._run(job, by, errors)


def _job(
    form: str, target: Job, anchor: str, coherent: bool, max_age: int, level: float | None
) -> Job:
    check_choice("anchor", anchor, ANCHORS)
    return with_kernel(
        with_sexes(target) if coherent else target,
        _constrained,
        form=form,
        anchor=anchor,
        coherent=coherent,
        max_age=check_age("max_age", max_age),
        level=level,
    )


@quiet
def _constrained(
    block: Block,
    estimate: Result,
    *,
    form: str,
    anchor: str,
    coherent: bool,
    max_age: int,
    level: float | None,
) -> Result:
    check_max_age(block, max_age)
    start, ex = anchor_of(block, anchor), estimate.values["ex"]
    law, steps = LINEAR_LAWS.get(form, Kannisto), steps_from(start, block.open_age, max_age)
    offset, weight = learned_offset(block, start, steps, ex) if form == "flexible" else (None, None)
    curve = constrain(law, start.rate, steps, ex, offset)
    mx, status = curve.mx, st.first(start.status, estimate.status, curve.status)
    values = {
        "open_age": block.open_age,
        "method": estimate.values["method"],
        "ex_open": ex,
        "slope": curve.slope,
    }
    if weight is not None:
        values["in_range"] = weight == 1
    if coherent:
        mx, built, crossing = agree(block, curve._replace(status=status), law)
        values["method"] = labelled_as_built(values["method"], built)
        values["ex_open"] = np.where(built, person_years(mx).sum(axis=-1), ex)
        values["slope"] = np.where(built, np.nan, curve.slope)
        if level is None:  # A total's bounds need its own estimate.
            status = np.where(built, st.OK, status)
    interval = None
    if level is not None:
        # The curve at a bound of ex may not exist, but how the rates answer to ex always does.
        steeper = constrain(law, start.rate, steps, ex * np.exp(-_NUDGE), offset)
        response = np.log(steeper.mx / curve.mx) / _NUDGE
        down, up = (
            response * np.log(estimate.values[bound] / ex)[..., None]
            for bound in ("ex_upper", "ex_lower")
        )
        name, observed = f"constrained_{form}", anchor == "observed"
        bounds = curve_bounds(block, name, mx, level, observed_anchor=observed, from_ex=(down, up))
        interval = (level, *bounds)
    result = extended(block, mx, max_age, status, values, interval)
    if not coherent:
        return result
    assert result.cautions is not None
    return replace(result, cautions=result.cautions | crossing)
