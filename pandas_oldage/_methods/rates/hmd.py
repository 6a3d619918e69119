"""The Human Mortality Database's smoothing of the oldest ages."""

from functools import partial

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, Result, grid_columns
from ..._numerics import status as st
from ..._numerics.arrays import TOTAL, widths_of
from ..._numerics.coherence import between, sexes_of, smooth_female_share
from ..._numerics.curve import FALLING, close_at, curve_rates, top_age
from ..._numerics.laws import Kannisto
from ..._numerics.line_fit import fit_line
from ..._numerics.plausibility import implausible_rates
from ..._numerics.quiet import quiet
from ..._numerics.thin_top import closed_rates_status
from ..._wording import call, option
from ..base import R, Runner
from ..options import check_age
from ..records import record

_START, _LATEST, _FEW_DEATHS, _HMD_TOP = 80, 95, 100, 110
NO_FIT = st.reason("too few deaths from age 80 on")


@record(
    origin="as published",
    needs="counts in single ages from 80 to at least 84",
    columns="extrapolated mx slope",
    citation="Wilmoth et al., Methods Protocol for the Human Mortality Database",
)
def hmd_smooth(self: Runner[R], *, max_age: int = 110, by: By = None, errors: Errors = "warn") -> R:
    """Death rates smoothed at the oldest ages as in the HMD Methods Protocol, as published.

    A Kannisto curve is fitted to ages 80 and over by Poisson likelihood. It replaces the
    observed rates from the lowest age from 80 to 95 at which either sex has at most 100
    deaths, or else from 95. The rates of the total are then the mean of the two sexes' curves,
    weighted by their smoothed shares of the exposure. Keep both sexes in the table to get HMD's
    own figures: without them, a total is fitted as if it were one sex. An open group below 110 is
    left out of the fit. This needs counts in single ages, and trusts the reported ages.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, `mx`, `extrapolated`
    (true where the rate is the fitted one), `slope` (empty for a total that is made from the
    sexes), `status` and `caution`.
    """
    if check_age("max_age", max_age) < _LATEST:
        raise OldAgeError(f"{option('max_age', max_age)} must be at least {_LATEST}.")
    return self._run(Job(partial(_smooth, max_age=int(max_age)), along="sex"), by, errors)


@quiet
def _smooth(block: Block, *, max_age: int) -> Result:
    old = block.ages >= _START
    if _START not in block.ages or block.open_age < 85 or (block.widths[old][:-1] != 1).any():
        raise OldAgeError(
            f"{call('hmd_smooth')} needs single ages from 80 to at least 84. For other tables use "
            f"{call('constrained_kannisto')}."
        )
    fitted = old & (~block.is_open | (block.open_age >= _HMD_TOP))
    deaths, exposure = block.deaths[..., fitted], block.exposure[..., fitted]
    x = block.ages[fitted] + 0.5 - _START
    level, slope = fit_line(Kannisto, x, deaths, exposure)
    steps = np.arange(top_age(_START, max_age) - _START + 1) + 0.5
    curve = curve_rates(Kannisto, level, slope, steps)
    status = st.first(
        st.flag(np.isnan((deaths + exposure).sum(axis=-1)), st.MISSING),
        st.flag(np.isnan(slope), NO_FIT),
        st.flag(slope < 0, FALLING),
    )

    female, male = sexes_of(np.where((status == st.OK)[..., None], curve, np.nan), block.sex)
    share = smooth_female_share(x, *sexes_of(exposure, block.sex), steps)
    mixed = (block.sex == TOTAL) & np.isfinite(female + male + share).all(axis=-1)
    mixed &= status != st.MISSING
    curve = np.where(mixed[..., None], between(female, male, share), curve)
    slope, status = np.where(mixed, np.nan, slope), np.where(mixed, st.OK, status)
    curve = close_at(curve, max_age - _START + 1)

    latest = min(_LATEST, block.open_age)
    few = block.deaths[..., old & (block.ages < latest)] <= _FEW_DEATHS
    own = _START + np.where(few.any(axis=-1), few.argmax(axis=-1), latest - _START)
    shared = np.where(block.sex == TOTAL, latest, own).min(axis=-1, keepdims=True)
    ages = np.append(block.ages[~old], np.arange(_START, max_age + 1))
    replaced = ages >= np.minimum(own, shared)[..., None]

    size = int((block.ages < latest).sum())
    mx = np.concatenate([block.mx[..., ~old], curve], axis=-1)
    np.copyto(mx[..., :size], block.mx[..., :size], where=~replaced[..., :size])
    status = st.first(
        status,
        closed_rates_status(block.deaths[..., :size], block.exposure[..., :size], mx[..., :size]),
    )
    by_age = {**grid_columns(widths_of(ages)), "mx": mx, "extrapolated": replaced}
    return Result(status, {"slope": slope}, ages, by_age, cautions=implausible_rates(ages, mx))
