"""Warnings about a table that was read without fault, but may not be what its user thinks."""

import os
import re
import unicodedata

import pandas as pd
from pandas.api.types import is_numeric_dtype

from .._errors import listing, warn
from .._labels.parsing.columns import COUNTS, MEASURES, simplify
from .join import keys_of, measures_of
from .layout.heading_text import is_derived, parse_heading, plain_words
from .layout.regions import Region
from .layout.vocabulary import REMARK, YEAR_START, role_of

_PERIOD = re.compile(r"(?<![\d-])((?:1[89]|20)\d\d) ?(?:[-–—/]|to) ?(\d{4}|\d\d)(?![\d-])")
_YEAR = re.compile(r"\b(?:1[89]|20)\d\d\b")
_SAME_TIME = re.compile(r"\b(?:exposures?|person years|average|mean|annual|yearly|per year)\b")
_ABOUT_ROWS = re.compile(r"\b(?:ages?|order|index|row|line|unnamed|no|number|cohort|birth)\b")


def _texts(blocks: list[Region]) -> list[str]:
    return [text for block in blocks for row in (*block.titles, *block.header) for text in row]


def check_scale(table: pd.DataFrame) -> None:
    """Below age 80 no population dies out within the year."""
    young = table[table["age"] < 80]
    if set(COUNTS) <= set(table.columns):
        deaths, exposure = young[list(COUNTS)].dropna().sum()
        if deaths > exposure > 0:
            warn(
                "There are more deaths than people. If the population is in thousands, give "
                "unit={'exposure': 1000}; if the two are swapped, say which is which with values=."
            )
    elif "mx" in table and (young["mx"] > 1.5).any():
        warn("Some rates below age 80 are far above 1. If they are per 1,000, give rate_per=1000.")


def check_mid_year(table: pd.DataFrame, blocks: list[Region], names: list[str]) -> None:
    texts = [*_texts(blocks), *map(os.path.basename, names)]
    if "deaths" in table and "exposure" in table and any(map(YEAR_START.search, texts)):
        warn(
            "The population seems to be that at the turn of the year, and was taken as the year's "
            "exposure. from_january(table) uses the mean of one 1 January and the next instead."
        )


def check_period(table: pd.DataFrame, blocks: list[Region]) -> None:
    """The deaths of three years over the population of one give rates three times too high."""
    texts = _texts(blocks)
    if not set(COUNTS) <= set(table.columns) or _SAME_TIME.search(plain_words(" ".join(texts))):
        return
    labels = map(str, table["year"].unique()) if "year" in table else texts
    for match in filter(None, map(_PERIOD.search, labels)):
        # Two numbers in a row, as in 2019/20, are more often one year than two.
        if 2 < (years := (int(match[2]) - int(match[1])) % 100 + 1) <= 20:
            warn(
                "Deaths and population were taken to cover the same time. If the deaths are the "
                f"sum of {match[0]} and the population is that of one year, give "
                f"unit={{'deaths': {1 / years:.6g}}}; if not, unit={{'deaths': 1}}."
            )
            return


def check_same_years(table: pd.DataFrame, files: list[list[Region]]) -> None:
    """Two files without a column of years may still name unlike years in their titles."""
    if len(files) != 2 or "year" in table or not set(COUNTS) <= set(table.columns):
        return
    first, second = ([int(y) for y in _YEAR.findall(" ".join(_texts(f)))] for f in files)
    if first and second and max(min(first) - max(second), min(second) - max(first)) > 1:
        warn(
            f"The titles of one file speak of {first[0]} and those of the other of {second[0]}, "
            "but their numbers were taken to be for the same time."
        )


def check_unread(frame: pd.DataFrame, table: pd.DataFrame) -> None:
    """A table with one count may have lost the other under a heading that was not recognised."""
    measures = measures_of(table)
    if measures not in (["deaths"], ["exposure"]):
        return
    lacking = "exposure" if measures == ["deaths"] else "deaths"
    unread = [
        repr(name)
        for name in map(str, frame.columns.difference(table.columns, sort=False))
        if is_numeric_dtype(frame[name])
        and not (name in MEASURES or role_of(name) or REMARK.fullmatch(simplify(name)))
        and not (is_derived(name) or _ABOUT_ROWS.search(plain_words(name)))
        # A census has many other counts by age, and none of them is likely to be deaths.
        and (lacking == "exposure" or parse_heading(name).measure == lacking)
    ]
    if unread:
        what = "population" if lacking == "exposure" else "deaths"
        warn(
            f"The numbers in {listing(unread)} were left out. If one of these columns "
            f"holds the {what}, name it with {lacking}=."
        )


def check_spellings(table: pd.DataFrame) -> None:
    """A slip in a name splits one population in two."""
    for key in keys_of(table):
        seen: dict[str, str] = {}
        for name in (name for name in table[key].unique() if isinstance(name, str)):
            plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
            if seen.setdefault(plain, name) != name:
                warn(
                    f"{seen[plain]!r} and {name!r} in {key!r} were kept apart. If they are one "
                    "population, spell them alike."
                )
                break
