"""Results that release 0.1 saved, from simulated counts, still read back whole."""

from pathlib import Path

import pandas as pd
import pytest

import pandas_oldage as oa

STORED = Path(__file__).parent / "stored"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize("name", ["estimate", "life_table"])
def test_a_saved_result(name, suffix):
    expected = pd.read_parquet(STORED / f"{name}.parquet")
    assert expected.region.unique().tolist() == ["007", "NA"]
    table = oa.read_table(STORED / f"{name}.{suffix}")
    pd.testing.assert_frame_equal(table, expected, check_dtype=False, rtol=1e-14)
