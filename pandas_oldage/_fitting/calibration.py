"""Fitting the corrections of `calibrated`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._methods.correction_tables import to_table
from .._methods.estimators.fitted.evidence import FEATURES, gather
from .._methods.estimators.situations import CENSUSES, SITUATIONS, Situation
from .._numerics import status as st
from .._numerics.features import WATCHED
from .._numerics.quadratic_model import Correction, fit, watching
from .._numerics.quiet import quiet
from .reference import View, seen

OPEN_AGES = range(55, 91, 5)
_MIN_CASES = 50

_SERIES = {Situation.YEARS_5, Situation.YEARS_20}
_VIEWS = [
    (View(1, rates=True), {Situation.RATES}),
    (View(1, rates=True, growth=True), {Situation.RATES_GROWTH}),
    (View(1), {Situation.ONE_DATE, Situation.ONE_DATE_GROUPED}),
    (View(1, growth=True), {Situation.GROWTH, Situation.GROWTH_GROUPED}),
    (View(), {Situation.ANNUAL, Situation.ANNUAL_GROUPED}),
    (View(20, stride=25), _SERIES),
    (View(7, step=5, stride=7), _SERIES),
    (View(2, step=10), _SERIES),
    (View(4, step=10, stride=3), {Situation.YEARS_20}),
    (View(1, step=10, stride=2, censuses=True), {Situation.TWO_CENSUSES}),
    (View(4, step=5, stride=7, censuses=True), set(CENSUSES)),
    (View(3, step=9, stride=4, censuses=True), set(CENSUSES)),
    (View(2, step=14, stride=4, censuses=True), set(CENSUSES)),
]
VIEWS = [(view._replace(width=width), wanted) for view, wanted in _VIEWS for width in (1, 5)]
"""Views of the reference populations, and the situations that each is used for."""

# With much history there is little left to correct, and more products would only fit noise.
_FEW = ("ln_rate", "anchor", "male", "slope", "growth_rate")
_PAIRED = {
    Situation.YEARS_5: (*_FEW, "cohorts_1", "backward", "iterative", "history"),
    Situation.YEARS_20: _FEW,
    Situation.ANNUAL: _FEW,
    Situation.ANNUAL_GROUPED: _FEW,
    Situation.MORE_CENSUSES: (*_FEW, "backward", "iterative", "history"),
}


@quiet
def view_cases(block: Block, open_age: int, view: View) -> pd.DataFrame:
    """A row for each population with a base estimate and a truth, and its features."""
    pooled, known = seen(block, open_age, view)
    if view.rates and view.width > 1:
        # The base estimate depends on whether there is a year, and half of the cases have none.
        pooled = replace(pooled, year=np.full(pooled.shape, np.nan))
    found = gather(pooled)
    columns = {**known, **found.features, "situation": found.choice.situation, "ex": found.ex}
    usable = (found.status == st.OK) & ~np.isnan(known["truth"])
    if "used" in known:
        usable &= known["used"] == 1
    return pd.DataFrame({name: values[usable] for name, values in columns.items()})


def cases(blocks: Sequence[Block], open_age: int) -> dict[Situation, pd.DataFrame]:
    """The cases of each situation for which there are enough."""
    parts: dict[Situation, list[pd.DataFrame]] = {situation: [] for situation in FEATURES}
    for (view, wanted), block in product(VIEWS, blocks):
        table = view_cases(block, open_age, view)
        for situation in wanted:
            if not (own := table[table["situation"] == situation]).empty:
                parts[situation].append(
                    own.loc[np.isfinite(own[[*FEATURES[situation]]].to_numpy()).all(axis=1)]
                )
    return {
        situation: pd.concat(tables, ignore_index=True)
        for situation, tables in parts.items()
        if sum(map(len, tables)) >= _MIN_CASES
    }


def correction(situation: Situation, found: pd.DataFrame) -> Correction:
    """The fit to one situation's cases."""
    names = FEATURES[situation]
    features = {name: found[name].to_numpy() for name in names}
    target = np.log(found["truth"].to_numpy() / found["ex"].to_numpy())
    fitted = fit(features, target, names, _PAIRED.get(situation, set(names) - {"roughness"}))
    for name in (name for name in WATCHED if name in found):
        fitted = watching(fitted, name, found[name].dropna().to_numpy(), WATCHED[name])
    return fitted


def coefficients(by_age: Iterable[tuple[int, dict[Situation, pd.DataFrame]]]) -> pd.DataFrame:
    """The stored form of the fits, for the situations that have enough cases at every age."""
    fits = {age: {s: correction(s, table) for s, table in found.items()} for age, found in by_age}
    common = [s for s in FEATURES if all(s in found for found in fits.values())]
    if not common:
        raise OldAgeError(
            f"The fit needs {_MIN_CASES} usable populations, such as years, at each open age."
        )
    return to_table({SITUATIONS[s]: {age: found[s] for age, found in fits.items()} for s in common})
