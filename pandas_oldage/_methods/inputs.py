"""What estimators take from a block: the open group's rate, its growth, and the anchor."""

from typing import Literal

import numpy as np

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._numerics import status as st
from .._numerics.anchor import WINDOW, Anchor, find_anchor, window_below
from .._numerics.arrays import Floats
from .._numerics.growth import Growth, growth_rate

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


def open_rate(block: Block) -> tuple[Floats, st.Status]:
    """`M`, the death rate of the open group; NaN where it is missing or zero."""
    deaths, exposure = (counts[..., -1] for counts in block.counts_or_rates())
    if not block.has_open_rate:
        raise OldAgeError(
            f"This needs the death rate at {block.open_age}+, and the table does not give it: "
            "rates cannot be pooled without 'exposure', and q = 1 holds no rate. Add deaths and "
            "exposure, or use 'regression', which needs only the rates below the open age. For a "
            "life table, give that or a number as ex=; to close extrapolated rates, use max_age=."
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
                f"growth_rate reaches {np.nanmax(np.abs(rate)):g}. It is a yearly fraction "
                f"within ±{MAX_GROWTH}: write 2% as 0.02."
            )
        return Growth(rate, np.full(rate.shape, np.nan), st.flag(np.isnan(rate), NO_GIVEN_GROWTH))
    if not can_find_growth(block):
        raise OldAgeError(
            "This method needs the growth rate of the open group, and no population has exposures "
            "at two dates. Give growth_rate=, such as 0.02 for 2% a year; or, if a column such "
            "as a source splits the years of one population, name the real keys with by=."
        )
    return growth_rate(block.year, block.exposure[..., -1])


def deaths_below(block: Block) -> Floats:
    """The deaths of the ten ages below the open age; infinite for rates alone."""
    if not block.has_counts:
        return np.full(block.shape, np.inf)
    total: Floats = block.deaths[..., window_below(block.ages, WINDOW)].sum(axis=-1)
    return total


def anchor_of(block: Block, anchor: str = "smooth") -> Anchor:
    """The rate just below the open age, from counts or from rates alone."""
    smooth = anchor == "smooth"
    if block.ages.size < 2 + smooth:
        raise OldAgeError(
            f"The {anchor} anchor needs {'two age groups' if smooth else 'an age group'} below the "
            f"open age {block.open_age}, but the table starts at age {block.ages[0]}. Add lower "
            "ages or raise open_age"
            + (", or use a method that takes anchor='observed'." if block.ages.size == 2 else ".")
        )
    return find_anchor(block.ages, *block.counts_or_rates(), smooth=smooth)
