"""What the user states about a layout: its cells, its header, its columns and its labels."""

import re
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._errors import OldAgeError, listing
from ..._labels.parsing.ages import parse_age
from ..._labels.parsing.columns import MEASURES
from ..._labels.parsing.sexes import SEX_WORDS, sex_word
from ..._numerics.arrays import SEXES
from ..._wording import either, option
from ..account import LEFT_OUT, Place, current, note
from ..formats.cells import Cells, Sheet, per_value
from ..formats.decimals import looks_numeric
from ..options import Options, column_number, label_key, parse_range
from .header_rows import (
    Header,
    age_columns,
    ages_by_content,
    find_header,
    header_rows,
    is_real_age,
    rows_of_numbers,
    same_name,
)
from .heading_text import Heading, parse_heading
from .regions import Region
from .vocabulary import CENSUS_MEASURES

IGNORE = "ignore"
LABEL_ROLES = ("age", "year", "sex", "open", "n", "key")
_NUMBER_ROLES = tuple(dict.fromkeys([*MEASURES, *CENSUS_MEASURES]))
_LETTERS = re.compile(r"([A-Z]{1,3})(?::([A-Z]{1,3}))?")


class Statement(NamedTuple):
    """A column's role, as in "deaths female 2020", "key region" or "ignore"."""

    role: str
    words: str = ""
    reason: str = ""
    """Who stated it."""

    @property
    def heading(self) -> Heading:
        """The sex, the year and the group that the words after a measure give."""
        sex, year, rest = "", "", []
        for word in self.words.split():
            if not word.isdigit() and sex_word(word) in SEX_WORDS:
                sex = SEXES[SEX_WORDS[sex_word(word)]]
            elif parse_heading(word).year == word:
                year = word
            else:
                rest.append(word)
        return Heading(self.role, sex, year, " ".join(rest))


def statement(text: object, reason: str) -> Statement:
    role, _, words = str(text).strip().partition(" ")
    role = "exposure" if role == "population" else role
    if role not in (*LABEL_ROLES, IGNORE, *_NUMBER_ROLES):
        roles = ", ".join([*LABEL_ROLES, IGNORE, "population", *_NUMBER_ROLES])
        raise OldAgeError(
            f"{text!r} in {option('columns')} is no role. Begin with one of {roles}. A sex, a "
            "year and the name of a group may follow, as in 'deaths female 2020'."
        )
    return Statement(role, words.strip(), reason)


def _headed(block: Region, wanted: Hashable) -> list[int]:
    """The columns with this heading. Case counts where it tells them apart, as in a(x) and A(x)."""
    for rows in ([block.names], block.header):
        named = [(i, n) for row in rows for i, n in enumerate(row) if n and same_name(n, wanted)]
        if named:
            return sorted({i for i, name in named if name == wanted} or {i for i, _ in named})
    return []


def _numbers(key: object) -> range:
    """The columns of a file that 3, "C" or "C:F" stands for, counted from 1."""
    if isinstance(key, int | np.integer):
        return range(key, key + 1)
    if match := _LETTERS.fullmatch(str(key)):
        return range(column_number(match[1]), column_number(match[2] or match[1]) + 1)
    return range(0)


def positions(block: Region, key: object) -> list[int]:
    """A number is a position, unless it is past the last; text is a heading, or else letters."""
    placed = [i for i in range(len(block.names)) if block.number(i) in _numbers(key)]
    return _headed(block, key) or placed if isinstance(key, str) else placed or _headed(block, key)


def stated_roles(block: Region, options: Options) -> dict[int, Statement]:
    """By position. The user's word overrules a database's."""
    known = f"the layout of {block.database}" if block.database else "its symbol"
    roles = {i: statement(text, known) for i, text in block.stated.items()}
    mapped: set[int] = set()
    for role, wanted in options.mapping.items():
        found = _headed(block, wanted)
        if mapped.intersection(found):
            raise OldAgeError(
                f"The column {wanted!r} is given two meanings. Of two files with the same "
                "heading, the first is taken as deaths and the second as population."
            )
        mapped.update(found)
        if found and role in LABEL_ROLES:
            roles = {i: said for i, said in roles.items() if said.role != role}
        if role == "age":
            found = [i for i in found if i == block.age] or found[:1]
        roles |= dict.fromkeys(found, Statement(role, reason=f"{option(role)} says so"))
    for key, text in options.columns.items():
        said = statement(text, f"{option('columns')} says so")
        roles |= dict.fromkeys(positions(block, key), said)
    return roles


def check_stated(blocks: list[Region], options: Options) -> None:
    """Each named column must be in some table, as deaths and population may be in two."""
    absent = [
        option(role, name)
        for role, name in options.mapping.items()
        if not any(_headed(block, name) for block in blocks)
    ] + [
        option("columns", {key: text})
        for key, text in options.columns.items()
        if not any(positions(block, key) for block in blocks)
    ]
    if absent:
        names = dict.fromkeys(repr(name) for block in blocks for name in block.names if name)
        hint = ""
        if options.mapping.keys() & {"year", "sex"}:
            hint = either("", " These flags name a column; to keep some rows, use --select.")
        raise OldAgeError(
            f"No such column: {', '.join(absent)}. There are {listing(list(names))}.{hint}"
        )


