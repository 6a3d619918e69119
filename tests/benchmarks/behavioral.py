"""The figures of docs/validation/behavioral.md: python -m tests.benchmarks.behavioral"""

import time
import warnings

import numpy as np
import pandas as pd

import pandas_oldage as oa
from tests.behavioral.simulate import exaggerated, rates_alone
from tests.support import SHARED

KEYS = ["country", "year", "sex"]
PATTERNS = [(75, 0.065, 13.9), (63, 0.009, 21), (70, 0.1, 10), (80, 0.045, 8), (68, 0.213, 5.4)]


def large(panel, years):
    """The populations with over 100,000 deaths in the year."""
    table = panel[panel.year.isin(years)].sort_values([*KEYS, "age"])
    return table[table.groupby(KEYS).deaths.transform("sum") > 1e5].reset_index(drop=True)


def errors_above_90(mx, truth):
    """Each population's RMSE of log rates at ages 90 to 109, in cells with 50 deaths or more."""
    scored = truth.age.between(90, 109) & (truth.deaths >= 50)
    squares = np.log(mx[scored] / (truth.deaths / truth.exposure)[scored]) ** 2
    return squares.groupby([truth[key] for key in KEYS]).mean() ** 0.5


def error_left(result, truth):
    """The corrected error over the uncorrected. A failure counts as no correction."""
    after = errors_above_90(result.mx.fillna(result.mx_observed), truth)
    before = errors_above_90(result.mx_observed, truth)
    return after / before, np.sqrt((after**2).mean() / (before**2).mean())


def main():
    warnings.simplefilter("ignore", oa.OldAgeWarning)
    panel = pd.read_csv(SHARED / "data" / "hmd_panel.csv.gz")
    truth = large(panel, [1995, 2010, 2019])
    as_they_are = panel[panel.year.isin(range(1990, 2021, 5))]
    for law in ("kannisto", "gompertz"):
        for form, prepare in (("counts", lambda table: table), ("rates", rates_alone)):
            start = time.process_time()
            result = prepare(as_they_are).oldage.behavioral(law=law).query("age == 60")
            print(
                f"{law}, {form}: {len(result)} populations in {time.process_time() - start:.0f} s"
            )
            print("  as they are:", result.finding.value_counts().to_dict())
            sweden = prepare(panel.query("country == 'SWE' and year >= 1990"))
            result = sweden.oldage.behavioral(law=law).query("age == 60")
            print(
                f"  Sweden: {result.finding.value_counts().to_dict()}, {result.evidence.max():.0f}"
            )
            for pattern in PATTERNS:
                result = prepare(exaggerated(truth, *pattern)).oldage.behavioral(law=law)
                each, pooled = error_left(result, truth)
                found = result.query("age == 60")
                miss = (found.onset_age - pattern[0]).abs()
                print(
                    f"  {pattern}: found {(found.share > 0).sum()}/{len(found)}, error left "
                    f"{pooled:.2f}, halved {(each <= 0.5).sum()}, worse {(each > 1.001).sum()}, "
                    f"onset within 5 years {(miss <= 5).sum()}/{miss.count()}"
                )


if __name__ == "__main__":
    main()
