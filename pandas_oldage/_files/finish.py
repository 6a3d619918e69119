"""From the long frames of a file to tidy tables."""

import re
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._errors import OldAgeError, listing
from .._labels.jobs.job import By
from .._labels.parsing.ages import REST, parse_age
from .._labels.parsing.columns import MEASURES, simplify
from .._labels.parsing.sexes import parse_sexes
from .._labels.parsing.years import parse_years
from .._labels.tidy import tidy_frame
from .._wording import option
from .account import LEFT_OUT, current, note
from .checks import check_totals
from .formats.cells import per_value
from .join import keys_of, measures_of, populations, widths_of
from .layout.infancy import days_of, with_first_year
from .layout.reshape import LongFrame
from .layout.vocabulary import CENSUS_MEASURES, COUNTER, REMARK
from .options import Options, labels_option
from .survey import Survey, dates_as_text, note_ages, with_absent_as_zero, without_faulty

_ALL_DIE = 0.9999
_STAND_INS = {"deaths_total": "deaths", "migrants_total": "migrants"}


def tidy_counts(frame: pd.DataFrame, by: By, spread_unknown: bool = False) -> pd.DataFrame:
    """Like `tidy`, and the counts of two censuses are each treated as an exposure would be."""
    counts = [name for name in CENSUS_MEASURES if name in frame]
    if not counts:
        return tidy_frame(frame, by=by, spread_unknown=spread_unknown)
    others = dates_as_text(frame.drop(columns=[*counts, "exposure"], errors="ignore"))
    stand_ins = [_STAND_INS.get(name, "exposure") for name in counts]
    tables = [
        tidy_frame(
            others.assign(**{role: frame[name]}),
            by=_with_dates(frame, by),
            spread_unknown=spread_unknown,
        )
        for name, role in zip(counts, stand_ins, strict=True)
    ]
    table = tables[0].drop(columns=stand_ins[0])
    for name, role, own in zip(counts, stand_ins, tables, strict=True):
        table[name] = own[role]
    dates = table.columns.intersection(["date1", "date2"])
    return table.astype({name: float for name in dates if frame[name].dtype.kind == "f"})


def _with_dates(frame: pd.DataFrame, by: By) -> By:
    if by is None:
        return None
    dates = frame.columns.intersection(["date1", "date2"])
    return list(dict.fromkeys([*(by if isinstance(by, list | tuple) else [by]), *dates]))


def finish(frames: Sequence[LongFrame], options: Options) -> list[pd.DataFrame]:
    """A file's tidy tables, with their last age groups as the file means them."""
    ends_closed = any("qx" in frame and (frame["qx"] < _ALL_DIE).all() for _, frame, _ in frames)
    return [_finished(found, options, ends_closed) for found in frames]


def _finished(found: LongFrame, options: Options, ends_closed: bool) -> pd.DataFrame:
    frame = found.frame
    by: By = _with_dates(frame, options.by)
    _check_labels(frame)
    if by is None and found.keys:
        by = list(dict.fromkeys([*found.keys, *Survey(frame, None).key_names]))
    if (is_part := per_value(days_of, frame["age"].to_numpy(object), bool)).any():
        frame = with_first_year(frame, is_part, Survey(frame, by).key_names)
    if options.absent:
        frame = with_absent_as_zero(Survey(frame, by))
    bounds = [parse_age(label) for label in frame["age"].unique()]
    is_marked = "open" in frame or any(b and b[1] >= REST for b in bounds)
    if ends_closed and not is_marked:
        frame = frame.assign(open=False)
    spreads = options.unknown == "spread"
    try:
        table = tidy_counts(frame, by, spreads)
    except OldAgeError as error:
        frame = without_faulty(Survey(frame, by), error, options)
        table = tidy_counts(frame, by, spreads)
    if len(table) < len(frame) or current().is_wanted:
        survey = Survey(frame := frame.reset_index(drop=True), by)
        note_ages(survey, fates := survey.fates(), spreads)
        check_totals(survey, fates)
    if (0, REST) in bounds:
        table = _open_where_numbers_end(table)
    elif not is_marked:
        table = _closed_if_some_survive(table)
    if options.by is None:
        table = _without_remarks(table, found.keys)
    if "ax" not in options.mapping and "ax" not in options.columns.values():
        table = _without_annuities(table)
    if not options.states_layout:
        table = _with_life_table_deaths(table)
    return table


