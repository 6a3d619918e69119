"""The same method in Python and in R, side by side."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import OldAgeError
from .._labels.jobs.block import Block
from .._labels.jobs.job import By, Errors, Job, Result
from .._methods.base import Planner, R, Runner
from .._methods.estimators.base import nested_plan
from .._methods.records import RECORDS, record
from .._numerics import status as st
from .._numerics.arrays import Floats
from .counterparts import COUNTERPARTS, R_ESTIMATORS
from .remote import pool_in_r, run_in_r
from .session import with_r

_LABELS = ("open_age", "start_age", "method", "law", "likelihood", "limit")
_BY_POPULATION = ("ex", "growth_rate", "mean_age")
_DISAGREE = "Python and R disagree for some populations; see the column 'agree'."


@record(origin="our own", needs="", columns="")
def cross_check(
    self: Runner[R],
    method: str,
    *,
    tolerance: float | None = None,
    default_tolerance: bool = False,
    by: By = None,
    errors: Errors = "warn",
    **options: Any,
) -> R:
    """Run a method here and in R, and compare the results. This needs R and rpy2.

    The R code is a separate implementation of the formulas, which solves one population at
    a time with `optimize` or `optim`. It gets the counts, and pools the ages, finds growth
    rates and fits anchors by itself. `by` and `errors` are described at `life_expectancy`.

    Parameters
    ----------
    method
        An estimator other than `auto`, `calibrated` and `regression`, or `life_table`, which
        are compared in `ex`; `constrained_kannisto`, `constrained_gompertz`, `extrapolate`
        or `hmd_smooth`, compared in `mx`; or `fit_law`, compared in `loglik`.
    tolerance
        The largest difference that counts as agreement; relative for rates above 1. By
        default 1e-6, and 1e-4 for a log-likelihood.
    default_tolerance
        Solve for the slope with `optimize` at its default tolerance, about 1e-4, as the
        papers presumably did. Expect differences well above 1e-6.
    **options
        The method's own options.

    Returns
    -------
    A row for each population, or for each population and age: the keys, `python`, `r`,
    `difference` (Python's less R's), `agree`, `quantity` (what is compared), `status` and
    `r_status`. Two failures agree. A slope or a law's parameters are shown from both sides,
    as `slope` and `r_slope`. With `ex=` or `fallback=`, `ex_from` says where R's life
    expectancy came from: `"r"`, `"given"`, or `"python"` for an estimator that R lacks.

    Raises
    ------
    OldAgeError
        If R lacks the method or an option, if R or rpy2 is missing, or if R stops.
    """
    job = _python_job(method, options)
    if tolerance is None:
        tolerance = COUNTERPARTS[method].tolerance
    if not isinstance(tolerance, Real) or not 0 <= float(tolerance) < np.inf:
        raise OldAgeError(f"tolerance={tolerance!r} must be a number from 0 up, such as 1e-6.")
    if not isinstance(default_tolerance, bool | np.bool_):
        raise OldAgeError(
            f"default_tolerance={default_tolerance!r} must be True or False. The largest "
            "difference that counts as agreement is tolerance=."
        )
    with_r(lambda r: None)  # R must start in the caller's thread, not in one of dask's.

    nested = _nested_estimator(method, options)
    lent = None
    if nested is not None and nested not in R_ESTIMATORS:
        shared = {name: options.get(name) for name in ("open_age", "growth_rate")}
        lent = nested_plan(nested, **shared).kernel
    sent = _r_options(options) | {"default_tolerance": default_tolerance}
    if nested in R_ESTIMATORS:
        sent["estimator"] = nested
    both = _Comparison(method, job, sent, lent, float(tolerance))
    job = replace(
        job, kernel=both.compare, prepare=both.prepare, block_size=32, progress="Checking in R"
    )
    result = self._run(job, by, errors)
    if isinstance(result, xr.Dataset):
        # Cells that only complete the cube hold no disagreement.
        result["agree"] = result["agree"] | (result["python"].isnull() & result["r"].isnull())
    return result


def _python_job(method: str, options: Mapping[str, Any]) -> Job:
    """The very job that the method would run, with its own checks of the options."""
    if not isinstance(method, str) or method not in COUNTERPARTS:
        raise OldAgeError(f"R has no method {method!r}. Choose from {', '.join(COUNTERPARTS)}.")
    known = COUNTERPARTS[method].options
    if unknown := [name for name in options if name not in known]:
        raise OldAgeError(
            f"The check of '{method}' does not take {', '.join(unknown)}. Its options are "
            f"{', '.join(known)}."
        )
    job: Job = RECORDS[method].function(Planner(), **options)
    return job


def _nested_estimator(method: str, options: Mapping[str, Any]) -> str | None:
    """The estimator that `ex=` or `fallback=` names, be it by default."""
    parameters = inspect.signature(RECORDS[method].function).parameters
    for name in parameters.keys() & {"ex", "fallback"}:
        if isinstance(value := options.get(name, parameters[name].default), str):
            return value
    return None


def _r_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that hold for all populations. The others travel with the block."""
    sent = {n: v for n, v in options.items() if v is not None and n not in _BY_POPULATION}
    if "ax" in sent:
        ax = sent.pop("ax")
        by_age = dict(ax) if isinstance(ax, Mapping | pd.Series) else {0: ax}
        sent |= {"ax_ages": list(by_age), "ax_values": list(by_age.values())}
    if isinstance(options.get("mean_age"), str):
        sent["mean_age"] = options["mean_age"]
    return sent


