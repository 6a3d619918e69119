"""Measuring the errors of the estimators, for `interval=`."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from .._labels.jobs.block import Block
from .._methods.estimators.base import nested_plan
from .._methods.estimators.ex_bounds import deaths_behind
from .._methods.estimators.registry import FACTS, Uses
from .._methods.estimators.situations import CENSUSES, SITUATIONS, Situation, situation_of
from .._numerics import status as st
from .._numerics.spread import own_error
from .reference import View, redrawn, seen

OPEN_AGES = range(40, 96, 5)
FIRST_YEAR = 1950
LeftOut = Mapping[str, Sequence[tuple[Sequence[Block], pd.DataFrame | None]]]
"""For each fitted method: some blocks at a time, with coefficients fitted without them."""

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
_CENSUSES = {
    View(3, step=10, stride=2, width=5, censuses=True): CENSUSES,
    View(1, step=10, stride=2, censuses=True): [Situation.TWO_CENSUSES],
}
_ANYTHING = {
    View(1, rates=True, width=5): [Situation.RATES],
    View(1, rates=True, width=5, growth=True): [Situation.RATES_GROWTH],
    View(1, growth=True): [Situation.GROWTH],
    View(1, growth=True, width=5): [Situation.GROWTH_GROUPED],
}
VIEWS: Mapping[Uses, Mapping[View, Sequence[Situation]]] = {
    "ages below": _ONE_DATE,
    "one date": _ONE_DATE,
    "growth": _GROWTH,
    "history": _FOLLOWED,
    "history or censuses": {**_FOLLOWED, **_CENSUSES},
    "anything": {**_FOLLOWED, **_CENSUSES, **_ANYTHING},
}
"""The views that show an estimator's errors, and the situations that each is used for."""


def cases(
    blocks: Sequence[Block], open_age: int, method: str, coefficients: pd.DataFrame | None = None
) -> Iterator[pd.DataFrame]:
    """Each population's log `error`, and the `change` that redrawing its deaths makes to it."""
    kernel = nested_plan(method, coefficients=coefficients).kernel
    for view, wanted in VIEWS[FACTS[method].uses].items():
        for block in blocks:
            pooled, known = seen(block, open_age, view)
            first, second = kernel(pooled), kernel(seen(redrawn(block, 0), open_age, view)[0])
            ex, situation = first.values["ex"], situation_of(pooled, first.values)
            deaths = deaths_behind(method, pooled) if pooled.has_counts else known["deaths"]
            if view.censuses:
                deaths = deaths * view.step  # The noise is that of all the deaths in the interval.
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


def table(blocks: Sequence[Block], left_out: LeftOut, methods: Sequence[str] = ()) -> pd.DataFrame:
    """The stored form, for all estimators unless some are named."""
    columns = {}
    for age in OPEN_AGES:
        found = {}
        for method in methods or [name for name in FACTS if name != "auto"]:
            if FACTS[method].covers(age):
                parts = left_out.get(method, [(blocks, None)])
                tables = [t for own, fits in parts for t in cases(own, age, method, fits)]
                found[method] = spreads(pd.concat(tables))
        if found:
            columns[str(age)] = pd.concat(found, names=["method", "situation", "part"])
    return pd.DataFrame(columns).sort_index().reset_index()
