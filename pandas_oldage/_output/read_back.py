"""From the workbook that `write_workbook` makes, back to the life tables."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError

SUMMARY, TABLES, FINDINGS, METHOD = "Summary", "Tables", "Findings", "Method"
SOFTWARE = "pandas-oldage"
Rows = Sequence[Sequence[Any]]
_LABEL = r"^(\d+)(?:\.0)?(?:-(\d+)|(\+))?$"
_FIGURE = re.compile(r"e\d+(_lower|_upper)?")


def read_own_workbook(book: Mapping[str, Rows]) -> pd.DataFrame | None:
    """The life tables in the rows of these sheets, or None if this package did not lay them out."""
    if not {SUMMARY, TABLES, METHOD} <= book.keys():
        return None
    if not any(str(cell).startswith(SOFTWARE) for row in book[METHOD] for cell in row):
        return None
    pages = [rows for name, rows in book.items() if re.fullmatch(rf"{TABLES}( \d+)?", name)]
    table = pd.concat(map(_frame, pages), ignore_index=True)
    if "age" not in table:
        return None
    place = list(table).index("age")
    keys = list(table)[:place]
    table["age"], widths = _ages(table["age"])
    table.insert(place + 1, "n", widths)
    table.insert(place + 2, "open", np.isinf(widths))
    for name in (FINDINGS, SUMMARY) if FINDINGS in book else (SUMMARY,):
        facts = _frame(book[name])
        wanted = [
            c for c in facts if c in keys or name == FINDINGS or not _FIGURE.fullmatch(str(c))
        ]
        table = _with_facts(table, facts[wanted], keys, name)
    return pd.DataFrame({name: _typed(column, keys) for name, column in table.items()})


def _frame(rows: Rows) -> pd.DataFrame:
    cells = pd.DataFrame(list(rows[1:]), dtype=object).to_numpy(copy=True)
    cells[(cells == "") | pd.isna(cells)] = np.nan
    frame = pd.DataFrame(cells).infer_objects().dropna(how="all")
    names = {place: name for place, name in enumerate(rows[0] if rows else ()) if name}
    return frame.reindex(columns=list(names)).rename(columns=names)


def _ages(labels: "pd.Series[Any]") -> tuple[Any, Any]:
    """The first age and the width of each group."""
    codes, distinct = pd.factorize(labels, use_na_sentinel=False)
    found = pd.Series([str(label) for label in distinct]).str.extract(_LABEL)
    if (unread := found[0].isna()).any():
        raise OldAgeError(f"The sheet {TABLES} has the age {distinct[unread][0]!r}. Correct it.")
    first, last = found[0].astype(float), found[1].astype(float)
    widths = (last - first + 1).fillna(1).mask(found[2].notna(), np.inf)
    return first.to_numpy(np.int64)[codes], widths.to_numpy()[codes]


def _with_facts(
    table: pd.DataFrame, facts: pd.DataFrame, keys: list[Any], sheet: str
) -> pd.DataFrame:
    """Repeat in each row what a sheet says of its population."""
    try:
        if not keys:
            return table.merge(facts.iloc[[0]], "cross")
        as_objects = dict.fromkeys(keys, object)
        table = table.astype(as_objects).merge(
            facts.astype(as_objects), "left", keys, validate="many_to_one", indicator="_found"
        )
        if (table.pop("_found") == "both").all():
            return table.infer_objects()
    except (IndexError, KeyError, pd.errors.MergeError):
        pass
    raise OldAgeError(
        f"The sheet {sheet} no longer has one row for each population of the sheet {TABLES}. "
        "Restore it, or name the one sheet to read."
    )


def _typed(column: "pd.Series[Any]", keys: list[Any]) -> "pd.Series[Any]":
    """A workbook has one kind of number, and no empty text."""
    if column.name == "caution":
        return column.astype(object).fillna("").astype(str)
    if column.name in (*keys, "open_age") and column.dtype.kind == "f" and (column % 1 == 0).all():
        return column.astype(np.int64)
    return column
