"""Small areas that borrow from their whole."""

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from tests.benchmarks import towns
from tests.correct.exact import censuses, exaggerated, stable
from tests.support import rmse

pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")
TABLE, TRUE = stable(growth=0.005)


def regions(table, people, count=30, seed=0):
    random, share = np.random.default_rng(seed), people / table.exposure.sum()
    parts = [
        table.assign(
            region=i, exposure=table.exposure * share, deaths=random.poisson(table.deaths * share)
        )
        for i in range(count)
    ]
    return pd.concat(parts, ignore_index=True)


def test_towns_meet_their_targets(panel):
    found = towns.table(panel)
    small, large = found.loc[5_000, "borrowing"], found.loc[200_000, "borrowing"]
    assert small.tables == 1
    assert small.e65 < 0.8
    assert large.e65 <= found.loc[200_000, "each alone"].e65
    assert 0.92 <= small.cover65 <= 0.98
    assert 0.92 <= large.cover65 <= 0.98


def test_exaggeration_that_regions_share_is_found_and_corrected():
    table = regions(exaggerated(TABLE, share=0.2), 60_000)
    rows = table.oldage.correct(borrow="region").query("age == 80")
    assert set(rows.misstatement) == {"exaggeration"}
    assert rmse(rows.ex - TRUE[80]) < 0.4


def test_a_region_without_deaths_gets_a_table_and_a_large_one_keeps_its_own():
    other, true = stable(1.4, growth=0.005)
    tiny = TABLE.assign(region=100, deaths=0.0, exposure=(TABLE.exposure / 1e5).round())
    table = pd.concat([regions(TABLE, 200_000), tiny, other.assign(region=101)])
    ex = table.oldage.correct(borrow="region").query("age == 60").set_index("region").ex
    assert ex[100] == pytest.approx(TRUE[60], abs=1.5)
    assert ex[101] == pytest.approx(true[60], abs=0.1)


def test_large_regions_keep_their_own_completeness():
    parts = [
        censuses(TABLE, 0.005, completeness=c).assign(region=i) for i, c in enumerate((0.6, 0.9))
    ]
    rows = pd.concat(parts).oldage.correct(borrow="region").query("age == 60")
    np.testing.assert_allclose(rows.completeness, (0.6, 0.9), atol=0.05)
    np.testing.assert_allclose(rows.ex, TRUE[60], atol=0.5)


@pytest.mark.parametrize(("limits", "gain"), [((0.75, 0.75), 0.9), ((0.4, 1), 1.3)])
def test_small_regions_share_their_completeness_only_if_it_is_alike(limits, gain):
    random = np.random.default_rng(1)
    counts, truth = towns.between_censuses(30_000, random.uniform(*limits, 30), random)
    alone, rows = (counts.oldage.correct(borrow=b).query("age == 60") for b in (None, "region"))
    assert rmse(rows.ex - truth) < min(0.5, gain * rmse(alone.ex - truth))
    assert ((rows.ex_lower < truth) & (truth < rows.ex_upper)).mean() >= 0.9


def test_years_and_sexes_stay_apart_and_cubes_agree():
    parts = [
        regions(stable(level, 0.005)[0], 20_000, 6, seed).assign(year=year, sex=sex)
        for seed, (year, sex, level) in enumerate(
            [(2000, "female", 1), (2001, "female", 0.7), (2000, "male", 1.5), (2001, "male", 1.2)]
        )
    ]
    table = pd.concat(parts)
    together = table.oldage.correct(borrow="region").set_index(["region", "year", "sex", "age"]).ex
    alone = parts[1].oldage.correct(borrow="region").query("age == 60").ex
    np.testing.assert_allclose(together[:, 2001, "female", 60], alone, atol=0.03)
    cube = table.oldage.to_cube().oldage.correct(borrow="region")
    np.testing.assert_allclose(
        cube.ex.to_series().reorder_levels(together.index.names)[together.index], together
    )


def test_rates_alone_cannot_borrow():
    rates = (
        regions(TABLE, 1e6, 3).eval("mx = deaths / exposure").drop(columns=["deaths", "exposure"])
    )
    with pytest.raises(oa.OldAgeError, match="needs deaths and exposure"):
        rates.oldage.correct(borrow="region")
