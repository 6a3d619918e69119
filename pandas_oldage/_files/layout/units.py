"""Counts in thousands and rates per 100,000 become people and plain rates."""

import re
from collections.abc import Sequence
from functools import cache, reduce
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError
from ..._labels.parsing.columns import COUNTS, simplify
from ..._numerics.arrays import Floats
from ..._wording import option
from ..account import note
from ..formats.cells import per_value
from ..options import Options
from .heading_text import RATES, multiple, rate_base, topic
from .meanings import Value
from .regions import Region
from .vocabulary import CENSUS_MEASURES, UNIT_COLUMNS

_PEOPLE = (*COUNTS, "at_risk", "migrants", *CENSUS_MEASURES)
# "2.3 million servicemen", "to the nearest thousand" and "Thousand Oaks" state no unit.
_NO_UNIT = re.compile(
    r"\d (?:thousand|million)|(?:nearest|rounded to) (?:the )?(?:thousand|million|['’]?1?,?000)"
    r"|(?<!in )\b(?:thousand|million)s? (?:of )?(?!of |pe[or]|inhab|pop|death)[^\W\d]",
    re.IGNORECASE,
)
_POWERS = {"3": "thousands", "6": "millions"}


def in_plain_units(
    block: Region,
    labels: pd.DataFrame,
    values: Sequence[Value],
    numbers: Sequence[Floats],
    options: Options,
) -> list[Floats]:
    """The user's word comes first, then a column's heading, a column of units, and the titles."""
    titles = [*block.section, *(" ".join(title) for title in block.titles)]
    stated = [c.map(str).to_numpy(object) for n, c in labels.items() if simplify(n) in UNIT_COLUMNS]
    if power := next((name for name in labels if simplify(name) == "unitmult"), None):
        stated.append(labels[power].map(lambda cell: _POWERS.get(str(cell), "")).to_numpy(object))
    cells = reduce(lambda a, b: a + " " + b, stated) if stated else None
    units = None if cells is None else per_value(lambda c: multiple(str(c)) or 1, cells, float)
    bases = None if cells is None else per_value(lambda c: rate_base(str(c)) or 1, cells, float)
    counts = {value.heading.measure for value in values} & set(_PEOPLE)
    # A unit given for one of two counts settles which of them the titles speak of.
    settled = any(value.heading.unit for value in values) or (
        options.unit is not None and "deaths" in counts and len(counts) > 1
    )
    rates = [c for v, c in zip(values, numbers, strict=True) if v.heading.measure in RATES]
    largest_rate = np.fmax.reduce(np.concatenate([[0.0], *rates]))

    in_titles = cache(lambda: _unit_in_titles([*titles, *block.notes], counts))
    result = []
    for value, column in zip(values, numbers, strict=True):
        measure = value.heading.measure
        if measure in _PEOPLE:
            unit: Any = options.unit_of(measure) or value.heading.unit or block.unit
            if not unit and units is not None and (units != 1).any():
                unit = units
            elif not unit:
                unit = 1 if settled else in_titles()
            # Rounding keeps 70070.731 thousand a whole number of people.
            if np.any(unit != 1):
                column = np.round(column * unit, 6)
                note(
                    value.name,
                    "unit",
                    f"multiplied by {np.max(unit):g}",
                    block.place(value.position),
                )
        elif measure in RATES:
            base: Any = options.rate_per or value.heading.per
            if not base and bases is not None and (bases != 1).any():
                base = bases
            elif not base:
                # In a life table's title, "per 100,000" may be about the survivors.
                is_about_rates = largest_rate > 1 or (
                    len(rates) == len(values) and topic(titles) == "mx"
                )
                base = (is_about_rates and rate_base(" | ".join([*titles, *block.notes]))) or 1
            if np.any(base != 1):
                column = column / base
                note(
                    value.name, "unit", f"divided by {np.max(base):g}", block.place(value.position)
                )
        result.append(column)
    return result


def _unit_in_titles(texts: Sequence[str], counts: set[str]) -> float:
    for text in texts:
        if (unit := multiple(text)) and not _NO_UNIT.search(text):
            if "deaths" not in counts or len(counts) == 1:
                return unit
            kind = "deaths" if topic([text]) == "deaths" else "exposure"
            raise OldAgeError(
                f"It says {text[:80]!r}, but not of which columns. Give "
                f"{option('unit', int(unit))} for all counts, or "
                f"{option('unit', {kind: int(unit)})} for one kind."
            )
    return 1


def rescale_rates(table: pd.DataFrame) -> None:
    """Beside the counts, rates per 1,000 or 100,000 show themselves."""
    if {*COUNTS, "mx"} <= set(table.columns):
        ratio = (table["mx"] * table["exposure"] / table["deaths"]).loc[lambda r: r > 0].median()
        for base in (1e2, 1e3, 1e4, 1e5, 1e6):
            if abs(ratio / base - 1) < 0.05:
                table["mx"] /= base
                note("mx", "unit", f"divided by {base:g}, as deaths and exposure show")
