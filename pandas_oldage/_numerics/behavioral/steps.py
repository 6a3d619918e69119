"""Fitting the behavioral model to rates and single-age exposures together.

Exaggeration leaves two steps in the exposures: down at the onset, and up at onset plus shift.
They show the shift far better than rates do. The exposures also give the mix of true ages at
each reported age, so that the population need not be stable.

The parameters are those of `model`, with a whole onset age in place of the jump.
"""

import numpy as np

from ..arrays import Bools, Floats, Ints
from .descent import NUDGE, Limits, Misfit, Solution, descend
from .model import JUMP, LOG_ODDS, LOG_SHIFT, Mix, Model, share_of, shift_of
from .search import LOWER, MAX_SHIFT, MIN_SHIFT, STEP, UPPER, Sample, rates_misfit

ONSET = JUMP
_TAILS = 3.0  # Degrees of freedom of Student's t: wars and famines leave steps too.
_TRUST = 0.2  # Where fewer than this are honest, the stable model counts more than subtraction.
_SHARES = np.geomspace(0.005, 0.5, 16)
_SHIFT_DOUBT = 0.3  # The error of a log shift that comes from rates alone.
_SAY = 3.0
_FINALISTS = 8


def _cost(z: Floats) -> Floats:
    """Minus twice the log-likelihood of a standardised step."""
    return (_TAILS + 1) * np.log1p(z * z / _TAILS)


def _steps(people: Floats, rates: Floats) -> Floats:
    """The rise in log numbers from each age to the next, net of deaths: minus r if stable."""
    return np.diff(np.log(people)) + (rates[..., 1:] + rates[..., :-1]) / 2


def _older(values: Floats, years: Ints) -> Floats:
    """Values moved up the age axis; what passes the top is dropped."""
    source = np.arange(values.shape[-1]) - years
    return np.take_along_axis(values, source.clip(min=0), axis=-1) * (source >= 0)


