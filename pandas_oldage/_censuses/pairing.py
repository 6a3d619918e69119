"""Pairing censuses that come as separate tables or years, and finding the deaths between them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError, warn
from .._files.january import only
from .._files.join import Part, beside, describe, keys_of, populations, widths_of
from .._labels.parsing.years import parse_years

DATES = ("date1", "date2")
_SUMMED = ("pop1", "pop2", "deaths")


def _census(table: pd.DataFrame, number: int, **keys: Any) -> Part:
    table = only(table, "exposure").drop(columns="year", errors="ignore")
    for name, value in keys.items():
        table.insert(0, name, value)
    name = f"the {'first' if number == 1 else 'second'} census"
    return Part(name, table.rename(columns={"exposure": f"pop{number}"}))


def _refuse_deaths(*tables: pd.DataFrame) -> None:
    if any("deaths" in table for table in tables):
        raise OldAgeError(
            "A census table has a column of deaths, and it is unclear which period they cover. "
            "Drop it, and give the deaths as a table of their own with deaths=."
        )


def within_two_tables(
    first: pd.DataFrame, second: pd.DataFrame, dates: Sequence[Any] | None
) -> pd.DataFrame:
    """Two censuses side by side. Each population may have its own dates, in `year`."""
    _refuse_deaths(first, second)
    parts = []
    for number, table in enumerate((first, second), 1):
        others = [key for key in keys_of(table) if key != "year"]
        if populations(table, keys_of(table)).max() > populations(table, others).max():
            raise OldAgeError(f"Census {number} has several years. Select one, or give one table.")
        if dates is None and "year" not in table:
            raise OldAgeError("The censuses have no column 'year'. Give dates=(1997, 2007).")
        date = table["year"] if dates is None else dates[number - 1]
        parts.append(_census(table, number, **{f"date{number}": date}))
    return _dated(beside(parts[0], parts[1], _SUMMED).table)


def _dated(table: pd.DataFrame) -> pd.DataFrame:
    """Without the populations that only one table has, of which the join has warned."""
    return table.dropna(subset=list(DATES)).reset_index(drop=True)


def within_one_table(table: pd.DataFrame, dates: Sequence[Any] | None) -> pd.DataFrame:
    """Each census of a table beside the next one of the same population."""
    if "year" not in table:
        raise OldAgeError(
            "The table holds one census. Give the second as another table, put both in the "
            "columns pop1 and pop2, or tell them apart in a column 'year'."
        )
    _refuse_deaths(table)
    series = populations(table, [key for key in keys_of(table) if key != "year"])
    rows = pd.DataFrame({"series": series, "time": parse_years(table["year"]).time})
    rank = rows.groupby("series")["time"].rank(method="dense")
    count = rank.groupby(series).transform("max")
    if not (count > 1).any():
        raise OldAgeError(
            "No population has two censuses. If a column such as a source splits the years of "
            "one population, name the real keys with by=."
        )
    if dates is not None and (count > 2).any():
        raise OldAgeError("dates= is for two censuses. For more, put their dates in 'year'.")
    if (count == 1).any():
        warn(
            f"Left out, as there is one census only: {describe(table[count == 1][keys_of(table)])}."
        )
    parts = []
    for number, kept in enumerate((rank < count, rank > 1), 1):
        date = table["year"][kept] if dates is None else dates[number - 1]
        keys = {f"date{number}": date, "census pair": rank[kept] - number}
        parts.append(_census(table[kept], number, **keys))
    return beside(parts[0], parts[1], _SUMMED).table.drop(columns="census pair")


def with_deaths(table: pd.DataFrame, deaths: pd.DataFrame, are_total: bool) -> pd.DataFrame:
    """The censuses with their deaths. `date1` and `date2` are on the scale of `year`."""
    deaths = only(deaths, "deaths")
    if "year" in deaths:
        deaths = _mean_of_years(table, deaths, are_total)
    elif table.duplicated([*(k for k in keys_of(table) if k not in DATES), "age"]).any():
        raise OldAgeError("There are several intervals, so the deaths need a column 'year'.")
    return _dated(beside(Part("the censuses", table), Part("the deaths", deaths), _SUMMED).table)


def _mean_of_years(table: pd.DataFrame, deaths: pd.DataFrame, are_total: bool) -> pd.DataFrame:
    keys = [key for key in keys_of(deaths) if key != "year"]
    shared = [key for key in keys if key in table]
    rows = deaths.assign(n=widths_of(deaths), year=parse_years(deaths["year"]).time)
    intervals = table[[*shared, *DATES]].drop_duplicates()
    try:
        rows = rows.merge(intervals, on=shared) if shared else rows.merge(intervals, how="cross")
    except ValueError as error:
        raise OldAgeError(
            f"The keys {shared} are text in one table and numbers in another."
        ) from error
    rows = rows[rows["year"].between(rows["date1"] - 0.5, rows["date2"] + 0.5, "neither")]
    if not len(rows):
        raise OldAgeError("No deaths are for these populations and a year between the censuses.")
    keys = [*keys, *DATES]
    interval = populations(rows, keys)
    years = rows["year"].groupby(interval)
    count, span = years.transform("nunique"), rows["date2"] - rows["date1"]
    if are_total and (count > 1).any():
        raise OldAgeError("deaths_are='total' does not fit deaths by year, which are averaged.")
    off_centre = (years.transform("mean") - (rows["date1"] + rows["date2"]) / 2).abs() > 1
    if not are_total and (off_centre | (count < span - 1)).any():
        warn(
            "The deaths do not cover every year between the censuses, so the mean of the years "
            "that they have stands for the whole interval."
        )
    group = populations(rows, [*keys, "age", "n"])
    if (np.bincount(group)[group] != count).any():
        raise OldAgeError(
            "The deaths' age groups differ from year to year. Pool them with collapse."
        )
    total = np.bincount(group, rows["deaths"] / count)
    heads = rows.take(np.unique(group, return_index=True)[1]).reset_index(drop=True)
    return heads[[*keys, "age", "n", "open"]].assign(deaths=total)
