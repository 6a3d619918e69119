"""Two censuses and the deaths between them: the trial's clean cases, in five-year groups to 85+."""

import numpy as np
import pandas as pd

import pandas_oldage as oa
from pandas_oldage._labels.jobs.job import Text
from pandas_oldage._methods.estimators.situations import SITUATIONS
from tests.support import rmse

OPEN_AGES = (65, 75, 80)


def clean_cases(folder):
    """The result of `from_censuses`, and each case's country, sex and first date."""
    single = pd.read_csv(folder / "clean.csv.gz")
    single["age"] = (single.age // 5 * 5).clip(upper=85)
    grouped = single.groupby(["case", "sex", "date1", "date2", "age"], as_index=False).sum()
    cases = pd.read_csv(folder / "truth.csv").query("faults == 'clean'")
    return oa.from_censuses(grouped), cases[["case", "country", "sex", "date1"]]


def truth_of(cases, panels, open_age):
    """From the years lived between the two censuses, of which the first and last count half."""
    years = pd.concat(
        cases.assign(year=cases.date1.astype(int) + lag, weight=0.5 if lag in (0, 10) else 1.0)
        for lag in range(11)
    )
    rows = years.merge(pd.concat(panel[panel.age >= open_age] for panel in panels))
    counts = rows[["deaths", "exposure"]].mul(rows.weight, axis=0)
    counts = counts.groupby([rows.case, rows.sex, rows.age]).sum().reset_index()
    return counts.oldage.backtest(open_ages=open_age, methods="classical").set_index("case").truth


def _coded(texts, labels):
    return Text(texts.map(list(labels).index).to_numpy(), labels)


def _left_out(panel, counts, fold, open_age):
    """Estimates and bounds, with the fold left out of the correction and of its errors."""
    fit = panel.without(fold, "calibrated", open_age)
    found, one_date = (
        counts.oldage.calibrated(open_age=open_age, coefficients=own).set_index("case")
        for own in (fit, fit[~fit.model.str.endswith("censuses")])
    )
    values = {name: found[name].to_numpy() for name in ("ex", "correction_weight")}
    values["situation"] = _coded(found.situation, SITUATIONS)
    values["base"] = _coded(found.base, found.base.unique())
    deaths = counts[counts.age >= open_age].groupby("case").deaths.sum().to_numpy()
    lower, upper = panel.interval(fold, open_age, values, deaths)
    return found.assign(lower=lower, upper=upper, one_date=one_date.ex)


@np.errstate(all="ignore")
def table(panel, folder):
    (counts, cases), rows = clean_cases(folder), {}
    folds = cases.groupby(panel.fold_of(cases.country)).case
    for age in OPEN_AGES:
        found = pd.concat(_left_out(panel, counts[counts.case.isin(c)], f, age) for f, c in folds)
        truth = truth_of(cases, [panel.table, panel.world_table], age).loc[found.index]
        rows[age] = {
            "As one date with a growth rate": rmse((found.one_date - truth).dropna()),
            "cohort_component": rmse((found.ex_base - truth).dropna()),
            "calibrated": rmse((found.ex - truth).dropna()),
            "Failed": found.ex.isna().sum(),
            "Coverage": 100 * truth.between(found.lower, found.upper).mean(),
        }
    return pd.DataFrame(rows)
