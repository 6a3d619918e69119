"""The figures of docs/validation/correct.md: python -m tests.benchmarks.trial DATA [PART ...]

Each country is scored by the one network that was fitted without it.
"""

import sys
import warnings
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import pandas_oldage as oa
from pandas_oldage._fitting.correct import faults as simulated
from pandas_oldage._fitting.correct import rebuild
from pandas_oldage._fitting.correct.populations import Panel
from pandas_oldage._methods.correct import models
from tests.benchmarks import structural, towns
from tests.benchmarks import trial_cases as trial
from tests.benchmarks.measure import ratio, seconds
from tests.support import rmse


@cache
def panels(data):
    return [pd.read_csv(data / f"{name}_panel.csv.gz") for name in ("hmd", "world")]


def folds_of(data, countries):
    """The network that was fitted without each country."""
    hmd, world = (sorted(panel.country.unique()) for panel in panels(data))
    return rebuild.fold_of(countries.map({name: i for i, name in enumerate(world + hmd)}))


def corrected_left_out(table, folds, **options):
    """`correct`, with each row's country left out of the fit."""
    shipped, parts = models.shipped_model, []
    for fold, part in table.groupby(np.asarray(folds)):

        def only(setting, fold=fold):
            return shipped(setting)._replace(members=[shipped(setting).members[fold]])

        with mock.patch.object(models, "shipped_model", only):
            parts.append(part.oldage.correct(errors="ignore", **options))
    return pd.concat(parts, ignore_index=True)


def score(table, truth):
    """Errors of e60 and e80, and more if the table has intervals."""
    found = {}
    for age in (60, 80):
        rows = table[table.age == age].set_index("case").reindex(truth.index)
        true, known = truth[f"e{age}"], rows.ex.notna()
        found[f"e{age}"] = rmse((rows.ex - true)[known])
        if "ex_lower" in rows:
            found[f"cover{age}"] = true.between(rows.ex_lower, rows.ex_upper)[known].mean()
        if age == 60:
            found["tables"] = known.mean()
            for panel, part in truth[known].groupby("panel"):
                found[f"slope_{panel}"] = np.polyfit(part.e60, rows.ex[part.index], 1)[0]
    return found


def _left_out(data, table, truth, **options):
    folds = table.case.map(folds_of(data, truth.country))
    return score(corrected_left_out(table, folds, **options), truth)


def _rows(data, cases_of):
    found = {}
    for faults, completeness in trial.ROWS:
        cases, truth = cases_of(*trial.read(data, faults), faults)
        found[faults, completeness] = _left_out(
            data, trial.two_censuses(cases), truth, completeness=completeness
        )
    return pd.DataFrame(found).T


def main_table(data):
    return _rows(data, lambda cases, truth, _: (trial.grouped(cases), truth))


def other_ages(data):
    grids = {"single to 100+": (100, 1), "groups to 80+": (80, 5)}
    return pd.concat(
        {
            name: _rows(
                data, lambda cases, truth, _, grid=grid: (trial.grouped(cases, *grid), truth)
            )
            for name, grid in grids.items()
        }
    )


def other_gaps(data):
    def cases_of(gap):
        def draw(_, truth, faults):
            cases, truth = trial.with_gap(pd.concat(panels(data)), truth, faults, gap)
            return trial.grouped(cases), truth

        return draw

    return pd.concat({gap: _rows(data, cases_of(gap)) for gap in (5, 13)})


def rivals(data):
    """The table as reported, GGB-SEG, and the structural model, on the main table's cases."""
    found = {}
    for faults, completeness in trial.ROWS:
        cases, truth = trial.read(data, faults)
        counts = trial.two_censuses(cases := trial.grouped(cases))
        found["as reported", faults, completeness] = score(counts.oldage.life_table(), truth)
        if completeness == "auto":
            adjusted = counts.oldage.adjust(completeness="ggb_seg")
            found["ggb_seg", faults, completeness] = score(adjusted.oldage.life_table(), truth)
        fitted = structural.left_out(
            Panel.of(*panels(data)), cases, folds_of(data, truth.country), completeness
        )
        found["structural", faults, completeness] = score(fitted, truth)
    return pd.DataFrame(found).T.sort_index(level=0, sort_remaining=False)[["e60", "e80"]]


