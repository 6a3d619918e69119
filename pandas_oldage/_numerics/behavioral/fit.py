"""Fitting the behavioral model, and weighing it against a law without exaggeration."""

from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, last_true
from ..laws import LINEAR_LAWS, Kannisto
from .descent import Misfit, Solution, standard_errors
from .model import JUMP, LOG_ODDS, LOG_SHIFT, Mix, Model, share_of, shift_of
from .noise import Noise, smooth_basis
from .search import LOWER, UPPER, Sample, fit_law, fit_rates, rates_misfit, sweep
from .steps import ONSET, Exposures

_MIN_ROUGH = 0.3  # Keeps the search well conditioned on data without noise.
_MAX_ERROR = {LOG_ODDS: 1.0, LOG_SHIFT: 0.5}
_ONSET_YEARS, _CLEAR = 5.0, 3.84  # The 95% point of chi-squared.
_VISIBLE_SHARE = 0.03  # The steps of a smaller share are lost among those of uneven cohorts.
_NOISE_FREE = 0.1  # No real population is this much cleaner than usual.


class ExaggerationFit(NamedTuple):
    """One account of each population's rates."""

    parameters: Floats
    departure: Floats
    """The true log rates less the law's, as weights of `smooth_basis`."""
    fitted: Floats
    """The rates that would be reported, in the closed groups."""
    deviance: Floats
    rough: Floats
    smooth: Floats
    """The two parts of the noise, as multiples of the usual."""
    identified: Bools
    onset_known: Bools
    with_exposures: Bools

    @property
    def onset_age(self) -> Floats:
        return self.parameters[:, JUMP] - shift_of(self.parameters)

    def where(self, keep: Bools, other: "ExaggerationFit") -> "ExaggerationFit":
        """This fit for the populations in `keep`, and the other for the rest."""
        fields = [np.where(keep, a.T, b.T).T for a, b in zip(self, other, strict=True)]
        return ExaggerationFit(*fields)


