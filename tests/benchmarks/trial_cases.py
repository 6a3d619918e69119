"""The cases of the field trial, and new ones with the same faults for other gaps.

This follows the trial's own description, and shares no code with the examples that `correct` is
fitted on.
"""

import numpy as np
import pandas as pd

import pandas_oldage as oa

AGES = np.arange(111)
ROWS = [
    ("all", "auto"),
    ("coverage", "auto"),
    ("clean", "auto"),
    ("ages", 1.0),
    ("clean", 1.0),
]
"""The faults, and the option `completeness`, of each row of the trial."""
COUNTS = ["pop1", "pop2", "deaths"]


def read(data, faults):
    """A file of the trial, and its truth by case."""
    truth = pd.read_csv(data / "trial" / "truth.csv").query("faults == @faults").set_index("case")
    return pd.read_csv(data / "trial" / f"{faults}.csv.gz"), truth


def grouped(cases, open_age=85, width=5):
    ages = (cases.age // width * width).clip(upper=open_age)
    return cases.groupby(["case", "sex", "date1", "date2", ages])[COUNTS].sum().reset_index()


def two_censuses(cases):
    return oa.from_censuses(cases, deaths_are="yearly")


def one_date(cases):
    """The mean of the censuses, as if it were a mid-period population."""
    return cases[["case", "sex", "age", "deaths"]].assign(exposure=np.sqrt(cases.pop1 * cases.pop2))


def _moves(random):
    """The share who misstate by true age, and the matrix of where they go."""
    error = AGES - AGES[:, None]
    kind = random.choice(["step", "ramp", "both_ways"])
    if kind == "step":
        share = random.uniform(0.03, 0.2) * (random.integers(60, 80) <= AGES)
        to = 1.0 * (error == random.integers(5, 13))
    elif kind == "ramp":
        share = np.interp(AGES, [random.uniform(40, 65), 95], [0, random.uniform(0.1, 0.5)])
        to = np.exp(-np.abs(error) / random.uniform(2, 6)) * (error > 0) * (error <= 15)
    else:
        share, up = (
            np.interp(AGES, [15, 85], [0, random.uniform(0.2, 0.55)]),
            random.uniform(0.4, 0.75),
        )
        to = np.exp(-np.abs(error) / random.uniform(2, 5)) * (np.abs(error) <= 15)
        to *= up * (error > 0) + (1 - up) * (error < 0)
    to += 1e-12 * (error == 0)
    return share, to / to.sum(axis=1, keepdims=True)


def _misstated(random, counts):
    strength = np.array([[1], [random.uniform(0.7, 1)], [random.uniform(0.6, 1.3)]])
    rounded = sum(w * np.eye(111)[(AGES + n // 2) // n * n] for n, w in ((5, 0.6), (10, 0.4)))
    heaping = random.uniform(0.05, 0.4) * (random.random() < 0.5) * np.minimum(AGES / 50, 1)
    for share, to in (_moves(random), (heaping, rounded)):
        leaving = counts * share * strength
        counts = counts - leaving + leaving @ to
    return counts


def _incomplete(random, counts):
    extra = [np.exp(-AGES / 5), np.exp(-(((AGES - 27) / 11) ** 2))]
    censuses = [1 - random.uniform(0, 0.06) - random.uniform(0, 0.06, 2) @ extra for _ in range(2)]
    missing = random.uniform(0, 0.4) * (1 + random.uniform(-0.3, 0.3) * (AGES - 60) / 40)
    return counts * np.array([*censuses, 1 - missing])


def with_gap(panels, truth, faults, gap, seed=0):
    """The trial's populations from the same first dates, with the second census `gap` years on."""
    random, tables, rows = np.random.default_rng(seed), [], {}
    wide = panels.pivot(index=["country", "sex", "year"], columns="age").sort_index()
    for case, row in truth.iterrows():
        years = wide.loc[row.country, row.sex].reindex(
            range(int(row.date1), int(row.date1) + gap + 1)
        )
        if years.isna().any(axis=None):
            continue
        deaths, exposure = (
            years[n].rolling(2).mean().mean().to_numpy() for n in ("deaths", "exposure")
        )
        counts = np.stack([*years["exposure"].to_numpy()[[0, -1]], deaths])
        if faults in ("coverage", "all"):
            counts = _incomplete(random, counts)
        if faults in ("ages", "all"):
            counts = _misstated(random, counts)
        keys = {"case": case, "sex": row.sex, "date1": row.date1, "date2": row.date1 + gap}
        tables.append(pd.DataFrame(keys | {"age": AGES} | dict(zip(COUNTS, counts, strict=True))))
        rows[case] = pd.DataFrame(
            {"case": case, "age": AGES, "deaths": deaths, "exposure": exposure}
        )
    true = pd.concat(rows).reset_index(drop=True).oldage.life_table(errors="ignore")
    ex = true.pivot(index="case", columns="age", values="ex")
    return pd.concat(tables, ignore_index=True), truth.loc[list(rows)].assign(
        e60=ex[60], e80=ex[80]
    )
