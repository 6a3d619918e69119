"""What the report says about each population, as numbers and tables."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from .._accessors import FrameAccessor
from .._errors import OldAgeError, listing, warn
from .._files.join import keys_of
from .._labels.frames.keys import canonical_keys
from .._labels.parsing.columns import COUNTS
from .._methods.estimators.base import ESTIMATORS, options_of
from .._methods.options import check_interval, check_open_age
from .._numerics.closed_forms import AGES
from .corrected import corrected_table, doubt_about

MAX_POPULATIONS = 12
_WIDE_SPREAD = 1.2
_NO_RATES = "The table has no death rates. A life table needs deaths and a population, or rates."


@dataclass(frozen=True)
class Settings:
    open_age: int | None = None
    method: str = "auto"
    curve: str = "kannisto"
    growth_rate: Any = None
    interval: float = 0.95

    def __post_init__(self) -> None:
        check_open_age(self.open_age)
        check_interval(self.interval)

    def offered(self, method: str, open_age: int) -> dict[str, Any]:
        """The options that this estimator takes. Intervals exist at the usual open ages only."""
        options: dict[str, Any] = (
            {"interval": self.interval} if AGES[0] <= open_age <= AGES[-1] else {}
        )
        if self.growth_rate is not None and "growth_rate" in options_of(method):
            options["growth_rate"] = self.growth_rate
        return options


@dataclass
class Study:
    """One population. What could not be worked out is None, or has its reason."""

    keys: dict[Hashable, Any]
    rows: pd.DataFrame
    diagnosis: dict[Hashable, Any] = field(default_factory=dict)
    behavioral: dict[Hashable, Any] = field(default_factory=dict)
    """What that model finds in a table that passed `diagnose`."""
    heaping: list[dict[Hashable, Any]] = field(default_factory=list)
    open_age: int = 0
    estimates: dict[str, dict[Hashable, Any]] = field(default_factory=dict)
    """Each estimator's row. One that the table does not allow has only a `status`."""
    series: pd.DataFrame | None = None
    """The estimates at all dates, by the classical and the chosen method."""
    reported: pd.DataFrame | None = None
    """The life table that believes every age."""
    table: pd.DataFrame | None = None
    failure: str = ""

    @property
    def has_counts(self) -> bool:
        return set(COUNTS) <= set(self.rows)

    @property
    def has_rates(self) -> bool:
        return self.has_counts or bool({"mx", "qx", "lx"} & set(self.rows))

    @property
    def is_advised(self) -> bool:
        return bool(self.diagnosis.get("advised_open_age") == self.open_age)

    @property
    def doubts(self) -> list[str]:
        """Reasons to distrust the life table."""
        if self.table is None:
            return []
        doubts = [doubt_about(self.table)]
        # The classical estimate is known to be biased, so it says nothing of the others.
        good = [row for name, row in self.estimates.items() if name != "classical"]
        values = [row["ex"] for row in good if row["status"] == "ok"]
        if values and max(values) > _WIDE_SPREAD * min(values):
            doubts.append(
                f"The corrected methods disagree widely, from {min(values):.1f} to "
                f"{max(values):.1f} years. The data do not meet what some of them assume."
            )
        if self.diagnosis.get("suspect") and self.open_age > self.diagnosis["advised_open_age"]:
            doubts.append("The open age is above the advised one, so misreported ages are used.")
        if self.behavioral.get("share", 0) > 0:
            onset, shift = self.behavioral["onset_age"], self.behavioral["shift"]
            if not onset >= self.open_age:
                start = "an unclear age" if np.isnan(onset) else f"age {onset:.0f}"
                doubts.append(
                    "The behavioral model, a finer test, suggests that "
                    f"{100 * self.behavioral['share']:.2g}% add {shift:.0f} years from {start} on. "
                    "An open age above that uses exaggerated ages."
                )
        if "cohort" in self.keys and self.table["method"].iloc[0] != "classical":
            doubts.append("This is a cohort, which does not grow. Only 'classical' suits it.")
        return list(filter(None, doubts))

    def own(self, result: pd.DataFrame) -> pd.DataFrame:
        """This population's rows of a result for its whole series."""
        if "year" not in self.keys:
            return result
        year = self.keys["year"]
        return result[result["year"].isna() if pd.isna(year) else result["year"] == year]


