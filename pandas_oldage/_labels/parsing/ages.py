"""Age labels. Each becomes a lower bound and an exclusive upper bound."""

import datetime as dt
import re
import unicodedata
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Ints
from .columns import without_footnote

MAX_AGE = 150

# In place of a lower bound.
TOTAL, UNKNOWN = 200, 201
# In place of an upper bound: a bare number ends where the next group begins, and REST is an open
# group that begins where the closed ones end ("over 85", "Open-ended age class").
BARE, REST, OPEN = 253, 254, 255

# These patterns see lower-case text without accents.
_UNIT = re.compile(
    r"\b(?:years?|yrs?|y|old|of age|ages?|aged|anos?|ans?|jahren?|jahr|anni|anno|jaar|ar|lata?|"
    r"tahun|edad(?:es)?|idades?|alter(?= un)|лет|года?)\b|-jahrige\b|[歳岁歲세年]"
)
_NUMBER = r"(\d{1,6})(?:[.,]0+)?"
_SINGLE = re.compile(_NUMBER)
_EXPONENT = re.compile(r"\d(?:[.,]\d+)?e\+0?[0-2]")
_FROM = "(?:from |de |da |von )?"
_RANGE = re.compile(rf"{_FROM}{_NUMBER} ?(?:--?|to|a|bis|t|_|\.\.|~|〜) ?{_NUMBER}")
_UP_TO = re.compile(
    rf"{_FROM}{_NUMBER} ?(?:(?:to|bis|-|a) ?(?:under|less than|unter|moins de|<)|tot) ?{_NUMBER}"
)
_UNDER = re.compile(
    r"(?:<|under|less than|below|lt|unter|menos de|menor(?:es)?(?: de)?|moins de|"
    r"meno di|jonger dan|до)"
    rf" ?{_NUMBER}"
)
_OPEN = re.compile(
    rf"(?:>=|≥|ge|\+) ?{_NUMBER}|{_FROM}{_NUMBER} ?(?:\+|-|及?以上|이상|"
    r"(?:and|or|&|et|ou|e|o|und|oder|u\.|of|en|i|и)? ?(?:\+|over|older|above|more|up(?:wards)?|"
    r"plus|mas|mais|mehr|alter|piu|oltre|ouder|meer|wiecej|старше|более))"
)
_OVER = re.compile(rf"(?:>|over|above|more than|older than|gt|mas de|plus de) ?{_NUMBER}")
_INTERVAL = re.compile(rf"\[{_NUMBER}, ?(?:{_NUMBER}|inf)([)\]])")
# Brackets, what guards a label against a spreadsheet, and "Age at death, " before it.
_WRAPPED = re.compile(r"\[([^,]*)\]|=\"(.*)\"|'(.*)|age[a-z ]*[,:] (.*)")
_TOTALS = {
    *("total", "totals", "all", "tot", "sum", "grand total", "total all", "all groups"),
    *("subtotal", "sub-total", "insgesamt", "zusammen", "ensemble", "totale", "totaal", "totalt"),
    *("todas las", "todas as", "tous", "ogołem", "jumlah", "всего", "итого"),
    *("総数", "总计", "合计", "계", "_t"),
}
_UNKNOWNS = {
    *(".", "?", "na", "n/a", "nan", "ns", "n.s.", "unk", "unknown", "missing", "unspecified"),
    *("not stated", "not known", "not reported", "not specified", "not available", "unstated"),
    *("don't know", "unbekannt", "inconnu", "non declare", "no especificado", "no especificada"),
    *("no consta", "desconocida", "ignorado", "ignorada", "onbekend", "неизвестно", "不詳"),
}
_NAMED = {
    **dict.fromkeys(["infant", "infants", "infancy", "sauglinge", "< 12 months"], "<1"),
    **dict.fromkeys(["12-23 months", "12 to 23 months"], "1-1"),
    **dict.fromkeys(["alter - total", "eta - totale", "- total"], "total"),
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_AS_DATE = re.compile(r"(\d{1,2})[-. ]+([a-z]{3})|([a-z]{3})[-. ]+(\d{1,2})")
_ISO_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[ t]00:00:00)?")
_YEAR_LAST = re.compile(r"(\d\d?)[./](\d\d?)[./](\d{4})")
# The only usual groups that a spreadsheet takes for dates.
_DATE_GROUPS = {(1, 4), (5, 9), (10, 14)}

Bounds = tuple[int, int]


def _from_date(*parts: int) -> Bounds | None:
    low, high = sorted(parts)
    return (low, high + 1) if (low, high) in _DATE_GROUPS else None


def _from_full_date(year: int, month: int, day: int) -> Bounds | None:
    return _from_date(month, day) or (_from_date(month, year % 100) if day == 1 else None)


def _from_interval(interval: "pd.Interval[Any]") -> Bounds | None:
    left, right = interval.left, interval.right
    if (
        not isinstance(left, int | float | np.integer | np.floating)
        or left % 1
        or (right < np.inf and right % 1)
    ):
        return None
    # (80, 85] may mean 80-84 or 81-85, whereas (79, 84] can only be 80-84.
    if not interval.closed_left and left % 5 != 4:
        return None
    low = int(left) + (not interval.closed_left)
    return low, OPEN if right > MAX_AGE else int(right) + interval.closed_right


def _from_code_and_label(text: str) -> Bounds | None:
    """Both halves of "Y80:80 years" must say the same, unless the code is one such as A80."""
    first, second = text.split(":")
    code, label = _from_text(first), _from_text(second)
    is_code = re.fullmatch(r"\w*\d\w*|\w\w", first) and code is None
    return label if is_code or code == label else None


