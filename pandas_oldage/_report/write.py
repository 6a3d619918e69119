"""Writing a report from Python."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from .._accessors import FrameAccessor
from .._censuses.from_censuses import with_exposure
from .._errors import OldAgeError, require
from .._labels.cubes.convert import cube_to_frame
from .._methods.options import listed
from .._output.tables import check_target, whole_file
from .analysis import analyse
from .page import TITLE, render


def check_page(path: str | os.PathLike[str] | None) -> None:
    """Refuse before the work begins if the page could not be written."""
    if path is not None and Path(path).suffix.lower() not in (".html", ".htm"):
        raise OldAgeError(f"A report is a web page, so {path} should end in .html.")
    require("jinja2", "plot")


def write_report(
    data: pd.DataFrame | xr.Dataset | xr.DataArray,
    path: str | os.PathLike[str],
    *,
    title: str = TITLE,
    notes: str | Iterable[str] = (),
    **options: Any,
) -> None:
    """Run `correct` on the data, and write what it found as one web page.

    The page has the cautions, an overview of all populations, the details of each, and a
    paragraph of method with its references. Its numbers and its warnings are those of `correct`.
    It has no scripts, and needs no other file and no network. A population or deaths alone get a
    report on the quality of their ages. This needs the `plot` extra.

    Parameters
    ----------
    data
        What you would give to `correct`, as a frame or a cube.
    path
        The file to write, which ends in `.html`. It is written whole or not at all.
    title
        The page's heading.
    notes
        Sentences of your own for the page, such as the source of the data.
    options
        Those of `correct`. Or give `method`, an estimator's name, or `curve`, such as
        `"gompertz"`, to close the table in that way on the data as reported.

    Raises
    ------
    OldAgeError
        If the table or an option is wrong as a whole, or the file cannot be written.
    """
    check_page(path)
    check_target(path)
    if isinstance(data, xr.Dataset | xr.DataArray):
        data = cube_to_frame(data)
    if not isinstance(data, pd.DataFrame):
        raise OldAgeError(
            f"A report is made from a frame or a cube, not a {type(data).__name__}. To read a "
            "file, use read_table."
        )
    study = analyse(FrameAccessor(with_exposure(data, options.get("by"))), options)
    page = render(study, options, title=title, remarks=[str(note) for note in listed(notes)])
    with whole_file(path) as draft:
        draft.write_text(page, encoding="utf-8")
