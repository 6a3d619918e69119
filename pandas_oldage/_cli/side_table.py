"""A small table that is an option's value, such as growth rates by region."""

from collections.abc import Hashable, Iterable

import pandas as pd

from .._errors import OldAgeError
from .._files.formats.cells import Sheet, split_text
from .._files.formats.containers import open_file
from .._files.formats.decimals import find_decimal
from .._files.formats.source import about
from .._files.formats.typed_tables import TypedTable
from .._files.layout.reshape import typed
from .._labels.parsing.columns import simplify


def read_side_table(path: str) -> pd.DataFrame:
    """The one table of a file. Titles above its header and notes below it are passed over."""
    with about(path):
        content = open_file(path)
        found = [_split(content)] if isinstance(content, str) else content
        tables = [one for one in found if isinstance(one, TypedTable) or one.cells.size]
        if len(tables) != 1:
            raise OldAgeError("As an option's value, a file must have one table on one sheet.")
        return tables[0].frame if isinstance(tables[0], TypedTable) else _frame(tables[0])


def respell(table: pd.DataFrame, names: Iterable[Hashable]) -> None:
    """Change the table's headings, such as `Growth rate`, to their spelling among `names`."""
    spelling = {simplify(name): name for name in names if name not in table and simplify(name)}
    table.columns = pd.Index([spelling.get(simplify(name), name) for name in table])


def _split(text: str) -> Sheet:
    """The separator is the mark that most lines have. A comma may also be a decimal mark."""
    lines = text.splitlines()
    return split_text(text, max("\t;|,", key=lambda mark: sum(mark in line for line in lines)))


def _frame(sheet: Sheet) -> pd.DataFrame:
    counts = (sheet.cells != "").sum(axis=1)
    cells = sheet.cells[counts > (1 if counts.max() > 1 else 0)]
    cells = cells[:, (cells != "").any(axis=0)]
    if len(cells) < 2:
        raise OldAgeError("It needs a header, and rows below it.")
    names = [str(name).removesuffix(".0") for name in cells[0]]
    if len(set(names)) < len(names):
        raise OldAgeError("Its header must give each column a name of its own.")
    columns = [column for _, column in pd.DataFrame(cells[1:], columns=names, dtype=object).items()]
    decimal = find_decimal(columns, sheet.separator)
    return pd.DataFrame({column.name: typed(column, decimal) for column in columns})
