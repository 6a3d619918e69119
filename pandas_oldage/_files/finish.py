"""From the long frames of a file to tidy tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._labels.jobs.job import By
from .._labels.parsing.ages import REST, parse_age
from .._labels.parsing.columns import MEASURES, simplify
from .._labels.tidy import tidy_frame
from .join import keys_of, measures_of, populations, widths_of
from .layout.heading_text import parse_heading, sex_in
from .layout.regions import Region
from .layout.vocabulary import CENSUS_COUNTS, REMARK, role_of
from .options import Options

_ALL_DIE = 0.9999
_TITLE_YEAR = "year in the title"


def _facts(block: Region) -> dict[str, str]:
    """What the text around a table says about its population."""
    facts = {title[0].rstrip(": "): title[1] for title in block.titles if len(title) == 2}
    lines = [title[0] for title in block.titles if len(title) == 1]
    for name in list(facts):
        if (guess := role_of(name)) and guess[0] in ("year", "sex"):
            heading = parse_heading(facts.pop(name), by_sex=True)
            if not heading.rest and (said := getattr(heading, guess[0])):
                facts[guess[0]] = said
        elif guess and guess[0] in MEASURES:  # A title that its comma split: "Deaths, males".
            lines.insert(0, f"{name} {facts.pop(name)}")
        elif guess or REMARK.fullmatch(simplify(name)):
            del facts[name]
    texts = [(f"section {i + 1}" if i else "section", text) for i, text in enumerate(block.section)]
    for name, text in (*texts[::-1], ("title", "".join(lines[-1:])), ("sheet", block.sheet)):
        heading = parse_heading(text, by_sex=True)
        is_label = name != "title" or not (heading.rest or heading.measure)
        if is_label and heading.year:
            facts.setdefault("year", heading.year)
        if heading.sex and (not heading.rest or sex_in([text])):
            facts.setdefault("sex", heading.sex)
        facts[name] = text if heading.rest and not any(heading[:3]) else heading.rest
        if not is_label:
            facts[_TITLE_YEAR] = heading.year
    if sex := sex_in(lines):
        facts.setdefault("sex", sex)
    return facts


def label_frames(found: Sequence[tuple[Region, pd.DataFrame]]) -> list[pd.DataFrame]:
    """One frame for each set of measures, with keys that tell its sheets and sections apart."""
    kinds: dict[frozenset[Any], list[tuple[dict[str, str], pd.DataFrame]]] = {}
    for block, frame in found:
        kind = frozenset(frame.columns.intersection([*MEASURES, *CENSUS_COUNTS]))
        kinds.setdefault(kind, []).append((_facts(block), frame))
    return [_stacked(parts) for parts in kinds.values()]


def _stacked(parts: Sequence[tuple[dict[str, str], pd.DataFrame]]) -> pd.DataFrame:
    facts = pd.DataFrame([said for said, _ in parts], dtype=object).fillna("")
    if _TITLE_YEAR in facts and "year" not in facts and facts[_TITLE_YEAR].nunique() > 1:
        facts["year"] = facts[_TITLE_YEAR]
    names = [n for n in ("year", "sex") if n in facts and any(n not in f for _, f in parts)]
    if "sex" in names and len(parts) == 1 and facts["sex"][0] == "total":
        names.remove("sex")
    for name in facts.columns.difference(["year", "sex", _TITLE_YEAR], sort=False):
        if populations(facts, [*names, name]).max() > populations(facts, names).max():
            names.append(name)
    frames = [
        frame.assign(**{name: facts[name][i] or None for name in names if name not in frame})
        for i, (_, frame) in enumerate(parts)
    ]
    first = [n for n in names if n not in ("year", "sex")] + [n for n in names if n == "year"]
    frames = [frame[list(dict.fromkeys([*first, *frame]))] for frame in frames]
    return frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)


def tidy_counts(frame: pd.DataFrame, by: By, spread_unknown: bool = False) -> pd.DataFrame:
    """Like `tidy`, and the counts of two censuses are each treated as an exposure would be."""
    counts = [name for name in CENSUS_COUNTS if name in frame]
    if not counts:
        return tidy_frame(frame, by=by, spread_unknown=spread_unknown)
    # Dates in fractions of a year would not be taken for keys.
    dates = [name for name in ("date1", "date2") if name in frame]
    if by is not None:
        by = list(dict.fromkeys([*(by if isinstance(by, list | tuple) else [by]), *dates]))
    others = frame.drop(columns=[*counts, "exposure"], errors="ignore")
    fractional = [name for name in dates if pd.api.types.is_float_dtype(frame[name])]
    others = others.astype(dict.fromkeys(fractional, str))
    tables = [
        tidy_frame(others.assign(exposure=frame[name]), by=by, spread_unknown=spread_unknown)
        for name in counts
    ]
    table = tables[0].drop(columns="exposure")
    for name, own in zip(counts, tables, strict=True):
        table[name] = own["exposure"]
    return table.astype({name: float for name in fractional if name in table})


def finish(frame: pd.DataFrame, options: Options) -> pd.DataFrame:
    """The tidy table, with its last age group as the file means it."""
    bounds = [parse_age(label) for label in frame["age"].unique()]
    is_marked = "open" in frame or any(b and b[1] >= REST for b in bounds)
    if not is_marked and "qx" in frame and (frame["qx"] < _ALL_DIE).all():
        frame = frame.assign(open=False)
    table = tidy_counts(frame, options.by, options.unknown == "spread")
    if (0, REST) in bounds:
        table = _open_where_numbers_end(table)
    elif not is_marked:
        table = _closed_if_some_survive(table)
    return table if options.by is not None else _without_remarks(table)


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


def _without_remarks(table: pd.DataFrame) -> pd.DataFrame:
    """A footnote or a source is no key unless it has to be: it would split a series of years."""
    keys = keys_of(table)
    remarks = [key for key in keys if REMARK.fullmatch(simplify(key))]
    if not remarks:
        return table
    heads = table[keys].drop_duplicates()
    for remark in remarks:
        rest = [key for key in keys if key != remark]
        if populations(heads, rest).max() + 1 == len(heads):
            keys = rest
    table = table.drop(columns=[remark for remark in remarks if remark not in keys])
    order = np.argsort(populations(table, keys), kind="stable")
    return table.take(order).reset_index(drop=True)
