"""Maximum likelihood for any law: the frailty family by its own search, others by their formula."""

from typing import NamedTuple

import numpy as np

from .. import status as st
from ..arrays import Bools, Floats, Ints
from ..laws import FAMILY, Law
from ..laws.base import FormulaHazard, Hazards
from ..quiet import quiet
from . import fit as family
from .ascent import Box, Local, maximise, restrict
from .fit import NO_MAXIMUM, NOT_RISING, TOO_FEW_AGES, Fitter, count_parameters
from .likelihood import Sample

_TIE = 1e-6  # Log-likelihoods this close are taken as equal.
_FLAT = 1e-10  # With less information than this, the data do not determine the parameters.


class LawFit(NamedTuple):
    """One law's fit to each population. Numbers mean nothing where `status` is a failure."""

    hazard: Hazards
    values: dict[str, Floats]
    errors: dict[str, Floats]
    """The standard errors of `values`."""
    loglik: Floats
    """Without the sample's constant."""
    limit: Ints
    """Codes into `limits`, which says at which edge of the parameters the optimum lies."""
    limits: tuple[str, ...]
    has_break: Bools
    """Whether the hazard has a step or a spike, and so says nothing of younger ages."""
    status: st.Status


def fit_any_law(fitter: Fitter, law: type[Law], makeham: bool = False) -> LawFit:
    """Fit a law to the fitter's sample, with or without a Makeham term."""
    if law not in FAMILY.values():
        return _fit_formula(fitter.sample, law, makeham)
    fit = fitter.fit(law, makeham)
    names = family.PARAMETERS if makeham else family.PARAMETERS[:-1]
    values = dict(zip(names, family.parameters(law, fit.hazard).T, strict=False))
    errors = dict(zip(names, fit.errors.T, strict=False))
    return LawFit(
        fit.hazard, values, errors, fit.loglik, fit.limit, family.LIMITS, fit.has_break, fit.status
    )


class _Space:
    """Coordinates for the search, which are 0 at the law's defaults.

    A positive parameter is searched by its logarithm. Each coordinate is scaled so that a step of
    1 changes the log rates by about 1.
    """

    def __init__(self, sample: Sample, law: type[Law], makeham: bool) -> None:
        self.sample, self.first = sample, law(start_age=sample.cells.start_age)
        self.names = [*law._parameters(), "makeham"] if makeham else law._parameters()
        size = len(self.names)
        self.is_log = np.isin(self.names, law.positive)
        self.origin = np.array([getattr(self.first, name) for name in self.names])
        self.units = np.where(self.is_log | (self.origin == 0), 1.0, np.abs(self.origin))
        nudged = np.log(self.predict(1e-7 * np.eye(size + 1, size)))
        effect = np.sqrt(np.mean((nudged[:-1] - nudged[-1]) ** 2, axis=-1)) / 1e-7
        self.units /= np.where(effect > 1, effect, 1.0)
        lower = np.where(np.isin(self.names, "makeham"), 0.0, -np.inf)
        self.box = Box(lower, np.full(size, np.inf))

    def values(self, points: Floats) -> Floats:
        steps = points * self.units
        values: Floats = np.where(self.is_log, self.origin * np.exp(steps), self.origin + steps)
        return values

    def hazard(self, values: Floats) -> FormulaHazard:
        named = dict(zip(self.names, np.moveaxis(values, -1, 0), strict=True))
        named.setdefault("makeham", np.zeros(values.shape[:-1]))
        return FormulaHazard(type(self.first), self.first.start_age, named)

    def predict(self, points: Floats, rows: Ints | None = None) -> Floats:
        return self.sample.predict(self.hazard(self.values(points)).select((..., None)))


@quiet
def _fit_formula(sample: Sample, law: type[Law], makeham: bool) -> LawFit:
    space = _Space(sample, law, makeham)
    few = np.count_nonzero(sample.deaths, axis=-1) < count_parameters(law, makeham)
    start = np.where(few[:, None], np.nan, np.zeros(len(space.names)))
    point, loglik, converged = maximise(space.predict, sample, start, space.box)
    values = space.values(point)
    hazard = space.hazard(values)

    # A parameter that cannot be negative is at its limit if the fit is as good with 0 for it.
    at_zero = np.zeros(point.shape, bool)
    for place in np.flatnonzero(space.is_log | np.isfinite(space.box.lower)):
        without = space.hazard(values * (np.arange(len(space.names)) != place))
        height = sample.terms(sample.predict(without.select((..., None)))).sum(axis=-1)
        at_zero[:, place] = height > loglik - _TIE
    limits = tuple(
        ", ".join(f"{name} -> 0" for bit, name in enumerate(space.names) if code >> bit & 1)
        or "none"
        for code in range(2 ** len(space.names))
    )

    local = Local(space.predict, sample, point, np.arange(len(point)), space.box)
    variance, determined = _variances(local.information, ~at_zero)
    errors = np.sqrt(variance) * space.units * np.where(space.is_log, values, 1.0)
    rates = hazard.select((..., None)).rate(sample.cells.middles)
    status = st.first(
        st.flag(few, TOO_FEW_AGES),
        st.flag(~converged, st.NOT_CONVERGED),
        st.flag(~determined, NO_MAXIMUM),
        st.flag((np.diff(rates) < 0).all(axis=-1) & (rates.shape[-1] > 1), NOT_RISING),
    )
    return LawFit(
        hazard,
        dict(zip(space.names, values.T, strict=True)),
        dict(zip(space.names, errors.T, strict=True)),
        loglik,
        at_zero @ 2 ** np.arange(len(space.names)),
        limits,
        np.zeros(len(point), bool),
        status,
    )


def _variances(information: Floats, free: Bools) -> tuple[Floats, Bools]:
    """The variances of the free coordinates, and whether the data determine them all."""
    held = restrict(information, free)
    scale = np.sqrt(np.einsum("pii->pi", held))
    sizes, vectors = np.linalg.eigh(restrict(held / (scale[..., None] * scale[:, None]), free))
    variance = (vectors**2 / sizes[:, None]).sum(axis=-1) / scale**2
    determined = (sizes[:, 0] > _FLAT) & (scale**2 > _FLAT).all(axis=-1)
    return np.where(free, variance, np.nan), determined & np.isfinite(information).all(axis=(1, 2))
