"""Exposure from populations on 1 January."""

from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError, listing, warn
from .._labels.frames.keys import canonical_keys
from .._labels.jobs.job import By
from .._labels.parsing.years import parse_years
from .._labels.tidy import tidy_frame
from .._wording import column, either, option
from .join import Part, beside, describe, keys_of, measures_of, populations


def from_january(
    population: pd.DataFrame, deaths: pd.DataFrame | None = None, *, by: By = None
) -> pd.DataFrame:
    """Exposure in each year, as the mean of the populations on its 1 January and the next.

    This is the usual approximation. It ignores the timing of births and deaths within the year,
    so it differs from the HMD's exposures, most at the highest ages. A year without a next
    1 January, on the same `territory`, gets no exposure and is left out.

    Parameters
    ----------
    population
        A table by `year` and `age` with the counts in `population` or `exposure`. It may hold
        `deaths` too.
    deaths
        A separate table of deaths by calendar year, to join to the result.
    by
        The key columns besides `year` and `sex`. By default they are detected.

    Returns
    -------
    A tidy table: the keys, `age`, `open`, `exposure`, and `deaths` if there are any.

    Examples
    --------
    >>> counts = pd.DataFrame(
    ...     {"year": [2020, 2020, 2021, 2021], "age": ["80-84", "85+"] * 2,
    ...      "population": [900, 400, 940, 430]}
    ... )
    >>> from_january(counts)
       year  age   open  exposure
    0  2020   80  False     920.0
    1  2020   85   True     415.0
    """
    counts = counts_of("population", population, "exposure", by)
    result = mean_of_januaries(Part("population", counts))
    if deaths is not None:
        dead = counts_of("deaths", deaths, "deaths", by)
    elif "deaths" in counts:
        dead = counts.assign(year=_calendar_years(counts))
        dead = dead.merge(result.table[keys_of(result.table)].drop_duplicates())
    else:
        return tidy_frame(result.table, by=keys_of(result.table))
    table = beside(Part("deaths", only(dead, "deaths")), result).table
    return tidy_frame(table, by=keys_of(table))


def counts_of(argument: str, table: pd.DataFrame, measure: str, by: By) -> pd.DataFrame:
    """An argument as a tidy table that has this measure."""
    if not isinstance(table, pd.DataFrame):
        cure = either(
            " Load a file with read_table, and turn a cube into a frame with oldage.to_frame().", ""
        )
        raise OldAgeError(f"{argument} must be a DataFrame, not a {type(table).__name__}.{cure}")
    table = tidy_frame(table, by=by)
    if measure not in table:
        raise OldAgeError(
            f"{argument} has no column '{measure}', only {listing(measures_of(table))}. Map it "
            f"with {column(measure)}."
        )
    return table


def only(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A tidy table without its other measures."""
    return table.drop(columns=[name for name in measures_of(table) if name != measure])


def _censuses() -> str:
    return either("from_censuses", option("censuses", True))


def _calendar_years(table: pd.DataFrame) -> "pd.Series[Any]":
    if "year" in table:
        time = parse_years(table["year"]).time
        is_number = pd.api.types.is_numeric_dtype(table["year"])
        year = time if is_number else time + 0.5
        # The end of 31 December is the start of the next year.
        if (-year % 1 < 0.002).all():
            return pd.Series(np.ceil(year).astype(np.int64), index=table.index)
    raise OldAgeError(
        "Populations on 1 January need a column 'year' with calendar years, or dates on "
        f"1 January or 31 December. For counts on other dates use {_censuses()}."
    )


def mean_of_januaries(part: Part) -> Part:
    """The exposures of a tidy table of populations on 1 January."""
    table = only(part.table, "exposure")
    table["year"] = _calendar_years(table)
    keys = canonical_keys({key: table[key] for key in keys_of(table)}, len(table))
    # A column that only repeats the year would keep each year from meeting the next.
    table = table.drop(columns=[k for k in keys.frame if k != "year" and keys.restates(k, "year")])
    series = populations(table, [key for key in keys_of(table) if key != "year"])
    date = series * 100_000 + table["year"].to_numpy()
    starts, ends = np.isin(date + 1, date), np.isin(date - 1, date)
    if not starts.any():
        raise OldAgeError(
            f"{part.name} has no two consecutive years of one population. For counts further "
            f"apart use {_censuses()}; if a column such as a source splits the years, give "
            f"{option('by')}."
        )
    if (alone := ~starts & ~ends).any():
        warn(
            f"{describe(table[alone][keys_of(table)])}: left out, as there is no population for "
            "the year before or after."
        )
    later = table[ends].rename(columns={"exposure": "later"}).assign(year=lambda t: t["year"] - 1)
    both = beside(
        Part("One year's population", table[starts]),
        Part("the next year's", later),
        ("exposure", "later"),
    ).table
    both["exposure"] = (both["exposure"] + both.pop("later")) / 2
    return Part(part.name, both)
