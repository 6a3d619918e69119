"""Time and memory, beside R and beside the same work at other sizes."""

import os
import subprocess
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import pandas_oldage as oa
from tests.benchmarks.measure import cube, memory_ratio, ratio, seconds
from tests.support import ROOT


def constrained(table):
    return table.oldage.constrained_kannisto(open_age=75, ex="mitra", growth_rate=0.02)


def by_default(table):
    return table.oldage.constrained_kannisto(open_age=75)


def cohorts(table):
    return table.oldage.cohort_component(open_age=75)


def life_table(table):
    return table.oldage.life_table()


def fit(table):
    return table.oldage.fit_law("kannisto", start_age=80)


def in_r(library, work, counts, ours, tolerance):
    """R's seconds for one population. It must find what we found."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("deaths", "exposure"):
            counts[name].values.tofile(Path(folder, name))
        script, years = Path(__file__).with_name("loops.R"), str(counts.sizes["year"])
        subprocess.run(["Rscript", script, library, folder, work, years], check=True)
        found = np.fromfile(Path(folder, "results"))
    np.testing.assert_allclose(found[1:], ours.values.ravel(), rtol=tolerance)
    return found[0]


def beside_r(library):
    many, few, series = cube(100_000), cube(1000), cube(1000, 70)
    rates, fits, some = constrained(few).mx.sel(age=90), fit(few).b, series.isel(region=slice(10))
    curve = [in_r(library, w, few, rates, 2e-3) for w in ("constrained", "constrained_bare")]
    law = [in_r(library, w, few, fits, 2e-2) for w in ("fit_law", "fit_law_bare")]
    follow = [in_r(library, "cohort_component", some, cohorts(some).ex, 1e-3)]
    for name, work, table, count, times in [
        ("constrained_kannisto, cube", constrained, many, 100_000, curve),
        ("constrained_kannisto, frame", constrained, many.oldage.to_frame(), 100_000, curve),
        ("constrained_kannisto with ex='auto', cube", by_default, many, 100_000, curve),
        ("cohort_component, 1,000 series of 70 years", cohorts, series, 70_000, follow),
        ("fit_law, Kannisto", fit, many.sel(age=slice(80, None)).copy(deep=True), 100_000, law),
    ]:
        own = seconds(partial(work, table)) / count
        ratios = [
            f"{r} {t * 1e6:.0f} us = {t / own:.0f}x"
            for r, t in zip(("R package", "bare R"), times, strict=False)
        ]
        print(
            f"{name}: {own * 1e6:.2f} us",
            *ratios,
            f"memory {memory_ratio(table, work):.2f}x",
            sep="; ",
        )


def beside_filling(name, table):
    shapes = [(v.shape, v.dtype) for v in life_table(table).data_vars.values() if "age" in v.dims]
    times = ratio(partial(life_table, table), lambda: [np.full(s, 1, dtype) for s, dtype in shapes])
    print(
        f"life_table, {name}: {times:.1f}x filling its arrays;",
        f"memory {memory_ratio(table, life_table):.2f}x",
    )


def scaling():
    for name, work, small, large in [
        ("constrained_kannisto, populations", constrained, (10_000, 1), (100_000, 1)),
        ("life_table, populations", life_table, (10_000, 1), (100_000, 1)),
        ("cohort_component, populations", cohorts, (200, 70), (2000, 70)),
        ("cohort_component, years", cohorts, (500, 30), (500, 300)),
    ]:
        times = ratio(partial(work, cube(*large)), partial(work, cube(*small)))
        print(f"Ten times the work, {name}: {times:.1f}x the time")


def single():
    one = cube(1).oldage.to_frame()
    for name, work in [
        ("constrained_kannisto", constrained),
        ("with ex='auto'", by_default),
        ("life_table", life_table),
    ]:
        print(f"One population, {name}: {seconds(partial(work, one), 50) * 1e3:.1f} ms")
    series = cube(1, 70).oldage.to_frame()
    print(
        f"One series of 70 years, cohort_component: {seconds(lambda: cohorts(series)) * 1e3:.1f} ms"
    )


def importing():
    """With compiled files in place, as after an installation."""
    code = (
        "import time, pandas, xarray; start = time.process_time(); import pandas_oldage; "
        "print(time.process_time() - start)"
    )
    with tempfile.TemporaryDirectory() as folder:
        own = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        times = [subprocess.check_output([sys.executable, "-c", code], env=own) for _ in range(6)]
    print(f"Importing the package, after pandas and xarray: {min(map(float, times)):.2f} s")


def main():
    warnings.simplefilter("ignore", oa.OldAgeWarning)
    with tempfile.TemporaryDirectory() as library:
        command = ["R", "CMD", "INSTALL", f"--library={library}", ROOT / "r-bridge"]
        subprocess.run(command, check=True, capture_output=True)
        beside_r(library)
    beside_filling("raw counts with thin top ages", cube(100_000))
    beside_filling("rates", constrained(cube(100_000)))
    scaling()
    single()
    importing()
