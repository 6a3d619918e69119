"""5,000 areas by sex, from a CSV file to a workbook: `python -m tests.benchmarks.workbook`."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import pandas_oldage as oa
from pandas_oldage._cli import main


def areas(count):
    """Areas of about 200,000 people by single age to 100+, with Poisson deaths."""
    rng = np.random.default_rng(1)
    one = oa.datasets.simulated_country().query("year == 2020").oldage.collapse(open_age=100)
    share = 200_000 / one.exposure.sum()
    table = pd.DataFrame({"area": [f"Area {i}" for i in range(count)]}).merge(
        one[["sex", "age", "deaths", "exposure"]], "cross"
    )
    return table.assign(deaths=rng.poisson(table.deaths * share), exposure=table.exposure * share)


def seconds(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 5000
    with tempfile.TemporaryDirectory() as folder:
        data, book = Path(folder, "areas.csv"), Path(folder, "tables.xlsx")
        areas(count).to_csv(data, index=False)
        status, whole = seconds(main, ["correct", str(data), "-o", str(book), "--errors=ignore"])
        assert status == 0
        print(f"oldage correct, {count:,} areas by sex: {whole:.1f} s of CPU")
        table, reading = seconds(oa.read_table, book)
        print(
            f"reading back {len(table):,} rows, {book.stat().st_size / 1e6:.0f} MB: {reading:.1f} s"
        )
        _, writing = seconds(oa.write_workbook, table, book)
        _, plain = seconds(lambda: table.to_csv(data, index=False))
        print(f"write_workbook alone: {writing:.1f} s, {writing / plain:.1f} times pandas' to_csv")
