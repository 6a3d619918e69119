"""The classical closure and its corrections in closed form."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from ..._errors import OldAgeError, check_choice
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, PerPopulation, Result, Text
from ..._numerics import closed_forms as forms
from ..._numerics import status as st
from ..._numerics.arrays import Bools, Floats
from ..._numerics.curve import FALLING, TOO_STEEP
from ..._numerics.quiet import quiet
from ..._wording import option
from ..base import R, Runner
from ..inputs import can_find_growth, open_growth, open_rate
from ..records import record
from .base import nested_plan, run_estimator
from .registry import COLUMNS, ESTIMATORS, Fallback, estimator

NO_MEAN_AGE = st.reason("mean_age is missing, or not above the open age")
WILD = st.reason("the correction is over a factor of 3; check the growth rate")
_AGES = forms.AGES[0], forms.AGES[-1]
_RATE_AND_GROWTH = "the death rate of the open group, and a growth rate or two dates"


def _very_old(block: Block) -> bool:
    """Whether the open age is so high that growth hardly matters."""
    return block.has_open_rate and block.open_age > _AGES[1]


def _no_curve_by_chance(block: Block, status: st.Status) -> Bools:
    """At those ages a few deaths decide a curve's slope, and good data often allow no curve."""
    rate = open_rate(block)[0]
    return np.isin(status, (FALLING, TOO_STEEP, st.RATES_TOO_HIGH)) & (rate >= 0.25) & (rate <= 2)


