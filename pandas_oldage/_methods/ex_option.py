"""The option `ex=`: an estimator's name, a number or a table, as a job that other methods wrap."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import OldAgeError, check_choice
from .._labels.jobs.block import Block
from .._labels.jobs.job import Job, PerPopulation, Result
from .._labels.jobs.per_population import at_age
from .._numerics import status as st
from .._wording import option
from .estimators.base import BLOCK_SIZE, nested_plan, options_of
from .estimators.registry import ESTIMATORS
from .options import check_interval, check_open_age
from .thin_tops import closing_lower

NO_GIVEN_EX = st.reason("ex has no value for this population")


def ex_job(
    ex: "str | PerPopulation",
    open_age: int | None,
    growth_rate: "PerPopulation | None",
    interval: float | None = None,
) -> Job:
    """A job whose kernel gives `open_age`, `method` and `ex`."""
    if isinstance(ex, str):
        check_choice("ex", ex, ESTIMATORS)
    if growth_rate is not None and not (isinstance(ex, str) and "growth_rate" in options_of(ex)):
        raise OldAgeError(
            f"{option('growth_rate')} has no use with this {option('ex')}. Leave it out."
        )
    if isinstance(ex, str):
        return nested_plan(ex, open_age=open_age, growth_rate=growth_rate, interval=interval)
    if ex is None:
        raise OldAgeError(
            f"{option('ex')} takes an estimator's name, a number or a table. Leave out "
            f"{option('ex', None)}."
        )
    ex, age = at_age("ex", ex, check_open_age(open_age))
    given: dict[str, Any] = {"ex": ex}
    if isinstance(ex, pd.DataFrame | xr.Dataset):
        carried = ["open_age", *(("ex_lower", "ex_upper") if interval is not None else ())]
        given |= {name: ex for name in carried if name in ex}
    if age is not None:
        given["open_age"] = age  # A life table's own column says where it closes.
    if check_interval(interval) is not None and not {"ex_lower", "ex_upper"} <= given.keys():
        raise OldAgeError(
            f"{option('interval')} needs to know how uncertain ex is. Give {option('ex')} an "
            "estimator's name, or a table with 'ex_lower' and 'ex_upper'."
        )
    return Job(_given, check_open_age(open_age), given=given)


def with_kernel(job: Job, wrapper: Any, **options: Any) -> Job:
    """The job with `wrapper(block, estimate, **options)` as its kernel.

    With an estimator and no open age, populations with thin top ages are closed lower.
    """
    inner = job.kernel

    def kernel(block: Block) -> Result:
        estimate = inner(block)
        result: Result = wrapper(block, estimate, **options)
        found = [one.cautions for one in (estimate, result) if one.cautions is not None]
        cautions = found[0] | found[-1] if found else None
        return replace(result, notes=[*estimate.notes, *result.notes], cautions=cautions)

    wrapped = replace(job, kernel=kernel, block_size=BLOCK_SIZE)
    return wrapped if "ex" in job.given else closing_lower(wrapped)


def _given(block: Block) -> Result:
    values = dict(block.given)
    if (values["ex"] <= 0).any() or np.isinf(values["ex"]).any():
        raise OldAgeError(f"{option('ex')} must be a positive number of years.")
    ages = values.pop("open_age", np.array(np.nan))
    if (other := ages[np.abs(ages - block.open_age) > 0]).size:
        raise OldAgeError(
            f"The table in {option('ex')} is for open age {other[0]:g}, not {block.open_age}. "
            f"Give {option('open_age', int(other[0]))}."
        )
    status = st.flag(np.isnan(values["ex"]), NO_GIVEN_EX)
    return Result(status, {"open_age": block.open_age, "method": "given", **values})
