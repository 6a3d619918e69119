"""Reading a table from any file, as people save it."""

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from .._errors import OldAgeError, check_choice, listing, warn
from .._labels.jobs.job import By
from .._labels.parsing.years import parse_years
from .databases.hld import hld_table, is_hld
from .databases.hmd import HmdFile, join_hmd
from .finish import finish, label_frames, tidy_counts
from .formats.load import load
from .formats.source import FilePath, about, name_of
from .join import Part, join, keys_of, measures_of
from .layout.heading_text import sex_in
from .layout.meanings import NoValues
from .layout.regions import Region
from .layout.reshape import long_frames
from .layout.roles import check_mapping
from .options import Options
from .read_warnings import (
    check_mid_year,
    check_period,
    check_same_years,
    check_scale,
    check_spellings,
    check_unread,
)

Values = Literal["deaths", "population", "exposure", "mx", "qx", "lx"]


def read_table(
    *paths: FilePath,
    age: Hashable = None,
    deaths: Hashable = None,
    exposure: Hashable = None,
    mx: Hashable = None,
    at_risk: Hashable = None,
    year: Hashable = None,
    sex: Hashable = None,
    open: Hashable = None,
    qx: Hashable = None,
    lx: Hashable = None,
    ax: Hashable = None,
    values: Values | Sequence[Values] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: Literal[".", ","] | None = None,
    dash: Literal["zero", "missing"] | None = None,
    unit: float | Mapping[str, float] | None = None,
    rate_per: float | None = None,
    unknown: Literal["drop", "spread"] = "drop",
    by: By = None,
) -> pd.DataFrame:
    """Read CSV, TSV, gzip, xlsx, Parquet, HMD or HLD files into one tidy table.

    The format is told from the content. Titles, notes and empty rows are passed over, and sexes,
    years or ages that run across the columns become rows. Most files need no argument; where one
    is ambiguous, the error names the argument that settles it.

    Parameters
    ----------
    *paths
        One file or several, such as deaths and then population. Different numbers are joined on
        their keys and ages; the same numbers for different populations are stacked.
    age, deaths, exposure, mx, at_risk, year, sex, open, qx, lx, ax
        The file's name for that column, where it is not one of the usual spellings.
    values
        What the columns hold whose heading does not say, such as `Value`, `Males` or `2010`:
        `"deaths"`, `"population"`, `"mx"`, `"qx"` or `"lx"`, or a list with one for each file.
    sheet
        A sheet's name, or its position from 0. By default every visible sheet with a table.
    encoding, separator, decimal
        Such as `"cp1251"`, `";"` and `","`. By default they are detected.
    dash
        What a dash in place of a number means. By default it is missing, with a warning.
    unit
        How many people a count of 1 is: `1000`, or `{"exposure": 1000}` for one kind of count.
    rate_per
        The base of `mx` and `qx`, such as `100_000`.
    unknown
        Counts of unknown age: `"drop"` leaves them out with a warning that gives their share,
        and `"spread"` distributes them pro rata.
    by
        The key columns besides `year` and `sex`. By default they are detected.

    Returns
    -------
    The keys, `age`, `open` and the numbers, as from `tidy`. A population is in `exposure`, and two
    censuses side by side are in `pop1` and `pop2`, for `from_censuses`. A result that this package
    wrote comes back with all its columns.

    Raises
    ------
    OldAgeError
        If a file is unreadable, ambiguous, or beyond the limits: 500 MB unpacked (200 MB for a
        workbook), 10 million rows, 5,000 columns, 50 million cells, 10,000 tables.
    """
    if not paths:
        raise OldAgeError("read_table needs the path of at least one file.")
    names = {"age": age, "deaths": deaths, "exposure": exposure, "mx": mx, "at_risk": at_risk}
    names |= {"year": year, "sex": sex, "open": open, "qx": qx, "lx": lx, "ax": ax}
    mapping = {role: name for role, name in names.items() if name is not None}
    options = Options(
        mapping, None, sheet, encoding, separator, decimal, unit, rate_per, unknown, by, dash
    )
    said: list[Any] = list(values) if isinstance(values, list | tuple) else [values] * len(paths)
    said = said * len(paths) if len(said) == 1 else said
    if len(said) != len(paths):
        raise OldAgeError(f"values= has {len(said)} entries for {len(paths)} files.")
    own_options = [replace(options, values=measure) for measure in said]
    loaded = []
    for path in paths:
        with about(name_of(path)):
            loaded.append(load(path, options))
    blocks = [b for file in loaded if isinstance(file, list) for b in file if not is_hld(b)]
    if not blocks and (mapping or values or unit or rate_per):
        raise OldAgeError(
            "HMD files, HLD files and results have fixed columns and units. Leave out the column "
            "names, values=, unit= and rate_per=."
        )
    check_mapping(blocks, mapping)
    hmd_files = [file for file in loaded if isinstance(file, HmdFile)]
    parts = [Part(hmd_files[0].name, join_hmd(hmd_files))] if hmd_files else []
    expected = ("deaths", "exposure") if len(paths) == 2 else ("",) * len(paths)
    for path, file, own, measure in zip(paths, loaded, own_options, expected, strict=True):
        with about(name := name_of(path)):
            if isinstance(file, pd.DataFrame):
                if len(paths) == 1:
                    return file
                parts.append(Part(name, tidy_counts(file, by)))
            elif isinstance(file, list):
                parts += _parts(name, file, own, measure)
    table = parts[0].table
    if len(parts) > 1:
        table = join(_sexes_from_names([_mid_year_as_year(part) for part in parts]))
        table = tidy_counts(table, keys_of(table))
    if blocks:
        check_spellings(table)
        check_scale(table)
        check_same_years(table, [file for file in loaded if isinstance(file, list)])
        check_mid_year(table, blocks, [name_of(path) for path in paths])
        if not (isinstance(unit, Mapping) and "deaths" in unit):
            check_period(table, blocks)
    return table


