"""Maximum likelihood for the frailty family. Each fit starts from the laws nested in it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import status as st
from ..arrays import Bools, Floats, Ints
from ..laws import (
    AalenHougaard,
    AalenHougaardLimit,
    GammaGompertz,
    Gompertz,
    Kannisto,
    Law,
    LinearLaw,
)
from ..laws.hazard import Hazard
from ..quiet import quiet
from .ascent import Local, Model, maximise, restrict
from .coordinates import MAX_B, MAX_C, Coordinates
from .likelihood import Sample
from .linear_fit import fit_linear

TOO_FEW_AGES = st.reason("too few ages with deaths for this law; try a lower start_age")
NOT_RISING = st.reason("mortality does not rise with age")
NO_MAXIMUM = st.reason("the likelihood has no maximum; try a lower start_age")

PARAMETERS = ("a", "b", "alpha", "delta", "makeham")
_SHAPE_LIMITS = ("delta -> 0", "alpha -> infinity", "b -> infinity", "a -> infinity")
LIMITS = ("none", *_SHAPE_LIMITS, "makeham -> 0", *(f"{x}, makeham -> 0" for x in _SHAPE_LIMITS))
_NONE, _NO_FRAILTY, _POISSON, _JUMP, _SPIKE, _NO_MAKEHAM = range(6)
# Past these the likelihood is so flat that the fit cannot be told from the limit.
_LARGE_B, _LARGE_C = 5.0, 1e4
_TIE = 1e-7

_NESTED: dict[type[Law], tuple[type[Law], ...]] = {
    GammaGompertz: (Gompertz, Kannisto),
    AalenHougaardLimit: (Gompertz,),
    AalenHougaard: (Gompertz, AalenHougaardLimit, GammaGompertz),
}
# Further starts, as (b less the central slope, c), with those at a limit first. The widest
# likelihood often has several peaks: log rates bend down if c < 1 and up if c > 1, and the bend
# is spread over all ages if b is small and confined to the first if b is large.
_STARTS: dict[type[Law], tuple[tuple[float, float], ...]] = {
    GammaGompertz: ((0.3, 0.2), (2.0, 100.0)),
    AalenHougaardLimit: ((0.03, 0.0),),
    AalenHougaard: (
        (MAX_B, 0.3),
        (0.02, MAX_C),
        (0.01, 100.0),
        (0.1, 0.4),
        (0.8, 0.7),
        (0.05, 2.0),
        (1.0, 1.5),
    ),
}


class FamilyFit(NamedTuple):
    """One law's fit to each population. Numbers mean nothing where `status` is a failure."""

    hazard: Hazard
    loglik: Floats
    """Without the sample's constant."""
    errors: Floats
    """Standard errors of `PARAMETERS`, along the last axis."""
    limit: Ints
    """Codes into `LIMITS`."""
    status: st.Status

    @property
    def has_break(self) -> Bools:
        """Whether the hazard has a step or a spike, and so says nothing of younger ages."""
        return np.isin(self.limit % _NO_MAKEHAM, (_JUMP, _SPIKE))


class _Candidate(NamedTuple):
    hazard: Hazard
    loglik: Floats
    converged: Bools


def _best(rivals: list[_Candidate], nested: int) -> _Candidate:
    """The first `nested` rivals are fits of simpler laws. They win a tie, so that a wider law is
    never worse and a limit is reported as exactly that."""
    hazards, heights, settled = zip(*rivals, strict=True)
    loglik = np.column_stack(heights)
    floor = np.maximum(loglik.max(axis=-1) - _TIE, loglik[:, :nested].max(axis=-1))
    best = np.arange(len(loglik)), (loglik >= floor[:, None]).argmax(axis=-1)
    hazard = Hazard(*(np.column_stack(values)[best] for values in zip(*hazards, strict=True)))
    close = loglik >= loglik[best][:, None] - 1e3 * _TIE
    return _Candidate(hazard, loglik[best], (np.column_stack(settled) & close).any(axis=-1))


