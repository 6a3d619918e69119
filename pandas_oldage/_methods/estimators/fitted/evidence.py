"""For each population: its situation, the best base estimate, and the features that correct it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...._labels.jobs.block import Block
from ...._labels.jobs.job import Result
from ...._numerics import status as st
from ...._numerics.arrays import Floats, Ints
from ...._numerics.cohorts import WINDOW
from ...._numerics.curve import FALLING
from ...._numerics.features import steadiness, structure_features
from ...._numerics.growth import growth_rate
from ...._numerics.quiet import quiet
from ...._numerics.regression import maleness
from ...inputs import MAX_GROWTH, anchor_of, open_growth, open_rate, stated_growth
from ..base import plan
from ..projection.kernel import below_of
from ..situations import SHORT, Situation, by_history, spacing

BASES = ("regression", "iterative", "backward_projection", "cohort_component")
BASE_OF = np.array([0, 1, 2, 2, 1, 1, 3, 3, 3, 3])
"""The position in `BASES` for each situation."""

_RATES = ("ln_rate", "anchor", "male", "slope_10")
_COUNTS = (*_RATES, "slope", "slope_20", "cohorts_1", "cohorts_2", "cohorts_3", "balance")
_ONE_DATE = (*_COUNTS, "curvature", "cohort_growth")
_GROWTH = (*_COUNTS, "growth_rate", "backward")
_ANNUAL = (*_GROWTH, "iterative", "adjustment")
FEATURES = {
    Situation.RATES: (*_RATES, "base"),
    Situation.RATES_GROWTH: (*_RATES, "slope", "growth_rate"),
    Situation.ONE_DATE: (*_ONE_DATE, "last_cohort"),
    Situation.ONE_DATE_GROUPED: _ONE_DATE,
    Situation.GROWTH: (*_GROWTH, "roughness", "last_cohort"),
    Situation.GROWTH_GROUPED: (*_GROWTH, "roughness"),
    Situation.YEARS_5: (*_ANNUAL, "grouped", "history", "gap"),
    Situation.YEARS_20: (*_ANNUAL, "grouped", "history", "gap"),
    Situation.ANNUAL: (*_ANNUAL, "last_cohort"),
    Situation.ANNUAL_GROUPED: _ANNUAL,
}


class Evidence(NamedTuple):
    """Arrays have the block's shape. `share` is the part of the ages wanted that the table has."""

    situation: Ints
    ex: Floats
    status: st.Status
    features: dict[str, Floats]
    share: float = 1.0


@cache
def _kernel(name: str) -> Callable[[Block], Result]:
    return plan(name).kernel


def _values(name: str, block: Block, *, each_date: bool = False) -> dict[str, Any]:
    """An estimator's numbers, NaN where it fails, and its `status`."""
    result = _kernel(name)(block.select(np.s_[:, :, None]) if each_date else block)
    good = result.status == st.OK
    values = {k: np.where(good, v, np.nan) for k, v in result.values.items() if np.ndim(v)}
    return {k: v.reshape(block.shape) for k, v in (values | {"status": result.status}).items()}


def _from_rates(block: Block, features: dict[str, Floats]) -> Evidence:
    base, situation = _values("regression", block), np.full(block.shape, Situation.RATES)
    features["base"] = np.log(base["ex"]) + features["ln_rate"]
    ex, status = base["ex"], base["status"]
    if (growth := stated_growth(block)) is not None:
        stable, stated = _values("iterative", block), ~np.isnan(growth)
        situation[stated] = Situation.RATES_GROWTH
        ex, status = np.where(stated, stable["ex"], ex), np.where(stated, stable["status"], status)
        features |= {"slope": stable["slope"], "growth_rate": growth}
    return Evidence(situation, ex, status, features)


def _from_counts(block: Block, features: dict[str, Floats]) -> Evidence:
    below = below_of(block, WINDOW, unheap=True)
    structure = structure_features(below, block.deaths[..., -1].ravel())
    features |= {name: values.reshape(block.shape) for name, values in structure.items()}
    features["roughness"] = np.abs(features["slope_10"] - features["slope_20"])
    backward = _values("backward_projection", block, each_date=True)
    features["cohort_growth"] = backward["cohort_growth"]
    features |= steadiness(features)
    grouped = below.coarse.reshape(block.shape)
    features["grouped"] = grouped.astype(float)
    situation: Ints = Situation.ONE_DATE + grouped.astype(int)
    history, growth = np.zeros(block.shape), np.full(block.shape, np.nan)
    bases = {"backward_projection": backward}

    if block.has_history and block.shape[-1] > 1:
        followed = bases["cohort_component"] = _values("cohort_component", block)
        own = growth_rate(block.year, block.exposure[..., -1])
        # Growth across a break in the series would mislead.
        history = np.where(own.span <= followed["history"] + 1e-6, followed["history"], 0.0)
        situation = by_history(block, history, grouped)
        growth = np.where(history >= SHORT, own.rate, np.nan)
        features |= {
            "adjustment": np.log(followed["adjustment"]),
            "history": np.log(history),
            "gap": np.log(spacing(block, history)),
        }
    refused = np.zeros(block.shape, np.int16)
    if (given := stated_growth(block)) is not None:
        checked, stated = open_growth(block), ~np.isnan(given) & (history < SHORT)
        situation = np.where(stated, Situation.GROWTH + grouped, situation)
        growth, refused = np.where(stated, checked.rate, growth), checked.status * stated
    if not np.isnan(growth).all():
        usable = np.where(np.abs(growth) <= MAX_GROWTH, growth, np.nan)
        bases["iterative"] = _values("iterative", replace(block, given={"growth_rate": usable}))

    ex, slope, status = (
        np.choose(BASE_OF[situation], [bases.get(name, backward)[column] for name in BASES])
        for column in ("ex", "slope", "status")
    )
    features |= {"slope": slope, "growth_rate": growth, "backward": np.log(backward["ex"] / ex)}
    features["iterative"] = np.log(bases.get("iterative", backward)["ex"] / ex)
    share = min(below.mx.shape[-1] / WINDOW, 1.0)
    return Evidence(situation, ex, st.first(refused, status), features, share)


@quiet
def gather(block: Block) -> Evidence:
    """Run the base estimators that the block allows, and choose among them."""
    (rate, status), anchor = open_rate(block), anchor_of(block)
    features = {
        "ln_rate": np.log(rate),
        "anchor": np.log(anchor.rate / rate),
        "male": maleness(block.sex),
        "slope_10": anchor.slope,
    }
    if block.has_counts:
        return _from_counts(block, features)
    found = _from_rates(block, features)
    falling = st.flag(anchor.rate > rate, FALLING)
    return found._replace(status=st.first(status, found.status, falling))
