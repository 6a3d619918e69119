"""Imposing age misreporting on a table."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from ..._errors import OldAgeError
from ..._labels.frames.grid import needs_widths
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Job, PerPopulation, Result, grid_columns
from ..._labels.parsing.columns import COUNTS
from ..._numerics.arrays import Floats
from ..._numerics.quiet import quiet
from ..._wording import option
from ..base import R, Runner
from ..records import record
from .patterns import Pattern, Step, distort, read_pattern

Steps = Mapping[str, Sequence[Step]]
MAX_COMPLETENESS = 2.0


@record(
    origin="as published",
    needs="deaths, a population, or both",
    columns="at_risk deaths exposure growth_rate growth_span migrants",
    citation="Preston, Elo and Stewart 1999, Table 2",
    departures="Each pattern has its own source, and the pattern of heaping is our own. So is the "
    "smooth curve that splits age groups into single ages before a pattern acts on "
    "them.",
)
def misreport(
    self: Runner[R],
    pattern: Pattern,
    *,
    deaths_completeness: "PerPopulation | None" = None,
    exposure_completeness: "PerPopulation | None" = None,
    by: By = None,
) -> R:
    """The counts as they would be reported if ages were misstated in a given way.

    The result is the expected count, with no random noise, and totals are kept. Any age
    groups will do: a named pattern or an object acts on single ages, into which wider groups
    and the open group are first split along a smooth curve. Those who would report an age
    below the table's first keep their own. A missing count makes the ages that it would add
    to missing.

    Returns
    -------
    A row for each population and age: the keys, `age`, `open`, and whichever of `deaths`,
    `exposure` and `at_risk` the table has. `at_risk` is treated as the population is. A
    column `growth_rate`, as from `from_censuses`, becomes that between two misreported counts,
    and `migrants` stay as they are.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> oa.datasets.preston_population().oldage.misreport("understatement").tail(2).round()
           sex  age   open   deaths  exposure
    11  female   95  False  10926.0   31405.0
    12  female  100   True   1795.0    4107.0
    """
    job = Job(
        partial(_misreport, steps=read_pattern(pattern)),
        given=completeness(deaths_completeness, exposure_completeness),
        with_status=False,
    )
    return self._run(job, by, "ignore")


def completeness(
    deaths: "PerPopulation | None", exposure: "PerPopulation | None"
) -> dict[str, "PerPopulation | None"]:
    """The two options, as a job's `given`."""
    return {"deaths_completeness": deaths, "exposure_completeness": exposure}


def reported(block: Block, steps: Steps, kind: str, true: Floats) -> Floats:
    """Counts of `kind` deaths or exposure as reported. They may have further leading axes."""
    counts = distort(steps[kind], block.ages, true)
    name = f"{kind}_completeness"
    if name not in block.given:
        return counts.copy()
    fraction = block.given[name]
    if ((fraction <= 0) | (fraction > MAX_COMPLETENESS)).any():
        raise OldAgeError(
            f"{option(name)} must be above 0 and at most {MAX_COMPLETENESS:g}. Write 90% as 0.9."
        )
    if (np.isnan(fraction)[..., None] & ~np.isnan(true)).any():
        raise OldAgeError(
            f"{option(name)} lacks some populations. Give them 1 if they are complete."
        )
    return counts * fraction[..., None]


@quiet
def _reported_growth(block: Block, steps: Sequence[Step]) -> Floats:
    """The growth by age between two counts of the population that are misreported alike."""
    rate = block.columns["growth_rate"]
    if "exposure" not in block.columns:
        return rate.copy()
    span = np.nan_to_num(block.columns.get("growth_span", np.ones(1)), nan=1.0)
    change = np.where(block.exposure == 0, 0.0, rate * span / 2)
    later, earlier = (
        distort(steps, block.ages, block.exposure * np.exp(sign * change)) for sign in (1, -1)
    )
    growth: Floats = np.log(later / earlier) / span
    return growth


def _misreport(block: Block, *, steps: Steps) -> Result:
    kinds = {"deaths": "deaths", "exposure": "exposure", "at_risk": "exposure"}
    kinds = {name: kind for name, kind in kinds.items() if name in block.columns}
    if not kinds:
        raise OldAgeError("Misreporting moves people, so it needs counts: add 'exposure'.")
    for kind in set(COUNTS) - set(kinds.values()):
        if f"{kind}_completeness" in block.given:
            raise OldAgeError(
                f"{option(f'{kind}_completeness')} has no use: the table has no '{kind}'."
            )
    by_age = grid_columns(block.widths)
    if not needs_widths(block.ages):
        del by_age["n"]
    for name, kind in kinds.items():
        by_age[name] = reported(block, steps, kind, block.columns[name])
    if "growth_rate" in block.columns:
        by_age["growth_rate"] = _reported_growth(block, steps["exposure"])
    for name in ("growth_span", "migrants"):
        if name in block.columns:
            by_age[name] = block.columns[name].copy()
    return Result(np.zeros(block.shape, np.int16), {}, block.ages, by_age)
