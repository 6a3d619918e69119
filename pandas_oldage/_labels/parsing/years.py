"""Labels for time: years, dates, periods, spans, and HMD's marks for a change of territory."""

import datetime as dt
import re
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Floats, Ints
from .columns import without_footnote

_LIMIT = 9998
_MARKED = re.compile(r"(\d{4}) ?([-+])")
_SPAN = re.compile(r"(\d{4}) ?(?:[-–—/_]|to) ?(\d{4}|\d{2})")
_INTERVAL = re.compile(r"[\[(](\d{4}(?:\.\d+)?), (\d{4}(?:\.\d+)?)[\])]")
_DATE = re.compile(r"(\d{4})[-/](\d{1,2})[-/](\d{1,2})(?:[ T][\d:.]+Z?)?")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH = rf"(?:{_MONTHS.replace(' ', '|')})[a-z]{{0,6}}"
WRITTEN_DATE = re.compile(
    rf"(?:\d\d?[./]\d\d?[./]|\d\d?(?:st|th)?[ -]{_MONTH}[ -]|{_MONTH} \d\d?,? )\d{{4}}",
    re.IGNORECASE,
)


class Years(NamedTuple):
    """Labels to give back, their times, and marks: -1 before a change of territory, 1 after."""

    labels: "pd.Series[Any]"
    time: Floats
    mark: Ints


def decimal_year(date: dt.date) -> float:
    """A date as a fractional year. The same day of two years lies a whole number apart."""
    return date.year + (date.month - 1) / 12 + (date.day - 1) / 366


def _in_iso_order(text: str) -> str:
    """A date with its year last. 01/07/2020 stays as it is, since either part may be the day."""
    *parts, year = map(int, re.findall(r"\d+", text))
    if name := re.search(_MONTH, text.lower()):
        day, month = parts[0], _MONTHS.split().index(name[0][:3]) + 1
    elif "." in text:
        day, month = parts
    elif max(parts) > 12 or parts[0] == parts[1]:
        day, month = max(parts), min(parts)
    else:
        return text
    return f"{year}-{month:02}-{day:02}"


def _parse(label: object) -> tuple[object, float, int]:
    """The label to give back, the time (the middle of 1990 is 1990.0) and the mark."""
    if isinstance(label, pd.Period):
        bounds = decimal_year(label.start_time), decimal_year((label + 1).start_time)
        return label, sum(bounds) / 2 - 0.5, 0
    if isinstance(label, dt.date):
        return label, decimal_year(label) - 0.5, 0
    if isinstance(label, pd.Interval) and isinstance(label.left, Real):
        return label, float(label.mid), 0
    if match := _INTERVAL.fullmatch(str(label)):  # As a cube keeps a pd.Interval.
        return label, (float(match[1]) + float(match[2])) / 2, 0
    text = without_footnote(str(label).strip())
    if WRITTEN_DATE.fullmatch(text):
        text = _in_iso_order(text)
    if match := _MARKED.fullmatch(text):
        return int(match[1]), float(match[1]), 1 if match[2] == "+" else -1
    if match := _SPAN.fullmatch(text):
        start, end = int(match[1]), int(match[2])
        if end < 100:
            end = start + (end - start) % 100
        # "2010-07" is a month, not a span of 97 years.
        if 0 <= end - start <= (20 if len(match[2]) == 2 else 200):
            return text, (start + end) / 2, 0
    try:
        if match := _DATE.fullmatch(text):
            return text, decimal_year(dt.date(*map(int, match.groups()))) - 0.5, 0
        number = float(text) if "_" not in text else np.nan
    except ValueError:
        return label, np.nan, 0
    return (int(number) if number.is_integer() else number), number, 0


def parse_years(column: "pd.Series[Any]") -> Years:
    """Numbers held as text become numbers. Dates, periods and spans are given back as they are."""
    positions, distinct = pd.factorize(column)
    parsed = [_parse(label) for label in distinct]
    unread = [repr(label) for label, time, _ in parsed if not abs(time) <= _LIMIT]
    if unread:
        raise OldAgeError(
            f"The column for year holds {listing(unread)}. Use years such as 1990, spans such as "
            "1990-1994 or dates such as 1990-07-01, or rename the column to make it a plain key."
        )
    time = np.array([*(row[1] for row in parsed), np.nan])[positions]
    mark = np.array([*(row[2] for row in parsed), 0])[positions]
    labels = [row[0] for row in parsed]
    if all(isinstance(label, int) for label in labels) and (positions >= 0).all():
        return Years(pd.Series(time.astype(np.int64), index=column.index), time, mark)
    if is_numeric_dtype(column.dtype):
        return Years(column, time, mark)
    if all(isinstance(label, Real) for label in labels):
        return Years(pd.Series(time, index=column.index), time, mark)
    if any(isinstance(label, str) for label in labels):
        text = pd.Series([*map(str, labels), None]).array.take(positions)
        return Years(pd.Series(text, index=column.index), time, mark)
    return Years(column, time, mark)


def _bounds(label: object) -> tuple[float, float, bool]:
    """The years in which a label begins and ends, and whether the end may be part of it."""
    if isinstance(label, pd.Interval) and isinstance(label.left, Real):
        return float(label.left), float(label.right), False
    if match := _INTERVAL.fullmatch(str(label)):
        return float(match[1]), float(match[2]), False
    text, time, _ = _parse(label)
    if match := _SPAN.fullmatch(str(text)):
        return int(match[1]), 2 * time - int(match[1]), True
    return time, time + 1, False


def period_lengths(labels: "pd.Series[Any]") -> Floats | None:
    """The years that each label covers, or None if all cover the same.

    1990-1994 is five years. So is 1990-1995, if another span begins in 1995.
    """
    if is_numeric_dtype(labels.dtype):
        return None
    positions, distinct = pd.factorize(labels)
    start, end, is_span = np.array([*map(_bounds, distinct), (0, 1, False)]).T
    spans = (is_span == 1) & (end > start)
    inclusive = not np.isin(end[spans], start[spans]).any()
    lengths: Floats = np.round(end - start + is_span * inclusive, 6).clip(min=1 / 366)
    return lengths[positions] if np.unique(lengths[:-1]).size > 1 else None


def unequal_periods(labels: "pd.Series[Any]", lengths: Floats) -> str:
    """A note on spans of unlike length."""
    longest, shortest = (labels.iloc[int(i)] for i in (lengths.argmax(), lengths.argmin()))
    return (
        f"Periods differ in length, as {longest} and {shortest} do. Counts that rise and fall with "
        "the length were taken as sums over the period, and were compared per year so that a short "
        "period does not pass for decline. Others were taken as yearly averages."
    )
