"""A death distribution method on a block: its estimate, its failures and its doubts."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import Result, grid_columns
from ..._numerics import cautions
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Floats, Ints, at_or_above, widths_of
from ..._numerics.completeness.counts import Counts
from ..._numerics.completeness.extinct_generations import young_over_old
from ..._numerics.completeness.procedures import (
    LINE_ONLY,
    TWO_CENSUSES,
    Estimate,
    OpenExpectancy,
    Variant,
    estimate,
)
from ..._numerics.quiet import quiet
from ..._wording import option
from ..inputs import open_growth
from ..misreporting.stated_ex import given_ex
from .censuses import check_range, fits, five_year_counts, need_two_censuses
from .west import OPEN_AGES, west_expectancy

COLUMNS = (
    "completeness census_ratio census_coverage start_age end_age open_age ex_open slope intercept "
    "ggb_start_age ggb_end_age growth_rate spread_by_method spread_by_ages"
)
BY_AGE = "death_rate_above entry_less_growth on_line in_line completeness_at_age in_average"

EMPTY_GROUP = st.reason("an age group in the range has no people")
NO_LINE = st.reason("the growth balance points do not rise; try other ages")
NO_LEVEL = st.reason("no growth rate levels the ratios by age")
NO_EX = st.reason("too few deaths at ages 10 to 59 to close the open group")
IMPOSSIBLE = st.reason("completeness is below 0.02 or above 5; check the units")
LIMITS = 0.02, 5.0

_RANGES = (15, 55), (30, 65), (40, 70)
METHODS_APART, RANGES_APART = 0.1, 0.15
LOW, HIGH, UNEQUAL, FEW_DEATHS = 0.5, 1.15, 0.1, 500
METHODS_DIFFER = cautions.doubt(
    f"The methods of estimating completeness differ by more than {METHODS_APART:.0%}.",
    "Compare them and their plots, and give net migrants if you can.",
)
RANGES_DIFFER = cautions.doubt(
    f"Completeness differs by more than {RANGES_APART:.0%} between age ranges, as it does with "
    "migration or misstated ages.",
    "Choose ages at which the points of the growth balance plot lie on a line.",
)
FAR_FROM_COMPLETE = cautions.doubt(
    f"The estimated completeness is below {LOW:.0%} or above {HIGH:.0%}.",
    "Check that the deaths are those of one year and of the censuses' territory, and compare the "
    "corrected rates with another source.",
)
UNEQUAL_CENSUSES = cautions.doubt(
    f"The two censuses seem to differ in coverage by more than {UNEQUAL:.0%}.",
    "Check their dates and territory, and give net migrants, which pass for such a difference.",
)
TOO_FEW_DEATHS = cautions.doubt(
    f"Completeness rests on fewer than {FEW_DEATHS} deaths, so chance alone can move it widely.",
    "Estimate it for a larger area.",
)
DOUBTS = METHODS_DIFFER, RANGES_DIFFER, FAR_FROM_COMPLETE, UNEQUAL_CENSUSES, TOO_FEW_DEATHS


@quiet
def death_distribution(
    block: Block,
    *,
    method: str,
    variant: Variant,
    open_age: int | None = None,
    rule: str = "west",
    deaths_lag: float = 0.0,
    by_age: bool = False,
) -> Result:
    """The result of `completeness`. `rule` closes the open group unless `ex` is given."""
    two, line_only = method in TWO_CENSUSES, method in LINE_ONLY
    if two:
        need_two_censuses(block, f"The method {method!r}")
    counts = five_year_counts(block, open_age, two=two)
    check_range("ages", variant.ages, counts.ages)
    check_range("ggb_ages", variant.ggb_ages, counts.ages)
    ex, status = given_ex(block)
    closing = _open_expectancy(block, counts, ex, rule, needed=not line_only)
    stated = None
    if method == "preston_coale" and "growth_rate" in block.given:
        stated, _, known = open_growth(block)
        status = st.first(status, known)
    run = partial(estimate, counts=counts, open_expectancy=closing, stated_shift=stated)
    found = run(method, variant=variant)

    rivals = [run(name, variant=variant) for name in _rivals(method)]
    others = [
        run(method, variant=replace(variant, ages=ages, ggb_ages=ages))
        for ages in _RANGES
        if fits(ages, counts.ages)
    ]
    nothing = np.full(block.shape, np.nan)
    ratio = np.exp(found.shift * counts.span[..., 0]) if two else nothing
    start, end = _ends(counts.ages, found.used)
    line_start, line_end = _ends(counts.ages, found.line.used)
    values: dict[str, Any] = {
        "method": method,
        "completeness": found.completeness,
        "census_ratio": ratio,
        "census_coverage": _coverage(method, ratio) if two else np.exp(-found.shift * deaths_lag),
        "start_age": start,
        "end_age": end,
        "open_age": float(counts.ages[-1]),
        "ex_open": found.ex,
        "slope": found.line.slope,
        "intercept": found.line.intercept,
        "ggb_start_age": line_start,
        "ggb_end_age": line_end,
        "growth_rate": nothing if two else found.shift,
        "spread_by_method": _spread([found, *rivals]),
        "spread_by_ages": _spread([found, *others]),
    }
    uses_line = method != "seg" and stated is None and (line_only or variant.growth_from != "level")
    status = st.first(status, _status(counts, found, uses_line, ex is None and not line_only))
    doubts = np.where(status == st.OK, _doubts(counts, found, values), 0)
    if not by_age:
        return Result(status, values, cautions=doubts)
    columns = _by_age(counts, found, line_only)
    # The points show why there is no line.
    keep = "death_rate_above", "entry_less_growth"
    return Result(status, values, counts.ages, columns, keep=keep, cautions=doubts)


def _open_expectancy(
    block: Block, counts: Counts, ex: Floats | None, rule: str, *, needed: bool
) -> OpenExpectancy:
    first, open_age = counts.ages[[0, -1]].tolist()
    meant = block.given.get("open_age", np.array(np.nan))
    if (other := meant[np.abs(meant - open_age) > 0]).size:
        raise OldAgeError(
            f"The table in {option('ex')} is for the open age {other[0]:g}, not {open_age}. "
            f"Give {option('open_age', int(other[0]))}."
        )
    if ex is None and first <= 10 and open_age in OPEN_AGES:
        return lambda growth: west_expectancy(
            young_over_old(counts.ages, counts.deaths, growth), block.sex, open_age, rule
        )
    if ex is None and needed:
        raise OldAgeError(
            f"The model life tables that close the open group need ages from 10 on, and an open "
            f"age from {OPEN_AGES[0]} to {OPEN_AGES[-1]}. Give life expectancy at {open_age} "
            f"as {option('ex')}, or use the growth balance, which does not need it."
        )
    return lambda _: np.full(block.shape, np.nan) if ex is None else ex


def _rivals(method: str) -> list[str]:
    """Plain SEG is no rival to the others, since unequal censuses are known to bias it."""
    family = ("ggb", "ggb_seg") if method in TWO_CENSUSES else ("brass", "preston_coale")
    return [name for name in family if name != method]


def _spread(estimates: list[Estimate]) -> Floats:
    """The highest completeness over the lowest, less 1; NaN if there is only one."""
    values = np.stack([found.completeness for found in estimates])
    spread = np.fmax.reduce(values) / np.fmin.reduce(values) - 1
    return np.where(np.isfinite(values).sum(axis=0) > 1, spread, np.nan)


def _ends(ages: Ints, used: Bools) -> tuple[Floats, Floats]:
    inside = np.where(used, ages, np.nan)
    return np.nanmin(inside, axis=-1), np.nanmax(inside, axis=-1)


def _coverage(method: str, ratio: Floats) -> Floats:
    """The coverage of the censuses' mean, against the census that the method takes as complete."""
    if method == "ggb":
        return np.sqrt(np.minimum(ratio, 1 / ratio))
    return np.sqrt(ratio) if method == "ggb_seg" else np.ones_like(ratio)


