"""The figures of docs/validation/completeness.md: python -m tests.benchmarks.completeness"""

import warnings
from functools import partial

import numpy as np
import pandas as pd

import pandas_oldage as oa
from tests.benchmarks.measure import seconds
from tests.completeness import real
from tests.completeness.simulate import two_censuses
from tests.support import SHARED, rmse

METHODS = ["ggb", "seg", "seg_delta", "ggb_seg"]
DDM_SECONDS = 0.155  # For one population. The package is not needed to run this.
POPULATIONS = 10_000


def show(title, table):
    print(f"\n{title}\n{table.round(3).to_string()}")


def exact():
    faults = {"completeness": 0.7, "first": 0.94, "second": 0.98, "waves": 0.1}
    migrating = two_censuses(**faults, migration=0.01)
    cases = {
        "closed": two_censuses(**faults),
        "migrants given": migrating,
        "migrants not given": migrating.drop(columns="migrants"),
    }
    found = pd.concat(
        {n: oa.from_censuses(t).oldage.completeness(METHODS) for n, t in cases.items()}
    )
    found = found.droplevel(1).set_index("method", append=True)[["completeness", "census_ratio"]]
    show(f"Exact: {0.7 / np.sqrt(0.94 * 0.98):.3f} and {0.94 / 0.98:.3f}", found.unstack())


def trial():
    folder = SHARED / "data" / "trial"
    truth = pd.read_csv(folder / "truth.csv").set_index(["faults", "case"]).completeness
    rows = {}
    for faults in ("clean", "coverage", "ages", "all"):
        counts = oa.from_censuses(pd.read_csv(folder / f"{faults}.csv.gz"))
        found = counts.oldage.completeness(METHODS, open_age=85)
        found["error"] = np.log(found.completeness / found.case.map(truth[faults]))
        usual = found.query("method == 'ggb_seg'")
        doubted = usual.caution != ""
        rows[faults] = found.groupby("method").error.agg(rmse).to_dict() | {
            "cautioned": doubted.mean(),
            "with caution": rmse(usual.error[doubted]),
            "without": rmse(usual.error[~doubted]),
        }
    show("The trial: RMSE of log completeness", pd.DataFrame(rows).T)


def national(counts):
    """The sum of the regions' censuses and deaths."""
    change = np.exp(counts.growth_rate * counts.growth_span / 2)
    table = counts.assign(pop1=counts.exposure / change, pop2=counts.exposure * change)
    table["date1"], table["date2"] = (table.year + s * table.growth_span / 2 for s in (-1, 1))
    keys = ["date1", "date2", "sex", "age", "open"]
    return oa.from_censuses(table.groupby(keys)[["pop1", "pop2", "deaths"]].sum().reset_index())


def implied_by_the_un(counts, panel):
    """The registered deaths from age 30 on, over those at the UN's rates for the same years."""
    rows = {}
    for (year, sex), own in counts.query("age >= 30").groupby(["year", "sex"]):
        years = panel[(panel.sex == sex) & ((panel.year - year).abs() <= own.growth_span.max() / 2)]
        group = pd.cut(years.age, [*own.age, np.inf], right=False)
        sums = years.groupby(group, observed=True)[["deaths", "exposure"]].sum()
        rows[year, sex] = own.deaths.sum() / (own.exposure @ (sums.deaths / sums.exposure).values)
    return pd.Series(rows).rename_axis(["year", "sex"])


def countries():
    world = pd.read_csv(SHARED / "data" / "world_panel.csv.gz")
    tables = {
        "Brazil": national(real.brazil()),
        "Ecuador": real.ecuador(),
        "Mozambique": real.mozambique(),
        "South Africa": real.south_africa(),
        "Colombia": real.colombia(),
    }
    for name, counts in tables.items():
        found = counts.oldage.completeness(METHODS).set_index(["year", "sex", "method"])
        table = found.completeness.unstack()[METHODS]
        table["census_ratio"] = found.census_ratio.unstack().ggb
        table["caution"] = found.caution.unstack().ggb_seg != ""
        if name != "Colombia":
            table["at WPP 2019 rates"] = implied_by_the_un(counts, world[world.country == name])
        show(name, table)
    un = real.read("ecuador_wpp2022_completeness").query("2002 <= year < 2022")
    show("Ecuador, WPP 2022", un.groupby([un.year > 2011, "sex"]).completeness.mean())
    show("Colombia", real.read("colombia_implied_completeness").query("period == '2005-2018'"))
    for name in ("brazil", "ecuador_provinces", "colombia_departments"):
        found = getattr(real, name)().oldage.completeness()
        table = found.groupby("year").completeness.describe(percentiles=[0.1, 0.5, 0.9])
        show(name, table.assign(cautioned=(found.caution != "").groupby(found.year).mean()))


def speed():
    one = two_censuses(completeness=0.8, waves=0.1)
    table = pd.concat([one] * POPULATIONS, keys=range(POPULATIONS), names=["area"]).reset_index(0)
    counts = ["pop1", "pop2", "deaths"]
    table[counts] = np.random.default_rng(0).poisson(table[counts])
    frame = oa.from_censuses(table)
    times = {"from_censuses": seconds(partial(oa.from_censuses, table), 3)}
    for method in METHODS:
        for ages in ((30, 65), "auto"):
            work = partial(frame.oldage.completeness, method, ages=ages)
            times[f"{method}, ages={ages}"] = seconds(work, 3)
    taken = pd.Series(times)
    show("Speed", pd.DataFrame({"seconds": taken, "ratio": DDM_SECONDS * POPULATIONS // taken}))


def main():
    warnings.simplefilter("ignore", oa.OldAgeWarning)
    for part in (exact, trial, countries, speed):
        part()


if __name__ == "__main__":
    main()
