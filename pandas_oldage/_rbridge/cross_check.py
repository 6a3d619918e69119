"""The same method in Python and in R, side by side."""

import inspect
from collections.abc import Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._errors import OldAgeError, warn
from .._labels.jobs.job import By, Errors, Job
from .._methods.base import Planner, R, Runner
from .._methods.estimators.base import nested_plan
from .._methods.records import RECORDS, record
from .._methods.thin_tops import closing_lower
from .._wording import option
from .comparison import Comparison
from .counterparts import ALIASES, COUNTERPARTS, R_ESTIMATORS
from .engine import engine
from .faults import CURVE_SETTINGS

_BY_POPULATION = ("ex", "growth_rate", "mean_age", "completeness")
_BESIDE = sorted(
    {name for counterpart in COUNTERPARTS.values() for name in counterpart.beside.split()}
)
NOTHING_COMPARED = (
    "Nothing was compared, so the check has not passed: there is no value that both Python and R "
    "computed. See the columns 'status' and 'r_status'."
)


@record(
    origin="our own",
    needs="what the method needs, and R",
    columns="python r difference agree compared quantity ex_from handed engine r_status open_age "
    "start_age method law likelihood limit of " + " ".join(f"{n} r_{n}" for n in _BESIDE),
)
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
    """Run a method in Python and in R, and compare the results.

    The R code is a separate implementation of our formulas, which solves one population at
    a time with `optimize` or `optim`. It gets the counts, and pools the ages, finds growth
    rates and fits anchors by itself. Agreement shows that both sides compute those formulas.
    It does not show that the formulas are a faithful reading of their source; the tests
    against published values do that. This needs R, which is reached through rpy2 or, where
    that is absent or does not fit, through Rscript.

    Parameters
    ----------
    method
        Any estimator, `auto` included, `life_table` or `correct`, which are compared in `ex`; a
        constrained curve, `extrapolate` or `hmd_smooth`, compared in `mx`; `fit_law`,
        compared in `loglik`; `heaping`, compared in each index; or a method of `completeness`
        other than `adair_lopez`, such as `ggb`, `seg` or `ggb_seg`.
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
    `difference` (Python's less R's), `agree`, `compared`, `quantity` (the name of what is
    compared), `status` and `r_status`. `compared` is true where both sides computed a value,
    and so false for an observed rate or a given `ex`. Two failures agree, but if nothing at all
    was compared, `agree` is false throughout. `handed` names what R started from, and `engine`
    is `"rpy2"` or `"Rscript"`. A slope or a law's parameters are shown from both sides, as
    `slope` and `r_slope`. With `ex=` or `fallback=`, `ex_from` says where R's life expectancy
    came from: `"r"`, `"given"`, or `"python"` for an estimator that R lacks.

    Raises
    ------
    OldAgeError
        If R lacks the method or an option, if R is missing, or if R stops.
    """
    if isinstance(method, str):
        method = ALIASES.get(method, method)
    job = _python_job(method, options)
    if tolerance is None:
        tolerance = COUNTERPARTS[method].tolerance
    if not isinstance(tolerance, Real) or not 0 <= float(tolerance) < np.inf:
        raise OldAgeError(
            f"{option('tolerance', tolerance)} must be a number from 0 up, such as 1e-6."
        )
    if not isinstance(default_tolerance, bool | np.bool_):
        raise OldAgeError(
            f"{option('default_tolerance', default_tolerance)} must be True or False. The largest "
            f"difference that counts as agreement is {option('tolerance')}."
        )
    engine()  # R must start in the caller's thread, not in one of dask's.

    nested = _nested_estimator(method, options)
    lent = None
    if nested is not None and nested not in R_ESTIMATORS:
        shared = {name: options.get(name) for name in ("open_age", "growth_rate")}
        lent = nested_plan(nested, **shared).kernel
    sent = _r_options(options) | {"default_tolerance": default_tolerance}
    if method == "correct":
        sent |= CURVE_SETTINGS
    if nested is not None:
        sent.pop("ex", None)
    if nested in R_ESTIMATORS:
        sent["estimator"] = nested
    lower = job.open_age is None and (
        method == "auto" or (nested is not None and method != "combined")
    )
    if method == "auto":
        job = closing_lower(job)
    jobs: dict[tuple[Any, ...], Job] = {}
    for quantity in COUNTERPARTS[method].quantities.split():
        both = Comparison(method, quantity, job, sent, lent, lower, float(tolerance))
        jobs[(quantity,)] = replace(
            job, kernel=both.compare, prepare=both.prepare, block_size=32, progress="Checking in R"
        )
    if len(jobs) == 1:
        result = self._run(jobs[(quantity,)], by, errors)
    else:
        result = self._run_each(["quantity"], jobs, by, errors)
    checked: R = _with_verdict(result)
    return checked


def _python_job(method: str, options: Mapping[str, Any]) -> Job:
    """The very job that the method would run, with its own checks of the options."""
    if not isinstance(method, str) or method not in COUNTERPARTS:
        raise OldAgeError(f"R has no method {method!r}. Choose from {', '.join(COUNTERPARTS)}.")
    counterpart = COUNTERPARTS[method]
    known = counterpart.options.split()
    if unknown := [name for name in options if name not in known]:
        raise OldAgeError(
            f"The check of '{method}' does not take {', '.join(map(option, unknown))}. Its "
            f"options are {', '.join(map(option, known))}."
        )
    leading = [method] if counterpart.of else []
    job: Job = RECORDS[counterpart.of or method].function(Planner(), *leading, **options)
    for name, choices in counterpart.choices.items():
        if isinstance(value := options.get(name), str | type) and value not in choices:
            cure = f"Choose from {', '.join(choices)}." if choices else "Give numbers."
            raise OldAgeError(f"R does not have {option(name, value)}. {cure}")
    return job


def _nested_estimator(method: str, options: Mapping[str, Any]) -> str | None:
    """The estimator that `ex=` or `fallback=` names, be it by default."""
    if COUNTERPARTS[method].of:
        return None
    parameters = inspect.signature(RECORDS[method].function).parameters
    for name in parameters.keys() & {"ex", "fallback"}:
        if isinstance(value := options.get(name, parameters[name].default), str):
            return value
    return None


def _r_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that hold for all populations. The others travel with the block."""
    sent = {
        name: value
        for name, value in options.items()
        if isinstance(value, str) or (value is not None and name not in _BY_POPULATION)
    }
    sent |= {name: list(value) for name, value in sent.items() if isinstance(value, tuple)}
    if "ax" in sent:
        ax = sent.pop("ax")
        by_age = dict(ax) if isinstance(ax, Mapping | pd.Series) else {0: ax}
        sent |= {"ax_ages": list(by_age), "ax_values": list(by_age.values())}
    return sent


def _with_verdict(result: Any) -> Any:
    """The result, in which nothing agrees unless something was compared."""
    if isinstance(result, xr.Dataset):
        # Cells that only complete the cube hold no disagreement.
        result["agree"] = result["agree"] | (result["python"].isnull() & result["r"].isnull())
    anything = result["compared"].any()
    result["agree"] = result["agree"] & anything
    if getattr(anything, "chunks", None) is None and not anything:
        warn(NOTHING_COMPARED)
    return result
