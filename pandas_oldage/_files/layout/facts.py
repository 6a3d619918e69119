"""The keys that sheet names, titles and the lines above sections give to a file's tables."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..._errors import listing, warn
from ..._labels.parsing.columns import MEASURES, simplify
from ..account import note
from ..join import populations
from ..options import labels_option
from .heading_text import parse_heading, plain_words, sex_in
from .regions import Region
from .reshape import LongFrame
from .vocabulary import CENSUS_MEASURES, REMARK, role_of

# These count only if other tables of the file have another year, or a sex.
_TITLE_YEAR, _BOTH_SEXES = "year in the title", "both sexes"
_BOTH = {"both", "total", "persons", "unisex", "ambos", "insgesamt", "ensemble", "totale"}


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
        facts[name] = heading.rest if any(heading[:3]) else text
        if not is_label:
            facts[_TITLE_YEAR] = heading.year
    if sex := sex_in(lines):
        facts.setdefault("sex", sex)
    words = plain_words(" ".join([*lines, *block.section, block.sheet])).split()
    facts[_BOTH_SEXES] = "total" if _BOTH.intersection(words) else ""
    return facts


def label_frames(found: Sequence[LongFrame]) -> list[LongFrame]:
    """One frame for each set of measures, with keys that tell its sheets and sections apart."""
    kinds: dict[frozenset[Any], list[LongFrame]] = {}
    for part in found:
        kind = frozenset(part.frame.columns.intersection([*MEASURES, *CENSUS_MEASURES]))
        kinds.setdefault(kind, []).append(part)
    return [_stacked(parts) for parts in kinds.values()]


def _stacked(parts: Sequence[LongFrame]) -> LongFrame:
    facts = pd.DataFrame([_facts(part.block) for part in parts], dtype=object).fillna("")
    if _TITLE_YEAR in facts and "year" not in facts and facts[_TITLE_YEAR].nunique() > 1:
        facts["year"] = facts[_TITLE_YEAR]
    names = [n for n in ("year", "sex") if n in facts and any(n not in p.frame for p in parts)]
    if "sex" in names and len(parts) == 1 and facts["sex"][0] == "total":
        names.remove("sex")
    if "sex" in names:
        facts["sex"] = facts["sex"].where(facts["sex"] != "", facts[_BOTH_SEXES])
    for name in facts.columns.difference(["year", "sex", _TITLE_YEAR, _BOTH_SEXES], sort=False):
        if populations(facts, [*names, name]).max() > populations(facts, names).max():
            names.append(name)
    for key in {"year", "sex"}.intersection(names):
        names += _names_in_place_of(key, facts, parts, names)
    frames = []
    for i, (block, frame, _) in enumerate(parts):
        said = {name: facts[name][i] or None for name in names if name not in frame}
        for name, value in said.items():
            note(str(value or ""), f"key {name}", "the text around the table", block.place())
        frames.append(frame.assign(**said))
    first = [n for n in names if n not in ("year", "sex")] + [n for n in names if n == "year"]
    frames = [frame[list(dict.fromkeys([*first, *frame]))] for frame in frames]
    frame = frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)
    return LongFrame(parts[0].block, frame, list(dict.fromkeys(k for p in parts for k in p.keys)))


def _names_in_place_of(
    key: str, facts: pd.DataFrame, parts: Sequence[LongFrame], names: list[str]
) -> list[str]:
    """A table whose sex or year is not found, while others' is, keeps the name that it has."""
    lacking = (facts[key] == "") & pd.Series([key not in part.frame for part in parts])
    if not lacking.any():
        return []
    own = [n for n in ("section", "sheet") if n in facts and (facts[n][lacking] != "").all()][:1]
    texts = list(facts[own[0]][lacking].unique()) if own else []
    example = labels_option(texts[:1], "total" if key == "sex" else "2020")
    cure = f" To say what it is, give for example {example}."
    warn(
        f"No {key} was found for {listing([repr(text) for text in texts]) or 'some tables'}, "
        f"though other tables of the file have one, so it is missing there.{cure if own else ''}"
    )
    return [name for name in own if name not in names]
