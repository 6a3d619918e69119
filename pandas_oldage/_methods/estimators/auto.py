"""The default estimator."""

from functools import partial

from ..._labels.jobs.job import By, Errors, Job, PerPopulation
from ..base import Planner, R, Runner
from ..options import check_interval
from ..records import record
from ..thin_tops import closing_lower
from .base import run_estimator
from .fitted.calibrated import DETAILS
from .projection.series import SERIES_PER_BLOCK
from .registry import COLUMNS, estimator
from .selection import most_accurate


@estimator(uses="anything", corrects=False)
@record(origin="our own", needs="death rates, or anything more", columns=f"{COLUMNS} {DETAILS}")
def auto(
    self: Runner[R],
    *,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """For each population, the most accurate estimator that its data allow."""
    job = Job(
        partial(most_accurate, level=check_interval(interval)),
        open_age,
        along="year",
        given={"growth_rate": growth_rate},
        series_per_block=SERIES_PER_BLOCK,
    )
    # The chosen estimators make their own intervals, and say if they correct a table twice.
    job = run_estimator(Planner(), "auto", job, None, by, errors)
    # A method that has `auto` inside it closes lower as a whole.
    return self._run(job if isinstance(self, Planner) else closing_lower(job), by, errors)
