"""Which networks examine a population, and when their corrections are applied."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._labels.jobs.block import Block
from ..._numerics.arrays import Bools, Ints
from ..._numerics.correct import network as net
from ..._numerics.correct.counts import Counts, can_examine
from ..._numerics.correct.faults import Faults, no_faults, pooled_age
from ..._numerics.correct.indicators import indicators
from ..._numerics.correct.series import periods_around
from . import models

EXAMINED = ("nothing", "rates alone", "one date", "series", "two censuses")
# Without two censuses, ages are left as stated unless misstatement is at least this probable.
LEAST_PROBABILITY = 0.9
# Cohorts contradict a known completeness if they put it this far off, in logs and in 95% errors.
_FAR, _FAR_IN_ERRORS = 0.1, 1.5
_USUAL = 0.4, 1.12  # The completeness of nearly all the examples.
_MANY_TIMES, _TRIES = 3, 3
# The estimated errors of ex are scaled by these, below and above the estimate. They were set on the
# field trial, and leave room below for kinds of exaggeration that no example had.
CALIBRATION = {
    "estimated": (0.92, 0.74),
    "complete": (1.2, 0.65),
    "one_date": (0.9, 0.85),
    "rates": (0.9, 0.8),
}


class Examination(NamedTuple):
    """What was found, and in which of the data `EXAMINED`."""

    faults: Faults
    data: Ints
    contradicted: Bools
    """Whether the cohorts contradict the completeness that was stated or assumed."""


def _estimate(setting: str, found: net.Indicators, least_probability: float) -> Faults:
    faults = models.shipped_model(setting).estimate(found, least_probability)
    return faults._replace(calibration=faults.calibration * CALIBRATION[setting])


def _at_two_dates(setting: str, found: net.Indicators, series: bool) -> Faults:
    found = found | {"series": np.full(found["gap"].size, float(series))}
    return _estimate(setting, found, LEAST_PROBABILITY if series else 0.0)


def _with_completeness(counts: Counts, found: net.Indicators, series: bool) -> Faults:
    """Deaths that are far too few or too many are scaled to a usual level, and tried again."""
    faults, scale = _at_two_dates("estimated", found, series), np.zeros(counts.sex.size)
    # The networks cannot read a level many times off, but the losses of the old cohorts show it.
    rough = -np.log1p(found[f"open_loss_{min(pooled_age(counts.ages), 75)}"])
    level = np.where(
        np.abs(rough) > np.log(_MANY_TIMES), rough, faults.outputs[:, net.COMPLETENESS]
    )
    for _ in range(_TRIES):
        if not (far := (level < np.log(_USUAL[0])) | (level > np.log(_USUAL[1]))).any():
            break
        scale += np.where(far, level - np.log(_USUAL).mean(), 0)
        scaled = replace(counts, deaths=counts.deaths / np.exp(scale)[:, None])
        faults = _at_two_dates("estimated", indicators(scaled), series)
        level = faults.outputs[:, net.COMPLETENESS]
    faults.outputs[:, net.COMPLETENESS] += scale
    return faults


def _of_two_dates(counts: Counts, *, series: bool, estimate: bool) -> tuple[Faults, Bools]:
    found = indicators(counts)
    free = _with_completeness(counts, found, series)
    if estimate:
        return free, np.zeros(counts.sex.size, bool)
    far = np.maximum(_FAR, _FAR_IN_ERRORS * np.exp(free.outputs[:, net.COMPLETENESS_ERROR]))
    contradicted = np.abs(free.outputs[:, net.COMPLETENESS]) > far
    # Missing deaths would pass for exaggeration in the networks that take the deaths as complete.
    known = _at_two_dates("complete", found, series)
    return free.where(contradicted, known).without_coverage(), contradicted


def examine(block: Block, counts: Counts, *, estimate: bool) -> Examination:
    """`estimate` asks for the completeness of deaths, which needs two censuses."""
    size = counts.sex.size
    agreed = np.zeros(size, bool)
    if not can_examine(counts.ages):
        return Examination(no_faults(size), np.zeros(size, int), agreed)
    if counts.censuses is not None:
        faults, contradicted = _of_two_dates(counts, series=False, estimate=estimate)
        return Examination(faults, np.full(size, EXAMINED.index("two censuses")), contradicted)
    found = indicators(counts, rates_alone=not block.has_counts)
    setting = "one_date" if block.has_counts else "rates"
    alone = _estimate(setting, found, LEAST_PROBABILITY).without_coverage()
    data = np.full(size, EXAMINED.index("one date" if block.has_counts else "rates alone"))
    if not block.has_counts or block.shape[-1] == 1:
        return Examination(alone, data, agreed)
    periods, usable = periods_around(counts, block.year.reshape(-1, block.shape[-1]))
    faults, contradicted = _of_two_dates(periods, series=True, estimate=False)
    data[usable] = EXAMINED.index("series")
    return Examination(faults.where(usable, alone), data, contradicted & usable)
