"""Which columns of a table hold numbers to read, and what each of them holds."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from ..._errors import OldAgeError, listing
from ..._labels.parsing.ages import parse_age
from ..._labels.parsing.columns import simplify
from ..._wording import option
from ..account import LEFT_OUT, NOT_KNOWN, note, note_label
from ..formats.decimals import UNSAVED
from ..options import Options
from .heading_text import (
    RESIDENCES,
    Heading,
    is_derived,
    is_share,
    parse_heading,
    plain_words,
    topic,
)
from .regions import Region
from .roles import is_numeric, known_spares, label_roles
from .stated import IGNORE, LABEL_ROLES, Statement, relabelled_column, stated_roles
from .vocabulary import BARE_HEADINGS, CENSUS_COUNTS, CENSUS_MEASURES, REMARK, SUMMARY, role_of

_ABOUT_ROWS = re.compile(
    r"naissance|nacimiento|geburt|"
    r"\b(?:ages?|order|index|row|line|unnamed|no|cohort|birth|years?|time|period)\b"
)
_IDENTIFIER = re.compile(r"\b(?:codes?|id)\b")
_FROM_TABLE = re.compile(
    r"[n\d]?[pS]x|.*surviv(?:al|ing)prob.*|.*probabilityofsurv.*|uberlebenswahr.*"
)
_STATED = -100


class NoValues(OldAgeError):
    """A table by age that holds none of the numbers that are read."""


class Value(NamedTuple):
    """A column of numbers."""

    position: int
    name: str
    heading: Heading
    age: str = ""
    rank: int = 0
    reason: str = "its heading"


class Meanings(NamedTuple):
    labels: dict[int, str]
    """The other columns, by position, under the names that they are to have."""
    values: list[Value]
    keys: list[str]
    """The labels that are stated to be keys."""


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


def find_meanings(block: Region, options: Options) -> Meanings:
    """The role of every column, which is also entered in the account."""
    stated = stated_roles(block, options)
    block = _with_stated_ages(block, stated)
    names = [name or full for name, full in zip(block.header[block.main], block.names, strict=True)]
    if block.age is None:
        # The corner cell, such as GEO/AGE, names both its column and the row of ages.
        names = [name if parse_age(name) else name.split("/")[0].split("\\")[0] for name in names]
    for i, name in enumerate(names):
        if i not in stated and name in options.by_names and not role_of(name):
            stated[i] = Statement("key", reason=f"{option('by')} says so")
    left_out = {i: reason for i, reason in known_spares(block).items() if i not in stated}
    left_out |= {i: said.words or said.reason for i, said in stated.items() if said.role == IGNORE}
    labels = label_roles(block, names, stated | dict.fromkeys(left_out, Statement(IGNORE)))
    for i, role in labels.items():
        if role in LABEL_ROLES or i in stated:
            said = stated.get(
                i, Statement(role, reason="its heading" if role_of(names[i]) else "its cells")
            )
            note(block.names[i], said.role, said.reason, block.place(i))
        else:
            note_label(block.names[i], block.place(i), role, block.number(i), "it bounds the ages")
    for i, reason in left_out.items():
        note(block.names[i], LEFT_OUT, reason, block.place(i))

    free = [i for i in range(len(names)) if i not in labels and i not in left_out]
    values = _values(block, free, stated, "sex" in labels.values(), options)
    if "year" in labels.values():
        values = [v for v in values if not v.heading.year or v.heading.measure]
    if not values:
        values = _bare_values(block, names, free, labels, options.values is not None)
    values = _distinct(block, values)
    taken = {value.position for value in values}
    labels = {i: name for i, name in labels.items() if i not in taken}
    for i in free:
        if i not in taken:
            labels |= _other_column(block, i, names[i], values, labels)
    keys = [labels[i] for i, said in stated.items() if said.role == "key"]
    return Meanings(dict(sorted(labels.items())), values, keys)


def _with_stated_ages(block: Region, stated: Mapping[int, Statement]) -> Region:
    if ages := [i for i, said in stated.items() if said.role == "age"]:
        return replace(block, age=ages[0])
    if block.age is not None and block.age in stated:
        raise OldAgeError(
            f"{block.names[block.age]!r} looked like the ages, but is given another role. Say "
            f"which column holds them, with {option('age')} or {option('columns')}."
        )
    return block


def _other_column(
    block: Region, i: int, name: str, values: list[Value], labels: Mapping[int, str]
) -> dict[int, str]:
    """A column that is no value is left out, or becomes a label that may turn out to be a key."""
    column, text, words = block.body[i], block.names[i], plain_words(block.names[i])
    if column.isin([""]).all():
        return {}
    guess, numeric, is_after = role_of(name), is_numeric(column), i > values[0].position
    held = {value.heading.measure for value in values}
    if block.age is None and guess and guess[0] == "age":
        name, guess = "group", None
    may_be_key = False
    if guess and guess[0] != "year":
        # A second column for a role would compete with the first when the table is tidied.
        is_second = guess[0] in LABEL_ROLES or (guess[0] in held and role_of(text))
        reason = f"another column holds {guess[0]}" if is_second or not numeric else NOT_KNOWN
    elif numeric and is_share(text):
        reason = "it holds shares or ratios"
    elif is_after and (column.isin(["", "0", "-"]).all() or not (name or numeric)):
        reason = "it holds only zeros, flags or notes"
    elif numeric and not name:
        reason = NOT_KNOWN if is_after else "it numbers the rows"
    elif numeric and SUMMARY.search(words) and (is_after and block.age is None):
        reason = "it sums up the ages"
    elif numeric and is_after and block.age is None and not _IDENTIFIER.search(words):
        reason = NOT_KNOWN
    else:
        # Formulas without values stop the reading only if their column is needed.
        may_be_key = not (is_after and block.sheet and str(column.iloc[0]).startswith(UNSAVED))
        reason = NOT_KNOWN
        if not numeric or guess or _ABOUT_ROWS.search(words) or _IDENTIFIER.search(words):
            reason = "it describes the rows, and tells no populations apart"
        elif REMARK.fullmatch(simplify(name)):
            reason = "it describes the source"
        elif is_derived(text) or any(map(_FROM_TABLE.fullmatch, _spellings(block, i))):
            reason = "it is derived from other numbers"
    name = name or f"column {block.number(i)}"
    name = name if name not in labels.values() else f"{name} {block.number(i)}"
    note_label(text, block.place(i), name if may_be_key else "", block.number(i), reason)
    return {i: name} if may_be_key else {}


def _spellings(block: Region, i: int) -> list[str]:
    """A column's headings as symbols, such as px, and as plain words."""
    parts = [row[i] for row in block.header]
    return [*(re.sub(r",n|[\s()_]", "", part) for part in parts), *map(simplify, parts)]


