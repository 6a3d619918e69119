"""How often `diagnose` finds exaggeration that 30 small regions share, alone and in a pool."""

import numpy as np
import pandas as pd

import pandas_oldage as oa
from tests.support import SHARED

PATTERNS = {
    "none": None,
    "20% from 75 by 8": oa.patterns.Exaggeration(onset_age=75, share=0.2, shift=8),
    "10% from 77 by 13": oa.patterns.Exaggeration(onset_age=77, share=0.1, shift=13),
}


def regions(table, people, pattern, seed=0, count=30):
    """Regions with `people` of each sex, whose mortality differs by about 10%."""
    rng = np.random.default_rng(seed)
    keys = [key for key in ("country", "year", "sex") if key in table]
    true = table.oldage.misreport(pattern).oldage.collapse(open_age=100)
    scale = people / true.groupby(keys).exposure.transform("sum")
    parts = []
    for region in range(count):
        exposure = rng.poisson(true.exposure * scale)
        rate = (true.deaths / true.exposure).fillna(0) * rng.lognormal(0, 0.1)
        parts.append(
            true.assign(region=region, exposure=exposure, deaths=rng.poisson(rate * exposure))
        )
    return pd.concat(parts, ignore_index=True)


def usual_rates(table):
    """The regression of `old_rates.COEFFICIENTS`: log rates from 85 on, on those at 60 to 79."""
    groups = table.oldage.collapse(width=5, open_age=100).set_index(["country", "year", "sex"])
    deaths, exposure = (groups.pivot(columns="age", values=name) for name in ("deaths", "exposure"))
    large = deaths[95] >= 100
    spans = [[60, 65], [70, 75], [85], [90], [95]]
    rates = np.log(
        [deaths[span][large].sum(axis=1) / exposure[span][large].sum(axis=1) for span in spans]
    ).T
    terms = np.c_[np.ones(len(rates)), rates[:, :2]]
    coefficients = np.linalg.lstsq(terms, rates[:, 2:], rcond=None)[0]
    return coefficients.T, (rates[:, 2:] - terms @ coefficients).std(axis=0)


def main():
    hmd, world = (
        pd.read_csv(SHARED / "data" / f"{name}_panel.csv.gz").query(
            "year >= 1970 and year % 10 == 0"
        )
        for name in ("hmd", "world")
    )
    print("Coefficients and residual sd:", *(part.round(3) for part in usual_rates(hmd)), sep="\n")
    for name, table in (("HMD", hmd), ("world", world)):
        found = table.assign(region=0).oldage.diagnose(borrow="region", errors="ignore")
        print(
            f"Undistorted {name} populations with a finding: {(found.suspect_from > 0).mean():.1%}"
        )
    panel = hmd.query("year == 2010")
    rows = {}
    for people in (2_500, 10_000, 25_000, 100_000):
        for name, pattern in PATTERNS.items():
            table = regions(panel, people, pattern).oldage.collapse(width=5)
            for how, borrow in (("alone", None), ("pooled", "region")):
                found = table.oldage.diagnose(borrow=borrow, errors="ignore")
                rows[how, "found", name, people] = (found.suspect_from > 0).mean()
                rows[how, "called sound", name, people] = (found.old_age_rates == "rise").mean()
    print((100 * pd.Series(rows)).unstack().round().to_string())


if __name__ == "__main__":
    main()
