"""Patterns of age misreporting, and the reading of the option `pattern`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from ..._errors import OldAgeError, check_choice, listing
from ..._labels.parsing.ages import parse_ages
from ..._labels.parsing.columns import COUNTS
from ..._numerics.arrays import Floats, Ints
from ..._numerics.misreporting import age_errors
from ..._numerics.misreporting.age_errors import AGES, TOP
from ..._wording import call, either

Step: TypeAlias = Callable[[Ints, Floats], Floats]
"""From the ages of a table and its true counts to the reported ones."""


class _Pattern:
    def _matrix(self) -> Floats:
        raise NotImplementedError

    def _check(self, **bounds: tuple[float, float]) -> None:
        for name, (low, high) in bounds.items():
            value = getattr(self, name)
            if isinstance(value, bool) or not isinstance(value, Real):
                value = np.nan
            if not low <= float(value) <= high:
                hint = " Write 20% as 0.2." if high == 1 else ""
                raise OldAgeError(
                    f"{type(self).__name__}: {name}={getattr(self, name)!r} must be a number "
                    f"from {low:g} to {high:g}.{hint}"
                )


@dataclass(frozen=True, kw_only=True)
class Exaggeration(_Pattern):
    """A `share` of those aged `onset_age` or more add `shift` years to their age.

    As published (Ediev, "Six new models", appendix). A negative shift is understatement, and a
    fractional one is split between the two neighbouring whole years. For a positive shift,
    `behavioral` estimates these three parameters.
    """

    __module__ = "pandas_oldage.patterns"

    onset_age: float
    share: float
    shift: float

    def __post_init__(self) -> None:
        self._check(onset_age=(0, TOP), share=(0, 1), shift=(-TOP, TOP))

    def _matrix(self) -> Floats:
        return age_errors.exaggeration_matrix(self.onset_age, self.share, self.shift)


@dataclass(frozen=True, kw_only=True)
class NormalErrors(_Pattern):
    """Some ages get a normal error, with a probability that rises with age.

    The probability is `1 / (1 + exp(-slope (age - middle_age)))`. The defaults are those of
    Andreev and Bourbeau (2006), Table 2: 1% at age 65 and 99% at age 100, with unbiased errors
    of standard deviation 3 years.
    """

    __module__ = "pandas_oldage.patterns"

    sd: float = 3.0
    mean: float = 0.0
    middle_age: float = 82.5
    slope: float = 0.2626

    def __post_init__(self) -> None:
        self._check(sd=(0.01, 50), mean=(-50, 50), middle_age=(0, TOP), slope=(0, 100))

    def _matrix(self) -> Floats:
        probability = (1 + np.tanh(self.slope * (AGES + 0.5 - self.middle_age) / 2)) / 2
        return age_errors.normal_matrix(probability, self.mean, self.sd)


@dataclass(frozen=True, kw_only=True)
class Heaping(_Pattern):
    """A `share` of those aged `onset_age` or more report a round age. Our own pattern.

    The fraction `tens` of them give the nearest multiple of ten, and the others the nearest
    multiple of five. Whipple's index becomes about `100 + 400 share`.
    """

    __module__ = "pandas_oldage.patterns"

    share: float = 0.25
    tens: float = 0.0
    onset_age: float = 18

    def __post_init__(self) -> None:
        self._check(share=(0, 1), tens=(0, 1), onset_age=(0, TOP))

    def _matrix(self) -> Floats:
        probability = self.share * np.clip(AGES + 1.0 - self.onset_age, 0, 1)
        return age_errors.rounding_matrix(probability, self.tens)


Pattern: TypeAlias = (
    "str | Exaggeration | NormalErrors | Heaping | Floats | pd.DataFrame | xr.DataArray"
    " | Sequence[Any] | Mapping[str, Any] | None"
)
_NAMED: dict[str, Callable[[], Floats]] = {
    **{name: partial(age_errors.preston_matrix, name) for name in age_errors.PRESTON},
    "costa_rica": age_errors.costa_rica_matrix,
    "normal": NormalErrors()._matrix,
    "heaping": Heaping()._matrix,
}
_SLOPES = {"deaths": age_errors.DEATHS_SLOPE, "exposure": age_errors.PEOPLE_SLOPE}


def _usage() -> str:
    return either(
        "A pattern is a name such as 'overstatement', an object such as "
        "oa.patterns.Exaggeration(onset_age=75, share=0.2, shift=8), a square matrix, a list of "
        "these, or a dict with the keys 'deaths' and 'exposure'.",
        "A pattern is a name such as overstatement, a name with parameters such as "
        "exaggeration:onset_age=75,share=0.2,shift=8, or a file with a square matrix.",
    )


def read_pattern(pattern: Pattern) -> dict[str, list[Step]]:
    """The steps that distort `deaths`, and those that distort `exposure`."""
    if not isinstance(pattern, Mapping):
        return {name: _steps(pattern, _SLOPES[name]) for name in COUNTS}
    if not pattern or not set(pattern) <= set(COUNTS):
        raise OldAgeError(
            f"The pattern has the keys {listing(list(pattern)) or 'none'}. {_usage()}"
        )
    return {name: _steps(pattern.get(name), _SLOPES[name]) for name in COUNTS}


def distort(steps: Sequence[Step], ages: Ints, counts: Floats) -> Floats:
    """The counts after each of the steps in turn."""
    for step in steps:
        counts = step(ages, counts)
    return counts


def _is_row(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return isinstance(value, list | tuple) and all(isinstance(cell, Real) for cell in value)


def _steps(pattern: object, slope: float) -> list[Step]:
    if pattern is None:
        return []
    if isinstance(pattern, list | tuple) and not _is_row(pattern) and not _is_row(pattern[0]):
        return [step for part in pattern for step in _steps(part, slope)]
    if isinstance(pattern, str):
        if pattern == "exaggeration":
            raise OldAgeError(f"'exaggeration' needs its three parameters. {_usage()}")
        check_choice("pattern", pattern, _NAMED)
        matrix = _NAMED[pattern]()
    elif isinstance(pattern, _Pattern):
        matrix = pattern._matrix()
    else:
        return [_own_step(pattern)]
    return [partial(age_errors.redistribute_groups, matrix=matrix, slope=slope)]


def _own_step(pattern: Any) -> Step:
    if isinstance(pattern, xr.DataArray) and pattern.ndim == 2:
        pattern = pattern.to_pandas() if pattern.indexes else pattern.values
    labels = None
    # pandas numbers the rows and columns of a frame that was given no labels.
    if isinstance(pattern, pd.DataFrame) and not all(
        axis.equals(pd.RangeIndex(len(pattern))) for axis in pattern.axes
    ):
        try:
            true, reported = (parse_ages(pd.Series(a), "age")[0].astype(int) for a in pattern.axes)
        except OldAgeError:
            raise OldAgeError(
                "A matrix needs the true ages as its index and the reported ages as its columns, "
                f"but its columns are {listing([repr(name) for name in pattern.columns])} and its "
                f"index begins with {listing(pattern.index[:3].tolist())}."
            ) from None
        labels = np.sort(true)
        if not np.array_equal(labels, np.sort(reported)):
            raise OldAgeError(
                "The matrix must have the same ages in its index (true) and its columns (reported)."
            )
        pattern = pattern.iloc[np.argsort(true), np.argsort(reported)]
    try:
        matrix = np.array(pattern, dtype=float)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if matrix.ndim != 2 or not matrix.size or matrix.shape[0] != matrix.shape[1]:
        raise OldAgeError(f"The pattern {pattern!r:.60} is not understood. {_usage()}")
    if not (matrix >= 0).all():
        raise OldAgeError("The matrix has negative or missing cells. Write 0 where nobody moves.")
    sums = matrix.sum(axis=1, keepdims=True)
    if not any(np.allclose(sums, whole, rtol=0.01) for whole in (1, 100)):
        raise OldAgeError(
            "Each row of the matrix is a true age and must sum to 1, or to 100, but the sums run "
            f"from {sums.min():g} to {sums.max():g}. If the true ages are in columns, transpose it."
        )
    return partial(_apply_own, matrix=matrix / sums, labels=labels)


def _apply_own(ages: Ints, counts: Floats, *, matrix: Floats, labels: Ints | None) -> Floats:
    if labels is None and len(matrix) != ages.size:
        raise OldAgeError(
            f"The matrix has {len(matrix)} rows, and the table {ages.size} age groups. For some "
            "of the groups only, label its rows and its columns with their ages."
        )
    start = 0 if labels is None else int(np.searchsorted(ages, labels[0]))
    part = slice(start, start + len(matrix))
    if labels is not None and not np.array_equal(ages[part], labels):
        raise OldAgeError(
            f"The ages of the matrix ({listing(labels.tolist())}) must be consecutive age groups "
            f"of the table. {call('collapse')} can join the table's ages."
        )
    whole = np.eye(ages.size)
    whole[part, part] = matrix
    return age_errors.redistribute(counts, whole)
