"""The indicators that need single ages: heaping, and sudden steps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Floats, Ints, pick
from .network import Indicators, by_age

_HEAPING_RANGES = ((38, 58), (58, 78), (78, 98))
_STEP_AGES = np.arange(51, 100)
_WINDOW = np.arange(-6, 6) + 0.5


def _single(ages: Ints, values: Floats) -> Floats:
    """The values at `_STEP_AGES`, and NaN where the table has no such single age."""
    place = np.searchsorted(ages, _STEP_AGES).clip(max=ages.size - 2)
    single = (ages[place] == _STEP_AGES) & (ages[place + 1] == _STEP_AGES + 1)
    return np.where(single, values[:, place], np.nan)


def has_single_ages(ages: Ints) -> bool:
    """Whether a table has single ages around 60 or 80, where heaping is measured."""
    return any(np.isin(np.arange(low, high + 1), ages).all() for low, high in _HEAPING_RANGES)


def of_heaping(name: str, ages: Ints, counts: Floats) -> Indicators:
    """The excess at ages that end in 0 and in 5, over the five ages around each."""
    found: Indicators = {}
    for low, high in _HEAPING_RANGES:
        excess = np.zeros((len(counts), 2))
        if np.isin(np.arange(low, high + 1), ages).all():
            start = np.searchsorted(ages, low)
            around = counts[:, start : start + 20].reshape(-1, 2, 2, 5).sum(axis=1) + 1
            excess = np.log(5 * around[..., 2] / around.sum(axis=-1))
        found |= {f"{name}_{digit}_{low + 2}": excess[:, i] for i, digit in enumerate("05")}
    return found


def of_steps(name: str, ages: Ints, values: Floats, variance: Floats) -> Indicators:
    """The steps of a log series that only single ages show, shrunk where chance could cause them.

    `slope` is the rise within a five-year group, apart from its round first age. `drop` and `jump`
    are the extreme differences between two pairs of ages, beside those four years to either side.
    """
    values, variance = _single(ages, values), _single(ages, variance)

    def between_pairs(v: Floats, sign: int) -> Floats:
        return (v[:, 2:-1] + v[:, 3:] + sign * (v[:, :-3] + v[:, 1:-2])) / 2

    step, noise = between_pairs(values, -1), between_pairs(variance, 1) / 2
    slope = np.nan_to_num(step / 2 / (1 + noise / 0.1**2))[:, 5::5]
    sudden = step[:, 4:-4] - (step[:, :-8] + step[:, 8:]) / 2
    sudden = np.nan_to_num(sudden / np.sqrt(1.5 * noise[:, 4:-4] + 0.03**2))
    middle = _STEP_AGES[6:-5]
    return {
        **by_age(f"{name}_slope", np.arange(55, 100, 5), slope, 55, 95),
        f"{name}_drop": sudden.min(axis=1),
        f"{name}_drop_age": middle[sudden.argmin(axis=1)] * (sudden.min(axis=1) < -2),
        f"{name}_jump": sudden.max(axis=1),
    }


def _breaks(values: Floats) -> tuple[Floats, Floats]:
    """The step in the middle of each twelve ages, beside a parabola, and its t statistic."""
    design = np.column_stack([_WINDOW > 0, np.vander(_WINDOW, 3)])
    windows, solver = sliding_window_view(values, _WINDOW.size, axis=1), np.linalg.pinv(design)
    fit = windows @ solver.T
    variance = ((windows - fit @ design.T) ** 2).sum(axis=-1) / (_WINDOW.size - design.shape[1])
    error = np.sqrt(variance * (solver[0] ** 2).sum() + 0.01**2)
    return np.nan_to_num(fit[..., 0]), np.nan_to_num(fit[..., 0] / error)


def of_breaks(ages: Ints, log_rate: Floats, log_size: Floats | None) -> Indicators:
    """The clearest lasting fall in the rates and in the population, and where they go together.

    People who add years to their age leave a gap, and arrive later as a surplus with low rates.
    """
    step, clear = _breaks(_single(ages, log_rate))
    place = clear.argmin(axis=1)
    found = {"rate_break": pick(clear, place), "rate_break_step": pick(step, place)}
    if log_size is not None:
        size_step, size_clear = _breaks(_single(ages, log_size))
        together = np.minimum(-clear, size_clear)
        found |= {
            "size_break": size_clear.min(axis=1),
            "size_break_step": pick(size_step, size_clear.argmin(axis=1)),
            "joint_break": together.max(axis=1),
            "joint_break_step": pick(size_step, together.argmax(axis=1)),
        }
    return found
