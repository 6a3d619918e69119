"""The figures of docs/validation/accuracy.md.

python -m tests.benchmarks.accuracy PANEL WORLD TRIAL [PART ...]
"""

import sys
import warnings
from functools import partial
from pathlib import Path

import pandas as pd

import pandas_oldage as oa
from tests.benchmarks import (
    accuracy_censuses,
    accuracy_curves,
    accuracy_estimators,
    accuracy_intervals,
    stress,
)
from tests.benchmarks.left_out import Panel


def report(panel, trial, parts=()):
    tables = {
        "estimators": accuracy_estimators.table,
        "censuses": partial(accuracy_censuses.table, folder=trial),
        "world": accuracy_estimators.world_table,
        "curves": accuracy_curves.table,
        "intervals": accuracy_intervals.table,
        "curve_intervals": accuracy_intervals.curve_table,
        "stress": stress.table,
    }
    for part in parts or tables:
        print(f"\n{part}\n{tables[part](panel).round(4).to_string()}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", oa.OldAgeWarning)
    report(Panel(*map(pd.read_csv, sys.argv[1:3])), Path(sys.argv[3]), sys.argv[4:])
