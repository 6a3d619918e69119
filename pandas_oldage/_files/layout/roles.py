"""Which columns hold the age, the year and the sex, and which are known to be of no use."""

import re
from collections.abc import Mapping
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from ..._errors import OldAgeError
from ..._labels.parsing.ages import parse_age
from ..._labels.parsing.columns import simplify
from ..._labels.parsing.sexes import SEX_WORDS, sex_word
from ..._numerics.arrays import TOTAL
from ..._wording import option
from ..formats.decimals import is_missing_mark, looks_numeric
from .header_rows import age_columns
from .heading_text import parse_heading
from .regions import Region
from .stated import LABEL_ROLES, Statement
from .vocabulary import CENSUS_COUNTS, FLAG, UPPER_BOUNDS, role_of

SEX_FLAG = {"0", "1", "true", "false"}
_COMMUTATION = {f"{letter}x" for letter in "DNMCSRAa"}


def is_numeric(column: "pd.Series[Any]") -> bool:
    sample = np.asarray(column.array[:: max(1, len(column) // 500)], object)
    cells = [cell for cell in sample[~pd.isna(sample)] if not is_missing_mark(cell)]
    return 2 * sum(map(looks_numeric, cells)) >= len(cells)


def label_roles(block: Region, names: list[str], stated: Mapping[int, Statement]) -> dict[int, str]:
    """The columns for age, width, year and sex. Of several for one role the likeliest is taken."""
    found = {} if block.age is None else {block.age: "age"}
    for i, (role, words, _) in stated.items():
        if role == "key":
            found[i] = words or names[i] or f"column {block.number(i)}"
        elif role in LABEL_ROLES:
            found[i] = role
    if len(set(found.values())) < len(found):
        raise OldAgeError(f"{option('columns')} gives two columns of labels one role or name.")
    free = [i for i in range(len(names)) if i not in stated and i not in found]
    free = [i for i in free if not _is_unit_below_measure(block, i)]
    if set(CENSUS_COUNTS) <= set(map(simplify, names)):
        dates = {i: simplify(names[i]).replace("year", "date") for i in free}
        if sorted(d for d in dates.values() if d in ("date1", "date2")) == ["date1", "date2"]:
            found |= {i: date for i, date in dates.items() if date in ("date1", "date2")}
    for role in {"open", "n", "year", "sex"} - set(found.values()):
        ranks = {i: guess[1] for i in free if (guess := role_of(names[i])) and guess[0] == role}
        if ranks:
            best = [i for i, rank in ranks.items() if rank == min(ranks.values())]
            if any(not block.body[i].equals(block.body[best[0]]) for i in best):
                raise OldAgeError(
                    f"Several columns are called {names[best[0]]!r}. Choose one, as with "
                    f"{option('columns', {block.number(best[0]): role})}."
                )
            found[best[0]] = role
    if block.age is not None:
        found = {i: "age to" for i in free if simplify(names[i]) in UPPER_BOUNDS} | found
    for i in free:
        if i not in found and (told := _role_by_content(block, i, names[i])):
            found |= {} if told in found.values() else {i: told}
    return found


def _is_unit_below_measure(block: Region, position: int) -> bool:
    """The "years" under e(x) is a unit, and does not head a column of years."""
    guesses = (role_of(row[position]) for row in block.header)
    roles = {guess[0] for guess in guesses if guess}
    return "year" in roles and not roles.isdisjoint(["ex", "ax", "Lx", "Tx"])


def _role_by_content(block: Region, position: int, name: str) -> str | None:
    """Sexes show themselves under any heading, and years under none."""
    if block.age is None and name and parse_age(name):
        return None
    sample = np.asarray(block.body[position].array[:5000], object)
    cells = set(map(str, sample[~pd.isna(sample)])) - {""}
    words = {sex_word(cell) for cell in islice(cells, 10)}
    if all(word in SEX_WORDS and not word.isdigit() for word in words):
        return "sex" if len({SEX_WORDS[word] for word in words} - {TOTAL}) == 2 else None
    if len(words) == 2 and words < SEX_FLAG and simplify(name) in ("male", "female"):
        # With a column for the other sex, the zeros and ones are counts.
        sexes = {parse_heading(other).sex for other in block.names}
        return name if len(sexes - {""}) == 1 and len(block.names) > 2 else None
    if not name or (block.age is None and age_columns([name], {})):
        is_stub = block.age is None or position < block.age
        return "year" if is_stub and all(parse_heading(c).year == c for c in cells) else None
    return None


def known_spares(block: Region) -> dict[int, str]:
    """Columns that a heading would pass off as a measure, with the reason why they are none."""
    spares = {}
    for i in range(1, len(block.names)):
        if block.names[i] and block.names[i] == block.names[i - 1]:
            cells = map(str, block.body[i].unique())
            if all(FLAG.fullmatch(cell) for cell in cells) and is_numeric(block.body[i - 1]):
                spares[i] = "it holds the flags of the column before it"
    symbols = [re.sub(r"[\s()_]", "", name) for name in block.header[block.main]]
    if "lx" in symbols and ({"Ax", "ax"} <= set(symbols) or _sums_down(block, symbols)):
        actuarial = [i for i, symbol in enumerate(symbols) if symbol.lstrip("12") in _COMMUTATION]
        spares |= dict.fromkeys(actuarial, "it is an actuarial function, which involves interest")
    return spares


def _sums_down(block: Region, symbols: list[str]) -> bool:
    """Whether N(x) = D(x) + N(x + 1), which makes them commutation columns and not counts."""
    if not {"Dx", "Nx"} <= set(symbols):
        return False
    each, above = (
        pd.to_numeric(block.body[symbols.index(name)].iloc[:10], errors="coerce").to_numpy(float)
        for name in ("Dx", "Nx")
    )
    return len(each) > 2 and bool(np.allclose(-np.diff(above), each[:-1], rtol=0.01))
