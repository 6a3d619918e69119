"""Small populations, alone and with the evidence of their pool."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pandas_oldage as oa
from tests.benchmarks.small_regions import PATTERNS, regions

EXAGGERATION = PATTERNS["20% from 75 by 8"]
pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")


@pytest.fixture(scope="module")
def true():
    return oa.datasets.simulated_country(misreported=False).query("year == 2000")


@pytest.mark.parametrize("people", [2_500, 25_000])
def test_a_small_region_alone_has_too_few_deaths_to_tell(true, people):
    found = regions(true, people, EXAGGERATION).oldage.diagnose()
    assert (found.old_age_rates == "not checked").all()
    assert found.advice.str.contains("too few deaths to tell").all()


@pytest.mark.parametrize("width", [1, 5])
@pytest.mark.parametrize("pattern", [None, EXAGGERATION])
def test_exaggeration_that_thirty_regions_share_is_found(true, width, pattern):
    table = regions(true, 25_000, pattern).oldage.collapse(width=width)
    found = table.oldage.diagnose(borrow="region")
    assert len(found) == 60
    assert found.borrowed.all()
    assert (found.old_age_rates == ("flatten" if pattern else "rise")).all()
    assert (found.suspect == bool(pattern)).all()
    assert not pattern or (found.advised_open_age <= 75).all()


def test_shared_heaping_is_found(true):
    table = regions(true, 3000, oa.patterns.Heaping(share=0.05))
    assert (table.oldage.diagnose().heaping == "moderate").mean() < 0.1
    assert (table.oldage.diagnose(borrow="region").heaping == "moderate").mean() > 0.9


def test_a_large_region_that_contradicts_its_pool_keeps_its_own_finding(true):
    sound = regions(true, 3e6, None, count=1).assign(region=99)
    found = pd.concat([regions(true, 1e6, EXAGGERATION), sound]).oldage.diagnose(borrow="region")
    assert (found.suspect == (found.region != 99)).all()


def test_a_total_and_a_region_with_gaps_are_left_out_of_the_pool(true):
    table = regions(true, 10_000, EXAGGERATION, count=10)
    total = table.groupby(["country", "year", "sex", "age", "open"], as_index=False).sum()
    gaps = table.query("region == 0").assign(deaths=lambda t: t.deaths.mask(t.age > 80))
    plain = table.oldage.diagnose(borrow="region")
    for extra in (total, gaps):
        found = pd.concat([table, extra.assign(region=99)]).oldage.diagnose(borrow="region")
        np.testing.assert_array_equal(found.query("region < 99").rate_ratio, plain.rate_ratio)


@pytest.mark.parametrize("columns", [["deaths", "exposure"], ["exposure"], ["mx"]])
def test_cubes_pool_as_frames_do(true, columns):
    table = regions(true, 1e5, [EXAGGERATION, "heaping"], count=4)
    table = table.assign(mx=table.deaths / table.exposure)[["region", "sex", "age", *columns]]
    cube = table.oldage.to_cube()
    eager = cube.oldage.diagnose(borrow="region")
    xr.testing.assert_equal(cube.chunk(region=1).oldage.diagnose(borrow="region").compute(), eager)
    expected = table.oldage.diagnose(borrow="region").advice.tolist()
    assert eager.advice.transpose("region", "sex").values.ravel().tolist() == expected


@pytest.mark.parametrize("open_age", [90, 100])
def test_grouped_ages_get_advice(true, open_age):
    wrong = true.oldage.misreport(EXAGGERATION).oldage.collapse(width=5, open_age=open_age)
    assert (wrong.oldage.diagnose().advised_open_age == 75).all()


def test_the_sexes_can_join_the_pool(true):
    found = regions(true, 5_000, EXAGGERATION).oldage.diagnose(borrow=["region", "sex"])
    assert found.suspect.all()
    assert found.rate_ratio.nunique() == 1
