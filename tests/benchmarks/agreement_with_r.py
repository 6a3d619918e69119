"""The largest differences between Python and R, for docs/validation/r.md.

Run `python -m tests.benchmarks.agreement_with_r`. It needs R and the panels in ../shared.
"""

import pandas as pd

import pandas_oldage as oa
from tests.support import SHARED

WORLD_COUNTRIES = 3


def sample():
    """Sweden, Japan and the first countries of the world panel, by sex and year, 1990 to 2014."""
    hmd, world = (pd.read_csv(SHARED / "data" / f"{n}_panel.csv.gz") for n in ("hmd", "world"))
    chosen = ["SWE", "JPN", *sorted(world.country.unique())[:WORLD_COUNTRIES]]
    both = pd.concat([hmd, world])
    return both[both.country.isin(chosen) & both.year.between(1990, 2014)]


def checks(single):
    """For each row of the table: the method, the data in words, the data, and the options."""
    grouped = single.oldage.collapse(open_age=95, width=5)
    fifth_years = single.query("year % 5 == 0")
    censuses = oa.from_censuses(
        grouped.query("year in (1991, 2001, 2011)").drop(columns="deaths"),
        deaths=grouped.drop(columns="exposure"),
    )
    yield "auto", "single ages, open age 75", single, {"open_age": 75}
    yield "calibrated", "five-year groups, open age 85", grouped, {"open_age": 85}
    yield "auto", "two censuses, open age 65", censuses, {"open_age": 65}
    yield "regression", "single ages, open age 75", single, {"open_age": 75}
    yield "constrained_kannisto", "every fifth year, no open age given", fifth_years, {}
    yield "constrained_flexible", "every fifth year, open age 65", fifth_years, {"open_age": 65}
    yield "correct", "single ages", single, {}
    yield "correct", "two censuses", censuses, {}
    for method in ("ggb", "seg", "seg_delta", "ggb_seg", "brass", "preston_coale"):
        yield method, "two censuses", censuses, {}
    yield "heaping", "every fifth year", fifth_years, {}


def main():
    print("| Method | Data | Values compared | Largest difference | Disagreements |")
    print("|---|---|--:|--:|--:|")
    for method, words, table, options in checks(sample()):
        check = table.oldage.cross_check(method, errors="ignore", **options)
        largest = check.difference[check.compared].abs().max()
        figures = f"{check.compared.sum():,} | {largest:.0e} | {(~check.agree).sum()}"
        print(f"| `{method}` | {words} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
