"""The bias of each way of measuring mortality under a pattern of misreporting."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from ..._errors import OldAgeError, check_choice
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, PerPopulation, Result, grid_columns
from ..._numerics import status as st
from ..._numerics.arrays import Floats, widths_of
from ..._numerics.misreporting.five_ways import Simulation
from ..._numerics.quiet import quiet
from ..._wording import option
from ..base import R, Runner
from ..options import check_open_age, listed, optional_age
from ..records import record
from .even_ages import even_from, even_start
from .misreport import Steps, completeness, reported
from .patterns import Pattern, read_pattern
from .stated_ex import given_ex
from .variable_r import NO_TAIL

WAYS = ("conventional", "prospective", "preston_bennett", "preston_elo", "extinct_generation")
USUAL_START, HIGHEST_OPEN_AGE = 40, 100
_YOUNGER = 20  # The years below the start age whose people can be reported above it.


@record(
    origin="as published",
    needs="deaths and exposure at one date",
    columns="death_probability death_probability_true ex ex_error ex_true method mx mx_ratio "
    "mx_true",
    citation="Preston, Elo and Stewart 1999, Tables 4 to 8",
    departures="Each method closes the open group by a rule of our own, where the paper sets "
    "e(100) to 1.21. Cohorts younger than the table continue its trend.",
    as_published="ex=1.21",
)
def misreporting_bias(
    self: Runner[R],
    pattern: Pattern,
    *,
    methods: str | Iterable[str] | None = None,
    open_age: int | None = None,
    start_age: int | None = None,
    ex: "PerPopulation | None" = None,
    deaths_completeness: "PerPopulation | None" = None,
    exposure_completeness: "PerPopulation | None" = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """How far each way of measuring mortality would go wrong in this population.

    The table's deaths and exposure are taken as true, and each method is applied to them with
    and without the pattern. One date is enough: as published (Preston, Elo and Stewart 1999),
    growth rates, five years of follow-up and a cohort's deaths come from projecting the
    population at its own rates.

    Parameters
    ----------
    methods
        Any of `"conventional"` (deaths over exposure), `"prospective"`, `"preston_bennett"`,
        `"preston_elo"` and `"extinct_generation"`; by default all.
    open_age
        Pool the ages from here on, after misreporting. By default it is the table's own
        open age, but 100 at most.
    start_age
        The lowest age of the result, and the age now of the cohort that `extinct_generation`
        follows. By default it is 40. From there on all closed groups must have one width.
    ex
        A life expectancy for the open group that every method is to take, with and without
        misreporting; the paper's is 1.21 at 100. By default each closes the table itself.

    Returns
    -------
    A row for each population, method and age: the keys, `method`, `age`, `n`, `open`; `mx`,
    `mx_true` and `mx_ratio`; `ex`, `ex_true` and `ex_error` in years; and `status`. In place
    of life expectancy `prospective` has `death_probability` and `death_probability_true`.
    "True" is what the same method finds without misreporting.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> bias = oa.datasets.preston_population().oldage.misreporting_bias("overstatement")
    >>> bias.query("age == 85 and method == 'conventional'").mx_ratio.round(2).item()
    0.8
    """
    names = list(dict.fromkeys(listed(WAYS if methods is None else methods)))
    if not names:
        raise OldAgeError(f"{option('methods')} must name at least one.")
    for name in names:
        check_choice("methods", name, WAYS)
    kernel = partial(
        _bias,
        steps=read_pattern(pattern),
        open_age=check_open_age(open_age),
        start_age=optional_age("start_age", start_age),
    )
    given = {"ex": ex, **completeness(deaths_completeness, exposure_completeness)}
    jobs: dict[tuple[str, ...], Job] = {
        (name,): Job(partial(kernel, way=name), given=given, block_size=64) for name in names
    }
    return self._run_each(("method",), jobs, by, errors)


def _top(block: Block, open_age: int | None) -> int:
    if open_age is None:
        return max(int(np.searchsorted(block.ages, HIGHEST_OPEN_AGE, side="right")) - 1, 0)
    if open_age not in block.ages:
        nearest = block.ages[np.abs(block.ages - open_age).argmin()]
        raise OldAgeError(
            f"{option('open_age', open_age)} begins no age group. The nearest is {nearest}."
        )
    return int(np.searchsorted(block.ages, open_age))


@quiet
def _bias(
    block: Block, *, way: str, steps: Steps, open_age: int | None, start_age: int | None
) -> Result:
    top = _top(block, open_age)
    ages = block.ages[: top + 1]
    start = even_start(ages, start_age, USUAL_START)
    low = min(max(even_from(ages), int(np.searchsorted(ages, ages[start] - _YOUNGER))), start)
    group = np.arange(block.ages.size).clip(low, top) - low

    def report(kind: str, factor: Floats | float, *, truly: bool = False) -> Floats:
        counts = block.column(kind) * (factor if isinstance(factor, float) else factor[..., group])
        counts = counts if truly else reported(block, steps, kind, counts)
        return np.add.reduceat(counts, np.arange(low, top + 1), axis=-1)

    deaths, exposure = (report(kind, 1.0, truly=True) for kind in ("deaths", "exposure"))
    ax = block.columns.get("ax")
    ex, given = given_ex(block)
    ax = None if ax is None else ax[..., low : top + 1]
    simulation = Simulation(ages[low:], deaths, exposure, block.sex, ax, ex, start - low)
    found, true = (getattr(simulation, way)(partial(report, truly=t)) for t in (False, True))
    absent = np.full(found["mx"].shape, np.nan)
    by_age = grid_columns(widths_of(ages[start:]))
    for name in ("mx", "ex", "death_probability"):
        value, truth = found.get(name, absent), true.get(name, absent)
        by_age |= {name: value, f"{name}_true": truth}
        if name == "mx":
            by_age["mx_ratio"] = value / truth
        elif name == "ex":
            by_age["ex_error"] = value - truth
    first = by_age["death_probability" if way == "prospective" else "ex_error"][..., 0]
    status = st.first(
        st.flag(np.isnan((report("deaths", 1.0) + report("exposure", 1.0)).sum(-1)), st.MISSING),
        st.flag((exposure == 0).any(axis=-1), st.NO_EXPOSURE),
        st.flag(deaths[..., -1] == 0, st.NO_OPEN_DEATHS),
        given,
        st.flag(~np.isfinite(first), NO_TAIL),
    )
    return Result(status, {}, ages[start:], by_age)
