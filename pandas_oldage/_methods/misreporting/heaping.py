"""Indexes of age heaping."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np

from ..._errors import OldAgeError, check_choice
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, Result
from ..._numerics import status as st
from ..._numerics.arrays import Floats, Ints
from ..._numerics.misreporting import heaping as indexes
from ..._numerics.quiet import quiet
from ..._wording import call, option
from ..base import R, Runner
from ..options import optional_age
from ..records import record

TOO_FEW = st.reason("too few people for one of the heaping indexes")


class _Range(NamedTuple):
    """The ages of an index: its usual range, and what any other range must be like."""

    first: int
    last: int
    shortest: int
    """A range is this long, or whole decades longer."""
    step: int = 1
    offset: int = 0
    """A range begins `offset` years after a multiple of `step`."""

    def inside(self, low: int, high: int) -> range:
        """The longest valid range from `low` to `high`; empty if there is none."""
        start = low + (self.offset - low) % self.step
        spare = high + 1 - start - self.shortest
        return range(start, start + self.shortest + spare // 10 * 10) if spare >= 0 else range(0)


_RANGES = {
    "whipple": _Range(23, 62, 10, step=5, offset=3),
    "myers": _Range(10, 89, 20),
    "bachi": _Range(23, 77, 15),
    "coale_li": _Range(56, 94, 9, step=10, offset=6),
}
_KANNISTO_AGES = (60, 90)
_FOR_RATES = ("coale_li", "kannisto")
_INDEXES: dict[str, tuple[str, Callable[[Ints, Floats], Floats]]] = {
    "whipple": ("whipple", indexes.whipple),
    "whipple_k10": ("whipple", partial(indexes.whipple, step=10)),
    "myers": ("myers", lambda _, counts: indexes.myers(counts)),
    "bachi": ("bachi", lambda _, counts: indexes.bachi(counts)),
    "coale_li": ("coale_li", lambda _, values: indexes.coale_li(values)),
    "kannisto": ("kannisto", lambda _, values: indexes.kannisto(values)),
}


@record(
    origin="as published",
    needs="a population or deaths by single age",
    columns="bachi bachi_ages coale_li coale_li_ages kannisto kannisto_ages myers myers_ages of "
    "whipple whipple_ages whipple_k10",
    citation="the indexes of Whipple, Myers, Bachi, Coale and Li, and Kannisto, as in DemoTools",
)
def heaping(
    self: Runner[R],
    *,
    of: Literal["exposure", "deaths", "mx"] | None = None,
    start_age: int | None = None,
    end_age: int | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Indexes of the preference for round ages, from a population or deaths by single age.

    All are as published, in the forms that the R package DemoTools documents:

    - `whipple`: the count at ages ending in 0 or 5, in percent of a fifth of ages 23 to 62.
      100 is no preference, and above 105 is commonly taken as heaping.
    - `whipple_k10`: the same for ages ending in 0, against a tenth.
    - `myers`, `bachi`: the percentage whose last digit would have to change, from 0 to 90,
      on ages 10 to 89 and 23 to 77.
    - `coale_li`: the mean ratio to a twice-applied moving average of five terms, at ages 60,
      70, 80 and 90. 1 is no preference.
    - `kannisto`: the count at age 90 over the geometric mean of ages 88 to 92.

    A range never includes the open group. It shrinks to the table's single ages, or moves up
    if the table starts too high; an index that has no room at all is NaN.

    Parameters
    ----------
    of
        The column to measure: by default `exposure`, or `deaths` if there is no exposure.
        `"mx"` gives only the two old-age indexes, which also suit rates.
    start_age, end_age
        The lowest and the highest age to use, in place of each index's own. An index takes
        the longest range between them that suits its formula.

    Returns
    -------
    A row for each population: the keys, `of`, the six indexes, the ages that they used
    (`whipple_ages`, `myers_ages`, `bachi_ages`, `coale_li_ages`, `kannisto_ages`) and
    `status`.

    Examples
    --------
    >>> import pandas as pd
    >>> import pandas_oldage
    >>> census = pd.DataFrame({"age": range(71), "population": [60, 35, 35, 35, 35] * 14 + [9]})
    >>> census.oldage.heaping()[["whipple", "myers", "myers_ages"]].round(1)
       whipple  myers myers_ages
    0    150.0   10.0   10 to 69
    """
    if of is not None:
        check_choice("of", of, ("exposure", "deaths", "mx"))
    low = optional_age("start_age", start_age)
    high = optional_age("end_age", end_age)
    kernel = partial(_heaping, of=of, low=low, high=high)
    return self._run(Job(kernel, allow_closed=True), by, errors)


