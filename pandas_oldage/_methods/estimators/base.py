"""What all estimators of life expectancy at the open age share, and their index."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal, TypeVar

from ..._errors import OldAgeError, check_choice
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, Result
from ..base import Planner, R, Runner
from ..options import check_interval, check_open_age
from .ex_bounds import with_interval

F = TypeVar("F", bound=Callable[..., Any])

Uses = Literal["ages below", "one date", "growth", "history", "anything"]
COLUMNS = "open_age method ex ex_lower ex_upper"
ESTIMATORS: dict[str, Callable[..., Any]] = {}
CORRECTED_TWICE = (
    "The input is a finished life table, and its open group's rate was taken for deaths over "
    "exposure. If the table was closed with a model, its ex is now corrected twice: use "
    "'classical' to keep it, or a lower open_age to replace it."
)


def estimator(*, uses: Uses, corrects: bool = True) -> Callable[[F], F]:
    """List a method, so that `life_expectancy`, `ex=`, `backtest` and the command line find it."""

    def register(method: F) -> F:
        ESTIMATORS[method.__name__] = method
        return method

    return register


def run_estimator(
    self: Runner[R],
    name: str,
    job: Job,
    interval: float | None,
    by: By,
    errors: Errors,
    *,
    altered: bool = False,
) -> R:
    """Run a kernel whose values begin with `ex`, adding the columns that all share.

    `altered` says that options other than the defaults change the estimate.
    """
    kernel = job.kernel
    if (level := check_interval(interval)) is not None:
        usual = plan(name).kernel if altered else None
        kernel = partial(with_interval, method=name, kernel=kernel, usual=usual, level=level)
    kernel = partial(_labelled, name, kernel)
    return self._run(replace(job, kernel=kernel, open_age=check_open_age(job.open_age)), by, errors)


def _labelled(name: str, kernel: Callable[[Block], Result], block: Block) -> Result:
    result = kernel(block)
    values = {"open_age": block.open_age, "method": name, **result.values}
    twice = block.is_life_table and name not in ("classical", "regression")
    return replace(result, values=values, notes=[*result.notes, *[CORRECTED_TWICE] * twice])


def options_of(name: str) -> list[str]:
    """The options that an estimator takes."""
    check_choice("method", name, ESTIMATORS)
    return list(inspect.signature(ESTIMATORS[name]).parameters)[1:]


def plan(name: str, **options: Any) -> Job:
    """The job of an estimator, with its own defaults and checks, to run inside another method."""
    known = options_of(name)
    unknown = [option for option in options if option not in known]
    if unknown:
        raise OldAgeError(
            f"'{name}' does not take {', '.join(unknown)}. Its options are {', '.join(known)}."
        )
    job: Job = ESTIMATORS[name](Planner(), **options)
    return job


def nested_plan(name: str, **options: Any) -> Job:
    """Like `plan`, but offering options: the estimator takes those it knows, and no diagnostics."""
    known = options_of(name)
    offered = {"diagnostics": False, **options}
    return plan(name, **{option: value for option, value in offered.items() if option in known})
