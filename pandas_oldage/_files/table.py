"""Reading a table from any file, as people save it."""

import os
import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from .._errors import OldAgeError, OldAgeWarning, check_choice, listing, warn
from .._labels.jobs.job import By
from .._labels.parsing.years import parse_years
from .._wording import either, option
from .account import LEFT_OUT, current, keeping_account, note, settle_labels
from .checks import check_table
from .databases import hld
from .databases.catalogue import database_of
from .databases.hmd import HmdFile, join_hmd
from .finish import finish, tidy_counts
from .formats.source import FilePath, about, name_of
from .join import Part, join, keys_of, measures_of
from .layout.facts import label_frames
from .layout.heading_text import sex_in
from .layout.meanings import NoValues
from .layout.regions import Region
from .layout.reshape import LongFrame, long_frames
from .layout.stated import check_stated
from .load import load
from .options import Options
from .read_warnings import (
    JANUARY_IS_KNOWN,
    check_exposure_ends,
    check_mid_year,
    check_period,
    check_same_years,
    check_scale,
    check_spellings,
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
    cells: str | None = None,
    header: int | Sequence[int] | None = None,
    columns: Mapping[int | str, str] | None = None,
    labels: Mapping[int | str, str] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: Literal[".", ","] | None = None,
    dash: Literal["zero", "missing"] | None = None,
    absent: Literal["zero"] | None = None,
    unit: float | Mapping[str, float] | None = None,
    rate_per: float | None = None,
    unknown: Literal["drop", "spread"] = "drop",
    by: By = None,
    explain: bool = False,
) -> pd.DataFrame:
    """Read text files, workbooks or the files of statistical programs into one tidy table.

    The format is told from the content. Titles, notes and empty rows are passed over, and sexes,
    years or ages that run across the columns become rows. Most files need no argument; where one
    is ambiguous, the error names the argument that settles it. What was read is checked against
    the file's own totals and the identities of a life table.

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
        A sheet's name, or its position from 0. By default every visible sheet with a table. It
        also chooses a file in a zip archive, or a data frame in an R file.
    cells
        The range that holds the table and its headings, such as `"A4:H120"`, `"A4:H"` or
        `"4:120"`. In a text file a row is a line.
    header
        The rows that hold the headings, numbered from 1 as in the file, or 0 if there are none.
    columns
        The role of each column that is not understood. A column is given by its heading, its
        number from 1, its letter, or a range such as C:F. A role is age, year, sex, key, ignore,
        or a measure, which a sex, a year and a group's name may follow: `"deaths female 2020"`.
    labels
        The meaning of words in the file that are not understood: an age, a sex, a heading, a
        number, missing, or ignore to leave out the rows or the sheet. Write sex:0 or age:99 to
        confine a label to that column.
    encoding
        Such as `"cp1251"`. By default it is detected.
    separator
        The character between columns, such as `";"`. By default it is detected.
    decimal
        The decimal mark. By default it is detected.
    dash
        What a dash in place of a number means. By default it is missing, with a warning.
    absent
        With `"zero"`, an age that a population skips has a count of 0. By default a population
        with a gap is left out, with a warning.
    unit
        How many people a count of 1 is, such as 1000. It may be given for one kind of count
        alone, as a pair of `deaths` or `exposure` and the number.
    rate_per
        The base of `mx` and `qx`, such as 100000.
    unknown
        Counts of unknown age: `"drop"` leaves them out with a warning that gives their share,
        and `"spread"` distributes them pro rata.
    by
        The key columns besides `year` and `sex`. By default they are detected.
    explain
        Give, in place of the table, an account of how each column and row was understood. A file
        that is refused is explained as far as it was read.

    Returns
    -------
    The keys, `age`, `open` and the numbers, as from `tidy`. A population is in `exposure`, and two
    censuses side by side are in `pop1` and `pop2`, for `from_censuses`. A result that this package
    wrote comes back with all its columns. With `explain`, the columns are `file`, `sheet`,
    `cells`, `text` (a heading or a label), `use` and `reason`.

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
        mapping=mapping,
        sheet=sheet,
        cells=cells,
        header=header,
        columns={} if columns is None else columns,
        labels={} if labels is None else labels,
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        dash=dash,
        absent=absent,
        unit=unit,
        rate_per=rate_per,
        unknown=unknown,
        by=by,
    )
    said: list[Any] = list(values) if isinstance(values, list | tuple) else [values] * len(paths)
    said = said * len(paths) if len(said) == 1 else said
    if len(said) != len(paths):
        raise OldAgeError(f"{option('values')} has {len(said)} entries for {len(paths)} files.")
    files = [
        (name_of(path), replace(options, values=v)) for path, v in zip(paths, said, strict=True)
    ]
    with keeping_account(explain) as account:
        if not explain:
            return _read(files)
        with warnings.catch_warnings():
            warnings.simplefilter("always", OldAgeWarning)
            warnings.showwarning = lambda message, *_: note("", "warning", str(message))  # type: ignore[assignment]
            try:
                _read(files)
            except OldAgeError as error:
                note("", "refused", str(error))
        return account.frame()


@contextmanager
def _in_file(name: str) -> Iterator[None]:
    current().file = name
    with about(name):
        yield


def _read(files: Sequence[tuple[str, Options]]) -> pd.DataFrame:
    options, loaded = files[0][1], []
    for name, own in files:
        with _in_file(name):
            loaded.append(_with_databases(load(name, own), own))
    tables = [
        [b for b in file if isinstance(b, Region)] for file in loaded if isinstance(file, list)
    ]
    blocks = [block for file in tables for block in file]
    if not blocks and (options.states_layout or options.values or options.unit or options.rate_per):
        raise OldAgeError(
            "HMD files, HLD files and results have fixed columns and units. Leave out the column "
            f"names, {option('values')}, {option('unit')} and {option('rate_per')}."
        )
    check_stated(blocks, options)
    hmd_files = [file for file in loaded if isinstance(file, HmdFile)]
    parts = [Part(hmd_files[0].name, join_hmd(hmd_files))] if hmd_files else []
    expected = ("deaths", "exposure") if len(files) == 2 else ("",) * len(files)
    for (name, own), file, measure in zip(files, loaded, expected, strict=True):
        with _in_file(name):
            if isinstance(file, pd.DataFrame):
                if len(files) == 1:
                    return file
                parts.append(Part(name, tidy_counts(file, options.by)))
            elif isinstance(file, list):
                parts += [Part(name, table) for table in file if isinstance(table, pd.DataFrame)]
                if regions := [block for block in file if isinstance(block, Region)]:
                    parts += _parts(name, regions, own, measure)
    if unmet := [repr(key) for key in options.labels if key not in current().labels_met]:
        warn(
            f"{option('labels')} has {listing(unmet)}, which changed nothing. A number that is "
            "valid as it stands needs its column, as in age:99 or sex:1."
        )
    current().file, table = " + ".join(name for name, _ in files), parts[0].table
    if len(parts) > 1:
        table = join(_sexes_from_names([_mid_year_as_year(part) for part in parts]))
        table = tidy_counts(table, keys_of(table))
    if blocks:
        check_table(table)
        check_spellings(table)
        check_scale(table)
        check_exposure_ends(table)
        check_same_years(table, tables)
        if not JANUARY_IS_KNOWN.get():
            check_mid_year(table, blocks, [name for name, _ in files])
        if not (isinstance(options.unit, Mapping) and "deaths" in options.unit):
            check_period(table, blocks)
    return table


def _with_databases(
    file: HmdFile | pd.DataFrame | list[Region], options: Options
) -> HmdFile | pd.DataFrame | list[Region | pd.DataFrame]:
    """Each table as its database's reader gives it, unless the user has stated its header."""
    if not isinstance(file, list):
        return file
    tables: list[Region | pd.DataFrame] = []
    for block in file:
        if options.header is None and (database := database_of(block.header[block.main])):
            note("", f"table of {database.name}", "its headings", block.place())
            tables.append(database.read(replace(block, database=database.name), options))
        else:
            tables.append(block)
    return tables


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
    found: list[LongFrame] = []
    passed = []
    for block in blocks:
        with about(block.sheet and f"Sheet {block.sheet!r}"):
            try:
                found += long_frames(block, options, name, expected)
            except NoValues as error:
                passed.append(f"line {block.lines[0]}" + (block.sheet and f" of {block.sheet!r}"))
                if len(passed) == len(blocks):
                    raise
                note(" ".join(block.section), LEFT_OUT, str(error), block.place())
    if passed:
        warn(
            f"{name}: the tables at {listing(passed)} were left out, as they do not say that they "
            "hold counts or rates."
        )
    tables = finish(label_frames(found), options)
    settle_labels({key for table in tables for key in keys_of(table)})
    if len(tables) == 1:
        return [Part(name, tables[0])]
    return [Part(f"{name} ({measures_of(table)[0]})", table) for table in tables]


def read_hld(
    path: FilePath, *, open_rate: Literal["published", "recalculated"] = "published"
) -> pd.DataFrame:
    """Read a file of the Human Life-Table Database, with all its life tables.

    Parameters
    ----------
    path
        The file, as the HLD gives it for one country.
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
        if not isinstance(blocks, list) or any(
            database_of(block.header[block.main]) is not hld.DATABASE for block in blocks
        ):
            raise OldAgeError(
                "It is not an HLD file, which has the columns Year1, Year2, TypeLT, Sex, Age, "
                "AgeInt and m(x). " + either("Try read_table.", f"Leave out {option('open_rate')}.")
            )
        tables = [hld.hld_table(block, published=open_rate == "published") for block in blocks]
        if len(tables) == 1:
            return tables[0]
        table = join([Part(name, table) for table in tables])
        return tidy_counts(table, keys_of(table))
