"""The two iterative models, which take the open group for a stable population."""

from ...._labels.jobs.block import Block
from ...._labels.jobs.job import By, Errors, Job, PerPopulation, Result
from ...._numerics import status as st
from ...._numerics.anchor import WINDOW
from ...._numerics.arrays import Floats
from ...._numerics.life_table import person_years
from ...._numerics.structure import StructureFit, endogenous, stable
from ...base import R, Runner
from ...inputs import SMOOTH_ANCHOR, AnchorName, LawName, below_of, open_growth
from ...records import record
from ..base import run_estimator
from ..registry import COLUMNS, estimator
from ..situations import Situation
from .kernel import Setup, is_altered, kernel_with


@estimator(
    uses="growth", best_for=(Situation.RATES_GROWTH, Situation.GROWTH, Situation.GROWTH_GROUPED)
)
@record(
    origin="as published",
    needs="death rates, and a growth rate or two dates",
    columns=f"{COLUMNS} slope growth_rate growth_span",
    citation="Ediev n.d., eqs. 6-8",
    departures=SMOOTH_ANCHOR,
    as_published="anchor='observed'",
)
def iterative(
    self: Runner[R],
    *,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    law: LawName = "kannisto",
    anchor: AnchorName = "smooth",
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """The stable population with a known growth rate (Ediev, "Six new models", eqs. 6-8).

    A curve `m(x)` passes through the rate just below the open age. Its slope is solved so that
    the population `L(x) exp(-r x)` has the open group's death rate, and `ex` is read from the
    curve. The paper's own call has `anchor="observed"`; the default, smooth anchor is ours.

    Works from counts, or from rates at the table's own open age and a growth rate.

    Returns
    -------
    `ex`, the curve's `slope`, the `growth_rate` used, and `growth_span`, the years over which
    it was taken.
    """
    kernel = kernel_with(_iterative, law, anchor)
    job = Job(kernel, open_age, along="year", given={"growth_rate": growth_rate})
    return run_estimator(
        self, "iterative", job, interval, by, errors, altered=is_altered(law, anchor)
    )


@estimator(uses="one date")
@record(
    origin="as published",
    needs="counts at one date",
    columns=f"{COLUMNS} slope growth_rate",
    citation="Ediev n.d., eq. 9",
    departures=f"{SMOOTH_ANCHOR} The paper leaves open how many ages below the open age are "
    "compared with the open group; we take five.",
    as_published="anchor='observed'",
)
def iterative_endogenous(
    self: Runner[R],
    *,
    open_age: int | None = None,
    law: LawName = "kannisto",
    anchor: AnchorName = "smooth",
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Like `iterative`, but from one date (Ediev, "Six new models", eq. 9).

    The growth rate is solved too, so that the stable population has the observed ratio of
    the open group to the five ages below it. It needs deaths and exposures. The paper's own call
    has `anchor="observed"`; the default, smooth anchor is ours.

    Returns
    -------
    `ex`, the curve's `slope`, and the `growth_rate` found.
    """
    job = Job(kernel_with(_endogenous, law, anchor), open_age)
    return run_estimator(
        self, "iterative_endogenous", job, interval, by, errors, altered=is_altered(law, anchor)
    )


def _result(block: Block, fit: StructureFit, status: st.Status, **more: Floats) -> Result:
    values = {"ex": person_years(fit.mx).sum(axis=-1), "slope": fit.slope, "growth_rate": fit.trend}
    shaped = {name: value.reshape(block.shape) for name, value in values.items()}
    return Result(st.first(status, fit.status).reshape(block.shape), shaped | more)


def _iterative(block: Block, setup: Setup) -> Result:
    growth = open_growth(block)
    fit = stable(setup.model, setup.group, growth.rate.ravel())
    status = st.first(setup.status, growth.status.ravel())
    return _result(block, fit, status, growth_span=growth.span)


def _endogenous(block: Block, setup: Setup) -> Result:
    below = below_of(block, WINDOW, False)
    fit = endogenous(setup.model, setup.group, below)
    return _result(block, fit, st.first(setup.status, below.status))
