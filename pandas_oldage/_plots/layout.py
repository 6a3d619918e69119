"""Which key becomes colour and which become panels."""

from collections.abc import Hashable, Sequence

import pandas as pd

from .._errors import OldAgeError, listing
from .._labels.findings import LABELS
from .._labels.jobs.job import By
from .._wording import either, option
from .data import Data, count

MAX_PANELS = 12
MAX_COLOURS = 14
TIMES = ("year", "cohort")


def text_of(value: object) -> str:
    """A user's label, which matplotlib must not take for mathematics."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "".join(letter if letter.isprintable() else " " for letter in str(value))
    return (text if len(text) <= 40 else f"{text[:39]}…").replace("$", r"\$")


def title_of(rows: pd.DataFrame, names: Sequence[Hashable]) -> str:
    """The first row's keys. A bare number says little, so it gets its key's name."""
    parts = []
    for name in names:
        value = text_of(rows[name].iloc[0])
        named = name != "year" and value.isdigit()
        parts.append(f"{text_of(name).replace('_', ' ')} {value}" if named else value)
    return ", ".join(parts)


def split(rows: pd.DataFrame, names: Sequence[Hashable]) -> list[pd.DataFrame]:
    """The rows of each combination, in the table's order."""
    if not names:
        return [rows]
    return [part for _, part in rows.groupby(list(names), sort=False, dropna=False, observed=True)]


def varying(data: Data, first: Sequence[Hashable] = ()) -> list[Hashable]:
    """The keys that it takes to tell the populations apart. A country's code adds nothing."""
    populations = data.rows[data.keys].drop_duplicates()
    order = sorted(data.keys, key=lambda key: (key not in first, key not in ("year", "sex")))
    kept: list[Hashable] = []
    for key in order:
        if key in first or count(populations, [*kept, key]) > count(populations, kept):
            kept.append(key)
    return [key for key in data.keys if key in kept]


def named_keys(data: Data, given: str, names: By) -> list[Hashable]:
    listed = [] if names is None else list(names) if isinstance(names, list | tuple) else [names]
    if absent := [repr(name) for name in listed if name not in data.keys]:
        raise OldAgeError(
            f"{option(given)} names {listing(absent)}. The keys are {listing(data.keys) or 'none'}."
        )
    return listed


def too_many(data: Data, names: Sequence[Hashable], what: str) -> OldAgeError:
    name = max(names, key=lambda key: count(data.rows, [key]))
    value = data.rows[name].iloc[-1:].tolist()[0]
    if data.is_cube:
        plain = str(name).isidentifier()
        example = f".sel({name}={value!r})" if plain else f".sel({{{name!r}: {value!r}}})"
    else:
        column = name if str(name).isidentifier() else f"`{name}`"
        example = f'.query("{column} == {value!r}")'
    example = either(example, option("select", f"{name}={value}"))
    sizes = " × ".join(f"{count(data.rows, [key])} of {key}" for key in names)
    return OldAgeError(f"Too many {what} for one figure: {sizes}. Select first, as in {example}.")


def choose_hue(data: Data, keys: Sequence[Hashable]) -> Hashable:
    """The key that most needs comparing within a panel, if colours can tell its values apart."""
    sizes = {key: count(data.rows, [key]) for key in keys}
    fit = [key for key, size in sizes.items() if size <= MAX_COLOURS or key in TIMES]
    possible = [k for k in fit if count(data.rows, [n for n in keys if n != k]) <= MAX_PANELS]
    return max(possible or fit, key=lambda k: (k in LABELS, sizes[k], k == "sex"), default=None)
