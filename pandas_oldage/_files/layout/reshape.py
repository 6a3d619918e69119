"""A table as found on a sheet, long or wide, becomes a long frame with canonical names."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_object_dtype

from ..._errors import OldAgeError, listing
from ..._numerics.arrays import Floats
from ..._wording import option
from ..account import note
from ..formats.decimals import SAVE_FORMULAS, find_decimal, read_numbers, to_number
from ..options import Options
from .heading_text import RESIDENCES, is_share
from .meanings import NoValues, Value, find_meanings
from .measures import by_indicator, find_indicator, with_measures
from .regions import Region
from .roles import SEX_FLAG
from .rows import Labels, check_fields, data_labels, note_rows, unlabelled_totals
from .units import in_plain_units, rescale_rates
from .vocabulary import CENSUS_COUNTS

_COHORT_TITLE = re.compile(r"\(cohort \dx\d+\)")
_CODE = re.compile(r"0\d|\+|\d{16}|.*[ '’]|inf|\d+[eE]\d", re.IGNORECASE)


class LongFrame(NamedTuple):
    """A row for each population and age label, with canonical names."""

    block: Region
    frame: pd.DataFrame
    keys: list[str]
    """The columns that are stated to be keys."""


def long_frames(block: Region, options: Options, path: str, expected: str) -> list[LongFrame]:
    """One frame, or one for each measure if they take turns in the rows.

    `expected` is what the file holds if nothing says otherwise, from its place in the call.
    """
    if any(map(is_share, block.section)) and not options.cells:
        raise NoValues(f"It holds shares, not counts: {' '.join(block.section)!r}.")
    meanings = find_meanings(block, options)
    check_fields(block, max(value.position for value in meanings.values))
    labels, keep = data_labels(block, meanings, options)
    cells = [block.body[value.position][keep].rename(value.name) for value in meanings.values]
    decimal = options.decimal or find_decimal(cells, block.separator)
    numbers = read_numbers(cells, block.lines[keep], decimal, options.dash)
    if all(np.isnan(column).all() for column in numbers) and not block.section:
        raise OldAgeError(
            f"There are no numbers in {listing([repr(value.name) for value in meanings.values])}. "
            f"Are they formulas? {SAVE_FORMULAS}"
        )

    frames = []
    table = _typed(labels, int(keep.sum()), decimal)
    if "age" in table and (totals := unlabelled_totals(table["age"], numbers)).any():
        note_rows(block.rows(keep), totals, "it has no age, and is the sum of the rows beside it")
        table, numbers = table[~totals], [column[~totals] for column in numbers]
    if indicator := find_indicator(table, meanings.values):
        parts = by_indicator(table.pop(indicator), meanings.values)
    else:
        parts = [
            (slice(None), with_measures(block, table, meanings.values, options, path, expected))
        ]
    for rows, named in parts:
        values = [value for value in named if value]
        own = [column[rows] for column, value in zip(numbers, named, strict=True) if value]
        for value in values:
            said = " ".join(filter(None, [*value.heading[:4], value.age and f"at age {value.age}"]))
            note(value.name, said, value.reason, block.place(value.position))
        own = in_plain_units(block, table[rows], values, own, options)
        frames.append(_unpivot(table[rows].copy(), values, own))
        rescale_rates(frames[-1])
    # An HMD cohort file that was saved again from a spreadsheet still calls its cohorts Year.
    if any(_COHORT_TITLE.search(text) for title in block.titles for text in title):
        frames = [frame.rename(columns={"year": "cohort"}) for frame in frames]
    return [LongFrame(block, _with_sex_from_flag(frame), meanings.keys) for frame in frames]


def _with_sex_from_flag(frame: pd.DataFrame) -> pd.DataFrame:
    """A column `male` of zeros and ones gives the sex."""
    for name in frame.columns if "sex" not in frame else ():
        if (sex := str(name).lower()) in ("male", "female"):
            words = frame[name].map(str).str.lower()
            if words.isin(SEX_FLAG).all():
                other = "female" if sex == "male" else "male"
                return frame.assign(sex=np.where(words.isin(["1", "true"]), sex, other))
    return frame


def typed(column: "pd.Series[Any]", decimal: str) -> "pd.Series[Any]":
    """Labels as numbers if they all are, and none would change; NA stays Namibia."""
    if not is_object_dtype(column.dtype):
        return column
    codes, distinct = pd.factorize(column.mask(column.isin([""])))
    if not all(isinstance(cell, str | float) for cell in distinct):
        return column
    numbers: list[float] = []
    for cell in distinct:
        number = None if isinstance(cell, str) and _CODE.match(cell) else to_number(cell, decimal)
        if number is None or np.isnan(number):
            break
        numbers.append(number)
    if len(set(numbers)) < len(distinct):
        return pd.Series(pd.Series([*map(str, distinct), None]).array.take(codes))
    values = np.array([*numbers, np.nan])[codes]
    is_whole = np.isfinite(values).all() and (values % 1 == 0).all() and abs(values).max() < 1e15
    return pd.Series(values.astype(np.int64) if is_whole else values)


def _typed(labels: Labels, size: int, decimal: str) -> pd.DataFrame:
    columns = {name: typed(column, decimal) for name, column in labels.items()}
    if "n" in labels and is_object_dtype(labels["n"].dtype):
        widths = [to_number(cell, decimal) for cell in labels["n"]]
        columns["n"] = pd.Series(np.array(widths, float))
    return pd.DataFrame(columns, index=pd.RangeIndex(size))


def _as_two_censuses(values: Sequence[Value], table: pd.DataFrame) -> Sequence[Value]:
    """Populations in two named years, beside the deaths between them, are two censuses."""
    counts = [value for value in values if value.heading.measure == "exposure"]
    others = [value for value in values if value.heading.measure != "exposure"]
    years, periods = (sorted({v.heading.year for v in part}) for part in (counts, others))
    if "" not in years + periods and (not years or not periods or set(years) & set(periods)):
        return values
    if not any(years + periods):
        return values
    if len(years) != 2 or "" in years or len(periods) != 1:
        raise OldAgeError(
            f"The headings {listing([repr(value.name) for value in values])} are not for the same "
            f"years. Choose the columns with {option('deaths')} and {option('exposure')}; if the "
            f"deaths are those of three years, add {option('unit', {'deaths': 0.333333})}."
        )
    table["date1"], table["date2"] = (int(year) if year.isdigit() else year for year in years)
    count = dict(zip(years, CENSUS_COUNTS, strict=True))
    return [
        v._replace(heading=h._replace(measure=count[h.year] if v in counts else h.measure, year=""))
        for v in values
        for h in [v.heading]
    ]


def _unpivot(
    table: pd.DataFrame, values: Sequence[Value], numbers: Sequence[Floats]
) -> pd.DataFrame:
    """A row for each row of the table and each population that runs across it."""
    if "year" in table and any(value.heading.year for value in values):
        raise OldAgeError(
            "It has both a column of years and years in its headings. Choose the columns with "
            f"{option('deaths')} and {option('exposure')}."
        )
    values = _as_two_censuses(values, table)
    groups = {value.heading.rest.lower() for value in values} - {"", "total"}
    names = ["residence" if groups <= RESIDENCES else "group", "year", "sex", "age"]
    slots: dict[tuple[str, ...], dict[str, Floats]] = {}
    for value, column in zip(values, numbers, strict=True):
        measure, sex, year, rest = value.heading[:4]
        slots.setdefault((rest or "Total", year, sex or "total", value.age), {})[measure] = column
    used = [
        bool(groups),
        any(value.heading.year for value in values),
        any(value.heading.sex for value in values),
        any(value.age for value in values),
    ]
    size, blank = len(table), np.full(len(table), np.nan)
    frame = table.take(np.tile(np.arange(size), len(slots))).reset_index(drop=True)
    for name, is_used, texts in zip(names, used, zip(*slots, strict=True), strict=True):
        if is_used:
            name = name if name not in frame else f"{name} across"
            frame[name] = pd.Series(texts).array.take(np.repeat(np.arange(len(slots)), size))
    for measure in dict.fromkeys(value.heading.measure for value in values):
        frame[measure] = np.concatenate([slot.get(measure, blank) for slot in slots.values()])
    return frame
