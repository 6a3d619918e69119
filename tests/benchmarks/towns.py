"""Towns simulated from the panel, to score `correct(borrow=...)`."""

import numpy as np
import pandas as pd

from tests.support import rmse

PLACES = [("SWE", 2019), ("JPN", 2000), ("ESP", 1990), ("CZE", 2010), ("CAN", 2015), ("FIN", 1980)]


def simulate(counts, people, random, towns=30):
    """One year's counts of towns with `people` each, and their true e65.

    Their mortality differs by 10%: mostly in level, and a little in slope.
    """
    tables, truths = [], []
    for town in range(towns):
        level, slope = random.normal(0, [0.1, 0.02])
        mx = ((counts.deaths + 0.01) / (counts.exposure + 0.02)) * np.exp(
            level + slope * (counts.age - 70) / 20
        )
        exposure = random.poisson(counts.exposure * people / counts.exposure.sum()).astype(float)
        keys = counts[["sex", "age"]].assign(town=town)
        tables.append(keys.assign(deaths=random.poisson(exposure * mx), exposure=exposure))
        truths.append(keys.assign(mx=mx.clip(upper=1)))
    truth = pd.concat(truths).oldage.life_table(errors="ignore").query("age == 65")
    return pd.concat(tables, ignore_index=True), truth.set_index(["town", "sex"]).ex


def table(panel, seed=0):
    random, found = np.random.default_rng(seed), {}
    for people in (5_000, 200_000):
        results = {"borrowing": [], "each alone": []}
        for country, year in PLACES * 2:
            counts = panel[(panel.country == country) & (panel.year == year)]
            towns, truth = simulate(counts, people, random)
            for name, borrow in zip(results, ("town", None), strict=True):
                rows = towns.oldage.correct(borrow=borrow, errors="ignore").query("age == 65")
                results[name].append(rows.set_index(["town", "sex"]).assign(truth=truth))
        for name, parts in results.items():
            rows = pd.concat(parts)
            known = rows.dropna(subset="ex")
            found[people, name] = {
                "tables": len(known) / len(rows),
                "e65": rmse(known.ex - known.truth),
                "cover65": known.truth.between(known.ex_lower, known.ex_upper).mean(),
            }
    return pd.DataFrame(found).T
