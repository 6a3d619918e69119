"""A small table that is an option's value, such as growth rates by region."""

import pandas as pd

from .._errors import OldAgeError
from .._files.formats.cells import Sheet, split_text
from .._files.formats.containers import read_parquet, read_workbook
from .._files.formats.decimals import find_decimal
from .._files.formats.source import about, decode, read_bytes
from .._files.layout.reshape import typed


def read_side_table(path: str) -> pd.DataFrame:
    """CSV, xlsx or Parquet, with the header in the first row that is not empty."""
    with about(path):
        data = read_bytes(path)
        if data.startswith(b"PAR1"):
            return read_parquet(data)
        sheets = read_workbook(data, None) if data.startswith(b"PK\x03\x04") else [_text(data)]
        if len(sheets) != 1:
            raise OldAgeError("As an option's value, a workbook must have one sheet.")
        filled = sheets[0].cells != ""
        cells = sheets[0].cells[filled.any(axis=1)][:, filled.any(axis=0)]
        if len(cells) < 2:
            raise OldAgeError("It needs a header, and rows below it.")
        names = [str(name).removesuffix(".0") for name in cells[0]]
        if len(set(names)) < len(names):
            raise OldAgeError("Its first row must give each column a name of its own.")
        columns = [c for _, c in pd.DataFrame(cells[1:], columns=names, dtype=object).items()]
        separator = sheets[0].separator
        decimal = "." if separator == "," else find_decimal(columns, separator)
        return pd.DataFrame({column.name: typed(column, decimal) for column in columns})


def _text(data: bytes) -> Sheet:
    text = decode(data, None)
    return split_text(text, max(",;\t", key=text.lstrip().partition("\n")[0].count))
