"""Numbers as people write them: either decimal mark, grouped thousands, marks for no value."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from ..._errors import OldAgeError, listing, warn
from ..._labels.parsing.columns import without_footnote
from ..._labels.parsing.numbers import MISSING_MARKS, as_floats
from ..._numerics.arrays import Floats, Ints
from ..._wording import option
from ..options import labels_option

UNSAVED = "=formula in "
"""With a cell's name after it, this stands for a formula that has no stored value."""
SAVE_FORMULAS = "Open the workbook and save it, so that it stores the values of its formulas."

_QUIET_MARKS = MISSING_MARKS | {"not applicable", "not available", "missing", "unreliable"}
# These may stand for a zero or for a real number that is withheld.
_DOUBTFUL_MARK = re.compile(r"[-–—−*x]{1,3}|\[[a-z]\]|suppressed|#[a-z/0]+[!?]", re.IGNORECASE)
_DASH = re.compile(r"[-–—−]")
_LOOKS_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,'’ ]*(?:[eE][-+]?\d+)?")
# Break in series, estimated, provisional, revised.
_FLAG = re.compile(r" (?:[bepr]{1,3}|\(Unreliable\))$")
_WIDE = {ord("−"): "-"} | {code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_OTHER = {".": ",", ",": "."}


def _grammar(decimal: str) -> re.Pattern[str]:
    group = f"[{_OTHER[decimal]} '’]"
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    mark = re.escape(decimal)
    return re.compile(rf"[-+]?(?:(?:{whole})(?:{mark}\d*)?|{mark}\d+)(?:[eE][-+]?\d+)?|-?inf", re.I)


_GRAMMARS = {decimal: _grammar(decimal) for decimal in _OTHER}
_TO_PYTHON = {d: str.maketrans(d, ".", f"{_OTHER[d]} '’") for d in _OTHER}


def looks_numeric(cell: Any) -> bool:
    if not isinstance(cell, str) or cell.isdecimal():
        return True
    return bool(_LOOKS_NUMERIC.fullmatch(_plain(cell))) or cell.startswith(UNSAVED)


def check_formulas(cells: Iterable[Any]) -> None:
    unsaved = [c for c in cells if isinstance(c, str) and c.startswith(UNSAVED)]
    if names := [cell.removeprefix(UNSAVED) for cell in unsaved]:
        raise OldAgeError(
            f"There is a formula without a value in {listing(names)}. {SAVE_FORMULAS}"
        )


def is_missing_mark(cell: Any) -> bool:
    return isinstance(cell, str) and (
        cell.lower() in _QUIET_MARKS or bool(_DOUBTFUL_MARK.fullmatch(cell))
    )


def _plain(text: str) -> str:
    if not text[-1:].isdecimal() and text[:1].isdecimal():
        text = _FLAG.sub("", without_footnote(text))
    # Compatibility forms are not folded wholesale: that would make 12 of 1².
    return text if text.isascii() else text.translate(_WIDE)


def to_number(cell: Any, decimal: str) -> float | None:
    """A cell's number, NaN for a mark of no value, or None if it is other text."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, Number) else None  # type: ignore[arg-type]
    if _GRAMMARS[decimal].fullmatch(text := _plain(cell)):
        return float(text.translate(_TO_PYTHON[decimal]))
    return np.nan if is_missing_mark(cell) else None


class _Evidence(NamedTuple):
    sure: dict[str, str]
    """For each decimal mark, a value that can be read only with it."""
    either: list[str]
    has_hundreds: bool
    has_ungrouped: bool


def _evidence(column: "pd.Series[Any]") -> _Evidence:
    sure: dict[str, str] = {}
    either, digits = [], set()
    distinct = () if is_numeric_dtype(column.dtype) else column.unique()
    texts = [cell for cell in distinct if isinstance(cell, str)]
    marks = {mark for mark in _OTHER if mark in "".join(texts)}
    for cell in texts if marks else ():
        if sure and sure.keys() >= marks:
            break
        if (text := _plain(cell)).isdecimal():
            digits.add(len(text))
        elif _EITHER.fullmatch(text):
            either.append(text)
        else:
            for mark, other in _OTHER.items():
                if mark in sure or (other not in text and mark not in text):
                    continue
                if _GRAMMARS[mark].fullmatch(text) and not _GRAMMARS[other].fullmatch(text):
                    sure[mark] = text
    return _Evidence(sure, either, 3 in digits, max(digits, default=0) > 3)


def find_decimal(columns: Sequence["pd.Series[Any]"], separator: str) -> str:
    """The decimal mark of a table's numbers. Values such as 1.234 do not show it by themselves."""
    found = [_evidence(column) for column in columns]
    sure = {mark: text for column in found for mark, text in column.sure.items()}
    if len(sure) > 1:
        raise OldAgeError(
            f"It mixes decimal marks, as in {sure['.']!r} and {sure[',']!r}. Correct one kind; "
            f"{option('decimal', '.')} or {option('decimal', ',')} shows the lines that have the "
            f"other."
        )
    either = [text for column in found for text in column.either]
    if sure or not either:
        return next(iter(sure), ".")
    marks = {text[-4] for text in either}
    # Three decimals would be printed for 987 too, so beside it 1.234 is the next thousand.
    grouped = any(len(c.either) > 1 and c.has_hundreds and not c.has_ungrouped for c in found)
    if separator == "," and not (grouped and marks == {"."}):
        return "."
    if separator != "," and grouped and len(marks) == 1:
        return _OTHER[marks.pop()]
    raise OldAgeError(
        f"{either[0]!r} may be a fraction or a number of thousands, and no other value shows "
        f"which. Give the decimal mark with {option('decimal', '.')} or {option('decimal', ',')}."
    )


def _plain_numbers(cells: Any, decimal: str) -> list[float | None]:
    """The short way, for cells of nothing but digits and the decimal mark."""
    with suppress(TypeError, ValueError):
        if re.fullmatch(f"[0-9{decimal}]*", "".join(cells)):
            return [float(cell.replace(",", ".") or "nan") for cell in cells]
    return []


def read_numbers(
    columns: Sequence["pd.Series[Any]"], lines: Ints, decimal: str, dash: str | None = None
) -> list[Floats]:
    """Columns of cells as floats. Text that is no number is refused, with its line."""
    result: list[Floats] = []
    faults: dict[str, str] = {}
    doubtful: set[str] = set()
    for column in columns:
        if is_numeric_dtype(column.dtype):
            result.append(as_floats(column, column.name))
            continue
        codes, distinct = pd.factorize(column.to_numpy(object))
        numbers = _plain_numbers(distinct, decimal) or [to_number(c, decimal) for c in distinct]
        values = np.array([*numbers, None], float)
        for i in np.flatnonzero(np.isnan(values[:-1])).tolist():
            if dash and _DASH.fullmatch(str(distinct[i])):
                values[i] = 0.0 if dash == "zero" else np.nan
            elif numbers[i] is not None:
                doubtful |= {distinct[i]} if _DOUBTFUL_MARK.fullmatch(distinct[i]) else set()
            elif len(faults) < 8 and (text := str(distinct[i])) not in faults:
                line = lines[np.argmax(codes == i)]
                faults[text] = f"{text[:40]!r} (line {line}, column {column.name!r})"
        result.append(values[codes])
    if faults:
        check_formulas(faults)
        raise OldAgeError(
            f"These are not numbers with the decimal mark {decimal!r}: "
            f"{listing(list(faults.values()))}. Correct them, or say what each stands for: a "
            f"number, or {labels_option(faults, 'missing')}."
        )
    if doubtful:
        cure = f"If that is wrong, give their numbers with {option('labels')}."
        if any(map(_DASH.fullmatch, doubtful)):
            cure = f"If a dash means none, give {option('dash', 'zero')}."
        warn(
            f"Cells with {listing(sorted(map(repr, doubtful)))} were read as missing, not as zero. "
            + cure
        )
    return result
