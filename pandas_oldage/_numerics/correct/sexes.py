"""Making the corrected rates of women, men and their total agree."""

from typing import NamedTuple

import numpy as np

from ..arrays import FEMALE, MALE, TOTAL, Bools, Floats, Ints, at_or_above
from ..coherence import between, total_rates, uncross
from ..quiet import quiet
from .counts import Counts
from .rates import Completed


class Pairs(NamedTuple):
    """The rows of women and men of the same place and date, and of their total or -1."""

    female: Ints
    male: Ints
    total: Ints

    @classmethod
    def among(cls, sex: Ints, usable: Bools) -> "Pairs":
        """`sex` has the sexes on its last axis but one, and `usable` is flat."""
        rows = np.where(usable, np.arange(sex.size), -1).reshape(sex.shape)
        found = [np.where(sex == code, rows, -1).max(axis=-2) for code in (FEMALE, MALE, TOTAL)]
        both = (found[0] >= 0) & (found[1] >= 0)
        return cls(*(own[both] for own in found))

    def with_total(self) -> "Pairs":
        return Pairs(*(rows[self.total >= 0] for rows in self))

    def averaged(self, values: Floats) -> Floats:
        """The values, with each total's replaced by the mean of its sexes."""
        female, male, total = self.with_total()
        values = values.copy()
        values[total] = (values[female] + values[male]) / 2
        return values


@quiet
def coherent(rates: Completed, pairs: Pairs, counts: Counts, *, rates_alone: bool) -> Completed:
    """Curves that cross are drawn anew, and each total is made from its sexes."""
    mx, open_age = rates.mx.copy(), rates.open_age.copy()
    starts = np.maximum(open_age[pairs.female], open_age[pairs.male])
    for age in np.unique(starts):
        place = int(np.searchsorted(rates.ages, age))
        here = Pairs(*(rows[starts == age] for rows in pairs))
        gap = mx[here.female, place:] - mx[here.male, place:]
        crossing = (gap > 0).any(axis=1) & (gap < 0).any(axis=1)
        female, male = here.female[crossing], here.male[crossing]
        if female.size:
            mx[female, place:], mx[male, place:], _ = uncross(mx[female, place:], mx[male, place:])

        female, male, total = here.with_total()
        women, men = counts.exposure[female], counts.exposure[male]
        share = women / (women + men)
        if rates_alone:  # The reported total shows how the sexes are weighted.
            f, m, both = (
                counts.deaths[rows] / counts.exposure[rows] for rows in (female, male, total)
            )
            share = ((both - m) / (f - m)).clip(0, 1)
        old = at_or_above(women)[:, place] / at_or_above(women + men)[:, place]
        mx[total, :place] = between(mx[female, :place], mx[male, :place], share[:, :place])
        mx[total, place:] = total_rates(
            mx[female, place:], mx[male, place:], np.nan_to_num(old, nan=0.5)
        )
        open_age[total] = np.minimum(open_age[female], open_age[male])
    return rates._replace(mx=mx, open_age=open_age)