def _single_ages(block: Block) -> tuple[int, int]:
    """The first and the last age of the longest run of single ages."""
    single = block.ages[block.widths == 1]
    run = max(np.split(single, np.flatnonzero(np.diff(single) > 1) + 1), key=len)
    if run.size < 10:
        raise OldAgeError(
            "Heaping indexes need at least ten single ages in a row, and this table has wider "
            f"groups. {call('diagnose')} looks for heaping in five-year groups too."
        )
    return int(run[0]), int(run[-1])


def _ranges(block: Block, low: int | None, high: int | None) -> dict[str, range]:
    first, last = _single_ages(block)
    for name, age in (("start_age", low), ("end_age", high)):
        if age is not None and not first <= age <= last:
            raise OldAgeError(
                f"{option(name, age)} is outside the table's single ages, {first} to {last}. An "
                "open or wider group cannot be part of a heaping index."
            )
    ceiling = last if high is None else high
    ranges = {}
    for name, usual in _RANGES.items():
        start = max(usual.first, first) if low is None else low
        end = min(usual.last, last) if high is None else high
        moved_up = usual.inside(start, ceiling)[: usual.shortest + 10]
        ranges[name] = usual.inside(start, end) or moved_up
    age = (min(ceiling, _KANNISTO_AGES[1] + 2 if high is None else high) - 2) // 5 * 5
    fits = age >= max(_KANNISTO_AGES[0], (first if low is None else low) + 2)
    ranges["kannisto"] = range(age - 2, age + 3) if fits else range(0)
    return ranges


def _measured(block: Block, of: str | None) -> str:
    found = of or next((name for name in ("exposure", "deaths") if name in block.columns), None)
    if found is None:
        raise OldAgeError(
            "Heaping indexes need a population or deaths. For rates alone give "
            f"{option('of', 'mx')}, which yields the two old-age indexes."
        )
    return found


@quiet
def _heaping(block: Block, *, of: str | None, low: int | None, high: int | None) -> Result:
    of = _measured(block, of)
    column = block.mx if of == "mx" else block.column(of)
    ranges = _ranges(block, low, high)
    if of == "mx":
        ranges = {name: ages if name in _FOR_RATES else range(0) for name, ages in ranges.items()}
    if not any(ranges.values()):
        raise OldAgeError(
            "No heaping index fits into these ages. Whipple's needs ten single ages such as 23 "
            "to 32, and the old-age indexes need ages around 60 or above."
        )
    values: dict[str, Any] = {"of": of}
    missing, undefined = np.zeros((2, *block.shape), bool)
    for name, (kind, index) in _INDEXES.items():
        values[name] = np.full(block.shape, np.nan)
        if ranges[kind]:
            used = np.isin(block.ages, ranges[kind])
            found = index(block.ages[used], column[..., used])
            values[name] = np.where(np.isfinite(found), found, np.nan)
            missing |= np.isnan(column[..., used]).any(axis=-1)
            undefined |= ~np.isfinite(found)
    for name, ages in ranges.items():
        values[f"{name}_ages"] = f"{ages[0]} to {ages[-1]}" if ages else "none"
    status = st.first(st.flag(missing, st.MISSING), st.flag(undefined, TOO_FEW))
    return Result(status, values, keep=list(_INDEXES))
