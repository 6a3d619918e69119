"""Conventional extrapolation: a law fitted below the open age and continued."""

from functools import partial

import numpy as np

from ..._errors import OldAgeError, check_choice
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, Result
from ..._numerics import status as st
from ..._numerics.anchor import NO_ANCHOR, middles, window_below, window_status
from ..._numerics.arrays import FEMALE, MALE, TOTAL
from ..._numerics.curve import FALLING, Curve, curve_rates, top_age
from ..._numerics.laws import LINEAR_LAWS, LinearLaw
from ..._numerics.line_fit import fit_line, fit_lines
from ..._numerics.quiet import quiet
from ..base import R, Runner
from ..inputs import LawName
from ..options import check_age, check_interval, check_open_age
from ..records import record
from .layout import check_max_age, extended
from .rate_bounds import curve_bounds

WINDOW = 20
NEEDS_BOTH_SEXES = st.reason("a coherent fit needs usable data for females and males")


@record(
    origin="as published",
    needs="",
    columns="extrapolated law mx mx_lower mx_upper open_age slope start_age",
)
def extrapolate(
    self: Runner[R],
    *,
    law: LawName = "kannisto",
    open_age: int | None = None,
    window: int = WINDOW,
    coherent: bool = False,
    max_age: int = 110,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Death rates to the oldest ages, from a law fitted below the open age, as published.

    This is the conventional rival of `constrained_kannisto`, and much less accurate: it
    ignores the deaths of the open group. The fit is by Poisson likelihood; rates alone get
    equal exposures. With an explicit `open_age`, the table may end in a closed group.

    Parameters
    ----------
    law
        `"kannisto"` or `"gompertz"`.
    window
        The years of age below the open age to fit to, as far as the table has them.
    coherent
        Fit one slope for females and males, as the UN does. Totals keep their own.
    interval
        A level such as 0.95, which adds `mx_lower` and `mx_upper`. It needs the default window.

    Returns
    -------
    The columns of `constrained_kannisto`, with `law` and `start_age`, the first age fitted,
    in place of the constraint.
    """
    check_choice("law", law, LINEAR_LAWS)
    if check_age("window", window) < 2:
        raise OldAgeError(f"window={window!r} must be at least 2 years.")
    if check_interval(interval) is not None and window != WINDOW:
        raise OldAgeError(f"interval= is measured for window={WINDOW}. Leave out one of them.")
    kernel = partial(
        _extrapolate,
        law=LINEAR_LAWS[law],
        window=int(window),
        coherent=coherent,
        max_age=check_age("max_age", max_age),
        level=interval,
    )
    job = Job(
        kernel,
        check_open_age(open_age),
        along="sex" if coherent else None,
        allow_closed=open_age is not None,
    )
    return self._run(job, by, errors)


@quiet
def fitted_curve(
    block: Block,
    law: type[LinearLaw],
    window: int = WINDOW,
    coherent: bool = False,
    max_age: int = 110,
) -> Curve:
    """The law fitted below the open age, at the single ages from there on."""
    if block.ages.size < 3:
        raise OldAgeError(
            f"The fit needs two age groups below the open age {block.open_age}, but the table "
            f"starts at age {block.ages[0]}. Add lower ages or raise open_age."
        )
    cells = window_below(block.ages, window)
    x = middles(block.ages)[cells] - block.open_age
    deaths, exposure = (counts[..., cells] for counts in block.counts_or_rates())
    status = window_status(block.ages[cells], deaths, exposure)
    level, slope = fit_line(law, x, deaths, exposure)
    status = st.first(status, st.flag(np.isnan(slope), NO_ANCHOR))
    if coherent:
        paired = block.sex != TOTAL
        usable = paired & (status == st.OK)
        both = np.all(
            [(usable & (block.sex == s)).any(-1, keepdims=True) for s in (FEMALE, MALE)], 0
        )
        joint = fit_lines(
            law, x, *(np.where(usable[..., None], a, 0.0) for a in (deaths, exposure))
        )
        level = np.where(paired, joint.level, level)
        slope = np.where(paired, joint.slope[..., None], slope)
        status = st.first(status, st.flag(~both | np.isnan(slope), NEEDS_BOTH_SEXES))
    steps = np.arange(top_age(block.open_age, max_age) - block.open_age + 1) + 0.5
    mx = curve_rates(law, level, slope, steps)
    return Curve(mx, slope, st.first(status, st.flag(slope <= 0, FALLING)))


def _extrapolate(
    block: Block,
    *,
    law: type[LinearLaw],
    window: int,
    coherent: bool,
    max_age: int,
    level: float | None,
) -> Result:
    check_max_age(block, max_age)
    curve = fitted_curve(block, law, window, coherent, max_age)
    values = {
        "open_age": block.open_age,
        "law": law.name,
        "start_age": block.ages[window_below(block.ages, window)][0],
        "slope": curve.slope,
    }
    interval = None if level is None else (level, *curve_bounds(block, law.name, curve.mx, level))
    return extended(block, curve.mx, max_age, curve.status, values, interval)