def kind_left_out(data):
    """For each kind, new networks that saw neither it nor a third of the countries."""
    kinds = simulated.KINDS | simulated.measured_kinds(rebuild.read_matrices(data / "misstatement"))
    found, shipped = {}, models.shipped_model
    for faults, completeness, setting in (("all", "auto", "estimated"), ("ages", 1.0, "complete")):
        names, pool = rebuild.examples_for(Panel.of(*panels(data)), setting, kinds)
        (cases, truth), tables = trial.read(data, faults), []
        for third, kind in enumerate(("step", "ramp", "both_ways")):
            seen = (pool.kinds != list(kinds).index(kind)) & (pool.countries % 3 != third)
            model = rebuild.fit_model(names, pool.select(seen.all(axis=1)), setting, [third])
            scored = truth.index[
                (truth.family == kind) & (folds_of(data, truth.country) % 3 == third)
            ]
            counts = trial.two_censuses(trial.grouped(cases[cases.case.isin(scored)]))
            own = {setting: model}
            with mock.patch.object(
                models, "shipped_model", lambda s, own=own: own.get(s) or shipped(s)
            ):
                tables.append(counts.oldage.correct(completeness=completeness))
        table = pd.concat(tables)
        found[faults] = score(table, truth.loc[table.case.unique()]) | {
            "cases": table.case.nunique()
        }
    return pd.DataFrame(found).T


def _advised(counts):
    """The route of separate calls: the open age that `diagnose` advises, and a curve from there."""
    advised = counts.case.map(counts.oldage.diagnose().set_index("case").advised_open_age)
    parts = counts.groupby(advised.fillna(counts.age.max()).astype(int))
    return pd.concat(
        part.oldage.constrained_kannisto(open_age=age).oldage.life_table() for age, part in parts
    )


def without_censuses(data):
    found = {}
    for name, grid in {"groups to 85+": (85, 5), "single to 100+": (100, 1)}.items():
        for faults in ("ages", "clean"):
            cases, truth = trial.read(data, faults)
            counts = trial.one_date(trial.grouped(cases, *grid))
            rates = counts.assign(mx=counts.deaths / counts.exposure)[["case", "sex", "age", "mx"]]
            found[name, faults, "as reported"] = score(counts.oldage.life_table(), truth)
            found[name, faults, "advised"] = score(_advised(counts), truth)
            found[name, faults, "one date"] = _left_out(data, counts, truth)
            found[name, faults, "rates alone"] = _left_out(data, rates, truth)
    return pd.DataFrame(found).T[["e60", "e80", "cover60", "cover80", "tables"]]


def no_harm(data):
    """Raw HMD data from 1950 on, against its plain life table."""
    hmd, found = panels(data)[0].query("year >= 1950"), {}
    alone = hmd.rename(columns={"year": "source"}).astype({"source": str})
    rates = hmd.assign(mx=hmd.deaths / hmd.exposure).drop(columns=["deaths", "exposure"])
    for name, table in {"series": hmd, "each year alone": alone, "rates alone": rates}.items():
        keys = [key for key in ("country", "year", "source", "sex", "age") if key in table]
        result = corrected_left_out(table, folds_of(data, table.country))
        both = result.merge(table.oldage.life_table(errors="ignore")[[*keys, "ex"]], on=keys)
        at = {age: both[both.age == age].dropna(subset=["ex_x", "ex_y"]) for age in (60, 80)}
        found[name] = {f"e{age}": rmse(rows.ex_x - rows.ex_y) for age, rows in at.items()}
        rows = result[result.age == 60]
        found[name] |= {
            "tables": rows.ex.notna().mean(),
            "corrected": (rows.method == "fault_model").mean(),
            "cautions": (rows.caution != "").mean(),
        }
    return pd.DataFrame(found).T


def real_data(data):
    from tests.completeness import real

    found = {}
    for name in ("mozambique", "south_africa", "ecuador", "colombia", "brazil"):
        table = getattr(real, name)().oldage.correct(errors="ignore")
        rows = table[table.age == 60].assign(e100=table.ex[table.age == 100].to_numpy())
        rows = rows.assign(highest_e100=rows.e100, cautions=rows.caution != "")
        medians = dict.fromkeys(
            ["e60_reported", "completeness", "ex", "ex_lower", "ex_upper"], "median"
        )
        found[name] = rows.groupby([rows.year.round(), "sex"]).agg(
            medians | {"highest_e100": "max", "cautions": "sum"}
        )
    return pd.concat(found)


def speed(data):
    counts = trial.two_censuses(trial.grouped(trial.read(data, "all")[0]))
    one, tenfold = counts[counts.case == 0], pd.concat([counts.assign(draw=i) for i in range(10)])
    return pd.Series(
        {
            "seconds for 886": seconds(counts.oldage.correct, 3),
            "seconds for one": seconds(one.oldage.correct),
            "ten times as many": ratio(tenfold.oldage.correct, counts.oldage.correct, 2),
        }
    )


PARTS = {
    "trial": main_table,
    "other_ages": other_ages,
    "other_gaps": other_gaps,
    "rivals": rivals,
    "without_censuses": without_censuses,
    "no_harm": no_harm,
    "towns": lambda data: towns.table(panels(data)[0]),
    "registers": lambda _: towns.unequal_registers(),
    "real_data": real_data,
    "speed": speed,
    "kind_left_out": kind_left_out,
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", oa.OldAgeWarning)
    for part in sys.argv[2:] or PARTS:
        print(f"\n{part}\n{PARTS[part](Path(sys.argv[1])).round(3).to_string()}", flush=True)
