"""Fitting one network by gradient descent. The loss is mainly the error of life expectancy."""

from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Floats
from ..._numerics.correct import network as net
from ..._numerics.correct.counts import LAST_CORRECTED
from .examples import Examples

_F = np.float32
_BATCH = 512
_MEANS = slice(0, net.FACTORS.stop)
_UNIT = 0.1  # The size of a usual correction. The fit works in this unit.
# The weight of the relative error of ex at each of ERROR_AGES: about ex itself at 60 and 80.
_IMPORTANCE = np.array([5, 8, 10, 17, 8, 7, 3], _F)
_STARTS = np.append(net.CLOSED, LAST_CORRECTED)
_REACHES = (_STARTS[:, None] >= net.ERROR_AGES).astype(_F)


def _to_rates() -> Floats:
    """The matrix from the outputs to the correction of each group's log rate."""
    matrix = np.zeros((net.FACTORS.stop, _STARTS.size), _F)
    matrix[net.COMPLETENESS] = -1
    matrix[net.TILT] = -net.tilt_weights(np.append(net.CLOSED + 2.5, LAST_CORRECTED + 6))
    matrix[net.CLOSURE, -1] = 1
    matrix[net.FACTORS] = np.eye(_STARTS.size)
    return matrix


_TO_RATES = _to_rates()


def errors(outputs: Floats, part: Examples) -> tuple[Floats, Floats]:
    """The errors of the corrections, and those of log ex at `ERROR_AGES` that follow from them."""
    wrong = np.nan_to_num(outputs[:, _MEANS] - part.targets[:, _MEANS])
    return wrong, -(wrong @ _TO_RATES * np.nan_to_num(part.influence)) @ _REACHES / part.years_left


def _gradient(outputs: Floats, part: Examples) -> Floats:
    """The derivative of the loss in the outputs."""
    wrong, of_ex = errors(outputs, part)
    sizes = np.exp(outputs[:, net.ERRORS])
    gradient = np.empty_like(outputs)

    # Squared errors in years, each weighted down by its expected size and capped far beyond it.
    expected = sizes[:, :-1] * _IMPORTANCE + _F(0.4)
    pull = np.nan_to_num(
        np.clip(of_ex * _IMPORTANCE / expected, -1.5, 1.5) * _IMPORTANCE / part.years_left
    )
    gradient[:, _MEANS] = -(pull @ _REACHES.T * np.nan_to_num(part.influence)) @ _TO_RATES.T
    own = np.clip(wrong, -0.15, 0.15)
    own[:, : net.FACTORS.start] *= 10
    gradient[:, _MEANS] += 8 * own

    probability = 0.5 + 0.5 * np.tanh(outputs[:, net.FINDINGS] / 2)
    gradient[:, net.FINDINGS] = 0.05 * (probability - part.targets[:, net.FINDINGS]) / _UNIT
    # This is zero on average where the size exceeds the error in the share ERROR_LEVEL of cases.
    actual = np.abs(np.column_stack([of_ex, wrong[:, net.COMPLETENESS]]))
    below = np.where(np.isnan(actual), 0, (actual < sizes + 1e-4) - _F(net.ERROR_LEVEL))
    gradient[:, net.ERRORS] = 0.05 * below / _UNIT
    return gradient


def _backward(layers: Sequence[Floats], z: Floats, part: Examples, units: Floats) -> list[Floats]:
    """The gradient for each layer, by the chain rule."""
    inputs, slopes = [z], []
    for weights in layers[:-1]:
        x = inputs[-1] @ weights[:-1] + weights[-1]
        gate = 0.5 + 0.5 * np.tanh(0.5 * x)
        inputs.append(x * gate)
        slopes.append(gate + inputs[-1] * (1 - gate))
    inputs[-1] = np.hstack([z, inputs[-1]])
    signal = _gradient((inputs[-1] @ layers[-1][:-1] + layers[-1][-1]) * units, part) * _F(_UNIT)
    gradients = []
    for depth in reversed(range(len(layers))):
        gradients.append(np.vstack([inputs[depth].T @ signal, signal.sum(axis=0)]))
        if depth:
            signal = (
                signal @ layers[depth][-1 - slopes[depth - 1].shape[1] : -1].T * slopes[depth - 1]
            )
    return gradients[::-1]


def _orthogonal(matrix: Floats) -> Floats:
    """The matrix with its singular values near 1, so that a step moves all directions alike."""
    x = matrix / (np.linalg.norm(matrix) + _F(1e-12))
    for _ in range(4):
        square = x.T @ x
        x = _F(3.4445) * x + x @ (_F(2.0315) * square @ square - _F(4.775) * square)
    return x


def scaling(names: Sequence[str], examples: Examples) -> net.Scaling:
    """Each indicator's median and twice its mean deviation, where it exists."""
    values = np.ma.masked_equal(examples.indicators[:50_000], 0)
    centre = np.ma.median(values, axis=0).filled(0)  # type: ignore[no-untyped-call]
    spread = np.abs(values - centre).mean(axis=0).filled(0) * 2
    return net.Scaling(names, centre.astype(float), np.where(spread > 0, spread, 1.0))


def fit(
    z: Floats,
    examples: Examples,
    widths: Sequence[int],
    steps: int,
    seed: int,
    rate: float = 0.03,
    decay: float = 0.1,
) -> list[Floats]:
    """The layers of a network for the scaled indicators `z`. The examples are in random order."""
    random = np.random.default_rng(seed)
    # The indicators are closely correlated, and the descent is much faster once they are not.
    mean = z.mean(axis=0)
    variances, axes = np.linalg.eigh(np.cov(z[:50_000].T))
    whiten = (axes / np.sqrt(variances + 0.003)).astype(_F)
    z = (z - mean) @ whiten

    sizes = [z.shape[1], *widths]
    layers = [
        random.normal(0, a**-0.5, (a + 1, b)).astype(_F)
        for a, b in zip(sizes, widths, strict=False)
    ]
    layers.append(np.zeros((z.shape[1] + widths[-1] + 1, len(net.OUTPUTS)), _F))
    units = np.ones(len(net.OUTPUTS), _F)
    units[_MEANS], units[net.FINDINGS] = _UNIT, 3
    layers[-1][-1, net.ERRORS] = -3
    momenta = [np.zeros_like(layer) for layer in layers]
    for step in range(steps):
        start = random.integers(len(z) - _BATCH)
        rows = slice(start, start + _BATCH)
        part = examples.select(rows)
        size = _F(rate * min(1, (step + 1) / 50) * (1 - step / steps))
        for layer, momentum, gradient in zip(
            layers, momenta, _backward(layers, z[rows], part, units), strict=True
        ):
            momentum *= _F(0.9)
            momentum += gradient
            layer[:-1] *= 1 - size * _F(decay)
            layer -= size * _F(0.3 if layer is layers[-1] else 1) * _orthogonal(momentum)

    layers[-1] *= units
    for layer in (layers[0], layers[-1]):
        layer[: len(mean)] = whiten @ layer[: len(mean)]
        layer[-1] -= mean @ layer[: len(mean)]
    return layers