def _values(
    block: Region, free: list[int], stated: Mapping[int, Statement], has_sex: bool, options: Options
) -> list[Value]:
    texts = {text for row in block.header for text in row}
    is_life_table = any(simplify(word) == "lx" for text in texts for word in text.split())
    by_sex = not has_sex and any(parse_heading(text).sex for text in texts)
    letters = {text.upper() for text in texts}
    spelled = dict.fromkeys("Mm", "Mujeres") if "H" in letters and "F" not in letters else {}
    if topic(" ".join(title) for title in block.titles[:1]) == "deaths" and len(free) == 1:
        spelled |= {text: "Deaths" for text in texts if simplify(text) == "persons"}
    # A row that only says "Sex" or "Age group" names the row below it, and no column.
    spelled |= {
        t: "" for t in texts if (guess := role_of(t)) and guess[0] in ("age", "sex", "year")
    }
    header = [[spelled.get(text, text) for text in row] for row in block.header]
    ages = [""] * len(block.names)
    if block.age is None:
        across = pd.Series(block.header[block.main], dtype=object)
        ages = list(relabelled_column("age", across, options.labels))
        header.pop(block.main)
        free = [i for i in free if ages[i] and parse_age(ages[i])]
    parsed = {
        i: [parse_heading(row[i], is_life_table=is_life_table, by_sex=by_sex) for row in header]
        for i in free
    }
    census = _census_columns(block.names)
    mapped = {said.role for said in stated.values()} & options.mapping.keys()
    values = []
    for i in free:
        heading, name = _merged(parsed[i]), block.names[i]
        heading = heading._replace(sex="") if has_sex else heading
        if i in stated:
            peers = {j: parsed[j] for j in free if j in stated and stated[j].role == stated[i].role}
            heading = _stated_heading(block, heading, stated[i], peers, i, options)
            values.append(Value(i, name, heading, ages[i], _STATED, stated[i].reason))
        elif i in census and not (census[i] == "deaths_total" and "deaths" in mapped):
            values.append(Value(i, name, Heading(census[i]), ages[i]))
        elif any(map(_FROM_TABLE.fullmatch, _spellings(block, i))):
            continue
        elif heading.measure not in mapped and (ages[i] or _is_readable(parsed[i], block.body[i])):
            guess = role_of(name, is_life_table)
            values.append(Value(i, name, heading, ages[i], guess[1] if guess else 50))
    return _without_unknown_sexes(values)


def _without_unknown_sexes(values: list[Value]) -> list[Value]:
    """Beside Male and Female, a column such as "Not stated" must not pass for both sexes."""
    by_sex = {(v.heading.measure, v.heading.rest) for v in values if v.heading.sex}
    measures = {measure for measure, _ in by_sex}
    return [
        value
        for value in values
        for measure, sex, _, rest in [value.heading[:4]]
        if sex
        or value.rank == _STATED
        or measure not in measures
        or not rest
        or (measure, rest) in by_sex
        or rest.lower() in RESIDENCES
    ]