def count_parameters(law: type[Law], makeham: bool) -> int:
    return len(law._parameters()) + makeham


@quiet
def parameters(law: type[Law], hazard: Hazard) -> Floats:
    """`PARAMETERS` along the last axis. Without frailty, a free `alpha` is not a number."""
    fixed = {Kannisto: 1.0, GammaGompertz: 1.0, AalenHougaardLimit: np.inf}
    alpha = fixed.get(law, np.where(hazard.k == 0, np.nan, hazard.alpha))
    delta = hazard.b if law is Kannisto else hazard.delta
    return np.stack(np.broadcast_arrays(hazard.a, hazard.b, alpha, delta, hazard.makeham), -1)


class Fitter:
    """Fits laws to one sample, each at most once."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self._fits: dict[tuple[type[Law], bool], FamilyFit] = {}

    @quiet
    def fit(self, law: type[Law], makeham: bool = False) -> FamilyFit:
        if (law, makeham) not in self._fits:
            if issubclass(law, LinearLaw) and not makeham:
                fit = self._fit_linear(law)
            else:
                fit = self._search(Coordinates(law, makeham, self.sample.cells.edges[-1]))
            few = np.count_nonzero(self.sample.deaths, axis=-1) < count_parameters(law, makeham)
            status = st.first(st.flag(few, TOO_FEW_AGES), fit.status)
            self._fits[law, makeham] = fit._replace(status=status)
        return self._fits[law, makeham]

    def _fit_linear(self, law: type[LinearLaw]) -> FamilyFit:
        a, b, covariance, loglik = fit_linear(law, self.sample)
        zero = np.zeros(a.shape)
        k = a if law is Kannisto else zero
        errors = np.full((a.size, len(PARAMETERS)), np.nan)
        errors[:, :2] = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))
        if law is Kannisto:
            errors[:, PARAMETERS.index("delta")] = errors[:, 1]
        status = st.first(st.flag(np.isnan(b), NO_MAXIMUM), st.flag(b < 1e-6, NOT_RISING))
        return FamilyFit(Hazard(a, b, k, k, zero), loglik, errors, np.zeros(a.shape, int), status)

    def _model(self, space: Coordinates, members: Ints) -> Model:
        centre, unit = self.sample.centre[members], self.fit(Gompertz).hazard.a[members]

        def model(points: Floats, rows: Ints) -> Floats:
            hazard = space.hazard(points, centre[rows, None], unit[rows, None])
            return self.sample.predict(hazard.select((..., None)))

        return model

    def _starts(self, space: Coordinates, nested: list[FamilyFit]) -> Floats:
        """Points of shape (population, start, coordinate): the nested fits, then the others."""
        base, centre = self.fit(Gompertz), self.sample.centre
        a, b = base.hazard.a, base.hazard.b
        rate = base.hazard.rate(centre)
        starts = [
            np.where(fit.status[:, None] == st.OK, space.point(fit.hazard, centre, a), np.nan)
            for fit in nested
        ]
        for slowing, c in _STARTS.get(space.law, ()):
            starts.append(space.compose(rate, b, slowing, c, 0.0))
        if space.makeham:
            for slowing, c in ((0.0, 0.0), *_STARTS.get(space.law, ())[-4:-2]):
                steeper = b * rate / (rate - 0.7 * a)
                starts.append(space.compose(rate - 0.7 * a, steeper, slowing, c, 0.7))
        return np.where(base.status[:, None, None] == st.OK, np.stack(starts, axis=1), np.nan)

    def _steep_starts(self, space: Coordinates, best: Hazard) -> Floats:
        """The best fit so far if it is steep, and a step after the first ages if nobody died."""
        sample, unit = self.sample, self.fit(Gompertz).hazard.a
        onward = np.where(
            space.is_steep(best)[:, None], space.point(best, sample.centre, unit), np.nan
        )
        first = (sample.deaths > 0).argmax(axis=-1)
        bend = np.where(first > 0, sample.cells.edges[first], np.nan)
        after = sample.person_years * (np.arange(sample.deaths.shape[-1]) >= first[:, None])
        plateau = sample.deaths.sum(axis=-1) / after.sum(axis=-1)
        step = space.compose(plateau, 0 * plateau, _LARGE_B, np.exp(-_LARGE_B * bend), 0.0)
        return np.stack([onward, step], axis=1)

    def _climb(self, space: Coordinates, starts: Floats) -> list[_Candidate]:
        size, count, _ = starts.shape
        members = np.repeat(np.arange(size), count)
        model, sample = self._model(space, members), self.sample.select(members)
        summit = maximise(model, sample, starts.reshape(members.size, -1), space.box)
        unit = self.fit(Gompertz).hazard.a[members]
        hazard = space.hazard(summit.point, sample.centre, unit)
        return [
            _Candidate(hazard.select(rows), summit.loglik[rows], summit.converged[rows])
            for rows in (slice(start, None, count) for start in range(count))
        ]

    def _search(self, space: Coordinates) -> FamilyFit:
        nested = [self.fit(law, space.makeham) for law in _NESTED.get(space.law, ())]
        nested += [self.fit(space.law)] if space.makeham else []
        rivals = [
            _Candidate(x.hazard, np.where(x.status == st.OK, x.loglik, -np.inf), x.status == st.OK)
            for x in nested
        ]
        rivals += self._climb(space, self._starts(space, nested))
        best, steep = _best(rivals, len(nested)), replace(space, steep=True)
        bends = "c" in space.names
        if bends:
            rivals += self._climb(steep, self._steep_starts(steep, best.hazard))
            best = _best(rivals, len(nested))
        status = st.first(self.fit(Gompertz).status, st.flag(~best.converged, st.NOT_CONVERGED))
        limit = _limit(space.law, best.hazard)
        errors = self._errors(space, best.hazard, limit)
        if bends and (rows := space.is_steep(best.hazard)).any():
            errors[rows] = self._errors(steep, best.hazard, limit)[rows]
        limit += _NO_MAKEHAM * (space.makeham & (best.hazard.makeham == 0))
        return FamilyFit(best.hazard, best.loglik, errors, limit, status)

    def _errors(self, space: Coordinates, hazard: Hazard, limit: Ints) -> Floats:
        """From the expected information, with the coordinates at a limit held there."""
        centre, unit = self.sample.centre, self.fit(Gompertz).hazard.a
        point = space.point(hazard, centre, unit)
        everyone = np.arange(len(point))
        local = Local(self._model(space, everyone), self.sample, point, everyone, space.box)
        free = point > space.box.lower
        information = restrict(local.information, free)
        scale = np.sqrt(np.einsum("pii->pi", information))
        values, vectors = np.linalg.eigh(
            restrict(information / (scale[..., None] * scale[:, None]), free)
        )
        shifts = 1e-6 * np.eye(point.shape[-1]) * free[:, None]
        above, below = (
            parameters(space.law, space.hazard(moved, centre[:, None], unit[:, None]))
            for moved in (point[:, None] + shifts, point[:, None] - shifts)
        )
        gradient = (above - below) / 2e-6 / scale[..., None]
        variance = ((vectors.swapaxes(1, 2) @ gradient) ** 2 / values[..., None]).sum(axis=1)
        known: Bools = (limit < _JUMP) & (values[:, 0] > 1e-14)
        known &= np.isfinite(local.information).all(axis=(1, 2))
        return np.where(known[:, None] & (variance > 0), np.sqrt(variance), np.nan)


def _limit(law: type[Law], hazard: Hazard) -> Ints:
    cases = {
        _NO_FRAILTY: (hazard.k == 0) & (law is not Gompertz),
        _POISSON: (hazard.c == 0) & (law is AalenHougaard),
        _JUMP: hazard.b > _LARGE_B,
        _SPIKE: hazard.c > _LARGE_C,
    }
    return np.select(list(cases.values()), list(cases), _NONE)