def analyse(table: pd.DataFrame, selected: pd.DataFrame, settings: Settings) -> list[Study]:
    """Study the selected populations of a tidy table. Its other dates serve as history."""
    names = keys_of(table)
    if "status" in table:
        raise OldAgeError("This file is a result. A report needs the data that it was made from.")
    if not names:
        return [_study({}, table, table, settings)]
    number = table.groupby(names, sort=False, dropna=False, observed=True).ngroup().to_numpy()
    populations = table[names].drop_duplicates().reset_index(drop=True)
    keys = canonical_keys({name: populations[name] for name in names}, len(populations))
    marked = populations.merge(selected[names].drop_duplicates(), "left", indicator="_selected")
    shown = _at_most_a_page(populations, keys.year, marked["_selected"].to_numpy() == "both")
    studies = []
    for i in tqdm(shown, "Report", unit=" populations", delay=1, disable=None, leave=False):
        series = table[keys.series[number] == keys.series[i]]
        labels = populations.iloc[[i]].to_dict("records")[0]
        studies.append(_study(labels, table[number == i], series, settings))
    return studies


def _at_most_a_page(populations: pd.DataFrame, year: Any, wanted: Any) -> list[int]:
    total = int(wanted.sum())
    if total > MAX_POPULATIONS and np.isfinite(year[wanted]).any():
        wanted = wanted & (year == np.nanmax(year[wanted]))
    if wanted.sum() > MAX_POPULATIONS:
        sizes = populations[wanted].nunique(dropna=False)
        name = sizes.idxmax()
        values = populations.loc[wanted, name].unique().tolist()
        raise OldAgeError(
            f"A report shows up to {MAX_POPULATIONS} populations, and there are {total:,}. Choose "
            f"some with --select, as in --select '{name}={values[0]}'. There are {listing(values)}."
        )
    if wanted.sum() < total:
        warn(
            f"Of {total:,} populations, the report shows the {wanted.sum()} of the latest date. "
            "Choose others with --select."
        )
    return np.flatnonzero(wanted).tolist()


def _row(make: Callable[[], pd.DataFrame]) -> dict[Hashable, Any]:
    """A result's one row, or the reason that there is none."""
    try:
        return make().to_dict("records")[0]
    except OldAgeError as error:
        return {"status": str(error)}


def _study(
    keys: dict[Hashable, Any], rows: pd.DataFrame, series: pd.DataFrame, settings: Settings
) -> Study:
    study, by = Study(keys, rows), list(keys)
    alone = FrameAccessor(rows)
    study.diagnosis = _row(lambda: alone.diagnose(by=by, errors="ignore"))
    for count in ("exposure", "deaths"):
        if count in rows:
            found = _row(lambda: alone.heaping(of=count, by=by, errors="ignore"))  # noqa: B023
            study.heaping += [found] if "whipple" in found else []
    if not study.has_rates:
        study.failure = _NO_RATES
        return study

    if study.has_counts and not study.diagnosis.get("suspect"):
        study.behavioral = _row(lambda: alone.behavioral(by=by, errors="ignore"))
    advised = study.diagnosis.get("advised_open_age", np.nan)
    # Rates cannot be pooled, so a lower open age would discard the open group's for no reason.
    sound_rates = not (study.has_counts or study.diagnosis.get("suspect")) and rows["open"].any()
    keep_own = np.isnan(advised) or sound_rates
    default = rows["age"].max() if keep_own else advised
    study.open_age = int(default if settings.open_age is None else settings.open_age)
    if "year" in keys:
        # A date with other age groups cannot be pooled at this age, and is no use as history.
        usable = series["year"][series["age"] == study.open_age]
        series = series[series["year"].isin([*usable, keys["year"]])]
    history = FrameAccessor(series)
    shared: dict[str, Any] = {"open_age": study.open_age, "by": by}

    results = {}
    for name in ESTIMATORS:
        try:
            options = shared | settings.offered(name, study.open_age)
            results[name] = history.life_expectancy(name, errors="ignore", **options)
            study.estimates[name] = study.own(results[name]).to_dict("records")[0]
        except OldAgeError as error:
            study.estimates[name] = {"status": str(error)}
    if settings.method in results and len(results[settings.method]) > 1:
        drawn = {name: results[name] for name in ("classical", settings.method) if name in results}
        study.series = pd.concat(
            [result.assign(method=name) for name, result in drawn.items()], ignore_index=True
        )

    try:
        reported = alone.life_table(by=by, errors="ignore")
        study.reported = reported if (reported["status"] == "ok").all() else None
    except OldAgeError:  # A table that ends in a closed group has none.
        study.reported = None
    try:
        options = shared | settings.offered(settings.method, study.open_age)
        table = study.own(
            corrected_table(history, curve=settings.curve, ex=settings.method, **options)
        )
    except OldAgeError as error:
        study.failure = str(error)
        return study
    if (status := table["status"].iloc[0]) == "ok":
        study.table = table
    else:
        study.failure = f"{status[:1].upper()}{status[1:]}."
    return study
