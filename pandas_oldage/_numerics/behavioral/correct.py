"""From a table's rates to the verdict on exaggeration, and the corrected rates."""

from typing import NamedTuple

import numpy as np

from .. import status as st
from ..arrays import Bools, Floats, Ints, last_true
from ..laws import LinearLaw
from ..life_table import RADIX, person_years
from ..quiet import quiet
from .fit import ExaggerationFit, Fitter
from .model import JUMP, LEVEL, PIVOT, SLOPE, Model, share_of, shift_of
from .noise import smooth_basis
from .search import LOWER, MAX_SHIFT, UPPER
from .steps import Exposures

MIN_DEATHS, MIN_GROUPS = 5.0, 7
MAX_NOISE, MIN_REACH = 0.1, 85  # Beyond these, finding no exaggeration would say nothing.
_OPEN_YEARS, _TOP = 20, 125
_ADULT = 30

TOO_FEW = st.reason("not identified: under 7 closed age groups with 5 deaths or more")
TOO_ROUGH = st.reason("not identified: rates too irregular (heaping, or few deaths)")
TOO_YOUNG = st.reason("not identified: the usable closed age groups end below 85")
NOT_IDENTIFIED = st.reason("not identified: rates look distorted, but fix no share and shift")
NO_LAW = st.reason("the rates do not rise with age as the law does")


class Correction(NamedTuple):
    """By population. `mx` and `fitted` cover the ages from the start age on, with the open one."""

    mx: Floats
    fitted: Floats
    a: Floats
    b: Floats
    onset_age: Floats
    share: Floats
    shift: Floats
    evidence: Floats
    growth: Floats
    exaggerated: Bools
    with_exposures: Bools


@quiet
def correct(
    law: type[LinearLaw],
    ages: Ints,
    start: int,
    mx: Floats,
    exposure: Floats | None,
    growth: Floats | None,
    min_evidence: float,
    status: st.Status,
) -> tuple[Correction, st.Status]:
    """Fit the closed groups from position `start` on, of the populations whose `status` is OK.

    Arrays have the shape (population, age). Without `growth`, it is read from the exposures.
    """
    model, window = Model(law, ages[start:]), np.s_[:, start:-1]
    people = _stationary(ages[start:], mx[window]) if exposure is None else exposure[window]
    deaths = _expected_deaths(mx[window], people)
    used = (deaths >= MIN_DEATHS) & (mx[window] > 0) & np.isfinite(mx[window])
    status = st.first(status, st.flag(used.sum(axis=-1) < MIN_GROUPS, TOO_FEW))
    rows, size = np.flatnonzero(status == st.OK), len(mx)
    by_age = np.full((2, *mx[:, start:].shape), np.nan)
    whole = Correction(*by_age, *np.full((7, size), np.nan), *np.zeros((2, size), bool))
    if not rows.size:
        return whole, status

    mx, people, deaths, used = mx[rows], people[rows], deaths[rows], used[rows]
    growth = _cohort_growth(model, mx[window], people, used) if growth is None else growth[rows]
    steps = None if exposure is None else _exposures(law, ages, start, mx, exposure[rows], growth)
    fitter = Fitter(model, mx[window], deaths, used, growth)
    plain = fitter.without_exaggeration()
    distorted, evidence = fitter.with_exaggeration(plain, steps)
    evidence = np.maximum(evidence, 0.0)
    exaggerated = evidence >= min_evidence
    fit = distorted.where(exaggerated, plain)

    line = fit.parameters[:, : SLOPE + 1]
    status[rows] = st.first(
        st.flag(((line <= LOWER[: SLOPE + 1]) | (line >= UPPER[: SLOPE + 1])).any(-1), NO_LAW),
        st.flag(np.isnan(evidence), st.NOT_CONVERGED),
        st.flag(exaggerated & ~fit.identified, NOT_IDENTIFIED),
        st.flag(~exaggerated & (fit.rough * fitter.noise.least > MAX_NOISE), TOO_ROUGH),
        st.flag(~exaggerated & (model.edges[last_true(used) + 1] < MIN_REACH), TOO_YOUNG),
    )
    true, reported_open = _curves(model, fit, growth)
    jump = np.where(exaggerated, fit.parameters[:, JUMP], np.nan)
    shift = np.where(exaggerated, shift_of(fit.parameters), np.nan)
    part = Correction(
        mx=np.where(np.append(model.edges[1:], np.inf) > jump[:, None], true, mx[:, start:]),
        fitted=np.column_stack([fit.fitted, reported_open]),
        a=law.inverse_link(line[:, LEVEL] + line[:, SLOPE] * (ages[start] - PIVOT)),
        b=line[:, SLOPE],
        onset_age=np.where(exaggerated & fit.onset_known, fit.onset_age, np.nan),
        share=share_of(fit.parameters),
        shift=shift,
        evidence=evidence,
        growth=growth,
        exaggerated=exaggerated,
        with_exposures=fit.with_exposures,
    )
    for target, values in zip(whole, part, strict=True):
        target[rows] = values
    return whole, status


