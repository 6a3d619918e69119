"""Exposures and growth rates from two censuses and the deaths between them."""

from collections.abc import Hashable, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like, is_numeric_dtype

from .._errors import OldAgeError, check_choice, listing, warn
from .._files.finish import tidy_counts
from .._files.january import counts_of
from .._files.join import describe, keys_of, populations, widths_of
from .._files.layout.vocabulary import CENSUS_COUNTS
from .._labels.jobs.job import By
from .._labels.parsing.columns import recognise, simplify
from .._labels.parsing.years import parse_years
from .._labels.tidy import tidy_frame
from .._numerics.arrays import Floats
from .._wording import call, either, option
from .pairing import (
    DATES,
    EVENTS,
    SUMMED,
    with_events,
    with_exact_dates,
    within_one_table,
    within_two_tables,
)

_POOL_FROM = 80


def from_censuses(
    first: pd.DataFrame,
    second: pd.DataFrame | None = None,
    deaths: pd.DataFrame | None = None,
    *,
    migrants: pd.DataFrame | None = None,
    dates: Sequence[Any] | None = None,
    deaths_are: Literal["yearly", "total"] | None = None,
    by: By = None,
) -> pd.DataFrame:
    """Exposures and growth rates by age from two censuses, with the deaths between them.

    For counts `P1` and `P2` taken `T` years apart, `exposure = sqrt(P1 * P2)` and
    `growth_rate = log(P2 / P1) / T`. Both censuses and the deaths are taken as they are:
    `completeness` and `adjust` deal with what they miss. If, from age 80 on, a group is empty in
    just one census, the ages from there on are pooled, with a warning.

    The columns `deaths` and `migrants` (net immigrants, which may be left out) hold the numbers
    of an average year. Name them `deaths_total` and `migrants_total` if they are sums over the
    whole interval.

    Parameters
    ----------
    first
        A table by age with `pop1`, `pop2`, `deaths`, `date1` and `date2`; or the first census,
        with its counts in `population` or `exposure`; or several censuses told apart by `year`,
        each of which is paired with the next.
    second
        The second census, if it is a table of its own.
    deaths
        Deaths by age, if they are a table of their own. If it has a `year`, the years from the
        first census to the second are averaged.
    migrants
        Net immigrants by age, if they are a table of their own. Years are treated as for deaths.
    dates
        The two dates, where the tables have neither `date1` and `date2` nor `year`: years such
        as 1997, decimal years, or dates such as `"1997-08-01"`.
    deaths_are
        `"yearly"` for the deaths of an average year, `"total"` for those of the whole interval,
        which are then divided by `T`. By default they are yearly, with a warning if there are
        several times more of them than the censuses allow.
    by
        The key columns besides `year` and `sex`. By default they are detected.

    Returns
    -------
    A population for each interval: the keys, `year` (its middle), `age`, `open`, `deaths` and
    any `migrants` (a year's), `exposure`, `growth_rate` and `growth_span` (`T`). The censuses
    are `exposure * exp(∓ growth_rate * growth_span / 2)`, so no information is lost.

    Examples
    --------
    >>> counts = pd.DataFrame(
    ...     {"age": ["75-79", "80+"], "pop1": [400, 100], "pop2": [900, 400], "deaths": [40, 30]}
    ... )
    >>> from_censuses(counts, dates=(2000, 2010)).round(3)
       year  age   open  deaths  exposure  growth_rate  growth_span
    0  2005   75  False    40.0     600.0        0.081         10.0
    1  2005   80   True    30.0     200.0        0.139         10.0
    """
    if deaths_are is not None:
        check_choice("deaths_are", deaths_are, ("yearly", "total"))
    if dates is not None and (not is_list_like(dates) or len(dates := list(dates)) != 2):
        raise OldAgeError(f"Give the dates of the two censuses, as in {_dates_option()}.")
    first, totals = _without_totals(first)
    deaths, more = _without_totals(deaths)
    migrants, yet_more = _without_totals(migrants)
    totals |= more | yet_more
    if deaths_are == "yearly" and "deaths" in totals:
        raise OldAgeError(f"{option('deaths_are', 'yearly')} contradicts the column deaths_total.")
    if deaths_are == "total":
        totals.add("deaths")
    table = _side_by_side(first, second, dates, by)
    table["date1"], table["date2"] = _times(table)
    for name, events in (("deaths", deaths), ("migrants", migrants)):
        if events is None:
            continue
        if name in table:
            raise OldAgeError(f"The census table has {name} already. Leave out one of the two.")
        table = with_events(table, name, counts_of(name, events, name, by), name in totals)
    table = _pool_empty_ages(table)

    start, end = (table.pop(name) for name in DATES)
    before, after = (table.pop(name).to_numpy() for name in CENSUS_COUNTS)
    span = end - start
    keys = [key for key in keys_of(table) if key != "year"]
    table["year"] = ((start + end) / 2).round(3)
    table["exposure"] = np.sqrt(before * after)
    with np.errstate(all="ignore"):
        rate = np.where(before == after, 0.0, np.log(after / before)) / span
    table["growth_rate"], table["growth_span"] = rate.where(np.isfinite(rate)), span
    for name in totals.intersection(table.columns):
        table[name] /= span
    order = [key for key in keys if key != "sex"] + ["year"]
    result = tidy_frame(table[list(dict.fromkeys([*order, *table]))], by=keys)
    if "deaths" in result and deaths_are is None and "deaths" not in totals:
        _check_yearly(result)
    return result


