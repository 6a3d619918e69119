"""What estimators take from a block: the open group's rate and growth, and the ages below it."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, Concatenate, Literal, ParamSpec, TypeVar

import numpy as np

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._numerics import status as st
from .._numerics.anchor import WINDOW, Anchor, find_anchor, window_below
from .._numerics.arrays import Floats
from .._numerics.cohorts import WINDOW as COHORT_WINDOW
from .._numerics.growth import Growth, growth_rate
from .._numerics.intercensal import SAME_DATE, SHORTEST_GAP
from .._numerics.threshold import Below, ages_below
from .._wording import option

P = ParamSpec("P")
T = TypeVar("T")

AnchorName = Literal["smooth", "observed"]
ANCHORS = ("smooth", "observed")
SMOOTH_ANCHOR = (
    "The curve starts from a line fitted to the log death rates of the ten ages below the open "
    "age, where the paper takes the last observed rate."
)
LawName = Literal["kannisto", "gompertz"]

MAX_GROWTH = 0.25
NO_GIVEN_GROWTH = st.reason("growth_rate has no value for this population")
TOO_FAST = st.reason("growth_rate is beyond 0.25 a year; is it a percentage?")
NO_COUNTS_NOTE = (
    "From rates alone, the intervals hold the method's own error but no Poisson noise, so they "
    "are too narrow for a small population."
)


def once_per_block(
    function: Callable[Concatenate[Block, P], T],
) -> Callable[Concatenate[Block, P], T]:
    """Work the result out once for each block, however many methods ask. Never write to it."""

    @wraps(function)
    def remembered(block: Block, /, *args: P.args, **kwargs: P.kwargs) -> T:
        known: dict[Any, T] = vars(block).setdefault("_shared", {})
        if (key := (function, args, *kwargs.items())) not in known:
            known[key] = function(block, *args, **kwargs)
        return known[key]

    return remembered


def variant(block: Block, **changes: Any) -> Block:
    """The block with changes that leave its counts and rates alone, so that work stays shared."""
    changed = replace(block, **changes)
    vars(changed)["_shared"] = vars(block).setdefault("_shared", {})
    return changed


@once_per_block
def open_rate(block: Block) -> tuple[Floats, st.Status]:
    """`M`, the death rate of the open group; NaN where it is missing or zero."""
    deaths, exposure = (counts[..., -1] for counts in block.counts_or_rates())
    if not block.has_open_rate:
        raise OldAgeError(
            f"This needs the death rate at {block.open_age}+, and the table does not give it: "
            "rates cannot be pooled without 'exposure', and q = 1 holds no rate. Add deaths and "
            "exposure, or use 'regression', which needs only the rates below the open age. For a "
            f"life table, give that or a number as {option('ex')}; to close extrapolated rates, "
            f"use {option('max_age')}."
        )
    status = st.first(
        st.flag(np.isnan(deaths + exposure), st.MISSING),
        st.flag(deaths == 0, st.NO_OPEN_DEATHS),
        st.flag(exposure == 0, st.NO_OPEN_EXPOSURE),
    )
    with np.errstate(all="ignore"):
        return np.where(status == st.OK, deaths / exposure, np.nan), status


def stated_growth(block: Block) -> Floats | None:
    """The user's growth rates, from the option or else the column, if there are any."""
    column = block.columns.get("growth_rate")
    return block.given.get("growth_rate", None if column is None else column[..., -1])


def can_find_growth(block: Block) -> bool:
    """Whether the user gave a growth rate, or the table has the dates and exposures for one."""
    return stated_growth(block) is not None or (block.has_history and "exposure" in block.columns)


