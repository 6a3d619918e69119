"""What numbers are whose heading does not say: `Value`, `Males`, `2010`."""

import os
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..._errors import listing, warn
from ..._labels.parsing.columns import simplify
from ..._wording import option
from ..account import LEFT_OUT, note
from ..options import Options
from .heading_text import Heading, is_derived, parse_heading, plain_words, topic
from .meanings import NoValues, Value
from .regions import Region
from .vocabulary import INDICATOR_COLUMNS, UNIT_COLUMNS


def _indicated(column: "pd.Series[Any]") -> dict[Any, Heading]:
    """The values of a column that name a measure, alone or as in "nMx - death rate"."""
    texts = {cell: str(cell).partition(" - ")[0] for cell in column.unique()}
    is_life_table = "lx" in texts.values()
    headings = {c: parse_heading(text, is_life_table=is_life_table) for c, text in texts.items()}
    return {cell: h for cell, h in headings.items() if h.measure and not any(h[1:4])}


def find_indicator(labels: pd.DataFrame, values: Sequence[Value]) -> str | None:
    """A column that says, row by row, whether the numbers are deaths or population."""
    if any(value.heading.measure for value in values):
        return None
    for name, column in labels.items():
        if simplify(name) not in (*UNIT_COLUMNS, "sex", "age") and 1 < column.nunique() < 100:
            measures = [heading.measure for heading in _indicated(column).values()]
            needed = 1 if simplify(name) in INDICATOR_COLUMNS else 2
            if needed <= len(set(measures)) == len(measures):
                return str(name)
    return None


def by_indicator(
    indicator: "pd.Series[Any]", values: Sequence[Value]
) -> list[tuple[Any, list[Value | None]]]:
    """The rows of each measure, and the columns as they are to be read there."""
    kinds = _indicated(indicator)
    if others := [repr(cell) for cell in indicator.unique() if cell not in kinds]:
        warn(f"Rows whose {indicator.name} is {listing(others)} were left out.")
    for cell in indicator.unique():
        use = kinds[cell].measure if cell in kinds else LEFT_OUT
        note(str(cell), use, f"the rows with this {indicator.name}")
    parts: list[tuple[Any, list[Value | None]]] = []
    for kind, said in kinds.items():
        headings = (
            value.heading._replace(measure=said.measure, unit=said.unit, per=said.per)
            for value in values
        )
        own = [
            v._replace(heading=h, reason=f"the column {indicator.name}")
            for v, h in zip(values, headings, strict=True)
        ]
        parts.append(((indicator == kind).to_numpy(), list(own)))
    return parts


def with_measures(
    block: Region,
    labels: pd.DataFrame,
    values: Sequence[Value],
    options: Options,
    path: str,
    expected: str,
) -> list[Value | None]:
    """The columns with what they hold, or None for those that are left out."""
    bare = [value for value in values if not value.heading.measure]
    if not bare:
        return list(values)
    if options.values:
        measure, sign = (
            options.values.replace("population", "exposure"),
            f"{option('values')} says so",
        )
    elif len(bare) < len(values):
        warn(
            f"The columns {listing([repr(value.name) for value in bare])} were left out, as they "
            f"do not say what they hold. {option('values')} or {option('columns')} says it."
        )
        for value in bare:
            note(value.name, LEFT_OUT, "nothing says what it holds", block.place(value.position))
        return [value if value.heading.measure else None for value in values]
    else:
        measure, sign = _measure_from_context(block, labels, bare, path, expected)
    return [
        value
        if value.heading.measure
        else value._replace(heading=value.heading._replace(measure=measure), reason=sign)
        for value in values
    ]


def _measure_from_context(
    block: Region, labels: pd.DataFrame, bare: Sequence[Value], path: str, expected: str
) -> tuple[str, str]:
    """What bare numbers are, and which text near them shows it. Weak signs give a warning."""
    constant = [str(c.iloc[0]) for _, c in labels.items() if c.nunique() == 1]
    short = [text for text in constant if len(text) < 80 and not is_derived(text)]
    titles = [" ".join(title) for title in block.titles]
    names = listing([repr(value.name) for value in bare[:3]], len(bare))
    for sign, texts in (
        ("the line above its rows", block.section),
        ("the title", titles[:1]),
        ("the titles", titles),
        ("the sheet's name", [block.sheet]),
        ("a label that all rows have", short),
    ):
        if measure := topic(texts):
            return measure, sign
        if measure is None:
            break
    else:
        first_row = " ".join(map(str, labels.iloc[0]))
        name = os.path.basename(path)
        is_census = "census" in plain_words(f"{first_row} {name} {' '.join(titles)}").split()
        for measure, sign in (
            (topic([name]), "the file's name"),
            (expected, "the order of the files"),
            ("exposure" if is_census else "", "the word 'census'"),
        ):
            if measure:
                warn(
                    f"{name}: the numbers in {names} were taken as "
                    f"{measure.replace('exposure', 'population')}, "
                    f"going by {sign}. {option('values')} says otherwise, or confirms it."
                )
                return measure, sign
    raise NoValues(
        f"Nothing says what the numbers in {names} are. Give {option('values', 'deaths')}, "
        f"{option('values', 'population')}, {option('values', 'mx')} or {option('values', 'qx')}."
    )
