"""The option `interval=` of the estimators."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Result
from ..._numerics.arrays import Floats, Ints
from ..._numerics.quiet import quiet
from ..._numerics.spread import Spread, bounds, reach
from ..._wording import option
from ..coefficients import at_age, shipped
from ..inputs import NO_COUNTS_NOTE, deaths_below
from .registry import FACTS
from .situations import SITUATIONS, Situation, situation_of

# With `calibrated`, what its base method would call the same data.
_FOR_BASE = {
    Situation.RATES: Situation.ONE_DATE,
    Situation.RATES_GROWTH: Situation.GROWTH,
    Situation.GROWTH_GROUPED: Situation.GROWTH,
}


def deaths_behind(method: str, block: Block) -> Floats:
    """The number of deaths that sets the Poisson noise of an estimate; infinite for rates."""
    if FACTS[method].uses == "ages below" or not block.has_counts:
        return deaths_below(block)
    return block.deaths[..., -1]


def spread_table(rows: Mapping[tuple[str, ...], float]) -> Floats:
    """A row for each part of a `Spread` and a column for each situation, from values by both."""
    return np.array([[rows.get((s, part), np.nan) for s in SITUATIONS] for part in Spread._fields])


@cache
def _spreads(method: str, open_age: int) -> Floats:
    errors = shipped("errors").set_index(["method", "situation", "part"])
    rows = at_age(errors, open_age, option("interval"))
    table = spread_table({key[1:]: value for key, value in rows.items() if key[0] == method})
    if np.isnan(table).all():
        raise OldAgeError(
            f"{option('interval')} has no measured errors of '{method}' at open age {open_age}."
        )
    return table


def spread_of(table: Floats, open_age: int, situation: Ints, values: Mapping[str, Any]) -> Spread:
    """Each population's spread, from its method's table and result."""
    found = table[:, situation]
    if "correction_weight" in values:
        # As the correction fades, the error becomes that of the base method.
        base, weight = values["base"], values["correction_weight"]
        plain = np.array([_FOR_BASE.get(own, own) for own in Situation])[situation]
        other = np.array([_spreads(name, open_age) for name in base.labels]).transpose(1, 0, 2)
        other = other[:, base.codes, plain]
        # A base method's bias on the reference populations need not hold so far from them.
        other[1], other[0] = np.hypot(other[1], other[0] / 2), 0.0
        found = weight * found + (1 - weight) * other
    return Spread(*found)


@quiet
def _bounds(method: str, block: Block, result: Result, level: float) -> tuple[Floats, Floats]:
    table, situation = _spreads(method, block.open_age), situation_of(block, result.values)
    spread = spread_of(table, block.open_age, situation, result.values)
    half = reach(spread, deaths_behind(method, block), level)
    return bounds(result.values["ex"], spread.bias, half, half)


def with_interval(
    block: Block,
    *,
    method: str,
    kernel: Callable[[Block], Result],
    usual: Callable[[Block], Result] | None,
    level: float,
) -> Result:
    """An estimator's result with `ex_lower` and `ex_upper`.

    Errors are measured with the default options. For others, `usual` is the default kernel, and
    the interval also holds all of that one's.
    """
    result = kernel(block)
    lower, upper = _bounds(method, block, result, level)
    if usual is not None:
        low, high = _bounds(method, block, usual(block), level)
        lower, upper = np.fmin(lower, low), np.fmax(upper, high)
    values = {"ex": result.values["ex"], "ex_lower": lower, "ex_upper": upper, **result.values}
    notes = result.notes if block.has_counts else [*result.notes, NO_COUNTS_NOTE]
    return replace(result, values=values, notes=notes)
