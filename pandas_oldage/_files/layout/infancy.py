"""Ages in hours, days, weeks or months, which divide the first year of life."""

import re
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing
from ..._labels.parsing.ages import parse_age
from ..._wording import option
from ..account import note

_DAYS = {"hour": 1 / 24, "day": 1, "week": 7, "month": 365 / 12}
_UNIT = "(hour|day|week|month)s?"
_PART = re.compile(
    rf"(<|under|less than)? ?(?:(\d+) ?(?:{_UNIT})? ?(?:[-–]|to) ?(<|under)? ?)?(\d+) ?{_UNIT}"
)
_NAMES = {
    "early neonatal": "0-6 days",
    "late neonatal": "7-27 days",
    "post neonatal": "28-364 days",
}
# A month is not a whole number of days, and 4 weeks often stand for one.
_SLACK = 3


@lru_cache(maxsize=1024)
def days_of(label: Any) -> tuple[float, float] | None:
    """The days of life that a label covers, if it is a part of the first year."""
    text = str(label)[:40].lower()
    if not (match := _PART.fullmatch(_NAMES.get(text, text))) or parse_age(label):
        return None
    under, first, first_unit, up_to, last, unit = match.groups()
    start = 0 if under else int(first or last) * _DAYS[first_unit or unit]
    end = (int(last) + (0 if under or up_to else 1)) * _DAYS[unit]
    return (start, end) if end <= 365 + _SLACK else None


def with_first_year(frame: pd.DataFrame, is_part: Any, keys: Sequence[Hashable]) -> pd.DataFrame:
    """The rows `is_part` summed to age 0. A rate is their deaths over the exposure it implies."""
    parts = frame[is_part]
    labels = list(parts["age"].unique())
    starts, ends = np.array(sorted(map(days_of, labels))).T  # type: ignore[type-var]
    is_whole = np.abs(np.append(starts, 365) - np.append(0, ends)).max() <= _SLACK
    if not is_whole or not {"deaths", "exposure"} & set(frame.columns):
        raise OldAgeError(
            f"The ages {listing([repr(label) for label in labels])} are parts of the first year, "
            "but not counts that cover it once. Replace them by one row for age 0, or leave them "
            f"out with {option('labels', dict.fromkeys(labels, 'ignore'))}."
        )
    sums = parts[parts.columns.intersection(["deaths", "exposure"])]
    if "mx" in parts and "deaths" in parts:
        sums = sums.assign(mx=parts["deaths"] / parts["mx"])
    groups = [parts[key] for key in keys] or [np.zeros(len(parts))]
    sums = sums.groupby(groups, dropna=False, observed=True).transform("sum", min_count=len(labels))
    if "mx" in sums:
        sums["mx"] = sums["deaths"] / sums["mx"]
    is_first = (parts["age"] == labels[0]).to_numpy()
    first_year = pd.concat([parts[list(keys)], sums], axis=1)[is_first].assign(age="0")
    if "open" in frame:
        first_year["open"] = False
    note(", ".join(labels), "age 0", "these parts of the first year were summed")
    whole: pd.DataFrame = pd.concat([frame[~is_part], first_year], ignore_index=True)
    return whole
