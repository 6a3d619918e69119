"""The features from which `calibrated` corrects each population's base estimate."""

from typing import Any, NamedTuple

import numpy as np

from ...._labels.jobs.block import Block
from ...._labels.jobs.job import Result
from ...._numerics import status as st
from ...._numerics.anchor import window_below
from ...._numerics.arrays import Floats
from ...._numerics.cohorts import WINDOW
from ...._numerics.curve import FALLING
from ...._numerics.features import steadiness, structure_features
from ...._numerics.growth import growth_rate
from ...._numerics.quiet import quiet
from ...._numerics.regression import maleness
from ...inputs import MAX_GROWTH, anchor_of, below_of, census_gap, open_rate, variant
from ..base import kernel_of
from ..selection import FOLLOWED, Choice, choose
from ..situations import CENSUSES, SERIES, Situation, spacing

_RATES = ("ln_rate", "anchor", "male", "slope_10")
_COUNTS = (*_RATES, "slope", "slope_20", "cohorts_1", "cohorts_2", "cohorts_3", "balance")
_ONE_DATE = (*_COUNTS, "curvature", "cohort_growth")
_GROWTH = (*_COUNTS, "growth_rate", "backward")
_ANNUAL = (*_GROWTH, "iterative", "adjustment")
_CENSUSES = (*_ANNUAL, "growth_near", "growth_far", "grouped", "gap")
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
    Situation.TWO_CENSUSES: _CENSUSES,
    Situation.MORE_CENSUSES: (*_CENSUSES, "history"),
}


class Evidence(NamedTuple):
    """Arrays have the block's shape. `share` is the part of the ages wanted that the table has."""

    choice: Choice
    ex: Floats
    status: st.Status
    features: dict[str, Floats]
    share: float = 1.0


def _number(result: Result, name: str) -> Any:
    """One of an estimator's columns, NaN where it fails."""
    return np.where(result.status == st.OK, result.values[name], np.nan)


def _from_counts(block: Block, choice: Choice, ex: Floats) -> dict[str, Floats]:
    below, alone = below_of(block, WINDOW, True), variant(block, has_history=False)
    structure = structure_features(below, block.deaths[..., -1].ravel())
    features = {name: values.reshape(block.shape) for name, values in structure.items()}
    features["roughness"] = np.abs(anchor_of(block).slope - features["slope_20"])
    features["grouped"] = below.coarse.reshape(block.shape).astype(float)
    backward = choice.results.get("backward_projection") or kernel_of("backward_projection")(alone)
    features["cohort_growth"] = _number(backward, "cohort_growth")
    features["backward"] = np.log(_number(backward, "ex") / ex)
    features |= steadiness(features)
    if FOLLOWED not in choice.results:
        return features

    censuses, history = np.isin(choice.situation, CENSUSES), choice.value("history")
    growth = growth_rate(block.year, block.exposure[..., -1]).rate
    growth = np.where(np.isin(choice.situation, SERIES), growth, choice.value("growth_rate"))
    if censuses.any():
        by_age = block.columns["growth_rate"]
        growth = np.where(censuses, by_age[..., -1], growth)
        near, whole = window_below(block.ages, WINDOW // 2), window_below(block.ages, WINDOW)
        for name, ages in {
            "growth_near": near,
            "growth_far": slice(whole.start, near.start),
        }.items():
            features[name] = by_age[..., ages].sum(axis=-1) / (ages.stop - ages.start)
    usable = np.where(np.abs(growth) <= MAX_GROWTH, growth, np.nan)
    stable = kernel_of("iterative")(variant(block, given={"growth_rate": usable}))
    return features | {
        "growth_rate": growth,
        "iterative": np.log(_number(stable, "ex") / ex),
        "adjustment": np.log(choice.value("adjustment")),
        "history": np.log(history),
        "gap": np.log(np.where(censuses, census_gap(block), spacing(block, history))),
    }


@quiet
def gather(block: Block, *, censuses: bool = True) -> Evidence:
    """Each population's base estimate and features. `censuses` is described at `choose`."""
    (rate, status), anchor = open_rate(block), anchor_of(block)
    choice = choose(block, corrected=True, censuses=censuses)
    ex = np.where(choice.status == st.OK, choice.value("ex"), np.nan)
    features = {
        "ln_rate": np.log(rate),
        "anchor": np.log(anchor.rate / rate),
        "male": maleness(block.sex),
        "slope_10": anchor.slope,
        "slope": choice.value("slope"),
        "growth_rate": choice.value("growth_rate"),
    }
    if block.has_counts:
        share = min(below_of(block, WINDOW, True).mx.shape[-1] / WINDOW, 1.0)
        return Evidence(
            choice, ex, choice.status, features | _from_counts(block, choice, ex), share
        )
    features["base"] = np.log(ex) + features["ln_rate"]
    falling = st.flag(anchor.rate > rate, FALLING)
    return Evidence(choice, ex, st.first(status, choice.status, falling), features)
