"""What a method runs on."""

from collections.abc import Mapping, Sequence
from typing import Any, Generic, TypeVar

from .._labels.jobs.job import By, Errors, Job

R = TypeVar("R")


class Runner(Generic[R]):
    """A frame or a cube, and the two ways to run jobs on it.

    A method is a function whose first argument is a runner. It checks its options, makes a `Job`
    and runs it. `R` is what comes back: a DataFrame or a Dataset.
    """

    _obj: Any

    def _run(self, job: Job, by: By, errors: Errors) -> R:
        """Run one job."""
        raise NotImplementedError

    def _run_each(
        self, names: Sequence[str], jobs: Mapping[tuple[Any, ...], Job], by: By, errors: Errors
    ) -> R:
        """Run jobs with like results, and stack them under new keys, such as `start_age`."""
        raise NotImplementedError

    def _pool(self, over: By, width: int | None, skip: bool, by: By) -> R:
        """Sum the counts over keys."""
        raise NotImplementedError

    def _paired(self, by: By) -> "Runner[R]":
        """The runner for a method of two censuses: `pop1` and `pop2` become exposure and growth."""
        return self


class Planner(Runner[Job]):
    """A runner that hands the job back, so that one method can run inside another."""

    def _run(self, job: Job, by: By, errors: Errors) -> Job:
        return job
