"""Measuring the errors of the curves above the open age, for `interval=`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .._labels.jobs.block import Block
from .._methods.inputs import anchor_of, deaths_below
from .._methods.rates.flexible import learned_offset
from .._methods.rates.rate_bounds import YEARS_ABOVE
from .._methods.rates.unconstrained import fitted_curve
from .._numerics.arrays import Floats
from .._numerics.curve import constrain, steps_from
from .._numerics.laws import LINEAR_LAWS, Kannisto
from .._numerics.quiet import quiet
from .._numerics.spread import own_error
from . import shapes
from .errors import FIRST_YEAR, OPEN_AGES
from .reference import View, above, redrawn, seen

CURVES = (*LINEAR_LAWS, *(f"constrained_{form}" for form in (*LINEAR_LAWS, "flexible")))
_LAST_AGE, _MIN_DEATHS = 100, 20


def _rates(curve: str, block: Block, ex: Floats) -> Floats:
    if curve in LINEAR_LAWS:
        return fitted_curve(block, LINEAR_LAWS[curve]).mx
    anchor, form = anchor_of(block), curve.removeprefix("constrained_")
    steps = steps_from(anchor, block.open_age)
    offset = learned_offset(block, anchor, steps, ex)[0] if form == "flexible" else None
    return constrain(LINEAR_LAWS.get(form, Kannisto), anchor.rate, steps, ex, offset).mx


@quiet
def _spreads(blocks: Sequence[Block], open_age: int, curve: str) -> "pd.Series[float]":
    """A constrained curve gets the true `e(a)`: the error of that is counted apart."""
    knots = YEARS_ABOVE[open_age + YEARS_ABOVE <= _LAST_AGE]
    parts = []
    for block in blocks:
        pooled, known = seen(block, open_age, View())
        again = seen(redrawn(block, 0), open_age, View())[0]
        mx, other = (_rates(curve, b, known["truth"])[..., knots] for b in (pooled, again))
        deaths, exposure = (counts[..., knots] for counts in above(block, open_age))
        noise = np.log(other / mx) ** 2 * deaths_below(pooled)[..., None]
        parts.append(
            np.array([np.log(deaths / exposure / mx), deaths, noise])[:, block.year >= FIRST_YEAR]
        )
    found = []
    for error, deaths, noise in np.concatenate(parts, axis=1).transpose(2, 0, 1):
        usable = np.isfinite(error) & (deaths >= _MIN_DEATHS)
        found.append([*own_error(error[usable], deaths[usable]), np.nanmean(noise)])
    bias, scale, noise = (np.interp(YEARS_ABOVE, knots, part) for part in np.array(found).T)
    # Past the last age with enough deaths, the bias and the error go on growing as they did.
    beyond = np.maximum(np.minimum(YEARS_ABOVE, 110 - open_age) - knots[-1], 0) / 5
    last, before = np.array(found[-1]), np.array(found[-2])
    bias += (last - before)[0] * beyond
    scale += max((last - before)[1], last[1] / 4) * beyond
    columns = {"bias": bias, "scale": scale, "noise": noise}
    return pd.concat({part: pd.Series(values, YEARS_ABOVE) for part, values in columns.items()})


def table(blocks: Sequence[Block]) -> pd.DataFrame:
    """The stored form."""
    columns = {
        str(age): pd.concat(
            {
                curve: _spreads(blocks, age, curve)
                for curve in CURVES
                if "flexible" not in curve or age in shapes.OPEN_AGES
            },
            names=["curve", "part", "years_above"],
        )
        for age in OPEN_AGES
    }
    return pd.DataFrame(columns).sort_index().reset_index()
