"""Following cohorts from one census to the next, with the deaths between them.

The estimate is for the whole interval, so the age structure is that of the years lived in it.
Arrays have the axes (population, age). See docs/methods/projection-models.md for the formulas.
"""

from typing import NamedTuple

import numpy as np

from . import status as st
from .arrays import Floats, Ints
from .cohorts import JUMP, Series, backward_step, interpolate
from .life_table import person_years
from .quiet import quiet
from .roots import Rows
from .structure import Model, OpenGroup, StructureFit, solve
from .threshold import Below

SHORTEST_GAP = 4  # Closer dates make an ordinary series.
SAME_DATE = 0.5  # Years by which an interval may begin after the last one ended.


class Censuses(NamedTuple):
    """The first census below the open age, the open group at both, and the years between."""

    below: Below
    first: Floats
    second: Floats
    gap: Floats

    def select(self, rows: Rows) -> "Censuses":
        return Censuses(self.below.select(rows), *(field[rows] for field in self[1:]))


def _survived(counted: Floats, mx: Floats, gap: Floats, size: int) -> tuple[Floats, Floats]:
    """At the last `size` ages: the mean population of the interval, and that at its end."""
    lived = person_years(mx)
    cohorts = counted / lived
    origin = np.arange(mx.shape[-1] - size, mx.shape[-1]) - gap[:, None]
    running = cohorts.cumsum(axis=-1) - cohorts / 2
    mean = (running[:, -size:] - interpolate(running, origin)) / gap[:, None]
    return lived[:, -size:] * mean, lived[:, -size:] * interpolate(cohorts, origin)


def _interval(
    model: Model, group: OpenGroup, censuses: Censuses, known: Floats
) -> tuple[StructureFit, Floats, Floats]:
    """The fit, the open group by age at the second census, and its size over the projected one.

    `known` is the open group by age at the first census, or NaN where it must be guessed.
    """
    below, size = censuses.below, model.steps.size
    guess = backward_step(model, group._replace(exposure=censuses.first), below, None).fit
    start = np.where(np.isnan(known), guess.people, known)
    counted = np.hstack([below.exposure, start * (censuses.first / start.sum(axis=-1))[:, None]])

    def survived(mx: Floats, rows: Rows) -> tuple[Floats, Floats]:
        return _survived(counted[rows], np.hstack([below.mx[rows], mx]), censuses.gap[rows], size)

    # The geometric mean of two counts misses the cohort waves between them. What the projection
    # leaves unexplained, such as migration, is taken to build up evenly.
    mean, end = survived(guess.mx, slice(None))
    exposure = mean.sum(axis=-1) * np.sqrt(censuses.second / end.sum(axis=-1))
    followed = OpenGroup(group.anchor, group.rate * group.exposure / exposure, exposure)
    fit = solve(model, followed, lambda mx, rows: survived(mx, rows)[0])
    people = fit.people * (exposure / fit.people.sum(axis=-1))[:, None]
    end = survived(fit.mx, slice(None))[1]
    fit = fit._replace(people=people, status=st.first(guess.status, fit.status))
    return fit, end, censuses.second / end.sum(axis=-1)


@quiet
def follow_censuses(
    model: Model, year: Floats, groups: OpenGroup, censuses: Censuses, status: st.Status
) -> Series:
    """Run along the middles of the intervals, `year`, of shape (series, date).

    All other arrays have these axes flattened. An interval that begins where the last one ended
    starts from that one's age structure.
    """
    count, dates = year.shape
    ex, slope, trend, adjustment, history = np.full((5, year.size), np.nan)
    people, rates = np.full((2, year.size, model.steps.size), np.nan)
    status = status.copy()
    carried = np.full((count, model.steps.size), np.nan)
    ended, total, followed = np.full((3, count), np.nan)
    usable = (status == st.OK).reshape(year.shape)
    for date in np.flatnonzero(usable.any(axis=0)):
        series: Ints = np.flatnonzero(usable[:, date])
        cells = series * dates + date
        own, middle = censuses.select(cells), year[series, date]
        continues = np.abs(middle - own.gap / 2 - ended[series]) <= SAME_DATE
        continues &= np.abs(np.log(own.first / total[series])) <= JUMP
        known = np.where(continues[:, None], carried[series], np.nan)
        fit, carried[series], adjustment[cells] = _interval(model, groups.select(cells), own, known)
        status[cells], slope[cells] = fit.status, fit.slope
        people[cells], rates[cells] = fit.people, fit.mx
        ex[cells] = person_years(fit.mx).sum(axis=-1)
        history[cells] = followed[series] = own.gap + np.where(continues, followed[series], 0)
        ended[series] = np.where(fit.status == st.OK, middle + own.gap / 2, np.nan)
        total[series] = own.second
    return Series(ex, slope, trend, adjustment, history, status, people, rates)
