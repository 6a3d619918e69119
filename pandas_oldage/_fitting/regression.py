"""Fitting `regression`."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._methods.estimators.fitted.regression import Fits, to_table
from .._methods.inputs import anchor_of
from .._numerics.regression import fit
from .._wording import option
from .reference import View, seen

OPEN_AGES = range(40, 96)
_MIN_CASES = 20


def cases(blocks: Sequence[Block], open_age: int) -> pd.DataFrame:
    """A row for each population that has an anchor and a truth."""
    parts = []
    for block in blocks:
        pooled, known = seen(block, open_age, View())
        found = {"rate": anchor_of(pooled).rate, "sex": block.sex, "year": block.year, **known}
        parts.append(pd.DataFrame({name: values.ravel() for name, values in found.items()}))
    return pd.concat(parts, ignore_index=True).dropna(subset=["rate", "truth"])


def fits(found: pd.DataFrame) -> Fits:
    """The fits to one open age's cases."""
    if found["rate"].nunique() < _MIN_CASES:
        raise OldAgeError(
            f"The fit needs {_MIN_CASES} different populations, such as years, at each open age. "
            f"Add some, or give other {option('open_ages')}."
        )
    rate, ex, year, sex = (found[name].to_numpy() for name in ("rate", "truth", "year", "sex"))
    return Fits(
        fit(rate, sex, None if np.isnan(year).any() else year, ex), fit(rate, sex, None, ex)
    )


def coefficients(blocks: Sequence[Block], open_ages: Iterable[int] = OPEN_AGES) -> pd.DataFrame:
    """The stored form of the fits."""
    return to_table({age: fits(cases(blocks, age)) for age in open_ages})
