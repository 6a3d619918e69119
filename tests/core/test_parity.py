"""Frames, cubes and dask give the same numbers. Every method of the accessor joins by itself."""

import inspect

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pandas_oldage as oa

ACCESSOR = type(pd.DataFrame().oldage)
OTHERWISE_TESTED = {
    "abridge",
    "both_sexes",
    "spread_open",
    "plot",
    "cross_check",
    "to_cube",
    "to_frame",
}
METHODS = [name for name in dir(ACCESSOR) if name[0] != "_" and name not in OTHERWISE_TESTED]
VALUES = {"open_age": 75, "open_ages": [70, 75], "start_age": 80, "start_ages": [80, 85]}
VALUES |= {"pattern": "symmetric", "years": 5, "interval": 0.9}
SPECIAL = {
    "completeness": {"method": "brass"},
    "adjust": {"completeness": 0.8},
    "heaping": {},
    "behavioral": {"open_age": 105},
    "pool": {"over": "sex"},
    "ungroup": {"open_age": 90},
    "extinct_generation": {"start_age": 100},
    "survivor_ratio": {"start_age": 90},
    "misreporting_bias": {"pattern": "symmetric", "open_age": 100, "start_age": 40},
    "preston_bennett": {"open_age": 100, "start_age": 40},
    "preston_elo": {"open_age": 100, "start_age": 40},
}
pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")


def call(obj, name):
    known = inspect.signature(getattr(ACCESSOR, name)).parameters
    options = SPECIAL.get(name, {key: value for key, value in VALUES.items() if key in known})
    return getattr(obj.oldage, name)(**options)


@pytest.fixture(scope="module")
def frame():
    """Two regions, one of which starts later and misses a year."""
    north = oa.datasets.simulated_country(seed=1).query("year >= 2008")
    south = oa.datasets.simulated_country(seed=2).query("year >= 2011 and year != 2016")
    both = pd.concat([north.assign(country="north"), south.assign(country="south")])
    both["at_risk"] = both.exposure + both.deaths
    return both.query("age >= 20").reset_index(drop=True)


def in_order(table, like):
    keys = [
        k for k in ("country", "year", "sex", "open_age", "start_age", "method", "age") if k in like
    ]
    return table[like.columns].sort_values(keys).reset_index(drop=True)


@pytest.mark.parametrize("name", METHODS)
def test_frame_cube_and_dask_agree(frame, name):
    expected = call(frame, name)
    cube = frame.oldage.to_cube().transpose("sex", "age", "year", "country")
    eager = call(cube, name)
    lazy = call(cube.chunk(age=40, year=7, country=1), name)
    assert any(variable.chunks for variable in lazy.data_vars.values())
    # A flat likelihood magnifies rounding, above all in the standard errors.
    tolerance = 1e-3 if name == "select_law" else 1e-7
    xr.testing.assert_allclose(lazy.compute(), eager, rtol=tolerance)

    numbers = expected.select_dtypes(float).drop(columns="n", errors="ignore")
    assert np.isfinite(numbers.to_numpy()).mean() > 0.3
    found = eager.oldage.to_frame()
    if "status" in expected:
        expected, found = (table[table.status == "ok"] for table in (expected, found))
    pd.testing.assert_frame_equal(
        in_order(found, expected), in_order(expected, expected), check_dtype=False, rtol=tolerance
    )


@pytest.mark.parametrize("name", METHODS)
def test_a_result_becomes_a_cube_with_the_same_keys_and_saves_to_netcdf(frame, name, tmp_path):
    small = frame.query("country == 'north'")
    direct = call(small.oldage.to_cube(), name)
    converted = call(small, name).oldage.to_cube()
    assert {d for d, n in converted.sizes.items() if n > 1} == {
        d for d, n in direct.sizes.items() if n > 1
    }
    direct.to_netcdf(tmp_path / "result.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "result.nc"), direct)