def with_exposure(table: pd.DataFrame, by: By) -> pd.DataFrame:
    """The result of `from_censuses` for two censuses side by side; any other table as it is."""
    names = set(map(simplify, table))
    if not names.issuperset(CENSUS_COUNTS) or "exposure" in recognise(table.columns):
        return table
    if not names.issuperset(DATES):
        raise OldAgeError(
            "The table has two censuses, but not their dates. Add the columns date1 and date2, or "
            f"give {_dates_option()} to {call('from_censuses')} first."
        )
    return from_censuses(table, by=by)


def _dates_option() -> str:
    return option("dates", (1997, 2007))


def _deaths_apart() -> str:
    return either("as deaths=", "in a file before the census files")


def _without_totals(table: Any) -> tuple[Any, set[str]]:
    """The table with `deaths_total` as `deaths`, and so for migrants; and which were totals."""
    if not isinstance(table, pd.DataFrame):
        return table, set()
    names = {c: name for c in table for name in EVENTS if simplify(c) == f"{name}total"}
    if twice := [name for name in names.values() if name in map(simplify, table)]:
        raise OldAgeError(f"The table has both {twice[0]} and {twice[0]}_total. Drop one of them.")
    return table.rename(columns=names), set(names.values())


def _side_by_side(
    first: pd.DataFrame, second: pd.DataFrame | None, dates: Sequence[Any] | None, by: By
) -> pd.DataFrame:
    """A tidy table with `pop1`, `pop2`, `date1` and `date2`."""
    names: dict[Hashable, str] = {}
    if isinstance(first, pd.DataFrame):
        names = {n: simplify(n) for n in first if simplify(n) in (*CENSUS_COUNTS, *DATES)}
    if not set(CENSUS_COUNTS) & set(names.values()):
        earlier = with_exact_dates(counts_of("The first census", first, "exposure", by))
        if second is None:
            return within_one_table(earlier, dates)
        if isinstance(second, pd.DataFrame) and "deaths" in second and "year" in earlier:
            raise OldAgeError(
                f"The second table is taken as a census. Give the deaths {_deaths_apart()}."
            )
        later = with_exact_dates(counts_of("The second census", second, "exposure", by))
        return within_two_tables(earlier, later, dates)
    if second is not None:
        raise OldAgeError(
            f"The first table holds both censuses. Give separate deaths {_deaths_apart()}."
        )
    table = first.rename(columns=names)
    if dates is not None:
        table = table.assign(date1=dates[0], date2=dates[1])
    if absent := [name for name in (*CENSUS_COUNTS, *DATES) if name not in table]:
        raise OldAgeError(
            f"The table has no column {listing(absent)}. It needs pop1 and pop2, and either date1 "
            f"and date2 or the {either('argument', 'option')} {_dates_option()}."
        )
    if table.columns.has_duplicates or table[list(DATES)].isna().any(axis=None):
        raise OldAgeError("Each row needs one date1 and one date2, and no column may occur twice.")
    table = tidy_counts(table, by)
    if not set(DATES) <= set(table.columns):
        raise OldAgeError("date1 and date2 must be the same at all ages of a population.")
    return table


