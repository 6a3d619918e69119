"""Towns simulated from the panel, to score `correct(borrow=...)`."""

from itertools import product

import numpy as np
import pandas as pd

from tests.correct.exact import stable
from tests.support import rmse

PLACES = [("SWE", 2019), ("JPN", 2000), ("ESP", 1990), ("CZE", 2010), ("CAN", 2015), ("FIN", 1980)]
COMPLETENESS = {"alike": (0.75, 0.75), "unlike": (0.4, 1.0)}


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


def between_censuses(people, completeness, random, gap=10, growth=0.02):
    """Regions with two censuses and a `completeness` for each, and their true e60.

    Their mortality differs by 10%. Chance moves the deaths, and the second census with them.
    """
    tables, truths = [], []
    for region, share in enumerate(completeness):
        table, ex = stable(np.exp(random.normal(0.3, 0.1)), growth)
        table = table.oldage.collapse(open_age=85, width=5)
        deaths, exposure = (
            table[["deaths", "exposure"]].to_numpy().T * people / table.exposure.sum()
        )
        change = np.exp(growth * gap / 2)
        deaths *= gap * np.sinh(np.log(change)) / np.log(change)
        died = random.poisson(deaths)
        counts = {
            "pop1": exposure / change,
            "pop2": (exposure * change - (died - deaths)).clip(1),
            "deaths_total": random.binomial(died, share),
        }
        tables.append(table[["sex", "age"]].assign(region=region, **counts))
        truths.append(ex[60])
    counts = pd.concat(tables, ignore_index=True)
    return counts.assign(date1=2000, date2=2000 + gap), np.array(truths)


def unequal_registers(seed=0, sets=6):
    """The error of e60 in sets of 30 regions whose completeness is alike, or far from it."""
    random, found = np.random.default_rng(seed), {}
    for people, (kind, limits) in product((10_000, 100_000), COMPLETENESS.items()):
        cases = [between_censuses(people, random.uniform(*limits, 30), random) for _ in range(sets)]
        truth = np.concatenate([ex for _, ex in cases])
        for name, borrow in (("borrowing", "region"), ("each alone", None)):
            tables = (counts.oldage.correct(borrow=borrow, errors="ignore") for counts, _ in cases)
            rows = pd.concat(tables).query("age == 60")
            found[people, kind, name] = {
                "e60": rmse((rows.ex - truth).dropna()),
                "cover60": ((rows.ex_lower < truth) & (truth < rows.ex_upper)).mean(),
            }
    return pd.DataFrame(found).T
