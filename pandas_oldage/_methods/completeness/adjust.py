"""Correcting counts for missing deaths and for censuses of unequal coverage."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from ..._errors import OldAgeError, check_choice
from ..._labels.frames.grid import needs_widths
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, PerPopulation, Result, grid_columns
from ..._numerics import cautions
from ..._numerics import status as st
from ..._numerics.arrays import Floats
from ..._numerics.completeness.procedures import ONE_CENSUS, TWO_CENSUSES
from ..._wording import call, option
from ..base import Planner, R, Runner
from ..options import check_age
from ..records import record
from . import estimate
from .adair_lopez import BEYOND_THE_DATA
from .censuses import need_two_censuses
from .kernel import DOUBTS, LIMITS

NOT_GIVEN = st.reason("completeness or census_ratio has no value for this population")
_BOUNDS = {"completeness": LIMITS, "census_ratio": (0.2, 5.0), "census_coverage": (0.2, 5.0)}
_DOUBTS = (*DOUBTS, BEYOND_THE_DATA)


@record(
    origin="as published",
    needs="counts or rates, and two censuses to correct their coverage",
    columns="at_risk ax census_ratio completeness deaths exposure growth_rate growth_span "
    "migrants mx",
    citation="Hill, You and Choi 2009",
)
def adjust(
    self: Runner[R],
    *,
    completeness: "str | PerPopulation | None" = None,
    census_ratio: "PerPopulation | None" = None,
    ages: tuple[int, int] | Literal["auto"] | None = None,
    start_age: int = 0,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Correct the counts for missing deaths, and for two censuses of unequal coverage.

    Every death rate is divided by `completeness`, and every growth rate rises by
    `log(census_ratio) / growth_span`. A method also brings the exposure and the deaths to the
    level of the census that it takes as complete, which changes no rate.

    Parameters
    ----------
    completeness
        The share of deaths that is registered, such as 0.8: a number, or values by population.
        Or the name of a method that estimates it, such as `"ggb_seg"`, or a table of such
        estimates. These two bring their own `census_ratio`.
    census_ratio
        The coverage of the first census over that of the second: a number, or values by
        population. It needs a table of two censuses.
    ages
        The range of ages for a method that is given by name; by default 30 to 65.
    start_age
        Leave the death rates below this age as reported. The methods measure the completeness of
        adult deaths, and that of children's deaths is often lower.

    Returns
    -------
    A row for each population and age: the keys, `age`, `open`, the corrected counts and growth
    rates, the `completeness` and `census_ratio` that were applied, `status` and `caution`.

    Examples
    --------
    >>> import pandas as pd
    >>> import pandas_oldage
    >>> table = pd.DataFrame({"age": ["75-79", "80+"], "deaths": [40, 32], "exposure": [900, 300]})
    >>> table.oldage.adjust(completeness=0.8).deaths.tolist()
    [50.0, 40.0]
    """
    if completeness is None and census_ratio is None:
        raise OldAgeError(
            f"Say what to correct for, as in {option('completeness', 'ggb_seg')} to estimate it "
            f"from two censuses, or {option('completeness', 0.8)}."
        )
    given: dict[str, Any] = {"completeness": None, "census_ratio": census_ratio}
    inner = None
    if isinstance(completeness, str):
        inner = _estimator(completeness, ages, census_ratio)
    elif ages is not None:
        raise OldAgeError(f"{option('ages')} is for a completeness that is estimated here.")
    else:
        given["completeness"] = completeness
        if isinstance(completeness, pd.DataFrame | xr.Dataset):
            # A column without any value, as from one census, is no correction.
            for name in ("census_ratio", "census_coverage"):
                if name in completeness and completeness[name].notnull().any():
                    given[name] = completeness if given.get(name) is None else given[name]
            if "caution" in completeness:
                given["doubts"] = _numbered_doubts(completeness)
    kernel = partial(_adjust, estimator=inner, start_age=check_age("start_age", start_age))
    return self._paired(by)._run(Job(kernel, given=given), by, errors)