def open_growth(block: Block) -> Growth:
    """The option `growth_rate`, or else that column, or else the growth of the exposure."""
    if "growth_rate" not in block.given and "growth_rate" in block.columns:
        rate = block.columns["growth_rate"][..., -1]
        span = block.columns.get("growth_span", np.full(1, np.nan))[..., -1]
        status = st.first(
            st.flag(np.isnan(rate), NO_GIVEN_GROWTH), st.flag(np.abs(rate) > MAX_GROWTH, TOO_FAST)
        )
        return Growth(
            np.where(status == st.OK, rate, np.nan), np.broadcast_to(span, rate.shape), status
        )
    if "growth_rate" in block.given:
        rate = block.given["growth_rate"]
        if (np.abs(rate) > MAX_GROWTH).any():
            raise OldAgeError(
                f"{option('growth_rate')} reaches {np.nanmax(np.abs(rate)):g}. It is a yearly "
                f"fraction within ±{MAX_GROWTH}: write 2% as 0.02."
            )
        return Growth(rate, np.full(rate.shape, np.nan), st.flag(np.isnan(rate), NO_GIVEN_GROWTH))
    if not can_find_growth(block):
        raise OldAgeError(
            "This method needs the growth rate of the open group, and no population has exposures "
            f"at two dates. Give it, as in {option('growth_rate', 0.02)} for 2% a year; or, if a "
            "column such as a source splits the years of one population, name the real keys with "
            f"{option('by')}."
        )
    return growth_rate(block.year, block.exposure[..., -1])


def deaths_below(block: Block) -> Floats:
    """The deaths of the ten ages below the open age; infinite for rates alone."""
    if not block.has_counts:
        return np.full(block.shape, np.inf)
    total: Floats = block.deaths[..., window_below(block.ages, WINDOW)].sum(axis=-1)
    return total


def census_gap(block: Block) -> Floats:
    """The years between the censuses behind each population; NaN if they cannot be followed.

    They can where the table has the columns of `from_censuses`, and all who reached the open age
    between them were already within the window of ages below it.
    """
    if not {"growth_rate", "growth_span"} <= block.columns.keys() or block.ages.size < 3:
        return np.full(block.shape, np.nan)
    window = window_below(block.ages, COHORT_WINDOW)
    gap = block.columns["growth_span"][..., -1]
    usable = np.isfinite(block.columns["growth_rate"][..., window.start :].sum(axis=-1))
    usable &= (gap >= SHORTEST_GAP) & (gap <= block.open_age - block.ages[window.start])
    if block.has_history:
        # Spans that overlap are not those between censuses, but a series' own growth rates.
        overlap = np.diff(block.year) < (gap[..., 1:] + gap[..., :-1]) / 2 - SAME_DATE
        usable &= ~overlap.any(axis=-1, keepdims=True)
    return np.where(usable, gap, np.nan)


@once_per_block
def below_of(block: Block, years: int, unheap: bool, /) -> Below:
    """The counts of the ages below the open age, with the populations flattened."""
    if not block.has_counts:
        raise OldAgeError(
            "This method needs the sizes of the cohorts, and the table has rates alone. Add the "
            f"column 'exposure', or use 'iterative' with {option('growth_rate')}."
        )
    if block.ages.size < 3:
        raise OldAgeError(f"This method needs two age groups {_too_few_ages(block)}.")
    deaths, exposure = (
        values.reshape(-1, block.ages.size) for values in (block.deaths, block.exposure)
    )
    return ages_below(block.ages, deaths, exposure, years, unheap=unheap)


def anchor_of(block: Block, anchor: str = "smooth") -> Anchor:
    """The rate just below the open age, from counts or from rates alone."""
    return _anchor(block, anchor == "smooth")


@once_per_block
def _anchor(block: Block, smooth: bool, /) -> Anchor:
    if block.ages.size == 1:
        raise OldAgeError(f"The anchor needs an age group {_too_few_ages(block)}.")
    if smooth and block.ages.size == 2:
        raise OldAgeError(
            f"The smooth anchor needs two age groups {_too_few_ages(block)}, or use a method that "
            f"takes {option('anchor', 'observed')}."
        )
    return find_anchor(block.ages, *block.counts_or_rates(), smooth=smooth)


def _too_few_ages(block: Block) -> str:
    return (
        f"below the open age {block.open_age}, but the table starts at age {block.ages[0]}. Add "
        f"lower ages or raise {option('open_age')}"
    )
