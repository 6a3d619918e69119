"""Mortality from a study that follows people whose age was recorded at baseline."""

from functools import partial

import numpy as np

from ..._errors import OldAgeError
from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, Result, grid_columns
from ..._labels.jobs.per_population import as_number
from ..._numerics import status as st
from ..._numerics.misreporting.follow_up import attained_rates
from ..._numerics.quiet import quiet
from ..._wording import column, option
from ..base import R, Runner
from ..records import record

MAX_YEARS = 20
MORE_DEATHS_THAN_PEOPLE = st.reason("an age has more deaths than people at baseline")


@record(
    origin="as published",
    needs="people by age at baseline, and their deaths during a follow-up",
    columns="death_probability death_probability_se mx",
    citation="Preston, Elo and Stewart 1999, Table 5",
    departures="The death rates by attained age are our own interpolation.",
)
def prospective(
    self: Runner[R], *, years: float | None = None, by: By = None, errors: Errors = "warn"
) -> R:
    """Probabilities of dying, and death rates, from a study that follows people over time.

    The table is by age at baseline: `at_risk` has the people then, and `deaths` those of
    them who died during the follow-up, from which nobody was lost. `death_probability` is
    their ratio, as published (Preston, Elo and Stewart 1999, Table 5). The rates by attained
    age are our own interpolation. Ages that were misreported at baseline stay so.

    Parameters
    ----------
    years
        The length of the follow-up. It must be given.

    Returns
    -------
    A row for each population and age: the keys, `age`, `n`, `open`, `death_probability`, its
    binomial standard error `death_probability_se`, `mx` and `status`. The open group has no
    `mx`: close the table with `extrapolate()`.

    Examples
    --------
    >>> import pandas as pd
    >>> import pandas_oldage
    >>> study = pd.DataFrame({"age": [70, 75, 80, 85], "at_risk": [800, 500, 300, 100]})
    >>> study["deaths"] = [200, 185, 160, 75]
    >>> study.oldage.prospective(years=5).death_probability.round(2).tolist()
    [0.25, 0.37, 0.53, 0.75]
    """
    if years is None:
        raise OldAgeError(f"Give the length of the follow-up, as in {option('years', 5)}.")
    length = as_number("years", years)
    if length is None or not 0 < length <= MAX_YEARS:
        raise OldAgeError(
            f"{option('years', years)} must be a number above 0 and at most {MAX_YEARS}."
        )
    return self._run(Job(partial(_prospective, years=length)), by, errors)


@quiet
def _prospective(block: Block, *, years: float) -> Result:
    if "at_risk" not in block.columns:
        raise OldAgeError(
            "This method needs the people at baseline in the column 'at_risk'. If that is what "
            f"your population column holds, say so with {column('at_risk')}."
        )
    if block.ages.size < 3:
        raise OldAgeError("This method needs at least two age groups below the open one.")
    people, deaths = block.columns["at_risk"], block.deaths
    probability = deaths / people
    status = st.first(
        st.flag(np.isnan(people + deaths).any(axis=-1), st.MISSING),
        st.flag((deaths > people).any(axis=-1), MORE_DEATHS_THAN_PEOPLE),
    )
    by_age = {
        **grid_columns(block.widths),
        "death_probability": probability,
        "death_probability_se": np.sqrt(probability * (1 - probability) / people),
        "mx": attained_rates(block.ages, probability, years),
    }
    return Result(status, {}, block.ages, by_age)