@lru_cache(maxsize=4096)
def _from_text(label: str) -> Bounds | None:
    if not (text := label.strip().lower()):
        return UNKNOWN, BARE
    if len(text) > 80:
        return None
    if match := _WRAPPED.fullmatch(text := without_footnote(text)):
        text = match[match.lastindex or 0]
    if text.count(":") == 1:
        return _from_code_and_label(text)
    text = re.sub(
        r"[\u2010-\u2015\u2212]",
        "-",
        re.sub(r"\b(?:one|un(?= a[nñ])|um(?= ano)|einem(?= jahr))\b", "1", text),
    )
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    # This puts Korean syllables together again.
    text = unicodedata.normalize("NFC", text)
    text = re.sub(r"^\s*(?:y_|y(?=\d)|age_?(?=\d))|(?<=\d)(?:years?|yrs?|y)\b", "", text)
    text = " ".join(_UNIT.sub(" ", text).split())
    text = _NAMED.get(text, text)
    if text in _TOTALS:
        return TOTAL, BARE
    if text in _UNKNOWNS:
        return UNKNOWN, BARE
    if text in ("open", "open-ended class", "open-ended"):
        return 0, REST
    if match := _SINGLE.fullmatch(text):
        return _bounded(int(match[1]), None, BARE)
    if _EXPONENT.fullmatch(text) and (age := float(text.replace(",", "."))).is_integer():
        return _bounded(int(age), None, BARE)
    if match := _OPEN.fullmatch(text):
        return _bounded(int(match[1] or match[2]), None, OPEN)
    if match := _OVER.fullmatch(text):
        return _bounded(int(match[1]), None, REST)
    if match := _UNDER.fullmatch(text):
        return _bounded(0, int(match[1]))
    if match := _UP_TO.fullmatch(text):
        return _bounded(int(match[1]), int(match[2]))
    if match := _RANGE.fullmatch(text):
        return _bounded(int(match[1]), int(match[2]) + 1)
    if match := _INTERVAL.fullmatch(text):
        return _bounded(int(match[1]), int(match[2]) + (match[3] == "]") if match[2] else None)
    if (match := _AS_DATE.fullmatch(text)) and (month := match[2] or match[3]) in _MONTHS:
        return _from_date(int(match[1] or match[4]), _MONTHS.index(month) + 1)
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        return _from_full_date(year, first, second) or _from_full_date(year, second, first)
    if match := _ISO_DATE.fullmatch(text):
        return _from_full_date(*map(int, match.groups()))
    return None


def _bounded(low: int, high: int | None, otherwise: int = OPEN) -> Bounds | None:
    if low > MAX_AGE or (high is not None and high <= low):
        return None
    # A range such as 85-120 or 85-999 is a way to write the open group.
    if high is not None and high > 120 and high - low > 10:
        return low, OPEN
    return low, otherwise if high is None else high


def parse_age(label: object) -> Bounds | None:
    """The bounds of one label, or None if it cannot be read."""
    if isinstance(label, pd.Interval):
        bounds = _from_interval(label)
        return bounds if bounds and 0 <= bounds[0] <= MAX_AGE and bounds[0] < bounds[1] else None
    if isinstance(label, dt.date):
        return _from_full_date(label.year, label.month, label.day)
    return _from_text(str(label))


def _end_at_next_start(labels: list[object], bounds: list[Bounds]) -> list[Bounds]:
    """Read 75-80, 80-85 as meeting at 80, where the labels as a whole are written that way."""
    ranges = [
        i
        for i, (low, high) in enumerate(bounds)
        if low + 1 < high < BARE and re.search(rf"\d\D+0*{high - 1}(?!\d)", str(labels[i]))
    ]
    starts = {low for low, high in bounds if high != BARE and high != low + 1}
    if sum(bounds[i][1] - 1 in starts for i in ranges) > sum(
        bounds[i][1] in starts for i in ranges
    ):
        for i in ranges:
            bounds[i] = bounds[i][0], bounds[i][1] - 1
    return bounds


def parse_ages(column: "pd.Series[Any]", name: object) -> tuple[Ints, Ints]:
    """The lower and upper bounds of each row, with the codes above for what is not a number."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iu":
        values = column.to_numpy()
        if values.min() >= 0 and values.max() <= MAX_AGE:
            return values.astype(np.uint8), np.full(values.size, BARE, np.uint8)
    positions, distinct = pd.factorize(column)
    labels: list[object] = list(distinct)
    parsed = [parse_age(label) for label in labels]
    unread = [repr(str(label)) for label, p in zip(labels, parsed, strict=True) if p is None]
    if unread:
        numeric = is_numeric_dtype(column.dtype) and not is_bool_dtype(column.dtype)
        if any(isinstance(label, pd.Interval) for label in labels):
            cure = "Intervals must be closed on the left: use pd.cut(..., right=False)."
        elif numeric:
            cure = f"Give each group's lower bound, a whole number from 0 to {MAX_AGE}."
        else:
            cure = (
                f"Use ages up to {MAX_AGE} or labels such as 80-84, 85+, Total and Unknown. If a "
                "spreadsheet turned a label into a date, store the column as text and retype it."
            )
        raise OldAgeError(
            f"Column '{name}' holds ages that cannot be read: {listing(unread)}. {cure}"
        )
    bounds = _end_at_next_start(labels, [p for p in parsed if p])
    low, high = np.array([*bounds, (UNKNOWN, BARE)], np.uint8).T
    return low[positions], high[positions]