class Fitter:
    """Fits to the rates of closed groups, of which those `used` are positive."""

    def __init__(
        self, model: Model, rates: Floats, deaths: Floats, used: Bools, growth: Floats
    ) -> None:
        self._model, self._growth, self._used = model, growth, used
        self._log_rates = np.log(np.where(used, rates, 1.0))
        self.noise = Noise(model.edges, deaths, used)
        self._rough: Floats = np.ones(len(rates))
        self._rough = self._plain(Model(Kannisto, model.edges)).rough

    def _sample(self, rough: Floats) -> Sample:
        whitener = self.noise.whitener(np.maximum(rough, _MIN_ROUGH), np.ones_like(rough))
        return Sample(self._log_rates, self._growth, whitener)

    def _sample_as_judged(self, fit: ExaggerationFit) -> Sample:
        return Sample(self._log_rates, self._growth, self.noise.whitener(fit.rough, fit.smooth))

    def _judge(self, parameters: Floats, mix: Mix) -> ExaggerationFit:
        model, shifted_age = self._model, self._model.singles - shift_of(parameters)[:, None]
        # How a smooth departure of the true log rates shows in the reported ones.
        basis = (mix.honest * mix.honest_rate)[..., None] * smooth_basis(model.singles)
        basis += (mix.shifted * mix.shifted_rate)[..., None] * smooth_basis(shifted_age)
        basis = (model.pool(basis.swapaxes(1, 2)) / model.pool(mix.deaths)[:, None]).swapaxes(1, 2)
        rates = model.reported_rates(mix)
        residuals = self._log_rates - np.log(rates)
        verdict = self.noise.judge(residuals)
        departure = self.noise.departure(residuals, basis, verdict)
        fitted = rates * np.exp(basis @ departure[..., None])[..., 0]
        no = np.zeros(len(rates), bool)
        return ExaggerationFit(parameters, departure, fitted, *verdict, no, no, no)

    def _plain(self, model: Model) -> ExaggerationFit:
        parameters = np.zeros((len(self._growth), 5))
        parameters[:, :LOG_ODDS] = fit_law(model, self._sample(self._rough))
        parameters[:, LOG_ODDS] = -np.inf
        return self._judge(parameters, model.mix(parameters, self._growth))

    def without_exaggeration(self) -> ExaggerationFit:
        """The law alone, but with the deviance of the better of the two laws.

        Otherwise Gompertz's law would take the ordinary slowing of mortality for exaggeration.
        """
        fits = {law: self._plain(Model(law, self._model.edges)) for law in LINEAR_LAWS.values()}
        deviance = np.min([fit.deviance for fit in fits.values()], axis=0)
        return fits[self._model.law]._replace(deviance=deviance)

    def with_exaggeration(
        self, plain: ExaggerationFit, exposures: Exposures | None
    ) -> tuple[ExaggerationFit, Floats]:
        """The best fit, and the evidence for it: the fall in deviance from the `plain` one.

        The fit is to the rates alone where that is the more likely, since exposures that were
        smoothed, or come from a life table, have lost their steps.
        """
        model, sample = self._model, self._sample(self._rough)
        last_jump = model.edges[last_true(self._used)] - 1  # It needs two groups to show.
        swept = sweep(model, sample, plain.parameters[:, :LOG_ODDS], last_jump)
        found = fit_rates(model, sample, swept)
        fit = self._judge(found.parameters, model.mix(found.parameters, self._growth))
        rivals: Floats = swept.parameters[..., JUMP] - shift_of(swept.parameters)
        fit = fit._replace(
            identified=_identified(found, rates_misfit(model, self._sample_as_judged(fit))),
            onset_known=_stands_out(fit, rivals, swept.squares, self._rough),
        )
        evidence: Floats = plain.deviance - fit.deviance
        if exposures is None:
            return fit, evidence

        finalists = exposures.fit(self._sample(fit.rough), swept)
        found, rivals = finalists.best(), finalists.parameters[..., ONSET]
        parameters = found.parameters.copy()
        parameters[:, JUMP] = found.parameters[:, ONSET] + shift_of(parameters)
        joint = self._judge(parameters, exposures.mix(found.parameters))
        joint = joint._replace(
            identified=_identified(found, exposures.misfit(self._sample_as_judged(joint))),
            onset_known=_stands_out(joint, rivals, finalists.squares, fit.rough),
            with_exposures=~joint.with_exposures,
        )
        steps, rates = exposures.evidence(found.parameters), plain.deviance - joint.deviance
        # A small wartime cohort also lies between two steps, so steps prove nothing alone. They
        # may double the evidence of the rates, and count against a fit that needs absent ones.
        needed = fit.parameters.copy()
        needed[:, ONSET] = fit.onset_age.round()
        evidence = np.fmax(
            evidence + np.minimum(exposures.evidence(needed), 0), rates + np.minimum(steps, rates)
        )
        return joint.where(joint.deviance - steps < fit.deviance, fit), evidence


def _identified(found: Solution, misfit: Misfit) -> Bools:
    """Whether the search ended inside its bounds, with a usefully precise share and shift."""
    free = found.parameters[:, :JUMP]
    inside = ((free > LOWER[:JUMP] + 1e-4) & (free < UPPER[:JUMP] - 1e-4)).all(axis=-1)
    errors = standard_errors(misfit, found.parameters, JUMP)[:, list(_MAX_ERROR)]
    identified: Bools = found.converged & inside & (errors < list(_MAX_ERROR.values())).all(axis=-1)
    return identified


def _stands_out(
    fit: ExaggerationFit, onsets: Floats, squares: Floats, searched_rough: Floats
) -> Bools:
    """Whether the onset shows, and all the candidates far from it are clearly worse."""
    far = np.abs(onsets - fit.onset_age[:, None]) > _ONSET_YEARS
    margin = np.fmin.reduce(np.where(far, squares, np.inf), -1) - np.fmin.reduce(squares, -1)
    margin *= (np.maximum(searched_rough, _MIN_ROUGH) / fit.rough) ** 2
    visible = share_of(fit.parameters) > _VISIBLE_SHARE * np.maximum(fit.rough, 1)
    clear: Bools = (margin > _CLEAR) & (visible | (fit.rough < _NOISE_FREE))
    return clear
