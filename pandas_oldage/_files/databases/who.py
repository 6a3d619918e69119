"""The raw files of the WHO Mortality Database: `pop`, and `Morticd7` to `Morticd10`.

A row is a population. Column 1 has all ages, 2 to 25 the age groups and 26 the unknown age.
"""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing, warn
from ..account import LEFT_OUT, note
from ..formats.cells import per_value
from ..layout.regions import Region
from ..layout.rows import check_fields, note_rows
from ..options import Options
from .database import Database

# The ages at which columns 2 to 25 begin.
_STARTS = (0, 1, 2, 3, 4, *range(5, 100, 5))
# The groups of each code in `Frmat`. A wide group stands in the column at which it begins.
_FORMATS = {
    0: _STARTS,
    1: (0, 1, 2, 3, 4, *range(5, 90, 5)),
    2: (0, 1, *range(5, 90, 5)),
    3: (0, 1, 2, 3, 4, *range(5, 80, 5)),
    4: (0, 1, *range(5, 80, 5)),
    5: (0, 1, *range(5, 75, 5)),
    6: (0, 1, *range(5, 70, 5)),
    7: (0, 1, *range(5, 80, 10)),
    8: (0, 1, *range(5, 70, 10)),
}
_KEYS = {
    "country": "key",
    "admin1": "key",
    "subdiv": "key",
    "year": "year",
    "sex": "sex",
}


def _labels(starts: tuple[int, ...]) -> list[str]:
    """A label for each of the 26 columns, which is empty if the format does not use the column."""
    groups = {low: f"{low}-{high - 1}" for low, high in pairwise(starts)}
    groups[starts[-1]] = f"{starts[-1]}+"
    return ["Total", *(groups.get(start, "") for start in _STARTS), "Unknown"]


def _is_all_causes(code_list: str, cause: str) -> bool:
    """A000 and B000 are all causes up to ICD-9, but single diseases in the lists of ICD-10."""
    if code_list.startswith("10"):
        return cause in ("AAA", "1000")
    return cause in ("A000", "B000", "B00", "C001", "CH00")


def _read(block: Region, options: Options) -> Region:
    at, keys = block.positions, dict(_KEYS)
    prefix, measure = ("deaths", "deaths") if "deaths1" in at else ("pop", "population")
    counts = [at[f"{prefix}{number}"] for number in range(1, 27)]
    check_fields(block, max(counts))
    if {"list", "cause"} <= at.keys():
        causes = (block.body[at[name]].map(str) for name in ("list", "cause"))
        if (is_all := np.fromiter(map(_is_all_causes, *causes), bool)).any():
            note_rows(block, ~is_all, "it is for one cause of death, and another is for all")
            block = block.rows(is_all)
        else:
            keys |= {"list": "key", "cause": "key"}
    formats = pd.to_numeric(block.body[at["frmat"]], errors="coerce").to_numpy(float)
    if not (by_age := np.isin(formats, list(_FORMATS))).any():
        raise OldAgeError(
            "It is from the WHO Mortality Database, but no row has a Frmat with ages."
        )
    if not by_age.all():
        note_rows(block, ~by_age, "its Frmat has no ages")
        warn(f"Lines {listing(list(block.lines[~by_age]))} are not by age, and were left out.")
    block = block.rows(by_age)

    keys = {name: role for name, role in keys.items() if name in at}
    for i in sorted(set(at.values()) - {*counts, *map(at.get, keys), at["frmat"]}):
        note(block.names[i], LEFT_OUT, "it is no count by age group", block.place(i))
    labels = np.array([_labels(starts) for starts in _FORMATS.values()], object)[
        formats[by_age].astype(int)
    ]
    numbers = block.body[counts].to_numpy(object)
    # A number in a column that the format does not use is missed in the check of the totals.
    row, column = np.nonzero(labels != "")
    cells = [per_value(_code, block.body[at[name]].to_numpy(object))[row] for name in keys]
    names = [*(block.names[at[name]] for name in keys), "age group", f"{prefix.title()}1 to 26"]
    return replace(
        block,
        header=[names],
        main=0,
        age=len(keys),
        body=pd.DataFrame(
            np.column_stack([*cells, labels[row, column], numbers[row, column]]), dtype=object
        ),
        lines=block.lines[row],
        fields=None,
        stated=dict(enumerate([*keys.values(), "age", measure])),
        is_rebuilt=True,
    )


def _code(cell: Any) -> str:
    return "" if pd.isna(cell) else str(cell).removesuffix(".0")


def _recognises(headings: set[str]) -> bool:
    return "frmat" in headings and any(
        {f"{prefix}{number}" for number in range(1, 27)} <= headings for prefix in ("pop", "deaths")
    )


DATABASE = Database("the WHO Mortality Database", _recognises, _read)
