"""The option `ax=`: a named rule, a number for age 0, or numbers by age."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._errors import OldAgeError, check_choice, listing
from .._labels.jobs.block import Block
from .._labels.jobs.per_population import as_number
from .._numerics.arrays import Floats
from .._numerics.ax_rules import RULES
from .._numerics.published import is_share
from .._wording import option
from .options import check_age


class AxChoice(NamedTuple):
    """A rule, or numbers by age, or neither."""

    rule: str | None
    by_age: Mapping[int, float]

    def stated(self, block: Block) -> Floats | None:
        """The values that no rule may replace, with NaN at the other ages."""
        ax = None if self.rule else block.columns.get("ax")
        if not self.by_age:
            return ax
        widths = dict(zip(block.ages[:-1].tolist(), block.widths.tolist(), strict=False))
        if wrong := [age for age, value in self.by_age.items() if value > widths.get(age, -1)]:
            raise OldAgeError(
                f"{option('ax')} must name closed age groups of the table and lie within their "
                f"widths, unlike at age {listing(wrong)}."
            )
        chosen = np.array([self.by_age.get(age, np.nan) for age in block.ages.tolist()])
        if is_share(block.ages, block.widths, chosen):
            raise OldAgeError(
                f"{option('ax')} is in years, but its numbers look like shares of each group's "
                "width. Write half of a five-year group as 2.5."
            )
        if ax is None:
            return np.broadcast_to(chosen, (*block.shape, chosen.size))
        return np.where(np.isnan(chosen), ax, chosen)


def check_ax(ax: Any) -> AxChoice:
    if isinstance(ax, str):
        check_choice("ax", ax, RULES)
        return AxChoice(ax, {})
    by_age = {} if ax is None else ax if isinstance(ax, Mapping | pd.Series) else {0: ax}
    chosen = {}
    for age, value in by_age.items():
        number = as_number("ax", value)
        if number is None or number < 0:
            raise OldAgeError(
                f"{option('ax')} takes the name of a rule, a number for age 0, or numbers by age. "
                "No number may be negative."
            )
        chosen[check_age("ax", age)] = number
    return AxChoice(None, chosen)
