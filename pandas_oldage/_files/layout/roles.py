"""Which columns the user named, and which hold the age, the year and the sex."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import islice

from ..._errors import OldAgeError, listing
from ..._labels.parsing.ages import parse_age
from ..._labels.parsing.columns import simplify
from ..._labels.parsing.sexes import SEX_WORDS, sex_word
from ..._numerics.arrays import TOTAL
from .header_rows import age_columns, same_name
from .heading_text import parse_heading
from .regions import Region
from .vocabulary import UPPER_BOUNDS, role_of

_LABEL_ROLES = ("open", "n", "year", "sex")


def column_names(block: Region) -> list[str]:
    """The headings of each column in one line."""
    return [
        " ".join(dict.fromkeys(part for part in parts if part))
        for parts in zip(*block.header, strict=True)
    ]


def check_mapping(blocks: Sequence[Region], mapping: Mapping[str, Hashable]) -> None:
    """Each named column must be in some table, as deaths and population may be in two."""
    found = {role for block in blocks for role in mapped_roles(block, mapping).values()}
    if absent := [f"{role}={name!r}" for role, name in mapping.items() if role not in found]:
        names = dict.fromkeys(repr(name) for b in blocks for name in column_names(b) if name)
        raise OldAgeError(f"No such column: {', '.join(absent)}. There are {listing(list(names))}.")


def mapped_roles(block: Region, mapping: Mapping[str, Hashable]) -> dict[int, str]:
    """The columns that the user named, by position."""
    names = column_names(block)
    roles: dict[int, str] = {}
    for role, wanted in mapping.items():
        found = [i for i, name in enumerate(names) if same_name(name, wanted)] or [
            i for row in block.header for i, name in enumerate(row) if same_name(name, wanted)
        ]
        if roles.keys() & set(found):
            raise OldAgeError(
                f"The column {wanted!r} is given two meanings. Of two files with the same "
                "heading, the first is taken as deaths and the second as population."
            )
        roles |= dict.fromkeys(found, role)
    return roles


def label_roles(block: Region, names: list[str], roles: dict[int, str]) -> dict[int, str]:
    """The columns for age, width, year and sex. Of several for one role the likeliest is taken."""
    found = {} if block.age is None else {block.age: "age"}
    found |= {i: role for i, role in roles.items() if role in _LABEL_ROLES}
    for role in set(_LABEL_ROLES) - set(found.values()):
        ranks = {
            i: guess[1]
            for i, name in enumerate(names)
            if i not in roles and (guess := role_of(name)) and guess[0] == role
        }
        if ranks:
            best = [i for i, rank in ranks.items() if rank == min(ranks.values())]
            if any(not block.body[i].equals(block.body[best[0]]) for i in best):
                raise OldAgeError(f"Several columns are called {names[best[0]]!r}. Rename one.")
            found[best[0]] = role
    if block.age is not None:
        ends = [i for i, name in enumerate(names) if simplify(name) in UPPER_BOUNDS]
        found = dict.fromkeys(ends, "age to") | found
    for i, name in enumerate(names):
        if i not in found and i not in roles and (told := _role_by_content(block, i, name)):
            found |= {} if told in found.values() else {i: told}
    return found


def _role_by_content(block: Region, position: int, name: str) -> str | None:
    """Sexes show themselves under any heading, and years under none."""
    if block.age is None and name and parse_age(name):
        return None
    cells = set(block.body[position].iloc[:5000].dropna().map(str)) - {""}
    words = {sex_word(cell) for cell in islice(cells, 10)}
    if all(word in SEX_WORDS and not word.isdigit() for word in words):
        return "sex" if len({SEX_WORDS[word] for word in words} - {TOTAL}) == 2 else None
    if block.age is None and (not name or age_columns([name], {})):
        return "year" if all(parse_heading(cell).year == cell for cell in cells) else None
    return None
