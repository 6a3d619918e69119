"""RMSE of e(a) in years, with the scored country left out of every fit."""

from itertools import product

import numpy as np
import pandas as pd

from pandas_oldage._fitting.reference import joined
from pandas_oldage._methods.estimators.base import nested_plan
from tests.benchmarks.left_out import DATA, OPEN_AGES, scored_view
from tests.support import rmse, scored

OTHERS = {
    "One date": ["classical", "iterative_endogenous", "backward_projection", "regression"],
    "One date, five-year groups": ["backward_projection"],
    "One date and a growth rate": ["horiuchi_coale", "mitra", "combined", "iterative"],
    "Two dates ten years apart": ["cohort_component"],
    "Two dates, five-year groups": ["cohort_component"],
    "Annual, five-year groups": ["cohort_component"],
    "Annual, single ages": ["backward_projection", "cohort_component"],
}
WORLD_DATA = [
    "One date",
    "One date and a growth rate",
    "Two dates, five-year groups",
    "Annual, single ages",
]


def errors(panel, method, open_age, view):
    fitted = method in ("regression", "calibrated")
    found = []
    for fold, blocks in panel.folds() if fitted else [(None, joined(panel.blocks))]:
        kernel = nested_plan(method, coefficients=panel.without(fold, method, open_age)).kernel
        for block in blocks:
            pooled, known, wanted = scored_view(block, open_age, view)
            result = kernel(pooled)
            error = np.where(result.status == 0, result.values["ex"] - known["truth"], np.nan)
            # From rates alone, mortality that falls by chance cannot be told from bad data.
            found.append(error[wanted & ~(np.isnan(error) & view.rates)])
    return np.concatenate(found)


def table(panel):
    frame = panel.table
    rivals = scored(frame.oldage.backtest(methods=["gompertz", "kannisto"]), frame)
    rows = {
        ("One date", f"unconstrained {law}"): own.groupby("open_age").error.agg(rmse).to_dict()
        for law, own in rivals.groupby("method")
    }
    for name, view in DATA.items():
        for method in [*OTHERS.get(name, []), "calibrated"]:
            rows[name, method] = {a: rmse(errors(panel, method, a, view)) for a in OPEN_AGES}
    return pd.DataFrame(rows).T


def world_errors(panel, open_age, view, *, interval=False):
    for fold, blocks in panel.folds(world=True):
        fit = panel.without(fold, "calibrated", open_age)
        for block in blocks:
            pooled, known, wanted = scored_view(block, open_age, view)
            values = nested_plan("calibrated", coefficients=fit).kernel(pooled).values
            found = {
                "base": values["ex_base"] - known["truth"],
                "calibrated": values["ex"] - known["truth"],
                "in_range": values["in_range"],
            }
            if interval:
                lower, upper = panel.interval(fold, open_age, values, known["deaths"])
                found["coverage"] = (lower <= known["truth"]) & (known["truth"] <= upper)
            yield pd.DataFrame({name: column[wanted] for name, column in found.items()})


@np.errstate(all="ignore")
def world_table(panel):
    """`calibrated` and its base on the world panel, and the shares in range and in the interval."""
    rows = {}
    for name, age in product(WORLD_DATA, OPEN_AGES):
        cases = pd.concat(world_errors(panel, age, DATA[name], interval=True))
        rows[name, age] = {k: v.mean() if v.dtype == bool else rmse(v) for k, v in cases.items()}
    return pd.DataFrame(rows).T
