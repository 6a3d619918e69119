"""Pairing censuses that come as separate tables or years, and finding the deaths between them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError, warn
from .._files.january import only
from .._files.join import Part, beside, describe, keys_of, populations, widths_of
from .._labels.parsing.columns import simplify
from .._labels.parsing.years import parse_years
from .._wording import call, either, option

DATES = ("date1", "date2")
EVENTS = ("deaths", "migrants")
SUMMED = ("pop1", "pop2", *EVENTS)


def _census(table: pd.DataFrame, number: int, **keys: Any) -> Part:
    table = only(table, "exposure").drop(columns="year", errors="ignore")
    for name, value in keys.items():
        table.insert(0, name, value)
    name = f"the {'first' if number == 1 else 'second'} census"
    return Part(name, table.rename(columns={"exposure": f"pop{number}"}))


def _refuse_events(*tables: pd.DataFrame) -> None:
    for name in EVENTS:
        if any(name in table for table in tables):
            where = either(f"as {name}=", "in a file before the census files")
            raise OldAgeError(
                f"A census table has a column of {name}, and it is unclear which period they "
                f"cover. Drop it, and give the {name} on their own, {where}."
            )


def with_exact_dates(census: pd.DataFrame) -> pd.DataFrame:
    """A census table whose key `date` says more exactly what `year` says, with it as `year`."""
    names = [key for key in keys_of(census) if simplify(key) in ("date", "censusdate")]
    if not names or "year" not in census:
        return census
    date, year = (parse_years(census[name]).time for name in (names[0], "year"))
    if not (np.abs(date - year) <= 1).all():
        return census
    return census.assign(year=census[names[0]]).drop(columns=names[0])


def within_two_tables(
    first: pd.DataFrame, second: pd.DataFrame, dates: Sequence[Any] | None
) -> pd.DataFrame:
    """Two censuses side by side. Each population may have its own dates, in `year`."""
    _refuse_events(first, second)
    parts = []
    for number, table in enumerate((first, second), 1):
        others = [key for key in keys_of(table) if key != "year"]
        if populations(table, keys_of(table)).max() > populations(table, others).max():
            raise OldAgeError(f"Census {number} has several years. Select one, or give one table.")
        if dates is None and "year" not in table:
            raise OldAgeError(
                f"The censuses have no column 'year'. Give {option('dates', (1997, 2007))}."
            )
        date = table["year"] if dates is None else dates[number - 1]
        parts.append(_census(table, number, **{f"date{number}": date}))
    return _dated(beside(parts[0], parts[1], SUMMED).table)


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
    _refuse_events(table)
    series = populations(table, [key for key in keys_of(table) if key != "year"])
    rows = pd.DataFrame({"series": series, "time": parse_years(table["year"]).time})
    rank = rows.groupby("series")["time"].rank(method="dense")
    count = rank.groupby(series).transform("max")
    if not (count > 1).any():
        raise OldAgeError(
            "No population has two censuses. If a column such as a source splits the years of "
            f"one population, name the real keys with {option('by')}."
        )
    if dates is not None and (count > 2).any():
        raise OldAgeError(
            f"{option('dates')} is for two censuses. For more, put their dates in 'year'."
        )
    if (count == 1).any():
        warn(
            f"Left out, as there is one census only: {describe(table[count == 1][keys_of(table)])}."
        )
    parts = []
    for number, kept in enumerate((rank < count, rank > 1), 1):
        date = table["year"][kept] if dates is None else dates[number - 1]
        keys = {f"date{number}": date, "census pair": rank[kept] - number}
        parts.append(_census(table[kept], number, **keys))
    return beside(parts[0], parts[1], SUMMED).table.drop(columns="census pair")


def with_events(
    table: pd.DataFrame, name: str, events: pd.DataFrame, are_total: bool
) -> pd.DataFrame:
    """The censuses with their deaths or migrants. The dates are on the scale of `year`."""
    events = only(events, name)
    if "year" in events:
        events = _mean_of_years(table, name, events, are_total)
    elif table.duplicated([*(k for k in keys_of(table) if k not in DATES), "age"]).any():
        raise OldAgeError(f"There are several intervals, so the {name} need a column 'year'.")
    return _dated(beside(Part("the censuses", table), Part(f"the {name}", events), SUMMED).table)


def _mean_of_years(
    table: pd.DataFrame, name: str, events: pd.DataFrame, are_total: bool
) -> pd.DataFrame:
    keys = [key for key in keys_of(events) if key != "year"]
    shared = [key for key in keys if key in table]
    rows = events.assign(n=widths_of(events), year=parse_years(events["year"]).time)
    intervals = table[[*shared, *DATES]].drop_duplicates()
    try:
        rows = rows.merge(intervals, on=shared) if shared else rows.merge(intervals, how="cross")
    except ValueError as error:
        raise OldAgeError(
            f"The keys {shared} are text in one table and numbers in another."
        ) from error
    rows = rows[rows["year"].between(rows["date1"] - 0.5, rows["date2"] + 0.5, "neither")]
    if not len(rows):
        raise OldAgeError(f"No {name} are for these populations and a year between the censuses.")
    keys = [*keys, *DATES]
    interval = populations(rows, keys)
    years = rows["year"].groupby(interval)
    count, span = years.transform("nunique"), rows["date2"] - rows["date1"]
    if are_total and (count > 1).any():
        raise OldAgeError(
            f"The {name} are given by year, and are averaged, so they cannot be a total."
        )
    off_centre = (years.transform("mean") - (rows["date1"] + rows["date2"]) / 2).abs() > 1
    if not are_total and (off_centre | (count < span - 1)).any():
        warn(
            f"The {name} do not cover every year between the censuses, so the mean of the years "
            "that they have stands for the whole interval."
        )
    # The years may end at different ages, so each is pooled from the lowest open age on.
    top = rows["age"].where(rows["open"]).groupby(interval).transform("min")
    above = (rows["age"] >= top) & rows["open"].groupby([interval, rows["year"]]).transform("any")
    begins = ~above | (rows["age"] == top)
    rows = rows.assign(
        age=rows["age"].mask(above, top).astype(np.int64),
        n=rows["n"].mask(above, np.inf),
        open=rows["open"] | above,
    )
    group = populations(rows, [*keys, "age", "n"])
    if (np.bincount(group, begins)[group] != count).any():
        raise OldAgeError(
            f"The age groups of the {name} differ from year to year. Pool them with "
            f"{call('collapse')}."
        )
    total = np.bincount(group, rows[name] / count)
    heads = rows.take(np.unique(group, return_index=True)[1]).reset_index(drop=True)
    return heads[[*keys, "age", "n", "open"]].assign(**{name: total})