def _mid_year_as_year(part: Part) -> Part:
    """The population on 30 June or 1 July goes with the deaths of that year."""
    table = part.table
    if "year" not in table or "deaths" in table or is_numeric_dtype(table["year"]):
        return part
    labels, time, _ = parse_years(table["year"])
    is_date = labels.map(str).str.match(r"\d{4}-\d\d-\d\d").all()
    if not (is_date and (np.abs(time - time.round()) < 0.005).all()):
        return part
    return Part(part.name, table.assign(year=time.round().astype(np.int64)))


def _sexes_from_names(parts: list[Part]) -> list[Part]:
    """Files such as males.csv and females.csv may differ in nothing else."""
    sexes = [sex_in([os.path.basename(part.name)]) for part in parts]
    if set(sexes) != {"female", "male"} or any("sex" in part.table for part in parts):
        return parts
    return [
        Part(name, table.assign(sex=sex)[["sex", *table]])
        for (name, table), sex in zip(parts, sexes, strict=True)
    ]


def _parts(name: str, blocks: list[Region], options: Options, expected: str) -> list[Part]:
    if all(map(is_hld, blocks)):
        return [Part(name, hld_table(b, published=True, decimal=options.decimal)) for b in blocks]
    found: list[tuple[Region, pd.DataFrame]] = []
    passed = []
    for block in blocks:
        with about(block.sheet and f"Sheet {block.sheet!r}"):
            try:
                found += [(block, frame) for frame in long_frames(block, options, name, expected)]
            except NoValues:
                passed.append(f"line {block.lines[0]}" + (block.sheet and f" of {block.sheet!r}"))
                if len(passed) == len(blocks):
                    raise
    if passed:
        warn(
            f"{name}: the tables at {listing(passed)} were left out, as they do not say that they "
            "hold counts or rates."
        )
    frames = label_frames(found)
    tables = [finish(frame, options) for frame in frames]
    if len(tables) == 1:
        if not expected:
            check_unread(frames[0], tables[0])
        return [Part(name, tables[0])]
    return [Part(f"{name} ({measures_of(table)[0]})", table) for table in tables]


def read_hld(
    path: FilePath, *, open_rate: Literal["published", "recalculated"] = "published"
) -> pd.DataFrame:
    """Read a file of the Human Life-Table Database, with all its life tables.

    Parameters
    ----------
    open_rate
        The HLD recalculates each table, and its `m(x)` for the open group can be far from the
        source's: different populations often share one value. `"published"` sets the open group's
        `mx` to `1 / e(x)Orig` and takes `ex` from `e(x)Orig`, where the file has it, with a
        warning if that changes a rate by over 1%. `"recalculated"` keeps `m(x)` and `e(x)`.

    Returns
    -------
    The keys `country`, `region`, `residence`, `ethnicity`, `socdem`, `version`, `ref_id`,
    `table_type`, `year` (midway between `year1` and `year2`), `year1`, `year2` and `sex`; then
    `age`, `open`, `mx`, `qx`, `lx`, `dx` and `ex`.
    """
    check_choice("open_rate", open_rate, ("published", "recalculated"))
    with about(name := name_of(path)):
        blocks = load(path, Options())
        if not isinstance(blocks, list) or not all(map(is_hld, blocks)):
            raise OldAgeError(
                "It is not an HLD file, which has the columns Year1, Year2, TypeLT, Sex, Age, "
                "AgeInt and m(x). Try read_table."
            )
        tables = [hld_table(block, published=open_rate == "published") for block in blocks]
        if len(tables) == 1:
            return tables[0]
        table = join([Part(name, table) for table in tables])
        return tidy_counts(table, keys_of(table))