def _check_labels(frame: pd.DataFrame) -> None:
    """Refuse a sex or a year that cannot be read, and say how to give its meaning."""
    for role, parse, examples in (
        ("sex", parse_sexes, "female, male or total"),
        ("year", parse_years, "1990, 1990-1994 or 1990-07-01"),
    ):
        distinct = pd.Series(frame[role].dropna().unique() if role in frame else [])
        if len(distinct) and not _passes(parse, distinct):
            unread = [label for label in distinct[:2000] if not _passes(parse, pd.Series([label]))]
            raise OldAgeError(
                f"The column for {role} holds {listing([repr(str(label)) for label in unread])}. "
                f"Say "
                f"what each stands for, such as {examples}, with {option('labels')}; leave the "
                f"rows out with {labels_option([f'{role}:{u}' for u in unread[:8]], 'ignore')}; "
                f"or, "
                f"if the column is no {role}, give it the role 'key' and a name with "
                f"{option('columns')}."
            )


def _passes(parse: Callable[["pd.Series[Any]"], object], labels: "pd.Series[Any]") -> bool:
    try:
        parse(labels)
    except OldAgeError:
        return False
    return True


def _without_annuities(table: pd.DataFrame) -> pd.DataFrame:
    """Those who die in a group live less than its width there. A larger a(x) is an annuity."""
    if "ax" not in table or (table["ax"] > widths_of(table)).mean() <= 0.5:
        return table
    note("ax", LEFT_OUT, "it exceeds the widths of the age groups, so it is an annuity")
    return table.drop(columns="ax")


def _with_life_table_deaths(table: pd.DataFrame) -> pd.DataFrame:
    """Deaths that are the steps of `lx`, without a population, are the life table's own."""
    if not {"deaths", "lx"} <= set(table.columns) or {"exposure", "dx"} & set(table.columns):
        return table
    is_inner = table["age"].diff(-1) < 0
    steps, deaths = table["lx"].diff(-1)[is_inner], table["deaths"][is_inner]
    if not (len(steps) and np.allclose(steps, deaths, rtol=0.01, atol=1.5)):
        return table
    note("deaths", "dx", "they are the steps of lx")
    table = table.rename(columns={"deaths": "dx"})
    return table[
        [
            *table.columns.difference(list(MEASURES), sort=False),
            *(m for m in MEASURES if m in table),
        ]
    ]


def _open_where_numbers_end(table: pd.DataFrame) -> pd.DataFrame:
    """An "open-ended age class" follows the last age with a number, which differs by country."""
    population = populations(table, keys_of(table))
    has_number = table[measures_of(table)].notna().any(axis=1)
    age, is_open = table["age"], table["open"]
    last = age.where(has_number & ~is_open).groupby(population).transform("max")
    moves = (age > last) & (has_number & is_open).groupby(population).transform("any")
    start = age.where(moves).groupby(population).transform("min")
    table = table.assign(age=np.where(moves, start, age).astype(np.int64))
    return table[~moves | is_open].reset_index(drop=True)


def _closed_if_some_survive(table: pd.DataFrame) -> pd.DataFrame:
    """A published life table that stops at 100 with q below 1 has no open group."""
    if "qx" in table:
        closed = table["qx"] < _ALL_DIE
    elif "lx" in table and "dx" in table:
        closed = table["dx"] < 0.99 * table["lx"] - 0.5
    elif "mx" in table and "ex" in table:
        closed = (table["mx"] * table["ex"] - 1).abs() > 0.02
    else:
        return table
    result = table.assign(open=table["open"] & ~closed)
    if "n" in table:
        result["n"] = widths_of(result.drop(columns="n"))
    return result


def _without_remarks(table: pd.DataFrame, stated: list[str]) -> pd.DataFrame:
    """Footnotes, sources and row numbers would split a series, and are keys only if needed."""
    keys = keys_of(table)
    remarks: list[Hashable] = [
        key
        for key in keys
        if key not in stated
        and (
            REMARK.fullmatch(name := simplify(key))
            or (COUNTER.fullmatch(name) and table[key].nunique() > 1)
        )
    ]
    if not remarks:
        return table
    heads = table[keys].drop_duplicates()
    # Of those that would do, the last to be tried is kept, and a footnote says least.
    for remark in sorted(remarks, key=lambda name: not re.search("note|flag|year", simplify(name))):
        rest = [key for key in keys if key != remark]
        if populations(heads, rest).max() + 1 == len(heads):
            keys = rest
    table = table.drop(columns=[remark for remark in remarks if remark not in keys])
    order = np.argsort(populations(table, keys), kind="stable")
    return table.take(order).reset_index(drop=True)