@estimator(uses="one date", corrects=False, fallback=Fallback(3, _very_old, _no_curve_by_chance))
@record(
    origin="as published",
    needs="the death rate of the open group",
    columns=COLUMNS,
    citation="Preston et al. 2001",
)
def classical(
    self: Runner[R],
    *,
    open_age: int | None = None,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """The textbook closure `e = 1/M`, as published. It is exact only without growth.

    Works from counts, or from rates at the table's own open age.
    """
    return run_estimator(self, "classical", Job(_classical, open_age), interval, by, errors)


@estimator(
    uses="growth",
    fallback=Fallback(1, suits=lambda block: block.has_open_rate and can_find_growth(block)),
)
@record(
    origin="as published",
    needs=_RATE_AND_GROWTH,
    columns=f"{COLUMNS} growth_rate growth_span",
    citation="Horiuchi and Coale 1982",
    departures="The coefficient beta is the one that Ediev (2016, Table A1) fitted on the Human "
    "Mortality Database.",
    as_published="beta='original'",
    ages=_AGES,
)
def horiuchi_coale(
    self: Runner[R],
    *,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    beta: Literal["hmd", "original"] = "hmd",
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Horiuchi and Coale's (1982) correction: `(1/M) exp(-beta r M^-alpha)`.

    Works from counts, or from rates at the table's own open age and a `growth_rate`. The open
    age must lie from 40 to 95.

    Parameters
    ----------
    beta
        `"hmd"` for the values that Ediev (2016, Table A1) fitted on the Human Mortality Database,
        or `"original"` for those of Horiuchi and Coale.

    Returns
    -------
    `ex`, the `growth_rate` used, and `growth_span`, the years over which it was taken.
    """
    check_choice("beta", beta, ("hmd", "original"))
    kernel = partial(_horiuchi_coale, hmd=beta == "hmd")
    job = Job(kernel, open_age, along="year", given={"growth_rate": growth_rate})
    return run_estimator(self, "horiuchi_coale", job, interval, by, errors, altered=beta != "hmd")


@estimator(uses="growth")
@record(
    origin="as published",
    needs=_RATE_AND_GROWTH,
    columns=f"{COLUMNS} growth_rate growth_span mean_age sensitivity higher_order outlier",
    citation="Mitra 1984",
    departures="The mean age of the open group comes from the regression of Ediev (2016, eq. 4), "
    "and not from the reported ages.",
    as_published="mean_age='observed'",
    ages=_AGES,
)
def mitra(
    self: Runner[R],
    *,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    mean_age: "Literal['regression', 'observed'] | PerPopulation" = "regression",
    diagnostics: bool = True,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Mitra's (1984) correction: `(1/M) exp(-r [1/M - (1 + r/M)(xbar - a)])`.

    Works from counts, or from rates at the table's own open age and a `growth_rate`.

    Parameters
    ----------
    mean_age
        `xbar`, the mean age of the open group. `"regression"` is Ediev's (2016, eq. 4), for
        open ages from 40 to 95. `"observed"` is Mitra's own, and trusts the reported ages above
        the open age. It can also be a number, or values by population.
    diagnostics
        Add the columns from Ediev's "On the sources of instability of the Mitra model":
        `sensitivity`, the derivative of `ln ex` in `r`; `higher_order`, the relative term
        that the formula drops; and `outlier`, true where `ex` exceeds the classical `1/M`.

    Returns
    -------
    `ex`, `growth_rate`, `growth_span`, `mean_age` and the diagnostics.
    """
    source = mean_age if isinstance(mean_age, str) else "given"
    if isinstance(mean_age, str):
        check_choice("mean_age", mean_age, ("regression", "observed"))
    job = Job(
        partial(_mitra, source=source, diagnostics=diagnostics),
        open_age,
        along="year",
        given={
            "growth_rate": growth_rate,
            "mean_age": None if isinstance(mean_age, str) else mean_age,
        },
        prepare=partial(_observed_mean_age, open_age) if source == "observed" else None,
    )
    return run_estimator(self, "mitra", job, interval, by, errors, altered=source != "regression")


@estimator(uses="growth")
@record(
    origin="as published",
    needs=_RATE_AND_GROWTH,
    columns=f"{COLUMNS} growth_rate growth_span used",
    citation="Ediev 2019a, eqs. 26-27",
    ages=_AGES,
)
def combined(
    self: Runner[R],
    *,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    fallback: str = "classical",
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Mitra's estimate unless it exceeds the classical one, as published by Ediev.

    See "On the sources of instability of the Mitra model", eqs. 26-27.

    Parameters
    ----------
    fallback
        The estimator to use where Mitra's exceeds the classical.

    Returns
    -------
    `ex`, `growth_rate`, `growth_span`, and `used`, the estimator behind each row.
    """
    check_choice("fallback", fallback, (n for n in ESTIMATORS if n not in ("mitra", "combined")))
    other = nested_plan(fallback, open_age=open_age, growth_rate=growth_rate)
    kernel = partial(_combined, name=fallback, fallback=other.kernel)
    job = replace(other, kernel=kernel, along="year", given={"growth_rate": growth_rate})
    return run_estimator(
        self, "combined", job, interval, by, errors, altered=fallback != "classical"
    )


def _check_range(block: Block) -> None:
    low, high = _AGES
    if not low <= block.open_age <= high:
        raise OldAgeError(
            f"The published coefficients cover open ages from {low} to {high}, not "
            f"{block.open_age}. Give an open age in that range, such as {option('open_age', 75)}."
        )


def _wild(ex: Floats, rate: Floats) -> st.Status:
    return st.flag(~((ex * rate < 3) & (ex * rate > 1 / 3)), WILD)


def _classical(block: Block) -> Result:
    rate, status = open_rate(block)
    return Result(status, {"ex": 1 / rate})


@quiet
def _horiuchi_coale(block: Block, *, hmd: bool) -> Result:
    _check_range(block)
    (rate, status), growth = open_rate(block), open_growth(block)
    ex = forms.horiuchi_coale(rate, growth.rate, block.open_age, block.sex, hmd=hmd)
    values = {"ex": ex, "growth_rate": growth.rate, "growth_span": growth.span}
    return Result(st.first(status, growth.status, _wild(ex, rate)), values)


def _observed_mean_age(open_age: int | None, block: Block) -> dict[str, Floats]:
    if open_age is None or open_age >= block.open_age:
        raise OldAgeError(
            f"{option('mean_age', 'observed')} needs ages above the open age. Give a lower "
            f"{option('open_age')}, or the mean age as a number."
        )
    return {
        "mean_age": forms.observed_mean_ages(block.ages, block.deaths, block.exposure, block.sex)
    }


@quiet
def _mitra(block: Block, *, source: str, diagnostics: bool) -> Result:
    if source == "regression":
        _check_range(block)
    (rate, status), growth = open_rate(block), open_growth(block)
    if source == "regression":
        mean_age = forms.regression_mean_age(rate, growth.rate, block.open_age, block.sex)
    else:
        mean_age = (
            block.given["mean_age"] if source == "given" else block.column("mean_age")[..., -1]
        )
    above = mean_age - block.open_age
    ex = forms.mitra(rate, growth.rate, above)
    values: dict[str, Any] = {
        "ex": ex,
        "growth_rate": growth.rate,
        "growth_span": growth.span,
        "mean_age": mean_age,
    }
    if diagnostics:
        values |= {
            "sensitivity": forms.mitra_sensitivity(rate, growth.rate, above),
            "higher_order": forms.mitra_higher_order(rate, growth.rate),
            "outlier": ex > 1 / rate,
        }
    no_mean_age = st.flag(~(above > 0) & (source != "regression"), NO_MEAN_AGE)
    return Result(st.first(status, growth.status, no_mean_age, _wild(ex, rate)), values)


def _combined(block: Block, *, name: str, fallback: Callable[[Block], Result]) -> Result:
    mitra, other = _mitra(block, source="regression", diagnostics=False), fallback(block)
    replaced = mitra.values["ex"] > _classical(block).values["ex"]
    values = {
        "ex": np.where(replaced, other.values["ex"], mitra.values["ex"]),
        "growth_rate": mitra.values["growth_rate"],
        "growth_span": mitra.values["growth_span"],
        "used": Text(replaced.astype(np.int16), ["mitra", name]),
    }
    return Result(np.where(replaced, other.status, mitra.status), values)
