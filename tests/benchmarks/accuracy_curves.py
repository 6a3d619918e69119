"""RMSE of log rates from the open age to 99, in cells with 50 deaths or more."""

import numpy as np
import pandas as pd

from pandas_oldage._fitting import shapes
from pandas_oldage._fitting.reference import View, above
from pandas_oldage._methods.estimators.base import plan
from pandas_oldage._methods.inputs import anchor_of
from pandas_oldage._methods.rates.flexible import corrections, learned_offset
from pandas_oldage._numerics.curve import constrain, steps_from
from pandas_oldage._numerics.laws import Kannisto
from tests.benchmarks.left_out import OPEN_AGES, scored_view
from tests.support import log_rate_errors, rmse


@np.errstate(all="ignore")
def flexible_errors(panel, open_age):
    """With the scored country left out of the fit of the shape."""
    cases, size, found = shapes.cases(panel.blocks, open_age), 100 - open_age, []
    for country, blocks in panel.countries():
        fitted = corrections(
            shapes.coefficients({open_age: cases[cases.country_number != country]})
        )
        for block in blocks:
            pooled, _, wanted = scored_view(block, open_age, View())
            ex, anchor = plan("cohort_component").kernel(pooled).values["ex"], anchor_of(pooled)
            steps = steps_from(anchor, open_age)
            offset = learned_offset(pooled, anchor, steps, ex, fitted)[0]
            mx = constrain(Kannisto, anchor.rate, steps, ex, offset).mx[..., :size]
            deaths, exposure = (counts[..., :size] for counts in above(block, open_age))
            found.append(np.log(mx * exposure / deaths)[wanted[..., None] & (deaths >= 50)])
    return pd.Series(np.concatenate(found)).dropna()


def table(panel):
    frame = panel.table
    old, rows = frame.query("age >= 40").oldage, {}
    for age in OPEN_AGES:
        ex = old.cohort_component(open_age=age)
        curves = {
            "extrapolate": old.extrapolate(open_age=age),
            "constrained_gompertz": old.constrained_gompertz(open_age=age, ex=ex),
            "constrained_kannisto, observed anchor": old.constrained_kannisto(
                open_age=age, ex=ex, anchor="observed"
            ),
            "constrained_kannisto": old.constrained_kannisto(open_age=age, ex=ex),
        }
        rows[age] = {name: rmse(log_rate_errors(r, frame).dropna()) for name, r in curves.items()}
        rows[age]["constrained_flexible"] = rmse(flexible_errors(panel, age))
    return pd.DataFrame(rows)
