"""Pooling years, cohorts or any other key."""

from typing import Literal

from .._errors import check_choice
from .._labels.jobs.job import By
from .base import R, Runner
from .options import check_width
from .records import record


@record(
    origin="our own",
    needs="counts, or rates with exposure",
    columns="at_risk deaths exposure migrants growth_rate growth_span",
)
def pool(
    self: Runner[R],
    over: By = None,
    *,
    width: int | None = None,
    missing: Literal["keep", "skip"] = "keep",
    by: By = None,
) -> R:
    """The counts summed over years, cohorts or other keys. A missing count is not zero.

    `deaths`, `exposure`, `at_risk` and `migrants` are summed; rates with exposure give deaths
    first. Two censuses that are pooled over regions or sexes get the growth rates of their sums.
    A population without any count is left out, like an empty cell of a cube.

    Parameters
    ----------
    over
        A key, or a list of keys. By default `year` or `cohort`, whichever the table has.
    width
        Pool in groups of this many years and keep the key, with labels such as `1990-1999`.
    missing
        `"keep"` makes a sum missing if one of its terms is. `"skip"` sums, at each age, the
        populations that have all their counts there, as for cohorts that are still alive.

    Returns
    -------
    A row for each population and age: the other keys, `age`, `open` and the counts.
    """
    check_choice("missing", missing, ("keep", "skip"))
    check_width(width)
    return self._pool(over, width, missing == "skip", by)