def cropped(sheet: Sheet, options: Options) -> Sheet:
    """The stated cells. Lines of text just above them stay, as they may give a sex or a unit."""
    if not (area := parse_range(options.cells)):
        return sheet
    inside = (sheet.lines >= area.top) & (sheet.lines <= area.bottom)
    cells = sheet.cells[inside, area.left - 1 : area.right]
    above = sheet.cells[sheet.lines < area.top]
    titles: list[str] = []
    for row in above[:-11:-1]:
        if len(filled := row[row != ""]) > 1:
            break
        titles[:0] = map(str, filled)
    note("", LEFT_OUT, f"all outside {option('cells', options.cells)}", Place(sheet.name))
    return Sheet(
        cells, sheet.lines[inside], None, sheet.name, sheet.separator, area.left - 1, titles
    )


def age_mapping(cells: Cells, options: Options) -> Mapping[str, Hashable]:
    """The heading that the user gave the ages, with `age=` or in `columns=`."""
    for key, text in options.columns.items():
        if str(text).strip() == "age" and isinstance(key, str):
            found = find_header(cells, {"age": key})
            is_heading = found and found[1] is not None and same_name(cells[found], key)
            if is_heading or not _numbers(key):
                return {"age": key}
    return options.mapping


def stated_header(sheet: Sheet, options: Options) -> tuple[Sheet, Header | None]:
    """The header, if the user gave its rows or the place of the ages. A blank one may be added."""
    mapping = age_mapping(sheet.cells, options)
    places = [_numbers(key) for key, text in options.columns.items() if str(text).strip() == "age"]
    age = places[0][0] - 1 - sheet.left if places and places[0] and "age" not in mapping else None
    if not sheet.cells.size or (age is not None and not 0 <= age < sheet.cells.shape[1]):
        return sheet, None
    if options.header_lines and options.header_lines != [0]:
        rows = np.flatnonzero(np.isin(sheet.lines, options.header_lines)).tolist()
        if not (sheet.cells[rows] != "").any():
            return sheet._replace(cells=sheet.cells[:0]), None
        return sheet, _header_in(sheet.cells, rows, age, mapping)
    if options.header is None:
        if age is None:
            return sheet, None
        found = find_header(sheet.cells, mapping)
        if found := found if found and found[1] == age else ages_by_content(sheet.cells, age):
            return sheet, header_rows(sheet.cells, *found)
        if not rows_of_numbers(sheet.cells[:1]).any():
            return sheet, Header([0], 0, age)
    cells = np.insert(sheet.cells, 0, "", axis=0)
    sheet = sheet._replace(cells=cells, lines=np.insert(sheet.lines, 0, 0), fields=None)
    return sheet, _header_in(cells, [0], age, mapping)


def _header_in(
    cells: Cells, rows: list[int], age: int | None, mapping: Mapping[str, Hashable]
) -> Header | None:
    if age is not None:
        return Header(rows, rows[-1], age)
    counts = [sum(map(is_real_age, cells[row])) for row in rows]
    named = [(row, found[0]) for row in rows if (found := age_columns(list(cells[row]), mapping))]
    if max(counts) > 1 and not (named and "age" in mapping):
        return Header(rows, rows[int(np.argmax(counts))], None)
    if named:
        return Header(rows, *named[0])
    below = cells[rows[-1] + 1 :]
    labelled = per_value(is_real_age, below[:50], bool).sum(axis=0) * 2 >= len(below[:50])
    return Header(rows, rows[-1], int(np.argmax(labelled))) if labelled.any() else None


def _split(key: object) -> tuple[str, str]:
    """The column that a label is confined to, as in "sex:0", and the label."""
    role, colon, label = str(key).partition(":")
    return (role, label) if colon and role in ("age", "sex", "year") else ("", str(key))


def _lookup(labels: Mapping[Any, Any], wanted: Callable[[str, str, str], bool]) -> Any:
    """A function that gives a cell its stated meaning, among the entries that are `wanted`."""
    entries = {
        label_key(label): (key, str(meaning))
        for key, meaning in labels.items()
        for role, label in [_split(key)]
        if wanted(role, label, str(meaning))
    }

    def meaning_of(cell: Any) -> Any:
        if (found := entries.get(label_key(cell))) is None:
            return cell
        current().labels_met.add(found[0])
        return found[1]

    return meaning_of if entries else None


def relabelled(cells: Cells, labels: Mapping[Any, Any]) -> Cells:
    """Cells with the stated meanings of words. Numbers wait, as the same digits may be a count."""
    meaning_of = _lookup(
        labels, lambda role, label, meaning: not (role or looks_numeric(label) or meaning == IGNORE)
    )
    return per_value(meaning_of, cells) if meaning_of else cells


def relabelled_column(name: str, column: "pd.Series[Any]", labels: Mapping[Any, Any]) -> Any:
    """A column of labels with the rest of the stated meanings, which include `IGNORE`."""

    def wanted(role: str, label: str, meaning: str) -> bool:
        if role or not looks_numeric(label):
            return role == name if role else meaning == IGNORE
        # A code such as 999 or 9 is meant where it makes no sense as it is.
        return (name == "age" and not parse_age(label)) or (
            (name == "sex" and label not in SEX_WORDS) or (name == "year" and len(label) != 4)
        )

    if not (meaning_of := _lookup(labels, wanted)):
        return column
    return pd.Series(
        per_value(meaning_of, column.map(str, "ignore").to_numpy(object)), dtype=object
    )


def is_ignored(texts: list[str], labels: Mapping[Any, Any]) -> bool:
    """Whether the user left out a sheet or a section with one of these names."""
    meaning_of = _lookup(labels, lambda role, label, meaning: not role and meaning == IGNORE)
    return bool(meaning_of) and IGNORE in map(meaning_of, texts)
