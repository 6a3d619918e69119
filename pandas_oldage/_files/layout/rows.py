"""The labels of a table's rows, and the rows that are no data: totals, shares, subdivisions."""

import re
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_object_dtype

from ..._errors import OldAgeError, listing, warn
from ..._labels.parsing.ages import BARE, TOTAL, UNKNOWN, parse_age
from ..._labels.parsing.columns import simplify
from ..._numerics.arrays import Bools, Floats
from ..._wording import option
from ..account import LEFT_OUT, Place, note
from ..formats.cells import per_value
from ..formats.decimals import check_formulas
from ..options import Options, column_letters
from .heading_text import RATES, is_share, plain_year
from .infancy import days_of
from .meanings import Meanings
from .regions import Region
from .stated import IGNORE, relabelled_column
from .vocabulary import FLAG, UNIT_COLUMNS

# A spreadsheet may group the digits of a year like those of any number.
_GROUPED_YEAR = re.compile(r"^([12])[., ](\d{3})$")

Labels = dict[str, "pd.Series[Any]"]


def check_fields(block: Region, last_needed: int) -> None:
    """A separator inside a number or a name shifts every later cell of its row."""
    if block.fields is None or not any(block.names):
        return
    named = max(i for row in block.header for i, name in enumerate(row) if name) + 1
    beyond = block.body.iloc[:, named:].to_numpy(object)
    long = np.asarray(per_value(lambda cell: not FLAG.fullmatch(cell), beyond, bool).any(axis=1))
    # Between spaces an empty cell leaves no trace, so any cell may be the one that is absent.
    short = block.fields <= (named - 1 if block.separator == " " else last_needed)
    if (wrong := long | short).any():
        row = int(np.argmax(wrong))
        text = block.separator.join(block.body.iloc[row, : block.fields[row]])
        cure = (
            f"Put quotes around values that hold {block.separator!r}."
            if long[row]
            else "The file may be cut short."
        )
        cells = option("cells", f"A:{column_letters(block.number(named - 1))}")
        raise OldAgeError(
            f"Line {block.lines[row]} has {block.fields[row]} fields and the header has {named}: "
            f"{text[:80]!r}. {cure} If the line is right as it is, give {cells}."
        )


def data_labels(block: Region, meanings: Meanings, options: Options) -> tuple[Labels, Bools]:
    """The labels of the rows that hold data, and which rows those are."""
    size = len(block.body)
    labels = {name: _filled_down(block.body[i]) for i, name in meanings.labels.items()}
    if "age to" in labels:
        ends = next(block.body[i] for i, name in meanings.labels.items() if name == "age to")
        labels["age"] = _joined_bounds(labels["age"], ends)
        del labels["age to"]
    for column in labels.values() if block.sheet else ():
        check_formulas(column.unique())
    labels = {name: relabelled_column(name, c, options.labels) for name, c in labels.items()}
    if "year" in labels:
        labels["year"] = _plain_years(labels["year"])
    spares = {
        "it sums other rows": _totals(labels, size) | _grand_totals(block, meanings),
        "its sex is unknown": _unknown_sex(labels, size),
        "it is a part of the first year, which has a row too": _parts_of_infancy(labels, size),
    }
    if options.labels and labels:
        ignored = np.any([column.isin([IGNORE]) for column in labels.values()], axis=0)
        spares[f"{option('labels')} says so"] = ignored
    if not any(value.heading.measure for value in meanings.values):
        spares["its unit is not that of a count"] = _not_counts(labels, size, options)
    for reason, rows in spares.items():
        note_rows(block, rows, reason)
    spare = np.any(list(spares.values()), axis=0)
    if spare.all():
        raise OldAgeError("It has only totals, shares or rates without a base.")
    return {name: column[~spare].reset_index(drop=True) for name, column in labels.items()}, ~spare


def note_rows(block: Region, rows: Bools, reason: str) -> None:
    """Enter in the account that some of a table's rows were left out."""
    if len(lines := np.unique(block.lines[rows])):
        place = Place(block.sheet, listing([f"{line}:{line}" for line in lines[:8]], len(lines)))
        note(f"{len(lines)} rows" if len(lines) > 1 else "1 row", LEFT_OUT, reason, place)


def _plain_years(years: "pd.Series[Any]") -> "pd.Series[Any]":
    """Without remarks such as (provisional), unless those tell two rows of a year apart."""
    plain = {
        year: plain_year(_GROUPED_YEAR.sub(r"\1\2", year))
        for year in years.unique()
        if isinstance(year, str)
    }
    if len(set(plain.values())) < len(plain) or list(plain) == list(plain.values()):
        return years
    return years.astype(object).replace(plain)


