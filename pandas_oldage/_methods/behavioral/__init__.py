"""Ediev's behavioral model of age exaggeration."""

from functools import partial

from ..._errors import OldAgeError, check_choice
from ..._labels.jobs.job import By, Errors, Job, PerPopulation
from ..._labels.jobs.per_population import as_number
from ..._numerics.laws import LINEAR_LAWS
from ..._wording import option
from ..base import R, Runner
from ..inputs import LawName
from ..options import check_open_age, optional_age
from ..records import record
from .kernel import corrected_rates

MIN_EVIDENCE = 25.0


@record(
    origin="as published",
    needs="counts or rates at one date, best by single age to 100",
    columns="a b cohort_growth evidence ex_bias ex_corrected ex_observed finding fitted_to law mx "
    "mx_fitted mx_observed onset_age share shift start_age",
    citation="Ediev, Six new models, appendix",
    departures="The model of exaggeration is the paper's. The way in which it is fitted, and the "
    "test against no exaggeration, are our own.",
)
def behavioral(
    self: Runner[R],
    *,
    law: LawName = "kannisto",
    start_age: int | None = None,
    open_age: int | None = None,
    growth_rate: "PerPopulation | None" = None,
    min_evidence: float = MIN_EVIDENCE,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Find age exaggeration in the death rates, and correct them for it.

    A `share` of those aged `onset_age` or more add `shift` years to their age, so that from
    `onset_age + shift` on the reported rates mix two true ages. The model is as published
    (Ediev, "Six new models", appendix). The fitting and the test against no exaggeration
    are our own. It works from counts or from rates alone, and best on single ages that reach
    100. The open group is not fitted.

    Parameters
    ----------
    law
        What the true rates roughly follow: `"kannisto"` or `"gompertz"`.
    start_age
        The first age fitted. By default 60, or the table's first age above that.
    growth_rate
        The yearly growth in the size of the cohorts, by default read from the exposures.
        Rates alone cannot tell it from `share`. Without it, `share` is that of a stationary
        population and a warning says so; nothing else depends on it at single ages.
    min_evidence
        The least `evidence` that counts as exaggeration. 0 takes the best fit, however weak.

    Returns
    -------
    A row for each population and age, ready for `life_table`: the keys, `age`, `n`, `open`,

    - `mx`: observed below `onset_age + shift`, and corrected from there on;
    - `mx_observed`, and `mx_fitted`, which is what the model expects to be observed;
    - `ex_observed`, `ex_corrected`, and `ex_bias`, the first less the second;
    - `finding`: `"exaggeration"`; `"exaggeration, onset unclear"`, where only `onset_age` is
      missing; `"no sign of exaggeration"`, where `share` is 0 and `mx` is as observed; or
      `"not identified"`, with the reason in `status`;
    - `onset_age`, `share`, `shift`; and `law`, `start_age`, `a`, `b` as in `fit_law`;
    - `evidence`, twice the log of the likelihood ratio against no exaggeration;
    - `fitted_to`, `cohort_growth` and `status`.
    """
    check_choice("law", law, LINEAR_LAWS)
    least = as_number("min_evidence", min_evidence)
    if least is None or not least >= 0:
        raise OldAgeError(f"{option('min_evidence', min_evidence)} must be a number of 0 or more.")
    kernel = partial(
        corrected_rates,
        law=LINEAR_LAWS[law],
        start_age=optional_age("start_age", start_age),
        min_evidence=least,
    )
    job = Job(
        kernel,
        check_open_age(open_age),
        given={"growth_rate": growth_rate},
        block_size=32,
        progress="Fitting the behavioral model",
    )
    return self._run(job, by, errors)
