"""Formats whose columns have names and types: Parquet, Stata, R's data files and PC-Axis."""

import io
import math
import re
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing, require
from .source import MAX_BYTES, check_limit, check_shape, decode, reading
from .workbooks import chosen


class TypedTable(NamedTuple):
    frame: pd.DataFrame
    name: str = ""
    titles: Sequence[str] = ()
    is_result: bool = False


def read_parquet(data: bytes) -> pd.DataFrame:
    with reading("Parquet"):
        file = require("pyarrow.parquet", "parquet").ParquetFile(io.BytesIO(data))
        meta = file.metadata
        check_shape(meta.num_rows, meta.num_columns)
        size = sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups))
        check_limit(size, MAX_BYTES, "bytes when unpacked")
        if nested := [field.name for field in file.schema_arrow if field.type.num_fields]:
            raise OldAgeError(f"The columns {listing(nested)} hold lists or records. Drop them.")
        frame: pd.DataFrame = file.read().to_pandas()
        return frame


def read_stata(data: bytes) -> pd.DataFrame:
    """Codes that have value labels come as the labels."""
    with reading("a Stata file"):
        frame = pd.read_stata(io.BytesIO(data))
    check_shape(*frame.shape)
    return _plain(frame)


def read_r(data: bytes, sheet: str | int | None) -> list[TypedTable]:
    """The data frame of an .rds file, or those of an .rda file. Nothing in them is run."""
    rdata = require("rdata", "formats")
    is_workspace = data.startswith(b"RD")
    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _r_dates}
    with reading("an R data file"), warnings.catch_warnings():
        # rdata warns of each class that it reads as a plainer one, such as a tibble.
        warnings.filterwarnings("ignore", module="rdata")
        parsed = rdata.parser.parse_data(data, extension=".rda" if is_workspace else ".rds")
        content = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
    objects = content if isinstance(content, dict) else {"": content}
    frames = {str(name): o for name, o in objects.items() if isinstance(o, pd.DataFrame)}
    if not frames:
        raise OldAgeError(
            "It is an R file without a data frame. Save as.data.frame() of the table."
        )
    names = list(frames)
    for frame in frames.values():
        check_shape(*frame.shape)
    return [
        TypedTable(_without_row_numbers(frames[names[i]]), names[i]) for i in chosen(names, sheet)
    ]


def _r_dates(days: Any, attributes: Any) -> Any:
    days = np.ma.filled(np.ma.asarray(days).astype(float), np.nan)
    return pd.to_datetime(days, unit="D").strftime("%Y-%m-%d").to_numpy(object)


def _without_row_numbers(frame: pd.DataFrame) -> pd.DataFrame:
    """The row names that a subset leaves behind are text, and would pass for labels."""
    numbers = pd.to_numeric(pd.Series(frame.index.astype(str)), errors="coerce")
    return _plain(frame.reset_index(drop=True) if numbers.notna().all() else frame)


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    """R and Stata hold codes and years as fractional numbers."""
    frame = frame.rename(columns=str)
    floats = [(name, column) for name, column in frame.items() if column.dtype.kind == "f"]
    whole = [name for name, column in floats if (column % 1).eq(0).sum() == len(column)]
    return frame.astype(dict.fromkeys(whole, np.int64))


def read_pc_axis(data: bytes, encoding: str | None) -> TypedTable:
    """A row for each cell of the cube, in English if the file has that among its languages."""
    # pyaxis's own entry point sets up the root logger, prints, and takes a path for a URL.
    parser = require("pyaxis.metadata_processing", "formats")
    if not encoding and (declared := re.search(rb'CODEPAGE="([\w-]+)"', data[:5000])):
        # Files that say iso-8859 have often been saved again as UTF-8.
        is_utf8 = data.decode("utf-8", "ignore").encode() == data
        encoding = None if is_utf8 else declared[1].decode()
    text = decode(data, encoding)
    with reading("a PC-Axis file"):
        elements, numbers = parser.metadata_extract(text)
        said = parser.metadata_split_to_dict(elements)
    if any(key.startswith("KEYS") for key in said):
        raise OldAgeError("It is PC-Axis in the sparse form, with KEYS. Export it as CSV.")
    language = "[en]" if "STUB[en]" in said or "HEADING[en]" in said else ""

    def get(keyword: str, of: str = "") -> list[str]:
        return list(said.get(f"{keyword}{language}({of})" if of else keyword + language, []))

    levels = {name: get("VALUES", name) for name in (*get("STUB"), *get("HEADING"))}
    size = math.prod(map(len, levels.values()))
    check_shape(size, len(levels) + 1)
    cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|[^\s,]+', numbers)]
    if len(cells) != size:
        raise OldAgeError(
            f"Its variables span {size:,} cells, but it has {len(cells):,}. Download it again."
        )
    frame = pd.MultiIndex.from_product(list(levels.values()), names=list(levels)).to_frame(False)
    frame = frame.astype(object)
    titles = get("TITLE")[:1] or get("CONTENTS")[:1]
    if contents := get("CONTVARIABLE"):
        frame["Unit"] = frame[contents[0]].map(
            {c: "".join(get("UNITS", c)) for c in levels[contents[0]]}
        )
    else:
        titles += get("UNITS")
    # One to six dots are PC-Axis's marks for a missing number.
    frame["Value"] = pd.Series([cell if cell.strip(".") else ".." for cell in cells], dtype=object)
    return TypedTable(frame, titles=titles)
