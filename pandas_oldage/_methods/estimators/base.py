"""What all estimators of life expectancy at the open age share."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..._errors import OldAgeError, check_choice
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, Result
from ..._numerics.plausibility import implausible
from ..._wording import option
from ..base import Planner, R, Runner
from ..options import check_interval, check_open_age
from .ex_bounds import with_interval
from .registry import ESTIMATORS as ESTIMATORS
from .registry import FACTS

BLOCK_SIZE = 8192  # These kernels take many small steps, whose fixed cost populations can share.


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
        usual = kernel_of(name) if altered else None
        kernel = partial(with_interval, method=name, kernel=kernel, usual=usual, level=level)
    kernel = partial(_labelled, name, kernel)
    job = replace(job, kernel=kernel, open_age=check_open_age(job.open_age), block_size=BLOCK_SIZE)
    return self._run(job, by, errors)


def _labelled(name: str, kernel: Callable[[Block], Result], block: Block) -> Result:
    result = kernel(block)
    values = {"open_age": block.open_age, "method": name, **result.values}
    notes = list(result.notes)
    if block.is_life_table and FACTS[name].corrects:
        notes.append(
            "The input is a finished life table, and its open group's rate was taken for deaths "
            "over exposure. If the table was closed with a model, its ex is now corrected twice: "
            f"use 'classical' to keep it, or a lower {option('open_age')} to replace it."
        )
    ex = np.asarray(values["ex" if "ex" in values else "ex_open"])
    cautions = implausible(block.ages[-1:], ex[..., None])
    return replace(result, values=values, notes=notes, cautions=cautions)


def options_of(name: str) -> list[str]:
    """The options that an estimator takes."""
    check_choice("method", name, ESTIMATORS)
    return list(inspect.signature(ESTIMATORS[name]).parameters)[1:]


def run_named(self: Runner[R], name: str, **options: Any) -> R:
    """Run an estimator by its name, refusing options that it does not take."""
    known = options_of(name)
    if unknown := [option(given) for given in options if given not in known]:
        raise OldAgeError(
            f"'{name}' does not take {', '.join(unknown)}. Its options are "
            f"{', '.join(map(option, known))}."
        )
    result: R = ESTIMATORS[name](self, **options)
    return result


def plan(name: str, **options: Any) -> Job:
    """The job of an estimator, with its own defaults and checks, to run inside another method."""
    return run_named(Planner(), name, **options)


def nested_plan(name: str, **options: Any) -> Job:
    """Like `plan`, but offering options: the estimator takes those it knows, and no diagnostics."""
    known = options_of(name)
    offered = {"diagnostics": False, **options}
    return plan(name, **{key: value for key, value in offered.items() if key in known})


@lru_cache(maxsize=64)
def kernel_of(name: str, interval: float | None = None) -> Callable[[Block], Result]:
    """An estimator's kernel with its default options."""
    return nested_plan(name, interval=interval).kernel
