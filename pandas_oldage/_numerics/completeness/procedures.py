"""Each death distribution method, as a sequence of growth balance and extinct generations."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from ..arrays import Bools, Floats
from . import extinct_generations as seg
from . import growth_balance as ggb
from . import ranges
from .counts import Counts

TWO_CENSUSES = ("ggb", "seg", "seg_delta", "ggb_seg")
ONE_CENSUS = ("brass", "preston_coale")
LINE_ONLY = ("ggb", "brass")

OpenExpectancy: TypeAlias = Callable[[Floats], Floats]
"""From the growth rates by age to life expectancy in the open group."""


@dataclass(frozen=True)
class Variant:
    """The choices in which published implementations differ."""

    ages: ranges.Range
    ggb_ages: ranges.Range
    fit: str
    growth_form: str
    birthdays: str
    seg_form: str
    average: str
    growth_from: str


class Estimate(NamedTuple):
    completeness: Floats
    """Against the mean of the censuses as they were counted."""
    shift: Floats
    """What the method adds to the growth rates of the counts."""
    used: Bools
    line: ggb.Line
    ratios: Floats
    """By age, on the scale of `completeness`. Like `ex`, they are NaN for a line alone."""
    ex: Floats


def estimate(
    method: str,
    counts: Counts,
    variant: Variant,
    open_expectancy: OpenExpectancy,
    stated_shift: Floats | None = None,
) -> Estimate:
    """Apply one of `TWO_CENSUSES` or `ONE_CENSUS`."""
    x, y = ggb.points(counts, variant.birthdays, variant.growth_form)
    wanted = variant.ages if method in LINE_ONLY else variant.ggb_ages
    used = ranges.choose(counts.ages, wanted, lambda run: -(ggb.correlation(x, y, run) ** 2))
    line = ggb.fit(x, y, used, variant.fit)
    if method in LINE_ONLY:
        nothing = np.full(x.shape, np.nan)
        return Estimate(1 / line.slope, line.intercept, used, line, nothing, nothing[..., 0])

    def rebuild(shift: Floats) -> tuple[Floats, Floats]:
        if method == "ggb_seg":
            census_ratio = np.exp(shift * counts.span[..., 0])
            own, scale = counts.on_second_census(census_ratio), np.sqrt(census_ratio)[..., None]
            growth = own.natural_growth()
        else:
            own, scale, growth = counts, np.ones(1), counts.natural_growth() + shift[..., None]
        ex = open_expectancy(growth)
        return seg.ratios(own, growth, ex, variant.seg_form, variant.birthdays) / scale, ex

    shift = np.zeros_like(line.intercept) if method == "seg" else line.intercept
    if stated_shift is not None:
        shift = stated_shift
    ratios, ex = rebuild(shift)
    used = ranges.choose(counts.ages, variant.ages, lambda r: ranges.covariance(ratios, ratios, r))
    if variant.growth_from == "level" and method != "seg" and stated_shift is None:
        shift = seg.levelling_shift(counts.ages, lambda trial: rebuild(trial)[0], shift, used)
        ratios, ex = rebuild(shift)
    return Estimate(ranges.AVERAGES[variant.average](ratios, used), shift, used, line, ratios, ex)