def _status(counts: Counts, found: Estimate, uses_line: bool, uses_west: bool) -> st.Status:
    used = found.used | (found.line.used & uses_line)
    above = (np.cumsum(used, axis=-1) > 0) | ((counts.ages >= 10) & uses_west)
    missing = np.isnan(counts.people + counts.deaths + counts.migrants) & above
    missing[..., :-1] |= np.isnan(counts.people[..., :-1]) & used[..., 1:]
    value = found.completeness
    return st.first(
        st.flag(missing.any(axis=-1), st.MISSING),
        st.flag(((counts.people == 0) & used).any(axis=-1), EMPTY_GROUP),
        st.flag(np.isnan(found.line.slope) & uses_line, NO_LINE),
        st.flag(np.isnan(found.shift), NO_LEVEL),
        st.flag(np.isnan(found.ex) & uses_west, NO_EX),
        st.flag(~((value >= LIMITS[0]) & (value <= LIMITS[1])), IMPOSSIBLE),
    )


def _doubts(counts: Counts, found: Estimate, values: dict[str, Any]) -> Ints:
    deaths = np.where(found.used, at_or_above(counts.deaths) * counts.span, 0.0).max(axis=-1)
    return (
        cautions.flag(values["spread_by_method"] > METHODS_APART, METHODS_DIFFER)
        | cautions.flag(values["spread_by_ages"] > RANGES_APART, RANGES_DIFFER)
        | cautions.flag((found.completeness < LOW) | (found.completeness > HIGH), FAR_FROM_COMPLETE)
        | cautions.flag(
            np.abs(np.log(values["census_ratio"])) > np.log1p(UNEQUAL), UNEQUAL_CENSUSES
        )
        | cautions.flag(deaths < FEW_DEATHS, TOO_FEW_DEATHS)
    )


def _by_age(counts: Counts, found: Estimate, line_only: bool) -> dict[str, Any]:
    line = found.line
    return {
        **grid_columns(widths_of(counts.ages)),
        "death_rate_above": line.x,
        "entry_less_growth": line.y,
        "on_line": line.intercept[..., None] + line.slope[..., None] * line.x,
        "in_line": np.broadcast_to(line.used, line.x.shape),
        "completeness_at_age": np.where(np.isfinite(found.ratios), found.ratios, np.nan),
        "in_average": np.broadcast_to(found.used & (not line_only), line.x.shape),
    }
