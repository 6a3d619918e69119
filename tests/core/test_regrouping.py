"""Tables made from finished life tables: abridged, for both sexes, and a spread open group."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pandas_oldage as oa
from tests.support import kannisto, stable_population

pytestmark = pytest.mark.filterwarnings("ignore:.*implausible:pandas_oldage.OldAgeWarning")


@pytest.fixture(scope="module")
def counts(country):
    return country.query("year >= 2019 and sex != 'total'")


@pytest.fixture(scope="module")
def tables(counts):
    return counts.oldage.life_table(open_age=100, radix=1000, interval=0.9)


def constant(sex, rate, ages):
    table = pd.DataFrame({"sex": sex, "age": ages, "mx": rate, "open": np.array(ages) == max(ages)})
    return table.oldage.life_table(ax="constant_hazard", errors="ignore").drop(columns="caution")


@pytest.mark.parametrize(
    ("options", "ages"),
    [
        ({}, [0, 1, *range(5, 101, 5)]),
        ({"open_age": 85}, [0, 1, *range(5, 86, 5)]),
        ({"open_age": 85, "width": 10}, [0, 1, *range(10, 81, 10), 85]),
        ({"open_age": 72, "width": 1}, list(range(73))),
    ],
)
def test_abridging_keeps_survivors_and_life_expectancy(tables, options, ages):
    short = tables.oldage.abridge(**options)
    assert short.age.unique().tolist() == ages
    kept = ["lx", "Tx", "ex", "ex_lower", "ex_upper"]
    np.testing.assert_array_equal(short[kept], tables[tables.age.isin(ages)][kept])
    again = short[["year", "sex", "age", "n", "mx", "ax"]].oldage.life_table(radix=1000)
    columns = ["qx", "lx", "dx", "Lx", "ex"]
    np.testing.assert_allclose(again[columns], short[columns], rtol=1e-9)


def test_abridging_hmds_table_gives_its_abridged_one(shared):
    single = oa.read_hmd(shared / "data/hmd/CAN/fltper_1x1.txt").query("year == 1980")
    short = single.oldage.abridge().set_index("age")
    sums = single.groupby(np.searchsorted(short.index, single.age, "right"))[["dx", "Lx"]].sum()
    np.testing.assert_array_equal(short.ex, single.set_index("age").ex[short.index])
    np.testing.assert_allclose(short[["dx", "Lx"]], sums, atol=3)
    np.testing.assert_allclose(short.mx[:-2], (sums.dx / sums.Lx)[:-2], rtol=0.02)


def test_abridging_ends_at_a_round_age_and_survives_extinction():
    rates = pd.DataFrame({"age": range(90, 104), "mx": [0.3] * 7 + [2.5] * 7})
    short = rates.oldage.life_table().oldage.abridge()
    assert short.age.tolist() == [90, 95, 100]
    assert short.iloc[-1][["lx", "qx", "mx", "ex"]].tolist() == pytest.approx([0, 1, 2.5, 0.4])


def test_abridging_refuses_counts_and_ages_it_lacks(counts, tables):
    with pytest.raises(oa.OldAgeError, match="not counts"):
        counts.oldage.abridge()
    with pytest.raises(oa.OldAgeError, match=r"0 to 100\+"):
        tables.oldage.abridge(open_age=105)


@pytest.mark.parametrize("male_top", [80, 60])
def test_both_sexes_is_a_mixture_of_two_cohorts(male_top):
    pair = [
        constant("female", 0.02, range(0, 81, 5)),
        constant("male", 0.03, range(0, male_top + 1, 5)),
    ]
    both = pd.concat(pair).oldage.both_sexes(sex_ratio=1.05, errors="ignore")
    assert (set(both.sex), set(both.status), both.open.sum()) == ({"total"}, {"ok"}, 1)
    assert male_top - 5 <= both.age.max() <= male_top
    women, men = np.exp(-0.02 * both.age), 1.05 * np.exp(-0.03 * both.age)
    np.testing.assert_allclose(both.lx, 100_000 * (women + men) / 2.05)
    np.testing.assert_allclose(both.ex, (women / 0.02 + men / 0.03) / (women + men))
    assert both.mx.between(0.02, 0.03).all()


def test_both_sexes_takes_a_ratio_by_population_and_tells_of_a_lone_sex(tables):
    ratios = {2019: 1.0, 2020: 1.2}
    both = tables.oldage.both_sexes(sex_ratio=ratios).query("age == 0").set_index("year")
    e0 = tables.query("age == 0").pivot(index="year", columns="sex", values="ex")
    ratio = pd.Series(ratios)
    np.testing.assert_allclose(both.ex, (e0.female + ratio * e0.male) / (1 + ratio))
    assert both.lx.tolist() == pytest.approx([1000, 1000])
    with pytest.warns(oa.OldAgeWarning, match="both females and males"):
        lone = tables.query("year == 2020 or sex == 'male'").oldage.both_sexes(sex_ratio=1.05)
    assert lone.groupby("year").ex.count().tolist() == [0, 101]


def test_both_sexes_keeps_the_caution_of_either_sex(tables):
    doubted = tables.assign(caution=np.where(tables.sex == "male", "Deaths are missing.", ""))
    for table in (doubted, doubted.oldage.to_cube().chunk(year=1)):
        both = table.oldage.both_sexes(sex_ratio=1.05, errors="ignore").oldage.to_frame()
        assert both.caution.str.startswith("Deaths are missing.").all()


def test_both_sexes_needs_the_same_age_groups(tables):
    men = tables.query("sex == 'male'").oldage.abridge()
    mixed = pd.concat([tables.query("sex == 'female'"), men])
    with pytest.warns(oa.OldAgeWarning, match="same age groups"):
        assert mixed.oldage.both_sexes(sex_ratio=1.05).ex.isna().all()


def test_both_sexes_refuses_a_ratio_per_100_and_a_table_without_sexes(tables):
    with pytest.raises(oa.OldAgeError, match=r"as 1\.05"):
        tables.oldage.both_sexes(sex_ratio=105)
    with pytest.raises(oa.OldAgeError, match="'sex'"):
        tables.query("sex == 'male'").drop(columns="sex").oldage.both_sexes(sex_ratio=1.05)


@pytest.mark.parametrize(("width", "tolerance"), [(1, 0.01), (5, 0.04)])
@pytest.mark.parametrize("stated", [None, 0.02])
def test_a_stable_population_is_recovered_from_its_open_group(width, tolerance, stated):
    stationary, growing = (
        stable_population(kannisto, r)[0].oldage.collapse(open_age=100, width=width)
        for r in (0, 0.02)
    )
    table = stationary.oldage.life_table(ax="constant_hazard" if width == 1 else None)
    found = growing.oldage.spread_open(life_table=table, open_age=75, growth_rate=stated)
    assert found.stable_growth[0] == pytest.approx(0.02, abs=5e-4)
    for name in ("deaths", "exposure"):
        np.testing.assert_allclose(found[name], growing[name], rtol=tolerance)
        assert found[name].sum() == pytest.approx(growing[name].sum(), rel=1e-12)


def test_each_population_is_spread_with_its_own_table_and_needs_no_deaths(counts, tables):
    people = counts.drop(columns="deaths").oldage.collapse(open_age=80)
    known = tables.query("year == 2020 or sex == 'male'")
    with pytest.warns(oa.OldAgeWarning, match="no usable table"):
        found = people.oldage.spread_open(life_table=known, growth_rate=0)
    both = found.query("age >= 80").merge(known, on=["year", "sex", "age"])
    spread = (both.exposure / both.Lx).groupby([both.year, both.sex])
    np.testing.assert_allclose(spread.min(), spread.max())
    assert spread.size().tolist() == [21] * 3


def test_spreading_refuses_a_table_that_ends_too_low(counts, tables):
    with pytest.raises(oa.OldAgeError, match="begins at the open age, 100"):
        counts.oldage.spread_open(life_table=tables, open_age=100)


def test_lazy_cubes_give_the_same(counts, tables):
    for method, frame, options in (
        ("abridge", tables, {"open_age": 85}),
        ("both_sexes", tables, {"sex_ratio": 1.05}),
        ("spread_open", counts, {"life_table": tables.oldage.to_cube(), "open_age": 80}),
    ):
        lazy = getattr(frame.oldage.to_cube().chunk(year=1, sex=1).oldage, method)(**options)
        expected = getattr(frame.oldage, method)(**options).oldage.to_cube()
        name = "exposure" if method == "spread_open" else "mx"
        assert lazy[name].chunks
        found = lazy[name].transpose(*expected[name].dims)
        xr.testing.assert_allclose(found.variable, expected[name].variable)
