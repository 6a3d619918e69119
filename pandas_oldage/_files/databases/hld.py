"""Files of the Human Life-Table Database."""

from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing, warn
from ..._labels.parsing.columns import simplify
from ..._labels.tidy import tidy_frame
from ..._wording import either, option
from ..account import LEFT_OUT, note
from ..formats.decimals import find_decimal, read_numbers
from ..layout.regions import Region
from ..layout.reshape import typed
from ..layout.rows import check_fields
from ..options import Options
from ..read_warnings import check_spellings
from .database import Database

_KEYS = {
    "country": "country",
    "region": "region",
    "residence": "residence",
    "ethnicity": "ethnicity",
    "socdem": "socdem",
    "version": "version",
    "refid": "ref_id",
    "typelt": "table_type",
}
_SYMBOLS = {"m(x)": "mx", "q(x)": "qx", "l(x)": "lx", "d(x)": "dx", "e(x)": "ex"}
_NEEDED = {"year1", "year2", "typelt", "sex", "age", "ageint", "mx"}
_OPEN_WIDTH = 99


def hld_table(block: Region, *, published: bool, decimal: str | None = None) -> pd.DataFrame:
    """The tidy table. With `published`, open groups follow the source's life expectancy."""
    header = block.header[block.main]
    check_fields(block, max(i for i, name in enumerate(header) if name))
    cells: dict[str, pd.Series[Any]] = {}
    for i, name in enumerate(header):
        # l(x) stands before L(x), and only the case tells them apart.
        if name != "L(x)":
            cells.setdefault(simplify(name), block.body[i].rename(name))
        if name in ("L(x)", "T(x)"):
            note(name, LEFT_OUT, "it follows from the rates", block.place(i))
        elif name:
            use = _KEYS.get(simplify(name)) or _SYMBOLS.get(name) or name.lower()
            note(name, use, "the layout of the HLD", block.place(i))
    names = [n for n in ("year1", "year2", "ageint", *_SYMBOLS.values(), "exorig") if n in cells]
    columns = [cells[name] for name in names]
    decimal = decimal or find_decimal(columns, block.separator)
    numbers = dict(zip(names, read_numbers(columns, block.lines, decimal), strict=True))
    first, last, width = (numbers.pop(name) for name in names[:3])
    if not np.isfinite(first + last + width).all():
        line = block.lines[np.argmin(np.isfinite(first + last + width))]
        raise OldAgeError(f"Line {line} lacks Year1, Year2 or AgeInt.")

    keys: dict[str, Any] = {
        key: cells[name].map(str) if key == "ref_id" else typed(cells[name], decimal)
        for name, key in _KEYS.items()
        if name in cells
    }
    keys |= {"year": (first + last) / 2, "year1": first.astype(int), "year2": last.astype(int)}
    is_open = width == _OPEN_WIDTH
    original = numbers.pop("exorig", np.full(width.size, np.nan))
    if published:
        _check_published(numbers, original, is_open, block.lines)
        _use_published(numbers, original, is_open)
    grid = {"age": cells["age"], "n": np.where(is_open, np.inf, width), "open": is_open}
    frame = pd.DataFrame({**keys, "sex": cells["sex"], **grid, **numbers})
    table = tidy_frame(frame, by=list(keys))
    check_spellings(table)
    return table


def _recalculated() -> str:
    flag = option("open_rate", "recalculated")
    return either(f"read_hld(path, {flag})", flag)


def _check_published(numbers: dict[str, Any], original: Any, is_open: Any, lines: Any) -> None:
    """The two life expectancies may differ by what the open group adds, and by little else."""
    if "ex" not in numbers or "lx" not in numbers:
        return
    years = pd.Series((original - numbers["ex"]) * numbers["lx"])
    is_first = np.append(True, is_open[:-1])
    unexplained = (years - years.where(is_open).bfill()).abs() > 2 * numbers["lx"]
    if (apart := lines[is_first & unexplained.to_numpy()]).size:
        warn(
            f"In the tables from lines {listing(list(apart))}, e(x)Orig is over 2 years from what "
            "the rates give, and may be another table's. Check them, or use "
            f"{_recalculated()}."
        )


def _use_published(numbers: dict[str, Any], original: Any, is_open: Any) -> None:
    known = original > 0
    replaced = is_open & known
    gap = np.abs(original[replaced] * numbers["mx"][replaced] - 1)
    numbers["mx"][replaced] = 1 / original[replaced]
    if "ex" in numbers:
        numbers["ex"] = np.where(known, original, numbers["ex"])
    notes = []
    if differ := int((gap > 0.01).sum()):
        notes.append(
            f"In {differ} of {is_open.sum()} tables the HLD's own m(x) for the open group is not "
            "1 / e(x)Orig, the published life expectancy. The published value was used; "
            f"{_recalculated()} keeps the HLD's."
        )
    if kept := int((is_open & ~known).sum()):
        notes.append(f"{kept} tables have no e(x)Orig for the open group, and keep the HLD's m(x).")
    if notes:
        warn(" ".join(notes))


def _read(block: Region, options: Options) -> pd.DataFrame:
    return hld_table(block, published=True, decimal=options.decimal)


DATABASE = Database("the Human Life-Table Database", _NEEDED.issubset, _read)
