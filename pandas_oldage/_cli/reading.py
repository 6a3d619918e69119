"""From the files on the command line to one table of deaths and exposures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from .._censuses.from_censuses import from_censuses
from .._errors import OldAgeError
from .._files import from_january, read_hld, read_table
from .._files.read_warnings import JANUARY_IS_KNOWN
from .._labels.parsing.columns import ROLES
from .options import Option, options_from

_OWN = [
    Option(
        "censuses",
        "bool",
        help="The population is counted in censuses, with the deaths falling between them. Give "
        "one file, or the deaths and then one or two census files. Columns pop1 and pop2 imply it.",
    ),
    Option(
        "dates",
        "Sequence[date | float]",
        help="The two census dates, if the files have none: 1997,2007 or 1997-08-01,2007-08-01.",
    ),
    Option(
        "deaths_are",
        "Literal['yearly', 'total']",
        help="Between censuses: yearly, for the deaths of an average year, or total.",
    ),
    Option("january", "bool", help="The population is that of 1 January, not the mid-year one."),
    Option(
        "open_rate",
        "Literal['published', 'recalculated']",
        help="For an HLD file, the open group's rate: published, from the source's life "
        "expectancy, or recalculated, the HLD's own.",
    ),
]
_FOR_CENSUSES = ("dates", "deaths_are")


class Source(NamedTuple):
    """A table, and what its population figures were made from: `censuses`, `january` or nothing."""

    table: pd.DataFrame
    made_from: str = ""


def reading_options() -> dict[str, Option]:
    options = options_from([read_table], without=["explain"])
    for name in options.keys() & set(ROLES):
        text = f"The column for {name}, if its name is not a usual one."
        options[name] = replace(options[name], help=text)
    return options | {option.name: option for option in _OWN}


def explain_source(files: Sequence[str], given: Mapping[str, Any]) -> pd.DataFrame:
    """How the files are read, before any populations are made into exposures."""
    options = {name: given[name] for name in given.keys() - {option.name for option in _OWN}}
    if not given.keys() & {"january", "censuses", *_FOR_CENSUSES} or len(files) == 1:
        return read_table(*files, **options, explain=True)
    accounts = [read_table(file, **own, explain=True) for file, own in _each(files, options)]
    return pd.concat(accounts, ignore_index=True)


def read_source(files: Sequence[str], given: Mapping[str, Any]) -> Source:
    options = dict(given)
    if open_rate := options.pop("open_rate", None):
        if len(files) > 1 or options.keys() - {"by"}:
            raise OldAgeError("--open-rate takes one HLD file, and no other option for reading.")
        return Source(read_hld(files[0], open_rate=open_rate))
    january = options.pop("january", False)
    between = {name: options.pop(name) for name in _FOR_CENSUSES if name in options}
    censuses = options.pop("censuses", False) or bool(between)
    if january and censuses:
        raise OldAgeError("--january does not go with --censuses, --dates or --deaths-are.")
    by = options.get("by")
    token = JANUARY_IS_KNOWN.set(january or censuses)
    try:
        if (january or censuses) and len(files) > 1:
            deaths, populations = _apart(files, options, most=1 if january else 2)
        else:
            deaths, populations = None, [read_table(*files, **options)]
    finally:
        JANUARY_IS_KNOWN.reset(token)
    if january:
        return Source(from_january(populations[0], deaths, by=by), "january")
    if censuses or {"pop1", "pop2"} <= set(populations[0]):
        first, second = populations[0], populations[1] if len(populations) > 1 else None
        return Source(from_censuses(first, second, deaths, **between, by=by), "censuses")
    return Source(populations[0])


def _each(files: Sequence[str], options: Mapping[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each file with the options that are meant for it. The first file is that of deaths."""
    for place, file in enumerate(files):
        other = "exposure" if place == 0 else "deaths"
        own = {name: value for name, value in options.items() if name != other}
        if isinstance(values := own.get("values"), list) and len(values) == len(files):
            own["values"] = values[place]
        yield file, own


def _apart(
    files: Sequence[str], options: Mapping[str, Any], most: int
) -> tuple[pd.DataFrame | None, list[pd.DataFrame]]:
    """The deaths and the populations. They have unlike dates, so they cannot be joined first."""
    deaths: list[pd.DataFrame] = []
    populations: list[pd.DataFrame] = []
    for file, own in _each(files, options):
        table = read_table(file, **own)
        (deaths if "deaths" in table and "exposure" not in table else populations).append(table)
    if len(deaths) > 1 or not 1 <= len(populations) <= most:
        wanted = "one file of populations" if most == 1 else "one or two census files"
        raise OldAgeError(f"Give one file of deaths, and then {wanted}.")
    return (deaths[0] if deaths else None), populations
