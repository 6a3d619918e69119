"""The kinds of data at hand. Corrections and errors are fitted for each."""

from collections.abc import Mapping
from enum import IntEnum
from typing import Any

import numpy as np

from ..._labels.jobs.block import Block
from ..._numerics.arrays import Bools, Floats, Ints
from ..._numerics.quiet import quiet
from ..inputs import census_gap


class Situation(IntEnum):
    """The lower-case names are what results and tables of coefficients show."""

    RATES = 0
    RATES_GROWTH = 1
    ONE_DATE = 2
    ONE_DATE_GROUPED = 3
    GROWTH = 4
    GROWTH_GROUPED = 5
    YEARS_5 = 6
    YEARS_20 = 7
    ANNUAL = 8
    ANNUAL_GROUPED = 9
    SHORT_GROWTH = 10
    TWO_CENSUSES = 11
    MORE_CENSUSES = 12


SITUATIONS = tuple(situation.name.lower() for situation in Situation)
SERIES = Situation.YEARS_5, Situation.YEARS_20, Situation.ANNUAL, Situation.ANNUAL_GROUPED
CENSUSES = Situation.TWO_CENSUSES, Situation.MORE_CENSUSES
SHORT, LONG = 5, 20


@quiet
def spacing(block: Block, history: Floats) -> Floats:
    """The mean gap between the dates of the last `history` years, or of the last 20."""
    year = np.where(block.exposure[..., -1] > 0, block.year, np.nan)
    reach, dates = np.minimum(history, LONG), np.zeros(block.shape)
    for lag in range(1, min(LONG + 1, block.shape[-1])):
        dates[..., lag:] += year[..., lag:] - year[..., :-lag] <= reach[..., lag:] + 1e-6
    return reach / np.maximum(dates, 1)


def by_history(block: Block, history: Floats, grouped: Bools) -> Ints:
    """The situation of a method that follows cohorts, from the years behind each estimate."""
    sparse = spacing(block, history) > 1.5
    return np.select(
        [~(history >= SHORT), history < LONG, sparse],
        [Situation.ONE_DATE + grouped, Situation.YEARS_5, Situation.YEARS_20],
        Situation.ANNUAL + grouped,
    )


def situation_of(block: Block, values: Mapping[str, Any]) -> Ints:
    """The situation behind an estimator's result."""
    if "situation" in values:
        codes: Ints = values["situation"].codes
        return codes
    if "history" in values:
        history = values["history"]
        found = by_history(block, history, values["heaped"] | (block.widths[-2] > 1))
        if "adjustment" not in values:  # Only the cohort-component model follows censuses.
            return found
        gap = census_gap(block)
        return np.where(np.isnan(gap), found, Situation.TWO_CENSUSES + (history > gap))
    if "growth_span" in values:
        return np.where(values["growth_span"] < SHORT, Situation.SHORT_GROWTH, Situation.GROWTH)
    return np.full(block.shape, Situation.ONE_DATE)
