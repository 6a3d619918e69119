"""How often 95% intervals hold the truth, in percent, overall and in thirds by size."""

import numpy as np
import pandas as pd

from pandas_oldage._fitting import errors
from pandas_oldage._fitting.reference import redrawn
from pandas_oldage._methods.estimators.base import nested_plan
from pandas_oldage._methods.estimators.ex_bounds import spread_of, spread_table
from pandas_oldage._methods.estimators.situations import situation_of
from pandas_oldage._numerics.spread import bounds, reach
from tests.benchmarks.left_out import DATA, OPEN_AGES, Panel, scored_view
from tests.support import scored


def by_size(hit, size):
    third = pd.qcut(np.asarray(size), 3, labels=["small", "middle", "large"])
    shares = pd.Series(np.asarray(hit)).groupby(third, observed=True).mean()
    return {name: round(100 * v, 1) for name, v in {"all": np.mean(hit), **shares}.items()}


@np.errstate(all="ignore")
def _hits(panel, open_age):
    """The scored country is left out of the correction, and of the fit of its errors."""
    fits = {n: panel.without(n, "calibrated", open_age) for n, _ in panel.countries()}
    cases = pd.concat(
        table
        for n, blocks in panel.countries()
        for table in errors.cases(blocks, open_age, "calibrated", fits[n])
    )
    for country, blocks in panel.countries():
        kernel = nested_plan("calibrated", coefficients=fits[country]).kernel
        own = spread_table(errors.spreads(cases[cases.country_number != country]).to_dict())
        for name, view in DATA.items():
            for block in blocks if not view.rates else []:
                for deaths, source in {
                    "as observed": block,
                    "redrawn": redrawn(block, 1 + country),
                }.items():
                    pooled, known, wanted = scored_view(source, open_age, view)
                    result = kernel(pooled)
                    spread = spread_of(
                        own, open_age, situation_of(pooled, result.values), result.values
                    )
                    half = reach(spread, known["deaths"], 0.95)
                    lower, upper = bounds(result.values["ex"], spread.bias, half, half)
                    hit = (lower <= known["truth"]) & (known["truth"] <= upper)
                    found = {"hit": hit[wanted], "size": pooled.exposure[..., -1][wanted]}
                    yield pd.DataFrame(found).assign(data=name, deaths=deaths)


def table(frame):
    panel, rows = Panel(frame), {}
    for age in OPEN_AGES:
        for key, own in pd.concat(_hits(panel, age)).groupby(["deaths", "data"], sort=False):
            rows[age, *key] = by_size(own["hit"], own["size"])
    return pd.DataFrame(rows).T.sort_index(level=[0, 1], sort_remaining=False)


def curve_table(frame):
    """Observed rates to age 99 in cells with 2,000 deaths or more, whose own noise is small."""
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
