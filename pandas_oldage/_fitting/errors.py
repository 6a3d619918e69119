"""Measuring the errors of the estimators, for `interval=`."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._methods.estimators.base import ESTIMATORS, nested_plan, options_of
from .._methods.estimators.ex_bounds import deaths_behind
from .._methods.estimators.situations import SITUATIONS, Situation, situation_of
from .._numerics import status as st
from .._numerics.spread import own_error
from .reference import View, redrawn, seen

OPEN_AGES = range(40, 96, 5)
FIRST_YEAR = 1950

_ONE_DATE = {View(1): [Situation.ONE_DATE]}
_GROWTH = {View(): [Situation.GROWTH], View(5, stride=5): [Situation.SHORT_GROWTH]}
_FOLLOWED = {
    View(2, step=10, stride=2): [Situation.ONE_DATE, Situation.YEARS_5],
    View(2, step=10, stride=2, width=5): [Situation.ONE_DATE_GROUPED, Situation.YEARS_5],
    View(4, step=10, stride=5): [Situation.YEARS_20],
    View(4, step=10, stride=5, width=5): [Situation.YEARS_20],
    View(): [Situation.ANNUAL],
    View(width=5): [Situation.ANNUAL_GROUPED],
}
_CALIBRATED = _FOLLOWED | {
    View(1, rates=True, width=5): [Situation.RATES],
    View(1, rates=True, width=5, growth=True): [Situation.RATES_GROWTH],
    View(1, growth=True): [Situation.GROWTH],
    View(1, growth=True, width=5): [Situation.GROWTH_GROUPED],
}


def _views(method: str) -> Mapping[View, Sequence[Situation]]:
    """The views that show an estimator's errors, and the situations that each is used for."""
    options = options_of(method)
    if method == "calibrated":
        return _CALIBRATED
    return (
        _FOLLOWED if "structure" in options else _GROWTH if "growth_rate" in options else _ONE_DATE
    )


def cases(
    blocks: Sequence[Block], open_age: int, method: str, coefficients: pd.DataFrame | None = None
) -> Iterator[pd.DataFrame]:
    """Each population's log `error`, and the `change` that redrawing its deaths makes to it."""
    kernel = nested_plan(method, coefficients=coefficients).kernel
    for view, wanted in _views(method).items():
        for block in blocks:
            pooled, known = seen(block, open_age, view)
            first, second = kernel(pooled), kernel(seen(redrawn(block, 0), open_age, view)[0])
            ex, situation = first.values["ex"], situation_of(pooled, first.values)
            deaths = deaths_behind(method, pooled) if pooled.has_counts else known["deaths"]
            found = known | {
                "situation": np.broadcast_to(situation, ex.shape),
                "deaths": deaths,
                "error": np.log(known["truth"] / ex),
                "change": np.where(
                    second.status == st.OK, np.log(second.values["ex"] / ex), np.nan
                ),
            }
            usable = (first.status == st.OK) & np.isfinite(found["error"])
            usable &= np.isin(situation, wanted) & (pooled.year >= FIRST_YEAR)
            yield pd.DataFrame({name: values[usable] for name, values in found.items()})


def spreads(found: pd.DataFrame) -> "pd.Series[float]":
    """The parts of each situation's `Spread`."""
    parts: dict[tuple[str, str], float] = {}
    for code in np.unique(found["situation"]):
        own, name = found[found["situation"] == code], SITUATIONS[code]
        bias, scale = own_error(own["error"].to_numpy(), own["deaths"].to_numpy())
        noise = float((own["change"] ** 2 * own["deaths"]).mean())
        parts |= {(name, "bias"): bias, (name, "scale"): scale, (name, "noise"): noise}
    return pd.Series(parts, dtype=float)


def table(
    blocks: Sequence[Block], left_out: Sequence[tuple[Sequence[Block], Mapping[str, pd.DataFrame]]]
) -> pd.DataFrame:
    """The stored form. `left_out` pairs some blocks with coefficients fitted without them."""
    columns = {}
    for age in OPEN_AGES:
        found = {}
        for method in (name for name in ESTIMATORS if name != "auto"):
            parts = left_out if "coefficients" in options_of(method) else [(blocks, {})]
            try:
                tables = [
                    t for own, fits in parts for t in cases(own, age, method, fits.get(method))
                ]
            except OldAgeError:  # The method does not cover this open age.
                continue
            found[method] = spreads(pd.concat(tables))
        columns[str(age)] = pd.concat(found, names=["method", "situation", "part"])
    return pd.DataFrame(columns).sort_index().reset_index()