class Exposures:
    """Single-age exposures on the grid of `model`. Rates are fitted at its last `fitted` ages."""

    def __init__(
        self,
        model: Model,
        fitted: int,
        exposure: Floats,
        rates: Floats,
        used: Bools,
        growth: Floats,
    ) -> None:
        from scipy.ndimage import median_filter

        self._model, self._fitted, self._growth = model, np.s_[..., -fitted:], growth
        self._exposure, self._used = np.where(used, exposure, 1.0), used
        self._rates = np.where(used, rates, 0.0)
        known = used[:, 1:] & used[:, :-1]
        steps = np.where(known, _steps(self._exposure, self._rates), -growth[:, None])
        self._steps = (steps - median_filter(steps, (1, 9), mode="mirror")) * known
        typical = np.nanmedian(np.where(known, np.abs(self._steps), np.nan), axis=-1)
        variance = np.maximum(1.5 * typical, 0.01)[:, None] ** 2 + 2 / self._exposure[:, 1:]
        self._weight = known / np.sqrt(variance + (0.1 * self._rates[:, 1:]) ** 2)

    def _whole_mix(self, rows: Ints, parameters: Floats) -> Mix:
        age, growth = self._model.singles, self._growth[rows, None]
        exposure, used = self._exposure[rows, None], self._used[rows, None]
        moving = share_of(parameters)[..., None] * (age > parameters[..., ONSET, None])
        whole, late = np.divmod(shift_of(parameters)[..., None] + 1e-12, 1.0)

        def arrivals(true: Floats) -> Floats:
            moved = _older(true * moving, whole.astype(np.int64))
            arrived: Floats = moved * (1 - late)
            arrived[..., 1:] += moved[..., :-1] * late
            return arrived

        true, rate = self._model.stable(parameters, growth, age)
        honest = true * (1 - moving)
        stable = honest / (honest + arrivals(true))
        # Subtracting the arrivals is exact, but magnifies errors where few honest people remain.
        trust = used * stable**2 * (1 + _TRUST**2) / (stable**2 + _TRUST**2)
        part = stable
        for _ in range(3):
            true = exposure * part / (1 - moving)
            part = stable + trust * ((1 - arrivals(true) / exposure).clip(stable / 4) - stable)
        shifted_rate = arrivals(true * rate) / np.maximum(arrivals(true), 1e-300)
        return Mix(exposure * part, rate, exposure * (1 - part), shifted_rate)

    def mix(self, parameters: Floats) -> Mix:
        """At the fitted ages, for one set of parameters for each population."""
        whole = self._whole_mix(np.arange(len(parameters)), parameters[:, None])
        return Mix(*(values[:, 0][self._fitted] for values in whole))

    def _left(self, rows: Ints, parameters: Floats, mix: Mix, rates: Floats) -> Floats:
        """The standardised steps that remain in the true numbers."""
        past_onset = self._model.singles > parameters[..., ONSET, None]
        true = mix.honest / (1 - share_of(parameters)[..., None] * past_onset)
        change = _steps(true / mix.people, mix.honest_rate - rates)
        since = self._model.edges[1:-1] - parameters[..., ONSET, None]
        past_jump = since - np.floor(shift_of(parameters)[..., None] + 1e-12)
        change *= (since == 0) | (past_jump == 0) | (past_jump == 1)
        left: Floats = (self._steps[rows, None] + change) * self._weight[rows, None]
        return left

    def misfit(self, sample: Sample) -> Misfit:
        """The misfit of the rates, followed by that of the steps."""

        def both(rows: Ints, parameters: Floats) -> Floats:
            mix = self._whole_mix(rows, parameters)
            rates = mix.deaths / mix.people
            left = self._left(rows, parameters, mix, rates)
            parts = sample.weighted(rows, rates[self._fitted]), np.sign(left) * np.sqrt(_cost(left))
            return np.concatenate(parts, axis=-1)

        return both

    def evidence(self, parameters: Floats) -> Floats:
        """The fall in the deviance of the steps, once the exaggeration is undone."""
        rows, at = np.arange(len(parameters)), parameters[:, None]
        mix = self._whole_mix(rows, at)
        left = self._left(rows, at, mix, mix.deaths / mix.people)[:, 0]
        fall: Floats = (_cost(self._steps * self._weight) - _cost(left)).sum(axis=-1)
        return fall

    def _candidates(self, sample: Sample, swept: Floats, allowed: Bools) -> Floats:
        """Starts whose two steps fit the exposures, near the fit to the rates with that jump."""
        rows, first = np.arange(len(swept)), self._model.edges[0]
        model = Model(self._model.law, self._model.edges[-sample.log_rates.shape[-1] - 1 :])
        squares = (rates_misfit(model, sample)(rows, swept) ** 2).sum(axis=-1)
        jumps, shifts = swept[0, :, JUMP].astype(int) - first, np.arange(MIN_SHIFT, MAX_SHIFT + 1)
        which, shift = np.nonzero(jumps[:, None] >= shifts)
        jump, shift = jumps[which], shifts[shift]
        onset, shares = jump - shift, _SHARES[:, None, None]
        arrived = shares / (1 - shares) * self._exposure[:, onset] / self._exposure[:, jump]

        def gain(at: Ints, step: Floats) -> Floats:
            seen, weight = self._steps[:, at - 1], self._weight[:, at - 1] * (at > 0)
            return _cost(seen * weight) - _cost((seen - step) * weight)

        gains = gain(onset, np.log1p(-shares)) + gain(jump, -np.log1p(-arrived.clip(max=0.99)))
        # Uneven cohorts can mislead the fit of a stable population, so its say is limited.
        penalty = np.log1p((squares - np.nanmin(squares, -1, keepdims=True)) / _SAY) * _SAY
        score = gains.max(axis=0) - np.where(allowed, penalty, np.inf)[:, which]
        score -= (np.log(shift / shift_of(swept)[:, which]) / _SHIFT_DOUBT) ** 2
        pairs = (-score).argsort(kind="stable")[:, :_FINALISTS]
        share = _SHARES[np.take_along_axis(gains.argmax(axis=0), pairs, axis=1)]
        start: Floats = swept[rows[:, None], which[pairs]]
        start[..., LOG_ODDS] = np.log(share / (1 - share))
        start[..., LOG_SHIFT], start[..., ONSET] = np.log(shift[pairs]), onset[pairs] + first
        return start

    def fit(self, sample: Sample, swept: Solution) -> Solution:
        """Fits from a few likely starts, given rough fits to the rates for each age of the jump."""
        start = self._candidates(sample, swept.parameters, np.isfinite(swept.squares)).repeat(
            2, axis=1
        )
        lower, upper = (np.broadcast_to(bound, start.shape).copy() for bound in (LOWER, UPPER))
        # There is a kink at each whole shift, so the years on its two sides are fitted apart.
        whole = np.round(shift_of(start)) - np.arange(start.shape[1]) % 2
        whole = whole.clip(MIN_SHIFT, MAX_SHIFT - 1)
        lower[..., LOG_SHIFT], upper[..., LOG_SHIFT] = np.log(whole), np.log(whole + 1) - 2 * NUDGE
        return descend(self.misfit(sample), start, Limits(lower, upper, STEP[:ONSET]), 40)
