"""A block's censuses, deaths and migrants in five-year groups, and the ranges that they allow."""

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._numerics.arrays import Floats, Ints
from ..._numerics.completeness.counts import WIDTH, Counts
from ..._numerics.completeness.ranges import AUTO_GROUPS, AUTO_WITHIN, Range
from ..._wording import either, option
from ..options import check_age, listed
from .west import OPEN_AGES

FEWEST_GROUPS = 3


def need_two_censuses(block: Block, what: str) -> None:
    """Refuse a table that `from_censuses` did not make."""
    if not {"exposure", "growth_rate", "growth_span"} <= block.columns.keys():
        cure = either(
            "Make the table with from_censuses()",
            "Give a file with the columns pop1, pop2, date1 and date2, or give --censuses",
        )
        raise OldAgeError(
            f"{what} needs two censuses. {cure}. With one census, the methods are 'brass', "
            "'preston_coale' and 'adair_lopez'."
        )


def five_year_counts(block: Block, open_age: int | None, *, two: bool) -> Counts:
    """The counts of `two` censuses, or of the exposure taken as one."""
    exposure, deaths = block.exposure, block.deaths
    span: Floats = np.ones((*block.shape, 1))
    change: Floats | float = 0.0
    if two:
        span = block.columns["growth_span"][..., -1:]
        change = np.where(exposure == 0, 0.0, block.columns["growth_rate"] * span / 2)
    migrants = block.columns.get("migrants", np.zeros_like(deaths))
    ages = _five_year_ages(block, open_age)
    starts = np.searchsorted(block.ages, ages)
    columns = exposure * np.exp(-change), exposure * np.exp(change), deaths, migrants
    first, second, deaths, migrants = (np.add.reduceat(c, starts, axis=-1) for c in columns)
    return Counts(ages, first, second, deaths, migrants, span)


def _five_year_ages(block: Block, open_age: int | None) -> Ints:
    """The run of five-year groups that ends at the open age."""
    possible = block.ages[block.ages % WIDTH == 0]
    if open_age is not None and open_age not in possible:
        raise OldAgeError(
            f"{option('open_age', open_age)} must be a multiple of 5 at which an age group begins."
        )
    possible = possible[possible <= (OPEN_AGES[-1] if open_age is None else open_age)]
    runs = np.split(possible, np.flatnonzero(np.diff(possible) > WIDTH) + 1)
    ages = max(runs, key=len) if open_age is None else runs[-1]
    if ages.size < FEWEST_GROUPS + 2:
        raise OldAgeError(
            "The death distribution methods need single ages or five-year groups through the "
            "adult ages. Wider groups can be split with ungroup, before the censuses are paired."
        )
    return ages


def read_range(name: str, value: object) -> Range:
    """`"auto"`, or the first and the last five-year group."""
    ages = listed(value)
    if len(ages) == 1 and isinstance(ages[0], str) and ages[0] == "auto":
        return "auto"
    if len(ages) == 2:
        low, high = (check_age(name, age) for age in ages)
        if not (low % WIDTH or high % WIDTH) and high - low >= WIDTH * (FEWEST_GROUPS - 1):
            return low, high
    raise OldAgeError(
        f"{option(name, value)} must be 'auto', or the ages at which the first and the last of at "
        f"least {FEWEST_GROUPS} five-year groups begin, as in {option(name, (30, 65))}."
    )


def fits(wanted: Range, ages: Ints) -> bool:
    """Whether the range lies between the first group, which has no birthdays, and the open one."""
    inner = ages[1:-1]
    if wanted == "auto":
        return int(((inner >= AUTO_WITHIN[0]) & (inner <= AUTO_WITHIN[1])).sum()) >= AUTO_GROUPS
    return bool(inner[0] <= wanted[0] and wanted[1] <= inner[-1])


def check_range(name: str, wanted: Range, ages: Ints) -> None:
    if not fits(wanted, ages):
        raise OldAgeError(
            f"{option(name, wanted)} does not fit this table. Give a range within {ages[1]} to "
            f"{ages[-2]}: the first five-year group and the open one cannot be part of it."
        )