def _stationary(edges: Ints, mx: Floats) -> Floats:
    """Stand-in exposures for rates alone. They only set the relative weights of the ages."""
    hazard = np.nan_to_num(mx) * np.diff(edges)
    people: Floats = RADIX * np.diff(edges) * np.exp(hazard / 2 - hazard.cumsum(axis=-1))
    return people


def _expected_deaths(mx: Floats, exposure: Floats) -> Floats:
    """Deaths at the mean rate of each group and its neighbours: weights free of its own luck."""
    from scipy.ndimage import convolve1d

    known = np.isfinite(mx * exposure)
    counts = np.where(known, [mx * exposure, exposure], 0.0)
    deaths, people = convolve1d(counts, np.ones(3), mode="nearest")
    expected: Floats = exposure * deaths / people
    return expected


def _cohort_growth(model: Model, mx: Floats, exposure: Floats, used: Bools) -> Floats:
    """The growth rate that the age structure implies. Exaggeration leaves it alone (eq. 10)."""
    widths = np.diff(model.edges)
    hazard = mx * widths / 2
    at_middle = np.where(used, exposure / widths * hazard / np.sinh(hazard), np.nan)
    growth = -(np.diff(np.log(at_middle)) + hazard[:, 1:] + hazard[:, :-1]) / np.diff(model.middles)
    # The weighted median passes over the two steps, and over the thin top ages.
    order = growth.argsort(axis=-1)
    weight = np.take_along_axis(np.where(np.isnan(growth), 0, np.sqrt(at_middle[:, 1:])), order, -1)
    middle = (weight.cumsum(axis=-1) >= weight.sum(axis=-1, keepdims=True) / 2).argmax(axis=-1)
    rows = np.arange(len(mx))
    median: Floats = np.nan_to_num(growth[rows, order[rows, middle]])
    return median


def _exposures(
    law: type[LinearLaw], ages: Ints, start: int, mx: Floats, exposure: Floats, growth: Floats
) -> Exposures | None:
    """The single-age exposures as far down as an onset may lie; None if ages are grouped."""
    grouped = np.flatnonzero(np.diff(ages) > 1).max(initial=-1)
    if grouped >= start:
        return None
    lowest = int(np.searchsorted(ages, max(ages[start] - MAX_SHIFT, _ADULT)))
    first = min(max(grouped + 1, lowest), start)
    rates, people = mx[:, first:-1], exposure[:, first:-1]
    used = np.isfinite(rates) & (people >= MIN_DEATHS)
    return Exposures(Model(law, ages[first:]), ages.size - 1 - start, people, rates, used, growth)


def _curves(model: Model, fit: ExaggerationFit, growth: Floats) -> tuple[Floats, Floats]:
    """The true rates, with 1/e in the open group, and the rate that this group would report."""
    open_age = int(model.edges[-1])
    full = Model(model.law, np.append(model.edges, max(_TOP, open_age + _OPEN_YEARS)))
    people, rate = full.stable(fit.parameters, growth, full.singles)
    departure = np.exp(fit.departure @ smooth_basis(full.singles).T)
    true = full.pool(people * rate * departure) / full.pool(people)
    above = full.singles > open_age
    true[:, -1] = 1 / person_years((rate * departure)[:, above]).sum(axis=-1)

    mix = full.mix(fit.parameters, growth)
    younger = smooth_basis(full.singles - shift_of(fit.parameters)[:, None])
    mix = mix._replace(
        honest_rate=mix.honest_rate * departure,
        shifted_rate=mix.shifted_rate * np.exp(younger @ fit.departure[..., None])[..., 0],
    )
    return true, full.reported_rates(mix)[:, -1]
