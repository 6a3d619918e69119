"""Old-age populations and rates rebuilt from the deaths of each cohort."""

from functools import partial

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, PerPopulation, Result, grid_columns
from ..._numerics import status as st
from ..._numerics.arrays import Floats, pick
from ..._numerics.misreporting import generations
from ..._numerics.misreporting.generations import YEARS, Diagonals
from ..._numerics.quiet import quiet
from ..._wording import call, option
from ..base import R, Runner
from ..options import check_age, check_open_age, optional_age
from ..records import record
from .even_ages import even_start
from .stated_ex import given_ex

USUAL_START, LOWEST_OPEN_AGE = 80, 95
OFF_THE_DIAGONALS = st.reason("the date is not a whole number of years from the others")
NOT_EXTINCT = st.reason("no cohort is followed to the open age; try survivor_ratio")
TOO_SHORT = st.reason("needs deaths for every age and each of the last ten years")
NO_TOTAL = st.reason("the last year has no total to match")
TOTAL_OUT_OF_REACH = st.reason("the deaths cannot match the total; is either incomplete?")


@record(
    origin="as published",
    needs="deaths by year and age, to 95+ at least",
    columns="at_risk deaths ex exposure extinct mx",
    citation="Vincent's method, as in Preston, Elo and Stewart 1999",
    departures="Unless life expectancy in the open group is given, a Gompertz curve of slope 0.1 "
    "closes each cohort, which is our own rule.",
)
def extinct_generation(
    self: Runner[R],
    *,
    open_age: int | None = None,
    start_age: int | None = None,
    ex: "PerPopulation | None" = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Exposures, rates and life expectancy of cohorts that have died out, from deaths alone.

    Vincent's method, as published in Preston, Elo and Stewart (1999): those who reach an age
    are the sum of the deaths along the diagonal from there on. It needs deaths by single age
    for every year, or by five-year group for every fifth year or period at least, and takes
    the cohorts as closed to migration. It avoids the errors of a census, not those of the
    ages at death.

    Parameters
    ----------
    open_age
        Pool the ages from here on; 95 or more. A cohort counts as extinct when it gets there,
        and is given that year's deaths in the open group.
    start_age
        The lowest age. By default it is 80, above which few people migrate.
    ex
        Life expectancy in the open group: a number, or values by population. By default, by
        our own rule, a Gompertz curve of slope 0.1 continues the cohort's last five years.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, `deaths`, `exposure`,
    `at_risk`, `mx`, `ex`, `extinct` and `status`. `ex` is that of the cohort, not of the
    period; `life_table()` on the result gives the period's. Where `extinct` is false, all but
    the deaths is NaN.
    """
    kernel = partial(_extinct, start_age=optional_age("start_age", start_age))
    job = Job(kernel, check_open_age(open_age), along="year", given={"ex": ex})
    return self._run(job, by, errors)


@record(
    origin="as published",
    needs="deaths by single age to 95+, for the last ten years at least",
    columns="adjustment at_risk deaths exposure extinct matched mx",
    citation="the survivor ratio method of the Human Mortality Database",
    departures="Cohorts are the diagonals of a table by year and age, where the source uses Lexis "
    "triangles.",
)
def survivor_ratio(
    self: Runner[R],
    *,
    open_age: int | None = None,
    start_age: int | None = None,
    total: "PerPopulation | None" = None,
    total_age: int = 90,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Exposures and rates at old age from deaths, also for cohorts that are still alive.

    The survivors of the last year are `P = c D R / (1 - R)`, where `D` is a cohort's deaths in
    the last five years and `R` the five-year survival of the five cohorts before it. They
    are found from the oldest age down, and earlier years follow as in `extinct_generation`.
    It is the published method, applied to deaths by year and age. It needs single ages and
    ten years or more.

    Parameters
    ----------
    open_age
        Pool the ages from here on; 95 or more.
    start_age
        The lowest age. By default it is 80, above which few people migrate.
    total
        The official mid-year population aged `total_age` and over in the last year, which `c`
        is solved to match: a number, or values by population. By default it is the table's
        own exposure. Without either `c` is 1, which gives too few survivors if mortality is
        falling.
    total_age
        The age from which the total is counted.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, `deaths`, `exposure`,
    `at_risk`, `mx`, `extinct`, `adjustment` (`c`), `matched` (whether there was a total) and
    `status`.
    """
    kernel = partial(
        _survivor_ratio,
        start_age=optional_age("start_age", start_age),
        total_age=check_age("total_age", total_age),
    )
    job = Job(kernel, check_open_age(open_age), along="year", given={"total": total})
    return self._run(job, by, errors)


def _check_table(block: Block) -> None:
    block.column("deaths")
    if block.open_age < LOWEST_OPEN_AGE:
        raise OldAgeError(
            f"Cohorts are far from extinct at the open age of {block.open_age}: this method needs "
            f"deaths up to {LOWEST_OPEN_AGE}+ at least. "
            f"{call('preston_elo')} takes a lower open age."
        )
    if not block.has_history:
        raise OldAgeError(
            "This method follows cohorts through the years, and no population has deaths at two "
            f"dates. {call('preston_elo')} works from one date and growth rates."
        )


def _by_age(block: Block, start: int, **columns: Floats) -> dict[str, Floats]:
    deaths = block.deaths[..., start:]
    rebuilt = {name: columns.pop(name) for name in ("exposure", "at_risk")}
    mx = deaths / rebuilt["exposure"]
    return {**grid_columns(block.widths[start:]), "deaths": deaths, **rebuilt, "mx": mx, **columns}


@quiet
def _extinct(block: Block, *, start_age: int | None) -> Result:
    _check_table(block)
    start = even_start(block.ages, start_age, USUAL_START)
    ages = block.ages[start:]
    diagonals = Diagonals.of(block.year, ages)
    ex, given = given_ex(block)
    columns = generations.extinct_cohorts(ages, block.deaths[..., start:], diagonals, ex)
    extinct = ~np.isnan(columns["at_risk"])
    status = st.first(
        st.flag(~diagonals.usable, OFF_THE_DIAGONALS),
        given,
        st.flag(~extinct[..., :-1].any(axis=-1), NOT_EXTINCT),
    )
    by_age = _by_age(block, start, **columns)
    extinct &= (status == st.OK)[..., None]
    return Result(status, {}, ages, {**by_age, "extinct": extinct}, keep=["deaths"])


def _total(block: Block, total_age: int) -> Floats | None:
    """The total to match, for each date."""
    if "total" in block.given:
        if (block.given["total"] <= 0).any():
            raise OldAgeError(f"{option('total')} must be a positive number of people.")
        return block.given["total"]
    if "exposure" not in block.columns:
        return None
    return np.asarray(block.exposure[..., block.ages >= total_age].sum(axis=-1))


@quiet
def _survivor_ratio(block: Block, *, start_age: int | None, total_age: int) -> Result:
    _check_table(block)
    if block.widths[-2] != 1:
        raise OldAgeError(
            f"This needs deaths by single age. {call('extinct_generation')} takes wider groups."
        )
    # The ratio at an age rests on the deaths at the four ages below it.
    lead = YEARS - 1
    lowest = even_start(block.ages, None, 0) + lead
    start = lowest + even_start(block.ages[lowest:], start_age, min(USUAL_START, total_age))
    total = _total(block, total_age)
    if total is not None and not block.ages[start] <= total_age < block.open_age:
        raise OldAgeError(
            f"{option('total_age', total_age)} must lie from the start age, {block.ages[start]}, "
            f"to below the open age, {block.open_age}."
        )
    ages, deaths = block.ages[start - lead :], block.deaths[..., start - lead :]
    diagonals = Diagonals.of(block.year, ages)
    last = generations.last_dates(deaths, diagonals)
    total = None if total is None else pick(total, last)
    alive, factor = generations.living_cohorts(ages, deaths, diagonals, total, total_age)
    dead = generations.extinct_cohorts(ages, deaths, diagonals, None)
    exposure = np.append((alive - deaths / 2)[..., :-1], dead["exposure"][..., -1:], axis=-1)
    free = (
        alive if total is None else generations.living_cohorts(ages, deaths, diagonals, None, 0)[0]
    )
    failure = st.first(
        st.flag(np.isnan(pick(free[..., lead:].sum(axis=-1), last)), TOO_SHORT),
        st.flag(total is not None and np.isnan(total), NO_TOTAL),
        st.flag(np.isnan(factor), TOTAL_OUT_OF_REACH),
    )
    incomplete = np.isnan(exposure[..., lead:]).any(axis=-1)
    status = st.first(
        st.flag(~diagonals.usable, OFF_THE_DIAGONALS),
        failure[:, None] * incomplete,
        st.flag(incomplete, st.MISSING),
    )
    by_age = _by_age(block, start, exposure=exposure[..., lead:], at_risk=alive[..., lead:])
    return Result(
        status,
        {"adjustment": factor[:, None], "matched": total is not None},
        ages[lead:],
        {**by_age, "extinct": ~np.isnan(dead["at_risk"][..., lead:])},
        keep=["deaths"],
    )
