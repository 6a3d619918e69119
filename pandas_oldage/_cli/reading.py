"""From the files on the command line to one table of deaths and exposures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from .._censuses.from_censuses import from_censuses
from .._errors import OldAgeError
from .._files import from_january, read_hld, read_table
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
_HELP = {
    "encoding": "Such as cp1251. By default it is detected.",
    "separator": "Such as ';'. By default it is detected.",
    "decimal": "The decimal mark, '.' or ','. By default it is detected.",
    "unit": "How many people a count of 1 is: 1000, or exposure=1000 for one kind of count.",
    "rate_per": "The base of the rates, such as 100000.",
}
_FOR_CENSUSES = ("dates", "deaths_are")


class Source(NamedTuple):
    """A table, and what its population figures were made from: `censuses`, `january` or nothing."""

    table: pd.DataFrame
    made_from: str = ""


def reading_options() -> dict[str, Option]:
    options = options_from([read_table])
    for name, option in options.items():
        column = f"The column for {name}, if its name is not a usual one." * (name in ROLES)
        options[name] = replace(option, help=_HELP.get(name) or column or option.help)
    return options | {option.name: option for option in _OWN}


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
    if (january or censuses) and len(files) > 1:
        deaths, populations = _apart(files, options, most=1 if january else 2)
    else:
        deaths, populations = None, [_read(files, options)]
    if january:
        return Source(from_january(populations[0], deaths, by=by), "january")
    if censuses or {"pop1", "pop2"} <= set(populations[0]):
        first, second = populations[0], populations[1] if len(populations) > 1 else None
        return Source(from_censuses(first, second, deaths, **between, by=by), "censuses")
    return Source(populations[0])


def _read(files: Sequence[str], options: Mapping[str, Any]) -> pd.DataFrame:
    try:
        return read_table(*files, **options)
    except OldAgeError as error:
        for key in ("year", "sex"):
            if key in options and f"{key}={options[key]!r}" in str(error):
                raise OldAgeError(
                    f"{error} --{key} names a column; to keep some rows, use --select."
                ) from error
        raise


def _apart(
    files: Sequence[str], options: Mapping[str, Any], most: int
) -> tuple[pd.DataFrame | None, list[pd.DataFrame]]:
    """The deaths and the populations. They have unlike dates, so they cannot be joined first."""
    deaths: list[pd.DataFrame] = []
    populations: list[pd.DataFrame] = []
    for place, file in enumerate(files):
        other = "exposure" if place == 0 else "deaths"
        own = {name: value for name, value in options.items() if name != other}
        if isinstance(values := own.get("values"), list) and len(values) == len(files):
            own["values"] = values[place]
        table = _read([file], own)
        (deaths if "deaths" in table and "exposure" not in table else populations).append(table)
    if len(deaths) > 1 or not 1 <= len(populations) <= most:
        wanted = "one file of populations" if most == 1 else "one or two census files"
        raise OldAgeError(f"Give one file of deaths, and then {wanted}.")
    return (deaths[0] if deaths else None), populations
