"""The figures of docs/validation/life-tables.md: `python -m tests.benchmarks.life_tables`."""

import warnings

import numpy as np
import pandas as pd

import pandas_oldage as oa
from tests.core.test_coherence import CURVES, by_sex, with_total
from tests.core.test_conventions import AUSTRIA, MORTPAK, PAS, UN_1982
from tests.support import SHARED, log_rate_errors, rmse

KEYS = ["country", "year", "sex"]


def published():
    pas = PAS.assign(qx=np.where(PAS.age == 0, 0.1, np.nan))
    for name, table, rule in (
        ("Austria", AUSTRIA, "coale_demeny"),
        ("UN 1982", UN_1982.drop(columns=["ax", "ex"]), "greville"),
        ("MORTPAK", MORTPAK.drop(columns="ex"), "greville"),
        ("PAS", pas.drop(columns="ex"), "pas"),
    ):
        yield {"example": name, "e0": table.oldage.life_table(ax=rule).ex[0]}


def coherence(panel):
    counts = with_total(panel.query("year >= 1970 and age >= 40"), KEYS[:2])
    for method in CURVES:
        for open_age in (65, 75, 85, None):
            for coherent in (False, True):
                rates = getattr(counts.oldage, method)(open_age=open_age, coherent=coherent)
                rates = rates.query("year >= 1990")
                mx = by_sex(rates)
                outside = (mx.total - mx.female) * (mx.total - mx.male) > 0
                yield {
                    "curve": method,
                    "open_age": open_age,
                    "coherent": coherent,
                    "women above": (mx.female > mx.male).groupby(KEYS[:2]).any().mean(),
                    "total outside": outside.groupby(KEYS[:2]).any().mean(),
                    "rmse": rmse(log_rate_errors(rates, panel).dropna()),
                }


def coverage(panel, towns=4000):
    """Towns of 50,000 with the ages and rates of one country, and Poisson deaths."""
    random = np.random.default_rng(0)
    for country, year, sex in (
        ("SWE", 2015, "female"),
        ("RUS", 2000, "male"),
        ("JPN", 1960, "male"),
    ):
        chosen = panel[(panel[KEYS] == [country, year, sex]).all(axis=1)]
        for grouping in ({"open_age": 85, "width": 5}, {"open_age": 100}):
            exact = chosen.oldage.collapse(**grouping).drop(columns=KEYS[:2])
            exact[["deaths", "exposure"]] *= 50_000 / exact.exposure.sum()
            truth = exact.oldage.life_table().set_index("age").ex
            drawn = pd.DataFrame({"town": range(towns)}).merge(exact, how="cross")
            drawn["deaths"] = random.poisson(drawn.deaths)
            table = drawn.oldage.life_table(interval=0.95)
            covered = table.age.map(truth).between(table.ex_lower, table.ex_upper)
            shares = covered.groupby(table.age).mean()[[0, 65, 85]]
            yield {"country": country, **grouping, **shares.add_prefix("e")}


def good_data(panels):
    for name, panel in panels.items():
        table = panel.query("year >= 1950").oldage.hmd_smooth().oldage.life_table()
        ex = table.pivot(index=KEYS, columns="age", values="ex")
        shown = ex[[0, 60, 70, 80, 85, 90, 95, 100]].assign(ratio=ex[80] / ex[60])
        doubted = (table.query("open").caution != "").sum()
        for end in ("min", "max"):
            yield {"panel": name, "tables": len(ex), "doubted": doubted, **shown.agg(end)}


def spreading(panels):
    for name, panel in panels.items():
        counts = panel.query("year >= 1960 and year % 5 == 0")
        tables = counts.oldage.hmd_smooth().oldage.abridge(open_age=100)
        people = counts.drop(columns="deaths").oldage.collapse(open_age=100, width=5)
        for open_age in (75, 85):
            row = {"panel": name, "open_age": open_age}
            for label, rate in (("fitted", None), ("stationary", 0)):
                found = people.oldage.spread_open(
                    life_table=tables, open_age=open_age, growth_rate=rate
                )
                both = found.query("age >= open_age").merge(people, on=[*KEYS, "age"])
                both["moved"] = (both.exposure_x - both.exposure_y).abs() / 2
                sums = both.groupby(KEYS)[["moved", "exposure_y"]].sum(min_count=1)
                row[label] = (sums.moved / sums.exposure_y).mean()
            yield row


if __name__ == "__main__":
    warnings.simplefilter("ignore", oa.OldAgeWarning)
    data = {name: pd.read_csv(SHARED / f"data/{name}_panel.csv.gz") for name in ("hmd", "world")}
    hmd = data["hmd"]
    for rows in (published(), coherence(hmd), coverage(hmd), good_data(data), spreading(data)):
        print(pd.DataFrame(rows).round(4).to_string(index=False), end="\n\n")
