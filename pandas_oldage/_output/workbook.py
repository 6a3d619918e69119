"""Life tables as a workbook that is ready to send."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import OldAgeError
from .._labels.cubes.convert import cube_to_frame
from .._methods.options import check_interval, listed
from . import sheets
from .method_sheet import method_sheet
from .read_back import FINDINGS, METHOD, SUMMARY, TABLES
from .sheets import Sheet, write_sheets
from .summary import LifeTables, age_labels, take_apart
from .tables import PLAIN_SHEET, whole_file


def write_workbook(
    table: pd.DataFrame | xr.Dataset,
    path: str | os.PathLike[str],
    *,
    interval: float | None = None,
    notes: str | Iterable[str] = (),
) -> None:
    """Write life tables as an Excel workbook that is ready to send. `read_table` reads it back.

    The sheet Summary has life expectancy at 0, 60, 65 and 80 for each population, with its
    intervals and cautions. Tables has the life tables, and goes on in further sheets if they
    exceed Excel's million rows. Findings has what was found and done for each population, and
    Method describes the method, the warnings, the columns and the version. Numbers are shown
    rounded, and hold every digit. Text is never a formula.

    Parameters
    ----------
    table
        The result of `correct` or `life_table`, as a frame or a cube.
    path
        The file to write, which ends in `.xlsx`. It is written whole or not at all.
    interval
        The level at which the table's intervals were computed, for the sheet Method to state.
    notes
        Sentences of your own for the sheet Method, such as the source of the data.

    Raises
    ------
    OldAgeError
        If the table is not a life table, or the file cannot be written.
    """
    if not os.fspath(path).lower().endswith(".xlsx"):
        raise OldAgeError(f"A workbook is an Excel file, so {path} should end in .xlsx.")
    if isinstance(table, xr.Dataset):
        table = cube_to_frame(table)
    if not isinstance(table, pd.DataFrame):
        raise OldAgeError(f"A workbook is made from a life table, not a {type(table).__name__}.")
    if named := [name for name in table.index.names if name is not None and name not in table]:
        table = table.reset_index(named)
    remarks = [("Note", str(note)) for note in listed(notes)]
    with whole_file(path) as draft:
        write_sheets(workbook_sheets(table, {"interval": check_interval(interval)}, remarks), draft)


def workbook_sheets(
    table: pd.DataFrame,
    options: Mapping[str, Any],
    remarks: Sequence[tuple[str, str]],
    *,
    plain_first: bool = False,
) -> list[Sheet]:
    """The sheet Method states the call's `options`, and has the `remarks`: a topic and a text.

    With `plain_first` the table comes first and unchanged, where it fits on a sheet, because
    programs read that sheet of what `oldage life-table` writes.
    """
    parts = take_apart(table)
    frozen = len(parts.keys)
    summary = Sheet(SUMMARY, parts.summary, frozen)
    method = Sheet(METHOD, method_sheet(table, parts, options, remarks))
    if plain_first and len(table) < sheets.SHEET_ROWS:
        return [Sheet(PLAIN_SHEET, table, frozen + 1), summary, method]
    findings = [Sheet(FINDINGS, parts.findings, frozen)] if parts.findings.shape[1] > frozen else []
    return [summary, *_table_sheets(parts), *findings, method]


def _table_sheets(parts: LifeTables) -> Iterator[Sheet]:
    """As many sheets as it takes. No population is split between two."""
    frame = parts.by_age.assign(age=age_labels(parts.by_age))
    frame = frame.drop(columns=["n", "open"], errors="ignore")
    shaded = next((name for name in ("replaced", "extrapolated") if name in frame), None)
    edges = np.append(parts.starts, len(frame))
    first, name, count = 0, TABLES, 1
    while first < parts.starts.size:
        fitting = np.searchsorted(edges, edges[first] + sheets.SHEET_ROWS - 1, "right") - 1
        last = max(int(fitting), first + 1)
        pages = (edges[first:last] - edges[first]).tolist()
        yield Sheet(name, frame[edges[first] : edges[last]], len(parts.keys) + 1, pages, shaded)
        first, count = last, count + 1
        name = f"{TABLES} {count}"
