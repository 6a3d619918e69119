"""Which columns of a table hold numbers to read, and what each of them holds."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from ..._errors import OldAgeError, listing
from ..._labels.parsing.ages import parse_age
from ..._labels.parsing.columns import MEASURES, simplify
from ..formats.decimals import is_missing_mark, looks_numeric
from .heading_text import RESIDENCES, Heading, is_derived, is_share, parse_heading, topic
from .regions import Region
from .roles import column_names, label_roles, mapped_roles
from .vocabulary import BARE_HEADINGS, CENSUS_COUNTS, role_of


class NoValues(OldAgeError):
    """A table by age that holds none of the numbers that are read."""


class Value(NamedTuple):
    """A column of numbers."""

    position: int
    name: str
    heading: Heading
    age: str = ""
    rank: int = 0


class Meanings(NamedTuple):
    labels: dict[int, str]
    """The other columns, by position, under the names that they are to have."""
    values: list[Value]


def _is_numeric(column: "pd.Series[Any]") -> bool:
    sample = column.iloc[:: max(1, len(column) // 500)].dropna()
    cells = [cell for cell in sample if not is_missing_mark(cell)]
    return 2 * sum(map(looks_numeric, cells)) >= len(cells)


def _merged(parts: list[Heading]) -> Heading:
    """One heading from those of each header row. The lowest that names a measure decides."""
    known = [part for part in parts if part.measure or part.sex or part.year]
    named = [part for part in parts if part.measure]
    top, measure = (named[0].measure, named[-1].measure) if named else ("", "")
    per = next((part.per for part in parts if part.per), None)
    # In a row of units, "persons" does not make a population of deaths, nor "rate" an m of a q.
    if measure == "exposure" or (top, measure) == ("qx", "mx"):
        measure = top
    return Heading(
        "mx" if per and measure == "deaths" else measure,
        next((part.sex for part in reversed(known) if part.sex), ""),
        next((part.year for part in reversed(known) if part.year), ""),
        " ".join(part.rest for part in parts if part.rest),
        next((part.unit for part in parts if part.unit), None),
        per,
    )


def find_meanings(block: Region, mapping: Mapping[str, Hashable], any_number: bool) -> Meanings:
    """`any_number` lets columns under unknown headings be values, if there are no others."""
    main = block.header[block.main]
    full_names = column_names(block)
    names = [name or full for name, full in zip(main, full_names, strict=True)]
    if block.age is None:
        # The corner cell, such as GEO/AGE, names both its column and the row of ages.
        names = [name if parse_age(name) else name.split("/")[0].split("\\")[0] for name in names]
    roles = mapped_roles(block, mapping)
    labels = label_roles(block, names, roles)
    free = [i for i in range(len(names)) if i not in labels]
    values = _values(block, free, roles, "sex" in labels.values())
    if "year" in labels.values():
        values = [v for v in values if not v.heading.year or v.heading.measure]
    if not values:
        values = _bare_values(block, names, free, labels, any_number)
    taken = {value.position for value in values}
    for i in free:
        name = names[i] or f"column {i + 1}"
        guess = role_of(name)
        is_empty = block.body[i].isin([""]).all()
        # Row numbers, flags beside the values, and percentages tell no populations apart.
        is_spare = not names[i] and i > min(taken)
        is_spare |= (not names[i] or is_share(full_names[i])) and _is_numeric(block.body[i])
        is_spare |= i > min(taken) and bool(block.body[i].isin(["", "0", "-"]).all())
        if block.age is None and guess and guess[0] == "age":
            name, guess = "group", None
        # A second column for a role would compete with the first when the table is tidied.
        if i not in taken and not (is_empty or is_spare or (guess and guess[0] != "year")):
            labels[i] = name if name not in labels.values() else f"{name} {i + 1}"
    labels = {i: name for i, name in labels.items() if i not in taken}
    return Meanings(dict(sorted(labels.items())), _distinct(values))


def _values(block: Region, free: list[int], roles: dict[int, str], has_sex: bool) -> list[Value]:
    names = column_names(block)
    texts = {text for row in block.header for text in row}
    is_life_table = any(simplify(word) == "lx" for text in texts for word in text.split())
    by_sex = not has_sex and any(parse_heading(text).sex for text in texts)
    spelled = {"M": "Mujeres"} if "H" in texts and "F" not in texts else {}
    if topic(" ".join(title) for title in block.titles[:1]) == "deaths" and len(free) == 1:
        spelled |= {text: "Deaths" for text in texts if simplify(text) == "persons"}
    mapped = set(roles.values())
    values = []
    for i in free:
        parts = [spelled.get(row[i], row[i]) for row in block.header if row[i]]
        age = block.header[block.main][i] if block.age is None else ""
        if block.age is None:
            if not age or not parse_age(age):
                continue
            parts.remove(age)
        parsed = [parse_heading(p, is_life_table=is_life_table, by_sex=by_sex) for p in parts]
        heading = _merged(parsed)
        if has_sex:
            heading = heading._replace(sex="")
        guess = role_of(names[i], is_life_table)
        if simplify(names[i]) in CENSUS_COUNTS and i not in roles:
            heading = Heading(simplify(names[i]))
        elif i in roles:
            shares_role = list(roles.values()).count(roles[i]) > 1
            heading = heading if shares_role else Heading(unit=heading.unit, per=heading.per)
            heading = heading._replace(measure=roles[i])
        elif heading.measure in mapped or not (age or _is_readable(parsed, block.body[i])):
            continue
        values.append(Value(i, names[i], heading, age, guess[1] if guess else 50))
    return values


def _is_readable(parts: list[Heading], column: "pd.Series[Any]") -> bool:
    """Unknown words beside a measure, as in "Population density", may change its meaning."""
    known = [part for part in parts if part.measure or part.sex or part.year]
    if not known or any(is_derived(part.rest) for part in parts):
        return False
    if any(part.rest and not (part.sex or part.rest.lower() in RESIDENCES) for part in known):
        return False
    return any(part.measure and not part.rest for part in known) or _is_numeric(column)


def _bare_values(
    block: Region, names: list[str], free: list[int], labels: dict[int, str], any_number: bool
) -> list[Value]:
    headings = {i: parse_heading(names[i]) for i in free if names[i]}
    numeric = [i for i in headings if _is_numeric(block.body[i])]
    bare = [i for i in numeric if simplify(names[i]) in BARE_HEADINGS or not headings[i].rest]
    bare = bare or [i for i, role in labels.items() if role == "n"]
    if all(simplify(names[i]) == "total" for i in bare):
        across = [i for i in numeric if i > (block.age or 0) and not is_derived(names[i])]
        titles = [" ".join(title) for title in block.titles[:1]]
        if any_number or (len(across) > 1 and topic(titles)):
            bare = sorted({*bare, *across})
    if not bare:
        raise NoValues(
            "It has no column of deaths, population or rates among "
            f"{listing([repr(name) for name in names if name])}. Name them with deaths=, "
            "exposure= or mx=; or, if each column is a population, say what they hold with values=."
        )
    return [
        Value(i, names[i], Heading(rest=names[i], unit=h.unit, per=h.per))
        for i in bare
        for h in [parse_heading(names[i])]
    ]


def _distinct(values: list[Value]) -> list[Value]:
    """Keep unknown words only where they tell columns apart, and one column for each meaning."""
    slots: dict[tuple[str, ...], list[Value]] = {}
    for value in values:
        slots.setdefault((*value.heading[:3], value.age), []).append(value)
    is_split = any(len({v.heading.rest for v in slot}) > 1 for slot in slots.values())
    kept: dict[tuple[str, ...], Value] = {}
    for value in sorted(values, key=lambda value: value.rank):
        rest = value.heading.rest
        rest = rest if is_split or rest.lower() in RESIDENCES else ""
        value = value._replace(heading=value.heading._replace(rest=rest))
        first = kept.setdefault((*value.heading[:4], value.age), value)
        if first is not value and first.rank == value.rank:
            role = value.heading.measure if value.heading.measure in MEASURES else "deaths"
            raise OldAgeError(
                f"Columns {first.position + 1} and {value.position + 1}, {first.name!r} and "
                f"{value.name!r}, seem to hold the same thing. Rename one, or choose with {role}=."
            )
    return sorted(kept.values())