def _estimator(method: str, ages: Any, census_ratio: object) -> Callable[[Block], Result]:
    if method == "adair_lopez":
        raise OldAgeError(
            f"The method 'adair_lopez' needs under-five mortality. Run {call('completeness')} "
            f"with it first, and give the result as {option('completeness')}."
        )
    check_choice("completeness", method, (*TWO_CENSUSES, *ONE_CENSUS))
    if census_ratio is not None and method != "seg":
        raise OldAgeError(
            f"{option('census_ratio')} goes with a stated completeness or with 'seg'."
        )
    ages = estimate.USUAL_AGES if ages is None else ages
    return estimate.completeness(Planner(), method, ages=ages).kernel


def _numbered_doubts(table: Any) -> Any:
    """The table's cautions as binary digits, since a job aligns only numbers with populations."""
    texts = table["caution"].astype(str).str
    found = [texts.contains(cautions.sentences(bit), regex=False) for bit in _DOUBTS]
    return table.assign(doubts=sum(each * 2.0**digit for digit, each in enumerate(found)))


def _with_census_ratio(block: Block, ratio: Floats) -> Block:
    """The first census is divided by the root of the ratio, and the second multiplied by it."""
    need_two_censuses(block, "A census ratio")
    change = np.log(ratio)[..., None] / block.columns["growth_span"]
    return replace(
        block, columns={**block.columns, "growth_rate": block.columns["growth_rate"] + change}
    )


def _adjust(block: Block, *, estimator: Callable[[Block], Result] | None, start_age: int) -> Result:
    for name, (low, high) in _BOUNDS.items():
        value = block.given.get(name, np.ones(1))
        if ((value < low) | (value > high)).any():
            raise OldAgeError(f"{option(name)} must be from {low:g} to {high:g}. Write 80% as 0.8.")
    if "completeness" in block.given and not block.columns.keys() & {"deaths", "mx"}:
        block.column("deaths")
    if start_age > block.ages[0] and start_age not in block.ages:
        raise OldAgeError(f"{option('start_age', start_age)} must begin an age group.")
    ones = np.ones(block.shape)
    completeness, ratio, coverage = (block.given.get(name, ones) for name in _BOUNDS)
    digits = np.nan_to_num(block.given.get("doubts", 0 * ones)).astype(int)
    doubts = [cautions.flag(digits >> digit & 1, bit) for digit, bit in enumerate(_DOUBTS)]
    status = st.flag(np.isnan(completeness + ratio + coverage), NOT_GIVEN)
    found = Result(status, cautions=np.bitwise_or.reduce(doubts))
    if "census_ratio" in block.given:
        block = _with_census_ratio(block, ratio)
    if estimator:
        found = estimator(block)
        found = replace(found, status=st.first(status, found.status))
        completeness, coverage = found.values["completeness"], found.values["census_coverage"]
        if found.values["method"] in TWO_CENSUSES:
            block = _with_census_ratio(block, found.values["census_ratio"])
            ratio = ratio * found.values["census_ratio"]

    rate = np.where(block.ages >= start_age, completeness[..., None], 1.0)
    people = coverage[..., None]
    divisors = {"deaths": rate * people, "exposure": people, "at_risk": people, "mx": rate}
    divisors |= dict.fromkeys(("migrants", "growth_rate", "growth_span"), ones[..., None])
    if block.has_counts:
        divisors["ax"] = ones[..., None]
    by_age = grid_columns(block.widths)
    if not needs_widths(block.ages):
        del by_age["n"]
    by_age |= {n: block.columns[n] / by for n, by in divisors.items() if n in block.columns}
    values = {
        "completeness": completeness,
        "census_ratio": ratio if "growth_span" in block.columns else np.nan,
    }
    empty = np.isnan(list(block.columns.values())).all(axis=(0, -1))
    status = st.first(st.flag(empty, st.MISSING), found.status)
    return Result(status, values, block.ages, by_age, cautions=found.cautions)