def _joined_bounds(start: "pd.Series[Any]", end: "pd.Series[Any]") -> "pd.Series[Any]":
    """Labels such as 80-84 from a column for each bound."""

    def label(pair: str) -> str:
        first, _, last = pair.rpartition("|")
        low, high = parse_age(first), parse_age(last)
        if not low or low[1] != BARE or low[0] >= TOTAL:
            return first
        if not high or high[1] != BARE or high[0] >= TOTAL:
            return f"{low[0]}+"
        # Where each age begins just one group, an end that is the next start cannot be inside.
        meets = is_one_sequence and high[0] > low[0] and high in starts
        return f"{low[0]}-{high[0] - 1 if meets else high[0]}"

    if (end.isna() | end.isin([""])).mean() > 0.5:
        return start
    pairs = start.map(str).to_numpy(object) + "|" + end.map(str).to_numpy(object)
    starts = set(map(parse_age, start.unique()))
    closed = [
        tuple(map(parse_age, pair.rsplit("|", 1))) for pair in set(pairs) if pair[-1].isdigit()
    ]
    is_one_sequence = len({first for first, _ in closed}) == len(closed)
    is_one_sequence &= any(first == last for first, last in closed)
    return pd.Series(per_value(label, pairs), dtype=object)


def _filled_down(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """A label over several rows, as in merged cells, is written only in the first of them."""
    if not is_object_dtype(column.dtype):
        return column
    filled = (column != "").to_numpy()
    if not filled[0] or filled.all():
        return column
    alone = column[filled & np.append(filled[1:], True)]
    if any(parse_age(cell) != (TOTAL, BARE) for cell in alone.unique()):
        return column
    if filled.sum() > 1 and column[filled].nunique() == 1:
        return column
    cells = column.to_numpy()[np.flatnonzero(filled)[np.cumsum(filled) - 1]]
    return pd.Series(cells, dtype=object)


def _totals(labels: Labels, size: int) -> Bools:
    """Rows that sum others, with "Total" in place of their labels."""
    totals = np.zeros(size, bool)
    no_age = labels["age"].isin([""]).to_numpy() if "age" in labels else totals.copy()
    for name, column in labels.items():
        is_key = name != "year"
        if no_age.any() or not is_key:
            words = per_value(simplify, column.to_numpy(object))
            totals |= np.isin(words, ["total", "totals", "grandtotal"]) & (no_age | (not is_key))
    return totals


def _grand_totals(block: Region, meanings: Meanings) -> Bools:
    """Rows with "Total" before the age and no other label, though merged cells would lend some."""
    first, *others = list(meanings.labels) or [0]
    if block.age not in others:
        return np.zeros(len(block.body), bool)
    is_blank = block.body[others].isin([""]).to_numpy().all(axis=1)
    return np.asarray(is_blank & block.body[first].isin(["Total", "TOTAL", "total"]).to_numpy())


def _unknown_sex(labels: Labels, size: int) -> Bools:
    if "sex" not in labels:
        return np.zeros(size, bool)
    cells = labels["sex"].to_numpy(object)
    # Sex and age share their words for what is not known.
    unknown = per_value(
        lambda c: isinstance(c, str) and c != "" and parse_age(c) == (UNKNOWN, BARE), cells, bool
    )
    if {"1", "2"} <= set(cells):
        unknown |= cells == "9"
    if unknown.any():
        warn(f"{unknown.sum()} rows of unknown sex ({cells[unknown][0]!r}) were left out.")
    return unknown


def _not_counts(labels: Labels, size: int, options: Options) -> Bools:
    """Rows that a column of units marks as percentages, or as rates among counts."""
    found = np.zeros(size, bool)
    for name, column in labels.items():
        if simplify(name) in UNIT_COLUMNS:
            cells = column.to_numpy(object)
            other = per_value(lambda c: is_share(str(c)), cells, bool)
            if options.values not in RATES:
                other |= per_value(lambda c: simplify(c) == "rate", cells, bool)
            if other.any():
                warn(f"Rows whose {name} is {listing(sorted(set(cells[other])))} were left out.")
            found |= other
    return found


def _parts_of_infancy(labels: Labels, size: int) -> Bools:
    """Ages in days or months, where the first year has a row of its own too."""
    ages = list(labels["age"].unique()) if "age" in labels else []
    parts = [age for age in ages if days_of(age)]
    if parts and {(0, 1), (0, BARE)} & set(map(parse_age, ages)):
        return labels["age"].isin(parts).to_numpy()
    return np.zeros(size, bool)


def unlabelled_totals(ages: "pd.Series[Any]", numbers: list[Floats]) -> Bools:
    """Rows without an age that are the sum of those above or below them, and so not unknown."""
    blank = (ages.isna() | ages.isin([""])).to_numpy()
    totals = np.zeros(blank.size, bool)
    if not blank.any():
        return totals
    run = np.cumsum(blank)
    for column in numbers:
        sums = np.bincount(run, np.where(blank, 0, np.nan_to_num(column)))
        for side in (sums[:-1], sums[1:]):
            totals[blank] |= (side > 0) & np.isclose(column[blank], side, rtol=0.005)
    return totals