def _or_nan(values: Floats, status: st.Status) -> Floats:
    """A kernel's values mean nothing where it failed."""
    ok = status == st.OK
    return np.where(ok[..., None] if np.ndim(values) > ok.ndim else ok, values, np.nan)


@dataclass(frozen=True)
class _Comparison:
    method: str
    job: Job
    options: Mapping[str, Any]
    lent: Callable[[Block], Result] | None
    """The estimator whose results R must be given, since it has none of that name."""
    tolerance: float

    def prepare(self, block: Block) -> dict[str, Floats]:
        columns = dict(self.job.prepare(block)) if self.job.prepare else {}
        if self.job.open_age is not None:
            observed = self.options.get("mean_age") == "observed"
            columns |= pool_in_r(block, open_age=int(self.job.open_age), mean_age=observed)
        return columns

    def compare(self, block: Block) -> Result:
        quantity, _, beside, _ = COUNTERPARTS[self.method]
        if quantity == "loglik" and "deaths" not in block.columns:
            raise OldAgeError("Rates alone have no likelihood to compare. Add 'exposure'.")
        ours, given = self.job.kernel(block), {}
        if self.lent is not None:
            estimate = self.lent(block)
            given["ex"] = _or_nan(estimate.values["ex"], estimate.status)
        theirs = run_in_r(self.method, block, self.options, given, [quantity, *beside], ours.ages)

        python = _or_nan({**ours.values, **ours.by_age}[quantity], ours.status)
        if ours.rows is not None:
            python = np.where(ours.rows, python, np.nan)
        r = theirs.values[quantity]
        # A steep Gompertz curve reaches rates in the thousands, which no solver fixes to 1e-6.
        scale = np.maximum(r, 1) if quantity == "mx" else 1
        agree = (np.abs(python - r) <= self.tolerance * scale) | (np.isnan(python) & np.isnan(r))
        compared = {"python": python, "r": r, "difference": python - r, "agree": agree}

        values = {name: ours.values[name] for name in _LABELS if name in ours.values}
        values |= (compared if ours.ages is None else {}) | {"quantity": quantity}
        if self.lent is not None:
            values["ex_from"] = "python"
        elif "estimator" in self.options or "ex" in block.given:
            values["ex_from"] = "r" if "estimator" in self.options else "given"
        for name in beside:
            values |= {name: ours.values[name], f"r_{name}": theirs.values[name]}
        rows = None
        if ours.rows is not None:
            rows = ours.rows | ~np.isnan(r)  # R may have closed its table at a higher age.
        return Result(
            ours.status,
            values | {"r_status": theirs.status},
            ours.ages,
            {} if ours.ages is None else {n: ours.by_age[n] for n in ("n", "open")} | compared,
            rows,
            keep=["r", "agree", *(f"r_{name}" for name in beside)],
            notes=[*ours.notes, *([] if agree.all() else [_DISAGREE])],
        )
