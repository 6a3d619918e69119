"""Tables to and from R data frames, with missing values intact.

This needs R and rpy2. R starts with the first conversion, not when the module is imported.
"""

import importlib
from functools import partial
from typing import Any

import pandas as pd
import xarray as xr

from ._errors import OldAgeError
from ._labels.cubes.convert import cube_to_frame
from ._rbridge import wire
from ._rbridge.session import Session, with_r

__all__ = ["from_r", "to_r"]


def to_r(table: pd.DataFrame | xr.Dataset | xr.DataArray) -> Any:
    """A frame or a cube as an R `data.frame`, of rpy2's class `robjects.DataFrame`.

    Every missing value becomes an `NA` of its column's type. Categoricals become factors, times
    `POSIXct`, and periods and intervals text. Integers beyond 32 bits become doubles. An index
    becomes columns, unless it only numbers the rows. A cube is first made a long frame.

    Raises
    ------
    OldAgeError
        If R cannot hold a column without loss, or if R or rpy2 is missing.
    """
    if isinstance(table, xr.Dataset | xr.DataArray):
        table = cube_to_frame(table)
    if not isinstance(table, pd.DataFrame):
        raise OldAgeError(f"to_r takes a DataFrame or a cube, not a {type(table).__name__}.")
    numbered = table.index.names == [None] and pd.api.types.is_integer_dtype(table.index)
    flat = table.reset_index(drop=numbered, allow_duplicates=True)
    return with_r(partial(_to_r, wire.encode(flat)))


def from_r(table: Any) -> pd.DataFrame:
    """An R `data.frame` or tibble, as rpy2 holds it, as a pandas frame.

    `NA` becomes a missing value. Integer and logical columns that hold one get pandas' nullable
    dtypes. Factors become categoricals, and row names that are text become the index.

    Raises
    ------
    OldAgeError
        If it is no data frame, or has columns that are lists, matrices or of an unknown class.
    """
    return with_r(partial(_from_r, table))


def _to_r(data: bytes, r: Session) -> Any:
    result = r.ours("decode", r.raw(data))
    robjects = importlib.import_module("rpy2.robjects")
    with robjects.default_converter.context():
        return robjects.DataFrame(result)


def _from_r(table: Any, r: Session) -> pd.DataFrame:
    if not isinstance(table, r.rinterface.Sexp) or "data.frame" not in table.rclass:
        raise OldAgeError(f"from_r takes an R data.frame, not a {type(table).__name__}.")
    frame: pd.DataFrame = wire.decode(r.bytes_of(r.ours("encode", table)))
    rows = r.base("attr", table, "row.names")
    if "character" in rows.rclass:
        frame.index = pd.Index(wire.decode(r.bytes_of(r.ours("encode", rows))))
    return frame
