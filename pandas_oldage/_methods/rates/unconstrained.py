"""Conventional extrapolation: a law fitted below the open age and continued."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, Result
from ..._numerics import status as st
from ..._numerics.anchor import NO_ANCHOR, middles, window_below, window_status
from ..._numerics.arrays import FEMALE, MALE, TOTAL, Floats
from ..._numerics.curve import FALLING, Curve, curve_rates, top_age
from ..._numerics.frailty.any_law import fit_any_law
from ..._numerics.frailty.fit import Fitter, count_parameters
from ..._numerics.frailty.likelihood import Cells, Poisson
from ..._numerics.laws import LINEAR_LAWS, Law, LinearLaw
from ..._numerics.line_fit import fit_line, fit_lines
from ..._numerics.quiet import quiet
from ..._wording import option
from ..base import R, Runner
from ..frailty.plan import AnyLaw, check_law
from ..frailty.rates import UNDEFINED, falling
from ..options import check_age, check_interval, check_open_age
from ..records import record
from .layout import check_max_age, extended
from .rate_bounds import curve_bounds

WINDOW = 20
NEEDS_BOTH_SEXES = st.reason("a coherent fit needs usable data for females and males")
TURNS_DOWN = st.reason("the fitted rate falls below its start; try another law")
NO_FIT = st.reason("the law has no best fit; try a wider window or a simpler law")


@record(
    origin="as published",
    needs="counts or death rates below the open age",
    columns="extrapolated law mx mx_lower mx_upper open_age slope start_age",
    citation="Thatcher et al. 1998",
    departures="This is the conventional method. The window of 20 years and the intervals are our "
    "own. Every law is fitted by Poisson likelihood, whereas Denuit and Goderniaux (2005) use "
    "least squares on the logarithm of the probability of dying.",
)
def extrapolate(
    self: Runner[R],
    *,
    law: AnyLaw = "kannisto",
    open_age: int | None = None,
    window: int = WINDOW,
    coherent: bool = False,
    max_age: int = 110,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Death rates to the oldest ages, from a law fitted below the open age.

    This is the conventional rival of `constrained_kannisto`, and much less accurate: it
    ignores the deaths of the open group. The fit is by Poisson likelihood; rates alone get
    equal exposures. With an explicit `open_age`, the table may end in a closed group.

    Parameters
    ----------
    law
        The law of mortality, by name. In Python, it can also be your own subclass of `laws.Law`.
    window
        The years of age below the open age to fit to, as far as the table has them.
    coherent
        Fit one slope for females and males, as the UN does. Totals keep their own. This is for
        the laws of Kannisto and Gompertz, which have one slope.
    interval
        A level such as 0.95, which adds `mx_lower` and `mx_upper`. It is measured for the laws
        of Kannisto and Gompertz, with the default window.

    Returns
    -------
    The columns of `constrained_kannisto`, with `law` and `start_age`, the first age fitted,
    in place of the constraint. For Kannisto and Gompertz, `slope` is the parameter `b`. For
    other laws it is the yearly rise of the log rate just above the open age.
    """
    chosen = check_law("law", law)
    if check_age("window", window) < 2:
        raise OldAgeError(f"{option('window', window)} must be at least 2 years.")
    if check_interval(interval) is not None and window != WINDOW:
        raise OldAgeError(
            f"{option('interval')} is measured for {option('window', WINDOW)}. Leave out one of "
            "them."
        )
    if chosen not in LINEAR_LAWS.values() and (coherent or interval is not None):
        raise OldAgeError(
            f"{option('coherent' if coherent else 'interval')} is for the laws 'kannisto' and "
            f"'gompertz'. Leave it out to fit '{chosen.name}'."
        )
    kernel = partial(
        _extrapolate,
        law=chosen,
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
    block: Block, law: type[Law], window: int = WINDOW, coherent: bool = False, max_age: int = 110
) -> Curve:
    """The law fitted below the open age, at the single ages from there on."""
    cells = window_below(block.ages, window)
    needed = max(count_parameters(law, False), 2)
    if block.ages.size <= needed:
        raise OldAgeError(
            f"The fit needs {needed} age groups below the open age {block.open_age}, but the table "
            f"starts at age {block.ages[0]}. Add lower ages or raise {option('open_age')}."
        )
    if cells.stop - cells.start < needed:
        raise OldAgeError(
            f"The law '{law.name}' has {needed} parameters, and {option('window', window)} holds "
            "fewer age groups. Widen it."
        )
    deaths, exposure = (counts[..., cells] for counts in block.counts_or_rates())
    status = window_status(block.ages[cells], deaths, exposure)
    steps = np.arange(top_age(block.open_age, max_age) - block.open_age + 1) + 0.5
    if not (issubclass(law, LinearLaw) and law in LINEAR_LAWS.values()):
        curve = _any_curve(law, block, cells, deaths, exposure, steps)
        return curve._replace(status=st.first(status, curve.status))

    x = middles(block.ages)[cells] - block.open_age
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
    mx = curve_rates(law, level, slope, steps)
    return Curve(mx, slope, st.first(status, st.flag(slope <= 0, FALLING)))


def _any_curve(
    law: type[Law], block: Block, cells: slice, deaths: Floats, exposure: Floats, steps: Floats
) -> Curve:
    """A law that is not a line, fitted as by `fit_law`. `steps` count from the open age."""
    ages = block.ages[cells]
    # The search stops by the gain in likelihood, so rates alone need a large exposure.
    size = 1.0 if block.has_counts else 1e6
    counts = (np.where(exposure > 0, np.nan_to_num(x), 0.0) * size for x in (deaths, exposure))
    sample = Poisson(Cells(ages, block.widths[cells], ages[0]), *map(np.ascontiguousarray, counts))
    fit = fit_any_law(Fitter(sample), law)
    mx = fit.hazard.select((..., None)).rate(steps + block.open_age - ages[0])
    slope = np.log(mx[:, 1] / mx[:, 0])
    status = st.first(
        st.flag(fit.status != st.OK, NO_FIT),
        st.flag(slope <= 0, FALLING),
        st.flag(mx[:, -1] < mx[:, 0], TURNS_DOWN),
        st.flag(~np.isfinite(mx).all(axis=-1), UNDEFINED),
    )
    return Curve(mx, slope, status)


def _extrapolate(
    block: Block,
    *,
    law: type[Law],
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
    result = extended(block, curve.mx, max_age, curve.status, values, interval)
    assert result.cautions is not None
    return replace(result, cautions=result.cautions | falling(curve.mx))
