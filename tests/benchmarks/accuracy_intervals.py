"""How often 95% intervals hold the truth, in percent, overall and in thirds by size."""

import numpy as np
import pandas as pd

from pandas_oldage._fitting.reference import redrawn
from pandas_oldage._methods.estimators.base import nested_plan
from tests.benchmarks.left_out import DATA, OPEN_AGES, scored_view
from tests.support import scored


def by_size(hit, size):
    third = pd.qcut(np.asarray(size), 3, labels=["small", "middle", "large"])
    shares = pd.Series(np.asarray(hit)).groupby(third, observed=True).mean()
    return {name: round(100 * v, 1) for name, v in {"all": np.mean(hit), **shares}.items()}


@np.errstate(all="ignore")
def _hits(panel, open_age):
    """The scored country is left out of the correction, and of the fit of its errors."""
    for fold, blocks in panel.folds():
        fit = panel.without(fold, "calibrated", open_age)
        kernel = nested_plan("calibrated", coefficients=fit).kernel
        for name, view in DATA.items():
            for block in blocks if not view.rates else []:
                for deaths, source in {
                    "as observed": block,
                    "redrawn": redrawn(block, 1 + fold),
                }.items():
                    pooled, known, wanted = scored_view(source, open_age, view)
                    values = kernel(pooled).values
                    lower, upper = panel.interval(fold, open_age, values, known["deaths"])
                    hit = (lower <= known["truth"]) & (known["truth"] <= upper)
                    found = {"hit": hit[wanted], "size": pooled.exposure[..., -1][wanted]}
                    yield pd.DataFrame(found).assign(data=name, deaths=deaths)


def table(panel):
    rows = {}
    for age in OPEN_AGES:
        for key, own in pd.concat(_hits(panel, age)).groupby(["deaths", "data"], sort=False):
            rows[age, *key] = by_size(own["hit"], own["size"])
    return pd.DataFrame(rows).T.sort_index(level=[0, 1], sort_remaining=False)


def curve_table(panel):
    """Observed rates to age 99 in cells with 2,000 deaths or more, whose own noise is small."""
    frame = panel.table
    old, rows = frame.query("age >= 40"), {}
    cells = old.query("deaths >= 2000 and age < 100")
    for age in OPEN_AGES:
        for name in (
            "extrapolate",
            "constrained_gompertz",
            "constrained_kannisto",
            "constrained_flexible",
        ):
            rates = getattr(old.oldage, name)(open_age=age, interval=0.95).query("extrapolated")
            found = scored(rates, frame).merge(cells)
            hit = (found.deaths / found.exposure).between(found.mx_lower, found.mx_upper)
            rows.setdefault(name, {})[age] = round(100 * hit.mean(), 1)
    return pd.DataFrame(rows).T