def _census_columns(names: list[str]) -> dict[int, str]:
    """Beside pop1 and pop2, `deaths_total` is the interval's sum, unless sexes run across."""
    simple = [simplify(name) for name in names]
    is_between = set(CENSUS_COUNTS) <= set(simple) and not any(parse_heading(n).sex for n in names)
    known = {simplify(name): name for name in (CENSUS_MEASURES if is_between else CENSUS_COUNTS)}
    return {i: known[name] for i, name in enumerate(simple) if name in known}


def _stated_heading(
    block: Region,
    heading: Heading,
    said: Statement,
    peers: Mapping[int, list[Heading]],
    position: int,
    options: Options,
) -> Heading:
    """What is stated of a column, with the rest from its heading. `peers` have the same role."""
    is_mapped = said.role in options.mapping
    if (
        is_mapped
        and len(measures := {_merged(parts).measure for parts in peers.values()} - {""}) > 1
    ):
        raise OldAgeError(
            f"{option(said.role, options.mapping[said.role])} stands over columns of "
            f"{' and '.join(sorted(measures))}. Name the heading of the measure itself."
        )
    # Words that all these columns share are the file's name for the measure, not for a group.
    rests = [
        part.rest
        for level, part in enumerate(peers[position])
        if part.rest and any(other[level].rest != part.rest for other in peers.values())
    ]
    if is_mapped and len(peers) == 1:
        heading = heading._replace(sex="", year="")
    own = said.heading
    group = own.rest or ("" if own.sex or own.year else " ".join(rests))
    return heading._replace(
        measure=said.role, sex=own.sex or heading.sex, year=own.year or heading.year, rest=group
    )


def _is_readable(parts: list[Heading], column: "pd.Series[Any]") -> bool:
    """Unknown words beside a measure, as in "Population density", may change its meaning."""
    known = [part for part in parts if part.measure or part.sex or part.year]
    # "Probability" may be the unit of a column that is headed qx.
    rests = [
        p.rest for p in parts if p.rest.lower() != "probability" or _merged(parts).measure != "qx"
    ]
    if not known or any(map(is_derived, rests)):
        return False
    if any(part.rest and not (part.sex or part.rest.lower() in RESIDENCES) for part in known):
        return False
    return any(part.measure and not part.rest for part in known) or is_numeric(column)


def _bare_values(
    block: Region, names: list[str], free: list[int], labels: dict[int, str], any_number: bool
) -> list[Value]:
    """`any_number` lets columns under unknown headings be values, if there are no others."""
    headings = {i: parse_heading(names[i]) for i in free if names[i] or any_number}
    numeric = [
        i
        for i in headings
        if is_numeric(block.body[i])
        and not block.body[i].isin([""]).all()
        and not {"age", "year"} & set(plain_words(names[i]).split())
    ]
    bare = [i for i in numeric if simplify(names[i]) in BARE_HEADINGS or not headings[i].rest]
    bare = [i for i in bare if names[i]] or [i for i, role in labels.items() if role == "n"]
    if all(simplify(names[i]) == "total" for i in bare):
        across = [i for i in numeric if i > (block.age or 0) and not is_derived(names[i])]
        titles = [" ".join(title) for title in block.titles[:1]]
        if any_number or (len(across) > 1 and topic(titles)):
            bare = sorted({*bare, *across})
    if not bare:
        for i in free:
            note(block.names[i], LEFT_OUT, NOT_KNOWN, block.place(i))
        raise NoValues(
            "It has no column of deaths, population or rates among "
            f"{listing([repr(name) for name in names if name]) or 'its columns'}. Name them with "
            f"{option('deaths')}, {option('exposure')} or {option('mx')}, or by their places with "
            f"{option('columns')}; or, if each column is a population, say what they hold with "
            f"{option('values')}."
        )
    return [
        Value(i, names[i], Heading(rest=names[i], unit=h.unit, per=h.per))
        for i in bare
        for h in [parse_heading(names[i])]
    ]


def _distinct(block: Region, values: list[Value]) -> list[Value]:
    """Keep unknown words only where they tell columns apart, and one column for each meaning."""
    slots: dict[tuple[str, ...], list[Value]] = {}
    for value in values:
        slots.setdefault((*value.heading[:3], value.age), []).append(value)
    is_split = any(len({v.heading.rest for v in slot}) > 1 for slot in slots.values())
    kept: dict[tuple[str, ...], Value] = {}
    twins = []
    for value in sorted(values, key=lambda value: value.rank):
        rest = value.heading.rest
        rest = rest if is_split or rest.lower() in RESIDENCES else ""
        value = value._replace(heading=value.heading._replace(rest=rest))
        first = kept.setdefault((*value.heading[:4], value.age), value)
        if first is not value and first.rank == value.rank:
            twins.append((first, value))
    if twins:
        first, second = twins[0]
        ignored = {block.number(value.position): IGNORE for _, value in twins}
        raise OldAgeError(
            f"Columns {block.number(first.position)} and {block.number(second.position)}, "
            f"{first.name!r} and {second.name!r}, seem to hold the same thing. Say what each "
            f"holds, such as 'deaths female', with {option('columns')}; or leave the later ones "
            f"out with {option('columns', ignored)}."
        )
    return sorted(kept.values())
