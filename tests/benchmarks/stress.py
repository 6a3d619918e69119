"""RMSE of e(75) for `calibrated` and its base method, on data unlike those of the fit."""

from itertools import product

import numpy as np
import pandas as pd

import pandas_oldage as oa
from tests.support import rmse

OPEN_AGE = 75
DATA = ["One date", "One date and a growth rate", "Two dates ten years apart", "Annual"]


def truth_of(table):
    found = table.oldage.backtest(open_ages=OPEN_AGE, methods="classical", errors="ignore")
    return found[["country", "year", "sex", "truth"]]


def estimates(table, data, **options):
    """`calibrated` for each date, by a user who has only that kind of data."""
    table = table.query("age >= 55").oldage.collapse(open_age=OPEN_AGE)
    if data == "One date and a growth rate":
        growth = table.oldage.horiuchi_coale(errors="ignore").query("growth_span == 10")
        options["growth_rate"] = growth[["country", "year", "sex", "growth_rate"]]
    if data == "Two dates ten years apart":
        table = pd.concat([table.assign(run=table.year + 10), table.assign(run=table.year)])
    else:
        table = table.assign(run=0 if data == "Annual" else table.year)
    found = table.oldage.calibrated(by=["country", "run"], errors="ignore", **options)
    wanted = ["one_date", "growth", "years_5", "annual"][DATA.index(data)]
    return found[found.situation.str.startswith(wanted)]


GROWING = {
    "stable": {},
    "with waves": {"waves": 0.08},
    "mortality falling": {"decline": 0.012},
    "with waves, mortality falling": {"waves": 0.08, "decline": 0.012},
}


def growing(waves=0.0, decline=0.0):
    """Cohorts that grow 4% a year, from low to very high mortality, seen for the last 25 years."""
    random, parts = np.random.default_rng(0), []
    ages, time = np.arange(50, 111), np.arange(-70, 25)
    for level, slope in product((0.05, 0.08, 0.12, 0.17, 0.24), (0.08, 0.095, 0.11)):
        odds = level * np.exp(slope * (ages - 80) - decline * time[:, None].clip(-40))
        rates = 0.002 + odds / (1 + odds)
        cycle = np.sin(2 * np.pi * (time / random.uniform(20, 35) + random.uniform()))
        exposure = np.zeros(rates.shape)
        exposure[:, 0] = 1e5 * np.exp(0.04 * time + waves * cycle)
        for t in range(1, time.size):
            exposure[t, 1:] = exposure[t - 1, :-1] * np.exp(-(rates[t - 1, :-1] + rates[t, 1:]) / 2)
        counts = {"deaths": random.poisson(exposure * rates), "exposure": exposure}
        index = pd.MultiIndex.from_product([range(2000, 2025), ages], names=["year", "age"])
        part = pd.DataFrame({name: values[-25:].ravel() for name, values in counts.items()}, index)
        parts.append(part.reset_index().assign(country=f"{level} {slope}", sex="total"))
    return pd.concat(parts)


def scenarios(panel):
    """Each one's name, reported table, true table, and options."""
    recent, early = panel.query("year >= 1950"), panel.query("year < 1950")
    later_fit = oa.refit.calibrated(recent, open_ages=OPEN_AGE)
    yield "Before 1950, left out of the fit", early, early, {"coefficients": later_fit}
    for name, options in GROWING.items():
        yield f"Growing 4% a year, {name}", growing(**options), growing(**options), {}
    yield "Heaping", recent.oldage.misreport(oa.patterns.Heaping(share=0.3)), recent, {}
    yield "Deaths 10% under-registered", recent.assign(deaths=recent.deaths * 0.9), recent, {}


def scores(reported, true, data, **options):
    found = (
        estimates(reported, data, **options).merge(truth_of(true)).dropna(subset=["ex", "truth"])
    )
    return {
        "base": rmse(found.ex_base - found.truth),
        "calibrated": rmse(found.ex - found.truth),
        "in range": found.in_range.mean(),
    }


def table(panel):
    rows = {
        (name, data): scores(reported, true, data, **options)
        for name, reported, true, options in scenarios(panel.table)
        for data in DATA
    }
    return pd.DataFrame(rows).T
