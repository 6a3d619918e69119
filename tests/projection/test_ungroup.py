import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as some

import pandas_oldage as oa
from tests.projection.populations import pooled
from tests.support import kannisto, rmse, stable_population

ABRIDGED = [0, 1, *range(5, 101, 5)]
STABLE, TRUTH = stable_population(kannisto, 0.02)
FIVES = pooled(STABLE, range(40, 101, 5))


@pytest.mark.parametrize(("width", "tolerance"), [(5, 0.01), (10, 0.06)])
def test_a_stable_population_is_recovered(width, tolerance):
    found = pooled(STABLE, range(40, 91, width)).oldage.ungroup()
    true = pooled(STABLE, range(40, 91))
    assert found.age.tolist() == true.age.tolist()
    assert found.open.tolist() == [False] * 50 + [True]
    np.testing.assert_allclose(found.exposure, true.exposure, rtol=tolerance)
    np.testing.assert_allclose(found.deaths, true.deaths, rtol=tolerance)


@pytest.mark.parametrize("column", ["deaths", "exposure"])
def test_one_kind_of_count_alone(column):
    found = FIVES[["age", column]].oldage.ungroup()
    assert list(found) == ["age", "open", column]
    np.testing.assert_allclose(found[column][:50], STABLE[column][:50], rtol=0.01)


def test_rates_alone_keep_each_groups_rate():
    rates = FIVES.assign(mx=FIVES.deaths / FIVES.exposure)[["age", "mx"]]
    table = rates.oldage.ungroup().oldage.life_table()
    sums = table.groupby(table.age // 5)[["dx", "Lx"]].sum()
    np.testing.assert_allclose(sums.dx / sums.Lx, rates.mx, rtol=1e-6)
    np.testing.assert_allclose(table.ex[:46], TRUTH[:46], atol=0.05)


@given(
    some.lists(
        some.tuples(some.integers(1, 10), some.integers(0, 10**6), some.floats(0, 1)),
        min_size=2,
        max_size=12,
    ),
    some.sampled_from([0, 15]),
)
def test_any_groups_keep_their_totals(groups, start):
    widths, exposure, rates = np.array([*groups, (1, 100, 0.5)]).T
    edges = start + np.append(0, np.cumsum(widths[:-1])).astype(int)
    counts = {"deaths": np.round(exposure * rates), "exposure": exposure}
    grid = {"age": edges, "n": [*widths[:-1], np.inf], "open": edges == edges[-1]}
    table = pd.DataFrame(grid | counts)
    found = table.oldage.ungroup()
    assert (found[list(counts)] >= 0).all(axis=None)
    np.testing.assert_allclose(pooled(found, edges)[list(counts)], table[list(counts)], rtol=1e-9)


@pytest.mark.parametrize("column", ["deaths", "exposure"])
def test_a_missing_count_stays_in_its_group(column):
    found = FIVES.assign(**{column: FIVES[column].where(FIVES.age != 60)}).oldage.ungroup()
    assert found.age[found[column].isna()].tolist() == [60, 61, 62, 63, 64]
    assert found.drop(columns=column).notna().all(axis=None)


def test_single_ages_pass_through():
    found = STABLE.oldage.ungroup()
    np.testing.assert_array_equal(found[list(STABLE)], STABLE)


def test_tables_that_cannot_be_split():
    with pytest.raises(oa.OldAgeError, match="One closed age group"):
        FIVES.oldage.ungroup(open_age=45)
    with pytest.raises(oa.OldAgeError, match="cannot be pooled"):
        FIVES.assign(mx=0.1)[["age", "mx"]].oldage.ungroup(open_age=75)


@pytest.mark.parametrize("code", ["SWE", "CAN", "JPN"])
def test_single_age_life_tables_from_abridged_counts(hmd, code):
    found = pooled(hmd[code], ABRIDGED).oldage.ungroup().oldage.life_table(open_age=95)
    true = hmd[code].oldage.life_table(open_age=95)
    both = found.merge(true, on=["sex", "year", "age"], suffixes=("", "_true"))
    assert len(both) == len(true)
    miss = both.ex - both.ex_true
    assert rmse(miss) < 0.025
    assert miss[both.age == 0].abs().max() < 0.1
    old = both[both.age.between(60, 89)]
    assert rmse(np.log(old.mx / old.mx_true)) < 0.05


def test_a_published_abridged_life_table(shared):
    abridged = oa.read_hmd(shared / "data" / "formats" / "CAN.fltper_5x1.txt")
    found = abridged.oldage.ungroup().oldage.life_table()
    both = abridged.merge(found, on=["year", "age"], suffixes=("_published", ""))
    assert len(both) == len(abridged)
    np.testing.assert_allclose(both.ex, both.ex_published, atol=0.04)


@pytest.mark.parametrize("stand_in", [1e-12, 1e-8, 1e-6])
@pytest.mark.parametrize("ages", [[45], [45, 50], [30], [30, 35], [75], [40, 50]])
@pytest.mark.parametrize("columns", [["mx"], ["deaths"], ["deaths", "exposure"]])
def test_a_stand_in_for_zero_makes_no_waves_beside_it(stand_in, ages, columns):
    age = np.arange(30, 85, 5)
    table = pd.DataFrame({"age": age, "mx": 0.002 * np.exp(0.08 * (age - 30)), "exposure": 1e4})

    def split(value):
        mx = table.mx.mask(table.age.isin(ages), value)
        changed = table.assign(mx=mx, deaths=mx * 1e4)[["age", *columns]]
        single = changed.assign(open=age == 80).oldage.ungroup()
        return single.loc[~(single.age // 5 * 5).isin(ages), columns]

    np.testing.assert_allclose(split(stand_in), split(0.0), rtol=1e-3)
