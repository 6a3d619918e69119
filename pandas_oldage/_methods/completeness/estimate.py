"""The method `completeness`: its options, and the job for each way of estimating."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal

import pandas as pd
import xarray as xr

from ..._errors import OldAgeError, check_choice, listing
from ..._labels.jobs.job import By, Errors, Job, PerPopulation
from ..._labels.jobs.per_population import as_number, at_age
from ..._numerics.completeness.growth_balance import SLOPES
from ..._numerics.completeness.procedures import LINE_ONLY, ONE_CENSUS, TWO_CENSUSES, Variant
from ..._numerics.completeness.ranges import AVERAGES
from ..._wording import option
from ..base import R, Runner
from ..options import check_open_age, listed
from ..records import record
from .adair_lopez import adair_lopez, country_rows
from .censuses import read_range
from .kernel import BY_AGE, COLUMNS, death_distribution
from .west import RULES

METHODS = (*TWO_CENSUSES, *ONE_CENSUS, "adair_lopez")
USUAL_AGES = 30, 65
_MAX_LAG = 5


@record(
    origin="as published",
    needs="deaths, and one census or two",
    columns=f"method {COLUMNS} {BY_AGE}",
    citation="Hill 1987; Bennett and Horiuchi 1984; Hill, You and Choi 2009",
    departures="Completeness is stated against the mean of the two censuses. Each source's own "
    "figure is that times the column census_coverage. The cautions are our own, and the "
    "coefficients of Adair and Lopez were recovered from their published predictions.",
)
def completeness(
    self: Runner[R],
    method: str | Sequence[str] = "ggb_seg",
    *,
    ages: tuple[int, int] | Literal["auto"] = USUAL_AGES,
    ggb_ages: tuple[int, int] | Literal["auto"] | None = None,
    open_age: int | None = None,
    ex: "str | PerPopulation" = "west",
    fit: Literal["sd_ratio", "ols", "tls", "tukey"] = "sd_ratio",
    growth_form: Literal["difference", "log"] = "difference",
    birthdays: Literal["cohort", "four_counts"] = "cohort",
    seg_form: Literal["groups", "exact"] = "groups",
    average: Literal["mean", "median", "trimean"] | None = None,
    growth_from: Literal["balance", "level"] = "balance",
    growth_rate: "PerPopulation | None" = None,
    deaths_lag: float = 0.0,
    under_five_mortality: "PerPopulation | None" = None,
    under_five_completeness: "PerPopulation | None" = None,
    country: str | Mapping[Any, str] | None = None,
    by_age: bool = False,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Estimate the share of adult deaths that is registered, and how two censuses compare.

    The death distribution methods compare the deaths by age with the age structure of the
    population. They assume that ages are right, that coverage is the same at all adult ages,
    and that nobody migrates, unless the table has net immigrants in the column `migrants`.
    The defaults are those of the R package DDM 1.3, with fixed ages and the `"sd_ratio"` line.

    Parameters
    ----------
    method
        One name or several. From two censuses: `"ggb"` (generalized growth balance), `"seg"`
        (synthetic extinct generations), `"seg_delta"` and `"ggb_seg"`; all but `"seg"` allow for
        censuses of unequal coverage. From one census of a stable population: `"brass"` and
        `"preston_coale"`. From one population and under-five mortality: `"adair_lopez"`.
    ages
        The first and the last five-year group to use, so that 30 and 65 mean ages 30 to 69.
        `"auto"` takes each population's best-fitting run of eight groups or more from 15 to 75.
    ggb_ages
        Another range for the growth balance line, where that is a method's first step.
    open_age
        Pool the ages from here on. By default it is the table's own, but 95 at most.
    ex
        Life expectancy in the open group, for extinct generations: a number, values by
        population, or a rule that looks it up in the West model life tables, by splines
        (`"west"`) or by straight lines (`"linear"`). The rules fail where AIDS is common.
    fit
        The growth balance line: the ratio of standard deviations, ordinary or total least
        squares, or Tukey's resistant line.
    growth_form
        Growth above an age, from the `"difference"` of the censuses or the `"log"` of their ratio.
    birthdays
        The number who reach an age, from the two counts of one `"cohort"`, or from the
        `"four_counts"` of both neighbouring groups in both censuses.
    seg_form
        Compare the extinct generations with the census in age `"groups"`, or at `"exact"` ages.
    average
        How their ratios are averaged over age. By default it is the mean, but the trimean for
        `"preston_coale"`.
    growth_from
        Where `"seg_delta"`, `"ggb_seg"` and `"preston_coale"` get the growth that the counts
        miss: from the intercept of the growth `"balance"` line, or as the value that makes the
        ratios by age `"level"`.
    growth_rate
        The yearly growth rate for `"preston_coale"`, if it is known.
    deaths_lag
        With one census, the years from its date to the middle of the deaths' period.
    under_five_mortality
        For `"adair_lopez"`, the true probability of dying before age 5, such as 0.04.
    under_five_completeness
        For `"adair_lopez"`, the registered under-five mortality over the true one. With it the
        paper's model 1 is used, and without it model 2.
    country
        For `"adair_lopez"`, the country whose published effect is added: its English name, or a
        name for each value of a key.
    by_age
        Give a row for each five-year group, with the points of the diagnostic plots.

    Returns
    -------
    A row for each population and method: the keys, `method`, and

    - `completeness`: dividing a reported death rate by it corrects that rate. It is relative to
      the census, or to the mean of two, and so can exceed 1.
    - `census_ratio`: the coverage of the first census over that of the second. `"seg"` takes it
      as 1.
    - `census_coverage`: the coverage of the exposure against the population that the method
      takes as complete. Times `completeness`, it gives the figure of the method's source.
    - `start_age`, `end_age`, `open_age` and `ex_open`: what was used.
    - `slope`, `intercept`, `ggb_start_age` and `ggb_end_age`: the growth balance line.
    - `growth_rate`: that of the stable population, from one census.
    - `spread_by_method` and `spread_by_ages`: how far the highest estimate lies above the lowest,
      among the methods, and among this range and ages 15 to 55, 30 to 65 and 40 to 70.
    - `status` and `caution`.

    With `by_age` there are also `death_rate_above`, `entry_less_growth`, `on_line` and `in_line`
    for the growth balance, and `completeness_at_age` and `in_average` for extinct generations.

    Examples
    --------
    >>> import pandas_oldage as oa
    >>> true = oa.datasets.simulated_country(misreported=False).query("sex == 'female'")
    >>> censuses = true.query("year in (2005, 2015)").drop(columns="deaths")
    >>> deaths = true.assign(deaths=0.7 * true.deaths).drop(columns="exposure")
    >>> counts = oa.from_censuses(censuses, deaths=deaths)
    >>> counts.oldage.completeness("ggb").completeness.round(1).item()
    0.7
    """
    names = list(dict.fromkeys(listed(method)))
    for name in names or [None]:
        check_choice("method", name, METHODS)
    for name, value, choices in (
        ("fit", fit, SLOPES),
        ("growth_form", growth_form, ("difference", "log")),
        ("birthdays", birthdays, ("cohort", "four_counts")),
        ("seg_form", seg_form, ("groups", "exact")),
        ("average", "mean" if average is None else average, AVERAGES),
        ("growth_from", growth_from, ("balance", "level")),
        ("ex", ex if isinstance(ex, str) else "west", RULES),
    ):
        check_choice(name, value, choices)
    lag = as_number("deaths_lag", deaths_lag)
    if lag is None or abs(lag) > _MAX_LAG:
        raise OldAgeError(f"{option('deaths_lag')} must be a number of years within ±{_MAX_LAG}.")
    regression = {
        "under_five_mortality": under_five_mortality,
        "under_five_completeness": under_five_completeness,
        "country": country_rows(country),
    }
    _check_use(names, ["adair_lopez"], **regression)
    _check_use(names, ["preston_coale"], growth_rate=growth_rate)
    _check_use(names, ONE_CENSUS, deaths_lag=lag or None)
    _check_use(names, ["seg_delta", "ggb_seg", "preston_coale"], ggb_ages=ggb_ages)
    if by_age and "adair_lopez" in names:
        raise OldAgeError("The method 'adair_lopez' has no results by age.")
    open_age = check_open_age(open_age)
    given: dict[str, Any] = {"growth_rate": growth_rate}
    if not isinstance(ex, str):
        given["ex"], age = at_age("ex", ex, open_age)
        is_estimate = isinstance(ex, pd.DataFrame | xr.Dataset) and "open_age" in ex
        given["open_age"] = ex if age is None and is_estimate else age
    own = read_range("ages", ages)
    line = own if ggb_ages is None else read_range("ggb_ages", ggb_ages)

    def job(name: str) -> Job:
        if name == "adair_lopez":
            return Job(adair_lopez, given=regression)
        mean = average or ("trimean" if name in ONE_CENSUS else "mean")
        first = own if name in LINE_ONLY else line
        kernel = partial(
            death_distribution,
            method=name,
            variant=Variant(own, first, fit, growth_form, birthdays, seg_form, mean, growth_from),
            open_age=open_age,
            rule=ex if isinstance(ex, str) else "west",
            deaths_lag=lag,
            by_age=by_age,
        )
        return Job(kernel, given=given)

    counts = self._paired(by)
    if isinstance(method, str):
        return counts._run(job(method), by, errors)
    return counts._run_each(("method",), {(name,): job(name) for name in names}, by, errors)


def _check_use(methods: list[str], users: Sequence[str], **options: object) -> None:
    """Refuse options that none of the chosen methods would read."""
    given = [name for name, value in options.items() if value is not None]
    if given and not set(methods) & set(users):
        raise OldAgeError(
            f"{option(given[0])} has no use here. It is for {listing([repr(u) for u in users])}."
        )
