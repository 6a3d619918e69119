"""The recipe for a new estimator: one new file, and two lines in the catalogue."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

NEW_FILE = '''"""A toy estimator."""

from ..._labels.jobs.block import Block
from ..._labels.jobs.job import By, Errors, Job, Result
from ..base import R, Runner
from ..inputs import open_rate
from ..records import record
from .base import run_estimator
from .registry import COLUMNS, estimator


@estimator(uses="one date")
@record(origin="our own", needs="the death rate of the open group", columns=COLUMNS)
def nine_tenths(
    self: Runner[R],
    *,
    open_age: int | None = None,
    interval: float | None = None,
    by: By = None,
    errors: Errors = "warn",
) -> R:
    """Nine tenths of the classical estimate."""
    return run_estimator(self, "nine_tenths", Job(_kernel, open_age), interval, by, errors)


def _kernel(block: Block) -> Result:
    rate, status = open_rate(block)
    return Result(status, {"ex": 0.9 / rate})
'''

USES = """
import pandas as pd
import pandas_oldage as oa
from pandas_oldage._cli import main
from pandas_oldage._fitting import errors, reference

series = oa.datasets.simulated_country(misreported=False)
table = series.query("year == 2020 and sex == 'male'")
old = table.query("age >= 75")
print(0.9 * old.exposure.sum() / old.deaths.sum())
print(table.oldage.nine_tenths(open_age=75).ex[0])
print(table.oldage.to_cube().oldage.life_expectancy("nine_tenths", open_age=75).ex.item())
print(table.oldage.constrained_kannisto(open_age=75, ex="nine_tenths").ex_open[0])
print(table.oldage.backtest(open_ages=75, errors="ignore").set_index("method").ex["nine_tenths"])
table.to_csv("table.csv", index=False)
main(["estimate", "table.csv", "--method", "nine_tenths", "--open-age", "75", "-o", "ex.csv"])
print(pd.read_csv("ex.csv").ex[0])
measured = errors.table(reference.load(series.query("age >= 20")), {}, ["nine_tenths"])
assert sorted(measured.part) == ["bias", "noise", "scale"]
"""


def test_every_part_of_the_package_finds_a_new_estimator(tmp_path):
    methods = shutil.copytree(ROOT / "pandas_oldage", tmp_path / "pandas_oldage") / "_methods"
    (methods / "estimators" / "nine_tenths.py").write_text(NEW_FILE)
    catalogue = (methods / "catalogue.py").read_text("utf-8")
    catalogue = catalogue.replace(
        "\nfrom .base", "\nfrom .estimators.nine_tenths import nine_tenths\nfrom .base", 1
    )
    (methods / "catalogue.py").write_text(catalogue + "    nine_tenths = nine_tenths\n", "utf-8")

    own = os.environ | {"PYTHONPATH": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", USES], cwd=tmp_path, env=own)
    expected, *found = map(float, printed.split())
    assert found == pytest.approx([expected] * 5)
