"""Warnings about a table that was read without fault, but may not be what its user thinks."""

import os
import re
import unicodedata
from contextvars import ContextVar

import numpy as np
import pandas as pd

from .._errors import warn
from .._labels.parsing.columns import COUNTS
from .._wording import either, option
from .join import describe, keys_of, populations
from .layout.heading_text import plain_words
from .layout.regions import Region
from .layout.vocabulary import YEAR_START

JANUARY_IS_KNOWN = ContextVar("january_is_known", default=False)
"""Set by a caller that will itself turn populations on 1 January into exposures."""

_PERIOD = re.compile(r"(?<![\d-])((?:1[89]|20)\d\d) ?(?:[-–—/]|to) ?(\d{4}|\d\d)(?![\d-])")
_YEAR = re.compile(r"\b(?:1[89]|20)\d\d\b")
_SAME_TIME = re.compile(r"\b(?:exposures?|person years|average|mean|annual|yearly|per year)\b")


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
                f"{option('unit', {'exposure': 1000})}; if the two are swapped, say which is "
                f"which with {option('values')}."
            )
    elif "mx" in table and (rates := young["mx"][np.isfinite(young["mx"])]).max() > 1.5:
        # The highest rate below age 80 is mostly between 0.01 and 0.3.
        base = 10 ** int(np.ceil(np.log10(rates.max() / 0.3)))
        base = max(base, 1000)
        warn(
            f"Some rates below age 80 are far above 1. If they are per {base:,}, give "
            f"{option('rate_per', base)}."
        )


def check_mid_year(table: pd.DataFrame, blocks: list[Region], names: list[str]) -> None:
    """A population on 1 January is about half a year's growth short of the year's exposure."""
    texts = [*_texts(blocks), *map(os.path.basename, names)]
    is_said = "deaths" in table and any(map(YEAR_START.search, texts))
    if "exposure" in table and (is_said or any(block.is_january for block in blocks)):
        warn(
            "The population seems to be that at the turn of the year, on 1 January, and was taken "
            f"as the year's exposure. {either('from_january(table)', option('january', True))} "
            "uses the mean of one 1 January and the next instead."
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
                f"{option('unit', {'deaths': round(1 / years, 6)})}; if not, "
                f"{option('unit', {'deaths': 1})}."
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


def check_exposure_ends(table: pd.DataFrame) -> None:
    """Some sources give deaths to the highest ages, but the population only to 84."""
    if not set(COUNTS) <= set(table.columns) or not table["exposure"].hasnans:
        return
    population, age = populations(table, keys_of(table)), table["age"]
    last = age.where(table["exposure"].notna()).groupby(population).transform("max")
    if (beyond := (age > last) & table["deaths"].notna()).any():
        start = int(age[beyond].min())
        warn(
            f"The population is missing from age {start} up in "
            f"{describe(table[beyond][keys_of(table)])}, so there is no death rate there. With "
            f"{option('open_age', start)}, a method that needs only the ages below it can close "
            f"the table."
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
