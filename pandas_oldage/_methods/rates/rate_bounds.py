"""The option `interval=` of the rates to the oldest ages."""

from functools import cache

import numpy as np

from ..._labels.jobs.block import Block
from ..._numerics.arrays import Floats
from ..._numerics.quiet import quiet
from ..._numerics.spread import Spread, bounds, reach
from ..._wording import option
from ..coefficients import at_age, shipped
from ..inputs import deaths_below

YEARS_ABOVE = np.arange(0, 71, 5)
_SMOOTH_ANCHOR = 3.3  # Its variance, times the deaths that it is fitted to.


@cache
def _spread(curve: str, open_age: int, size: int) -> Spread:
    table = shipped("curve_errors").set_index(["curve", "part", "years_above"])
    rows = at_age(table, open_age, option("interval"))
    known = [[rows[curve, part, years] for years in YEARS_ABOVE] for part in Spread._fields]
    return Spread._make(np.interp(np.arange(size), YEARS_ABOVE, row) for row in known)


@quiet
def curve_bounds(
    block: Block,
    curve: str,
    mx: Floats,
    level: float,
    *,
    observed_anchor: bool = False,
    from_ex: tuple[Floats, Floats] | None = None,
) -> tuple[Floats, Floats]:
    """Bounds of a curve's rates: from its shape, the noise below the open age, and the constraint.

    `from_ex` holds the changes of the log rates that the two bounds of the constraint make.
    """
    spread, deaths = _spread(curve, block.open_age, mx.shape[-1]), deaths_below(block)
    if observed_anchor and block.has_counts:
        deaths = np.minimum(deaths, _SMOOTH_ANCHOR * block.deaths[..., -2])
    half = reach(spread, deaths[..., None], level)
    down, up = from_ex or (np.zeros(1), np.zeros(1))
    return bounds(mx, spread.bias, np.hypot(half, down), np.hypot(half, up))


@quiet
def observed_bounds(block: Block, level: float) -> tuple[Floats, Floats]:
    """Garwood's exact Poisson interval for the rates below the open age; none for rates alone."""
    from scipy.special import gammaincinv

    if not block.has_counts:
        return (np.full(block.mx[..., :-1].shape, np.nan),) * 2
    deaths, exposure, tail = block.deaths[..., :-1], block.exposure[..., :-1], (1 - level) / 2
    lower = np.where(deaths == 0, 0.0, gammaincinv(deaths, tail))
    return lower / exposure, gammaincinv(deaths + 1, 1 - tail) / exposure