def _times(table: pd.DataFrame) -> list[Floats]:
    """The dates on the scale of `year`, where the middle of 1997 is 1997.0."""
    try:
        parsed = [parse_years(table[name]) for name in DATES]
    except OldAgeError as error:
        shown = describe(table[list(DATES)])
        raise OldAgeError(
            f"The dates cannot be read: {shown}. Write them as 1997, 1997.58 or 1997-08-01."
        ) from error
    if len({is_numeric_dtype(years.labels) for years in parsed}) > 1:
        raise OldAgeError("Give both censuses' dates in one form: as years, or as full dates.")
    start, end = (years.time for years in parsed)
    if not (in_order := end > start).all():
        raise OldAgeError(
            "The second census must be later than the first, unlike in "
            f"{describe(table[~in_order][keys_of(table)])}."
        )
    return [start, end]


def _pool_empty_ages(table: pd.DataFrame) -> pd.DataFrame:
    """A zero in one census has no growth rate, and would wipe out the other's count."""
    keys = keys_of(table)
    population, age = populations(table, keys), table["age"]
    counts = table[list(CENSUS_COUNTS)]
    empty = ((counts == 0).sum(axis=1) == 1) & (age >= _POOL_FROM)
    if not empty.any():
        return table
    above = counts[::-1].groupby(population[::-1]).cumsum()[::-1]
    first_empty = age.where(empty).groupby(population).transform("min")
    fit = (above > 0).all(axis=1) & (age <= first_empty)
    start = age.where(fit).groupby(population).transform("max")
    pooled = (age >= start) & table["open"].groupby(population).transform("any")
    if not pooled.any():
        return table
    warn(
        "An age group is empty in one census only, so the highest ages were pooled, from age "
        f"{start.min():.0f} at the lowest, in {describe(table[pooled][keys])}."
    )
    table = table.assign(n=np.where(pooled, np.inf, widths_of(table)), open=table["open"] | pooled)
    for name in table.columns.intersection(list(SUMMED)):
        part = table[name].where(pooled, 0)
        missing = part.isna().groupby(population).transform("any")
        table[name] = table[name].mask(
            pooled, part.groupby(population).transform("sum").mask(missing)
        )
    return table[~pooled | (age == start)].reset_index(drop=True)


def _check_yearly(table: pd.DataFrame) -> None:
    """Those who pass an age in a year either add to the population above it, or die there."""
    population = populations(table, keys_of(table))
    density = table["exposure"] / widths_of(table)
    entering = np.sqrt(density * density.groupby(population).shift())
    start = table["age"].where((table["age"] >= 45) & (entering > 0))
    above = table["age"] >= start.groupby(population).transform("min")
    first = above & ~above.groupby(population).shift(fill_value=False)
    implied = entering[first].sum() - (table["growth_rate"] * table["exposure"])[above].sum()
    span = table["growth_span"].mean()
    if implied > 0 and span > 2 and (ratio := table["deaths"][above].sum() / implied) > 2.5:
        warn(
            f"The deaths were taken as one year's, but are {ratio:.1f} times what the censuses "
            f"imply. If they are those of all {span:.0f} years, give "
            f"{option('deaths_are', 'total')}; if not, {option('deaths_are', 'yearly')}."
        )
